"""One parser for each kind of value, whether it comes from an option, a file or Python."""

import os
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache
from numbers import Real
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from sunical.base import N_, limits
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, MONTHS, WEEKDAYS

MINUS_SIGNS = str.maketrans("−–—", "---")
UNITS_S = {
    **dict.fromkeys(("days", "day", "d"), DAY_S),
    **dict.fromkeys(("hours", "hour", "hrs", "hr", "h"), HOUR_S),
    **dict.fromkeys(("minutes", "minute", "mins", "min", "m"), MINUTE_S),
    **dict.fromkeys(("seconds", "second", "secs", "sec", "s"), 1),
}

# One control character makes some calendar apps reject a whole feed.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_URL = r"(?ai)https?://([\w-]+(\.[\w-]+)*\.?|\[[\da-f:.]+\])(:\d+)?(/[^?#]*)?(?<!\.html)"
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|h|(?= ?[ap]| ?uhr))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h)? ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?"
)
_SERIAL_ZERO = date(1899, 12, 30)  # A spreadsheet counts days from here.
_FILLERS = ("st", "nd", "rd", "th", "er", "de", "of")  # As in 3rd of April, and 1er avril.


def text(value: object, limit: int = limits.TEXT_CHARACTERS) -> str:
    """Return stripped NFC text. Line breaks stay, and other control characters become spaces."""
    if not isinstance(value, str):
        raise InputError(f"{show(value)} should be text. Put it in quotes.")
    limits.check(len(value), limit, "characters")
    try:
        # Under an ASCII locale, Python hands us a UTF-8 argument as escaped bytes.
        value = value.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise InputError(f"{show(value)} is not valid text. Write it in UTF-8.") from None
    lines = re.sub("\r\n?|[\u2028\u2029]", "\n", unicodedata.normalize("NFC", value))
    return _CONTROLS.sub(" ", lines).strip()


def line(value: object, limit: int = limits.NAME_CHARACTERS) -> str:
    words = re.sub("[ \n]+", " ", text(value, limit))
    if not words:
        raise InputError(N_("the text is empty. Write something, or leave it out."))
    return words


def path(value: object) -> Path:
    """Return a path with `~` expanded, since a shell leaves that alone in quotes and after `=`."""
    given = Path(value if isinstance(value, os.PathLike) else text(value))
    try:
        return given.expanduser()
    except RuntimeError:
        if len(given.parts) == 1 and given.name != "~":
            return given  # The ~ is part of a file's name, as in ~old.csv.
        raise InputError(f"there is no home folder {show(given.parts[0])}. Spell it out.") from None


def number(value: object, what: str, low: float, high: float) -> float:
    """Parse a number in a range, with a decimal point or comma. NaN and infinity are refused."""
    parsed: object = value
    if isinstance(value, str):
        digits = text(value).translate(MINUS_SIGNS)
        parsed = float(digits.replace(",", ".")) if _NUMBER.fullmatch(digits) else None
    if isinstance(parsed, bool) or not isinstance(parsed, Real) or not low <= parsed <= high:  # type: ignore[operator]
        message = N_("{value} should be a number from {low} to {high}.")
        error = InputError(message, value=show(value), low=f"{low:.10g}", high=f"{high:.10g}")
        raise error.at(what)
    return float(parsed)


def integer(value: object, what: str, low: int, high: int) -> int:
    parsed = number(value, what, low, high)
    if not re.fullmatch(r"[+-]?\d+(\.0)?", str(value).strip().translate(MINUS_SIGNS)):
        message = N_("{value} should be a whole number from {low} to {high}.")
        raise InputError(message, value=show(value), low=low, high=high).at(what)
    return int(parsed)


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{show(value)} should be true or false, without quotes.")
    return value


def choice(value: object, what: str, valid: Collection[str]) -> str:
    word = line(value).lower()
    if word not in valid:
        raise unknown(what, line(value), valid)
    return word


