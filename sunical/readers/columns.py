"""Work out what each column of a list of places holds, from its header and its cells."""

import math
import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, show
from sunical.places.coordinates import looks_like_coordinates, parse_angle
from sunical.places.folding import fold
from sunical.places.links import is_link, is_map_link
from sunical.places.zones import is_region_zone
from sunical.readers.maps import WKT_START
from sunical.readers.tables import DEGREES, Row, Table, heading, twins, word_set

AXES = ("latitude", "longitude")
SETTINGS = ("timezone", "slug", "height", "aliases", "retired")
YES, NO = ("yes", "true", "1", "x"), ("no", "false", "0")
NUMBER = re.compile(r"[-+−]?\d[\d.,]*['′]?")
# Headers that never give a location, whatever their cells look like.
HARMLESS = word_set(
    "id no nr number count note notes comment comments description remarks population pop people "
    "members visitors einwohner habitants habitantes abitanti notiz notizen bemerkung notas "
    "contact owner leader phone email price year date"
)

_MOST_COLUMNS, _MOST_SAMPLES, _SAMPLE_CHARACTERS = 500, 50, 200
# Standard headers, by role. They also decide a row's slug, so adding one can move published paths.
_STANDARD = {
    "name": "name",
    "latitude": "latitude lat",
    "longitude": "longitude lon lng long",
    "town": "place placename city town location",
    "region": "region regionname regioncode state statename statecode province provincename "
    "provincecode",
    "country": "country countryname countrycode",
    "timezone": "timezone tz",
    "slug": "slug",
    "height": "height",
    "aliases": "aliases",
    "retired": "retired",
}
# Translations and synonyms. If a header fits several roles, as "Country name" does, the first wins.
_OTHERS = {
    "timezone": "zeitzone fuseauhoraire zonahoraria fusoorario fusohorário tijdzone tidszon "
    "tidssone tidszone zone tzid",
    "country": "land pays país paese nazione staat maa země страна iso2 iso3 cc",
    "region": "bundesland kanton canton cantone provincia provincie estado regione região "
    "comunidad województwo fylke län область регион admin1",
    "town": "village locality municipality ort ortsname stadt gemeinde standort ville commune lieu "
    "localité ciudad localidad municipio lugar città comune località luogo cidade localidade "
    "plaats plaatsnaam stad miasto miejscowość sted kaupunki město obec город cityname townname",
    "name": "nom nombre nome naam nazwa navn namn nimi název név название bezeichnung title label",
    "latitude": "breite breitengrad latitud latitudine breedte breedtegraad szerokość šířka "
    "breddegrad breddgrad leveysaste szélesség широта",
    "longitude": "länge laenge längengrad laengengrad longitud longitudine lengte lengtegraad "
    "długość délka lengdegrad længdegrad längdgrad pituusaste hosszúság долгота",
    "position": "coordinates coords position gps latlon latlng latlong geo map link url "
    "koordinaten coordonnées coordenadas coordinate coördinaten współrzędne",
}
# These give the name to show, if no column is a name. They count only as a whole header.
_VENUES = word_set(
    "venue site station facility building spot landmark attraction poi club school church mosque "
    "synagogue observatory campsite marina airfield stadium veranstaltungsort spielstätte "
    "einrichtung sitio sito sede"
)
_GEOMETRIES = word_set("wkt geometry geom shape")
_STANDARD_ROLES = {word: role for role, words in _STANDARD.items() for word in words.split()}
_WORDS = {
    role: word_set(words) | word_set(_STANDARD.get(role, "")) for role, words in _OTHERS.items()
}
# One of these words leaves a header with no role: "Contact name", "City population".
_OTHER_SUBJECTS = word_set(
    "contact first last user owner file type population pop fips area error accuracy precision "
    "uncertainty max maximum"
)
# Words that change nothing after a header's first, as in "Latitude (decimal degrees)".
_ASSUMED = (*DEGREES, "decimal", "dd", "wgs84", "n", "e", "m", "metres", "meters")
# Headers with no spaces: LATD, LONM, INTPTLONG, gpslatitude.
_GLUED = re.compile(
    r"(?:geo|gps|intpt|decimal)?(lat|lon|long|lng|latitude|longitude)"
    r"(d|m|s|n|e|w|dd|dms|deg|min|sec|dec|ns|ew|hem|dir|ref)?"
)
_DIRECTIONS = {
    "latitude": {
        1: word_set("n north northern nord norte noord nördlich nördliche"),
        -1: word_set("s south southern sud süd sur sul zuid z südlich südliche"),
    },
    "longitude": {
        1: word_set("e east eastern est este leste ost oost östlich östliche"),
        -1: word_set("w west western ouest oeste ovest vest v westlich westliche"),
    },
}
_EAST_OR_WEST = "o"  # Ost is east, and Ouest is west.
HEMISPHERE_WORDS = word_set(
    "hemisphere hemisphäre hemisferio hem hemi ns ew we ow eo sign signe signo vorzeichen"
)
_MINUTES = word_set("m min mins minute minutes minuten minutos minuti")
_SECONDS = word_set("s sec secs second seconds sek sekunden secondes segundos secondi")
_DEGREES = word_set("d deg degree degrees grad degrés grados gradi")
_SEXAGESIMAL = word_set("dms dm ddm dmm ddmm ddmmss mm mmss")
_OTHER_UNITS = word_set("rad radian radians gon utm e6 e7")
_SAYS_SIGNED = re.compile(r"(?i)neg|minus|\([^)]*[-−]")  # As in "Longitude (-W)".
_SAYS_REVERSED = re.compile(r"(?i)(\+|positive )(w|west|s|south)\b|\b(w|west|s|south)(\+| pos)")


