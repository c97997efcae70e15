"""One point's skyline: finding the terrain in reach, measuring it, and saying what is in doubt."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from sunical.base.findings import InputError, note, show
from sunical.terrain import geotiff, tiles
from sunical.terrain.rays import AZIMUTHS_DEGREES, CLASH_METRES, Fan, Rays, Sheet, fan_from

_GEOTIFF, _HGT = (".tif", ".tiff"), (".hgt", ".gz", ".zip")
_NEAR_KM = 10  # Terrain that is missing within this is an error, and beyond it a doubt.
_UNDERFOOT_METRES = 300  # A void at the observer is filled from its rim, up to this far away.
_MISFIT_DEGREES = 1
_TILES_NAMED = 30
_HOW_TO_ADD = "Add what is lacking to --terrain, or add '--terrain open' to fetch it."

# Terrain holds the sea floor, which lies under water, and also land below sea level.
# Boxes round the great depressions: south, north, west and east, and then the height in metres of
# the lowest land or lake surface. By NOAA's GLOBE mask, none holds any ocean. Where two overlap,
# the later wins.
_DEPRESSIONS = (
    (30.4, 33.0, 35.15, 35.75, -440),  # The Jordan valley and the Dead Sea.
    (36.4, 50.5, 44.5, 55.0, -28),  # The Caspian and its shores.
    (43.1, 43.7, 51.5, 52.1, -132),  # Karagiye.
    (28.6, 30.6, 25.0, 31.0, -133),  # Qattara, Siwa and Faiyum.
    (42.2, 43.1, 88.3, 90.3, -154),  # Turpan.
    (13.0, 14.5, 39.9, 41.0, -125),  # Danakil.
    (11.5, 11.8, 42.25, 42.48, -155),  # Lake Assal.
    (33.7, 34.6, 5.8, 7.2, -40),  # Chott Melrhir.
    (35.8, 36.8, -117.3, -116.5, -86),  # Death Valley.
    (32.3, 33.8, -116.4, -115.1, -72),  # The Salton Sink.
    (18.3, 18.6, -71.9, -71.3, -46),  # Lake Enriquillo.
    (-29.6, -27.7, 136.5, 138.2, -15),  # Lake Eyre.
)
_POLDER_METRES = -10  # The deepest, in Holland and Denmark, lie 7 m below the sea.
_POLDER_REACH_METRES = 1000


class Survey(NamedTuple):
    points: tuple[tuple[float, float], ...]  # Azimuth and apparent altitude, in degrees.
    ground_metres: float  # Above sea level.
    ridge_metres: float  # The distance to the skyline's highest point.
    doubts: list[str]  # Faults in the terrain that may have moved the skyline.
    credit: str  # That which the terrain needs. Any URL is taken for the open tiles.


def survey(
    latitude: float, longitude: float, eye_metres: float, sources: Sequence[Path | str]
) -> Survey:
    """The skyline from `eye_metres` above the ground.

    A source that is a string is a base URL. Earlier sources win where they overlap.
    """
    dry, place = fan_from(latitude, longitude), f"{latitude},{longitude}"
    in_reach = tiles.tiles_under(dry.latitudes.T, dry.longitudes.T)  # The nearest first.
    sheets = [sheet for source in sources for sheet in _sheets(source, in_reach, dry)]

    fan = _flooded(dry)
    ground_metres, bed_metres = _ground_metres(sheets, fan), _ground_metres(sheets, dry)
    water_metres = fan.floors_metres[0, 0]
    if round(bed_metres - water_metres, 0) < 0 and round(ground_metres - water_metres, 0) == 0:
        # Either a sea bed or dry land, and the place's own height does not say which.
        bed = Rays(sheets, dry)
        near_metres = bed.heights_metres[:, fan.distances_metres <= _POLDER_REACH_METRES]
        taken = "sea floor. The view is from the surface"
        if _is_landlocked(bed):
            fan, taken = dry, "dry land, since higher ground encloses it"
        elif not (near_metres < _POLDER_METRES).any():
            fan = fan._replace(floors_metres=np.minimum(fan.floors_metres, bed_metres))
            taken = "dry land behind a dike. On a boat, add that depth to --eye"
        ground_metres = _ground_metres(sheets, fan)
        note(f"{place} is {-bed_metres:,.0f} m below sea level, and is taken as {taken}.")
    rays = Rays(sheets, fan, ground_metres + eye_metres)
    doubts = list(_doubts(rays, place))

    altitudes = rays.altitudes_degrees()
    points = tuple(zip(AZIMUTHS_DEGREES.tolist(), (altitudes.round(2) + 0).tolist(), strict=True))
    credit = " ".join(tiles.CREDITS) if any(isinstance(each, str) for each in sources) else ""
    ridge_metres = float(rays.ridges_metres[altitudes.argmax()])
    return Survey(points, ground_metres, ridge_metres, doubts, credit)


def _ground_metres(sheets: list[Sheet], fan: Fan) -> float:
    """The observer's ground height. In a void, the mean of the nearest full circle, or NaN."""
    for reach_metres in (1, _UNDERFOOT_METRES):  # The first is much quicker, and mostly enough.
        near = fan.distances_metres <= reach_metres
        circles = Rays(sheets, Fan(*(each[..., near] for each in fan))).heights_metres.mean(axis=0)
        if not np.isnan(circles).all():
            break
    return float(circles[np.isnan(circles).argmin()])


