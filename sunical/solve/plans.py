"""The user's plans: an event's occurrences cut to each, and the light that each gets."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from sunical.base.arrays import Floats, Ints, count_earlier_equals, ranges
from sunical.base.units import DAY_S, MINUTE_S, to_datetime
from sunical.days.observer import HORIZON, NADIR, TWILIGHTS
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.day_filter import EVERY_DAY
from sunical.events.node import Instants, Node, Scene, Stretches, Times
from sunical.model import PlanLight, Request
from sunical.places.zones import load_zone

# Each kind of light, and the lowest altitude of the Sun at which it holds.
_LIGHTS = {
    "daylight": HORIZON,
    **{f"{name}-twilight": TWILIGHTS[name] for name in reversed(TWILIGHTS)},
    "dark": NADIR,
}
_NO_END: dict[str, Any] = dict.fromkeys(
    ("end", "light_at_end", "daylight_left_minutes", "daylight_missing_minutes")
)


def cut_to_plans(node: Node, scene: Scene, request: Request) -> tuple[Times, Ints, Ints]:
    """Occurrences in order of time, each on its clock date. Periods may overlap.

    Also returns each one's plan, as an index into the request's, and how many came before it there.
    """
    solved, whole = scene.solved, node.solve_on(scene, EVERY_DAY)
    ends_s = [(plan.start_s, plan.end_s) for plan in request.plans or ()]
    from_s, to_s = np.array(ends_s, dtype=np.float64).reshape(-1, 2).T
    (opens_s, _), (_, closes_s) = map(solved.bounds_s, solved.span)
    is_near = (opens_s - DAY_S < to_s) & (from_s < closes_s + DAY_S)
    if (is_near & ((from_s < solved.trusted_from_s) | (solved.trusted_to_s < to_s))).any():
        solved.look_further()  # A UID counts from the start of its plan.

    if isinstance(whole, Instants):
        firsts, stops = whole.times_s.searchsorted(from_s), whole.times_s.searchsorted(to_s)
    else:
        firsts, stops = whole.end_s.searchsorted(from_s, "right"), whole.start_s.searchsorted(to_s)
    counts = (stops - firsts) * is_near
    numbers = np.repeat(np.arange(len(counts)), counts)
    found = whole[ranges(firsts, counts)]
    if isinstance(found, Stretches):
        start_s = np.maximum(found.start_s, from_s[numbers])
        found = replace(found, start_s=start_s, end_s=np.minimum(found.end_s, to_s[numbers]))
    else:
        start_s = found.times_s
    days = solved.local.clock_day(start_s + scene.step_s / 2)
    order = start_s.argsort(kind="stable")
    kept = order[request.days.allows(days[order], solved.observer)]
    return replace(found, days=days)[kept], numbers[kept], count_earlier_equals(numbers)[kept]


def lights_at(solved: SolarDays, instants_s: Floats) -> list[str]:
    solved.solve_together(list(TWILIGHTS.values()))
    holds = [solved.above(lowest).contains(instants_s) for lowest in _LIGHTS.values()]
    return list(map(list(_LIGHTS).__getitem__, np.argmax(holds, axis=0).tolist()))


def plan_lights(request: Request) -> list[PlanLight]:
    """The light for each of the request's own plans that is on one of its days."""
    return PlaceSky(request.observer).with_enough_margin(partial(_solve, request), request.span)


def _solve(request: Request, solved: SolarDays) -> list[PlanLight]:
    local, step_s, plans = solved.local, request.style.step_s, request.plans or ()
    start_s, end_s = np.array([plan[2:4] for plan in plans], dtype=np.float64).reshape(-1, 2).T
    first_days = local.clock_day(start_s)
    last_days = local.clock_day(np.maximum(start_s, end_s - 1))
    is_listed = (first_days <= solved.span.last_day) & (solved.span.first_day <= last_days)
    is_listed &= request.days.allows(first_days, solved.observer)
    if (is_listed & ((start_s < solved.trusted_from_s) | (solved.trusted_to_s < end_s))).any():
        solved.look_further()

    def by_day(instants_s: Floats) -> dict[int, datetime]:
        times = (to_datetime(each, zone) for each in local.rounded_s(instants_s, step_s).tolist())
        return dict(zip(solved.solar_day(instants_s).tolist(), times, strict=True))

    zone = load_zone(request.observer.zone)
    sunsets, dusks = by_day(solved.sun.sets_s), by_day(solved.crossings(TWILIGHTS["civil"]).sets_s)
    # Lengths are between rounded times, so that they agree with the sunset that is shown.
    far_s = solved.noons_s[0] - DAY_S, solved.noons_s[-1] + DAY_S
    edges_s = local.rounded_s(solved.sun.above.edges_s.clip(*far_s), step_s)
    rises_s, sets_s = edges_s[::2], edges_s[1::2]
    at_starts, at_ends, found = lights_at(solved, start_s), lights_at(solved, end_s), []
    for at in np.flatnonzero(is_listed).tolist():
        plan = plans[at]
        length_s = plan.end_s - plan.start_s
        day = int(last_days[at] if length_s > DAY_S else first_days[at])
        lit_s = int((sets_s.clip(*plan[2:4]) - rises_s.clip(*plan[2:4])).sum())
        ending_s = sets_s[(rises_s <= plan.end_s) & (plan.end_s < sets_s)]
        left_s = int(ending_s[0]) - plan.end_s if ending_s.size else 0
        row = PlanLight(
            plan.title, request.place.name, request.observer.zone,
            to_datetime(plan.start_s, zone), to_datetime(plan.end_s, zone),
            at_starts[at], at_ends[at], sunsets.get(day), dusks.get(day),
            daylight_left_minutes=round(left_s / MINUTE_S) if left_s < DAY_S else None,
            daylight_missing_minutes=round((length_s - lit_s) / MINUTE_S),
        )  # fmt: skip
        found.append(row if plan.has_end else row._replace(**_NO_END))
    return found
