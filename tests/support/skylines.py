"""Reading a skyline file on its own."""

from sunical.options.skyline import skyline_of
from sunical.places.place import place_at
from sunical.readers.skyline import read_profile


def read_skyline(path):
    """Return a file's points from north, without checking which place it was made for."""
    return skyline_of(place_at(0, 0), {"horizon": read_profile(path)._replace(origin=None)})
