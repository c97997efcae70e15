"""Building a site: every place's files, in parallel, and a report of what changed."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sunical.base import limits
from sunical.base.recent import places_in_hand
from sunical.base.stages import Staged, by_turns, finish
from sunical.formats.ics import same_but_for_stamps
from sunical.options.dates import now_s
from sunical.options.workload import workload
from sunical.site.files import Outcome, publish, sweep
from sunical.site.formats import Formats
from sunical.site.overwrites import may_replace, refuse_to_overwrite
from sunical.site.place_feeds import feed_data, feed_paths
from sunical.site.workers import parallel_map
from sunical.site_file.look import Look
from sunical.site_file.reader import Site, SitePlace

if TYPE_CHECKING:
    from sunical.site.place_pages import Pages

# A batch's places are in memory together. Small batches also let the work even out.
_BATCH_PLACES, _BATCH_FEED_MEGABYTES = 10, 4
_KEPT_BYTES = 8_000_000  # Of freed memory, for the next batch.


@dataclass
class Report:
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    size_bytes: int = 0  # Of all that the site produces, changed or not.
    orphans: list[Path] = field(default_factory=list)  # Feeds that it no longer produces.

    def add(self, outcome: Outcome, data: bytes) -> None:
        self.outcomes[outcome] += 1
        self.size_bytes += len(data)


def check_output(site: Site, folder: Path, formats: Formats) -> None:
    """Refuse if the build would replace anything that is not ours."""
    others = []
    if formats.html:
        from sunical.site.shared_files import in_the_way

        others += in_the_way(site, folder)
    for place in site.places:
        homes = [folder / slug for slug in place.slugs if (folder / slug).exists()]
        others += [home for home in homes if not home.is_dir()]
        if homes:
            paths = [path for each in feed_paths(place, folder) for path in each]
            paths += _pages(place, site.look, folder, formats).paths() if formats.has_pages else []
            others += [path for path in paths if not may_replace(path, site.look.templates)]
    refuse_to_overwrite(others)


def build_site(
    site: Site,
    folder: Path,
    formats: Formats,
    jobs: int | None,
    advance: Callable[[int], None],
    set_up_worker: Callable[[], None],
) -> Report:
    work = partial(_build_places, folder, site.look, formats, now_s())
    shared = _shared_files(site, folder) if formats.html else {}
    batches = _batches(site.places)
    jobs = min(jobs or os.cpu_count() or 1, len(batches), limits.JOBS)

    # Once glibc has seen a block this large freed, it keeps that much between batches, and does
    # not fetch fresh pages for each.
    bytes(_KEPT_BYTES)

    report = Report()
    try:
        with parallel_map(work, batches, jobs, set_up_worker) as results:
            for batch, result in zip(batches, results, strict=True):
                report.outcomes += result.outcomes
                report.size_bytes += result.size_bytes
                advance(len(batch))
        # Last, so that the index never links to a page that is not there yet.
        for path, data in shared.items():
            report.add(publish(path, data), data)
    finally:
        sweep([*folder.glob(".*"), *folder.glob("*/.*")])
    built = {path for place in site.places for each in feed_paths(place, folder) for path in each}
    report.orphans = sorted(set(folder.rglob("*.ics")) - built)
    return report


def _batches(places: list[SitePlace]) -> list[list[SitePlace]]:
    """The estimated size of a place's feeds stands for the memory that it will need."""
    batches: list[list[SitePlace]] = []
    megabytes = 0.0
    for place in places:
        own = sum(workload(feed.request).megabytes for feed in place.feeds)
        megabytes += own
        if not batches or len(batches[-1]) == _BATCH_PLACES or megabytes > _BATCH_FEED_MEGABYTES:
            batches.append([])
            megabytes = own
        batches[-1].append(place)
    return batches


def _shared_files(site: Site, folder: Path) -> dict[Path, bytes]:
    from sunical.pages.rendering import check_overrides
    from sunical.site.shared_files import shared_files

    if site.look.templates:  # A fault in the user's templates is found before anything is written.
        check_overrides(site.look.templates)
        kinds = {(place.is_retired, len(place.slugs) > 1): place for place in site.places[::-1]}
        for place in kinds.values():
            finish(_pages(place, site.look, folder, Formats()).files())
    return shared_files(site, folder)


def _build_places(
    folder: Path, look: Look, formats: Formats, stamp_s: int, places: list[SitePlace]
) -> Report:
    def build(place: SitePlace) -> Staged[None]:
        """Writing is a stage of its own, since it would slow the making."""
        for feed, paths in zip(place.feeds, feed_paths(place, folder), strict=True):
            data = yield from feed_data(feed, stamp_s)
            yield
            for path in paths:
                report.add(publish(path, data, same_but_for_stamps), data)
            yield
        if formats.has_pages:
            files = yield from _pages(place, look, folder, formats).files()
            yield
            for path, data in files.items():
                report.add(publish(path, data), data)

    report = Report()
    with places_in_hand(len(places)):
        by_turns(map(build, places))
    return report


def _pages(place: SitePlace, look: Look, folder: Path, formats: Formats) -> "Pages":
    from sunical.site.place_pages import Pages  # Feeds alone need no Jinja.

    return Pages(place, look, folder, formats)
