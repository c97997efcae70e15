"""Days and their events as CSV, safe to open in a spreadsheet."""

import re
from collections.abc import Iterator
from itertools import repeat
from operator import contains

import numpy as np

from sunical.base.arrays import Ints, positions
from sunical.formats.records import (
    DAY_FIELDS,
    EVENT_FIELDS,
    OccurrenceColumns,
    day_columns,
    iso_dates,
    occurrence_columns,
)
from sunical.model.request import Request
from sunical.text.columns import filled
from sunical.text.grid import listed_days
from sunical.text.lookup import Lookup

# A reader that expects semicolons does not see our quotes as quotes, so for it a cell can also
# start after a `;` or a line break, and behind any spaces and quotation marks there.
_FORMULA = re.compile(r'(?:^|[;\n])[ "]*+(?=[-=+@])')
_SUSPECT_LINE = re.compile(r'\n[-=+@ "]')

_degrees = Lookup(lambda hundredths: str(hundredths / 100), range(36_001))


def write_csv(request: Request) -> str:
    """One row for each occurrence, and one for a day that has none.

    A site writes one beside each feed. The csv module would take most of the build's time, so the
    cells are quoted here, a column at a time. A test compares the two.
    """
    listed = listed_days(request)
    endings = np.array(_endings(request, listed), dtype=object)

    def lines_on(rows: Ints, cells: list[list[str]]) -> Iterator[str]:
        columns = (iso_dates(listed[rows]), *cells, endings[rows].tolist())
        return map(",".join, zip(*columns, strict=True))

    lines: list[str] = []
    rows, starts_s = [], []
    for event in request.events:
        found = occurrence_columns(request, event, listed)
        lines += lines_on(found.rows, _csv_cells(found))
        rows.append(found.rows)
        starts_s.append(found.start_s)
    empty = positions(np.bincount(np.concatenate(rows), minlength=len(listed)) == 0)
    lines += lines_on(empty, [[""] * len(empty)] * len(EVENT_FIELDS))
    order = np.lexsort((np.concatenate([*starts_s, empty]), np.concatenate([*rows, empty])))
    header = ",".join(["date", *EVENT_FIELDS, *DAY_FIELDS]) + "\r\n"
    return "".join([header, *np.array(lines, dtype=object)[order].tolist()])


def _endings(request: Request, listed: Ints) -> list[str]:
    """The cells about each day, which end its rows."""
    suns, moons, *seconds = day_columns(request, listed)
    numbers = [list(map(repr, column)) for column in seconds]
    return filled(("", ",", ",", ",", "\r\n"), suns, [moon or "" for moon in moons], *numbers)


def _csv_cells(found: OccurrenceColumns) -> list[list[str]]:
    nothing = [""] * len(found.rows)
    hundredths = None if found.azimuths is None else (100 * found.azimuths).round()
    return [
        _quoted([found.event]) * len(found.rows),
        _quoted(_inert(found.names)),
        found.starts or nothing,
        found.ends or nothing,
        nothing if hundredths is None else _degrees(hundredths.astype(np.int64)),
        _quoted(_inert(found.titles)),
        _quoted(_inert(found.descriptions)),
    ]


def _inert(texts: list[str]) -> list[str]:
    """With a `'` before anything that a spreadsheet could take for the start of a formula."""
    # With its one possible first character, this pattern is found ten times as fast.
    if not _SUSPECT_LINE.search("\n".join(["", *texts]).replace(";", "\n")):
        return texts
    return [_FORMULA.sub(r"\g<0>'", text) for text in texts]


def _quoted(texts: list[str]) -> list[str]:
    """RFC 4180, section 2: only the cells that need it."""
    together = "".join(texts)
    if not any(character in together for character in ',"\r\n'):
        return texts
    if '"' in together:
        texts = [text.replace('"', '""') for text in texts]
    if all(map(contains, texts, repeat("\n"))):  # As in the usual descriptions.
        return filled(('"', '"'), texts)
    return [
        f'"{text}"' if "\n" in text or "," in text or '"' in text or "\r" in text else text
        for text in texts
    ]
