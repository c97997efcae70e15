"""How large a site will be, from a few places built in memory, and the settings that let it fit."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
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
from sunical.site_file.look import Look
from sunical.site_file.reader import Site, SiteFeed, SitePlace

Item = TypeVar("Item")

REPOSITORY_BYTES = 1_000_000_000  # The most that GitHub recommends for a site's repository.
_SAMPLES = 5
_FEED_YEARS = 5  # The calendar years that a new site's feed can reach. Events may begin in any.
_YEARS_KEPT = 10  # A committed site gains an almanac each year. Leave room for this many.
_FEED_HEADROOM = 1.01  # For the header, leap days, and towns outside the sample.
_SITE_HEADROOM = 1.08  # For the index, and because only a few places are measured.
# What ten years of monthly commits add to a repository, for each byte of the feeds and of a
# year's page. Fitted to `tests/benchmark/growth.py`.
_GROWTH_PER_FEED_BYTE, _GROWTH_PER_PAGE_BYTE = 3.8, 4.0
_EVENT = re.compile(rb"BEGIN:VEVENT\r\n.*?\nDTSTART[^:]*:(\d{6}).*?\nEND:VEVENT\r\n", re.DOTALL)


class Settings(NamedTuple):
    """The site file's settings that decide a site's size."""

    ahead: int
    descriptions: bool
    times_csv: bool
    later_pages: bool


_EXTRAS = {
    "times_csv": "the CSVs",
    "later_pages": "the later years' pages",
    "descriptions": "events' descriptions",
}
# Best first: keep descriptions, then the longest span, then the later pages, then the CSVs.
_CHOICES = [
    Settings(ahead, descriptions, *extras)
    for descriptions in (True, False)
    for ahead in range(48, 11, -1)
    for extras in ((True, True), (False, True), (False, False))
]


class _Trial(NamedTuple):
    """The bytes in one place's files."""

    places: float  # How many of the site's places it stands for.
    feed_months: list[int]
    csvs: int  # For one year.
    page: int  # One year's almanac.
    others: int  # These do not grow with the span.

    def feeds(self, ahead: int) -> int:
        """The most, whichever month the span starts in. It has last month and this one too."""
        twice = self.feed_months * 2
        return max(sum(twice[at : at + ahead + 2]) for at in range(len(self.feed_months)))

    def site(self, settings: Settings, years_kept: int = 0) -> float:
        """The most: a span that starts in December touches the most years, each with its page."""
        months = settings.ahead + 2
        pages = 1 + years_kept + (ceil((11 + months) / 12) if settings.later_pages else 1)
        csvs = self.csvs * months / 12 if settings.times_csv else 0
        return self.places * (self.feeds(settings.ahead) + csvs + pages * self.page + self.others)

    def repository(self, settings: Settings) -> float:
        feeds = self.feeds(settings.ahead)
        return self.places * (_GROWTH_PER_FEED_BYTE * feeds + _GROWTH_PER_PAGE_BYTE * self.page)


