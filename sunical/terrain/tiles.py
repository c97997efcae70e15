"""SRTM's `.hgt` tiles: their names, their files, the cache of unpacked ones, and downloads.

A tile is a degree square of big-endian 16-bit metres, with the north row first.
"""

import gzip
import hashlib
import io
import os
import re
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Floats
from sunical.base.findings import InputError, located, note
from sunical.terrain.rays import Fan, Grid, wrapped

CACHE_BYTES = 2_000_000_000  # 77 tiles at one second of arc.
SILENCE_S, TILE_S = 30, 600  # The longest wait for any byte, and for a whole tile.
BACKOFF_S = 1.0  # Retries wait for 1, 2 and 4 times this.
TILE_BYTES = 30_000_000  # Even unpacked, a tile has only 26 MB.
_MOST_FETCHED = 64  # Enough for the northernmost land, and they all fit in the cache.
# Heights along a side, by the file's size: three seconds of arc, and one. Both edges are included.
_SIDES = {2 * side**2: side for side in (1201, 3601)}
_PAST_THE_END_BYTES = max(_SIDES) + 1  # Reading to the end makes an archive verify its checksum.
_ROUNDING_CELLS = 1e-4
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile)
_ABSENT = np.empty(0)  # An empty file stands for a tile that the host did not have when last asked.
# The wording that the data's makers require: docs/attribution.md in tilezen/joerd.
CREDITS = Path(__file__).with_name("credits.txt").read_text("utf-8").splitlines()


def tile_named_in(file_name: str) -> str:
    """The tile in a file's name, if any, such as `N46E008`. That is its south-west corner."""
    match = re.search(r"[NS]\d\d[EW]\d{3}", file_name.upper())
    return match[0] if match else ""


