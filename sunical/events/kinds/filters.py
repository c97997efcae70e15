"""An event kept only on some days, only within a period, or only if it lasts long enough."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S
from sunical.days.solar_days import SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts
from sunical.events.node import Details, Miss, Node, Phrases, Scene, Words
from sunical.events.times import Instants, Stretches, Times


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
