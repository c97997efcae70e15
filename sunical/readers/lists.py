"""Read a list of places in any format: CSV, a workbook, GPX, KML, KMZ or GeoJSON."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise, permutations
from pathlib import Path

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show
from sunical.places.coordinates import Point, is_link, is_map_link, is_position, parse_position
from sunical.places.gazetteer import Level, Town, areas_called
from sunical.places.ranking import NOTABLE, Doubt, rank
from sunical.places.slugs import parse_slug
from sunical.readers import maps
from sunical.readers.columns import AXES, Column, Layout, feature_entry, find_layout, header_score
from sunical.readers.entries import NOT_HEIGHT, Entry, ListEntry, Lookup, pattern_columns
from sunical.readers.tables import NO, YES, Columns, Row, Table, heading, parse_table, table_text
from sunical.readers.textfiles import first_few, read_bytes, unpack

_XML_SUFFIXES, _JSON_SUFFIXES = (".gpx", ".kml", ".xml"), (".geojson", ".json")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_NO_COLUMNS = Columns({})
_MOST_PROPERTIES = 1000

_ANGLE = re.compile(r"(?i)[NSEW]? ?[-+−]?\d[\d.,°'′\"″ ]*[NSEW]?")
_DECIMALS = re.compile(r"°|\.\d|,(\d\d?|\d{4,})\b")  # Not the thousands of "12,345".
_PRECISE = re.compile(r"°|[.,]\d{4}|(?i:\d ?[NS]\b)")
_TWO_DECIMALS = re.compile(r"(-?\d{1,3}\.\d{1,20})[,;~ ]{1,3}(-?\d{1,3}\.\d{1,20})")
_POSITION_ROLES, _AXIS_WORDS = (*AXES, "position", "geometry"), {"x", "y", "e", "n", "coordinates"}

_Cell = tuple[Column, str]
# For each row or feature: where it is, its name, and its places. A line or an area has none.
_Found = Iterable[tuple[str, object, list[ListEntry]]]


def is_place_list(path: Path) -> bool:
    """Whether a path names a list of places rather than a site file."""
    return path.suffix.lower() in (*_TABLE_SUFFIXES, *_XML_SUFFIXES, *_JSON_SUFFIXES, ".kmz")


def read_places(
    path: Path, pattern: str = "", columns: Columns = _NO_COLUMNS
) -> list[tuple[str, ListEntry]]:
    """Return each place's entry, after its file and line for use in messages.

    Each entry has the cells of the `columns`, and of those that the slug pattern names.
    """
    firsts: dict[str, tuple[str, ListEntry]] = {}
    notes: defaultdict[str, list[str]] = defaultdict(list)  # What was done, and where.
    with located(path):
        for where, name, entries in _read(path, pattern, columns):
            if not entries:
                shape = f"{show(name)} ({where})" if name else where
                notes["passed over what is not a point:"].append(shape)
            for entry in entries:
                for done, value in _settle(entry):
                    notes[done].append(f"{show(value)} ({where})")
                key = repr((sorted(entry.items()), entry.cells, entry.name_in_slug))
                if (first := firsts.setdefault(key, (where, entry)))[1] is not entry:
                    notes["a repeated place is built once:"].append(f"{where} repeats {first[0]}")
                limits.check(len(firsts), *columns.limit)
        if notes and not firsts:
            raise InputError(
                "there are no points. Mark each place as a waypoint, a placemark or a Point: "
                "tracks, lines and areas are not places."
            )
    for done, items in notes.items():
        note(f"{done} {first_few(items)}.", where=(path,))
    return [(f"{path}: {where}", entry) for where, entry in firsts.values()]


def _read(path: Path, pattern: str, columns: Columns) -> _Found:
    """Choose the reader by content as well as suffix, since a download's suffix is often wrong."""
    data, score = read_bytes(path), partial(header_score, columns)
    if kmz := unpack(data, ".kml"):  # Its main file is doc.kml, or else the first at the top.
        data = kmz[min(kmz, key=lambda name: (name != "doc.kml", name.count("/")))]
    text = table_text(data, path, score)
    start, suffix = text[:1000].lstrip(" \t\n"), path.suffix.lower()
    if start.startswith(("<?xml", "<gpx", "<kml", "<!")) or suffix in _XML_SUFFIXES:
        return _from_features(maps.read_xml(text), path, pattern, columns)
    if start.startswith("{") or suffix in _JSON_SUFFIXES:
        return _from_features(list(maps.read_geojson(text)), path, pattern, columns)
    return _from_table(parse_table(text, path, columns, score), pattern)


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
    altitudes = (point[2] for each in found for point in each.points if point[2:])
    if any(str(altitude).strip("0. ") for altitude in altitudes):
        note("altitudes are ignored.", hint=NOT_HEIGHT, where=(path,))
    for where, points, properties in found:
        filled = {key: value for key, value in properties.items() if value not in ("", None)}
        cells = {keys[key]: str(value) for key, value in filled.items() if keys.get(key)}
        entry = feature_entry(filled)
        venue = entry.pop("venue", "")
        entries = [ListEntry(entry | _axes(point), cells, venue) for point in points]
        yield where, filled.get("name"), entries


