"""Read a spreadsheet of places, as CSV text."""

import re
from functools import partial
from pathlib import Path

from sunical.base import limits
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.places.links import is_link, parse_link
from sunical.places.place import is_position
from sunical.readers.entries import Entry, KeyOf, ListEntry, pattern_columns
from sunical.readers.place_lists.axes import Axis, Column, cell_of, read_angle
from sunical.readers.place_lists.columns import Layout, find_layout, spelt_out
from sunical.readers.place_lists.features import report_shapes
from sunical.readers.place_lists.headers import AXES, Rank, read_header
from sunical.readers.place_lists.unused import check_unused
from sunical.readers.place_lists.wkt import wkt_points
from sunical.readers.textfiles import Row, has_extra_cells, heading, split_rows

_CELLS_SCORED = 300


def read_csv(
    text: str, path: Path, pattern: str, key_of: KeyOf | None, most: int
) -> list[tuple[str, ListEntry]]:
    rows = split_rows(text, partial(header_score, key_of=key_of), most, "places")
    if not rows:
        raise InputError(
            "line 1: no header found. Start with a row of column names, "
            "such as name,latitude,longitude."
        )
    header, *body = rows
    if len(header.cells) == 1:  # A list of names, in which "Portland, Maine" needs no quotes.
        body = [Row(row.line, [", ".join(filter(None, row.cells))]) for row in body]
    check_widths([header, *body])
    taken: list[dict[str, str]] = [{}] * len(body)
    if key_of:
        (header, *body), taken = take_columns([header, *body], key_of)
    named = pattern_columns(pattern, header.cells)
    keys = {at: key for at, key in enumerate(map(heading, header.cells)) if key in named}
    with located(f"line {header.line}"):
        layout = find_layout(header, body)
        check_unused(layout, body, named, path)
    entries, shapes = [], []
    for row, wanted in zip(body, taken, strict=True):
        where = f"line {row.line}"
        cells = {key: "".join(row.cells[at : at + 1]) for at, key in keys.items()}
        with located(where):
            found = row_entries(layout, row, cells | wanted, f"{path}: {where}")
        entries += [(where, entry) for entry in found]
        limits.check(len(entries), most, "places")
        if not found:
            name = cell_of(layout.venue or layout.name, row)
            shapes.append(f"{show(name)} ({where})" if name else where)
    if shapes:
        report_shapes(shapes, bool(entries), path)
    return entries


def check_widths(rows: list[Row]) -> None:
    if too_long := next((row for row in rows[1:] if has_extra_cells(row, rows[0])), None):
        raise InputError(
            f"line {too_long.line}: more cells than column names. Put quotes round any cell that "
            "holds the delimiter, such as a number with a decimal comma."
        )


def take_columns(rows: list[Row], key_of: KeyOf) -> tuple[list[Row], list[dict[str, str]]]:
    """Return the rows with the wanted columns emptied, and each row's wanted cells by key.

    A column whose key is "place" stays, and gets that header.
    """
    header, columns = rows[0], dict[str, int]()
    names = header.cells.copy()
    for at, key in enumerate(map(key_of, header.cells)):
        if key == "place":
            names[at] = key
        elif key and columns.setdefault(key, at) != at:
            twins = f"{show(header.cells[columns[key]])} and {show(header.cells[at])}"
            raise InputError(f"line {header.line}: {twins} mean the same. Keep one.")
    cells = [{key: "".join(row.cells[at : at + 1]) for key, at in columns.items()} for row in rows]
    emptied = set(columns.values())
    left = [
        Row(row.line, ["" if at in emptied else cell for at, cell in enumerate(row.cells)])
        for row in [Row(header.line, names), *rows[1:]]
    ]
    return left, cells[1:]


