"""Days and their events for programs: as objects or JSON. `docs/table.md` lists the fields."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta, timezone
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, to_date, to_datetime
from sunical.days.localtime import LocalTime
from sunical.days.observer import NORMAL
from sunical.model.request import Request
from sunical.text.columns import filled
from sunical.text.lookup import DAYS, SECONDS_OF_A_DAY, SIGNED_SECONDS, Lookup
from sunical.text.schedule import Column, Schedule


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

_dates = Lookup(lambda day: to_date(day).isoformat(), DAYS)
_times = Lookup(lambda second: to_datetime(second).strftime("T%H:%M:%S"), SECONDS_OF_A_DAY)
_offsets = Lookup(
    lambda s: to_datetime(0, timezone(timedelta(seconds=s))).isoformat()[19:], SIGNED_SECONDS
)

Values = tuple[Any, ...]  # Strings, numbers and None, in the order of the fields above.


def day_records(schedule: Schedule) -> list[Day]:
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
        for iso, about_day, events in plain_days(schedule)
    ]


def place_fields(request: Request) -> dict[str, object]:
    """The fields that every JSON document begins with."""
    return {
        "name": request.place.name,
        "latitude": request.observer.latitude,
        "longitude": request.observer.longitude,
        "timezone": request.observer.zone,
    }


def write_json(schedule: Schedule) -> str:
    request, observer = schedule.request, schedule.request.observer
    document = {
        **place_fields(request),
        "method": observer.method,
        "height_metres": observer.height_metres,
        "skyline": bool(observer.skyline),
        "alarms_seconds": request.style.alarms_s,
    }
    days = (
        {
            "date": iso,
            **dict(zip(DAY_FIELDS, about_day, strict=True)),
            "events": [dict(zip(EVENT_FIELDS, values, strict=True)) for values in events],
        }
        for iso, about_day, events in plain_days(schedule)
    )
    # Encode a day at a time: a long table at once takes ten times its size in memory.
    head = _indented(document).removesuffix("\n}")
    listed = ",".join(f"\n{_indented(day)}".replace("\n", "\n    ") for day in days)
    closing = "\n  ]" if listed else "]"
    return f'{head},\n  "days": [{listed}{closing}\n}}\n'


def _indented(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False)


def plain_days(schedule: Schedule) -> Iterator[tuple[str, Values, list[Values]]]:
    """Each listed day's date, its `DAY_FIELDS`, and the `EVENT_FIELDS` of its occurrences."""
    listed, daylight, moon = schedule.listed_days, schedule.daylight, schedule.moon_states
    found = [each for column in schedule.columns for each in _occurrences(column, listed)]
    events: list[list[Values]] = [[] for _ in range(len(listed))]
    for _, at, values in sorted(found, key=itemgetter(0)):
        events[at].append(values)
    rows = daylight.row_on(listed)
    about_days = zip(
        [daylight.states.get(row, NORMAL) for row in rows.tolist()],
        [None if moon is None else moon.get(day, NORMAL) for day in listed.tolist()],
        daylight.lengths_s[rows].round().astype(np.int64).tolist(),
        daylight.changes_s[rows].round().astype(np.int64).tolist(),
        strict=True,
    )
    return zip(_dates(listed), about_days, events, strict=True)


def _occurrences(column: Column, listed: Ints) -> Iterator[tuple[int, int, Values]]:
    """Each occurrence's start, the position of its day in `listed`, and its values."""
    series = column.series
    nothing = [None] * len(series.days)
    values = zip(
        [column.expression] * len(series.days),
        column.names,
        nothing if series.facts.is_day_line else _iso(series.local, series.start_s),
        nothing if column.end_s is None else _iso(series.local, column.end_s),
        nothing if series.facts.all_day else (series.azimuths_degrees.round(2) % 360).tolist(),
        column.titles,
        column.descriptions,
        strict=True,
    )
    # A period that began before the span is listed on the first day.
    days = np.maximum(series.days, listed[0]) if listed.size else series.days
    found = zip(series.start_s.tolist(), listed.searchsorted(days).tolist(), values, strict=True)
    return compress(found, np.isin(days, listed).tolist())  # A zone can skip a date.


def _iso(local: LocalTime, instants_s: Ints) -> list[str]:
    offsets_s = local.offset_s(instants_s)
    days, seconds = np.divmod(instants_s + offsets_s, DAY_S)
    return filled([""] * 4, _dates(days), _times(seconds), _offsets(offsets_s))
