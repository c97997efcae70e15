"""Tables with one row a day, a plan or an instant: as text for a terminal, or as CSV."""

import csv
import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np
from wcwidth import wcswidth

from sunical.base import N_
from sunical.base.arrays import Floats, Ints
from sunical.base.units import MINUTE_S, to_date, to_day
from sunical.days.observer import LocalTime, local_time
from sunical.formats.records import inert, iso_times, json_text, place_fields
from sunical.model.request import Request
from sunical.model.solution import PlanLight
from sunical.text import names
from sunical.text.dates import second_heading
from sunical.text.language import (
    LEFT_TO_RIGHT,
    RUNS_LEFTWARD,
    Language,
    from_the_right,
    language_of,
)
from sunical.text.names import is_unnamed, position
from sunical.text.phrases import Namer
from sunical.text.schedule import Column, Edition, Schedule
from sunical.text.timetable import NOTHING, Cells, Timetable, timetable

_BODY_TITLE = "{traits.title}"  # Of a node that has a body.
_POSITION_FIELDS = ("time", "altitude_degrees", "azimuth_degrees", "shadow_length")


def write_text(edition: Edition, is_wide: bool = False) -> str:
    """A table for each stay, with the notes that they share under the last."""
    shown = [e for e in edition.schedules if e.listed_days.size or not e.request.is_away]
    blocks = [text for each in shown for text in (_text(each, is_wide), wrapped(each.gap_notes))]
    conditions = dict.fromkeys(each.conditions for each in shown)
    blocks[-1:] = ["".join(blocks[-1:]) + wrapped([*edition.caveats, *conditions])]
    return "\n".join(filter(None, blocks))


def write_wide_csv(edition: Edition) -> str:
    table = timetable(edition.schedules[0], blank="")
    seconds = [Cells("second_date", texts) for texts in [table.second_dates()] if texts]
    columns = (inert([each.heading, *each.texts]) for each in seconds + table.columns)
    return _csv(zip(["date", *map(to_date, table.days)], *columns, strict=True))


def _text(schedule: Schedule, is_wide: bool) -> str:
    request, language, days = schedule.request, schedule.language, None
    if all(column.series.plans for column in schedule.columns):  # Leave out the days between.
        days = sorted({day for column in schedule.columns for day in column.days.tolist()})
    table = timetable(schedule, days)
    columns = [Cells(language.say("Date"), [language.date(day, "row") for day in table.days])]
    columns += [Cells(second_heading(request), texts) for texts in [table.second_dates()] if texts]
    for cells in table.columns:
        columns += (
            [cells, *_details(table, cells.source)] if cells.source and not is_wide else [cells]
        )
    if not (is_wide or any(event.facts.is_day_line for event in request.events)):
        columns += _lengths(table)
    where = position(request.observer, language, decimals=4)
    title = where if is_unnamed(request.place) else f"{request.place.name} ({where})"
    rows = list(zip(*([each.heading, *each.texts] for each in columns), strict=True))
    return f"{title}, {request.observer.zone}\n\n{aligned(rows)}"


def _details(table: Timetable, column: Column) -> Iterator[Cells]:
    """What follows an event's times: the user's description, or else a moment's bearing."""
    series, language, days = column.series, table.schedule.language, column.days
    if series.plans:
        yield table.cells(language.say("Plan"), days, [plan.title for plan in series.plans])
    if table.schedule.request.style.description:
        yield table.cells("", days, [text.replace("\n", " ") for text in column.descriptions])
    elif series.end_s is None and not any(each.series.facts.all_day for each in column.parts):
        azimuths = series.azimuths_degrees
        pairs = zip(language.bearings(azimuths), language.points(azimuths), strict=True)
        yield table.cells(language.say("Bearing"), days, [f"{a:>4} {b}" for a, b in pairs])


def _lengths(table: Timetable) -> list[Cells]:
    schedule = table.schedule
    language, daylight, polar = schedule.language, schedule.daylight, schedule.polar_cells
    days = daylight.dates[np.isin(daylight.dates, schedule.listed_days)]  # A date can come twice.
    rows = daylight.row_on(days)
    lengths = language.lengths(daylight.printed_lengths_s[rows])
    # Polar days are put in words here, unless another column has done so.
    if not any(polar.items() <= each.stand_ins.items() for each in schedule.columns):
        lengths = list(map(polar.get, days.tolist(), lengths))
    has_skyline = schedule.request.observer.skyline
    heading = language.say("Direct sun") if has_skyline else language.say("Day length")
    changes = language.changes(daylight.changes_s[rows])
    return [table.cells(heading, days, lengths), table.cells(language.say("Change"), days, changes)]


def plans_text(rows: list[PlanLight], language: Language, footer: str) -> str:
    return f"{aligned(plan_cells(rows, language))}\n{wrapped([footer])}"


def write_plans_csv(rows: list[PlanLight]) -> str:
    def cells(title: object, place: object, *rest: object) -> list[object]:
        values = (each.isoformat() if isinstance(each, datetime) else each for each in rest)
        return [*inert([str(title), str(place)]), *values]

    return _csv([PlanLight._fields, *(cells(*row) for row in rows)])


