"""Read a workbook's sheet as tab-separated text, so that any reader of CSV can read it."""

import csv
import io
from collections.abc import Callable
from datetime import date, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from sunical.base import limits
from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.readers.textfiles import decode, read_bytes, split_rows

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
ZIP_START, _XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_CELLS = 10_000_000
_Corners = tuple[tuple[int, int], tuple[int, int]]


def read_table_text(path: Path, score: Callable[[list[str]], int]) -> str:
    """Return a text file's text, or that of a workbook's sheet."""
    data = read_bytes(path)
    return sheet_text(data, path, score) if is_workbook(data) else decode(data, path)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_START, _XLS_START))


def sheet_text(data: bytes, path: Path, score: Callable[[list[str]], int]) -> str:
    """Return the only filled sheet, or else the one that has a header. Each row is one line.

    `score` finds the header, as for `split_rows`. Hidden sheets are skipped.
    """
    sheets = _filled_sheets(data, path)
    if len(sheets) == 1:
        return sheets.popitem()[1]
    known = [name for name, text in sheets.items() if len(split_rows(text, score)) > 1]
    if not sheets:
        raise InputError("every sheet is empty or hidden.")
    if len(known) != 1:
        names = " or ".join(map(show, known or sheets))
        fault = "more than one sheet has" if known else "no sheet has"
        raise InputError(
            f"{fault} rows under a known header. Which is meant: {names}? "
            "Hide the others, or save that one as a file of its own."
        )
    log.info("%s: read the sheet %s.", path, show(known[0]))
    return sheets[known[0]]


def _filled_sheets(data: bytes, path: Path) -> dict[str, str]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    from sunical.readers.archives import unpack
    from sunical.readers.sheet_xml import extent, failed_cells, with_percent_signs

    parts = unpack(data) if data.startswith(ZIP_START) else {}
    is_ods = "content.xml" in parts  # Calamine cannot list such a workbook's merged cells.
    if parts:
        for part in parts.values():
            _check_extent(*extent(part))  # Calamine allocates every cell up to the last.
            if failed := ", ".join(failed_cells(part)[:5]):
                log.warning(
                    "%s: formulas with no saved value, and errors such as #N/A, are read as "
                    "empty cells: %s.", path, failed,
                )  # fmt: skip
        data = with_percent_signs(parts)
    sheets: dict[str, str] = {}
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for each in workbook.sheets_metadata:
            if each.visible == SheetVisibleEnum.Visible:
                room = limits.FILE_BYTES - sum(map(len, sheets.values()))
                sheet = workbook.get_sheet_by_name(each.name, load_merged_cells=not is_ods)
                sheets[each.name] = _as_text(
                    sheet, [] if is_ods else sheet.merged_cell_ranges, room
                )
    except CalamineError as error:
        raise InputError(
            f"cannot be read as a workbook ({error}). Save it as .xlsx or CSV, with no password."
        ) from None
    return {name: text for name, text in sheets.items() if text.strip()}


def _check_extent(height: int, width: int) -> None:
    if height * width > _MOST_CELLS:
        raise InputError(
            f"a sheet of {height:,} rows and {width:,} columns is over the limit of "
            f"{_MOST_CELLS:,} cells. Delete any stray cells below or beside the table."
        )


def _as_text(sheet: "CalamineSheet", merged: list[_Corners], most_characters: int) -> str:
    if not sheet.end:
        return ""
    _check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False)
    # A cell that is merged down several rows, such as their country, belongs to each of them.
    for (top, left), (bottom, right) in merged:
        if left == right < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(map(_cell_text, row))
        if text.tell() > most_characters:  # A workbook stores a repeated text only once.
            raise InputError(
                f"its text is over the limit of {limits.FILE_BYTES // 10**6} MB. Use less."
            )
    return text.getvalue()


def _cell_text(value: object) -> str:
    """Return a cell as text on one line. Dates and times are in ISO 8601."""
    if isinstance(value, float):
        return f"{value:.15g}"  # Spreadsheets keep 15 digits.
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return " ".join(str(value).splitlines())
