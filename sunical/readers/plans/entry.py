"""A plan as a file gives it, before its place and zone are settled."""

from datetime import date, timedelta
from typing import NamedTuple

from sunical.readers.entries import ListEntry


class PlanEntry(NamedTuple):
    where: str  # For messages.
    key: str  # Stays the same when the plan moves within its day. Two plans may share one.
    title: str
    # Dates for an all-day plan, whose end is the day after its last. Otherwise datetimes, which
    # are on the clock of the plan's place if they have no zone.
    start: date
    end: date
    place: ListEntry | None
    has_free_location: bool  # Text that says where it is, which is never looked up.
    length: timedelta | None  # Replaces `end`, from which it differs across a clock change.
