"""What is written beside a trip's feeds: one page, and a PDF of each feed."""

from collections.abc import Mapping
from pathlib import Path, PurePath

from sunical.model.request import Request
from sunical.pages.lists import trip_page
from sunical.pages.sheets.pdf import paper_for, pdf_of
from sunical.pages.signposts import redirect
from sunical.site.formats import Formats
from sunical.site_file.look import Look
from sunical.site_file.reader import SitePlace, feed_file
from sunical.text.schedule import Schedule


def trip_files(
    trip: Request, feeds: Mapping[str, Schedule], look: Look, formats: Formats, stem: str = ""
) -> dict[str, bytes]:
    """The files by name. `stem` names the page, and is empty in a site."""
    files, paper = {}, look._replace(paper=formats.paper or paper_for(trip))
    for name, feed in feeds.items() if formats.pdf else ():
        files[_pdf_name(name)] = pdf_of([trip_page(feed.request, {"": feed}, look)], paper)
    if formats.html:
        files[f"{stem or 'index'}.html"] = trip_page(trip, feeds, look, "" if stem else "../")
    return files


class TripPages:
    """The same for a site, where it stands in for `Pages`."""

    def __init__(self, place: SitePlace, look: Look, folder: Path, formats: Formats) -> None:
        self._place, self._look, self._folder, self._formats = place, look, folder, formats

    def paths(self) -> list[Path]:
        slugs, feeds = self._place.slugs, self._place.feeds
        pages = [self._folder / slug / "index.html" for slug in slugs if self._formats.html]
        names = [_pdf_name(feed_file(slugs[0], feed.names[0])) for feed in feeds]
        return pages + [self._folder / slugs[0] / name for name in names if self._formats.pdf]

    def files(self, schedules: dict[str, Schedule], _sky: object) -> dict[Path, bytes]:
        (slug, *aliases), page = self._place.slugs, self._place.page
        found = trip_files(page, schedules, self._look, self._formats)
        files = {self._folder / slug / name: data for name, data in found.items()}
        for alias in aliases if self._formats.html else ():
            target = f"../{slug}/index.html"
            files[self._folder / alias / "index.html"] = redirect(page, self._look, target)
        return files


def _pdf_name(feed_name: str) -> str:
    return f"{PurePath(feed_name).stem}.pdf"
