"""Reading a skyline file on its own."""

from sunical.places.place import place_at
from sunical.readers.skylines.files import read_profile
from sunical.readers.skylines.profile import skyline_at


def read_skyline(path):
    """Return a file's points from north, without checking which place it was made for."""
    return skyline_at(read_profile(path)._replace(origin=None), place_at(0, 0), None)
