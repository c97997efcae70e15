"""The files at the top of a site: its images, its index and its 404 page."""

import re
from pathlib import Path
from urllib.parse import quote

from sunical.base.errors import log
from sunical.base.findings import InputError
from sunical.pages.index.page import index_page
from sunical.pages.signposts import not_found_page
from sunical.site.overwrites import may_replace
from sunical.site_file.reader import Site

# An image cannot be marked as ours, so the index ends with a list of the images that we copied.
_COPIED = re.compile(rb"<!-- Copied by sunical: (.*) -->")


def shared_files(site: Site, folder: Path) -> dict[Path, bytes]:
    """The images, the 404 page and the index, in the order to write them."""
    images = {name: _read(source) for name, source in _to_copy(site, folder).items()}
    files = {folder / name: data for name, data in images.items()}
    if may_replace(folder / "404.html", site.look.templates):
        files[folder / "404.html"] = not_found_page(site)
    else:
        log.info("Kept %s, which sunical did not write.", folder / "404.html")
    listing = f"<!-- Copied by sunical: {' '.join(map(_listed, images))} -->\n" if images else ""
    return files | {folder / "index.html": index_page(site) + listing.encode()}


def foreign_files(site: Site, folder: Path) -> list[Path]:
    """The files that `shared_files` would replace but that sunical did not write."""
    index = folder / "index.html"
    is_ours = may_replace(index, site.look.templates)
    old_index = index.read_bytes() if is_ours and index.is_file() else b""
    if listing := _COPIED.search(old_index):
        copied = listing[1].decode(errors="replace").split()
    else:  # Version 0.1.0 copied the logo, and kept no list.
        has_logo = site.look.logo.encode() in old_index or (old_index and site.look.templates)
        copied = [site.look.logo] if has_logo else []
    others = [] if is_ours else [index]
    for name, source in _to_copy(site, folder).items():
        path = folder / name
        is_foreign = path.exists() and _listed(name) not in copied
        if is_foreign and not (path.is_file() and path.read_bytes() == _read(source)):
            others.append(path)
    return others


def _to_copy(site: Site, folder: Path) -> dict[str, Path]:
    """The images to copy. If the output is inside the templates folder, its files are skipped."""
    templates, output = site.look.templates, folder.resolve()
    if not templates or templates.resolve() not in output.parents:
        return site.images
    return {
        name: path for name, path in site.images.items() if output not in path.resolve().parents
    }


def _listed(name: str) -> str:
    return quote(name, errors="surrogateescape")


def _read(source: Path) -> bytes:
    try:
        return source.read_bytes()
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Check it.") from None
