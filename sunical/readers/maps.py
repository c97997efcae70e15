"""Find the points in GPX, KML, GeoJSON (RFC 7946) and well-known text (WKT)."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple
from xml.sax import ContentHandler, SAXParseException

from sunical.base import limits
from sunical.base.findings import InputError, located, show, unknown

WKT_START = re.compile(
    r"(?i)(SRID=\d+); *|(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)[ZM ]*(\(|EMPTY)"
)
_WKT_POINTS = r"(?i)POINT[ZM ]*\(([^A-DF-Z]*)"  # A number may have an exponent, E.
# Older GeoJSON can name its coordinate system. These are in degrees, within metres of WGS 84.
_IN_DEGREES = r"CRS84|\b(4326|4258|4269|4283|4979)\b"
_TYPES = (
    "Feature", "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon",
    "GeometryCollection",
)  # fmt: skip
_MOST_CONTAINERS = 3_000_000  # Each list or object costs a hundred bytes or more.
_MOST_TAGS, _DEEPEST = 2_000_000, 100
_ROOT_TAGS = ("gpx", "kml", "Document", "Folder", "Placemark")
_FEATURE_TAGS = ("wpt", "trk", "rte", "Placemark", "NetworkLink")
_DATE_TAGS = (("wpt", "time"), ("TimeSpan", "begin"), ("TimeSpan", "end"), ("TimeStamp", "when"))

Point = list[Any]  # Longitude, latitude and any altitude, not yet checked.


class Feature(NamedTuple):
    where: str
    points: list[Point]  # Empty for a track, a line or an area.
    properties: dict[str, object]


def wkt_points(text: str) -> list[Point]:
    if (start := WKT_START.match(text)) and start[1]:
        _check_system(start[1])
    runs = re.findall(_WKT_POINTS, text)  # A MULTIPOINT has several in one.
    listed = [each for run in runs for each in run.strip(", ").split(",")]
    points = [each.strip("() ").split() for each in listed]
    if not start or not all(2 <= len(numbers) <= 4 for numbers in points):
        raise InputError(
            f"cannot read the geometry {show(text)}. Write longitude first: POINT (-21.94 64.15)."
        )
    return points


def _check_system(name: object) -> None:
    if not re.search(_IN_DEGREES, show(name)):
        raise InputError(f"its coordinates are in {show(name)}. Export it in WGS 84 (EPSG:4326).")


def read_geojson(text: str) -> Iterator[Feature]:
    """Read a FeatureCollection, a list of features, or one feature or geometry."""
    limits.check(text.count("[") + text.count("{"), _MOST_CONTAINERS, "lists and objects")
    try:
        document = json.loads(text)
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}. Export it again as GeoJSON.") from None
    except RecursionError:
        raise InputError("nested too deeply. Export it again as GeoJSON.") from None
    if system := _member(document, "crs"):
        named = _member(system, "properties")
        _check_system(_member(named, "name") or _member(named, "code") or system)
    is_collection = _member(document, "type") == "FeatureCollection"
    listed = _member(document, "features") if is_collection else document
    listed = listed if isinstance(listed, list) else [listed]
    limits.check(len(listed), limits.PLACES, "features")
    for number, feature in enumerate(listed, 1):
        with located(where := f"feature {number}"):
            geometry = feature.get("geometry") if _type(feature) == "Feature" else feature
            points = list(islice(_points(geometry), limits.PLACES + 1)) if geometry else []
            if not all(isinstance(each, list) and len(each) > 1 for each in points):
                raise InputError("a point's coordinates should be [longitude, latitude].")
        properties = feature.get("properties")
        yield Feature(where, points, properties if isinstance(properties, dict) else {})


def _member(value: object, key: str) -> Any:
    """A member of what should be a JSON object, or None."""
    return value.get(key) if isinstance(value, dict) else None


def _type(value: object) -> str:
    if not isinstance(kind := _member(value, "type"), str):
        raise InputError('this is not GeoJSON, which has a "type" such as FeatureCollection.')
    if kind not in _TYPES:
        raise unknown("type", kind, _TYPES)
    return kind


def _points(geometry: Any) -> Iterator[Any]:
    members = geometry.get("geometries") if _type(geometry) == "GeometryCollection" else None
    for member in members if isinstance(members, list) else [geometry]:
        kind, coordinates = _type(member), member.get("coordinates")
        if kind == "MultiPoint" and isinstance(coordinates, list):
            yield from coordinates
        elif kind in ("Point", "MultiPoint"):
            yield coordinates


def read_xml(text: str) -> list[Feature]:
    """Read GPX or KML as a stream, so that a long track costs no memory."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import create_parser

    # An empty tag opens and closes, so it counts twice.
    if max(text.count("<") + text.count("/>"), text.count("=")) > _MOST_TAGS:
        raise InputError(f"over the limit of {_MOST_TAGS:,} tags. Export only the points.")
    parser = create_parser(forbid_dtd=True)
    parser.setContentHandler(reader := _XmlReader(parser))
    try:
        # Expat refuses white space before the declaration. A DOCTYPE with only a name is harmless.
        parser.feed(re.sub(r"<\?xml\s[^>\n]{0,200}>|<!DOCTYPE \w+>", "", text, count=2))
        parser.close()
    except SAXParseException as error:
        fault = f"{error.getMessage()}: line {error.getLineNumber()}"
        raise InputError(f"not valid XML: {fault}. Export it again as GPX or KML.") from None
    except DefusedXmlException:
        raise InputError("a DOCTYPE is not read, and GPX and KML need none. Remove it.") from None
    except InputError as error:
        raise error.at(f"line {parser.getLineNumber()}") from None
    return reader.features