def _axes(point: maps.Point) -> Entry:
    return {"latitude": point[1], "longitude": point[0]}


def _from_table(table: Table, pattern: str) -> _Found:
    named = pattern_columns(pattern, table.header.cells)
    layout = find_layout(table, named)
    # A row's entry keeps the cells that its caller, or the slug pattern, will read.
    keys = [key if key != "place" else "" for key in table.keys]
    if named:
        keys = [key if key in named else "" for key in map(heading, table.header.cells)]
    table = table._replace(keys=keys)
    for row in table.rows:
        with located(where := f"line {row.line}"):
            entries = row_entries(layout, row, table.cells(row), f"{table.path}: {where}")
        yield where, (layout.venue or layout.name).cell(row), entries


def row_entries(layout: Layout, row: Row, cells: dict[str, str], where: str) -> list[ListEntry]:
    """Return a row's places: one, unless its geometry has no point or several."""
    entry: Entry = {key: cell for key, each in layout.settings.items() if (cell := each.cell(row))}
    entry |= _areas(layout.qualifiers, row)
    name, town, venue = layout.name.cell(row), layout.town.cell(row), layout.venue.cell(row)
    has_name = bool(name or town or venue)
    if angles := layout.angles(row):
        positions: list[Entry] = [angles]
    elif position := _position(layout.position.cell(row), town, has_name):
        positions = [{"place": position}]
        name = "" if name == position else name
    elif geometry := layout.geometry.cell(row):
        positions = list(map(_axes, maps.wkt_points(geometry)))
    elif has_name:
        positions = [{"place": _lookup(layout, row, name or town or venue, where)}]
        # As in a site file, a `place` with no `name` takes its name from the gazetteer.
        name = "" if layout.name.plain == "place" else name or town
    else:
        positions = [{}]
    if name:
        entry["name"] = name
    return [ListEntry(entry | position, cells, venue, town) for position in positions]


def _areas(qualifiers: list[Column], row: Row) -> Entry:
    """Return the region and country to show. Prefer a name to a code, and a state to a region."""
    best_last = sorted(
        (each for each in qualifiers if each.cell(row)),
        key=lambda each: (len(each.cell(row)) > 3, "region" not in each.words),
    )
    return {each.role: each.spelt_out(row) for each in best_last}


def _position(text: str, town: str, has_name: bool) -> str:
    """Return the coordinates or map link in a row's cell of position or of town, or ""."""
    is_meant = holds_position(text) if is_link(text) else re.search(r"\d", text)  # Unlike "n/a".
    if not text or (has_name and not is_meant):
        text = town if is_position(town) else ""
    if text and (not is_position(text) or text.startswith("[")):  # GeoJSON has longitude first.
        raise InputError(
            f"cannot read the position {show(text)}. Write latitude first, as in 64.15,-21.94."
        )
    return text


def holds_position(link: str) -> bool:
    """Whether a link holds coordinates, as a short link does not."""
    with suppress(InputError):
        return bool(parse_position(link))
    return False


def _lookup(layout: Layout, row: Row, name: str, where: str) -> Lookup:
    """Return what to look up, with any doubt that the row's unread cells raise."""
    town, qualifiers = layout.town.cell(row), [e for e in layout.qualifiers if e.cell(row)]
    unread = [each for each in [*layout.unused, layout.position] if each.cell(row)]
    if layout.position in unread:
        fallback = f"{layout.position} gives no position, so such rows are found by name."
        note(fallback, where=(where,), topic=fallback)

    def listed(columns: Iterable[Column]) -> str:
        return "".join(f", {each.spelt_out(row)}" for each in columns if each not in unread)

    areas = listed(each for each in qualifiers if each.is_standard)
    text = name if town in ("", name) else _town_or_name(layout, town, name, areas, where)
    # A column such as Land or Provincia may hold a county, or no area at all.
    translated = [each for each in qualifiers if not each.is_standard]
    if translated and not rank(text + listed(qualifiers)).certain:
        unread += [each for each in translated if not _is_area(each.cell(row), text + areas)]
    query, cells = text + listed(qualifiers), [(each, each.cell(row)) for each in unread]
    named = _towns_called(name + areas)[:1] if text == town != name else []
    return Lookup(query, name + areas, _doubt(query, cells, named) if cells or named else None)


