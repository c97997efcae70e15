"""Build a `Calendar`, and the `Request` for each of its stays, from a place and its options."""

from sunical.base import N_
from sunical.base.findings import InputError, located, show
from sunical.base.units import Span, to_date, year_days
from sunical.days.observer import Observer
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.lists import events_at
from sunical.model.request import Calendar, Location, Request, Style
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, resolve_span, today
from sunical.options.layers import DEFAULTS, OBSERVER_KEYS, Layer, parse_layer
from sunical.options.skyline import credit_of, has_skyline, measured, skyline_of
from sunical.options.table import OPTIONS
from sunical.options.workload import check_workload
from sunical.places.place import Place, check_zone, own_zone, seen_from

_NO_PLANS = N_("{rule} needs a file of plans.")
_LEVEL_ONLY = N_(
    "{name} follows the level horizon, so it cannot be combined with a skyline. Leave out the "
    "skyline and any obstacles."
)
_NO_HEIGHT = N_(
    "a skyline cannot be combined with a height: it is already as seen from where you stand. "
    "Leave out the height."
)
_ONLY_PRECISE = N_("a skyline cannot be combined with the method {method}. Use precise.")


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
    for event in request.events:
        if event.facts.needs_plans and "plans" not in layer:
            raise InputError(_NO_PLANS, rule=show(event.text), hint="Give one with --plans.")
        if event.membership and observer.skyline:
            raise InputError(_LEVEL_ONLY, name=event.membership.use.text, key="events")
    return request


def make_calendar(
    place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN, is_published: bool = True
) -> Calendar:
    """A place's calendar. Plans with a place of their own go in a stay for each place.

    One that `is_published`, as a feed or a page, has nothing private from its plans.
    """
    home = make_request(place, layer, default_span)
    calendar = Calendar.of(home)._replace(is_default_span=layer.keys().isdisjoint(SPAN_KEYS))
    if not (events := tuple(each for each in home.events if each.facts.needs_plans)):
        return calendar
    # A rolling feed's pages show whole years.
    years = Span.around(map(year_days, home.span.years))
    span = years if home.is_rolling else home.span
    here, *elsewhere = layer["plans"].venues(span, home.style.locale, is_published)
    # The skyline, height, zone and name belong to the calendar's own place.
    own = (*SPAN_KEYS, *OBSERVER_KEYS, "tz", "name", "plans", "events")
    shared = {key: value for key, value in layer.items() if key == "method" or key not in own}
    away = []
    for venue in elsewhere:
        assert venue.place
        days = {"from": to_date(home.span.first_day), "days": 1}
        with located(layer["plans"].path):
            there = seen_from(place.point, home.observer.zone, venue.place)
            stay = make_request(there, shared | parse_layer(venue.options) | days)
        plans = venue.plans(stay.observer.zone)
        away.append(stay._replace(span=venue.span, events=events, plans=plans, visit=1))
    home = home._replace(plans=here.plans(home.observer.zone))
    return calendar._replace(home=home, away=tuple(away))


def with_terrain(calendar: Calendar) -> Calendar:
    """Measure any skyline that comes from terrain. That can download, so it follows all checks."""

    def measure(stay: Request) -> Request:
        if (observer := measured(stay.observer)) is not stay.observer:
            check_workload(stay := stay._replace(place=stay.place._replace(observer=observer)))
        return stay

    away = tuple(map(measure, calendar.away))
    return calendar._replace(home=calendar.home and measure(calendar.home), away=away)


def _observer(place: Place, zone: str, layer: Layer) -> Observer:
    method, height_metres = layer["method"], layer["height"]
    if has_skyline(layer) and height_metres:
        hint = "With --horizon auto, give --eye instead."
        raise InputError(_NO_HEIGHT, key="height", hint=hint)
    if has_skyline(layer) and method != "precise":
        raise InputError(_ONLY_PRECISE, method=show(method), key="method")
    skyline = skyline_of(place, layer)
    position = place.latitude, place.longitude
    return Observer(*position, zone, method, height_metres, skyline, layer["hijri_shift"])
