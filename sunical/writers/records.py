"""Days and their events for programs: as objects, JSON or CSV. `docs/table.md` lists the fields."""

import csv
import io
import json
from dataclasses import asdict, dataclass, fields
from datetime import date, datetime, timedelta, timezone
from functools import cache

from sunical.days.occurrences import find_series
from sunical.days.solar_days import SolarDays, solar_days
from sunical.inputs.expressions import DAY, Event
from sunical.inputs.request import Request
from sunical.sky.model import Ints
from sunical.text.grid import listed_days, moon_states
from sunical.text.notices import uses_the_moon
from sunical.text.wording import Wording
from sunical.units import to_date, to_datetime


@dataclass(frozen=True)
class Occurrence:
    """One occurrence of an event. Times carry the place's offset at that instant."""

    event: str
    name: str
    start: datetime | None
    end: datetime | None
    azimuth_degrees: float | None
    title: str
    description: str


@dataclass(frozen=True)
class Day:
    """`sun` is "normal", "midnight-sun", "polar-night" or "no-direct-sun"."""

    date: date
    sun: str
    moon: str | None
    day_length_seconds: int
    day_length_change_seconds: int
    events: tuple[Occurrence, ...]


def day_records(request: Request) -> list[Day]:
    solved = solar_days(request.observer, request.first_day, request.last_day)
    found: dict[int, list[tuple[int, Occurrence]]] = {day: [] for day in listed_days(request)}
    for event in request.events:
        for day, start_s, occurrence in _occurrences(request, event):
            # One that began before the span is listed on the first day.
            if day < request.first_day and found:
                day = next(iter(found))
            found.get(day, []).append((start_s, occurrence))

    moon = moon_states(request) if uses_the_moon(request) else None
    rows = dict(zip(solved.dates.tolist(), range(len(solved.dates)), strict=True))
    lengths_s, changes_s = solved.lengths_s.tolist(), solved.changes_s.tolist()
    return [
        Day(
            date=to_date(day),
            sun=solved.states[rows[day]],
            moon=None if moon is None else moon.get(day, "normal"),
            day_length_seconds=round(lengths_s[rows[day]]),
            day_length_change_seconds=round(changes_s[rows[day]]),
            events=tuple(each for _, each in sorted(occurrences, key=lambda pair: pair[0])),
        )
        for day, occurrences in found.items()
    ]


def write_json(request: Request) -> str:
    observer = request.observer
    document = {
        "name": request.place_name,
        "latitude": observer.latitude,
        "longitude": observer.longitude,
        "timezone": observer.zone,
        "method": observer.method,
        "height_metres": observer.height_metres,
        "skyline": bool(observer.skyline),
        "alarms_seconds": request.alarms_s,
        "days": [asdict(day) for day in day_records(request)],
    }
    return json.dumps(document, indent=2, ensure_ascii=False, default=_iso) + "\n"


def write_csv(request: Request) -> str:
    """One row for each occurrence, and one for a day that has none."""
    output = io.StringIO()
    writer = csv.writer(output)
    event_fields = [field.name for field in fields(Occurrence)]
    day_fields = [field.name for field in fields(Day)][1:-1]
    writer.writerow(["date", *event_fields, *day_fields])
    for day in day_records(request):
        about_day = [getattr(day, name) for name in day_fields]
        for each in day.events:
            writer.writerow([
                day.date, each.event, _inert(each.name), _iso(each.start), _iso(each.end),
                each.azimuth_degrees, _inert(each.title), _inert(each.description), *about_day,
            ])  # fmt: skip
        if not day.events:
            writer.writerow([day.date, *[""] * len(event_fields), *about_day])
    return output.getvalue()


def _occurrences(request: Request, event: Event) -> list[tuple[int, int, Occurrence]]:
    series = find_series(request, event)
    wording = Wording(request, series)
    nothing = [None] * len(series.days)
    is_timed = event.shape != DAY
    has_end = series.end_s is not None or (request.duration_s and not series.all_day)
    occurrences = map(
        Occurrence,
        [event.text] * len(series.days),
        wording.event,
        _datetimes(series.solved, series.start_s) if is_timed else nothing,
        _datetimes(series.solved, wording.end_s) if has_end else nothing,
        nothing if series.all_day else (wording.azimuth_degrees.round(2) % 360).tolist(),
        wording.titles(),
        wording.descriptions(),
    )
    return list(zip(series.days.tolist(), series.start_s.tolist(), occurrences, strict=True))


def _datetimes(solved: SolarDays, instants_s: Ints) -> list[datetime]:
    # Fixed offsets, so that subtracting two gives elapsed time even across a clock change.
    zones = map(_fixed_zone, solved.local.offset_s(instants_s).tolist())
    return list(map(to_datetime, instants_s.tolist(), zones))


@cache
def _fixed_zone(offset_s: int) -> timezone:
    return timezone(timedelta(seconds=offset_s))


def _iso(value: date | None) -> str:
    return value.isoformat() if value else ""


def _inert(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
