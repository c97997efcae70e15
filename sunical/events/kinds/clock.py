"""A time on the local clock, each day."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunical.base.units import DAY_S
from sunical.events.facts import ByClock, Facts, Follows, Gives
from sunical.events.node import Node, Scene, Words
from sunical.events.times import Instants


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
