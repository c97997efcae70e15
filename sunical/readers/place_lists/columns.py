"""Work out what each of a spreadsheet's columns holds, and refuse those that are ambiguous."""

import re
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.errors import InputError, log, nearest, show
from sunical.places.coordinates import is_postcode, looks_like_coordinates
from sunical.places.folding import fold
from sunical.places.links import is_link, is_map_link
from sunical.places.zones import is_region_zone
from sunical.readers.entries import NOT_HEIGHT
from sunical.readers.place_lists.axes import (
    HEMISPHERE_WORDS,
    Axis,
    Column,
    direction_axis,
    find_axes,
    part_of_angle,
)
from sunical.readers.place_lists.headers import AXES, Rank, read_header, word_set
from sunical.readers.textfiles import Row

_MOST_COLUMNS, _MOST_SAMPLES = 500, 50
_SAMPLE_CHARACTERS = 200
_SETTINGS = ("timezone", "slug", "height", "aliases", "retired")
_ABOVE_SEA_LEVEL = re.compile(
    r"(elevation|altitude?|altitudine|hohe|hoehe).*|(elev?|alt)(ft|feet|asl)?"
)
# A number with decimals or a degree sign, but not one with thousands, such as a population.
_ANGLE = re.compile(r"(?<![\d.,])\d{1,3}(°|\.\d+|,(\d\d?|\d{4,})\b|,\d{3}$)")
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*['′]?")
_QUADRANT = re.compile(r"(?i)(n|s|north|south)\W{0,3}(e|w|east|west)")
# Headers that give a location in a form that we cannot read.
_LOCATING = word_set(
    "county district borough parish department prefecture island zip zipcode postcode postal "
    "address street x y easting northing utm mgrs grid gridref locator geohash wkt geometry iata "
    "icao airport kreis landkreis bezirk plz postleitzahl adresse straße rechtswert hochwert "
    "département cp condado comarca dirección cap indirizzo gemeente powiat okres kraj kommune"
)
# Headers that never give a location, whatever their cells look like.
_HARMLESS = word_set(
    "id no nr number count note notes comment comments description remarks population pop people "
    "members visitors einwohner habitants habitantes abitanti notiz notizen bemerkung notas "
    "contact owner leader phone email price year date"
)


class Layout(NamedTuple):
    axes: list[Axis]  # Both, or neither.
    position: Column | None  # Coordinates or a link, in one cell.
    name: Column | None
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
    if len(axes) == 1:
        _refuse_misspelt(columns)
        if axes[0].degrees.header.rank is not Rank.STANDARD:
            axes = []  # Perhaps no coordinate at all: a Länge is also a length.
    name, town = _best_column(fitting, "name"), _best_column(fitting, "town")
    # The town's column also gives the name, unless a name column has an equal or better rank.
    if town and (not name or town.header.rank < name.header.rank):
        name = town
    position = _best_column(fitting, "position")
    qualifiers = [each for each in fitting if each.header.role in ("region", "country")]
    settings = {role: found for role in _SETTINGS if (found := _best_column(fitting, role))}
    used = [position, name, town, *qualifiers, *settings.values()]
    taken = {each.at for each in [*used, *(c for axis in axes for c in axis.columns)] if each}
    unused = [each for each in columns if each.at not in taken]
    return Layout(axes, position, name, town or name, qualifiers, settings, unused)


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
    return not all(_NUMBER.fullmatch(value) for value in samples)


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


def check_unused(layout: Layout, by_name: list[Row], path: Path) -> None:
    """Refuse any unused column that could change where a row is, and log the others.

    `by_name` holds the rows with no coordinates, which will be looked up.
    """
    used = [layout.name, *layout.settings.values(), *(axis.degrees for axis in layout.axes)]
    _refuse_misspelt([*layout.unused, *filter(None, used)])
    filled_by_name = {at for row in by_name for at, cell in enumerate(row.cells) if cell}
    ignored = []
    for column in layout.unused:
        if _ABOVE_SEA_LEVEL.fullmatch(fold(column.header.plain)):
            log.warning("%s: %s is ignored. %s", path, column, NOT_HEIGHT)
            continue
        if column.samples and (layout.axes or layout.position):
            _refuse_part_of_coordinates(column, layout)
        if column.at in filled_by_name:
            _refuse_part_of_address(column, layout)
        if column.header.text:
            ignored.append(show(column.header.text))
    if ignored:
        log.info("%s: columns ignored: %s.", path, ", ".join(ignored))


def _refuse_misspelt(columns: list[Column]) -> None:
    present = {each.header.role for each in columns}
    missing = [r for r in ("name", *AXES, "timezone", "slug", "height") if r not in present]
    for header in (each.header for each in columns if not each.header.role):
        if header.plain in ("heightft", "heightfeet"):
            raise InputError(
                f"{show(header.text)} is in feet. Convert it to metres, and call it height."
            )
        if match := nearest(header.plain, missing, cutoff=0.8):
            raise InputError(
                f"unknown column {show(header.text)}. Did you mean {show(match)}? Rename it."
            )


def _refuse_part_of_coordinates(column: Column, layout: Layout) -> None:
    words = column.header.words
    if words & _HARMLESS:
        return
    unsigned = set(AXES) - {axis.name for axis in layout.axes if axis.is_signed}
    directions = [direction_axis([value]) for value in column.samples]
    # Half the values are enough, so that a typo in one cell cannot hide the column.
    has_letters = 2 * sum(axis in unsigned for axis in directions) >= len(directions)
    has_signs = set(column.samples) <= {"+", "-", "−"}
    has_quadrants = all(map(_QUADRANT.fullmatch, column.samples))
    # A flag is a column such as "south" or "is_west" that holds yes and no.
    spelt_out = [word for word in words if len(word) > 2]
    is_flag = direction_axis(spelt_out) in unsigned and len(column.samples) <= 2
    header_says_so = words & HEMISPHERE_WORDS or (len(words) == 2 and direction_axis(words))
    if unsigned and (has_letters or has_signs or has_quadrants or is_flag or header_says_so):
        raise InputError(
            f"{column} may say which hemisphere a place is in. If so, call it N/S or E/W, with one "
            "letter in each cell, beside columns of latitude and longitude. If not, call it notes."
        )
    whole = [axis for axis in layout.axes if axis.is_whole and not axis.seconds]
    # Unused numbers right after both the latitude and the longitude may be their minutes.
    after_each = {max(c.at for c in (a.degrees, a.minutes) if c) + 1 for a in whole}
    unused_numbers = {each.at for each in layout.unused if _are_numbers(each)}
    follows_degrees = len(whole) == 2 and column.at in after_each and after_each <= unused_numbers
    is_named_as_part = part_of_angle(column.header) or column.header.role in AXES
    has_digits = any(re.search(r"\d", value) for value in column.samples)
    if whole and has_digits and (follows_degrees or is_named_as_part):
        raise InputError(
            f"{column} may hold the minutes or seconds of a coordinate. If so, give it a name such "
            "as lat_min or lon_sec, and only a number in each cell. If not, call it notes."
        )


def _are_numbers(column: Column) -> bool:
    return bool(column.samples) and all(map(_NUMBER.fullmatch, column.samples))


def _refuse_part_of_address(column: Column, layout: Layout) -> None:
    words, samples = column.header.words, column.samples
    is_harmless = bool(words & _HARMLESS) and not words & _LOCATING
    # Whole degrees, or a national grid, would come as a pair of columns.
    is_of_a_pair = _are_numbers(column) and any(
        abs(each.at - column.at) == 1 and _are_numbers(each) and not each.header.words & _HARMLESS
        for each in layout.unused
    )
    has_angles = column.header.role in AXES or is_of_a_pair or any(map(_ANGLE.search, samples))
    has_positions = any(_has_both_coordinates(value) and "." in value for value in samples[:10])
    if (has_angles and not is_harmless) or (has_positions and not _are_numbers(column)):
        raise InputError(
            f"{column} may hold coordinates, but the places would be looked up by name. "
            "Give columns called latitude and longitude, or remove it."
        )
    if not is_harmless and (words & _LOCATING or column.header.role or _names_places(samples)):
        raise InputError(
            f"{column} may say which place is meant, but only a region or a country can narrow a "
            "name. Call it region or country if it is one, or give each row's latitude and "
            "longitude. To pass it over, call it notes."
        )


def _names_places(samples: list[str]) -> bool:
    """Whether half of a column's values are areas, towns or postcodes."""
    from sunical.places.areas import areas_called
    from sunical.places.matches import Match
    from sunical.places.towns import named

    def is_place(text: str) -> bool:
        if text.isdigit():
            return len(text) == 5 or text.startswith("0")
        if fold(text) in ("yes", "no", "ja", "si", "oui", "non", "true", "false", "x", "y", "n"):
            return False
        towns = (Match(*pair) for pair in named(fold(text)))
        is_town = any(match.by_own_name and not match.is_village for match in towns)
        return is_town or bool(areas_called(text)) or (len(text) > 4 and is_postcode(text))

    return 2 * sum(map(is_place, samples)) >= len(samples)
