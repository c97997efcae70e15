"""Longitudes, seasons, phases and how much of the Moon is lit, as seen from the Earth's centre."""

from collections.abc import Callable
from functools import lru_cache
from math import ceil, floor, radians
from typing import NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import ALWAYS, NEVER, Floats, Intervals, Ints
from sunical.base.units import DAY_S
from sunical.sky.ephemeris import J2000_JD, J2000_S, MOON, SUN, Body, track, tt_days
from sunical.sky.model import Crossings
from sunical.sky.search import roots_between, sign_changes

Angle = Callable[[Floats], Floats]

_BLOCK_S = 100 * DAY_S
_KNOTS_PER_BLOCK = 21  # Five days apart: the Moon needs at least 6.5 for a quarter.


def solar_longitude(instants_s: Floats) -> Floats:
    """The Sun's ecliptic longitude in radians. Quarter 0 begins at the March equinox."""
    return _ecliptic_longitude_radians(SUN, instants_s)


def cross_quarter_angle(instants_s: Floats) -> Floats:
    """The same, counted from halfway between that equinox and the solstice."""
    return solar_longitude(instants_s) - np.pi / 4


def lunar_elongation(instants_s: Floats) -> Floats:
    """The Moon's longitude less the Sun's, in radians. Quarter 0 begins at new moon."""
    return _ecliptic_longitude_radians(MOON, instants_s) - solar_longitude(instants_s)


def quarters(angle: Angle, first_s: float, last_s: float) -> tuple[Floats, Ints]:
    """The instants in a range at which a quarter begins, and each one's number (0 to 3)."""
    blocks = range(int(first_s // _BLOCK_S), int(last_s // _BLOCK_S) + 1)
    found = zip(*(_block(angle, block) for block in blocks), strict=True)
    instants_s, numbers = map(np.concatenate, found)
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


class Cycle(NamedTuple):
    """An angle that grows almost steadily."""

    angle: Angle
    mean_zero_s: float
    period_s: float

    def reaches_s(self, degrees: float, first_s: float, last_s: float) -> Floats:
        """When it has a value: in a range, and perhaps beyond it."""
        first, last = ((each_s - self.mean_zero_s) / self.period_s for each_s in (first_s, last_s))
        return _reaches_s(self, degrees % 360, range(floor(first) - 1, ceil(last) + 1))


@lru_cache(maxsize=256)  # Places share these.
def _reaches_s(cycle: Cycle, degrees: float, turns: range) -> Floats:
    mean_s = cycle.mean_zero_s + (np.array(turns) + degrees / 360) * cycle.period_s
    ends_s = mean_s - 3 * DAY_S, mean_s + 3 * DAY_S  # The Sun strays two days from its mean.
    return roots_between(lambda at_s: np.sin(cycle.angle(at_s) - radians(degrees)), *ends_s)


def _j2000_longitude(instants_s: Floats) -> Floats:
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, 0), SUN.apparent_au(tt_days(instants_s))).T
    return np.asarray(np.arctan2(y, x))


ELONGATION = Cycle(lunar_elongation, _NEW_MOON_S, _MONTH_S)
# The Sun's longitude from the equinox of J2000. Its mean was then 280.47°, or 80.7 days short of 0.
J2000_LONGITUDE = Cycle(_j2000_longitude, J2000_S + 80.7 * DAY_S, 365.25636 * DAY_S)


def lit_share(instants_s: Floats) -> Floats:
    """The Moon's illuminated fraction, from 0 to 1 (Meeus, Astronomical Algorithms, 48.1)."""
    if not instants_s.size:
        return instants_s
    covered_s = (instants_s.min(), instants_s.max())
    sun, moon = (track(body, *covered_s).at(instants_s) for body in (SUN, MOON))
    # In the triangle of the Earth, the Moon and the Sun, the phase angle is the one at the Moon.
    moon_squared, sun_squared = (each.off_axis_au**2 + each.north_au**2 for each in (moon, sun))
    across = np.cos(moon.hour_angle_radians - sun.hour_angle_radians)
    dot_product = moon.off_axis_au * sun.off_axis_au * across + moon.north_au * sun.north_au
    between_squared = moon_squared + sun_squared - 2 * dot_product
    cosine = (moon_squared - dot_product) / np.sqrt(moon_squared * between_squared)
    return np.asarray((1 + cosine) / 2)


def lit_above(share: float, first_s: float, last_s: float) -> Intervals:
    if share in (0, 1):
        return NEVER if share else ALWAYS
    months = months_around(first_s - _MONTH_S / 4, last_s + _MONTH_S / 4)
    knots_s = mean_phase_s(np.arange(months[0], months[-1] + 0.25, 0.5))
    changes = sign_changes(lambda instants_s: lit_share(instants_s) - share, knots_s, _SLACK)
    return Crossings.alternating(*changes).above


def moon_faces(instants_s: Floats) -> Floats:
    """The lit share at ascending instants: positive while the Moon waxes, negative as it wanes."""
    lit = lit_share(instants_s)
    phases_s, numbers = quarters(lunar_elongation, instants_s[0] - 9 * DAY_S, instants_s[-1])
    latest_phase = numbers[phases_s.searchsorted(instants_s) - 1]
    lit[latest_phase >= 2] *= -1
    return lit
