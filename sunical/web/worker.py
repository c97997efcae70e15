"""Runs requests one at a time on one thread, and rejects those that would wait too long.

The work is all arithmetic under the GIL, so more threads would only slow each other and
multiply the memory in use. More processes are the way to scale.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from typing import TypeVar

from babel import localedata

from sunical.base.findings import Finding, collected

Result = TypeVar("Result")

MOST_WAITING = 48
LONGEST_WAIT_S = 10
_MOST_LOCALE_NAMES = 200

_warnings: ContextVar[list[Finding] | None] = ContextVar("warnings", default=None)


class Busy(Exception):
    """The queue is full, or the request waited too long."""


class Worker:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._queue_slots = threading.Semaphore(MOST_WAITING)

    def run(self, job: Callable[[], Result]) -> Result:
        if not self._queue_slots.acquire(blocking=False):
            raise Busy
        try:
            future = self._thread.submit(copy_context().run, _as_one_job, job)
            wait([future], LONGEST_WAIT_S)
            if future.cancel():  # Cancelling fails once the job has started.
                raise Busy
            return future.result()
        finally:
            self._queue_slots.release()


def warnings() -> list[Finding]:
    """The warnings that the current request has logged so far."""
    return [each for each in _warnings.get() or () if not each.is_note]


def _as_one_job(job: Callable[[], Result]) -> Result:
    try:
        with collected() as findings:  # They may locate a home, so none is logged.
            _warnings.set(findings)
            return job()
    finally:
        # Babel caches every name that it is asked about, valid or not, so bound that cache.
        if localedata.exists.cache_info().currsize > _MOST_LOCALE_NAMES:
            localedata.exists.cache_clear()
