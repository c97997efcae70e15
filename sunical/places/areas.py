"""Countries, regions and counties, by any of their names and codes."""

import re
from functools import lru_cache
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, nearest, show
from sunical.places.database import TRANSLATED, Level, query
from sunical.places.folding import fold
from sunical.places.towns import Town

# Not "county" at the end: Washington County is not the state.
_TITLE = re.compile(r"^(co|county|state of|province of) | (state|province|prefecture|region)$")
_FIRST_TITLE = 8  # The first of the translated names in a row of `areas`.


class Area(NamedTuple):
    level: Level
    row: int
    name: str
    country: str
    country_code: str
    region_code: str  # A county has its region's, or none if that is not known.
    population: int  # The sum over its towns.
    largest_town: str
    by_code: bool  # Whether it was found by a code, and not by a name.

    def may_hold(self, town: Town) -> bool:
        """Whether the town may be in this area. For a county, only its region can be checked."""
        return town.country_code == self.country_code and self.region_code in ("", town.region_code)

    @property
    def description(self) -> str:
        return "a country" if self.level == Level.COUNTRY else f"a region of {self.country}"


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


def areas_with_towns(name: str) -> list[Area]:
    """The inhabited areas with this name. A county must match by name and have a known region."""
    return [
        area
        for area in areas_called(name)
        if area.population
        and (area.level != Level.COUNTY or (area.region_code and not area.by_code))
    ]


def _areas(key: str) -> list[Area]:
    rows = query(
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


@lru_cache(maxsize=1024)
def in_language(region: str, country: str, locale: str) -> tuple[str, str]:
    """A region and a country in a locale's language, where they have the gazetteer's names."""
    from babel import Locale  # Babel is slow to import.

    nation, parsed = _country(country), Locale.parse(locale)
    if parsed.language == "en" or not nation:
        return region, country
    if nation.name == country:
        country = parsed.territories.get(nation.country_code, country)
    where = "level = ? AND name = ? AND country_code = ?"
    for row in query(
        f"SELECT * FROM areas WHERE {where}", Level.REGION, region, nation.country_code
    ):
        titles = dict(zip(TRANSLATED, row[_FIRST_TITLE:], strict=False))
        region = titles.get(parsed.language) or region
    return region, country


def parse_country(value: object) -> str:
    """A country's two-letter code, from any of its names or codes."""
    text = values.line(value)
    if country := _country(text):
        return country.country_code
    names = [name for (name,) in query("SELECT name FROM areas WHERE level = ?", Level.COUNTRY)]
    match = nearest(text, names, cutoff=0.7)
    guess = f" Did you mean {show(match)}?" if match else ""
    raise InputError(f"unknown country {show(text)}.{guess} Give its name, or a code such as CH.")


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
        keys += [key for (key,) in query("SELECT key FROM area_names WHERE area = ?", area.row)]
    return tuple(dict.fromkeys(filter(None, keys)))
