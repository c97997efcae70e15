"""A position as it is pasted: coordinates, a `geo:` address or a map link. Nothing is fetched."""

import math
import re
import string
from collections.abc import Iterator
from urllib.parse import SplitResult, parse_qsl, unquote, unquote_plus, urlsplit

from sunical.base import values
from sunical.base.findings import InputError, note, show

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
NO_POSTCODES = 'Postcodes are not known: give the town and its region, as in "Arlington, WA".'


def is_position(text: str) -> bool:
    """Whether the text is coordinates or a link, even faulty ones, and so not a name to look up."""
    return is_link(text) or looks_like_coordinates(text)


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
        advice = _FORMS if _is_pair(text) else f"{_FORMS} {NO_POSTCODES}"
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


# Links

_LINK = re.compile(r"<?(geo:|[a-z]+://|([\w-]+\.)+[a-z]{2,}/)", re.ASCII | re.IGNORECASE)
# Other maps are refused, since some of them write the longitude first under the same names.
_MAPS = re.compile(
    r"(?ai)<?(?:\w+://)?((?:[\w-]+\.)*(?:google(?:\.com?)?(?:\.[a-z]{2})?|maps\.apple\.com"
    r"|openstreetmap\.(?:org|de|fr)|osm\.org))(?::\d+)?(?![^/?#>])"
)
_COPY_INSTEAD = "Open it, and copy the long address or the place's latitude and longitude."

# Parameters that hold a marked point, and those that hold only the middle of the view.
_PINS = ("coordinate", "marker", "q", "query", "address", "viewpoint", "cbll")
_CENTRES = ("ll", "center")
# A link that asks for directions has such a path, or one of these parameters.
_ROUTE_PATH = re.compile(r"(?<!/place)(?<!/search)/dir(ections)?(/|$)")
_ROUTE_KEYS = {"route", "saddr", "daddr", "origin", "destination"}
_DEGREES = r"(-?\d+(?:\.\d+)?)"
_OSM_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "_~"


def is_link(text: str) -> bool:
    return bool(_LINK.match(text))


def is_map_link(text: str) -> bool:
    """Whether a link is meant to show a place, as against any other web address."""
    if known := _MAPS.match(text):
        return "google" not in known[1].lower() or "maps" in text
    return bool(re.match(r"(?i)(<?\w+://)?(geo:|maps\.)", text)) or "goo.gl/maps" in text


def parse_position(text: str) -> Point:
    """The point in a link, or in coordinates."""
    if not is_link(text):
        return parse_coordinates(text)
    link = text.strip("<>")
    if link[:4].lower() == "geo:":
        return _geo(link)
    if not (known := _MAPS.match(link)):
        raise InputError(
            f"{show(text)} holds no coordinates that can be read. It is a short link, or not a "
            f"link to Google Maps, Apple Maps or OpenStreetMap. {_COPY_INSTEAD}"
        )
    url = urlsplit(f"//host{link[known.end() :]}")
    # A link copied from a page's source has &amp; for &.
    pairs = parse_qsl(f"{url.query}&{url.fragment}".replace("&amp;", "&"))
    parameters = {key.lower(): value for key, value in pairs}
    if _ROUTE_PATH.search(url.path) or parameters.keys() & _ROUTE_KEYS:
        raise InputError(f"{show(text)} is a route, not a place. Copy the link of one place on it.")
    if "apple" in known[1].lower() and _is_pair(parameters.get("ll", "")):  # `q` is then a label.
        return parse_coordinates(parameters["ll"])
    if pin := next(filter(_is_pair, _pins(url, parameters)), None):
        return parse_coordinates(pin)
    if centre := next(filter(_is_pair, _centres(url, parameters)), None):
        point = parse_coordinates(centre)
        note("The link marks no point, so the middle of its map was taken: {},{}.".format(*point))
        return point
    raise InputError(f"{show(text)} holds no coordinates. {_COPY_INSTEAD} Or give a town's name.")


def _geo(uri: str) -> Point:
    """The point in a `geo:` URI, which may have an altitude, parameters (RFC 5870) and a query."""
    position, _, query = unquote(uri[4:]).partition("?")
    position, *parameters = position.partition("(")[0].lower().split(";")
    if any(each.startswith("crs=") and each != "crs=wgs84" for each in parameters):
        raise InputError(f"{show(uri)} is not in WGS 84. Give its latitude and longitude in that.")
    # On Android, the query holds the pin, and 0,0 stands for no position.
    if asked := re.search(r"(?i)\bq=([^&]*)", query):
        if _is_pair(pin := _without_label(asked[1].replace("+", " "))):
            position = pin
        elif re.fullmatch(r"[0.]+, ?[0.]+", position):
            raise InputError(f"{show(uri)} holds no coordinates. Give the town's name instead.")
    numbers = position.split(",")
    if len(numbers) == 3:
        note(f"The altitude in {show(uri)} is ignored: it is not a height.")
        numbers.pop()
    return parse_coordinates(", ".join(numbers))


def _pins(url: SplitResult, parameters: dict[str, str]) -> Iterator[str]:
    """Text that may be the marked point, likeliest first."""
    # Google can list a place that was looked at earlier before the one that is open.
    for pair in reversed(re.findall(f"!3d{_DEGREES}!4d{_DEGREES}", unquote(url.geturl()))):
        yield ", ".join(pair)
    for latitude, longitude in (("mlat", "mlon"), ("lat", "lon")):
        if latitude in parameters:
            yield f"{parameters[latitude]}, {parameters.get(longitude, '')}"
    yield from (_without_label(parameters[key]) for key in _PINS if key in parameters)
    yield from map(unquote_plus, re.findall(r"/(?:place|search)/([^/]+)", url.path))


def _centres(url: SplitResult, parameters: dict[str, str]) -> Iterator[str]:
    yield from (parameters[key] for key in _CENTRES if key in parameters)
    yield from map(", ".join, re.findall(f"/@{_DEGREES},{_DEGREES}", unquote(url.path)))
    yield ", ".join(parameters.get("map", "").split("/")[1:3])  # Zoom, latitude and longitude.
    if embedded := re.search(f"!2d{_DEGREES}!3d{_DEGREES}", parameters.get("pb", "")):
        yield f"{embedded[2]}, {embedded[1]}"
    if code := re.match(r"/go/([\w~@]{4,12})", url.path, re.ASCII):
        yield "{:.5f}, {:.5f}".format(*_osm_short_code(code[1]))


def _osm_short_code(code: str) -> Point:
    """Decode an OpenStreetMap short link, whose bits alternate between longitude and latitude.

    https://wiki.openstreetmap.org/wiki/Shortlink
    """
    bits = "".join(f"{_OSM_DIGITS.index(digit):06b}" for digit in code.replace("@", "~"))
    east, north = (int(half, 2) / 2 ** len(half) for half in (bits[0::2], bits[1::2]))
    return north * 180 - 90, east * 360 - 180


def _without_label(text: str) -> str:
    """The coordinates in `loc:1,2`, `1,2 (Home)` or `Home@1,2`."""
    return text.rpartition("@")[2].removeprefix("loc:").partition("(")[0].strip()


def _is_pair(text: str) -> bool:
    """Whether the text is two coordinates, and not a name or a lone number such as a postcode."""
    return looks_like_coordinates(text) and bool(re.search(r"[.°].*[ ,].*\d|\d *, *[-+]?\d", text))