class Rank(IntEnum):
    """How certain a header's role is. If two columns have one role, the lower rank wins."""

    STANDARD = 0
    TRANSLATED = 1
    QUALIFIED = 2  # With other words: "name_city", "Longitude (W)".


class Header(NamedTuple):
    text: str
    role: str  # A key of the tables above, "venue", "geometry", or empty.
    rank: Rank
    words: frozenset[str]  # Without case or accents.
    plain: str  # The text without case, spacing or `_ASSUMED` words.


@lru_cache(maxsize=1024)
def read_header(text: str) -> Header:
    plain, words = heading(text, _ASSUMED), _words(text)
    if plain in _STANDARD_ROLES:
        role, rank = _STANDARD_ROLES[plain], Rank.STANDARD
    elif role := next((role for role, known in _WORDS.items() if fold(plain) in known), ""):
        rank = Rank.TRANSLATED
    elif fold(plain) in _VENUES:
        role, rank = "venue", Rank.TRANSLATED
    else:
        otherwise = "geometry" if _GEOMETRIES.intersection(words) else ""
        role, rank = _role_among(words) or otherwise, Rank.QUALIFIED
    return Header(text, role, rank, frozenset(words), plain)


def is_venue(text: str) -> bool:
    """Whether a cell can be a name. A column called Site may hold links, or Club yes and no."""
    return not is_link(text) and text.lower() not in ("yes", "no", "y", "n", "true", "false")


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    spaced = re.sub(r"(?i)time.zone", "timezone", spaced)
    words: list[str] = []
    for word in re.findall(r"[^\W_]+", " ".join(map(fold, re.split(r"[\s\-/,().]+", spaced)))):
        glued = _GLUED.fullmatch(word)
        words += filter(None, glued.groups()) if glued else [word]
    return words


def _role_among(words: list[str]) -> str:
    # "Coordinates (x, y)" has the longitude first, or is not in degrees.
    if _OTHER_SUBJECTS.intersection(words) or words[-2:] == ["x", "y"] or "xy" in words:
        return ""
    axes = [axis for word in words for axis in AXES if word in _WORDS[axis]]
    if len(set(axes)) == 2:
        return "position" if axes[0] == "latitude" else ""
    # Of "Long name" and "City latitude", only the second is a coordinate.
    if axes and not _WORDS["name"].intersection(words):
        return axes[0]
    return next((role for role, known in _WORDS.items() if known.intersection(words)), "")


class Column(NamedTuple):
    at: int
    header: Header
    samples: list[str]  # Some of the column's distinct values.

    def __str__(self) -> str:
        return (
            f"the column {show(self.header.text)}" if self.header.text else f"column {self.at + 1}"
        )


def cell_of(column: Column | None, row: Row) -> str:
    return row.cells[column.at] if column and column.at < len(row.cells) else ""


class Axis(NamedTuple):
    """The columns that hold the latitude, or the longitude."""

    name: str
    degrees: Column
    minutes: Column | None
    seconds: Column | None
    hemisphere: Column | None

    @property
    def is_whole(self) -> bool:
        return all(map(_is_whole, self.degrees.samples))

    @property
    def is_signed(self) -> bool:
        """Whether signs, letters or a hemisphere column already mark the south or west."""
        marked = any(re.search("[-−–A-Za-z]", value) for value in self.degrees.samples)
        return marked or bool(self.hemisphere)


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


