"""Find in a workbook's XML what calamine does not report: the sheets' extent, and failed cells."""

import re

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^<>]*\bt="e")[^<>]*?\br="(\w{2,10})"')
# A program that writes a formula may save no value for it. The type "str" marks an empty text.
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?![^<>]*\bt="str")[^<>]*?\br="(\w{2,10})"[^<>]*><f>[^<]*</f>(?!\s*<v>[^<])'
)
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
