"""When the Sun's upper limb passes a skyline."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sunical.base.arrays import Floats, ranges
from sunical.base.units import DAY_S, MINUTE_S
from sunical.sky.crossings import REFRACTION_DEGREES, Crossings, level_crossings
from sunical.sky.precise import Precise

_GRID_S = 4 * MINUTE_S  # The Sun moves at most 1° in this time.
_SLACK_DEGREES = 0.1  # Far more than the Sun's path can curve between two points of the grid.
_CHUNK_S = 32 * DAY_S  # Bounds the memory, whatever the span.


def refraction_degrees(apparent_degrees: Floats) -> Floats:
    """Bennett's formula (1982), scaled to the 34′ of an ordinary sunrise at the horizon."""

    def bennett(h: Floats) -> Floats:
        return np.asarray(1 / np.tan(np.radians(h + 7.31 / (h + 4.4))))

    # The formula is singular at −4.4°, and fitted only down to about the horizon.
    return REFRACTION_DEGREES * bennett(np.maximum(apparent_degrees, -1)) / bennett(np.zeros(1))


def refracted_degrees(geometric_degrees: Floats) -> Floats:
    apparent = geometric_degrees
    for _ in range(3):  # Bennett's formula takes the apparent altitude, so it is inverted.
        apparent = np.asarray(geometric_degrees + refraction_degrees(apparent))
    return apparent


def path_degrees(sun: Precise, instants_s: Floats) -> tuple[Floats, Floats]:
    """The Sun's azimuth, and the apparent altitude of its upper limb."""
    azimuths, geometric = sun.view_degrees(instants_s)
    return azimuths, refracted_degrees(geometric)


def skyline_crossings(sun: Precise, points: Sequence[tuple[float, float]]) -> Crossings:
    """The Sun's crossings of a skyline, given as (azimuth, apparent altitude) points in order."""
    azimuths, altitudes = np.array(points).T

    def clearance_degrees(instants_s: Floats) -> Floats:
        azimuth, limb = sun.view_degrees(instants_s)
        ridge = np.interp(azimuth, azimuths, altitudes, period=360)
        return np.asarray(limb + refraction_degrees(ridge) - ridge)

    first_s, last_s = sun.transits_s[[0, -1]] // _GRID_S * _GRID_S
    edges_s = []
    for start_s, end_s in pairwise([*np.arange(first_s, last_s, _CHUNK_S), last_s]):
        knots_s = _knots_s(sun, np.arange(start_s, end_s + 1, _GRID_S), azimuths, altitudes)
        (found,) = level_crossings(clearance_degrees, [0], knots_s, _SLACK_DEGREES)
        edges_s.append(found.above.edges_s)
    every_s = np.concatenate(edges_s)
    return Crossings.alternating(every_s[np.isfinite(every_s)], starts_above=-np.inf in edges_s[0])


def _knots_s(sun: Precise, grid_s: Floats, azimuths: Floats, altitudes: Floats) -> Floats:
    """The grid, plus each instant when the Sun passes a skyline corner, so no notch is missed."""
    azimuth, limb = sun.view_degrees(grid_s)
    in_reach = (altitudes.min() - 3 < limb) & (limb < altitudes.max() + 2)
    in_reach[[0, -1]] = True

    # Repeat the corners for each turn of the unwrapped azimuth, and find the Sun among them.
    azimuth = np.unwrap(azimuth, period=360)
    turns = np.arange(azimuth.min() // 360 - 1, azimuth.max() // 360 + 2)
    corners = (360 * turns[:, None] + azimuths).ravel()
    passed = corners.searchsorted(azimuth)
    counts = np.abs(np.diff(passed)) * in_reach[:-1]  # Corners passed in each grid step.
    step = np.repeat(np.arange(len(counts)), counts)
    corner = corners[ranges(np.minimum(passed[:-1], passed[1:]), counts)]
    fraction = (corner - azimuth[step]) / (azimuth[step + 1] - azimuth[step])
    return np.union1d(grid_s[in_reach], grid_s[step] + fraction * _GRID_S)
