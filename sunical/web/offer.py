"""What the page offers once the form makes a feed: that feed, solved, and the ways to get it."""

from typing import NamedTuple

import segno

from sunical.formats.ics import write_feed
from sunical.model.solution import Solution
from sunical.options.requests import check_events
from sunical.solve.request import solve
from sunical.text.schedule import Schedule, word
from sunical.web.addresses import feed_request
from sunical.web.base_url import is_public, root_path, visitors_base_url
from sunical.web.data import csv_address
from sunical.web.query import Query, read_query, write_query

GOOGLE_CHARACTERS = 256  # Google Calendar is reported to fail silently on a longer URL.
_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.


class Offer(NamedTuple):
    solution: Solution
    schedule: Schedule
    url: str
    is_public: bool
    feed_href: str
    almanac_href: str
    csv_href: str
    qr_code: str  # A data URI of a QR code that opens this page on a phone.


def make_offer(parameters: Query) -> Offer:
    """Build the offer by parsing the feed's own URL, so that the preview matches the feed."""
    query, base_url, root = write_query(parameters), visitors_base_url(), root_path()
    request = feed_request(read_query(query.encode()))
    check_events(request)
    solution = solve(request)
    schedule = word(solution)
    write_feed(schedule, stamp_s=0)  # This warns if the feed is too large for Google.
    return Offer(
        solution=solution,
        schedule=schedule,
        url=f"{base_url}feed.ics?{query}",
        is_public=is_public(base_url),
        feed_href=f"{root}feed.ics?{query}",
        almanac_href=f"{root}almanac?{query}",
        csv_href=root + csv_address(parameters),
        qr_code=_qr_code(f"{base_url}?{query}#subscribe"),
    )


def _qr_code(url: str) -> str:
    if len(url) > _QR_CHARACTERS:
        return ""
    return str(segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True))
