"""A feed as the page shows it: a week, a graph of the year, and what will be missing."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from sunical.base import limits
from sunical.base.units import DAY_S, MINUTE_S, Span, to_date, to_day, year_days
from sunical.events.facts import Follows
from sunical.model.solution import Run, Series, Solution
from sunical.options.dates import today
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language
from sunical.text.notices import early_start_notice, gap_notice
from sunical.text.schedule import Column, Schedule, word

_MARGIN_DAYS = limits.DURATION_DAYS + 2  # An offset can move an event this far into the week.
_KNOWN = Span(year_days(limits.FIRST_YEAR).first_day, year_days(limits.LAST_YEAR).last_day)
_GRAPH_DAYS = 365


class Entry(NamedTuple):
    wall_s: int
    title: str
    description: str
    clocks: list[str]  # Its start and then its reminders. An all-day entry has none.


class Week:
    """Seven days as a calendar app would show them: from today, or else the feed's first."""

    def __init__(self, schedule: Schedule, asked: date | timedelta | None) -> None:
        request, span = schedule.request, schedule.request.span
        now = today(request.observer.zone)
        self.first = to_day(now + asked if isinstance(asked, timedelta) else asked or now)
        if asked is None and self.first not in span.days:
            self.first = span.first_day
        week, shown = Span(self.first, self.first + 6).shared_with(_KNOWN), schedule
        is_fixed = request.publication.runs_out
        if not is_fixed and week.shared_with(span) != week:
            around = Span(week.first_day - _MARGIN_DAYS, week.last_day + _MARGIN_DAYS)
            shown = word(solve(request._replace(span=around.shared_with(_KNOWN))))

        found = [
            Entry(each.day * DAY_S, each.title, each.description, []) for each in shown.notices
        ]
        found += [entry for column in shown.columns for entry in _entries(column, shown, week.days)]
        found.sort(key=lambda entry: entry.wall_s)
        self.entries = {day: [e for e in found if e.wall_s // DAY_S == day] for day in week.days}
        self.states = shown.polar_cells
        self.is_outside = is_fixed and not any(day in span.days for day in week.days)
        later = (day for c in schedule.columns for day in c.days.tolist() if day > self.first)
        # For an empty week: the next day that has an event.
        self.next_day = None if any(self.entries.values()) else min(later, default=None)


def _entries(column: Column, schedule: Schedule, days: range) -> Iterator[Entry]:
    series, leads_s = column.series, np.array([0, *schedule.request.style.alarms_s])
    is_timed = not series.facts.all_day
    walls_s = series.local.wall_s(series.start_s) if is_timed else series.days * DAY_S
    for at in np.flatnonzero(np.isin(walls_s // DAY_S, days)):
        clocks_s = series.local.wall_s(series.start_s[at] - leads_s) % DAY_S
        clocks = list(map(schedule.language.clock, clocks_s.tolist())) if is_timed else []
        yield Entry(int(walls_s[at]), column.titles[at], column.descriptions[at], clocks)


def graph_days(span: Span, day: int) -> range:
    """The year from the month of `day` on, or as near to that as the feed's dates allow."""
    day = min(day, span.last_day + 1 - _GRAPH_DAYS)
    first = max(day - to_date(day).day + 1, span.first_day)
    return range(first, first + _GRAPH_DAYS)


def graph_path(series: Series, days: range) -> str:
    """An SVG path, with days across and minutes down. Each occurrence is a stroke on each day."""
    starts_s, ends_s, shown = series.start_s, series.end_s, set(days)
    if series.facts.is_day_line:
        sunlit = series.daylight.sunlit
        bounds_s = (days[0] - 1) * DAY_S, (days[-1] + 2) * DAY_S
        starts_s, ends_s = (s.clip(*bounds_s).astype(int) for s in (sunlit.start_s, sunlit.end_s))
        shown &= set(series.days.tolist())
    walls_s = [
        series.local.wall_s(starts_s if s is None else s).tolist() for s in (starts_s, ends_s)
    ]
    strokes = []
    for start_s, end_s in zip(*walls_s, strict=True):
        for day in sorted(shown.intersection(range(start_s // DAY_S, end_s // DAY_S + 1))):
            top_s, foot_s = max(start_s - day * DAY_S, 0), min(end_s - day * DAY_S, DAY_S)
            strokes.append(f"M{day - days[0]} {top_s // MINUTE_S}v{(foot_s - top_s) // MINUTE_S}")
    return "".join(strokes)


def missing_notes(solution: Solution, reader: Language) -> list[str]:
    """Every event that the feed will lack, and when, in the language of the page."""
    request, say = solution.request, reader.say
    request = request._replace(style=request.style._replace(locale=reader.locale_name))
    named = [(s, names.event_name(s.event, request.observer, reader)) for s in solution.series]
    notes = [(gap.run.first_day, gap_notice(request, gap).in_one_line()) for gap in solution.gaps]
    for early in solution.early_starts:
        notes.append((early.start_day, early_start_notice(request, early).in_one_line()))
    polar = [(run, Follows.SUN_ALTITUDE) for run in solution.sun_runs]
    polar += [(run, Follows.MOON_HORIZON) for run in solution.moon_runs or ()]
    for run, cause in polar:
        lost = [name for s, name in named if cause in s.facts.follows and _lost(s, run, solution)]
        if events := ", ".join(lost):
            first, last = reader.date(run.first_day), reader.date(run.last_day)
            when = say("No {event} from {first} to {last}", event=events, first=first, last=last)
            notes.append((run.first_day, f"{when}. {say(names.STATES[run.state])}."))
    absent = [name for series, name in named if not series.days.size]
    never = [say("Does not occur in this period: {events}", events=name) for name in absent]
    return never + [note for _, note in sorted(notes)]


def _lost(series: Series, run: Run, solution: Solution) -> bool:
    """Whether a polar run takes an event away, and no gap of the event's own says so."""
    request = solution.request
    span = request.span.shared_with(Span(run.first_day, run.last_day))
    # On a long run's first and last days, an event can still occur.
    days = np.array(span.days[1:-1] or span.days)
    last_days = series.days if series.end_s is None else series.local.clock_day(series.end_s)
    gaps = [gap.run for gap in solution.gaps if gap.event == series.event]
    return bool(
        (series.facts.days & request.days).allows(days, request.observer).any()
        and not ((series.days <= days[-1]) & (last_days >= days[0])).any()
        and not any(gap.first_day <= days[0] <= gap.last_day for gap in gaps)
    )
