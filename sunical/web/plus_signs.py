"""A query string turns `+` into a space, so `sunset+1h` typed by hand arrives as `sunset 1h`.

Apps re-encode URLs, so even `%20` may stand for a plus sign. These functions put it back.
"""

import re
from collections.abc import Callable

from sunical.base import N_
from sunical.base.errors import Message, dual
from sunical.base.findings import show
from sunical.events.scanner import KEYWORDS

_NUMBER = r"\d+(?:\.\d+)?"
_UNIT = r"\s*(?:d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z])"
_DURATION = re.compile(_NUMBER + _UNIT, re.IGNORECASE)
_ENDS_IN_DURATION = re.compile(rf"\d{_UNIT}$", re.IGNORECASE)
_ENDS_IN_KEYWORD = re.compile(rf"\b(?:{'|'.join(KEYWORDS)})$", re.IGNORECASE)
# Spaces between the possible end of a moment and a possible offset, such as 1h, 3/12 or 25%.
_GAP = re.compile(rf"(?<=[\w)°])\s+(?={_NUMBER}(?:{_UNIT}|\s*(?:[/%]|of\b)))", re.IGNORECASE)


def restore_in_zone(text: str) -> str:
    return re.sub(r"(^|UTC|GMT) +(?=\d)", r"\1+", text, flags=re.IGNORECASE)


def restore_in_time(text: str) -> str:
    """Restore the plus sign before a UTC offset, as in `2027-03-04T21:30+01:00`."""
    return re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d(:?\d\d)?$)", r"\1+", text)


def restore_in_events(text: str) -> str:
    def plus(gap: re.Match[str]) -> str:
        before, after = gap.string[: gap.start()], gap.string[gap.end() :]
        if _ENDS_IN_DURATION.search(before) and _DURATION.match(after):
            raise dual(
                f"events: in {show(gap.string.strip())}, the space between two durations could "
                "be a plus sign or join them. For a plus sign write %2B, as in sunset-1h%2B30m. "
                "For one duration leave the space out, as in sunset-1h30m.",
                Message(N_("write it as {example}."), {"example": "sunset-1h+30m / sunset-1h30m"}),
            )
        return "+"

    return _replace_gaps(text, plus)


def protect_in_events(text: str) -> str:
    """Remove the spaces that would be read back as plus signs. The event parser ignores them."""
    return _replace_gaps(text, lambda _: "")


def _replace_gaps(text: str, replacement: Callable[[re.Match[str]], str]) -> str:
    def unless_after_keyword(gap: re.Match[str]) -> str:
        is_meant = _ENDS_IN_KEYWORD.search(gap.string, max(gap.start() - 10, 0), gap.start())
        return gap[0] if is_meant else replacement(gap)

    # A label runs from a comma or a line's start to an equals sign. Its spaces are kept.
    pieces = (piece.rpartition("=") for piece in re.split("([,\n])", text))
    return "".join(
        label + equals + _GAP.sub(unless_after_keyword, expression)
        for label, equals, expression in pieces
    )
