"""Atomic writes, so that a reader sees the whole old file or the whole new one."""

import operator
import os
import stat
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum
from pathlib import Path

_TEMPORARY_SUFFIX = ".sunical-tmp"
_ATTEMPTS = 5
_PAUSE_S = 0.05


class Outcome(Enum):
    NEW = "new"
    CHANGED = "changed"
    UNCHANGED = "unchanged"


def publish(path: Path, data: bytes, same: Callable[[bytes, bytes], bool] = operator.eq) -> Outcome:
    """Replace a file atomically, unless `same` finds its contents equal to `data`."""
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            _replace(path, data)
            return Outcome.NEW
        if not path.is_file():  # A pipe or a device, which must be written to and not replaced.
            path.write_bytes(data)
        elif same(path.read_bytes(), data):
            return Outcome.UNCHANGED
        else:
            _replace(path.resolve() if path.is_symlink() else path, data, old=path.stat())
        return Outcome.CHANGED
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None  # Name the real target.


def sweep(paths: Iterable[Path]) -> None:
    """Delete any of `paths` that is a temporary file of ours, as a killed run leaves behind."""
    for path in paths:
        if path.name.endswith(_TEMPORARY_SUFFIX):
            with suppress(OSError):
                path.unlink()


def _replace(path: Path, data: bytes, old: os.stat_result | None = None) -> None:
    # No lock is used, since a killed run would leave it behind. Instead, retry if another run
    # deletes our temporary file or, on Windows, a reader has the target open.
    for attempts_left in reversed(range(_ATTEMPTS)):
        temporary = path.with_name(f".{os.urandom(8).hex()}{_TEMPORARY_SUFFIX}")
        try:
            # Not tempfile, whose private permissions would keep a web server out.
            with temporary.open("xb") as file:
                if old:  # Set the permissions first, since the data may be private.
                    _copy_access(old, temporary)
                file.write(data)
            temporary.replace(path)
            return
        except BaseException as error:
            sweep([temporary])
            if not (attempts_left and isinstance(error, FileNotFoundError | PermissionError)):
                raise
            time.sleep(_PAUSE_S)


def _copy_access(old: os.stat_result, path: Path) -> None:
    """Give a new file the owner, group and mode of the one that it replaces, where permitted."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(PermissionError):  # Some mounted disks have no modes.
        path.chmod(stat.S_IMODE(old.st_mode))
