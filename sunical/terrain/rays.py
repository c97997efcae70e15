"""Rays from a point over the Earth, grids of heights, and the highest point along each ray."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import erfa
import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints, ranges

_REACH_METRES = 100_000
AZIMUTHS_DEGREES = np.arange(0, 360, 0.5)

_EQUATOR_METRES, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014  # WGS 84.
_RADIUS_METRES = 6_371_000.0
# Light near the ground follows 13% of the Earth's curve (Gauss's coefficient of refraction),
# which is the same as running straight over a larger Earth.
_APPARENT_RADIUS_METRES = _RADIUS_METRES / (1 - 0.13)
# The distances of the knots along a ray. Between two knots, a ray is straight on any map. They are
# 5% apart up to 5 km, and then 250 m.
_KNOTS_METRES = np.concatenate(
    [[0], np.geomspace(1, 5000, 175, endpoint=False), np.arange(5000, _REACH_METRES + 1, 250)]
)

_CROSSINGS_AT_ONCE = 100_000  # Bounds the memory.
# Voids are marked by a height that is not on Earth, such as −32768, or else by −9999.
_LOWEST_METRES, _HIGHEST_METRES, _VOID = -11_500, 9000, -9999
_SPIKE_METRES, _SPIKE_CELLS = 100, 4
# Offsets to the 24 cells within two of a cell, and which of those are its 8 neighbours.
_DOWN, _ACROSS = np.delete(np.mgrid[-2:3, -2:3].reshape(2, -1), 12, axis=1)
_IS_NEIGHBOUR = np.maximum(abs(_DOWN), abs(_ACROSS)) == 1
# Two files clash if their heights differ by this much at this share of their common knots.
CLASH_METRES, _CLASH_SHARE = 100, 0.05


class Fan(NamedTuple):
    """Knots (points on rays), with a row for each azimuth and a column for each distance."""

    distances_metres: Floats
    latitudes: Floats
    longitudes: Floats
    floors_metres: Floats  # The water's level at each knot. Lower ground is raised to it.


def fan_from(latitude: float, longitude: float) -> Fan:
    """Rays in the vertical planes through a point on the ellipsoid. A sphere errs by up to 0.2°."""
    sin, cos = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    azimuths = np.radians(AZIMUTHS_DEGREES)[:, None]
    arcs = _KNOTS_METRES / _RADIUS_METRES
    north = _RADIUS_METRES * np.sin(arcs) * np.cos(azimuths)
    east = _RADIUS_METRES * np.sin(arcs) * np.sin(azimuths)
    up = _RADIUS_METRES * (np.cos(arcs) - 1)

    # Geocentric coordinates, with x in the point's own meridian (EPSG Guidance Note 7-2,
    # geocentric and topocentric coordinates).
    normal_metres = _EQUATOR_METRES / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin**2)
    x = (normal_metres + up) * cos - north * sin
    z = (normal_metres * (1 - _ECCENTRICITY_SQUARED) + up) * sin + north * cos
    latitudes = np.degrees(np.arctan2(z, (1 - _ECCENTRICITY_SQUARED) * np.hypot(x, east)))
    longitudes = wrapped(longitude + np.degrees(np.arctan2(east, x)))
    return Fan(_KNOTS_METRES, latitudes, longitudes, np.full(x.shape, -np.inf))


def sight_degrees(
    eye: tuple[float, float], foot: tuple[float, float], metres: float
) -> tuple[float, float]:
    """The azimuth and apparent altitude of a point so much higher than the eye."""
    latitudes, longitudes = np.radians([eye, foot]).T
    here, there = erfa.gd2gc(erfa.WGS84, longitudes - longitudes[0], latitudes, [0, metres])
    up, east, north = erfa.ry(-latitudes[0], np.eye(3)) @ (there - here)
    level_metres = np.hypot(east, north)
    # A ray's ends each bend from its chord by half the ray's curve.
    bend = level_metres / 2 * (1 / _RADIUS_METRES - 1 / _APPARENT_RADIUS_METRES)
    azimuth, altitude = np.degrees([np.arctan2(east, north), np.arctan2(up, level_metres) + bend])
    return azimuth % 360, altitude


def wrapped(longitudes: Floats) -> Floats:
    """The longitudes, reduced to the range from −180 to 180."""
    return longitudes - 360 * np.round(longitudes / 360)


class Grid(NamedTuple):
    heights_metres: NDArray[Any]
    # Where each knot of the fan falls, in cells from the first height.
    rows: Floats
    columns: Floats
    margin_cells: float  # How far the grid is taken to extend beyond its outermost heights.
    is_radar: bool = False  # Such a survey, like SRTM, has false spikes and pits.
    doubt: str = ""

    def knots_held(self) -> Bools:
        return self._meets(0, self.rows, self.rows) & self._meets(1, self.columns, self.columns)

    def stretches_met(self) -> Bools:
        """Whether the stretch from each knot meets the grid. False for a ray's first and last."""
        met = np.zeros(self.rows.shape, dtype=bool)
        met[:, 1:-1] = ~leaps(self.rows, self.columns)[:, 1:]
        for axis, cells in enumerate((self.rows, self.columns)):
            starts, ends = cells[:, :-1], cells[:, 1:]
            met[:, :-1] &= self._meets(axis, np.minimum(starts, ends), np.maximum(starts, ends))
        return met

    def sample_metres(self, rows: Floats, columns: Floats, floors_metres: Floats) -> Floats:
        """Heights by bilinear interpolation, or NaN beside a void.

        Heights are first raised to the floor, or a deep sea bed would lower the shore beside it.
        """
        row_count, column_count = self.heights_metres.shape
        rows, columns = rows.clip(0, row_count - 1), columns.clip(0, column_count - 1)
        top, left = rows.astype(np.int64), columns.astype(np.int64)
        down, across = rows - top, columns - left

        def height(at: Ints) -> Floats:
            metres = _cells_metres(self.heights_metres, at)
            if self.is_radar:  # A lone spike or pit is a fault. It takes its neighbours' height.
                metres -= spikes_metres(self.heights_metres, at, is_lone=True)
            return np.maximum(metres, floors_metres)

        def along_row(at: Ints) -> Floats:
            return _blend(height, at, 1, across)

        return _blend(along_row, top * column_count + left, column_count, down)

    def touches_spike(self, rows: Floats, columns: Floats) -> Bools:
        """Whether each point is beside a spike or pit of a few cells: a fault, or else a tower."""
        corners = np.hstack([*product(*((np.floor(x), np.ceil(x)) for x in (rows, columns)))])
        at = np.ravel_multi_index(corners.astype(int), self.heights_metres.shape, mode="clip")
        is_spike = spikes_metres(self.heights_metres, at, is_lone=False) != 0
        if self.is_radar:
            is_spike &= spikes_metres(self.heights_metres, at, is_lone=True) == 0
        return np.asarray(is_spike.reshape(4, -1).any(axis=0))

    def crossings(self, stretches: Ints) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
        """The points at which these stretches cross a row or a column of the grid, in batches.

        The surface's crests lie there, so even a wall one cell thick is sampled at its full height.
        A point is its stretch, the fraction of the way along that, its row and its column.
        """
        cells = (self.rows.ravel(), self.columns.ravel())
        for axis in (0, 1):
            starts, ends = cells[axis][stretches], cells[axis][stretches + 1]
            firsts = np.ceil(np.minimum(starts, ends)).clip(min=0)
            lasts = np.floor(np.maximum(starts, ends)).clip(max=self.heights_metres.shape[axis] - 1)
            counts = np.where(starts == ends, 0, lasts - firsts + 1).clip(min=0).astype(np.int64)
            batches = 1 + counts.sum() // _CROSSINGS_AT_ONCE
            for batch in np.array_split(np.flatnonzero(counts), batches):
                which = np.repeat(batch, counts[batch])
                lines = ranges(firsts[batch].astype(np.int64), counts[batch]).astype(np.float64)
                fractions = (lines - starts[which]) / (ends[which] - starts[which])
                at, other = stretches[which], cells[1 - axis]
                between = other[at] + fractions * (other[at + 1] - other[at])
                rows, columns = (between, lines) if axis else (lines, between)
                kept = self._meets(1 - axis, between, between)
                yield at[kept], fractions[kept], rows[kept], columns[kept]

    def _meets(self, axis: int, lows: Floats, highs: Floats) -> Bools:
        last: int = self.heights_metres.shape[axis] - 1
        return (highs >= -self.margin_cells) & (lows <= last + self.margin_cells)


