"""Days and their events for programs: as objects or JSON. `docs/table.md` lists the fields."""

import heapq
import json
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta, timezone
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, to_date, to_datetime
from sunical.days.observer import NORMAL, LocalTime
from sunical.model.request import Request
from sunical.text.columns import filled
from sunical.text.dates import second_dates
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


@dataclass(frozen=True)
class DayAtPlace(Day):
    """A day of a table that has several places, as a trip's does."""

    place: str
    timezone: str


@dataclass(frozen=True)
class DayWithSecondDate(Day):
    second_date: str


@dataclass(frozen=True)
class DayAtPlaceWithSecondDate(DayAtPlace):
    second_date: str


EVENT_FIELDS = [field.name for field in fields(Occurrence)]
DAY_FIELDS = [field.name for field in fields(Day)][1:-1]

_dates = Lookup(lambda day: to_date(day).isoformat(), DAYS)
_times = Lookup(lambda second: to_datetime(second).strftime("T%H:%M:%S"), SECONDS_OF_A_DAY)
_offsets = Lookup(
    lambda s: to_datetime(0, timezone(timedelta(seconds=s))).isoformat()[19:], SIGNED_SECONDS
)

Item = TypeVar("Item")
Values = tuple[Any, ...]  # Strings, numbers and None, in the order of the fields above.
PlainDay = tuple[str, dict[str, Any], list[Values]]  # Its date, own fields and occurrences.


def day_records(schedule: Schedule) -> list[Day]:
    def occurrence(event: str, name: str, start: str, end: str, *rest: Any) -> Occurrence:
        # Fixed offsets, so that subtracting two gives elapsed time even across a clock change.
        first, last = (datetime.fromisoformat(iso) if iso else None for iso in (start, end))
        return Occurrence(event, name, first, last, *rest)

    kind: type[Day] = DayAtPlace if schedule.parts else Day
    if schedule.request.style.second_date:
        kind = DayAtPlaceWithSecondDate if schedule.parts else DayWithSecondDate
    return [
        kind(
            date=date.fromisoformat(iso),
            events=tuple(occurrence(*values) for values in events),
            **about_day,
        )
        for iso, about_day, events in _plain_days(schedule)
    ]


def place_fields(request: Request) -> dict[str, object]:
    """The fields that every JSON document begins with."""
    return {
        "name": request.place.name,
        "latitude": request.observer.latitude,
        "longitude": request.observer.longitude,
        "timezone": request.observer.zone,
    }


def stop_fields(part: Schedule) -> dict[str, str]:
    """The fields that a day gains in a table with several places."""
    return {"place": part.request.place.name, "timezone": part.request.observer.zone}


def write_json(schedule: Schedule) -> str:
    request, observer = schedule.request, schedule.request.observer
    document = {
        **place_fields(request),
        "method": observer.method,
        "height_metres": observer.height_metres,
        "skyline": bool(observer.skyline),
        "alarms_seconds": request.style.alarms_s,
    }
    if request.is_trip:
        document |= dict.fromkeys(["latitude", "longitude", "timezone", "height_metres"])
    days = (
        {
            "date": iso,
            **about_day,
            "events": [dict(zip(EVENT_FIELDS, values, strict=True)) for values in events],
        }
        for iso, about_day, events in _plain_days(schedule)
    )
    # Encode a day at a time: a long table at once takes ten times its size in memory.
    head = _indented(document).removesuffix("\n}")
    listed = ",".join(f"\n{_indented(day)}".replace("\n", "\n    ") for day in days)
    closing = "\n  ]" if listed else "]"
    return f'{head},\n  "days": [{listed}{closing}\n}}\n'


def _indented(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False)


def day_columns(schedule: Schedule) -> list[list[Any]]:
    """The date of each listed day, and then a list for each of `DAY_FIELDS`."""
    listed, daylight, moon = schedule.listed_days, schedule.daylight, schedule.moon_states
    rows = daylight.row_on(listed)
    return [
        _dates(listed),
        [daylight.states.get(row, NORMAL) for row in rows.tolist()],
        [None if moon is None else moon.get(day, NORMAL) for day in listed.tolist()],
        daylight.lengths_s[rows].round().astype(np.int64).tolist(),
        daylight.changes_s[rows].round().astype(np.int64).tolist(),
    ]


def event_columns(column: Column, missing: str | None = None) -> list[list[Any]]:
    """A list for each of `EVENT_FIELDS`, with `missing` where the event has no such value."""
    series = column.series
    nothing = [missing] * len(series.days)
    return [
        series.by_rule([rule.text for rule in series.event.rules]),
        column.names,
        nothing if series.facts.is_day_line else _iso(series.local, series.start_s),
        nothing if column.end_s is None else _iso(series.local, column.end_s),
        nothing if series.facts.all_day else (series.azimuths_degrees.round(2) % 360).tolist(),
        column.titles,
        column.descriptions,
    ]


def grouped_by_day(schedule: Schedule, items: list[Item]) -> list[list[Item]]:
    """Sort items into the listed days, by time. There is one for each occurrence of each column."""
    listed, series = schedule.listed_days.tolist(), [column.series for column in schedule.columns]
    order = np.concatenate([each.start_s for each in series]).argsort(kind="stable")
    # A period that began before the span is listed on the first day.
    days = np.concatenate([each.days for each in series]).clip(min(listed, default=0))
    groups: dict[int, list[Item]] = {day: [] for day in listed}
    for at, day in zip(order.tolist(), days[order].tolist(), strict=True):
        if day in groups:  # A zone can skip a date.
            groups[day].append(items[at])
    return list(groups.values())


def _plain_days(schedule: Schedule) -> Iterator[PlainDay]:
    """The days of every place, by date and then in the order of travel."""
    by_place = [
        _days_at(each, stop_fields(each) if schedule.parts else {}) for each in schedule.by_place
    ]
    return heapq.merge(*by_place, key=itemgetter(0))


def _days_at(schedule: Schedule, more: dict[str, str]) -> Iterator[PlainDay]:
    found = [
        each for column in schedule.columns for each in zip(*event_columns(column), strict=True)
    ]
    seconds = second_dates(schedule.request, schedule.listed_days)
    days = zip(*day_columns(schedule), seconds, grouped_by_day(schedule, found), strict=True)
    for iso, *about_day, second, events in days:
        dated = {"second_date": second} if second else {}
        yield iso, dict(zip(DAY_FIELDS, about_day, strict=True)) | dated | more, events


def _iso(local: LocalTime, instants_s: Ints) -> list[str]:
    offsets_s = local.offset_s(instants_s)
    days, seconds = np.divmod(instants_s + offsets_s, DAY_S)
    return filled([""] * 4, _dates(days), _times(seconds), _offsets(offsets_s))
