"""Read the points of a GeoJSON file (RFC 7946)."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from sunical.base import limits
from sunical.base.findings import InputError, located, show, unknown
from sunical.readers.place_lists.features import Features, Position

# Older GeoJSON can name its coordinate system. These are in degrees, within metres of WGS 84.
_DEGREES = re.compile(r"CRS84|\b(4326|4258|4269|4283|4979)\b")
_TYPES = (
    "Feature", "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon",
    "GeometryCollection",
)  # fmt: skip
_MOST_CONTAINERS = 3_000_000  # Each list or object costs a hundred bytes or more.


def read_geojson(text: str, features: Features) -> None:
    limits.check(text.count("[") + text.count("{"), _MOST_CONTAINERS, "lists and objects")
    try:
        document = json.loads(text)
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}. Export it again as GeoJSON.") from None
    except RecursionError:
        raise InputError("nested too deeply. Export it again as GeoJSON.") from None
    if isinstance(document, dict) and document.get("crs"):
        _check_crs(document["crs"])
    is_collection = isinstance(document, dict) and document.get("type") == "FeatureCollection"
    listed = document.get("features") if is_collection else document
    listed = listed if isinstance(listed, list) else [listed]
    limits.check(len(listed), limits.PLACES, "features")
    for number, feature in enumerate(listed, 1):
        where = f"feature {number}"
        with located(where):
            _add(features, where, _geojson_object(feature))


def _check_crs(crs: Any) -> None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = (
        (properties.get("name") or properties.get("code")) if isinstance(properties, dict) else crs
    )
    check_crs_name(name)


def check_crs_name(name: object) -> None:
    if not _DEGREES.search(show(name)):
        raise InputError(f"its coordinates are in {show(name)}. Export it in WGS 84 (EPSG:4326).")


def _geojson_object(value: object) -> dict[str, Any]:
    if not isinstance(value, dict) or not isinstance(value.get("type"), str):
        raise InputError('this is not GeoJSON, which has a "type" such as FeatureCollection.')
    if value["type"] not in _TYPES:
        raise unknown("type", value["type"], _TYPES)
    return value


def _add(features: Features, where: str, feature: dict[str, Any]) -> None:
    geometry = feature.get("geometry") if feature["type"] == "Feature" else feature
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    found = islice(_positions(_geojson_object(geometry)) if geometry else (), limits.PLACES + 1)
    features.add(where, list(map(_position, found)), properties)


def _position(numbers: object) -> Position:
    if not isinstance(numbers, list) or len(numbers) < 2:
        raise InputError("a point's coordinates should be [longitude, latitude].")
    return Position(numbers[1], numbers[0], *numbers[2:3])


def _positions(geometry: dict[str, Any]) -> Iterator[object]:
    members = geometry.get("geometries") if geometry["type"] == "GeometryCollection" else None
    for member in map(_geojson_object, members if isinstance(members, list) else [geometry]):
        coordinates = member.get("coordinates")
        if member["type"] == "MultiPoint" and isinstance(coordinates, list):
            yield from coordinates
        elif member["type"] in ("Point", "MultiPoint"):
            yield coordinates