def tiles_under(latitudes: Floats, longitudes: Floats) -> list[str]:
    """The names of the tiles that hold these points, in order of first appearance."""
    codes = (np.floor(latitudes).clip(max=89) + 90) * 360 + np.floor(longitudes + 180) % 360
    distinct, firsts = np.unique(codes.astype(np.int64), return_index=True)
    corners = [(code // 360 - 90, code % 360 - 180) for code in distinct[firsts.argsort()].tolist()]
    return [
        f"{'S' if south < 0 else 'N'}{abs(south):02}{'W' if west < 0 else 'E'}{abs(west):03}"
        for south, west in corners
    ]


def grids(tile: str, path: Path, member: str, fan: Fan) -> Iterator[Grid]:
    """Yield a tile's grid. `member` is its name in a zip. With `partial`, this is a `Sheet`."""
    with reading(path):
        heights = _heights(tile, path, member)
    south = int(tile[1:3]) * (-1 if tile[0] == "S" else 1)
    west = int(tile[4:]) * (-1 if tile[3] == "W" else 1)
    cells = len(heights) - 1
    rows, columns = (south + 1 - fan.latitudes) * cells, wrapped(fan.longitudes - west) * cells
    yield Grid(heights, rows, columns, _ROUNDING_CELLS, is_radar=True)


@contextmanager
def reading(source: object) -> Iterator[None]:
    """Name the source in any error, such as that of a damaged or encrypted archive."""
    with located(str(source)):
        try:
            yield
        except _DAMAGE as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot be read ({reason}). Get it again, or remove it.") from None


def _square(data: Any) -> NDArray[Any]:
    """A tile's bytes as rows of heights."""
    if len(data) not in _SIDES:
        raise ValueError("not a whole .hgt tile, of 1201 or 3601 heights a side")
    return np.frombuffer(data, ">i2").reshape(_SIDES[len(data)], -1)


def _heights(tile: str, path: Path, member: str) -> NDArray[Any]:
    """Map a tile's file. A packed one is first unpacked into the cache."""
    status, kept = path.stat(), path
    if path.suffix.lower() != ".hgt":
        kept = _cached(f"{path.resolve()} {member} {status.st_size} {status.st_mtime_ns}", tile)
        if _cached_size(kept) not in _SIDES:
            with zipfile.Path(path, member).open("rb") if member else gzip.open(path) as file:
                heights = _square(file.read(_PAST_THE_END_BYTES))
            with suppress(OSError):  # The cache only saves time here.
                _store(kept, heights)
            return heights
    return _square(np.memmap(kept, mode="r"))


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("sunical", appauthor=False) / "terrain"


def _cached(origin: str, tile: str) -> Path:
    """The path of a cached tile. Each origin has its own folder, since tile names repeat."""
    return cache_folder() / hashlib.sha256(os.fsencode(origin)).hexdigest()[:16] / f"{tile}.hgt"


def _cached_size(path: Path) -> int | None:
    """The file's size, or None if it is missing. Also marks the file as recently used."""
    with suppress(OSError):
        os.utime(path)
    with suppress(OSError):
        return path.stat().st_size
    return None


def _store(path: Path, heights: NDArray[Any]) -> None:
    """Write a tile atomically, and remove the least recently used that are over the limit."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=cache_folder()) as temporary:  # A killed run's is trimmed too.
        with Path(temporary, path.name).open("wb") as draft:
            draft.write(heights.data)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(path)
    with suppress(OSError):  # Another run may be removing them.
        room_bytes = CACHE_BYTES
        for kept in sorted(cache_folder().glob("*/*"), key=os.path.getmtime, reverse=True):
            if (room_bytes := room_bytes - kept.stat().st_size) < 0:
                kept.unlink()


def fetch_tiles(base_url: str, tiles: list[str]) -> list[Path]:
    """The unpacked file of each tile that the host has. Only this, in sunical, contacts a host."""
    if len(tiles) > _MOST_FETCHED:
        raise InputError(
            f"so near a pole, {len(tiles)} tiles are in reach, which is over the limit of "
            f"{_MOST_FETCHED} to fetch. Give --terrain a local folder or a GeoTIFF."
        )
    paths = {tile: _cached(base_url, tile) for tile in tiles}
    sizes = {tile: _cached_size(path) for tile, path in paths.items()}
    if wanted := [tile for tile in tiles if sizes[tile] not in _SIDES]:
        note(f"Fetching terrain from {base_url} into {cache_folder()}: {' '.join(wanted)}.")
    for number, tile in enumerate(wanted, 1):
        heights, was_absent = _ABSENT, sizes[tile] == 0
        with suppress(ConnectionError) if was_absent else nullcontext():  # Not worth waiting for.
            heights = _download(f"{base_url}{tile[:3]}/{tile}.hgt.gz", 0 if was_absent else 3)
        _store(paths[tile], heights)
        sizes[tile] = heights.nbytes
        note(f"  {number} of {len(wanted)}, {tile}{'' if heights.size else ': not there'}")
    return [path for tile, path in paths.items() if sizes[tile]]


def _download(url: str, retries: int) -> NDArray[Any]:
    """The heights of the tile at a URL, or none if the host has no such file."""
    from http.client import HTTPException
    from urllib.error import HTTPError
    from urllib.request import Request, build_opener

    deadline_s = time.monotonic() + TILE_S
    for pause in (0, 1, 2, 4)[: 1 + retries]:
        time.sleep(pause * BACKOFF_S)
        try:
            request = Request(url, headers={"User-Agent": "sunical"})
            with build_opener().open(request, timeout=SILENCE_S) as reply:
                return _received(reply, deadline_s)
        except HTTPError as error:
            if error.code in (404, 410):
                return _ABSENT
            reason, is_final = f"HTTP status {error.code}", error.code < 500
        except (HTTPException, ConnectionError):
            reason, is_final = "the connection broke", False
        except (OSError, ValueError) as error:
            reason, is_final = str(getattr(error, "reason", error)), isinstance(error, ValueError)
        if is_final:
            break
    raise ConnectionError(
        f"could not fetch {url} ({reason}). Nothing of it was kept. Try again, or give --terrain "
        "a folder of tiles"
    )


def _received(reply: Any, deadline_s: float) -> NDArray[Any]:
    """The heights in a reply. A ValueError means that asking again would not help."""
    packed = bytearray()
    while chunk := reply.read1(1 << 16):
        packed += chunk
        if len(packed) > TILE_BYTES or time.monotonic() > deadline_s:
            raise ValueError(f"over {TILE_BYTES // 10**6} MB or {TILE_S} s")
    if reply.length:  # What the host announced, and did not send.
        raise ConnectionError
    with suppress(*_DAMAGE), gzip.open(io.BytesIO(packed)) as file:
        return _square(file.read(_PAST_THE_END_BYTES))
    raise ValueError("what came is not a whole tile")
