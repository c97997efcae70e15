"""The gazetteer's SQLite file, which `compiler/` writes when the package is built."""

import sqlite3
import threading
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

from sunical.base.findings import InputError

PATH = Path(__file__).with_name("gazetteer.sqlite")

SCHEMA = """
-- Towns, largest first, and then airports, whose id is 0.
CREATE TABLE towns (
    row INTEGER PRIMARY KEY, id, name, latitude, longitude, zone INTEGER, rival_zone INTEGER,
    area INTEGER, population
);
CREATE INDEX disputed ON towns (latitude) WHERE rival_zone IS NOT NULL;
CREATE TABLE zones (row INTEGER PRIMARY KEY, name);
-- Every town's unit vector as little-endian float32: all the x, then y, then z.
CREATE TABLE vectors (data BLOB);

-- Folded names, in tiers by score, so that a short prefix need read only the first tiers.
CREATE TABLE names (tier, key, town, kind, PRIMARY KEY (tier, key, town, kind)) WITHOUT ROWID;
CREATE TABLE airports (code PRIMARY KEY, town) WITHOUT ROWID;

-- A county has the region_code of the region that holds it, or none if that is not known.
-- The last columns are a region's name in each of TRANSLATED, or empty.
CREATE TABLE areas (
    row INTEGER PRIMARY KEY, level, name, country, country_code, region_code, population,
    largest_town, de, fr, es
);
CREATE TABLE area_names (key, area, is_code, PRIMARY KEY (key, area)) WITHOUT ROWID;
CREATE INDEX names_of_area ON area_names (area);
"""

TRANSLATED = ("de", "fr", "es")
# The lowest score in each tier of names.
TIERS = (1_000_000, 100_000, 10_000, 1000, 100, 10, 0)
EVERY_TIER = f"tier IN {tuple(range(len(TIERS)))}"
LAST_CHARACTER = "\U0010ffff"  # A prefix plus this sorts after every key with that prefix.
# Alternate names are noisy, so they count for a hundredth of the population: enough for Calcutta
# to be Kolkata, too little for Dili to be Delhi.
ALTERNATE_WEIGHT = 1 / 100


class Kind(IntEnum):
    """The kind of name by which a place is matched."""

    OWN = 0
    ALTERNATE = 1
    INITIALS = 2  # Alternate names in capitals, such as NYC. Separate, or HEL would hide Hel.
    AIRPORT = 3


class Level(IntEnum):
    COUNTRY = 0
    REGION = 1
    COUNTY = 2  # Any division that the towns are not filed under.


_lock = threading.Lock()


def query(sql: str, *parameters: object) -> list[Any]:
    with _lock:
        return _connection().execute(sql, parameters).fetchall()


def placeholders(count: int) -> str:
    return f"({', '.join('?' * count)})"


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
