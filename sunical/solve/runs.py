"""What needs explaining: runs of days without an event, and rules that may surprise."""

from collections import Counter

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, to_date, year_days
from sunical.days.observer import HORIZON, MOON_DOWN, MOON_UP
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.facts import Follows, Gives
from sunical.events.lists import Event
from sunical.events.node import Scene
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.model.solution import EarlyStart, Gap, IdleChoice, Run, Series
from sunical.sky.ephemeris import J2000_S, MOON

# The Sun's and the Moon's mean longitude at J2000, in degrees, and their periods, in days (Meeus,
# Astronomical Algorithms, 25.2 and 47.1).
_SOLAR, _LUNAR = (280.466, 365.24219), (218.316, 27.321582)


def sun_runs(solved: SolarDays) -> list[Run]:
    # A skyline can make several runs in one winter, and UIDs count them from the first.
    if solved.observer.skyline and not solved.states.keys().isdisjoint(solved.rows.tolist()):
        solved.look_further()
    return _find_runs(solved, solved.states, solved.sun.above.edges_s)


def moon_runs(solved: SolarDays) -> list[Run]:
    up = solved.above(HORIZON, MOON)
    changes_s, local = up.edges_s, solved.local
    busy_days = local.clock_day(changes_s[np.isfinite(changes_s)])
    quiet = np.flatnonzero(~np.isin(solved.dates, busy_days))
    # Noon on the clock, because the Moon's events go by the clock's date.
    noons_s = (solved.dates[quiet] + 0.5) * DAY_S - local.offset_s(solved.noons_s[quiet])
    rows = zip(quiet.tolist(), up.contains(noons_s).tolist(), strict=True)
    states = {row: MOON_UP if is_up else MOON_DOWN for row, is_up in rows}
    return _find_runs(solved, states, changes_s, _LUNAR)


def find_gaps(event: Event, request: Request, sky: PlaceSky, every_gap: bool = False) -> list[Gap]:
    """The runs in which the span loses an occurrence of an event.

    Without `every_gap`, a missing sunrise or sunset is left to the polar notices, unless the event
    is a set's member: a label such as Maghrib does not say that it is a sunset.
    """
    every_gap = every_gap or bool(event.membership)
    if not every_gap and event.node in (each.node for each in DEFAULT_EVENTS):
        return []
    if event.facts.needs_plans:  # Most days have no plan, so none is missed.
        return []
    days = request.days & event.facts.days

    def solve(solved: SolarDays) -> list[Gap]:
        misses = event.node.misses(scene := Scene(sky, solved))
        # A day is not lost if another rule serves. If none does, the one replaced says why.
        served = [scene.rows_with(each) for each in event.replaced_by]
        served += [each.facts.days.allows(solved.dates, sky.observer) for each in event.replaces]
        for rows in served:
            misses = [miss.within(~rows) for miss in misses]
        misses = [miss for miss in misses if miss.altitude is not HORIZON or every_gap]
        if not misses:
            return []
        missing = np.logical_or.reduce([miss.rows for miss in misses])
        missed = missing & solved.in_span(solved.dates) & days.allows(solved.dates, sky.observer)
        if not missed.any():
            return []
        solved.look_further()  # A summer can have several gaps, and UIDs count them from the first.

        states = dict.fromkeys(np.flatnonzero(missing).tolist(), f"gap:{event.identity}")
        gaps = []
        for run in _find_runs(solved, states, changes_s=solved.noons_s[~missing]):
            rows = missed & (run.first_day <= solved.dates) & (solved.dates <= run.last_day)
            causes = [miss for miss in misses if miss.rows[rows].any()]
            gaps += [Gap(event, run, cause) for cause in causes[:1]]
        return gaps

    return sky.with_enough_margin(solve, request.span, event.facts.shift_s)


def _find_runs(
    solved: SolarDays, states: dict[int, str], changes_s: Floats, cycle: tuple[float, ...] = _SOLAR
) -> list[Run]:
    """Group `states`, which are by row, into the runs that touch the span. A change ends each."""
    # A published method can leap from polar night to midnight sun with no sunrise.
    firsts = [row for row, state in states.items() if states.get(row - 1) != state]
    lasts = [row for row, state in states.items() if states.get(row + 1) != state]
    runs, seen = list[Run](), Counter[str]()
    for first, last in zip(firsts, lasts, strict=True):
        middle_s = float(solved.noons_s[first] + solved.noons_s[last]) / 2
        # The stem's number goes up by one each time the body crosses the equator.
        at_j2000_degrees, period_days = cycle
        turns = (middle_s - J2000_S) / DAY_S / period_days
        stem = f"{states[first]}:{int((at_j2000_degrees + 360 * turns) // 180)}"
        seen[stem] += 1
        first_day, last_day = int(solved.dates[first]), int(solved.dates[last])
        if last_day < solved.span.first_day or solved.span.last_day < first_day:
            continue
        if first <= 1 or last >= len(solved.dates) - 2:  # The outermost rows are only half solved.
            solved.look_further()
            # A planet can stay up for years. Past the span, claim only an end that was found.
            stem = states[first] + (":always" if first <= 1 else ":onward")
            first_day = solved.span.first_day if first <= 1 else first_day
            last_day = solved.span.last_day if last >= len(solved.dates) - 2 else last_day
        later_s = changes_s[(changes_s > middle_s) & np.isfinite(changes_s)]
        change_s = float(later_s[0]) if later_s.size else None
        identity = f"{stem}:{seen[stem]}"
        runs.append(Run(states[first], first_day, last_day, change_s, identity, solved.local))
    return runs


def find_early_starts(series: Series, request: Request, sky: PlaceSky) -> list[EarlyStart]:
    """The periods that a day filter loses, as `daylight in jun` loses a midnight sun from May."""
    event = series.event
    # Other periods, such as a season, are expected to last for days.
    is_expected = series.days.size and Follows.SUN_ALTITUDE not in event.facts.follows
    if event.facts.gives is not Gives.PERIODS or is_expected or event.facts.needs_plans:
        return []

    def solve(solved: SolarDays) -> list[EarlyStart]:
        scene, found = Scene(sky, solved), dict[int, int]()
        for period in event.filtered_periods(request.days):
            for start_day, covered_day in period.lost_periods(request.days, scene):
                found.setdefault(start_day, covered_day)
        return [EarlyStart(event, *days) for days in sorted(found.items())]

    return sky.with_enough_margin(solve, request.span, event.facts.shift_s)


def find_idle_choices(event: Event, request: Request, sky: PlaceSky) -> list[IdleChoice]:
    """Checks the request's span or, if that is under a year, the year in which it begins."""
    if not event.choices:
        return []

    def solve(solved: SolarDays) -> list[IdleChoice]:
        scene = Scene(sky, solved)
        found = [
            IdleChoice(event, choice, winner, *choice.missing_pm(scene))
            for choice in event.choices
            if (winner := choice.sole_winner(scene))
        ]
        # `latest(13:30, Dhuhr)` is a safeguard, which a place may well never need.
        return [each for each in found if each.meant_s or not event.as_written]

    year = year_days(to_date(request.span.first_day).year)
    span = request.span if len(request.span.days) >= len(year.days) else year
    return sky.with_enough_margin(solve, span, event.facts.shift_s)
