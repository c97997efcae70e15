"""Read a table from CSV or a workbook: find its header, and which column is which."""

import csv
import re
from collections.abc import Callable, Collection, Mapping
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.findings import InputError, note, show
from sunical.places.folding import fold
from sunical.readers.textfiles import ZIP_START, decode, first_few

DEGREES = ("in", "deg", "degree", "degrees")
YES, NO = ("yes", "true", "1", "x"), ("no", "false", "0")
DATE_ORDER = "Or give a locale: --locale en-GB reads the day first, and --locale en-US the month."

_XLS_START = b"\xd0\xcf\x11\xe0"
_LINES_BEFORE_HEADER, _CELLS_SCORED, _LINES_LISTED = 100, 300, 20
# A spreadsheet can save all of its 1,048,576 rows and 16,384 columns, however few are filled.
_MOST_LINES, _MOST_COLUMNS = 1_100_000, 20_000

Score = Callable[[list[str]], int]  # How much a row's cells look like a header. 0 for not at all.


class Row(NamedTuple):
    line: int
    cells: list[str]


def heading(cell: str, assumed: Collection[str] = ()) -> str:
    """Return a column's name in lower case, without spacing or later words that are `assumed`."""
    words = re.findall(r"[^\W_]+", cell.casefold())
    return "".join(words[:1] + [word for word in words[1:] if word not in assumed])


@cache
def headers(kind: str) -> dict[str, str]:
    """A table of headers.toml."""
    import tomllib

    return dict(tomllib.loads(Path(__file__).with_name("headers.toml").read_text("utf-8"))[kind])


@lru_cache(maxsize=256)
def word_set(text: str) -> frozenset[str]:
    return frozenset(map(fold, text.split()))


class Columns(NamedTuple):
    """The headers of one kind of table. Case, accents and spacing do not matter."""

    synonyms: Mapping[str, str]  # For each key, its headers as words with spaces between them.
    filler: str = ""  # Words that change nothing after a header's first, as in "Arrival date".
    affixes: str = ""  # A pattern for what else an unknown header may have, as in "Anreisedatum".
    needs: Collection[str] = ()  # A header row has one of these keys.
    repeatable: Collection[str] = ()  # Several columns may have these keys.
    limit: tuple[int, str] = (limits.PLACES, "places")  # The most rows, and what they are.

    def key_of(self, header: str) -> str:
        """Return a header's key, or "" if it is not known."""
        word = fold(heading(header, self.filler.split()))
        forms = (word, re.sub(self.affixes, "", word))
        keys = (
            key for form in forms for key, text in self.synonyms.items() if form in word_set(text)
        )
        return next(keys, "")

    def score(self, cells: list[str]) -> int:
        keys = set(map(self.key_of, cells)) - {""}
        return len(keys) if not self.needs or keys.intersection(self.needs) else 0


class Table(NamedTuple):
    path: Path
    header: Row
    rows: list[Row]  # Those below it that are not empty.
    keys: list[str]  # One for each column, or "" if its header is not known.

    def cells(self, row: Row) -> dict[str, str]:
        """A row's filled cells, by key."""
        return {key: cell for key, cell in zip(self.keys, row.cells, strict=False) if key and cell}

    def without(self, is_aside: Callable[[Row], bool], lacking: str) -> "Table":
        """Skip some rows. The note quotes none, since a build's log can be public."""
        if lines := {row.line: str(row.line) for row in self.rows if is_aside(row)}:
            listed = first_few(list(lines.values()), _LINES_LISTED)
            note(f"lines skipped, as they have {lacking}: {listed}.", where=(self.path,))
        return self._replace(rows=[row for row in self.rows if row.line not in lines])


