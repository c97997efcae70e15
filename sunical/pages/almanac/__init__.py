"""A place's almanac."""