class _XmlReader(ContentHandler):
    """Collects each feature's points and properties as its tags close."""

    def __init__(self, locator: Any) -> None:
        self.features: list[Feature] = []
        self._locator, self._text = locator, list[str]()
        self._open: list[tuple[str, Any]] = []  # Each tag, and its attributes.
        self._depth: int | None = None  # Of the feature that is open.

    def startElement(self, name: str, attrs: Any) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag not in _ROOT_TAGS:
            raise InputError(f"this is neither GPX nor KML: it starts with {show(name)}.")
        if len(self._open) == _DEEPEST:
            raise InputError("nested too deeply. Export it again as GPX or KML.")
        if tag in _FEATURE_TAGS and self._depth is None:
            points = [[attrs.get("lon", ""), attrs.get("lat", "")]] if tag == "wpt" else []
            self.features.append(Feature(f"line {self._locator.getLineNumber()}", points, {}))
            self._depth = len(self._open)
            limits.check(len(self.features), 2 * limits.PLACES, "points and shapes")
        self._open.append((tag, attrs))
        self._text.clear()

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag, attrs = self._open.pop()
        if self._depth in (None, len(self._open)):
            self._depth = None
            return
        (_, points, properties), (parent, parent_attrs) = self.features[-1], self._open[-1]
        text = "".join(self._text).strip()
        if tag == "name" and self._depth == len(self._open) - 1:
            properties["name"] = text
        elif (parent, tag) in _DATE_TAGS:
            properties.setdefault(tag, text)
        elif (parent, tag) == ("wpt", "ele") and points:
            points[0].append(text)
        elif (parent, tag) == ("Point", "coordinates"):
            points.append(numbers := [number.strip() for number in text.split(",", 3)])
            if len(numbers) not in (2, 3) or any(len(each.split()) != 1 for each in numbers):
                raise InputError(f"the coordinates {show(text)} should be longitude,latitude.")
        elif tag == "SimpleData" or (parent, tag) == ("Data", "value"):
            properties.setdefault((parent_attrs if tag == "value" else attrs).get("name", ""), text)
