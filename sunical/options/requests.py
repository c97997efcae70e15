"""Builds a `Request` from a place and its options."""

from collections.abc import Mapping

from sunical.base.errors import InputError, located, log
from sunical.base.units import Span
from sunical.days.observer import Observer
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Gives
from sunical.events.lists import events_at
from sunical.events.names import row_of
from sunical.model.request import Location, Request, Style
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, TABLE_SPAN, SpanChoice, resolve_span, today
from sunical.options.horizon import credit_of, has_skyline, skyline_of
from sunical.options.instants import parse_instant_s
from sunical.options.layers import DEFAULTS, Layer, parse_layer
from sunical.options.table import OPTIONS
from sunical.options.workload import check_workload
from sunical.places.place import Place, check_zone, find_place, own_zone
from sunical.solve.series import find_series


def single_request(
    place: object, given: Mapping[str, object], default_span: SpanChoice, flags: bool = False
) -> Request:
    layer = parse_layer(given, flags=flags)
    if "terrain" in layer and "horizon" not in layer:
        log.warning("the terrain has no effect except with --horizon auto.")
    return make_request(find_place(place, layer.get("name")), layer, default_span)


def now_request(
    place: object, at: object, given: Mapping[str, object], flags: bool = False
) -> tuple[Request, float]:
    """The request for `now`, whose span is unused, and the instant asked about."""
    if unused := [key for key in given if key.rstrip("_") in SPAN_KEYS and given[key] is not None]:
        raise InputError(f"now has no span, so {unused[0]} cannot be used. Give a time with at.")
    request = single_request(place, given, TABLE_SPAN, flags)
    with located("--at" if flags else "at"):
        return request, parse_instant_s(at, request.observer.zone)


def make_request(place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN) -> Request:
    layer = DEFAULTS | layer
    zone = layer.get("tz") or own_zone(place)
    span = resolve_span(SpanChoice(*map(layer.get, SPAN_KEYS)), default_span, today(zone))
    check_zone(place, zone, "tz" in layer, *span)
    name, observer = layer.get("name", place.name), _observer(place, zone, layer)
    style: Layer = {option.fills: layer.get(key) for key, option in OPTIONS.items() if option.fills}
    days = DayFilter.of(layer.get("weekdays"), layer.get("months"))
    request = Request(
        place=Location(observer, name, place.slug, place.region, place.country, credit_of(layer)),
        span=span,
        events=events_at(layer["events"], observer),
        days=days & layer.get("dates", EVERY_DAY),
        style=Style(**style),
        is_rolling="ahead" in layer,
    )
    check_workload(request)
    check_events(request)
    return request


def check_events(request: Request) -> None:
    """Refuse events that parse correctly but cannot be used at this place."""
    day = request.span.first_day
    for event in request.events:
        if event.membership and request.observer.skyline:
            raise InputError(
                f"{event.membership.text} follows the level horizon, so it cannot be combined "
                "with a skyline. Leave out the horizon and any obstacles."
            )
        if event.facts.gives is Gives.PERIODS and not row_of(event.node):
            # Solving one day raises an error for a period that never ends, before any writing.
            find_series(event, request._replace(span=Span(day, day)), PlaceSky(request.observer))


def _observer(place: Place, zone: str, layer: Layer) -> Observer:
    method, height_metres = layer["method"], layer["height"]
    if has_skyline(layer) and height_metres:
        raise InputError(
            "a skyline cannot be combined with a height: it is already as seen "
            "from where you stand. Leave out the height; with --horizon auto, give --eye instead."
        )
    if has_skyline(layer) and method != "precise":
        raise InputError(f"a skyline cannot be combined with the method '{method}'. Use precise.")
    skyline = skyline_of(place, layer)
    position = place.latitude, place.longitude
    return Observer(*position, zone, method, height_metres, skyline, layer["hijri_shift"])
