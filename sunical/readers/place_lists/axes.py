"""Read a latitude or longitude that is spread over several columns, or signed by its header."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, show
from sunical.places.coordinates import parse_angle
from sunical.places.folding import fold
from sunical.readers.place_lists.headers import AXES, Header, word_set
from sunical.readers.textfiles import Row

_DIRECTIONS = {
    "latitude": {
        1: word_set("n north northern nord norte noord nördlich nördliche"),
        -1: word_set("s south southern sud süd sur sul zuid z südlich südliche"),
    },
    "longitude": {
        1: word_set("e east eastern est este leste ost oost östlich östliche"),
        -1: word_set("w west western ouest oeste ovest vest v westlich westliche"),
    },
}
_EAST_OR_WEST = "o"  # Ost is east, and Ouest is west.
HEMISPHERE_WORDS = word_set(
    "hemisphere hemisphäre hemisferio hem hemi ns ew we ow eo sign signe signo vorzeichen"
)
_MINUTES = word_set("m min mins minute minutes minuten minutos minuti")
_SECONDS = word_set("s sec secs second seconds sek sekunden secondes segundos secondi")
_DEGREES = word_set("d deg degree degrees grad degrés grados gradi")
_SEXAGESIMAL = word_set("dms dm ddm dmm ddmm ddmmss mm mmss")
_OTHER_UNITS = word_set("rad radian radians gon utm e6 e7")
_SAYS_SIGNED = re.compile(r"(?i)neg|minus|\([^)]*[-−]")  # As in "Longitude (-W)".
_SAYS_REVERSED = re.compile(r"(?i)(\+|positive )(w|west|s|south)\b|\b(w|west|s|south)(\+| pos)")


class Column(NamedTuple):
    at: int
    header: Header
    samples: list[str]  # Some of the column's distinct values.

    def cell(self, cells: list[str]) -> str:
        return cells[self.at] if self.at < len(cells) else ""

    def __str__(self) -> str:
        return (
            f"the column {show(self.header.text)}" if self.header.text else f"column {self.at + 1}"
        )


def cell_of(column: Column | None, row: Row) -> str:
    return column.cell(row.cells) if column else ""


class Axis(NamedTuple):
    """The columns that hold the latitude, or the longitude."""

    name: str
    degrees: Column
    minutes: Column | None
    seconds: Column | None
    hemisphere: Column | None

    @property
    def columns(self) -> list[Column]:
        return [each for each in self[1:] if isinstance(each, Column)]

    @property
    def is_whole(self) -> bool:
        return all(map(_is_whole, self.degrees.samples))

    @property
    def is_signed(self) -> bool:
        """Whether signs, letters or a hemisphere column already mark the south or west."""
        marked = any(re.search("[-−–A-Za-z]", value) for value in self.degrees.samples)
        return marked or bool(self.hemisphere)


def direction_axis(words: Iterable[str]) -> str:
    """Return the axis of which all these words are directions, such as N and S, or ""."""
    folded = set(map(fold, words))
    for axis, directions in _DIRECTIONS.items():
        either = {_EAST_OR_WEST} if axis == "longitude" else set()
        if folded and folded <= directions[1] | directions[-1] | either:
            return axis
    return ""


def negated_axes(text: str) -> set[str]:
    """Return the axes that a direction such as S, SW or "south-west" makes negative."""
    words = re.findall(
        r"\w+", re.sub(r"^(north|south|[ns](?=[ewo]$))(?=[ewo])", r"\1 ", fold(text))
    )
    axes = {word: direction_axis([word]) for word in words}
    if not all(axes.values()):
        return set()
    return {axis for word, axis in axes.items() if word not in _DIRECTIONS[axis][1]}


def part_of_angle(header: Header) -> str:
    """Return "minutes" or "seconds" if the header says that its column holds only those, or ""."""
    marks = header.text.replace("''", '"')
    # The m of "Depth (m)" is metres.
    is_of_angle = header.role in AXES or len(header.words) == 1
    words = header.words if is_of_angle else header.words - {"m", "s"}
    words |= {word[:-1] for word in words if word[-1] in "12" and len(word) > 3}  # min1 and min2.
    has_minutes = bool(words & _MINUTES or re.search(r"['′]\)?$", marks))
    has_seconds = bool(words & _SECONDS or re.search(r'["″]\)?$', marks))
    if has_minutes == has_seconds or words & _DEGREES or "°" in marks:
        return ""
    return "minutes" if has_minutes else "seconds"


def find_axes(columns: list[Column]) -> list[Axis]:
    axes = [axis for name in AXES if (axis := _find_axis(name, columns))]

    def after(column: Column | None, part: str) -> Column | None:
        bare = (e for e in columns if not e.header.role and part_of_angle(e.header) == part)
        return next((each for each in bare if column and each.at == column.at + 1), None)

    # A bare "Minutes" belongs to the column before it, if both coordinates have one.
    if all(axis.is_whole and after(axis.degrees, "minutes") for axis in axes):
        axes = [axis._replace(minutes=after(axis.degrees, "minutes")) for axis in axes]
    if all(after(axis.minutes, "seconds") for axis in axes):
        axes = [axis._replace(seconds=after(axis.minutes, "seconds")) for axis in axes]
    return axes


def _find_axis(name: str, columns: list[Column]) -> Axis | None:
    hemispheres = [each for each in columns if _is_hemisphere(each, name)]
    of_axis = [each for each in columns if each.header.role == name and each not in hemispheres]
    minutes = [each for each in of_axis if part_of_angle(each.header) == "minutes"]
    # Without minutes, the S of "Latitude (S)" is south.
    seconds = [each for each in of_axis if minutes and part_of_angle(each.header) == "seconds"]
    others = [each for each in of_axis if each not in minutes and each not in seconds]
    best = min((each.header.rank for each in others), default=None)
    if not (degrees := _only([each for each in others if each.header.rank == best])):
        return None
    if degrees.header.words & _OTHER_UNITS:
        raise InputError(f"{degrees} is not in degrees. Convert it, and call it {name}.")
    # A lat_min does not hold minutes if the degrees have decimals, or if there is a lat_max.
    is_range = any(each.header.words >= degrees.header.words | {"max"} for each in columns)
    if is_range or not any(map(_is_whole, degrees.samples)):
        minutes, seconds = [], []
    return Axis(name, degrees, _only(minutes), _only(seconds), next(iter(hemispheres), None))


def _is_hemisphere(column: Column, axis: str) -> bool:
    header = column.header
    says_so = header.role == axis or header.words & HEMISPHERE_WORDS or direction_axis(header.words)
    return bool(says_so) and direction_axis(column.samples) == axis


def _only(columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        first, second = (show(each.header.text) for each in columns[:2])
        raise InputError(f"{first} and {second} mean the same. Keep one.")
    return columns[0] if columns else None


def _is_whole(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)[NSEW+−-]? ?\d+([.,]0+)?°? ?[NSEW]?", text))


def read_angle(axis: Axis, cells: list[str]) -> float:
    """Return a row's coordinate in signed degrees. Its cell of degrees must be filled."""
    text = axis.degrees.cell(cells)
    is_plain_number = bool(re.fullmatch(r"[-+−]?[\d.,]+", text))
    if is_plain_number and not _is_whole(text) and _is_sexagesimal(axis.degrees.header):
        raise InputError(
            f"{show(text)} in {axis.degrees} could be decimal degrees, or have its minutes run in. "
            f"Write it as in 64°09'30\", or call the column {axis.name}."
        )
    degrees = parse_angle(text, axis.name)
    parts = [each.cell(cells).rstrip("'′\"″") for each in (axis.minutes, axis.seconds) if each]
    if any(parts):
        spelt = " ".join([f"{abs(degrees):g}", *(part or "0" for part in parts)])
        degrees = math.copysign(parse_angle(spelt, axis.name), degrees)  # Keeps the sign of -0.
    has_letter = bool(re.search("(?i)^[NSEW]|[NSEW]$", text))
    is_negative = text.translate(values.MINUS_SIGNS).startswith("-")
    if axis.hemisphere and (letter := axis.hemisphere.cell(cells)):
        sign = _sign(axis.name, fold(letter), axis.hemisphere)
        if (has_letter or is_negative) and degrees * sign < 0:
            raise InputError(f"{show(text)} and {show(letter)} disagree. Correct one of them.")
        return abs(degrees) * sign
    if has_letter or not degrees:
        return degrees
    if _header_sign(axis) > 0:
        return degrees
    if is_negative:
        raise InputError(
            f"{show(text)} in {axis.degrees} could be on either side. Drop the minus sign, or call "
            f"the column {axis.name}, with north and east positive."
        )
    return -degrees


