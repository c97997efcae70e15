"""The WSGI application: its queue, what each path answers, and how that is sent and cached."""

import gzip
import json
import logging
import sys
import traceback
from base64 import b64encode
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache, partial
from hashlib import sha256
from importlib import metadata
from math import ceil
from pathlib import Path
from threading import Semaphore
from urllib.parse import unquote, urlsplit

from flask import Flask, Response, current_app, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from sunical.base import values
from sunical.base.findings import Finding, InputError, Setting, collected, located
from sunical.base.units import DAY_S, to_day
from sunical.formats.now import write_now_json
from sunical.formats.records import write_csv, write_json
from sunical.model import Calendar, Request
from sunical.options import dates
from sunical.options.dates import FEED_SPAN, SPAN_KEYS, TABLE_SPAN
from sunical.options.requests import workload
from sunical.outputs import LARGE_BYTES, edition_of
from sunical.pages.almanac import Links, almanac_page
from sunical.pages.feeds import midnight_s, today_box
from sunical.places.gazetteer import CREDIT
from sunical.solve.calendar import solve_now
from sunical.text.language import LANGUAGES
from sunical.web import addresses
from sunical.web.addresses import Query, request_for
from sunical.web.page import page
from sunical.web.where import suggestions

MOST_WAITING = 48
LONGEST_WAIT_S = 10
_log = logging.getLogger(__name__)
_worker = ThreadPoolExecutor(max_workers=1)

# Days solved whatever the span: the almanac's year, the box's months, and now.json's search.
_ALMANAC_DAYS, _BOX_DAYS, _NOW_DAYS = 366, 430, 1250

_CALENDAR, _CSV, _HTML, _JSON = "text/calendar", "text/csv", "text/html", "application/json"
_BUSY = "The server is busy. Try again in a moment."
_SMALLEST_GZIP_BYTES = 500
_GZIP_LEVEL = 4  # A feed shrinks about as far as at 9, in a fraction of the time.


def create_app(base_url: str = "") -> Flask:
    """Create the Flask app. Behind a proxy, `base_url` is the URL that visitors open."""
    app = Flask("sunical", static_folder=None)
    app.config["BASE_URL"] = base_url = base_url and values.base_url(base_url)
    app.config["ROOT"] = urlsplit(base_url).path or "./"  # The prefix of links between pages.
    # No redirects: Flask builds them from the Host header, which could poison a cache.
    app.url_map.merge_slashes = False

    slots = Semaphore(MOST_WAITING)
    views = {path: partial(_in_turn, slots, view) for path, view in _VIEWS.items()}
    views["/healthz"] = partial(_plain, "ok", 200)
    # Some proxies strip the base URL's path and some keep it, so serve both.
    for prefix in dict.fromkeys(["", unquote(urlsplit(base_url).path).removesuffix("/")]):
        for path, view in views.items():
            # /sun serves /sun/ with no redirect. /almanac/ is refused: relative links would break.
            app.add_url_rule(prefix + path, prefix + path, view, strict_slashes=path != "/")

    app.register_error_handler(Exception, _failure)
    app.after_request(_add_common_headers)
    return app


def _in_turn(slots: Semaphore, view: Callable[[Query], Response], **_path: str) -> Response:
    """Answer requests one at a time on one thread, and turn away those that would wait too long.

    The work is all arithmetic under the GIL, so more threads would only slow each other and
    multiply the memory in use. More processes are the way to scale.
    """
    limit = addresses.FORM_CHARACTERS if view is _page else addresses.QUERY_CHARACTERS
    query = addresses.read_query(request.query_string, limit)
    if slots.acquire(blocking=False):
        try:
            with collected():  # A warning may locate a home, so none is logged.
                job = _worker.submit(copy_context().run, view, query)
            wait([job], LONGEST_WAIT_S)
            if not job.cancel():  # Cancelling fails once the job has started.
                return job.result()
        finally:
            slots.release()
    raise ServiceUnavailable(retry_after=ceil(LONGEST_WAIT_S))


def _page(query: Query) -> Response:
    html = page(query, current_app.config["BASE_URL"], current_app.config["ROOT"])
    # Private: the page depends on Accept-Language and, with no base URL, on the Host header.
    return _reply(html, _HTML, "private, no-cache")


