"""Build a `Calendar`, and the `Request` for each of its stays, from a place and its options."""

from itertools import pairwise
from typing import NamedTuple

from sunical.base import N_, limits
from sunical.base.findings import InputError, Setting, located, show, warn
from sunical.base.units import Span, to_date, year_days
from sunical.days.observer import Observer, Skyline
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.day_parser import sightings
from sunical.events.facts import Gives
from sunical.events.lists import events_at
from sunical.model.request import Calendar, Location, Pattern, Request, Style
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, SpanChoice, resolve_span, today
from sunical.options.skyline import credit_of, has_skyline, measured, skyline_of
from sunical.options.table import DEFAULTS, OBSERVER_KEYS, OPTIONS, Layer, parse_layer
from sunical.places.place import Place, check_zone, own_zone, seen_from
from sunical.text.language import language_of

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
_TOO_LARGE = N_(
    "this could come to {count} events and {megabytes} MB, over the limit of {limit} MB. "
    "Use a shorter span or fewer events."
)
_TOO_SLOW = N_(
    "these events need {count} days solved, over the limit of {limit}. "
    "Use a shorter span or simpler events."
)
_PLAIN_EVENT_BYTES, _ALARM_BYTES = 260, 90
_PLACEHOLDER_BYTES = 20  # For each placeholder. {event} and {place} add their text's length.
_MARGIN_DAYS = 750  # The most days that are solved outside the span.


def span_of(layer: Layer, zone: str, default: SpanChoice) -> Span:
    return resolve_span(SpanChoice(*map(layer.get, SPAN_KEYS)), default, today(zone))


def make_request(place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN) -> Request:
    layer = DEFAULTS | ({"events": ()} if "timetable" in layer else {}) | layer
    zone = layer.get("tz") or own_zone(place)
    span = span_of(layer, zone, default_span)
    check_zone(place, zone, "tz" in layer, *span)
    name, observer = layer.get("name", place.name), _observer(place, zone, layer)
    style: Layer = {option.fills: layer.get(key) for key, option in OPTIONS.items() if option.fills}
    days = DayFilter.of(layer.get("weekdays"), layer.get("months"))
    files = layer.get("timetable")
    columns = files(layer.get("locale"), place, zone, span) if files else ()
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
        events=events_at(layer["events"], observer, columns),
        days=days & layer.get("dates", EVERY_DAY),
        style=Style(**style),
        is_rolling="ahead" in layer,
    )
    check_workload(request)
    code = layer.get("locale", "en").partition("_")[0]
    if code != "en" and language_of(request).tag == "en":
        warn(
            f"There is no translation for {show(code)}: its dates come with English words.",
            hint=f"To write one, run 'sunical translations {code}'.",
        )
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
    here, *elsewhere = layer["plans"](span, layer.get("locale"), is_published, layer.get("length"))
    # The skyline, height, zone and name belong to the calendar's own place.
    own = (*SPAN_KEYS, *OBSERVER_KEYS, "tz", "name", "plans", "events", "timetable")
    shared = {key: value for key, value in layer.items() if key == "method" or key not in own}
    away = []
    for venue in elsewhere:
        assert venue.place
        days = {"from": to_date(home.span.first_day), "days": 1}
        with located(venue.entries[0].where):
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
    with located(Setting("hijri_start"), "hijri_start"):
        sighted = sightings(layer["hijri_start"], shift_days := layer["hijri_shift"])
    return Observer(*position, zone, method, height_metres, skyline, shift_days, sighted)


class Workload(NamedTuple):
    """Upper estimates."""

    occurrences: int
    megabytes: float  # The feed's size.
    solved_days: int  # Days that may be solved, counted once for each name in the expressions.
    dates: int  # Dates, ranges and festivals that choose days.


def workload(request: Request) -> Workload:
    days, style = len(request.span.days), request.style
    occurrences, size_bytes = 0, 0
    for event in request.events:
        per_day = max(2, len(event.node.terms)) if event.facts.gives is Gives.PERIODS else 1
        if request.observer.skyline and per_day > 1 and event.facts.follows_skyline:
            per_day += _steep_rises(request.observer.skyline)
        # A generated name is up to three times as long as its expression.
        name_bytes = len(event.label.encode()) or 3 * len(event.text)
        text_bytes = {"event": name_bytes, "place": len(request.place.name.encode())}
        title_bytes = _bytes(style.title, text_bytes) if style.title else name_bytes
        description_bytes = _bytes(style.description, text_bytes) if style.description else 0
        alarms_bytes = len(style.alarms_s) * (_ALARM_BYTES + title_bytes)
        each_bytes = _PLAIN_EVENT_BYTES + title_bytes + description_bytes + alarms_bytes
        occurrences += days * per_day
        size_bytes += days * per_day * each_bytes
    names = sum(len(event.node.terms) for event in request.events)
    dates = sum(len(each.named) for each in request.day_filters)
    return Workload(occurrences, size_bytes / 1e6, names * (days + _MARGIN_DAYS), dates)


def check_workload(request: Request) -> None:
    work = workload(request)
    limits.check(work.dates, limits.DATES, "dates")
    if work.megabytes > limits.FEED_MEGABYTES:
        figures = {"count": f"{work.occurrences:,}", "megabytes": f"{work.megabytes:,.0f}"}
        raise InputError(_TOO_LARGE, **figures, limit=limits.FEED_MEGABYTES)
    if work.solved_days > limits.SOLVED_DAYS:
        raise InputError(_TOO_SLOW, count=f"{work.solved_days:,}", limit=f"{limits.SOLVED_DAYS:,}")


def _bytes(pattern: Pattern, text_bytes: dict[str, int]) -> int:
    filled = sum(_PLACEHOLDER_BYTES + text_bytes.get(name, 0) for name in pattern.names)
    return len("".join(pattern.literals).encode()) + filled


def _steep_rises(skyline: Skyline) -> int:
    """Half the number of rises over 45°. Each can hide the Sun once more in a day."""
    steps = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(skyline)]
    return sum(up_degrees > across_degrees for across_degrees, up_degrees in steps) // 2
