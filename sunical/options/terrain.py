"""The options for a skyline that is worked out from terrain."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sunical.base import limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.options.parsers import height_metres
from sunical.places.place import Place

if TYPE_CHECKING:
    from sunical.terrain.survey import Survey

Sources = tuple[Path | str, ...]  # A `str` is a base URL.

OPEN_TILES = "https://s3.amazonaws.com/elevation-tiles-prod/skadi/"
EYE_METRES, _HIGHEST_EYE_METRES = 2.0, 1000
_MOST_SOURCES = 1000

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
    """The value of `horizon = "auto"`.

    It keeps its last survey, which a place's feeds then share. Each reading of the options makes a
    new `Auto`, so terrain that was added since is seen, as it would not be with a global cache.
    """

    source = ""  # No file's name, as for a `Profile` made from numbers.

    def __init__(self) -> None:
        self._last: tuple[object, Survey] | None = None

    def survey(self, place: Place, options: Mapping[str, Any]) -> "Survey":
        """Work out a place's skyline from the terrain that parsed options name."""
        from sunical.terrain.survey import survey

        if place.zone:  # Only a place that was found by name has a zone at this point.
            log.warning(
                "a name gives the centre of %s, and 200 m can move the Sun by many minutes. For "
                "your own skyline, give your coordinates in place of %s,%s.",
                place.name, place.latitude, place.longitude,
            )  # fmt: skip
        eye_metres = options.get("eye", EYE_METRES)
        arguments = (place.latitude, place.longitude, eye_metres, sources_in(options))
        last = self._last
        if not last or last[0] != arguments:
            self._last = last = (arguments, survey(*arguments))
        for warning in last[1].warnings:
            log.warning("%s", warning)
        if credit := credit_for(options):
            log.info("Terrain data: %s", credit)
        return last[1]


def sources_in(options: Mapping[str, Any]) -> Sources:
    return tuple(options.get("terrain", [OPEN_TILES]))


def credit_for(options: Mapping[str, Any]) -> str:
    """Return the open tiles' credits if a source is a URL, which we assume holds those tiles."""
    has_url = any(isinstance(source, str) for source in sources_in(options))
    return " ".join(CREDITS) if has_url else ""


def parse_eye(value: object) -> float:
    return height_metres(value, _HIGHEST_EYE_METRES)


def parse_terrain(value: object, folder: Path = Path()) -> Sources:
    """Parse a folder, file or base URL, or a list of them. `open` names the default tiles."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), _MOST_SOURCES, "sources")
    if not given:
        raise InputError("the list is empty. Name a folder, a file or a URL, or leave it out.")
    return tuple(_source(each, folder) for each in given)


def _source(value: object, folder: Path) -> Path | str:
    text = "" if isinstance(value, os.PathLike) else values.line(value, limits.TEXT_CHARACTERS)
    if "://" in text:
        is_folder = not re.search(r"\.(hgt|gz|zip|tiff?)$", text, re.IGNORECASE)
        address = r"https?://(?:[\w.-]+|\[[\w:.]+\])(?::(?P<port>\d+))?(/[\w.~%+=,:@/-]*)?"
        match = re.fullmatch(address, text, re.ASCII)
        if not (is_folder and match and int(match["port"] or 0) < 2**16):
            raise InputError(
                f"{show(text)} should be the web address of a folder of tiles, such as "
                f"{OPEN_TILES}. Download a single file yourself, and give its path."
            )
        return text.rstrip("/") + "/"
    path = folder / values.path(value)
    if os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
        return path
    if text == "open":
        return OPEN_TILES
    raise InputError(
        f"there is no folder or file {show(path)}. Check the path, or give a base URL or 'open'."
    )
