"""The library's functions. `sunical/__init__.py` says which names are public."""

import logging
from datetime import datetime
from os import PathLike
from typing import Unpack

from sunical.base.findings import Finding, listening
from sunical.formats.now import Now, now_record
from sunical.formats.records import Day, day_records
from sunical.options.dates import FEED_SPAN, TABLE_SPAN
from sunical.options.questions import calendar_for, calendar_for_now
from sunical.options.table import Options
from sunical.outputs import Feed, edition_of
from sunical.solve.request import solve_now

Place = str | tuple[float, float] | PathLike[str]


def log_finding(finding: Finding) -> None:
    level = logging.INFO if finding.is_note else logging.WARNING
    logging.getLogger("sunical").log(level, "%s", finding)


@listening(log_finding)
def feed(place: Place, **options: Unpack[Options]) -> bytes:
    """The `.ics` file that `sunical feed` writes, by default for this year and the next.

    `place` is a name, coordinates as text, (latitude, longitude) in degrees north and east, or
    the file of a trip.
    Raises `InputError` for a place or an option that cannot be used.

    >>> import sunical
    >>> b"SUMMARY:Sunset 20:10" in sunical.feed((34.18, -118.98), from_="2022-07-10", days=1)
    True
    """
    return Feed(calendar_for(place, options, FEED_SPAN)).write()


@listening(log_finding)
def table(place: Place, **options: Unpack[Options]) -> list[Day]:
    """The days that `sunical table` lists, by default seven from today. Arguments as for `feed`.

    >>> import sunical
    >>> (day,) = sunical.table((34.18, -118.98), from_="2022-07-10", days=1)
    >>> [event.title for event in day.events]
    ['Sunrise 05:53', 'Sunset 20:10']
    """
    return day_records(edition_of(calendar_for(place, options, TABLE_SPAN, is_published=False)))


@listening(log_finding)
def now(place: Place, at: datetime | str | None = None, **options: Unpack[Options]) -> Now:
    """Where the Sun and Moon are, which events are in progress, and when each comes next.

    `at` is the present by default. With no offset, it is on the place's clock. The other
    arguments are as for `feed`, but for the span.

    >>> import sunical
    >>> sunical.now((69.65, 18.96), at="2027-12-21T20:00").light
    'dark'
    """
    return now_record(solve_now(*calendar_for_now(place, at, options)))


@listening(log_finding)
def almanac(place: Place, **options: Unpack[Options]) -> bytes:
    """The almanac as one HTML page in UTF-8, which needs no other file. Arguments as for `feed`.

    It shows the current year or, if the span leaves that out, the span's nearest. For a trip, it
    lists the trip's days.

    >>> import sunical
    >>> b"Polar night" in sunical.almanac((69.65, 18.96), year=2027)
    True
    """
    from sunical.pages.almanac import almanac_page  # Only these need Jinja.

    return almanac_page(calendar_for(place, options, FEED_SPAN))
