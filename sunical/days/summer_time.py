"""The days on which a zone's clocks are forward."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunical.base.arrays import Bools, Ints
from sunical.base.units import DAY_S
from sunical.days.localtime import local_time

_YEAR_DAYS = 366


def is_summer_time(days: Ints, zone: str) -> Bools:
    """Whether the clocks are forward at noon on each day.

    The zone database calls Ireland's and Morocco's forward clocks standard time. So the clocks also
    count as forward if they were further back in the year before, and are again in the year after.
    """
    if not days.size:
        return np.zeros(0, dtype=bool)
    first, last = int(days.min()) - _YEAR_DAYS, int(days.max()) + _YEAR_DAYS
    local = local_time(zone, first - 1, last + 1)
    noons_s = local.instants_s(np.arange(first, last + 1) * DAY_S + DAY_S // 2)
    offsets_s, rows = local.offset_s(noons_s), days - first
    least_s = sliding_window_view(offsets_s, _YEAR_DAYS + 1).min(axis=1)  # In the year from a row.
    is_between_lower = offsets_s[rows] > np.maximum(least_s[rows - _YEAR_DAYS], least_s[rows])
    is_over_standard = offsets_s > local.standard_offset_s(noons_s.astype(np.float64))
    return np.asarray(is_over_standard[rows] | is_between_lower)
