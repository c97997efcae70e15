"""Build the `Calendar` for a command or a library call, whose place may be a trip's file."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from sunical.base import limits, values
from sunical.base.findings import InputError, located, warn
from sunical.base.units import Span, to_date, to_day, year_days
from sunical.model.request import Calendar
from sunical.options.dates import (
    FEED_SPAN,
    SPAN_KEYS,
    TABLE_SPAN,
    SpanChoice,
    local_date,
    parse_instant_s,
)
from sunical.options.layers import parse_layer
from sunical.options.requests import make_calendar, span_of, with_terrain
from sunical.places.links import is_link
from sunical.places.place import find_place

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
        from sunical.options.trips import trip_calendar, trip_in

        return with_terrain(trip_calendar(trip_in(path, layer.get("name")), {}, layer))
    calendar = make_calendar(
        find_place(place, layer.get("name")), layer, default_span, is_published
    )
    if "plans" in layer and calendar.lead.plans is None:
        warn('the plans have no effect without an event such as "plans and not daylight".')
    return with_terrain(calendar)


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
        known = Span.around(map(year_days, (limits.FIRST_YEAR, limits.LAST_YEAR)))
        first, last = map(to_date, Span(day - 3, day + 731).shared_with(known))
        given = {**given, "from": first, "to": last}
    calendar = calendar_for(place, given, TABLE_SPAN, flags, is_published=False)
    with located(where):
        if not calendar.home:
            from sunical.options.trips import rest_of_trip

            calendar = rest_of_trip(calendar, at)
        return calendar, parse_instant_s(at, calendar.lead.observer.zone)


def calendar_for_plans(path: str, place: str | None, given: Given) -> Calendar:
    """The calendar for `sunical plans`. It needs no place if every plan has its own."""
    layer = parse_layer({**given, "plans": path, "events": "plans"}, flags=True)
    if place is not None:
        return with_terrain(
            make_calendar(find_place(place, layer.get("name")), layer, is_published=False)
        )
    span = span_of(layer, "UTC", FEED_SPAN)
    unplaced, *others = layer["plans"].venues(span, layer.get("locale"), is_published=False)
    if unplaced.entries or not others:
        raise InputError("give --place, for the plans that have no position of their own.")
    return with_terrain(make_calendar(others[0].place, layer, is_published=False))
