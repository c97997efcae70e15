"""The gazetteer: towns, airports and areas, in the SQLite file that `compiler` writes."""

import re
import sqlite3
import threading
from collections.abc import Iterable
from enum import IntEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pytz

from sunical.base import values
from sunical.base.findings import InputError, nearest, show
from sunical.places.coordinates import KM_PER_DEGREE, Point, distance_km, unit_vector
from sunical.places.folding import fold

PATH = Path(__file__).with_name("gazetteer.sqlite")
CREDIT = "Place names from GeoNames (geonames.org), CC BY 4.0."
TRANSLATED = ("de", "fr", "es")  # The languages of regions' names.
TIERS = (1_000_000, 100_000, 10_000, 1000, 100, 10, 0)  # The lowest weight in each tier of names.
# Alternate names are noisy, so they count for a hundredth of the population: enough for Calcutta
# to be Kolkata, too little for Dili to be Delhi.
ALTERNATE_WEIGHT = 1 / 100
SAME_TOWN_KM = 25

_EVERY_TIER = f"tier IN {tuple(range(len(TIERS)))}"
_LAST_CHARACTER = "\U0010ffff"  # A prefix plus this sorts after every key with that prefix.
_lock = threading.Lock()


def _query(sql: str, *parameters: object) -> list[Any]:
    with _lock:
        return _connection().execute(sql, parameters).fetchall()


@cache
def _connection() -> sqlite3.Connection:
    if not PATH.is_file():
        raise InputError(
            f"the list of place names, {PATH}, is missing. It is made when sunical is installed, "
            "so install it again: in a clone, run 'pip install -e .'."
        )
    # Immutable, so that SQLite takes no locks and writes nothing beside the file.
    address = f"{PATH.absolute().as_uri()}?mode=ro&immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


# Towns


class Kind(IntEnum):
    """The kind of name by which a place is matched."""

    OWN = 0
    ALTERNATE = 1
    INITIALS = 2  # Alternate names in capitals, such as NYC. Separate, or HEL would hide Hel.
    AIRPORT = 3


class Town(NamedTuple):
    id: int  # GeoNames' id, which is stable. An airport has 0.
    name: str
    latitude: float
    longitude: float
    zone: str
    country_code: str
    region_code: str  # GeoNames' code, such as 08 for Ontario.
    population: int
    region: str  # Empty where the data has no name for it.
    country: str
    rival_zone: str  # Where GeoNames and the map of zones disagree, the one that was not chosen.

    @property
    def full_name(self) -> str:
        region = "" if self.region == self.name else self.region
        return ", ".join(filter(None, (self.name, region, self.country)))

    @property
    def other_zone(self) -> str:
        """The rival zone, unless it is abroad: the map's borders are inexact."""
        at_home = self.rival_zone and self.rival_zone in pytz.country_timezones.get(
            self.country_code, ()
        )
        return self.rival_zone if at_home else ""

    @property
    def point(self) -> Point:
        return self.latitude, self.longitude

    @property
    def position(self) -> str:
        return f"{self.latitude},{self.longitude}"


_FIELDS = """
    id, towns.name, latitude, longitude, zones.name, country_code, region_code, towns.population,
    CASE WHEN level THEN areas.name ELSE '' END, country, coalesce(rivals.name, '')
"""
_JOINS = """
    JOIN zones ON zones.row = zone JOIN areas ON areas.row = area
    LEFT JOIN zones AS rivals ON rivals.row = rival_zone
"""


def _towns(condition: str, *parameters: object) -> list[Town]:
    rows = _query(f"SELECT {_FIELDS} FROM towns {_JOINS} WHERE {condition}", *parameters)
    return [Town(*row) for row in rows]


def _by_name(choice: str, *parameters: object) -> list[tuple[Town, Kind]]:
    """The towns, with the kind of each name, that the SQL in `choice` picks from `names`."""
    rows = _query(
        f"SELECT kind, {_FIELDS} FROM (SELECT town, min(kind) AS kind FROM names WHERE {choice}) "
        f"CROSS JOIN towns ON towns.row = town {_JOINS} ORDER BY town",
        *parameters,
    )
    return [(Town(*fields), Kind(kind)) for kind, *fields in rows]


def named(*keys: str) -> list[tuple[Town, Kind]]:
    """The towns that have any of these folded names, largest first."""
    return _by_name(f"{_EVERY_TIER} AND key IN ({','.join('?' * len(keys))}) GROUP BY town", *keys)


