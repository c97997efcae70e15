"""Choose what to look up for a row with no coordinates, and check it against the other cells."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.places.areas import areas_called
from sunical.places.coordinates import parse_angle, parse_coordinates
from sunical.places.database import Level
from sunical.places.gazetteer import choose_town
from sunical.places.links import is_map_link
from sunical.places.matches import search
from sunical.places.sphere import Point, distance_km
from sunical.places.towns import Town
from sunical.readers.columns import AXES, HARMLESS, Column, Layout, Rank, cell_of, spelt_out
from sunical.readers.entries import Lookup
from sunical.readers.tables import Row, heading, word_set

_NEAR_KM = 25
_ANGLE = re.compile(r"(?i)[NSEW]? ?[-+−]?\d[\d.,°'′\"″ ]*[NSEW]?")
_DECIMALS = re.compile(r"°|\.\d|,(\d\d?|\d{4,})\b")  # Not the thousands of "12,345".
_PRECISE = re.compile(r"°|[.,]\d{4}|(?i:\d ?[NS]\b)")
_TWO_DECIMALS = re.compile(r"(-?\d{1,3}\.\d{1,20})[,;~ ]{1,3}(-?\d{1,3}\.\d{1,20})")
_POSITION_ROLES, _AXIS_WORDS = (*AXES, "position", "geometry"), word_set("x y e n coordinates")
# Headers that give a location in a form that we cannot read.
_LOCATING = word_set(
    "county district borough parish department prefecture island zip zipcode postcode postal post "
    "eircode address street x y easting northing utm mgrs grid gridref locator geohash iata "
    "icao airport kreis landkreis bezirk plz postleitzahl adresse straße rechtswert hochwert "
    "département cp cep condado comarca dirección cap indirizzo gemeente powiat okres kraj kommune "
    "postnummer postnr"
)


def look_up(layout: Layout, row: Row, where: str) -> tuple[Lookup, dict[str, str]]:
    """Return what to look up, and the unread cells that may mean another town, by heading."""
    town = cell_of(layout.town, row)
    name = cell_of(layout.name, row) or town or cell_of(layout.venue, row)
    qualifiers = [each for each in layout.qualifiers if cell_of(each, row)]
    standard = [each for each in qualifiers if each.header.rank is Rank.STANDARD]
    unread = [each for each in [*layout.unused, layout.position] if each and cell_of(each, row)]

    def query(text: str, columns: list[Column]) -> str:
        return ", ".join([text, *(spelt_out(each, row) for each in columns)])

    slug_text = query(name, standard)
    if town in ("", name) and qualifiers == standard and not unread:
        return Lookup(slug_text, slug_text), {}

    if layout.position and layout.position in unread:
        log.info(
            "%s: %s gives no position, so this row and any like it are found by name.",
            where, layout.position, extra={"topic": layout.position.header},
        )  # fmt: skip
    text = name
    if layout.town and town not in ("", name):
        text = _town_or_name(layout.town, town, name, query("", standard), where)
    try:
        taken = choose_town(query(text, qualifiers))
    except InputError:
        # A column such as Land or Provincia may hold a county, or no area at all.
        towns = _towns_called(query(text, standard))
        unchecked = [
            e for e in qualifiers if e not in standard and not _is_area(cell_of(e, row), towns)
        ]
        qualifiers = [each for each in qualifiers if each not in unchecked]
        unread += unchecked
        taken = choose_town(query(text, qualifiers))
        for each in unchecked:
            log.warning(
                "%s: %s in %s is ignored, since no %s is known there. %s was taken.",
                where, show(cell_of(each, row)), each, show(text), taken.full_name,
            )  # fmt: skip
    namesakes = _towns_called(query(name, standard)) if text == town != name else []
    if namesakes and not any(_is_near(each.point, taken) for each in namesakes):
        log.warning(
            "%s: %s puts %s at %s, but that is also the name of %s. For that, empty the cell.",
            where, layout.town, show(name), taken.full_name, namesakes[0].full_name,
        )  # fmt: skip
    rivals = [each for each in _towns_called(query(text, qualifiers)) if each != taken]
    is_confirmed = _confirms_position(unread, row, taken, rivals, where)
    hints = [e for e in unread if rivals and not is_confirmed and _is_hint(e, row, taken, rivals)]
    if hints:
        log.warning(
            "%s: %s was taken as %s, one of several towns of that name. %s in %s cannot choose "
            "among them. If that is the wrong town, give a region, a country or coordinates.",
            where, show(text), taken.full_name, show(cell_of(hints[0], row)), hints[0],
        )  # fmt: skip
    cells = {heading(each.header.text): cell_of(each, row) for each in hints}
    return Lookup(query(text, qualifiers), slug_text), cells


def _town_or_name(column: Column, town: str, name: str, qualifiers: str, where: str) -> str:
    """Return the text to look up for a row that has both a name and a town."""
    if column.header.plain == "location" and areas_called(town):
        found = search(f"{name}, {town}")  # Norway beside Oslo is not a US town.
        if any(each.by_own_name and not found.unchecked(each.town) for each in found.matches):
            return f"{name}, {town}"
    if search(town + qualifiers).matches:
        return town
    # Harbour beside Oslo is a remark, but Osloo beside Home, a US village, is a misspelt town.
    is_town_column = column.header.words & {"place", "city", "town"}
    namesakes = search(name + qualifiers).matches
    if not namesakes or (is_town_column and namesakes[0].is_village):
        return town
    log.warning(
        "%s: %s in %s is no known town, so %s is looked up.", where, show(town), column, show(name)
    )
    return name


def _is_area(text: str, towns: list[Town]) -> bool:
    """Whether a cell is a country, or a region of a country that has one of these towns.

    Many plain words, such as Forest and North, are the name of a region somewhere.
    """
    countries = {town.country_code for town in towns}
    return any(
        area.level == Level.COUNTRY
        or (area.level == Level.REGION and area.country_code in countries)
        for area in areas_called(text)
    )


def _towns_called(query: str) -> list[Town]:
    return [each.town for each in search(query).matches if each.town.id and not each.is_weak]


def _is_near(point: Point, town: Town) -> bool:
    return distance_km(point, town.point) <= _NEAR_KM


def _is_hint(column: Column, row: Row, taken: Town, rivals: list[Town]) -> bool:
    """Whether a cell is a county, a postcode or the like, or names a rival's area or neighbour."""
    text, header = cell_of(column, row), column.header
    is_area = header.role in ("town", "region", "country")
    if is_area or header.words & _LOCATING or is_map_link(text):
        return True
    if header.words & HARMLESS or not re.fullmatch(r"\D{2,60}", text):
        return False
    areas, towns = areas_called(text), _towns_called(text)[:1]

    def fits(town: Town) -> bool:
        return any(e.may_hold(town) for e in areas) or any(_is_near(e.point, town) for e in towns)

    return any(map(fits, rivals)) and not fits(taken)


