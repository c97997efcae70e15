"""Solve a whole request, or the sky at one instant."""

from collections.abc import Container
from datetime import timedelta, timezone

import numpy as np

from sunical.base import limits
from sunical.base.arrays import differs_from_previous
from sunical.base.units import DAY_S, Span, to_datetime, to_day, year_days
from sunical.days.place_sky import PlaceSky
from sunical.events.facts import Follows
from sunical.events.lists import Event
from sunical.model.request import Request
from sunical.model.solution import Snapshot, Solution
from sunical.solve.light import lights_at
from sunical.solve.runs import find_gaps, moon_runs, sun_runs
from sunical.solve.series import daylight_of, find_series
from sunical.solve.surprises import find_early_starts, find_idle_choices
from sunical.solve.trips import share_out

_DAYS_BEFORE = limits.DURATION_DAYS * 2 + 2  # Room for the longest offset and duration together.
_DAYS_AHEAD = (9, 45, 400, 731)  # Most events come soon, and a short search is quick.


def solve(
    request: Request, sky: PlaceSky | None = None, no_bearings: Container[Event] = ()
) -> Solution:
    """Pass the place's `sky` to share work with its other feeds and pages.

    List in `no_bearings` any events whose bearings will not be shown, to save solving them.
    """
    if not sky or sky.observer != request.observer:  # A site's feed can have a zone of its own.
        sky = PlaceSky(request.observer)
    span, solved = request.span, sky.days(request.span)
    days, events = solved.dates[solved.rows], () if request.is_trip else request.events

    def follows(what: Follows) -> bool:
        return any(what in event.facts.follows for event in events)

    series = [find_series(event, request, sky, event not in no_bearings) for event in events]
    if request.is_part and request.plans:  # A place that only plans lead to lists only their days.
        days = np.unique(np.concatenate([each.days for each in series]).clip(span.first_day))
    parts = list(map(solve, request.parts))
    return Solution(
        request=request,
        series=series,
        listed_days=days[differs_from_previous(days) & request.days.allows(days, sky.observer)],
        daylight=daylight_of(solved, request.style.step_s),
        sun_runs=sun_runs(sky, span) if follows(Follows.SUN_ALTITUDE) else [],
        moon_runs=moon_runs(sky, span) if follows(Follows.MOON_HORIZON) else None,
        gaps=[gap for event in events for gap in find_gaps(event, request, sky)],
        early_starts=[found for each in series for found in find_early_starts(each, request, sky)],
        idle_choices=[each for event in events for each in find_idle_choices(event, request, sky)],
        parts=share_out(parts) if request.is_trip else parts,
    )


def solve_now(request: Request, at_s: float) -> Snapshot:
    """The request's own span is ignored, unless it is a trip or has plans."""
    sky, day, instant_s = PlaceSky(request.observer), int(at_s // DAY_S), np.array([at_s])
    solved = sky.days(Span(day, day))
    at = to_datetime(at_s, timezone(timedelta(seconds=int(solved.local.offset_s(instant_s)[0]))))
    (light,) = lights_at(solved, instant_s)
    today = to_day(at.date())

    def until_next(event: Event) -> Solution:
        for days_ahead in _DAYS_AHEAD:
            last_day = min(today + days_ahead, year_days(limits.LAST_YEAR).last_day)
            span = Span(today - _DAYS_BEFORE, last_day)
            solution = solve(request._replace(span=span, events=(event,)), sky)
            (series,) = solution.series
            if any(series.days > today if event.facts.is_day_line else series.start_s > at_s):
                break
        return solution

    events = request.events
    solutions = [solve(request, sky)] if request.has_own_dates else list(map(until_next, events))
    return Snapshot(request, at, light, solved.positions_degrees(at_s), solutions)
