"""Building a site: every place's files, in parallel, and a report of what changed."""

import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sunical.inputs import limits
from sunical.inputs.dates import now_s
from sunical.inputs.site_file import Look, Site, SitePlace, feed_path
from sunical.site.files import Outcome, publish, sweep
from sunical.writers.ics import same_but_for_stamps, write_feed

_BATCH_PLACES = 10  # Small, so that the work evens out and Ctrl-C is answered soon.

Work = Callable[[list[SitePlace]], Counter[Outcome]]


class Report(NamedTuple):
    outcomes: Counter[Outcome]
    orphans: list[Path]  # Feeds in the output that the site no longer produces.


def build_site(
    site: Site,
    folder: Path,
    html: bool,
    jobs: int | None,
    advance: Callable[[int], None],
    set_up_worker: Callable[[], None],
) -> Report:
    work = partial(_build_places, folder, site.look if html else None, now_s())
    shared = _shared_files(site) if html else {}
    batches = [
        site.places[at : at + _BATCH_PLACES] for at in range(0, len(site.places), _BATCH_PLACES)
    ]
    jobs = min(jobs or os.cpu_count() or 1, len(batches), limits.JOBS)

    outcomes: Counter[Outcome] = Counter()
    results = map(work, batches) if jobs == 1 else _in_parallel(work, batches, jobs, set_up_worker)
    for batch, result in zip(batches, results, strict=True):
        outcomes += result
        advance(len(batch))
    # Last, so that the index never links to a page that is not there yet.
    outcomes.update(publish(folder / name, data) for name, data in shared.items())

    sweep(folder.glob(".*"))
    sweep(folder.glob("*/.*"))
    built = {folder / feed_path(feed) for place in site.places for feed in place.feeds}
    return Report(outcomes, sorted(set(folder.rglob("*.ics")) - built))


def _shared_files(site: Site) -> dict[str, bytes]:
    from sunical.writers.index import index_page

    if site.look.templates:  # A fault in the user's templates is found before anything is written.
        list(_pages(site.places[0], site.look))
    logo = {site.look.logo: site.logo} if site.look.logo else {}
    return logo | {"index.html": index_page(site)}


def _build_places(
    folder: Path, look: Look | None, stamp_s: int, places: list[SitePlace]
) -> Counter[Outcome]:
    outcomes: Counter[Outcome] = Counter()
    for place in places:
        for feed in place.feeds:
            data = write_feed(feed, stamp_s).data
            outcomes[publish(folder / feed_path(feed), data, same_but_for_stamps)] += 1
        for name, data in _pages(place, look) if look else ():
            outcomes[publish(folder / place.page.slug / name, data)] += 1
    return outcomes


def _pages(place: SitePlace, look: Look) -> Iterator[tuple[str, bytes]]:
    from sunical.writers.almanac import almanac_files

    feeds = {feed_path(feed).partition("/")[2]: feed for feed in place.feeds}
    return almanac_files(place.page, feeds, look, "index.html")


def _in_parallel(
    work: Work, batches: list[list[SitePlace]], jobs: int, set_up: Callable[[], None]
) -> Iterator[Counter[Outcome]]:
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(set_up,))
    try:
        yield from pool.map(work, batches)
    except BrokenExecutor:
        raise ChildProcessError(
            "a worker process died. Every published file is whole; build again, "
            "with fewer --jobs if memory is short"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(set_up: Callable[[], None]) -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Ctrl-C is the parent's to answer; and if it is killed, no worker may write on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
    set_up()