def plan_cells(rows: list[PlanLight], language: Language) -> list[list[str]]:
    """The headings, and then each plan, in words."""
    say = language.say
    headings = [say("Date"), say("Time"), say("Plan"), say("Place"), say("At the start")]
    headings += [say("At the end"), say("Sunset"), say("Civil dusk"), say("Daylight")]
    return [headings, *(_plan_row(row, language) for row in rows)]


def _plan_row(row: PlanLight, language: Language) -> list[str]:
    def clock(moment: datetime | None) -> str:
        if moment is None:
            return NOTHING
        text = language.clock(moment.hour * 3600 + moment.minute * 60 + moment.second)
        days_later = to_day(moment) - to_day(row.start)
        return f"{text} {language.days_later(days_later)}" if days_later else text

    def length(minutes: int) -> str:
        return language.length(minutes * MINUTE_S)

    if row.end is None:
        daylight = NOTHING
    elif row.daylight_missing_minutes:
        daylight = language.say("{length} missing", length=length(row.daylight_missing_minutes))
    elif row.daylight_left_minutes is None:
        daylight = language.say("Midnight sun")
    else:
        daylight = language.say("{length} left", length=length(row.daylight_left_minutes))
    return [
        language.date(to_day(row.start), "row"),
        " – ".join(map(clock, filter(None, (row.start, row.end)))),
        *(row.title, row.place, names.light(row.light_at_start, language)),
        names.light(row.light_at_end, language) if row.light_at_end else NOTHING,
        *(clock(row.sunset), clock(row.dusk), daylight),
    ]


class Positions(NamedTuple):
    """The rows of `sunical positions`, in each format. docs/table.md lists the fields."""

    request: Request
    instants_s: Ints
    altitudes_degrees: Floats
    azimuths_degrees: Floats

    def as_text(self) -> str:
        return f"{self.title}\n\n{aligned(self.cells)}\n{wrapped([self.footer])}"

    def as_csv(self) -> str:
        return _csv([_POSITION_FIELDS, *self._records])

    def as_json(self) -> str:
        rows = [dict(zip(_POSITION_FIELDS, each, strict=True)) for each in self._records]
        return json_text(place_fields(self.request) | {"body": self._body, "positions": rows})

    @property
    def title(self) -> str:
        request, language = self.request, language_of(self.request)
        body = Namer(request.observer, language).say(_BODY_TITLE, request.events[0].node)
        return f"{body} · {names.shown_place(request, language)}, {request.observer.zone}"

    @property
    def footer(self) -> str:
        say = language_of(self.request).say
        shadows = say("A shadow is so many times as long as its object is high, on level ground.")
        return (
            say("Altitudes are of the centre, without refraction.") + f" {shadows}" * self._shines
        )

    @property
    def cells(self) -> list[list[str]]:
        """The headings, and then each row, in words."""
        language, azimuths = language_of(self.request), self.azimuths_degrees
        days, seconds = self._local.day_and_second(self.instants_s)
        ways = zip(language.bearings(azimuths), language.points(azimuths), strict=True)
        altitudes = (self.altitudes_degrees.round(1) + 0.0).tolist()
        number = cache(language.number)
        columns = {
            N_("Date"): [language.date(day, "row") for day in days.tolist()],
            N_("Time"): language.clocks(seconds),
            N_("Bearing"): [f"{degrees:>4} {point}" for degrees, point in ways],
            N_("Altitude"): [f"{number(each)}°" for each in altitudes],
        }
        if self._shines:
            shadows = self._shadows(decimals=2)
            columns[N_("Shadow")] = [NOTHING if e is None else f"{number(e)}×" for e in shadows]
        return [list(map(language.say, columns)), *map(list, zip(*columns.values(), strict=True))]

    @property
    def _records(self) -> Iterator[tuple[object, ...]]:
        times = iso_times(self._local, self.instants_s)
        altitudes, azimuths = self.altitudes_degrees.round(3) + 0.0, self.azimuths_degrees.round(3)
        angles = altitudes.tolist(), (azimuths % 360).tolist()
        return zip(times, *angles, self._shadows(decimals=3), strict=True)

    def _shadows(self, decimals: int) -> list[float | None]:
        lengths = (1 / np.tan(np.radians(self.altitudes_degrees))).round(decimals).tolist()
        is_cast = (self.altitudes_degrees > 0) & self._shines
        return [each if casts else None for each, casts in zip(lengths, is_cast, strict=True)]

    @property
    def _body(self) -> str:
        body = self.request.events[0].facts.body
        return body.name if body else ""

    @property
    def _shines(self) -> bool:
        return self._body in ("sun", "moon")

    @property
    def _local(self) -> LocalTime:
        first_day, last_day = self.request.span
        return local_time(self.request.observer.zone, first_day - 2, last_day + 2)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    if RUNS_LEFTWARD.search("".join(rows[0])):  # Or the cells of a row would change places.
        rows = [[LEFT_TO_RIGHT + from_the_right(cell) for cell in row] for row in rows]
    widths = [max(map(wcswidth, column)) for column in zip(*rows, strict=True)]
    padded = (
        [cell + " " * (width - wcswidth(cell)) for cell, width in zip(row, widths, strict=True)]
        for row in rows
    )
    return "".join("  ".join(cells).rstrip() + "\n" for cells in padded)


def wrapped(notes: Iterable[str]) -> str:
    return "".join(f"{textwrap.fill(note, 80)}\n" for note in notes)


def _csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
