"""One of the user's own plans: as a file gives it, as instants, and with the light that it gets."""

from datetime import date, datetime, timedelta
from typing import NamedTuple


class PlanEntry(NamedTuple):
    where: str  # For messages.
    key: str  # Stays the same when the plan moves within its day. Two plans may share one.
    title: str
    # Dates for an all-day plan, whose end is the day after its last. Otherwise datetimes, which
    # are on the clock of the plan's place if they have no zone.
    start: date
    end: date
    length: timedelta | None  # Replaces `end`, from which it differs across a clock change.
    place: dict[str, object]  # Like an entry in a list of places. Empty for the default place.
    location: str  # Text that says where it is. Words in it are never looked up.
    is_private: bool  # If so, it is in no feed and on no page.


class Plan(NamedTuple):
    key: str  # Unique in its file. UIDs are made from it, so it must never change.
    title: str
    start_s: int
    end_s: int


class PlanLight(NamedTuple):
    """A row of `sunical plans`. `docs/plans.md` lists the fields."""

    title: str
    place: str
    timezone: str
    start: datetime
    end: datetime
    light_at_start: str
    light_at_end: str
    sunset: datetime | None
    dusk: datetime | None
    daylight_left_minutes: int | None
    daylight_missing_minutes: int
