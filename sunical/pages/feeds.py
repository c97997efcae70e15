"""What a page has for each feed: a block in Today, a box for other websites, and its addresses."""

from datetime import datetime, time, timedelta
from pathlib import PurePath
from urllib.parse import urljoin

from sunical.base import limits
from sunical.base.units import HOUR_S, Span, to_date, to_day
from sunical.days.place_sky import PlaceSky
from sunical.events.facts import Gives
from sunical.model import Calendar, Request
from sunical.options.dates import month_start, today
from sunical.outputs import Feed, edition_of
from sunical.pages.rendering import place_context, render
from sunical.pages.tables import date_range, payload
from sunical.pages.year import page_span, plain_year, sunrise_table
from sunical.places.zones import load_zone
from sunical.site_file import SUN_NODES, Look
from sunical.text import names
from sunical.text.language import Language
from sunical.text.schedule import Edition
from sunical.text.timetable import Timetable, board_timetable

BOX_ENDING = "-today.html"
_BOX_MONTHS = 13
_YEAR_DAYS = 365
_PLAIN = Look()
# A box 300 px wide: its headings and footer, a row, and room for the next few dates.
_FRAME_PIXELS, _ROW_PIXELS, _EXTRA_ROWS = 240, 30, 5


class Block:
    """A feed's events, for Today, for its tab of Day by day, and for printing a week or a month.

    `opens` and `ends` say whether the calendar begins and ends with the table's days.
    """

    def __init__(self, table: Timetable, opens: bool, ends: bool) -> None:
        request, language = table.schedule.request, table.schedule.language
        self.table, self.zone = table, request.observer.zone
        self.title = names.board_title(request, language)
        self.contents = names.timetable_title(request, language)  # Two may have the same title.
        ending = language.say("This calendar ended on {date}.", date=language.date(table.days[-1]))
        clocks = [language.clock(hour * HOUR_S, False) for hour in (1, 13)]  # For the wall's clock.
        self.payload = payload(table, opens=opens, ending=ending if ends else "", clocks=clocks)


def has_own_events(feed: Request) -> bool:
    """Whether it has any beyond sunrise and sunset."""
    return any(event.label or event.node not in SUN_NODES for event in feed.events)


def year_block(
    year: int, calendar: Calendar, edition: Edition | None, sky: PlaceSky
) -> Block | None:
    """None if the feed has no day on the year's page. Give its edition, if that is made."""
    feed, page = calendar.lead, page_span(year)
    own = page if feed.is_rolling else feed.span  # A page outlasts a rolling span.
    if not (span := page.shared_with(own)).days:
        return None
    if not (edition and _covers(feed.span, span)):
        # Add a year, or more of a rolling feed, so that a rare event has its next dates.
        lasts = min(span.last_day + _YEAR_DAYS + 1, limits.DAYS.last_day), feed.span.last_day
        longer = Span(span.first_day, max(lasts) if feed.is_rolling else min(lasts))
        edition = edition_of(calendar.over(longer), sky)
    opens = not feed.is_rolling and own.first_day >= page.first_day
    ends = feed.publication.runs_out and own.last_day < page.last_day
    return Block(board_timetable(edition, span), opens, ends)


def _covers(outer: Span, inner: Span) -> bool:
    return outer.shared_with(inner) == inner


def box_name(feed_name: str) -> str:
    return PurePath(feed_name).stem + BOX_ENDING


def retired_box(feed: Feed, look: Look, root: str) -> bytes:
    return _box_page(feed.calendar.lead, look, root, [])


def today_box(source: Feed | Calendar, look: Look = _PLAIN, root: str = "") -> bytes:
    """A calendar's Today as a small page for another website to frame. `root` is the site's top."""
    if isinstance(source, Feed):  # Its days are solved already.
        calendar, edition, sky = source.edition.calendar, source.edition, source.sky
    else:
        calendar, edition, sky = source, None, PlaceSky(source.lead.observer)
    feed = calendar.lead
    first_day, last_day = feed.span
    now = to_day(today(feed.observer.zone))
    start = to_date(now if now in feed.span.days else first_day)
    # "Iftar=sunset" for 30 days would be false on the days after them, so its box ends with it.
    has_own_names = any(event.label and not event.membership for event in feed.events)
    if feed.is_rolling or len(feed.span.days) >= _YEAR_DAYS or not has_own_names:
        last_day = limits.DAYS.last_day
    end = month_start(start, _BOX_MONTHS) + timedelta(start.day - 1)
    needed = Span(to_day(start), min(to_day(end), last_day))
    # With whole months, a rebuild changes the file only once a month. A night crosses midnight.
    months = Span(to_day(month_start(start)) - 1, to_day(month_start(start, _BOX_MONTHS + 1)) + 2)
    months = months.shared_with(Span(first_day, last_day))
    page, plain = page_span(start.year), plain_year(feed, start.year)
    if edition and _covers(feed.span, needed):
        table = board_timetable(edition, months.shared_with(feed.span))
    elif edition and _covers(page, needed) and plain._replace(span=feed.span) == feed:
        table = sunrise_table(plain, sky)  # The almanac needs these days too.
    else:
        span = months.shared_with(page) if _covers(page, needed) else months
        table = board_timetable(edition_of(calendar.over(span), sky), span)
    return _box_page(feed, look, root, [Block(table, table.days[0] <= first_day, True)])


def _box_page(feed: Request, look: Look, root: str, blocks: list[Block]) -> bytes:
    context = place_context(feed, look, root) | {"home": ""}
    return render("today-box.html", **context, year=feed.span.years[0], blocks=blocks)


class Ending:
    """When a calendar runs out."""

    def __init__(self, calendar: Calendar, language: Language) -> None:
        last_day = calendar.span.last_day
        zone = (calendar.home or (calendar.stays or calendar.away)[-1]).observer.zone
        self.period, self.last_date = date_range(language, calendar.span), language.date(last_day)
        self.at_s, self.is_past = midnight_s(last_day + 1, zone), to_date(last_day) < today(zone)


def midnight_s(day: int, zone: str) -> int:
    return round(datetime.combine(to_date(day), time(), load_zone(zone)).timestamp())


class Offer:
    """What the Subscribe section says of a feed. An empty address gets no link."""

    def __init__(
        self, calendar: Calendar, language: Language, href: str, csv: str = "", box: str = ""
    ) -> None:
        feed, self.name = calendar.lead, names.calendar_name(calendar)
        self.title = names.board_title(feed, language)
        self.contents = names.timetable_title(feed, language)
        self.ending = Ending(calendar, language) if feed.publication.runs_out else None
        self.href, self.csv_href, self.box_href = href, csv, box
        # If the site does not know its own address, these are empty and `box` again.
        self.url, self.box_url = feed.publication.url, urljoin(feed.publication.url, box)
        # A period such as golden hour can occur twice a day, and a title takes a line of its own.
        rows = sum(2 if event.facts.gives is Gives.PERIODS else 1 for event in feed.events)
        rows = rows * (2 if feed.style.title else 1) + _EXTRA_ROWS
        self.box_pixels = _FRAME_PIXELS + rows * _ROW_PIXELS
