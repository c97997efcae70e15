"""Files as people save them: any usual encoding, line ending and delimiter."""

import codecs
import csv
import re
from collections.abc import Callable, Collection
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.errors import InputError, log, show

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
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
    """With every line ending as LF. `declared` is the encoding to try if it is not Unicode."""
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), None)
    if not encoding and b"\0" in data[:100]:  # UTF-16 without a BOM: half of ASCII is zeros.
        big_endian = data[:100:2].count(0) > data[1:100:2].count(0)
        encoding = "utf-16-be" if big_endian else "utf-16-le"
    try:
        text = data.decode(encoding) if encoding else _utf8_or_legacy(data, path, declared)
    except (UnicodeError, LookupError):
        text = "\0"
    if "\0" in text:
        raise InputError("not text in a known encoding. Save it as plain text or CSV, in UTF-8.")
    # A file that passed through two converters ends its lines with CR CR LF.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _utf8_or_legacy(data: bytes, path: Path, declared: str) -> str:
    try:
        return data.decode()
    except UnicodeError:
        if declared:
            return data.decode(declared)
        # Mostly real UTF-8 beside the faulty bytes means a damaged file, not another encoding.
        lenient = data.decode(errors="replace")
        foreign = len(lenient) - len(lenient.encode("ascii", "ignore"))
        if 2 * lenient.count("\ufffd") < foreign:
            raise
    text = data.decode("cp1252")
    # Nothing in such a file says which encoding it has, so only its owner can tell if this is it.
    if words := _foreign_words(text):
        log.warning(
            "%s is not UTF-8, so it was read as Windows-1252, which gives %s. If that is wrong, "
            'save it again as UTF-8: in a spreadsheet, choose "CSV UTF-8".',
            path, ", ".join(map(show, words)),
        )  # fmt: skip
    return text


def _foreign_words(text: str) -> list[str]:
    """The first few that are not ASCII, with those that look misread in front."""
    words = (found[0] for found in re.finditer(r'[^\s,;"|<>°]+', text[:_CHARACTERS_SEARCHED]))
    foreign = dict.fromkeys(word for word in words if not word.isascii())
    return sorted(foreign, key=str.isalpha)[:_WORDS_SHOWN]


def split_rows(
    text: str, score: Callable[[list[str]], int], most: int = limits.PLACES, what: str = "rows"
) -> list[Row]:
    """The rows that hold something, from the first that `score` likes best, and `most` after it.

    That row also decides the delimiter, so titles above it and decimal commas below do no harm.
    Empty if no row scores.
    """
    lines = text.split("\n", _MOST_LINES)
    best, start, delimiter = 0, 0, ","
    filled = (at for at, line in enumerate(lines) if line.strip(' \t,;"'))
    for _, at in zip(range(_LINES_BEFORE_HEADER), filled, strict=False):
        for candidate in "\t;,|":
            cells = next(csv.reader([lines[at][:10_000].split("\n")[0]], delimiter=candidate), [])
            if (points := score([cell.strip().strip('"') for cell in cells])) > best:
                best, start, delimiter = points, at, candidate
    if not best:
        return []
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


def spills(row: Row, header: Row) -> bool:
    """Whether a row has more cells than names, as one with unquoted decimal commas does."""
    width = len(header.cells)
    if any(row.cells[width:]):
        return True
    # Or digits under the empty names that a header's trailing delimiters leave.
    for at in reversed(range(min(len(row.cells), width))):
        if header.cells[at]:
            break
        if row.cells[at].isdigit():
            return not any(header.cells[at:])
    return False


def heading(cell: str, assumed: Collection[str] = ()) -> str:
    """A column's name without case, spacing, or later words that we would assume anyway."""
    words = re.findall(r"[^\W_]+", cell.casefold())
    return "".join(words[:1] + [word for word in words[1:] if word not in assumed])
