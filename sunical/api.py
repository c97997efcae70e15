"""The library's functions. `sunical/__init__.py` says which names are public."""

from collections.abc import Sequence
from datetime import date
from os import PathLike
from typing import TypedDict, Unpack

from sunical.inputs.dates import FEED_SPAN, TABLE_SPAN, now_s
from sunical.inputs.request import single_request
from sunical.writers.ics import write_feed
from sunical.writers.records import Day, day_records


class Options(TypedDict, total=False):
    """The command line's options, with underscores. `from_` is `--from`."""

    year: int
    years: int
    from_: date | str
    to: date | str
    days: int
    tz: str
    name: str
    calendar_name: str
    method: str
    height: float
    horizon: str | PathLike[str]
    events: str | Sequence[str]
    weekdays: str | Sequence[str]
    duration: str
    title: str
    description: str
    alarm: str | Sequence[str]
    no_notices: bool
    seconds: bool
    locale: str
    clock: int


def feed(place: str | tuple[float, float], **options: Unpack[Options]) -> bytes:
    """The `.ics` file that `sunical feed` writes, for a name or (latitude, longitude)."""
    return write_feed(single_request(place, options, FEED_SPAN), now_s()).data


def table(place: str | tuple[float, float], **options: Unpack[Options]) -> list[Day]:
    """The days that `sunical table` lists, for a name or (latitude, longitude)."""
    return day_records(single_request(place, options, TABLE_SPAN))
