"""Vanni Tomezzoli, "How to find the times of sunrise and sunset" (17 March 2001).

The letters are the paper's, angles are degrees, and its longitude L is positive WEST.

Corrected here:
- It negates cos H for sunrise. It is H that is negative; cos H is the same.
- It reduces GST − GST0 to 0-24 h, which drops the date, and adds L/360 to the result. The
  instant is JD0 + UT/24, on the day that puts it nearest the expected time.
- Its ΔT of 65 s holds for 2001 only.
- In its azimuth formula (in `published.py`), L stands for latitude.
- Its degrees-and-minutes helpers mishandle negative angles, and are not used.

Extended here, where it is silent: twilight puts the angle in place of −(34′ + SD + dip), and noon
is H = 0.
"""

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S
from sunical.sky.model import SEMIDIAMETER_AT_1_AU_DEGREES, Level
from sunical.sky.published import NOON, Published, acos, cos, nearest_turn, sin
from sunical.sky.timescale import J2000_S, tt_days

_UT_PER_SIDEREAL = 0.997269566329875
_TOLERANCE_S = 0.0001 * DAY_S
_MAX_PASSES = 20  # The paper sets no limit, but in a graze its iteration need not settle.


def sun(instants_s: Floats) -> tuple[Floats, Floats, Floats]:
    """Apparent right ascension α, declination δ and semidiameter SD."""
    T = tt_days(instants_s) / 36525
    L0 = 280.46646 + 36000.76983 * T + 0.0003032 * T**2
    M = 357.52911 + 35999.05029 * T - 0.0001537 * T**2
    C = (
        (1.914602 - 0.004817 * T - 0.000014 * T**2) * sin(M)
        + (0.019993 - 0.000101 * T) * sin(2 * M)
        + 0.000289 * sin(3 * M)
    )
    e = 0.016708634 - 0.000042037 * T - 0.0000001267 * T**2
    R = 1.000001018 * (1 - e**2) / (1 + e * cos(M + C))
    omega = 125.04452 - 1934.136261 * T + 0.0020708 * T**2 + T**3 / 450000
    lambda_ = L0 + C - 0.00569 - 0.00478 * sin(omega)
    epsilon = 23.4392911 - 0.01300416667 * T - 0.00000016389 * T**2 + 0.00000050361 * T**3
    epsilon += 0.00256 * cos(omega)
    alpha = np.degrees(np.arctan2(cos(epsilon) * sin(lambda_), cos(lambda_)))
    delta = np.degrees(np.arcsin(sin(epsilon) * sin(lambda_)))
    return alpha, delta, SEMIDIAMETER_AT_1_AU_DEGREES / R


def sidereal_hours(midnights_s: Floats) -> Floats:
    """GST0: Greenwich sidereal time at 0 h UT."""
    T0 = (midnights_s - J2000_S) / DAY_S / 36525
    return 6.6973745583 + 2400.0513369072 * T0 + 0.000025862 * T0**2 - 0.00000000172 * T0**3


class Tomezzoli(Published):
    def solve(self, level: Level, side: int) -> tuple[Floats, Floats]:
        phi, L = self.latitude, -self.longitude
        midnights_s = self.days * DAY_S
        GST0 = sidereal_hours(midnights_s)
        expected_hours = 12 + 6 * side + L / 15
        instants_s = midnights_s + expected_hours * HOUR_S
        cos_H = np.zeros_like(instants_s)
        unsettled = np.ones_like(instants_s, dtype=bool)
        for _ in range(_MAX_PASSES):
            alpha, delta, SD = sun(instants_s)
            altitude = level.degrees - SD * level.upper_limb
            latest = (sin(altitude) - sin(phi) * sin(delta)) / (cos(phi) * cos(delta))
            GST = (side * acos(latest) + L + alpha) / 15
            UT = _UT_PER_SIDEREAL * nearest_turn(GST - GST0, expected_hours)
            step_s = np.where(unsettled, midnights_s + UT * HOUR_S - instants_s, 0)
            instants_s = instants_s + step_s
            cos_H = np.where(unsettled, latest, cos_H)
            unsettled &= (np.abs(step_s) > _TOLERANCE_S) & ((np.abs(cos_H) <= 1) | (side == NOON))
            if not unsettled.any():
                break
        return instants_s, cos_H

    def hour_angle_and_declination(self, instants_s: Floats) -> tuple[Floats, Floats]:
        alpha, delta, _ = sun(instants_s)
        since_midnight_s = instants_s % DAY_S
        GST0 = sidereal_hours(instants_s - since_midnight_s)
        GST = GST0 + since_midnight_s / HOUR_S / _UT_PER_SIDEREAL
        return 15 * GST + self.longitude - alpha, delta
