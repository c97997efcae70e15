"""Finds where a rule is solved rightly, but is unlikely to give what its author meant."""

from collections.abc import Iterator

import numpy as np

from sunical.base.units import DAY_S, HOUR_S, to_date, year_days
from sunical.days.place_sky import PlaceSky
from sunical.days.solar_days import SolarDays
from sunical.events.facts import NOON_S, Follows, Gives
from sunical.events.kinds.choices import Choice
from sunical.events.kinds.clock import Clock
from sunical.events.kinds.filters import OnDays, on_days
from sunical.events.lists import Event
from sunical.events.node import Node, Scene
from sunical.events.times import Instants
from sunical.model.request import Request
from sunical.model.solution import EarlyStart, IdleChoice, Series

_NEAR_S = 3 * HOUR_S  # A clock time this near to another option's times could be meant to limit it.


def find_early_starts(series: Series, request: Request, sky: PlaceSky) -> list[EarlyStart]:
    """The periods that a day filter loses, as `daylight in jun` loses a midnight sun from May."""
    event = series.event
    # Other periods, such as a season, are expected to last for days.
    is_expected = series.days.size and Follows.SUN_ALTITUDE not in event.facts.follows
    if event.facts.gives is not Gives.PERIODS or is_expected:
        return []

    def solve(solved: SolarDays) -> list[EarlyStart]:
        scene, rows, found = Scene(sky, solved, step_s=1), solved.rows, dict[int, int]()
        for node in filters:
            every, kept = scene.stretches(node.part), scene.stretches(node)
            lost = every[~node.days.allows(every.days, sky.observer) & ~every.overlaps(kept)]
            chosen = rows[(node.facts.days & request.days).allows(solved.dates[rows], sky.observer)]
            opens_s, closes_s = solved.midnights_s[chosen - 1], solved.midnights_s[chosen]
            at = lost.index_at(opens_s)
            is_covered = lost.contains(closes_s) & (at == lost.index_at(closes_s))
            pairs = zip(lost.days[at[is_covered]], solved.dates[chosen[is_covered]], strict=True)
            for start_day, day in pairs:
                found.setdefault(int(start_day), int(day))
        return [EarlyStart(event, *days) for days in sorted(found.items())]

    filters = [
        node
        for node in _nodes(on_days(event.node, request.days))
        if isinstance(node, OnDays) and node.facts.gives is Gives.PERIODS
    ]
    return sky.with_enough_margin(solve, request.span, event.facts.shift_s) if filters else []


def find_idle_choices(event: Event, request: Request, sky: PlaceSky) -> list[IdleChoice]:
    """Checks the request's span or, if that is under a year, the year in which it begins."""
    choices = [node for node in _nodes(event.node) if isinstance(node, Choice)]
    if event.membership or not choices:
        return []

    def solve(solved: SolarDays) -> list[IdleChoice]:
        scene = Scene(sky, solved, step_s=1)
        return [found for choice in choices if (found := _idle_choice(event, choice, scene))]

    year = year_days(to_date(request.span.first_day).year)
    span = request.span if len(request.span.days) >= len(year.days) else year
    return sky.with_enough_margin(solve, span, event.facts.shift_s)


def _idle_choice(event: Event, choice: Choice, scene: Scene) -> IdleChoice | None:
    chosen = scene.instants(choice)
    chosen_s = chosen.times_s[scene.solved.in_span(chosen.days)]
    options = dict(zip(choice.options, choice.solve_options(scene), strict=True))
    winners = [node for node, found in options.items() if np.isin(chosen_s, found.times_s).all()]
    if not (winners and chosen_s.size):
        return None
    by_the_sky = [found for node, found in options.items() if not node.facts.is_clock_only]
    for node in options:
        if isinstance(node, Clock) and HOUR_S <= (typed_s := node.since_midnight_s) < NOON_S:
            meant_s = typed_s + DAY_S // 2
            if any(_comes_near(found, meant_s, scene.solved) for found in by_the_sky):
                return IdleChoice(event, choice, winners[0], typed_s, meant_s)
    return IdleChoice(event, choice, winners[0])


def _comes_near(found: Instants, clock_s: int, solved: SolarDays) -> bool:
    clocks_s = solved.local.wall_s(found.times_s.astype(np.int64)) - found.days * DAY_S
    return bool((np.abs(clocks_s - clock_s) < _NEAR_S).any())


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts:
        yield from _nodes(part)
