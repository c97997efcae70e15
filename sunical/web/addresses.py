"""An address: its query string, and the `Request` that this makes within the server's limits."""

import re
from collections.abc import Collection, Mapping
from datetime import date
from math import ceil
from urllib.parse import parse_qsl, unquote, urlencode

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, show, unknown
from sunical.base.units import DAY_S, Span, to_day
from sunical.events.lists import DEFAULT_EVENTS
from sunical.events.scanner import KEYWORDS
from sunical.model import Calendar, Publication, Request
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, this_month
from sunical.options.requests import make_request, workload
from sunical.options.skyline import parse_numbers
from sunical.options.table import ALIASES, OPTIONS, Layer, parse_layer
from sunical.outputs import Feed
from sunical.places.place import find_place
from sunical.readers.entries import NOT_HEIGHT
from sunical.text.language import language_of
from sunical.text.names import is_unnamed
from sunical.web.where import area_of

Query = dict[str, list[str]]  # Each parameter's values, in the order given.

PLACE_KEYS = ("place", "lat", "lon")
_ALIASES = ALIASES | {"latitude": "lat", "longitude": "lon", "lng": "lon"}
KEYS = (*PLACE_KEYS, *(key for key, option in OPTIONS.items() if option.is_served), *_ALIASES)
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")

# Parameters that newsletters, advertisers and social sites add to links for tracking, and the two
# that people add to defeat a cache.
_IGNORED = re.compile(
    r"(utm|mtm|pk|hsa|mc|gad)_\w+|(fb|g|d|ms|y|tw|tt)cl(k?id)|[gw]braid|gclsrc|igsh(id)?|srsltid"
    r"|li_fat_id|mkt_tok|_ga|_gl|_hsenc|_hsmi|v|_",
    re.IGNORECASE,
)

# A query string turns `+` into a space, so `UTC+2` typed by hand arrives as `UTC 2`. Apps re-encode
# URLs, so even `%20` may stand for a plus sign. By parameter: the spaces that do, after their lead.
_LOST_PLUS = {"tz": r"(?i)(^|UTC|GMT) +(?=\d)", "at": r"(:\d\d(?:\.\d+)?) (?=\d\d(:?\d\d)?$)"}
# In events, the spaces between the possible end of a moment and an offset, such as 1h, 3/12 or 25%.
_NUMBER = r"\d+(?:\.\d+)?"
_UNIT = r"\s*(?:d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z])"
_GAP = rf"(?i)(?<=[\w)°])[^\S\n]+(?={_NUMBER}(?:(?P<unit>{_UNIT})|\s*(?:[/%]|of\b)))"

_TWO_DURATIONS = N_(
    "in {text}, a space could add two durations or join them. "
    "In an address, write sunset-1h%2B30m or sunset-1h30m."
)
_NOT_TEXT = N_(
    "the address is not valid text. Encode it as UTF-8, and write a percent sign as %25."
)
_TWICE = N_("{word} is given twice, as {first} and {second}. Keep one.")
_NO_ONE_PLACE = N_(
    "the address does not give one place ({keys}). "
    "Write place=64.15,-21.94, or give lat=64.15 and lon=-21.94."
)

QUERY_CHARACTERS = 4000
FORM_CHARACTERS = 24_000  # Without JavaScript, the form sends every field of every row.
# The limits keep the slowest requests to about two seconds: `tests/benchmark/serve.py` times them.
_DAYS = 3660  # Ten years.
_MEGABYTES = 8
_SOLVED_DAYS = 80_000
_SKYLINE_STEPS = 550_000  # Enough for a rolling feed with a skyline of one point per degree.
_STEPS_A_DAY = 100  # A skyline's fixed cost. Each of its points adds one step.
_ROUNDING_DAYS = 31
_TOO_MUCH = N_("this is too much work for this server ({figures}). Choose fewer events or dates.")

