"""Find the azimuths and altitudes in a text file, with or without a header."""

import re
from itertools import pairwise
from typing import NamedTuple

from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.readers.skylines.notes import check_units, without_compass
from sunical.readers.skylines.profile import Point
from sunical.readers.tables import DEGREES, Row, has_extra_cells, heading, split_rows

# Column names, best group first, since Solmetric's files have two azimuths and several altitudes.
_AZIMUTH = (
    ("azimuth", "azimut", "az", "azi", "bearing", "horizonazimuth"),
    ("compassheading", "heading", "compass", "direction", "acimut", "azim"),
    ("southerlyorientedazimuth",),
)
_ALTITUDE = (
    ("altitude", "alt", "elevation", "elev", "el", "height", "horizon", "horizonelevation"),
    ("horizonheight", "horizonaltitude", "horizonalt", "hhor", "obstructionelevation", "skyline"),
    ("averageelevation",),
    ("maximumelevation",),
)
_SLOPE = ("slope", "slopes", "gradient", "grade")  # These may be in degrees or in percent.
_ASSUMED = (*DEGREES, "angle", "apparent", "true", "from", "north")
_REMARKS = (*_ASSUMED, "to", "clockwise", "session")

_NUMBER = r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?°?"
_SPACED = rf"{_NUMBER}(?<!,)\s+(?!,){_NUMBER}"  # Neither "90, 12" nor "90 ,12".
_DELIMITER = r"[,;\t|]"
_FAILED_CELL = rf'#(N/[AD]|NV|[^\sa-z]+[!?]|##+)"?{_DELIMITER}'  # An error such as #DIV/0!.
_OTHER_QUANTITY = r"(?i)zenith|distance|.*[(\[](k?m|ft|feet|met\w+s|mils?)[)\]]"
_PADDING = ' \t,;|"'


class Table(NamedTuple):
    points: list[Point]
    notes: list[Row]  # Each line that is neither the header nor a point, as one cell.
    azimuth_name: str = ""
    is_outline: bool = False  # Whether points are joined in order, as in Stellarium and N.I.N.A.
    width: int = 2  # The count of columns.


def read_table(text: str) -> Table:
    lines = text.split("\n")
    # A comment may be the header, but its stray quotation marks must not open a cell.
    plain = "\n".join(
        line.replace('"', "") if re.match(r"\s*#\D", line) else line for line in lines
    )
    rows = split_rows(plain, is_header)
    if rows and not _has_other_delimiter(rows[0], rows[1:]):
        header, *below = rows
        if not (_is_comment(header.cells[0]) and _is_title(header.cells, below)):
            return _named_table(header, below, lines)
    return _bare_table(lines)


def is_header(cells: list[str]) -> bool:
    return all(_columns(cells))


def _has_other_delimiter(header: Row, rows: list[Row]) -> bool:
    """Whether the rows' delimiter is not the header's, as with `90 12` under `# azimuth, alt`."""
    has_cells = any(len(row.cells) > 1 and any(map(_is_number, row.cells)) for row in rows)
    starts_with_angle = any(0 in columns for columns in _columns(header.cells))
    is_spaced = starts_with_angle and any(re.fullmatch(_SPACED, row.cells[0]) for row in rows)
    return is_spaced or not has_cells


def _columns(cells: list[str]) -> tuple[list[int], list[int]]:
    """Return the indexes of the columns that may be the azimuth, and of those for the altitude."""
    exact = [heading(cell, _ASSUMED) for cell in cells]
    loose = [
        heading(re.sub(r"(?i)sky\d+|\d", " ", without_compass(cell)), _REMARKS) for cell in cells
    ]

    def best(groups: tuple[tuple[str, ...], ...]) -> list[int]:
        ranked = [(exact, groups[0]), *((loose, group) for group in groups)]
        found = ([at for at, name in enumerate(names) if name in group] for names, group in ranked)
        return next(filter(None, found), [])

    return best(_AZIMUTH), best(_ALTITUDE)


