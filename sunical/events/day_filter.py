"""Which days an event is kept on: by weekday and by month."""

from typing import NamedTuple

import numpy as np

from sunical.base import values
from sunical.base.arrays import Bools, Ints
from sunical.base.errors import InputError, unknown
from sunical.base.units import MONTHS, WEEKDAYS, to_date

_ALL_WEEKDAYS, _ALL_MONTHS = frozenset(range(7)), frozenset(range(12))


class DayFilter(NamedTuple):
    weekdays: frozenset[int] = _ALL_WEEKDAYS  # Monday is 0.
    months: frozenset[int] = _ALL_MONTHS  # January is 0.

    @staticmethod
    def of(weekdays: frozenset[int] | None, months: frozenset[int] | None) -> "DayFilter":
        return DayFilter(weekdays or _ALL_WEEKDAYS, months or _ALL_MONTHS)

    def __and__(self, other: "DayFilter") -> "DayFilter":
        return DayFilter(self.weekdays & other.weekdays, self.months & other.months)

    def __or__(self, other: "DayFilter") -> "DayFilter":
        """The narrowest filter that allows the days of both. It may allow more than the union."""
        return DayFilter(self.weekdays | other.weekdays, self.months | other.months)

    def allows(self, days: Ints) -> Bools:
        allowed = np.ones(len(days), dtype=bool)
        if self.has_weekdays:
            allowed &= np.isin((days + to_date(0).weekday()) % 7, list(self.weekdays))
        if self.has_months:
            months_since_1970 = days.astype("datetime64[D]").astype("datetime64[M]").astype(int)
            allowed &= np.isin(months_since_1970 % 12, list(self.months))
        return allowed

    def next_allowed(self, days: Ints) -> Ints:
        """The first allowed day on or after each of these days."""
        if self == EVERY_DAY or not days.size:
            return days
        ahead = np.arange(days.min(), days.max() + 2 * 366)
        allowed = ahead[self.allows(ahead)]
        return allowed[allowed.searchsorted(days)]

    @property
    def has_weekdays(self) -> bool:
        return self.weekdays != _ALL_WEEKDAYS

    @property
    def has_months(self) -> bool:
        return self.months != _ALL_MONTHS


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
        raise InputError(f"no {what} is given. Write some, as in {example}.")
    return chosen
