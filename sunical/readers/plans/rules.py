"""Refuse a calendar whose rules would take too long to repeat, before it is parsed."""

import calendar
import re
from datetime import datetime

from dateutil.rrule import rrule, rrulestr

from sunical.base import limits
from sunical.base.findings import InputError, located, show
from sunical.base.units import DAY_S, Span, to_datetime

_MOST_STEPS = 200_000  # Repeats, counted from each rule's start, which may be years before.
_COMPONENT = re.compile(r"^BEGIN:(?:VEVENT|STANDARD|DAYLIGHT)\n", re.M | re.I)
_LATE_YEARS = range(9920, 9960)  # Between them, these have every kind of year.


def check_rules(text: str, span: Span) -> None:
    """`text` has no folded lines. Zones are ignored, which moves a count by a day's worth."""
    first, last = (to_datetime(day * DAY_S).replace(tzinfo=None) for day in span)
    components = _COMPONENT.split(text)[1:]
    plans, steps = len(components), 0
    plans += sum(line.count(",") + 1 for line in re.findall("^RDATE.*", text, re.M | re.I))
    limits.check(plans, limits.PLANS, "plans")
    for component in components:
        start = re.search(r"^DTSTART.*:(\d{8})(T\d{6})?", component, re.M | re.I)
        for rule in re.findall(r"^RRULE[^:\n]*:(.+)", component, re.M | re.I) if start else ():
            assert start
            with located(f"the rule {show(rule)}"):
                repeats, previous = _parsed(rule.upper(), start[1] + (start[2] or "T000000"))
                goes_by_days = not re.search("FREQ=(WEEK|MONTH|YEAR)LY", rule.upper())
                for each in repeats:
                    steps += max(1, (each - previous).days * goes_by_days)
                    plans, previous = plans + (first <= each <= last), each
                    if plans > limits.PLANS or steps > _MOST_STEPS:
                        raise InputError(
                            f"with it, the file is over the limit of {limits.PLANS:,} plans in the "
                            f"span, or {_MOST_STEPS:,} repeats since they began. Repeat it less "
                            "often, or use a shorter span."
                        )
                    if each > last:
                        break


def _parsed(rule: str, start_text: str) -> tuple[rrule, datetime]:
    """Return the rule and its start. dateutil would search to the year 9999 for one never due."""
    if re.search("FREQ=(SECOND|MINUTE)LY", rule) or ("HOURLY" in rule and "BYSETPOS" in rule):
        raise InputError("it is over the limit of a plain repeat each hour. Repeat it less often.")
    try:
        start = datetime.fromisoformat(start_text)
        parts = [part for part in rule.split(";") if part and not part.startswith("COUNT=-")]
        parsed = rrulestr(";".join(parts), dtstart=start, ignoretz=True)
        assert isinstance(parsed, rrule)
        if re.search(r"INTERVAL=(-|0*(;|$))", rule):
            raise ValueError("its interval is under 1")
        if "BY" in rule:
            year = next(year for year in _LATE_YEARS if _kind(year) == _kind(start.year))
            late = parsed.replace(dtstart=start.replace(year=year), count=1, until=None)
            if not list(late):
                raise ValueError("no day fits it")
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"it cannot be used ({error}). Correct it, or remove it.") from None
    return parsed, start


def _kind(year: int) -> tuple[bool, int]:
    return calendar.isleap(year), calendar.weekday(year, 1, 1)
