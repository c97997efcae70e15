"""The Earth: where rays from a point run, how high things along them appear, and what is sea."""

from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Bools, Floats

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


# Terrain holds the sea floor, which lies under water, and also land below sea level.
# Boxes round the great depressions: south, north, west and east, and then the height in metres of
# the lowest land or lake surface. By NOAA's GLOBE mask, none holds any ocean. Where two overlap,
# the later wins.
_DEPRESSIONS = (
    (30.4, 33.0, 35.15, 35.75, -440),  # The Jordan valley and the Dead Sea.
    (36.4, 50.5, 44.5, 55.0, -28),  # The Caspian and its shores.
    (43.1, 43.7, 51.5, 52.1, -132),  # Karagiye.
    (28.6, 30.6, 25.0, 31.0, -133),  # Qattara, Siwa and Faiyum.
    (42.2, 43.1, 88.3, 90.3, -154),  # Turpan.
    (13.0, 14.5, 39.9, 41.0, -125),  # Danakil.
    (11.5, 11.8, 42.25, 42.48, -155),  # Lake Assal.
    (33.7, 34.6, 5.8, 7.2, -40),  # Chott Melrhir.
    (35.8, 36.8, -117.3, -116.5, -86),  # Death Valley.
    (32.3, 33.8, -116.4, -115.1, -72),  # The Salton Sink.
    (18.3, 18.6, -71.9, -71.3, -46),  # Lake Enriquillo.
    (-29.6, -27.7, 136.5, 138.2, -15),  # Lake Eyre.
)
_POLDER_METRES = -10  # The deepest, in Holland and Denmark, lie 7 m below the sea.
_POLDER_REACH_METRES = 1000


def water_levels_metres(fan: Fan) -> Floats:
    """For each knot, the height below which ground is under water."""
    levels_metres = np.zeros(fan.latitudes.shape)
    for south, north, west, east, level_metres in _DEPRESSIONS:
        between = (south <= fan.latitudes) & (fan.latitudes <= north)
        levels_metres[between & (west <= fan.longitudes) & (fan.longitudes <= east)] = level_metres
    return levels_metres


def is_shallow(fan: Fan, heights_metres: Floats) -> bool:
    """Whether the ground round a fan's centre is nowhere deeper than a polder."""
    near_metres = heights_metres[:, fan.distances_metres <= _POLDER_REACH_METRES]
    return not (near_metres < _POLDER_METRES).any()


def is_landlocked(heights_metres: Floats, is_covered: Bools) -> bool:
    """Whether water poured in at a fan's centre, up to sea level, would stay within its terrain."""
    is_low = ~(heights_metres > 0)  # A void counts as low ground.
    is_edge = ~is_covered
    is_edge[:, -1] = True
    wet = np.zeros_like(is_low)
    wet[:, 0] = True
    while not (wet & is_edge).any():
        before = wet.sum()
        wet = _spread(wet, is_low)  # Along the rays.
        wet = _spread(wet.T, is_low.T).T  # Round the circles.
        wet[[0, -1]] |= is_low[[0, -1]] & wet[[-1, 0]]  # Across north.
        if wet.sum() == before:
            return True
    return False


def _spread(wet: Bools, is_low: Bools) -> Bools:
    """Flood each unbroken run of low ground in a row, if any part of the run is wet."""
    is_break = ~is_low
    is_break[:, 0] = True
    runs = is_break.cumsum().reshape(is_low.shape)
    return wet | (is_low & np.isin(runs, runs[wet & is_low]))
