"""Cells with no usable height: voids, and the spikes and pits of radar surveys like SRTM."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.errors import log

# Voids are marked by a height that is not on Earth, such as −32768, or else by −9999.
_LOWEST_METRES, _HIGHEST_METRES, _VOID = -11_500, 9000, -9999
_SPIKE_METRES = 100
_MOST_CELLS = 4  # In a narrow spike.
# Offsets to the 24 cells within two of a cell, and which of those are its 8 neighbours.
_DOWN, _ACROSS = np.delete(np.mgrid[-2:3, -2:3].reshape(2, -1), 12, axis=1)
_IS_NEIGHBOUR = np.maximum(abs(_DOWN), abs(_ACROSS)) == 1


def cells_metres(heights_metres: NDArray[Any], at: Ints) -> Floats:
    """The heights at these flat indexes, with NaN for a void."""
    metres = heights_metres.take(at).astype(np.float64)
    metres[(metres < _LOWEST_METRES) | (metres > _HIGHEST_METRES) | (metres == _VOID)] = np.nan
    return metres


def checked_metres(heights_metres: NDArray[Any], at: Ints, name: str, is_srtm: bool) -> Floats:
    """The same, with a warning of spikes. Only SRTM's lone ones are voids: others may be towers."""
    metres = cells_metres(heights_metres, at)
    is_lone, is_narrow = spikes(heights_metres, at)
    if is_srtm and is_lone.any():
        metres[is_lone], is_narrow[is_lone] = np.nan, False
        log.warning(
            "%s has a lone spike or pit: one height far from all those round it. It is taken as a "
            "fault, and treated as a void.", name,
        )  # fmt: skip
    if is_narrow.any():
        log.warning(
            "%s has a spike or pit: a few heights over %d m from those round them. It is kept, as "
            "it may be a tower. Check the skyline against the view.", name, _SPIKE_METRES,
        )  # fmt: skip
    return metres


def spikes(heights_metres: NDArray[Any], at: Ints) -> tuple[Bools, Bools]:
    """Which of the cells at these flat indexes are lone spikes or pits, and which narrow ones.

    A spike rises above its rim by over `_SPIKE_METRES`, and by more than the ground falls from the
    rim within two cells. A real peak has flanks that keep falling. A lone spike's rim is its
    highest neighbour. A narrow one's is the highest cell nearby that cannot be part of it.
    """
    row_count, column_count = heights_metres.shape
    # A quick first test against the cell on each side, which few cells pass.
    left, own, right = (heights_metres.take(at + step, mode="clip") for step in (-1, 0, 1))
    own = own.astype(np.float64)
    is_steep = (abs(own - left) > _SPIKE_METRES) | (abs(own - right) > _SPIKE_METRES)

    rows, columns = np.divmod(at[is_steep, None], column_count)
    rows, columns = rows + _DOWN, columns + _ACROSS
    is_inside = (rows >= 0) & (rows < row_count) & (columns >= 0) & (columns < column_count)
    around = cells_metres(heights_metres, (rows * column_count + columns) * is_inside)
    relative = np.where(is_inside, around, np.nan) - cells_metres(
        heights_metres, at[is_steep, None]
    )
    is_lone, is_narrow = np.zeros((2, *at.shape), dtype=bool)
    for depths in (-relative, relative):  # For spikes, and then for pits.
        deepest = np.fmax.reduce(depths, axis=1)
        rims = np.fmin.reduce(depths[:, _IS_NEIGHBOUR], axis=1), np.sort(depths)[:, _MOST_CELLS - 1]
        for found, rim in zip((is_lone, is_narrow), rims, strict=True):
            found[is_steep] |= rim > np.maximum(_SPIKE_METRES, deepest - rim)
    return is_lone, is_narrow
