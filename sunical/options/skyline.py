"""The options that give a skyline, and the later step that measures one from terrain."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise, product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.days.observer import Skyline
from sunical.places.place import Place
from sunical.readers import skyline as profiles
from sunical.readers.skyline import FROM_NORTH, FROM_SOUTH, WALL_DEGREES, Compass, Profile

if TYPE_CHECKING:
    from sunical.terrain.survey import Survey

Options = Mapping[str, Any]

EYE_METRES, HIGHEST_EYE_METRES = 2.0, 1000
_MOST_OBSTACLES, _MOST_SOURCES = 100, 1000
_CHARACTERS = 20 * limits.SKYLINE_POINTS
_NUMBERS = (
    r'the angle of a level ridge, as in 18, or azimuth:altitude pairs, as in "90:12,180:30,270:8"'
)
_LEVEL = Profile(((0, 0.0), (120, 0.0), (240, 0.0)))
# How far from the place a file may have been made: with no warning, and at all. A town's name gives
# only its centre.
_NEAR_METRES, _FAR_METRES, _TOWN_METRES = 200, 1000, 25_000
_DEGREE_METRES = 111_200
OPEN_TILES = "https://s3.amazonaws.com/elevation-tiles-prod/skadi/"


class Obstacle(NamedTuple):
    start_degrees: float  # Clockwise from true north.
    width_degrees: float  # Clockwise from the start.
    altitude_degrees: float


class Auto:
    """The value of `horizon = "auto"`. It keeps each survey, which a place's feeds then share."""

    def __init__(self) -> None:
        self.surveys: dict[object, Survey] = {}


class Unmeasured(tuple[tuple[float, float], ...]):
    """A level skyline that stands for one from terrain while the rest of the input is checked."""

    asked: tuple[Place, Options]  # The arguments for `survey_of`.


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
    return profiles.read_profile(path)


def parse_numbers(value: object) -> Profile:
    """Parse `18`, `90:12,180:30,270:8` or a list of pairs, without ever looking for a file."""
    if isinstance(value, str) and ":" in value:
        value = _items(values.text(value, _CHARACTERS))
    if isinstance(value, list | tuple):
        points = {f"point {at}": _pair(at, given) for at, given in enumerate(value, 1)}
        return profiles.make_profile(points)
    try:
        altitude = profiles.altitude_degrees(value)
    except InputError as error:
        raise InputError(error.finding._replace(hint=f"Give {_NUMBERS}.")) from None
    return Profile(((0, altitude), (120, altitude), (240, altitude)))


def _items(text: str) -> list[str]:
    """Split points or obstacles. Semicolons, or one item alone, leave commas free to be decimal."""
    text = re.sub(r" ?(\.\.|:) ?", r"\1", " ".join(text.replace("°", "").split()))
    return re.split("[; ]+" if ";" in text or text.count(":") == 1 else "[, ]+", text.strip(",; "))


def _pair(at: int, given: object) -> Sequence[object]:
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
    return pair


def parse_obstacles(value: object) -> tuple[Obstacle, ...]:
    """Parse text such as `170..200:35`, or a list of such texts or of (from, to, altitude)."""
    items: list[object] = []
    for each in value if isinstance(value, list | tuple) else [value]:
        is_text = isinstance(each, str)
        items += _items(re.sub(r"\s*[-−–—]\s*", "-", values.text(each))) if is_text else [each]
        limits.check(len(items), _MOST_OBSTACLES, "obstacles")
    return tuple(map(_obstacle, items))


def _obstacle(given: object) -> Obstacle:
    form = r"([\d.,]+?)(?:\.\.|-)(\d[\d.,]*):([^:]+)"
    match = isinstance(given, str) and re.fullmatch(form, given)
    parts = match.groups() if match else given
    if not isinstance(parts, list | tuple) or len(parts) != 3:
        raise InputError(
            N_("{value} should be two bearings and an altitude in degrees, as in 170..200:35."),
            value=show(given),
        )
    with located(show(given)):
        start, end = (values.number(each, "the bearing", 0, 360) for each in parts[:2])
        altitude = profiles.altitude_degrees(parts[2])
        width = end - start if start <= end else end - start + 360
        if not width:
            raise InputError(
                N_("it has no width. Give its left edge and its right, as in 170..200:35.")
            )
    if start > end and width > 180:
        message = N_(
            "the obstacle {value} runs clockwise through north, and is {width:g}° wide. "
            "If it is {rest:g}° wide, swap its bearings."
        )
        warn(message, value=show(given), width=width, rest=360 - width)
    return Obstacle(start, width, altitude)


