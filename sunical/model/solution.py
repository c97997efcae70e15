"""A `Solution`: when a request's events occur. It holds numbers, and nothing that can solve."""

from datetime import datetime
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sunical.base.arrays import Bools, Floats, Intervals, Ints
from sunical.days.observer import LocalTime
from sunical.events.facts import Facts
from sunical.events.lists import Event
from sunical.events.node import Details, Miss, Node
from sunical.model.request import Plan, Request

Item = TypeVar("Item")


class Daylight(NamedTuple):
    """The Sun's days, with a row for each solar noon. They reach a little beyond the span."""

    dates: Ints
    midnights_s: Floats  # The solar midnight after each row.
    sunlit: Intervals
    rises_s: Floats  # Not by row, since a day can have none or two.
    sets_s: Floats
    states: dict[int, str]  # By row, for those with neither a sunrise nor a sunset.
    lengths_s: Floats
    changes_s: Floats  # In length, since the day before.
    printed_lengths_s: Ints  # Between the rounded times.

    def row_of(self, instants_s: Floats | Ints) -> Ints:
        """The row of the nearest solar noon."""
        return self.midnights_s.searchsorted(instants_s)

    def row_on(self, days: Ints) -> Ints:
        return self.dates.searchsorted(days)


class Series(NamedTuple):
    """Every occurrence of one event, as columns. In order of time, which is not always of day."""

    event: Event
    days: Ints
    variants: Ints  # Which season, phase, extreme, or rule of a set's member.
    repeats: Ints  # How many occurrences came before each on its day, or in its plan.
    start_s: Ints
    end_s: Ints | None  # Only periods have an end of their own.
    # These five are empty if nothing will show them.
    azimuths_degrees: Floats
    end_azimuths_degrees: Floats
    altitudes_degrees: Floats
    lit_shares: Floats  # Of the Moon's disc.
    details: list[Details]
    # These two cover all its days, even that of a period which began months before the span.
    local: LocalTime
    daylight: Daylight
    # Reasons for a warning.
    first_trimmed_day: int | None
    first_grazing_day: int | None
    plans: list[Plan]  # Each occurrence's plan. Empty unless the event uses plans.
    unshared: "Series | None" = None  # In a trip, with what an earlier stay has written too.

    @property
    def facts(self) -> Facts:
        return self.event.facts

    def select(self, kept: Bools) -> "Series":
        columns: dict[str, Any] = {
            name: column[kept] if isinstance(column, np.ndarray) else list(compress(column, kept))
            for name, column in self._asdict().items()
            if isinstance(column, np.ndarray | list) and len(column)
        }
        return self._replace(**columns)

    def joined(self, *others: "Series") -> "Series":
        """The occurrences of all, in order of time. It is for tables, and keeps only this event."""
        every, columns = (self, *others), dict[str, Any]()
        order = np.concatenate([each.start_s for each in every]).argsort(kind="stable")
        for name in ("days", "variants", "repeats", "start_s", "azimuths_degrees"):
            column = np.concatenate([getattr(each, name) for each in every])
            columns[name] = column[order] if len(column) == len(order) else column[:0]
        if any(each.end_s is not None for each in every):
            ends_s = [each.start_s if each.end_s is None else each.end_s for each in every]
            columns["end_s"] = np.concatenate(ends_s)[order]
        plans = [plan for each in every for plan in each.plans]
        plans = [plans[at] for at in order] if len(plans) == len(order) else []
        return self._replace(**columns, plans=plans)

    def by_rule(self, items: list[Item]) -> list[Item]:
        """Given an item for each of the event's rules, list one for each occurrence."""
        if len(items) == 1:
            return items * len(self.days)
        return [items[variant] for variant in self.variants.tolist()]


class Run(NamedTuple):
    """Consecutive days in one state, such as polar night."""

    state: str
    first_day: int
    last_day: int
    next_change_s: float | None  # The rise or set that ends it; None if a year brings none.
    identity: str  # Survives a change of span, method or height, which can move either end.
    local: LocalTime


class Gap(NamedTuple):
    """A run of days on which an event cannot occur."""

    event: Event
    run: Run
    cause: Miss


class EarlyStart(NamedTuple):
    """A period that covers some chosen days, but is left out because it began on another day."""

    event: Event
    start_day: int
    first_covered_day: int


class IdleChoice(NamedTuple):
    """An `earliest` or `latest` of the user's in which one option wins all year."""

    event: Event
    choice: Node
    winner: Node
    # If the user seems to have left out "pm": the clock time as read, and as probably meant.
    typed_s: int | None = None
    meant_s: int | None = None


class Solution(NamedTuple):
    request: Request
    series: list[Series]  # One for each event.
    listed_days: Ints  # The span's days, less any that the request or the time zone leaves out.
    daylight: Daylight
    sun_runs: list[Run]  # Empty unless an event depends on the Sun's altitude.
    moon_runs: list[Run] | None  # None unless an event depends on moonrise or moonset.
    gaps: list[Gap]
    early_starts: list[EarlyStart]
    idle_choices: list[IdleChoice]

    @property
    def absent(self) -> list[Event]:
        """The events that do not occur in the span, by any rule of their label."""
        present = {each.event.key for each in self.series if each.days.size}
        return [each.event for each in self.series if each.event.key not in present]


class Snapshot(NamedTuple):
    """The sky at one instant, for `now`."""

    request: Request  # The stay whose sky it is.
    at: datetime
    light: str  # The name of the event in progress, from `daylight` to `dark`.
    positions_degrees: list[tuple[float, float]]  # The Sun's altitude and azimuth, then the Moon's.
    solutions: list[Solution]  # Between them, they reach each event's next occurrence.
    is_finite: bool  # Whether a user's file gives the dates, so that nothing lies beyond them.


class PlanLight(NamedTuple):
    """A row of `sunical plans`. `docs/plans.md` lists the fields."""

    title: str
    place: str
    timezone: str
    start: datetime
    end: datetime | None  # Like the other fields that need it, None if the plan has no end.
    light_at_start: str
    light_at_end: str | None
    sunset: datetime | None
    dusk: datetime | None
    daylight_left_minutes: int | None
    daylight_missing_minutes: int | None


class BodyAt(NamedTuple):
    """A row of `sunical positions`. `docs/table.md` lists the fields."""

    time: datetime
    altitude_degrees: float
    azimuth_degrees: float
    shadow_length: float | None
