"""The Earth's shape: where rays from a point run, and how high things along them appear."""

from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats

REACH_METRES = 100_000
AZIMUTHS_DEGREES = np.arange(0, 360, 0.5)

_EQUATOR_METRES, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014  # WGS 84.
_RADIUS_METRES = 6_371_000.0
# Light near the ground follows 13% of the Earth's curve (Gauss's coefficient of refraction),
# which is the same as running straight over a larger Earth.
_APPARENT_RADIUS_METRES = _RADIUS_METRES / (1 - 0.13)
# The distances of the knots along a ray. Between two knots, a ray is straight on any map. They are
# 5% apart up to 5 km, and then 250 m.
_KNOTS_METRES = np.concatenate(
    [[0], np.geomspace(1, 5000, 175, endpoint=False), np.arange(5000, REACH_METRES + 1, 250)]
)


class Fan(NamedTuple):
    """Knots (points on rays), with a row for each azimuth and a column for each distance."""

    distances_metres: Floats
    latitudes: Floats
    longitudes: Floats

    def within(self, metres: float) -> "Fan":
        near = self.distances_metres <= metres
        return Fan(self.distances_metres[near], self.latitudes[:, near], self.longitudes[:, near])


def fan_from(latitude: float, longitude: float) -> Fan:
    """Rays in the vertical planes through a point on the ellipsoid. A sphere errs by up to 0.2°."""
    sin, cos = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    azimuths = np.radians(AZIMUTHS_DEGREES)[:, None]
    arcs = _KNOTS_METRES / _RADIUS_METRES
    north = _RADIUS_METRES * np.sin(arcs) * np.cos(azimuths)
    east = _RADIUS_METRES * np.sin(arcs) * np.sin(azimuths)
    up = _RADIUS_METRES * (np.cos(arcs) - 1)

    # Geocentric coordinates, with x in the point's own meridian (EPSG Guidance Note 7-2,
    # geocentric and topocentric coordinates).
    normal_metres = _EQUATOR_METRES / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin**2)
    x = (normal_metres + up) * cos - north * sin
    z = (normal_metres * (1 - _ECCENTRICITY_SQUARED) + up) * sin + north * cos
    latitudes = np.degrees(np.arctan2(z, (1 - _ECCENTRICITY_SQUARED) * np.hypot(x, east)))
    return Fan(_KNOTS_METRES, latitudes, wrapped(longitude + np.degrees(np.arctan2(east, x))))


def wrapped(longitudes: Floats) -> Floats:
    """The longitudes, reduced to the range from −180 to 180."""
    return longitudes - 360 * np.round(longitudes / 360)


def sight_slopes(heights_metres: Floats, distances_metres: Floats, eye_metres: float) -> Floats:
    """The tangent of the apparent altitude. Heights and the eye are above sea level."""
    drop_metres = distances_metres**2 / (2 * _APPARENT_RADIUS_METRES)
    run_metres = distances_metres * (1 + heights_metres / _RADIUS_METRES)
    return (heights_metres - eye_metres - drop_metres) / run_metres


def horizon_metres(above_metres: Floats) -> Floats:
    """The distance to the horizon of a plain, from this height above it."""
    return np.sqrt(2 * _APPARENT_RADIUS_METRES * np.maximum(above_metres, 0))
