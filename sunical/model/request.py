"""What was asked for, with every option parsed: a `Calendar`, and a `Request` for each stay."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from sunical.base import N_, values
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import Span
from sunical.days.calendars import HIJRI
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.lists import Event, parse_events
from sunical.places.place import Place

PLACEHOLDERS = (
    "event", "time", "start", "end", "duration", "date", "weekday", "zone", "place",
    "bearing", "compass", "end_bearing", "end_compass", "sunrise", "sunset", "length", "change",
    "altitude", "illumination", "hijri", "hebrew", "festival", "parasha", "plan",
)  # fmt: skip

DEFAULT_EVENTS = parse_events("sunrise,sunset")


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