# One terrain file, as a function that reads the grids under a fan, finest first.
Sheet = Callable[[Fan], Iterator[Grid]]


def leaps(rows: Floats, columns: Floats) -> Bools:
    """The stretches that leave one side of a map for the other, as at the date line."""
    lengths_cells = np.abs(np.diff(rows)) + np.abs(np.diff(columns))
    return np.asarray(lengths_cells > 100 * np.median(lengths_cells[:, -1]))


def _blend(value: Callable[[Ints], Floats], at: Ints, step: int, fractions: Floats) -> Floats:
    """Interpolate from each index to the one `step` later, which is read only if it is needed."""
    first = value(at)
    if not fractions.any():
        return first
    return first + fractions * (value(at + step * (fractions > 0)) - first)


def _cells_metres(heights_metres: NDArray[Any], at: Ints) -> Floats:
    """The heights at these flat indexes, with NaN for a void."""
    metres = heights_metres.take(at).astype(np.float64)
    metres[(metres < _LOWEST_METRES) | (metres > _HIGHEST_METRES) | (metres == _VOID)] = np.nan
    return metres


def spikes_metres(heights_metres: NDArray[Any], at: Ints, is_lone: bool) -> Floats:
    """How far the cells at these flat indexes stand above their rims if spikes, or below if pits.

    A spike rises above its rim by over `_SPIKE_METRES`, and by more than the ground falls from the
    rim within two cells. A real peak has flanks that keep falling, and gives 0. A lone spike's rim
    is its highest neighbour. Any other's is the highest cell nearby that cannot be part of it.
    """
    row_count, column_count = heights_metres.shape
    # A quick first test against the cell on each side, which few cells pass.
    left, own, right = (heights_metres.take(at + step, mode="clip") for step in (-1, 0, 1))
    own = own.astype(np.float64)
    is_steep = (abs(own - left) > _SPIKE_METRES) | (abs(own - right) > _SPIKE_METRES)

    steep = at[is_steep, None]
    rows, columns = steep // column_count + _DOWN, steep % column_count + _ACROSS
    is_inside = (rows >= 0) & (rows < row_count) & (columns >= 0) & (columns < column_count)
    around = _cells_metres(heights_metres, (rows * column_count + columns) * is_inside)
    above = _cells_metres(heights_metres, steep) - np.where(is_inside, around, np.nan)
    metres = np.zeros(at.shape)
    for sign in (1, -1):  # For spikes, and then for pits.
        falls = sign * above
        nearest = np.sort(falls[:, _IS_NEIGHBOUR] if is_lone else falls)
        rim = nearest[:, 0 if is_lone else _SPIKE_CELLS - 1]
        flank = np.fmax.reduce(falls, axis=1) - rim
        metres[is_steep] += np.where(rim > np.maximum(_SPIKE_METRES, flank), sign * rim, 0)
    return metres


