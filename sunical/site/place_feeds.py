"""A place's feeds, at their own addresses and at those that they once had."""

from pathlib import Path

from sunical.base.stages import Staged
from sunical.formats.ics import feed_in_stages
from sunical.formats.retired_feed import write_retired_feed
from sunical.site_file.reader import SiteFeed, SitePlace, feed_file


def feed_paths(place: SitePlace, folder: Path) -> list[list[Path]]:
    """For each feed, its own path and then its aliases'."""
    return [
        [folder / slug / feed_file(slug, name) for slug in place.slugs for name in feed.names]
        for feed in place.feeds
    ]


def feed_data(feed: SiteFeed, stamp_s: int) -> Staged[bytes]:
    if feed.is_retired:
        return write_retired_feed(feed.request, stamp_s)
    written = yield from feed_in_stages(feed.request, stamp_s)
    return written.data
