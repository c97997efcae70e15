"""How large a site and its repository will be, from one year of a few places built in memory."""

import re
from collections.abc import Sequence
from itertools import cycle, islice
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from sunical.base.errors import log
from sunical.base.units import year_days
from sunical.options.dates import now_s, today
from sunical.pages.almanac.box import BOX_ENDING
from sunical.pages.signposts import SIGNPOST_MARK
from sunical.site.formats import Formats
from sunical.site.place_files import place_files
from sunical.site_file.look import Look
from sunical.site_file.reader import SitePlace

Item = TypeVar("Item")

_SAMPLES = 5
_EVENT = re.compile(rb"BEGIN:VEVENT\r\n.*?\nDTSTART[^:]*:\d{4}(\d\d).*?\nEND:VEVENT\r\n", re.DOTALL)
# What ten years of monthly commits add to a repository, for each byte of the feeds and of a
# year's pages. Fitted to `tests/benchmark/growth.py`.
_GROWTH_PER_FEED_BYTE, _GROWTH_PER_PAGE_BYTE = 3.2, 4.0


class Year(NamedTuple):
    """The bytes in one place's files for one year."""

    feed_months: list[int]
    csvs: int
    pages: int
    boxes: int  # These do not grow with the span.

    def feed_bytes(self, months: int) -> int:
        """The most for a span of this length, whichever month it starts in."""
        return max(sum(islice(cycle(self.feed_months), at, at + months)) for at in range(12))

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
    span = year_days(today(place.page.observer.zone).year)
    feeds = tuple(feed._replace(request=feed.request._replace(span=span)) for feed in place.feeds)
    log.disabled = True  # A trial's warnings, such as of a large feed, are not about the real site.
    try:
        with TemporaryDirectory() as empty:
            trial, look = place._replace(feeds=feeds), Look(later_pages=False)
            files = list(place_files(trial, look, Path(empty), Formats(), now_s()))
    finally:
        log.disabled = False
    months, csvs, pages, boxes = [0] * 12, 0, 0, 0
    for path, data in files:
        if path.suffix == ".ics":
            for event in _EVENT.finditer(data):
                months[int(event[1]) - 1] += len(event[0])
        elif path.suffix == ".csv":
            csvs += len(data)
        elif path.name.endswith(BOX_ENDING):
            boxes += len(data)
        elif not data.endswith(SIGNPOST_MARK):
            pages += len(data)
    return Year(months, csvs, pages, boxes)
