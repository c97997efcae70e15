"""The two published methods, which solve mornings and evenings separately."""

from abc import ABC, abstractmethod

import numpy as np

from sunical.base.arrays import Floats, Intervals, interleave
from sunical.base.units import DAY_S, HOUR_S
from sunical.sky.crossings import Crossings, Level
from sunical.sky.ephemeris import J2000_S, SEMIDIAMETER_AT_1_AU_DEGREES, tt_days

MORNING, NOON, EVENING = -1, 0, 1  # The sign of the hour angle.

# Beyond this |cos H|, an error in the Sun's place is magnified more than threefold in the time.
_GRAZING_COS_H = 0.95


def sin(degrees: Floats | float) -> Floats:
    return np.asarray(np.sin(np.radians(degrees)))


def cos(degrees: Floats | float) -> Floats:
    return np.asarray(np.cos(np.radians(degrees)))


def acos(cosine: Floats) -> Floats:
    """The arccosine in degrees. A cosine beyond ±1 is clipped, which gives the culmination."""
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def nearest_turn(hours: Floats, expected_hours: Floats | float) -> Floats:
    """`hours`, moved by whole days to be near the expected time. Both sources lose the date."""
    return np.asarray(hours - 24 * np.round((hours - expected_hours) / 24))


class Published(ABC):
    def __init__(self, latitude: float, longitude: float, first_day: int, last_day: int) -> None:
        self.latitude, self.longitude = latitude, longitude
        self.days = np.arange(first_day, last_day + 1, dtype=np.float64)
        self.transits_s = self.solve(Level(0), NOON)[0]

    @abstractmethod
    def solve(self, level: Level, side: int) -> tuple[Floats, Floats]:
        """Each day's instant, and its cos H: above 1 the Sun never rises, below −1 never sets."""

    @abstractmethod
    def hour_angle_and_declination(self, instants_s: Floats) -> tuple[Floats, Floats]: ...

    def azimuth_degrees(self, instants_s: Floats) -> Floats:
        """Tomezzoli's formula (his L here is the latitude), with atan2 for his quadrant rules."""
        hour_angle, declination = self.hour_angle_and_declination(instants_s)
        tan_declination = sin(declination) / cos(declination)
        south = cos(hour_angle) * sin(self.latitude) - tan_declination * cos(self.latitude)
        return np.asarray((180 + np.degrees(np.arctan2(sin(hour_angle), south))) % 360)

    def crossings(self, level: Level) -> Crossings:
        rises_s, morning_cos_h = self.solve(level, MORNING)
        sets_s, evening_cos_h = self.solve(level, EVENING)
        cos_h = interleave(morning_cos_h, evening_cos_h)

        # A morning and an evening can contradict each other, so each decides only its half day.
        noons_s = self.transits_s
        midnights_s = np.concatenate([[-np.inf], noons_s[:-1] + DAY_S / 2, [np.inf]])
        edges_s = interleave(
            _edge_s(rises_s, morning_cos_h, noons_s, midnights_s[:-1]),
            _edge_s(sets_s, evening_cos_h, noons_s, midnights_s[1:]),
        )
        never_backwards_s = np.maximum.accumulate(edges_s)
        # Two equal edges cancel: they bound an empty interval, or an empty gap between two.
        edges_s, counts = np.unique(never_backwards_s, return_counts=True)

        # Near a pole cos H leaps over the grazing values, so a change of state counts too.
        grazing = np.abs(np.abs(cos_h) - 1) < 1 - _GRAZING_COS_H
        states = np.digitize(cos_h, [-1, 1])  # Never sets, rises and sets, or never rises.
        grazing[1:] |= states[1:] != states[:-1]
        return Crossings(
            rises_s=rises_s[np.abs(morning_cos_h) <= 1],
            sets_s=sets_s[np.abs(evening_cos_h) <= 1],
            above=Intervals.from_edges(edges_s[counts % 2 == 1]),
            grazes_s=np.repeat(noons_s, 2)[grazing],
        )


def _edge_s(events_s: Floats, cos_h: Floats, noons_s: Floats, midnights_s: Floats) -> Floats:
    """Each rise or set. If there is none: noon if the Sun stays below, midnight if above."""
    return np.select([cos_h > 1, cos_h < -1], [noons_s, midnights_s], events_s)


# Vanni Tomezzoli, "How to find the times of sunrise and sunset" (17 March 2001).
#
# The letters are the paper's, angles are degrees, and its longitude L is positive WEST.
#
# Corrected here:
# - It negates cos H for sunrise. It is H that is negative; cos H is the same.
# - It reduces GST − GST0 to 0-24 h, which drops the date, and adds L/360 to the result. The
#   instant is JD0 + UT/24, on the day that puts it nearest the expected time.
# - Its ΔT of 65 s holds for 2001 only.
# - In its azimuth formula, L stands for latitude.
# - Its degrees-and-minutes helpers mishandle negative angles, and are not used.
#
# Extended here, where it is silent: twilight puts the angle in place of −(34′ + SD + dip), and noon
# is H = 0.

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


# The method of the Almanac for Computers 1990 (US Naval Observatory), as given by Ed Williams.
#
# The letters and step numbers are the source's, and angles are degrees. It makes one pass.
#
# Corrected here:
# - Step 1 takes 1900 and 2100 for leap years, so N comes from the calendar.
# - Step 9 wraps UT into 0-24 h, which drops the date. T keeps its own date instead.
#
# Extended here, where it is silent: a height adds the dip to the zenith of 90°50′; noon is H = 0
# with t at 12 h; and the azimuth takes H from step 8, run backwards.

_SEMIDIAMETER_DEGREES = 16 / 60  # With 34′ of refraction, this makes the zenith 90°50′.


def day_of_year(days: Floats) -> Floats:
    dates = days.astype(np.int64).astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[Y]")).astype(np.float64) + 1)


def sun_at(t: Floats) -> tuple[Floats, Floats]:
    """The right ascension RA in hours, and the declination."""
    M = 0.9856 * t - 3.289  # Step 3.
    L = (M + 1.916 * sin(M) + 0.020 * sin(2 * M) + 282.634) % 360  # Step 4.
    RA = np.degrees(np.arctan2(0.91764 * sin(L), cos(L))) % 360 / 15  # Steps 5a to 5c.
    return RA, np.degrees(np.arcsin(0.39782 * sin(L)))  # Step 6.


class Usno1990(Published):
    def solve(self, level: Level, side: int) -> tuple[Floats, Floats]:
        zenith = 90 - level.degrees + _SEMIDIAMETER_DEGREES * level.upper_limb
        N = day_of_year(self.days)  # Step 1.
        phi, lng_hour = self.latitude, self.longitude / 15  # Step 2.
        expected_hours = 12 + 6 * side
        t = N + (expected_hours - lng_hour) / 24
        RA, dec = sun_at(t)
        cos_H = (cos(zenith) - sin(dec) * sin(phi)) / (cos(dec) * cos(phi))  # Step 7a.
        H = (360 * (side == MORNING) + side * acos(cos_H)) / 15  # Step 7b.
        T = nearest_turn(H + RA - 0.06571 * t - 6.622, expected_hours)  # Step 8.
        return self.days * DAY_S + (T - lng_hour) * HOUR_S, cos_H  # Step 9.

    def hour_angle_and_declination(self, instants_s: Floats) -> tuple[Floats, Floats]:
        UT = instants_s % DAY_S / HOUR_S
        t = day_of_year(instants_s // DAY_S) + UT / 24
        RA, dec = sun_at(t)
        return 15 * (UT + self.longitude / 15 - RA + 0.06571 * t + 6.622), dec
