"""Safe writes. A reader sees the whole old file or the whole new one.

sunical knows its own files by their contents, and replaces no others.
"""

import operator
import os
import stat
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, cast

from sunical.base import values
from sunical.base.findings import InputError
from sunical.formats.ics import same_but_for_stamps
from sunical.readers.textfiles import first_few

Outcome = Literal["new", "changed", "unchanged"]

_TEMPORARY_SUFFIX = ".sunical-tmp"
_ATTEMPTS = 5
_PAUSE_S = 0.05
_EDGE_BYTES = 4096
_PRODUCT = b"\nPRODID:-//sunical//"
_TIMES_HEADER = "\ufeffdate,event,name,start,end,".encode()


def publish(path: Path, data: bytes) -> Outcome:
    """Replace a file atomically, unless it would change in no more than a feed's stamps."""
    try:
        if not path.exists():
            if not (folder := path.parent).exists():
                folder.mkdir(parents=True, exist_ok=True)
            _replace(path, data)
            return "new"
        same = same_but_for_stamps if _PRODUCT in data[:_EDGE_BYTES] else operator.eq
        if not path.is_file():  # A pipe or a device, which must be written to and not replaced.
            path.write_bytes(data)
        elif same(path.read_bytes(), data):
            return "unchanged"
        else:
            _replace(path.resolve() if path.is_symlink() else path, data, old=path.stat())
        return "changed"
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None  # Name the real target.


def sweep(paths: Iterable[Path | str]) -> None:
    """Delete any of `paths` that is a temporary file of ours, as a killed run leaves behind."""
    for path in paths:
        if str(path).endswith(_TEMPORARY_SUFFIX):
            with suppress(OSError):
                Path(path).unlink()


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


def may_replace(path: Path, templates: Path | None = None) -> bool:
    """Whether the path is free or holds a file of ours. `templates` is the user's folder."""
    if not path.is_file():
        return not path.is_dir()  # The path is missing, a pipe or a device.
    head = _head(path)
    if not head:
        return True
    if path.suffix == ".html":
        from sunical.pages.rendering import MARK  # Feeds alone need no Jinja.

        if templates and path.parent.samefile(templates):
            return False  # The user's template, even if it looks like one of our pages.
        return MARK in path.read_bytes()
    if path.suffix == ".pdf":
        return b"%sunical" in path.read_bytes()[-_EDGE_BYTES:]
    return _PRODUCT in head or head.startswith(_TIMES_HEADER)


def refuse_to_overwrite(paths: Iterable[Path]) -> None:
    """Raise an InputError that lists the paths, if there are any."""
    if names := [str(path) for path in paths]:
        raise InputError(
            "this would overwrite what sunical did not write, so nothing was written: "
            f"{first_few(names)}. Move it away, choose another output with -o, or add --force."
        )


def check_named_output(path: Path, source: str, options: Mapping[str, object]) -> None:
    """Refuse a file named with -o if it is also an input, or another program's calendar."""
    if not path.is_file():
        return
    horizon = options.get("horizon")
    timetables = cast(Sequence[str], options.get("timetable", ()))
    for given in filter(None, (horizon, options.get("plans"), source, *timetables)):
        with suppress(OSError):  # A horizon or a place need not be a file.
            if values.path(given).samefile(path):
                what = "the --horizon file" if given is horizon else "an input"
                raise InputError(
                    f"this would overwrite {path}, which is {what}, so nothing was "
                    "written. Choose another output with -o, or add --force."
                )
    head = _head(path)
    if b"BEGIN:VCALENDAR" in head and _PRODUCT not in head:
        refuse_to_overwrite([path])


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_EDGE_BYTES)
