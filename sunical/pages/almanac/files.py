"""A place's almanac: one page for each year, and the files that its pages link to."""

from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

from sunical.base.units import year_days
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY
from sunical.formats.records import write_csv
from sunical.model.request import DEFAULT_EVENTS, Calendar, Request
from sunical.options.dates import today
from sunical.outputs import Feed, Formats, Output
from sunical.pages.almanac.box import box_name
from sunical.pages.almanac.subscriptions import subscription
from sunical.pages.almanac.timetables import year_timetables
from sunical.pages.almanac.year import year_context
from sunical.pages.lists import trip_page
from sunical.pages.rendering import place_context, render
from sunical.pages.sheets.pdf import paper_for, pdf_of, write_pdf
from sunical.pages.sheets.sheet import sheet_of
from sunical.pages.sheets.spans import printed_in
from sunical.site_file.look import Look
from sunical.text.language import language_of
from sunical.text.schedule import Edition, Schedule

Feeds = Mapping[str, Request]  # By file name.
Files = dict[str, bytes]  # By name, in the order to write them: a file before its links.


class Layout(NamedTuple):
    """The file names of a place's pages."""

    stem: str = ""  # The feed's file name, for `feed --html`. Empty in a site.
    html: bool = True  # False to write only the PDFs.

    def front_name(self) -> str:
        return f"{self.stem or 'index'}.html"

    def page_name(self, rest: object) -> str:
        return f"{self.stem}-{rest}.html" if self.stem else f"{rest}.html"


class Links(NamedTuple):
    """The addresses that a stand-alone page links to. An empty one gets no link."""

    feed: str = ""
    csv: str = ""
    years: Mapping[int, str] = {}
    home: str = ""
    box: str = ""


def almanac_page(request: Request, links: Links | None = None, year: int | None = None) -> bytes:
    """One page that needs no other file. By default it is of the span's year nearest to now."""
    links, sky = links or Links(), PlaceSky(request.observer)
    year = year or _current_year(request, request.span.years)
    if "://" in links.feed:
        request = request._replace(publication=request.publication._replace(url=links.feed))
    offer = subscription(request, links.feed, links.csv, links.box, language_of(request))
    plain = _plain_year(request, year)
    context = place_context(request, Look(), root="") | year_context(plain, sky)
    context |= {
        "has_index": False,
        "home": links.home,
        "front": "",
        "pages": links.years,
        "subscriptions": [offer] if links.feed else [],
        "pdfs": [],
    }
    sheets = [sheet_of(each, sky) for each in _printed_requests(plain, [request])]
    timetables = year_timetables(year, [(request, None)], sky)
    return render("almanac.html", **context, timetables=timetables, sheets=sheets)


def place_outputs(
    page: Calendar,
    feeds: Mapping[str, Feed],
    look: Look,
    folder: Path,
    formats: Formats,
    stem: str = "",
) -> list[Output]:
    """What is written beside a place's feeds, which are by file name. A site gives no `stem`."""
    layout, outputs = Layout(stem, formats.html), []
    if formats.pdf:
        look = look._replace(paper=formats.paper or paper_for(page.lead))

    def trip_pdf(feed: Feed) -> bytes:
        return pdf_of([trip_page(feed.calendar, {"": feed.edition}, look)], look)

    def editions() -> dict[str, Edition]:
        return {name: feed.edition for name, feed in feeds.items()}

    if not (home := page.home):
        for name, feed in feeds.items() if formats.pdf else ():
            outputs.append(Output((folder / name).with_suffix(".pdf"), partial(trip_pdf, feed)))
        root = "" if stem else "../"
        front = Output(
            folder / layout.front_name(), lambda: trip_page(page, editions(), look, root)
        )
        return outputs + [front] * formats.html

    def csv(name: str) -> bytes:
        return write_csv(feeds[name].edition).encode("utf-8-sig")  # Excel needs the BOM.

    @cache
    def pages() -> Files:
        schedules = {name: each.schedules[0] for name, each in editions().items()}
        return _pages(home, schedules, sky, look, layout)

    requests = {name: feed.calendar.lead for name, feed in feeds.items()}
    years, sky = _years(home, requests, look), next(iter(feeds.values())).sky
    for year in years:
        for name, parts in _pdf_parts(requests, year, look).items():
            outputs.append(Output(folder / name, partial(write_pdf, parts, look, sky)))
    if formats.html:
        for feed_name, name in _csv_names(requests, look).items():
            outputs.append(Output(folder / name, partial(csv, feed_name)))
        for year in years:
            for name in _page_names(year, _current_year(home, years), look, layout):
                outputs.append(Output(folder / name, partial(lambda key: pages()[key], name)))
    return outputs


