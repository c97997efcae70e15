"""The current time, and the days or the instant that the options select."""

import os
import time
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.arrays import Floats
from sunical.base.findings import InputError, located, show
from sunical.base.units import DAY_S, Span, to_datetime, to_day, year_days
from sunical.places.zones import load_zone

_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}


class SpanChoice(NamedTuple):
    """The span's options, as given."""

    year: int | None = None
    years: int | None = None
    from_: date | timedelta | None = None  # A timedelta counts from today.
    to: date | timedelta | None = None
    days: int | None = None
    ahead: int | Literal["auto"] | None = None  # In months.


SPAN_KEYS = tuple(name.rstrip("_") for name in SpanChoice._fields)
FEED_SPAN, TABLE_SPAN = SpanChoice(years=2), SpanChoice(days=7)


def now_s() -> int:
    fixed = os.environ.get("SOURCE_DATE_EPOCH")
    return _fixed_s(fixed) if fixed else int(time.time())


@lru_cache(maxsize=1)  # A build asks several times for each place.
def _fixed_s(fixed: str) -> int:
    with located("SOURCE_DATE_EPOCH"):
        latest_s = (limits.DAYS.last_day + 1) * DAY_S
        return values.integer(fixed, "", 0, latest_s)


def today(zone: str) -> date:
    return to_datetime(now_s(), load_zone(zone)).date()


def parse_day(value: object) -> date | timedelta:
    """Parse a date. A word such as `today` gives an offset: the date depends on the zone."""
    word = value.strip().lower() if isinstance(value, str) else ""
    return timedelta(_DAYS_AHEAD[word]) if word in _DAYS_AHEAD else values.calendar_date(value)


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def this_month(later: int = 0) -> date:
    """The 1st of this month, or `later` months on. It uses UT, so all feeds change together."""
    return month_start(to_datetime(now_s()), later)


def resolve_span(choice: SpanChoice, default: SpanChoice, current: date) -> Span:
    if choice.ahead == "auto":
        # It ends on a 1st, since eastern zones reach that day before the month changes in UT.
        last = min(this_month(13), date(limits.LAST_YEAR, 12, 31))
        choice = SpanChoice(from_=this_month(-1), to=last)
    elif choice.ahead:
        last = month_start(current, choice.ahead + 1) - timedelta(1)
        choice = SpanChoice(from_=month_start(current, -1), to=last)
    from_, to = (
        current + day if isinstance(day, timedelta) else day for day in (choice.from_, choice.to)
    )
    if not (choice.years or to or choice.days):
        length = SpanChoice(years=1) if choice.year else default
        choice = choice._replace(years=length.years, days=length.days)
    if from_:
        first = from_
    elif choice.year or choice.years or (to and default.years):
        first = date(choice.year or current.year, 1, 1)
    else:
        first = current
    if choice.years:
        # Counted from the first of the month, since 29 February has no anniversary.
        last = date(first.year + choice.years, first.month, 1) + timedelta(first.day - 2)
    else:
        last = to or first + timedelta((choice.days or 1) - 1)
    if last < first:
        raise InputError(
            N_("the span ends on {last}, before it starts on {first}. Change either."),
            first=first,
            last=last,
        ).at("", key="to")
    with located(f"the span from {first} to {last}", key="to"):
        return Span(to_day(values.in_range(first)), to_day(values.in_range(last)))


def parse_instant_s(value: object, zone: str) -> float:
    """Return Unix time. None means the present, and a time with no offset is local to `zone`."""
    if (moment := _moment(value, zone)).utcoffset() is not None:
        return moment.timestamp()
    first, second = (moment.replace(tzinfo=load_zone(zone), fold=fold) for fold in (0, 1))
    if first.utcoffset() != second.utcoffset():
        raise InputError(
            f"the clocks of {zone} change at {show(value)}, so it could mean two times. "
            f"Write {first.isoformat()} or {second.isoformat()}."
        )
    return first.timestamp()


def parse_instants_s(given: object) -> Floats:
    """Unix times for `datetime64` values in UTC, or for aware datetimes. NaT becomes NaN."""
    # A pandas index or column with a zone would otherwise give an object for each instant.
    has_zone = getattr(getattr(given, "dtype", None), "tz", None)
    found = np.atleast_1d(np.asarray(given, "datetime64[us]" if has_zone else None))
    if found.ndim == 1 and found.dtype.kind == "M":
        instants_s: Floats = (found - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    elif found.ndim == 1 and all(isinstance(each, datetime) and each.tzinfo for each in found):
        instants_s = np.array([each.timestamp() for each in found], dtype=np.float64)
    else:
        raise InputError("give a row of datetime64 values in UTC, or of datetimes with a zone.")
    first, last = limits.FIRST_YEAR, limits.LAST_YEAR
    first_s, end_s = (year_days(year).first_day * DAY_S for year in (first, last + 1))
    if (outside := found[(instants_s < first_s) | (instants_s >= end_s)]).size:
        raise InputError(f"{outside[0]} is out of range. Use the years {first} to {last}.")
    return instants_s


def local_date(value: object, zone: str) -> date:
    """The instant's date in a zone."""
    moment = _moment(value, zone)
    return (moment.astimezone(load_zone(zone)) if moment.tzinfo else moment).date()


def _moment(value: object, zone: str) -> datetime:
    if isinstance(value, datetime):
        values.in_range(value.date())
        return value
    written, clock = values.split_moment(value) if isinstance(value, str) else ("", None)
    if value is None or (written, clock) == ("now", None):
        return datetime.fromtimestamp(now_s(), UTC)
    if not clock:
        raise InputError(
            f"cannot read the time {show(value)}. "
            "Write it as 21:30, 2027-03-04T21:30 or 2027-03-04T21:30+01:00."
        )
    day = parse_day(written or "today")
    return clock.on(day if isinstance(day, date) else today(zone) + day)
