"""Astronomy on arrays of instants and angles. It uses no time zones, text, files or clock."""
