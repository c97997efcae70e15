"""Solve a stay, a whole calendar, or the sky at one instant."""

from datetime import datetime, timedelta, timezone

import numpy as np

from sunical.base import limits
from sunical.base.arrays import differs_from_previous
from sunical.base.units import DAY_S, Span, to_datetime, to_day
from sunical.days.place_sky import PlaceSky
from sunical.events.facts import Follows, Gives
from sunical.events.names import row_of
from sunical.model.request import Calendar, Request
from sunical.model.solution import Series, Snapshot, Solution
from sunical.solve.plans import lights_at
from sunical.solve.runs import find_early_starts, find_gaps, find_idle_choices, moon_runs, sun_runs
from sunical.solve.series import find_series
from sunical.solve.trips import share_out

_DAYS_BEFORE = limits.DURATION_DAYS * 2 + 2  # Room for the longest offset and duration together.
_DAYS_AHEAD = (9, 45, 400, 731)  # Most events come soon, and a short search is quick.


def solve(request: Request, sky: PlaceSky | None = None, every_gap: bool = False) -> Solution:
    """Pass the place's `sky` to share work with its other feeds and pages.

    `every_gap` adds the gaps that a feed leaves to its polar notices.
    """
    if not sky or sky.observer != request.observer:  # A site's feed can have a zone of its own.
        sky = PlaceSky(request.observer)
    span, solved = request.span, sky.days(request.span)
    days, events = solved.dates[solved.rows], request.events
    has_sun = any(Follows.SUN_ALTITUDE in event.facts.follows for event in events)
    has_moon = any(Follows.MOON_HORIZON in event.facts.follows for event in events)
    series = [find_series(event, request, sky) for event in events]
    if request.is_away and request.plans:  # A place that only plans lead to lists only their days.
        days = np.unique(np.concatenate([each.days for each in series]).clip(span.first_day))
    return Solution(
        request=request,
        series=series,
        listed_days=days[differs_from_previous(days) & request.days.allows(days, sky.observer)],
        solved=solved,
        sun_runs=sky.with_enough_margin(sun_runs, span) if has_sun else [],
        moon_runs=sky.with_enough_margin(moon_runs, span) if has_moon else None,
        gaps=[gap for event in events for gap in find_gaps(event, request, sky, every_gap)],
        early_starts=[found for each in series for found in find_early_starts(each, request, sky)],
        idle_choices=[each for event in events for each in find_idle_choices(event, request, sky)],
    )


def solve_stays(calendar: Calendar, sky: PlaceSky | None = None) -> list[Solution]:
    solutions = [solve(stay, sky) for stay in calendar.stays]
    return solutions if calendar.home else share_out(solutions)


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
    return Snapshot(request, at, light, solved.positions_degrees(at_s), solutions, is_finite)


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