def _feed(query: Query) -> Response:
    feed = addresses.feed_for(query, current_app.config["BASE_URL"])
    return _cached(query, feed.calendar.lead, _CALENDAR, lambda _: feed.write())


def _table_json(query: Query) -> Response:
    asked = request_for(query, TABLE_SPAN)
    return _cached(query, asked, _JSON, lambda calendar: write_json(edition_of(calendar)))


def _table_csv(query: Query) -> Response:
    """The table as CSV. The parameter `bom` adds the byte order mark, which Excel needs."""
    asked = request_for(query, TABLE_SPAN, "bom")
    with located("bom"):
        mark = "\ufeff" if addresses.is_on(*query.get("bom", ["no"])) else ""
    return _cached(query, asked, _CSV, lambda calendar: mark + write_csv(edition_of(calendar)))


def _now_json(query: Query) -> Response:
    if query.keys() & SPAN_KEYS:
        raise InputError("now.json has no span. Leave it out, and give a time with at.")
    asked = request_for(query, TABLE_SPAN, "at", fixed_days=_NOW_DAYS)
    with located("at"):
        at_s = dates.parse_instant_s(query.get("at", [None])[0], asked.observer.zone)
    return _reply(write_now_json(solve_now(Calendar.of(asked), at_s)), _JSON, "no-cache")


def _almanac(query: Query) -> Response:
    """The almanac. The parameter `page` picks the year shown; links keep the whole span."""
    asked = request_for(query, FEED_SPAN, "page", fixed_days=_ALMANAC_DAYS)
    first, last = asked.span.years[0], asked.span.years[-1]
    (chosen,) = query.pop("page", [None])
    with located("page"):
        year = None if chosen is None else values.integer(chosen, "the year", first, last)

    root, parameters = current_app.config["ROOT"], addresses.write_query(query)
    base_url = current_app.config["BASE_URL"] or root  # A cached reply never uses the Host header.
    links = Links(
        feed=f"{base_url}feed/{addresses.file_stem(asked)}.ics?{parameters}",
        csv=root + addresses.csv_address(query),
        years={each: f"{root}almanac?{parameters}&page={each}" for each in range(first, last + 1)},
        home=root,
        box=f"{base_url}today?{parameters}",
    )
    return _cached((query, year), asked, _HTML, partial(almanac_page, links=links, year=year))


def _today(query: Query) -> Response:
    return _cached(query, request_for(query, FEED_SPAN, fixed_days=_BOX_DAYS), _HTML, today_box)


def _places_json(query: Query) -> Response:
    addresses.check_keys(query, ["q", "lang"])
    with located("lang"):
        language = values.choice(query.get("lang", [""])[0] or "en", "language", LANGUAGES)
    places = suggestions(query.get("q", [""])[0], language)
    document = json.dumps({"places": places, "credit": CREDIT}, ensure_ascii=False)
    return _reply(document + "\n", _JSON, "public, max-age=86400")


_VIEWS = {
    "/": _page,
    "/feed.ics": _feed,
    "/feed/<name>.ics": _feed,  # Any name will do.
    "/table.json": _table_json,
    "/table.csv": _table_csv,
    "/now.json": _now_json,
    "/almanac": _almanac,
    "/today": _today,
    "/places.json": _places_json,
}


def _failure(error: Exception) -> Response:
    """An error as plain text. Sent as a calendar, it would replace the subscriber's events."""
    if isinstance(error, InputError):
        return _plain(f"error: {_advice(error.finding)}", 400)
    if isinstance(error, HTTPException) and error.code:
        advice = _BUSY if error.code == 503 else f"Use GET, with {', '.join(_VIEWS)}"
        response = _plain(f"error: {error.name}. {advice}", error.code)
        response.headers.update(each for each in error.get_headers() if each[0] != "Content-Type")
        return response
    # Log the traceback but not the error's message, which may quote the URL.
    frames = "".join(traceback.format_tb(error.__traceback__))
    _log.error("%s at %s\n%s", type(error).__name__, request.url_rule, frames)
    return _plain("error: sunical has a fault, and could not answer. Please report it.", 500)


