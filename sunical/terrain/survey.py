"""Computes one point's skyline, with warnings about missing data and assumptions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Bools, Floats
from sunical.base.findings import InputError
from sunical.terrain.earth import AZIMUTHS_DEGREES, Fan, fan_from
from sunical.terrain.grid import Sheet
from sunical.terrain.hgt import tiles_under
from sunical.terrain.rays import CLASH_METRES, Rays
from sunical.terrain.sea import is_landlocked, is_shallow, water_levels_metres
from sunical.terrain.sources import Source, find_sheets

_NEAR_METRES = 10_000  # Terrain that is missing within this is an error, and beyond it a warning.
_UNDERFOOT_METRES = 300  # A void at the observer is filled from its rim, up to this far away.
_MISFIT_DEGREES = 1
_TILES_NAMED = 30
_HOW_TO_ADD = "Add what is lacking to --terrain, or add '--terrain open' to fetch it."


class Survey(NamedTuple):
    points: tuple[tuple[float, float], ...]  # Azimuth and apparent altitude, in degrees.
    ground_metres: float  # Above sea level.
    eye_metres: float  # Above the ground.
    ridge_metres: float  # The distance to the skyline's highest point, to about 3%.
    warnings: tuple[str, ...]


def survey(
    latitude: float, longitude: float, eye_metres: float, sources: Sequence[Source]
) -> Survey:
    """The skyline from `eye_metres` above the ground. Earlier sources win where they overlap."""
    fan = fan_from(latitude, longitude)
    sheets, warnings = find_sheets(sources, fan)
    place = f"{latitude},{longitude}"
    levels_metres = water_levels_metres(fan)
    no_floors = np.full_like(levels_metres, -np.inf)
    ground_metres, rays = _cast_rays(sheets, fan, levels_metres, eye_metres)
    bed_metres, water_metres = _ground_metres(sheets, fan, no_floors), levels_metres[0, 0]
    if round(bed_metres - water_metres, 0) < 0 and round(ground_metres - water_metres, 0) == 0:
        # Either a sea bed or dry land, and the place's own height does not say which.
        _, dry = _cast_rays(sheets, fan, no_floors, eye_metres)
        below = f"the ground at {place} is {-bed_metres:,.0f} m below sea level"
        if is_landlocked(dry.heights_metres, dry.covered):
            ground_metres, rays = bed_metres, dry
            warnings.append(f"{below} and cut off from the sea, so it is taken as dry land.")
        elif is_shallow(fan, dry.heights_metres):
            floors_metres = np.minimum(levels_metres, bed_metres)
            ground_metres, rays = _cast_rays(sheets, fan, floors_metres, eye_metres)
            warnings.append(
                f"{below} and no deep water is near, so it is taken as dry land behind a dike. "
                "If it is water, add that depth to --eye."
            )
        else:
            warnings.append(f"{below}, so it is taken as sea floor. The view is from the surface.")
    warnings += _gaps(rays, place) + _disagreements(rays, place)

    altitudes = rays.altitudes_degrees()
    ridge_knot = np.nanargmax(rays.slopes[altitudes.argmax()])
    points = tuple(zip(AZIMUTHS_DEGREES.tolist(), (altitudes.round(2) + 0).tolist(), strict=True))
    ridge_metres = float(fan.distances_metres[ridge_knot : ridge_knot + 2].mean())
    return Survey(points, ground_metres, eye_metres, ridge_metres, tuple(warnings))


def _cast_rays(
    sheets: list[Sheet], fan: Fan, floors_metres: Floats, eye_metres: float
) -> tuple[float, Rays]:
    """The ground's height at the observer, and the rays cast from the eye above it."""
    ground_metres = _ground_metres(sheets, fan, floors_metres)
    return ground_metres, Rays(sheets, fan, floors_metres, ground_metres + eye_metres)


def _ground_metres(sheets: list[Sheet], fan: Fan, floors_metres: Floats) -> float:
    """The observer's ground height. In a void, the mean of the nearest full circle, or else NaN."""
    near = fan.within(_UNDERFOOT_METRES)
    rays = Rays(sheets, near, floors_metres[:, : len(near.distances_metres)].copy(), 0)
    circles = rays.heights_metres.mean(axis=0)
    return float(circles[np.isnan(circles).argmin()])


def _gaps(rays: Rays, place: str) -> list[str]:
    """Warnings of terrain that is missing or void, or an error if that is near."""
    fan, missing, voids = rays.fan, ~rays.covered, rays.voids
    warnings = []
    if missing.any():
        tiles = tiles_under(fan.latitudes.T[missing.T], fan.longitudes.T[missing.T])
        named = ", ".join(tiles[:_TILES_NAMED]) + (" and more" if tiles[_TILES_NAMED:] else "")
        metres = _nearest_metres(fan, missing)
        ends = f"ends {metres / 1000:.1f} km from" if metres else "does not cover"
        message = f"the terrain {ends} {place}. Missing: {named}."
        if metres < _NEAR_METRES:
            raise InputError(
                f"{message} It must reach {_NEAR_METRES // 1000} km all round. {_HOW_TO_ADD}"
            )
        warnings.append(f"{message} Ridges there are left out, so the skyline may be too low.")
    if voids.any():
        lengths_metres = np.gradient(fan.distances_metres) * (fan.distances_metres < _NEAR_METRES)
        is_blind = (voids * lengths_metres).sum(axis=1).max() > _NEAR_METRES / 2
        if is_blind or np.isnan(rays.slopes).all():
            raise InputError(
                f"the terrain has a void with no heights at or near {place}, too large to bridge. "
                f"{_HOW_TO_ADD}"
            )
        warnings.append(
            f"the terrain has voids with no heights, from {_nearest_metres(fan, voids) / 1000:.1f} "
            f"km of {place}. They are bridged by straight lines, so the skyline may be too low."
        )
    return warnings


def _disagreements(rays: Rays, place: str) -> list[str]:
    if rays.has_clash:
        return [
            f"the terrain's files differ by over {CLASH_METRES} m round {place}, and the first or "
            "finest is used. Check that each holds heights, names its unit and marks its gaps."
        ]
    if (degrees := rays.misfit_degrees()) > _MISFIT_DEGREES:
        return [
            f"a gap near {place} is filled from terrain that puts the ground at another height, so "
            f"the skyline there may be out by {degrees:.0f}°. Check it against the view, or fill "
            "the first file's gaps."
        ]
    return []


def _nearest_metres(fan: Fan, knots: Bools) -> float:
    return float(fan.distances_metres[knots.any(axis=0).argmax()])
