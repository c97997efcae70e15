"""Parse the instant for which `sunical now` reports."""

import re
from datetime import UTC, date, datetime, time, timedelta

from sunical.base import values
from sunical.base.findings import InputError, show
from sunical.events.literals import clock_s
from sunical.events.scanner import Scanner
from sunical.options.dates import now_s, parse_date, parse_day, today
from sunical.places.zones import load_zone

_FORMS = "Write it as 21:30, 2027-03-04T21:30 or 2027-03-04T21:30+01:00."


def parse_instant_s(value: object, zone: str) -> float:
    """Return Unix time. None means the present, and a time with no offset is local to `zone`."""
    if value is None:
        return now_s()
    moment = value if isinstance(value, datetime) else _from_text(value, zone)
    parse_date(moment.date())  # Refuses a year that is out of range.
    if moment.utcoffset() is not None:
        return moment.timestamp()
    first, second = (moment.replace(tzinfo=load_zone(zone), fold=fold) for fold in (0, 1))
    if first.utcoffset() != second.utcoffset():
        raise InputError(
            f"the clocks of {zone} change at {show(value)}, so it could mean two times. "
            f"Write {first.isoformat()} or {second.isoformat()}."
        )
    return first.timestamp()


def local_date(value: object, zone: str) -> date:
    """The instant's date in a zone."""
    given = "now" if value is None else value
    moment = given if isinstance(given, datetime) else _from_text(given, zone)
    return (moment.astimezone(load_zone(zone)) if moment.tzinfo else moment).date()


def _from_text(value: object, zone: str) -> datetime:
    text = values.line(value) if isinstance(value, str) else ""
    if text.lower() == "now":
        return datetime.fromtimestamp(now_s(), UTC)
    try:
        if re.match(r"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d", text, re.IGNORECASE):
            return datetime.fromisoformat(text.upper())
    except ValueError:
        pass  # Try the other forms below.
    match = re.fullmatch(
        r"(?:(.+)[ T])?(\d\d?(?::[\d:]+ ?(?:[ap]m)?| ?[ap]m))", text, re.IGNORECASE
    )
    scanner = Scanner(match[2] if match else "")
    since_midnight_s = clock_s(scanner)
    if not match or since_midnight_s is None or not scanner.is_done:
        raise InputError(f"cannot read the time {show(value)}. {_FORMS}")
    day = parse_day(match[1] or "today")
    day = day if isinstance(day, date) else today(zone) + day
    return datetime.combine(day, time()) + timedelta(seconds=since_midnight_s)
