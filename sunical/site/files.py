"""Writing published files so that a reader only ever sees a whole one, old or new."""

# ruff: noqa: PTH103, PTH105, PTH112, PTH118, PTH120, PTH123
# Making a `Path` for each folder and temporary file would cost a site more than its system calls.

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
    """Replace a file atomically, unless `same` finds that it already holds this."""
    try:
        if not path.exists():
            if not os.path.isdir(folder := os.path.dirname(path) or os.curdir):
                os.makedirs(folder, exist_ok=True)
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
        raise OSError(error.errno, error.strerror, str(path)) from None  # Not the temporary's name.


def sweep(paths: Iterable[Path]) -> None:
    """Remove those that are temporary files, left by a run that was killed."""
    for path in paths:
        if path.name.endswith(_TEMPORARY_SUFFIX):
            with suppress(OSError):
                path.unlink()


def _replace(path: Path, data: bytes, old: os.stat_result | None = None) -> None:
    # There is no lock that a kill could leave behind. Instead, if another run sweeps our
    # temporary file away, or on Windows a reader holds the target, we try again.
    folder = os.path.dirname(path)
    for attempts_left in reversed(range(_ATTEMPTS)):
        temporary = os.path.join(folder, f".{os.urandom(8).hex()}{_TEMPORARY_SUFFIX}")
        try:
            # Not tempfile, whose private permissions would keep a web server out.
            with open(temporary, "xb") as file:
                if old:  # Before the data, which may be private.
                    _copy_access(old, Path(temporary))
                file.write(data)
            os.replace(temporary, path)
            return
        except BaseException as error:
            sweep([Path(temporary)])
            if not (attempts_left and isinstance(error, FileNotFoundError | PermissionError)):
                raise
            time.sleep(_PAUSE_S)


def _copy_access(old: os.stat_result, path: Path) -> None:
    """Give a new file the owner, group and mode of the one that it replaces, as far as we may."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(PermissionError):  # Some mounted disks have no modes.
        path.chmod(stat.S_IMODE(old.st_mode))
