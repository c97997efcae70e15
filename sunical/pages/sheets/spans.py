"""Which days go on a sheet: a calendar year, or a season with no break at New Year."""

import numpy as np

from sunical.base import limits
from sunical.base.units import Span, to_day, year_days
from sunical.events.day_filter import EVERY_DAY
from sunical.model.request import Request
from sunical.options.dates import today

_YEAR_DAYS = 366
_MOST_SEASONS = 3  # That touch one year. Days that are more scattered print as the year.
_OFF_SEASON_SHARE = 0.9  # A gap this close to the longest is the same gap in another year.


def printed_in(feed: Request, year: int) -> list[Request]:
    """The sheets that a year's page or PDF has for a feed. The current season comes first.

    Paper outlasts a rolling span, and a season is printed whole if the feed ends at New Year.
    """
    limit, years = feed.span, feed.span.years
    if feed.is_rolling or limit.first_day == year_days(years[0]).first_day:
        limit = limit._replace(first_day=year_days(limits.FIRST_YEAR).first_day)
    if feed.is_rolling or limit.last_day == year_days(years[-1]).last_day:
        limit = limit._replace(last_day=year_days(limits.LAST_YEAR).last_day)
    spans = _spans(feed, year, limit)
    if len(spans) > 1:
        this_day = to_day(today(feed.observer.zone))
        spans.sort(key=lambda span: span.last_day < this_day)
    return [feed._replace(span=span) for span in spans]


def printed_whole(request: Request) -> list[Request]:
    """The sheets that cover a request's span, and no other day."""
    request = request._replace(is_rolling=False)
    spans = {span for year in request.span.years for span in _spans(request, year, request.span)}
    return [request._replace(span=span) for span in sorted(spans)]


def _spans(request: Request, year: int, limit: Span) -> list[Span]:
    if seasons := _seasons(request, year, limit):
        return seasons
    if request.is_rolling:
        return [year_days(year)]
    return [request.span if len(request.span.days) <= _YEAR_DAYS else request.span.in_year(year)]


def _seasons(request: Request, year: int, limit: Span) -> list[Span]:
    """The seasons that touch a year, cut to `limit`. Empty if the events have no season."""
    filters = {(event.facts.days & request.days).season for event in request.events}
    if not filters or EVERY_DAY in filters:
        return []
    own = year_days(year)
    days = np.arange(own.first_day - _YEAR_DAYS, own.last_day + _YEAR_DAYS + 1)
    days = days[np.logical_or.reduce([each.allows(days, request.observer) for each in filters])]
    if not days.size:
        return []
    gaps = np.diff(days)
    cuts = np.flatnonzero((gaps > 1) & (gaps >= _OFF_SEASON_SHARE * gaps.max(initial=0))) + 1
    cut = (
        Span(max(int(run[0]), limit.first_day), min(int(run[-1]), limit.last_day))
        for run in np.split(days, cuts)
    )
    seasons = [span for span in cut if span.in_year(year).days]
    fits = len(seasons) <= _MOST_SEASONS and all(len(each.days) <= _YEAR_DAYS for each in seasons)
    return seasons if fits else []
