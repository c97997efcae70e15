"""Parse text, numbers, switches and durations, given as strings, in TOML or from Python."""

import os
import re
import unicodedata
from collections.abc import Collection
from numbers import Real
from pathlib import Path

from sunical.base import N_, limits
from sunical.base.errors import dual
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S

MINUS_SIGNS = str.maketrans("−–—", "---")
DURATION = r"(?:\d{1,9}(?:\.\d{1,9})?(?:d|h|min|m|s))+"

# One control character makes some calendar apps reject a whole feed.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_UNITS_S = {"d": DAY_S, "h": HOUR_S, "min": MINUTE_S, "m": MINUTE_S, "s": 1}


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
        raise _out_of_range(
            N_("{value} should be a number from {low} to {high}."), what, value, low, high
        )
    return float(parsed)


def integer(value: object, what: str, low: int, high: int) -> int:
    parsed = number(value, what, low, high)
    if not re.fullmatch(r"\+?\d+", str(value).strip()):
        template = N_("{value} should be a whole number from {low} to {high}.")
        raise _out_of_range(template, what, value, low, high)
    return int(parsed)


def _out_of_range(template: str, what: str, value: object, low: float, high: float) -> InputError:
    error = InputError(template, value=show(value), low=f"{low:.10g}", high=f"{high:.10g}")
    return dual(f"{what} {error}", error.finding)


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


def is_zero(value: object) -> bool:
    """Whether a value is the number 0, the only duration that needs no unit. `false` is not 0."""
    return value == 0 and value is not False


def duration_s(value: object) -> int:
    compact = "".join(value.split()) if isinstance(value, str) else ""
    if compact == "0" or is_zero(value):
        return 0
    if len(compact) > 100 or not re.fullmatch(DURATION, compact.lower(), re.ASCII):
        raise InputError(
            N_("{value} is not a duration. Write one such as 45m, 1h30m or 0."), value=show(value)
        )
    parts = re.findall(r"([\d.]+)([a-z]+)", compact.lower())
    seconds = round(sum(float(count) * _UNITS_S[unit] for count, unit in parts))
    if seconds > limits.DURATION_DAYS * DAY_S:
        raise InputError(
            N_("{value} is over the limit of {days} days. Use less."),
            value=show(value),
            days=limits.DURATION_DAYS,
        )
    return seconds
