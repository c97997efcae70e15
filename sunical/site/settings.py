"""The settings that `init` picks, so that feeds, site and repository stay within their limits."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from sunical.base.errors import log
from sunical.formats.ics import LARGE_BYTES
from sunical.model.request import Publication
from sunical.options.dates import today
from sunical.options.layers import Layer, parse_layer
from sunical.options.requests import make_request
from sunical.places.place import Place
from sunical.site import size
from sunical.site.estimates import Year, sample, trial_year
from sunical.site.hosts import Host
from sunical.site.size import describe_size
from sunical.site_file.look import Look
from sunical.site_file.reader import Site, SiteFeed, SitePlace

_LEAST_AHEAD, _MOST_AHEAD = 12, 48
_YEARS_KEPT = 10  # A committed site gains an almanac each year. Leave room for this many.
_FEED_HEADROOM = 1.01  # For the header, leap days, and towns outside the sample.
# Add 8% to a site's estimated size: for the index, for the small pages that stand in for past
# years, and because only a few places are measured.
_SITE_HEADROOM = 1.08
_NO_DESCRIPTIONS = parse_layer({"description": ""})


class Settings(NamedTuple):
    """The site file's settings that decide a site's size."""

    ahead: int
    descriptions: bool
    times_csv: bool
    later_pages: bool

    @property
    def months(self) -> int:
        return self.ahead + 2  # With last month and this one.


# Best first: keep descriptions, then the longest span, then the later pages, then the CSVs.
_CHOICES = [
    Settings(ahead, descriptions, *extras)
    for descriptions in (True, False)
    for ahead in range(_MOST_AHEAD, _LEAST_AHEAD - 1, -1)
    for extras in ((True, True), (False, True), (False, False))
]


class Plan(NamedTuple):
    settings: Settings
    commits: bool  # Whether the workflow commits the built site.
    message: str


class _Estimate:
    """A new site's sizes under any settings."""

    def __init__(self, named: Sequence[Place], towns: Sequence[Place], layer: Layer) -> None:
        self._layer, self._years = layer, dict[tuple[Place, bool], Year]()
        ordered = sorted(towns, key=lambda town: town.latitude)  # Size varies with latitude.
        self._groups = [(named, len(named)), (sample(ordered), len(towns))]
        self._tried = [*named, *sample(ordered), *ordered[:1], *ordered[-1:]]

    def feed_fits(self, settings: Settings) -> bool:
        years = (self._year(place, settings) for place in self._tried)
        return all(
            year.feed_bytes(settings.months) * _FEED_HEADROOM <= LARGE_BYTES for year in years
        )

    def site_bytes(self, settings: Settings, first_month: int = 12, years_kept: int = 0) -> float:
        look = Look(times_csv=settings.times_csv, later_pages=settings.later_pages)
        return sum(
            weight * year.site_bytes(settings.months, look, years_kept, first_month)
            for year, weight in self._weighted(settings)
        )

    def repository_bytes(self, settings: Settings) -> float:
        weighted = self._weighted(settings)
        return sum(weight * year.repository_bytes(settings.months) for year, weight in weighted)

    def best(self, years_kept: int = 0) -> Settings | None:
        for settings in _CHOICES:
            site_bytes = self.site_bytes(settings, years_kept=years_kept)
            if site_bytes * _SITE_HEADROOM <= size.LIMIT_BYTES and self.feed_fits(settings):
                return settings
        return None

    def _weighted(self, settings: Settings) -> list[tuple[Year, float]]:
        """Each trial, and the number of places that it stands for."""
        return [
            (self._year(place, settings), count / len(places))
            for places, count in self._groups
            for place in places
        ]

    def _year(self, place: Place, settings: Settings) -> Year:
        if (key := (place, settings.descriptions)) not in self._years:
            layer = self._layer | ({} if settings.descriptions else _NO_DESCRIPTIONS)
            request = make_request(place, layer)._replace(publication=Publication("sun"))
            feeds = (SiteFeed(request, ("sun",), False),)
            self._years[key] = trial_year(SitePlace(request, feeds, (place.slug,)))
        return self._years[key]


def plan_new_site(named: Sequence[Place], towns: Sequence[Place], layer: Layer, host: Host) -> Plan:
    estimate, count = _Estimate(named, towns, layer), len(named) + len(towns)
    settings = estimate.best() or _smallest(estimate, count, host)
    commits = host.can_commit and estimate.repository_bytes(settings) <= size.REPOSITORY_BYTES
    if commits:
        roomy = estimate.best(_YEARS_KEPT)
        lasting_bytes = estimate.site_bytes(roomy or settings, years_kept=_YEARS_KEPT)
        settings, commits = roomy or settings, lasting_bytes <= size.LIMIT_BYTES

    last_month = today("UTC").month - 1 or 12
    message = (
        f"Picked ahead = {settings.ahead}: feeds reach {settings.ahead} months ahead. With "
        f"{count:,} {'place' if count == 1 else 'places'}, the site will take about "
        f"{describe_size(estimate.site_bytes(settings, last_month))}."
    )
    extras = {
        "the CSVs": settings.times_csv,
        "the later years' pages": settings.later_pages,
        "events' descriptions": settings.descriptions,
    }
    if settings != _CHOICES[0]:
        message += f" A feed should stay under 1 MB, and {host.name} Pages holds 1 GB."
    if left_out := [name for name, is_kept in extras.items() if not is_kept]:
        message += f" So sunical.toml leaves out {' and '.join(left_out)}."
    return Plan(settings, commits, message)


def _smallest(estimate: _Estimate, count: int, host: Host) -> Settings:
    """Warn of each limit that no settings meet, and return the least that are worth giving up."""
    settings = _CHOICES[-1]
    if not estimate.feed_fits(settings):
        log.warning(
            "even 12 months without descriptions make a feed over 1 MB, which Google Calendar "
            "may refuse. In sunical.toml, share the events among several [feeds.NAME]."
        )
    fullest = settings._replace(times_csv=True, later_pages=True)
    if estimate.site_bytes(fullest) * _SITE_HEADROOM <= size.LIMIT_BYTES:
        return fullest
    if (share := size.LIMIT_BYTES / estimate.site_bytes(settings) / _SITE_HEADROOM) < 1:
        log.warning(
            "even with the smallest settings, %s Pages holds only about %s of these places. "
            "Raise --min-population, delete rows from the end of the CSV, or use another host.",
            host.name, f"{int(count * share):,}",
        )  # fmt: skip
    return settings


def can_commit(site: Site) -> bool:
    """Whether an existing site, and its repository, would fit after ten years of commits."""
    shares = []  # Of each limit, for one place.
    for place in sample(site.places):
        year, months = trial_year(place), max(len(feed.request.span.months) for feed in place.feeds)
        site_share = year.site_bytes(months, site.look, _YEARS_KEPT) / size.LIMIT_BYTES
        shares.append(max(site_share, year.repository_bytes(months) / size.REPOSITORY_BYTES))
    return fmean(shares) * len(site.places) <= 1
