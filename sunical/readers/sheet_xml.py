"""Find in a workbook's XML what calamine does not report: extent, failed cells and percentages."""

import io
import re
import zipfile

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^<>]*\bt="e")[^<>]*?\br="(\w{2,10})"')
# A program that writes a formula may save no value for it. The type "str" marks an empty text.
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?![^<>]*\bt="str")[^<>]*?\br="(\w{2,10})"[^<>]*><f>[^<]*</f>(?!\s*<v>[^<])'
)
# A custom number format with a percent sign that is neither quoted nor escaped.
_XLSX_PERCENT_FORMAT = re.compile(
    rb'<numFmt (?=[^<>]*Code="(?:[^"&\\]|\\.|&quot;[^&]*&quot;)*%)[^<>]*?numFmtId="(\d+)"'
)
_NUMBER = rb"(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
# A cell up to its number, and the number. `%b` stands for the styles to match.
_XLSX_STYLED = (
    rb'(<c (?![^<>]*\bt="[^n])[^<>]*?\bs="(?:%b)"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>)' + _NUMBER
)
_ODS_PERCENT = rb'(<table:table-cell (?=[^<>]*type="percentage")[^<>]*office:value=")' + _NUMBER
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,18})"')


def extent(xml: bytes) -> tuple[int, int]:
    """Return how many rows and columns it takes to reach every filled cell."""
    cells = _XLSX_CELL.findall(xml)
    height = max((int(row) for _, row in cells), default=0)
    width = max(map(_column_number, {letters for letters, _ in cells}), default=0)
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


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**at for at, letter in enumerate(reversed(letters)))


def failed_cells(xml: bytes) -> list[str]:
    """Return references such as B2 to .xlsx cells with an error or a formula but no value."""
    return [each.decode() for each in _XLSX_ERROR.findall(xml) + _XLSX_UNCALCULATED.findall(xml)]


def with_percent_signs(parts: dict[str, bytes]) -> bytes:
    """Zip a workbook's parts, with each percentage as text: calamine would give 0.05 for 5%."""
    styles = parts.get("xl/styles.xml", b"")
    percent_ids = {b"9", b"10", *_XLSX_PERCENT_FORMAT.findall(styles)}  # 0% and 0.00% are built in.
    ids = re.findall(rb'<xf\b(?:[^<>]*numFmtId="(\d+)")?', styles.partition(b"<cellXfs")[2])
    wanted = b"|".join(b"%d" % at for at, each in enumerate(ids) if each in percent_ids)
    cells = (_XLSX_STYLED % wanted) if wanted else _ODS_PERCENT
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, re.sub(cells, _as_text_cell, xml))
    return data.getvalue()


def _as_text_cell(cell: re.Match[bytes]) -> bytes:
    start = cell[1].replace(b' t="n"', b"").replace(b"office:value=", b"office:string-value=")
    return b"%b%.15g%%" % (start, 100 * float(cell[2]))
