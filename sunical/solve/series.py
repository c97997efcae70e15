"""An event's occurrences in a span: solved with enough margin, chosen, and rounded once."""

from functools import partial

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Bools, Floats, Ints, count_earlier_equals
from sunical.base.findings import InputError, show
from sunical.base.units import DAY_S, to_date
from sunical.days.calendars import UMM_AL_QURA_DAYS
from sunical.days.observer import HORIZON, NADIR, ZENITH, LocalTime
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.facts import Follows
from sunical.events.lists import Event
from sunical.events.node import Instants, Scene, Stretches
from sunical.model.request import Request
from sunical.model.solution import Series
from sunical.solve.plans import cut_to_plans

_LONGEST_S = 400 * DAY_S  # A year, and room for offsets. At a pole, sunrise..sunrise takes that.
_SLIVER_S = 0.1  # Shorter than this, a period may be only the search's error at two equal times.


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
    cut = cut_to_plans(event.node, scene, request) if event.facts.needs_plans else None
    found = cut.found if cut else event.node.solve_on(scene, request.days)
    for other in () if cut else event.replaced_by:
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
        repeats=cut.repeats[kept] if cut else repeats,
        start_s=first_s,
        end_s=last_s,
        exact_start_s=start_s,
        exact_end_s=start_s if end_s is None else end_s,
        plans=list(map((request.plans or ()).__getitem__, cut.numbers[kept])) if cut else [],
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
