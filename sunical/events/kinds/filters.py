"""An event kept only on some days, or only within a period."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base.arrays import Floats
from sunical.days.solar_days import SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts
from sunical.events.node import Details, Miss, Node, Scene, Words
from sunical.events.times import Instants, Times


@dataclass(frozen=True)
class OnDays(Node):
    """Make one with `on_days`, so that the order of `on` and `in` does not matter."""

    part: Node
    days: DayFilter

    is_phrase = True

    @property
    def canonical(self) -> str:
        weekdays, months = (".".join(map(str, sorted(numbers))) for numbers in self.days)
        return f"on({self.part.canonical},{weekdays},{months})"

    @cached_property
    def facts(self) -> Facts:
        facts = self.part.facts
        return facts._replace(days=facts.days & self.days)

    def solve(self, scene: Scene) -> Times:
        return self.part.solve_on(scene, self.days)

    def solve_on(self, scene: Scene, days: DayFilter) -> Times:
        return self.part.solve_on(scene, self.days & days)

    def misses(self, scene: Scene) -> list[Miss]:
        # Filter by month only: a weekday filter would split a summer's gap into one a week.
        in_season = DayFilter(months=self.days.months).allows(scene.solved.dates)
        return [miss._replace(rows=miss.rows & in_season) for miss in self.part.misses(scene)]

    def describe(self, words: Words) -> str:
        comma = "," if words.in_full else ""  # Shows that the days apply to the whole rule.
        return f"{words.name(self.part)}{comma} {words.days(self.days)}"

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

    def variant_names(self, words: Words) -> list[str]:
        return self.part.variant_names(words)
