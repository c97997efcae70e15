"""Errors, limits, units, arrays and intervals, which every other package uses."""
