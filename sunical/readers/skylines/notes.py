"""Read a skyline file's headers and comments for its units, zero of azimuth, place and credit."""

import re

from sunical.base import values
from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.readers.skylines.profile import FROM_NORTH, Compass, Origin

CREDIT_MARK = "# Terrain data: "

_BEARINGS = {"n": 0, "e": 90, "s": 180, "w": 270}
_WAY = r"\b(?P<way>north|east|south|west|nord|norte|s[uü]d|sur|(?-i:[NESW]))\b"
_ANGLE = r"(?<![\w.])(?P<angle>[-+]?(?:0|90|180|270|360))(?!\.?\d)(?: ?°| deg\w*)?"
_EQUALS = r" ?(?:=| is | at ) ?"
_ANTICLOCKWISE = r"(?:anti|counter)[- ]?clockwise|\bccw\b"
_FROM = rf"\bfrom (?:the |true |due )*{_WAY}"
# Such as "0 = S" and "East=-90".
_PAIRS = (_WAY + _EQUALS + _ANGLE, _ANGLE + _EQUALS + _WAY)
_AZIMUTH = r"\b(?:az|azimuth?s?|bearings?)\b"
# The other words that `plain_statements` allows in a line about azimuths.
_PLAIN_WORDS = (
    rf"{_AZIMUTH}|\b(?:a|above|alt|altitudes?|and|angles?|are|clockwise|count(?:s|ed)?|deg|degrees?"
    r"|elevations?|heights?|horizon|in|is|level|measured|positive|runs?|slopes?|the|to|units?|with)\b"
)

_OTHER_UNITS = {
    "radians": r"\brad(?:ians?)?\b",
    "percent": r"%|‰|\bper ?cent\b|\bpct\b",
    "minutes of arc": r"[(\[][′'][)\]]|\barc ?min",
    "gons": r"\bgons?\b|\bgradians?\b",
}
_QUANTITY = r"\b(?:az|azimuth?|alt|altitude|angle|elevation|height|slope|unit)s?"
_BEFORE_UNIT = rf"(?:{_QUANTITY}(?: are| is)?|\bin|\bdeg\w*|[°(\[])[\s:=]*"
_COORDINATE = (
    r"\b(?:{})\b(?: ?\([^)\n]*\))?[\s:=,;\"]{{1,9}}"
    r"([-+]?\d{{1,3}}(?:[.,](\d+))?)(?![.,]?\d)(?!\s*[°d:]?\s*\d)(?:[ °]|deg\w*)*((?:{})\b)?"
)
_AXES = (("lat|latitude", "n|s|north|south"), ("lon|long|lng|longitude", "e|w|east|west"))


def without_compass(cell: str) -> str:
    """Return a column's name without the phrases that `stated_compass` reads."""
    for pattern in (*_PAIRS, _FROM, _ANTICLOCKWISE):
        cell = re.sub(pattern, " ", cell.translate(values.MINUS_SIGNS), flags=re.IGNORECASE)
    return cell


def stated_compass(text: str) -> Compass | None:
    """Return how azimuths count, if stated as in `0 = S, 90 = W` or `azimuth from north`."""
    if not any(angle == 0 for angle, _ in _bearings_in(text)):
        return None
    compasses = (Compass(zero, turn) for turn in (1, -1) for zero in _BEARINGS.values())
    return next((compass for compass in compasses if _agrees(compass, text)), None)


def plain_statements(text: str) -> str:
    """Keep the lines that are only about angles, unlike `Bearings from the south terrace`."""
    statements = (re.sub(rf"(?i)^.*?(?={_AZIMUTH})", "", line) for line in text.split("\n"))
    return "\n".join(filter(_is_plain, statements))


def _is_plain(text: str) -> bool:
    return not any(map(str.isalpha, re.sub(_PLAIN_WORDS, "", without_compass(text).lower())))


def conflicting_line(compass: Compass | None, text: str) -> str:
    """Return the first line that seems to count azimuths differently from `compass`, or ""."""
    return next((line for line in text.split("\n") if not _agrees(compass or FROM_NORTH, line)), "")


def _agrees(compass: Compass, text: str) -> bool:
    if compass.turn == 1 and re.search(_ANTICLOCKWISE, text, re.IGNORECASE):
        return False
    return all(compass.bearing(angle) == bearing for angle, bearing in _bearings_in(text))


def _bearings_in(text: str) -> set[tuple[int, int]]:
    """Return (azimuth, bearing from north) for each statement such as `0 = S`."""
    text = re.sub(r"(?i)\bzero\b", "0", text.translate(values.MINUS_SIGNS))
    pairs = [match for each in _PAIRS for match in re.finditer(each, text, re.IGNORECASE)]
    said = {(int(match["angle"]), match["way"]) for match in pairs}
    # "The view from the south terrace" says nothing of azimuths.
    counted = rf"(?:{_AZIMUTH}|\bdegrees\b|clockwise\b)[^\n]{{0,40}}?{_FROM}"
    said |= {(0, match["way"]) for match in re.finditer(counted, text, re.IGNORECASE)}
    return {(angle, _BEARINGS[way[0].lower()]) for angle, way in said}


def check_note_units(note: str, source: str) -> None:
    """Refuse a plain statement such as `# heights in radians`. With other words, only warn."""
    text = note.replace("_", " ")
    for unit, pattern in _OTHER_UNITS.items():
        if re.search(f"(?i){_BEFORE_UNIT}(?:{pattern})", text):
            if _is_plain(re.sub(f"(?i){pattern}", "", text)):
                check_units(note)
            log.warning(
                "%s: %s mentions %s, but the file is read in degrees.", source, show(note), unit
            )


def check_units(text: str) -> None:
    """Refuse a header that names any unit but degrees."""
    for unit, pattern in _OTHER_UNITS.items():
        if re.search(pattern, text.replace("_", " "), re.IGNORECASE):
            raise InputError(
                f"cannot read {show(text)}, which is in {unit}. Give both columns in degrees"
                + (": a slope of 100% is 45°." if unit == "percent" else ".")
            )


def stated_origin(text: str) -> Origin | None:
    """Return the place, if stated in decimal degrees as in `Latitude 25.3°, Longitude 44.1°`."""
    degrees, decimals = [], []
    for names, sides in _AXES:
        pattern = _COORDINATE.format(names, sides)
        match = re.search(pattern, text.translate(values.MINUS_SIGNS), re.IGNORECASE)
        if not match:
            return None
        number = float(match[1].replace(",", "."))
        degrees.append(-abs(number) if (match[3] or "")[:1].upper() in ("S", "W") else number)
        decimals.append(len(match[2] or ""))
    if abs(degrees[0]) > 90 or abs(degrees[1]) > 360:
        return None
    # A spreadsheet drops trailing zeros, so the longer of the two shows the rounding.
    return Origin(degrees[0], degrees[1], 0.5 * 10 ** -max(decimals))


def stated_credit(text: str) -> str:
    """Return the credit for terrain data that `sunical skyline` wrote in the file."""
    lines = (line.strip('",;\t ') for line in text.split("\n"))
    credits = [line.removeprefix(CREDIT_MARK) for line in lines if line.startswith(CREDIT_MARK)]
    return values.text(" ".join(credits))
