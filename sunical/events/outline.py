"""A rule taken apart into the pieces that a form has controls for."""

from typing import NamedTuple

from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.observer import NADIR
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import MORNING_S, NOON_S, Follows, Gives
from sunical.events.kinds.between import Between
from sunical.events.kinds.bodies import Band
from sunical.events.kinds.choices import Choice, Clock
from sunical.events.kinds.logic import And, Not, OnDays
from sunical.events.kinds.shifts import Offset, Rounded
from sunical.events.node import Node
from sunical.sky.ephemeris import MOON

_LATE_AFTERNOON_S = 15 * HOUR_S  # A span that starts later belongs to the night.


class Outline(NamedTuple):
    """It does not keep the order of the pieces, so check what is built from it."""

    core: Node  # What is left when the other pieces are taken away.
    plain: Node  # The core with its offset and its end.
    offset_s: int = 0
    end: "Outline | None" = None
    rounding: str = ""  # Such as `round-up(15m)`.
    not_before_s: int | None = None  # Since midnight.
    not_after_s: int | None = None
    days: DayFilter = EVERY_DAY

    @property
    def is_moved(self) -> bool:
        return bool(self.rounding) or {self.not_before_s, self.not_after_s} != {None}


def outline(node: Node) -> Outline:
    match node:
        case OnDays(part, days):
            return outline(part)._replace(days=days)
        case Offset(part, offset_s):
            return Outline(part, node, offset_s)
        case Between(start, end):
            return outline(start)._replace(plain=node, end=outline(end))
        case Rounded(part, which, step_s):
            return outline(part)._replace(rounding=f"round-{which}({step_s // MINUTE_S}m)")
        case Choice(which, (part, Clock(limit_s)) | (Clock(limit_s), part)):
            if which == "earliest":
                return outline(part)._replace(not_after_s=limit_s)
            return outline(part)._replace(not_before_s=limit_s)
        case And(part, Between(Clock(first_s), Clock(last_s))):
            return outline(part)._replace(not_before_s=first_s % DAY_S, not_after_s=last_s % DAY_S)
        case And(part, Between(Clock(limit_s), _) | Not(Between(_, Clock(limit_s)))):
            return outline(part)._replace(not_before_s=limit_s % DAY_S)
        case And(part, Between(_, Clock(limit_s)) | Not(Between(Clock(limit_s), _))):
            return outline(part)._replace(not_after_s=limit_s % DAY_S)
    return Outline(node, node)


def day_begins_s(node: Node) -> int | None:
    """The clock time from which an event's limits count: noon for a night, so that it stays whole.

    None for a period of the Moon's, which can span any hour.
    """
    facts = node.facts
    if facts.gives is Gives.MOMENTS:  # As in `Either.solve_parts`.
        return MORNING_S if (facts.nominal_s or 0) > NOON_S else 0
    if isinstance(node, Between):
        start_s, end_s = node.start.facts.nominal_s, node.end.facts.nominal_s
        if start_s is None or end_s is None:
            return None
        return 0 if 0 <= start_s <= end_s and start_s < _LATE_AFTERNOON_S else NOON_S
    if any(isinstance(each, Band) and each.low == NADIR for each in node.walk()):
        return NOON_S
    return None if facts.body is MOON or Follows.SUN not in facts.follows else 0
