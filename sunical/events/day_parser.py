"""From text to a `DayFilter`. `day_items.py` reads each item.

clause = ("on" | "in" | "except") item {"," item}
"""

from datetime import date
from functools import reduce
from operator import and_

from sunical.base import N_, limits, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, show
from sunical.events.day_filter import DayFilter, DayList
from sunical.events.day_items import EXAMPLES, NotDays, day_item, days_after
from sunical.events.day_sets import DaySet
from sunical.events.names import NAMED
from sunical.events.scanner import Scanner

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
