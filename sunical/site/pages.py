"""A site's pages: the index, each place's almanacs, and a signpost at each former address."""

import glob
import re
from collections.abc import Callable, Container, Mapping
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

from sunical.base.findings import InputError, note
from sunical.base.units import Span
from sunical.days.observer import Observer
from sunical.options.dates import today
from sunical.outputs import Feed, Formats, Output
from sunical.pages.almanac import place_outputs
from sunical.pages.feeds import BOX_ENDING, box_name, today_box
from sunical.pages.site import SIGNPOST_MARK, index_page, not_found_page, redirect, signpost
from sunical.places.gazetteer import nearest_town
from sunical.site.files import may_replace
from sunical.site_file import Look, Site, SitePlace

Makers = dict[str, Callable[[], bytes] | None]  # By file name. None leaves a file as it is.

# A build into an empty folder cannot know when the site began, so it writes signposts for the last
# few years, back to sunical's first. Older links get 404.html, which not every host shows.
_PAST_YEARS, _FIRST_PUBLISHED = 5, 2026
# O is Ost, or ouest.
_POSITION = re.compile(r"(\d+(?:[.,]\d+)?)° ?([NS]),? (\d+(?:[.,]\d+)?)° ?([EWO])")
_FINE_DEGREES = re.compile(r"(\d+)([.,])(\d{3,})")
_HAS_PLANS = '"hasPlans":true'  # In the data of a page's scripts.
_ROUNDING_DEGREES = 0.0051
_SAME_POINT_KM = 0.01  # Allows for rounding to four decimals.
# An image cannot be marked as ours, so the index ends with a list of the images that we copied.
_COPIED = re.compile(rb"<!-- Copied by sunical: (.*) -->")


def top_outputs(site: Site, folder: Path) -> list[Output]:
    """The images, the 404 page and the index."""
    templates, output = site.look.templates, folder.resolve()
    is_inside = templates and templates.resolve() in output.parents  # Then skip the output's own.
    images = {
        name: source
        for name, source in site.images.items()
        if not (is_inside and output in source.resolve().parents)
    }
    outputs = [Output(folder / name, partial(_read, source)) for name, source in images.items()]
    if may_replace(folder / "404.html", templates):
        outputs.append(Output(folder / "404.html", partial(not_found_page, site)))
    else:
        note(f"Kept {folder / '404.html'}, which sunical did not write.")
    names = " ".join(quote(name, errors="surrogateescape") for name in images)
    listing = f"<!-- Copied by sunical: {names} -->\n" if images else ""
    return [*outputs, Output(folder / "index.html", lambda: index_page(site) + listing.encode())]


def copied_images(site: Site, folder: Path) -> set[Path]:
    """The images in the folder that an earlier build copied, or that a copy would not change."""
    index = folder / "index.html"
    listing = _COPIED.search(index.read_bytes()) if index.is_file() else None
    names = listing[1].decode(errors="replace").split() if listing else []
    return {folder / unquote(name, errors="surrogateescape") for name in names} | {
        folder / name
        for name, source in site.images.items()
        if (folder / name).is_file() and (folder / name).read_bytes() == _read(source)
    }


def _read(source: Path) -> bytes:
    try:
        return source.read_bytes()
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Check it.") from None


def page_outputs(
    place: SitePlace, feeds: Mapping[str, Feed], look: Look, folder: Path, formats: Formats
) -> list[Output]:
    """`feeds` are the live ones, by file name. An alias is written after what moves from it."""
    page, (slug, *aliases) = place.page, place.slugs
    live = place_outputs(page, feeds, look, folder / slug, formats) if feeds else []
    own: Makers = {path.name: make for path, make in live}
    years, first_year, front_year = _years(place)
    # First, since they are judged by pages that are about to be replaced.
    own = _carried(place, folder, own, first_year if formats.html else 0) | own
    names = [*map("{}.html".format, years), *_year_pages(folder / slug, look)]
    if formats.html and place.is_retired:
        own |= dict.fromkeys(["index.html", *names], partial(signpost, page, look, "retired"))
    for name in (e for e in names if formats.html and page.home and e not in own):
        year, target = int(name[:4]), f"{name[:4]}.html"
        own[name] = partial(signpost, page, look, "past" if year < front_year else "later", year)
        if name != target or year == front_year:
            own[name] = partial(redirect, page, look, "index.html" if name == target else target)
    outputs = [Output(folder / slug / name, make) for name, make in own.items() if make]
    for alias in aliases:
        stale = _year_pages(folder / alias, look) if formats.html else []
        for name, make in (dict.fromkeys(stale) | own).items():
            if name.endswith(".html"):
                target = f"../{slug}/{name if name in own else 'index.html'}"
                outputs.append(Output(folder / alias / name, partial(redirect, page, look, target)))
            elif make:
                outputs.append(Output(folder / alias / (alias + name[len(slug) :]), make))
    return outputs


def _years(place: SitePlace) -> tuple[list[int], int, int]:
    """The years that have an address, the first that is built, and that of the front page."""
    feeds = [feed for feed in place.feeds if place.is_retired or not feed.is_retired]
    built = Span.around(feed.calendar.span for feed in feeds).years
    this_year = today(place.page.lead.observer.zone).year
    past = range(max(this_year - _PAST_YEARS, _FIRST_PUBLISHED), min(built[0], this_year))
    return [*past, *built], built[0], min(max(this_year, built[0]), built[-1])


