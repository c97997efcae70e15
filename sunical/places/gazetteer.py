"""The gazetteer: towns, airports and areas, in the SQLite file that `compiler` writes."""

import re
import threading
from collections.abc import Iterable
from enum import IntEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, unknown
from sunical.places.coordinates import KM_PER_DEGREE, Point, distance_km, unit_vector
from sunical.places.folding import fold

PATH = Path(__file__).with_name("gazetteer.sqlite")
CREDIT = "Place names from GeoNames (geonames.org), CC BY 4.0."
TIERS = (1_000_000, 100_000, 10_000, 1000, 100, 10, 0)  # The lowest weight in each tier of names.
EVERY_TIER = f"tier IN {tuple(range(len(TIERS)))}"
# Alternate names are noisy, so they count for a hundredth of the population: enough for Calcutta
# to be Kolkata, too little for Dili to be Delhi.
ALTERNATE_WEIGHT = 1 / 100
LARGEST_VILLAGE, SMALLEST_CITY = 15_000, 100_000  # In inhabitants.
_SAME_TOWN_KM = 25
AIRPORT_KM = 80  # How far an airport may be from its town.

# A prefix plus the last character of Unicode sorts after every key with that prefix.
_HAS_PREFIX = "key BETWEEN ?1 AND ?1 || '\U0010ffff'"
_lock = threading.Lock()


def _query(sql: str, *parameters: object) -> list[Any]:
    with _lock:
        return list(_connection().execute(sql, parameters))


@cache
def _connection() -> Any:
    import sqlite3  # Coordinates with a zone need no gazetteer.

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
    population: int = 0
    region: str = ""  # Empty where the data has no name for it.
    country: str = ""
    rival_zone: str = ""  # Where GeoNames and the map of zones disagree, the one not chosen.
    other_zone: str = ""  # The rival zone, unless it is abroad: the map's borders are inexact.

    @property
    def full_name(self) -> str:
        region = "" if self.region == self.name else self.region
        return ", ".join(filter(None, (self.name, region, self.country)))

    @property
    def point(self) -> Point:
        return self.latitude, self.longitude

    @property
    def position(self) -> str:
        return f"{self.latitude},{self.longitude}"

    def is_at(self, point: Point) -> bool:
        return distance_km(self.point, point) <= _SAME_TOWN_KM


class Match(NamedTuple):
    town: Town
    kind: Kind

    @property
    def by_own_name(self) -> bool:
        return self.kind is Kind.OWN

    @property
    def is_village(self) -> bool:
        return self.town.population < LARGEST_VILLAGE

    @property
    def is_weak(self) -> bool:
        """Whether this is a village's alternate name, which counts only if nothing else matches."""
        return self.is_village and self.kind is Kind.ALTERNATE

    @property
    def weight(self) -> float:
        population = self.town.population
        # A city's alternate name outweighs any village's own.
        head_start = LARGEST_VILLAGE if population >= SMALLEST_CITY else 0
        return population if self.by_own_name else population * ALTERNATE_WEIGHT + head_start


def _towns(condition: str, *parameters: object) -> list[Town]:
    return [Town(*row[1:]) for row in _query(f"SELECT * FROM towns WHERE {condition}", *parameters)]


def _matches(choice: str, *parameters: object) -> list[Match]:
    """The towns that the SQL in `choice` picks from `names`, largest first."""
    chosen = f"SELECT town, min(kind) AS kind FROM names WHERE {choice}"
    sql = f"SELECT kind, towns.* FROM ({chosen}) CROSS JOIN towns ON row = town ORDER BY town"
    return [Match(Town(*fields), Kind(kind)) for kind, _, *fields in _query(sql, *parameters)]


def named(*keys: str) -> list[Match]:
    """The towns that have any of these folded names."""
    return _matches(f"{EVERY_TIER} AND key IN ({','.join('?' * len(keys))}) GROUP BY town", *keys)


def named_with_prefix(prefix: str, wanted: int) -> list[Match]:
    """The best known towns that have a folded name with this prefix."""
    choice = f"{_HAS_PREFIX} AND tier = ?2 AND kind != ?3 GROUP BY town ORDER BY 2, 1 LIMIT ?4"
    best: dict[Town, Match] = {}
    for tier in range(len(TIERS)):
        for match in _matches(choice, prefix, tier, Kind.INITIALS, wanted):
            best.setdefault(match.town, match)
        if len(best) >= wanted:
            break
    return list(best.values())


def keys_like(key: str, most: int) -> list[str]:
    """The best known folded names with the same first two letters and about the same length."""
    choice = f"{EVERY_TIER} AND {_HAS_PREFIX} AND abs(length(key) - ?2) <= 2 ORDER BY tier LIMIT ?3"
    rows = _query(f"SELECT key FROM names WHERE {choice}", key[:2], len(key), most)
    return sorted({name for (name,) in rows})


def other_names(towns: Iterable[Town]) -> dict[int, list[str]]:
    """Folded names by town id, with initials in capitals. This scans them all, so call it once."""
    names: dict[int, list[str]] = {town.id: [] for town in towns}
    rows = f"SELECT row FROM towns WHERE id IN ({','.join(map(str, names))})"
    choice = f"names CROSS JOIN towns ON row = town WHERE kind AND town IN ({rows}) ORDER BY key"
    for town_id, key, kind in _query(f"SELECT id, key, kind FROM {choice}") if names else ():
        names[town_id].append(key.upper() if kind == Kind.INITIALS else key)
    return names


def airport(code: str) -> list[Match]:
    """Any airport with an IATA or ICAO code, or the town that GeoNames gives that code to."""
    towns = _towns("row = (SELECT town FROM airports WHERE code = ?)", code.upper())
    return [Match(town, Kind.AIRPORT) for town in towns]