def parse_terrain(value: object, folder: Path = Path()) -> tuple[Path | str, ...]:
    """Parse a folder, file or base URL, or a list of them. `open` names the default tiles."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), _MOST_SOURCES, "sources")
    if not given:
        raise InputError("the list is empty. Name a folder, a file or a URL, or leave it out.")
    return tuple(_source(each, folder) for each in given)


def _source(value: object, folder: Path) -> Path | str:
    text = "" if isinstance(value, os.PathLike) else values.line(value, limits.TEXT_CHARACTERS)
    if "://" in text:
        if re.search(r"(?i)\.(hgt|gz|zip|tiff?)$", text):
            raise InputError(f"{show(text)} is no folder. Download the file, and give its path.")
        return values.base_url(text)
    path = folder / values.path(value)
    if os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
        return path
    if text == "open":
        return OPEN_TILES
    raise InputError(
        f"there is no folder or file {show(path)}. Check the path, or give a base URL or 'open'."
    )


def skyline_of(place: Place, options: Options) -> Skyline | None:
    """Return the skyline that parsed options give at a place. It reads no terrain."""
    horizon: Profile | Auto = options.get("horizon", _LEVEL)
    if isinstance(horizon, Auto):
        unmeasured = Unmeasured(_LEVEL.points)
        unmeasured.asked = place, options
        return unmeasured
    if "eye" in options:
        warn("the eye's height has no effect except with --horizon auto.")
    if "horizon" not in options and not options.get("obstacle"):
        return None
    with located(horizon.source):
        if horizon.origin:
            _check_origin(horizon.origin, place, horizon.source)
        compass = _compass(horizon, place.latitude < 0, options.get("horizon_zero"))
    points = sorted((compass.bearing(azimuth), height) for azimuth, height in horizon.points)
    return reduce(_raised, options.get("obstacle", ()), tuple(points))


def _check_origin(origin: profiles.Origin, place: Place, source: str) -> None:
    """Refuse a file that was made for another place, and warn of one from nearby."""

    def metres_from(latitude: float, longitude: float, slack_degrees: float) -> float:
        apart = latitude - origin.latitude, math.remainder(longitude - origin.longitude, 360)
        north, east = (max(abs(each) - slack_degrees, 0) for each in apart)
        return _DEGREE_METRES * math.hypot(north, east * math.cos(math.radians(latitude)))

    latitude, longitude = place.latitude, place.longitude
    metres = metres_from(latitude, longitude, origin.rounding_degrees)
    made = f"made for {origin.latitude},{origin.longitude}, {metres / 1000:,.1f} km from"
    # The writer may have left out the signs, and cut digits off.
    mirrored = product((latitude, -latitude), (longitude, -longitude))
    limit_metres = _TOWN_METRES if place.zone else _FAR_METRES  # Only a named place has a zone.
    if min(metres_from(*point, 2 * origin.rounding_degrees) for point in mirrored) > limit_metres:
        raise InputError(
            f"it was {made} {latitude},{longitude}, which is another place. Give its coordinates "
            "as the place, or get this place's own skyline with --horizon auto."
        )
    if metres > _NEAR_METRES:
        warn(f"{source} was {made} {latitude},{longitude}. That can move the Sun by many minutes.")


def _compass(profile: Profile, is_southern: bool, zero: str | None) -> Compass:
    """How azimuths count: as the file says, or else as `zero` does, or else from north."""
    # PVsyst's zero faces the equator, and its east is negative in both hemispheres.
    from_equator = Compass(0, -1) if is_southern else FROM_SOUTH
    chosen = {"north": FROM_NORTH, "south": FROM_SOUTH, "equator": from_equator}.get(zero or "")
    pvsyst = "For PVsyst's, whose 0 faces the equator, give --horizon-zero equator."
    if profile.unclear_line and not chosen:
        raise InputError(
            f"{show(profile.unclear_line)} may say how azimuths count. Write that as in "
            "'# 0 = S, 90 = W', or remove the line, or give --horizon-zero."
        )
    if profile.compass and chosen and chosen.zero_degrees != profile.compass.zero_degrees:
        raise InputError(
            f"it says where its azimuths count from, and that is not the {zero}. "
            "Leave out --horizon-zero."
        )
    if profile.signed_at and not profile.compass and not chosen:
        raise InputError(
            N_("Some bearings are negative. Choose where they count from."),
            hint="Give --horizon-zero south|north (horizon_zero in a site file). Solar software "
            f"mostly counts from the south, with east at −90. {pvsyst}",
        ).at(profile.signed_at, "horizon_zero")
    if profile.signed_at and not profile.compass and is_southern and chosen == FROM_NORTH:
        warn(N_("the skyline is read clockwise, with east at +90."), hint=pvsyst)
    return profile.compass or chosen or FROM_NORTH


def _raised(skyline: Skyline, obstacle: Obstacle) -> Skyline:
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


def survey_of(place: Place, options: Options) -> "Survey":
    """Survey a place, which can download. A doubt stops it, unless the owner chose the terrain."""
    from sunical.terrain.survey import survey

    if place.zone:  # Only a place that was found by name has a zone at this point.
        warn(
            f"a name gives the centre of {place.name}, and 200 m can move the Sun by many "
            "minutes. For your own skyline, give your coordinates."
        )
    surveys: dict[object, Survey] = options["horizon"].surveys
    sources = options.get("terrain", (OPEN_TILES,))
    asked = (place.latitude, place.longitude, options.get("eye", EYE_METRES), sources)
    found = surveys[asked] = surveys.get(asked) or survey(*asked)
    if found.doubts and "terrain" not in options:
        remedy = "Give --terrain better data, or accept this with '--terrain open'."
        raise InputError(" ".join(found.doubts), hint=remedy)
    for doubt in found.doubts:
        warn(doubt)
    if found.credit:
        note(f"Terrain data: {found.credit}")
    return found._replace(points=reduce(_raised, options.get("obstacle", ()), found.points))
