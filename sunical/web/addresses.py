"""Turns an address into a `Request`, within the server's limits."""

import re
from collections.abc import Collection
from datetime import date
from math import ceil

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, show
from sunical.base.units import DAY_S, Span, to_datetime, to_day
from sunical.model.request import DEFAULT_EVENTS, Calendar, Publication, Request
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, month_start, now_s
from sunical.options.requests import make_request, workload
from sunical.options.skyline import parse_numbers
from sunical.options.table import ALIASES, OPTIONS, parse_layer
from sunical.outputs import Feed
from sunical.places.gazetteer import in_language
from sunical.places.links import is_link
from sunical.places.place import find_place
from sunical.readers.entries import NOT_HEIGHT
from sunical.text.language import Language, language_of
from sunical.web import query as queries
from sunical.web.query import Query, check_keys, one_value, read_query, write_query

OPTION_KEYS = tuple(key for key, option in OPTIONS.items() if option.is_served)
_LATITUDES, _LONGITUDES = ("lat", "latitude"), ("lon", "lng", "longitude")
COORDINATE_KEYS = (*_LATITUDES, *_LONGITUDES)
PLACE_KEYS = ("place", *COORDINATE_KEYS)
KEYS = (*PLACE_KEYS, *OPTION_KEYS, *ALIASES)

_NO_ONE_PLACE = N_(
    "the address does not give one place ({keys}). "
    "Write place=64.15,-21.94, or give lat=64.15 and lon=-21.94."
)
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")

# The limits keep the slowest requests to about two seconds: `tests/benchmark/serve.py` times them.
_DAYS = 3660  # Ten years.
_MEGABYTES = 8
_SOLVED_DAYS = 80_000
_SKYLINE_STEPS = 550_000  # Enough for a rolling feed with a skyline of one point per degree.
_STEPS_A_DAY = 100  # A skyline's fixed cost. Each of its points adds one step.
_ROUNDING_DAYS = 31
_TOO_MUCH = N_("this is too much work for this server ({figures}). Choose fewer events or dates.")

_OURS = re.compile(
    r"(?:webcals?|https?)://[^\s?]+/(?:(feed\.ics|almanac|today|table\.\w+|now\.json)?)\?([^#<>]*)",
    re.IGNORECASE,
)
_VIEW_KEYS = ("page", "bom", "at")
# A lone O beside a number is Ost in German, but Ouest and Oeste in French and Spanish.
LONE_O = re.compile(r"(?<=[\d°'\"′″ ])O\s*$|(?<=[ ,;])O(?= ?\d)", re.IGNORECASE)


def request_for(query: Query, default_span: SpanChoice, fixed_days: int = 0) -> Request:
    """Parse a query and check its cost. It solves nothing.

    `fixed_days`, if set, are what the view solves whatever the span.
    """
    if misnamed := query.keys() & {"elevation", "altitude"}:
        raise InputError(f"unknown parameter {show(min(misnamed))}. {NOT_HEIGHT}")
    check_keys(query, KEYS)
    layer = parse_layer({key: option_value(query, key) for key in query if key not in PLACE_KEYS})
    place = find_place(place_in(query), layer.get("name"), can_ask=False)
    if place.doubt:  # A subscriber cannot be asked, so the calendar's name says which town it is.
        areas = in_language(place.region, place.country, layer.get("locale") or "en")
        place = place._replace(spelling=", ".join(filter(None, (place.spelling, *areas))))
    request = make_request(place, layer, default_span)
    _check_work(request, fixed_days, layer)
    # A span that is relative to today or to this year moves forward, so it never runs out.
    anchor = next((layer[key] for key in ("to", "from", "year") if key in layer), None)
    return request._replace(publication=Publication(runs_out=isinstance(anchor, int | date)))


