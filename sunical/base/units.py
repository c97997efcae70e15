"""How time is counted everywhere in the package.

An *instant* (`_s`) is seconds since 1970-01-01 00:00 UT. A *day* is whole days since that date.
"""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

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


class Span(NamedTuple):
    """Consecutive days, with both ends included."""

    first_day: int
    last_day: int

    @classmethod
    def around(cls, spans: Iterable["Span"]) -> "Span":
        first_days, last_days = zip(*spans, strict=True)
        return cls(min(first_days), max(last_days))

    @property
    def days(self) -> range:
        return range(self.first_day, self.last_day + 1)

    @property
    @lru_cache(maxsize=256)  # noqa: B019 (a span is two numbers, and a site has few)
    def years(self) -> range:
        return range(to_date(self.first_day).year, to_date(self.last_day).year + 1)

    @property
    @lru_cache(maxsize=64)  # noqa: B019
    def months(self) -> Sequence[range]:
        """The span's days, as one range for each month."""
        starts = (to_day(date(year, month, 1)) for year in self.years for month in range(1, 13))
        cuts = [day for day in starts if self.first_day < day <= self.last_day]
        return [range(*ends) for ends in pairwise([self.first_day, *cuts, self.last_day + 1])]

    def in_year(self, year: int) -> "Span":
        return self.shared_with(year_days(year))

    def shared_with(self, other: "Span") -> "Span":
        """The days in both. If there are none, the result ends before it starts."""
        return Span(max(self.first_day, other.first_day), min(self.last_day, other.last_day))


def to_day(calendar_date: date) -> int:
    return calendar_date.toordinal() - _EPOCH_ORDINAL


def to_date(day: int) -> date:
    return date.fromordinal(day + _EPOCH_ORDINAL)


def to_datetime(instant_s: float, zone: tzinfo = UTC) -> datetime:
    # Not fromtimestamp(), which refuses instants before 1970 on Windows.
    return (_EPOCH + timedelta(seconds=instant_s)).astimezone(zone)


def year_days(year: int) -> Span:
    return Span(to_day(date(year, 1, 1)), to_day(date(year, 12, 31)))
