"""One feed or table with every choice made: all that the later stages are told."""

from typing import NamedTuple

from sunical.days.observer import Observer
from sunical.days.place_sky import solar_days
from sunical.days.solar_days import SolarDays
from sunical.events.day_filter import DayFilter
from sunical.events.lists import Event, parse_events
from sunical.model.placeholders import Pattern
from sunical.solve.gaps import Gap, find_gaps
from sunical.solve.series import Series, find_series

DEFAULT_EVENTS = parse_events("sunrise,sunset")


class Request(NamedTuple):
    observer: Observer
    place_name: str
    slug: str
    first_day: int
    last_day: int
    # Each of these is filled by the option in `inputs/options.py` that names it.
    events: tuple[Event, ...]
    weekdays: frozenset[int] | None
    months: frozenset[int] | None
    duration_s: int
    title: Pattern | None
    description: Pattern | None
    alarms_s: tuple[int, ...]
    notices: bool
    step_s: int  # What times are rounded to.
    locale: str | None
    clock: int | None
    calendar_name: str | None
    # Empty where neither a list nor the gazetteer gives them.
    region: str = ""
    country: str = ""
    skyline_credit: str = ""  # For the terrain data behind the skyline, if its licence asks.
    # Only a site sets these.
    feed_name: str = ""
    contact: str = ""
    url: str = ""
    runs_out: bool = True  # False for a served feed, which rolls on by itself.


def days_of(request: Request) -> SolarDays:
    return solar_days(request.observer, request.first_day, request.last_day)


def day_filter(request: Request) -> DayFilter:
    return DayFilter.of(request.weekdays, request.months)


def gaps_of(request: Request) -> list[Gap]:
    where_and_when = (request.observer, request.first_day, request.last_day, day_filter(request))
    return [gap for event in request.events for gap in find_gaps(event, *where_and_when)]


def series_of(request: Request, event: Event) -> Series:
    span = (request.first_day, request.last_day)
    return find_series(event, request.observer, *span, day_filter(request), request.step_s)
