"""Instants and angles, as arrays. Nothing here knows of zones, words, files or the clock."""
