"""Limits, all well above real use. `docs/options.md` lists them."""

from sunical.base import N_
from sunical.base.findings import InputError
from sunical.base.units import Span, year_days

FIRST_YEAR, LAST_YEAR = 1900, 2100
DAYS = Span.around(map(year_days, (FIRST_YEAR, LAST_YEAR)))
FILE_BYTES = 20_000_000
PLACES = 100_000
STOPS = 2000
PLANS = 20_000
PLAN_DAYS, ALL_PLANS_DAYS = 366, 200_000
TIMETABLES, TIMETABLE_ROWS = 50, 20_000
FEEDS = 50
EVENTS = 50
EXPRESSION_TERMS, EXPRESSION_DEPTH = 30, 10
EXPRESSION_PARTS = 200  # With the rules that its labels stand for.
DATES = 1000
HIJRI_SHIFT_DAYS = 2
ALARMS = 10
FEED_MEGABYTES = 230  # Ten events for 1900–2100. Any format writes that in under 2 GB of memory.
SOLVED_DAYS = 3_000_000
ARRAY_ROWS = 20_000_000  # Of `sunical.times`, which then needs 2 GB.
POSITIONS, PDF_POSITIONS = 600_000, 10_000  # Steps in the span. The first is a year by the minute.
DURATION_DAYS = 7  # For offsets, durations and alarms.
NAME_CHARACTERS = 200
TEXT_CHARACTERS = 2000
SLUG_CHARACTERS = 60
HEIGHT_METRES = 20_000  # Much higher, and the horizon dips below civil twilight.
SKYLINE_POINTS = 10_000
JOBS = 60  # Windows cannot wait on more processes.


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        message = N_("{count} is over the limit of {limit}.")
        raise InputError(message, count=f"{count:,}", limit=f"{limit:,}", hint=f"Use fewer {what}.")
