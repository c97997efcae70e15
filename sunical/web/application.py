"""The WSGI application: its routes and its error responses."""

import logging
import re
import traceback
from collections.abc import Callable
from functools import partial
from urllib.parse import unquote, urlsplit

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from sunical.base.findings import InputError
from sunical.options.table import OPTIONS, flag
from sunical.web import data, page
from sunical.web.addresses import OPTION_KEYS
from sunical.web.base_url import parse_base_url
from sunical.web.query import FORM_CHARACTERS, QUERY_CHARACTERS, Query, read_query
from sunical.web.replies import TEXT, add_common_headers, reply
from sunical.web.worker import LONGEST_WAIT_S, Busy, Worker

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

# For `advice`. Only options' and commands' names are matched, so messages are free to change.
_COMMANDS = {"'sunical events'": "the start page", "'sunical places'": "/places.json"}
_CLI_ONLY_FLAGS = "|".join(flag(key) for key in OPTIONS if key not in OPTION_KEYS)

_QUOTED = r"(?<!\w)'.*?'(?!\w)"  # A command, or the visitor's text, which stays unchanged.
_USELESS_CLAUSE = rf";[^;.']*(?:{_CLI_ONLY_FLAGS})\b[^;.']*"
# A word after a flag is its value if it has a digit, a comma or a bar, or ends the sentence.
_FLAG = r"(?<![\w-])--(?P<name>[a-z][a-z-]+)(?P<value> (?=\S*[|\d,]|\w+\.))?"
_TERM = re.compile(f"(?P<quoted>{_QUOTED})|(?P<clause>{_USELESS_CLAUSE})|{_FLAG}")


def create_app(base_url: str = "") -> Flask:
    """Create the Flask app. Behind a proxy, `base_url` is the URL that visitors open."""
    app = Flask("sunical", static_folder=None)
    app.config["BASE_URL"] = base_url = parse_base_url(base_url) if base_url else ""
    # No redirects: Flask builds them from the Host header, which could poison a cache.
    app.url_map.merge_slashes = False

    worker = Worker()
    views = {path: partial(_run_queued, worker, view) for path, view in _VIEWS.items()}
    views["/healthz"] = partial(_plain, "ok", 200)
    # Some proxies strip the base URL's path and some keep it, so serve both.
    for prefix in dict.fromkeys(["", unquote(urlsplit(base_url).path).removesuffix("/")]):
        for path, view in views.items():
            # /sun serves /sun/ with no redirect. /almanac/ is refused: relative links would break.
            app.add_url_rule(prefix + path, prefix + path, view, strict_slashes=path != "/")

    app.register_error_handler(Exception, _failure)
    app.after_request(add_common_headers)
    return app


def _run_queued(worker: Worker, view: Callable[[Query], Response]) -> Response:
    limit = FORM_CHARACTERS if view is page.page else QUERY_CHARACTERS
    return worker.run(partial(view, read_query(request.query_string, limit)))


def _plain(text: str, status: int) -> Response:
    return reply(f"{text}\n", TEXT, "no-store", status)


def _failure(error: Exception) -> Response:
    """An error as plain text. Sent as a calendar, it would replace the subscriber's events."""
    if isinstance(error, InputError):
        return _plain(f"error: {advice(error)}", 400)
    if isinstance(error, Busy):
        response = _plain("The server is busy. Try again in a moment.", 503)
        response.headers["Retry-After"] = str(LONGEST_WAIT_S)
        return response
    if isinstance(error, HTTPException):
        response = _plain(
            f"error: {error.name}. Use GET, with {', '.join(_VIEWS)}", error.code or 400
        )
        if isinstance(error, MethodNotAllowed):
            response.allow.update(sorted(error.valid_methods or ()))
        return response
    # Log the traceback but not the error's message, which may quote the URL.
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger(__name__).error(
        "%s at %s\n%s", type(error).__name__, request.url_rule, frames
    )
    return _plain("error: sunical has a fault, and could not answer. Please report it.", 500)


def advice(message: object) -> str:
    """Rewrite `--horizon-zero south` as `horizon_zero=south`; drop clauses on CLI-only flags."""
    return _TERM.sub(_reworded, str(message))


def _reworded(term: re.Match[str]) -> str:
    if term["clause"]:
        return ""
    if term["quoted"]:
        words = _COMMANDS.get(term[0], term[0])
        starts_sentence = term.string.endswith((". ", "? "), 0, term.start())
        return words[0].upper() + words[1:] if starts_sentence else words
    key = term["name"].replace("-", "_")
    if key not in OPTIONS:
        return term[0]
    return f"{key}=" if term["value"] else key
