"""From text to a `DayFilter`. `day_items.py` reads each item.

clause = ("on" | "in" | "except") item {"," item}
"""

from collections.abc import Callable
from datetime import date
from functools import reduce
from operator import and_
from typing import TypeVar

from sunical.base import N_, limits, units, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, show, unknown
from sunical.days.calendars import GREGORIAN, GREGORIAN_KEYS, MONTHS, OBSERVANCES, YOM_TOV
from sunical.events.day_filter import (
    DayFilter,
    DayList,
    DaySet,
    Eve,
    MonthDay,
    Observed,
    Once,
    SummerTime,
    Weekday,
    Yearly,
    by_prefix,
    from_to,
    split,
    whole_month,
)
from sunical.events.names import NAMED
from sunical.events.scanner import CLOCK_START, Scanner

_LEFT_OVER = N_("cannot read {text}. Write days as in sat,sun or 25 dec or 1 oct..15 jan.")


def clause(scanner: Scanner) -> DayFilter | None:
    """Read a clause such as `on sat,sun`, `in 1 oct..15 jan` or `except 25 dec`, if one is next."""
    if _take_on(scanner):
        return DayFilter.on(_list(scanner))
    if scanner.take_keyword("except"):
        _take_on(scanner)
        return DayFilter(excepted=_list(scanner))
    return None


def parse_dates(value: object) -> DayFilter:
    """Parse `--dates`. The lists of several texts are joined, and each `except` covers them all."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limits.DATES, "dates")
    listed, clauses = list[DaySet](), list[DayFilter]()
    for each in given:
        scanner = Scanner(values.text(str(each) if type(each) is date else each))
        if scanner.word() != "except":
            _take_on(scanner)
            listed += _list(scanner)
        while days := clause(scanner):
            if days.all_lists and len(given) > 1:
                raise scanner.error(
                    N_("a second on or in would limit the other dates too. Give one.")
                )
            clauses.append(days)
        if scanner.take(",") and not scanner.is_done:
            day_item(scanner)  # Raises the error that made the list end here.
        if not scanner.is_done:
            rest = show(scanner.rest())
            raise scanner.error(
                dual(f"cannot read {rest}. {EXAMPLES}", Message(_LEFT_OVER, {"text": rest}))
            )
    found = reduce(and_, clauses, DayFilter.on(listed))
    if not given or found.is_empty:
        raise dual(
            f"no day is left. {EXAMPLES}",
            Message(N_("no day is left. List them, as in on fri,sat.")),
        )
    return found


def parse_hijri_shift(value: object) -> int:
    days = values.number(value, "the shift", -limits.HIJRI_SHIFT_DAYS, limits.HIJRI_SHIFT_DAYS)
    if not days.is_integer():
        raise InputError(
            N_("the shift {value} should be a whole number of days."), value=show(value)
        )
    return int(days)


def _take_on(scanner: Scanner) -> bool:
    return bool(
        scanner.take_keyword("on") or scanner.take("@", " on ") or scanner.take_keyword("in")
    )


def _list(scanner: Scanner) -> DayList:
    listed = day_item(scanner)
    while more := days_after(scanner, ",", _later_item):
        listed += more
    return tuple(dict.fromkeys(listed))


def _later_item(scanner: Scanner) -> DayList:
    """After a comma, an event's name starts another event, as in `on sat,sun set`."""
    if scanner.take_name(NAMED):
        raise NotDays
    return day_item(scanner)


# Read one item of a list of days: a name, a weekday, a date or a range.
#
# item   = ["eve of"] (name | end [(".." | "-") end])
# end    = weekday | day | [day] month | month day | year "-" month "-" day

Read = TypeVar("Read")

_GROUPS = {"weekday": range(5), "weekend": range(5, 7)}
_MONTH_SPELLINGS = {key: month.spelling for key, month in MONTHS.items()}
_NAME_SPELLINGS = {key: each.spelling for key, each in OBSERVANCES.items()}
_NAME_SPELLINGS[SummerTime.canonical] = "summertime|daylightsavings?(time)?|dst"
_WEEKDAY_KEYS = [Weekday(number).canonical for number in range(7)]
_ISO_DATE = r"(\d{4})-(\d\d?)-(\d\d?)(?!\d)"
_RANGE = r"\.\.|-"
EXAMPLES = "Write days as in sat,sun or 25 dec, 1 oct..15 jan, 2027-06-21, ramadan or yom-tov."
_MISSING = N_("a day or a month is missing. Write days as in sat,sun or 25 dec or 1 oct..15 jan.")


