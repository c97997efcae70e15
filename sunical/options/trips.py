"""Turn a trip's file and options into a `Calendar` with a stay for each stop."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.base.limits import FIRST_YEAR, LAST_YEAR
from sunical.base.units import Span, to_date, to_day
from sunical.model.request import Calendar, Request
from sunical.options.dates import SPAN_KEYS, SpanChoice, local_date, resolve_span, today
from sunical.options.layers import Layer, merge, parse_layer
from sunical.options.requests import make_request
from sunical.places.place import own_zone
from sunical.places.slugs import slugify
from sunical.readers.trips import Stop, read_trip


class Trip(NamedTuple):
    path: Path
    name: str
    slug: str


def trip_in(path: Path, name: str | None) -> Trip:
    name = name or values.line(path.stem[:1].upper() + path.stem[1:])
    return Trip(path, name, slugify(name) or "trip")


def trip_calendar(given: Trip, layer: Layer, overrides: Layer) -> Calendar:
    """A stop's own zone or height replaces that of `layer`, but not that of `overrides`."""
    options = merge(layer, overrides)
    if any(event.facts.needs_plans for event in options.get("events", ())):
        raise InputError("plans cannot be combined with a trip. Give each plan a place instead.")
    stops = read_trip(given.path, options.get("locale"))
    stays, last_days, visits = list[Request](), dict[object, int](), Counter[object]()
    for stop in stops:
        position = stop.place.latitude, stop.place.longitude
        visits[position] += 1
        first_day, last_day = stop.span
        if position in last_days:  # A day that two stays at one place share goes to the first.
            first_day = max(first_day, last_days[position] + 1)
        if first_day <= last_day:
            last_days[position] = last_day
            days = {"from": to_date(first_day), "to": to_date(last_day)}
            with located(stop.where):
                own = merge(layer, parse_layer(stop.options), overrides, days)
                own.pop("name", None)  # It names the trip.
                stay = make_request(stop.place, own)
            stays.append(stay._replace(visit=visits[position], is_rolling="ahead" in options))
    trip = Calendar(given.name, given.slug, _span(stops, options), None, tuple(stays))
    if trip.stays:
        return trip.over(Span.around(each.span for each in trip.stays))
    if "ahead" not in options:  # A rolling span leaves every trip behind in the end.
        warn(f"no day of the trip {show(trip.name)} is in the span.")
    return trip


def _span(stops: list[Stop], options: Layer) -> Span:
    """The trip's own first and last days stand in for any that the options do not give."""
    first, last = map(to_date, Span.around(stop.span for stop in stops))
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


def rest_of_trip(trip: Calendar, at: object) -> Calendar:
    """The trip from the stay in progress at an instant, the later if two are, or else the next."""
    spans = [(stay.span, to_day(local_date(at, stay.observer.zone))) for stay in trip.away]
    current = [number for number, (span, day) in enumerate(spans) if day in span.days]
    coming = [number for number, (span, day) in enumerate(spans) if day < span.first_day]
    rest = trip.away[(current[-1:] or coming or [-1])[0] :]
    if not current:
        note(f"The trip has no stop on that day, so this is the sky at {rest[0].place.name}.")
    return trip._replace(away=rest)
