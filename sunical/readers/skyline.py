"""Read a skyline's points: ours, or those of PVGIS, Stellarium, N.I.N.A., Solmetric and PVsyst."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.days.observer import Skyline
from sunical.readers.tables import DEGREES, heading, table_text
from sunical.readers.textfiles import read_bytes, read_text

CREDIT_MARK = "# Terrain data: "
WALL_DEGREES = 0.001  # The width given to an upright edge. The Sun crosses it within a second.

# Column names, best group first, since Solmetric's files have two azimuths and several altitudes.
_AZIMUTH = (
    "azimuth azimut az azi bearing horizonazimuth",
    "compassheading heading compass direction acimut azim",
    "southerlyorientedazimuth",
)
_ALTITUDE = (
    "altitude alt elevation elev el height horizon horizonelevation",
    "horizonheight horizonaltitude horizonalt hhor obstructionelevation skyline",
    "averageelevation",
    "maximumelevation",
)
_ASSUMED = (*DEGREES, "angle", "apparent", "true", "from", "north")

# What a header or a note says if the numbers are not angles in degrees.
_OTHER_QUANTITY = r"zenith|distance|(slopes?|grad(ient|e))$|[(\[](k?m|ft|feet|met\w+|mils?)\W"
_OTHER_UNITS = {
    "radians": r"\brad(?:ians?)?\b",
    "percent": r"%|‰|\bper ?cent\b|\bpct\b",
    "minutes of arc": r"[(\[][′'][)\]]|\barc ?min",
    "gons": r"\bgons?\b|\bgradians?\b",
}
# In a note, a unit counts only after such a word, so "Rad Hill" and "100% by eye" are harmless.
_QUANTITY = r"\b(?:az|azimuth?|alt|altitude|angle|elevation|height|slope|unit)s?"
_BEFORE_UNIT = rf"(?:{_QUANTITY}(?: are| is)?|\bin|\bdeg\w*|[°(\[]|[^\d\s](?= ?%))[\s:=]*"
_CONVERTED = r"(?i)converted from.*|^.*converted( to deg\w*)?\W*$"  # It names a former unit.

_NUMBER = r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?°?"
_PADDING = ' \t,;|"'
_FAILED_CELL = r'#(N/[AD]|NV|[^\sa-z]+[!?]|##+)"?[,;\t|]'  # An error such as #DIV/0!.
_COMMENT = rf"(?!{_FAILED_CELL})#|//"
_HEAD_LINES, _LINE_CHARACTERS = 100, 2000  # Only so much is searched for a header, or read.

# Statements of how azimuths count, such as "0 = S", "north is 180°" and "from the south".
_BEARINGS = {"n": 0, "e": 90, "s": 180, "w": 270}
_WAY = r"\b(?P<way>north|east|south|west|nord|norte|s[uü]d|sur|(?-i:[NESW]))\b"
_ANGLE = r"(?<![\w.])(?P<angle>[-+]?(?:0|90|180|270|360))(?!\.?\d)(?: ?°| deg\w*)?"
_PAIRS = (f"{_WAY} ?(?:=| is | at ) ?{_ANGLE}", f"{_ANGLE} ?(?:=| is | at ) ?{_WAY}")  # "0 = S".
_FROM = rf"\bfrom (?:the |true |due )*{_WAY}"
_ANTICLOCKWISE = r"(?:anti|counter)[- ]?clockwise|\bccw\b"
_AZIMUTHS = r"\b(?:az|azimuth?s?|bearings?)\b"
# The other words of a line that is plainly about how azimuths count.
_PLAIN_WORDS = (
    rf"{_AZIMUTHS}|\b(?:a|above|alt|altitudes?|and|angles?|are|clockwise|count(?:s|ed)?|deg|degrees?"
    r"|elevations?|heights?|horizon|in|is|level|measured|positive|runs?|slopes?|the|to|units?|with)\b"
)
_VIEWPOINT = rf"(?i)\bfrom the [\w-]+ (?!{_PLAIN_WORDS}|\w*(?:wise|wards?)|ccw)[a-z]+\W*$"

# An axis's name, its number with the decimals apart, and any hemisphere. Not degrees and minutes.
_COORDINATE = (
    r"(?i)\b(?:{})\b(?: ?\([^)\n]*\))?[\s:=,;\"]{{1,9}}"
    r"([-+]?\d{{1,3}}(?:[.,](\d+))?)(?![.,]?\d)(?!\s*[°d:]?\s*\d)(?:[ °]|deg\w*)*((?:{})\b)?"
)
_AXES = (("lat|latitude", "n|s|north|south"), ("lon|long|lng|longitude", "e|w|east|west"))
_PVGIS_HEADER = r'(?i)A(_hor)?[\s,;|"]+H_hor\b'
_PVGIS_AZIMUTHS = [7.5 * step for step in range(-24, 25)]
_STELLARIUM_DEGREES = {"Deg": 1, "Rad": 180 / math.pi, "Grad": 0.9}

# Each point's azimuth and altitude as given, by where it is, such as "line 3".
Points = Mapping[str, Sequence[object]]


class Compass(NamedTuple):
    """How azimuths are counted."""

    zero_degrees: int  # Clockwise from north.
    turn: int  # 1 is clockwise.

    def bearing(self, azimuth: float) -> float:
        return (self.zero_degrees + self.turn * azimuth) % 360

    def fits(self, text: str) -> bool:
        """Whether every statement in the text holds for this way of counting."""
        if self.turn == 1 and re.search(_ANTICLOCKWISE, text, re.IGNORECASE):
            return False
        return all(self.bearing(angle) == bearing for angle, bearing in _bearings_in(text))


FROM_NORTH, FROM_SOUTH = Compass(0, 1), Compass(180, 1)
_COMPASSES = [Compass(zero, turn) for turn in (1, -1) for zero in _BEARINGS.values()]


class Origin(NamedTuple):
    """The place that a file says it was made for."""

    latitude: float
    longitude: float
    rounding_degrees: float


class Profile(NamedTuple):
    points: Skyline  # Azimuths run from 0 to 360, but not yet from north.
    signed_at: str = ""  # Where the first negative azimuth is.
    # The rest is a file's name, and what its header and comments state, if anything.
    source: str = ""
    compass: Compass | None = None
    origin: Origin | None = None
    credit: str = ""
    unclear_line: str = ""  # A line that seems to contradict `compass`.


def altitude_degrees(value: object) -> float:
    return _degrees(value, "the altitude", -10, 90)


def _degrees(value: object, what: str, low: float, high: float) -> float:
    bare = value.strip().removesuffix("°") if isinstance(value, str) else value
    return values.number(bare, what, low, high)


def make_profile(given: Points, is_outline: bool = False) -> Profile:
    """Check and sort points. In an outline, two neighbours at one azimuth make an upright wall."""
    limits.check(len(given), limits.SKYLINE_POINTS, "points")
    pairs = []
    for where, (text, angle) in given.items():
        with located(where):
            pairs.append((_degrees(text, "the azimuth", -180, 360), altitude_degrees(angle)))
    azimuths = {azimuth for azimuth, _ in pairs}
    fewest = 2 if is_outline else 3  # N.I.N.A. may give only 0 and 360.
    if len(azimuths) >= fewest and max(map(abs, azimuths)) <= round(math.tau, 1):
        raise InputError(
            N_(
                "no azimuth is over 6.3, so the profile seems to be in radians. Give both columns "
                "in degrees: multiply them by 57.296."
            )
        )
    found: dict[float, tuple[float, str]] = {}
    drawn = _walled(pairs) if is_outline else pairs
    for where, (azimuth, altitude) in zip(given, drawn, strict=True):
        earlier, there = found.setdefault(azimuth % 360, (altitude, where))
        if earlier != altitude:
            raise InputError(
                N_("The bearing {value} has two heights. Keep one."),
                value=show(given[where][0]),
                hint=f"The other is at {there}. For a cliff, move one by 0.1°.",
            ).at(where)
    if len(azimuths if is_outline else found) < fewest:
        raise InputError(N_("Give at least {count} points."), count=fewest)
    signed = (where for where, (azimuth, _) in zip(given, pairs, strict=True) if azimuth < 0)
    return Profile(tuple((at, found[at][0]) for at in sorted(found)), next(signed, ""))


def _walled(pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Where two neighbours share an azimuth, move the first a little back along the outline."""
    azimuths = [azimuth for azimuth, _ in pairs]
    if azimuths not in (sorted(azimuths), sorted(azimuths, reverse=True)):
        return pairs
    moved = []
    for (azimuth, altitude), (next_azimuth, next_altitude) in pairwise(pairs + pairs[:1]):
        if (azimuth - next_azimuth) % 360 == 0 and altitude != next_altitude:
            azimuth += math.copysign(WALL_DEGREES, azimuths[0] - azimuths[-1])
        moved.append((azimuth, altitude))
    return moved


