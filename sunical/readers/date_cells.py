"""Read the dates and times in a list's cells, as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cache

from sunical.base import limits, values
from sunical.base.findings import InputError, show
from sunical.base.units import DAY_S, MONTHS, WEEKDAYS
from sunical.places.folding import fold

_SERIAL_ZERO = datetime.combine(date(1899, 12, 30), time())  # A spreadsheet counts days from here.
_SERIAL = re.compile(r"[3-7]\d{4}([.,]\d+)?")  # 1982 to 2119.
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|h|(?= ?[ap]| ?uhr))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h)? ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?"
)
_DATE_AND_CLOCK = re.compile(rf"(?P<date>.{{6,}}?)(?:,? |(?<=\d)t)(?P<clock>{_CLOCK.pattern})")
_FILLERS = ("st", "nd", "rd", "th", "er", "de", "of")


class DateCells:
    """One file's dates. All its cells together, or else the locale, say whether 3/4 is April."""

    def __init__(self, cells: Iterable[str], locale: str | None, form: str = "2027-03-04") -> None:
        self._locale, self._form = locale, form
        self._proofs: dict[bool, str] = {}  # By whether the day is first: a cell that shows it.
        for cell in filter(None, cells):
            if found := re.match(r"\D*(\d\d?)[-/. ]+(\d\d?)[-/. ]+\d\d", cell[:100]):
                first, second = int(found[1]), int(found[2])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    self._proofs.setdefault(first > 12, cell)

    def read(self, cell: str) -> date | datetime:
        """Return a date, or a datetime if the cell has a time of day too."""
        text = _tidied(cell)
        if serial := _SERIAL.fullmatch(text):
            seconds = round(float(text.replace(",", ".")) * DAY_S)
            moment = _SERIAL_ZERO + timedelta(seconds=seconds)
            day, clock = moment.date(), moment.time() if serial[1] else None
        elif (both := _DATE_AND_CLOCK.fullmatch(text)) and (clock := read_clock(both["clock"])):
            day = self._date(both["date"], cell)
        else:
            day, clock = self._date(text, cell), None
        if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
            raise InputError(
                f"{show(cell)} is out of range. "
                f"Use the years {limits.FIRST_YEAR} to {limits.LAST_YEAR}."
            )
        return day if clock is None else datetime.combine(day, clock)

    def _date(self, text: str, cell: str) -> date:
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
        words = [fold(word) for word in re.findall(r"[^\W\d_]+", text)]
        words = [word for word in words if word not in _FILLERS]
        numbers = re.findall(r"[0-9]+", text)
        month = _month_number(words[-1]) if words and len(numbers) == 2 else None
        others = words[:-1] if month else words
        if len(numbers) + bool(month) != 3 or not all(map(_is_weekday, others)):
            raise InputError(f"cannot read {show(cell)}. Write a date as {self._form}.")
        if len(numbers[0]) == 4:
            year, *rest = map(int, numbers)
        else:
            *rest, year = map(int, numbers)
            year += 2000 * (len(numbers[-1]) == 2)
            # 27-06-10 is 2027 in some countries, and 2010 in others.
            if re.fullmatch(r"[2-9]\d-(0\d|1[0-2])-([0-2]\d|3[01])", text) and not self._locale:
                raise _ambiguous(cell)
            if not month and self._is_day_first(rest[0], rest[1], cell):
                rest.reverse()
        try:
            return date(year, month or rest[0], rest[-1])
        except (ValueError, OverflowError):
            raise InputError(f"there is no date {show(cell)}. Check day and month.") from None

    def _is_day_first(self, first: int, second: int, cell: str) -> bool:
        if len(self._proofs) == 2:
            raise InputError(
                f"{show(self._proofs[True])} has the day first, but {show(self._proofs[False])} "
                "has the month first. Write every date as 2027-03-04."
            )
        if self._proofs or first == second or max(first, second) > 12:
            return next(iter(self._proofs), True)
        if self._locale and self._locale != "en":  # English alone is written both ways.
            from babel import Locale

            order = re.findall("[dMy]", Locale.parse(self._locale).date_formats["short"].pattern)
            if order[0] != "y":
                return bool(order[0] == "d")
        raise _ambiguous(cell)


def _ambiguous(cell: str) -> InputError:
    return InputError(
        f"the date {show(cell)} is ambiguous. Put the year first, as in 2027-03-04, or give "
        "a locale: --locale en-GB reads the day first, and --locale en-US the month."
    )


def read_clock(cell: str) -> time | None:
    """Return a time such as 14:30, 2:30 PM or 14h30, or None if the cell is not one."""
    if not (found := _CLOCK.fullmatch(_tidied(cell))):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = (found["offset"] or "").replace("utc", "z").upper()
    try:
        return time.fromisoformat(f"{hour:02}:{minute:02}:{second:02}{offset}")
    except ValueError:
        return None


def has_clock(cell: str) -> bool:
    """Whether a cell is a time, or a date with one."""
    text = _tidied(cell)
    both, serial = _DATE_AND_CLOCK.fullmatch(text), _SERIAL.fullmatch(text)
    return bool(read_clock(both["clock"] if both else text) or (serial and serial[1]))


def _tidied(cell: str) -> str:
    text = values.text(cell, limit=100).translate(values.MINUS_SIGNS)
    return " ".join(text.lower().split()).lstrip("'")


def _month_number(word: str) -> int | None:
    found = _numbers(word, MONTHS) or set().union(*(_numbers(word, e) for e in _names("months")))
    return found.pop() if len(found) == 1 else None


def _is_weekday(word: str) -> bool:
    return bool(_numbers(word, WEEKDAYS) or any(_numbers(word, each) for each in _names("days")))


def _numbers(word: str, names: Iterable[str]) -> set[int]:
    """The positions, from 1, of the names that begin with the word."""
    return {at for at, name in enumerate(names, 1) if word[1:] and fold(name).startswith(word)}


@cache
def _names(kind: str) -> list[list[str]]:
    """The names of the "months" or the "days" in German, French and Spanish."""
    from babel import Locale

    tables = (getattr(Locale(code), kind)["format"]["wide"] for code in ("de", "fr", "es"))
    return [[name for _, name in sorted(table.items())] for table in tables]
