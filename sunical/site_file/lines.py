"""Adds line numbers to a site file's errors, since tomllib keeps none."""

import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from sunical.base.findings import InputError, show
from sunical.options.dates import SPAN_KEYS
from sunical.readers.textfiles import read_text

_MOST_LINES, _MOST_LINES_IN_A_VALUE = 20_000, 200  # Past these, the search would be slow.
# What follows the file's name in a message: a table as the reader names it, or a top-level fault.
_WHERE = (
    r"(?:\[(?P<table>[\w.-]+)\]|\[\[places\]\] number (?P<number>\d+)"
    r"|(?=unknown section|places should)|(?P<syntax>(?=not valid TOML)))"
)


class _Statement(NamedTuple):
    """A table's header, or a key and its value."""

    line: int
    keys: tuple[str, ...]  # From the top of the file. A list's tables are numbered from 1.
    value: object


@contextmanager
def with_lines(path: Path) -> Iterator[None]:
    """In any InputError raised inside, put a line number after each mention of a file's table."""
    try:
        yield
    except InputError as error:
        raise InputError(_add_lines(str(error), path)) from None


def _add_lines(message: str, path: Path) -> str:
    where = re.compile(f"(?<={re.escape(str(path))}: ){_WHERE}")
    if not where.search(message) or len(lines := read_text(path).split("\n")) > _MOST_LINES:
        return message
    statements, unreadable_line = _statements(lines)
    by_table = defaultdict(list)
    for statement in statements:
        for depth in range(len(statement.keys) + 1):
            by_table[statement.keys[:depth]].append(statement)
    feeds, defaults = (by_table.get((name,), []) for name in ("feeds", "defaults"))

    def add_line(match: re.Match[str]) -> str:
        if match["syntax"] is not None:
            # An unclosed bracket is reported further down, or with no line at all.
            reported = re.search(r"at line (\d+)", message)
            last = int(reported[1]) if reported else len(lines)
            return f"line {min(unreadable_line or last, last)}: "
        table = f"places.{match['number']}" if match["number"] else match["table"]
        keys = tuple(table.split(".")) if table else ()
        while keys and keys not in by_table:  # An inline table has no line of its own.
            keys = keys[:-1]
        # The rest of the line, unless the table is only mentioned in brackets.
        fault = re.split(r"\n|^\)", message[match.end() :], maxsplit=1)[0]
        found = min(by_table[keys], key=lambda each: _first_mention(each, len(keys), fault))
        if match["number"] and fault.startswith(": the span"):  # A place can inherit its span.
            layers = (*by_table[keys], *feeds, *defaults)
            found = next((each for each in layers if each.keys[-1] in SPAN_KEYS), found)
        return f"line {found.line}: {match[0]}"

    return where.sub(add_line, message)


def _first_mention(statement: _Statement, depth: int, fault: str) -> int:
    """Where the fault first names the statement's key or quotes its value; else its length."""
    names = [re.escape(show(key)[1:-1]) for key in statement.keys[depth : depth + 1]]
    if isinstance(statement.value, str):
        names.append(re.escape(f"'{statement.value}"))
    found = re.search(rf"(?<!\w)(?:{'|'.join(names)})(?!\w)", fault) if names else None
    return found.start() if found else len(fault)


def _statements(lines: list[str]) -> tuple[list[_Statement], int | None]:
    """Parse each statement alone. Also return the line of the first that cannot be parsed."""
    statements: list[_Statement] = []
    table: tuple[str, ...] = ()
    counts: Counter[tuple[str, ...]] = Counter()
    start = 0
    for end in range(1, len(lines) + 1):
        text = "\n".join(lines[start:end])
        try:
            value: object = tomllib.loads(text)
        except ValueError:
            if end - start > _MOST_LINES_IN_A_VALUE:
                break
            continue
        keys: tuple[str, ...] = ()
        while isinstance(value, dict) and len(value) == 1:
            ((key, value),) = value.items()
            keys += (key,)
        if text.lstrip().startswith("["):
            counts[keys] += 1
            table, keys = (*keys, str(counts[keys])) if isinstance(value, list) else keys, ()
            statements.append(_Statement(start + 1, table, None))
        elif keys:
            statements.append(_Statement(start + 1, table + keys, value))
        start = end
    return statements, start + 1 if start < len(lines) else None