def _named_table(header: Row, rows: list[Row], lines: list[str]) -> Table:
    azimuths, altitudes = _columns(header.cells)
    names = [heading(cell) for cell in header.cells]
    averages = [at for at, name in enumerate(names) if name.startswith("averageelevation")]
    if len(altitudes) > 1 and averages:
        log.warning("the file holds %d skylines, so their average is used.", len(altitudes))
        altitudes = averages
    with located(f"line {header.line}"):
        if len(azimuths) > 1 or len(altitudes) > 1:
            raise InputError("two columns mean the same. Rename or remove one.")
        (azimuth,), (altitude,) = azimuths, altitudes
        for at in (azimuth, altitude):
            check_units(header.cells[at])

    def is_note(row: Row) -> bool:
        line, wanted = lines[row.line - 1], [row.cells[at : at + 1] for at in (azimuth, altitude)]
        numbers = [any(map(_is_number, cell)) for cell in wanted]
        if _is_comment(line):
            return not all(numbers)  # A first column may number its rows as #1, #2 and so on.
        return _is_text(line) and not any(numbers) and not _may_be_point(line)

    if rows and is_note(rows[0]) and len(rows[0].cells) == len(header.cells):  # A row of units.
        with located(f"line {rows[0].line}"):
            for at in (azimuth, altitude):
                if len(rows[0].cells[at].split()) <= 2:
                    check_units(rows[0].cells[at])
    notes = [*range(1, header.line), *(row.line for row in rows if is_note(row))]
    points = points_in([row for row in rows if not is_note(row)], header, azimuth, altitude)
    return Table(points, [Row(at, [lines[at - 1]]) for at in notes], header.cells[azimuth])


def points_in(rows: list[Row], header: Row, azimuth: int, altitude: int) -> list[Point]:
    """Return a point for each row. `azimuth` and `altitude` are the indexes of their columns."""
    for row in rows:
        if len(row.cells) <= max(azimuth, altitude) or has_extra_cells(row, header):
            raise InputError(
                f"line {row.line}: its cells do not match the columns. Name those azimuth and "
                "altitude, and with decimal commas put semicolons between them."
            )
    return [Point(f"line {row.line}", row.cells[azimuth], row.cells[altitude]) for row in rows]


def _bare_table(lines: list[str]) -> Table:
    """Read rows of numbers among lines of text, as PVsyst, Stellarium and N.I.N.A. write them."""
    notes = [Row(at, [line]) for at, line in enumerate(lines, 1) if _is_text(line)]
    data = ["" if _is_text(line) else line.partition("#")[0] for line in lines]
    filled = [line.strip(_PADDING) for line in data if line.strip(_PADDING)]
    if not filled:
        raise InputError("line 1: no points found. Write rows of azimuth,altitude in degrees.")

    is_spaced = bool(re.match(_SPACED, filled[0]))
    first = next(at for at, line in enumerate(data, 1) if line.strip(_PADDING))
    for at, (line,) in notes:
        # "North 2" is a title above rows with tabs, but a point above rows with spaces.
        is_like_rows = is_spaced and (at > first or "\t" not in filled[0])
        if _may_be_point(line) and (is_like_rows or re.search(_DELIMITER, line)):
            raise _not_understood(at, line)
    if is_spaced:
        data = ["\t".join(line.split()) for line in data]
    rows = split_rows("\n".join(data), _starts_with_number)
    if not rows or rows[0].line != first:
        _refuse_one_column(filled)
        raise _not_understood(first, lines[first - 1])

    indent = next(at for at, cell in enumerate(rows[0].cells) if cell)
    rows = [Row(row.line, row.cells[indent:] or [""]) for row in rows]
    above = [note for note in notes if note.line < first]
    names = next(filter(None, (_names_in(note, rows) for note in reversed(above))), None)
    if names:
        return _named_table(names, rows, data)._replace(notes=notes, is_outline=is_spaced)
    _refuse_one_column(filled)
    # With spaces between the cells, a third cannot come from a decimal comma.
    width = len(rows[0].cells) if is_spaced or _is_pvgis_row(rows[0]) else 2
    points = points_in(rows, Row(0, ["any"] * width), 0, 1)
    return Table(points, notes, "", is_spaced, width)


