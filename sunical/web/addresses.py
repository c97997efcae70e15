"""Turns a URL's parameters into a `Request`."""

from datetime import date

from sunical.base import N_, limits, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, located, show
from sunical.base.units import to_datetime
from sunical.events.lists import events_at
from sunical.model.request import DEFAULT_EVENTS, Publication, Request
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, month_start, now_s
from sunical.options.layers import ALIASES, parse_layer
from sunical.options.requests import make_request
from sunical.options.skyline import parse_numbers
from sunical.options.table import OPTIONS
from sunical.places.place import find_place
from sunical.readers.entries import NOT_HEIGHT
from sunical.web import plus_signs
from sunical.web.budget import check_work
from sunical.web.query import Query, check_keys, one_value

# An allowlist, so that a new option that names a file or a host is not opened to the internet.
OPTION_KEYS = (
    *SPAN_KEYS, "tz", "name", "calendar_name", "method", "height", "horizon", "horizon_zero",
    "events", "weekdays", "months", "duration", "title", "description", "alarm", "no_notices",
    "seconds", "locale", "clock", "dates", "hijri_shift", "obstacle", "second_date",
)  # fmt: skip
_LATITUDES, _LONGITUDES = ("lat", "latitude"), ("lon", "lng", "longitude")
COORDINATE_KEYS = (*_LATITUDES, *_LONGITUDES)
PLACE_KEYS = ("place", *COORDINATE_KEYS)
KEYS = (*PLACE_KEYS, *OPTION_KEYS, *ALIASES)

_NO_ONE_PLACE = N_("The address does not give one place with {keys}. Type the place here.")
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def request_for(query: Query, default_span: SpanChoice, fixed_days: int = 0) -> Request:
    """Parse a query and check its cost. Solves nothing, so call `check_events` before writing."""
    if misnamed := query.keys() & {"elevation", "altitude"}:
        raise InputError(f"unknown parameter {show(min(misnamed))}. {NOT_HEIGHT}")
    check_keys(query, KEYS)
    layer = parse_layer({key: option_value(query, key) for key in query if key not in PLACE_KEYS})
    place = find_place(place_in(query), layer.get("name"))
    # Add the events afterwards, or make_request would solve a day of each before check_work.
    request = make_request(place, layer | {"events": ()}, default_span)
    events = events_at(layer.get("events", DEFAULT_EVENTS), request.observer)
    request = request._replace(events=events)
    check_work(request, fixed_days, layer)
    # A span that is relative to today or to this year moves forward, so it never runs out.
    anchor = next((layer[key] for key in ("to", "from", "year") if key in layer), None)
    return request._replace(publication=Publication(runs_out=isinstance(anchor, int | date)))


def feed_request(query: Query) -> Request:
    """The request for a feed. With no span given, the span moves forward each month."""
    if has_span(query):
        return request_for(query, FEED_SPAN)
    # The span ends on a 1st, since eastern zones reach that day before the month changes in UT.
    first, last = this_month(-1), min(this_month(13), date(limits.LAST_YEAR, 12, 31))
    span = {"from": [first.isoformat()], "to": [last.isoformat()]}
    return request_for(query | span, FEED_SPAN)._replace(publication=Publication(runs_out=False))


def has_span(query: Query) -> bool:
    return any(ALIASES.get(key, key) in SPAN_KEYS for key in query)


def this_month(later: int = 0) -> date:
    """The 1st of this month, or `later` months on. It uses UT, so all feeds change together."""
    return month_start(to_datetime(now_s()), later)


def place_in(query: Query) -> str | tuple[str, str]:
    given = [key for key in PLACE_KEYS if key in query]
    if given == ["place"]:
        return one_value(query, "place")
    if len(given) == 2 and given[0] in _LATITUDES and given[1] in _LONGITUDES:
        return one_value(query, given[0]), one_value(query, given[1])
    fault = f"the place cannot be read from {' and '.join(given)}" if given else "no place is given"
    raise dual(
        f"{fault}. Write either place=64.15,-21.94 or lat=64.15&lon=-21.94.",
        Message(_NO_ONE_PLACE, {"keys": ", ".join(given)}),
    )


def is_on(switch: str) -> bool:
    return not switch or values.choice(switch, "value", _YES + _NO) in _YES


def option_value(query: Query, key: str) -> object:
    """A parameter's value, in the form that `parse_layer` takes."""
    name = ALIASES.get(key, key)
    if name == "events":
        return [plus_signs.restore_in_events(text) for text in query[key]]
    if OPTIONS[name].repeatable:
        return query[key]
    text = one_value(query, key)
    with located(key, key=key):
        if name == "tz":
            return plus_signs.restore_in_zone(text)
        if name == "horizon":
            return parse_numbers(text)  # Numbers only: other text could name a file on the server.
        if not OPTIONS[name].metavar:
            return is_on(text)
    return text
