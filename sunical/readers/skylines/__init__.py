"""Skyline files."""
