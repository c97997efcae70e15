"""How large a site will be, from a few places built in memory, and the settings that let it fit."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from sunical.base import limits
from sunical.base.findings import collected, note, warn
from sunical.base.units import Span, year_days
from sunical.options.dates import now_s, today
from sunical.options.requests import make_calendar
from sunical.options.table import Layer, parse_layer
from sunical.outputs import LARGE_BYTES, Formats
from sunical.places.place import Place, own_zone
from sunical.site import build
from sunical.site.build import describe_size, outputs_of
from sunical.site_file import Look, Site, SitePlace

Item = TypeVar("Item")

REPOSITORY_BYTES = 1_000_000_000  # The most that GitHub recommends for a site's repository.
_FEED_YEARS = 5  # The calendar years that a new site's feed can reach. Events may begin in any.
_YEARS_KEPT = 10  # A committed site gains an almanac each year. Leave room for this many.
_FEED_HEADROOM = 1.01  # For the header, leap days, and towns outside the sample.
_SITE_HEADROOM = 1.08  # For the index, and because only a few places are measured.
# What ten years of monthly commits add to a repository, for each byte of the feeds and of a
# year's page. Rounded up from `tests/benchmark/growth.py`.
_GROWTH_PER_BYTE = 4
_EVENT = re.compile(rb"BEGIN:VEVENT\r\n.*?\nDTSTART[^:]*:(\d{6}).*?\nEND:VEVENT\r\n", re.DOTALL)
_EXTRAS = {
    "times_csv": "the CSVs",
    "later_pages": "the later years' pages",
    "descriptions": "events' descriptions",
}


class Size(NamedTuple):
    """The site file's settings that decide a site's size, and the bytes that they give a place."""

    ahead: int
    times_csv: bool
    later_pages: bool
    descriptions: bool
    feed_bytes: int  # The most, whichever month the span starts in.
    page_bytes: int  # One year's almanac.
    all_bytes: float

    def room(self, years_kept: int = 0) -> float:
        """How many such places a host holds."""
        return build.LIMIT_BYTES / _SITE_HEADROOM / (self.all_bytes + years_kept * self.page_bytes)

    def committed_room(self) -> float:
        """How many a host and a repository hold, after ten years of commits."""
        growth_bytes = _GROWTH_PER_BYTE * (self.feed_bytes + self.page_bytes)
        return min(self.room(_YEARS_KEPT), REPOSITORY_BYTES / growth_bytes)


def plan_new_site(places: Sequence[Place], layer: Layer, host_commits: bool) -> tuple[Size, bool]:
    """Pick the best settings that fit, and say so. Also return whether to commit the site."""
    sample = _sample(sorted(places, key=lambda place: place.latitude))  # Size varies with it.
    for options in (layer, layer | parse_layer({"description": ""})):
        # With a zone given, a doubt about it waits for the build.
        calendars = (make_calendar(each, options | {"tz": own_zone(each)}) for each in sample)
        sizes = _sizes(list(map(SitePlace.of, calendars)), range(48, 11, -1))
        small = [each for each in sizes if each.feed_bytes * _FEED_HEADROOM <= LARGE_BYTES]
        if fitting := [each for each in small if len(places) <= each.room()]:
            break
    else:
        fitting = sizes[-1:]
        warn(
            f"even 12 months without descriptions make feeds of {sizes[-1].feed_bytes / 1e6:.1f} "
            f"MB, and 1 GB holds about {sizes[-1].room():,.0f} such places. Google Calendar may "
            "refuse a feed over 1 MB: share the events among several [feeds.NAME]. For more "
            "places, use a host other than GitHub or GitLab, or raise --min-population."
        )
    # To be committed, a site gives up its CSVs and later pages, but no months.
    longest = [each for each in fitting if each.ahead == fitting[0].ahead]
    lasting = [each for each in longest if host_commits and len(places) <= each.committed_room()]
    chosen = (lasting or longest)[0]
    left_out = " and ".join(name for key, name in _EXTRAS.items() if not getattr(chosen, key))
    note(
        f"Picked ahead = {chosen.ahead} months, to keep each feed under 1 MB and the site under "
        f"1 GB. The site will take about {describe_size(len(places) * chosen.all_bytes)}."
        + (left_out and f" To fit, sunical.toml leaves out {left_out}.")
    )
    return chosen, bool(lasting)


def can_commit(site: Site) -> bool:
    """Whether an existing site, and its repository, would fit after ten years of commits."""
    sample = _sample(site.places)
    months = max(len(feed.calendar.span.months) for place in sample for feed in place.feeds)
    (size,) = _sizes(sample, [months - 2], [(site.look.times_csv, site.look.later_pages)])
    return len(site.places) <= size.committed_room()


def _sample(ordered: Sequence[Item]) -> list[Item]:
    """Up to five items, evenly spread from the first to the last."""
    return [ordered[at] for at in {(len(ordered) - 1) * quarter // 4 for quarter in range(5)}]


def _sizes(
    sample: list[SitePlace],
    aheads: Sequence[int],
    extras: Sequence[tuple[bool, bool]] = ((True, True), (False, True), (False, False)),
) -> list[Size]:
    """A size for each `ahead`, with and without CSVs and later pages. It is the sample's most."""
    lead = sample[0].page.lead
    this_year = today(lead.observer.zone).year
    years = range(this_year, min(this_year + _FEED_YEARS, limits.LAST_YEAR + 1))
    month_bytes, page, other_pages, csvs = Counter[bytes](), 0, 0, 0
    for place in sample:
        own = Counter[bytes]()
        for event in _EVENT.finditer(b"".join(_files(place, years, Formats(html=False))[".ics"])):
            own[event[1]] += len(event[0])
        month_bytes |= own  # The larger, for each month.
        files = _files(place, years[:1], Formats())
        *others, largest = sorted(map(len, files[".html"]))
        page, other_pages = max(page, largest), max(other_pages, sum(others))
        csvs = max(csvs, sum(map(len, files[".csv"])))
    by_month = [month_bytes[b"%d%02d" % (year, month)] for year in years for month in range(1, 13)]
    sizes = []
    for ahead in aheads:
        months = ahead + 2  # With last month and this one.
        feed_bytes = max(sum((by_month * 2)[at : at + months]) for at in range(len(by_month)))
        for times_csv, later_pages in extras:
            # A span that starts in December touches the most years, each with its page.
            pages = 1 + (ceil((11 + months) / 12) if later_pages else 1)
            all_bytes = feed_bytes + pages * page + other_pages + times_csv * csvs * months / 12
            settings = ahead, times_csv, later_pages, lead.style.description is None
            sizes.append(Size(*settings, feed_bytes, page, all_bytes))
    return sizes


def _files(place: SitePlace, years: range, formats: Formats) -> dict[str, list[bytes]]:
    """The place's files, by their suffix."""
    span, files = Span.around(map(year_days, years)), defaultdict(list)
    trial = place.changed(lambda calendar: calendar.over(span)._replace(is_default_span=False))
    with collected(), TemporaryDirectory() as empty:  # A trial's warnings are not the site's.
        for path, make in outputs_of(trial, Look(later_pages=False), Path(empty), formats, now_s()):
            files[path.suffix].append(make())
    return files