def find_layout(table: Table) -> Layout:
    """Of the columns that have a key, only those under "place" count."""
    samples: list[dict[str, None]] = [{} for _ in table.keys]
    for row in table.rows:
        for seen, cell in zip(samples, row.cells, strict=False):
            if cell and len(seen) < _MOST_SAMPLES:
                seen[cell[:_SAMPLE_CHARACTERS]] = None
    columns = [
        Column(at, read_header(key or text), list(samples[at]))
        for at, (key, text) in enumerate(zip(table.keys, table.header.cells, strict=True))
        if key in ("", "place") and (text or samples[at])
    ]
    limits.check(len(columns), _MOST_COLUMNS, "filled columns")
    fitting = [each for each in columns if _fits_its_role(each)]
    axes = _find_axes(fitting)
    if len(axes) == 1 and axes[0].degrees.header.rank is not Rank.STANDARD:
        axes = []  # Perhaps no coordinate at all: a Länge is also a length.
    name, town = _best_column(fitting, "name"), _best_column(fitting, "town")
    # The town's column also gives the name, unless a name column has an equal or better rank.
    if town and (not name or town.header.rank < name.header.rank):
        name = town
    venue = None if name and name is not town else _best_column(fitting, "venue")
    position, geometry = _best_column(fitting, "position"), _best_column(fitting, "geometry")
    qualifiers = [each for each in fitting if each.header.role in ("region", "country")]
    settings = {role: found for role in SETTINGS if (found := _best_column(fitting, role))}
    used = [position, geometry, name, venue, town, *qualifiers, *settings.values()]
    taken = {each.at for each in [*used, *(c for axis in axes for c in axis[1:])] if each}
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
        return any(map(WKT_START.match, samples))
    if role == "venue" and not all(map(is_venue, samples)):
        return False
    return not all(NUMBER.fullmatch(value) for value in samples)


def _has_both_coordinates(text: str) -> bool:
    if is_link(text):
        return is_map_link(text)
    return looks_like_coordinates(text) and bool(re.search(r"\d\D+\d+\D+\d|\d[NS]", text))


def _best_column(columns: list[Column], role: str) -> Column | None:
    fitting = sorted((e for e in columns if e.header.role == role), key=lambda e: e.header.rank)
    standard = [each.header.text for each in fitting if each.header.rank is Rank.STANDARD]
    if len(standard) > 1 and role != "town":
        raise twins(*standard[:2])
    return fitting[0] if fitting else None


def spelt_out(column: Column, row: Row) -> str:
    """Return a cell with any country code replaced by its name, since CA is also California."""
    text = cell_of(column, row)
    if column.header.role == "country" and len(text) == 2:
        from sunical.places.gazetteer import country_name

        return country_name(text)
    return text


def direction_axis(words: Iterable[str]) -> str:
    """Return the axis of which all these words are directions, such as N and S, or ""."""
    folded = set(map(fold, words))
    for axis, directions in _DIRECTIONS.items():
        either = {_EAST_OR_WEST} if axis == "longitude" else set()
        if folded and folded <= directions[1] | directions[-1] | either:
            return axis
    return ""


def negated_axes(text: str) -> set[str]:
    """Return the axes that a direction such as S, SW or "south-west" makes negative."""
    words = re.findall(
        r"\w+", re.sub(r"^(north|south|[ns](?=[ewo]$))(?=[ewo])", r"\1 ", fold(text))
    )
    axes = {word: direction_axis([word]) for word in words}
    if not all(axes.values()):
        return set()
    return {axis for word, axis in axes.items() if word not in _DIRECTIONS[axis][1]}


def part_of_angle(header: Header) -> str:
    """Return "minutes" or "seconds" if the header says that its column holds only those, or ""."""
    marks = header.text.replace("''", '"')
    # The m of "Depth (m)" is metres.
    is_of_angle = header.role in AXES or len(header.words) == 1
    words = header.words if is_of_angle else header.words - {"m", "s"}
    words |= {word[:-1] for word in words if word[-1] in "12" and len(word) > 3}  # min1 and min2.
    has_minutes = bool(words & _MINUTES or re.search(r"['′]\)?$", marks))
    has_seconds = bool(words & _SECONDS or re.search(r'["″]\)?$', marks))
    if has_minutes == has_seconds or words & _DEGREES or "°" in marks:
        return ""
    return "minutes" if has_minutes else "seconds"


def _find_axes(columns: list[Column]) -> list[Axis]:
    axes = [axis for name in AXES if (axis := _find_axis(name, columns))]

    def after(column: Column | None, part: str) -> Column | None:
        bare = (e for e in columns if not e.header.role and part_of_angle(e.header) == part)
        return next((each for each in bare if column and each.at == column.at + 1), None)

    # A bare "Minutes" belongs to the column before it, if both coordinates have one.
    if all(axis.is_whole and after(axis.degrees, "minutes") for axis in axes):
        axes = [axis._replace(minutes=after(axis.degrees, "minutes")) for axis in axes]
    if all(after(axis.minutes, "seconds") for axis in axes):
        axes = [axis._replace(seconds=after(axis.minutes, "seconds")) for axis in axes]
    return axes