def items(value: object, limit: int, what: str) -> list[str]:
    """Split a comma-separated string, or a list of such strings, into items."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limit, what)
    found = [item.strip() for each in given for item in text(each).split(",") if item.strip()]
    limits.check(len(found), limit, what)
    return found


def base_url(value: object) -> str:
    """Parse the web address of a folder. It is returned with a final slash."""
    url = line(value, limits.TEXT_CHARACTERS)
    with suppress(ValueError):  # From an impossible port or IPv6 address.
        if re.fullmatch(_URL, url) and urlsplit(url).port != 0:
            return quote(url.rstrip("/"), safe=":/%[]~@+") + "/"
    raise InputError(f"{show(url)} should be a folder's address, such as https://example.org/sun/.")


def color(value: object) -> str:
    """Parse a colour in hex or by its name in CSS. It is returned as #rrggbb."""
    import webcolors

    given = line(value)
    try:
        return webcolors.normalize_hex(given) if "#" in given else webcolors.name_to_hex(given)
    except ValueError:
        remedy = 'Write it in hex, as in "#b4531a".'
        raise unknown("colour", given, webcolors.names(), remedy) from None


def duration_s(value: object) -> int:
    """Parse a duration such as 45m, 1h30, 1:30, 1,5h or 2 hours."""
    compact = "".join(value.lower().split()).replace(",", ".") if isinstance(value, str) else ""
    if compact == "0" or (value == 0 and value is not False):  # Only zero needs no unit.
        return 0
    if clock := re.fullmatch(r"(\d+)[:h](\d\d)(?::(\d\d))?", compact):
        compact = f"{clock[1]}h{clock[2]}m{clock[3] or 0}s"
    part = rf"(\d{{1,9}}(?:\.\d{{1,9}})?)({'|'.join(UNITS_S)})"
    if len(compact) > 100 or not re.fullmatch(f"(?a)(?:{part})+", compact):
        raise InputError(
            N_("{value} is not a duration. Write one such as 45m, 1h30m or 0."), value=show(value)
        )
    seconds = round(sum(float(count) * UNITS_S[unit] for count, unit in re.findall(part, compact)))
    if seconds > limits.DURATION_DAYS * DAY_S:
        raise InputError(
            N_("{value} is over the limit of {days} days. Use less."),
            value=show(value),
            days=limits.DURATION_DAYS,
        )
    return seconds


class Clock(NamedTuple):
    """A time of day, as it was written."""

    since_midnight_s: int  # Up to 24:00.
    zone: tzinfo | None = None  # From an offset, such as +01:00.
    half: str = ""  # "a" or "p", if it says am or pm.
    may_lack_pm: bool = False  # Like 3:00 or 11:00, but not 03:00, 15:00 or 3:00 am.

    def on(self, day: date, zone: tzinfo | None = None) -> datetime:
        midnight = datetime.combine(day, time(), self.zone or zone)
        return midnight + timedelta(seconds=self.since_midnight_s)


def read_clock(cell: str) -> Clock | None:
    """Return a time such as 14:30, 2:30 PM, 14h30 or 14:30+01:00, or None if it is not one."""
    if len(cell) > 100 or not (found := re.fullmatch(_CLOCK, _tidied(cell))):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    half, offset = found["half"] or "", (found["offset"] or "").replace("utc", "z").upper()
    may_lack_pm = not (half or offset or found["hour"].startswith("0") or hour > 12)
    if half == "a" and hour > 12:
        return None
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    seconds = hour * HOUR_S + minute * MINUTE_S + second
    with suppress(ValueError):
        zone = time.fromisoformat(f"00:{minute:02}:{second:02}{offset}").tzinfo
        return Clock(seconds, zone, half, may_lack_pm) if seconds <= DAY_S else None
    return None


def clock_s(value: object) -> int:
    """Parse a time of day with no offset, as seconds since midnight."""
    if not (found := read_clock(value) if isinstance(value, str) else None) or found.zone:
        raise InputError(N_("a clock time runs from 00:00 to 24:00, or is written as 9:30pm."))
    return found.since_midnight_s


def split_moment(cell: str) -> tuple[str, Clock | None]:
    """Return the text of a date, and any time after it. A time alone has "" for its date."""
    tidy = _tidied(cell)
    if serial := re.fullmatch(r"([3-7]\d{4})(?:[.,](\d+))?", tidy):  # 1982 to 2119.
        clock = Clock(round(float(f"0.{serial[2]}") * DAY_S)) if serial[2] else None
        return str(_SERIAL_ZERO + timedelta(int(serial[1]))), clock
    # ISO 8601 can leave out the colons.
    if iso := re.fullmatch(r"(\d{4}-?\d\d-?\d\d[t ]\d\d)(\d\d)(\d\d)?(\D.*)?", tidy):
        tidy = f"{iso[1]}:{iso[2]}:{iso[3] or '00'}{iso[4] or ''}"
    both = re.fullmatch(rf"(?:(.{{5,}}?)(?:,? |(?<=\d)t))??({_CLOCK})", tidy)
    if both and (clock := read_clock(both[2])):
        return both[1] or "", clock
    return tidy, None


