"""Work out a column's role, such as latitude, from its header or a property's name."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from sunical.places.folding import fold
from sunical.places.links import is_link
from sunical.readers.textfiles import DEGREES, heading

AXES = ("latitude", "longitude")
YES, NO = ("yes", "true", "1", "x"), ("no", "false", "0")


def word_set(text: str) -> frozenset[str]:
    return frozenset(map(fold, text.split()))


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
