"""Coordinates, place names, time zones and slugs. There is no astronomy here."""