def read_profile(path: Path) -> Profile:
    """Read a text file or a workbook. Its contents show which program wrote it."""
    with located(str(path)):
        text = table_text(read_bytes(path), path, lambda cells: all(_columns(cells)))
        profile = _pvgis_json(text) if text.lstrip().startswith("{") else _table(text, path)
    azimuths = [azimuth for azimuth, _ in profile.points]
    gaps = sorted(b - a for a, b in pairwise([*azimuths, azimuths[0] + 360]))
    if len(gaps) > 10 and gaps[-1] > max(60, 5 * gaps[-2]):
        warn(f"{path} has no point in {gaps[-1]:.0f}° of the circle, so it runs straight there.")
    return profile._replace(source=str(path))


def _table(text: str, path: Path) -> Profile:
    """Find the points among lines of text. The numbers decide the delimiter, not the header."""
    numbered = enumerate(text.split("\n"), 1)
    lines = {at: line[:_LINE_CHARACTERS] for at, line in numbered if line.strip(_PADDING)}
    limits.check(len(lines), 2 * limits.SKYLINE_POINTS, "lines")
    head = dict(islice(lines.items(), _HEAD_LINES))
    delimiter = max("\t;,| ", key=lambda each: _fit(head.values(), each))
    is_spaced = delimiter.isspace()
    rows = {at: _cells(line, delimiter) for at, line in lines.items()}
    data = [at for at, line in lines.items() if _starts(line, _NUMBER)]
    is_past_90 = any(_float(lines[at]) >= 91 for at in data)  # As no altitude can be.

    def is_header(at: int) -> bool:
        azimuths, altitudes = _columns(rows[at])
        is_remark = (altitudes == [0] and is_past_90) or at > min(data, default=at)
        return bool(azimuths and altitudes) and not (is_remark and _starts(lines[at], _COMMENT))

    start = next(filter(is_header, head), 0) if delimiter != " " else 0
    if not (start or data) or text.lstrip().startswith("PVObject_"):
        raise InputError(
            "no points found. Write rows of azimuth,altitude in degrees. PVsyst's internal files "
            "have no published layout, so copy its table into a text file."
        )
    names, is_pvgis = rows.get(start, []), False
    if is_bare := not start:  # No header lines up with the cells, so empty ones are only spacing.
        rows = {at: [*filter(None, _cells(lines[at].split("#")[0], delimiter))] for at in lines}
        # PVGIS's CSV has its header, and its `basic` has 49 rows of six at fixed azimuths.
        is_basic = [_float(rows[at][0]) for at in data if len(rows[at]) == 6] == _PVGIS_AZIMUTHS
        is_pvgis = is_basic or any(_starts(line, _PVGIS_HEADER) for line in head.values())
        if is_pvgis and max(_float(lines[at]) for at in data) < 90:
            raise InputError("the profile stops short of a full circle. Download it again.")
        above, count = {at: head[at] for at in head if at < data[0]}, len(rows[data[0]])
        implied = ["", "altitude", *["other"] * (count - 2) * (is_pvgis or is_spaced)]
        start, names = _loose_header(above, count, is_past_90) or (0, implied)
    columns = _chosen_columns(names, start, rows) if start else (0, 1)
    width = max(at for at, name in enumerate(names, 1) if name)

    # Each line is a point, a note or a fault, so that no point is skipped in silence.
    points, notes = dict[str, list[str]](), []
    for at, line in lines.items():
        cells = ["".join(rows[at][column : column + 1]) for column in columns]
        numbers = sum(map(_is_number, cells))
        is_note = at <= start or (numbers < 2 and _starts(line, _COMMENT))
        if not is_note and (_starts(line, _NUMBER) or (numbers and not is_bare)):
            # An extra number may be the half of one with a decimal comma, or the true altitude.
            if len(rows[at]) <= max(columns) or any(map(_is_number, rows[at][width:])):
                raise InputError(
                    f"line {at}: its cells do not match the columns. Give two, named azimuth and "
                    "altitude, and with decimal commas put semicolons between them."
                )
            points[f"line {at}"] = cells
        elif not is_note and _may_be_point(line, delimiter == " " or (is_spaced and points != {})):
            raise _not_understood(at, line)
        elif at != start:
            notes.append(line.strip(_PADDING))
    azimuth_name = "azimuth from south" if is_pvgis else names[columns[0]]
    return _stellarium(points, path) or _as_stated(points, azimuth_name, notes, is_spaced)


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.strip(_PADDING).split()
    return [*map(str.strip, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))]