class NotDays(InputError):
    """The text names no days. After a comma or two dots, it may be an event instead."""


def day_item(scanner: Scanner) -> DayList:
    """Read one item. A range of weekdays or Gregorian months gives a set for each."""
    printed = scanner.printed
    if (word := scanner.word()) in ("eve", "erev"):
        scanner.take(word)
        scanner.take_keyword("of")
        listed: DayList = tuple(map(Eve, _sets(scanner)))
    else:
        listed = _sets(scanner)
    if split(listed)[2]:  # Weekdays and months are printed as they were typed.
        scanner.printed = printed + ",".join(each.canonical for each in listed)
    return listed


def weekday(scanner: Scanner) -> int | None:
    """Read a weekday, or the start of its name, if one is next."""
    word = scanner.word()
    return _take_prefix(scanner, word[:-1] if word.endswith("days") else word, units.WEEKDAYS)


def days_after(scanner: Scanner, sign: str, read: Callable[[Scanner], Read]) -> Read | None:
    """Read a sign and the days that follow it. If no days follow, consume nothing."""
    mark = scanner.at, scanner.printed
    try:
        return read(scanner) if scanner.take(sign) else None
    except NotDays:
        scanner.at, scanner.printed = mark
        return None


def _range_end(scanner: Scanner, read: Callable[[Scanner], Read], first: Read) -> Read:
    """Read the end of a range. If there is no range, it ends at `first`."""
    last = read(scanner) if scanner.take("-") else days_after(scanner, r"\.\.", read)
    return first if last is None else last


def _sets(scanner: Scanner) -> DayList:
    if key := scanner.take_spelling(_NAME_SPELLINGS):
        return (SummerTime() if key == SummerTime.canonical else _observed(scanner, key),)
    if scanner.peek(r"\d{4}"):
        return (_once(scanner),)
    if group := _GROUPS.get(scanner.word().removesuffix("s")):
        scanner.take(scanner.word())
        return tuple(map(Weekday, group))
    if (first := weekday(scanner)) is not None:
        last = _range_end(scanner, _last_weekday, first)
        return tuple(map(Weekday, sorted(from_to(first, last, 7))))
    return _yearly(scanner)


def _last_weekday(scanner: Scanner) -> int:
    if (number := weekday(scanner)) is None:
        raise _unknown(scanner, "weekday", _WEEKDAY_KEYS)
    return number


def _observed(scanner: Scanner, key: str) -> Observed:
    if key == YOM_TOV and scanner.peek(r"\("):
        if not (custom := scanner.take(r"\((israel|diaspora)\)")):
            raise scanner.error(N_("write yom-tov, yom-tov(israel) or yom-tov(diaspora)."))
        key += custom[0]
    return Observed(key)


def _once(scanner: Scanner) -> Once:
    at, first = scanner.at, _iso_day(scanner)
    last = _iso_day(scanner) if scanner.take(_RANGE) else first
    if last < first:
        raise scanner.error(N_("these dates end before they begin. Put the earlier one first."), at)
    return Once(first, last)


def _iso_day(scanner: Scanner) -> int:
    at = scanner.at
    if not (match := scanner.take(_ISO_DATE)):
        raise scanner.error(N_("write dates with a year as in 2027-10-02..2028-01-09."))
    try:
        found = date(*map(int, match.groups()))
    except ValueError:
        raise scanner.error(
            InputError(N_("there is no date {value}. Write year-month-day."), value=match[0]), at
        ) from None
    with scanner.blaming(at):
        values.integer(found.year, "the year", limits.FIRST_YEAR, limits.LAST_YEAR)
    return units.to_day(found)