def named_with_prefix(prefix: str, tier: int, most: int) -> list[tuple[Town, Kind]]:
    """The best towns in one tier that have a folded name with this prefix."""
    choice = "tier = ? AND key >= ? AND key < ? AND kind != ? GROUP BY town ORDER BY 2, 1 LIMIT ?"
    return _by_name(choice, tier, prefix, prefix + _LAST_CHARACTER, Kind.INITIALS, most)


def keys_like(key: str, most: int) -> list[str]:
    """The best known folded names with the same first two letters and about the same length."""
    rows = _query(
        f"SELECT key FROM names WHERE {_EVERY_TIER} AND key >= ? AND key < ? "
        "AND abs(length(key) - ?) <= 2 ORDER BY tier LIMIT ?",
        key[:2], key[:2] + _LAST_CHARACTER, len(key), most,
    )  # fmt: skip
    return sorted({name for (name,) in rows})


def other_names(towns: Iterable[Town]) -> dict[int, list[tuple[str, Kind]]]:
    """Folded names by town id. This scans every name, so pass all towns at once."""
    names: dict[int, list[tuple[str, Kind]]] = {town.id: [] for town in towns}
    ids = ",".join(map(str, names))
    id_of_row = dict(_query(f"SELECT row, id FROM towns WHERE id AND id IN ({ids})"))
    choice = f"kind AND town IN ({','.join(map(str, id_of_row))})"
    for row, key, kind in _query(f"SELECT town, key, kind FROM names WHERE {choice} ORDER BY key"):
        names[id_of_row[row]].append((key, Kind(kind)))
    return names


def airport(code: str) -> Town | None:
    """The airport with an IATA or ICAO code, or the town that GeoNames gives that code to."""
    return next(iter(_towns("towns.row = (SELECT town FROM airports WHERE code = ?)", code)), None)


def towns_of(country_code: str, least_population: int) -> list[Town]:
    """A country's towns with at least this population, largest first."""
    condition = "id AND country_code = ? AND towns.population >= ? ORDER BY towns.row"
    return _towns(condition, country_code, least_population)


def town_called(name: str, latitude: float, longitude: float) -> Town | None:
    """The town that a listed place stands for: one of that name, close to that point."""
    own_first = sorted(named(fold(name)), key=lambda pair: pair[1] is not Kind.OWN)
    point = latitude, longitude
    return next((t for t, _ in own_first if distance_km(t.point, point) <= SAME_TOWN_KM), None)


def nearest_town(latitude: float, longitude: float) -> tuple[Town, float]:
    """The town nearest to a point, and its distance in kilometres."""
    import numpy as np  # The compiler runs without it.

    vectors = np.frombuffer(_vectors(), "<f4").reshape(3, -1)
    point = np.array(unit_vector((latitude, longitude)), np.float32)
    # Cosines in single precision are fast, but only accurate enough for a shortlist.
    cosines = np.einsum("i,ij->j", point, vectors)  # Not @, which starts a thread pool.
    shortlist = np.flatnonzero(cosines >= cosines.max() - 1e-6)
    chords = np.linalg.norm(vectors[:, shortlist].T - point, axis=1)
    (town,) = _towns("towns.row = ?", int(shortlist[chords.argmin()]))
    return town, distance_km(town.point, (latitude, longitude))


@cache
def _vectors() -> bytes:
    return bytes(_query("SELECT data FROM vectors")[0][0])


def towns_near(point: Point, within_km: float, least_population: int) -> list[Town]:
    """The towns of at least this population near a point, nearest first."""
    # Rows run from the largest town down, so stop at the first that is too small.
    condition = "towns.row < (SELECT row FROM towns WHERE population < ? LIMIT 1)"
    return _near(point, within_km, condition, least_population)


def disputed_town_at(point: Point, within_km: float) -> Town | None:
    """The nearest town, if it is that close and its zone is in dispute."""
    close = _near(point, within_km, "rival_zone IS NOT NULL AND id")
    return town if close and (town := nearest_town(*point)[0]) in close else None


def _near(point: Point, within_km: float, condition: str, *parameters: object) -> list[Town]:
    south, north = (point[0] + sign * within_km / KM_PER_DEGREE for sign in (-1, 1))
    found = _towns(f"{condition} AND latitude BETWEEN ? AND ?", *parameters, south, north)
    by_distance = sorted((distance_km(town.point, point), town) for town in found)
    return [town for km, town in by_distance if km <= within_km]


