"""Days and their events for programs: as objects, JSON or CSV. docs/table.md lists the fields."""

import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta, timezone
from itertools import chain
from typing import Any

import numpy as np

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, to_date, to_datetime
from sunical.days.observer import NORMAL, LocalTime
from sunical.model import Request
from sunical.text.columns import DAYS, SECONDS_OF_A_DAY, SIGNED_SECONDS, Lookup, filled
from sunical.text.schedule import Edition, Schedule, Wording, second_dates
from sunical.text.timetable import grouped_by_day


@dataclass(frozen=True)
class Occurrence:
    """One occurrence of an event. Times carry the place's offset at that instant.

    `event` is the expression, and `name` its label or name. `start` is None for `day` and a
    note, and `end` for all-day events. `azimuth_degrees` is the body's bearing at the
    start, from 0 to 360 clockwise from true north.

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
    "moon-up" or "moon-down", or None unless moonrise or moonset was asked for. `place` and
    `timezone` are None unless the table has several places, as a trip's does.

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
    second_date: str | None = None
    place: str | None = None
    timezone: str | None = None


Values = tuple[Any, ...]  # Strings, numbers and None, in the order of the fields above.

_EVENT_FIELDS = [field.name for field in fields(Occurrence)]
_hundredths = Lookup(lambda count: str(count % 36000 / 100), range(36001))
_seconds = Lookup(str, SIGNED_SECONDS)
_dates = Lookup(lambda day: to_date(day).isoformat(), DAYS)
_times = Lookup(lambda second: to_datetime(second).strftime("T%H:%M:%S"), SECONDS_OF_A_DAY)
_offsets = Lookup(
    lambda s: to_datetime(0, timezone(timedelta(seconds=s))).isoformat()[19:], SIGNED_SECONDS
)
# A reader that expects semicolons does not see our quotes as quotes, so for it a cell can also
# start after a `;` or a line break, and behind any spaces and quotation marks there.
_FORMULA = re.compile(r'(?:^|[;\n])[ "]*+(?=[-=+@])')
_SUSPECT_LINE = re.compile(r'\n[-=+@ "]')


def day_records(edition: Edition) -> list[Day]:
    return [
        Day(date.fromisoformat(day.pop("date")), **day, events=tuple(map(occurrence, found)))
        for day, found in _days(edition)
    ]


def occurrence(values: Values) -> Occurrence:
    event, name, start, end, *rest = values
    # Fixed offsets, so that subtracting two gives elapsed time even across a clock change.
    first, last = (datetime.fromisoformat(iso) if iso else None for iso in (start, end))
    return Occurrence(event, name, first, last, *rest)


def place_fields(request: Request) -> dict[str, Any]:
    """The fields that every JSON document begins with."""
    place, (latitude, longitude, zone) = request.place, request.observer[:3]
    return {"name": place.name, "latitude": latitude, "longitude": longitude, "timezone": zone}


def write_json(edition: Edition) -> str:
    lead = edition.calendar.lead
    document = {
        **place_fields(lead),
        "name": edition.calendar.name,
        "method": lead.observer.method,
        "height_metres": lead.observer.height_metres,
        "skyline": bool(lead.observer.skyline),
        "alarms_seconds": lead.style.alarms_s,
        "days": [
            day | {"events": [dict(zip(_EVENT_FIELDS, each, strict=True)) for each in found]}
            for day, found in _days(edition)
        ],
    }
    if lead.is_away:
        document |= dict.fromkeys(["latitude", "longitude", "timezone", "height_metres"])
    return json_text(document)


def json_text(document: object) -> str:
    text = io.StringIO()  # `dumps` would first list every token, in ten times the memory.
    json.dump(document, text, indent=2, ensure_ascii=False, default=datetime.isoformat)
    return text.getvalue() + "\n"


def write_csv(edition: Edition, is_published: bool = False) -> str:
    """One row for each occurrence, and one for a day that has none.

    The csv module would add a sixth to the time of a site's build. A test compares the two.
    """
    lines, nothing = [], ["," * (len(_EVENT_FIELDS) - 1)]
    for schedule in edition.schedules:
        dates, *about = _day_columns(schedule, edition, as_text=True)
        about[4:] = (_quoted(inert(texts)) for texts in about[4:])
        endings = map(",".join, zip(*about, strict=True))
        found = list(chain(*(_event_rows(column, is_published) for column in schedule.columns)))
        days = zip(dates, endings, grouped_by_day(schedule, found), strict=True)
        lines += [f"{iso},{row},{end}\r\n" for iso, end, rows in days for row in rows or nothing]
    if edition.calendar.away:
        lines.sort(key=lambda line: line[: len("2027-06-10")])
    return "".join([",".join(["date", *_EVENT_FIELDS, *_day_fields(edition)]), "\r\n", *lines])


def event_columns(column: Wording, as_text: bool = False) -> list[list[Any]]:
    """A list for each field of `Occurrence`. What the event lacks is None, or empty as text."""
    series = column.series
    nothing = ["" if as_text else None] * len(series.days)
    hundredths = (series.azimuths_degrees * 100).round().astype(np.int64)
    azimuths = _hundredths(hundredths) if as_text else (hundredths % 36000 / 100).tolist()
    has_no_time = series.facts.is_day_line or series.facts.notes
    return [
        series.by_variant([rule.text for rule in series.event.rules]),
        column.event,
        nothing if has_no_time else _iso(series.local, series.start_s),
        _iso(series.local, column.end_s) if column.has_end else nothing,
        nothing if series.facts.all_day else azimuths,
        column.titles,
        column.descriptions,
    ]


def _day_fields(edition: Edition) -> list[str]:
    found = ["sun", "moon", "day_length_seconds", "day_length_change_seconds"]
    found += ["second_date"] * bool(edition.calendar.lead.style.second_date)
    return found + ["place", "timezone"] * bool(edition.calendar.away)


def _day_columns(schedule: Schedule, edition: Edition, as_text: bool) -> list[list[Any]]:
    """The date of each listed day, and then a list for each of `_day_fields`."""
    request, listed, solution = schedule.request, schedule.listed_days, schedule.solution
    solved = solution.solved
    rows, moon = solved.row_on(listed), solution.moon_states
    names = [request.place.name, request.observer.zone] if edition.calendar.away else []
    usual = NORMAL if solution.moon_runs is not None else "" if as_text else None  # Of the Moon.
    seconds = (e[rows].round().astype(np.int64) for e in (solved.lengths_s, solved.changes_s))
    return [
        _dates(listed),
        [solved.states.get(row, NORMAL) for row in rows.tolist()],
        [moon.get(day, usual) for day in listed.tolist()] if moon else [usual] * len(listed),
        *(_seconds(each) if as_text else each.tolist() for each in seconds),
        *([second_dates(request, listed)] if request.style.second_date else []),
        *([name] * len(listed) for name in names),
    ]


def _days(edition: Edition) -> list[tuple[dict[str, Any], list[Values]]]:
    """Each day's own fields, and its occurrences: by date, and then in the order of travel."""
    days, keys = [], ["date", *_day_fields(edition)]
    for schedule in edition.schedules:
        columns = map(event_columns, schedule.columns)
        found = grouped_by_day(schedule, [e for c in columns for e in zip(*c, strict=True)])
        for *about, events in zip(*_day_columns(schedule, edition, False), found, strict=True):
            days.append((dict(zip(keys, about, strict=True)), events))
    return sorted(days, key=lambda day: day[0]["date"])


