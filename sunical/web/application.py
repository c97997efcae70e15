"""The WSGI application: its routes, its queue and its error responses."""

import logging
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import partial
from math import ceil
from urllib.parse import unquote, urlsplit

from babel import localedata
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from sunical.base import values
from sunical.base.findings import Finding, InputError, collected, show
from sunical.web import data, page
from sunical.web.query import FORM_CHARACTERS, QUERY_CHARACTERS, Query, read_query
from sunical.web.replies import TEXT, add_common_headers, reply

_VIEWS = {
    "/": page.page,
    "/feed.ics": data.feed,
    "/table.json": data.table_json,
    "/table.csv": data.table_csv,
    "/now.json": data.now_json,
    "/almanac": data.almanac,
    "/today": data.today_page,
    "/places.json": data.places_json,
}
_PATHS = ", ".join(_VIEWS)

MOST_WAITING = 48
LONGEST_WAIT_S = 10
_MOST_LOCALE_NAMES = 200
_log = logging.getLogger(__name__)


def create_app(base_url: str = "") -> Flask:
    """Create the Flask app. Behind a proxy, `base_url` is the URL that visitors open."""
    app = Flask("sunical", static_folder=None)
    app.config["BASE_URL"] = base_url = base_url and values.base_url(base_url)
    # No redirects: Flask builds them from the Host header, which could poison a cache.
    app.url_map.merge_slashes = False

    queue = _Queue()
    views = {path: partial(queue.answer, view) for path, view in _VIEWS.items()}
    views["/healthz"] = partial(_plain, "ok", 200)
    # Some proxies strip the base URL's path and some keep it, so serve both.
    for prefix in dict.fromkeys(["", unquote(urlsplit(base_url).path).removesuffix("/")]):
        for path, view in views.items():
            # /sun serves /sun/ with no redirect. /almanac/ is refused: relative links would break.
            app.add_url_rule(prefix + path, prefix + path, view, strict_slashes=path != "/")

    app.register_error_handler(Exception, _failure)
    app.after_request(add_common_headers)
    return app


class _Queue:
    """Answers requests one at a time on one thread, and turns away those that would wait too long.

    The work is all arithmetic under the GIL, so more threads would only slow each other and
    multiply the memory in use. More processes are the way to scale.
    """

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._slots = threading.Semaphore(MOST_WAITING)

    def answer(self, view: Callable[[Query], Response]) -> Response:
        limit = FORM_CHARACTERS if view is page.page else QUERY_CHARACTERS
        query = read_query(request.query_string, limit)
        if self._slots.acquire(blocking=False):
            try:
                job = self._thread.submit(copy_context().run, _quietly, view, query)
                wait([job], LONGEST_WAIT_S)
                if not job.cancel():  # Cancelling fails once the job has started.
                    return job.result()
            finally:
                self._slots.release()
        response = _plain("The server is busy. Try again in a moment.", 503)
        response.headers["Retry-After"] = str(ceil(LONGEST_WAIT_S))
        return response


def _quietly(view: Callable[[Query], Response], query: Query) -> Response:
    # Babel caches every name that it is asked about, valid or not, so bound that cache.
    if localedata.exists.cache_info().currsize > _MOST_LOCALE_NAMES:
        localedata.exists.cache_clear()
    with collected():  # A warning may locate a home, so none is logged.
        return view(query)


def _plain(text: str, status: int) -> Response:
    return reply(f"{text}\n", TEXT, "no-store", status)


def _failure(error: Exception) -> Response:
    """An error as plain text. Sent as a calendar, it would replace the subscriber's events."""
    if isinstance(error, InputError):
        return _plain(f"error: {_advice(error.finding)}", 400)
    if isinstance(error, HTTPException):
        response = _plain(f"error: {error.name}. Use GET, with {_PATHS}", error.code or 400)
        response.allow.update(sorted(getattr(error, "valid_methods", ())))
        return response
    # Log the traceback but not the error's message, which may quote the URL.
    frames = "".join(traceback.format_tb(error.__traceback__))
    _log.error("%s at %s\n%s", type(error).__name__, request.url_rule, frames)
    return _plain("error: sunical has a fault, and could not answer. Please report it.", 500)


def _advice(found: Finding) -> str:
    """An error for someone who writes an address, to whom an option is a parameter."""
    text = found.sentence(spell=lambda option: f"{option.key}={option.value}".removesuffix("="))
    if found.suggestions:
        text += f" Did you mean {' or '.join(map(show, found.suggestions))}?"
    where = "".join(f"{each}: " for each in dict.fromkeys([found.key, *found.where]) if each)
    return f"{where}{text}\nThe start page shows all the choices."
