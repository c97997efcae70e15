"""A URL's query string: reading it, writing it, and the plus signs that it loses."""

import re
from collections.abc import Callable, Collection
from urllib.parse import parse_qsl, urlencode

from sunical.base import N_, limits
from sunical.base.findings import InputError, located, show, unknown
from sunical.events.scanner import KEYWORDS

Query = dict[str, list[str]]  # Each parameter's values, in the order given.

QUERY_CHARACTERS = 4000
FORM_CHARACTERS = 24_000  # Without JavaScript, the form sends every field of every row.

# Parameters that newsletters, advertisers and social sites add to links for tracking, and the two
# that people add to defeat a cache.
_IGNORED = re.compile(
    r"(utm|mtm|pk|hsa|mc|gad)_\w+|(fb|g|d|ms|y|tw|tt)cl(k?id)|[gw]braid|gclsrc|igsh(id)?|srsltid"
    r"|li_fat_id|mkt_tok|_ga|_gl|_hsenc|_hsmi|v|_",
    re.IGNORECASE,
)

# A query string turns `+` into a space, so `sunset+1h` typed by hand arrives as `sunset 1h`. Apps
# re-encode URLs, so even `%20` may stand for a plus sign. The `restore` functions put it back.
_NUMBER = r"\d+(?:\.\d+)?"
_UNIT = r"\s*(?:d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z])"
_DURATION = re.compile(_NUMBER + _UNIT, re.IGNORECASE)
_ENDS_IN_DURATION = re.compile(rf"\d{_UNIT}$", re.IGNORECASE)
_ENDS_IN_KEYWORD = re.compile(rf"\b(?:{'|'.join(KEYWORDS)})$", re.IGNORECASE)
# Spaces between the possible end of a moment and a possible offset, such as 1h, 3/12 or 25%.
_GAP = re.compile(rf"(?<=[\w)°])\s+(?={_NUMBER}(?:{_UNIT}|\s*(?:[/%]|of\b)))", re.IGNORECASE)
_TWO_DURATIONS = N_(
    "in {text}, a space could add two durations or join them. "
    "In an address, write sunset-1h%2B30m or sunset-1h30m."
)
_NOT_TEXT = N_(
    "the address is not valid text. Encode it as UTF-8, and write a percent sign as %25."
)
_TWICE = N_("{word} is given twice, as {first} and {second}. Keep one.")


def read_query(raw: bytes, limit: int = QUERY_CHARACTERS) -> Query:
    """Parse a query string, and drop the parameters that are ignored."""
    with located("the address"):
        limits.check(len(raw), limit, "characters")
    try:
        pairs = parse_qsl(raw.decode(), keep_blank_values=True, errors="strict")
    except UnicodeError:
        raise InputError(_NOT_TEXT) from None
    query: Query = {}
    for key, value in pairs:
        if not _IGNORED.fullmatch(key):
            query.setdefault(key, []).append(value)
    return query


def write_query(query: Query) -> str:
    """Encode a query string. Punctuation that is legal there is not escaped, to keep it short."""
    return urlencode(query, doseq=True, safe=",:/()")


def check_keys(query: Query, valid: Collection[str]) -> None:
    for key in query:
        if key not in valid:
            raise unknown("parameter", key, valid)


def without(query: Query, key: str) -> Query:
    return {other: values for other, values in query.items() if other != key}


def one_value(query: Query, key: str) -> str:
    """The parameter's only value, or an empty string if it is absent."""
    first, *others = query.get(key, [""])
    if others:
        raise InputError(_TWICE, word=key, first=show(first), second=show(others[0]))
    return first


def restore_in_zone(text: str) -> str:
    return re.sub(r"(^|UTC|GMT) +(?=\d)", r"\1+", text, flags=re.IGNORECASE)


def restore_in_time(text: str) -> str:
    """Restore the plus sign before a UTC offset, as in `2027-03-04T21:30+01:00`."""
    return re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d(:?\d\d)?$)", r"\1+", text)


def restore_in_events(text: str) -> str:
    def plus(gap: re.Match[str]) -> str:
        before, after = gap.string[: gap.start()], gap.string[gap.end() :]
        if _ENDS_IN_DURATION.search(before) and _DURATION.match(after):
            raise InputError(_TWO_DURATIONS, text=show(gap.string.strip()), key="events")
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
