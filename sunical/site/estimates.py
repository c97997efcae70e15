"""How large a site and its repository will be, from a few places built in memory."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import cycle, islice
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from sunical.base import limits
from sunical.base.findings import collected
from sunical.base.units import Span, year_days
from sunical.options.dates import now_s, today
from sunical.pages.almanac.box import BOX_ENDING
from sunical.pages.signposts import SIGNPOST_MARK
from sunical.site.formats import Formats
from sunical.site.place_files import place_files
from sunical.site_file.look import Look
from sunical.site_file.reader import SitePlace

Item = TypeVar("Item")

_SAMPLES = 5
_FEED_YEARS = 5  # The calendar years that a new site's feed can reach.
_EVENT = re.compile(rb"BEGIN:VEVENT\r\n.*?\nDTSTART[^:]*:(\d{6}).*?\nEND:VEVENT\r\n", re.DOTALL)
# What ten years of monthly commits add to a repository, for each byte of the feeds and of a
# year's pages. Fitted to `tests/benchmark/growth.py`.
_GROWTH_PER_FEED_BYTE, _GROWTH_PER_PAGE_BYTE = 3.2, 4.0


class Year(NamedTuple):
    """The bytes in one place's files for one year."""

    feed_months: list[
        int
    ]  # These run on for `_FEED_YEARS`, since events may begin in a later year.
    csvs: int
    pages: int
    boxes: int  # These do not grow with the span.

    def feed_bytes(self, months: int) -> int:
        """The most for a span of this length, whichever month it starts in."""
        starts = range(len(self.feed_months))
        return max(sum(islice(cycle(self.feed_months), at, at + months)) for at in starts)

    def site_bytes(self, months: int, look: Look, years_kept: int, first_month: int = 12) -> float:
        """A span that starts in December touches the most years, and so has the most pages."""
        years = ceil((first_month - 1 + months) / 12)
        # The front page is a second copy of this year's, or else the only one.
        pages = years_kept + (years + 1 if look.later_pages else 1 + (first_month == 12))
        csvs = months / 12 if look.times_csv else 0
        boxes = self.boxes if look.today_box else 0
        return self.feed_bytes(months) + csvs * self.csvs + pages * self.pages + boxes

    def repository_bytes(self, months: int) -> float:
        return _GROWTH_PER_FEED_BYTE * self.feed_bytes(months) + _GROWTH_PER_PAGE_BYTE * self.pages


def sample(ordered: Sequence[Item]) -> list[Item]:
    """A few items, evenly spread."""
    count = min(len(ordered), _SAMPLES)
    return [ordered[len(ordered) * (2 * at + 1) // (2 * count)] for at in range(count)]


def trial_year(place: SitePlace) -> Year:
    this_year = today(place.page.observer.zone).year
    years = range(this_year, min(this_year + _FEED_YEARS, limits.LAST_YEAR + 1))
    months = Counter({b"%d%02d" % (year, month): 0 for year in years for month in range(1, 13)})
    for _, feed in _trial_files(place, years, Formats(html=False)):
        for event in _EVENT.finditer(feed):
            months[event[1]] += len(event[0])
    csvs, pages, boxes = 0, 0, 0
    for path, data in _trial_files(place, years[:1], Formats()):
        if path.suffix == ".csv":
            csvs += len(data)
        elif path.name.endswith(BOX_ENDING):
            boxes += len(data)
        elif path.suffix != ".ics" and not data.endswith(SIGNPOST_MARK):
            pages += len(data)
    return Year(list(months.values())[: 12 * len(years)], csvs, pages, boxes)


def _trial_files(place: SitePlace, years: range, formats: Formats) -> list[tuple[Path, bytes]]:
    span = Span(year_days(years[0]).first_day, year_days(years[-1]).last_day)
    feeds = tuple(feed._replace(request=feed.request._replace(span=span)) for feed in place.feeds)
    with collected(), TemporaryDirectory() as empty:  # A trial's warnings are not the site's.
        trial, look = place._replace(feeds=feeds), Look(later_pages=False)
        return list(place_files(trial, look, Path(empty), formats, now_s()))
