"""Read a list of places in any format: CSV, a workbook, GPX, KML, KMZ or GeoJSON."""

from functools import partial
from pathlib import Path

from sunical.base import limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.places.slugs import parse_slug
from sunical.readers.entries import KeyOf, ListEntry
from sunical.readers.place_lists.features import Features, first_few
from sunical.readers.place_lists.geojson import read_geojson
from sunical.readers.place_lists.gpx_kml import declared_encoding, read_xml
from sunical.readers.place_lists.headers import NO, YES
from sunical.readers.place_lists.spreadsheet import header_score, read_csv
from sunical.readers.textfiles import decode, read_bytes
from sunical.readers.workbooks import WORKBOOK_SUFFIXES, ZIP_START, is_workbook, sheet_text

_XML_SUFFIXES, _JSON_SUFFIXES = (".gpx", ".kml", ".xml"), (".geojson", ".json")
_SUFFIXES = (".csv", ".tsv", ".txt", ".kmz", *WORKBOOK_SUFFIXES, *_XML_SUFFIXES, *_JSON_SUFFIXES)

_Entries = list[tuple[str, ListEntry]]


def is_place_list(path: Path) -> bool:
    """Whether a path names a list of places rather than a site file."""
    return path.suffix.lower() in _SUFFIXES


def read_places(
    path: Path, pattern: str = "", key_of: KeyOf | None = None, most: int = limits.PLACES
) -> _Entries:
    """Return each place's entry, after its file and line for use in messages.

    Each entry has the cells of the columns that the slug pattern names or `key_of` asks for.
    """
    with located(str(path)):
        entries = _read(read_bytes(path), path, pattern, key_of, most)
    _read_retired(entries, path)
    _drop_other_names(entries, path)
    return [(f"{path}: {where}", entry) for where, entry in _without_repeats(entries, path)]


def _read(data: bytes, path: Path, pattern: str, key_of: KeyOf | None, most: int) -> _Entries:
    """Choose the reader by content as well as suffix, since a download's suffix is often wrong."""
    if data.startswith(ZIP_START) and (kml := _kml_in(data)):
        data = kml
    elif is_workbook(data):
        text = sheet_text(data, path, partial(header_score, key_of=key_of))
        return read_csv(text, path, pattern, key_of, most)
    text = decode(data, path, declared_encoding(data))
    start, suffix = text[:1000].lstrip(" \t\n"), path.suffix.lower()
    features = Features(path, pattern, key_of, most)
    if start.startswith(("<?xml", "<gpx", "<kml", "<!")) or suffix in _XML_SUFFIXES:
        read_xml(text, features)
    elif start.startswith("{") or suffix in _JSON_SUFFIXES:
        read_geojson(text, features)
    else:
        return read_csv(text, path, pattern, key_of, most)
    return features.finish()


def _kml_in(archive: bytes) -> bytes:
    """Return a KMZ file's main document, which is doc.kml or else the first at the top level."""
    from sunical.readers.archives import unpack

    files = unpack(archive, ".kml")
    ranked = sorted(files, key=lambda name: (name != "doc.kml", name.count("/")))
    return files[ranked[0]] if ranked else b""


def _read_retired(entries: _Entries, path: Path) -> None:
    """Turn yes and no into true and false. Anything else, such as a year, retires nothing."""
    retired, ignored = [], []
    for where, entry in entries:
        if "retired" in entry:
            value = entry.pop("retired")
            if str(value).lower() in YES:
                entry["retired"] = True
                retired.append(f"{show(entry.get('name', 'a place'))} ({where})")
            elif str(value).lower() not in NO:
                ignored.append(f"{show(value)} ({where})")
    _note(path, "the column 'retired' retires", retired)
    _note(path, "the column 'retired' is ignored where it is not yes or no:", ignored)


def _drop_other_names(entries: _Entries, path: Path) -> None:
    """Drop aliases that are a place's other names, and not its former slugs."""
    ignored = []
    for where, entry in entries:
        if "aliases" in entry and not _are_former_slugs(entry):
            ignored.append(f"{show(entry.pop('aliases'))} ({where})")
    _note(path, "aliases that are not slugs, such as old-cabin, are ignored:", ignored)


def _are_former_slugs(entry: ListEntry) -> bool:
    try:
        list(map(parse_slug, values.items(entry["aliases"], limits.PLACES, "aliases")))
    except InputError:
        return False
    return True


def _without_repeats(entries: _Entries, path: Path) -> _Entries:
    firsts: dict[str, tuple[str, ListEntry]] = {}
    repeats = []
    for where, entry in entries:
        key = repr((sorted(entry.items()), entry.cells, entry.name_in_slug))
        if key in firsts:
            repeats.append(f"{where} repeats {firsts[key][0]}")
        firsts.setdefault(key, (where, entry))
    _note(path, "a repeated place is built once:", repeats)
    return list(firsts.values())


def _note(path: Path, text: str, items: list[str]) -> None:
    if items:
        log.info("%s: %s %s.", path, text, first_few(items))
