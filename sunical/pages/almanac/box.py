"""The Today box: one feed's events for today, as a small page for another website to frame."""

from datetime import timedelta
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import urljoin

from sunical.base import limits
from sunical.base.units import Span, to_date, to_day, year_days
from sunical.events.facts import Gives
from sunical.model.request import Request
from sunical.options.dates import month_start, today
from sunical.outputs import Feed
from sunical.pages.almanac.timetables import Timetable, covers, schedule_over, timetable_of
from sunical.pages.almanac.year import page_span
from sunical.pages.rendering import place_context, render
from sunical.site_file.look import Look

BOX_ENDING = "-today.html"
_MONTHS = 13
_YEAR_DAYS = 365
# At 300 px wide: the headings and footer, a row, and room for the next few dates.
_FRAME_PIXELS, _ROW_PIXELS, _EXTRA_ROWS = 240, 30, 5


class Embedding(NamedTuple):
    """What a page needs to offer a box's `<iframe>`."""

    href: str
    url: str  # The whole address, or `href` again if the site does not know its own.
    height_pixels: int


def embedding(feed: Request, href: str) -> Embedding:
    # A period such as golden hour can occur twice a day, and a title takes a line of its own.
    rows = sum(2 if event.facts.gives is Gives.PERIODS else 1 for event in feed.events)
    rows = rows * (2 if feed.style.title else 1) + _EXTRA_ROWS
    return Embedding(href, urljoin(feed.publication.url, href), _FRAME_PIXELS + rows * _ROW_PIXELS)


def box_name(feed_name: str) -> str:
    return PurePath(feed_name).stem + BOX_ENDING


def today_box(published: Feed, look: Look, root: str = "") -> bytes:
    """`root` is the URL of the top of the site."""
    schedule, sky = published.edition.schedules[0], published.sky
    feed = schedule.request
    needed, whole_months = _spans(feed)
    if not covers(feed.span, needed):
        # The almanac's days are solved already, so use them if they are enough.
        almanac = page_span(to_date(needed.first_day).year)
        schedule = schedule_over(feed, almanac if covers(almanac, needed) else whole_months, sky)
    solved = schedule.request.span
    span = Span(whole_months.first_day, min(whole_months.last_day, solved.last_day))
    opens = span.first_day <= feed.span.first_day
    return _render(feed, look, root, [timetable_of(schedule, span, opens, ends=True)])


def retired_box(feed: Feed, look: Look, root: str) -> bytes:
    return _render(feed.calendar.lead, look, root, [])


def _spans(feed: Request) -> tuple[Span, Span]:
    """The days that a box must hold, and those days widened to whole months.

    With whole months, a rebuild changes the file only once a month.
    """
    first_day, last_day = feed.span
    now = to_day(today(feed.observer.zone))
    start = to_date(now if now in feed.span.days else first_day)
    # "Iftar=sunset" for 30 days would be false on the days after them, so its box ends with it.
    has_own_names = any(event.label and not event.membership for event in feed.events)
    if feed.is_rolling or len(feed.span.days) >= _YEAR_DAYS or not has_own_names:
        last_day = year_days(limits.LAST_YEAR).last_day
    end = month_start(start, _MONTHS) + timedelta(start.day - 1)
    return (
        Span(to_day(start), min(to_day(end), last_day)),
        Span(
            max(to_day(month_start(start)) - 1, first_day),  # Yesterday's events can end today.
            min(to_day(month_start(start, _MONTHS + 1)) + 2, last_day),
        ),
    )


def _render(feed: Request, look: Look, root: str, timetables: list[Timetable]) -> bytes:
    # A user's base.html may use any of an almanac's variables.
    context = place_context(feed, look, root) | {"year": feed.span.years[0]}
    context |= {"timetables": timetables, "skyline": bool(feed.observer.skyline)}
    return render("today-box.html", look.templates, **context)
