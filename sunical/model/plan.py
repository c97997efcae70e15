"""One of the user's own plans, and the light that it gets."""

from typing import NamedTuple


class Plan(NamedTuple):
    key: str  # Unique in its file. UIDs are made from it, so it must never change.
    title: str
    start_s: int
    end_s: int


class PlanLight(NamedTuple):
    """Times are rounded. A time or length that does not exist, as in a polar day, is None."""

    plan: Plan
    light_at_start: str  # The name of an event, from `daylight` to `dark`.
    light_at_end: str
    sunset_s: int | None
    dusk_s: int | None
    left_s: int | None  # From the plan's end to the end of daylight.
    missing_s: int  # How much of the plan is not in daylight.
