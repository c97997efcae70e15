"""Solve a whole calendar: over its span, or around one instant."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

import numpy as np

from sunical.base import limits
from sunical.base.units import DAY_S, HOUR_S, Span, to_datetime, to_day
from sunical.days.place_sky import PlaceSky
from sunical.events.facts import Gives
from sunical.events.lists import Event
from sunical.events.names import row_of
from sunical.model import Calendar, Request, Series, Snapshot, Solution
from sunical.places.zones import crosses_date_line
from sunical.sky.ephemeris import MOON, SUN
from sunical.solve.plans import lights_at
from sunical.solve.request import find_series, solve

_DAYS_BEFORE = limits.DURATION_DAYS * 2 + 2  # Room for the longest offset and duration together.
_DAYS_AHEAD = (9, 45, 400, 731)  # Most events come soon, and a short search is quick.
_LONG_S = 23 * HOUR_S  # A day, less room for rounding and clock changes.


def solve_stays(calendar: Calendar, sky: PlaceSky | None = None) -> list[Solution]:
    solutions = [solve(stay, sky) for stay in calendar.stays]
    return solutions if calendar.home else _share_out(solutions)


def check_periods(calendar: Calendar) -> None:
    """Refuse a period that never ends, by solving one day. A site asks before it writes."""
    for stay in calendar.stays:
        one_day = stay._replace(span=Span(stay.span.first_day, stay.span.first_day))
        for event in stay.events:
            if event.facts.gives is Gives.PERIODS and not row_of(event.node):
                find_series(event, one_day, PlaceSky(stay.observer))


def solve_now(calendar: Calendar, at_s: float) -> Snapshot:
    """The sky at the first stay. The span is ignored, unless there is a trip or there are plans."""
    request = calendar.lead
    sky, day, instant_s = PlaceSky(request.observer), int(at_s // DAY_S), np.array([at_s])
    # These days cover the first search for the next events, which then shares them.
    solved = sky.days(Span(day - _DAYS_BEFORE - 1, day + _DAYS_AHEAD[0] + 1))
    at = to_datetime(at_s, timezone(timedelta(seconds=int(solved.local.offset_s(instant_s)[0]))))
    (light,) = lights_at(solved, instant_s)
    is_finite = request.is_away or request.plans is not None
    solutions = solve_stays(calendar, sky) if is_finite else _until_next(request, sky, at)
    angles = [solved.view_of(body).position_degrees(instant_s) for body in (SUN, MOON)]
    return Snapshot(request, at, light, angles, solutions, is_finite)


def _until_next(request: Request, sky: PlaceSky, at: datetime) -> list[Solution]:
    """Solve ever longer spans, each for the events whose next occurrence is still sought."""
    today, sought, solutions = to_day(at.date()), request.events, []

    def comes(series: Series) -> bool:
        is_day_line = series.facts.is_day_line
        return any(series.days > today if is_day_line else series.start_s > at.timestamp())

    for days_ahead in _DAYS_AHEAD:
        last_day = min(today + days_ahead, limits.DAYS.last_day)
        span = Span(today - _DAYS_BEFORE, last_day)
        solution = solve(request._replace(span=span, events=sought), sky)
        done = [each for each in solution.series if comes(each) or days_ahead == _DAYS_AHEAD[-1]]
        solutions.append(solution._replace(series=done))
        sought = tuple(event for event in sought if all(each.event != event for each in done))
        if not sought:
            break
    return solutions


# Each stay of a trip takes its events by its own dates. But a full moon can have one date in
# Auckland and another in Honolulu, and so fall in both stays or in neither.


class _Occurrence(NamedTuple):
    stay: Request
    event: Event
    day: int
    start_s: int
    end_s: int  # A moment's is its start.


def _share_out(stays: list[Solution]) -> list[Solution]:
    """Give such an event to one stay, as `docs/trips.md` says. They are in the order of travel."""
    written: defaultdict[Event, list[_Occurrence]] = defaultdict(list)
    shared, before = list[Solution](), None
    for solution in stays:
        stay, series = solution.request, solution.series
        if before and _follows_directly(before.request, stay):
            series = [_with_missed(each, before.request, stay) for each in series]
        series = [_without_repeats(each, stay, written[each.event]) for each in series]
        shared.append(solution._replace(series=series))
        before = max(solution, before or solution, key=lambda each: each.request.span.last_day)
    return shared


def _follows_directly(before: Request, stay: Request) -> bool:
    """Whether the traveller has no day between two stays. Westward, the date line skips one."""
    last_day = before.span.last_day
    skips_a_date = crosses_date_line(stay.observer.zone, before.observer.zone, last_day)
    return stay.span.first_day <= last_day + 1 + skips_a_date


def _with_missed(series: Series, before: Request, stay: Request) -> Series:
    """Add an occurrence that is dated too late for the stay before, and too early for this one."""
    event, first_day, left_day = series.event, stay.span.first_day, before.span.last_day
    if (series.days <= first_day).any():  # One on the day before would be a daily event.
        return series
    for early in _found(event, stay, Span(first_day - 2, first_day - 1)):
        too_late = _found(event, before, Span(left_day + 1, left_day + 2))
        if any(_are_one(early, late) for late in too_late):
            wider = _series(event, stay, stay.span._replace(first_day=early.day))
            return wider.select(wider.days >= early.day)
    return series


def _without_repeats(series: Series, stay: Request, written: list[_Occurrence]) -> Series:
    """Drop what an earlier stay has written, except on a shared day. Add the rest to `written`."""
    found = _occurrences(series, stay)
    if found:
        written[:] = [each for each in written if each.end_s > found[0].start_s - 3 * DAY_S]

    def is_repeat(new: _Occurrence, old: _Occurrence) -> bool:
        if stay.observer[:2] == old.stay.observer[:2] and new.day == old.day:
            return True  # It has the same UID, even if a different height has moved it.
        return _are_one(new, old) and new.day not in stay.span.shared_with(old.stay.span).days

    kept = [not any(is_repeat(new, old) for old in written) for new in found]
    written += [each for each, is_kept in zip(found, kept, strict=True) if is_kept]
    return series if all(kept) else replace(series.select(np.array(kept)), unshared=series)


def _are_one(a: _Occurrence, b: _Occurrence) -> bool:
    """Whether two places' occurrences are the same event. Rounding can part them by a step."""
    step_s = a.stay.style.step_s
    if max(a.start_s, b.start_s) > min(a.end_s, b.end_s) + step_s:
        return False
    if max(a.end_s - a.start_s, b.end_s - b.start_s) >= _LONG_S:
        return min(abs(a.start_s - b.start_s), abs(a.end_s - b.end_s)) <= step_s
    return not (_is_daily(a) or _is_daily(b))


def _is_daily(one: _Occurrence) -> bool:
    around = Span(one.day - 1, one.day + 1)
    return any(each.day != one.day for each in _found(one.event, one.stay, around))


def _found(event: Event, stay: Request, span: Span) -> list[_Occurrence]:
    """The occurrences at a stay's place that begin in a span, which need not be the stay's."""
    return [e for e in _occurrences(_series(event, stay, span), stay) if e.day >= span.first_day]


def _series(event: Event, stay: Request, span: Span) -> Series:
    return find_series(event, stay._replace(span=span), PlaceSky(stay.observer))


def _occurrences(series: Series, stay: Request) -> list[_Occurrence]:
    end_s = series.start_s if series.end_s is None else series.end_s
    rows = zip(series.days.tolist(), series.start_s.tolist(), end_s.tolist(), strict=True)
    return [_Occurrence(stay, series.event, *row) for row in rows]