# Countries, regions and counties

# Not "county" at the end: Washington County is not the state.
_TITLE = re.compile(r"^(co|county|state of|province of) | (state|province|prefecture|region)$")


class Level(IntEnum):
    COUNTRY = 0
    REGION = 1
    COUNTY = 2  # Any division that the towns are not filed under.


class Area(NamedTuple):
    level: Level
    row: int
    name: str
    country: str
    country_code: str
    region_code: str  # A county has its region's, or none if that is not known.
    population: int  # The sum over its towns. A county has its region's.
    largest_town: str
    by_code: bool  # Whether it was found by a code, and not by a name.

    def may_hold(self, town: Town) -> bool:
        """Whether the town may be in this area. For a county, only its region can be checked."""
        return town.country_code == self.country_code and self.region_code in ("", town.region_code)

    @property
    def description(self) -> str:
        return "a country" if self.level == Level.COUNTRY else f"a region of {self.country}"

    @property
    def towns(self) -> list[Town]:
        """Its largest town, if that is known."""
        known = [] if self.level == Level.COUNTY else named(fold(self.largest_town))
        return [town for town, _ in known if self.may_hold(town)][:1]


@lru_cache(maxsize=1024)
def areas_called(text: str) -> tuple[Area, ...]:
    """The areas with this name or code: countries first, and then the most populous."""
    words = text.replace(".", " ").split()
    is_spaced_code = all(len(word) == 1 for word in words)  # N. Y.
    key = fold("".join(words) if is_spaced_code else text)
    areas = _areas(key) or _areas(_TITLE.sub("", key))
    # ISO also lists Martinique under France, where GeoNames has it as a country.
    is_country = any(area.level == Level.COUNTRY and not area.by_code for area in areas)
    return tuple(area for area in areas if not (is_country and area.level == Level.COUNTY))


def _areas(key: str) -> list[Area]:
    rows = _query(
        "SELECT level, row, name, country, country_code, region_code, population, largest_town, "
        "is_code FROM area_names CROSS JOIN areas ON row = area WHERE key = ? "
        "ORDER BY level, population DESC",
        key,
    )
    return [Area(Level(level), *fields) for level, *fields in rows]


def _country(text: str) -> Area | None:
    return next((area for area in areas_called(text) if area.level == Level.COUNTRY), None)


def country_name(text: str) -> str:
    """The country's name for a two-letter code, and other text unchanged. Slugs depend on this."""
    country = _country(text) if len(text) == 2 else None
    return country.name if country and country.country_code == text.upper() else text


def parse_country(value: object) -> str:
    """A country's two-letter code, from any of its names or codes."""
    text = values.line(value)
    if country := _country(text):
        return country.country_code
    names = [name for (name,) in _query("SELECT name FROM areas WHERE level = ?", Level.COUNTRY)]
    raise InputError(
        f"unknown country {show(text)}.",
        suggestions=tuple(filter(None, [nearest(text, names, cutoff=0.7)])),
        hint="Give its name, or a code such as CH.",
    )


@lru_cache(maxsize=1024)
def in_language(region: str, country: str, locale: str) -> tuple[str, str]:
    """A region and a country in a locale's language, where they have the gazetteer's names."""
    from babel import Locale  # Babel is slow to import.

    nation, parsed = _country(country), Locale.parse(locale)
    if parsed.language == "en" or not nation:
        return region, country
    if nation.name == country:
        country = parsed.territories.get(nation.country_code, country)
    title = parsed.language if parsed.language in TRANSLATED else "name"
    sql = f"SELECT {title} FROM areas WHERE level = ? AND name = ? AND country_code = ?"
    titles = _query(sql, Level.REGION, region, nation.country_code)
    return next((each for (each,) in titles if each), region), country


@lru_cache(maxsize=1024)
def area_keys(region: str, country: str) -> tuple[str, ...]:
    """Every folded word that selects a place's region or country. Either may be empty."""
    nation = _country(country)
    regions = [
        area
        for area in areas_called(region)
        if area.level == Level.REGION and (not nation or area.country_code == nation.country_code)
    ]
    # With no country to go by, a word such as WA could be any of several regions.
    known = [*(regions if len(regions) == 1 else []), *filter(None, [nation])]
    keys = [fold(region), fold(country)]
    for area in known:
        keys += [key for (key,) in _query("SELECT key FROM area_names WHERE area = ?", area.row)]
    return tuple(dict.fromkeys(filter(None, keys)))