def table_text(data: bytes, path: Path, score: Score) -> str:
    """Return a text file's text. For a workbook, return its table with tabs between the cells.

    That is its only filled sheet, or else the one that has a header.
    """
    if not data.startswith((ZIP_START, _XLS_START)):
        return decode(data, path)

    from sunical.readers.workbooks import filled_sheets

    if len(sheets := filled_sheets(data)) == 1:
        return sheets.popitem()[1]
    known = [name for name, text in sheets.items() if len(_split_rows(text, score)) > 1]
    if len(known) != 1:
        names = " or ".join(map(show, known or sheets))
        fault = "more than one sheet has" if known else "no sheet has"
        raise InputError(
            f"{fault} rows under a known header. Which is meant: {names}? "
            "Hide the others, or save that one as a file of its own."
        )
    note(f"read the sheet {show(known[0])}.", where=(path,))
    return sheets[known[0]]


def read_table(data: bytes, path: Path, columns: Columns) -> Table:
    return parse_table(table_text(data, path, columns.score), path, columns, columns.score)


def parse_table(text: str, path: Path, columns: Columns, score: Score) -> Table:
    """`score` finds the header, where the `columns` are not all that it can have."""
    if not (found := _split_rows(text, score, *columns.limit)):
        raise InputError(
            "line 1: no header found. Start with a row of column names, such as "
            f"{','.join(list(columns.synonyms)[:3]) or 'name,latitude,longitude'}."
        )
    header, *rows = found
    if len(header.cells) == 1:  # A list of names, in which "Portland, Maine" needs no quotes.
        rows = [Row(row.line, [", ".join(filter(None, row.cells))]) for row in rows]
    # Trailing delimiters give a header empty names. Digits under those are extra cells too.
    width = len(header.cells)
    named = max(at for at, name in enumerate(header.cells, 1) if name)
    for line, cells in rows:
        if any(cells[width:]) or any(map(str.isdigit, cells[named:])):
            raise InputError(
                f"line {line}: more cells than column names. Put quotes round any cell that holds "
                "the delimiter, such as a number with a decimal comma."
            )
    keys = [cell and columns.key_of(cell) for cell in header.cells]
    for at, key in enumerate(keys):
        if key and key not in columns.repeatable and (first := keys.index(key)) != at:
            raise twins(header.cells[first], header.cells[at]).at(f"line {header.line}")
    return Table(path, header, rows, keys)


def twins(first: str, second: str) -> InputError:
    return InputError(f"{show(first)} and {show(second)} mean the same. Keep one.")


def _split_rows(
    text: str, score: Score, most: int = limits.PLACES, what: str = "rows"
) -> list[Row]:
    """Parse CSV into a header and the non-empty rows below it. Refuse more than `most` rows.

    The header is the first line to which `score` gives the most points. That line also decides the
    delimiter, so titles above it and decimal commas below do no harm. No rows if no line scores.
    """
    limits.check(text.count("\n"), _MOST_LINES, "lines, counting empty ones")
    lines = text.split("\n")
    best, start, delimiter = 0, 0, ","
    filled = (at for at, line in enumerate(lines) if line.strip(' \t,;"'))
    for at in islice(filled, _LINES_BEFORE_HEADER):
        for candidate in "\t;,|":
            cells = next(csv.reader([lines[at][:10_000]], delimiter=candidate), [])
            points = score([cell.strip().strip('"') for cell in cells[:_CELLS_SCORED]])
            if points > best:
                best, start, delimiter = points, at, candidate
    if not best:
        return []
    csv.field_size_limit(limits.FILE_BYTES)  # A cell can hold a long track, as WKT.
    ended = (line + "\n" for line in islice(lines, start, None))
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    line = start + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                if len(cells) > _MOST_COLUMNS:
                    raise InputError(f"line {line}: over the limit of {_MOST_COLUMNS:,} columns.")
                if len(rows) > most:
                    raise InputError(f"line {line}: over the limit of {most:,} {what}. Use fewer.")
                rows.append(Row(line, list(map(str.strip, cells))))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Check its quotation marks.") from None
    return rows
