"""The coordinates in a `geo:` address or a map link. Nothing is fetched."""

import re
import string
from collections.abc import Iterator
from urllib.parse import SplitResult, parse_qsl, unquote, unquote_plus, urlsplit

from sunical.base.findings import InputError, note, show
from sunical.places.coordinates import Point, looks_like_coordinates, parse_coordinates

_LINK = re.compile(r"<?(geo:|[a-z]+://|([\w-]+\.)+[a-z]{2,}/)", re.ASCII | re.IGNORECASE)
# Other maps are refused, since some of them write the longitude first under the same names.
_MAPS = re.compile(
    r"(.+\.)?(google(\.com?)?(\.[a-z]{2})?|maps\.apple\.com|openstreetmap\.(org|de|fr)|osm\.org)"
)
_COPY_INSTEAD = "Open it, and copy the long address or the place's latitude and longitude."

# Parameters that hold a marked point, and those that hold only the middle of the view.
_PINS = ("coordinate", "marker", "q", "query", "address", "viewpoint", "cbll")
_CENTRES = ("ll", "center")
# A link that asks for directions has such a path, or one of these parameters.
_ROUTE_PATH = re.compile(r"(?<!/place)(?<!/search)/dir(ections)?(/|$)")
_ROUTE_KEYS = {"route", "saddr", "daddr", "origin", "destination"}
_NUMBER = r"(-?\d+(?:\.\d+)?)"
_OSM_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "_~"


def is_link(text: str) -> bool:
    return bool(_LINK.match(text))


def is_map_link(text: str) -> bool:
    """Whether a link is meant to show a place, as against any other web address."""
    host = re.sub(r"^<?\w+://|/.*", "", text.lower(), flags=re.DOTALL)
    is_map = bool(_MAPS.fullmatch(host)) and ("google" not in host or "maps" in text)
    return is_map or host.startswith(("geo:", "maps.")) or "goo.gl/maps" in text


def parse_link(text: str) -> Point:
    link = text.strip("<>")
    if link[:4].lower() == "geo:":
        return _geo(link)
    try:
        url = urlsplit(link if re.match(r"\w+://", link) else f"//{link}")
    except ValueError:
        url = urlsplit("")
    if not _MAPS.fullmatch(host := url.hostname or ""):
        raise InputError(
            f"{show(text)} holds no coordinates that can be read. It is a short link, or not a "
            f"link to Google Maps, Apple Maps or OpenStreetMap. {_COPY_INSTEAD}"
        )
    # A link copied from a page's source has &amp; for &.
    pairs = parse_qsl(f"{url.query}&{url.fragment}".replace("&amp;", "&"))
    parameters = {key.lower(): value for key, value in pairs}
    if _ROUTE_PATH.search(url.path) or parameters.keys() & _ROUTE_KEYS:
        raise InputError(f"{show(text)} is a route, not a place. Copy the link of one place on it.")
    if "apple" in host and _is_pair(parameters.get("ll", "")):  # Apple's `q` is then a label.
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
    if len(numbers) != 2:
        raise InputError(f"{show(uri)} needs a latitude and a longitude, as in geo:64.15,-21.94.")
    return parse_coordinates(", ".join(numbers))


def _pins(url: SplitResult, parameters: dict[str, str]) -> Iterator[str]:
    """Text that may be the marked point, likeliest first."""
    # Google can list a place that was looked at earlier before the one that is open.
    for pair in reversed(re.findall(f"!3d{_NUMBER}!4d{_NUMBER}", unquote(url.geturl()))):
        yield ", ".join(pair)
    for latitude, longitude in (("mlat", "mlon"), ("lat", "lon")):
        if latitude in parameters:
            yield f"{parameters[latitude]}, {parameters.get(longitude, '')}"
    yield from (_without_label(parameters[key]) for key in _PINS if key in parameters)
    yield from map(unquote_plus, re.findall(r"/(?:place|search)/([^/]+)", url.path))


def _centres(url: SplitResult, parameters: dict[str, str]) -> Iterator[str]:
    yield from (parameters[key] for key in _CENTRES if key in parameters)
    yield from map(", ".join, re.findall(f"/@{_NUMBER},{_NUMBER}", unquote(url.path)))
    yield ", ".join(parameters.get("map", "").split("/")[1:3])  # Zoom, latitude and longitude.
    if embedded := re.search(f"!2d{_NUMBER}!3d{_NUMBER}", parameters.get("pb", "")):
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
