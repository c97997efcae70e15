"""Build a `Calendar`, with a `Request` for each stay, from a place or a trip and its options."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from datetime import date
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, Setting, located, note, show, warn
from sunical.base.limits import DAYS, FIRST_YEAR, LAST_YEAR
from sunical.base.units import DAY_S, MINUTE_S, Span, to_date, to_day, year_days
from sunical.days.observer import Observer, Skyline
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.day_parser import sightings
from sunical.events.facts import Gives
from sunical.events.lists import events_at
from sunical.model import Calendar, Pattern, Request, Style
from sunical.options import dates
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, TABLE_SPAN, SpanChoice, today
from sunical.options.skyline import Unmeasured, skyline_of, survey_of
from sunical.options.table import DEFAULTS, OBSERVER_KEYS, OPTIONS, Layer, merge, parse_layer
from sunical.places.coordinates import is_link
from sunical.places.place import Place, check_zone, find_place, own_zone, seen_from
from sunical.places.published import has_stop
from sunical.places.slugs import slugify
from sunical.sky.ephemeris import Body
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
Given = Mapping[str, object]


def span_of(layer: Layer, zone: str, default: SpanChoice) -> Span:
    return dates.resolve_span(SpanChoice(*map(layer.get, SPAN_KEYS)), default, today(zone))


def make_request(place: Place, layer: Layer, default_span: SpanChoice = FEED_SPAN) -> Request:
    layer = DEFAULTS | ({"events": ()} if "timetable" in layer else {}) | layer
    zone = layer.get("tz") or own_zone(place)
    span = span_of(layer, zone, default_span)
    check_zone(place, zone, "tz" in layer, *span)
    observer = _observer(place, zone, layer)
    style: Layer = {option.fills: layer.get(key) for key, option in OPTIONS.items() if option.fills}
    days = DayFilter.of(layer.get("weekdays"), layer.get("months"))
    files = layer.get("timetable")
    columns = files(layer.get("locale"), place, zone, span) if files else ()
    request = Request(
        place=place._replace(name=layer["name"], spelling="") if "name" in layer else place,
        observer=observer,
        span=span,
        events=events_at(layer["events"], observer, columns),
        days=days & layer.get("dates", EVERY_DAY),
        style=Style(**style),
        is_rolling="ahead" in layer,
        skyline_credit=getattr(layer.get("horizon"), "credit", ""),
    )
    check_workload(request)
    code = layer.get("locale", "en").partition("_")[0]
    if code != "en" and language_of(request).tag == "en":
        warn(
            N_("There is no translation for {code}: its dates come with English words."),
            code=show(code),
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
    is_default_span = layer.keys().isdisjoint(SPAN_KEYS) or layer.get("ahead") == "auto"
    calendar = Calendar.of(home)._replace(is_default_span=is_default_span)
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
        if isinstance(stay.observer.skyline, Unmeasured):
            found = survey_of(*stay.observer.skyline.asked)
            observer = stay.observer._replace(skyline=found.points)
            check_workload(stay := stay._replace(observer=observer, skyline_credit=found.credit))
        return stay

    away = tuple(map(measure, calendar.away))
    return calendar._replace(home=calendar.home and measure(calendar.home), away=away)


def _observer(place: Place, zone: str, layer: Layer) -> Observer:
    method, height_metres = layer["method"], layer["height"]
    skyline = skyline_of(place, layer)
    if skyline and height_metres:
        hint = "With --horizon auto, give --eye instead."
        raise InputError(_NO_HEIGHT, key="height", hint=hint)
    if skyline and method != "precise":
        raise InputError(_ONLY_PRECISE, method=show(method), key="method")
    with located(Setting("hijri_start"), "hijri_start"):
        sighted = sightings(layer["hijri_start"], shift_days := layer["hijri_shift"])
    return Observer(*place.point, zone, method, height_metres, skyline, shift_days, sighted)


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
    named = sum(len(each.named) for each in request.day_filters)
    return Workload(occurrences, size_bytes / 1e6, names * (days + _MARGIN_DAYS), named)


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
            day = to_day(dates.local_date(at, "UTC"))
        first, last = map(to_date, Span(day - 3, day + 731).shared_with(DAYS))
        given = {**given, "from": first, "to": last}
    calendar = calendar_for(place, given, TABLE_SPAN, flags, is_published=False)
    with located(where):
        if not calendar.home:
            calendar = rest_of_trip(calendar, at)
        return calendar, dates.parse_instant_s(at, calendar.lead.observer.zone)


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
    events = events_at((DEFAULTS | options)["events"], None)
    is_kept = partial(has_stop, given.slug, [rule.identity for e in events for rule in e.rules])
    stops = read_trip(given.path, options.get("locale"), is_kept)
    stays, last_days, visits = list[Request](), dict[object, int](), Counter[object]()
    for stop in stops:
        visits[position := stop.place.point] += 1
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
    return dates.resolve_span(choice, SpanChoice(), current)


def rest_of_trip(trip: Calendar, at: object) -> Calendar:
    """The trip from the stay in progress at an instant, the later if two are, or else the next."""
    spans = [(stay.span, to_day(dates.local_date(at, stay.observer.zone))) for stay in trip.away]
    current = [number for number, (span, day) in enumerate(spans) if day in span.days]
    coming = [number for number, (span, day) in enumerate(spans) if day < span.first_day]
    rest = trip.away[(current[-1:] or coming or [-1])[0] :]
    if not current:
        note(f"The trip has no stop on that day, so this is the sky at {rest[0].place.name}.")
    return trip._replace(away=rest)