def calendar_date(value: object) -> date:
    """Parse a date that stands alone, such as 2027-04-03, 3 avril 2027 or 13/04/2027."""
    if isinstance(value, date) and not isinstance(value, datetime):
        return in_range(value)
    day, clock = split_moment(str(value))
    return Dates([day]).read(str(value) if clock else day)


def in_range(day: date) -> date:
    if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        raise InputError(
            N_("{value} is out of range. Use the years {first} to {last}."),
            value=day,
            first=limits.FIRST_YEAR,
            last=limits.LAST_YEAR,
        )
    return day


class Dates:
    """One file's dates. All its cells together, or else the locale, say whether 3/4 is April."""

    def __init__(self, cells: Iterable[str], locale: str | None = None, hint: str = "") -> None:
        """`hint` is added to the message about a date that could be read in two ways."""
        self._locale, self._hint = locale, hint
        self._proofs: dict[bool, str] = {}  # By whether the day is first: a cell that shows it.
        for cell in filter(None, cells):
            if found := re.match(r"\D*(\d\d?)[-/. ]+(\d\d?)[-/. ]+\d\d", cell[:100]):
                first, second = int(found[1]), int(found[2])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    self._proofs.setdefault(first > 12, cell)

    def read(self, written: str) -> date:
        """Parse a date's text, as `split_moment` returns it."""
        spaced = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", written)
        numbers = re.findall(r"[0-9]+", spaced)
        words = [word for word in re.findall(r"[^\W\d_]+", spaced) if word not in _FILLERS]
        month = _month(words.pop()) if words and len(numbers) == 2 and ":" not in written else 0
        if len(numbers) + bool(month) != 3 or not all(_named(word, "days") for word in words):
            message = N_("cannot read the date {value}. Write it as 2027-03-04.")
            raise InputError(message, value=show(written))
        if len(numbers[0]) == 4:
            year, *rest = map(int, numbers)
        else:
            *rest, year = map(int, numbers)
            year += 2000 * (len(numbers[-1]) == 2)
            # 27-06-10 is 2027 in some countries, and 2010 in others.
            if re.fullmatch(r"[2-9]\d-(0\d|1[0-2])-([0-2]\d|3[01])", written) and not self._locale:
                raise self._ambiguous(written)
            if not month and self._is_day_first(rest[0], rest[1], written):
                rest.reverse()
        try:
            day = date(year, month or rest[0], rest[-1])
        except (ValueError, OverflowError):
            message = N_("there is no date {value}. Check day and month.")
            raise InputError(message, value=show(written)) from None
        return in_range(day)

    def _is_day_first(self, first: int, second: int, written: str) -> bool:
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
        raise self._ambiguous(written)

    def _ambiguous(self, written: str) -> InputError:
        message = N_(
            "the date {value} is ambiguous. Put the year first, as in 2027-03-04, "
            "or name the month, as in 4 March 2027."
        )
        return InputError(message, value=show(written), hint=self._hint)


def _tidied(cell: str) -> str:
    # A spreadsheet's apostrophe keeps a cell as text.
    return " ".join(text(cell, limit=100).translate(MINUS_SIGNS).lower().split()).lstrip("'")


def _month(word: str) -> int:
    if len(found := _named(word, "months")) != 1:
        raise unknown("month", word, [name[:3].lower() for name in MONTHS])
    return found.pop()


def _named(word: str, kind: str) -> set[int]:
    """The "months" or "days", from 1, whose names begin with a word. English comes first."""
    start = _unaccented(word)
    for languages in (("en",), ("de", "fr", "es")) if word[1:] else ():
        names = (each for code in languages for each in enumerate(_names(code, kind), 1))
        if found := {at for at, name in names if name.startswith(start)}:
            return found
    return set()


@cache
def _names(language: str, kind: str) -> list[str]:
    if language == "en":
        return [name.lower() for name in (MONTHS if kind == "months" else WEEKDAYS)]

    from babel import Locale

    table = getattr(Locale(language), kind)["format"]["wide"]
    return [_unaccented(name) for _, name in sorted(table.items())]


def _unaccented(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", word.lower()))
