"""Read a CSV file of places."""

import re
from pathlib import Path

from sunical.base import limits
from sunical.base.errors import InputError, located, log, show
from sunical.places.place import is_position
from sunical.readers.entries import Entry, Lookup
from sunical.readers.place_lists.axes import Column, read_angle
from sunical.readers.place_lists.columns import Layout, check_unused, find_layout
from sunical.readers.place_lists.headers import AXES, Rank, read_header
from sunical.readers.textfiles import Row, has_extra_cells, split_rows

_CELLS_SCORED = 300


def read_csv(text: str, path: Path) -> list[tuple[str, Entry]]:
    rows = split_rows(text, _header_score, limits.PLACES, "places")
    if not rows:
        raise InputError(
            "line 1: no header found. Start with a row of column names, "
            "such as name,latitude,longitude."
        )
    header, *body = rows
    if len(header.cells) == 1:  # A list of names, in which "Portland, Maine" needs no quotes.
        body = [Row(row.line, [", ".join(filter(None, row.cells))]) for row in body]
    if too_long := next((row for row in body if has_extra_cells(row, header)), None):
        raise InputError(
            f"line {too_long.line}: more cells than column names. Put quotes round any cell that "
            "holds the delimiter, such as a number with a decimal comma."
        )
    with located(f"line {header.line}"):
        layout = find_layout(header, body)
        check_unused(layout, [row for row in body if not _has_position(layout, row)], path)
    entries = []
    for row in body:
        with located(f"line {row.line}"):
            entries.append((f"line {row.line}", _entry(layout, row, path)))
    return entries


def _header_score(cells: list[str]) -> int:
    """Score how much a row looks like a header."""
    headers = [each for each in map(read_header, cells[:_CELLS_SCORED]) if each.role]
    has_axes = {each.role for each in headers} >= set(AXES)
    points = 0
    for header in headers:
        if header.rank is Rank.STANDARD:
            points += {"town": 10, "region": 0, "country": 0}.get(header.role, 20)
        elif header.rank is Rank.TRANSLATED:
            points += 9 if header.role in ("name", "town", "position", *AXES) else 0
        elif has_axes or "name" in header.words:  # Otherwise "Kansas City" would score.
            points += 4
    # With the wrong delimiter, "name,E,N" is one cell, and reads as "name".
    is_unsplit = len(cells) == 1 and bool(re.search(r"[,;\t|]\w", cells[0]))
    return max(points - is_unsplit, 0)


def _cell(column: Column | None, row: Row) -> str:
    return column.cell(row.cells) if column else ""


def _has_position(layout: Layout, row: Row) -> bool:
    columns = [layout.position, *(axis.degrees for axis in layout.axes)]
    return any(_cell(each, row) for each in columns) or is_position(_cell(layout.town, row))


def _entry(layout: Layout, row: Row, path: Path) -> Entry:
    entry: Entry = {
        key: cell for key, each in layout.settings.items() if (cell := _cell(each, row))
    }
    qualifiers = [each for each in layout.qualifiers if _cell(each, row)]
    entry |= _areas(qualifiers, row)
    name, town = _cell(layout.name, row), _cell(layout.town, row)
    if axes := [axis for axis in layout.axes if _cell(axis.degrees, row)]:
        entry |= {axis.name: read_angle(axis, row.cells) for axis in axes}
        # Unquoted, 61,1 and 8,5 make four cells. With spare columns, that reads as 61°N 1°E.
        run = " ".join(row.cells[min(axis.degrees.at for axis in axes) :][:4])
        if not axes[0].minutes and re.fullmatch(r"-?\d\d? \d+ -?\d{1,3} \d+", run):
            log.warning(
                "%s: line %d is read as whole degrees. If it has decimal commas, quote them.",
                path, row.line,
            )  # fmt: skip
    elif position := _cell(layout.position, row) or (town if is_position(town) else ""):
        entry["place"] = _position(position)
        name = "" if name == position else name
    elif town or name:
        if layout.town and layout.town.header.plain == "location" and _lies_in(name, town):
            town = f"{name}, {town}"
        entry["place"] = _lookup(qualifiers, row, town or name, name or town)
        # As in a site file, a `place` with no `name` takes its name from the gazetteer.
        is_query = layout.name and layout.name.header.plain == "place"
        name = "" if is_query else name or town
    return entry | {"name": name} if name else entry


def _lies_in(name: str, location: str) -> bool:
    """Whether `location` is an area that holds `name`: Norway beside Oslo is not a US town."""
    from sunical.places.areas import areas_called
    from sunical.places.matches import search

    if not name or name == location or not areas_called(location):
        return False
    found = search(f"{name}, {location}")
    return any(each.by_own_name and not found.unchecked(each.town) for each in found.matches)


def _position(text: str) -> str:
    if not is_position(text) or text.startswith("["):  # GeoJSON's [x, y] has the longitude first.
        raise InputError(
            f"cannot read the position {show(text)}. Write latitude first, as in 64.15,-21.94."
        )
    return text


def _spelt_out(column: Column, row: Row) -> str:
    """Return a cell with any country code replaced by its name, since CA is also California."""
    text = _cell(column, row)
    if column.header.role == "country" and len(text) == 2:
        from sunical.places.areas import country_name

        return country_name(text)
    return text


def _areas(qualifiers: list[Column], row: Row) -> Entry:
    """Return the region and country to show. Prefer a name to a code, and a state to a region."""
    best_last = sorted(
        qualifiers, key=lambda each: (len(_cell(each, row)) > 3, "region" not in each.header.words)
    )
    return {each.header.role: _spelt_out(each, row) for each in best_last}


def _lookup(qualifiers: list[Column], row: Row, town: str, name: str) -> Lookup:
    in_slug = [each for each in qualifiers if each.header.rank is Rank.STANDARD]
    return Lookup(
        query=", ".join([town, *(_spelt_out(each, row) for each in qualifiers)]),
        slug_text=", ".join([name, *(_spelt_out(each, row) for each in in_slug)]),
    )