class Rays:
    """The heights along a fan, and the highest point on each ray, or NaN where they are unknown.

    An earlier sheet wins, and later ones only fill what it lacks. Heights and the eye are above
    sea level.
    """

    def __init__(self, sheets: Iterable[Sheet], fan: Fan, eye_metres: float = 0) -> None:
        shape = fan.latitudes.shape
        self.fan, self._eye_metres = fan, eye_metres
        # For each knot:
        self.heights_metres: Floats = np.full(shape, np.nan)
        self.covered: Bools = np.zeros(shape, dtype=bool)  # Inside some grid, even if in a void.
        self.voids: Bools = np.zeros(shape, dtype=bool)  # At the knot, or on the way to the next.
        # For each ray's highest point: its slope, its distance, and whether it is on a spike.
        self.slopes, self.ridges_metres = np.full((2, shape[0]), np.nan)
        self.is_spiked: Bools = np.zeros(shape[0], dtype=bool)
        # And its error, if its sheet disagrees on the observer's height. For example, tiles that
        # lie 10 m above a lidar survey turn a void pond in it into a wall.
        self.misfits_degrees: Floats = np.zeros(shape[0])
        self.is_on_spike, self.has_clash, self.doubts = False, False, set[str]()
        for sheet in sheets:
            earlier = ~np.isnan(self.heights_metres)
            for grid in sheet(fan):
                self._add(grid, earlier)
                self.doubts.add(grid.doubt)
        self.voids |= self.covered & np.isnan(self.heights_metres)

    def altitudes_degrees(self) -> Floats:
        """The skyline's altitude on each ray. From a summit, that may be beyond the ray's end.

        The ground is assumed to continue as a plain, at its mean height over the ray's last fifth.
        """
        known, distances_metres = ~np.isnan(self.heights_metres), self.fan.distances_metres
        ends_metres = (known * distances_metres).max(axis=1)
        outer = known & (distances_metres >= 0.8 * ends_metres[:, None])
        plains_metres = np.sum(self.heights_metres, axis=1, where=outer) / outer.sum(axis=1)
        above_metres = np.maximum(self._eye_metres - plains_metres, 0)
        horizons_metres = np.sqrt(2 * _APPARENT_RADIUS_METRES * above_metres)
        horizons_metres[horizons_metres <= ends_metres] = np.nan
        steepest = np.fmax(self.slopes, self._slopes_to(plains_metres, horizons_metres))
        return np.asarray(np.degrees(np.arctan(steepest)))

    def _slopes_to(self, heights_metres: Floats, distances_metres: Floats) -> Floats:
        """The tangent of the apparent altitude."""
        drop_metres = distances_metres**2 / (2 * _APPARENT_RADIUS_METRES)
        run_metres = distances_metres * (1 + heights_metres / _RADIUS_METRES)
        return (heights_metres - self._eye_metres - drop_metres) / run_metres

    def _add(self, grid: Grid, earlier: Bools) -> None:
        """Fill what is lacking from a grid. `earlier` marks the knots that other sheets gave."""
        floors_metres, inside = self.fan.floors_metres, grid.knots_held()
        # Feet taken for metres, or a map of slopes, would contradict more than a seam of knots.
        both = earlier & inside
        own_metres = grid.sample_metres(grid.rows[both], grid.columns[both], floors_metres[both])
        errors_metres = np.nan_to_num(abs(own_metres - self.heights_metres[both]))
        seam = max(_CLASH_SHARE * both.sum(), len(both))
        self.has_clash |= bool((errors_metres > CLASH_METRES).sum() > seam)
        misfit_metres = errors_metres[0] if both[0, 0] else 0

        # Each knot's distance, and the way to the next. The ground underfoot hides nothing.
        knots_metres = np.append(np.nan, self.fan.distances_metres[1:])
        onward_metres = np.diff(knots_metres, append=0)

        def sight(at: Ints, fractions: Floats | int, rows: Floats, columns: Floats) -> Floats:
            """Return the heights of points like those of `crossings`, and keep the highest."""
            heights_metres = grid.sample_metres(rows, columns, floors_metres.take(at))
            rays = at // len(knots_metres)
            knots = at - rays * len(knots_metres)
            away_metres = knots_metres[knots] + fractions * onward_metres[knots]
            slopes = self._slopes_to(heights_metres, away_metres)
            np.fmax.at(self.slopes, rays, slopes)
            tops = np.flatnonzero(slopes == self.slopes[rays])
            rays, away_metres = rays[tops], away_metres[tops]
            self.ridges_metres[rays] = away_metres
            self.is_spiked[rays] = grid.touches_spike(rows[tops], columns[tops])
            self.misfits_degrees[rays] = np.degrees(np.arctan2(misfit_metres, away_metres))
            return heights_metres

        # Sight the stretches that have an end unknown or cross a void, and then the new knots.
        unknown = np.isnan(self.heights_metres)
        wanted = (unknown | np.roll(unknown, -1, axis=1) | self.voids) & grid.stretches_met()
        self.voids[wanted] = False
        for at, *points in grid.crossings(np.flatnonzero(wanted)):
            self.voids.put(at[np.isnan(sight(at, *points))], True)

        new = unknown & inside
        rows, columns = grid.rows[new], grid.columns[new]
        self.heights_metres[new] = sight(np.flatnonzero(new), 0, rows, columns)
        self.covered |= new
        if new[0, 0]:
            self.is_on_spike |= bool(grid.touches_spike(rows[:1], columns[:1]))
