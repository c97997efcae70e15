"""A week of a feed, as a calendar app would show it."""

from datetime import date
from typing import NamedTuple

import numpy as np

from sunical.base import limits
from sunical.base.units import DAY_S, Span, to_day, year_days
from sunical.options.dates import today
from sunical.solve.request import solve
from sunical.text.schedule import Column, Schedule, word

_DAYS = 7
_MARGIN_DAYS = limits.DURATION_DAYS + 2  # An offset can move an event this far into the week.
_KNOWN = Span(year_days(limits.FIRST_YEAR).first_day, year_days(limits.LAST_YEAR).last_day)


class Entry(NamedTuple):
    wall_s: int
    clock: str  # Empty for an all-day entry.
    title: str
    description: str
    reminders: list[str]  # Their clock times.


class Week(NamedTuple):
    entries: dict[int, list[Entry]]  # By day, for every day.
    states: dict[int, str]  # By day: "Polar night" and the like.
    is_outside: bool  # Whether it misses the dates of a feed that does not move forward.
    next_day: int | None  # If the week is empty, the next day that has an event.


def week_of(schedule: Schedule, asked: date | None) -> Week:
    """The week from a date. By default it is from today, or else the feed's first week."""
    request, span = schedule.request, schedule.request.span
    first = to_day(asked or today(request.observer.zone))
    if not asked and first not in span.days:
        first = span.first_day
    days = range(first, min(first + _DAYS, _KNOWN.last_day + 1))
    is_fixed, shown = request.publication.runs_out, schedule
    if not is_fixed and not (days[0] in span.days and days[-1] in span.days):
        around = Span(
            max(days[0] - _MARGIN_DAYS, _KNOWN.first_day),
            min(days[-1] + _MARGIN_DAYS, _KNOWN.last_day),
        )
        shown = word(solve(request._replace(span=around)))

    entries = [
        Entry(notice.day * DAY_S, "", notice.title, notice.description, [])
        for notice in shown.notices
    ]
    entries += [entry for column in shown.columns for entry in _entries(column, shown, days)]
    entries.sort(key=lambda entry: entry.wall_s)
    by_day = {day: [entry for entry in entries if entry.wall_s // DAY_S == day] for day in days}
    later = [day for each in schedule.columns for day in each.series.days.tolist() if day > first]
    return Week(
        entries=by_day,
        states=shown.polar_cells,
        is_outside=is_fixed and not any(day in span.days for day in days),
        next_day=None if any(by_day.values()) else min(later, default=None),
    )


def _entries(column: Column, schedule: Schedule, days: range) -> list[Entry]:
    series, clock = column.series, schedule.language.clock
    is_timed = not series.facts.all_day
    walls_s = series.local.wall_s(series.start_s) if is_timed else series.days * DAY_S
    alarms_s = np.array(schedule.request.style.alarms_s if is_timed else (), dtype=np.int64)
    return [
        Entry(
            wall_s=int(walls_s[at]),
            clock=clock(int(walls_s[at] % DAY_S)) if is_timed else "",
            title=column.titles[at],
            description=column.descriptions[at],
            reminders=[
                clock(int(wall_s % DAY_S))
                for wall_s in series.local.wall_s(series.start_s[at] - alarms_s)
            ],
        )
        for at in np.flatnonzero(np.isin(walls_s // DAY_S, days))
    ]
