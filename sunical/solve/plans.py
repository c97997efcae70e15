"""Cut an event's occurrences to each of the user's plans."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Bools, Ints, count_earlier_equals, ranges
from sunical.base.units import DAY_S
from sunical.events.day_filter import EVERY_DAY
from sunical.events.node import Instants, Node, Scene, Stretches, Times
from sunical.model.request import Request


class InPlans(NamedTuple):
    """Occurrences in order of time, each on its clock date. Periods may overlap."""

    found: Times
    numbers: Ints  # Each one's plan, as an index into the request's.
    repeats: Ints  # How many came before each in its plan.

    def select(self, kept: Bools | Ints) -> "InPlans":
        return InPlans(self.found[kept], self.numbers[kept], self.repeats[kept])


def cut_to_plans(node: Node, scene: Scene, request: Request) -> InPlans:
    solved, whole = scene.solved, node.solve_on(scene, EVERY_DAY)
    ends_s = [(plan.start_s, plan.end_s) for plan in request.plans or ()]
    from_s, to_s = np.array(ends_s, dtype=np.float64).reshape(-1, 2).T
    opens_s, closes_s = (
        solved.bounds_s(solved.span.first_day)[0],
        solved.bounds_s(solved.span[1])[1],
    )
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
    cut = InPlans(replace(found, days=days), numbers, count_earlier_equals(numbers))
    cut = cut.select(start_s.argsort(kind="stable"))
    return cut.select(request.days.allows(cut.found.days, solved.observer))
