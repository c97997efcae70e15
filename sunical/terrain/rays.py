"""Grids of heights, and the casting of a fan's rays over them."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints, ranges
from sunical.terrain.earth import Fan, horizon_metres, sight_slopes

_CROSSINGS_AT_ONCE = 100_000  # Bounds the memory.
# Voids are marked by a height that is not on Earth, such as −32768, or else by −9999.
_LOWEST_METRES, _HIGHEST_METRES, _VOID = -11_500, 9000, -9999
_SPIKE_METRES, _SPIKE_CELLS = 100, 4
# Offsets to the 24 cells within two of a cell, and which of those are its 8 neighbours.
_DOWN, _ACROSS = np.delete(np.mgrid[-2:3, -2:3].reshape(2, -1), 12, axis=1)
_IS_NEIGHBOUR = np.maximum(abs(_DOWN), abs(_ACROSS)) == 1
# Two files clash if their heights differ by this much at this share of their common knots.
CLASH_METRES, _CLASH_SHARE = 100, 0.05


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
        """Whether the stretch from each knot meets the grid. False for a ray's last knot."""
        met = np.zeros(self.rows.shape, dtype=bool)
        met[:, :-1] = ~leaps(self.rows, self.columns)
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
    """Heights and sight lines along a fan. Each array has a value per knot, or NaN if unknown.

    An earlier sheet wins, and later ones only fill what it lacks. No ground is taken to be lower
    than its floor. Heights and the eye are above sea level.
    """

    def __init__(
        self, sheets: Iterable[Sheet], fan: Fan, floors_metres: Floats, eye_metres: float
    ) -> None:
        shape = fan.latitudes.shape
        self.fan, self._floors_metres, self._eye_metres = fan, floors_metres, eye_metres
        self.covered: Bools = np.zeros(shape, dtype=bool)  # Inside some grid, even if in a void.
        self.heights_metres: Floats = np.full(shape, np.nan)
        # These three describe the whole stretch from a knot to the next.
        self.slopes: Floats = np.full(shape, np.nan)
        self._crosses_void: Bools = np.zeros(shape, dtype=bool)
        self._misfits_metres: Floats = np.zeros(shape)
        self._spike_slopes: Floats = np.full(shape[0], np.nan)  # The steepest spike on each ray.
        self.has_clash, self.doubts = False, set[str]()
        for sheet in sheets:
            known = ~np.isnan(self.heights_metres)
            for grid in sheet(fan):
                self.has_clash |= self._clashes(grid, known)
                self.doubts.add(grid.doubt)
                self._add(grid)
        at_knots = sight_slopes(self.heights_metres[:, 1:], fan.distances_metres[1:], eye_metres)
        self.slopes[:, 1:] = np.fmax(self.slopes[:, 1:], at_knots)

    @property
    def voids(self) -> Bools:
        return self._crosses_void | (self.covered & np.isnan(self.heights_metres))

    def altitudes_degrees(self) -> Floats:
        """The skyline's altitude on each ray."""
        steepest = np.fmax(np.fmax.reduce(self.slopes, axis=1), self._slopes_beyond())
        return np.degrees(np.arctan(steepest))

    def spiked_rays(self) -> Ints:
        """The rays on which a spike makes the skyline."""
        # A knot beside a spike can be a little steeper than any crossing, so allow 0.5°.
        return np.flatnonzero(self._spike_slopes > np.fmax.reduce(self.slopes, axis=1) - 0.01)

    def misfit_degrees(self) -> float:
        """The largest error in the skyline from sheets that disagree on the observer's height.

        For example, tiles that lie 10 m above a lidar survey turn a void pond in it into a wall.
        """
        knots = np.nanargmax(self.slopes, axis=1)
        misfits_metres = self._misfits_metres[np.arange(len(knots)), knots]
        return float(np.degrees(np.arctan2(misfits_metres, self.fan.distances_metres[knots])).max())

    def _clashes(self, grid: Grid, known: Bools) -> bool:
        """Whether a grid contradicts the known heights, as feet for metres or a slope map would."""
        both = known & grid.knots_held()
        differences_metres = self._at_knots_metres(grid, both) - self.heights_metres[both]
        differing = np.sum(np.abs(differences_metres) > CLASH_METRES)
        return bool(differing > max(_CLASH_SHARE * both.sum(), len(both)))  # More than a seam.

    def _at_knots_metres(self, grid: Grid, knots: Any) -> Floats:
        return grid.sample_metres(grid.rows[knots], grid.columns[knots], self._floors_metres[knots])

    def _add(self, grid: Grid) -> None:
        unknown = np.isnan(self.heights_metres)
        unsettled = unknown | np.roll(unknown, -1, axis=1) | self._crosses_void
        wanted = unsettled & grid.stretches_met()
        wanted[:, 0] = False  # Ignore the ground within a metre of the observer.
        self._crosses_void[wanted] = False
        inside, centre = grid.knots_held(), np.s_[0, :1]
        misfit_metres = abs(self._at_knots_metres(grid, centre) - self.heights_metres[centre])
        self._misfits_metres[wanted] = np.nan_to_num(misfit_metres) * inside[centre]
        knots_metres = self.fan.distances_metres
        for at, fractions, rows, columns in grid.crossings(np.flatnonzero(wanted)):
            heights_metres = grid.sample_metres(rows, columns, self._floors_metres.take(at))
            knot = at % len(knots_metres)
            distances_metres = knots_metres[knot] + fractions * np.diff(knots_metres)[knot]
            slopes = sight_slopes(heights_metres, distances_metres, self._eye_metres)
            np.fmax.at(self.slopes.reshape(-1), at, slopes)
            self._crosses_void.put(at[np.isnan(heights_metres)], True)
            rays = at // len(knots_metres)
            tops = np.flatnonzero(slopes >= np.fmax.reduce(self.slopes, axis=1)[rays])
            tops = tops[grid.touches_spike(rows[tops], columns[tops])]
            np.fmax.at(self._spike_slopes, rays[tops], slopes[tops])

        new = unknown & inside
        if new[0, 0] and grid.touches_spike(grid.rows[centre], grid.columns[centre])[0]:
            self._spike_slopes.fill(np.inf)  # One underfoot moves the whole skyline.
        self.covered |= new
        self.heights_metres[new] = self._at_knots_metres(grid, new)

    def _slopes_beyond(self) -> Floats:
        """The slope to the horizon where that is beyond the end of a ray, as from a summit.

        The ground is assumed to continue at its mean height over the last fifth of the ray.
        """
        known, distances_metres = ~np.isnan(self.heights_metres), self.fan.distances_metres
        ends_metres = (known * distances_metres).max(axis=1)
        outer = known & (distances_metres >= 0.8 * ends_metres[:, None])
        plains_metres = np.sum(self.heights_metres, axis=1, where=outer) / outer.sum(axis=1)
        away_metres = horizon_metres(self._eye_metres - plains_metres)
        away_metres[away_metres <= ends_metres] = np.nan
        return sight_slopes(plains_metres, away_metres, self._eye_metres)
