"""The values that one step hands to the next: what was asked for, and when its events occur."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sunical.base import N_, values
from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import Span
from sunical.days.calendars import HIJRI
from sunical.days.observer import LocalTime, Observer
from sunical.days.place_sky import SolarDays
from sunical.events.day_filter import DayFilter
from sunical.events.facts import Facts
from sunical.events.lists import Event
from sunical.events.node import Miss, Node
from sunical.places.place import Place
from sunical.sky.ephemeris import SUN, Body
from sunical.sky.phases import lit_share

PLACEHOLDERS = (
    "event", "time", "start", "end", "duration", "date", "weekday", "zone", "place",
    "bearing", "compass", "end_bearing", "end_compass", "sunrise", "sunset", "length", "change",
    "altitude", "illumination", "hijri", "hebrew", "festival", "parasha", "plan",
)  # fmt: skip

_COLUMNS = ("days", "variants", "repeats", "start_s", "exact_start_s", "exact_end_s")  # A series'.
Item = TypeVar("Item")


class Pattern(NamedTuple):
    """Literal text alternating with placeholder names. It starts and ends with a literal."""

    literals: tuple[str, ...]
    names: tuple[str, ...]


def parse_title(value: object) -> Pattern:
    return compile_pattern(values.line(value, limit=500))


def parse_description(value: object) -> Pattern:
    return compile_pattern(values.text(value))


@lru_cache(maxsize=256)
def compile_pattern(text: str) -> Pattern:
    literals, names = [""], []
    for token in re.findall(r"\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+", text):
        if token in ("{", "}"):
            raise InputError(
                N_(
                    "{text} has a lone {brace}. Close the placeholder, "
                    "or write {brace}{brace} for the brace itself."
                ),
                text=show(text),
                brace=token,
            )
        if token in ("{{", "}}"):
            literals[-1] += token[0]
        elif not token.startswith("{"):
            literals[-1] += token
        elif token[1:-1] in PLACEHOLDERS:
            names.append(token[1:-1])
            literals.append("")
        else:
            raise unknown("placeholder", token, [f"{{{name}}}" for name in PLACEHOLDERS])
    return Pattern(tuple(literals), tuple(names))


class Translations(NamedTuple):
    """The owner's own words."""

    locale: str  # Empty if their file names no language.
    compiled: bytes  # As in gettext's .mo files.

    def suits(self, locale: str | None) -> bool:
        return self.locale.partition("_")[0] in ("", (locale or "en").partition("_")[0])


class Style(NamedTuple):
    """How events are written. The option in `options/table.py` that names a field fills it."""

    duration_s: int
    title: Pattern | None
    description: Pattern | None
    alarms_s: tuple[int, ...]
    notices: bool
    step_s: int  # What times are rounded to.
    locale: str | None
    translations: Translations | None
    clock: int | None
    calendar_name: str | None
    second_date: str | None  # `HIJRI` or `HEBREW`.

    def shows(self, *placeholders: str) -> bool:
        """Whether the user's title or description has any of these placeholders."""
        patterns = filter(None, (self.title, self.description))
        return any(name in placeholders for pattern in patterns for name in pattern.names)


class Publication(NamedTuple):
    """Where a feed is published. Only a site or the server sets these."""

    feed_name: str = ""
    contact: str = ""
    url: str = ""
    footnote: str = ""  # Ends the feed's description.
    runs_out: bool = True  # False for a served feed whose span moves with the date.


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
    is_row: bool = False  # Of a spreadsheet, for whose times RFC 5545 is only a guess.
    has_end: bool = True  # If not, `end` is only its start.


class Plan(NamedTuple):
    key: str  # Unique in its file. UIDs are made from it, so it must never change.
    title: str
    start_s: int
    end_s: int
    has_end: bool = True


class Request(NamedTuple):
    """One stay: a place, a span and events."""

    place: Place  # With the name and the spelling to show.
    observer: Observer
    span: Span
    events: tuple[Event, ...]
    days: DayFilter
    style: Style
    publication: Publication = Publication()
    is_rolling: bool = False  # Whether the span moves each month, as with `ahead`.
    plans: tuple[Plan, ...] | None = None  # Those at this place. None unless an event uses plans.
    visit: int = 0  # Its number among the calendar's stays at this place, or 0 at home.
    skyline_credit: str = ""  # For the terrain data behind the skyline, if its licence asks.

    @property
    def is_away(self) -> bool:
        return self.visit > 0

    @property
    def day_filters(self) -> list[DayFilter]:
        """The request's own, and every one inside its events."""
        return [self.days, *(days for event in self.events for days in event.node.day_filters)]

    @property
    def uses_hijri(self) -> bool:
        """Whether Hijri dates choose any event's days, or are shown."""
        is_shown = self.style.second_date == HIJRI or self.style.shows("hijri")
        return is_shown or any(days.uses_hijri for days in self.day_filters)


class Calendar(NamedTuple):
    """What goes into one feed or table. An ordinary one has a single stay, at home.

    Plans at other places add a stay for each. A trip has no home, and a stay for each stop.
    """

    name: str
    slug: str
    span: Span
    home: Request | None
    away: tuple[Request, ...] = ()  # In the order of travel, with their days outside the span too.
    is_default_span: bool = False

    @classmethod
    def of(cls, home: Request) -> "Calendar":
        return cls(home.place.name, home.place.slug, home.span, home)

    @property
    def stays(self) -> list[Request]:
        """The stays that have days in the span, cut to it."""
        cut = (each._replace(span=each.span.shared_with(self.span)) for each in self.away)
        return [each for each in (self.home, *cut) if each and each.span.days]

    @property
    def lead(self) -> Request:
        """The first stay, whose style, events and publication stand for the calendar's."""
        return self.home or (self.stays or self.away)[0]

    def over(self, span: Span) -> "Calendar":
        return self._replace(span=span, home=self.home and self.home._replace(span=span))

    def whole(self) -> "Calendar":
        """A trip with every stop, including those that a rolling span leaves out."""
        is_cut = self.home is None and self.lead.is_rolling
        return self.over(Span.around(each.span for each in self.away)) if is_cut else self

    def each(self, **changes: Any) -> "Calendar":
        """The calendar with the same fields replaced in every stay."""
        away = tuple(stay._replace(**changes) for stay in self.away)
        return self._replace(home=self.home and self.home._replace(**changes), away=away)


# A solution holds numbers, and no words.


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
    positions_degrees: list[tuple[Floats, Floats]]  # Altitude and azimuth, of Sun and then Moon.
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
