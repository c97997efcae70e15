"""Build the `Calendar` for a command or a library call, whose place may be a trip's file."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.base.limits import DAYS, FIRST_YEAR, LAST_YEAR
from sunical.base.units import DAY_S, MINUTE_S, Span, to_date, to_day
from sunical.model.request import Calendar, Request
from sunical.options.dates import (
    FEED_SPAN,
    SPAN_KEYS,
    TABLE_SPAN,
    SpanChoice,
    local_date,
    parse_instant_s,
    resolve_span,
    today,
)
from sunical.options.requests import make_calendar, make_request, span_of, with_terrain, workload
from sunical.options.table import Layer, merge, parse_layer
from sunical.places.links import is_link
from sunical.places.place import Place, find_place, own_zone
from sunical.places.slugs import slugify
from sunical.sky.ephemeris import Body

Given = Mapping[str, object]


def calendar_for(
    place: object,
    given: Given,
    default_span: SpanChoice,
    flags: bool = False,
    is_published: bool = True,
) -> Calendar:
    layer = parse_layer(given, flags=flags)
    if "terrain" in layer and "horizon" not in layer:
        warn("the terrain has no effect except with --horizon auto.")
    if path := _trip_file(place):
        return with_terrain(trip_calendar(trip_in(path, layer.get("name")), {}, layer))
    home = find_place(place, layer.get("name"))
    calendar = make_calendar(home, layer, default_span, is_published)
    if "plans" in layer and calendar.lead.plans is None:
        warn('the plans have no effect without an event such as "plans and not daylight".')
    return with_terrain(calendar)


def calendars_for(places: object, given: Given) -> list[Calendar]:
    """A calendar for each of many places, whose moments take no time and keep their seconds."""
    advice = 'give a list of names or pairs, as in ["Berlin", (64.15, -21.94)].'
    listed = np.asarray(places).tolist() if hasattr(places, "shape") else places
    if isinstance(listed, str | Mapping) or not isinstance(listed, Iterable):
        raise InputError(advice)
    layer, listed = parse_layer({"seconds": True, "duration": 0, **given}), list(listed)
    calendars = []
    for index, each in enumerate(listed):
        with located(f"places[{index}]"):
            place = each.tolist() if isinstance(each, np.ndarray) else each
            if not (isinstance(place, str) or (isinstance(place, Sized) and len(place) == 2)):
                raise InputError(advice)
            calendar = make_calendar(find_place(place), layer, TABLE_SPAN, is_published=False)
            calendars.append(with_terrain(calendar))
        if not index:
            rows = len(listed) * workload(calendar.lead).occurrences
            limits.check(rows, limits.ARRAY_ROWS, "places, days or events")
    return calendars


def request_for_positions(
    place: str, body: Body, every_s: int, given: Given, limit: int
) -> Request:
    """The request for `sunical positions`. Its one event is the time when the body is up."""
    if not 0 < every_s <= DAY_S:
        raise InputError("--every should be from 1s to 24h.")
    own = {"events": f"up({body.name})", "seconds": every_s % MINUTE_S > 0}
    calendar = calendar_for(place, own | dict(given), SpanChoice(days=1), True, is_published=False)
    if not calendar.home:
        raise InputError("positions is for one place. Give a stop of the trip.")
    steps = len(calendar.span.days) * len(range(0, DAY_S, every_s))
    limits.check(steps, limit, "days, or a longer --every")
    return calendar.home


def _trip_file(place: object) -> Path | None:
    if isinstance(place, os.PathLike):
        return values.path(place)
    if not isinstance(place, str) or not re.search(r"\.[a-z]{3,7}\s*$", place, re.I):
        return None

    from sunical.readers.lists import is_place_list

    return values.path(place) if is_place_list(Path(place.strip())) and not is_link(place) else None


def calendar_for_now(
    place: object, at: object, given: Given, flags: bool = False
) -> tuple[Calendar, float]:
    """The calendar for `now`, and the instant asked about. Only trips and plans use its span."""
    if unused := [key for key in given if key.rstrip("_") in SPAN_KEYS and given[key] is not None]:
        raise InputError(f"now has no span, so {unused[0]} cannot be used. Give a time with at.")
    where = "--at" if flags else "at"
    if given.get("plans"):
        with located(where):
            day = to_day(local_date(at, "UTC"))
        first, last = map(to_date, Span(day - 3, day + 731).shared_with(DAYS))
        given = {**given, "from": first, "to": last}
    calendar = calendar_for(place, given, TABLE_SPAN, flags, is_published=False)
    with located(where):
        if not calendar.home:
            calendar = rest_of_trip(calendar, at)
        return calendar, parse_instant_s(at, calendar.lead.observer.zone)


def calendar_for_plans(path: str, place: str | None, given: Given) -> Calendar:
    """The calendar for `sunical plans`. It needs no place if every plan has its own."""
    layer = parse_layer({"length": 0, **given, "plans": path, "events": "plans"}, flags=True)
    if place is not None:
        home = find_place(place, layer.get("name"))
    else:
        span = span_of(layer, "UTC", FEED_SPAN)
        unplaced, *others = layer["plans"](span, layer.get("locale"), False, layer["length"])
        if unplaced.entries or not others:
            raise InputError("give --place, for the plans that have no position of their own.")
        home = others[0].place
    return with_terrain(make_calendar(home, layer, is_published=False))


class Trip(NamedTuple):
    path: Path
    name: str
    slug: str


def trip_in(path: Path, name: str | None) -> Trip:
    name = name or values.line(path.stem[:1].upper() + path.stem[1:])
    return Trip(path, name, slugify(name) or "trip")


def trip_calendar(given: Trip, layer: Layer, overrides: Layer) -> Calendar:
    """A stop's own zone or height replaces that of `layer`, but not that of `overrides`."""
    from sunical.readers.trips import read_trip  # Only a trip needs the readers of lists.

    options = merge(layer, overrides)
    if any(event.facts.needs_plans for event in options.get("events", ())):
        raise InputError("plans cannot be combined with a trip. Give each plan a place instead.")
    if "timetable" in options:
        raise InputError("a timetable is for one place, so it cannot be combined with a trip.")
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
    span = _trip_span(Span.around(stop.span for stop in stops), stops[0].place, options)
    trip = Calendar(given.name, given.slug, span, None, tuple(stays))
    if trip.stays:
        return trip.over(Span.around(each.span for each in trip.stays))
    if "ahead" not in options:  # A rolling span leaves every trip behind in the end.
        warn(f"no day of the trip {show(trip.name)} is in the span.")
    return trip


def _trip_span(whole: Span, start: Place, options: Layer) -> Span:
    """The trip's own first and last days stand in for any that the options do not give."""
    first, last = map(to_date, whole)
    choice = SpanChoice(*map(options.get, SPAN_KEYS))
    current = today(options.get("tz") or own_zone(start))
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
