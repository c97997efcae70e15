"""A place's almanac: one page for each year, and the files that its pages link to."""

from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

from sunical.base.stages import Staged, finish
from sunical.base.units import to_date, year_days
from sunical.formats.csv_table import write_csv
from sunical.model.request import DEFAULT_EVENTS, Request, day_filter
from sunical.options.dates import today
from sunical.pages.almanac.year import year_context
from sunical.pages.brand import place_context
from sunical.pages.rendering import render
from sunical.pages.sheets.pdf import write_pdf
from sunical.pages.sheets.sheet import Sheet, part_in, years_of
from sunical.site_file.look import Look
from sunical.text import names
from sunical.text.language import Language, language_of

Feeds = Mapping[str, Request]  # By file name.
Files = dict[str, bytes]  # By name. Each comes before the pages that link to it.

_PAGE_BYTES = 250_000


class Layout(NamedTuple):
    """What a place's pages are called."""

    stem: str = ""  # The feed's, for pages that stand beside it. A site's have none.
    html: bool = True  # Without pages, only the PDFs are left.

    def front_name(self) -> str:
        return f"{self.stem or 'index'}.html"

    def page_name(self, rest: object) -> str:
        return f"{self.stem}-{rest}.html" if self.stem else f"{rest}.html"

    def sheet_name(self, year: int, number: int) -> str:
        return self.page_name(f"{year}-sheet-{number}")


class Links(NamedTuple):
    """The addresses that a lone page leads to. It leaves out what has none."""

    feed: str = ""
    csv: str = ""
    years: Mapping[int, str] = {}
    home: str = ""
    rolling: bool = False  # Whether the feed moves on by itself, and so never ends.


class Subscription(NamedTuple):
    name: str
    contents: str
    href: str
    csv_href: str
    url: str  # Empty if the site does not know its own address.
    period: str = ""
    last_day: int | None = None
    last_date: str = ""
    has_ended: bool = False


def almanac_page(
    request: Request, links: Links | None = None, look: Look | None = None, year: int | None = None
) -> bytes:
    """One page that needs no other file. By default, of the span's year that is nearest to now."""
    links, look = links or Links(), look or Look()
    year = year or _current_year(request, years_of(request))
    if "://" in links.feed and not request.url:
        request = request._replace(url=links.feed)
    offer = _subscription(request, links.feed, links.csv, language_of(request), links.rolling)
    plain = _plain_year(request, year)
    return render(
        "almanac.html",
        look.templates,
        **place_context(request, look, root=""),
        **finish(year_context(plain)),
        has_index=False,
        home=links.home,
        front="",
        pages=links.years,
        subscriptions=[offer] if links.feed else [],
        sheets=_sheets(plain, [request]),
        more_sheets=[],
        pdfs=[],
    )


def beside_feed(request: Request, path: Path, html: bool = True, paper: str = "") -> Files:
    """The files of `feed --html` and `feed --pdf`."""
    look, layout = Look(paper=paper), Layout(path.stem, html)
    return finish(almanac_files(request, {path.name: request}, look, layout))


def almanac_names(page: Request, feeds: Feeds, look: Look, layout: Layout) -> list[str]:
    """All that `almanac_files` may write. Only rendering tells if a sheet needs its own page."""
    years = _years(page, feeds, look)
    found = [name for year in years for name in _pdf_parts(feeds, year, look)]
    if layout.html:
        found += _csv_names(feeds, look).values()
        for year in years:
            sheets = _sheets(_plain_year(page, year), list(feeds.values()))
            found += [layout.sheet_name(year, number) for number, _ in enumerate(sheets, 1)]
            found += _page_names(year, _current_year(page, years), look, layout)
    return found


def almanac_files(page: Request, feeds: Feeds, look: Look, layout: Layout) -> Staged[Files]:
    files: Files = {}
    for year in _years(page, feeds, look):
        for name, part in _pdf_parts(feeds, year, look).items():
            files[name] = write_pdf(part, look)
    if layout.html:
        for feed_name, name in _csv_names(feeds, look).items():
            # The BOM is what makes Excel read UTF-8.
            files[name] = write_csv(feeds[feed_name]).encode("utf-8-sig")
            yield
        files |= yield from _pages(page, feeds, look, layout)
    return files


