"""Where a body is at any instant, seen from the centre of the turning Earth.

That is the same for every observer, so it is computed once, at fixed instants, and interpolated.
The nodes do not depend on the span, so neither do the results.
"""

from functools import lru_cache
from math import radians
from typing import NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S
from sunical.sky.ephemeris import Body
from sunical.sky.timescale import J2000_JD, SIDEREAL_DAY_S, earth_rotation_radians, tt_days

_NODES_PER_BLOCK = 8
_LINEAR, _CONSTANT = 2, 3  # Indexes of a cubic's coefficients, highest power first.


class Position(NamedTuple):
    hour_angle_radians: Floats  # West of Greenwich, with any number of whole turns.
    off_axis_au: Floats  # From the Earth's axis.
    north_au: Floats  # Along the axis.

    def vectors_au(self) -> Floats:
        """Rows of x, y and z, with x towards longitude 0 and y towards 90° east."""
        angle, off_axis_au, north_au = self
        return np.array([off_axis_au * np.cos(angle), -off_axis_au * np.sin(angle), north_au]).T


@lru_cache(maxsize=16)  # Each of a place's solvers and eclipses asks.
def observer_au(latitude: float) -> tuple[float, float]:
    """The position of sea level at a latitude: away from the Earth's axis, and north along it."""
    metres, _ = erfa.ufunc.gd2gc(erfa.WGS84, 0.0, radians(latitude), 0.0)
    outward_au, _, north_au = (metres / erfa.DAU).tolist()
    return outward_au, north_au


class Track:
    """A body's path, as one cubic for each step from a node to the next."""

    def __init__(self, body: Body, blocks: range) -> None:
        self._first_node = blocks.start * _NODES_PER_BLOCK + 1
        self._step_s = body.node_step_s
        nodes = np.concatenate([_block_au(body, block) for block in blocks])
        # Storing an angle saves a rotation for each observer, but it is less smooth than x, y and
        # z. So interpolate those from the nodes, and fit the angle to four points in each step.
        x, y, z = np.moveaxis(_at_thirds(nodes), -1, 0)
        right_ascension = np.unwrap(np.arctan2(y, x), axis=0)
        # The fields of `Position`, and a spare, because numpy takes rows of four much faster.
        fields = (-right_ascension, np.hypot(x, y), z, z)
        self._cubics = np.stack([_cubics_through(*values) for values in fields], axis=-1)

        # The hour angle is the Earth's rotation, which is steady, less the right ascension.
        starts_s = (self._first_node + np.arange(len(nodes) - 3.0)) * self._step_s
        self._cubics[_CONSTANT, :, 0] += earth_rotation_radians(starts_s)
        self._cubics[_LINEAR, :, 0] += 2 * np.pi * self._step_s / SIDEREAL_DAY_S

    def at(self, instants_s: Floats) -> Position:
        steps = instants_s / self._step_s
        nodes = np.floor(steps)
        fraction = (steps - nodes).repeat(4).reshape(-1, 4)
        index = (nodes - self._first_node).astype(np.int64)
        if index.min(initial=0) < 0:  # take() would silently wrap round to the end.
            raise IndexError("instant before the start of the track")
        fields, *lower_powers = self._cubics.take(index, axis=1)
        for coefficients in lower_powers:  # Horner's rule, in place for speed.
            fields *= fraction
            fields += coefficients
        return Position(fields[:, 0], fields[:, 1], fields[:, 2])


def _at_thirds(nodes: Floats) -> Floats:
    """Values at 0, ⅓, ⅔ and 1 of each step, by Lagrange's cubic through nodes −1, 0, 1 and 2."""
    before, start, end, after = nodes[:-3], nodes[1:-2], nodes[2:-1], nodes[3:]
    one_third = (-5 * before + 60 * start + 30 * end - 4 * after) / 81
    two_thirds = (-4 * before + 30 * start + 60 * end - 5 * after) / 81
    return np.array([start, one_third, two_thirds, end])


def _cubics_through(start: Floats, one_third: Floats, two_thirds: Floats, end: Floats) -> Floats:
    """The coefficients, highest power first, of the cubic through values at 0, ⅓, ⅔ and 1."""
    return np.array([
        4.5 * (end - 3 * two_thirds + 3 * one_third - start),
        4.5 * (-end + 4 * two_thirds - 5 * one_third + 2 * start),
        end - 4.5 * two_thirds + 9 * one_third - 5.5 * start,
        start,
    ])  # fmt: skip


def track(body: Body, first_s: float, last_s: float) -> Track:
    """A track that covers these instants. It is cached, and shared by all places."""
    first_block = int(first_s / body.node_step_s - 2) // _NODES_PER_BLOCK
    last_block = int(last_s / body.node_step_s + 3) // _NODES_PER_BLOCK
    blocks = range(first_block, last_block + 1)
    is_short = last_s - first_s < 50 * DAY_S
    return (_short_track if is_short else _long_track)(body, blocks)


# Two caches, so that the many short tracks for eclipses do not evict those for whole years.
_short_track, _long_track = lru_cache(maxsize=256)(Track), lru_cache(maxsize=16)(Track)


@lru_cache(maxsize=50_000)  # Enough for 1900 to 2100, in 20 MB.
def _block_au(body: Body, block: int) -> Floats:
    """Rows of x, y and z in the intermediate frame (CIRS)."""
    nodes = np.arange(_NODES_PER_BLOCK, dtype=np.float64) + block * _NODES_PER_BLOCK
    days_tt = tt_days(nodes * body.node_step_s)
    return np.asarray(erfa.rxp(erfa.c2i00b(J2000_JD, days_tt), body.apparent_au(days_tt)))
