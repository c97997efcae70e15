"""Events kept by a condition, and periods joined by `and`, `or` and `not`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sunical.base import N_
from sunical.base.arrays import ALWAYS
from sunical.base.units import DAY_S, MINUTE_S
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.kinds.choices import Either, Replacing
from sunical.events.node import Instants, Miss, Modified, Node, Scene, Stretches


class OnDays(Modified):
    """Make one with `on_days`, so that the order of `on`, `in` and `except` does not matter."""

    days: DayFilter

    name = "{part:name} {days:days}"
    is_phrase = True

    @property
    def canonical(self) -> str:
        """`except` is left out, so that adding an exception keeps the other days' UIDs."""
        days = self.days
        if not days.all_lists:
            return self.part.canonical
        numbers = [".".join(map(str, sorted(chosen))) for chosen in (days.weekdays, days.months)]
        lists = {"|".join(sorted(each.canonical for each in listed)) for listed in days.lists}
        return f"on({','.join([self.part.canonical, *numbers, *sorted(lists)])})"

    def find_facts(self) -> Facts:
        return self.part.facts._replace(days=self.part.facts.days & self.days)

    def solve_on(self, scene: Scene, days: DayFilter) -> Instants | Stretches:
        return self.part.solve_on(scene, self.days & days)

    def misses(self, scene: Scene) -> list[Miss]:
        # Filter by season only: a weekday filter would split a summer's gap into one a week.
        in_season = self.days.season.allows(scene.solved.dates, scene.solved.observer)
        return [miss.within(in_season) for miss in self.part.misses(scene)]

    def lost_periods(self, days: DayFilter, scene: Scene) -> Iterator[tuple[int, int]]:
        """For each chosen day that lies wholly in a dropped period: that period's day, and it."""
        solved, every = scene.solved, scene.stretches(self.part)
        is_dropped = ~self.days.allows(every.days, solved.observer)
        lost = every[is_dropped & ~every.overlaps(scene.stretches(self))]
        is_chosen = (self.facts.days & days).allows(solved.dates[solved.rows], solved.observer)
        rows = solved.rows[is_chosen]
        opens_s, closes_s = solved.midnights_s[rows - 1], solved.midnights_s[rows]
        at = lost.index_at(opens_s)
        is_covered = lost.contains(closes_s) & (at == lost.index_at(closes_s))
        covered_days = solved.dates[rows[is_covered]]
        return zip(lost.days[at[is_covered]].tolist(), covered_days.tolist(), strict=True)

    @property
    def phrase(self) -> str:
        # The comma, and brackets round a rule with days of its own, show what the days apply to.
        return "{part:part}, {days:days}" if self.part.day_filters else "{part:name}, {days:days}"


def on_days(node: Node, days: DayFilter) -> Node:
    if isinstance(node, Replacing):
        return Replacing(on_days(node.first, days), on_days(node.second, days))
    if isinstance(node, OnDays):
        return OnDays(node.part, node.days & days)
    return node if days == EVERY_DAY else OnDays(node, days)


class During(Modified):
    period: Node

    form = "during({part},{period})"
    name = N_("{part:name} during {period:part}")
    phrase = N_("{part:name}, only {period:during}")
    is_phrase = True

    def find_facts(self) -> Facts:
        return self.part.facts.using(self.period.facts)

    def solve(self, scene: Scene) -> Instants:
        found = scene.instants(self.part)
        return found[scene.stretches(self.period).contains(found.times_s)]


class Lasting(Modified):
    """The occurrences of a period, kept by their exact length."""

    which: str  # "longer" or "shorter".
    length_s: int

    form = "{which}({part},{length_s}s)"
    name = {
        "longer": N_("{part:name}, if longer than {length_s:length}"),
        "shorter": N_("{part:name}, if shorter than {length_s:length}"),
    }
    is_phrase = True

    def solve_on(self, scene: Scene, days: DayFilter) -> Stretches:
        found, solved = self.part.solve_on(scene, days), scene.solved
        assert isinstance(found, Stretches)
        # A period that reaches from the span past the margin has no known length.
        first_s, last_s = solved.trusted_from_s, solved.trusted_to_s
        is_cut = (found.start_s < first_s) | (found.end_s > last_s)
        if (is_cut & (found.end_s > first_s + DAY_S) & (found.start_s < last_s - DAY_S)).any():
            solved.look_further()
        # Rounded, so that `sunset..sunset+2h` is never a hair over two hours.
        over_s = (found.end_s - found.start_s).round(3) - self.length_s
        return found[over_s > 0 if self.which == "longer" else over_s < 0]


class Joined(Node):
    first: Node
    second: Node

    is_phrase = True

    @property
    def left(self) -> str:
        """The first part needs no brackets if it has the same operator: `a and b and c`."""
        is_other = self.first.is_phrase and type(self.first) is not type(self)
        return "{first:part}" if is_other else "{first:name}"


