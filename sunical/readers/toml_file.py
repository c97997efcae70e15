"""Read TOML, and check its tables and keys."""

import re
import tomllib
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from sunical.base import limits
from sunical.base.findings import InputError, located, show, unknown
from sunical.readers.textfiles import read_text

Table = dict[str, Any]

_STRINGS_AND_COMMENTS = re.compile(
    r"""\#[^\n]*+
    |"{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]++|\\.)*+"?
    |'{3}(?:[^']++|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?
    """,
    re.VERBOSE | re.DOTALL,
)
_DEEP_KEY = re.compile(r"\.(?:[^.=,\n\[\]{}]*+\.){7}")
_LONG_WORD = re.compile(r"(?<!\w)\w{1000}")
# A header, an inline table, or a dot in a key.
_NEW_TABLE = re.compile(r"\n[ \t]*+\[|\{|\.[^.=,\n]*+(?=[.=])")
_MOST_VALUES, _MOST_TABLES = 15 * limits.PLACES, limits.PLACES + 1000


def read_toml(path: Path) -> Table:
    text = read_text(path)
    _check_size(text)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(
            f'not valid TOML: {error}. Write each setting once, as name = "text", with straight '
            "quotes, and close every bracket."
        ) from None
    except RecursionError:
        raise InputError("nested too deeply. A site file needs only plain lists.") from None


def _check_size(text: str) -> None:
    """Refuse what would cost tomllib gigabytes: a deep key, a long number or a million tables."""
    limits.check(sum(map(text.count, "\n\"'#")), 2 * _MOST_VALUES, "lines, quotes and comments")
    bare = _STRINGS_AND_COMMENTS.sub(lambda found: "\n" * found[0].count("\n"), text)
    for pattern, fault in (
        (_DEEP_KEY, "nested too deeply. A key needs at most three parts."),
        (_LONG_WORD, "a key or number is too long. Put text in quotes."),
    ):
        if found := pattern.search(bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: {fault}")
    limits.check(sum(map(bare.count, "=,")), _MOST_VALUES, "values")
    if next(islice(_NEW_TABLE.finditer(bare), _MOST_TABLES, None), None):
        raise InputError(f"over the limit of {limits.PLACES:,} places or other tables. Use fewer.")


def as_table(value: object) -> Table:
    if not isinstance(value, dict):
        raise InputError(f"{show(value)} should be a table of key = value lines.")
    return value


def only(table: Table, valid: Iterable[str], what: str) -> Table:
    """Return the table, after refusing any key that is not valid."""
    for key in table:
        if key not in valid:
            raise unknown(what, key, valid)
    return table


def setting(table: Table, key: str, parse: Any) -> str:
    """Return a key's parsed value as text, or "" if the key is absent."""
    if key not in table:
        return ""
    with located(key):
        return str(parse(table[key]))
