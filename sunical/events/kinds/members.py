"""Nodes that only the ready-made sets build. They add nothing to an event's name or UID."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunical.base import N_
from sunical.base.units import MINUTE_S
from sunical.events.facts import Facts
from sunical.events.kinds.choices import facts_of_either
from sunical.events.kinds.filters import OnDays
from sunical.events.node import Miss, Node, Phrases, Scene, Words
from sunical.events.times import Instants, merged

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
