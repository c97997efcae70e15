"""Recognises the files that sunical wrote, so that a run replaces no others.

Files are recognised by their contents, so no record of earlier runs is needed.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sunical.base import values
from sunical.base.findings import InputError

_EDGE_BYTES = 4096
_MOST_LISTED = 10
_PRODUCT = b"\nPRODID:-//sunical//"
_TIMES_HEADER = "\ufeffdate,event,name,start,end,".encode()


def may_replace(path: Path, templates: Path | None = None) -> bool:
    """Whether the path is free or holds a file of ours. `templates` is the user's folder."""
    if not path.is_file():
        return not path.is_dir()  # The path is missing, a pipe or a device.
    head = _head(path)
    if not head:
        return True
    if path.suffix == ".html":
        from sunical.pages.rendering import MARK
        from sunical.site.old_pages import is_old_page

        if templates and path.parent.samefile(templates):
            return False  # The user's template, even if it looks like one of our pages.
        page = path.read_bytes()
        return MARK in page or is_old_page(path, page, templates)
    if path.suffix == ".pdf":
        return b"%sunical" in path.read_bytes()[-_EDGE_BYTES:]
    return _PRODUCT in head or head.startswith(_TIMES_HEADER)


def refuse_to_overwrite(paths: Iterable[Path]) -> None:
    """Raise an InputError that lists the paths, if there are any."""
    if not (names := [str(path) for path in paths]):
        return
    listing = "".join(f"\n  {name}" for name in names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        listing += f"\n  and {len(names) - _MOST_LISTED:,} more"
    raise InputError(
        f"this would overwrite what sunical did not write, so nothing was written:{listing}\n"
        "Move it away, choose another output with -o, or add --force."
    )


def check_named_output(path: Path, horizon: object = None, *inputs: object) -> None:
    """Refuse a file named with -o if it is also an input, or another program's calendar."""
    if not path.is_file():
        return
    for given in filter(None, (horizon, *inputs)):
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