_OURS = r"(?i)(/(?:feed(?:/[^/?]+)?\.ics|almanac|today|table\.\w+|now\.json))?\?([^#<>]*)"
_AFTER_ADDRESS = r"""(\.\s[^=]*|[\s.,;:!?'"“”»]+)$"""  # The end of a sentence, and any more words.
_VIEW_KEYS = ("page", "bom", "at")


def read_query(raw: bytes, limit: int = QUERY_CHARACTERS) -> Query:
    """Parse a query string. A parameter goes by its usual name, and what is ignored is dropped."""
    with located("the address"):
        limits.check(len(raw), limit, "characters")
    try:
        pairs = parse_qsl(raw.decode(), keep_blank_values=True, errors="strict")
    except UnicodeError:
        raise InputError(_NOT_TEXT) from None
    query: Query = {}
    for name, text in pairs:
        if not _IGNORED.fullmatch(key := _ALIASES.get(name, name)):
            meant = re.sub(_LOST_PLUS[key], r"\1+", text) if key in _LOST_PLUS else text
            query.setdefault(key, []).append(meant)
    return query


def write_query(query: Mapping[str, str | list[str]]) -> str:
    """Encode a query string. Punctuation that is legal there is not escaped, to keep it short."""
    text = urlencode(query, doseq=True, safe=",:/()")
    return re.sub("[.,:]$", lambda last: f"%{ord(last[0]):X}", text)  # Not a sentence's end.


def check_keys(query: Query, valid: Collection[str]) -> None:
    """Refuse a parameter that is not known, or that is repeated though it takes no list."""
    for key, (first, *others) in query.items():
        if key not in valid:
            raise unknown("parameter", key, valid)
        if others and not (key in OPTIONS and OPTIONS[key].repeatable):
            raise InputError(_TWICE, word=key, first=show(first), second=show(others[0]))


def restore_in_events(text: str) -> str:
    """Put back the plus signs, so that `sunset 1h` is `sunset+1h`."""

    def meant(gap: re.Match[str]) -> str:
        before = text[: gap.start()][-30:]  # Enough for a keyword or a unit.
        # A label runs from a comma or a line's start to an equals sign. Its spaces are kept.
        is_in_label = re.match("[^,\n]*=", text[gap.end() :])
        if is_in_label or re.search(rf"(?i)\b({'|'.join(KEYWORDS)})$", before):
            return gap[0]
        if gap["unit"] and re.search(rf"(?i)\d{_UNIT}$", before):
            raise InputError(_TWO_DURATIONS, text=show(text.strip()))
        return "+"

    return re.sub(_GAP, meant, text)


def is_on(switch: str) -> bool:
    return not switch or values.choice(switch, "value", _YES + _NO) in _YES


def parse_options(query: Query) -> Layer:
    """Parse the parameters that are options. `check_keys` has refused those that are not served."""
    given: dict[str, object] = {}
    for key in filter(OPTIONS.get, query):
        option, texts = OPTIONS[key], query[key]
        with located(key, key=key):
            if key == "horizon":  # Numbers only: other text could name a file on the server.
                given[key] = parse_numbers(texts[0])
            elif option.repeatable:
                given[key] = list(map(restore_in_events, texts)) if key == "events" else texts
            else:
                given[key] = texts[0] if option.metavar else is_on(texts[0])
    return parse_layer(given, flags=True)  # So that the page can name an option by its label.


def place_in(query: Query) -> str | tuple[str, str]:
    given = [key for key in PLACE_KEYS if key in query]
    if given == ["place"]:
        return query["place"][0]
    if given == ["lat", "lon"]:
        return query["lat"][0], query["lon"][0]
    raise InputError(_NO_ONE_PLACE, keys=", ".join(given) or "–")


