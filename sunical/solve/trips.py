"""Share out between two stays the events that happen at one instant everywhere.

A change of zone leaves some hours in neither stay's dates, or in both. A full moon in those hours
would be lost or repeated.
"""

import numpy as np

from sunical.base.arrays import Bools, Floats
from sunical.events.day_filter import EVERY_DAY
from sunical.events.facts import Gives
from sunical.events.node import Node, Scene
from sunical.events.times import Instants, Times
from sunical.model.request import Request


def after_handover(kept: Bools, found: Times, node: Node, scene: Scene, stay: Request) -> Bools:
    """Given the occurrences on a stay's own dates, return those that it should have."""
    before, terms = stay.stay_before, node.terms
    if not before or not terms[0].facts.is_worldwide:
        return kept
    if terms[0].facts.gives is Gives.PERIODS and len(terms) > 1:
        return kept  # Its other terms make it local, as `and night` does.
    if node.facts.all_day:  # It is dated by its own rounded time.
        dated, times_s = found, _starts_s(found) + scene.step_s / 2
    else:  # It keeps the day of the event that it is measured from.
        dated = scene.times(terms[0])
        times_s = _starts_s(dated)
    in_neither = (before.end_s <= times_s) & (dated.days < stay.span.first_day)
    kept = kept | np.isin(found.days, dated.days[in_neither])

    # With a condition on the place or the day, the stay before may not have the occurrence.
    is_certain = all(
        term.facts.is_worldwide and term.facts.gives is Gives.MOMENTS for term in terms
    ) and all(days == EVERY_DAY for days in (stay.days, *node.day_filters))
    if is_certain:
        in_both = (before.start_s <= times_s) & (times_s < before.end_s)
        in_both &= dated.days > before.last_day  # A shared day has both places' events.
        kept &= ~np.isin(found.days, dated.days[in_both])
    return kept


def _starts_s(found: Times) -> Floats:
    return found.times_s if isinstance(found, Instants) else found.start_s
