"""Read text and CSV files in any usual encoding, line ending and delimiter."""

import csv
import math
import re
from collections.abc import Callable, Collection
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.errors import log
from sunical.base.findings import InputError, show

# With "ascii" in the list, charset-normalizer takes clean UTF-8 without trying the others.
_UNICODE = ("ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32")
_LINES_BEFORE_HEADER = 100
# A spreadsheet can save all of its 1,048,576 rows and 16,384 columns, however few are filled.
_MOST_LINES, _MOST_COLUMNS = 1_100_000, 20_000
_CHARACTERS_SEARCHED, _WORDS_SHOWN = 5_000_000, 5
DEGREES = ("in", "deg", "degree", "degrees")


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({reason}). Check the path.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"over the limit of {limits.FILE_BYTES // 10**6} MB. Use a smaller file.")
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path, declared: str = "") -> str:
    """Return a file's text, with LF line endings. A `declared` encoding replaces Windows-1252."""
    from charset_normalizer import from_bytes

    # Tables of numbers look like noise beside prose, so no reading is too noisy to keep.
    # Hints in the text, such as `@charset`, are ignored because they can be stale.
    encodings = [*_UNICODE, declared or "cp1252"]
    found = from_bytes(data, cp_isolation=encodings, threshold=math.inf, preemptive_behaviour=False)
    if (best := found.best()) is None or "\0" in (text := str(best)):
        raise InputError("not text in a known encoding. Save it as plain text or CSV, in UTF-8.")
    # Such a file does not name its encoding, so only its owner can tell whether this is right.
    if best.encoding == "cp1252" and not declared and (words := _non_ascii_words(text)):
        log.warning(
            "%s is not UTF-8, so it was read as Windows-1252, which gives %s. If that is wrong, "
            'save it again as UTF-8: in a spreadsheet, choose "CSV UTF-8".',
            path, ", ".join(map(show, words)),
        )  # fmt: skip
    # A file that passed through two converters ends its lines with CR CR LF.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _non_ascii_words(text: str) -> list[str]:
    """Return a few words that are not ASCII. Those with symbols, likely misread, come first."""
    words = (found[0] for found in re.finditer(r'[^\s,;"|<>°]+', text[:_CHARACTERS_SEARCHED]))
    distinct = dict.fromkeys(word for word in words if not word.isascii())
    return sorted(distinct, key=str.isalpha)[:_WORDS_SHOWN]


def split_rows(
    text: str, score: Callable[[list[str]], int], most: int = limits.PLACES, what: str = "rows"
) -> list[Row]:
    """Parse CSV into a header and the non-empty rows below it. Refuse more than `most` rows.

    The header is the first line to which `score` gives the most points. That line also decides the
    delimiter, so titles above it and decimal commas below do no harm. No rows if no line scores.
    """
    lines = text.split("\n", _MOST_LINES)
    best, start, delimiter = 0, 0, ","
    filled = (at for at, line in enumerate(lines) if line.strip(' \t,;"'))
    for at in islice(filled, _LINES_BEFORE_HEADER):
        for candidate in "\t;,|":
            cells = next(csv.reader([lines[at][:10_000].split("\n")[0]], delimiter=candidate), [])
            if (points := score([cell.strip().strip('"') for cell in cells])) > best:
                best, start, delimiter = points, at, candidate
    if not best:
        return []
    csv.field_size_limit(limits.FILE_BYTES)  # A cell can hold a long track, as WKT.
    ended = (line + "\n" for line in islice(lines, start, _MOST_LINES))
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
    if len(lines) > _MOST_LINES:
        raise InputError(f"over the limit of {_MOST_LINES:,} lines. Remove the empty ones.")
    return rows


def has_extra_cells(row: Row, header: Row) -> bool:
    """Whether a row has more cells than names, as one with unquoted decimal commas does."""
    width = len(header.cells)
    if any(row.cells[width:]):
        return True
    # Trailing delimiters give a header empty names. Digits under those are extra cells too.
    for at in reversed(range(min(len(row.cells), width))):
        if header.cells[at]:
            break
        if row.cells[at].isdigit():
            return not any(header.cells[at:])
    return False


def heading(cell: str, assumed: Collection[str] = ()) -> str:
    """Return a column's name in lower case, without spacing or later words that are `assumed`."""
    words = re.findall(r"[^\W_]+", cell.casefold())
    return "".join(words[:1] + [word for word in words[1:] if word not in assumed])
