"""Read a list of places in any format: CSV, a workbook, GPX, KML, KMZ or GeoJSON."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from pathlib import Path

from sunical.base import limits, values
from sunical.base.findings import InputError, located, nearest, note, show
from sunical.places.folding import fold
from sunical.places.links import is_link, parse_link
from sunical.places.place import is_position
from sunical.places.slugs import parse_slug
from sunical.readers import maps
from sunical.readers.columns import (
    AXES,
    HARMLESS,
    HEMISPHERE_WORDS,
    NO,
    NUMBER,
    SETTINGS,
    YES,
    Axis,
    Column,
    Layout,
    Rank,
    cell_of,
    direction_axis,
    find_layout,
    is_venue,
    negated_axes,
    part_of_angle,
    read_angle,
    read_header,
    spelt_out,
)
from sunical.readers.entries import NOT_HEIGHT, Entry, ListEntry, pattern_columns
from sunical.readers.tables import (
    CELLS_SCORED,
    Columns,
    Row,
    Table,
    heading,
    parse_table,
    table_text,
)
from sunical.readers.textfiles import first_few, read_bytes, unpack

_XML_SUFFIXES, _JSON_SUFFIXES = (".gpx", ".kml", ".xml"), (".geojson", ".json")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_NO_COLUMNS = Columns({})
_MOST_PROPERTIES = 1000
_ABOVE_SEA_LEVEL = r"(elevation|altitude?|altitudine|hohe|hoehe).*|(elev?|alt)(ft|feet|asl)?"
_MINUTES = re.compile(r"(?!0+$)[0-5]?\d([.,]\d+)?([^\d.,].*)?")
_MINUS = {"-", "−", "-1"}

# For each row or feature: where it is, its name, and its places. A line or an area has none.
_Found = Iterable[tuple[str, object, list[ListEntry]]]


def is_place_list(path: Path) -> bool:
    """Whether a path names a list of places rather than a site file."""
    return path.suffix.lower() in (*_TABLE_SUFFIXES, *_XML_SUFFIXES, *_JSON_SUFFIXES, ".kmz")


def read_places(
    path: Path, pattern: str = "", columns: Columns = _NO_COLUMNS, most: int = limits.PLACES
) -> list[tuple[str, ListEntry]]:
    """Return each place's entry, after its file and line for use in messages.

    Each entry has the cells of the `columns`, and of those that the slug pattern names.
    """
    firsts: dict[str, tuple[str, ListEntry]] = {}
    notes: defaultdict[str, list[str]] = defaultdict(list)  # What was done, and where.
    with located(path):
        for where, name, entries in _read(path, pattern, columns, most):
            if not entries:
                shape = f"{show(name)} ({where})" if name else where
                notes["passed over what is not a point:"].append(shape)
            for entry in entries:
                for done, value in _settle(entry):
                    notes[done].append(f"{show(value)} ({where})")
                key = repr((sorted(entry.items()), entry.cells, entry.name_in_slug))
                if (first := firsts.setdefault(key, (where, entry)))[1] is not entry:
                    notes["a repeated place is built once:"].append(f"{where} repeats {first[0]}")
                limits.check(len(firsts), most, "places")
        if notes and not firsts:
            raise InputError(
                "there are no points. Mark each place as a waypoint, a placemark or a Point: "
                "tracks, lines and areas are not places."
            )
    for done, items in notes.items():
        note(f"{done} {first_few(items)}.", where=(path,))
    return [(f"{path}: {where}", entry) for where, entry in firsts.values()]


def _read(path: Path, pattern: str, columns: Columns, most: int) -> _Found:
    """Choose the reader by content as well as suffix, since a download's suffix is often wrong."""
    data, score = read_bytes(path), partial(_header_score, columns)
    if kmz := unpack(data, ".kml"):  # Its main file is doc.kml, or else the first at the top.
        data = kmz[min(kmz, key=lambda name: (name != "doc.kml", name.count("/")))]
    text = table_text(data, path, score)
    start, suffix = text[:1000].lstrip(" \t\n"), path.suffix.lower()
    if start.startswith(("<?xml", "<gpx", "<kml", "<!")) or suffix in _XML_SUFFIXES:
        return _from_features(maps.read_xml(text), path, pattern, columns)
    if start.startswith("{") or suffix in _JSON_SUFFIXES:
        return _from_features(list(maps.read_geojson(text)), path, pattern, columns)
    return _from_table(parse_table(text, columns, most, "places", score), path, pattern)


def _settle(entry: Entry) -> Iterable[tuple[str, object]]:
    """Drop values that only share a header with our settings, such as a year or a nickname.

    Yield what to note, and the value that it concerns.
    """
    if str(retired := entry.pop("retired", "no")).lower() in YES:
        entry["retired"] = True
        yield "the column 'retired' retires", entry.get("name", "a place")
    elif str(retired).lower() not in NO:
        yield "the column 'retired' is ignored where it is not yes or no:", retired
    try:
        list(map(parse_slug, values.items(entry.get("aliases", ()), limits.PLACES, "aliases")))
    except InputError:
        yield "aliases that are not slugs, such as old-cabin, are ignored:", entry.pop("aliases")


