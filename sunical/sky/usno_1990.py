"""The method of the Almanac for Computers 1990 (US Naval Observatory), as given by Ed Williams.

The letters and step numbers are the source's, and angles are degrees. It makes one pass.

Corrected here:
- Step 1 takes 1900 and 2100 for leap years, so N comes from the calendar.
- Step 9 wraps UT into 0-24 h, which drops the date. T keeps its own date instead.

Extended here, where it is silent: a height adds the dip to the zenith of 90°50′; noon is H = 0
with t at 12 h; and the azimuth takes H from step 8, run backwards.
"""

from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S
from sunical.sky.model import Level
from sunical.sky.published import MORNING, Published, acos, cos, nearest_turn, sin

_SEMIDIAMETER_DEGREES = 16 / 60  # With 34′ of refraction, this makes the zenith 90°50′.


class Sun(NamedTuple):
    M: Floats
    L: Floats
    RA: Floats  # Hours.
    sin_dec: Floats
    cos_dec: Floats


class Steps(NamedTuple):
    """Every value that the worked example prints."""

    N: Floats
    t: Floats
    sun: Sun
    cos_H: Floats
    H: Floats  # Hours, as are T and UT.
    T: Floats
    UT: Floats


def day_of_year(days: Floats) -> Floats:
    dates = days.astype(np.int64).astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[Y]")).astype(np.float64) + 1)


def sun_at(t: Floats) -> Sun:
    M = 0.9856 * t - 3.289  # Step 3.
    L = (M + 1.916 * sin(M) + 0.020 * sin(2 * M) + 282.634) % 360  # Step 4.
    RA = np.degrees(np.arctan2(0.91764 * sin(L), cos(L))) % 360 / 15  # Steps 5a to 5c.
    sin_dec = 0.39782 * sin(L)  # Step 6.
    return Sun(M, L, RA, sin_dec, np.cos(np.arcsin(sin_dec)))


class Usno1990(Published):
    def steps(self, level: Level, side: int) -> Steps:
        zenith = 90 - level.degrees + _SEMIDIAMETER_DEGREES * level.upper_limb
        N = day_of_year(self.days)  # Step 1.
        lng_hour = self.longitude / 15  # Step 2.
        expected_hours = 12 + 6 * side
        t = N + (expected_hours - lng_hour) / 24
        sun = sun_at(t)
        cos_H = (cos(zenith) - sun.sin_dec * sin(self.latitude)) / (
            sun.cos_dec * cos(self.latitude)
        )  # Step 7a.
        H = (360 * (side == MORNING) + side * acos(cos_H)) / 15  # Step 7b.
        T = nearest_turn(H + sun.RA - 0.06571 * t - 6.622, expected_hours)  # Step 8.
        return Steps(N, t, sun, cos_H, H, T, UT=T - lng_hour)  # Step 9.

    def solve(self, level: Level, side: int) -> tuple[Floats, Floats]:
        steps = self.steps(level, side)
        return self.days * DAY_S + steps.UT * HOUR_S, steps.cos_H

    def hour_angle_and_declination(self, instants_s: Floats) -> tuple[Floats, Floats]:
        UT = instants_s % DAY_S / HOUR_S
        t = day_of_year(instants_s // DAY_S) + UT / 24
        sun = sun_at(t)
        H = UT + self.longitude / 15 - sun.RA + 0.06571 * t + 6.622
        return 15 * H, np.degrees(np.arcsin(sun.sin_dec))
