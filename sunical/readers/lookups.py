"""Choose what to look up for a row with no coordinates, and check it against the other cells."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from sunical.base.findings import InputError, note, show
from sunical.places.coordinates import Point, distance_km, parse_angle, parse_coordinates
from sunical.places.gazetteer import SAME_TOWN_KM, Level, Town, areas_called
from sunical.places.links import is_map_link
from sunical.places.ranking import NOTABLE, Doubt, rank
from sunical.readers.columns import AXES, HARMLESS, Column, Layout, Rank, cell_of, spelt_out
from sunical.readers.entries import Lookup
from sunical.readers.tables import Row, heading, word_set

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
        fallback = f"{layout.position} gives no position, so such rows are found by name."
        note(fallback, where=(where,), topic=layout.position.header)
    text = _town_or_name(layout, town, name, query("", standard), where)
    # A column such as Land or Provincia may hold a county, or no area at all.
    if not rank(query(text, qualifiers)).certain:
        towns = _towns_called(query(text, standard))
        others = [
            e for e in qualifiers if e not in standard and not _is_area(cell_of(e, row), towns)
        ]
        qualifiers, unread = [each for each in qualifiers if each not in others], unread + others
    lookup = Lookup(query(text, qualifiers), slug_text)
    if not (found := rank(lookup.query)).matches:
        return lookup, {}
    taken, rivals = found.matches[0].town, [e.town for e in found.rivals if e.by_own_name]
    is_confirmed = _confirms_position(unread, row, taken, [each.town for each in found.rivals])
    hints = [e for e in unread if rivals and not is_confirmed and _is_hint(e, row, taken, rivals)]
    if hints:
        reason = f"{show(cell_of(hints[0], row))} in {hints[0]} may mean another town of that name"
        lookup = lookup._replace(doubt=Doubt(reason, [taken, *rivals]))
    named = _towns_called(query(name, standard))[:1] if text == town != name else []
    if (
        named
        and named[0].population > 10 * taken.population
        and not _is_near(named[0].point, taken)
    ):
        reason = f"the row's name, {show(name)}, is a far larger town"  # Oslo, and Centre.
        lookup = lookup._replace(doubt=Doubt(reason, [*named, taken]))
    return lookup, {heading(each.header.text): cell_of(each, row) for each in hints}


def _town_or_name(layout: Layout, town: str, name: str, qualifiers: str, where: str) -> str:
    """Return the text to look up for a row that may have both a name and a town."""
    if not (column := layout.town) or town in ("", name):
        return name
    is_area = column.header.plain == "location" and areas_called(town)
    if is_area and any(each.by_own_name for each in rank(f"{name}, {town}").certain):
        return f"{name}, {town}"  # Norway beside Oslo is not a US town.
    # Harbour beside Oslo is a remark, but Osloo beside Home, a US village, is a misspelt town.
    named = rank(name + qualifiers).matches
    if rank(town + qualifiers).matches or not named or named[0].is_village:
        return town
    note(
        f"{show(town)} in {column} is no known town, so {show(name)} is looked up.", where=(where,)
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
    return [each.town for each in rank(query).matches if each.town.id and not each.is_weak]


def _is_near(point: Point, town: Town) -> bool:
    return distance_km(point, town.point) <= SAME_TOWN_KM


def _is_hint(column: Column, row: Row, taken: Town, rivals: list[Town]) -> bool:
    """Whether a cell is a county, a postcode or the like, or names a rival's area or neighbour."""
    text, header = cell_of(column, row), column.header
    is_area = header.role in ("town", "region", "country")
    # A cell that cannot be checked matters only if a namesake is of some size.
    is_close = any(each.population >= min(NOTABLE, taken.population / 100) for each in rivals)
    is_locating = is_close and bool(is_area or header.words & _LOCATING or is_map_link(text))
    if (header.words & HARMLESS and not is_locating) or not re.fullmatch(r"\D{2,60}", text):
        return is_locating
    areas, towns = areas_called(text), _towns_called(text)[:1]

    def fits(town: Town) -> bool:
        return any(e.may_hold(town) for e in areas) or any(_is_near(e.point, town) for e in towns)

    if fits(taken):
        return is_locating and any(map(fits, rivals))
    return is_locating or any(map(fits, rivals))


def _confirms_position(unread: list[Column], row: Row, taken: Town, rivals: list[Town]) -> bool:
    """Whether unread cells give the town's position. Refuse those that clearly give another."""
    found = [each for each in _positions(unread, row) if each[2]]
    if any(_is_near(point, taken) for _, _, points in found for point in points):
        return True
    for column, texts, points in found:
        is_named_so = column.header.role in _POSITION_ROLES or column.header.words & _AXIS_WORDS
        is_clear = all(_DECIMALS.search(t) and (is_named_so or _PRECISE.search(t)) for t in texts)
        if is_clear or any(_is_near(point, rival) for point in points for rival in rivals):
            raise InputError(
                f"{column} may hold coordinates, but the name gives {taken.full_name}, which is "
                "elsewhere. Give columns called latitude and longitude, or remove it."
            )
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
