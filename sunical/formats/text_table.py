"""The table for a person at a terminal."""

import textwrap
import unicodedata
from collections.abc import Sequence

from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.text import grid, names
from sunical.text.language import language_of
from sunical.text.notices import gap_notes
from sunical.text.wording import worded, wording_of


def write_text(request: Request) -> str:
    language, observer = language_of(request), request.observer
    columns: list[tuple[str, dict[int, str]]] = []
    for event in request.events:
        wording = worded(request, event)
        columns.append((grid.heading(request, event), grid.event_cells(wording)))
        days = wording.series.days.tolist()
        if request.description:
            texts = [text.replace("\n", " ") for text in wording.descriptions()]
            columns.append(("", grid.by_day(days, texts)))
        elif wording.series.end_s is None and not event.facts.all_day:
            texts = [f"{a:>4} {b}" for a, b in zip(wording.bearing, wording.compass, strict=True)]
            columns.append((language.say("Bearing"), grid.by_day(days, texts)))
    if not any(event.facts.is_day_line for event in request.events):
        wording = wording_of(request, "day")
        days = wording.series.days.tolist()
        # Polar days are put in words here, unless another column has done so.
        states = grid.state_cells(request, DEFAULT_EVENTS[0])
        said = any(states.items() <= cells.items() for _, cells in columns)
        lengths = grid.by_day(days, wording.length) | ({} if said else states)
        heading = language.say("Direct sun") if observer.skyline else language.say("Day length")
        columns.append((heading, lengths))
        columns.append((language.say("Change"), grid.by_day(days, wording.change)))

    listed = grid.listed_days(request).tolist()
    begun_earlier = {day for _, cells in columns for day in cells if day < request.first_day}
    rows = [[language.say("Date"), *(title for title, _ in columns)]]
    rows += [
        [language.date(day, "row"), *(cells.get(day, grid.NOTHING) for _, cells in columns)]
        for day in [*sorted(begun_earlier), *listed]
    ]
    title = f"{request.place_name} ({names.position(observer, language)}), {observer.zone}"
    notes = [*gap_notes(request), names.conditions(observer, language)]
    footer = "\n".join(textwrap.fill(note, 80) for note in notes)
    return f"{title}\n\n{aligned(rows)}\n{footer}\n"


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
    """In a terminal's columns: East Asian characters take two, and accents none."""
    if text.isascii():
        return len(text)
    visible = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in visible)
