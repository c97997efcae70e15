"""Telling the sea floor, which lies under water, from land that is below sea level."""

import numpy as np

from sunical.base.arrays import Bools, Floats
from sunical.terrain.earth import Fan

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
