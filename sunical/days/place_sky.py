"""The one place that decides how far beyond a span to solve.

A few days nearly always do. But a polar night can have begun months before the span, so whoever
cannot see enough calls `SolarDays.look_further`, and is run again with the next margin.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sunical.base.limits import DURATION_DAYS
from sunical.base.recent import Recent
from sunical.base.units import DAY_S, to_date, year_days
from sunical.days.observer import Observer
from sunical.days.solar_days import Margin, MarginTooNarrow, SolarDays

Answer = TypeVar("Answer")

_DAILY = Margin(days=5, doubtful_days=2, is_widest=False)
_MONTHLY = Margin(days=50, doubtful_days=32, is_widest=False)
_YEARLY = Margin(days=372, doubtful_days=0, is_widest=True)  # The Sun repeats itself each year.

_LATE_DAYS = 32  # An almanac goes on through January, and tonight's Moon needs one day more.


def around_year(first_day: int, last_day: int) -> tuple[int, int]:
    """The days that a year's almanac needs. New Year's Eve's dusk can come after midnight."""
    return first_day - 1, last_day + _LATE_DAYS


@Recent
def _shared(observer: Observer, first_day: int, last_day: int, margin: Margin) -> SolarDays:
    if margin == _DAILY and (first_day, last_day) == year_days(to_date(first_day).year):
        # So that a year is solved once for its feed, its sheet and its almanac.
        wider = _shared(observer, *around_year(first_day, last_day), margin)
        return wider.narrowed(first_day, last_day)
    return SolarDays(observer, first_day, last_day, margin)


def solar_days(observer: Observer, first_day: int, last_day: int) -> SolarDays:
    """For what depends on the span's own days alone."""
    return _shared(observer, first_day, last_day, _DAILY)


def with_enough_margin(
    solve: Callable[[SolarDays], Answer],
    observer: Observer,
    first_day: int,
    last_day: int,
    shift_s: int = 0,
) -> Answer:
    """`shift_s` is the furthest that offsets move a time from its own day."""
    # Once to reach the moved time, and once more for whatever else is moved to meet it there.
    # Always for the longest offset, so that events share their solved days.
    extra_days = 2 * DURATION_DAYS if shift_s >= DAY_S else 0

    def attempt(margin: Margin) -> Answer:
        if extra_days:
            margin = margin._replace(days=margin.days + extra_days)
        return solve(_shared(observer, first_day, last_day, margin))

    for margin in (_DAILY, _MONTHLY):
        with suppress(MarginTooNarrow):
            return attempt(margin)
    return attempt(_YEARLY)
