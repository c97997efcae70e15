"""Is it dark, and what comes next? As an object, as JSON, and for a person."""

import json
from dataclasses import asdict, dataclass
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

import numpy as np

from sunical.base import limits
from sunical.base.units import DAY_S, to_datetime, to_day, year_days
from sunical.days.solar_days import HORIZON
from sunical.events.lists import Event
from sunical.events.names import NAMED, Name
from sunical.formats.records import Occurrence, day_records, place_fields
from sunical.model.request import Request, days_of
from sunical.text import names
from sunical.text.language import Language, language_of

_DAYS_BEFORE = limits.DURATION_DAYS * 2 + 2  # An offset, and then a duration.
_DAYS_AHEAD = (9, 45, 400, 731)  # Most events come soon, and a short search is quick.
# Each of these events' names holds down to its altitude.
_LIGHTS = {
    "daylight": HORIZON,
    "civil-twilight": -6.0,
    "nautical-twilight": -12.0,
    "astronomical-twilight": -18.0,
    "dark": -90.0,
}


@dataclass(frozen=True)
class Position:
    """Of a body's centre, in degrees: above the level without refraction, and clockwise from north.

    >>> import sunical
    >>> sun = sunical.now((0, 0), at="2027-06-21T12:02Z").sun
    >>> round(sun.altitude_degrees), round(sun.azimuth_degrees) % 360
    (67, 0)
    """

    altitude_degrees: float
    azimuth_degrees: float


@dataclass(frozen=True)
class Now:
    """The sky at one instant, the events in progress, and each event's next occurrence.

    `light` is "daylight", "civil-twilight", "nautical-twilight", "astronomical-twilight" or "dark",
    by the level horizon. `next` is in order of time, and lacks an event with none in two years.

    >>> import sunical
    >>> now = sunical.now((34.18, -118.98), at="2022-07-10T15:00", events="daylight,sunset")
    >>> now.light, [each.name for each in now.current], now.next[0].title
    ('daylight', ['Daylight'], 'Sunset 20:10')
    """

    at: datetime
    light: str
    sun: Position
    moon: Position
    current: tuple[Occurrence, ...]
    next: tuple[Occurrence, ...]


def now_record(request: Request, at_s: float) -> Now:
    return _look(request, at_s)[0]


def write_now_json(request: Request, at_s: float) -> str:
    document = place_fields(request) | asdict(now_record(request, at_s))
    return json.dumps(document, indent=2, ensure_ascii=False, default=datetime.isoformat) + "\n"


def write_now_text(request: Request, at_s: float) -> str:
    language, (now, next_dates) = language_of(request), _look(request, at_s)
    light = NAMED[now.light]
    assert isinstance(light, Name)
    clock = language.clock(now.at.hour * 3600 + now.at.minute * 60 + now.at.second)
    lines = [
        f"{request.place_name}, {language.date(to_day(now.at.date()), 'row')} {clock} "
        f"({request.observer.zone}): {language.say(light.title)}",
        _position_line(language.say("Sun"), now.sun, language),
        _position_line(language.say("Moon"), now.moon, language),
    ]
    if now.current:
        lines += ["", language.say("Now"), *(f"  {each.title}" for each in now.current)]
    lines += ["", language.say("Next")]
    for each, day in zip(now.next, next_dates, strict=True):
        lines.append(f"  {language.date(to_day(day), 'row')}  {each.title}")
    found = {each.event for each in now.next}
    for event in (event for event in request.events if event.text not in found):
        name = names.event_name(event, request.observer, language)
        lines.append("  " + language.say("{event}: none within two years", event=name))
    return "\n".join(lines) + "\n"


def _position_line(body: str, position: Position, language: Language) -> str:
    return language.say(
        "{body}: altitude {altitude}°, bearing {bearing}° {compass}",
        body=body,
        altitude=language.number(round(position.altitude_degrees, 1) + 0.0),
        bearing=round(position.azimuth_degrees) % 360,
        compass=language.compass_points[round(position.azimuth_degrees / 22.5) % 16],
    )


def _look(request: Request, at_s: float) -> tuple[Now, list[date]]:
    """Also the date on which each of `next` starts."""
    day, instant_s = int(at_s // DAY_S), np.array([at_s])
    solved = days_of(request._replace(first_day=day, last_day=day))
    offset = timedelta(seconds=int(solved.local.offset_s(instant_s)[0]))
    at = to_datetime(at_s, timezone(offset))
    light = next(key for key, low in _LIGHTS.items() if solved.above(low).contains(instant_s)[0])
    sun, moon = (
        Position(round(altitude, 2) + 0.0, round(azimuth, 2) % 360)
        for altitude, azimuth in solved.positions_degrees(at_s)
    )
    current, coming = list[_Dated](), list[_Dated]()
    for event in request.events:
        in_progress, following = _around(request, event, at)
        current += in_progress
        coming += following[:1]
    current.sort(key=lambda each: each.start)
    coming.sort(key=lambda each: each.start)
    now = Now(
        at, light, sun, moon,
        current=tuple(each.occurrence for each in current),
        next=tuple(each.occurrence for each in coming),
    )  # fmt: skip
    return now, [each.start.date() for each in coming]


class _Dated(NamedTuple):
    start: datetime  # For a day's line, which has none, the start of its date.
    occurrence: Occurrence


def _around(request: Request, event: Event, at: datetime) -> tuple[list[_Dated], list[_Dated]]:
    """An event's occurrences in progress, and those to come as far as the first."""
    today = to_day(at.date())
    for days_ahead in _DAYS_AHEAD:
        last_day = min(today + days_ahead, year_days(limits.LAST_YEAR)[1])
        span = request._replace(first_day=today - _DAYS_BEFORE, last_day=last_day, events=(event,))
        found = [
            _Dated(each.start or datetime.combine(day.date, time(), at.tzinfo), each)
            for day in day_records(span)
            for each in day.events
        ]
        if following := [each for each in found if each.start > at]:
            break
    if event.facts.all_day:
        return [each for each in found if each.start.date() == at.date()], following
    in_progress = [each for each in found if each.start <= at < (each.occurrence.end or each.start)]
    return in_progress, following