def _iso(local: LocalTime, instants_s: Ints) -> list[str]:
    offsets_s = local.offset_s(instants_s)
    days, seconds = np.divmod(instants_s + offsets_s, DAY_S)
    return filled([""] * 4, _dates(days), _times(seconds), _offsets(offsets_s))


def _event_rows(column: Wording, is_published: bool) -> Iterator[str]:
    events, names, starts, ends, azimuths, titles, descriptions = event_columns(column, True)
    if is_published:
        events = column.series.by_variant([rule.public_text for rule in column.series.event.rules])
    names, titles, descriptions = (_quoted(inert(each)) for each in (names, titles, descriptions))
    cells = (_quoted(events), names, starts, ends, azimuths, titles, descriptions)
    return map(",".join, zip(*cells, strict=True))


def _quoted(texts: list[str]) -> list[str]:
    """Quote only the cells that need it (RFC 4180, section 2)."""
    together = "".join(texts)
    if '"' in together:
        texts = [text.replace('"', '""') for text in texts]
    elif "," not in together and "\n" not in together:
        return texts
    return [f'"{text}"' if "\n" in text or "," in text or '"' in text else text for text in texts]


def inert(texts: list[str]) -> list[str]:
    """Put a `'` before anything that a spreadsheet could take for the start of a formula."""
    if not _SUSPECT_LINE.search("\n".join(["", *texts]).replace(";", "\n")):  # A quick first test.
        return texts
    return [_FORMULA.sub(r"\g<0>'", text) for text in texts]
