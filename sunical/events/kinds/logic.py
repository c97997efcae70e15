"""Events kept by a condition, and periods joined by `and`, `or` and `not`."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats
from sunical.base.intervals import ALWAYS
from sunical.base.units import DAY_S, MINUTE_S
from sunical.days.place_sky import SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Follows, Gives, combined
from sunical.events.kinds.choices import facts_of_either, missed_by_all
from sunical.events.node import (
    Details,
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
class OnDays(Node):
    """Make one with `on_days`, so that the order of `on`, `in` and `except` does not matter."""

    part: Node
    days: DayFilter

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

    @property
    def pieces(self) -> tuple[Node, ...]:
        return (self,) if self.days.all_lists else self.part.pieces

    @property
    def day_filters(self) -> list[DayFilter]:
        return [self.days, *self.part.day_filters]

    @cached_property
    def facts(self) -> Facts:
        facts = self.part.facts
        return facts._replace(days=facts.days & self.days)

    def solve(self, scene: Scene) -> Times:
        return self.part.solve_on(scene, self.days)

    def solve_on(self, scene: Scene, days: DayFilter) -> Times:
        return self.part.solve_on(scene, self.days & days)

    def misses(self, scene: Scene) -> list[Miss]:
        # Filter by season only: a weekday filter would split a summer's gap into one a week.
        in_season = self.days.season.allows(scene.solved.dates, scene.solved.observer)
        return [miss._replace(rows=miss.rows & in_season) for miss in self.part.misses(scene)]

    def describe(self, words: Words) -> str:
        return f"{words.name(self.part)} {words.days(self.days)}"

    def phrase(self, words: Phrases) -> str:
        # The comma, and brackets round a rule with days of its own, show what the days apply to.
        rule = words.part(self.part) if self.part.day_filters else words.name(self.part)
        return f"{rule}, {words.days(self.days)}"

    def variant_names(self, words: Words) -> list[str]:
        return self.part.variant_names(words)

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        return self.part.details(solved, starts_s)


def on_days(node: Node, days: DayFilter) -> Node:
    if isinstance(node, OnDays):
        return OnDays(node.part, node.days & days)
    return node if days == EVERY_DAY else OnDays(node, days)


@dataclass(frozen=True)
class During(Node):
    part: Node
    period: Node

    is_phrase = True

    @property
    def canonical(self) -> str:
        return f"during({self.part.canonical},{self.period.canonical})"

    @cached_property
    def facts(self) -> Facts:
        facts, period = self.part.facts, self.period.facts
        return facts._replace(
            follows=facts.follows | period.follows, shift_s=max(facts.shift_s, period.shift_s)
        )

    def solve(self, scene: Scene) -> Instants:
        found = scene.instants(self.part)
        return found[scene.stretches(self.period).contains(found.times_s)]

    def describe(self, words: Words) -> str:
        event, period = words.name(self.part), words.part(self.period)
        return words.say("{event} during {period}", event=event, period=period)

    def phrase(self, words: Phrases) -> str:
        event, during = words.name(self.part), words.during(self.period)
        return words.say("{event}, only {during}", event=event, during=during)

    def variant_names(self, words: Words) -> list[str]:
        return self.part.variant_names(words)


@dataclass(frozen=True)
class Lasting(Node):
    """`longer than` or `shorter than`: the occurrences of a period, kept by their exact length."""

    part: Node
    is_longer: bool
    length_s: int

    is_phrase = True

    @property
    def canonical(self) -> str:
        which = "longer" if self.is_longer else "shorter"
        return f"{which}({self.part.canonical},{self.length_s}s)"

    @cached_property
    def facts(self) -> Facts:
        return self.part.facts

    def solve(self, scene: Scene) -> Times:
        return self.solve_on(scene, EVERY_DAY)

    def solve_on(self, scene: Scene, days: DayFilter) -> Times:
        found, solved = self.part.solve_on(scene, days), scene.solved
        assert isinstance(found, Stretches)
        # A period that reaches from the span past the margin has no known length.
        first_s, last_s = solved.trusted_from_s, solved.trusted_to_s
        is_cut = (found.start_s < first_s) | (found.end_s > last_s)
        if (is_cut & (found.end_s > first_s + DAY_S) & (found.start_s < last_s - DAY_S)).any():
            solved.look_further()
        # Rounded, so that `sunset..sunset+2h` is never a hair over two hours.
        lengths_s = (found.end_s - found.start_s).round(3)
        return found[lengths_s > self.length_s if self.is_longer else lengths_s < self.length_s]

    def describe(self, words: Words) -> str:
        fields = {"period": words.name(self.part), "length": words.length(self.length_s)}
        if self.is_longer:
            return words.say("{period}, if longer than {length}", **fields)
        return words.say("{period}, if shorter than {length}", **fields)

    def variant_names(self, words: Words) -> list[str]:
        return self.part.variant_names(words)

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        return self.part.details(solved, starts_s)


@dataclass(frozen=True)
class And(Node):
    first: Node
    second: Node

    is_phrase = True

    @property
    def canonical(self) -> str:
        return f"and({self.first.canonical},{self.second.canonical})"

    @cached_property
    def facts(self) -> Facts:
        facts = combined(Gives.PERIODS, self.first.facts, self.second.facts)
        return facts._replace(variant_bodies=self._subject.facts.variant_bodies)

    @property
    def _subject(self) -> Node:
        """The part that names and describes the result. An eclipse wins, to keep its warning."""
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
        subject = scene.stretches(self._subject)
        return Stretches.of(both, days, subject.variants[subject.index_at(both.start_s)])

    def variant_names(self, words: Words) -> list[str]:
        return self._subject.variant_names(words)

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        return self._subject.details(solved, starts_s)

    def describe(self, words: Words) -> str:
        first, second = _left_name(self.first, And, words), words.part(self.second)
        return words.say("{first} and {second}", first=first, second=second)

    def phrase(self, words: Phrases) -> str:
        event, during = words.name(self.first), words.during(self.second)
        return words.say("{event}, only {during}", event=event, during=during)


@dataclass(frozen=True)
class Or(Node):
    first: Node
    second: Node

    is_phrase = True

    @property
    def canonical(self) -> str:
        return f"or({self.first.canonical},{self.second.canonical})"

    @cached_property
    def facts(self) -> Facts:
        return facts_of_either(self.parts)

    def solve(self, scene: Scene) -> Stretches:
        """Unite the parts. Each result takes the day of the period that begins it."""
        either = scene.stretches(self.first) | scene.stretches(self.second)
        days = scene.day_of(self, either.start_s)
        for part in (self.second, self.first):
            found = scene.stretches(part)
            begins_it = found.contains(either.start_s)
            days[begins_it] = found.days[found.index_at(either.start_s[begins_it])]
        return Stretches.of(either, days)

    def misses(self, scene: Scene) -> list[Miss]:
        return missed_by_all(self.parts, scene)

    def describe(self, words: Words) -> str:
        first, second = _left_name(self.first, Or, words), words.part(self.second)
        return words.say("{first} or {second}", first=first, second=second)


@dataclass(frozen=True)
class Not(Node):
    part: Node

    has_preposition = True

    @property
    def canonical(self) -> str:
        return f"not({self.part.canonical})"

    @cached_property
    def facts(self) -> Facts:
        return combined(Gives.PERIODS, self.part.facts)

    def solve(self, scene: Scene) -> Stretches:
        return scene.dated(self, ~scene.stretches(self.part))

    def misses(self, scene: Scene) -> list[Miss]:
        return []

    def describe(self, words: Words) -> str:
        return words.say("Not {period}", period=words.part(self.part))

    def phrase(self, words: Phrases) -> str:
        return words.say("outside {period}", period=words.noun(self.part))


def _left_name(node: Node, kind: type[Node], words: Words) -> str:
    """Name the left operand, without brackets if it has the same operator: `a and b and c`."""
    return words.part(node) if node.is_phrase and not isinstance(node, kind) else words.name(node)


@dataclass(frozen=True)
class Plans(Node):
    """Plans may overlap, which a node's periods may not.

    So this lasts for ever, and `solve/plans.py` cuts the whole expression to each plan. That is
    right only for the forms that `is_allowed` accepts.
    """

    canonical = "plans"
    facts = Facts(Gives.PERIODS, Follows.PLANS, None)

    def solve(self, scene: Scene) -> Stretches:
        return scene.dated(self, ALWAYS)


def is_allowed(node: Node) -> bool:
    """Whether an expression is `plans`, `plans and P` or `M during plans`, or has no plans."""
    rest = beside_plans(node)
    return rest is None or not rest.facts.needs_plans


def beside_plans(node: Node) -> Node | None:
    """The P of `plans and P`, or the M of `M during plans`. None for `plans` alone."""
    if node == Plans():
        return None
    if isinstance(node, During) and node.period == Plans():
        return node.part
    if isinstance(node, And) and node.first.facts.needs_plans:  # Also `plans and A and B`.
        first = beside_plans(node.first)
        return And(first, node.second) if first else node.second
    return node


_OUT_OF_ORDER = N_("On these days it would not come after the time before it.")


@dataclass(frozen=True)
class InOrder(Node):
    """A moment, dropped on days when it is not at least a minute on the clock after the others."""

    part: Node
    earlier: tuple[Node, ...]

    @property
    def is_phrase(self) -> bool:
        return self.part.is_phrase

    @property
    def worded_as(self) -> Node:
        return self.part

    @property
    def canonical(self) -> str:
        return self.part.canonical

    @property
    def facts(self) -> Facts:
        return self.part.facts

    def solve(self, scene: Scene) -> Instants:
        found, solved = scene.instants(self.part), scene.solved
        latest_s = np.full(len(solved.dates), -np.inf)  # By row.
        for before in map(scene.instants, self.earlier):
            before_s = solved.local.rounded_s(before.times_s, MINUTE_S)
            np.maximum.at(latest_s, solved.row_on(before.days), before_s)
        found_s = solved.local.rounded_s(found.times_s, MINUTE_S)
        return found[found_s > latest_s[solved.row_on(found.days)]]

    def misses(self, scene: Scene) -> list[Miss]:
        dates = scene.solved.dates
        had, has = (np.isin(dates, scene.instants(each).days) for each in (self.part, self))
        return [*self.part.misses(scene), Miss(had & ~has, _OUT_OF_ORDER)]

    def describe(self, words: Words) -> str:
        return words.name(self.part)


@dataclass(frozen=True)
class Cases(Node):
    """One event with several rules, for different days. A variant is the index of its rule."""

    rules: tuple[Node, ...]
    occasions: tuple[str, ...]  # For each rule: when it applies, or "" if it has the first's time.

    @property
    def canonical(self) -> str:
        return self.rules[0].canonical  # For notices. An occurrence has its own rule's UID.

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.rules

    @cached_property
    def facts(self) -> Facts:
        return facts_of_either(self.rules)

    def solve(self, scene: Scene) -> Instants:
        found = enumerate(map(scene.instants, self.rules))
        return merged(*(replace(each, variants=np.full_like(each.days, at)) for at, each in found))

    def misses(self, scene: Scene) -> list[Miss]:
        occurs = np.isin(scene.solved.dates, scene.instants(self).days)
        return [miss._replace(rows=miss.rows & ~occurs) for miss in super().misses(scene)]

    def describe(self, words: Words) -> str:
        return "; ".join(map(words.name, self.rules))

    def phrase(self, words: Phrases) -> str:
        """The different times, without their days: those are many, and a sheet shows them."""
        times = [words.name(rule.part if isinstance(rule, OnDays) else rule) for rule in self.rules]
        text = times[0]
        for time, occasion in zip(times[1:], self.occasions[1:], strict=True):
            if time != times[0]:
                text = words.say(
                    "{first}; {second}", first=text, second=f"{words.say(occasion)}, {time}"
                )
        return text
