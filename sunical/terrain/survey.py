"""One point's skyline: finding the terrain in reach, measuring it, and saying what is in doubt."""

import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.findings import InputError, show
from sunical.terrain import earth, geotiff, tiles
from sunical.terrain.earth import AZIMUTHS_DEGREES, Fan
from sunical.terrain.rays import CLASH_METRES, Rays, Sheet

Source = Path | str  # A string is a base URL that ends in a slash.

_GEOTIFF, _HGT = (".tif", ".tiff"), (".hgt", ".gz", ".zip")
_KINDS = "a .hgt tile named like N46E008.hgt, bare or in .gz or .zip, or a GeoTIFF"
_NEAR_KM = 10  # Terrain that is missing within this is an error, and beyond it a doubt.
_UNDERFOOT_METRES = 300  # A void at the observer is filled from its rim, up to this far away.
_MISFIT_DEGREES = 1
_TILES_NAMED = 30
_HOW_TO_ADD = "Add what is lacking to --terrain, or add '--terrain open' to fetch it."


class Survey(NamedTuple):
    points: tuple[tuple[float, float], ...]  # Azimuth and apparent altitude, in degrees.
    ground_metres: float  # Above sea level.
    ridge_metres: float  # The distance to the skyline's highest point, to about 3%.
    notes: list[str]
    doubts: list[str]  # Faults in the terrain that may have moved the skyline.


def survey(
    latitude: float, longitude: float, eye_metres: float, sources: Sequence[Source]
) -> Survey:
    """The skyline from `eye_metres` above the ground. Earlier sources win where they overlap."""
    fan, place = earth.fan_from(latitude, longitude), f"{latitude},{longitude}"
    sheets, notes = _find_sheets(sources, fan)

    def ground_on(floors_metres: Floats) -> float:
        """The observer's ground height. In a void, the mean of the nearest full circle, or NaN."""
        near = fan.within(_UNDERFOOT_METRES)
        rays = Rays(sheets, near, floors_metres[:, : len(near.distances_metres)].copy(), 0)
        circles = rays.heights_metres.mean(axis=0)
        return float(circles[np.isnan(circles).argmin()])

    floors_metres = earth.water_levels_metres(fan)
    no_floors, water_metres = np.full_like(floors_metres, -np.inf), floors_metres[0, 0]
    ground_metres, bed_metres = ground_on(floors_metres), ground_on(no_floors)
    if round(bed_metres - water_metres, 0) < 0 and round(ground_metres - water_metres, 0) == 0:
        # Either a sea bed or dry land, and the place's own height does not say which.
        dry = Rays(sheets, fan, no_floors, 0)
        taken = "sea floor. The view is from the surface"
        if earth.is_landlocked(dry.heights_metres, dry.covered):
            floors_metres, taken = no_floors, "dry land, since higher ground encloses it"
        elif earth.is_shallow(fan, dry.heights_metres):
            floors_metres = np.minimum(floors_metres, bed_metres)
            taken = "dry land behind a dike. On a boat, add that depth to --eye"
        ground_metres = ground_on(floors_metres)
        notes.append(f"{place} is {-bed_metres:,.0f} m below sea level, and is taken as {taken}.")
    rays = Rays(sheets, fan, floors_metres, ground_metres + eye_metres)
    doubts = list(_doubts(rays, place))

    altitudes = rays.altitudes_degrees()
    ridge_knot = np.nanargmax(rays.slopes[altitudes.argmax()])
    points = tuple(zip(AZIMUTHS_DEGREES.tolist(), (altitudes.round(2) + 0).tolist(), strict=True))
    ridge_metres = float(fan.distances_metres[ridge_knot : ridge_knot + 2].mean())
    return Survey(points, ground_metres, ridge_metres, notes, doubts)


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
    if (spiked := AZIMUTHS_DEGREES[rays.spiked_rays()]).size:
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
    elif (degrees := rays.misfit_degrees()) > _MISFIT_DEGREES:
        yield (
            f"a gap near {place} is filled from terrain that puts the ground at another height, so "
            f"the skyline there may be out by {degrees:.0f}°. Fill the first file's gaps."
        )


def _find_sheets(sources: Sequence[Source], fan: Fan) -> tuple[list[Sheet], list[str]]:
    """The sheets that the fan reaches, in order of priority, and notes about them."""
    in_reach = tiles.tiles_under(fan.latitudes.T, fan.longitudes.T)  # The nearest first.
    sheets: list[Sheet] = []
    notes: list[str] = []
    for source in sources:
        files = tiles.fetch_tiles(source, in_reach) if isinstance(source, str) else _files(source)
        tiffs = [path for path in files if path.suffix.lower() in _GEOTIFF]
        surveyed, said = geotiff.sheets(tiffs, fan)
        sheets += surveyed
        notes += said
        wanted = list(in_reach)  # A source may hold a tile twice, packed and unpacked.
        for path in (file for file in files if file.suffix.lower() in _HGT):
            for tile, member in _tiles_in(path, wanted, tiffs):
                sheets.append(partial(tiles.grids, tile, path, member))
                wanted.remove(tile)
    return sheets, notes


def _files(source: Path) -> list[Path]:
    """The terrain files at a path. Looks two folders deep, enough for a copy of the open tiles."""
    if not source.is_dir():
        if not _may_be_terrain(source):
            raise InputError(f"the terrain {show(source)} should be {_KINDS}.")
        return [source]
    inside = (path for depth in ("*", "*/*", "*/*/*") for path in sorted(source.glob(depth)))
    files = [path for path in inside if _may_be_terrain(path) and path.is_file()]
    if not files:
        raise InputError(f"the folder {show(source)} holds no terrain. Put in it {_KINDS}.")
    return files


def _may_be_terrain(path: Path) -> bool:
    suffix = path.suffix.lower()
    is_tile = suffix in _HGT and tiles.tile_named_in(path.name) and ".tif" not in path.name.lower()
    return not path.name.startswith(".") and bool(is_tile or suffix in (*_GEOTIFF, ".zip"))


def _tiles_in(path: Path, wanted: list[str], tiffs: list[Path]) -> Iterator[tuple[str, str | None]]:
    """Yield each wanted tile in a file, with its member name if the file is a zip."""
    named = tiles.tile_named_in(path.name)
    if named and named not in wanted:
        return
    if named and path.suffix.lower() != ".zip":
        yield named, None
        return
    with tiles.reading(path), zipfile.ZipFile(path) as zipped:
        names = {member: PurePosixPath(member).name for member in zipped.namelist()}
    packed = {name for name in names.values() if name.lower().endswith(_GEOTIFF)}
    if packed and packed.isdisjoint(tiff.name for tiff in tiffs):
        raise InputError(f"{path} holds GeoTIFF, which is not read in a zip. Unpack or remove it.")
    for member, name in names.items():
        tile = tiles.tile_named_in(name) or named
        if tile and tile in wanted and name.lower().endswith(".hgt") and not name.startswith("."):
            yield tile, member
