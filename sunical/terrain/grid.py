"""A rectangle of heights, and the places where a fan's rays cross it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints, ranges
from sunical.terrain.earth import Fan
from sunical.terrain.voids import checked_metres

_CROSSINGS_AT_ONCE = 100_000  # Bounds the memory.


class Crossings(NamedTuple):
    """Points on rays. A stretch joins two knots of a ray, and has the index of the first."""

    stretches: Ints
    fractions: Floats  # How far along its stretch each point is, from 0 to 1.
    rows: Floats
    columns: Floats


class Grid(NamedTuple):
    heights_metres: NDArray[Any]
    # Where each knot of the fan falls, in cells from the first height.
    rows: Floats
    columns: Floats
    margin_cells: float  # How far the grid is taken to extend beyond its outermost heights.
    name: str  # For messages.
    is_srtm: bool = False

    def holds(self, rows: Floats, columns: Floats) -> Bools:
        return self._meets(0, rows, rows) & self._meets(1, columns, columns)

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
            metres = checked_metres(self.heights_metres, at, self.name, self.is_srtm)
            return np.maximum(metres, floors_metres)

        def along_row(at: Ints) -> Floats:
            return _blend(height, at, 1, across)

        return _blend(along_row, top * column_count + left, column_count, down)

    def crossings(self, stretches: Ints) -> Iterator[Crossings]:
        """The points at which these stretches cross a row or a column of the grid, in batches.

        The surface's crests lie there, so even a wall one cell thick is sampled at its full height.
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
                yield Crossings(at[kept], fractions[kept], rows[kept], columns[kept])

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
