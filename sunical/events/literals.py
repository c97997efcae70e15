"""The values inside an expression: numbers, durations, shares and clock times."""

from fractions import Fraction

from sunical.base import N_, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, show
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.events.names import NAMED, Family
from sunical.events.scanner import KEYWORDS, Scanner

_NUMBER = r"[+-]?(\d+(\.(?!\.)\d*)?|\.\d+)(e\d+)?"  # `5..sunset` has no decimal point.
_COUNT = r"\d{1,6}(?:\.\d{1,6})?"
_UNITS = ("d", "h", "min", "m", "s")
_LONG_UNITS = {
    "days": "d", "day": "d", "hours": "h", "hour": "h", "hrs": "h", "hr": "h",
    "minutes": "m", "minute": "m", "mins": "m", "seconds": "s", "secs": "s", "sec": "s",
}  # fmt: skip
_LARGEST_SHARE = 2
CLOCK_START = r"\d\d?(:\d\d|[ap]\.?m)"


def numbers(scanner: Scanner, family: Family, advice: InputError) -> list[float]:
    """Read a family's numbers, which follow a colon or are in parentheses."""
    is_bare = len(family.numbers) == 1 and scanner.take(":")
    if not (is_bare or scanner.take(r"\(")):
        raise scanner.error(advice)
    at, found = scanner.at, list[float]()
    for number in family.numbers:
        if found and not scanner.take(",", ", "):
            raise scanner.error(advice)
        with scanner.blaming(scanner.at):
            digits = scanner.take(_NUMBER)
            typed = digits[0] if digits else scanner.rest()
            # Adding zero turns −0 into 0.
            found.append(values.number(typed, "the number", number.low, number.high) + 0.0)
        scanner.take("°+|%")
    if not (is_bare or scanner.take(r"\)")):
        raise scanner.error(advice)
    if len(found) == 2 and (problem := _range_problem(family, *found)):
        raise scanner.error(problem, at)
    return found


def _range_problem(family: Family, first: float, second: float) -> str:
    if family.numbers[0].wraps:
        return (
            N_("give two different bearings, as in (350, 10).")
            if first % 360 == second % 360
            else ""
        )
    return N_("the first number should be lower than the second.") if first >= second else ""


def duration_s(scanner: Scanner) -> int:
    at, text = scanner.at, ""
    if scanner.peek(r"\d\d?:\d\d|\d\d?[ap]m") or scanner.word() in NAMED:
        raise scanner.error(
            N_("write an offset as 1h30m, and join two moments with two dots: a..b.")
        )
    while count := scanner.take(r"\d+(\.\d+)?"):
        # `30m in 1 oct` has a season, but `1 m in 30s` is 90 seconds.
        is_before_in = scanner.word() == "m" and scanner.peek(r"min\d+(?!\d|s(ec|on|in|\b))")
        unit = scanner.take_name(["m"] if is_before_in else _UNITS, _LONG_UNITS)
        is_at_word = not unit and scanner.word() not in KEYWORDS
        text += count[0] + (scanner.word() if is_at_word else unit or "")
        if not unit:
            break
    try:
        return values.duration_s(typed := text or scanner.rest())
    except InputError as error:
        message = (
            error.finding
            if typed
            else Message(N_("a duration is missing at the end, as in sunset-18m."))
        )
        raise scanner.error(dual(str(error), message), at) from None


def share(scanner: Scanner) -> tuple[Fraction, str] | None:
    """Read a share such as `3/12` or `25%`. Return its value and its text."""
    at = scanner.at
    if not (match := scanner.take(rf"({_COUNT})(?:/({_COUNT})|(%)|(?=of))")):
        return None
    whole = Fraction(match[2] or (100 if match[3] else 1))
    if not 0 < Fraction(match[1]) <= _LARGEST_SHARE * whole:
        raise scanner.error(
            InputError(
                N_("the share {value} should be above 0 and at most 200%."), value=show(match[0])
            ),
            at,
        )
    return Fraction(match[1]) / whole, match[0]


def clock_s(scanner: Scanner) -> int | None:
    """Read a clock time, up to 24:00, as seconds since midnight."""
    at = scanner.at
    if not scanner.peek(CLOCK_START):
        return None
    match = scanner.take(r"(\d\d?)(?::(\d\d))?(?::(\d\d))?")
    assert match
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    dotted = scanner.take(r"([ap])\.m(\.(?!\.[^.]))?")  # As in 9p.m...sunrise.
    half = f"{dotted[1]}m" if dotted else scanner.take_name(("am", "pm"))
    is_valid = max(minutes, seconds) < 60 and (not half or 1 <= hours <= 12)
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    found_s = hours * HOUR_S + minutes * MINUTE_S + seconds
    if not is_valid or found_s > DAY_S or not (half or match[2]):
        raise scanner.error(
            N_("a clock time runs from 00:00 to 24:00, or is written as 9:30pm."), at
        )
    return found_s