def _flooded(fan: Fan) -> Fan:
    """The fan, with water up to sea level everywhere but in the great depressions."""
    levels_metres, longitudes = np.zeros(fan.latitudes.shape), fan.longitudes
    for south, north, west, east, level_metres in _DEPRESSIONS:
        between = (south <= fan.latitudes) & (fan.latitudes <= north)
        levels_metres[between & (west <= longitudes) & (longitudes <= east)] = level_metres
    return fan._replace(floors_metres=levels_metres)


def _is_landlocked(rays: Rays) -> bool:
    """Whether water poured in at a fan's centre, up to sea level, would stay within its terrain."""
    is_low = ~(rays.heights_metres > 0)  # A void counts as low ground.
    is_edge = ~rays.covered
    is_edge[:, -1] = True
    wet, before = np.zeros_like(is_low), 0
    wet[:, 0] = True
    while (count := int(np.count_nonzero(wet))) > before and not (wet & is_edge).any():
        beside = np.roll(wet, 1, axis=0) | np.roll(wet, -1, axis=0)  # Round the circles.
        beside[:, 1:] |= wet[:, :-1]  # Outwards.
        beside[:, :-1] |= wet[:, 1:]  # Inwards.
        wet, before = wet | (beside & is_low), count
    return not (wet & is_edge).any()


