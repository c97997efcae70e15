"""Clock times, and one of several events chosen for each day."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import chain
from operator import or_

import numpy as np

from sunical.base.arrays import differs_from_next, differs_from_previous
from sunical.base.units import DAY_S
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import (
    MIDNIGHT_S,
    MORNING_S,
    NOON_S,
    ByClock,
    Facts,
    Follows,
    Gives,
    combined,
)
from sunical.events.node import (
    Instants,
    Miss,
    Node,
    Phrases,
    Scene,
    Stretches,
    Times,
    Words,
    merged,
)


@dataclass(frozen=True)
class Clock(Node):
    since_midnight_s: int  # In a choice it can be moved to the day before or after.

    @property
    def canonical(self) -> str:
        return f"clock:{self.since_midnight_s}"

    @cached_property
    def facts(self) -> Facts:
        return Facts(
            Gives.MOMENTS, Follows.CLOCK, None, self.since_midnight_s, by_clock=ByClock.ALWAYS
        )

    def solve(self, scene: Scene) -> Instants:
        days = np.unique(scene.solved.dates)
        wall_s = days * DAY_S + self.since_midnight_s
        found = Instants.at(scene.solved.local.instants_s(wall_s).astype(np.float64), days)
        # Two clock times pair by what the clock reads, since a clock change can swap their order.
        return replace(found, anchors_s=wall_s.astype(np.float64))

    def with_clocks_from(self, earliest_s: int) -> Node:
        if earliest_s <= self.since_midnight_s <= earliest_s + DAY_S:
            return self
        return Clock(earliest_s + (self.since_midnight_s - earliest_s) % DAY_S)

    def describe(self, words: Words) -> str:
        return words.clock(self.since_midnight_s % DAY_S)


@dataclass(frozen=True)
class Choice(Node):
    """`earliest()` or `latest()`: picks among the options that occur on each day."""

    is_earliest: bool
    options: tuple[Node, ...]

    @property
    def canonical(self) -> str:
        options = ",".join(sorted(option.canonical for option in self.options))
        return f"{'earliest' if self.is_earliest else 'latest'}({options})"

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.options

    @cached_property
    def facts(self) -> Facts:
        return facts_of_either(self.options)

    def solve(self, scene: Scene) -> Instants:
        found = merged(*self.solve_options(scene))
        by_day = found[found.days.argsort(kind="stable")]
        is_chosen = differs_from_previous if self.is_earliest else differs_from_next
        chosen = by_day[is_chosen(by_day.days)]
        return Instants.at(chosen.times_s, chosen.days).in_order()

    def solve_options(self, scene: Scene) -> list[Instants]:
        return list(map(scene.instants, _with_clocks_placed(self.options, scene)))

    def misses(self, scene: Scene) -> list[Miss]:
        return missed_by_all(self.options, scene)

    def with_clocks_from(self, earliest_s: int) -> Node:
        options = tuple(option.with_clocks_from(earliest_s) for option in self.options)
        return Choice(self.is_earliest, options)

    def describe(self, words: Words) -> str:
        *others, last = map(words.part, self.options)
        fields = {"first": ", ".join(others), "second": last}
        if self.is_earliest:
            return words.say("Earliest of {first} and {second}", **fields)
        return words.say("Latest of {first} and {second}", **fields)

    def phrase(self, words: Phrases) -> str:
        *others, last = map(words.part, self.options)
        fields = {"first": ", ".join(others), "second": last}
        if self.is_earliest:
            return words.say("{first} or {second}, whichever comes first", **fields)
        return words.say("{first} or {second}, whichever comes last", **fields)


@dataclass(frozen=True)
class Fallback(Node):
    """`a else b`: the first event, or the second on days without the first."""

    first: Node
    second: Node

    is_phrase = True

    @property
    def canonical(self) -> str:
        return f"else({self.first.canonical},{self.second.canonical})"

    @cached_property
    def facts(self) -> Facts:
        facts = facts_of_either(self.parts)
        if all(part.facts.by_clock is ByClock.ALWAYS for part in self.parts):
            return facts._replace(by_clock=ByClock.ALWAYS)
        return facts

    def solve(self, scene: Scene) -> Times:
        return self.solve_on(scene, EVERY_DAY)

    def solve_on(self, scene: Scene, days: DayFilter) -> Times:
        if self.facts.gives is Gives.PERIODS:
            # Filter by day first, so that a dropped period does not trim another.
            main, spare = (part.solve_on(scene, days) for part in self.parts)
            assert isinstance(main, Stretches) and isinstance(spare, Stretches)
            both = merged(main, spare[~np.isin(spare.days, main.days) & ~spare.overlaps(main)])
            return Stretches.of(both, both.days)
        first, second = map(scene.instants, _with_clocks_placed(self.parts, scene))
        found = merged(first, second[~np.isin(second.days, first.days)])
        found = found[days.allows(found.days, scene.solved.observer)]
        if self.facts.by_clock is ByClock.ALWAYS:
            return found
        return Instants.at(found.times_s, found.days)

    def misses(self, scene: Scene) -> list[Miss]:
        return missed_by_all(self.parts, scene)

    def describe(self, words: Words) -> str:
        first, second = words.name(self.first), words.part(self.second)
        return words.say("{first}, or else {second}", first=first, second=second)


def _with_clocks_placed(options: tuple[Node, ...], scene: Scene) -> tuple[Node, ...]:
    """Move clock times near the other options: in `latest(sunset, 01:00)`, to the next day."""
    by_the_sky = [each.facts.nominal_s for each in options if not each.facts.is_clock_only]
    nominals_s = [nominal_s for nominal_s in by_the_sky if nominal_s is not None]
    if not nominals_s:
        return options
    if 0 <= min(nominals_s) <= NOON_S:
        earliest_s = 0
    elif NOON_S < min(nominals_s) <= MIDNIGHT_S:
        earliest_s = MORNING_S
    else:  # An offset has moved the option to another day.
        earliest_s = min(nominals_s) - DAY_S // 2
    earliest_s += scene.solved.clock_lead_s
    return tuple(
        each.with_clocks_from(earliest_s) if each.facts.is_clock_only else each for each in options
    )


def facts_of_either(options: tuple[Node, ...]) -> Facts:
    """The facts of a node that takes one of these options on each day."""
    all_facts = [option.facts for option in options]
    leading = [facts for facts in all_facts if not facts.is_clock_only] or all_facts
    halves = {None if each.nominal_s is None else each.nominal_s // NOON_S for each in leading}
    has_clock = any(facts.by_clock is not ByClock.NEVER for facts in all_facts)
    return combined(all_facts[0].gives, *all_facts)._replace(
        nominal_s=leading[0].nominal_s if len(halves) == 1 else None,
        is_derived=True,
        by_clock=ByClock.SOMETIMES if has_clock else ByClock.NEVER,
        days=reduce(or_, (facts.days for facts in all_facts)),
    )


def missed_by_all(options: tuple[Node, ...], scene: Scene) -> list[Miss]:
    """The days on which no option occurs. Each gets the reason of the last option that has one."""
    dates, misses = scene.solved.dates, [option.misses(scene) for option in options]
    unexplained = np.ones(len(dates), dtype=bool)
    for option, option_misses in zip(options, misses, strict=True):
        left_out = ~option.facts.days.allows(dates, scene.solved.observer)
        unexplained &= np.logical_or.reduce([left_out, *(miss.rows for miss in option_misses)])
    found = []
    for miss in chain.from_iterable(reversed(misses)):
        found.append(miss._replace(rows=miss.rows & unexplained))
        unexplained &= ~miss.rows
    return found
