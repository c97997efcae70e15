"""The answer of `now`, as an object, as JSON or as text."""

from dataclasses import asdict, dataclass
from datetime import datetime, time
from operator import attrgetter
from typing import NamedTuple

from sunical.base import N_
from sunical.base.units import to_date, to_day
from sunical.events.lists import Event
from sunical.formats.records import Occurrence, event_columns, json_text, occurrence, place_fields
from sunical.model import Snapshot
from sunical.places.zones import load_zone
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.schedule import word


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

    name: str
    latitude: float
    longitude: float
    timezone: str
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


def now_record(snapshot: Snapshot) -> Now:
    sun, moon = _positions(snapshot)
    now, later = (tuple(e.occurrence for e in found) for found in _current_and_next(snapshot))
    place = place_fields(snapshot.request)
    return Now(
        **place, at=snapshot.at, light=snapshot.light, sun=sun, moon=moon, current=now, next=later
    )


def write_now_json(snapshot: Snapshot) -> str:
    return json_text(asdict(now_record(snapshot)))


def write_now_text(snapshot: Snapshot) -> str:
    request, at, (current, coming) = snapshot.request, snapshot.at, _current_and_next(snapshot)
    language, (sun, moon) = language_of(request), _positions(snapshot)
    clock = language.clock(at.hour * 3600 + at.minute * 60 + at.second)
    lines = [
        f"{names.shown_place(request, language)}, {language.date(to_day(at), 'row')} {clock} "
        f"({request.observer.zone}): {names.light(snapshot.light, language)}",
        _position_line(language.say("Sun"), sun, language),
        _position_line(language.say("Moon"), moon, language),
    ]
    if current:
        lines += ["", language.say("Now"), *(f"  {each.occurrence.title}" for each in current)]
    lines += ["", language.say("Next")]
    lines += [f"  {language.date(to_day(start), 'row')}  {each.title}" for start, each, _ in coming]
    found = {each.key for each in coming}
    never = N_("{event}: none within two years")
    if snapshot.is_finite:
        never = N_("{event}: no more to come")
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


def _positions(snapshot: Snapshot) -> list[Position]:
    pairs = ((up.item(), azimuth.item()) for up, azimuth in snapshot.positions_degrees)
    return [Position(round(up, 2) + 0.0, round(azimuth, 2) % 360) for up, azimuth in pairs]


def _current_and_next(snapshot: Snapshot) -> tuple[list[_Dated], list[_Dated]]:
    """The occurrences in progress, and the next of each event. Both are in order of time."""
    at, current, later = snapshot.at, list[_Dated](), list[_Dated]()
    for schedule in map(word, snapshot.solutions):
        here = at.astimezone(load_zone(schedule.request.observer.zone))
        for column in schedule.columns:
            event, days = column.series.event, column.series.days.tolist()
            for day, *values in zip(days, *event_columns(column), strict=True):
                each = occurrence(tuple(values))
                start = each.start or datetime.combine(to_date(day), time(), here.tzinfo)
                is_today = start.date() == here.date()
                if is_today if event.facts.all_day else start <= at < (each.end or at):
                    current.append(_Dated(start, each, _key(event)))
                if start > at:
                    later.append(_Dated(start, each, _key(event)))
                    if not is_today:
                        break
    coming: dict[object, _Dated] = {}
    for dated in sorted(later, key=attrgetter("start")):
        coming.setdefault(dated.key, dated)
    return sorted(current, key=attrgetter("start")), list(coming.values())


def _key(event: Event) -> object:
    """The same for an event at every place, although a set's rules may differ."""
    return event.key if event.label else event.identity
