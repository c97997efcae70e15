"""Seasons and lunar phases: the instants at which an ecliptic angle is a multiple of 90°."""

from collections.abc import Callable
from functools import lru_cache

import erfa
import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S
from sunical.sky.ephemeris import MOON, SUN, Body
from sunical.sky.search import sign_changes
from sunical.sky.timescale import J2000_JD, tt_days

Angle = Callable[[Floats], Floats]

_BLOCK_S = 100 * DAY_S
_KNOTS_PER_BLOCK = 21  # Five days apart: the Moon needs at least 6.5 for a quarter.


def solar_longitude(instants_s: Floats) -> Floats:
    """The Sun's ecliptic longitude in radians. Quarter 0 begins at the March equinox."""
    return _ecliptic_longitude_radians(SUN, instants_s)


def lunar_elongation(instants_s: Floats) -> Floats:
    """The Moon's longitude less the Sun's, in radians. Quarter 0 begins at new moon."""
    return _ecliptic_longitude_radians(MOON, instants_s) - solar_longitude(instants_s)


def quarters(angle: Angle, first_s: float, last_s: float) -> tuple[Floats, Ints]:
    """The instants in a range at which a quarter begins, and each one's number (0 to 3)."""
    blocks = range(int(first_s // _BLOCK_S), int(last_s // _BLOCK_S) + 1)
    found = [_block(angle, block) for block in blocks]
    instants_s = np.concatenate([instants_s for instants_s, _ in found])
    numbers = np.concatenate([numbers for _, numbers in found])
    wanted = (first_s <= instants_s) & (instants_s < last_s)
    return instants_s[wanted], numbers[wanted]


@lru_cache(maxsize=2000)  # Enough for 1900 to 2100.
def _block(angle: Angle, block: int) -> tuple[Floats, Ints]:
    knots_s = (block + np.linspace(0, 1, _KNOTS_PER_BLOCK)) * _BLOCK_S
    instants_s, _ = sign_changes(lambda instants_s: np.sin(2 * angle(instants_s)), knots_s)
    return instants_s, np.round(angle(instants_s) / (np.pi / 2)).astype(np.int64) % 4


def _ecliptic_longitude_radians(body: Body, instants_s: Floats) -> Floats:
    """The apparent longitude, measured from the true equinox of date."""
    days_tt = tt_days(instants_s)
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, days_tt), body.apparent_au(days_tt)).T
    nutation_radians, _ = erfa.nut00b(J2000_JD, days_tt)
    return np.asarray(np.arctan2(y, x) + nutation_radians)
