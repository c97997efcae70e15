"""Places, as a program finds them."""

import sunical


def point_of(place):
    """The latitude and longitude that a name, coordinates or a link give."""
    found = sunical.now(place, tz="UTC", events="noon")
    return found.latitude, found.longitude
