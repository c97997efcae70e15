"""A list of places in any format: a spreadsheet, GPX, KML or GeoJSON."""

from pathlib import Path

from sunical.base.errors import InputError, located, show
from sunical.readers.entries import Entry
from sunical.readers.place_lists.spreadsheet import read_csv
from sunical.readers.textfiles import decode, read_bytes

_SUFFIXES = (".csv", ".tsv", ".txt", ".gpx", ".kml", ".kmz", ".xml", ".geojson", ".json")
_YES, _NO = ("yes", "true", "1", "x"), ("no", "false", "0")


def is_place_list(path: Path) -> bool:
    """As against a site file."""
    return path.suffix.lower() in _SUFFIXES


def read_places(path: Path) -> list[tuple[str, Entry]]:
    """Where each place stands, and what it says under the keys of a site file's [[places]]."""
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
    """By its contents, since a download often has the wrong suffix."""
    suffix = path.suffix.lower()
    if suffix == ".kmz" and data.startswith(b"PK"):
        raise InputError("a KMZ file is a zip archive. Unzip it, and give the doc.kml inside.")
    # Past a byte order mark, white space, and the zeros of UTF-16.
    start = data[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if start.startswith((b"<?xml", b"<gpx", b"<kml", b"<!")) or suffix in (".gpx", ".kml", ".xml"):
        from sunical.readers.place_lists.gpx_kml import read_xml

        return read_xml(data, path)
    if start.startswith(b"{") or suffix in (".geojson", ".json"):
        from sunical.readers.place_lists.geojson import read_geojson

        return read_geojson(decode(data, path), path)
    return read_csv(decode(data, path), path)
