"""Telling our files from other people's, so that a run replaces only its own.

It goes by what a file holds, so it needs no record of earlier runs.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sunical.base import values
from sunical.base.errors import InputError

_EDGE_BYTES = 4096
_MOST_LISTED = 10
_PRODUCT = b"\nPRODID:-//sunical//"
_TIMES_HEADER = "\ufeffdate,event,name,start,end,".encode()


def may_replace(path: Path, templates: Path | None = None) -> bool:
    """Whether writing there loses nothing but our own work. `templates` is the user's folder."""
    if not path.is_file():
        return not path.is_dir()  # Nothing, or a pipe or a device.
    head = _head(path)
    if not head:
        return True
    if path.suffix == ".html":
        return _is_our_page(path, head, templates)
    if path.suffix == ".pdf":
        return b"%sunical" in path.read_bytes()[-_EDGE_BYTES:]
    return _PRODUCT in head or head.startswith(_TIMES_HEADER)


def _is_our_page(path: Path, head: bytes, templates: Path | None) -> bool:
    from sunical.pages.rendering import MARK
    from sunical.site.old_pages import is_old_page

    if templates and path.parent.samefile(templates):
        return False  # A template, however much it looks like a page.
    if MARK in head:
        return True
    page = path.read_bytes()
    return MARK in page or is_old_page(path, page, templates)


def refuse_to_overwrite(paths: Iterable[Path]) -> None:
    """Stop, if there are any."""
    if not (names := [str(path) for path in paths]):
        return
    listing = "".join(f"\n  {name}" for name in names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        listing += f"\n  and {len(names) - _MOST_LISTED:,} more"
    raise InputError(
        f"this would overwrite what sunical did not write, so nothing was written:{listing}\n"
        "Move it away, choose another output with -o, or add --force."
    )


def check_named_output(path: Path, horizon: object = None) -> None:
    """A file named with -o is meant to be replaced, unless it is an input or someone's calendar."""
    if not path.is_file():
        return
    with suppress(OSError):  # A horizon need not be a file.
        if horizon and values.path(horizon).samefile(path):
            raise InputError(
                f"this would overwrite {path}, which is the --horizon file, so nothing was "
                "written. Choose another output with -o, or add --force."
            )
    head = _head(path)
    if b"BEGIN:VCALENDAR" in head and _PRODUCT not in head:
        refuse_to_overwrite([path])


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_EDGE_BYTES)
