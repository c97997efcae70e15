"""Filling the gazetteer's tables."""

import re
import sqlite3
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import pytz

from sunical.places.compiler import sources
from sunical.places.compiler.divisions import Division, divisions
from sunical.places.compiler.sources import Record
from sunical.places.database import ALTERNATE_WEIGHT, TIERS, Kind, Level, placeholders
from sunical.places.folding import fold, spellings
from sunical.places.sphere import distance_km, unit_vector
from sunical.places.zones import keep_the_same_time, zones_on_map

_INITIALS = re.compile("[A-Z]{2,4}")
_SERVED_WITHIN_KM = 80  # How far an airport may be from its town.
# The zone map follows the law, but these towns use another zone in practice.
_RECORD_IS_RIGHT = {("Fort Pierre", "US")}

# A town's folded names, and the kind of each.
Names = dict[str, Kind]


def fill(database: sqlite3.Connection) -> None:
    def insert(table: str, rows: Iterable[Sequence[object]]) -> None:
        width = len(database.execute(f"SELECT * FROM {table}").description)
        database.executemany(f"INSERT INTO {table} VALUES {placeholders(width)}", rows)

    towns, airports, areas = sources.towns(), list(sources.airports()), list(divisions())
    names = [_names(town) for town in towns]
    area_rows = _AreaRows(areas)
    zone_rows: dict[str, int] = defaultdict(lambda: len(zone_rows))

    def town_row(row: int, place: Record) -> tuple[object, ...]:
        zone, rival = _choose_zone(place)
        return (
            row, place.id, place.name, *place.point, zone_rows[zone], rival and zone_rows[rival],
            area_rows.of(place), place.population,
        )  # fmt: skip

    insert("towns", (town_row(*each) for each in enumerate([*towns, *airports])))
    insert("zones", ((row, zone) for zone, row in zone_rows.items()))
    insert("vectors", [(_vectors(towns),)])
    insert("names", sorted(_name_rows(towns, names)))  # Much the quickest order to insert in.
    insert("airports", sorted(_codes(towns, names, airports).items()))
    insert("areas", _area_rows(areas, towns))
    keys = ((key, row, code) for row, area in enumerate(areas) for key, code in area.keys.items())
    insert("area_names", sorted(keys))


def _choose_zone(place: Record) -> tuple[str, str | None]:
    """The zone to use, and the other one if the place's record and the zone map disagree.

    A record often has its region's zone, so within a country the map wins. At a border the record
    wins, since it knows the country and the map's lines are inexact.
    """
    on_map = zones_on_map(*place.point)
    rival = next((zone for zone in on_map if zone != place.zone), None)
    if place.zone not in pytz.all_timezones_set:
        return on_map[0], None
    if (
        rival
        and place.zone not in on_map
        and rival in pytz.country_timezones.get(place.country_code, ())
        and (place.name, place.country_code) not in _RECORD_IS_RIGHT
        and not keep_the_same_time(place.zone, rival)
    ):
        return rival, place.zone
    return place.zone, rival


def _names(town: Record) -> Names:
    own, *spelt_out = spellings(town.name)
    names = dict.fromkeys(spelt_out, Kind.ALTERNATE)
    for name in town.other_names:
        if len(name) <= 4 and _INITIALS.fullmatch(name):
            names.setdefault(name.lower(), Kind.INITIALS)
        elif name != town.name:
            names[fold(name)] = Kind.ALTERNATE
    names[own] = Kind.OWN
    names.pop("", None)
    return names


def _name_rows(towns: list[Record], names: list[Names]) -> Iterable[tuple[int, str, int, int]]:
    def tier(score: float) -> int:
        return next(at for at, least in enumerate(TIERS) if score >= least)

    for row, (town, its_names) in enumerate(zip(towns, names, strict=True)):
        own, other = tier(town.population), tier(town.population * ALTERNATE_WEIGHT)
        for key, kind in its_names.items():
            yield own if kind is Kind.OWN else other, key, row, int(kind)


def _codes(towns: list[Record], names: list[Names], airports: list[Record]) -> dict[str, int]:
    """The row for each code: the airport, or a nearby town that has its IATA code in GeoNames."""
    places = [*towns, *airports]
    rows = {
        code: row
        for row, airport in enumerate(airports, len(towns))
        for code in airport.other_names
    }
    # For each IATA code: its airport and, if it is a city's code, the city's name.
    wanted = {code: (places[row], "") for code, row in rows.items() if len(code) == 3}
    for code, (city, member) in sources.city_codes().items():
        if code not in rows and member in rows:
            wanted[code] = (places[rows[member]], fold(city))
    claims = defaultdict(list)
    for code, (_, city) in wanted.items():
        claims[code.lower(), True].append(code)
        claims[city, False].append(code)
    for row in reversed(range(len(towns))):  # Smallest first, so that the largest town wins.
        for key, kind in names[row].items():
            for code in claims.get((key, kind is Kind.INITIALS), ()):
                if distance_km(towns[row].point, wanted[code][0].point) <= _SERVED_WITHIN_KM:
                    rows[code] = row
    return rows


def _vectors(towns: list[Record]) -> bytes:
    axes = zip(*(unit_vector(town.point) for town in towns), strict=True)
    return b"".join(struct.pack(f"<{len(towns)}f", *axis) for axis in axes)


class _AreaRows:
    """Finds the smallest area that a place is known to lie in."""

    def __init__(self, areas: list[Division]) -> None:
        filed = [(row, area) for row, area in enumerate(areas) if area.level != Level.COUNTY]
        self._by_code = {(area.country_code, area.region_code): row for row, area in filed}
        self._by_name = {(area.country_code, key): row for row, area in filed for key in area.keys}

    def of(self, place: Record) -> int:
        country = self._by_code[place.country_code, ""]
        if place.id:
            return self._by_code.get((place.country_code, place.region), country)
        return self._by_name.get((place.country_code, fold(place.region)), country)


def _area_rows(areas: list[Division], towns: list[Record]) -> Iterable[tuple[object, ...]]:
    people: Counter[tuple[str, str]] = Counter()
    largest: dict[tuple[str, str], str] = {}
    for town in towns:
        for codes in {(town.country_code, ""), (town.country_code, town.region)}:
            people[codes] += town.population
            largest.setdefault(codes, town.name)
    for row, area in enumerate(areas):
        codes = (area.country_code, area.region_code)
        largest_town = largest.get(codes, "")
        about = (*codes, people[codes], largest_town, *area.titles)
        yield row, area.level, area.name, area.country, *about