def _find_axis(name: str, columns: list[Column]) -> Axis | None:
    hemispheres = [each for each in columns if _is_hemisphere(each, name)]
    of_axis = [each for each in columns if each.header.role == name and each not in hemispheres]
    minutes = [each for each in of_axis if part_of_angle(each.header) == "minutes"]
    # Without minutes, the S of "Latitude (S)" is south.
    seconds = [each for each in of_axis if minutes and part_of_angle(each.header) == "seconds"]
    others = [each for each in of_axis if each not in minutes and each not in seconds]
    best = min((each.header.rank for each in others), default=None)
    if not (degrees := _only([each for each in others if each.header.rank == best])):
        return None
    if degrees.header.words & _OTHER_UNITS:
        raise InputError(f"{degrees} is not in degrees. Convert it, and call it {name}.")
    # A lat_min does not hold minutes if the degrees have decimals, or if there is a lat_max.
    is_range = any(each.header.words >= degrees.header.words | {"max"} for each in columns)
    if is_range or not any(map(_is_whole, degrees.samples)):
        minutes, seconds = [], []
    return Axis(name, degrees, _only(minutes), _only(seconds), next(iter(hemispheres), None))


def _is_hemisphere(column: Column, axis: str) -> bool:
    header = column.header
    says_so = header.role == axis or header.words & HEMISPHERE_WORDS or direction_axis(header.words)
    return bool(says_so) and direction_axis(column.samples) == axis


def _only(columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        raise twins(columns[0].header.text, columns[1].header.text)
    return columns[0] if columns else None


def _is_whole(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)[NSEW+−-]? ?\d+([.,]0+)?°? ?[NSEW]?", text))


def read_angle(axis: Axis, row: Row) -> float:
    """Return a row's coordinate in signed degrees. Its cell of degrees must be filled."""
    text = cell_of(axis.degrees, row)
    is_plain_number = bool(re.fullmatch(r"[-+−]?[\d.,]+", text))
    if is_plain_number and not _is_whole(text) and _is_sexagesimal(axis.degrees.header):
        raise InputError(
            f"{show(text)} in {axis.degrees} could be decimal degrees, or have its minutes run in. "
            f"Write it as in 64°09'30\", or call the column {axis.name}."
        )
    degrees = parse_angle(text, axis.name)
    parts = [cell_of(each, row).rstrip("'′\"″") for each in (axis.minutes, axis.seconds) if each]
    if any(parts):
        spelt = " ".join([f"{abs(degrees):g}", *(part or "0" for part in parts)])
        degrees = math.copysign(parse_angle(spelt, axis.name), degrees)  # Keeps the sign of -0.
    has_letter = bool(re.search("(?i)^[NSEW]|[NSEW]$", text))
    is_negative = text.translate(values.MINUS_SIGNS).startswith("-")
    if axis.hemisphere and (letter := cell_of(axis.hemisphere, row)):
        sign = _sign(axis.name, fold(letter), axis.hemisphere)
        if (has_letter or is_negative) and degrees * sign < 0:
            raise InputError(f"{show(text)} and {show(letter)} disagree. Correct one of them.")
        return abs(degrees) * sign
    if has_letter or not degrees or _header_sign(axis) > 0:
        return degrees
    if is_negative:
        raise InputError(
            f"{show(text)} in {axis.degrees} could be on either side. Drop the minus sign, or call "
            f"the column {axis.name}, with north and east positive."
        )
    return -degrees


def _is_sexagesimal(header: Header) -> bool:
    has_both = header.words & _DEGREES and header.words & (_MINUTES - {"m"})
    return bool(has_both or header.words & _SEXAGESIMAL)


def _header_sign(axis: Axis) -> int:
    """Return -1 for a header such as "Longitude (W)", and 1 for "Longitude (E/W)" or "lon"."""
    header = axis.degrees.header
    named = [word for word in header.words if direction_axis([word]) == axis.name]
    if len(named) > 1 and _SAYS_REVERSED.search(header.text):
        raise InputError(
            f"{axis.degrees} may count west or south as positive. Make north and east positive, "
            f"and call it {axis.name}."
        )
    if len(named) != 1:
        return 1
    sign = _sign(axis.name, named[0], axis.degrees)
    return -sign if _SAYS_SIGNED.search(header.text) else sign


def _sign(axis: str, word: str, column: Column) -> int:
    directions = _DIRECTIONS[axis]
    for sign, words in directions.items():
        if word in words:
            return sign
    # O means west if the column also has E, and east if it also has W.
    others = {*map(fold, column.samples), *column.header.words}
    seen = [sign for sign, words in directions.items() if words & others]
    if word != _EAST_OR_WEST or len(seen) != 1:
        letters = "N or S" if axis == "latitude" else "E or W"
        raise InputError(
            f"{show(word.upper())} in {column} is no clear direction. Write {letters}."
        )
    return -seen[0]
