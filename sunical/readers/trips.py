"""Read a trip: a list of places, each with the days that are spent there."""

from itertools import pairwise, starmap
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, located
from sunical.base.units import Span, to_date, to_day
from sunical.places.place import Place, own_zone
from sunical.places.zones import crosses_date_line, load_zone
from sunical.readers.entries import Kept, listed_places
from sunical.readers.lists import read_places
from sunical.readers.tables import DATE_ORDER, Columns, headers

_COLUMNS = Columns(
    headers("trips"),
    filler="date day on of de local",
    affixes="^date|^fecha|datum$",
    repeatable=["place"],
    limit=(limits.STOPS, "places"),
)
_MOST_NIGHTS = 366
_FIRST_DAY = ("from", "date", "day")  # The first of these columns that holds dates is used.


class Stop(NamedTuple):
    where: str  # Its file and line.
    place: Place
    options: dict[str, object]  # Any zone or height of its own, not yet parsed.
    span: Span
    is_open_ended: bool  # If so, it lasts until the next stop.


def read_trip(path: Path, locale: str | None, is_kept: Kept) -> list[Stop]:
    """Return the stops in the order of travel. A town in doubt stands if it `is_kept`."""
    entries = read_places(path, columns=_COLUMNS)
    # A cruise's Arrive and Depart are times of day, beside its Date.
    rows = [
        {key: cell for key, cell in entry.cells.items() if key == "nights" or not _is_clock(cell)}
        for _, entry in entries
    ]
    first_key = next((key for key in _FIRST_DAY if any(key in row for row in rows)), "")
    if not first_key:
        raise InputError(
            f"{path}: a trip needs a row for each stop, under the columns from, to and place. "
            "For a list of places with no dates, use 'sunical build'."
        )
    written = (row.get(key, "") for row in rows for key in (first_key, "to"))
    dates, stops = values.Dates(written, locale, DATE_ORDER), []
    places = listed_places(entries, is_kept)
    for (where, entry), row, listed in zip(entries, rows, places, strict=True):
        with located(where):
            span = _span(row, first_key, dates, listed[0])
        stops.append(Stop(where, *listed, span, not entry.cells.keys() & {"to", "nights"}))
    # Keep the file's order if it can be travelled: the date line can put a stop a day earlier.
    if not all(starmap(_can_follow, pairwise(stops))):
        stops.sort(key=lambda stop: stop.span)
    for at, (stop, following) in enumerate(pairwise(stops.copy())):
        if stop.is_open_ended:
            last_day = max(stop.span.first_day, following.span.first_day - 1)
            stops[at] = stop._replace(span=stop.span._replace(last_day=last_day))
    _check_overlaps(stops)
    return stops


def _is_clock(cell: str) -> bool:
    return "." not in cell and bool(values.read_clock(cell))  # 13.06 may be meant as a date.


def _span(row: dict[str, str], first_key: str, dates: values.Dates, place: Place) -> Span:
    if first_key not in row:
        raise InputError("the stop has no first day. Write one, as in 2027-03-04.")
    first_day = _local_day(row[first_key], dates, place)
    if "to" not in row:
        nights = values.integer(row.get("nights", 0), "the number of nights", 0, _MOST_NIGHTS)
        return Span(first_day, first_day + nights)
    if (last_day := _local_day(row["to"], dates, place)) < first_day:
        raise InputError(
            f"the stop ends on {to_date(last_day)}, before it starts on {to_date(first_day)}. "
            "Change either."
        )
    return Span(first_day, last_day)


def _local_day(cell: str, dates: values.Dates, place: Place) -> int:
    """A time with an offset, such as a GPX file's in UTC, counts on its date at the place."""
    written, clock = values.split_moment(cell)
    day = dates.read(written or cell)
    if clock and clock.zone and clock.since_midnight_s:  # Programs write a date as 00:00 UTC.
        day = clock.on(day).astimezone(load_zone(own_zone(place)))
    return to_day(day)


def _gains_a_day(left: Stop, reached: Stop) -> bool:
    return crosses_date_line(own_zone(left.place), own_zone(reached.place), left.span.last_day)


def _can_follow(left: Stop, reached: Stop) -> bool:
    return reached.span.first_day >= left.span.first_day - _gains_a_day(left, reached)


def _check_overlaps(stops: list[Stop]) -> None:
    current: list[Stop] = []
    for stop in stops:
        current = [each for each in current if each.span.last_day > stop.span.first_day]
        for earlier in current:
            first, last = earlier.span.shared_with(stop.span)
            if last > first and last > first + _gains_a_day(earlier, stop):
                raise InputError(
                    f"{earlier.where} and {stop.where.rpartition(': ')[2]}: {earlier.place.name} "
                    f"and {stop.place.name} overlap from {to_date(first)} to {to_date(last)}. Two "
                    "stops can share one day, or two when you cross the date line eastward."
                )
        current.append(stop)
