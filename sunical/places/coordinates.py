"""Coordinates, in the forms that people paste, and distances over the Earth as a sphere."""

import math
import re

from sunical.base import values
from sunical.base.findings import InputError, show

EARTH_RADIUS_KM = 6371.0088  # The IUGG's mean radius.
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)

Point = tuple[float, float]  # Latitude and longitude, in degrees.

_MARKS = str.maketrans(
    dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c", "")  # Invisible, and copied from web pages.
)
_AXES = {"latitude": ("N", "S", 90), "longitude": ("E", "W", 180)}
_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)"
# Minutes and seconds follow their marks, or just a space, a colon or a hyphen.
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[+-])?(?P<degrees>{_NUMBER})
    (?:
        (?:\ ?°\ ?|[ :]|-(?=[\d.,-]+\ ?[NSEW]))(?P<minutes>{_NUMBER})
        (?:(?:\ ?'\ ?|[ :-])(?P<seconds>{_NUMBER})(?:\ ?")?|\ ?')?
        |\ ?°
    )?
    \ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.ASCII,
)
_DECIMAL = re.compile(r"-?\d{1,3}(\.\d{1,20})?", re.ASCII)
_DIRECTION_WORD = re.compile(r"\b(NORTH|SOUTH|EAST|WEST)\b")
# Match the labels only in this order, so that the latitude is first once they are removed.
_LABELS = re.compile(r"LAT(?:ITUDE)?\b[.:= ]*(.{1,40}?)[,; ]+(?:LONG?|LNG|LONGITUDE)\b[.:= ]*")
_AMBIGUOUS_O = re.compile(r"(?<![A-Z])O(?![A-Z])")  # Ost is east, and Ouest is west.
_MAX_CHARACTERS = 200
_FORMS = "Write latitude first, as in 64.15,-21.94 or \"64°09'N 21°56'W\"."

NO_POSTCODES = (
    'Postcodes are not known. Give the town and its region, as in "Arlington, WA", '
    "or its latitude and longitude."
)
_POSTCODE = re.compile(
    r"([A-Z]{1,2}-)?\d{3,7}([- ]\d{2,4}| ?[A-Z]{2})?|\d\d-\d{3}"  # Most of the world.
    r"|[A-Z]{1,2}\d[A-Z\d]?( ?\d[A-Z][A-Z\d])?|[A-Z]\d\d ?[A-Z\d]{4}"  # UK, Canada and Ireland.
)


def is_postcode(text: str) -> bool:
    return bool(_POSTCODE.fullmatch(text.upper()))


def looks_like_coordinates(text: str) -> bool:
    """Whether the text is coordinates, even faulty ones, which must not be looked up as a name."""
    tidy = _tidy(text)
    if re.search(r"\d ?°", tidy) and tidy.count("°") > 1:
        return True
    others = re.sub(r"\b(NAN|INF|INFINITY)\b|[NSEW]", "", tidy)
    return not any(map(str.isalpha, others)) and bool(re.search(r"\d|^[-+]?(NAN|INF)\w*[,;]", tidy))


def parse_coordinates(text: str) -> tuple[float, float]:
    tidy = _tidy(text).strip("()[] ")
    readings = _readings(tidy) if len(tidy) <= _MAX_CHARACTERS else []
    try:
        if len(readings) != 1:
            either = " An O could be east or west, so write E or W."
            raise InputError("they are not two angles." + either * bool(_AMBIGUOUS_O.search(tidy)))
        first, second = readings[0]
        if _hemisphere(first) in ("E", "W") and _hemisphere(second) in ("N", "S"):
            first, second = second, first
        return _degrees(first, "latitude"), _degrees(second, "longitude")
    except InputError as error:
        advice = NO_POSTCODES if is_postcode(text) else _FORMS
        raise InputError(f"cannot read the coordinates {show(text)}: {error} {advice}") from None


