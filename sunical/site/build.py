"""Building a site: every place's files, in parallel, and a report of what changed."""

import operator
import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sunical import limits
from sunical.inputs.dates import now_s
from sunical.inputs.site_file import Site, SitePlace
from sunical.inputs.site_look import Look
from sunical.site.files import Outcome, publish, sweep
from sunical.site.formats import Formats
from sunical.site.overwrites import may_replace, refuse_to_overwrite
from sunical.site.place_feeds import feed_files, feed_paths
from sunical.site.workers import parallel_map
from sunical.writers.ics import same_but_for_stamps

if TYPE_CHECKING:
    from sunical.site.place_pages import Pages

_BATCH_PLACES = 10  # Small, so that the work evens out.
_BURST_BYTES = 8_000_000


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
    batches = [
        site.places[at : at + _BATCH_PLACES] for at in range(0, len(site.places), _BATCH_PLACES)
    ]
    jobs = min(jobs or os.cpu_count() or 1, len(batches), limits.JOBS)

    # Once glibc has seen a block this large freed, it keeps that much between bursts, and does not
    # fetch fresh pages for each.
    bytes(_BURST_BYTES)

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


def _shared_files(site: Site, folder: Path) -> dict[Path, bytes]:
    from sunical.site.shared_files import shared_files
    from sunical.writers.rendering import check_overrides

    if site.look.templates:  # A fault in the user's templates is found before anything is written.
        check_overrides(site.look.templates)
        kinds = {(place.is_retired, len(place.slugs) > 1): place for place in site.places[::-1]}
        for place in kinds.values():
            list(_pages(place, site.look, folder, Formats()).files())
    return shared_files(site, folder)


def _build_places(
    folder: Path, look: Look, formats: Formats, stamp_s: int, places: list[SitePlace]
) -> Report:
    def files() -> Iterator[tuple[Path, bytes]]:
        for place in places:
            yield from feed_files(place, folder, stamp_s)
            if formats.has_pages:
                yield from _pages(place, look, folder, formats).files()

    report = Report()
    for path, data in _in_bursts(files()):
        same = same_but_for_stamps if path.suffix == ".ics" else operator.eq
        report.add(publish(path, data, same), data)
    return report


def _in_bursts(files: Iterator[tuple[Path, bytes]]) -> Iterator[tuple[Path, bytes]]:
    """The same, made many at a time. Writing between each two would slow the making."""
    waiting, waiting_bytes = [], 0
    for path, data in files:
        waiting.append((path, data))
        waiting_bytes += len(data)
        if waiting_bytes > _BURST_BYTES:
            yield from waiting
            waiting, waiting_bytes = [], 0
    yield from waiting


def _pages(place: SitePlace, look: Look, folder: Path, formats: Formats) -> "Pages":
    from sunical.site.place_pages import Pages  # Feeds alone need no Jinja.

    return Pages(place, look, folder, formats)
