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
from sunical.pages.index import index_page
from sunical.pages.signposts import SIGNPOST_MARK, not_found_page, redirect, signpost
from sunical.places.gazetteer import nearest_town
from sunical.site.files import may_replace
from sunical.site_file import Look, Site, SitePlace

Makers = dict[str, Callable[[], bytes]]  # By file name.

# A build into an empty folder cannot know when the site began, so it writes signposts for the last
# few years, back to sunical's first. Older links get 404.html, which not every host shows.
_PAST_YEARS, _FIRST_PUBLISHED = 5, 2026
# O is Ost, or ouest.
_POSITION = re.compile(r"(\d+(?:[.,]\d+)?)° ?([NS]),? (\d+(?:[.,]\d+)?)° ?([EWO])")
_FINE_DEGREES = re.compile(r"(\d+)([.,])(\d{3,})")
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
    # First, since they are judged by pages that are about to be replaced.
    own = _earlier_pdfs(place, folder, own) | own
    kept: set[str] = set()
    if formats.html and place.is_retired:
        names = ["index.html", *map("{}.html".format, _years(place)[0])]
        names += _year_pages(folder / slug, look)
        own |= dict.fromkeys(names, partial(signpost, page, look, "retired"))
    elif formats.html and page.home:
        years, first_year, front_year = _years(place)
        carried, kept = _past_almanacs(place, folder, first_year)
        own |= carried
        for name in [*map("{}.html".format, years), *_year_pages(folder / slug, look)]:
            year, target = int(name[:4]), f"{name[:4]}.html"
            make = partial(signpost, page, look, "past" if year < front_year else "later", year)
            if name != target or year == front_year:
                make = partial(redirect, page, look, "index.html" if name == target else target)
            if name not in kept:
                own.setdefault(name, make)
    outputs = [Output(folder / slug / name, make) for name, make in own.items()]
    for alias in aliases:
        stale = _year_pages(folder / alias, look) if formats.html else []
        for name in dict.fromkeys([*own, *sorted(kept), *stale]):
            if name.endswith(".html"):
                target = f"../{slug}/{name if name in own or name in kept else 'index.html'}"
                outputs.append(Output(folder / alias / name, partial(redirect, page, look, target)))
            else:
                outputs.append(Output(folder / alias / (alias + name[len(slug) :]), own[name]))
    if formats.html and not _is_live_without_plans(place):
        # A table that is no longer made can hold a plan that has since become private.
        made = {each.path for each in outputs}
        tables = (old for each in place.slugs for old in (folder / each).glob("*-times.csv"))
        outputs += [Output(old, bytes) for old in tables if old not in made and may_replace(old)]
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
    return [path.name for path in _dated(folder) if may_replace(path, look.templates)]


def _dated(folder: Path) -> list[Path]:
    pages = sorted(folder.glob("[12][0-9][0-9][0-9]*.html"))
    return [path for path in pages if not path.name.endswith(BOX_ENDING) and path.is_file()]


def _past_almanacs(place: SitePlace, folder: Path, first_year: int) -> tuple[Makers, set[str]]:
    """Earlier builds' almanacs stay, and follow a new slug, unless they may show too much.

    Returns the files to write, and the names of the pages that stay.
    """
    carried: Makers = {}
    kept, slug = set[str](), place.slugs[0]
    for old_slug, path in [(each, path) for each in place.slugs for path in _dated(folder / each)]:
        if int(path.name[:4]) >= first_year or path.name in kept or not (old := _almanac_in(path)):
            continue
        is_the_owners = not (may_replace(path) or _POSITION.search(old))
        if is_the_owners or _may_stay(old, place):
            kept.add(path.name)
            text = _coarse(old).replace(f"/{old_slug}/{old_slug}-", f"/{slug}/{old_slug}-")
            link = rf"(?<![\w.-]){re.escape(old_slug)}(?=-[\w-]+\.(ics|csv|pdf|html)\b)"
            if (new := re.sub(link, slug, text)) != old or old_slug != slug:
                carried[path.name] = partial(new.encode, errors="surrogateescape")
    return carried, kept


def _earlier_pdfs(place: SitePlace, folder: Path, rewritten: Container[str]) -> Makers:
    """PDFs that this run does not rewrite follow a new slug, or go if they may show too much."""
    changed: Makers = {}
    slug = place.slugs[0]
    for old_slug in place.slugs:
        # A pattern for each slug would be slow to compile.
        pdfs = (folder / old_slug).glob("*.pdf")
        for pdf in (each for each in pdfs if each.name.startswith(f"{old_slug}-")):
            if (name := slug + pdf.name[len(old_slug) :]) in rewritten or not may_replace(pdf):
                continue
            names = f"{pdf.stem[-4:]}.html", "index.html"  # Its year's page, or else the front one.
            pages = (folder / each / name for name in names for each in place.slugs)
            if not _pdf_may_stay(_almanac_in(*pages), place):
                changed[name] = bytes
            elif old_slug != slug:
                changed[name] = pdf.read_bytes
    return changed


def beside_feed(feed: Feed, path: Path, formats: Formats) -> list[Output]:
    """What `feed` writes beside its file. Of other years' files, it removes what may not stay."""
    place, folder, outputs = SitePlace.of(feed.calendar), path.parent, list[Output]()
    if formats.html and place.page.home:
        outputs.append(Output(folder / box_name(path.name), partial(today_box, feed, Look())))
    outputs += place_outputs(place.page, {path.name: feed}, Look(), folder, formats, path.stem)
    for old in folder.glob(f"{glob.escape(path.stem)}-[12][0-9][0-9][0-9].*"):
        is_left = all(old != each.path for each in outputs) and may_replace(old)
        if not is_left or old.with_suffix(".ics").exists():  # Then it is that feed's.
            continue
        page = _almanac_in(old.with_suffix(".html"), path.with_suffix(".html"))
        if old.suffix == ".pdf" and not _pdf_may_stay(page, place):
            outputs.insert(0, Output(old, bytes))  # Before the page that it is judged by.
        new = _coarse(page) if _may_stay(page, place) else ""
        if old.suffix == ".html" and formats.html and new != page:
            outputs.append(Output(old, partial(new.encode, errors="surrogateescape")))
    return outputs


def _almanac_in(*paths: Path) -> str:
    """The text of the first of these pages that exists and is no signpost, if any."""
    pages = (path.read_bytes() for path in paths if path.is_file())
    found = next((page for page in pages if not page.endswith(SIGNPOST_MARK)), b"")
    return found.decode(errors="surrogateescape")


def _may_stay(text: str, place: SitePlace) -> bool:
    """Whether an earlier page is of this position, and can have no plan that is now private."""
    observer = place.page.lead.observer
    points = _points(text, observer) if place.page.home else ()
    errors = (max(abs(a - observer.latitude), abs(b - observer.longitude)) for a, b in points)
    return min(errors, default=0) < _ROUNDING_DEGREES and _is_live_without_plans(place)


def _is_live_without_plans(place: SitePlace) -> bool:
    return not place.is_retired and all(feed.calendar.lead.plans is None for feed in place.feeds)


def _pdf_may_stay(text: str, place: SitePlace) -> bool:
    """Judge a PDF by its page. It cannot be rounded, so a finer position must be a town's own."""
    points = _points(text, place.page.lead.observer)
    fine = (point for point in points if any(each != round(each, 2) for each in point))
    return _may_stay(text, place) and all(nearest_town(*p)[1] < _SAME_POINT_KM for p in fine)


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
