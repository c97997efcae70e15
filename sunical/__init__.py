"""Sunrise and sunset calendar feeds and almanacs for any point on Earth."""
