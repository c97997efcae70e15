"""A `Request`: one feed or table, with every option parsed and every default filled in."""

from typing import NamedTuple

from sunical.base.units import Span
from sunical.days.calendars import HIJRI
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.lists import Event, parse_events
from sunical.model.placeholders import Pattern
from sunical.model.plan import Plan

DEFAULT_EVENTS = parse_events("sunrise,sunset")


class Location(NamedTuple):
    observer: Observer
    name: str
    slug: str
    region: str  # Region and country are empty if neither a list nor the gazetteer gives them.
    country: str
    skyline_credit: str  # For the terrain data behind the skyline, if its licence asks.
    spelling: str = ""  # Replaces `name` on pages and in calendars' names: München for Munich.


class Style(NamedTuple):
    """How events are written. The option in `options/table.py` that names a field fills it."""

    duration_s: int
    title: Pattern | None
    description: Pattern | None
    alarms_s: tuple[int, ...]
    notices: bool
    step_s: int  # What times are rounded to.
    locale: str | None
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
    runs_out: bool = True  # False for a served feed whose span moves with the date.


class Request(NamedTuple):
    place: Location
    span: Span
    events: tuple[Event, ...]
    days: DayFilter
    style: Style
    publication: Publication = Publication()
    is_rolling: bool = False  # Whether `ahead` set the span, which then moves each month.
    plans: tuple[Plan, ...] | None = None  # Those at this place. None unless an event uses plans.
    # Other places that go into the same file: a trip's stays, or where some of the plans are.
    parts: tuple["Request", ...] = ()
    is_part: bool = False
    visit: int = 0  # For a stay: its number among the whole trip's stays at that place.
    is_trip: bool = False  # A trip is solved only at its parts. Its own place just names it.

    @property
    def observer(self) -> Observer:
        return self.place.observer

    @property
    def has_own_dates(self) -> bool:
        """Whether the user's file says when its events can occur, so that none lie beyond."""
        return self.is_trip or self.plans is not None

    @property
    def day_filters(self) -> list[DayFilter]:
        """The request's own, and every one inside its events."""
        return [self.days, *(days for event in self.events for days in event.node.day_filters)]

    @property
    def uses_hijri(self) -> bool:
        """Whether Hijri dates choose any event's days, or are shown."""
        is_shown = self.style.second_date == HIJRI or self.style.shows("hijri")
        return is_shown or any(days.uses_hijri for days in self.day_filters)
