"""The observer, and names for the altitudes and states that the observer sees."""

from typing import NamedTuple

Skyline = tuple[tuple[float, float], ...]  # (azimuth, apparent altitude) in degrees, by azimuth.

# The altitude of the Sun's centre, in degrees. The horizon has no fixed angle: it depends on the
# Sun's distance and the observer's height.
Altitude = float | None
HORIZON: Altitude = None
ZENITH, NADIR = 90.0, -90.0
TWILIGHTS = {"astronomical": -18.0, "nautical": -12.0, "civil": -6.0}

# A day is normal if the body rises or sets on it.
NORMAL, MOON_UP, MOON_DOWN = "normal", "moon-up", "moon-down"
MIDNIGHT_SUN, POLAR_NIGHT, NO_DIRECT_SUN = "midnight-sun", "polar-night", "no-direct-sun"


class Observer(NamedTuple):
    """The place and method: every input that affects an event's time or day."""

    latitude: float
    longitude: float
    zone: str
    method: str
    height_metres: float
    skyline: Skyline | None
    hijri_shift_days: int = 0  # How much later Hijri months begin than Umm al-Qura's.
