"""The current time, the parsing of dates, and the span of days that the options select."""

import os
import re
import time
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, show
from sunical.base.units import DAY_S, MONTHS, Span, to_datetime, to_day, year_days
from sunical.events.day_filter import by_prefix
from sunical.places.zones import load_zone

_DAY, _NAME, _YEAR = r"(?P<d>\d{1,2})(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})", r"(?P<y>\d{4})"
_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}
_GAP = r"[-/., ]{1,2}"
_FORMS = (
    rf"{_YEAR}{_GAP}(?P<m>\d{{1,2}}|[a-z]{{3,9}}){_GAP}{_DAY}",
    rf"{_YEAR}(?P<m>\d\d)(?P<d>\d\d)",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}",
)


class SpanChoice(NamedTuple):
    """The span's options, as given."""

    year: int | None = None
    years: int | None = None
    from_: date | timedelta | None = None  # A timedelta counts from today.
    to: date | timedelta | None = None
    days: int | None = None
    ahead: int | None = None  # In months.


SPAN_KEYS = tuple(name.rstrip("_") for name in SpanChoice._fields)
FEED_SPAN, TABLE_SPAN = SpanChoice(years=2), SpanChoice(days=7)


def now_s() -> int:
    if not (fixed := os.environ.get("SOURCE_DATE_EPOCH")):
        return int(time.time())
    with located("SOURCE_DATE_EPOCH"):
        latest_s = (year_days(limits.LAST_YEAR).last_day + 1) * DAY_S
        return values.integer(fixed, "the time", 0, latest_s)


def today(zone: str) -> date:
    return to_datetime(now_s(), load_zone(zone)).date()


def parse_day(value: object) -> date | timedelta:
    """Parse a date. A word such as `today` gives an offset: the date depends on the zone."""
    word = value.strip().lower() if isinstance(value, str) else ""
    return timedelta(_DAYS_AHEAD[word]) if word in _DAYS_AHEAD else parse_date(value)


def parse_date(value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return _in_range(value)
    text = values.line(value).lower() if isinstance(value, str) else ""
    if re.fullmatch(rf"\d{{1,2}}{_GAP}\d{{1,2}}{_GAP}\d{{2,4}}", text):
        raise InputError(
            N_(
                "the date {value} is ambiguous. Put the year first, as in 2027-03-04, "
                "or name the month, as in 4 March 2027."
            ),
            value=show(value),
        )
    for form in _FORMS:
        if match := re.fullmatch(form, text, re.ASCII):
            month = match["m"]
            number = int(month) if month.isdigit() else by_prefix(month, MONTHS, "month") + 1
            try:
                found = date(int(match["y"]), number, int(match["d"]))
            except ValueError:
                raise InputError(
                    N_("there is no date {value}. Check day and month."), value=show(value)
                ) from None
            return _in_range(found)
    raise InputError(N_("cannot read the date {value}. Write it as 2027-03-04."), value=show(value))


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def resolve_span(choice: SpanChoice, default: SpanChoice, current: date) -> Span:
    if choice.ahead:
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
    with located(f"the span from {first} to {last}"):
        return Span(to_day(_in_range(first)), to_day(_in_range(last)))


def _in_range(value: date) -> date:
    if not limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
        raise InputError(
            N_("{value} is out of range. Use the years {first} to {last}."),
            value=value,
            first=limits.FIRST_YEAR,
            last=limits.LAST_YEAR,
        )
    return value
