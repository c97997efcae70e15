"""The feeds whose own events lead an almanac, and the days of them that a year's page holds."""

from collections.abc import Iterable
from typing import NamedTuple

from sunical.base import limits
from sunical.base.units import Span, year_days
from sunical.days.place_sky import PlaceSky
from sunical.events.lists import named
from sunical.model.request import Request
from sunical.pages.almanac.schedule_data import Data, schedule_data
from sunical.pages.almanac.year import page_span
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.schedule import Schedule, word

_YEAR_DAYS = 366
_ON_EVERY_PAGE = [named(name).node for name in ("sunrise", "sunset", "day")]


class Timetable(NamedTuple):
    title: str
    zone: str
    notes: list[str]  # Which days are left out, and why others have no time.
    data: Data


def timetable_of(schedule: Schedule, span: Span, opens: bool, ends: bool) -> Timetable:
    request, language = schedule.request, schedule.language
    gaps = [
        reason
        for column in schedule.columns
        for day, reason in column.gap_reasons.items()
        if day in span.days
    ]
    notes = dict.fromkeys([names.days_chosen(request, language), *gaps, *schedule.caveats])
    return Timetable(
        title=names.timetable_title(request, language),
        zone=request.observer.zone,
        notes=list(filter(None, notes)),
        data=schedule_data(schedule, span, opens, ends),
    )


def year_timetables(
    year: int, feeds: Iterable[tuple[Request, Schedule | None]], sky: PlaceSky
) -> list[Timetable]:
    """One for each feed with events beyond sunrise and sunset. Give its schedule, if solved."""
    found, page = [], page_span(year)
    for feed, schedule in feeds:
        if all(event.node in _ON_EVERY_PAGE and not event.label for event in feed.events):
            continue
        # A page outlasts a rolling span, so it gets the whole year.
        own = page if feed.is_rolling else feed.span
        span = Span(max(page.first_day, own.first_day), min(page.last_day, own.last_day))
        if not span.days:
            continue
        if not (schedule and covers(feed.span, span)):
            schedule = schedule_over(feed, _with_later_days(span, feed), sky)
        opens = not feed.is_rolling and own.first_day >= page.first_day
        ends = feed.publication.runs_out and own.last_day < page.last_day
        found.append(timetable_of(schedule, span, opens, ends))
    return found


def _with_later_days(span: Span, feed: Request) -> Span:
    """Add a year, or more of a rolling feed, so that a rare event has its next dates."""
    later_day = min(span.last_day + _YEAR_DAYS, year_days(limits.LAST_YEAR).last_day)
    choose = max if feed.is_rolling else min
    return span._replace(last_day=choose(later_day, feed.span.last_day))


def covers(outer: Span, inner: Span) -> bool:
    return outer.first_day <= inner.first_day and inner.last_day <= outer.last_day


def schedule_over(feed: Request, span: Span, sky: PlaceSky) -> Schedule:
    """The feed's events over another span, without the texts that no page shows."""
    request = feed._replace(span=span)
    # The user's own titles are shown, and so is the day's length in the title of `day`.
    if feed.style.title or any(event.facts.is_day_line for event in feed.events):
        return word(solve(request, sky))
    return word(solve(request, sky, no_bearings=feed.events), cells_only=True)
