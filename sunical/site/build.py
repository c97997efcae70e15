"""Building a site: every place's files, in parallel, and a report of what changed."""

import operator
import os
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.findings import Finding, collected, report
from sunical.formats.ics import same_but_for_stamps
from sunical.options.dates import now_s
from sunical.site.files import Outcome, publish, sweep
from sunical.site.formats import Formats
from sunical.site.overwrites import may_replace, refuse_to_overwrite
from sunical.site.place_files import feed_paths, pages_of, place_files
from sunical.site.workers import parallel_map
from sunical.site_file.look import Look
from sunical.site_file.reader import Site, SitePlace

_BATCH_PLACES = 10  # Places per task. Small batches spread the work evenly among workers.


class Report(NamedTuple):
    outcomes: Counter[Outcome]
    size_bytes: int  # Of the whole output folder, with what earlier builds left in it.
    orphans: list[Path]  # Feeds on disk that are no longer built.


def check_output(site: Site, folder: Path, formats: Formats) -> None:
    """Refuse if the build would replace a file that sunical did not write."""
    others = []
    if formats.html:
        from sunical.site.shared_files import foreign_files

        others += foreign_files(site, folder)
    for place in site.places:
        folders = [folder / slug for slug in place.slugs if (folder / slug).exists()]
        others += [each for each in folders if not each.is_dir()]
        if folders:
            paths = _feed_paths(place, folder)
            if formats.has_pages:
                paths += pages_of(place, site.look, folder, formats).paths()
            others += [path for path in paths if not may_replace(path, site.look.templates)]
    refuse_to_overwrite(others)


def build_site(
    site: Site,
    folder: Path,
    formats: Formats,
    jobs: int | None,
    advance: Callable[[int], None],
) -> Report:
    work = partial(_build_places, folder, site.look, formats, now_s())
    shared = _shared_files(site, folder) if formats.html else {}
    starts = range(0, len(site.places), _BATCH_PLACES)
    batches = [site.places[start : start + _BATCH_PLACES] for start in starts]
    jobs = min(jobs or os.cpu_count() or 1, len(batches), limits.JOBS)

    outcomes = Counter[Outcome]()
    try:
        with parallel_map(work, batches, jobs) as results:
            for batch, (result, findings) in zip(batches, results, strict=True):
                outcomes += result
                report(*findings)
                advance(len(batch))
        # Write these last, so that the index never links to a page that is not there yet.
        outcomes.update(publish(path, data) for path, data in shared.items())
    finally:
        sweep([*folder.glob(".*"), *folder.glob("*/.*")])
    built = {path for place in site.places for path in _feed_paths(place, folder)}
    visible = [*folder.glob("[!.]*"), *folder.glob("[!.]*/**/*")]  # Not .git, which is not served.
    size_bytes = sum(path.stat().st_size for path in visible if path.is_file())
    return Report(outcomes, size_bytes, sorted(set(folder.rglob("*.ics")) - built))


def _shared_files(site: Site, folder: Path) -> dict[Path, bytes]:
    from sunical.pages.rendering import note_unused
    from sunical.site.shared_files import shared_files

    if site.look.templates:  # Try the user's templates on each kind of place before writing.
        note_unused(site.look.templates, set(site.images.values()), folder)
        kinds = {(place.is_retired, len(place.slugs) > 1): place for place in site.places[::-1]}
        for place in kinds.values():
            list(place_files(place, site.look, folder, Formats(), now_s()))
    return shared_files(site, folder)


def _build_places(
    folder: Path, look: Look, formats: Formats, stamp_s: int, places: list[SitePlace]
) -> tuple[Counter[Outcome], list[Finding]]:
    outcomes = Counter[Outcome]()
    with collected() as findings:
        for place in places:
            for path, data in place_files(place, look, folder, formats, stamp_s):
                same = same_but_for_stamps if path.suffix == ".ics" else operator.eq
                outcomes[publish(path, data, same)] += 1
    return outcomes, findings


def _feed_paths(place: SitePlace, folder: Path) -> list[Path]:
    return [path for feed in place.feeds for path in feed_paths(place, feed, folder)]
