"""The library's functions. `sunical/__init__.py` says which names are public."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from os import PathLike
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from sunical.base.findings import Finding, InputError, Setting, listening, located
from sunical.events.parser import parse_body
from sunical.formats.now import Now, now_record
from sunical.formats.records import Day, day_records
from sunical.options.dates import FEED_SPAN, TABLE_SPAN, parse_instants_s
from sunical.options.requests import calendar_for, calendar_for_now, calendars_for
from sunical.options.table import Options
from sunical.outputs import Feed, edition_of
from sunical.places.place import find_place
from sunical.solve.arrays import Arrays, positions_of, times_of
from sunical.solve.calendar import solve_now

Place = str | tuple[float, float] | PathLike[str]


def log_finding(finding: Finding) -> None:
    level = logging.INFO if finding.is_note else logging.WARNING
    logging.getLogger("sunical").log(level, "%s", finding)


@contextmanager
def _called_from_python() -> Iterator[None]:
    """Log each finding, and name an option at fault by its keyword, not by its flag."""
    try:
        with listening(log_finding):
            yield
    except InputError as error:
        where = (each.key if isinstance(each, Setting) else each for each in error.finding.where)
        raise InputError(error.finding._replace(where=tuple(where))) from None


@_called_from_python()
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


@_called_from_python()
def table(place: Place, **options: Unpack[Options]) -> list[Day]:
    """The days that `sunical table` lists, by default seven from today. Arguments as for `feed`.

    >>> import sunical
    >>> (day,) = sunical.table((34.18, -118.98), from_="2022-07-10", days=1)
    >>> [event.title for event in day.events]
    ['Sunrise 05:53', 'Sunset 20:10']
    """
    return day_records(edition_of(calendar_for(place, options, TABLE_SPAN, is_published=False)))


@_called_from_python()
def now(place: Place, at: datetime | str | None = None, **options: Unpack[Options]) -> Now:
    """Where the Sun and Moon are, which events are in progress, and when each comes next.

    `at` is the present by default. With no offset, it is on the place's clock. The other
    arguments are as for `feed`, but for the span.

    >>> import sunical
    >>> sunical.now((69.65, 18.96), at="2027-12-21T20:00").light
    'dark'
    """
    return now_record(solve_now(*calendar_for_now(place, at, options)))


@_called_from_python()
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


@_called_from_python()
def times(places: Iterable[Place] | ArrayLike, **options: Unpack[Options]) -> Arrays:
    """The events of `table` for a list of places, or an array of pairs, as arrays of one length.

    The keys are `place` (its index), `date`, `event` (its label, or else its rule), `start` and
    `end` (in UTC, to the second; NaT for a moment's end), and `utc_offset_seconds`.

    >>> import sunical
    >>> found = sunical.times([(34.18, -118.98)], from_="2022-07-10", days=1, events="sunset")
    >>> str(found["start"][0])[:16], found["utc_offset_seconds"].tolist()
    ('2022-07-11T03:10', [-25200])
    """
    return times_of(calendars_for(places, options))


@_called_from_python()
def positions(place: Place, instants: Sequence[datetime] | ArrayLike, body: str = "sun") -> Arrays:
    """A body's `altitude_degrees`, without refraction, and `azimuth_degrees` at each instant.

    `instants` are `datetime64` values in UTC, or aware datetimes. `body` is as in a rule.

    >>> import numpy, sunical
    >>> found = sunical.positions((0, 0), [numpy.datetime64("2027-06-21T12:02")])
    >>> found["altitude_degrees"].round().tolist()
    [67.0]
    """
    with located("body"):
        found = parse_body(body)
    with located("instants"):
        instants_s = parse_instants_s(instants)
    point = find_place(place.tolist() if isinstance(place, np.ndarray) else place).point
    return positions_of(found, point, instants_s)
