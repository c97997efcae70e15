"""Solve one stay: each event's occurrences, and the gaps and surprises that need explaining."""

from collections import Counter
from functools import partial

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Bools, Floats, Ints, count_earlier_equals, differs_from_previous
from sunical.base.findings import InputError, show
from sunical.base.units import DAY_S, to_date, year_days
from sunical.days.calendars import UMM_AL_QURA_DAYS
from sunical.days.observer import HORIZON, MOON_DOWN, MOON_UP, NADIR, ZENITH, LocalTime
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.facts import Follows, Gives
from sunical.events.lists import DEFAULT_EVENTS, Event
from sunical.events.node import Instants, Scene, Stretches
from sunical.model import EarlyStart, Gap, IdleChoice, Request, Run, Series, Solution
from sunical.sky.ephemeris import J2000_S, MOON
from sunical.solve.plans import cut_to_plans

_LONGEST_S = 400 * DAY_S  # A year, and room for offsets. At a pole, sunrise..sunrise takes that.
_SLIVER_S = 0.1  # Shorter than this, a period may be only the search's error at two equal times.
# The Sun's and the Moon's mean longitude at J2000, in degrees, and their periods, in days (Meeus,
# Astronomical Algorithms, 25.2 and 47.1).
_SOLAR, _LUNAR = (280.466, 365.24219), (218.316, 27.321582)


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


def find_series(event: Event, request: Request, sky: PlaceSky) -> Series:
    _check_hijri(request)
    solve = partial(_series, event, request, sky)
    return sky.with_enough_margin(solve, request.span, event.facts.shift_s)


def _check_hijri(request: Request) -> None:
    first, last = (day + request.observer.hijri_shift_days for day in UMM_AL_QURA_DAYS)
    if (request.span.first_day < first or last < request.span.last_day) and request.uses_hijri:
        message = N_("Hijri dates are known only from {first} to {last}. Keep to those days.")
        raise InputError(message, first=to_date(first), last=to_date(last))


def _series(event: Event, request: Request, sky: PlaceSky, solved: SolarDays) -> Series:
    scene = Scene(sky, solved, request.style.step_s)
    if in_plans := event.facts.needs_plans:
        found, numbers, earlier = cut_to_plans(event.node, scene, request)
    else:
        found = event.node.solve_on(scene, request.days)
        for other in event.replaced_by:
            found = found[~np.isin(found.days, scene.times(other).days)]
    if isinstance(found, Instants):
        found = found[kept := solved.in_span(found.days)]
        start_s, end_s, repeats = found.times_s, None, count_earlier_equals(found.days)
    else:
        found = found[kept := _periods_in_span(event, solved, found, scene.step_s)]
        start_s, end_s, repeats = found.start_s, found.end_s, found.repeats
    first_s, last_s = _rounded_s(solved.local, start_s, end_s, scene.step_s)
    return Series(
        event=event,
        solved=solved,
        days=found.days,
        variants=found.variants,
        repeats=earlier[kept] if in_plans else repeats,
        start_s=first_s,
        end_s=last_s,
        exact_start_s=start_s,
        exact_end_s=start_s if end_s is None else end_s,
        plans=list(map((request.plans or ()).__getitem__, numbers[kept])) if in_plans else [],
        first_trimmed_day=_first_in_span(solved, scene.trimmed_days),
        first_grazing_day=_first_in_span(solved, _grazing_days(scene)),
    )


def _periods_in_span(event: Event, solved: SolarDays, found: Stretches, step_s: int) -> Bools:
    # A period that began before the span counts only if it covers the whole first day.
    first_day = solved.span.first_day
    opens_s, closes_s = solved.bounds_s(first_day)
    covers_first_day = (found.start_s <= opens_s) & (closes_s <= found.end_s)
    kept = solved.in_span(found.days) | (covers_first_day & (found.days < first_day))
    found = found[kept]

    shift_s = event.facts.shift_s
    starts_in_doubt = found.start_s < solved.trusted_from_s + shift_s
    ends_in_doubt = found.end_s > solved.trusted_to_s - shift_s
    if (starts_in_doubt | ends_in_doubt).any():
        solved.look_further()
    if (found.end_s - found.start_s > _LONGEST_S).any():
        raise InputError(
            N_(
                "{rule} never ends here, or lasts over a year, so it cannot be an event. "
                "Narrow it, or list its parts with commas."
            ),
            rule=show(event.text),
        )
    if Follows.BEARING in event.facts.follows:  # An alignment matters, however brief.
        kept[kept] = found.end_s - found.start_s > _SLIVER_S
    else:  # Rounding can shrink a period to nothing.
        rounded_s = solved.local.rounded_s
        kept[kept] = rounded_s(found.start_s, step_s) < rounded_s(found.end_s, step_s)
    return kept


def _rounded_s(
    local: LocalTime, start_s: Floats, end_s: Floats | None, step_s: int
) -> tuple[Ints, Ints | None]:
    """A period that would round to nothing becomes the one step that holds its middle."""
    first_s = local.rounded_s(start_s, step_s)
    if end_s is None:
        return first_s, None
    last_s = local.rounded_s(end_s, step_s)
    first_s -= step_s * ((first_s == last_s) & (start_s + end_s < 2 * first_s))
    return first_s, np.maximum(last_s, first_s + step_s)


def _first_in_span(solved: SolarDays, days: list[int]) -> int | None:
    return min((day for day in days if day in solved.span.days), default=None)


def _grazing_days(scene: Scene) -> list[int]:
    """The days on which a published method cannot be trusted."""
    solved = scene.solved
    if solved.observer.method == "precise":
        return []
    altitudes = (scene.altitudes | {HORIZON}) - {NADIR, ZENITH}  # Each day's length needs HORIZON.
    grazes_s = np.concatenate([solved.crossings(altitude).grazes_s for altitude in altitudes])
    return list(solved.solar_day(grazes_s).tolist())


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
