"""A spreadsheet of places."""

from collections.abc import Iterator
from pathlib import Path

from sunical.errors import InputError, located, log, nearest, show
from sunical.inputs import limits
from sunical.inputs.textfiles import Row, heading, read_text, split_rows

_COLUMNS = {
    "name": "name",
    "latitude": "latitude",
    "lat": "latitude",
    "longitude": "longitude",
    "lon": "longitude",
    "lng": "longitude",
    "long": "longitude",
    "timezone": "timezone",
    "tz": "timezone",
    "slug": "slug",
    "height": "height",
}
# These stand in for `name` only where that is missing: beside it, they may mean something else.
_OTHER_NAMES = ("place", "placename", "city", "town", "location")
_QUALIFIERS = ("region", "state", "province", "country", "countrycode")
_ABOVE_SEA_LEVEL = ("elevation", "elev", "altitude", "alt")


def read_places(path: Path) -> list[tuple[str, dict[str, object]]]:
    """Where each row stands, and its cells under the keys of a site file's [[places]]."""
    with located(str(path)):
        rows = split_rows(read_text(path), _score)
        if not rows:
            raise InputError(
                "line 1: no header found. Start with a row of column names, "
                "such as name,latitude,longitude."
            )
        header, *body = rows
        limits.check(len(body), limits.PLACES, "places")
        with located(f"line {header.line}"):
            keys = _keys(header.cells, path)
        return [(f"{path}: line {line}", entry) for line, entry in _entries(header, keys, body)]


def _score(cells: list[str]) -> int:
    return sum(name in _COLUMNS or name in _OTHER_NAMES for name in map(heading, cells))


def _keys(cells: list[str], path: Path) -> dict[str, int]:
    """The position of each column that we use."""
    names = [heading(cell) for cell in cells]
    keys: dict[str, int] = {}
    for at, name in enumerate(names):
        if name in _COLUMNS and (first := keys.setdefault(_COLUMNS[name], at)) != at:
            raise InputError(f"{show(cells[first])} and {show(cells[at])} mean the same. Keep one.")
    for at, name in enumerate(names):
        if name in _OTHER_NAMES:
            keys.setdefault("name", at)

    missing = [key for key in _COLUMNS.values() if key not in keys]
    ignored = []
    for at, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if not cell or at in keys.values() or name in _QUALIFIERS:
            continue
        if name in _ABOVE_SEA_LEVEL:
            log.warning(
                "%s: the column %s is ignored. Sunrise depends on `height` above the surrounding "
                "land or sea, not on height above sea level.",
                path, show(cell),
            )  # fmt: skip
        elif match := nearest(name, missing, cutoff=0.8):
            raise InputError(f"unknown column {show(cell)}. Did you mean {show(match)}? Rename it.")
        else:
            ignored.append(show(cell))
    if ignored:
        log.info("%s: columns ignored: %s.", path, ", ".join(ignored))
    return keys


def _entries(
    header: Row, keys: dict[str, int], body: list[Row]
) -> Iterator[tuple[int, dict[str, object]]]:
    width = len(header.cells)
    qualifiers = [at for at, cell in enumerate(header.cells) if heading(cell) in _QUALIFIERS]
    for line, cells in body:
        if width == 1:  # A list of names, in which "Portland, Maine" needs no quotes.
            cells = [", ".join(filter(None, cells))]
        if any(cells[width:]):
            raise InputError(
                f"line {line}: {len(cells)} cells under {width} column names. Put quotes round "
                "any cell that holds the delimiter, such as a number with a decimal comma."
            )
        cells += [""] * (width - len(cells))
        entry: dict[str, object] = {key: cells[at] for key, at in keys.items() if cells[at]}
        if "name" in entry and not entry.keys() & {"latitude", "longitude"}:
            words = [entry.pop("name"), *(cells[at] for at in qualifiers)]
            entry["place"] = ", ".join(str(word) for word in words if word)
        yield line, entry
