"""Sets of days: each kind of item that a list after `on`, `in` or `except` can hold."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunical.base.arrays import Bools, Ints
from sunical.base.units import DAY_S, WEEKDAYS, to_date
from sunical.days.calendars import DatedDays, is_hebrew_leap_year
from sunical.days.festivals import FASTS, OBSERVANCES
from sunical.days.localtime import local_time
from sunical.days.months import LEAP_MONTHS, MONTHS

_YEAR_DAYS = 366


class DaySet(ABC):
    """A subclass is a frozen dataclass of plain values. `text/days.py` puts it into words."""

    @property
    @abstractmethod
    def canonical(self) -> str:
        """The text that parses to this set. UIDs are made from it, so it must never change."""

    @abstractmethod
    def allows(self, days: DatedDays) -> Bools: ...

    @property
    def keyword(self) -> str:
        """The word that reads better before it. The parser takes either."""
        return "on"

    @property
    def is_season(self) -> bool:
        """Whether it is one run of days, once or each year, and not days scattered through it."""
        return True


@dataclass(frozen=True)
class Weekday(DaySet):
    number: int  # Monday is 0.

    is_season = False

    @property
    def canonical(self) -> str:
        return WEEKDAYS[self.number][:3].lower()

    def allows(self, days: DatedDays) -> Bools:
        allowed: Bools = days.weekdays == self.number
        return allowed


class MonthDay(NamedTuple):
    month: str  # A key of `MONTHS`.
    day: int = 0  # 0 for the whole month.

    @property
    def canonical(self) -> str:
        return f"{self.day} {self.month}" if self.day else self.month


@dataclass(frozen=True)
class Yearly(DaySet):
    """The days from one date to another in every year of their calendar, round the year's end."""

    first: MonthDay
    last: MonthDay

    @property
    def calendar(self) -> str:
        return MONTHS[self.first.month].calendar

    @property
    def canonical(self) -> str:
        return "..".join(end.canonical for end in dict.fromkeys((self.first, self.last)))

    @property
    def keyword(self) -> str:
        return "on" if self.first == self.last and self.first.day else "in"

    def allows(self, days: DatedDays) -> Bools:
        dates = days.dates(self.calendar)
        # Dates are compared as numbers: 25 December is 1225.
        numbers = 100 * dates.months + dates.days
        from_first = numbers >= (first := 100 * MONTHS[self.first.month].number + self.first.day)
        to_last = numbers <= (last := 100 * MONTHS[self.last.month].number + (self.last.day or 31))
        allowed = from_first & to_last if first <= last else from_first | to_last
        if self.first.month in LEAP_MONTHS and self.last.month in LEAP_MONTHS and first <= last:
            return allowed & is_hebrew_leap_year(dates.years)
        return allowed


@dataclass(frozen=True)
class Once(DaySet):
    first_day: int
    last_day: int

    @property
    def canonical(self) -> str:
        return "..".join(str(to_date(day)) for day in sorted({self.first_day, self.last_day}))

    @property
    def keyword(self) -> str:
        return "on" if self.first_day == self.last_day else "in"

    def allows(self, days: DatedDays) -> Bools:
        return (self.first_day <= days.days) & (days.days <= self.last_day)


@dataclass(frozen=True)
class Observed(DaySet):
    """The days of a Jewish festival or fast."""

    key: str  # Of `OBSERVANCES`.

    @property
    def is_season(self) -> bool:
        return self.key in FASTS

    @property
    def canonical(self) -> str:
        return self.key

    def allows(self, days: DatedDays) -> Bools:
        allowed: Bools = OBSERVANCES[self.key].titles(days) != ""
        return allowed


@dataclass(frozen=True)
class SummerTime(DaySet):
    canonical = "summer-time"
    keyword = "in"

    def allows(self, days: DatedDays) -> Bools:
        return _is_summer_time(days.days, days.observer.zone)


@dataclass(frozen=True)
class Eve(DaySet):
    """The day before each day of another set."""

    of: DaySet

    @property
    def canonical(self) -> str:
        return f"eve of {self.of.canonical}"

    @property
    def is_season(self) -> bool:
        return self.of.is_season

    def allows(self, days: DatedDays) -> Bools:
        return self.of.allows(days.tomorrow)


def without_eve(days: DaySet) -> DaySet:
    return days.of if isinstance(days, Eve) else days


def whole_month(key: str) -> Yearly:
    return Yearly(MonthDay(key), MonthDay(key))


def _is_summer_time(days: Ints, zone: str) -> Bools:
    """Whether the clocks are forward at noon on each day.

    The zone database calls Ireland's and Morocco's forward clocks standard time. So the clocks also
    count as forward if they were further back in the year before, and are again in the year after.
    """
    if not days.size:
        return np.zeros(0, dtype=bool)
    first, last = int(days.min()) - _YEAR_DAYS, int(days.max()) + _YEAR_DAYS
    local = local_time(zone, first - 1, last + 1)
    noons_s = local.instants_s(np.arange(first, last + 1) * DAY_S + DAY_S // 2)
    offsets_s, rows = local.offset_s(noons_s), days - first
    least_s = sliding_window_view(offsets_s, _YEAR_DAYS + 1).min(axis=1)  # In the year from a row.
    is_between_lower = offsets_s[rows] > np.maximum(least_s[rows - _YEAR_DAYS], least_s[rows])
    is_over_standard = offsets_s > local.standard_offset_s(noons_s.astype(np.float64))
    return np.asarray(is_over_standard[rows] | is_between_lower)