def plan_new_site(
    named: Sequence[Place], towns: Sequence[Place], layer: Layer, host_commits: bool
) -> tuple[Settings, bool]:
    """Pick the best settings that fit, and say so. Also return whether to commit the site."""
    by_latitude = sorted(towns, key=lambda town: town.latitude)  # Size varies with it.
    extremes = dict.fromkeys(by_latitude[:1] + by_latitude[-1:], 0.0)  # Only for a feed's limit.
    weights = extremes | dict(_sample(by_latitude)) | dict.fromkeys(named, 1.0)

    @cache
    def trials(descriptions: bool) -> list[_Trial]:
        options = layer | ({} if descriptions else parse_layer({"description": ""}))
        return [_trial(_with_one_feed(place, options), weights[place]) for place in weights]

    def feed_fits(choice: Settings) -> bool:
        largest = max(trial.feeds(choice.ahead) for trial in trials(choice.descriptions))
        return largest * _FEED_HEADROOM <= LARGE_BYTES

    def share(choice: Settings, years_kept: int = 0) -> float:
        """How much of the host's room the site takes."""
        site_bytes = sum(trial.site(choice, years_kept) for trial in trials(choice.descriptions))
        return site_bytes * _SITE_HEADROOM / build.LIMIT_BYTES

    def best(years_kept: int) -> Settings:
        choices = filter(feed_fits, _CHOICES) if any_feed_fits else _CHOICES[-3:]
        return next((each for each in choices if share(each, years_kept) <= 1), _CHOICES[-1])

    any_feed_fits, count = any(map(feed_fits, _CHOICES)), len(named) + len(towns)
    chosen = best(years_kept=0)
    commits = host_commits and _repository_fits(trials(chosen.descriptions), chosen)
    if commits := commits and share(roomy := best(_YEARS_KEPT), _YEARS_KEPT) <= 1:
        chosen = roomy
    if not any_feed_fits:
        warn(
            "even 12 months without descriptions make a feed over 1 MB, which Google Calendar "
            "may refuse. In sunical.toml, share the events among several [feeds.NAME]."
        )
    if (room := int(count / share(chosen))) < count:
        warn(
            f"even with the smallest settings, 1 GB holds only about {room:,} "
            "of these places. Raise --min-population, delete rows from the end of the CSV, or use "
            "a host other than GitHub or GitLab."
        )
    site_bytes = sum(trial.site(chosen) for trial in trials(chosen.descriptions))
    left_out = " and ".join(name for key, name in _EXTRAS.items() if not getattr(chosen, key))
    note(
        f"Picked ahead = {chosen.ahead} months, to keep each feed under 1 MB and the site under "
        f"1 GB. The site will take about {describe_size(site_bytes)}."
        + (left_out and f" To fit, sunical.toml leaves out {left_out}.")
    )
    return chosen, commits


def can_commit(site: Site) -> bool:
    """Whether an existing site, and its repository, would fit after ten years of commits."""
    sample = _sample(site.places)
    months = max(len(feed.calendar.span.months) for place, _ in sample for feed in place.feeds)
    settings = Settings(months - 2, True, site.look.times_csv, site.look.later_pages)
    trials = [_trial(*each) for each in sample]
    site_bytes = sum(trial.site(settings, _YEARS_KEPT) for trial in trials)
    return site_bytes <= build.LIMIT_BYTES and _repository_fits(trials, settings)


def _repository_fits(trials: list[_Trial], settings: Settings) -> bool:
    return sum(trial.repository(settings) for trial in trials) <= REPOSITORY_BYTES


def _sample(ordered: Sequence[Item]) -> list[tuple[Item, float]]:
    """A few items, evenly spread, each with the number that it stands for."""
    count = min(len(ordered), _SAMPLES)
    middles = (len(ordered) * (2 * at + 1) // (2 * count) for at in range(count))
    return [(ordered[at], len(ordered) / count) for at in middles]


def _with_one_feed(place: Place, layer: Layer) -> SitePlace:
    calendar = make_calendar(place, layer | {"tz": own_zone(place)})  # A doubt can wait.
    return SitePlace(calendar, (SiteFeed(calendar, ("sun",), False),), (place.slug,))


def _trial(place: SitePlace, places: float) -> _Trial:
    this_year = today(place.page.lead.observer.zone).year
    years = range(this_year, min(this_year + _FEED_YEARS, limits.LAST_YEAR + 1))
    months: Counter[bytes] = Counter()
    for feed in _files(place, years, Formats(html=False)).values():
        for event in _EVENT.finditer(feed):
            months[event[1]] += len(event[0])
    feed_months = [months[b"%d%02d" % (year, month)] for year in years for month in range(1, 13)]
    files = _files(place, years[:1], Formats())
    csvs = sum(len(data) for path, data in files.items() if path.suffix == ".csv")
    *others, page = sorted(len(data) for path, data in files.items() if path.suffix == ".html")
    return _Trial(places, feed_months, csvs, page, sum(others))


def _files(place: SitePlace, years: range, formats: Formats) -> dict[Path, bytes]:
    span = Span(year_days(years[0]).first_day, year_days(years[-1]).last_day)
    trial = place.changed(lambda calendar: calendar.over(span)._replace(is_default_span=False))
    with collected(), TemporaryDirectory() as empty:  # A trial's warnings are not the site's.
        outputs = outputs_of(trial, Look(later_pages=False), Path(empty), formats, now_s())
        return {path: make() for path, make in outputs}