def _from_features(found: list[maps.Feature], path: Path, pattern: str, columns: Columns) -> _Found:
    headers = sorted({key for each in found if each.points for key in each.properties})
    limits.check(len(headers), _MOST_PROPERTIES, "different properties")
    named = pattern_columns(pattern, headers)
    keys = {key: heading(key) if heading(key) in named else columns.key_of(key) for key in headers}
    if any(str(high).strip("0. ") for each in found for at in each.points for high in at[2:3]):
        note("altitudes are ignored.", hint=NOT_HEIGHT, where=(path,))
    for where, points, properties in found:
        filled = {key: value for key, value in properties.items() if value not in ("", None)}
        cells = {keys[key]: str(value) for key, value in filled.items() if keys.get(key)}
        entry = _feature_entry(filled)
        venue = entry.pop("venue", "")
        entries = [ListEntry(entry | _axes(point), cells, venue) for point in points]
        yield where, filled.get("name"), entries


def _feature_entry(properties: Mapping[str, object]) -> Entry:
    """A feature's properties have the same names as a table's columns."""
    filled = [(read_header(key), value) for key, value in properties.items()]
    entry: Entry = {}
    for header, value in sorted(filled, key=lambda pair: (pair[0].rank, pair[0].role == "town")):
        key = "name" if header.role == "town" else header.role
        is_label = key in ("name", "venue", "region", "country")
        if is_label and isinstance(value, str) and (key != "venue" or is_venue(value)):
            entry.setdefault(key, value)
        elif is_label and header.rank is Rank.STANDARD and not isinstance(value, dict):
            entry.setdefault(key, str(value) if type(value) is int else value)  # As in station 17.
        elif key in SETTINGS and header.rank is Rank.STANDARD and not isinstance(value, dict):
            entry.setdefault(key, value)
    if any(header.role == "name" for header, _ in filled):
        entry.pop("venue", None)
    return entry


def _axes(point: maps.Point) -> Entry:
    return {"latitude": point[1], "longitude": point[0]}


def _header_score(columns: Columns, cells: list[str]) -> int:
    headers = [each for each in map(read_header, cells[:CELLS_SCORED]) if each.role]
    has_axes = {each.role for each in headers} >= set(AXES)
    points = 10 * columns.score(cells) if columns.synonyms else 0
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


def _from_table(table: Table, path: Path, pattern: str) -> _Found:
    named = pattern_columns(pattern, table.header.cells)
    layout = checked_layout(table, path, named)
    keys = [key if key != "place" else "" for key in table.keys]
    if named:
        keys = [key if key in named else "" for key in map(heading, table.header.cells)]
    table = table._replace(keys=keys)
    table.refuse_failed_cells(at for at, key in enumerate(keys) if key in named)
    for row in table.rows:
        with located(where := f"line {row.line}"):
            entries = row_entries(layout, row, table.cells(row), f"{path}: {where}")
        yield where, cell_of(layout.venue or layout.name, row), entries


def row_entries(layout: Layout, row: Row, cells: dict[str, str], where: str) -> list[ListEntry]:
    """Return a row's places: one, unless its geometry has no point or several."""
    entry: Entry = {
        key: cell for key, each in layout.settings.items() if (cell := cell_of(each, row))
    }
    entry |= _areas(layout.qualifiers, row)
    name, town, venue = (cell_of(each, row) for each in (layout.name, layout.town, layout.venue))
    positions: list[Entry] = [{}]
    if axes := [axis for axis in layout.axes if cell_of(axis.degrees, row)]:
        positions = [{axis.name: read_angle(axis, row) for axis in axes}]
        _refuse_doubtful_angles(axes, layout, row)
    elif position := _position(layout, row):
        positions = [{"place": position}]
        name = "" if name == position else name
    elif geometry := cell_of(layout.geometry, row):
        positions = list(map(_axes, maps.wkt_points(geometry)))
    elif town or name or venue:
        from sunical.readers.lookups import look_up  # It imports the gazetteer.

        lookup, hints = look_up(layout, row, where)
        positions, cells = [{"place": lookup}], cells | hints
        # As in a site file, a `place` with no `name` takes its name from the gazetteer.
        is_query = layout.name and layout.name.header.plain == "place"
        name = "" if is_query else name or town
    if name:
        entry["name"] = name
    return [ListEntry(entry | position, cells, venue) for position in positions]


def _refuse_doubtful_angles(axes: list[Axis], layout: Layout, row: Row) -> None:
    # Unquoted, 61,1 and 8,5 make four cells. With spare columns, that reads as 61°N 1°E.
    first = min(axis.degrees.at for axis in axes)
    run = " ".join(row.cells[first : first + 4])
    if not axes[0].minutes and re.fullmatch(r"-?\d\d? \d+ -?\d{1,3} \d+", run):
        spare = (*layout.settings.values(), *layout.unused)
        if {first + 2, first + 3} <= {e.at for e in spare if not e.header.words & HARMLESS}:
            raise InputError(
                f"{show(run.replace(' ', ','))} could be whole degrees, or have decimal commas. "
                "Write the coordinates with decimal points, as in 61.0."
            )
    for axis in axes:
        if axis.hemisphere and not cell_of(axis.hemisphere, row) and read_angle(axis, row):
            texts = [*axis.degrees.samples, *(cell_of(each.degrees, row) for each in axes)]
            if not any(re.search("[-+−–A-Za-z]", text) for text in texts):
                raise InputError(f"{axis.hemisphere} is empty, and there is no sign. Fill it in.")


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


