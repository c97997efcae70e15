"""Read a workbook's sheets as tab-separated text, so that any reader of CSV can read them."""

import csv
import io
import re
import zipfile
from datetime import date, time, timedelta

import python_calamine as calamine
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, CellError

from sunical.base import limits
from sunical.base.findings import InputError
from sunical.readers.textfiles import MOST_MB, unpack

_MOST_CELLS = 10_000_000
_ODS = "content.xml"  # The part that holds an .ods file's cells.
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
# A program that writes a formula may save no value for it. The type "str" marks an empty text.
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?![^<>]*\bt="str")[^<>]*?\b(r="\w+")[^<>]*><f>[^<]*</f>\s*(?:<v ?/>|<v></v>)?\s*</c>'
)
# Kinds of number format: the ids of the built-in ones, and a pattern for the code of any other.
# One has a percent sign, neither quoted nor escaped. One shows 3:00, with no zero, am or pm.
_PERCENTAGE = (b"9", b"10"), rb'(?:[^"&\\]|\\.|&quot;[^&]*&quot;)*%'
_BARE_HOUR = (b"20", b"21", b"22"), rb'(?i:(?![^"]*am?/p)[^"]*(?<![h[])h[\\:.])'
_NUMBER = rb"(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
# A cell up to its number, and the number. `%b` stands for the styles to match.
_XLSX_STYLED = (
    rb'(<c (?![^<>]*\bt="[^n])[^<>]*?\bs="(?:%b)"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>)' + _NUMBER
)
_ODS_PERCENT = rb'(<table:table-cell (?=[^<>]*type="percentage")[^<>]*office:value=")' + _NUMBER
_ODS_BARE_HOUR = re.compile(rb"(?:time|date)-value=[^<>]*>\s*<text:p>(?:[^<]* )?[1-9]:[\d:]+<")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,18})"')


def filled_sheets(data: bytes) -> dict[str, str]:
    """Return the text of each sheet that is neither empty nor hidden. Each row is one line."""
    parts, sheets = unpack(data), dict[str, str]()
    for xml in parts.values():
        _check_extent(*_extent(xml))  # Calamine allocates every cell up to the last.
    has_merges = _ODS not in parts  # Calamine cannot list those of an .ods file.
    is_bare = bool(_styles(parts, *_BARE_HOUR) or _ODS_BARE_HOUR.search(parts.get(_ODS, b"")))
    is_bare |= not parts  # The formats of an .xls file cannot be read, so its hours may be bare.
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(_as_shown(parts) if parts else data))
        for each in workbook.sheets_metadata:
            if each.visible == calamine.SheetVisibleEnum.Visible:
                room = limits.FILE_BYTES - sum(map(len, sheets.values()))
                sheet = workbook.get_sheet_by_name(each.name, load_merged_cells=has_merges)
                if sheet.end and (text := _as_text(sheet, has_merges, is_bare, room)).strip():
                    sheets[each.name] = text
    except CalamineError as error:
        raise InputError(
            f"cannot be read as a workbook ({error}). Save it as .xlsx or CSV, with no password."
        ) from None
    if not sheets:
        raise InputError("every sheet is empty or hidden.")
    return sheets


def _extent(xml: bytes) -> tuple[int, int]:
    """Return how many rows and columns it takes to reach every filled cell."""
    cells = _XLSX_CELL.findall(xml)
    height = max((int(row) for _, row in cells), default=0)
    letters = max((letters.rjust(3, b"@") for letters, _ in cells), default=b"")
    width = sum((letter - ord("@")) * 26**at for at, letter in enumerate(reversed(letters)))
    # An .ods file has no cell references, and writes a run of equal rows or cells only once.
    row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups()
        count = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if kind == b"-cell":
            column += count
            if b"value-type" in attributes:
                height, width = max(height, row), max(width, column)
        else:
            row, column = row + count if kind == b"-row" else 0, 0
    return height, width


def _check_extent(height: int, width: int) -> None:
    if height * width > _MOST_CELLS:
        raise InputError(
            f"a sheet of {height:,} rows and {width:,} columns is over the limit of "
            f"{_MOST_CELLS:,} cells. Delete any stray cells below or beside the table."
        )


def _as_shown(parts: dict[str, bytes]) -> bytes:
    """Zip a workbook's parts again, with each percentage as text and each unsaved value as #N/A.

    Calamine would give 0.05 for 5%, and an empty cell for a formula that was never worked out.
    """
    wanted = _styles(parts, *_PERCENTAGE)
    percentages = (_XLSX_STYLED % wanted) if wanted else _ODS_PERCENT
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            xml = _XLSX_UNCALCULATED.sub(rb'<c \1 t="e"><v>#N/A</v></c>', xml)
            archive.writestr(name, re.sub(percentages, _with_percent_sign, xml))
    return data.getvalue()


def _styles(parts: dict[str, bytes], built_in: tuple[bytes, ...], code: bytes) -> bytes:
    """The indexes of an .xlsx file's styles that have a kind of format, with | between them."""
    styles = parts.get("xl/styles.xml", b"")
    custom = re.findall(rb'<numFmt (?=[^<>]*Code="%b)[^<>]*?numFmtId="(\d+)"' % code, styles)
    ids = re.findall(rb'<xf\b(?:[^<>]*numFmtId="(\d+)")?', styles.partition(b"<cellXfs")[2])
    wanted = {*built_in, *custom}
    return b"|".join(b"%d" % at for at, each in enumerate(ids) if each in wanted)


def _with_percent_sign(cell: re.Match[bytes]) -> bytes:
    start = cell[1].replace(b' t="n"', b"").replace(b"office:value=", b"office:string-value=")
    return b"%b%.15g%%" % (start, 100 * float(cell[2]))


def _as_text(sheet: CalamineSheet, has_merges: bool, is_bare: bool, most_characters: int) -> str:
    assert sheet.end
    _check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    # A cell that is merged down several rows, such as their country, belongs to each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges if has_merges else ():
        if left == right < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]  # type: ignore[assignment]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(_cell_text(value, is_bare) for value in row)
        if text.tell() > most_characters:  # A workbook stores a repeated text only once.
            raise InputError(f"its text is over the limit of {MOST_MB} MB. Use less.")
    return text.getvalue()


def _cell_text(value: object, is_bare: bool) -> str:
    """Return a cell as text on one line. Dates and times are in ISO 8601, unless hours are bare."""
    if isinstance(value, float):
        return f"{value:.15g}"  # Spreadsheets keep 15 digits.
    if isinstance(value, date | time):  # A leading zero would hide that 3:00 may lack its pm.
        return re.sub(r"\b0(?=[1-9]:..:)", "", str(value)) if is_bare else value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return value.value if isinstance(value, CellError) else " ".join(str(value).splitlines())
