"""Work out what each of a spreadsheet's columns holds."""

import re
from typing import NamedTuple

from sunical.base import limits
from sunical.base.findings import InputError, show
from sunical.places.coordinates import looks_like_coordinates
from sunical.places.links import is_link, is_map_link
from sunical.places.zones import is_region_zone
from sunical.readers.place_lists.axes import Axis, Column, cell_of, direction_axis, find_axes
from sunical.readers.place_lists.headers import AXES, Rank, is_venue, read_header
from sunical.readers.place_lists.wkt import is_wkt
from sunical.readers.textfiles import Row

_MOST_COLUMNS, _MOST_SAMPLES = 500, 50
_SAMPLE_CHARACTERS = 200
_SETTINGS = ("timezone", "slug", "height", "aliases", "retired")
NUMBER = re.compile(r"[-+−]?\d[\d.,]*['′]?")


class Layout(NamedTuple):
    axes: list[Axis]  # Both, or neither.
    position: Column | None  # Coordinates or a link, in one cell.
    geometry: Column | None
    name: Column | None
    venue: Column | None
    town: Column | None  # What to look up. It may be the name's column too.
    qualifiers: list[Column]  # Regions and countries.
    settings: dict[str, Column]
    unused: list[Column]


def find_layout(header: Row, body: list[Row]) -> Layout:
    samples: list[dict[str, None]] = [{} for _ in header.cells]
    for row in body:
        for seen, cell in zip(samples, row.cells, strict=False):
            if cell and len(seen) < _MOST_SAMPLES:
                seen[cell[:_SAMPLE_CHARACTERS]] = None
    columns = [
        Column(at, read_header(text), list(seen))
        for at, (text, seen) in enumerate(zip(header.cells, samples, strict=True))
        if text or seen
    ]
    limits.check(len(columns), _MOST_COLUMNS, "filled columns")
    fitting = [each for each in columns if _fits_its_role(each)]
    axes = find_axes(fitting)
    if len(axes) == 1 and axes[0].degrees.header.rank is not Rank.STANDARD:
        axes = []  # Perhaps no coordinate at all: a Länge is also a length.
    name, town = _best_column(fitting, "name"), _best_column(fitting, "town")
    # The town's column also gives the name, unless a name column has an equal or better rank.
    if town and (not name or town.header.rank < name.header.rank):
        name = town
    venue = None if name and name is not town else _best_column(fitting, "venue")
    position, geometry = _best_column(fitting, "position"), _best_column(fitting, "geometry")
    qualifiers = [each for each in fitting if each.header.role in ("region", "country")]
    settings = {role: found for role in _SETTINGS if (found := _best_column(fitting, role))}
    used = [position, geometry, name, venue, town, *qualifiers, *settings.values()]
    taken = {each.at for each in [*used, *(c for axis in axes for c in axis.columns)] if each}
    unused = [each for each in columns if each.at not in taken]
    return Layout(axes, position, geometry, name, venue, town or name, qualifiers, settings, unused)


def _fits_its_role(column: Column) -> bool:
    """Whether a column's cells suit its header's role. A standard header is always trusted."""
    role, samples = column.header.role, column.samples
    if column.header.rank is Rank.STANDARD or not role:
        return True
    if role in AXES:
        return any(map(looks_like_coordinates, samples)) or direction_axis(samples) == role
    if role == "position":
        return any(map(_has_both_coordinates, samples))
    if role == "timezone":
        return any(map(is_region_zone, samples))
    if role == "geometry":
        return any(map(is_wkt, samples))
    if role == "venue" and not all(map(is_venue, samples)):
        return False
    return not all(NUMBER.fullmatch(value) for value in samples)


def _has_both_coordinates(text: str) -> bool:
    if is_link(text):
        return is_map_link(text)
    return looks_like_coordinates(text) and bool(re.search(r"\d\D+\d+\D+\d|\d[NS]", text))


def _best_column(columns: list[Column], role: str) -> Column | None:
    fitting = sorted((e for e in columns if e.header.role == role), key=lambda e: e.header.rank)
    standard = [show(each.header.text) for each in fitting if each.header.rank is Rank.STANDARD]
    if len(standard) > 1 and role != "town":
        raise InputError(f"{standard[0]} and {standard[1]} mean the same. Keep one.")
    return fitting[0] if fitting else None


def spelt_out(column: Column, row: Row) -> str:
    """Return a cell with any country code replaced by its name, since CA is also California."""
    text = cell_of(column, row)
    if column.header.role == "country" and len(text) == 2:
        from sunical.places.areas import country_name

        return country_name(text)
    return text
