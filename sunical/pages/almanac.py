"""A place's pages: an almanac for each year or a trip's page, and the files that they link to."""

import codecs
from collections.abc import Mapping, Sequence
from functools import cache, partial
from operator import attrgetter
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

from sunical.base.units import Span
from sunical.days.place_sky import PlaceSky
from sunical.formats.records import write_csv
from sunical.model import Calendar, Request
from sunical.options.dates import today
from sunical.outputs import Feed, Formats, Output, edition_of
from sunical.pages.feeds import Block, Offer, box_name, has_own_events, year_block
from sunical.pages.lists import trip_outputs, trip_page
from sunical.pages.pdf import paper_for, sheets_pdf
from sunical.pages.rendering import place_context, render
from sunical.pages.sheets import Sheet, offered_in, printed_in, sheet_of
from sunical.pages.year import page_span, plain_year, sunrise_table, year_context
from sunical.site_file import Look
from sunical.text import names
from sunical.text.language import language_for, language_of
from sunical.text.schedule import Edition

# The parts of a request that show on a sheet, apart from its span.
_STYLES = ("locale", "translations", "clock", "step_s", "second_date")
_ON_A_SHEET = attrgetter("observer", "events", "days", *(f"style.{each}" for each in _STYLES))


class Links(NamedTuple):
    """The addresses that a stand-alone page links to. An empty one gets no link."""

    feed: str = ""
    csv: str = ""
    years: Mapping[int, str] = {}
    home: str = ""
    box: str = ""


def almanac_page(calendar: Calendar, links: Links | None = None, year: int | None = None) -> bytes:
    """One page that needs no other file. By default it is of the span's year nearest to now."""
    if not (home := calendar.home):
        return trip_page(calendar, [edition_of(calendar.whole())], Look())
    links = links or Links()
    if "://" in links.feed:
        calendar = calendar.each(publication=home.publication._replace(url=links.feed))
    offer = Offer(calendar, language_of(home), links.feed, links.csv, links.box)
    context = place_context(home, Look(), root="")
    context |= {"home": links.home, "front": "", "pages": links.years, "pdfs": []}
    year, sky = year or _current_year(home, calendar.span.years), PlaceSky(home.observer)
    return _page(home, year, [(calendar, None)], [offer] if links.feed else [], sky, context)


def place_outputs(
    page: Calendar,
    feeds: Mapping[str, Feed],
    look: Look,
    folder: Path,
    formats: Formats,
    stem: str = "",
) -> list[Output]:
    """What is written beside a place's feeds, which are by file name. A site gives no `stem`.

    Each file comes before any page that links to it.
    """
    front, root = f"{stem or 'index'}.html", "" if stem else "../"
    if formats.pdf:
        look = look._replace(paper=formats.paper or paper_for(page.lead))
    if not (home := page.home):
        return trip_outputs(page, feeds, look, folder / front, root, formats)

    language, sky = language_of(home), next(iter(feeds.values())).sky
    years = Span.around(feed.calendar.span for feed in feeds.values()).years
    current = _current_year(home, years)
    years = years if look.later_pages else range(years.start, current + 1)
    year_names = {year: f"{stem}-{year}.html" if stem else f"{year}.html" for year in years}
    csv_names = {name: f"{PurePath(name).stem}-times.csv" for name in feeds if look.times_csv}
    pdfs = {
        f"{PurePath(name).stem}-{year}.pdf": (feed.calendar, year)
        for year in (years if formats.pdf else ())
        for name, feed in feeds.items()
        if year in feed.calendar.span.years
    }

    def pdf(calendar: Calendar, year: int) -> bytes:
        return sheets_pdf(calendar, printed_in(calendar.lead, year), look, sky)

    def table(name: str) -> bytes:
        text = write_csv(feeds[name].edition, is_published=True)
        return codecs.BOM_UTF8 + text.encode()  # Excel needs the BOM.

    @cache  # The current year's is also the front page.
    def almanac(year: int) -> bytes:
        made = [(feed.edition.calendar, feed.edition) for feed in feeds.values()]
        # A past year's page is kept as it is while the feeds roll on, so it must name no end.
        is_kept = year < current and all(calendar.lead.is_rolling for calendar, _ in made)
        offers = []
        for name, (calendar, _) in zip(feeds, made, strict=True):
            csv, box = quote(csv_names.get(name, "")), quote(box_name(name)) * look.today_box
            offers.append(Offer(calendar, language, quote(name), csv, box))
            offers[-1].ending = None if is_kept else offers[-1].ending
        context = place_context(home, look, root) | {
            "front": quote(front),
            "pages": {each: quote(name) for each, name in year_names.items()},
            "pdfs": [(_title(c.lead, home), quote(n)) for n, (c, y) in pdfs.items() if y == year],
        }
        return _page(home, year, made, offers, sky, context)

    outputs = [Output(folder / name, partial(pdf, *each)) for name, each in pdfs.items()]
    if formats.html:
        if len(years) == 1:
            sky.days(page_span(current))  # The feeds then share the page's Sun.
        outputs += [Output(folder / name, partial(table, feed)) for feed, name in csv_names.items()]
        # With `later_pages = false`, the current year is written only once, as the front page.
        pages = [(year, n) for year, n in year_names.items() if look.later_pages or year != current]
        for year, name in [*pages, (current, front)]:
            outputs.append(Output(folder / name, partial(almanac, year)))
    return outputs


def _current_year(home: Request, years: range) -> int:
    return min(max(today(home.observer.zone).year, years[0]), years[-1])


def _title(feed: Request, home: Request) -> str:
    title, zone = names.timetable_title(feed, language_of(feed)), feed.observer.zone
    return title if zone == home.observer.zone else f"{title}, {zone}"


def _page(
    home: Request,
    year: int,
    feeds: Sequence[tuple[Calendar, Edition | None]],
    offers: Sequence[Offer],
    sky: PlaceSky,
    context: dict[str, object],
) -> bytes:
    """A year's almanac. Each feed comes with its edition, if that has been made."""
    plain = plain_year(home, year)
    context = context | year_context(plain, sky)
    blocks: list[Block] = []
    choices: list[Mapping[str, object]] = []
    for calendar, edition in feeds:
        is_own = has_own_events(feed := calendar.lead)
        prints = year in calendar.span.years and _ON_A_SHEET(feed) != _ON_A_SHEET(plain)
        if (is_own or prints) and (block := year_block(year, calendar, edition, sky)):
            blocks += [block] * is_own
            if prints:
                sheets = [sheet_of(calendar, span, sky, edition) for span in offered_in(feed, year)]
                choices.append({"sheets": sheets, "block": block, "is_own": is_own})

    # The first choice is the one that prints. If the first feed is a pilot's, say, then it is that.
    is_special = (feeds[0][0].lead.events, feeds[0][0].lead.days) != (plain.events, plain.days)
    sun = {"sheets": [Sheet(sunrise_table(plain, sky), plain.span)], "block": None}
    choices.insert(len(choices) if is_special else 0, sun)
    endings = (offer.ending for offer in offers if offer.ending)
    context |= {"offers": offers, "ending": max(endings, key=attrgetter("at_s"), default=None)}
    page = render("almanac.html", **context, blocks=blocks, choices=choices)
    # A later build reads this to learn whether the place has moved, so it is always in English.
    position = names.position(plain.observer, language_for(None, None, 60))
    return page + f"<!-- {position} -->\n".encode()
