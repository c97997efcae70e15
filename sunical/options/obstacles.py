"""Obstacles, such as a house or a tree, which raise the skyline between two bearings."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.days.observer import Skyline
from sunical.readers.skylines.profile import HIGHEST_DEGREES, LOWEST_DEGREES, WALL_DEGREES

_MOST_OBSTACLES = 100
_FORM = re.compile(r"([\d.,]+?)(?:\.\.|-)(\d[\d.,]*):([^:]+)")


class Obstacle(NamedTuple):
    start_degrees: float  # Clockwise from true north.
    width_degrees: float  # Clockwise from the start.
    altitude_degrees: float


def parse_obstacles(value: object) -> tuple[Obstacle, ...]:
    """Parse text such as `170..200:35`, or a list of such texts or of (from, to, altitude)."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), _MOST_OBSTACLES, "obstacles")
    items = [item for each in given for item in (_split(each) if isinstance(each, str) else [each])]
    limits.check(len(items), _MOST_OBSTACLES, "obstacles")
    return tuple(map(_obstacle, items))


def _split(text: str) -> list[str]:
    text = values.text(text).translate(values.MINUS_SIGNS).replace("°", "")
    text = re.sub(r"\s*(\.\.|-|:)\s*", r"\1", text)
    # Semicolons between obstacles, or only one obstacle, leave commas free to be decimal.
    between = r"[;\s]+" if ";" in text or text.count(":") == 1 else r"[,\s]+"
    return re.split(between, text.strip(",;"))


def _obstacle(given: object) -> Obstacle:
    parts = (
        match.groups() if isinstance(given, str) and (match := _FORM.fullmatch(given)) else given
    )
    if not isinstance(parts, list | tuple) or len(parts) != 3:
        raise InputError(
            N_("{value} should be two bearings and an altitude in degrees, as in 170..200:35."),
            value=show(given),
        )
    with located(show(given)):
        start, end = (values.number(each, "the bearing", 0, 360) for each in parts[:2])
        altitude = values.number(parts[2], "the altitude", LOWEST_DEGREES, HIGHEST_DEGREES)
        width = end - start if start <= end else end - start + 360
        if not width:
            raise InputError(
                N_("it has no width. Give its left edge and its right, as in 170..200:35.")
            )
    if start > end and width > 180:
        log.warning(
            "the obstacle %s runs clockwise through north, and is %g° wide. If it is %g° wide, "
            "swap its bearings.",
            show(given), width, 360 - width,
        )  # fmt: skip
    return Obstacle(start, width, altitude)


def raised(skyline: Skyline, obstacle: Obstacle) -> Skyline:
    """The higher of a skyline and an obstacle, at every azimuth."""
    start, width, top = obstacle
    first_azimuth, first_altitude = skyline[0]
    sides = pairwise([*skyline, (first_azimuth + 360, first_altitude)])
    # The outline bends at the obstacle's edges, and wherever the skyline crosses its top.
    edges = [start - WALL_DEGREES, start, start + width, start + width + WALL_DEGREES]
    crossings = [
        left + (right - left) * (top - at_left) / (at_right - at_left)
        for (left, at_left), (right, at_right) in sides
        if (at_left - top) * (at_right - top) < 0
    ]
    crossings = [each for each in crossings if (each - start) % 360 < width]
    old_azimuths, old_altitudes = np.array(skyline).T
    azimuths = np.unique((np.array([*old_azimuths, *edges, *crossings]) % 360).round(6) % 360)
    altitudes = np.interp(azimuths, old_azimuths, old_altitudes, period=360)
    slack = WALL_DEGREES / 2  # So that rounding cannot put an edge outside.
    is_behind = (azimuths - start + slack) % 360 <= width + 2 * slack
    altitudes[is_behind] = altitudes[is_behind].clip(min=top)
    return tuple(zip(azimuths.tolist(), altitudes.tolist(), strict=True))
