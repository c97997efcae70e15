"""The site file's `[site]` table: how its pages look, and the images that they need."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from sunical.base import values
from sunical.base.findings import InputError, located, show, unknown, warn
from sunical.readers.textfiles import read_bytes
from sunical.readers.toml_file import Table, setting

LOOK_KEYS = (
    "title",
    "templates",
    "logo",
    "color",
    "contact",
    "times_csv",
    "later_pages",
    "today_box",
)
# The names that a site file takes, as CSS Color 4 (section 6.1) defines them.
COLORS = {
    "black": "#000", "blue": "#00f", "brown": "#a52a2a", "coral": "#ff7f50", "crimson": "#dc143c",
    "cyan": "#0ff", "gold": "#ffd700", "gray": "#808080", "green": "#008000", "grey": "#808080",
    "indigo": "#4b0082", "lime": "#0f0", "magenta": "#f0f", "maroon": "#800000", "navy": "#000080",
    "olive": "#808000", "orange": "#ffa500", "pink": "#ffc0cb", "purple": "#800080", "red": "#f00",
    "silver": "#c0c0c0", "teal": "#008080", "tomato": "#ff6347", "violet": "#ee82ee",
    "white": "#fff", "yellow": "#ff0",
}  # fmt: skip
_LOGO_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")
_COPIED_SUFFIXES = (*_LOGO_SUFFIXES, ".avif", ".ico", ".bmp", ".woff", ".woff2", ".ttf", ".otf")


class Look(NamedTuple):
    """What every page of a site shares."""

    title: str = ""
    templates: Path | None = None
    logo: str = ""  # Its file name in the output.
    color: str = ""
    contact: str = ""
    times_csv: bool = True  # Whether each feed is also offered as a spreadsheet.
    later_pages: bool = True  # Whether the years after the current one have almanacs.
    today_box: bool = True  # Whether each feed has a box for other websites.
    paper: str = ""  # The size of the PDFs. Empty for none.
    logo_path: Path | None = None  # Where the logo is read from.


def read_look(site: Table, folder: Path) -> Look:
    """Parse the `[site]` table. Its paths are relative to `folder`, which holds the site file."""
    templates, logo = (setting(site, key, values.text) for key in ("templates", "logo"))
    if templates and not (folder / values.path(templates)).is_dir():
        raise InputError(f"templates: there is no folder {show(templates)}. Check the path.")
    suffix = Path(logo).suffix.lower()
    if logo:
        with located(f"logo {show(logo)}"):
            if suffix not in _LOGO_SUFFIXES:
                raise InputError(f"should be an image: {', '.join(_LOGO_SUFFIXES)}.")
            read_bytes(folder / values.path(logo))  # To fail now, if it cannot be read.
    return Look(
        title=setting(site, "title", values.line),
        templates=(folder / values.path(templates)).absolute() if templates else None,
        logo=f"logo{suffix}" if logo else "",
        color=setting(site, "color", _color),
        contact=setting(site, "contact", values.line),
        times_csv=switch(site, "times_csv", default=True),
        later_pages=switch(site, "later_pages", default=True),
        today_box=switch(site, "today_box", default=True),
        logo_path=(folder / values.path(logo)).absolute() if logo else None,
    )


def find_images(look: Look, folder: Path) -> dict[str, Path]:
    """Return the logo and the templates' images and fonts, keyed by their paths in the output."""
    images = {}
    if templates := look.templates:
        found = (path for path in _files_in(templates) if path.suffix.lower() in _COPIED_SUFFIXES)
        images = {path.relative_to(templates).as_posix(): path for path in found}
        if folder.resolve().is_relative_to(templates.resolve()):
            # The templates folder is the whole project, so copy only what a template names.
            sources = (path for kind in ("html", "css") for path in templates.glob(f"*.{kind}"))
            text = b"".join(path.read_bytes() for path in sources)
            images = {name: path for name, path in images.items() if os.fsencode(name) in text}
    if look.logo_path:
        if look.logo in images and not images[look.logo].samefile(look.logo_path):
            warn(f"{images[look.logo]} is not copied, since the logo takes its name.")
        images[look.logo] = look.logo_path
    return images


def _files_in(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth. Skip hidden names, and links to folders."""
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif not path.is_symlink():
            yield from _files_in(path)


def switch(table: Table, key: str, default: bool) -> bool:
    with located(key):
        return values.switch(table.get(key, default))


def parse_base_url(value: object) -> str:
    url = values.line(value)
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[^?#]*)?", url, re.ASCII) or url.endswith(".html"):
        raise InputError(
            f"{show(url)} should be a folder's address, such as https://example.org/sun/."
        )
    return quote(url.rstrip("/"), safe=":/%[]~@+") + "/"


def _color(value: object) -> str:
    color = values.line(value)
    if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", color) and color.lower() not in COLORS:
        raise unknown("colour", color, COLORS, remedy='Write it in hex, as in "#b4531a".')
    return color
