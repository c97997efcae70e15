"""A rule taken apart into the pieces that a form has controls for."""

from typing import NamedTuple

from sunical.base.units import DAY_S
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.kinds.between import Between
from sunical.events.kinds.choices import Choice, Clock
from sunical.events.kinds.logic import And, OnDays
from sunical.events.kinds.shifts import Offset
from sunical.events.node import Node


class Outline(NamedTuple):
    """It does not keep the order of the pieces, so check what is built from it."""

    core: Node  # What is left when the other pieces are taken away.
    offset_s: int = 0
    end: "Outline | None" = None
    not_before_s: int | None = None  # Since midnight.
    not_after_s: int | None = None
    days: DayFilter = EVERY_DAY


def outline(node: Node) -> Outline:
    match node:
        case OnDays(part, days):
            return outline(part)._replace(days=days)
        case Offset(part, offset_s):
            return Outline(part, offset_s)
        case Between(start, end):
            return outline(start)._replace(end=outline(end))
        case Choice(which, (part, Clock(limit_s)) | (Clock(limit_s), part)):
            if which == "earliest":
                return outline(part)._replace(not_after_s=limit_s)
            return outline(part)._replace(not_before_s=limit_s)
        case And(part, Between(Clock(first_s), Clock(last_s))):
            return outline(part)._replace(
                not_before_s=first_s or None, not_after_s=last_s % DAY_S or None
            )
    return Outline(node)
