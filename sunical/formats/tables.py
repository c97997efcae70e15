"""Tables with one row a day, a plan or an instant: as text for a terminal, or as CSV."""

import csv
import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache

import numpy as np
from wcwidth import wcswidth

from sunical.base.units import MINUTE_S, to_date, to_day
from sunical.formats.records import inert
from sunical.model import BodyAt, PlanLight
from sunical.text import names
from sunical.text.language import LEFT_TO_RIGHT, RUNS_LEFTWARD, Language, from_the_right
from sunical.text.names import NOTHING, is_unnamed, position
from sunical.text.schedule import Edition, Schedule, second_heading
from sunical.text.timetable import Cells, Column, Timetable, in_order, state_cells, timetable

DARK_MARK = "*"


def write_text(edition: Edition, is_wide: bool = False) -> str:
    """A table for each stay, with the notes that they share under the last."""
    shown = [e for e in edition.schedules if e.listed_days.size or not e.request.is_away]
    blocks = [text for each in shown for text in (_text(each, is_wide), wrapped(each.gap_notes))]
    conditions = dict.fromkeys(names.conditions(e.request.observer, e.language) for e in shown)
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
        days = sorted({day for column in schedule.columns for day in column.series.days.tolist()})
    table = timetable(schedule, days)
    columns = [Cells(language.say("Date"), [language.date(day, "row") for day in table.days])]
    columns += [Cells(second_heading(request), texts) for texts in [table.second_dates()] if texts]
    for cells in table.columns:
        columns.append(cells)
        columns += _details(table, cells.source) if cells.source and not is_wide else ()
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
        texts = in_order(column.parts, (each.descriptions for each in column.parts))
        yield table.cells("", days, [text.replace("\n", " ") for text in texts])
    elif series.end_s is None and not any(each.series.facts.all_day for each in column.parts):
        bearings, points = (
            in_order(column.parts, (each.placeholder(name) for each in column.parts))
            for name in ("bearing", "compass")
        )
        texts = list(map("{:>4} {}".format, bearings, points))
        yield table.cells(language.say("Bearing"), days, texts)


def _lengths(table: Timetable) -> list[Cells]:
    schedule = table.schedule
    language, solved, polar = schedule.language, schedule.solution.solved, state_cells(schedule)
    days = solved.dates[np.isin(solved.dates, schedule.listed_days)]  # A date can come twice.
    rows = solved.row_on(days)
    lengths = language.lengths(solved.printed_lengths_s(language.step_s)[rows])
    # Polar days are put in words here, unless another column has done so.
    if not any(e.source and polar.items() <= e.source.stand_ins.items() for e in table.columns):
        lengths = list(map(polar.get, days.tolist(), lengths))
    has_skyline = schedule.request.observer.skyline
    heading = language.say("Direct sun") if has_skyline else language.say("Day length")
    changes = language.changes(solved.changes_s[rows])
    return [table.cells(heading, days, lengths), table.cells(language.say("Change"), days, changes)]


def list_text(cells: list[list[str]], footer: str) -> str:
    return f"{aligned(cells)}\n{wrapped([footer])}"


def list_csv(fields: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return inert([value])[0]
        return value.isoformat() if isinstance(value, datetime) else value

    return _csv([fields, *(map(cell, row) for row in rows)])


def _runs_into_the_dark(row: PlanLight) -> bool:
    """Whether the Sun is down for any of a plan, or at the start of one that has no end."""
    return bool(row.daylight_missing_minutes) if row.end else row.light_at_start != "daylight"


def dark_key(rows: list[PlanLight], language: Language) -> str:
    key = language.say("The Sun is down for some or all of this plan.")
    return f"{DARK_MARK} {key} " if any(map(_runs_into_the_dark, rows)) else ""


def plan_cells(rows: list[PlanLight], language: Language) -> list[list[str]]:
    """The headings, and then each plan, in words."""
    say = language.say
    headings = [say("Date"), say("Time"), say("Plan"), say("Place"), say("At the start")]
    headings += [say("At the end"), say("Sunset"), say("Civil dusk"), say("Daylight")]
    marked = ([DARK_MARK * _runs_into_the_dark(row), *_plan_row(row, language)] for row in rows)
    return [["", *headings], *marked]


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


def position_cells(rows: list[BodyAt], language: Language) -> list[list[str]]:
    """The headings, and then each position, in words. Shadows are left out if there are none."""
    say, number = language.say, cache(language.number)
    cells = [[say("Date"), say("Time"), say("Bearing"), say("Altitude"), say("Shadow")]]
    for at, altitude, azimuth, shadow in rows:
        cells.append([
            language.date(to_day(at), "row"),
            language.clock(at.hour * 3600 + at.minute * 60 + at.second),
            f"{round(azimuth) % 360:3}° {language.compass_points[round(azimuth / 22.5) % 16]}",
            f"{number(round(altitude, 1) + 0.0)}°",
            NOTHING if shadow is None else f"{number(round(shadow, 2))}×",
        ])  # fmt: skip
    return cells if any(row.shadow_length for row in rows) else [each[:-1] for each in cells]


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
