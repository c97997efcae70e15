"""Build a site: list every place's outputs, check them, and write them in parallel."""

import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import chain, product, zip_longest
from math import ceil
from pathlib import Path
from typing import Any, get_args

from sunical.base import limits
from sunical.base.findings import Finding, collected, note, report, show, warn
from sunical.days.place_sky import PlaceSky
from sunical.options.dates import now_s
from sunical.options.requests import workload
from sunical.outputs import Feed, Formats, Output
from sunical.site.files import Outcome, may_replace, publish, refuse_to_overwrite, sweep
from sunical.site_file import Look, Site, SitePlace, feed_file

Written = tuple[dict[Path, Outcome], list[Finding]]

LIMIT_BYTES = 1_000_000_000  # For a site on GitHub Pages or GitLab.com Pages.
_BATCH_PLACES, _BATCH_MEGABYTES = 20, 5  # Of a task, whose places are all in memory at once.


def outputs_of(
    place: SitePlace, look: Look, folder: Path, formats: Formats, stamp_s: int
) -> list[Output]:
    """All of a place's files, in the order to write them: each before any page that links to it."""
    sky, live, outputs = PlaceSky(place.page.lead.observer), {}, []
    for calendar, names, is_retired in place.feeds:
        # Calendar apps follow no page's redirect, so each alias has a copy.
        paths = [folder / s / feed_file(s, name) for s, name in product(place.slugs, names)]
        feed = Feed(calendar, sky, stamp_s)
        outputs += [Output(path, feed.retired if is_retired else feed.write) for path in paths]
        if not is_retired:
            live[paths[0].name] = feed
        if formats.html and look.today_box and calendar.home:
            from sunical.pages.feeds import box_name, retired_box, today_box

            box = cache(partial(retired_box if is_retired else today_box, feed, look, "../"))
            outputs += [Output(path.with_name(box_name(path.name)), box) for path in paths]
    if formats.html or formats.pdf:
        from sunical.site.pages import page_outputs  # Feeds alone need no Jinja.

        outputs += page_outputs(place, live, look, folder, formats)
    return outputs


def build_site(
    site: Site, folder: Path, formats: Formats, jobs: int | None, force: bool, progress: Any
) -> str:
    """Says what became of the files. `progress` shows a bar, as `click.progressbar` does."""
    listed = partial(outputs_of, look=site.look, folder=folder, formats=formats, stamp_s=now_s())
    top, copied = list[Output](), set[Path]()
    if formats.html:
        from sunical.site.pages import copied_images, top_outputs

        top, copied = top_outputs(site, folder), copied_images(site, folder)
    if not force:
        built = [each for each in site.places if any((folder / s).exists() for s in each.slugs)]
        paths = [folder / slug for each in built for slug in each.slugs]
        others = [path for path in paths if path.exists() and not path.is_dir()]
        paths = [path for each in built for path, _ in listed(each)] + [path for path, _ in top]
        others += [p for p in paths if p not in copied and not may_replace(p, site.look.templates)]
        refuse_to_overwrite(others)
    if formats.html and site.look.templates:
        from sunical.pages.rendering import note_unused

        note_unused(site.look.templates, set(site.images.values()), folder)
        # Make the pages of one place of each kind, so that a user's template fails before a write.
        kinds = {(p.is_retired, len(p.slugs) > 1, not p.page.home): p for p in site.places[::-1]}
        for path, make in (output for place in kinds.values() for output in listed(place)):
            if path.suffix == ".html":
                make()
    top_files = {path: make() for path, make in top}

    megabytes = max(sum(workload(e.calendar.lead).megabytes for e in p.feeds) for p in site.places)
    size = min(ceil(_BATCH_MEGABYTES / (megabytes or 1)), _BATCH_PLACES)
    starts = range(0, len(site.places), size)
    tasks = [partial(_write, listed, site.places[at : at + size]) for at in starts]
    jobs = min(jobs or os.cpu_count() or 1, len(tasks), limits.JOBS)
    outcomes: dict[Path, Outcome] = {}
    try:
        with _in_parallel(tasks, jobs) as results, progress(results, len(tasks), "Building") as bar:
            for written, findings in bar:
                outcomes |= written
                report(*findings)
        # Write these last, so that the index never links to a page that is not there yet.
        outcomes |= {path: publish(path, data) for path, data in top_files.items()}
    finally:
        sizes_bytes = dict(_sizes_bytes(folder))
        sweep(sizes_bytes)

    for page in (place.page for place in site.places if formats.html and not place.page.home):
        address = f"{site.base_url}{page.slug}/" if site.base_url else folder / page.slug
        note(f"The trip {show(page.name)} is not in the index. Its address is {address}")
    feeds = {Path(name) for name in sizes_bytes if name.endswith(".ics")}
    if orphans := "".join(f"\n  {path}" for path in sorted(feeds - outcomes.keys())):
        warn(
            f"no longer built, but kept since people may subscribe to them:{orphans}\nThey will "
            'run out. In the site file, aliases = ["old-name"] keeps one filled, and '
            "retired = true ends it with a notice."
        )
    if (size_bytes := sum(sizes_bytes.values())) > LIMIT_BYTES:
        warn(
            f"the site is {describe_size(size_bytes)}, and GitHub Pages and GitLab Pages hold at "
            f"most {LIMIT_BYTES / 1e9:g} GB. To publish it there, do without --pdf, set times_csv "
            "and later_pages to false under [site], or use a shorter span or fewer feeds or places."
        )
    counts = Counter(outcomes.values())
    changes = ", ".join(f"{counts[each]:,} {each}" for each in get_args(Outcome))
    return f"Files: {changes}. Size: {describe_size(size_bytes)}."


