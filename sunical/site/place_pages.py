"""A place's pages: its almanacs and boxes, and a signpost or redirect at each former URL."""

from itertools import product
from pathlib import Path

from sunical.days.place_sky import PlaceSky
from sunical.model.request import Request
from sunical.options.dates import today
from sunical.pages.almanac.box import BOX_ENDING, box_name, retired_box, today_box
from sunical.pages.almanac.files import Files, Layout, almanac_files, almanac_names
from sunical.pages.sheets.pdf import paper_for
from sunical.pages.signposts import SIGNPOST_MARK, redirect, signpost
from sunical.site.formats import Formats
from sunical.site.overwrites import may_replace
from sunical.site_file.look import Look
from sunical.site_file.reader import SiteFeed, SitePlace, feed_file
from sunical.text.schedule import Schedule

# A build into an empty folder cannot know when the site began, so it writes signposts for the last
# few years, back to sunical's first. Older links get 404.html, which not every host shows.
_PAST_YEARS, _FIRST_PUBLISHED = 5, 2026


class Pages:
    """A place's pages, and the downloads that they link to."""

    def __init__(self, place: SitePlace, look: Look, folder: Path, formats: Formats) -> None:
        if formats.pdf:
            look = look._replace(paper=formats.paper or paper_for(place.page))
        self._place, self._look, self._folder = place, look, folder
        self._layout = Layout(html=formats.html)
        self._slug, *self._aliases = place.slugs
        self._feeds: dict[str, Request] = {
            feed_file(self._slug, feed.names[0]): feed.request
            for feed in place.feeds
            if place.is_retired or not feed.is_retired
        }
        first_year = min(feed.span.years[0] for feed in self._feeds.values())
        last_year = max(feed.span.years[-1] for feed in self._feeds.values())
        this_year = today(place.page.observer.zone).year
        self._front_year = min(max(this_year, first_year), last_year)
        earliest = max(this_year - _PAST_YEARS, _FIRST_PUBLISHED)
        self._past_years = range(earliest, min(first_year, this_year))
        years = [*self._past_years, *range(first_year, last_year + 1)]
        self._year_pages = {f"{year}.html": year for year in years if formats.html}
        self._addresses = ["index.html", *self._year_pages] if formats.html else []

    def paths(self) -> list[Path]:
        """Every path that `files` may write, found without rendering anything."""
        names = set(self._addresses)
        if not self._place.is_retired:
            names.update(almanac_names(self._place.page, self._feeds, self._look, self._layout))
        paths = (self._path(slug, name) for slug in self._place.slugs for name in names)
        boxes = (path for feed in self._place.feeds for path in self._box_paths(feed))
        return sorted({*paths, *boxes} - self._kept())

    def files(self, schedules: dict[str, Schedule], sky: PlaceSky) -> dict[Path, bytes]:
        """The files to write. `schedules` holds the live feeds' schedules, by file name."""
        pages = (
            self._retired_pages() if self._place.is_retired else self._live_pages(schedules, sky)
        )
        page, kept = self._place.page, self._kept()
        files = self._boxes(schedules, sky)
        for name, data in pages.items():
            if (path := self._path(self._slug, name)) not in kept:
                files[path] = data
        for alias in self._aliases:
            for name in pages | dict.fromkeys(self._pages_in(alias)):
                if name.endswith(".html"):
                    target = f"../{self._slug}/{name if name in pages else 'index.html'}"
                    files[self._path(alias, name)] = redirect(page, self._look, target)
                else:
                    files[self._path(alias, name)] = pages[name]
        return files

    def _boxes(self, schedules: dict[str, Schedule], sky: PlaceSky) -> dict[Path, bytes]:
        files: dict[Path, bytes] = {}
        for feed in self._place.feeds:
            if paths := self._box_paths(feed):
                if feed.is_retired:
                    box = retired_box(feed.request, self._look, "../")
                else:
                    schedule = schedules[feed_file(self._slug, feed.names[0])]
                    box = today_box(feed.request, schedule, sky, self._look, "../")
                files |= dict.fromkeys(paths, box)
        return files

    def _box_paths(self, feed: SiteFeed) -> list[Path]:
        """A box lies beside each copy of its feed, since other sites keep its old addresses."""
        if not (self._layout.html and self._look.today_box):
            return []
        copies = product(self._place.slugs, feed.names)
        return [self._folder / slug / box_name(feed_file(slug, name)) for slug, name in copies]

    def _live_pages(self, schedules: dict[str, Schedule], sky: PlaceSky) -> Files:
        page, look = self._place.page, self._look
        files = almanac_files(page, schedules, sky, look, self._layout)
        for name, year in self._year_pages.items():
            if name in files:
                continue
            if year == self._front_year:
                files[name] = redirect(page, look, "index.html")
            else:
                files[name] = signpost(
                    page, look, "past" if year < self._front_year else "later", year
                )
        return files

    def _retired_pages(self) -> Files:
        names = [*self._addresses, *self._pages_in(self._slug)]
        return dict.fromkeys(names, signpost(self._place.page, self._look, "retired"))

    def _kept(self) -> set[Path]:
        """Past years' almanacs left by an earlier build, which signposts must not replace."""
        if self._place.is_retired:
            return set()
        paths = (self._path(self._slug, f"{year}.html") for year in self._past_years)
        return {
            path
            for path in paths
            if path.is_file() and not path.read_bytes().endswith(SIGNPOST_MARK)
        }

    def _pages_in(self, slug: str) -> list[str]:
        """The names of year pages from earlier builds, which would go stale unless replaced."""
        if not self._layout.html:
            return []
        pages = sorted((self._folder / slug).glob("[12][0-9][0-9][0-9]*.html"))
        pages = [path for path in pages if not path.name.endswith(BOX_ENDING)]
        return [path.name for path in pages if may_replace(path, self._look.templates)]

    def _path(self, slug: str, name: str) -> Path:
        """A file's path in a slug's folder. A download is renamed to begin with that slug."""
        if not name.endswith(".html"):
            name = slug + name.removeprefix(self._slug)
        return self._folder.joinpath(slug, name)
