"""Read a list of places in any format: CSV, GPX, KML or GeoJSON."""

from pathlib import Path

from sunical.base.errors import InputError, located, show
from sunical.readers.entries import Entry
from sunical.readers.place_lists.geojson import read_geojson
from sunical.readers.place_lists.gpx_kml import declared_encoding, read_xml
from sunical.readers.place_lists.spreadsheet import read_csv
from sunical.readers.textfiles import decode, read_bytes

_SUFFIXES = (".csv", ".tsv", ".txt", ".gpx", ".kml", ".kmz", ".xml", ".geojson", ".json")
_YES, _NO = ("yes", "true", "1", "x"), ("no", "false", "0")


def is_place_list(path: Path) -> bool:
    """Whether a path names a list of places rather than a site file."""
    return path.suffix.lower() in _SUFFIXES


def read_places(path: Path) -> list[tuple[str, Entry]]:
    """Return each place's entry, after its file and line for use in messages."""
    with located(str(path)):
        entries = _read(read_bytes(path), path)
        for where, entry in entries:
            if isinstance(retired := entry.get("retired"), str):
                entry["retired"] = _yes_or_no(retired, where)
    return [(f"{path}: {where}", entry) for where, entry in entries]


def _yes_or_no(text: str, where: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise InputError(f"{where}: retired: {show(text)} should be yes or no.")
    return text.lower() in _YES


def _read(data: bytes, path: Path) -> list[tuple[str, Entry]]:
    """Choose the reader by content as well as suffix, since a download's suffix is often wrong."""
    suffix = path.suffix.lower()
    if suffix == ".kmz" and data.startswith(b"PK"):
        raise InputError("a KMZ file is a zip archive. Unzip it, and give the doc.kml inside.")
    text = decode(data, path, declared_encoding(data))
    start = text[:1000].lstrip(" \t\n")
    if start.startswith(("<?xml", "<gpx", "<kml", "<!")) or suffix in (".gpx", ".kml", ".xml"):
        return read_xml(text, path)
    if start.startswith("{") or suffix in (".geojson", ".json"):
        return read_geojson(text, path)
    return read_csv(text, path)
