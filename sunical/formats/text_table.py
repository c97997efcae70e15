"""The table for a person at a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np

from sunical.formats.wide import Cells, event_cells, row_days, second_date_cells
from sunical.text.cells import NOTHING, by_day
from sunical.text.schedule import Column, Schedule
from sunical.text.whereabouts import is_unnamed


def write_text(schedule: Schedule, is_wide: bool = False) -> str:
    """A table for each place, with the notes that they share under the last."""
    places = [each for each in schedule.by_place if each is schedule or each.listed_days.size]
    conditions = dict.fromkeys(each.conditions for each in places or [schedule])
    tables = "\n".join(_table(each, is_wide) + _footer(each.gap_notes, "\n") for each in places)
    gap = "" if places and places[-1].gap_notes else "\n"
    return tables + _footer([*schedule.every_caveat, *conditions], gap)


def _footer(notes: list[str], before: str) -> str:
    return "".join([before, *(f"{textwrap.fill(note, 80)}\n" for note in notes)]) if notes else ""


def _table(schedule: Schedule, is_wide: bool) -> str:
    request, language = schedule.request, schedule.language
    if is_wide:
        columns = list(map(event_cells, schedule.columns))
    else:
        columns = [each for column in schedule.columns for each in _event_columns(schedule, column)]
        if not any(event.facts.is_day_line for event in request.events):
            columns += _length_columns(schedule, columns)

    days = row_days(schedule, columns)
    if all(column.series.plans for column in schedule.columns):  # Leave out the days between.
        days = sorted({day for column in schedule.columns for day in column.days.tolist()})
    columns = second_date_cells(schedule, days) + columns
    rows = [[language.say("Date"), *(heading for heading, _ in columns)]]
    rows += [
        [language.date(day, "row"), *(cells.get(day, NOTHING) for _, cells in columns)]
        for day in days
    ]
    where = f"{request.place.name} ({schedule.position})"
    title = f"{schedule.position if is_unnamed(request.place) else where}, {request.observer.zone}"
    return f"{title}\n\n{aligned(rows)}"


def _event_columns(schedule: Schedule, column: Column) -> Iterator[Cells]:
    """An event's times, and then the user's description or else a moment's bearing."""
    series, language, days = column.series, schedule.language, column.days.tolist()
    yield event_cells(column)
    if series.plans:
        yield language.say("Plan"), by_day(days, [plan.title for plan in series.plans])
    if schedule.request.style.description:
        yield "", by_day(days, [text.replace("\n", " ") for text in column.descriptions])
    elif series.end_s is None and not series.facts.all_day:
        azimuths = series.azimuths_degrees
        pairs = zip(language.bearings(azimuths), language.points(azimuths), strict=True)
        yield language.say("Bearing"), by_day(days, [f"{a:>4} {b}" for a, b in pairs])


def _length_columns(schedule: Schedule, others: list[Cells]) -> list[Cells]:
    language, daylight = schedule.language, schedule.daylight
    days = daylight.dates[np.isin(daylight.dates, schedule.listed_days)]  # A date can come twice.
    rows = daylight.row_on(days)
    lengths = by_day(days.tolist(), language.lengths(daylight.printed_lengths_s[rows]))
    # Polar days are put in words here, unless another column has done so.
    if not any(schedule.polar_cells.items() <= cells.items() for _, cells in others):
        lengths |= schedule.polar_cells
    changes = by_day(days.tolist(), language.changes(daylight.changes_s[rows]))
    has_skyline = schedule.request.observer.skyline
    heading = language.say("Direct sun") if has_skyline else language.say("Day length")
    return [(heading, lengths), (language.say("Change"), changes)]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        for row in rows
    )
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _width(text: str) -> int:
    """The width in a terminal: East Asian characters take two, and accents none."""
    if text.isascii():
        return len(text)
    visible = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in visible)
