"""Reading and writing a URL's query string."""

import re
from collections.abc import Collection
from urllib.parse import parse_qsl, urlencode

from sunical.base import N_, limits
from sunical.base.findings import InputError, show, unknown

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


def read_query(raw: bytes, limit: int = QUERY_CHARACTERS) -> Query:
    """Parse a query string, and drop the parameters that are ignored."""
    limits.check(len(raw), limit, "characters in the address")
    try:
        pairs = parse_qsl(raw.decode(), keep_blank_values=True, errors="strict")
    except UnicodeError:
        raise InputError(
            N_(
                "the address is not valid text. Encode it as UTF-8, "
                "and write a percent sign as %25."
            )
        ) from None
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
        raise InputError(
            N_("{word} is given twice, as {first} and {second}. Keep one."),
            word=key,
            first=show(first),
            second=show(others[0]),
        )
    return first
