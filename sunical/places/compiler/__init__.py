"""Writes the gazetteer from GeoNames, ISO 3166, airportsdata and the map of zones.

This runs when the package is built, so those sources need not be installed with it.
"""
