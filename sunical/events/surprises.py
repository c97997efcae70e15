"""Finds the parts of an expression that are unlikely to give what their author meant."""

from collections.abc import Iterator

import numpy as np

from sunical.base.units import DAY_S, HOUR_S
from sunical.events.day_filter import DayFilter
from sunical.events.facts import NOON_S, Follows, Gives
from sunical.events.kinds.choices import Choice, Clock
from sunical.events.kinds.logic import OnDays, on_days
from sunical.events.node import Node, Scene

_NEAR_S = 3 * HOUR_S  # A clock time this near to another option's times could be meant to limit it.


def filtered_periods(node: Node, days: DayFilter) -> list[OnDays]:
    """The periods in the expression that are kept to some days, by it or by the feed."""
    filtered = (each for each in on_days(node, days).walk() if isinstance(each, OnDays))
    return [each for each in filtered if each.facts.gives is Gives.PERIODS]


def lost_periods(node: OnDays, days: DayFilter, scene: Scene) -> Iterator[tuple[int, int]]:
    """For each chosen day that lies wholly in a dropped period: the period's day, and that day."""
    solved, every = scene.solved, scene.stretches(node.part)
    is_dropped = ~node.days.allows(every.days, solved.observer)
    lost = every[is_dropped & ~every.overlaps(scene.stretches(node))]
    rows = solved.rows[(node.facts.days & days).allows(solved.dates[solved.rows], solved.observer)]
    opens_s, closes_s = solved.midnights_s[rows - 1], solved.midnights_s[rows]
    at = lost.index_at(opens_s)
    is_covered = lost.contains(closes_s) & (at == lost.index_at(closes_s))
    covered_days = solved.dates[rows[is_covered]]
    return zip(lost.days[at[is_covered]].tolist(), covered_days.tolist(), strict=True)


def choices_in(node: Node) -> list[Choice]:
    return [each for each in node.walk() if isinstance(each, Choice)]


def mixes_sun_and_moon(choice: Choice) -> bool:
    follows = {each.facts.follows & (Follows.SUN | Follows.MOON) for each in choice.options}
    return {Follows.SUN, Follows.MOON} <= follows


def sole_winner(choice: Choice, scene: Scene) -> Node | None:
    """The option that is chosen on every day of the span, if there is one."""
    chosen = scene.instants(choice)
    chosen_s = chosen.times_s[scene.solved.in_span(chosen.days)]
    for option, found in zip(choice.options, choice.solve_parts(scene), strict=True):
        if chosen_s.size and np.isin(chosen_s, found.times_s).all():
            return option
    return None


def missing_pm(choice: Choice, scene: Scene) -> tuple[int, int] | tuple[None, None]:
    """A morning clock time that would suit another option if it were pm, and that later time."""
    by_the_sky = [scene.instants(each) for each in choice.options if not each.facts.is_clock_only]
    wall_s = scene.solved.local.wall_s
    clocks_s = [wall_s(each.times_s.astype(np.int64)) - each.days * DAY_S for each in by_the_sky]
    for option in choice.options:
        if isinstance(option, Clock) and HOUR_S <= option.since_midnight_s < NOON_S:
            meant_s = option.since_midnight_s + DAY_S // 2
            if any((np.abs(each - meant_s) < _NEAR_S).any() for each in clocks_s):
                return option.since_midnight_s, meant_s
    return None, None
