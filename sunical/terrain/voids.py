"""Cells with no usable height: voids, and the lone spikes and pits of radar surveys like SRTM."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints

# Voids are marked by a height that is not on Earth, such as −32768, or else by −9999.
_LOWEST_METRES, _HIGHEST_METRES, _VOID = -11_500, 9000, -9999
_SPIKE_METRES = 100
# Offsets to the 24 cells within two of a cell, and which of those are its 8 neighbours.
_DOWN, _ACROSS = np.delete(np.mgrid[-2:3, -2:3].reshape(2, -1), 12, axis=1)
_IS_NEIGHBOUR = np.maximum(abs(_DOWN), abs(_ACROSS)) == 1


def cells_metres(heights_metres: NDArray[Any], at: Ints) -> Floats:
    """The heights at these flat indexes, with NaN for a void."""
    metres = heights_metres.take(at).astype(np.float64)
    metres[(metres < _LOWEST_METRES) | (metres > _HIGHEST_METRES) | (metres == _VOID)] = np.nan
    return metres


def lone_spikes(heights_metres: NDArray[Any], at: Ints) -> Bools:
    """Which of the cells at these flat indexes are spikes or pits.

    A spike rises above its highest neighbour by over `_SPIKE_METRES`, and by more than the ground
    falls from that neighbour within two cells. A real peak has flanks that keep falling.
    """
    row_count, column_count = heights_metres.shape
    # A quick first test against the next cell in the row, which few cells pass.
    beside = at + 1 - 2 * (at % column_count > 0)
    steps_metres = heights_metres.take(at).astype(np.float64) - heights_metres.take(beside)
    found: Bools = ~(abs(steps_metres) <= _SPIKE_METRES)
    if not found.any():
        return found

    rows, columns = np.divmod(at[found, None], column_count)
    rows, columns = rows + _DOWN, columns + _ACROSS
    is_inside = (rows >= 0) & (rows < row_count) & (columns >= 0) & (columns < column_count)
    around = cells_metres(heights_metres, (rows * column_count + columns) * is_inside)
    relative = np.where(is_inside, around, np.nan) - cells_metres(heights_metres, at[found, None])
    found[found] = _stands_above(relative) | _stands_above(-relative)
    return found


def _stands_above(relative_metres: Floats) -> Bools:
    """Whether each cell is a spike, given a row of the heights round it, less its own."""
    highest = np.fmax.reduce(relative_metres[:, _IS_NEIGHBOUR], axis=1)
    fall = highest - np.fmin.reduce(relative_metres, axis=1)
    return np.asarray(-highest > np.maximum(_SPIKE_METRES, fall))