def towns_of(country_code: str, least_population: int) -> list[Town]:
    """A country's towns with at least this population, largest first."""
    return _towns("id AND country_code = ? AND population >= ?", country_code, least_population)


def town_called(name: str, latitude: float, longitude: float) -> Town | None:
    """The town that a listed place stands for: one of that name, close to that point."""
    own_first = sorted(named(fold(name)), key=lambda match: not match.by_own_name)
    return next((town for town, _ in own_first if town.is_at((latitude, longitude))), None)


def nearest_town(latitude: float, longitude: float) -> tuple[Town, float]:
    """The town nearest to a point, and its distance in kilometres."""
    import numpy as np  # The compiler runs without it.

    vectors = np.frombuffer(_vectors(), "<f4").reshape(3, -1)
    point = np.array(unit_vector((latitude, longitude)), np.float32)
    # Cosines in single precision are fast, but only accurate enough for a shortlist.
    cosines = np.einsum("i,ij->j", point, vectors)  # Not @, which starts a thread pool.
    shortlist = np.flatnonzero(cosines >= cosines.max() - 1e-6)
    chords = np.linalg.norm(vectors[:, shortlist].T - point, axis=1)
    (town,) = _towns("row = ?", int(shortlist[chords.argmin()]))
    return town, distance_km(town.point, (latitude, longitude))


@cache
def _vectors() -> bytes:
    return bytes(_query("SELECT data FROM vectors")[0][0])


def towns_near(point: Point, within_km: float, least_population: int) -> list[Town]:
    """The towns of at least this population near a point, nearest first."""
    # Rows run from the largest town down, so stop at the first that is too small.
    condition = "row < (SELECT row FROM towns WHERE population < ? LIMIT 1)"
    return _near(point, within_km, condition, least_population)


def disputed_town_at(point: Point, within_km: float) -> Town | None:
    """The nearest town, if it is that close and its zone is in dispute."""
    close = _near(point, within_km, "rival_zone != '' AND id")
    return town if close and (town := nearest_town(*point)[0]) in close else None


def _near(point: Point, within_km: float, condition: str, *parameters: object) -> list[Town]:
    south, north = (point[0] + sign * within_km / KM_PER_DEGREE for sign in (-1, 1))
    found = _towns(f"{condition} AND latitude BETWEEN ? AND ?", *parameters, south, north)
    by_distance = sorted((distance_km(town.point, point), town) for town in found)
    return [town for km, town in by_distance if km <= within_km]


# Countries, regions and counties

# Not "county" at the end: Washington County is not the state.
_TITLE = re.compile(r"^(co|county|state of|province of) | (state|province|prefecture|region)$")
_SIDES = ("north", "south", "east", "west", "central")


class Level(IntEnum):
    COUNTRY = 0
    REGION = 1
    COUNTY = 2  # Any division that the towns are not filed under.


class Area(NamedTuple):
    level: Level
    name: str
    country: str
    country_code: str
    region_code: str  # A county has its region's, or none if that is not known.
    population: int  # The sum over its towns. A county has its region's.
    largest_row: int | None  # Of its largest town.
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
        return _towns("row = ?", self.largest_row)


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


def parts_of(name: str) -> list[Area]:
    """The areas by which alone some larger one is listed: North Yorkshire, Central Java."""
    return _areas(*(f"{side} {fold(name)}" for side in _SIDES))


def _areas(*keys: str) -> list[Area]:
    choice = f"key IN ({','.join('?' * len(keys))}) ORDER BY level, population DESC, rowid"
    rows = _query(f"SELECT * FROM areas WHERE {choice}", *keys)
    return [Area(Level(level), *fields) for _, level, *fields in rows]


def _country(text: str) -> Area | None:
    return next((area for area in areas_called(text) if area.level == Level.COUNTRY), None)


def country_name(text: str) -> str:
    """The country's name for a two-letter code, and other text unchanged. Slugs depend on this."""
    country = _country(text) if len(text) == 2 else None
    return country.name if country and country.country_code == text.upper() else text


def parse_country(value: object) -> str:
    """A country's two-letter code, from any of its names or codes."""
    if country := _country(text := values.line(value)):
        return country.country_code
    names = (name for (name,) in _query("SELECT name FROM areas WHERE level = ?", Level.COUNTRY))
    raise unknown("country", text, names, "Give a country's name, or a code such as CH.")


@lru_cache(maxsize=1024)
def in_language(region: str, country: str, locale: str) -> tuple[str, str]:
    """A region and a country in a locale's language, where they have the gazetteer's names."""
    from babel import Locale  # Babel is slow to import.

    nation, parsed = _country(country), Locale.parse(locale)
    if parsed.language == "en" or not nation:
        return region, country
    if nation.name == country:
        country = parsed.territories.get(nation.country_code, country)
    sql = "SELECT language, title FROM translations WHERE region = ? AND country_code = ?"
    return dict(_query(sql, region, nation.country_code)).get(parsed.language, region), country


@lru_cache(maxsize=1024)
def area_keys(region: str, country: str) -> tuple[str, ...]:
    """Every folded word that selects a place's region or country. Either may be empty."""
    nation = _country(country)
    regions = [
        area
        for area in areas_called(region)
        if area.level == Level.REGION and (not nation or area.country_code == nation.country_code)
    ]
    keys = [fold(region), fold(country)]
    sql = "SELECT key FROM areas WHERE country_code = ? AND region_code = ? AND level = ?"
    # With no country to go by, a word such as WA could be any of several regions.
    for area in filter(None, [*(regions if len(regions) == 1 else []), nation]):
        keys += [key for (key,) in _query(sql, area.country_code, area.region_code, area.level)]
    return tuple(dict.fromkeys(filter(None, keys)))
