"""The base class of the two published methods, which solve mornings and evenings separately."""

from abc import ABC, abstractmethod

import numpy as np

from sunical.base.arrays import Floats, interleave
from sunical.base.intervals import Intervals
from sunical.base.units import DAY_S
from sunical.sky.model import Crossings, Level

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
    """`hours`, moved by whole days to be nearest the expected time.

    Both sources reduce times to 0-24 h instead, which loses the date.
    """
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