def _fit(lines: Iterable[str], delimiter: str) -> tuple[int, int]:
    """How many lines a delimiter splits into two numbers or more, and with how little left over."""
    tried = (line for line in lines if delimiter != " " or _starts(line, _NUMBER))  # Not prose.
    rows = (filter(None, _cells(re.sub(r"(?<=[\d ])#.*", "", line), delimiter)) for line in tried)
    fits = [marks for row in rows if sum(marks := [*map(_is_number, row)]) > 1]
    return len(fits), -sum(marks.count(False) for marks in fits)


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(_NUMBER, cell)) and not cell.endswith(",")


def _float(cell: str) -> float:
    """The number that text starts with, or 0."""
    text = cell.lstrip(_PADDING).translate(values.MINUS_SIGNS)
    match = re.match(r"(?i)[-+]?\d+([.,]\d+)?(e[-+]?\d+)?", text)
    return float(match[0].replace(",", ".")) if match else 0


def _starts(line: str, pattern: str) -> bool:
    return bool(re.match(pattern, line.lstrip(_PADDING)))


def _may_be_point(line: str, is_spaced: bool) -> bool:
    """Whether a line looks like a point, such as `N,25` or `SE 90 12`, and must not be skipped."""
    way = r"(?:[NESW]{1,3}|(?:north|south|east|west|-)+)"
    named = rf"|{way}[\s,;|]+[\d.°]+[\s,;|]+" + (rf"|{way}\s+" if is_spaced else "")
    point = rf'(?i:(?!lat|lon)[^,;\t|:=]*[,;\t|][\s"]*{named})(?!\d\d\d){_NUMBER}[{_PADDING}]*$'
    return _starts(line, f"{_FAILED_CELL}|{point}")


