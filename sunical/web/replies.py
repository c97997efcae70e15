"""HTTP responses: their links, caching, compression and browser security policies."""

import gzip
import ipaddress
import re
import sys
from base64 import b64encode
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from urllib.parse import quote, urlsplit

from flask import Response, current_app, request

from sunical.base import values
from sunical.base.units import DAY_S, to_day
from sunical.model.request import Request
from sunical.options.dates import now_s, today
from sunical.places.zones import load_zone
from sunical.web.addresses import this_month

CALENDAR = "text/calendar; charset=utf-8"
CSV = "text/csv; charset=utf-8"
HTML = "text/html; charset=utf-8"
JSON = "application/json"
TEXT = "text/plain; charset=utf-8"

_ALLOW_NOTHING = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'"

_SMALLEST_GZIP_BYTES = 500
_GZIP_LEVEL = 4  # A feed shrinks about as far as at 9, in a fraction of the time.

# RFC 6761, 6762 and 8375, and the suffixes that home routers and offices use unofficially.
_PRIVATE_NAME = re.compile(
    r"[^.]*|.*\.(localhost|local|test|invalid|internal|home\.arpa|lan|home|corp|localdomain)"
)


def reply(body: bytes | str, content_type: str, caching: str, status: int = 200) -> Response:
    data = body.encode() if isinstance(body, str) else body
    headers = {"Cache-Control": caching, "Vary": "Accept-Encoding"}
    if status != 304:  # A 304's headers would replace those of the client's cached copy.
        policy = _page_policy(data) if content_type == HTML else _ALLOW_NOTHING
        headers["Content-Security-Policy"] = policy
    if len(data) >= _SMALLEST_GZIP_BYTES and request.accept_encodings["gzip"]:
        data = gzip.compress(data, _GZIP_LEVEL, mtime=0)
        headers["Content-Encoding"] = "gzip"
    return Response(data, status, headers, content_type=content_type)


def cached_reply(
    asked: Request, identity: object, content_type: str, write: Callable[[], bytes | str]
) -> Response:
    """A response with an ETag. If the client's copy is current, `write` is not called.

    `identity` is everything that the body depends on, besides the place, span, month and versions.
    """
    # An update of the towns or the zone map can change the place that a URL means.
    place = (asked.observer, asked.place.name)
    inputs = (identity, place, asked.span, this_month(), _versions())
    etag = sha256(ascii(inputs).encode()).hexdigest()[:24]
    caching = f"public, max-age={_fresh_for_s(asked.observer.zone)}"
    if request.if_none_match.contains_weak(etag):
        response = reply(b"", content_type, caching, status=304)
    else:
        response = reply(write(), content_type, caching)
    if suffix := {CALENDAR: "ics", CSV: "csv"}.get(content_type):
        # In safe characters only. Thunderbird names the calendar after the file.
        stem = re.sub(r"[^a-z0-9.-]", "", asked.place.slug).strip(".-") or "sunical"
        response.headers["Content-Disposition"] = f'inline; filename="{stem}.{suffix}"'
    response.set_etag(etag, weak=True)  # Weak, since the gzipped and plain bodies share it.
    return response


def add_common_headers(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"  # The URL contains a position.
    # There are no accounts, so any site may read what anyone can fetch.
    response.headers["Access-Control-Allow-Origin"] = "*"
    response.headers["Access-Control-Allow-Headers"] = "*"
    response.headers["Access-Control-Expose-Headers"] = "ETag, Retry-After"
    return response


def _page_policy(html: bytes) -> str:
    """A Content-Security-Policy that allows only base.html's own style and script blocks."""
    style = html.partition(b"<style>")[2].partition(b"</style>")[0]
    script = html.rpartition(b"<script>")[2].partition(b"</script>")[0]
    style_hash, script_hash = (b64encode(sha256(b).digest()).decode() for b in (style, script))
    return (
        f"{_ALLOW_NOTHING}; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; "
        "img-src data:; connect-src 'self'; form-action 'self'"
    )


def _fresh_for_s(zone: str) -> int:
    """Seconds until the place's date or the UT month changes, when the response may change too."""
    tomorrow = datetime.combine(today(zone) + timedelta(days=1), time(), load_zone(zone))
    return max(min(int(tomorrow.timestamp()), to_day(this_month(1)) * DAY_S) - now_s(), 0)


@cache
def _versions() -> str:
    """A hash of the Python and library versions and of our files, which change between releases."""
    digest = sha256(ascii(sys.version_info[:2]).encode())
    for requirement in metadata.requires("sunical") or ():
        if ";" not in requirement:  # Those with a marker are extras.
            digest.update(metadata.version(re.split(r"[^\w.-]", requirement)[0]).encode())
    package = Path(__file__).parent.parent
    for folder in (package, package.parent / "templates"):  # A checkout has them beside it.
        for path in sorted(folder.rglob("*.*")):
            if path.suffix in (".py", ".po", ".html", ".css", ".js"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def given_base_url() -> str:
    """The configured base URL, or "". Publicly cached replies may use no other."""
    return str(current_app.config["BASE_URL"])


def visitors_base_url() -> str:
    """The configured base URL, or else the request's. Forwarding headers are never trusted."""
    as_asked = f"{request.scheme}://{request.host}{quote(request.root_path)}"
    return given_base_url() or values.base_url(as_asked)


def root_path() -> str:
    """The prefix of links between the server's pages."""
    return urlsplit(given_base_url()).path or "./"


def is_public(url: str) -> bool:
    """Whether Google's and Outlook's servers could reach the URL, judged by its host alone."""
    host = (urlsplit(url).hostname or "").removesuffix(".")
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return not _PRIVATE_NAME.fullmatch(host)
