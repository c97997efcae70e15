"""A feed as the page shows it: a week, a graph of the year, and what will be missing."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from sunical.base import limits
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, Span, to_date, to_day, year_days
from sunical.events.facts import Follows
from sunical.model.solution import Run, Series, Solution
from sunical.options.dates import today
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.notices import early_start_notice, gap_notice
from sunical.text.schedule import Column, Schedule, word

_DAYS = 7
_MARGIN_DAYS = limits.DURATION_DAYS + 2  # An offset can move an event this far into the week.
_KNOWN = Span(year_days(limits.FIRST_YEAR).first_day, year_days(limits.LAST_YEAR).last_day)

_DAYS = 365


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


def missing_notes(solution: Solution, reader: Language) -> list[str]:
    style = solution.request.style._replace(locale=reader.locale_name)
    request = solution.request._replace(style=style)
    language, observer = language_of(request), request.observer

    notes = [(gap.run.first_day, gap_notice(request, gap).in_one_line()) for gap in solution.gaps]
    for early in solution.early_starts:
        notes.append((early.start_day, early_start_notice(request, early).in_one_line()))
    polar = [(run, Follows.SUN_ALTITUDE) for run in solution.sun_runs]
    polar += [(run, Follows.MOON_HORIZON) for run in solution.moon_runs or ()]
    for run, follows in polar:
        lost = [
            names.event_name(series.event, observer, language)
            for series in solution.series
            if follows in series.facts.follows and _is_lost(series, run, solution)
        ]
        if lost:
            first, last = language.date(run.first_day), language.date(run.last_day)
            when = language.say(
                "No {event} from {first} to {last}", event=", ".join(lost), first=first, last=last
            )
            notes.append((run.first_day, f"{when}. {language.say(names.STATES[run.state])}."))
    never = [
        language.say(
            "Does not occur in this period: {events}",
            events=names.event_name(series.event, observer, language),
        )
        for series in solution.series
        if not series.days.size
    ]
    return never + [note for _, note in sorted(notes)]


def _is_lost(series: Series, run: Run, solution: Solution) -> bool:
    """Whether a polar run takes an event away, and no gap of the event's own says so."""
    request = solution.request
    span = Span(
        max(run.first_day, request.span.first_day), min(run.last_day, request.span.last_day)
    )
    # On a long run's first and last days, an event can still occur.
    days = np.array(span.days[1:-1] or span.days)
    last_days = series.days if series.end_s is None else series.local.clock_day(series.end_s)
    return bool(
        (series.facts.days & request.days).allows(days, request.observer).any()
        and not ((series.days <= days[-1]) & (last_days >= days[0])).any()
        and not any(
            gap.event == series.event and gap.run.first_day <= days[0] <= gap.run.last_day
            for gap in solution.gaps
        )
    )