class And(Joined):
    form = "and({first},{second})"
    name = N_("{left} and {second:part}")
    phrase = N_("{first:name}, only {second:during}")

    def find_facts(self) -> Facts:
        return super().find_facts()._replace(variant_bodies=self.subject.facts.variant_bodies)

    @property
    def subject(self) -> Node:
        """An eclipse wins, to keep its warning."""
        return self.second if self.second.facts.variant_bodies else self.first

    def solve(self, scene: Scene) -> Stretches:
        """Intersect the parts. A result inside a night takes that night's day, even past 00:00."""
        both = scene.stretches(self.first) & scene.stretches(self.second)
        days = scene.day_of(self, both.start_s)
        for part in (self.second, self.first):  # The first part's day takes priority.
            if part.facts.follows & (Follows.SUN | Follows.CLOCK):
                found = scene.stretches(part)
                around = found[found.index_at(both.start_s)]
                has_one_day = around.end_s - around.start_s <= DAY_S
                days[has_one_day] = around.days[has_one_day]
        subject = scene.stretches(self.subject)
        return Stretches.of(both, days, subject.variants[subject.index_at(both.start_s)])


class Or(Joined, Either):
    form = "or({first},{second})"
    name = N_("{left} or {second:part}")

    def solve(self, scene: Scene) -> Stretches:
        """Unite the parts. Each result takes the day of the period that begins it."""
        either = scene.stretches(self.first) | scene.stretches(self.second)
        days = scene.day_of(self, either.start_s)
        for found in map(scene.stretches, (self.second, self.first)):
            begins_it = found.contains(either.start_s)
            days[begins_it] = found.days[found.index_at(either.start_s[begins_it])]
        return Stretches.of(either, days)


class Not(Node):
    part: Node

    form = "not({part})"
    name = N_("Not {part:part}")
    phrase = N_("outside {part:noun}")
    has_preposition = True

    def solve(self, scene: Scene) -> Stretches:
        return scene.dated(self, ~scene.stretches(self.part))

    def misses(self, scene: Scene) -> list[Miss]:
        return []


class Plans(Node):
    """The user's own dates. Plans may overlap, which a node's periods may not.

    So this lasts for ever, and `solve/plans.py` cuts the whole expression to each plan. That is
    right only if what `beside_plans` leaves has no plans in it.
    """

    form = "plans"
    facts = Facts(Gives.PERIODS, Follows.PLANS, None)

    def solve(self, scene: Scene) -> Stretches:
        return scene.dated(self, ALWAYS)


def beside_plans(node: Node) -> Node | None:
    """The P of `plans and P`, or the M of `M during plans`. None for `plans` alone."""
    if isinstance(node, During) and node.period == Plans():
        return node.part
    if isinstance(node, And) and node.first.facts.needs_plans:  # Also `plans and A and B`.
        first = beside_plans(node.first)
        return And(first, node.second) if first else node.second
    return None if node == Plans() else node


# Only sets and labels build these two. They add nothing to an event's name or UID.


class InOrder(Modified):
    """A moment, dropped on days when it is not at least a minute on the clock after the others."""

    earlier: frozenset[Node]  # They are not among its parts.

    form = "{part}"
    why_dropped = N_("On these days it would not come after the time before it.")

    def solve(self, scene: Scene) -> Instants:
        found, solved = scene.instants(self.part), scene.solved
        latest_s = np.full(len(solved.dates), -np.inf)  # By row.
        for before in map(scene.instants, self.earlier):
            before_s = solved.local.rounded_s(before.times_s, MINUTE_S)
            np.maximum.at(latest_s, solved.row_on(before.days), before_s)
        found_s = solved.local.rounded_s(found.times_s, MINUTE_S)
        return found[found_s > latest_s[solved.row_on(found.days)]]


class Cases(Either):
    """One event with several rules, for different days. A variant is the index of its rule."""

    rules: tuple[Node, ...]
    occasions: tuple[str, ...]  # For each rule: when it applies, or "" if it has the first's time.

    form = "{rules[0]}"  # For notices. An occurrence has its own rule's UID.
    name, phrase = "{rules:others}, {rules:last}", "{times:cases}"

    def solve(self, scene: Scene) -> Instants:
        found = enumerate(map(scene.instants, self.rules))
        cases = (replace(each, variants=np.full_like(each.days, at)) for at, each in found)
        return Instants.merged(*cases)

    def misses(self, scene: Scene) -> list[Miss]:
        return [miss.within(~scene.rows_with(self)) for miss in Node.misses(self, scene)]

    @property
    def times(self) -> dict[Node, str]:
        """The different times and their occasions, without the days: a sheet shows those."""
        times = (rule.part if isinstance(rule, OnDays) else rule for rule in self.rules)
        return dict(zip(times, self.occasions, strict=True))
