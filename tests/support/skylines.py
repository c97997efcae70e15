"""Reading a skyline file on its own."""

from sunical.places.place import place_at
from sunical.readers.skyline import skyline_at
from sunical.readers.skyline_files import read_profile


def read_skyline(path):
    """Return a file's points from north, without checking which place it was made for."""
    return skyline_at(read_profile(path)._replace(origin=None), place_at(0, 0), None)
