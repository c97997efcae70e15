"""Build the `Request` for a command or a library call, whose place may be a trip's file."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from sunical.base import limits, values
from sunical.base.findings import InputError, located
from sunical.base.units import DAY_S, Span, to_date, year_days
from sunical.model.request import Request
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, TABLE_SPAN, SpanChoice, parse_instant_s
from sunical.options.layers import parse_layer
from sunical.options.requests import make_request, single_request, span_of
from sunical.places.links import is_link
from sunical.places.place import find_place

Given = Mapping[str, object]


def place_or_trip_request(
    place: object, given: Given, default_span: SpanChoice, flags: bool = False
) -> Request:
    if not (path := _trip_file(place)):
        return single_request(place, given, default_span, flags)

    from sunical.options.trips import trip_place, trip_request

    layer = parse_layer(given, flags=flags)
    return trip_request(path, trip_place(path, layer.get("name")), {}, layer)


def _trip_file(place: object) -> Path | None:
    if isinstance(place, os.PathLike):
        return values.path(place)
    if not isinstance(place, str) or not re.search(r"\.[a-z]{3,7}\s*$", place, re.I):
        return None

    from sunical.readers.lists import is_place_list

    return values.path(place) if is_place_list(Path(place.strip())) and not is_link(place) else None


def now_request(
    place: object, at: object, given: Given, flags: bool = False
) -> tuple[Request, float]:
    """The request for `now`, and the instant asked about. Only trips and plans use its span."""
    if unused := [key for key in given if key.rstrip("_") in SPAN_KEYS and given[key] is not None]:
        raise InputError(f"now has no span, so {unused[0]} cannot be used. Give a time with at.")
    # Plans are left out until the instant, and so their span, is known.
    plain = {**given, "plans": None, "events": None} if given.get("plans") else given
    request = place_or_trip_request(place, plain, TABLE_SPAN, flags)
    with located("--at" if flags else "at"):
        if request.is_trip:
            from sunical.options.trips import stay_at

            request = request._replace(place=stay_at(request, at).place)
        at_s = parse_instant_s(at, request.observer.zone)
    if plain is not given:
        day = int(at_s // DAY_S)
        known = Span(year_days(limits.FIRST_YEAR)[0], year_days(limits.LAST_YEAR)[1])
        first, last = map(to_date, Span(day - 2, day + 731).shared_with(known))
        dated = {**given, "from": first, "to": last}
        request = place_or_trip_request(place, dated, TABLE_SPAN, flags)._replace(
            place=request.place
        )
    return request, at_s


def plans_request(path: str, place: str | None, given: Given) -> Request:
    """The request for `sunical plans`. It needs no place if every plan has its own."""
    layer = parse_layer({**given, "plans": path, "events": "plans"}, flags=True)
    if place is not None:
        return make_request(find_place(place, layer.get("name")), layer, FEED_SPAN)
    span = span_of(layer, "UTC", FEED_SPAN)
    unplaced, *others = layer["plans"].venues(span, layer.get("locale"))
    if unplaced.entries or not others:
        raise InputError("give --place, for the plans that have no position of their own.")
    return make_request(others[0].place, layer, FEED_SPAN)
