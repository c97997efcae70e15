"""A feed's events through a year: days run across, and clock times run down."""

from collections.abc import Iterator
from typing import NamedTuple

from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, to_date
from sunical.text.language import Language
from sunical.text.schedule import Column, Schedule

_DAYS = 365


class Trace(NamedTuple):
    name: str
    path: str  # For SVG, in days and minutes. Each occurrence is one stroke, so gaps stay empty.
    is_period: bool


class Graph(NamedTuple):
    days: range
    traces: list[Trace]
    months: dict[int, str]  # Each month's name, by its first day's place in `days`.
    hours: dict[int, str]  # By minute of the day.


def graph_of(schedule: Schedule, day: int, language: Language) -> Graph:
    """The year from the month of `day` on, or as near to that as the feed's dates allow."""
    span = schedule.request.span
    day = min(day, span.last_day + 1 - _DAYS)
    first = max(day - to_date(day).day + 1, span.first_day)
    days = range(first, first + _DAYS)
    return Graph(
        days=days,
        traces=[_trace(column, days) for column in schedule.columns],
        months={
            at: language.date(each, "short-month").rstrip(".")[:4]
            for at, each in enumerate(days[:-20])  # A later name would not fit.
            if to_date(each).day == 1
        },
        hours={hour * HOUR_S // MINUTE_S: language.hour(hour) for hour in (6, 12, 18)},
    )


def _trace(column: Column, days: range) -> Trace:
    series, wall_s = column.series, column.series.local.wall_s
    starts_s, ends_s, shown = series.start_s, series.end_s, set(days)
    if series.facts.is_day_line:
        sunlit = series.daylight.sunlit
        bounds_s = (days[0] - 1) * DAY_S, (days[-1] + 2) * DAY_S
        starts_s, ends_s = (s.clip(*bounds_s).astype(int) for s in (sunlit.start_s, sunlit.end_s))
        shown &= set(series.days.tolist())
    pairs = zip(wall_s(starts_s), wall_s(starts_s if ends_s is None else ends_s), strict=True)
    path = "".join(
        f"M{day - days[0]} {start}v{length}"
        for pair in pairs
        for day, start, length in _by_day(*map(int, pair))
        if day in shown
    )
    return Trace(column.heading, path, ends_s is not None)


def _by_day(start_s: int, end_s: int) -> Iterator[tuple[int, int, int]]:
    """Cut a stretch of clock time at midnights. Each piece is a day, a start and a length."""
    for day in range(start_s // DAY_S, end_s // DAY_S + 1):
        first_s, last_s = max(start_s - day * DAY_S, 0), min(end_s - day * DAY_S, DAY_S)
        yield day, first_s // MINUTE_S, (last_s - first_s) // MINUTE_S