def feed_for(query: Query, base_url: str) -> Feed:
    """With no span given, the span moves forward each month, and is cut to fit Google's limit."""
    # The span ends on a 1st, since eastern zones reach that day before the month changes in UT.
    first, last = this_month(-1), min(this_month(13), date(limits.LAST_YEAR, 12, 31))
    span = {} if has_span(query) else {"from": [str(first)], "to": [str(last)]}
    asked, url = request_for(query | span, FEED_SPAN), f"{base_url}?{write_query(query)}"
    link = base_url and language_of(asked).say("To change this calendar: {url}", url=url)
    published = Publication(footnote=link, runs_out=asked.publication.runs_out and not span)
    calendar = Calendar.of(asked._replace(publication=published))
    stamp_s = to_day(this_month()) * DAY_S  # So that the bytes last a month.
    return Feed(calendar._replace(is_default_span=bool(span)), stamp_s=stamp_s)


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
    raise InputError(_NO_ONE_PLACE, keys=", ".join(given) or "–")


def is_on(switch: str) -> bool:
    return not switch or values.choice(switch, "value", _YES + _NO) in _YES


def option_value(query: Query, key: str) -> object:
    """A parameter's value, in the form that `parse_layer` takes."""
    name = ALIASES.get(key, key)
    if name == "events":
        return [queries.restore_in_events(text) for text in query[key]]
    if OPTIONS[name].repeatable:
        return query[key]
    text = one_value(query, key)
    with located(key, key=key):
        if name == "tz":
            return queries.restore_in_zone(text)
        if name == "horizon":
            return parse_numbers(text)  # Numbers only: other text could name a file on the server.
        if not OPTIONS[name].metavar:
            return is_on(text)
    return text


def _check_work(request: Request, fixed_days: int, given: Collection[str]) -> None:
    """Refuse a request over the limits. `given` are its options' keys, for naming the field."""

    def check(amount: int, limit: int, measure: str, *keys: str) -> None:
        if amount > limit:
            key = next((key for key in keys if key in given), "events")
            raise InputError(_TOO_MUCH, figures=f"{amount:,} > {limit:,} {measure}", key=key)

    first_day, days = request.span.first_day, len(request.span.days)
    check(days, _DAYS, "days", "days", "years", "ahead", "to")
    # Rounded up, or a rolling feed that passes in a short month could be refused in a long one.
    days = ceil((fixed_days or days) / _ROUNDING_DAYS) * _ROUNDING_DAYS
    request = request._replace(span=Span(first_day, first_day + days - 1))
    work = workload(request)
    check(work.dates, limits.DATES, "dates")
    check(ceil(work.megabytes), _MEGABYTES, "MB")
    check(work.solved_days, _SOLVED_DAYS, "days to solve")
    if skyline := request.observer.skyline:
        # One search, and a second for events that are offset by a day or more.
        searches = 1 + any(event.facts.shift_s >= DAY_S for event in request.events)
        days = workload(request._replace(events=DEFAULT_EVENTS[:1])).solved_days
        steps = searches * days * (_STEPS_A_DAY + len(skyline))
        check(steps, _SKYLINE_STEPS, "skyline steps", "horizon", "obstacle")


def calendar_in(text: str) -> Query:
    """The parameters in the address of a feed, or of the page that edits it. Empty for others."""
    if not (match := _OURS.search(text)):
        return {}
    # An address that was copied from a page's source has &amp; for &.
    query = read_query(match[2].strip().replace("&amp;", "&").encode())
    is_ours = query.keys() & PLACE_KEYS if match[1] else "place" in query
    return {key: each for key, each in query.items() if is_ours and key not in _VIEW_KEYS}


def position_in(text: str, language: Language) -> str:
    """A link without the words round it, or a position as the page prints it in its language."""
    words = (word.strip("()<>\"'.,;") for word in text.split())
    if not is_link(text) and (link := next(filter(is_link, words), None)):
        return link
    if text.count("°") < 2:
        return text
    text = text.partition("·")[0].strip()  # The page prints the zone after the position.
    _, east, _, west = language.compass_points[::4]
    return LONE_O.sub("E" if east == "O" else "W" if west == "O" else "O", text)