def _names_in(note: Row, rows: list[Row]) -> Row | None:
    """Return a line above the numbers as a header, whatever its delimiter. None for a title."""
    line = note.cells[0].strip(_PADDING)
    # Brackets after a name are part of it, even if they hold a delimiter.
    words = re.findall(r"[^\s,;|/#\"(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
    words = [word for word in words if heading(word) not in (*_ASSUMED, "")]
    cells = [cell for cell in re.split(rf"{_DELIMITER}+|\s\s+", line.lstrip("# ")) if cell]
    for names in (cells, words):
        fits = len(names) == len([cell for cell in rows[0].cells if cell])
        if fits and all(_columns(names)) and not _is_title(names, rows):
            return Row(note.line, names)

    if not _is_comment(line) and not re.search(r"(?i)\blat(itude)?\b|^sep=", line):
        _refuse_other_header(note, cells if re.search(_DELIMITER, line) else None, words, rows)
    return None


def _refuse_other_header(
    note: Row, cells: list[str] | None, words: list[str], rows: list[Row]
) -> None:
    """Refuse a line that may be a header with its columns in another order or unit."""
    parts = cells or words
    azimuths, altitudes = _columns([re.split(r"[(\[]", part)[0] for part in parts])
    if len(parts) == 2 and len(words) <= 4 and (cells or azimuths):
        with located(f"line {note.line}"):
            check_units(note.cells[0])
    if cells:
        is_header = bool(azimuths) or not _must_be_azimuths(rows)
    elif len(words) == 2:
        # "Azimuth survey (2024)" is a title, but "Azimuth Höhe (m)" and "Höhe Azimut" are not.
        is_quantity = altitudes == [1] or re.match(_OTHER_QUANTITY, words[1])
        is_swapped = azimuths == [1] and not _must_be_azimuths(rows)
        is_header = is_swapped or (azimuths == [0] and bool(is_quantity))
        if azimuths == [0] and not is_header and heading(words[1]) in _SLOPE:
            log.warning("%s gives no unit, so its slopes are read in degrees.", show(note.cells[0]))
    else:
        return
    if is_header:
        raise _not_understood(note.line, note.cells[0])


def _is_title(names: list[str], rows: list[Row]) -> bool:
    """Whether names like "Skyline direction" are a title: they would put altitudes over 90°."""
    return _columns(names)[1] == [0] and _must_be_azimuths(rows)


def _must_be_azimuths(rows: list[Row]) -> bool:
    """Whether the first column passes 90, as no altitude can."""
    return any(re.match(r"[-+−]?(9[1-9]|[1-3]\d\d)(?!\d)", row.cells[0]) for row in rows)


def _refuse_one_column(lines: list[str]) -> None:
    """Refuse one column of heights, in which `12,5` would read as azimuth 12 and altitude 5."""
    matches = [re.fullmatch(r"([-+]?\d\d?)(?:[.,]\d+)?°?", line) for line in lines]
    wholes = [int(match[1]) for match in matches if match]
    if len(wholes) < len(lines) or max(wholes) > 90 or len(lines) < 2:
        return
    rises_steadily = all(a < b for a, b in pairwise(wholes)) and wholes[-1] - wholes[0] > 45
    if not (rises_steadily and all("," in line for line in lines)):
        commas = " with decimal commas" if any("," in line for line in lines) else ""
        raise InputError(
            f"it seems to be one column of heights{commas}, and programs differ on where such a "
            "list starts. Put an azimuth before each height, under the header azimuth;altitude."
        )


def _is_pvgis_row(row: Row) -> bool:
    return len(row.cells) == 6 and bool(re.fullmatch(r"-180([.,]0*)?", row.cells[0]))


def _starts_with_number(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and _is_number(filled[0])


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(_NUMBER, cell))


def _is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(("#", "//")) and not re.match(_FAILED_CELL, line)


def _is_text(line: str) -> bool:
    """Whether a line starts with something other than a number."""
    return bool(re.match(r"(?![-+−]?\.?\d).", line.strip(_PADDING)))


def _may_be_point(line: str) -> bool:
    """Whether a line looks like a point, such as `N,25` or `SE 12`, and so must not be skipped."""
    line = line.strip(_PADDING)
    if _is_comment(line) or re.match(r"(?i)lat|lon", line):
        return False
    if re.match(_FAILED_CELL, line):
        return True
    named = r"(?i:[NESW]{1,3}|(?:north|south|east|west|-)+)\s+"
    return bool(re.fullmatch(rf'(?:{named}|[^,;\t|:=]*{_DELIMITER}[\s"]*){_NUMBER}', line))


def _not_understood(at: int, line: str) -> InputError:
    return InputError(
        f"line {at}: cannot read {show(line)}. Name the columns azimuth and altitude, in degrees "
        "from north and above level, and start a comment with #."
    )
