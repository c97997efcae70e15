"""Which days an event is kept on: each kind of day, and what `on`, `in` and `except` add up to."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunical.base.arrays import Bools, Ints
from sunical.base.units import DAY_S, WEEKDAYS, to_date
from sunical.days import calendars
from sunical.days.calendars import LEAP_MONTHS, MONTHS, DatedDays
from sunical.days.observer import Observer, local_time
from sunical.events import Term

_YEAR_DAYS = 366
LAST = -1
ORDINALS = {1: "1st", 2: "2nd", 3: "3rd", 4: "4th", 5: "5th", LAST: "last"}


class DaySet(Term):
    """Its `canonical` is the text that parses to it. `text/phrases.py` puts it into words."""

    def allows(self, days: DatedDays) -> Bools:
        raise NotImplementedError


class Weekday(DaySet):
    number: int  # Monday is 0.

    @property
    def canonical(self) -> str:
        return WEEKDAYS[self.number][:3].lower()

    def allows(self, days: DatedDays) -> Bools:
        return np.asarray(days.weekdays == self.number)


class MonthDay(NamedTuple):
    month: str  # A key of `MONTHS`, or "" for a weekday of every month.
    day: int = 0  # 0 for the whole month. With a weekday, which one of those: 1 to 5, or `LAST`.
    weekday: int | None = None

    @property
    def canonical(self) -> str:
        if self.weekday is None:
            return f"{self.day} {self.month}" if self.day else self.month
        day = f"{ORDINALS[self.day]} {Weekday(self.weekday)}"
        return f"{day} of {self.month}" if self.month else day

    @property
    def calendar(self) -> str:
        return MONTHS[self.month].calendar if self.month else calendars.GREGORIAN

    @property
    def possible_days(self) -> range:
        """The days of the month that it can be, or that it is if it is a whole month."""
        if self.weekday is None:
            return range(self.day or 1, (self.day or 31) + 1)
        return range(22, 32) if self.day == LAST else range(7 * self.day - 6, 7 * self.day + 1)

    def numbers(self, days: DatedDays, whole_month_day: int) -> Ints | int:
        """The date as a number, 1225 for 25 December, to compare with each of these days."""
        dates, day = days.dates(self.calendar), self.day or whole_month_day
        month: Ints | int = MONTHS[self.month].number if self.month else dates.months
        if self.weekday is None:
            return 100 * month + day
        # This is the weekday of each day's own month. In other months, the day does not matter.
        first: Ints = (self.weekday - days.weekdays + dates.days - 1) % 7 + 1
        if day != LAST:
            return 100 * month + first + 7 * (day - 1)
        fifth = DatedDays(days.days - dates.days + first + 28, days.observer).dates(self.calendar)
        return 100 * month + first + np.where(fifth.months == dates.months, 28, 21)


class Yearly(DaySet):
    """The days from one date to another in every year of their calendar, round the year's end.

    If the dates name no month, it is the same in every month.
    """

    first: MonthDay
    last: MonthDay

    @property
    def canonical(self) -> str:
        return "..".join(end.canonical for end in dict.fromkeys((self.first, self.last)))

    def allows(self, days: DatedDays) -> Bools:
        first, last, dates = self.first, self.last, days.dates(self.first.calendar)
        numbers = 100 * dates.months + dates.days
        from_first, to_last = numbers >= first.numbers(days, 1), numbers <= last.numbers(days, 31)
        # Two weekdays of a month can swap. The range is then empty, and does not go round the year.
        start, end = (MONTHS[each.month].number if each.month else 0 for each in (first, last))
        if (start, first.possible_days[0]) > (end, last.possible_days[-1]):
            return from_first | to_last
        if first.month in LEAP_MONTHS and last.month in LEAP_MONTHS:
            from_first &= calendars.is_hebrew_leap_year(dates.years)
        return from_first & to_last


class Once(DaySet):
    first_day: int
    last_day: int

    @property
    def canonical(self) -> str:
        return "..".join(str(to_date(day)) for day in sorted({self.first_day, self.last_day}))

    def allows(self, days: DatedDays) -> Bools:
        return (self.first_day <= days.days) & (days.days <= self.last_day)


class Observed(DaySet):
    """The days of a Jewish festival or fast."""

    key: str  # Of `OBSERVANCES`.

    form = "{key}"

    def allows(self, days: DatedDays) -> Bools:
        return np.asarray(calendars.OBSERVANCES[self.key].titles(days) != "")


class SummerTime(DaySet):
    form = "summer-time"

    def allows(self, dated: DatedDays) -> Bools:
        """Whether the clocks are forward at noon on each day.

        The zone database calls Ireland's and Morocco's forward clocks standard time. So they also
        count as forward if they were further back in the year before, and are in the year after.
        """
        if not (days := dated.days).size:
            return np.zeros(0, dtype=bool)
        first, last = int(days.min()) - _YEAR_DAYS, int(days.max()) + _YEAR_DAYS
        local = local_time(dated.observer.zone, first - 1, last + 1)
        noons_s = local.instants_s(np.arange(first, last + 1) * DAY_S + DAY_S // 2)
        offsets_s, rows = local.offset_s(noons_s), days - first
        least_s = sliding_window_view(offsets_s, _YEAR_DAYS + 1).min(axis=1)  # In the next year.
        is_raised = offsets_s[rows] > np.maximum(least_s[rows - _YEAR_DAYS], least_s[rows])
        is_over_standard = offsets_s > local.standard_offset_s(noons_s.astype(np.float64))
        return np.asarray(is_over_standard[rows] | is_raised)


class Eve(DaySet):
    """The day before each day of another set."""

    of: DaySet

    form = "eve of {of}"

    def allows(self, days: DatedDays) -> Bools:
        return self.of.allows(days.tomorrow)


def without_eve(days: DaySet) -> DaySet:
    return days.of if isinstance(days, Eve) else days


def _is_season(days: DaySet) -> bool:
    """Whether it is one run of days, once or each year, and not days scattered through it."""
    match without_eve(days):
        case Yearly(first):
            return bool(first.month)
        case Observed(key):
            return calendars.OBSERVANCES[key].is_season
    return not isinstance(without_eve(days), Weekday)


DayList = tuple[DaySet, ...]  # The days in any of these sets.

WEEKDAY_SETS: DayList = tuple(map(Weekday, range(7)))
MONTH_SETS: DayList = tuple(Yearly(end, end) for end in map(MonthDay, calendars.GREGORIAN_KEYS))
_ALL_WEEKDAYS, _ALL_MONTHS = frozenset(range(7)), frozenset(range(12))


class DayFilter(NamedTuple):
    """The days on these weekdays, in these months and in each list, less those excepted."""

    weekdays: frozenset[int] = _ALL_WEEKDAYS  # Monday is 0.
    months: frozenset[int] = _ALL_MONTHS  # January is 0.
    lists: tuple[DayList, ...] = ()  # Those that are not only weekdays, or only months.
    excepted: DayList = ()

    @staticmethod
    def of(weekdays: frozenset[int] | None, months: frozenset[int] | None) -> "DayFilter":
        return DayFilter(weekdays or _ALL_WEEKDAYS, months or _ALL_MONTHS)

    @staticmethod
    def on(sets: Iterable[DaySet]) -> "DayFilter":
        """The days in any of these sets."""
        listed = tuple(dict.fromkeys(sets))
        weekdays, months, others = split(listed)
        if others or (weekdays and months):
            return DayFilter(lists=(listed,))
        return DayFilter.of(weekdays, months)

    def __and__(self, other: "DayFilter") -> "DayFilter":
        return DayFilter(
            self.weekdays & other.weekdays,
            self.months & other.months,
            tuple(dict.fromkeys(self.lists + other.lists)),
            tuple(dict.fromkeys(self.excepted + other.excepted)),
        )

    def __or__(self, other: "DayFilter") -> "DayFilter":
        """A filter that allows the days of both. It may allow more than the union."""
        excepted = tuple(each for each in self.excepted if each in other.excepted)
        found = DayFilter(self.weekdays | other.weekdays, self.months | other.months, (), excepted)
        if (self.lists or other.lists) and self.all_lists and other.all_lists:
            return found & DayFilter.on(self.all_lists[-1] + other.all_lists[-1])
        return found

    def allows(self, days: Ints, observer: Observer) -> Bools:
        allowed = np.ones(len(days), dtype=bool)
        if self == EVERY_DAY:
            return allowed
        dated = DatedDays(days, observer)
        for listed in self.all_lists:
            allowed &= np.logical_or.reduce([each.allows(dated) for each in listed])
        for each in self.excepted:
            allowed &= ~each.allows(dated)
        return allowed

    def next_allowed(self, days: Ints, observer: Observer) -> Ints:
        """The first allowed day on or after each day, or a day two years on if none is sooner."""
        if self == EVERY_DAY or not days.size:
            return days
        ahead = np.arange(days.min(), days.max() + 2 * 366)
        allowed = np.append(ahead[self.allows(ahead, observer)], ahead[-1])
        return allowed[allowed.searchsorted(days)]

    @property
    def has_weekdays(self) -> bool:
        return self.weekdays != _ALL_WEEKDAYS

    @property
    def has_months(self) -> bool:
        return self.months != _ALL_MONTHS

    @property
    def is_empty(self) -> bool:
        """Whether no weekday, or no month, is left."""
        weekdays, months, _ = split(self.excepted)
        return self.weekdays <= weekdays or self.months <= months

    @property
    def all_lists(self) -> tuple[DayList, ...]:
        """`lists`, after a list of the weekdays and one of the months, if those are limited."""
        weekdays = [tuple(WEEKDAY_SETS[number] for number in sorted(self.weekdays))]
        months = [tuple(MONTH_SETS[number] for number in sorted(self.months))]
        return (*weekdays * self.has_weekdays, *months * self.has_months, *self.lists)

    @property
    def season(self) -> "DayFilter":
        """The filter without its scattered days and exceptions: only runs of days are left."""
        lists = tuple(listed for listed in self.lists if all(map(_is_season, listed)))
        return DayFilter(months=self.months, lists=lists)

    @property
    def named(self) -> list[DaySet]:
        """Every set in `lists` and `excepted`, without its `eve of`."""
        return [without_eve(each) for listed in (*self.lists, self.excepted) for each in listed]

    @property
    def uses_hijri(self) -> bool:
        yearly = (each for each in self.named if isinstance(each, Yearly))
        return any(each.first.calendar == calendars.HIJRI for each in yearly)

    @property
    def canonical(self) -> str:
        """The text that parses to this filter, such as `in 1 oct..15 jan except sun`."""
        clauses = [(_keyword(listed[0]), listed) for listed in self.all_lists]
        clauses += [("except", self.excepted)] if self.excepted else []
        return " ".join(f"{word} {','.join(e.canonical for e in sets)}" for word, sets in clauses)


def _keyword(days: DaySet) -> str:
    """The word that reads better before a set: `in` for a run of days. The parser takes either."""
    if isinstance(days, Yearly):
        return "on" if days.first == days.last and days.first.day else "in"
    is_range = isinstance(days, Once) and days.first_day != days.last_day
    return "in" if is_range or days == SummerTime() else "on"


def split(listed: DayList) -> tuple[frozenset[int], frozenset[int], DayList]:
    """A list's weekdays, its Gregorian months, and its other sets."""
    weekdays = frozenset(each.number for each in listed if isinstance(each, Weekday))
    months = frozenset(MONTH_SETS.index(each) for each in listed if each in MONTH_SETS)
    return weekdays, months, tuple(each for each in listed if each not in WEEKDAY_SETS + MONTH_SETS)


EVERY_DAY = DayFilter()


def from_to(first: int, last: int, count: int) -> frozenset[int]:
    """An inclusive range that wraps at `count`: Saturday to Monday is three days."""
    return frozenset((first + step) % count for step in range((last - first) % count + 1))
