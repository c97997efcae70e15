"""The period `plans`: the user's own dates."""

from dataclasses import dataclass

from sunical.base.intervals import ALWAYS
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.kinds.filters import During
from sunical.events.kinds.logic import And
from sunical.events.node import Node, Scene
from sunical.events.times import Stretches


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
