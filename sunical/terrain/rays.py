"""Casting a fan of rays over terrain."""

from collections.abc import Iterable

import numpy as np

from sunical.base.arrays import Bools, Floats
from sunical.terrain.earth import Fan, horizon_metres, sight_slopes
from sunical.terrain.grid import Grid, Sheet

# Two files clash if their heights differ by this much at this share of their common knots.
CLASH_METRES, _CLASH_SHARE = 100, 0.05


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
        self.has_clash = False
        for sheet in sheets:
            known = ~np.isnan(self.heights_metres)
            for grid in sheet(fan):
                self.has_clash |= self._clashes(grid, known)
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

    def misfit_degrees(self) -> float:
        """The largest error in the skyline from sheets that disagree on the observer's height.

        For example, tiles that lie 10 m above a lidar survey turn a void pond in it into a wall.
        """
        knots = np.nanargmax(self.slopes, axis=1)
        misfits_metres = self._misfits_metres[np.arange(len(knots)), knots]
        return float(np.degrees(np.arctan2(misfits_metres, self.fan.distances_metres[knots])).max())

    def _misfit_metres(self, grid: Grid) -> float:
        """The difference, at the fan's centre, between a grid's height and the one known so far."""
        rows, columns = grid.rows[0, :1], grid.columns[0, :1]
        if not grid.holds(rows, columns)[0]:
            return 0
        own_metres = grid.sample_metres(rows, columns, self._floors_metres[0, :1])[0]
        return float(np.nan_to_num(abs(own_metres - self.heights_metres[0, 0])))

    def _clashes(self, grid: Grid, known: Bools) -> bool:
        """Whether a grid contradicts the known heights, as feet for metres or a slope map would."""
        both = known & grid.holds(grid.rows, grid.columns)
        own_metres = grid.sample_metres(
            grid.rows[both], grid.columns[both], self._floors_metres[both]
        )
        differing = np.sum(np.abs(own_metres - self.heights_metres[both]) > CLASH_METRES)
        return bool(differing > max(_CLASH_SHARE * both.sum(), len(both)))  # More than a seam.

    def _add(self, grid: Grid) -> None:
        unknown = np.isnan(self.heights_metres)
        unsettled = unknown | np.roll(unknown, -1, axis=1) | self._crosses_void
        wanted = unsettled & grid.stretches_met()
        wanted[:, 0] = False  # Ignore the ground within a metre of the observer.
        self._crosses_void[wanted] = False
        self._misfits_metres[wanted] = self._misfit_metres(grid)
        knots_metres = self.fan.distances_metres
        for at, fractions, rows, columns in grid.crossings(np.flatnonzero(wanted)):
            heights_metres = grid.sample_metres(rows, columns, self._floors_metres.take(at))
            knot = at % len(knots_metres)
            distances_metres = knots_metres[knot] + fractions * np.diff(knots_metres)[knot]
            slopes = sight_slopes(heights_metres, distances_metres, self._eye_metres)
            np.fmax.at(self.slopes.reshape(-1), at, slopes)
            self._crosses_void.put(at[np.isnan(heights_metres)], True)

        new = unknown & grid.holds(grid.rows, grid.columns)
        self.covered |= new
        self.heights_metres[new] = grid.sample_metres(
            grid.rows[new], grid.columns[new], self._floors_metres[new]
        )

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