def _pages(
    page: Request, schedules: Mapping[str, Schedule], sky: PlaceSky, look: Look, layout: Layout
) -> Files:
    feeds = {name: schedule.request for name, schedule in schedules.items()}
    years, language = _years(page, feeds, look), language_of(page)
    csv_names, current = _csv_names(feeds, look), _current_year(page, years)
    boxes = {name: quote(box_name(name)) if look.today_box else "" for name in feeds}
    offers = [
        subscription(feed, quote(name), quote(csv_names.get(name, "")), boxes[name], language)
        for name, feed in feeds.items()
    ]
    shared = place_context(page, look, root="" if layout.stem else "../") | {
        "has_index": not layout.stem,
        "home": "" if layout.stem else "../index.html",
        "front": quote(layout.front_name()),
        "pages": {year: quote(layout.page_name(year)) for year in years},
        "subscriptions": offers,
    }
    files: Files = {}
    for year in years:
        plain = _plain_year(page, year)
        pdfs = [
            (sheet_of(its_sheets[0], sky), quote(name))
            for name, its_sheets in _pdf_parts(feeds, year, look).items()
        ]
        context = shared | year_context(plain, sky) | {"pdfs": pdfs}
        if year < current and all(feed.is_rolling for feed in feeds.values()):
            # This page is kept as it is while the feeds roll on, so it must not say when they end.
            context["subscriptions"] = [offer.without_dates() for offer in offers]
        printed = _printed_requests(plain, list(feeds.values()))
        sheets = [sheet_of(request, sky, schedules.values()) for request in printed]
        timetables = year_timetables(
            year, zip(feeds.values(), schedules.values(), strict=True), sky
        )
        html = render(
            "almanac.html", look.templates, **context, timetables=timetables, sheets=sheets
        )
        files |= dict.fromkeys(_page_names(year, current, look, layout), html)
    return files


def _page_names(year: int, current: int, look: Look, layout: Layout) -> list[str]:
    if year != current:
        return [layout.page_name(year)]
    # With `later_pages = false`, the current year is written only once, as the front page.
    numbered = [layout.page_name(year)] if look.later_pages else []
    return [*numbered, layout.front_name()]


def _csv_names(feeds: Feeds, look: Look) -> dict[str, str]:
    """Each CSV's file name, by its feed's."""
    return {name: f"{PurePath(name).stem}-times.csv" for name in feeds if look.times_csv}


def _pdf_parts(feeds: Feeds, year: int, look: Look) -> dict[str, list[Request]]:
    """Each PDF's name, and the parts of its feed that it prints."""
    return {
        f"{PurePath(name).stem}-{year}.pdf": printed_in(feed, year)
        for name, feed in feeds.items()
        if look.paper and year in feed.span.years
    }


def _years(page: Request, feeds: Feeds, look: Look) -> range:
    """The years that get a page."""
    spans = [feed.span.years for feed in feeds.values()]
    years = range(min(span.start for span in spans), max(span.stop for span in spans))
    return years if look.later_pages else range(years.start, _current_year(page, years) + 1)


def _current_year(page: Request, years: range) -> int:
    return min(max(today(page.observer.zone).year, years[0]), years[-1])


def _plain_year(page: Request, year: int) -> Request:
    """A request for the whole year's sunrises and sunsets, whatever the feeds hold."""
    style = page.style._replace(title=None, calendar_name=None)
    return page._replace(span=year_days(year), events=DEFAULT_EVENTS, days=EVERY_DAY, style=style)


def _printed_requests(plain: Request, feeds: list[Request]) -> list[Request]:
    """A request for each sheet. The first prints unless the reader picks another."""
    year = plain.span.years[0]
    parts = [part for feed in feeds if year in feed.span.years for part in printed_in(feed, year)]
    others = [part for part in parts if _printed(part) != _printed(plain)]
    # If the first feed has other events, such as a pilot's, sunrise and sunset come last.
    is_special = (feeds[0].events, feeds[0].days) != (DEFAULT_EVENTS, EVERY_DAY)
    return [*others, plain] if is_special else [plain, *others]


def _printed(request: Request) -> tuple[object, ...]:
    """The parts of a request that show on a sheet, apart from its span."""
    style = request.style.locale, request.style.clock, request.style.step_s
    return request.observer, request.events, request.days, style, request.style.second_date