def _not_understood(at: int, line: str) -> InputError:
    return InputError(
        f"line {at}: cannot read {show(line)}. Name the columns azimuth and altitude, in degrees "
        "from north and above level, and start a comment with #."
    )


def _columns(cells: list[str]) -> tuple[list[int], list[int]]:
    """Return the indexes of the columns that may be the azimuth, and of those for the altitude."""
    exact = [heading(cell, _ASSUMED) for cell in cells]
    remarks = (*_ASSUMED, "to", "clockwise", "session")
    loose = [heading(re.sub(r"(?i)sky\d+|\d", " ", _without_compass(c)), remarks) for c in cells]

    def best(groups: tuple[str, ...]) -> list[int]:
        ranked = [(exact, groups[0].split()), *((loose, group.split()) for group in groups)]
        found = ([at for at, name in enumerate(names) if name in group] for names, group in ranked)
        return next(filter(None, found), [])

    return best(_AZIMUTH), best(_ALTITUDE)


def _chosen_columns(names: list[str], line: int, rows: dict[int, list[str]]) -> tuple[int, int]:
    """The indexes of the azimuth and the altitude, which must be in degrees, under a header."""
    azimuths, altitudes = _columns(names)
    averages = [at for at, name in enumerate(names) if heading(name).startswith("averageelevation")]
    if len(altitudes) > 1 and averages:
        note(f"The file holds {len(altitudes)} skylines, so its column of averages is used.")
        altitudes = averages
    if len(azimuths) > 1 or len(altitudes) > 1:
        raise InputError(f"line {line}: two columns mean the same. Rename or remove one.")
    below = next((at for at in rows if at > line), line)
    for at, cells in ((line, names), (below, rows[below])):  # A row of units may follow.
        for cell in (cells[column] for column in (*azimuths, *altitudes) if column < len(cells)):
            if cells is names or not re.search(r"\d|\s.*\s|#", cell):
                with located(f"line {at}"):
                    _check_units(cell)
    return azimuths[0], altitudes[0]


