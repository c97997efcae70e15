"""What GPX, KML and GeoJSON share: points with properties, among shapes that are not places."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.readers.entries import NOT_HEIGHT, Entry, KeyOf, ListEntry, pattern_columns
from sunical.readers.place_lists.headers import Rank, is_venue, read_header
from sunical.readers.textfiles import heading

_KEYS = ("name", "region", "country", "timezone", "slug", "height", "aliases", "retired")
_MOST_PROPERTIES = 1000
_MOST_NAMED = 5


class Position(NamedTuple):
    """A point's raw values. They are checked later, like any other place's."""

    latitude: object
    longitude: object
    altitude: object = ""


class Features:
    """Collects a file's points as they are read."""

    def __init__(self, path: Path, pattern: str, key_of: KeyOf | None, most: int) -> None:
        self._path, self._pattern, self._key_of, self._most = path, pattern, key_of, most
        self._entries: list[tuple[str, ListEntry]] = []
        self._skipped: list[str] = []
        self._keys: set[str] = set()
        self._has_altitudes = False

    def add(self, where: str, positions: list[Position], properties: Mapping[str, object]) -> None:
        """Add an entry for each position. A feature with none is not a point, and is skipped."""
        if not positions:
            name = properties.get("name")
            self._skipped.append(f"{show(name)} ({where})" if name else where)
            return
        if len(self._entries) + len(positions) > self._most:
            raise InputError(f"over the limit of {self._most:,} places. Use fewer.")
        self._keys.update(properties)
        limits.check(len(self._keys), _MOST_PROPERTIES, "different properties")
        entry = _entry(properties)
        venue = str(entry.pop("venue", ""))
        # Only a slug pattern reads the other properties.
        cells = _cells(properties) if self._pattern else {}
        if self._key_of:
            filled = {key: value for key, value in properties.items() if value not in ("", None)}
            cells = {self._key_of(key): str(value) for key, value in filled.items()}
            cells.pop("", None)
        for latitude, longitude, altitude in positions:
            point = entry | {"latitude": latitude, "longitude": longitude}
            self._entries.append((where, ListEntry(point, cells, venue)))
            self._has_altitudes |= bool(str(altitude).strip("0. "))

    def finish(self) -> list[tuple[str, ListEntry]]:
        report_shapes(self._skipped, bool(self._entries), self._path)
        named = pattern_columns(self._pattern, sorted(self._keys))
        for _, entry in self._entries if self._pattern else ():
            entry.cells = {key: entry.cells.get(key, "") for key in named}
        if self._has_altitudes:
            log.info("%s: altitudes are ignored. %s", self._path, NOT_HEIGHT)
        return self._entries


def report_shapes(skipped: list[str], has_points: bool, path: Path) -> None:
    """Warn of the features that are not points. Refuse a file that has nothing else."""
    if not has_points:
        raise InputError(
            "there are no points. Mark each place as a waypoint, a placemark or a Point: "
            "tracks, lines and areas are not places."
        )
    if skipped:
        log.warning("%s: passed over what is not a point: %s.", path, first_few(skipped))


def first_few(texts: list[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _cells(properties: Mapping[str, object]) -> dict[str, str]:
    return {heading(key): str(value) for key, value in properties.items() if value is not None}


def _entry(properties: Mapping[str, object]) -> Entry:
    """Turn a feature's properties into an entry. They have the same names as CSV columns."""
    filled = [
        (read_header(key), value) for key, value in properties.items() if value not in ("", None)
    ]
    entry: Entry = {}
    for header, value in sorted(filled, key=lambda pair: (pair[0].rank, pair[0].role == "town")):
        key = "name" if header.role == "town" else header.role
        is_label = key in ("name", "venue", "region", "country")
        if is_label and isinstance(value, str) and (key != "venue" or is_venue(value)):
            entry.setdefault(key, value)
        elif key in _KEYS and header.rank is Rank.STANDARD and not isinstance(value, dict):
            # A station may be called 17.
            entry.setdefault(key, str(value) if is_label and type(value) is int else value)
    if any(header.role == "name" for header, _ in filled):
        entry.pop("venue", None)
    return entry
