"""Turn a trip's file and options into a `Request` that has a part for each stay."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from sunical.base import values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.base.limits import FIRST_YEAR, LAST_YEAR
from sunical.base.units import Span, to_date, to_day
from sunical.model.request import Location, Request
from sunical.options.dates import SPAN_KEYS, SpanChoice, local_date, resolve_span, today
from sunical.options.layers import Layer, merge, parse_layer
from sunical.options.requests import make_request
from sunical.places.place import Place, own_zone
from sunical.places.slugs import slugify
from sunical.readers.trips import Stop, read_trip


def trip_place(path: Path, name: str | None) -> Place:
    """The name and slug of a whole trip. Its position is not used."""
    name = name or values.line(path.stem[:1].upper() + path.stem[1:])
    return Place(name, slugify(name) or "trip", 0, 0, "UTC")


def trip_request(path: Path, whole: Place, layer: Layer, overrides: Layer) -> Request:
    """A stop's own zone or height replaces that of `layer`, but not that of `overrides`."""
    options = merge(layer, overrides)
    if any(event.facts.needs_plans for event in options.get("events", ())):
        raise InputError("plans cannot be combined with a trip. Give each plan a place instead.")
    stops = read_trip(path, options.get("locale"))
    span, stays = _span(stops, options), list[Request]()
    last_days, visits = dict[object, int](), Counter[object]()
    for stop in stops:
        # A day that two stays at one place share goes to the first.
        position = stop.place.latitude, stop.place.longitude
        visits[position] += 1
        earliest = max(span.first_day, last_days.get(position, span.first_day - 1) + 1)
        days = stop.span.shared_with(Span(earliest, span.last_day))
        if days.days:
            stay = _stay(stop._replace(span=days), layer, overrides)
            stays.append(stay._replace(visit=visits[position]))
            last_days[position] = days.last_day
    if stays:
        first, span = stays[0], _whole_span(each.span for each in stays)
    else:  # Not an error, since a site's rolling span leaves every trip behind in the end.
        log.warning("no day of the trip %s is in the span.", show(whole.name))
        first, span = _stay(stops[0], layer, overrides), _whole_span(each.span for each in stops)
    place = Location(first.observer, whole.name, whole.slug, "", "", skyline_credit="")
    return first._replace(place=place, span=span, parts=tuple(stays), is_trip=True, is_part=False)


def _stay(stop: Stop, layer: Layer, overrides: Layer) -> Request:
    with located(stop.where):
        days = dict(zip(("from", "to"), map(to_date, stop.span), strict=True))
        options = merge(layer, parse_layer(stop.options), overrides, days)
        options.pop("name", None)  # It names the trip.
        return make_request(stop.place, options)._replace(is_part=True)


def _span(stops: list[Stop], options: Layer) -> Span:
    """The trip's own first and last days stand in for any that the options do not give."""
    first, last = map(to_date, _whole_span(stop.span for stop in stops))
    choice = SpanChoice(*map(options.get, SPAN_KEYS))
    current = today(options.get("tz") or own_zone(stops[0].place))
    if not (choice.ahead or choice.year or choice.from_):
        counts_from = current if first <= current <= last and not choice.to else first
        if choice.years:
            choice = choice._replace(year=counts_from.year)
        else:
            choice = choice._replace(from_=counts_from if choice.days else date(FIRST_YEAR, 1, 1))
    if not (choice.ahead or choice.year or choice.years or choice.to or choice.days):
        choice = choice._replace(to=date(LAST_YEAR, 12, 31))
    return resolve_span(choice, SpanChoice(), current)


def _whole_span(spans: Iterable[Span]) -> Span:
    first_days, last_days = zip(*spans, strict=True)
    return Span(min(first_days), max(last_days))


def stay_at(trip: Request, at: object) -> Request:
    """The stay in progress at an instant, the later if two are, or else the next to come."""
    days = [to_day(local_date(at, stay.observer.zone)) for stay in trip.parts]
    pairs = list(zip(trip.parts, days, strict=True))
    if current := [stay for stay, day in pairs if day in stay.span.days]:
        return current[-1]
    stay = next((stay for stay, day in pairs if day < stay.span.first_day), trip.parts[-1])
    log.warning("the trip has no stop on that day, so this is the sky at %s.", stay.place.name)
    return stay
