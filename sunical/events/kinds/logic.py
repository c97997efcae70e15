"""`and`, `or` and `not` on periods. Each stretch that results is one occurrence."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S
from sunical.days.solar_days import SolarDays
from sunical.events.facts import Facts, Follows, Gives, combined
from sunical.events.kinds.choices import facts_of_either, missed_by_all
from sunical.events.node import Details, Miss, Node, Phrases, Scene, Words
from sunical.events.times import Stretches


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
