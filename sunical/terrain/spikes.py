"""Lone spikes and pits: single wrong heights, which radar surveys such as SRTM contain."""

from collections.abc import Callable

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints

SPIKE_METRES = 100
# Offsets to the 24 cells within two of a cell, and which of those are its 8 neighbours.
_DOWN, _ACROSS = np.delete(np.mgrid[-2:3, -2:3].reshape(2, -1), 12, axis=1)
_IS_NEIGHBOUR = np.maximum(abs(_DOWN), abs(_ACROSS)) == 1


def lone_spikes(heights_at: Callable[[Ints], Floats], shape: tuple[int, ...], at: Ints) -> Bools:
    """Which cells are spikes or pits. `heights_at` takes flat indexes, and gives NaN in a void.

    A spike rises above its highest neighbour by over `SPIKE_METRES`, and by more than the ground
    falls from that neighbour within two cells. A real peak has flanks that keep falling.
    """
    row_count, column_count = shape
    metres = heights_at(at)
    # A quick first test against the next cell in the row, which few cells pass.
    beside = np.where(at % column_count, at - 1, at + 1)
    found = ~(abs(metres - heights_at(beside)) <= SPIKE_METRES) & ~np.isnan(metres)

    rows, columns = np.divmod(at[found, None], column_count)
    rows, columns = rows + _DOWN, columns + _ACROSS
    is_inside = (rows >= 0) & (rows < row_count) & (columns >= 0) & (columns < column_count)
    around = np.where(is_inside, heights_at((rows * column_count + columns) * is_inside), np.nan)
    relative = around - metres[found, None]
    found[found] = _stands_above(relative) | _stands_above(-relative)
    return found


def _stands_above(relative_metres: Floats) -> Bools:
    """Whether each cell is a spike, given a row of the heights round it, less its own."""
    highest = np.fmax.reduce(relative_metres[:, _IS_NEIGHBOUR], axis=1)
    fall = highest - np.fmin.reduce(relative_metres, axis=1)
    return np.asarray(-highest > np.maximum(SPIKE_METRES, fall))