def _loose_header(
    above: dict[int, str], count: int, is_past_90: bool
) -> tuple[int, list[str]] | None:
    """The line and names of a header for `count` columns that is not delimited as they are."""
    for at, whole in reversed(above.items()):
        line = whole.strip(_PADDING)
        cells = re.split(r"[,;\t|]+|\s\s+", line.lstrip("# "))
        # Brackets after a name are part of it, even if they hold a delimiter.
        words = re.findall(r"[^\s,;|/#\"(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
        words = [word for word in words if heading(word) not in (*_ASSUMED, "")]
        for names in (cells, words):
            azimuths, altitudes = _columns(names)
            is_title = altitudes == [0] and is_past_90  # Such as "Skyline direction".
            if azimuths and altitudes and len(names) == count and not is_title:
                return at, names
        # "Azimuth survey (2024)" is a title, but "Azimuth Höhe (m)" names another quantity.
        names = cells if re.search(r"[,;\t|]", line) else words
        azimuths, altitudes = _columns([re.split(r"[(\[]", name)[0] for name in names])
        is_other = altitudes == [1] or re.search(_OTHER_QUANTITY, line.lower())
        is_header = azimuths and (names is cells or (len(words) == 2 and is_other))
        if is_header and not _starts(line, _COMMENT):
            _check_units(line)
            raise _not_understood(at, line)
    return None


def _check_units(text: str, before: str = "", remedy: str = "") -> None:
    """Refuse text that names any unit but degrees, after what the pattern `before` matches."""
    for unit, pattern in _OTHER_UNITS.items():
        if re.search(f"(?i){before}(?:{pattern})", text.replace("_", " ")):
            slope = " A slope of 100% is 45°." if unit == "percent" else ""
            raise InputError(f"{show(text)} names {unit}. Give angles in degrees{remedy}.{slope}")


def _as_stated(points: Points, azimuth_name: str, notes: list[str], is_spaced: bool) -> Profile:
    """Make a profile, with what the header and notes say of its azimuths, place and credit."""
    firsts = [_float(str(azimuth)) for azimuth, _ in points.values()]
    sweeps = firsts and firsts == sorted(firsts) and firsts[-1] - firsts[0] > 45
    # Or they may be heights: `12,5` can even be just one, with a decimal comma.
    if not (azimuth_name or sweeps or any(not -10 <= first <= 90 for first in firsts)):
        raise InputError(
            "nothing says that its first column is azimuths in degrees, and not heights or "
            "radians. Give two columns in degrees, under the header azimuth;altitude."
        )
    credits = [text[len(CREDIT_MARK) :] for text in notes if text.startswith(CREDIT_MARK)]
    notes = [text for text in notes if not text.startswith(CREDIT_MARK)]
    for text in notes:
        _check_units(re.sub(_CONVERTED, "", text), _BEFORE_UNIT, ", and remove that line")
    compass, unclear = _compass(f"azimuth {azimuth_name}"), ""
    if not compass:
        about = (re.sub(rf"(?i)^.*?(?={_AZIMUTHS})", "", text) for text in notes)
        compass = _compass("\n".join(filter(_is_plain, about)))
        for text in (azimuth_name, *notes):
            # "Bearings from the south terrace" says where they were taken.
            if not (compass or FROM_NORTH).fits(re.sub(_VIEWPOINT, "", text)):
                unclear = unclear or text
    # Stellarium, N.I.N.A. and Solmetric join their points in order.
    return make_profile(points, is_spaced or "compassheading" in heading(azimuth_name))._replace(
        compass=compass,
        unclear_line=unclear,
        origin=_origin(notes),
        credit=values.text(" ".join(credits)),
    )


def _without_compass(text: str) -> str:
    for pattern in (*_PAIRS, _FROM, _ANTICLOCKWISE):
        text = re.sub(f"(?i){pattern}", " ", text.translate(values.MINUS_SIGNS))
    return text


def _is_plain(text: str) -> bool:
    """Whether text is only about how azimuths count, so that it can be taken at its word."""
    return not any(map(str.isalpha, re.sub(_PLAIN_WORDS, "", _without_compass(text).lower())))


def _compass(text: str) -> Compass | None:
    """Return how azimuths count, if stated as in `0 = S, 90 = W` or `azimuth from north`."""
    has_zero = any(angle == 0 for angle, _ in _bearings_in(text))
    return next((compass for compass in _COMPASSES if has_zero and compass.fits(text)), None)


def _bearings_in(text: str) -> set[tuple[int, int]]:
    """Return (azimuth, bearing from north) for each statement such as `0 = S`."""
    text = re.sub(r"(?i)\bzero\b", "0", text.translate(values.MINUS_SIGNS))
    counted = rf"(?:{_AZIMUTHS}|\bdegrees\b|clockwise\b)[^\n]{{0,40}}?{_FROM}"
    said = [m.groupdict() for each in (*_PAIRS, counted) for m in re.finditer(f"(?i){each}", text)]
    return {(int(each.get("angle", 0)), _BEARINGS[each["way"][0].lower()]) for each in said}


def _origin(lines: Iterable[str]) -> Origin | None:
    """Return the place, if stated in decimal degrees as in `Latitude 25.3°, Longitude 44.1°`."""
    text = "\n".join(lines).translate(values.MINUS_SIGNS)
    angles, decimals = [], []
    for axis in _AXES:
        if not (match := re.search(_COORDINATE.format(*axis), text)):
            return None
        number = _float(match[1])
        angles.append(-abs(number) if (match[3] or "")[:1].upper() in ("S", "W") else number)
        decimals.append(len(match[2] or ""))
    if abs(angles[0]) > 90 or abs(angles[1]) > 360:
        return None
    # A spreadsheet drops trailing zeros, so the longer of the two shows the rounding.
    return Origin(angles[0], angles[1], 0.5 * 10 ** -max(decimals))


def _pvgis_json(text: str) -> Profile:
    try:
        document = json.loads(text)
        listed = enumerate(document["outputs"]["horizon_profile"], 1)
        points = {f"point {at}": (each["A"], each["H_hor"]) for at, each in listed}
        place = document.get("inputs", {}).get("location")
        notes = ["lat {latitude:.3f} lon {longitude:.3f}".format_map(place)] if place else []
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("not a whole PVGIS horizon profile. Download it again.") from None
    return make_profile(points)._replace(compass=FROM_SOUTH, origin=_origin(notes))


def _stellarium(points: Points, path: Path) -> Profile | None:
    """Make a profile in the units and rotation of the landscape that names this file, if any."""
    ini = path.with_name("landscape.ini")
    with located(ini.name):
        setting = r"(?m)^[ \t]*(polygonal_\w+|latitude|longitude)[ \t]*=([^;\n]*)"
        pairs = re.findall(setting, read_text(ini) if ini.is_file() else "")
        settings = {key: value.strip(' \t"') for key, value in pairs}
        if settings.get("polygonal_horizon_list") != path.name:
            return None
        mode = settings.get("polygonal_horizon_list_mode", "azDeg_altDeg")
        if not (match := re.fullmatch(r"az(Deg|Rad|Grad)_(alt|zd)\1", mode)):
            raise InputError(f"unknown list mode {show(mode)}. Use one such as azDeg_altDeg.")
        rotation = _degrees(settings.get("polygonal_angle_rotatez", 0), "the angle", -360, 360)
    unit, converted = _STELLARIUM_DEGREES[match[1]], {}
    for where, given in points.items():
        with located(where):
            azimuth, angle = (round(_degrees(c, "the angle", -400, 400) * unit, 3) for c in given)
        converted[where] = min(azimuth, 360), 90 - angle if match[2] == "zd" else angle
    listed = make_profile(converted, is_outline=True).points
    turned = sorted(((azimuth + rotation) % 360, altitude) for azimuth, altitude in listed)
    origin = _origin(map("=".join, settings.items()))
    return Profile(tuple(turned), compass=FROM_NORTH, origin=origin)
