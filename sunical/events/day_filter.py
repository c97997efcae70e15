"""Which days an event is kept on: what its `on`, `in` and `except` add up to."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sunical.base import N_, values
from sunical.base.arrays import Bools, Ints
from sunical.base.errors import Message, dual
from sunical.base.findings import unknown
from sunical.base.units import MONTHS, WEEKDAYS
from sunical.days.calendars import HIJRI, DatedDays
from sunical.days.months import GREGORIAN_KEYS
from sunical.days.observer import Observer
from sunical.events.day_sets import DaySet, Weekday, Yearly, whole_month, without_eve

DayList = tuple[DaySet, ...]  # The days in any of these sets.

_WEEKDAYS: DayList = tuple(map(Weekday, range(7)))
_MONTHS: DayList = tuple(map(whole_month, GREGORIAN_KEYS))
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
        weekdays = [tuple(_WEEKDAYS[number] for number in sorted(self.weekdays))]
        months = [tuple(_MONTHS[number] for number in sorted(self.months))]
        return (*weekdays * self.has_weekdays, *months * self.has_months, *self.lists)

    @property
    def season(self) -> "DayFilter":
        """The filter without its scattered days and exceptions: only runs of days are left."""
        lists = tuple(listed for listed in self.lists if all(each.is_season for each in listed))
        return DayFilter(months=self.months, lists=lists)

    @property
    def named(self) -> list[DaySet]:
        """Every set in `lists` and `excepted`, without its `eve of`."""
        return [without_eve(each) for listed in (*self.lists, self.excepted) for each in listed]

    @property
    def uses_hijri(self) -> bool:
        return any(isinstance(each, Yearly) and each.calendar == HIJRI for each in self.named)

    @property
    def canonical(self) -> str:
        """The text that parses to this filter, such as `in 1 oct..15 jan except sun`."""
        clauses = [(listed[0].keyword, listed) for listed in self.all_lists]
        return " ".join(
            f"{keyword} {','.join(each.canonical for each in listed)}"
            for keyword, listed in [*clauses, ("except", self.excepted)]
            if listed
        )


def split(listed: DayList) -> tuple[frozenset[int], frozenset[int], DayList]:
    """A list's weekdays, its Gregorian months, and its other sets."""
    weekdays, months = (
        frozenset(number for number, each in enumerate(sets) if each in listed)
        for sets in (_WEEKDAYS, _MONTHS)
    )
    return weekdays, months, tuple(each for each in listed if each not in _WEEKDAYS + _MONTHS)


EVERY_DAY = DayFilter()


def parse_weekdays(value: object) -> frozenset[int]:
    return _parse_list(value, WEEKDAYS, "weekday", "sat,sun")


def parse_months(value: object) -> frozenset[int]:
    return _parse_list(value, MONTHS, "month", "oct-mar")


def by_prefix(word: str, names: tuple[str, ...], what: str) -> int:
    """The index of the only name that starts with `word`."""
    matches = [index for index, name in enumerate(names) if name.lower().startswith(word)]
    if len(word) < 2 or len(matches) != 1:
        raise unknown(what, word, [name[:3].lower() for name in names])
    return matches[0]


def from_to(first: int, last: int, count: int) -> frozenset[int]:
    """An inclusive range that wraps at `count`: Saturday to Monday is three days."""
    return frozenset((first + step) % count for step in range((last - first) % count + 1))


def _parse_list(value: object, names: tuple[str, ...], what: str, example: str) -> frozenset[int]:
    chosen: frozenset[int] = frozenset()
    for item in values.items(value, len(names) ** 2, f"{what}s"):
        first, _, last = item.lower().partition("-")
        start, end = (by_prefix(name.strip(), names, what) for name in (first, last or first))
        chosen |= from_to(start, end, len(names))
    if not chosen:
        raise dual(
            f"no {what} is given. Write some, as in {example}.",
            Message(N_("write it as {example}."), {"example": example}),
        )
    return chosen