def _is_sexagesimal(header: Header) -> bool:
    has_both = header.words & _DEGREES and header.words & (_MINUTES - {"m"})
    return bool(has_both or header.words & _SEXAGESIMAL)


def _header_sign(axis: Axis) -> int:
    """Return -1 for a header such as "Longitude (W)", and 1 for "Longitude (E/W)" or "lon"."""
    header = axis.degrees.header
    named = [word for word in header.words if direction_axis([word]) == axis.name]
    if len(named) > 1 and _SAYS_REVERSED.search(header.text):
        raise InputError(
            f"{axis.degrees} may count west or south as positive. Make north and east positive, "
            f"and call it {axis.name}."
        )
    if len(named) != 1:
        return 1
    sign = _sign(axis.name, named[0], axis.degrees)
    return -sign if _SAYS_SIGNED.search(header.text) else sign


def _sign(axis: str, word: str, column: Column) -> int:
    directions = _DIRECTIONS[axis]
    for sign, words in directions.items():
        if word in words:
            return sign
    # O means west if the column also has E, and east if it also has W.
    others = {*map(fold, column.samples), *column.header.words}
    seen = [sign for sign, words in directions.items() if words & others]
    if word != _EAST_OR_WEST or len(seen) != 1:
        letters = "N or S" if axis == "latitude" else "E or W"
        raise InputError(
            f"{show(word.upper())} in {column} is no clear direction. Write {letters}."
        )
    return -seen[0]
