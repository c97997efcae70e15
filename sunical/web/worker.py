"""Requests take turns on one thread, and those that would wait too long are turned away.

The work is all arithmetic under Python's one lock, so more threads would only slow each other and
multiply the memory in use. More processes are the way to scale.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from typing import TypeVar

from babel import localedata

from sunical.base.errors import log, one_job

Result = TypeVar("Result")

MOST_WAITING = 48
LONGEST_WAIT_S = 10
_MOST_LOCALE_NAMES = 200

_warnings: ContextVar[list[logging.LogRecord] | None] = ContextVar("warnings", default=None)


class Busy(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._places_in_line = threading.Semaphore(MOST_WAITING)

    def run(self, job: Callable[[], Result]) -> Result:
        if not self._places_in_line.acquire(blocking=False):
            raise Busy
        try:
            future = self._thread.submit(copy_context().run, _as_one_job, job)
            wait([future], LONGEST_WAIT_S)
            if future.cancel():  # Which fails once the job has started.
                raise Busy
            return future.result()
        finally:
            self._places_in_line.release()


def warnings() -> list[logging.LogRecord]:
    """Those of the job in hand, so far."""
    return list(_warnings.get() or ())


def _as_one_job(job: Callable[[], Result]) -> Result:
    _warnings.set([])
    try:
        with one_job():
            return job()
    finally:
        _forget_locales_in_time()


def _forget_locales_in_time() -> None:
    """Babel keeps every name it is asked about, whether or not it is a locale."""
    if localedata.exists.cache_info().currsize > _MOST_LOCALE_NAMES:
        localedata.exists.cache_clear()


def _keep_from_the_log(record: logging.LogRecord) -> bool:
    """A job's messages can hold a home's position, so they go to the visitor alone."""
    heard = _warnings.get()
    if heard is not None and record.levelno >= logging.WARNING:
        heard.append(record)
    return heard is None


log.addFilter(_keep_from_the_log)