def _town_or_name(layout: Layout, town: str, name: str, areas: str, where: str) -> str:
    """Return the text to look up for a row that has both a name and a town."""
    is_area = layout.town.plain == "location" and areas_called(town)
    if is_area and any(each.by_own_name for each in rank(f"{name}, {town}").certain):
        return f"{name}, {town}"  # Norway beside Oslo is not a US town.
    # Harbour beside Oslo is a remark, but Osloo beside Home, a US village, is a misspelt town.
    named = rank(name + areas).matches
    if rank(town + areas).matches or not named or named[0].is_village:
        return town
    remark = f"{show(town)} in {layout.town} is no known town, so {show(name)} is looked up."
    note(remark, where=(where,))
    return name


def _is_area(text: str, query: str) -> bool:
    """Whether a cell is a country, or a region of a country that has a town of the query's.

    Many plain words, such as Forest and North, are the name of a region somewhere.
    """
    countries = {town.country_code for town in _towns_called(query)}
    areas = (area for area in areas_called(text) if area.level != Level.COUNTY)
    return any(area.level == Level.COUNTRY or area.country_code in countries for area in areas)


def _towns_called(query: str) -> list[Town]:
    """The towns that match a name well, the likeliest first."""
    return [each.town for each in rank(query).matches if each.town.id and not each.is_weak]


def _doubt(query: str, unread: list[_Cell], named: list[Town]) -> Doubt | None:
    """`named` has the first town of the row's name, if another cell is what is looked up."""
    if not (found := rank(query)).matches:
        return None
    taken, points = found.matches[0].town, list(_points_in(unread))
    is_confirmed = any(taken.is_at(point) for point, _, _ in points)
    for point, column, is_clear in () if is_confirmed else points:
        if is_clear or any(rival.is_at(point) for rival, _ in found.rivals):
            raise InputError(
                f"{column} may hold coordinates, but the name gives {taken.full_name}, which is "
                "elsewhere. Give columns called latitude and longitude, or remove it."
            )
    for town in named:  # Oslo, and Centre.
        if town.population > 10 * taken.population and not taken.is_at(town.point):
            return Doubt(f"the row's name is also {town.name}, a far larger town", [town, taken])
    rivals = [each.town for each in found.rivals if each.by_own_name]
    for column, text in unread if rivals and not is_confirmed else ():
        if _is_hint(column, text, taken, rivals):
            reason = f"{show(text)} in {column} may mean another town of that name"
            return Doubt(reason, [taken, *rivals])
    return None


def _points_in(unread: list[_Cell]) -> Iterator[tuple[Point, Column, bool]]:
    """Yield what a cell, or two numbers in either order, could be, and if it is clearly that."""
    numbers = [cell for cell in unread if _ANGLE.fullmatch(cell[1]) and not cell[0].is_harmless]
    found = [(column, [first, second]) for (column, first), (_, second) in pairwise(numbers)]
    for column, text in unread:
        if not column.is_harmless and (pair := _TWO_DECIMALS.search(text)):
            found.append((column, list(pair.groups())))
        elif text.count(".") > 1 or _PRECISE.search(text):
            found.append((column, [text]))
    for column, texts in found:
        is_named_so = column.role in _POSITION_ROLES or column.words & _AXIS_WORDS
        is_clear = all(_DECIMALS.search(t) and (is_named_so or _PRECISE.search(t)) for t in texts)
        for ordered in permutations(texts):
            with suppress(InputError):
                yield parse_position("; ".join(ordered)), column, is_clear


def _is_hint(column: Column, text: str, taken: Town, rivals: list[Town]) -> bool:
    """Whether a cell is a county, a postcode or the like, or names a rival's area or neighbour."""
    # A cell that cannot be checked matters only if a namesake is of some size.
    is_close = any(each.population >= min(NOTABLE, taken.population / 100) for each in rivals)
    is_locating = is_close and (column.is_locating or is_map_link(text))
    if (column.is_harmless and not is_locating) or not re.fullmatch(r"\D{2,60}", text):
        return is_locating
    areas, towns = areas_called(text), _towns_called(text)[:1]
    fits_taken, *fit_rivals = (
        any(area.may_hold(town) for area in areas) or any(town.is_at(e.point) for e in towns)
        for town in (taken, *rivals)
    )
    return (is_locating and any(fit_rivals)) if fits_taken else (is_locating or any(fit_rivals))