def _advice(found: Finding) -> str:
    """An error for someone who writes an address, to whom an option is a parameter."""
    text = found.sentence(spell=lambda option: f"{option.key}={option.value}".removesuffix("="))
    places = [found.key, *(each for each in found.where if not isinstance(each, Setting))]
    where = tuple(filter(None, dict.fromkeys(places)))
    plain = Finding(text, suggestions=found.suggestions, where=where)
    return f"{plain}\nThe start page shows all the choices."


def _plain(text: str, status: int) -> Response:
    return _reply(f"{text}\n", "text/plain", "no-store", status)


def _reply(body: bytes | str, mimetype: str, caching: str, status: int = 200) -> Response:
    data = body.encode() if isinstance(body, str) else body
    headers = {"Cache-Control": caching, "Vary": "Accept-Encoding"}
    if status != 304:  # A 304's headers would replace those of the client's cached copy.
        headers["Content-Security-Policy"] = "; ".join(_policy(data, mimetype))
    if len(data) >= _SMALLEST_GZIP_BYTES and request.accept_encodings["gzip"]:
        data = gzip.compress(data, _GZIP_LEVEL, mtime=0)
        headers["Content-Encoding"] = "gzip"
    return Response(data, status, headers, mimetype)


def _cached(
    parameters: object, asked: Request, mimetype: str, write: Callable[[Calendar], bytes | str]
) -> Response:
    """A response with an ETag. If the client's copy is current, `write` is not called."""
    day = dates.today(zone := asked.observer.zone)
    # A page shows the day. A feed that is too large drops last month once it is over at the place.
    is_large = workload(asked).megabytes > LARGE_BYTES / 1e6
    when = (asked.span, dates.this_month(), day if mimetype == _HTML else is_large and day.month)
    # An update of the towns or the zone map can change the place that a URL means.
    place = (asked.observer, asked.place.name)
    inputs = (parameters, current_app.config["BASE_URL"], place, when, _versions())
    etag = sha256(ascii(inputs).encode()).hexdigest()[:24]

    # It is fresh until the place's date or the UT month changes, when it may change too.
    stale_s = min(midnight_s(to_day(day) + 1, zone), to_day(dates.this_month(1)) * DAY_S)
    caching = f"public, max-age={max(stale_s - dates.now_s(), 0)}"
    if request.if_none_match.contains_weak(etag):
        response = _reply(b"", mimetype, caching, status=304)
    else:
        response = _reply(write(Calendar.of(asked)), mimetype, caching)
    if suffix := {_CALENDAR: "ics", _CSV: "csv"}.get(mimetype):
        name = f"{addresses.file_stem(asked)}.{suffix}"
        response.headers["Content-Disposition"] = f'inline; filename="{name}"'
    response.set_etag(etag, weak=True)  # Weak, since the gzipped and plain bodies share it.
    return response


@cache
def _versions() -> str:
    """A hash of all that is installed, and of our files, since a clone's keep their version."""
    records = sorted(each.read_text("RECORD") or each.version for each in metadata.distributions())
    ours = [path.read_bytes() for path in sorted(Path(__file__).parent.parent.rglob("*.p[oy]"))]
    return sha256(ascii((sys.version, records, ours)).encode()).hexdigest()


def _add_common_headers(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"  # The URL contains a position.
    # There are no accounts, so any site may read what anyone can fetch.
    response.headers["Access-Control-Allow-Origin"] = "*"
    response.headers["Access-Control-Allow-Headers"] = "*"
    response.headers["Access-Control-Expose-Headers"] = "ETag, Retry-After"
    return response


def _policy(data: bytes, mimetype: str) -> Iterator[str]:
    """A Content-Security-Policy that allows only base.html's own style and script blocks."""
    yield "default-src 'none'; base-uri 'none'"
    if mimetype != _HTML or not request.path.endswith("/today"):  # The box has nothing to click.
        yield "frame-ancestors 'none'"
    if mimetype == _HTML:
        style = data.partition(b"<style>")[2].partition(b"</style>")[0]
        script = data.rpartition(b"<script>")[2].partition(b"</script>")[0]
        for kind, block in (("style", style), ("script", script)):
            yield f"{kind}-src 'sha256-{b64encode(sha256(block).digest()).decode()}'"
        yield "img-src data:; connect-src 'self'; form-action 'self'"