def _year_pages(folder: Path, look: Look) -> list[str]:
    """The names of the year pages that earlier builds left, which go stale unless replaced."""
    pages = filter(_is_dated, sorted(folder.glob("*.html")))
    return [path.name for path in pages if may_replace(path, look.templates)]


def _is_dated(path: Path) -> bool:
    is_page = re.fullmatch(r"[12]\d{3}.*\.html", path.name) and not path.name.endswith(BOX_ENDING)
    return bool(is_page) and path.is_file()


def _carried(place: SitePlace, folder: Path, made: Container[str], first_year: int) -> Makers:
    """Earlier builds' almanacs, PDFs and tables follow a new slug, or go if they show too much."""
    carried: Makers = {}
    slug = place.slugs[0]
    earlier = (path for each in place.slugs for path in sorted((folder / each).glob("*")))
    for old in earlier:
        old_slug = old.parent.name
        if old.name.startswith(f"{old_slug}-") and old.name.endswith((".pdf", "-times.csv")):
            if (name := slug + old.name[len(old_slug) :]) not in made and may_replace(old):
                pages = f"{old.stem[-4:]}.html", "index.html"  # Its year's, or else the front one.
                page = _almanac_in(*(folder / each / p for p in pages for each in place.slugs))
                carried[name] = partial(bytes, _remains(old, page, place))
        elif _is_dated(old) and int(old.name[:4]) < first_year and old.name not in carried:
            page = _almanac_in(old)
            if page and not (may_replace(old) or _POSITION.search(page)):  # The owner's own.
                carried[old.name] = None
            elif data := _remains(old, page, place):
                # In a link to one of its files: the folder, and the start of the name.
                link = rf"(?<![\w.-]){old_slug}(?=(/{old_slug})?-[\w-]+\.(ics|csv|pdf|html)\b)"
                data = re.sub(link.encode(), slug.encode(), data)
                is_new = old_slug != slug or data != old.read_bytes()
                carried[old.name] = partial(bytes, data) if is_new else None
    return carried


def beside_feed(feed: Feed, path: Path, formats: Formats) -> list[Output]:
    """What `feed` writes beside its file. Of other years' files, it removes what may not stay."""
    place, folder, outputs = SitePlace.of(feed.calendar), path.parent, list[Output]()
    if formats.html and place.page.home:
        outputs.append(Output(folder / box_name(path.name), partial(today_box, feed)))
    outputs += place_outputs(place.page, {path.name: feed}, Look(), folder, formats, path.stem)
    for old in sorted(folder.glob(f"{glob.escape(path.stem)}-[12][0-9][0-9][0-9].*")):
        is_left = old.suffix in (".html", ".pdf") and all(old != each.path for each in outputs)
        if is_left and may_replace(old) and not old.with_suffix(".ics").exists():  # That feed's.
            page = _almanac_in(old.with_suffix(".html"), path.with_suffix(".html"))
            if (data := _remains(old, page, place)) != old.read_bytes():
                outputs.insert(0, Output(old, partial(bytes, data)))  # Before its page changes.
    return outputs


def _almanac_in(*paths: Path) -> str:
    """The text of the first of these pages that exists and is no signpost, if any."""
    pages = (path.read_bytes() for path in paths if path.is_file())
    found = next((page for page in pages if not page.endswith(SIGNPOST_MARK)), b"")
    return found.decode(errors="surrogateescape")


def _remains(old: Path, page: str, place: SitePlace) -> bytes:
    """What may stay of an earlier file, to judge by its page.

    Nothing, if it is of another position or can hold a plan that has since become private.
    """
    observer, uses_plans = place.page.lead.observer, _HAS_PLANS in page
    uses_plans |= any(feed.calendar.lead.plans is not None for feed in place.feeds)
    points = _points(page, observer) if place.page.home else ()
    errors = (max(abs(a - observer.latitude), abs(b - observer.longitude)) for a, b in points)
    if uses_plans or place.is_retired or min(errors, default=0) >= _ROUNDING_DEGREES:
        return b""
    if old.suffix == ".html":
        return _coarse(page).encode(errors="surrogateescape")
    # Only a page can be rounded, so any finer position must be a town's own.
    fine = (point for point in points if any(each != round(each, 2) for each in point))
    return old.read_bytes() if all(nearest_town(*p)[1] < _SAME_POINT_KM for p in fine) else b""


def _points(text: str, observer: Observer) -> set[tuple[float, float]]:
    """Each position that a page shows, in degrees north and east."""
    points = set()
    for north, letter, east, side in _POSITION.findall(text):
        is_west = side == "W" or (side == "O" and observer.longitude < 0)
        latitude, longitude = (float(each.replace(",", ".")) for each in (north, east))
        points.add((-latitude if letter == "S" else latitude, -longitude if is_west else longitude))
    return points


def _coarse(text: str) -> str:
    """Round each position in a page to two decimals."""

    def rounded(degrees: re.Match[str]) -> str:
        return f"{float(f'{degrees[1]}.{degrees[3]}'):.2f}".replace(".", degrees[2])

    return _POSITION.sub(lambda found: _FINE_DEGREES.sub(rounded, found[0]), text)