def request_for(query: Query, span: SpanChoice, *own_keys: str, fixed_days: int = 0) -> Request:
    """Parse a query and check its cost. It solves nothing.

    A view has a default `span`. It may have its own keys, and solve fixed days whatever the span.
    """
    if misnamed := query.keys() & {"elevation", "altitude"}:
        raise InputError(f"unknown parameter {show(min(misnamed))}. {NOT_HEIGHT}")
    check_keys(query, (*KEYS, *own_keys))
    layer = parse_options(query)
    place = find_place(place_in(query), layer.get("name"), can_ask=False)
    if place.doubt:  # A subscriber cannot be asked, so the calendar's name says which town it is.
        area = area_of(place, layer.get("locale", "en"))
        place = place._replace(spelling=", ".join(filter(None, (place.spelling, area))))
    request = make_request(place, layer, span)
    _check_work(request, fixed_days, layer)
    # A span that is relative to today or to this year moves forward, so it never runs out.
    anchor = next((layer[key] for key in ("to", "from", "year") if key in layer), None)
    return request._replace(publication=Publication(runs_out=isinstance(anchor, int | date)))


def with_span(query: Query, key: str = "ahead", default: str = "auto") -> Query:
    """By default a feed's span moves forward each month, and is cut to fit Google's limit."""
    return query if query.keys() & SPAN_KEYS else query | {key: [default]}


def feed_for(query: Query, base_url: str) -> Feed:
    asked, url = request_for(with_span(query), FEED_SPAN), f"{base_url}?{write_query(query)}"
    link = base_url and language_of(asked).say("To change this calendar: {url}", url=url)
    calendar = Calendar.of(asked._replace(publication=asked.publication._replace(footnote=link)))
    is_auto = with_span(query).get("ahead") == ["auto"]
    stamp_s = to_day(this_month()) * DAY_S  # So that the bytes last a month.
    return Feed(calendar._replace(is_default_span=is_auto), stamp_s=stamp_s)


def csv_address(query: Query) -> str:
    """The URL of a feed's times as CSV. With no span, it asks for a year and not a table's week."""
    return f"table.csv?{write_query(with_span(query, 'days', '366'))}&bom=1"


def file_stem(request: Request) -> str:
    """In safe characters only. Thunderbird names a calendar after its file."""
    slug = "" if is_unnamed(request.place) else request.place.slug
    return re.sub(r"[^a-z0-9.-]", "", slug).strip(".-") or "sunical"


def _check_work(request: Request, fixed_days: int, given: Collection[str]) -> None:
    """Refuse a request over the limits. `given` are its options' keys, for naming the field."""

    def check(amount: int, limit: int, measure: str, *keys: str) -> None:
        if amount > limit:
            key = next((key for key in keys if key in given), "events")
            raise InputError(_TOO_MUCH, figures=f"{amount:,} > {limit:,}").at(measure, key)

    first_day, days = request.span.first_day, len(request.span.days)
    check(days, _DAYS, "days", "days", "years", "ahead", "to")
    # Rounded up, or a rolling feed that passes in a short month could be refused in a long one.
    days = ceil((fixed_days or days) / _ROUNDING_DAYS) * _ROUNDING_DAYS
    request = request._replace(span=Span(first_day, first_day + days - 1))
    work = workload(request)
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
    if wrapped := re.search(r"[?&](?:cid|url)=([^&]+)", text):  # By Google's or Outlook's button.
        text = unquote(wrapped[1])
    if not (match := re.search(_OURS, text)):
        return {}
    # Only an address that stands alone can have been typed, with spaces in it.
    raw = match[2].partition(" ")[0] if " " in text[: match.start()] else match[2]
    raw = re.sub(_AFTER_ADDRESS, "", raw)
    raw = raw.removesuffix(")") if raw.count(")") > raw.count("(") else raw
    # An address that was copied from a page's source has &amp; for &.
    query = read_query(raw.replace("&amp;", "&").encode())
    is_ours = query.keys() & PLACE_KEYS if match[1] else "place" in query
    return {key: each for key, each in query.items() if is_ours and key not in _VIEW_KEYS}
