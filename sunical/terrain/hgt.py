"""SRTM's `.hgt` tiles: a degree square of big-endian 16-bit metres, with the north row first."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Floats
from sunical.base.findings import InputError, located
from sunical.terrain import cache
from sunical.terrain.earth import Fan, wrapped
from sunical.terrain.grid import Grid

# Heights along a side, by the file's size: three seconds of arc, and one. Both edges are included.
SIDES = {2 * side**2: side for side in (1201, 3601)}
# What a damaged, encrypted or unreadable archive raises.
UNPACKING_ERRORS = (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile)
_ROUNDING_CELLS = 1e-4


def tile_named_in(file_name: str) -> str | None:
    """The tile in a file's name, such as `N46E008`. A tile is named for its south-west corner."""
    match = re.search(r"[NS]\d\d[EW]\d{3}", file_name.upper())
    return match[0] if match else None


def tiles_under(latitudes: Floats, longitudes: Floats) -> list[str]:
    """The names of the tiles that hold these points, in order of first appearance."""
    codes = (np.floor(latitudes).clip(max=89) + 90) * 360 + np.floor(longitudes + 180) % 360
    distinct, firsts = np.unique(codes.astype(np.int64), return_index=True)
    corners = [(code // 360 - 90, code % 360 - 180) for code in distinct[firsts.argsort()].tolist()]
    return [
        f"{'S' if south < 0 else 'N'}{abs(south):02}{'W' if west < 0 else 'E'}{abs(west):03}"
        for south, west in corners
    ]


def gunzipped(source: Path | IO[bytes]) -> bytes:
    with gzip.open(source) as file:
        return _read_whole(file)


def _read_whole(file: IO[bytes] | gzip.GzipFile) -> bytes:
    """Read one tile from an archive. Reading to the end makes the archive verify its checksum."""
    data = file.read(max(SIDES) + 1)
    _side(len(data))
    return data


def grids(tile: str, path: Path, member: str | None, fan: Fan) -> Iterator[Grid]:
    """Yield a tile's grid. `member` is its name in a zip. With `partial`, this is a `Sheet`."""
    with located(str(path)):
        try:
            is_bare = path.suffix.lower() == ".hgt"
            heights = _mapped(path) if is_bare else _unpacked(tile, path, member)
        except UNPACKING_ERRORS as error:
            raise unreadable(error) from None
    south = int(tile[1:3]) * (-1 if tile[0] == "S" else 1)
    west = int(tile[4:]) * (-1 if tile[3] == "W" else 1)
    cells = len(heights) - 1
    rows, columns = (south + 1 - fan.latitudes) * cells, wrapped(fan.longitudes - west) * cells
    yield Grid(heights, rows, columns, _ROUNDING_CELLS, f"the tile {tile}", is_srtm=True)


def unreadable(error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"cannot be read ({reason}). Get the file again, or remove it.")


def _side(size_bytes: int) -> int:
    if size_bytes not in SIDES:
        raise InputError(
            "not a whole .hgt tile, which has 1201 or 3601 heights a side. Get it again."
        )
    return SIDES[size_bytes]


def _mapped(path: Path) -> NDArray[Any]:
    side = _side(path.stat().st_size)
    return np.asarray(np.memmap(path, ">i2", "r", shape=(side, side)))


def _unpacked(tile: str, archive: Path, member: str | None) -> NDArray[Any]:
    status = archive.stat()
    origin = f"{archive.resolve()} {member} {status.st_size} {status.st_mtime_ns}"
    kept = cache.path_for(origin, tile)
    if cache.size_of(kept) not in SIDES:
        if member is None:
            data = gunzipped(archive)
        else:
            with zipfile.ZipFile(archive) as zipped, zipped.open(member) as entry:
                data = _read_whole(entry)
        try:
            cache.store(kept, data)
        except OSError:  # The cache only saves time here.
            return np.frombuffer(data, ">i2").reshape(SIDES[len(data)], -1)
    return _mapped(kept)