def header_score(cells: list[str], key_of: KeyOf | None = None) -> int:
    """Score how much a row looks like a header."""
    headers = [each for each in map(read_header, cells[:_CELLS_SCORED]) if each.role]
    has_axes = {each.role for each in headers} >= set(AXES)
    points = 10 * len(set(map(key_of, cells[:_CELLS_SCORED])) - {""}) if key_of else 0
    for header in headers:
        if header.role in ("venue", "geometry"):
            points += 1
        elif header.rank is Rank.STANDARD:
            points += {"town": 10, "region": 0, "country": 0}.get(header.role, 20)
        elif header.rank is Rank.TRANSLATED:
            points += 9 if header.role in ("name", "town", "position", *AXES) else 0
        elif has_axes or "name" in header.words:  # Otherwise "Kansas City" would score.
            points += 4
    # With the wrong delimiter, "name,E,N" is one cell, and reads as "name".
    is_unsplit = len(cells) == 1 and bool(re.search(r"[,;\t|]\w", cells[0]))
    return max(points - is_unsplit, 0)


def row_entries(layout: Layout, row: Row, cells: dict[str, str], where: str) -> list[ListEntry]:
    """Return a row's places: one, unless its geometry has no point or several."""
    entry: Entry = {
        key: cell for key, each in layout.settings.items() if (cell := cell_of(each, row))
    }
    entry |= _areas(layout.qualifiers, row)
    name, town, venue = (cell_of(each, row) for each in (layout.name, layout.town, layout.venue))
    positions: list[Entry] = [{}]
    if axes := [axis for axis in layout.axes if cell_of(axis.degrees, row)]:
        positions = [{axis.name: read_angle(axis, row.cells) for axis in axes}]
        _warn_of_doubtful_angles(axes, row, where)
    elif position := _position(layout, row):
        positions = [{"place": position}]
        name = "" if name == position else name
    elif geometry := cell_of(layout.geometry, row):
        positions = wkt_points(geometry)
    elif town or name or venue:
        from sunical.readers.place_lists.lookups import look_up  # It imports the gazetteer.

        lookup, hints = look_up(layout, row, where)
        positions, cells = [{"place": lookup}], cells | hints
        # As in a site file, a `place` with no `name` takes its name from the gazetteer.
        is_query = layout.name and layout.name.header.plain == "place"
        name = "" if is_query else name or town
    if name:
        entry["name"] = name
    return [ListEntry(entry | position, cells, venue) for position in positions]


def _warn_of_doubtful_angles(axes: list[Axis], row: Row, where: str) -> None:
    # Unquoted, 61,1 and 8,5 make four cells. With spare columns, that reads as 61°N 1°E.
    run = " ".join(row.cells[min(axis.degrees.at for axis in axes) :][:4])
    if not axes[0].minutes and re.fullmatch(r"-?\d\d? \d+ -?\d{1,3} \d+", run):
        log.warning("%s is read as whole degrees. If it has decimal commas, quote them.", where)
    for axis in axes:
        if axis.hemisphere and not cell_of(axis.hemisphere, row):
            texts = [*axis.degrees.samples, *(cell_of(each.degrees, row) for each in axes)]
            if not any(re.search("[-+−–A-Za-z]", text) for text in texts):
                log.warning(
                    "%s: %s is empty, so the %s is taken as %+g°. Fill it in.",
                    where, axis.hemisphere, axis.name, read_angle(axis, row.cells),
                )  # fmt: skip


def _position(layout: Layout, row: Row) -> str:
    """Return the coordinates or map link that a row has in one cell, or ""."""
    text, town = cell_of(layout.position, row), cell_of(layout.town, row)
    has_name = town or cell_of(layout.name or layout.venue, row)
    if not text or (has_name and not _is_meant(text)):
        text = town if is_position(town) else ""
    if text and (not is_position(text) or text.startswith("[")):  # GeoJSON has longitude first.
        raise InputError(
            f"cannot read the position {show(text)}. Write latitude first, as in 64.15,-21.94."
        )
    return text


def _is_meant(text: str) -> bool:
    """Whether a cell is meant as a position, unlike "n/a" or a link that holds no coordinates."""
    if not is_link(text):
        return bool(re.search(r"\d", text))
    try:
        parse_link(text)
    except InputError:
        return False
    return True


def _areas(qualifiers: list[Column], row: Row) -> Entry:
    """Return the region and country to show. Prefer a name to a code, and a state to a region."""
    best_last = sorted(
        (each for each in qualifiers if cell_of(each, row)),
        key=lambda each: (len(cell_of(each, row)) > 3, "region" not in each.header.words),
    )
    return {each.header.role: spelt_out(each, row) for each in best_last}
