"""Computed days put into words."""
