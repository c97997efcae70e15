"""The site file's `[site]` table: how its pages look, and the images that they need."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, located, show, warn
from sunical.readers.textfiles import Table, read_bytes

_LOGO_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")
_COPIED_SUFFIXES = (*_LOGO_SUFFIXES, ".avif", ".ico", ".bmp", ".woff", ".woff2", ".ttf", ".otf")
LOOK_KEYS: dict[str, Callable[[object], Any]] = {
    "title": values.line,
    "templates": values.path,
    "logo": values.path,
    "color": values.color,
    "contact": values.line,
    **dict.fromkeys(("times_csv", "later_pages", "today_box"), values.switch),
}


class Look(NamedTuple):
    """What every page of a site shares."""

    title: str = ""
    templates: Path | None = None
    logo: str = ""  # Its file name in the output.
    color: str = ""  # As #rrggbb.
    contact: str = ""
    times_csv: bool = True  # Whether each feed is also offered as a spreadsheet.
    later_pages: bool = True  # Whether the years after the current one have almanacs.
    today_box: bool = True  # Whether each feed has a box for other websites.
    paper: str = ""  # The size of the PDFs. Empty for none.
    logo_path: Path | None = None  # Where the logo is read from.


def read_look(site: Table, folder: Path) -> tuple[Look, dict[str, Path]]:
    """The look, and the files to copy by their paths in the output, from the parsed table.

    Its paths are relative to `folder`, which holds the site file.
    """
    given, images = {key: site[key] for key in LOOK_KEYS if key in site}, {}
    if templates := site.get("templates"):
        if not (folder / templates).is_dir():
            raise InputError(f"there is no folder {show(templates)}. Check the path.").at(
                "templates"
            )
        given["templates"] = (folder / templates).absolute()
        images = _images_in(given["templates"], folder)
    if logo := site.get("logo"):
        name, path = f"logo{logo.suffix.lower()}", (folder / logo).absolute()
        with located(f"logo {show(logo)}", "logo"):
            if logo.suffix.lower() not in _LOGO_SUFFIXES:
                raise InputError(f"should be an image: {', '.join(_LOGO_SUFFIXES)}.")
            read_bytes(path)  # To fail now, if it cannot be read.
        if name in images and not images[name].samefile(path):
            warn(f"{images[name]} is not copied, since the logo takes its name.")
        given["logo"], given["logo_path"], images[name] = name, path, path
    return Look(**given), images


def _images_in(templates: Path, folder: Path) -> dict[str, Path]:
    found = (path for path in _files_in(templates) if path.suffix.lower() in _COPIED_SUFFIXES)
    images = {path.relative_to(templates).as_posix(): path for path in found}
    if not folder.resolve().is_relative_to(templates.resolve()):
        return images
    # The templates folder is the whole project, so copy only what a template names.
    sources = (path for kind in ("html", "css") for path in templates.glob(f"*.{kind}"))
    text = b"".join(path.read_bytes() for path in sources)
    return {name: path for name, path in images.items() if os.fsencode(name) in text}


def _files_in(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth. Skip hidden names, and links to folders."""
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif not path.is_symlink():
            yield from _files_in(path)
