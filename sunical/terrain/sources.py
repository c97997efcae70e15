"""Finding the terrain in reach: in folders, in files and at base URLs."""

import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath

from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.terrain import geotiff, hgt
from sunical.terrain.earth import Fan
from sunical.terrain.grid import Sheet

Source = Path | str  # A string is a base URL that ends in a slash.

_GEOTIFF, _HGT = (".tif", ".tiff"), (".hgt", ".gz", ".zip")
_KINDS = "a .hgt tile named like N46E008.hgt, bare or in .gz or .zip, or a GeoTIFF"


def find_sheets(sources: Sequence[Source], fan: Fan) -> tuple[list[Sheet], list[str]]:
    """The sheets that the fan reaches, in order of priority, and warnings about them."""
    in_reach = hgt.tiles_under(fan.latitudes.T, fan.longitudes.T)  # The nearest first.
    sheets: list[Sheet] = []
    warnings: list[str] = []
    for source in sources:
        if isinstance(source, str):
            from sunical.terrain.download import fetch_tiles

            files = list(fetch_tiles(source, in_reach).values())
        else:
            files = _files_at(source)
        surveyed, doubts = geotiff.sheets([f for f in files if f.suffix.lower() in _GEOTIFF], fan)
        sheets += surveyed
        warnings += doubts
        wanted = list(in_reach)  # A source may hold a tile twice, packed and unpacked.
        for path in (file for file in files if file.suffix.lower() in _HGT):
            for tile, member in _tiles_in(path, wanted):
                sheets.append(partial(hgt.grids, tile, path, member))
                wanted.remove(tile)
    return sheets, warnings


def _files_at(source: Path) -> list[Path]:
    """The terrain files at a path. Looks two folders deep, enough for a copy of the open tiles."""
    if not source.is_dir():
        if not _may_be_terrain(source):
            raise InputError(f"the terrain {show(source)} should be {_KINDS}.")
        return [source]
    inside = (path for depth in ("*", "*/*", "*/*/*") for path in sorted(source.glob(depth)))
    files = [path for path in inside if _may_be_terrain(path) and path.is_file()]
    if not files:
        raise InputError(f"the folder {show(source)} holds no terrain. Put in it {_KINDS}.")
    return files


def _may_be_terrain(path: Path) -> bool:
    suffix = path.suffix.lower()
    is_tile = suffix in _HGT and hgt.tile_named_in(path.name) and ".tif" not in path.name.lower()
    return not path.name.startswith(".") and bool(is_tile or suffix in (*_GEOTIFF, ".zip"))


def _tiles_in(path: Path, wanted: list[str]) -> Iterator[tuple[str, str | None]]:
    """Yield each wanted tile in a file, with its member name if the file is a zip."""
    named = hgt.tile_named_in(path.name)
    if named and named not in wanted:
        return
    if named and path.suffix.lower() != ".zip":
        yield named, None
        return
    with located(str(path)):
        try:
            with zipfile.ZipFile(path) as zipped:
                members = zipped.namelist()
        except hgt.UNPACKING_ERRORS as error:
            raise hgt.unreadable(error) from None
    if any(member.lower().endswith(_GEOTIFF) for member in members):
        log.warning("%s holds GeoTIFF, which is not read until you unpack it.", path)
    for member in members:
        name = PurePosixPath(member).name
        tile = hgt.tile_named_in(name) or named
        if tile and tile in wanted and name.lower().endswith(".hgt") and not name.startswith("."):
            yield tile, member
