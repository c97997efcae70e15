"""A `Solution`: when a request's events occur. It holds numbers, and no words."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints
from sunical.days.observer import LocalTime
from sunical.days.place_sky import SolarDays
from sunical.events.facts import Facts
from sunical.events.lists import Event
from sunical.events.node import Miss, Node
from sunical.model.request import Plan, Request
from sunical.sky.ephemeris import SUN, Body
from sunical.sky.phases import lit_share

Item = TypeVar("Item")

_COLUMNS = ("days", "variants", "repeats", "start_s", "exact_start_s", "exact_end_s")


@dataclass(frozen=True, eq=False)
class Series:
    """Every occurrence of one event, as columns. In order of time, which is not always of day."""

    event: Event
    solved: SolarDays  # It has all its days, even that of a period which began months before.
    days: Ints
    variants: Ints  # Which season, phase, extreme, or rule of a set's member.
    repeats: Ints  # How many occurrences came before each on its day, or in its plan.
    start_s: Ints
    end_s: Ints | None  # Only periods have an end of their own.
    exact_start_s: Floats
    exact_end_s: Floats
    plans: list[Plan]  # Each occurrence's plan. Empty unless the event uses plans.
    # Reasons for a warning.
    first_trimmed_day: int | None
    first_grazing_day: int | None
    unshared: "Series | None" = None  # In a trip, with what an earlier stay has written too.

    @property
    def facts(self) -> Facts:
        return self.event.facts

    @property
    def local(self) -> LocalTime:
        return self.solved.local

    @cached_property
    def azimuths_degrees(self) -> Floats:
        return self.angles(self.solved.azimuth_degrees, self.exact_start_s)

    def angles(self, of: Callable[[Body, Floats], Floats], times_s: Floats) -> Floats:
        """An angle of each occurrence's body. Most outputs show none, so none is solved ahead."""
        if not (bodies := self.facts.variant_bodies):
            return of(self.facts.body or SUN, times_s)
        degrees = np.empty(len(times_s))
        for variant in set(self.variants.tolist()):
            chosen = self.variants == variant
            degrees[chosen] = of(bodies[variant], times_s[chosen])
        return degrees

    @property
    def lit_shares(self) -> Floats:
        """Of the Moon's disc."""
        return lit_share(self.exact_start_s)

    def select(self, kept: Bools) -> "Series":
        columns = {name: getattr(self, name)[kept] for name in _COLUMNS}
        end_s = None if self.end_s is None else self.end_s[kept]
        return replace(self, **columns, end_s=end_s, plans=list(compress(self.plans, kept)))

    def joined(self, *others: "Series") -> "Series":
        """The occurrences of all, in order of time. It is for tables, and keeps only this event."""
        every = (self, *others)
        order = np.concatenate([each.start_s for each in every]).argsort(kind="stable")
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(each, name) for each in every])[order]
            for name in _COLUMNS
        }
        if any(each.end_s is not None for each in every):
            ends_s = [each.start_s if each.end_s is None else each.end_s for each in every]
            columns["end_s"] = np.concatenate(ends_s)[order]
        plans = [plan for each in every for plan in each.plans]
        plans = [plans[at] for at in order] if len(plans) == len(order) else []
        return replace(self, **columns, plans=plans)

    def by_variant(self, items: list[Item]) -> list[Item]:
        """Given an item for each variant, or one for all, list one for each occurrence."""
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
    solved: SolarDays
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

    @property
    def moon_states(self) -> dict[int, str]:
        """By day, for those on which the Moon stays up or stays down."""
        runs = self.moon_runs or ()
        return {day: run.state for run in runs for day in range(run.first_day, run.last_day + 1)}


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