def _pages(page: Request, feeds: Feeds, look: Look, layout: Layout) -> Staged[Files]:
    years, language = _years(page, feeds, look), language_of(page)
    csv_names, current = _csv_names(feeds, look), _current_year(page, years)
    shared = place_context(page, look, root="" if layout.stem else "../") | {
        "has_index": not layout.stem,
        "home": "" if layout.stem else "../index.html",
        "front": quote(layout.front_name()),
        "pages": {year: quote(layout.page_name(year)) for year in years},
        "subscriptions": [
            _subscription(feed, quote(name), quote(csv_names.get(name, "")), language)
            for name, feed in feeds.items()
        ],
    }
    files: Files = {}
    for year in years:
        plain = _plain_year(page, year)
        pdfs = [(Sheet(part), quote(name)) for name, part in _pdf_parts(feeds, year, look).items()]
        context = shared | (yield from year_context(plain)) | {"pdfs": pdfs}
        yield
        sheets = _sheets(plain, list(feeds.values()))
        own_pages = {layout.sheet_name(year, at): sheet for at, sheet in enumerate(sheets, 1)}
        links = [(sheet, quote(name)) for name, sheet in own_pages.items()]
        # If they make the page too large, the sheets move to pages of their own.
        for kept, moved in ((sheets, []), ([Sheet(plain)], links), ([], links)):
            html = render("almanac.html", look.templates, **context, sheets=kept, more_sheets=moved)
            if len(html) < _PAGE_BYTES:
                break
        for name, sheet in own_pages.items() if moved else ():
            files[name] = render("sheet-page.html", look.templates, **context, sheet=sheet)
        files |= dict.fromkeys(_page_names(year, current, look, layout), html)
    return files


def _page_names(year: int, current: int, look: Look, layout: Layout) -> list[str]:
    if year != current:
        return [layout.page_name(year)]
    # A site that is short of room does without the copy, and sends its readers to the front page.
    numbered = [layout.page_name(year)] if look.later_pages else []
    return [*numbered, layout.front_name()]


def _csv_names(feeds: Feeds, look: Look) -> dict[str, str]:
    """By their feeds' names."""
    return {name: f"{PurePath(name).stem}-times.csv" for name in feeds if look.times_csv}


def _pdf_parts(feeds: Feeds, year: int, look: Look) -> dict[str, Request]:
    """Each PDF's name, and the part of its feed that it prints."""
    return {
        f"{PurePath(name).stem}-{year}.pdf": part_in(year, feed)
        for name, feed in feeds.items()
        if look.paper and year in years_of(feed)
    }


def _years(page: Request, feeds: Feeds, look: Look) -> range:
    """Those that get a page."""
    spans = [years_of(feed) for feed in feeds.values()]
    years = range(min(span.start for span in spans), max(span.stop for span in spans))
    return years if look.later_pages else range(years.start, _current_year(page, years) + 1)


def _current_year(page: Request, years: range) -> int:
    return min(max(today(page.observer.zone).year, years[0]), years[-1])


def _plain_year(page: Request, year: int) -> Request:
    """The whole year's sunrises and sunsets, whatever the feeds hold."""
    first_day, last_day = year_days(year)
    return page._replace(
        first_day=first_day,
        last_day=last_day,
        events=DEFAULT_EVENTS,
        weekdays=None,
        months=None,
        title=None,
    )


def _sheets(plain: Request, feeds: list[Request]) -> list[Sheet]:
    """The first is what prints unless the reader picks another."""
    year = to_date(plain.first_day).year
    parts = [part_in(year, feed) for feed in feeds if year in years_of(feed)]
    own = [part for part in parts if _printed(part) != _printed(plain)]
    # A lone feed of other events, such as a pilot's, is what its page is for.
    is_special = len(feeds) == 1 and feeds[0].events != DEFAULT_EVENTS
    return [Sheet(each) for each in ([*own, plain] if is_special else [plain, *own])]


def _printed(request: Request) -> tuple[object, ...]:
    """All that shows on a sheet, apart from its span."""
    style = request.locale, request.clock, request.step_s
    return request.observer, request.events, day_filter(request), style


def _subscription(
    feed: Request, href: str, csv_href: str, language: Language, rolling: bool = False
) -> Subscription:
    offer = Subscription(
        name=names.calendar_name(feed, language_of(feed)),
        contents=feed.calendar_name or names.contents(feed, language),
        href=href,
        csv_href=csv_href,
        url=feed.url,
    )
    if rolling:
        return offer
    return offer._replace(
        period=f"{language.date(feed.first_day)} – {language.date(feed.last_day)}",
        last_day=feed.last_day,
        last_date=language.date(feed.last_day),
        has_ended=to_date(feed.last_day) < today(feed.observer.zone),
    )
