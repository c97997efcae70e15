"""How time is counted everywhere in the package.

An *instant* (`_s`) is seconds since 1970-01-01 00:00 UT. A *day* is whole days since that date.
"""

from datetime import UTC, date, datetime, timedelta, tzinfo

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86400
SECONDS_PER_DEGREE = DAY_S / 360

# Not from the calendar module, whose names follow the machine's locale.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EPOCH_ORDINAL = _EPOCH.toordinal()


def to_day(calendar_date: date) -> int:
    return calendar_date.toordinal() - _EPOCH_ORDINAL


def to_date(day: int) -> date:
    return date.fromordinal(day + _EPOCH_ORDINAL)


def to_datetime(instant_s: float, zone: tzinfo = UTC) -> datetime:
    # Not fromtimestamp(), which refuses instants before 1970 on Windows.
    return (_EPOCH + timedelta(seconds=instant_s)).astimezone(zone)


def year_days(year: int) -> tuple[int, int]:
    """The first and last day of a calendar year."""
    return to_day(date(year, 1, 1)), to_day(date(year, 12, 31))