def _doubts(rays: Rays, place: str) -> Iterator[str]:
    """What may have moved the skyline. Terrain that is missing or void nearby is an error."""
    fan, missing, voids = rays.fan, ~rays.covered, rays.voids
    km, void_km = (fan.distances_metres[at.any(axis=0).argmax()] / 1000 for at in (missing, voids))
    if missing.any():
        lacking = tiles.tiles_under(fan.latitudes.T[missing.T], fan.longitudes.T[missing.T])
        named = ", ".join(lacking[:_TILES_NAMED]) + (" and more" if lacking[_TILES_NAMED:] else "")
        ends = f"ends {km:.1f} km from" if km else "does not cover"
        message = f"the terrain {ends} {place}. Missing: {named}."
        if km < _NEAR_KM:
            raise InputError(f"{message} It must reach {_NEAR_KM} km all round. {_HOW_TO_ADD}")
        yield f"{message} Without its ridges, the skyline may be too low."
    if voids.any():
        knots_km = fan.distances_metres / 1000
        is_blind = (voids @ (np.gradient(knots_km) * (knots_km < _NEAR_KM))).max() > _NEAR_KM / 2
        if is_blind or np.isnan(rays.slopes).all():
            raise InputError(
                f"the terrain has a void with no heights at or near {place}, too large to bridge. "
                f"{_HOW_TO_ADD}"
            )
        yield (
            f"the terrain has voids with no heights, from {void_km:.1f} km of {place}. "
            "With straight lines across them, the skyline may be too low."
        )
    if (spiked := AZIMUTHS_DEGREES[rays.is_spiked | rays.is_on_spike]).size:
        yield (
            f"a spike or pit of a few heights shapes the skyline of {place} at azimuth "
            f"{spiked[0]:g}°. It may be a tower, or a fault in the terrain."
        )
    yield from sorted(rays.doubts - {""})
    if rays.has_clash:
        yield (
            f"the terrain's files differ by over {CLASH_METRES} m round {place}, and the first or "
            "finest is used. Check that each holds heights, names its unit and marks its gaps."
        )
    elif (degrees := rays.misfits_degrees.max()) > _MISFIT_DEGREES:
        yield (
            f"a gap near {place} is filled from terrain that puts the ground at another height, so "
            f"the skyline there may be out by {degrees:.0f}°. Fill the first file's gaps."
        )


def _sheets(source: Path | str, in_reach: list[str], fan: Fan) -> list[Sheet]:
    """A source's sheets that the fan reaches, in order of priority."""
    files = tiles.fetch_tiles(source, in_reach) if isinstance(source, str) else _files(source)
    tiffs = [path for path in files if path.suffix.lower() in _GEOTIFF]
    found: dict[str, Sheet] = {}  # A source may hold a tile twice, packed and unpacked.
    for path in (file for file in files if file.suffix.lower() in _HGT):
        named = tiles.tile_named_in(path.name)
        if named and (named in found or named not in in_reach):
            continue
        for member in _zipped_tiles(path, tiffs) if path.suffix.lower() == ".zip" else [""]:
            if (tile := tiles.tile_named_in(PurePosixPath(member).name) or named) in in_reach:
                found.setdefault(tile, partial(tiles.grids, tile, path, member))
    return [*geotiff.sheets(tiffs, fan), *found.values()]


def _files(source: Path) -> list[Path]:
    """The terrain files at a path. Looks two folders deep, enough for a copy of the open tiles."""
    inside = (path for depth in ("*", "*/*", "*/*/*") for path in sorted(source.glob(depth)))
    files = [path for path in (source, *inside) if _may_be_terrain(path) and path.is_file()]
    if not files:
        raise InputError(
            f"{show(source)} holds no terrain. Give a .hgt tile named like N46E008.hgt, bare or in "
            ".gz or .zip, or a GeoTIFF, or a folder of those."
        )
    return files


def _may_be_terrain(path: Path) -> bool:
    suffix = path.suffix.lower()
    is_tile = suffix in _HGT and tiles.tile_named_in(path.name) and ".tif" not in path.name.lower()
    return not path.name.startswith(".") and bool(is_tile or suffix in (*_GEOTIFF, ".zip"))


def _zipped_tiles(path: Path, tiffs: list[Path]) -> list[str]:
    """The `.hgt` members of a zip. Any GeoTIFF in it must also be among `tiffs`, unpacked."""
    with tiles.reading(path), zipfile.ZipFile(path) as zipped:
        names = {member: PurePosixPath(member).name for member in zipped.namelist()}
    packed = {name for name in names.values() if name.lower().endswith(_GEOTIFF)}
    if packed and packed.isdisjoint(tiff.name for tiff in tiffs):
        raise InputError(f"{path} holds GeoTIFF, which is not read in a zip. Unpack or remove it.")
    return [member for member, name in names.items() if re.fullmatch(r"(?i)[^.].*\.hgt", name)]
