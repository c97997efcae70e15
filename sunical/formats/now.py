"""The answer of `now`, as an object, as JSON or as text."""

import json
from dataclasses import asdict, dataclass
from datetime import datetime, time
from operator import attrgetter
from typing import NamedTuple

from sunical.base import N_
from sunical.base.units import to_day
from sunical.events.lists import Event
from sunical.events.names import NAMED, Name
from sunical.formats.records import Occurrence, day_records, place_fields
from sunical.places.zones import load_zone
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.schedule import Outlook


@dataclass(frozen=True)
class Position:
    """A body's centre, in degrees: altitude without refraction, and azimuth clockwise from north.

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


class _Dated(NamedTuple):
    start: datetime  # The event `day` has no start, so it takes its date's midnight.
    occurrence: Occurrence
    key: object


def now_record(outlook: Outlook) -> Now:
    return _record(outlook, *_current_and_next(outlook))


def write_now_json(outlook: Outlook) -> str:
    document = place_fields(outlook.snapshot.request) | asdict(now_record(outlook))
    return json.dumps(document, indent=2, ensure_ascii=False, default=datetime.isoformat) + "\n"


def write_now_text(outlook: Outlook) -> str:
    request, (current, coming) = outlook.snapshot.request, _current_and_next(outlook)
    language, now = language_of(request), _record(outlook, current, coming)
    light = NAMED[now.light]
    assert isinstance(light, Name)
    clock = language.clock(now.at.hour * 3600 + now.at.minute * 60 + now.at.second)
    lines = [
        f"{names.shown_place(request, language)}, "
        f"{language.date(to_day(now.at.date()), 'row')} {clock} "
        f"({request.observer.zone}): {language.say(light.title)}",
        _position_line(language.say("Sun"), now.sun, language),
        _position_line(language.say("Moon"), now.moon, language),
    ]
    if now.current:
        lines += ["", language.say("Now"), *(f"  {each.title}" for each in now.current)]
    lines += ["", language.say("Next")]
    for start, each, _ in coming:
        lines.append(f"  {language.date(to_day(start.date()), 'row')}  {each.title}")
    found = {each.key for each in coming}
    is_dated = request.has_own_dates
    never = N_("{event}: no more to come") if is_dated else N_("{event}: none within two years")
    for event in (each for each in request.events if _key(each) not in found):
        name = names.event_name(event, request.observer, language)
        lines.append("  " + language.say(never, event=name))
    if caveats := names.caveats(request, language):
        lines += ["", *caveats]
    return "\n".join(lines) + "\n"


def _position_line(body: str, position: Position, language: Language) -> str:
    return language.say(
        "{body}: altitude {altitude}°, bearing {bearing}° {compass}",
        body=body,
        altitude=language.number(round(position.altitude_degrees, 1) + 0.0),
        bearing=round(position.azimuth_degrees) % 360,
        compass=language.compass_points[round(position.azimuth_degrees / 22.5) % 16],
    )


def _record(outlook: Outlook, current: list[_Dated], coming: list[_Dated]) -> Now:
    snapshot = outlook.snapshot
    sun, moon = (
        Position(round(altitude, 2) + 0.0, round(azimuth, 2) % 360)
        for altitude, azimuth in snapshot.positions_degrees
    )
    now, later = (tuple(each.occurrence for each in found) for found in (current, coming))
    return Now(snapshot.at, snapshot.light, sun, moon, now, later)


def _current_and_next(outlook: Outlook) -> tuple[list[_Dated], list[_Dated]]:
    """The occurrences in progress, and the next of each event. Both are in order of time."""
    at, current, later = outlook.snapshot.at, list[_Dated](), list[_Dated]()
    for schedule in (part for each in outlook.schedules for part in each.by_place):
        here = at.astimezone(load_zone(schedule.request.observer.zone))
        for column in schedule.columns:
            event = column.series.event
            found = [
                _Dated(
                    each.start or datetime.combine(day.date, time(), here.tzinfo), each, _key(event)
                )
                for day in day_records(schedule._replace(columns=[column], parts=[]))
                for each in day.events
            ]
            if event.facts.all_day:
                current += [each for each in found if each.start.date() == here.date()]
            else:
                current += [e for e in found if e.start <= at < (e.occurrence.end or at)]
            later += [each for each in found if each.start > at][:1]
    coming: dict[object, _Dated] = {}
    for each in sorted(later, key=attrgetter("start")):
        coming.setdefault(each.key, each)
    return sorted(current, key=attrgetter("start")), list(coming.values())


def _key(event: Event) -> object:
    """The same for an event at every place, although a set's rules may differ."""
    return (event.membership.text, event.label) if event.membership else event.identity
