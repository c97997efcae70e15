"""Builds a `Request` from a place and its options."""

from collections.abc import Mapping

from sunical.base import N_
from sunical.base.errors import Message, dual, log
from sunical.base.findings import show
from sunical.base.units import Span, to_date
from sunical.days.observer import Observer
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Gives
from sunical.events.lists import events_at
from sunical.events.names import row_of
from sunical.model.request import Location, Request, Style
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, resolve_span, today
from sunical.options.layers import DEFAULTS, OBSERVER_KEYS, Layer, parse_layer
from sunical.options.skyline import credit_of, has_skyline, measured, skyline_of
from sunical.options.table import OPTIONS
from sunical.options.workload import check_workload
from sunical.places.place import Place, check_zone, find_place, own_zone
from sunical.solve.series import find_series

_NO_PLANS = N_("{rule} needs a file of plans, which this page cannot read. Remove it.")
_LEVEL_ONLY = N_("Prayer times and Jewish times follow the level horizon. Leave out the skyline.")
_NO_SKYLINE = N_("This cannot be combined with a skyline, a house or a tree.")


def single_request(
    place: object, given: Mapping[str, object], default_span: SpanChoice, flags: bool = False
) -> Request:
    layer = parse_layer(given, flags=flags)
    if "terrain" in layer and "horizon" not in layer:
        log.warning("the terrain has no effect except with --horizon auto.")
    request = make_request(find_place(place, layer.get("name")), layer, default_span)
    if "plans" in layer and request.plans is None:
        log.warning('the plans have no effect without an event such as "plans and not daylight".')
    return request


def span_of(layer: Layer, zone: str, default: SpanChoice) -> Span:
    return resolve_span(SpanChoice(*map(layer.get, SPAN_KEYS)), default, today(zone))


def make_request(place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN) -> Request:
    layer = DEFAULTS | layer
    zone = layer.get("tz") or own_zone(place)
    span = span_of(layer, zone, default_span)
    check_zone(place, zone, "tz" in layer, *span)
    name, observer = layer.get("name", place.name), _observer(place, zone, layer)
    style: Layer = {option.fills: layer.get(key) for key, option in OPTIONS.items() if option.fills}
    days = DayFilter.of(layer.get("weekdays"), layer.get("months"))
    request = Request(
        place=Location(
            observer,
            name,
            place.slug,
            place.region,
            place.country,
            credit_of(layer),
            spelling="" if "name" in layer else place.spelling,
        ),
        span=span,
        events=events_at(layer["events"], observer),
        days=days & layer.get("dates", EVERY_DAY),
        style=Style(**style),
        is_rolling="ahead" in layer,
    )
    check_workload(request)
    if "plans" in layer and any(event.facts.needs_plans for event in request.events):
        request = _with_plans(request, layer)
    check_events(request)
    return request._replace(place=request.place._replace(observer=measured(observer)))


def _with_plans(request: Request, layer: Layer) -> Request:
    """Add the plans. Those with a place of their own go in a part for each place."""
    file, events = layer["plans"], tuple(each for each in request.events if each.facts.needs_plans)
    here, *elsewhere = file.venues(request.span, request.style.locale)
    if count := sum(bool(each.location) for each in here.entries):
        log.warning(
            "%s: a location in words is never looked up, so %s solved at %s. To move a plan, "
            "write coordinates such as 52.06,-2.72 as its location.",
            file.path, "1 such plan is" if count == 1 else f"{count:,} such plans are",
            request.place.name,
        )  # fmt: skip
    # The skyline, height, zone and name belong to the request's own place.
    own = (*SPAN_KEYS, *OBSERVER_KEYS, "tz", "name", "plans", "events")
    shared = {key: value for key, value in layer.items() if key == "method" or key not in own}
    parts = []
    for venue in elsewhere:
        assert venue.place
        days = {"from": to_date(request.span.first_day), "days": 1}
        part = make_request(venue.place, shared | parse_layer(venue.options) | days)
        if venue.place.bare_name and part.observer.zone != request.observer.zone:
            from sunical.places.gazetteer import warn_of_namesake_in

            warn_of_namesake_in(request.observer.zone, venue.place.bare_name)
        span, plans = request.span.shared_with(venue.span), venue.plans(part.observer.zone)
        parts.append(part._replace(span=span, events=events, plans=plans, is_part=True))
    return request._replace(plans=here.plans(request.observer.zone), parts=tuple(parts))


def check_events(request: Request) -> None:
    """Refuse events that parse correctly but cannot be used at this place."""
    day = request.span.first_day
    for event in request.events:
        if event.facts.needs_plans and request.plans is None:
            raise dual(
                f"{show(event.text)} needs a file of plans. Give one with --plans.",
                Message(_NO_PLANS, {"rule": show(event.text)}),
            )
        if event.membership and request.observer.skyline:
            raise dual(
                f"{event.membership.text} follows the level horizon, so it cannot be combined "
                "with a skyline. Leave out the horizon and any obstacles.",
                Message(_LEVEL_ONLY),
                key="events",
            )
        if event.facts.gives is Gives.PERIODS and not row_of(event.node):
            # Solving one day raises an error for a period that never ends, before any writing.
            find_series(event, request._replace(span=Span(day, day)), PlaceSky(request.observer))


def _observer(place: Place, zone: str, layer: Layer) -> Observer:
    method, height_metres = layer["method"], layer["height"]
    if has_skyline(layer) and height_metres:
        raise dual(
            "a skyline cannot be combined with a height: it is already as seen "
            "from where you stand. Leave out the height; with --horizon auto, give --eye instead.",
            Message(_NO_SKYLINE),
            key="height",
        )
    if has_skyline(layer) and method != "precise":
        raise dual(
            f"a skyline cannot be combined with the method '{method}'. Use precise.",
            Message(_NO_SKYLINE),
            key="method",
        )
    skyline = skyline_of(place, layer)
    position = place.latitude, place.longitude
    return Observer(*position, zone, method, height_metres, skyline, layer["hijri_shift"])