def parse_angle(value: object, axis: str) -> float:
    """A latitude or a longitude on its own, as in a spreadsheet's cell."""
    limit = _AXES[axis][2]
    is_plain = type(value) is float or (isinstance(value, str) and _DECIMAL.fullmatch(value))
    if is_plain and abs(degrees := float(str(value))) <= limit:  # A shortcut for long lists.
        return degrees
    match = _ANGLE.fullmatch(_tidy(values.text(value))) if isinstance(value, str) else None
    return _degrees(match, axis) if match else values.number(value, axis, -limit, limit)


def describe(latitude: float, longitude: float) -> str:
    """A position as in `64.15°N 21.94°W`. Slugs are made from this, so it must never change."""
    return " ".join(
        f"{abs(degrees):.4f}".rstrip("0").rstrip(".") + "°" + letters[round(degrees, 4) < 0]
        for degrees, letters in ((latitude, "NS"), (longitude, "EW"))
    )


def _tidy(text: str) -> str:
    marks = text.translate(_MARKS).translate(values.MINUS_SIGNS).replace("''", '"')
    tidy = " ".join(re.sub(r"(?<=[\d ])DEG\b", "°", marks.upper()).split())
    return _LABELS.sub(r"\1; ", _DIRECTION_WORD.sub(lambda word: word[0][0], tidy))


def _readings(tidy: str) -> list[tuple[re.Match[str], re.Match[str]]]:
    """Every way to cut the text into two angles, at the clearest kind of separator that works."""
    for separator in (r" ?[;/] ?| ?, | ,", " ", ",", r"(?<=[NSEW])|(?=[NSEW])"):
        readings = []
        for cut in re.finditer(separator, tidy):
            first = _ANGLE.fullmatch(tidy[: cut.start()])
            second = _ANGLE.fullmatch(tidy[cut.end() :])
            if not (first and second and _belong_together(first, second, separator)):
                continue
            # A comma can be both separator and decimal mark only if N, S, E or W is given.
            if separator != "," or tidy.count(",") == 1 or _hemisphere(first):
                readings.append((first, second))
        if readings:
            return readings
    return []


def _belong_together(first: re.Match[str], second: re.Match[str], separator: str) -> bool:
    if bool(first["before"]) != bool(second["before"]):
        return False
    pair = (first, second)
    if all(not angle["minutes"] or "'" in angle[0] for angle in pair):
        return True
    # Unmarked minutes could be anything, such as an altitude, unless both angles are written so
    # and something other than a space shows where the first ends.
    is_bounded = separator != " " or all(_hemisphere(a) or re.search("[°:]", a[0]) for a in pair)
    return is_bounded and all(angle["minutes"] for angle in pair)


def _hemisphere(match: re.Match[str]) -> str:
    return (match["before"] or "") + (match["after"] or "")


def _degrees(match: re.Match[str], axis: str) -> float:
    positive, negative, limit = _AXES[axis]
    hemisphere = _hemisphere(match)
    if hemisphere and (match["sign"] or hemisphere not in (positive, negative)):
        raise InputError(
            f"{axis} {show(match[0])} takes either a sign, or {positive} or {negative}."
        )
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    numbers = [float(part.replace(",", ".")) for part in parts]
    if not all(map(str.isdigit, parts[:-1])) or max(numbers[1:], default=0) >= 60:
        raise InputError(f"{axis} {show(match[0])} needs minutes and seconds from 0 to 59.")
    degrees = sum(number / 60**place for place, number in enumerate(numbers))
    if degrees > limit:
        raise InputError(f"{axis} {show(match[0])} should be from -{limit} to {limit}.")
    return -degrees if match["sign"] == "-" or hemisphere == negative else degrees


def unit_vector(point: Point) -> tuple[float, float, float]:
    north, east = map(math.radians, point)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


def distance_km(first: Point, second: Point) -> float:
    chord = math.dist(unit_vector(first), unit_vector(second))
    return 2 * EARTH_RADIUS_KM * math.asin(min(chord / 2, 1))
