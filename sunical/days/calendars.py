"""Days as Gregorian, Hijri and Hebrew dates. A day has the date of its daytime."""

from collections.abc import Callable
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.units import Span, to_date, to_day
from sunical.days.observer import Observer

GREGORIAN, HIJRI, HEBREW = "gregorian", "hijri", "hebrew"
ADAR_I, ADAR = 12, 13  # Nisan is 1. A leap year adds Adar I, and calls the usual Adar "Adar II".

_UMM_AL_QURA_YEARS = range(1343, 1501)
UMM_AL_QURA_DAYS = Span(to_day(date(1924, 8, 1)), to_day(date(2077, 11, 16)))
_HIJRI_EPOCH = to_day(date(622, 7, 19))

MonthStart = tuple[int, int, int]  # The month's first day, its year and its number.


class Dates(NamedTuple):
    years: Ints
    months: Ints  # From 1.
    days: Ints  # Of the month, from 1.


class DatedDays:
    """Some days at a place. Each calendar's dates are worked out once, when first asked for."""

    def __init__(self, days: Ints, observer: Observer) -> None:
        self.days, self.observer = days, observer

    def dates(self, calendar: str) -> Dates:
        found: Dates = getattr(self, calendar)
        return found

    @cached_property
    def weekdays(self) -> Ints:
        """Monday is 0."""
        return (self.days + to_date(0).weekday()) % 7

    @cached_property
    def gregorian(self) -> Dates:
        months = self.days.astype("datetime64[D]").astype("datetime64[M]")
        years, numbers = np.divmod(months.astype(np.int64), 12)
        first_days = months.astype("datetime64[D]").astype(np.int64)
        return Dates(years + 1970, numbers + 1, self.days - first_days + 1)

    @cached_property
    def hijri(self) -> Dates:
        days = self.days - self.observer.hijri_shift_days
        return _dates(days, (days - _HIJRI_EPOCH) / 354.367 + 1, _hijri_months)

    @cached_property
    def hebrew(self) -> Dates:
        return _dates(self.days, self.days / 365.247 + 5730, _hebrew_months)

    @cached_property
    def tomorrow(self) -> "DatedDays":
        return DatedDays(self.days + 1, self.observer)


def is_hebrew_leap_year(years: Ints) -> Bools:
    """Years 3, 6, 8, 11, 14, 17 and 19 of each 19."""
    return (7 * years + 1) % 19 < 7


def _dates(days: Ints, rough_years: Floats, months_of: Callable[[int], list[MonthStart]]) -> Dates:
    """Look each day up among the months of its rough year, and of the years on either side."""
    years = {year + step for year in set(rough_years.astype(int).tolist()) for step in (-1, 0, 1)}
    starts = np.array(sorted(start for year in years for start in months_of(year)), dtype=np.int64)
    first_days, month_years, months = starts.reshape(-1, 3).T
    rows = first_days.searchsorted(days, "right") - 1
    return Dates(month_years[rows], months[rows], days - first_days[rows] + 1)


@cache  # The caches stay small: the range covers about 210 years.
def _hijri_months(year: int) -> list[MonthStart]:
    from hijridate import Hijri

    def first_day(month: int) -> int:
        if year in _UMM_AL_QURA_YEARS:
            return to_day(Hijri(year, month, 1).to_gregorian())
        # The arithmetic calendar: months of 30 and 29 days in turn, and 11 leap days in 30 years.
        return _HIJRI_EPOCH + 354 * (year - 1) + (11 * year + 3) // 30 + (59 * month - 58) // 2

    return [(first_day(month), year, month) for month in range(1, 13)]


@cache
def _hebrew_months(year: int) -> list[MonthStart]:
    from pyluach.dates import HebrewDate

    # pyluach numbers the only Adar of a common year 12.
    is_leap = is_hebrew_leap_year(np.array([year]))[0]
    months = [*range(1, ADAR_I), *([ADAR_I] if is_leap else []), ADAR]
    return [
        (to_day(HebrewDate(year, number, 1).to_pydate()), year, month)
        for number, month in enumerate(months, start=1)
    ]
