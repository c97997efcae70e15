"""Clock times, and one of several events chosen for each day."""

from dataclasses import replace
from functools import reduce
from itertools import chain
from operator import or_

import numpy as np

from sunical.base import N_
from sunical.base.arrays import differs_from_next, differs_from_previous
from sunical.base.units import DAY_S, HOUR_S
from sunical.events.day_filter import DayFilter
from sunical.events.facts import MORNING_S, NOON_S, ByClock, Facts, Follows, Gives, combined
from sunical.events.node import Instants, Miss, Node, Scene, Stretches, Times

_NEAR_S = 3 * HOUR_S  # A clock time this near to another option's times could be meant to limit it.


class Clock(Node):
    since_midnight_s: int  # In a choice it can be moved to the day before or after.

    form = "clock:{since_midnight_s}"
    name = "{since_midnight_s:clock}"

    def find_facts(self) -> Facts:
        nominal_s = self.since_midnight_s
        return Facts(Gives.MOMENTS, Follows.CLOCK, None, nominal_s, by_clock=ByClock.ALWAYS)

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


class Either(Node):
    """A node that occurs on any day on which one of its parts does."""

    def find_facts(self) -> Facts:
        all_facts = [part.facts for part in self.parts]
        leading = [facts for facts in all_facts if not facts.is_clock_only] or all_facts
        halves = {None if each.nominal_s is None else each.nominal_s // NOON_S for each in leading}
        has_clock = any(facts.by_clock is not ByClock.NEVER for facts in all_facts)
        return combined(all_facts[0].gives, *all_facts)._replace(
            nominal_s=leading[0].nominal_s if len(halves) == 1 else None,
            is_derived=True,
            by_clock=ByClock.SOMETIMES if has_clock else ByClock.NEVER,
            days=reduce(or_, (facts.days for facts in all_facts)),
        )

    def misses(self, scene: Scene) -> list[Miss]:
        """The days on which no part occurs. Each gets the reason of the last part that has one."""
        dates, misses = scene.solved.dates, [part.misses(scene) for part in self.parts]
        unexplained = np.ones(len(dates), dtype=bool)
        for part, its_misses in zip(self.parts, misses, strict=True):
            left_out = ~part.facts.days.allows(dates, scene.solved.observer)
            unexplained &= np.logical_or.reduce([left_out, *(miss.rows for miss in its_misses)])
        found = []
        for miss in chain.from_iterable(reversed(misses)):
            found.append(miss.within(unexplained))
            unexplained &= ~miss.rows
        return found

    def solve_parts(self, scene: Scene) -> list[Instants]:
        """Clock times move near the other parts: in `latest(sunset, 01:00)`, to the next day."""
        by_the_sky = [each.facts.nominal_s for each in self.parts if not each.facts.is_clock_only]
        nominal_s = min((each for each in by_the_sky if each is not None), default=None)
        if nominal_s is None:
            return list(map(scene.instants, self.parts))
        if 0 <= nominal_s <= DAY_S:
            from_s = 0 if nominal_s <= NOON_S else MORNING_S
        else:  # An offset has moved the part to another day.
            from_s = nominal_s - DAY_S // 2
        from_s += scene.solved.clock_lead_s
        return [
            scene.instants(each.with_clocks_from(from_s) if each.facts.is_clock_only else each)
            for each in self.parts
        ]


class Choice(Either):
    """Picks among the options that occur on each day."""

    which: str  # "earliest" or "latest".
    options: tuple[Node, ...]

    name = {
        "earliest": N_("Earliest of {options:others} and {options:last}"),
        "latest": N_("Latest of {options:others} and {options:last}"),
    }
    phrase = {
        "earliest": N_("{options:others} or {options:last}, whichever comes first"),
        "latest": N_("{options:others} or {options:last}, whichever comes last"),
    }

    @property
    def canonical(self) -> str:
        return f"{self.which}({','.join(sorted(option.canonical for option in self.options))})"

    def solve(self, scene: Scene) -> Instants:
        found = Instants.merged(*self.solve_parts(scene))
        by_day = found[found.days.argsort(kind="stable")]
        is_chosen = differs_from_previous if self.which == "earliest" else differs_from_next
        chosen = by_day[is_chosen(by_day.days)]
        return Instants.at(chosen.times_s, chosen.days).merged()

    # Signs that it may not give what its author meant.

    @property
    def mixes_sun_and_moon(self) -> bool:
        """A planet or a star counts as the Moon."""
        bodies = Follows.SUN | Follows.MOON | Follows.STARS
        follows = {each.facts.follows & bodies for each in self.options}
        return Follows.SUN in follows and not follows.isdisjoint({Follows.MOON, Follows.STARS})

    def sole_winner(self, scene: Scene) -> Node | None:
        """The option that is chosen on every day of the span, if there is one."""
        chosen = scene.instants(self)
        chosen_s = chosen.times_s[scene.solved.in_span(chosen.days)]
        for option, found in zip(self.options, self.solve_parts(scene), strict=True):
            if chosen_s.size and np.isin(chosen_s, found.times_s).all():
                return option
        return None

    def missing_pm(self, scene: Scene) -> tuple[int, int] | tuple[None, None]:
        """A morning clock time that would suit another option if it were pm, and that time."""
        by_the_sky = [scene.instants(each) for each in self.options if not each.facts.is_clock_only]
        wall_s = scene.solved.local.wall_s
        clocks_s = [wall_s(e.times_s.astype(np.int64)) - e.days * DAY_S for e in by_the_sky]
        for option in self.options:
            if isinstance(option, Clock) and HOUR_S <= option.since_midnight_s < NOON_S:
                meant_s = option.since_midnight_s + DAY_S // 2
                if any((np.abs(each - meant_s) < _NEAR_S).any() for each in clocks_s):
                    return option.since_midnight_s, meant_s
        return None, None


class Fallback(Either):
    """`a else b`: the first event, or the second on days without the first."""

    first: Node
    second: Node

    form = "else({first},{second})"
    name = N_("{first:name}, or else {second:part}")
    is_phrase = True

    def find_facts(self) -> Facts:
        facts, clocks = super().find_facts(), {part.facts.by_clock for part in self.parts}
        return facts._replace(by_clock=ByClock.ALWAYS) if clocks == {ByClock.ALWAYS} else facts

    def solve_on(self, scene: Scene, days: DayFilter) -> Times:
        if self.facts.gives is Gives.PERIODS:
            # Filter by day first, so that a dropped period does not trim another.
            main, spare = (part.solve_on(scene, days) for part in self.parts)
            assert isinstance(main, Stretches) and isinstance(spare, Stretches)
            both = main.merged(spare[~np.isin(spare.days, main.days) & ~spare.overlaps(main)])
            return Stretches.of(both, both.days)
        first, second = self.solve_parts(scene)
        found = first.merged(second[~np.isin(second.days, first.days)])
        found = found[days.allows(found.days, scene.solved.observer)]
        is_by_clock = self.facts.by_clock is ByClock.ALWAYS
        return found if is_by_clock else Instants.at(found.times_s, found.days)


class Replacing(Fallback):
    """What a label means when its rule replaces another. UIDs are as if the first were typed."""

    form = "{first}"