def _write(listed: Callable[[SitePlace], list[Output]], places: list[SitePlace]) -> Written:
    outcomes: dict[Path, Outcome] = {}
    with collected() as findings:
        # Make every place's first file, then every second one, and so on. The same code then runs
        # many times in a row, from the processor's cache, which is a sixth quicker.
        turns = zip_longest(*map(listed, places))
        made = ([(path, make()) for path, make in filter(None, turn)] for turn in turns)
        for path, data in chain.from_iterable(made):
            if data:
                outcomes[path] = publish(path, data)
            else:
                path.unlink(missing_ok=True)
                outcomes[path] = "changed"
    return outcomes, findings


def _sizes_bytes(folder: Path | str) -> Iterator[tuple[str, int]]:
    """Each file below a folder, and its size. Hidden folders, such as .git, are not served."""
    with suppress(OSError):  # A folder that we may not read.
        for each in list(os.scandir(folder)):
            if not each.is_dir(follow_symlinks=False):
                yield each.path, each.stat(follow_symlinks=False).st_size
            elif not each.name.startswith("."):
                yield from _sizes_bytes(each.path)


def describe_size(size_bytes: float) -> str:
    if size_bytes >= 1e9:
        return f"{size_bytes / 1e9:,.2f} GB"
    return f"{size_bytes / 1e6:.1f} MB" if size_bytes >= 1e6 else f"{size_bytes / 1e3:.0f} kB"


@contextmanager
def _in_parallel(tasks: list[partial[Written]], jobs: int) -> Iterator[Iterator[Written]]:
    """Yield an iterator of the results, in order. An exception in the block kills the workers."""
    if jobs == 1:
        yield (task() for task in tasks)
        return
    with ProcessPoolExecutor(jobs, initializer=_start_worker) as pool:
        try:
            # Only the parent handles Ctrl-C, so ignore it while the workers start and inherit that.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                futures = [pool.submit(task) for task in tasks]
            finally:
                signal.signal(signal.SIGINT, handler)
            yield (future.result() for future in futures)
        except BrokenExecutor:
            raise ChildProcessError(
                "a worker process died. Every published file is whole; build again, "
                "with fewer --jobs if memory is short"
            ) from None
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def _start_worker() -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Windows, workers do not inherit this.
    threading.Thread(target=exit_with_parent, daemon=True).start()
