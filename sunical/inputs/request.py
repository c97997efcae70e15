"""One feed or table with every choice made: all that the later stages are told."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from sunical.errors import InputError
from sunical.inputs.dates import FEED_SPAN, SpanChoice, resolve_span, today
from sunical.inputs.expressions import Event, parse_events
from sunical.inputs.options import Layer, parse_layer, span_choice
from sunical.inputs.placeholders import Pattern
from sunical.inputs.places import Place, find_place
from sunical.inputs.zones import check_zone_fits, zone_at
from sunical.units import MINUTE_S

DEFAULT_EVENTS = parse_events("sunrise,sunset")


class Observer(NamedTuple):
    """All that decides an instant and its day."""

    latitude: float
    longitude: float
    zone: str
    method: str
    height_metres: float
    skyline: tuple[tuple[float, float], ...] | None


class Request(NamedTuple):
    observer: Observer
    place_name: str
    slug: str
    first_day: int
    last_day: int
    events: tuple[Event, ...]
    weekdays: frozenset[int] | None
    duration_s: int
    title: Pattern | None
    description: Pattern | None
    alarms_s: tuple[int, ...]
    notices: bool
    step_s: int  # What times are rounded to.
    locale: str | None
    clock: int | None
    calendar_name: str | None
    # Only a site sets these.
    feed_name: str = ""
    contact: str = ""
    url: str = ""


def single_request(
    place: object, given: Mapping[str, object], default_span: SpanChoice, flags: bool = False
) -> Request:
    layer = parse_layer(given, flags=flags)
    return make_request(find_place(place, layer.get("name")), layer, default_span)


def make_request(place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN) -> Request:
    zone = _zone(place, layer.get("tz"))
    observer = Observer(
        place.latitude,
        place.longitude,
        zone,
        layer.get("method", "precise"),
        layer.get("height", 0.0),
        layer.get("horizon"),
    )
    if observer.skyline and observer.height_metres:
        raise InputError(
            "a horizon file cannot be combined with a height: the skyline is already as seen "
            "from where you stand. Leave out the height."
        )
    if observer.skyline and observer.method != "precise":
        raise InputError(
            f"a horizon file cannot be combined with the method '{observer.method}'. Use precise."
        )
    first_day, last_day = resolve_span(span_choice(layer), default_span, today(zone))
    return Request(
        observer=observer,
        place_name=layer.get("name", place.name),
        slug=place.slug,
        first_day=first_day,
        last_day=last_day,
        events=layer.get("events", DEFAULT_EVENTS),
        weekdays=layer.get("weekdays"),
        duration_s=layer.get("duration", MINUTE_S),
        title=layer.get("title"),
        description=layer.get("description"),
        alarms_s=layer.get("alarm", ()),
        notices=not layer.get("no_notices"),
        step_s=1 if layer.get("seconds") else MINUTE_S,
        locale=layer.get("locale"),
        clock=layer.get("clock"),
        calendar_name=layer.get("calendar_name"),
    )


@lru_cache(maxsize=8)  # One lookup, and one warning, for all the feeds of a place.
def _zone(place: Place, chosen: str | None) -> str:
    if not chosen:
        return place.zone or zone_at(place.latitude, place.longitude)
    check_zone_fits(chosen, place.latitude, place.longitude)
    return chosen
