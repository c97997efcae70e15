"""Read the points in a geometry that is written as well-known text (WKT)."""

import re

from sunical.base.findings import InputError, show
from sunical.readers.entries import Entry
from sunical.readers.place_lists.geojson import check_crs_name

_START = re.compile(
    r"(?i)(SRID=\d+); *|(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)[ZM ]*(\(|EMPTY)"
)
_POINTS = re.compile(r"(?i)POINT[ZM ]*\(([^A-DF-Z]*)")  # A number may have an exponent, E.


def is_wkt(text: str) -> bool:
    return bool(_START.match(text))


def wkt_points(text: str) -> list[Entry]:
    """Return the latitude and longitude of each point. Lines and areas have none."""
    start = _START.match(text)
    if start and start[1]:
        check_crs_name(start[1])
    listed = [each for points in _POINTS.findall(text) for each in points.strip(", ").split(",")]
    points = [each.strip("() ").split() for each in listed]
    if not start or not all(2 <= len(numbers) <= 4 for numbers in points):
        raise InputError(
            f"cannot read the geometry {show(text)}. Write longitude first: POINT (-21.94 64.15)."
        )
    return [{"latitude": numbers[1], "longitude": numbers[0]} for numbers in points]
