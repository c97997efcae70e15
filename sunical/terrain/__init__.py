"""Computes the skyline of a point from elevation data. The entry point is `survey.py`."""
