"""All of one place's files, at their current paths and at their aliases."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sunical.days.place_sky import PlaceSky
from sunical.formats.ics import write_feed, write_retired_feed
from sunical.options.dates import today
from sunical.site.formats import Formats
from sunical.site_file.look import Look
from sunical.site_file.reader import SiteFeed, SitePlace, feed_file
from sunical.solve.request import solve
from sunical.text.notices import retirement
from sunical.text.schedule import word

if TYPE_CHECKING:
    from sunical.site.place_pages import Pages
    from sunical.site.trip_pages import TripPages


def feed_paths(place: SitePlace, feed: SiteFeed, folder: Path) -> list[Path]:
    """The feed's current path, and then its aliases' paths."""
    return [folder / slug / feed_file(slug, name) for slug in place.slugs for name in feed.names]


def place_files(
    place: SitePlace, look: Look, folder: Path, formats: Formats, stamp_s: int
) -> Iterator[tuple[Path, bytes]]:
    """Yield (path, data) in the order to write: a file comes before any page that links to it."""
    sky, schedules = PlaceSky(place.page.observer), {}
    for feed in place.feeds:
        request, paths = feed.request, feed_paths(place, feed, folder)
        if feed.is_retired:
            this_year = today(request.observer.zone).year
            data = write_retired_feed(retirement(request, this_year), stamp_s)
        else:
            schedule = word(solve(request, sky))
            data = write_feed(schedule, stamp_s)
            if formats.has_pages:
                schedules[paths[0].name] = schedule
        yield from ((path, data) for path in paths)
    if formats.has_pages:
        yield from pages_of(place, look, folder, formats).files(schedules, sky).items()


def pages_of(place: SitePlace, look: Look, folder: Path, formats: Formats) -> "Pages | TripPages":
    from sunical.site.place_pages import Pages  # Feeds alone need no Jinja.
    from sunical.site.trip_pages import TripPages

    kind = TripPages if place.page.is_trip and not place.is_retired else Pages
    return kind(place, look, folder, formats)
