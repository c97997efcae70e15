"""The gazetteer's towns: by name, by position and by country."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunical.places.database import EVERY_TIER, LAST_CHARACTER, Kind, placeholders, query
from sunical.places.folding import fold
from sunical.places.sphere import KM_PER_DEGREE, Point, distance_km, unit_vector

CREDIT = "Place names from GeoNames (geonames.org), CC BY 4.0."
_SAME_TOWN_KM = 25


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
    rows = query(f"SELECT {_FIELDS} FROM towns {_JOINS} WHERE {condition}", *parameters)
    return [Town(*row) for row in rows]


def _by_name(choice: str, *parameters: object) -> list[tuple[Town, Kind]]:
    """The towns, with the kind of each name, that the SQL in `choice` picks from `names`."""
    rows = query(
        f"SELECT kind, {_FIELDS} FROM (SELECT town, min(kind) AS kind FROM names WHERE {choice}) "
        f"CROSS JOIN towns ON towns.row = town {_JOINS} ORDER BY town",
        *parameters,
    )
    return [(Town(*fields), Kind(kind)) for kind, *fields in rows]


def named(*keys: str) -> list[tuple[Town, Kind]]:
    """The towns that have any of these folded names, largest first."""
    return _by_name(f"{EVERY_TIER} AND key IN {placeholders(len(keys))} GROUP BY town", *keys)


def named_with_prefix(prefix: str, tier: int, most: int) -> list[tuple[Town, Kind]]:
    """The best towns in one tier that have a folded name with this prefix."""
    choice = "tier = ? AND key >= ? AND key < ? AND kind != ? GROUP BY town ORDER BY 2, 1 LIMIT ?"
    return _by_name(choice, tier, prefix, prefix + LAST_CHARACTER, Kind.INITIALS, most)


def airport(code: str) -> Town | None:
    """The airport with an IATA or ICAO code, or the town that GeoNames gives that code to."""
    found = _towns("towns.row = (SELECT town FROM airports WHERE code = ?)", code)
    return found[0] if found else None


def towns_of(country_code: str, least_population: int) -> list[Town]:
    """A country's towns with at least this population, largest first."""
    condition = "id AND country_code = ? AND towns.population >= ? ORDER BY towns.row"
    return _towns(condition, country_code, least_population)


def town_called(name: str, latitude: float, longitude: float) -> Town | None:
    """The town that a listed place stands for: one of that name, close to that point."""
    near = (
        town
        for town, _ in sorted(named(fold(name)), key=lambda pair: pair[1] is not Kind.OWN)
        if distance_km(town.point, (latitude, longitude)) <= _SAME_TOWN_KM
    )
    return next(near, None)


def alternate_names(towns: Iterable[Town], kind: Kind = Kind.ALTERNATE) -> dict[int, list[str]]:
    """Folded names of one kind, by town id. This scans every name, so pass all towns at once."""
    names: dict[int, list[str]] = {town.id: [] for town in towns}
    ids = ",".join(f"{each:d}" for each in names)
    id_of_row = dict(query(f"SELECT row, id FROM towns WHERE id AND id IN ({ids})"))
    rows = ",".join(map(str, id_of_row))
    choice = f"kind = {kind:d} AND town IN ({rows})"
    for row, key in query(f"SELECT town, key FROM names WHERE {choice} ORDER BY key"):
        names[id_of_row[row]].append(key)
    return names


def nearest_town(latitude: float, longitude: float) -> tuple[Town, float]:
    """The town nearest to a point, and its distance in kilometres."""
    vectors, point = _vectors(), np.array(unit_vector((latitude, longitude)), np.float32)
    # Cosines in single precision are fast, but only accurate enough for a shortlist.
    cosines = np.einsum("i,ij->j", point, vectors)  # Not @, which starts a thread pool.
    shortlist = np.flatnonzero(cosines >= cosines.max() - 1e-6)
    chords = np.linalg.norm(vectors[:, shortlist].T - point, axis=1)
    (town,) = _towns("towns.row = ?", int(shortlist[chords.argmin()]))
    return town, distance_km(town.point, (latitude, longitude))


def towns_near(town: Town, within_km: float, least_population: int) -> list[Town]:
    """The towns of at least this population near another, nearest first."""
    reach = within_km / KM_PER_DEGREE
    # Rows run from the largest town down, so stop at the first that is too small.
    condition = (
        "towns.row < (SELECT row FROM towns WHERE population < ? LIMIT 1) "
        "AND latitude BETWEEN ? AND ?"
    )
    found = _towns(condition, least_population, town.latitude - reach, town.latitude + reach)
    distances_km = {each: distance_km(each.point, town.point) for each in found}
    near = (each for each in found if distances_km[each] <= within_km)
    return sorted(near, key=distances_km.__getitem__)


def disputed_town_at(latitude: float, longitude: float, within_km: float) -> Town | None:
    """The nearest town, if it is that close and its zone is in dispute."""
    reach = within_km / KM_PER_DEGREE
    condition = "rival_zone IS NOT NULL AND latitude BETWEEN ? AND ? AND id"
    for town in _towns(condition, latitude - reach, latitude + reach):
        is_close = distance_km(town.point, (latitude, longitude)) <= within_km
        if is_close and nearest_town(latitude, longitude)[0] == town:
            return town
    return None


@cache
def _vectors() -> NDArray[np.float32]:
    return np.frombuffer(query("SELECT data FROM vectors")[0][0], "<f4").reshape(3, -1)
