"""What the page shows once the choices make a feed: its next entries, and the ways to get it."""

from typing import NamedTuple

import segno

from sunical.model.request import Request
from sunical.options.requests import check_events
from sunical.solve.request import solve
from sunical.text.schedule import word
from sunical.web.addresses import feed_request
from sunical.web.base_url import is_public, root_path, visitors_base_url
from sunical.web.data import csv_address
from sunical.web.preview import Entry, next_entries
from sunical.web.query import Query, read_query, write_query

GOOGLE_CHARACTERS = 256  # Google Calendar is reported to fail silently on a longer URL.
_MOST_GAPS = 4
_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.


class Offer(NamedTuple):
    request: Request
    name: str
    entries: list[Entry]
    gaps: list[str]  # When an event will be missing, and why.
    url: str
    is_public: bool
    is_too_long: bool
    feed_href: str
    almanac_href: str
    csv_href: str
    qr_code: str  # A data URI of a QR code that opens this page on a phone.


def make_offer(parameters: Query, page_query: Query) -> Offer:
    """Build the offer by parsing the feed's own URL, so that the preview matches the feed."""
    query, base_url, root = write_query(parameters), visitors_base_url(), root_path()
    request = feed_request(read_query(query.encode()))
    check_events(request)
    url = f"{base_url}feed.ics?{query}"
    schedule = word(solve(request))
    return Offer(
        request=request,
        name=schedule.name,
        entries=next_entries(schedule),
        gaps=schedule.gap_notes[:_MOST_GAPS],
        url=url,
        is_public=is_public(url),
        is_too_long=len(url) > GOOGLE_CHARACTERS,
        feed_href=f"{root}feed.ics?{query}",
        almanac_href=f"{root}almanac?{query}",
        csv_href=root + csv_address(parameters),
        qr_code=_qr_code(f"{base_url}?{write_query(page_query)}#subscribe"),
    )


def _qr_code(url: str) -> str:
    if len(url) > _QR_CHARACTERS:
        return ""
    return str(segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True))
