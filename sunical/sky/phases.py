"""Longitudes, seasons, phases and how much of the Moon is lit, as seen from the Earth's centre."""

from functools import lru_cache
from math import ceil, floor, tau

import erfa
import numpy as np

from sunical.base.arrays import ALWAYS, NEVER, Floats, Intervals, Ints
from sunical.base.units import DAY_S
from sunical.sky.crossings import Function, level_crossings
from sunical.sky.ephemeris import J2000_JD, J2000_S, MOON, SUN, Body, track, tt_days

QUARTERS_DEGREES = 0, 90, 180, 270
_BLOCK_S = 100 * DAY_S
_KNOTS_PER_BLOCK = 11  # Ten days apart: the Moon needs at least 13 for half a turn.


def solar_longitude(instants_s: Floats) -> Floats:
    """The Sun's ecliptic longitude in radians. It is 0 at the March equinox."""
    return _ecliptic_longitude_radians(SUN, instants_s)


def j2000_longitude(instants_s: Floats) -> Floats:
    """The same, from the equinox of J2000, which keeps its place among the stars."""
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, 0), SUN.apparent_au(tt_days(instants_s))).T
    return np.asarray(np.arctan2(y, x))


def lunar_elongation(instants_s: Floats) -> Floats:
    """The Moon's longitude less the Sun's, in radians. It is 0 at new moon."""
    return _ecliptic_longitude_radians(MOON, instants_s) - solar_longitude(instants_s)


def passes(
    angle: Function, degrees: tuple[float, ...], first_s: float, last_s: float
) -> tuple[Floats, Ints]:
    """The instants in a range at which an angle has one of these values, and each one's index."""
    blocks = range(int(first_s // _BLOCK_S), int(last_s // _BLOCK_S) + 1)
    instants_s, indexes = np.concatenate([_block(angle, degrees, block) for block in blocks]).T
    wanted = (first_s <= instants_s) & (instants_s < last_s)
    return instants_s[wanted], indexes[wanted].astype(np.int64)


@lru_cache(maxsize=4000)  # Places share these. Enough for five events from 1900 to 2100.
def _block(angle: Function, degrees: tuple[float, ...], block: int) -> Floats:
    """Rows of an instant and an index, by time."""
    knots_s = (block + np.linspace(0, 1, _KNOTS_PER_BLOCK)) * _BLOCK_S
    at_knots = np.unwrap(angle(knots_s))

    def with_whole_turns(instants_s: Floats) -> Floats:
        found, rough = angle(instants_s), np.interp(instants_s, knots_s, at_knots)
        return np.asarray(found + tau * ((rough - found) / tau).round())

    levels = np.radians(degrees) + tau * np.arange(at_knots[0] // tau, at_knots[-1] / tau)[:, None]
    found = enumerate(level_crossings(with_whole_turns, levels.ravel(), knots_s))
    rows = [(root_s, at % len(degrees)) for at, each in found for root_s in each.rises_s]
    return np.array(sorted(rows)).reshape(-1, 2)


def _ecliptic_longitude_radians(body: Body, instants_s: Floats) -> Floats:
    """The apparent longitude, measured from the true equinox of date."""
    days_tt = tt_days(instants_s)
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, days_tt), body.apparent_au(days_tt)).T
    nutation_radians, _ = erfa.nut00b(J2000_JD, days_tt)
    return np.asarray(np.arctan2(y, x) + nutation_radians)


# The first mean new moon of 2000, and the mean month (Meeus, Astronomical Algorithms, 49.1).
_NEW_MOON_S, _MONTH_S = J2000_S + 5.09766 * DAY_S, 29.530588861 * DAY_S
_SLACK = 0.02  # An upper bound on the change in lit share from a mean phase to the true one.


def mean_phase_s(months: Floats | float) -> Floats:
    """Instants of mean phases, which are within 15 hours of the true ones.

    `months` count from January 2000. Whole numbers are new moons, and halves are full moons.
    """
    return np.asarray(_NEW_MOON_S + months * _MONTH_S)


def months_around(first_s: float, last_s: float) -> range:
    """Month numbers, from the mean new moon before `first_s` to the one after `last_s`."""
    first, last = ((instant_s - _NEW_MOON_S) / _MONTH_S for instant_s in (first_s, last_s))
    return range(floor(first), ceil(last) + 1)


def lit_share(instants_s: Floats) -> Floats:
    """The Moon's illuminated fraction, from 0 to 1 (Meeus, Astronomical Algorithms, 48.1)."""
    if not instants_s.size:
        return instants_s
    covered_s = (instants_s.min(), instants_s.max())
    sun, moon = (track(body, *covered_s).at(instants_s).vectors_au() for body in (SUN, MOON))
    # In the triangle of the Earth, the Moon and the Sun, the phase angle is the one at the Moon.
    return np.asarray((1 + np.cos(erfa.sepp(-moon, sun - moon))) / 2)


def lit_above(share: float, first_s: float, last_s: float) -> Intervals:
    if share in (0, 1):
        return NEVER if share else ALWAYS
    months = months_around(first_s - _MONTH_S / 4, last_s + _MONTH_S / 4)
    knots_s = mean_phase_s(np.arange(months[0], months[-1] + 0.25, 0.5))
    return level_crossings(lit_share, [share], knots_s, _SLACK)[0].above


def moon_faces(instants_s: Floats) -> Floats:
    """The lit share at ascending instants: positive while the Moon waxes, negative as it wanes."""
    lit, first_s = lit_share(instants_s), instants_s[0] - 9 * DAY_S
    phases_s, numbers = passes(lunar_elongation, QUARTERS_DEGREES, first_s, instants_s[-1])
    latest_phase = numbers[phases_s.searchsorted(instants_s) - 1]
    lit[latest_phase >= 2] *= -1
    return lit