def _yearly(scanner: Scanner) -> DayList:
    at, first = scanner.at, _month_day(scanner)
    last = _range_end(scanner, _month_day, first)
    if not (first.month and last.month):  # As in 24..26 dec, or dec 24..26.
        if not (month := first.month or last.month):
            raise _no_month(scanner)
        if not 0 < first.day <= last.day:
            raise scanner.error(N_("give each end its month, as in 28 dec..3 jan."), at)
        first, last = (_checked(scanner, month, each.day, at) for each in (first, last))
    start, end = MONTHS[first.month], MONTHS[last.month]
    if start.calendar != end.calendar:
        raise scanner.error(N_("both ends of a range should be in the same calendar."), at)
    if first.day or last.day:
        first, last = (
            MonthDay(first.month, first.day or 1),
            MonthDay(last.month, last.day or end.most_days),
        )
    elif start.calendar == GREGORIAN:
        numbers = sorted(from_to(start.number - 1, end.number - 1, 12))
        return tuple(whole_month(GREGORIAN_KEYS[number]) for number in numbers)
    return (Yearly(first, last),)


def _month_day(scanner: Scanner) -> MonthDay:
    """Read a month, a day or both. The month is "" if there is only a day."""
    at = scanner.at
    if scanner.peek(_ISO_DATE):
        raise scanner.error(
            N_("give a year to both ends, as in 2027-10-02..2028-01-09, or to neither.")
        )
    day = None if scanner.peek(CLOCK_START) else _day_number(scanner)
    month = scanner.take_spelling(_MONTH_SPELLINGS)
    if not month and (index := _take_prefix(scanner, scanner.word(), units.MONTHS)) is not None:
        month = GREGORIAN_KEYS[index]
    if not month:
        if day is None:
            raise _unknown(scanner, "day", [*_WEEKDAY_KEYS, *MONTHS, *_NAME_SPELLINGS])
        if scanner.word() not in ("", "on", "in", "except"):
            raise _no_month(scanner)
        return MonthDay("", day)
    if scanner.peek(r"\d{3}"):
        raise scanner.error(
            N_("write a date with a year as 2027-12-25, in the Gregorian calendar."), at
        )
    if MONTHS[month].calendar != GREGORIAN and scanner.peek(r"-?\d\d?(?![\da-z])|\d"):
        raise scanner.error(
            N_(
                "put the day before a Hijri or Hebrew month, as in 21 ramadan, and "
                "number a month in letters, as in adar-ii."
            ),
            at,
        )
    day = _day_number(scanner) if day is None else day
    return MonthDay(month) if day is None else _checked(scanner, month, day, at)


def _day_number(scanner: Scanner) -> int | None:
    if not (digits := scanner.take(r"\d\d?(?!\d)")):
        return None
    if scanner.word() in ("st", "nd", "rd", "th"):
        scanner.take(scanner.word())
    scanner.take_keyword("of")
    return int(digits[0])


def _checked(scanner: Scanner, month: str, day: int, at: int) -> MonthDay:
    row = MONTHS[month]
    if not 1 <= day <= row.most_days:
        raise scanner.error(
            dual(
                f"{row.title} has no day {day}. Use 1 to {row.most_days}.",
                Message(N_("That month has at most {count} days."), {"count": row.most_days}),
            ),
            at,
        )
    return MonthDay(month, day)


def _take_prefix(scanner: Scanner, prefix: str, names: tuple[str, ...]) -> int | None:
    """Consume the next word, if `prefix` starts just one of the names. Return that one's index."""
    try:
        index = by_prefix(prefix, names, "name")
    except InputError:
        return None
    scanner.take(scanner.word())
    return index


def _no_month(scanner: Scanner) -> InputError:
    """Not a `NotDays`: a day's number came first, so the text is no event."""
    return _unknown(scanner, "month", list(MONTHS)).at("")


def _unknown(scanner: Scanner, what: str, valid: list[str]) -> NotDays:
    word = scanner.word()
    missing = dual(f"a {what} is missing. {EXAMPLES}", Message(_MISSING))
    error = scanner.error(unknown(what, word, valid, EXAMPLES) if word else missing)
    return NotDays(error.finding)
