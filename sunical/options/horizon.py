"""Parse the options that give a skyline, and work out that skyline for a place."""

import os
import re
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from sunical.base import N_, limits, values
from sunical.base.errors import dual, log
from sunical.base.findings import InputError, show
from sunical.days.observer import Skyline
from sunical.options.obstacles import raised
from sunical.options.terrain import Auto, credit_for
from sunical.places.place import Place
from sunical.readers.skylines.profile import (
    HIGHEST_DEGREES,
    LOWEST_DEGREES,
    ZEROS,
    Point,
    Profile,
    make_profile,
    skyline_at,
)

_CHARACTERS = 20 * limits.SKYLINE_POINTS
_NUMBERS = (
    r'the angle of a level ridge, as in 18, or azimuth:altitude pairs, as in "90:12,180:30,270:8"'
)


def parse_horizon(value: object, folder: Path = Path()) -> Profile | Auto:
    """Parse a file's path, numbers or `auto`. A file is preferred if one has that name."""
    if isinstance(value, Profile | Auto):
        return value
    if not isinstance(value, str | os.PathLike):
        return parse_numbers(value)
    if isinstance(value, str):
        text = values.text(value, _CHARACTERS)
        if not os.path.isfile(folder / text):  # noqa: PTH113 (Path.is_file can raise)
            if text.lower() == "auto":
                return Auto()
            if re.fullmatch(r"[-+−]?[\d.,]+°?(\s*:.*)?", text, re.DOTALL):
                return parse_numbers(text)
    path = folder / values.path(value)
    if not value or not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            f"there is no file {show(path if value else '')}. Check the path. Without a file, "
            f"give auto to work the skyline out from terrain, {_NUMBERS}."
        )
    from sunical.readers.skylines.files import read_profile

    return read_profile(path)


def parse_numbers(value: object) -> Profile:
    """Parse `18`, `90:12,180:30,270:8` or a list of pairs, without ever looking for a file.

    The option `horizon` accepts the result unchanged.
    """
    if isinstance(value, str):
        value = values.text(value, _CHARACTERS)
        if ":" in value:
            # Semicolons between the pairs leave commas free to be decimal.
            between = r"[;\s]+" if ";" in value else r"[,\s]+"
            pairs = re.split(between, ":".join(part.strip() for part in value.split(":")))
            value = list(filter(None, pairs))
    if isinstance(value, list | tuple):
        return make_profile([_point(at, pair) for at, pair in enumerate(value, 1)])
    level = value.removesuffix("°") if isinstance(value, str) else value
    try:
        altitude = values.number(level, "the angle", LOWEST_DEGREES, HIGHEST_DEGREES)
    except InputError as error:
        raise dual(f"{error} Give {_NUMBERS}.", error.finding) from None
    return Profile(((0, altitude), (120, altitude), (240, altitude)))


def _point(at: int, given: object) -> Point:
    pair = given.split(":") if isinstance(given, str) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(
            N_(
                "point {number}: {value} should be azimuth:altitude, as in 90:12. With "
                "decimal commas, put semicolons between the points."
            ),
            number=at,
            value=show(given),
        )
    return Point(f"point {at}", *pair)


def parse_zero(value: object) -> str:
    return values.choice(value, "direction", ZEROS)


def skyline_of(place: Place, options: Mapping[str, Any]) -> Skyline | None:
    """Return the skyline that parsed options give at a place, if any."""
    horizon: Profile | Auto | None = options.get("horizon")
    obstacles = options.get("obstacle", ())
    if isinstance(horizon, Auto):
        return reduce(raised, obstacles, horizon.survey(place, options).points)
    if "eye" in options:
        log.warning("the eye's height has no effect except with --horizon auto.")
    if horizon is None and not obstacles:
        return None
    skyline = skyline_at(horizon or parse_numbers(0), place, options.get("horizon_zero"))
    return reduce(raised, obstacles, skyline)


def has_skyline(options: Mapping[str, Any]) -> bool:
    return "horizon" in options or bool(options.get("obstacle"))


def credit_of(options: Mapping[str, Any]) -> str:
    """Return the credit that the skyline's terrain data requires, or ""."""
    horizon: Profile | Auto | None = options.get("horizon")
    if isinstance(horizon, Auto):
        return credit_for(options)
    return horizon.credit if horizon else ""