def _confirms_position(
    unread: list[Column], row: Row, taken: Town, rivals: list[Town], where: str
) -> bool:
    """Whether unread cells give the town's position. Refuse those that clearly give another."""
    found = [each for each in _positions(unread, row) if each[2]]
    if any(_is_near(point, taken) for _, _, points in found for point in points):
        return True
    for column, texts, points in found:
        has_decimals = all(map(_DECIMALS.search, texts))
        is_named_so = column.header.role in _POSITION_ROLES or column.header.words & _AXIS_WORDS
        is_clear = has_decimals and (is_named_so or all(map(_PRECISE.search, texts)))
        fault = (
            f"{column} may hold coordinates, but the name gives {taken.full_name}, which is "
            "elsewhere. Give columns called latitude and longitude, or remove it."
        )
        if is_clear or any(_is_near(point, rival) for point in points for rival in rivals):
            raise InputError(fault)
        if has_decimals:  # Two columns such as an area and a rating look the same, so warn once.
            log.warning("%s: %s", where, fault, extra={"topic": column.header})
    return False


def _positions(unread: list[Column], row: Row) -> Iterator[tuple[Column, list[str], list[Point]]]:
    """Yield each pair of angles in one cell or in two, and the points that they could mean."""
    columns = [each for each in unread if not each.header.words & HARMLESS]
    for column in unread:
        text = cell_of(column, row)
        if column in columns and (pair := _TWO_DECIMALS.search(text)):
            yield column, list(pair.groups()), _either_way(*pair.groups())
        elif text.count(".") > 1 or _PRECISE.search(text):
            with suppress(InputError):
                yield column, [text], [parse_coordinates(text)]
    for first, second in pairwise(e for e in columns if _ANGLE.fullmatch(cell_of(e, row))):
        texts = [cell_of(first, row), cell_of(second, row)]
        yield first, texts, _either_way(*texts)


def _either_way(first: str, second: str) -> list[Point]:
    points = []
    for latitude, longitude in ((first, second), (second, first)):
        with suppress(InputError):
            points.append((parse_angle(latitude, "latitude"), parse_angle(longitude, "longitude")))
    return points
