"""Unpacked tiles in the user's cache folder."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

LIMIT_BYTES = 2_000_000_000  # 77 tiles at one second of arc.


def folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("sunical", appauthor=False) / "terrain"


def path_for(origin: str, tile: str) -> Path:
    """The path of a cached tile. Each origin has its own folder, since tile names repeat."""
    return folder() / hashlib.sha256(os.fsencode(origin)).hexdigest()[:16] / f"{tile}.hgt"


def size_of(path: Path) -> int | None:
    """The file's size, or None if it is missing. Also marks the file as recently used."""
    with suppress(OSError):
        os.utime(path)
    with suppress(OSError):
        return path.stat().st_size
    return None


def store(path: Path, data: bytes) -> None:
    """Write a tile atomically, even if the run is killed or another run stores the same tile."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder()) as temporary:  # `_trim` finds any leftovers there.
        draft = Path(temporary, path.name)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    _trim()


def _trim() -> None:
    """Remove the least recently used files until the cache is within its limit."""
    files = []
    for path in folder().glob("*/*"):
        with suppress(OSError):  # Another run may have removed it.
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    total_bytes = 0
    for _, size, path in sorted(files, reverse=True):
        total_bytes += size
        if total_bytes > LIMIT_BYTES:
            with suppress(OSError):
                path.unlink()
