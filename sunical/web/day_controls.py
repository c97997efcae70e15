"""A row's controls for its days, to and from the text of `on`, `in` and `except`."""

import re

from sunical.base import N_, values
from sunical.base.findings import InputError, located
from sunical.days.calendars import GREGORIAN_KEYS, MONTHS, OBSERVANCES, YOM_TOV
from sunical.events.day_filter import (
    EVERY_DAY,
    DayFilter,
    DayList,
    Weekday,
    Yearly,
    from_to,
    parse_weekdays,
)
from sunical.events.day_parser import parse_dates

WEEKDAY_KEYS = [Weekday(number).canonical for number in range(7)]
# What the menus `only` and `except` offer.
NAMED_DAYS = {
    text: parse_dates(text).lists[0]
    for text in ("summer-time", "ramadan", "25 dec", f"eve of {YOM_TOV}", *OBSERVANCES)
}
_NAMES = {listed: text for text, listed in NAMED_DAYS.items()}
_NO_MONTH = N_("Choose a month too.")


def write_days(row: dict[str, str]) -> str:
    """The row's clauses, each after a space. An error's field is the control at fault."""
    clauses = {}
    if weekdays := row.get("weekdays"):
        with located("weekdays", key="weekdays"):
            chosen = sorted(parse_weekdays(weekdays))
        if len(chosen) < len(WEEKDAY_KEYS):
            clauses["weekdays"] = "on " + ",".join(WEEKDAY_KEYS[number] for number in chosen)
    first, last = _date(row, "from"), _date(row, "to")
    if last and not first:
        raise InputError(_NO_MONTH, key="from_month")
    if first:
        clauses["to_month"] = "in " + "..".join(filter(None, (first, last)))
    for field, keyword in (("only", "on"), ("days", "on"), ("except", "except")):
        if text := row.get(field):
            has_keyword = re.match(r"(on|in|except)\b", text, re.IGNORECASE)
            clauses[field] = text if has_keyword else f"{keyword} {text}"
    for field, text in clauses.items():
        with located(field, key=field):
            days = parse_dates(text)
        if field in ("only", "to_month") and days.lists:
            clauses[field] = days.canonical
    return "".join(f" {text}" for text in clauses.values())


def _date(row: dict[str, str], end: str) -> str:
    day, month = row.get(f"{end}_day", ""), row.get(f"{end}_month", "")
    if day and not month:
        raise InputError(_NO_MONTH, key=f"{end}_month")
    if day:
        with located(f"{end}_month", key=f"{end}_month"):
            values.choice(month, "month", MONTHS)
            parse_dates(f"{day} {month}")
    return f"{day} {month}".strip()


def read_days(days: DayFilter) -> dict[str, str]:
    """The controls for a filter. Whatever they cannot show goes into the text field `days`."""
    row, lists = {}, list[DayList]()
    rest = days._replace(weekdays=EVERY_DAY.weekdays)
    if days.has_weekdays:
        row["weekdays"] = ",".join(WEEKDAY_KEYS[number] for number in sorted(days.weekdays))
    for first in days.months if days.has_months else ():
        last = (first + len(days.months) - 1) % 12
        if from_to(first, last, 12) == days.months:
            row["from_month"], row["to_month"] = GREGORIAN_KEYS[first], GREGORIAN_KEYS[last]
            rest = rest._replace(months=EVERY_DAY.months)
    for listed in days.lists:
        match listed:
            case _ if listed in _NAMES and "only" not in row:
                row["only"] = _NAMES[listed]
            case [Yearly(start, end)] if "from_month" not in row:
                row["from_day"], row["from_month"] = str(start.day or ""), start.month
                row["to_day"], row["to_month"] = str(end.day or ""), end.month
            case _:
                lists.append(listed)
    if days.excepted in _NAMES:
        row["except"], rest = _NAMES[days.excepted], rest._replace(excepted=())
    return row | {"days": rest._replace(lists=tuple(lists)).canonical}