def checked_layout(table: Table, path: Path, named: Collection[str] = ()) -> Layout:
    """Find the layout, and refuse any unused column that could change a row's times.

    A note lists the other unused ones, but for those whose `heading` is `named`.
    """
    with located(f"line {table.header.line}"):
        layout = find_layout(table)
        for column in layout.unused:
            if column.header.plain in ("heightft", "heightfeet"):
                raise InputError(f"{column} is in feet. Convert it to metres, and call it height.")
            if not column.header.words & HARMLESS and not _is_elevation(column):
                _refuse_hemispheres(column, layout)
                _refuse_minutes(column, layout)
                if heading(column.header.text) not in named:
                    _refuse_misspelling(column, layout)
    unused = {each.at for each in layout.unused}
    table.refuse_failed_cells(at for at, text in enumerate(table.header.cells) if at not in unused)
    ignored = [e for e in layout.unused if e.header.text and heading(e.header.text) not in named]
    if ignored:
        names = ", ".join(show(each.header.text) for each in ignored)
        hint = NOT_HEIGHT if any(map(_is_elevation, ignored)) else ""
        note(f"columns ignored: {names}.", hint=hint, where=(path,))
    return layout


def _is_elevation(column: Column) -> bool:
    return bool(re.fullmatch(_ABOVE_SEA_LEVEL, fold(column.header.plain)))


def _refuse_misspelling(column: Column, layout: Layout) -> None:
    """Refuse a header such as "lattitude" or "timzone", if the list lacks that column."""
    word, present = column.header.plain, {*layout.settings, *(axis.name for axis in layout.axes)}
    # With another first letter it is another word, such as "weight".
    missing = [e for e in (*AXES, "timezone", "height") if e not in present and e[0] == word[:1]]
    if not column.header.role and (meant := nearest(word, missing, cutoff=0.8)):
        raise InputError(
            f"unknown column {show(column.header.text)}. Did you mean {show(meant)}? Rename it."
        )


def _refuse_hemispheres(column: Column, layout: Layout) -> None:
    """Refuse a column that puts unsigned coordinates in the south or west.

    S and W can also be a size or an aspect, so the header or the other columns must agree.
    """
    if not layout.axes and not layout.position:
        return
    unsigned = set(AXES) - {axis.name for axis in layout.axes if axis.is_signed}
    if not any(_negated_by(column, value) & unsigned for value in column.samples):
        return
    words = column.header.words
    directions = [word for word in words if direction_axis([word])]
    is_named_so = (
        column.header.role in AXES
        or words & (HEMISPHERE_WORDS | {"quadrant"})
        or (directions and len(words.difference(directions)) <= ("is" in words))
    )
    pair = {direction_axis(each.samples) for each in layout.unused}
    is_of_pair = direction_axis(column.samples) and pair >= set(AXES)
    is_between = sum(axis.degrees.at < column.at for axis in layout.axes) == 1
    if is_named_so or is_of_pair or is_between:
        raise InputError(
            f"{column} may say which hemisphere a place is in. If so, call it N/S or E/W, with one "
            "letter in each cell, beside latitude and longitude. If not, call it notes."
        )


def _negated_by(column: Column, text: str) -> set[str]:
    """Return the axes that a cell could make negative: by S or W, a sign, or yes under "south"."""
    words = column.header.words
    if (
        text in _MINUS
        and words & HEMISPHERE_WORDS
        and set(column.samples) <= _MINUS | {"+", "1", "+1"}
    ):
        return set(AXES)
    if text.lower() in (*YES, "y"):
        return {axis for word in words if len(word) > 2 for axis in negated_axes(word)}
    return negated_axes(text)


def _refuse_minutes(column: Column, layout: Layout) -> None:
    """Refuse a column of numbers under 60 that may be the rest of coordinates in whole degrees."""
    whole = [axis for axis in layout.axes if axis.is_whole and not axis.seconds]
    if not whole or not any(map(_MINUTES.fullmatch, column.samples)):
        return
    after_each = {max(c.at for c in (a.degrees, a.minutes) if c) + 1 for a in whole}
    numbers = {e.at for e in layout.unused if e.samples and all(map(NUMBER.fullmatch, e.samples))}
    follows_degrees = len(whole) == 2 and column.at in after_each and after_each <= numbers
    if follows_degrees or part_of_angle(column.header) or column.header.role in AXES:
        raise InputError(
            f"{column} may hold the minutes or seconds of a coordinate. If so, give it a name such "
            "as lat_min or lon_sec, and only a number in each cell. If not, call it notes."
        )
