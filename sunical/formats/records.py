"""Days and their events for programs: as objects or JSON. `docs/table.md` lists the fields."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta, timezone
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, to_date, to_datetime
from sunical.days.solar_days import NORMAL, SolarDays
from sunical.events.lists import Event
from sunical.model.request import Request, days_of
from sunical.text.columns import filled
from sunical.text.grid import listed_days, moon_states
from sunical.text.lookup import DAYS, SECONDS_OF_A_DAY, SIGNED_SECONDS, Lookup
from sunical.text.notices import uses_the_moon
from sunical.text.wording import worded


@dataclass(frozen=True)
class Occurrence:
    """One occurrence of an event. Times carry the place's offset at that instant.

    `event` is the expression, and `name` its label or name. `start` is None for `day`, and `end`
    for all-day events. `azimuth_degrees` is the Sun's or Moon's bearing at the start, from 0 to
    360 clockwise from true north.

    >>> import sunical
    >>> (day,) = sunical.table("34.18,-118.98", from_="2022-07-10", days=1, events="Dog=sunset-1h")
    >>> (walk,) = day.events
    >>> walk.event, walk.name, walk.start.isoformat()
    ('sunset-1h', 'Dog', '2022-07-10T19:10:00-07:00')
    """

    event: str
    name: str
    start: datetime | None
    end: datetime | None
    azimuth_degrees: float | None
    title: str
    description: str


@dataclass(frozen=True)
class Day:
    """One day of a table, with its events in order of their start.

    `sun` is "normal", "midnight-sun", "polar-night" or "no-direct-sun". `moon` is "normal",
    "moon-up" or "moon-down", or None unless moonrise or moonset was asked for.

    >>> import sunical
    >>> (day,) = sunical.table((69.65, 18.96), from_="2027-06-21", days=1)
    >>> day.sun, day.day_length_seconds, day.events
    ('midnight-sun', 86400, ())
    """

    date: date
    sun: str
    moon: str | None
    day_length_seconds: int
    day_length_change_seconds: int
    events: tuple[Occurrence, ...]


EVENT_FIELDS = [field.name for field in fields(Occurrence)]
DAY_FIELDS = [field.name for field in fields(Day)][1:-1]

iso_dates = Lookup(lambda day: to_date(day).isoformat(), DAYS)
_times = Lookup(lambda second: to_datetime(second).strftime("T%H:%M:%S"), SECONDS_OF_A_DAY)
_offsets = Lookup(
    lambda s: to_datetime(0, timezone(timedelta(seconds=s))).isoformat()[19:], SIGNED_SECONDS
)

Values = tuple[Any, ...]  # Plain ones, in the order of the fields above.


class OccurrenceColumns(NamedTuple):
    """One event's, as columns. None stands for a column with nothing in it."""

    rows: Ints  # Which of the listed days each stands on.
    start_s: Ints
    event: str
    names: list[str]
    starts: list[str] | None
    ends: list[str] | None
    azimuths: Floats | None  # In degrees.
    titles: list[str]
    descriptions: list[str]


def day_records(request: Request) -> list[Day]:
    def occurrence(event: str, name: str, start: str, end: str, *rest: Any) -> Occurrence:
        # Fixed offsets, so that subtracting two gives elapsed time even across a clock change.
        first, last = (datetime.fromisoformat(iso) if iso else None for iso in (start, end))
        return Occurrence(event, name, first, last, *rest)

    return [
        Day(
            date=date.fromisoformat(iso),
            events=tuple(occurrence(*values) for values in events),
            **dict(zip(DAY_FIELDS, about_day, strict=True)),
        )
        for iso, about_day, events in _days(request)
    ]


def place_fields(request: Request) -> dict[str, object]:
    """What every JSON document begins with."""
    return {
        "name": request.place_name,
        "latitude": request.observer.latitude,
        "longitude": request.observer.longitude,
        "timezone": request.observer.zone,
    }


def write_json(request: Request) -> str:
    observer = request.observer
    document = {
        **place_fields(request),
        "method": observer.method,
        "height_metres": observer.height_metres,
        "skyline": bool(observer.skyline),
        "alarms_seconds": request.alarms_s,
    }
    days = (
        {
            "date": iso,
            **dict(zip(DAY_FIELDS, about_day, strict=True)),
            "events": [dict(zip(EVENT_FIELDS, values, strict=True)) for values in events],
        }
        for iso, about_day, events in _days(request)
    )
    # A day at a time: encoding a long table at once takes ten times its size in memory.
    head = _indented(document).removesuffix("\n}")
    listed = ",".join(f"\n{_indented(day)}".replace("\n", "\n    ") for day in days)
    closing = "\n  ]" if listed else "]"
    return f'{head},\n  "days": [{listed}{closing}\n}}\n'


def _indented(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False)


def _days(request: Request) -> Iterator[tuple[str, Values, list[Values]]]:
    """Each day's date, its own values, and its occurrences."""
    listed = listed_days(request)
    timed: list[tuple[int, int, Values]] = []
    for event in request.events:
        found = occurrence_columns(request, event, listed)
        nothing = [None] * len(found.rows)
        values = zip(
            [found.event] * len(found.rows),
            found.names,
            found.starts or nothing,
            found.ends or nothing,
            nothing if found.azimuths is None else found.azimuths.tolist(),
            found.titles,
            found.descriptions,
            strict=True,
        )
        timed += zip(found.start_s.tolist(), found.rows.tolist(), values, strict=True)
    by_row: list[list[Values]] = [[] for _ in listed]
    for _, row, occurrence in sorted(timed, key=itemgetter(0)):
        by_row[row].append(occurrence)
    about_days = zip(*day_columns(request, listed), strict=True)
    return zip(iso_dates(listed), about_days, by_row, strict=True)


def day_columns(request: Request, days: Ints) -> list[list[Any]]:
    solved = days_of(request)
    rows = solved.row_on(days)
    moon = moon_states(request) if uses_the_moon(request) else None
    return [
        list(map(solved.states.__getitem__, rows.tolist())),
        [None] * len(days) if moon is None else [moon.get(day, NORMAL) for day in days.tolist()],
        solved.lengths_s[rows].round().astype(np.int64).tolist(),
        solved.changes_s[rows].round().astype(np.int64).tolist(),
    ]


def occurrence_columns(request: Request, event: Event, listed: Ints) -> OccurrenceColumns:
    wording = worded(request, event)
    series = wording.series
    # One that began before the span is listed on the first day.
    days = np.maximum(series.days, listed[0]) if listed.size else series.days
    rows = listed.searchsorted(days)
    has_row = listed.searchsorted(days, "right") > rows  # A zone can skip a date.
    row_count = np.count_nonzero(has_row)

    def kept(texts: list[str]) -> list[str]:
        return texts if len(texts) == row_count else list(compress(texts, has_row))

    return OccurrenceColumns(
        rows=rows[has_row],
        start_s=series.start_s[has_row],
        event=event.text,
        names=kept(wording.event),
        starts=None if series.facts.is_day_line else _iso(series.solved, series.start_s[has_row]),
        ends=_iso(series.solved, wording.end_s[has_row]) if wording.has_end else None,
        azimuths=None if series.facts.all_day else series.azimuth_degrees[has_row].round(2) % 360,
        titles=kept(wording.titles()),
        descriptions=kept(wording.descriptions()),
    )


def _iso(solved: SolarDays, instants_s: Ints) -> list[str]:
    offsets_s = solved.local.offset_s(instants_s)
    days, seconds = np.divmod(instants_s + offsets_s, DAY_S)
    return filled([""] * 4, iso_dates(days), _times(seconds), _offsets(offsets_s))
