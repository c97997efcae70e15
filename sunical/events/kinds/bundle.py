"""Several moments as one. No expression gives this: it is for a table with many columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunical.events.facts import Facts, Gives, combined
from sunical.events.node import Node, Scene
from sunical.events.times import Instants


@dataclass(frozen=True)
class Bundle(Node):
    """Variant 0 is the first member, and so on. Alone of all nodes, it gives them in that order.

    So each member's occurrences are one slice, within which they are in order of time. It has
    no name, gaps or UIDs, and so can be in no feed.
    """

    members: tuple[Node, ...]

    @property
    def canonical(self) -> str:
        return f"bundle({','.join(member.canonical for member in self.members)})"

    @cached_property
    def facts(self) -> Facts:
        return combined(Gives.MOMENTS, *(member.facts for member in self.members))

    def solve(self, scene: Scene) -> Instants:
        found = [scene.instants(member) for member in self.members]
        return Instants.at(
            np.concatenate([each.times_s for each in found]),
            np.concatenate([each.days for each in found]),
            np.arange(len(found)).repeat([len(each.days) for each in found]),
        )
