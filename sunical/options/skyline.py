"""The options that give a skyline, and the later step that measures one from terrain."""

import os
import re
from collections.abc import Callable, Mapping
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.days.observer import Observer, Skyline
from sunical.options.parsers import height_metres
from sunical.places.place import Place
from sunical.readers import skyline as profiles
from sunical.readers.skyline import Obstacle, Point, Profile

if TYPE_CHECKING:
    from sunical.terrain.survey import Survey

Options = Mapping[str, Any]

EYE_METRES, _HIGHEST_EYE_METRES = 2.0, 1000
_MOST_OBSTACLES, _MOST_SOURCES = 100, 1000
_CHARACTERS = 20 * limits.SKYLINE_POINTS
_NUMBERS = (
    r'the angle of a level ridge, as in 18, or azimuth:altitude pairs, as in "90:12,180:30,270:8"'
)
_LEVEL = Profile(((0, 0.0), (120, 0.0), (240, 0.0)))
OPEN_TILES = "https://s3.amazonaws.com/elevation-tiles-prod/skadi/"
# The wording that the data's makers require: docs/attribution.md in tilezen/joerd.
CREDITS = (
    "Terrain Tiles by Mapzen.",
    "ArcticDEM terrain data DEM(s) were created from DigitalGlobe, Inc., imagery and funded under "
    "National Science Foundation awards 1043681, 1559691, and 1542736;",
    "Australia terrain data © Commonwealth of Australia (Geoscience Australia) 2017;",
    "Austria terrain data © offene Daten Österreichs – Digitales Geländemodell (DGM) Österreich;",
    "Canada terrain data contains information licensed under the Open Government Licence – Canada;",
    "Europe terrain data produced using Copernicus data and information funded by the European "
    "Union - EU-DEM layers;",
    "Global ETOPO1 terrain data U.S. National Oceanic and Atmospheric Administration;",
    "Mexico terrain data source: INEGI, Continental relief, 2016;",
    "New Zealand terrain data Copyright 2011 Crown copyright (c) Land Information New Zealand and "
    "the New Zealand Government (All rights reserved);",
    "Norway terrain data © Kartverket;",
    "United Kingdom terrain data © Environment Agency copyright and/or database right 2015. All "
    "rights reserved;",
    "United States 3DEP (formerly NED) and global GMTED2010 and SRTM terrain data courtesy of the "
    "U.S. Geological Survey.",
)


class Auto:
    """The value of `horizon = "auto"`. It keeps each survey, which a place's feeds then share."""

    def __init__(self) -> None:
        self.surveys: dict[object, Survey] = {}


class Unmeasured(tuple[tuple[float, float], ...]):
    """A level skyline that stands for one from terrain while the rest of the input is checked."""

    measure: Callable[[], Skyline]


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
    from sunical.readers.skyline_files import read_profile

    return read_profile(path)


def parse_numbers(value: object) -> Profile:
    """Parse `18`, `90:12,180:30,270:8` or a list of pairs, without ever looking for a file."""
    if isinstance(value, str) and ":" in value:
        value = _items(values.text(value, _CHARACTERS))
    if isinstance(value, list | tuple):
        return profiles.make_profile([_point(at, pair) for at, pair in enumerate(value, 1)])
    try:
        altitude = profiles.altitude_degrees(value)
    except InputError as error:
        raise InputError(error.finding._replace(hint=f"Give {_NUMBERS}.")) from None
    return Profile(((0, altitude), (120, altitude), (240, altitude)))


def _items(text: str) -> list[str]:
    """Split points or obstacles. Semicolons, or one item alone, leave commas free to be decimal."""
    text = re.sub(r" ?(\.\.|:) ?", r"\1", " ".join(text.replace("°", "").split()))
    return re.split("[; ]+" if ";" in text or text.count(":") == 1 else "[, ]+", text.strip(",; "))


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
    return values.choice(value, "direction", profiles.ZEROS)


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
        warn(
            f"the obstacle {show(given)} runs clockwise through north, and is {width:g}° wide. "
            f"If it is {360 - width:g}° wide, swap its bearings."
        )
    return Obstacle(start, width, altitude)


def parse_eye(value: object) -> float:
    return height_metres(value, _HIGHEST_EYE_METRES)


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


def has_skyline(options: Options) -> bool:
    return "horizon" in options or bool(options.get("obstacle"))


def credit_of(options: Options) -> str:
    """Return the credit that the skyline's terrain needs. Any URL is taken for the open tiles."""
    horizon: Profile | Auto | None = options.get("horizon")
    if not isinstance(horizon, Auto):
        return horizon.credit if horizon else ""
    has_url = any(isinstance(source, str) for source in options.get("terrain", [OPEN_TILES]))
    return " ".join(CREDITS) if has_url else ""


def skyline_of(place: Place, options: Options) -> Skyline | None:
    """Return the skyline that parsed options give at a place. It reads no terrain."""
    horizon: Profile | Auto = options.get("horizon", _LEVEL)
    if isinstance(horizon, Auto):
        unmeasured = Unmeasured(_LEVEL.points)
        unmeasured.measure = partial(_from_terrain, place, options)
        return unmeasured
    if "eye" in options:
        warn("the eye's height has no effect except with --horizon auto.")
    if not has_skyline(options):
        return None
    skyline = profiles.skyline_at(horizon, place, options.get("horizon_zero"))
    return reduce(profiles.raised, options.get("obstacle", ()), skyline)


def measured(observer: Observer) -> Observer:
    """Measure any skyline from terrain. That can download, so do it after input is checked."""
    skyline = observer.skyline
    return observer._replace(skyline=skyline.measure()) if type(skyline) is Unmeasured else observer


def _from_terrain(place: Place, options: Options) -> Skyline:
    return reduce(profiles.raised, options.get("obstacle", ()), survey_of(place, options).points)


def survey_of(place: Place, options: Options) -> "Survey":
    """Survey a place. A doubt stops it, unless the owner chose the terrain."""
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
    if credit := credit_of(options):
        note(f"Terrain data: {credit}")
    return found
