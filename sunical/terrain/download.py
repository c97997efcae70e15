"""Fetching tiles into the cache. This is the only code in sunical that contacts a host."""

import gzip
import io
import ssl
import time
import zlib
from collections.abc import Sequence
from http import HTTPStatus
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from sunical.base.errors import log
from sunical.base.findings import InputError
from sunical.terrain import cache, hgt

SILENCE_S, TILE_S = 30, 600  # The longest wait for any byte, and for a whole tile.
PAUSES_S = (1, 2, 4)  # Before each retry.
TILE_BYTES = 30_000_000  # Even unpacked, a tile has only 26 MB.
MAX_TILES = 64  # Enough for the northernmost land, and they all fit in the cache.
_INTERRUPTIONS = (
    ConnectionResetError, ConnectionAbortedError, TimeoutError, IncompleteRead, ssl.SSLEOFError,
)  # fmt: skip


def fetch_tiles(base_url: str, tiles: list[str]) -> dict[str, Path]:
    """The unpacked file of each tile that the host has. Cached tiles are not fetched again."""
    if len(tiles) > MAX_TILES:
        raise InputError(
            f"so near a pole, {len(tiles)} tiles are in reach, which is over the limit of "
            f"{MAX_TILES} to fetch. Give --terrain a local folder or a GeoTIFF."
        )
    paths = {tile: cache.path_for(base_url, tile) for tile in tiles}
    # An empty file stands for a tile that the host did not have when last asked.
    sizes = {tile: cache.size_of(path) for tile, path in paths.items()}
    wanted = [tile for tile in tiles if sizes[tile] not in hgt.SIDES]
    if wanted:
        log.info(
            "Fetching terrain from %s into %s: %s.", base_url, cache.folder(), " ".join(wanted)
        )
    for number, tile in enumerate(wanted, 1):
        url = f"{base_url}{tile[:3]}/{tile}.hgt.gz"
        try:
            # A tile that was absent last time is not worth waiting for.
            packed = _download_with_retries(url, () if sizes[tile] == 0 else PAUSES_S)
            data = b"" if packed is None else hgt.gunzipped(io.BytesIO(packed))
        except (*hgt.UNPACKING_ERRORS, HTTPException, ValueError) as error:
            if sizes[tile] != 0:
                raise ConnectionError(
                    f"could not fetch {url} ({_reason(error)}). Nothing of it was kept. Try again, "
                    "or give --terrain a folder of tiles"
                ) from None
            packed, data = None, b""
        cache.store(paths[tile], data)
        sizes[tile] = len(data)
        outcome = "not there" if packed is None else f"{len(packed) / 1e6:.1f} MB"
        log.info("  %d of %d, %s: %s", number, len(wanted), tile, outcome)
    return {tile: path for tile, path in paths.items() if sizes[tile]}


def _download_with_retries(url: str, pauses_s: Sequence[float]) -> bytes | None:
    deadline_s = time.monotonic() + TILE_S
    for pause_s in pauses_s:
        try:
            return _download(url, deadline_s)
        except (OSError, HTTPException) as error:
            if not _is_transient(error) or time.monotonic() > deadline_s:
                raise
            log.info("  Could not fetch %s (%s). Trying again.", url, _reason(error))
            time.sleep(pause_s)
    return _download(url, deadline_s)


def _is_transient(error: Exception) -> bool:
    if isinstance(error, HTTPError):
        return error.code >= HTTPStatus.INTERNAL_SERVER_ERROR
    # urllib wraps an error that comes before the request is sent.
    return isinstance(error.reason if isinstance(error, URLError) else error, _INTERRUPTIONS)


def _download(url: str, deadline_s: float) -> bytes | None:
    """The body at a URL, or None if the host has no such file."""
    data = bytearray()
    try:
        with urlopen(Request(url, headers={"User-Agent": "sunical"}), timeout=SILENCE_S) as reply:
            while chunk := reply.read1(1 << 16):
                data += chunk
                if len(data) > TILE_BYTES:
                    raise OSError(f"over the limit of {TILE_BYTES // 10**6} MB")
                if time.monotonic() > deadline_s:
                    raise TimeoutError(f"timed out after {TILE_S} s")
            if reply.length:  # The connection closed early, which read1 does not report.
                raise IncompleteRead(b"", reply.length)
    except HTTPError as error:
        error.close()
        if error.code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
            return None
        raise
    return bytes(data)


def _reason(error: Exception) -> object:
    if isinstance(error, HTTPError):
        return f"HTTP status {error.code}"
    is_garbled = isinstance(error, HTTPException) and not isinstance(error, OSError)
    if is_garbled or isinstance(error, InputError | EOFError | gzip.BadGzipFile | zlib.error):
        return "what came is not a whole tile"
    cause = getattr(error, "reason", error)
    return getattr(cause, "strerror", None) or cause
