"""Which end goes with each start of `a..b`. `docs/events.md` states these rules for users.

Each function gives a time for each start: infinite if the end may lie beyond the margin, and NaN
if that start has none.
"""

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, HOUR_S
from sunical.days.solar_days import SolarDays
from sunical.events.facts import ByClock, Facts
from sunical.events.node import Node, Scene
from sunical.events.times import Instants
from sunical.sky.ephemeris import MOON

_HALF_DAY_S = DAY_S // 2
_JUST_MISSED_S = 3 * HOUR_S
_WEEK_AND_A_DAY_S = 8 * DAY_S


def ends_s(scene: Scene, start_node: Node, starts: Instants, end_node: Node) -> Floats:
    start, end, ends = start_node.facts, end_node.facts, scene.instants(end_node)
    clocks = {start.by_clock, end.by_clock}
    if clocks == {ByClock.ALWAYS}:
        found_s = _next_s(starts, ends)
    elif clocks != {ByClock.NEVER}:
        found_s = _with_a_clock_s(scene.solved, start, starts, end, ends)
    elif (start.is_finished or end.is_finished) and start_node != end_node:
        found_s = _next_by_finished_times_s(starts, ends)
    else:
        found_s = _next_s(starts, ends)

    # Friday's sunset does not wait weeks for a nightfall, nor the last of March for October.
    is_weekly = start.days.has_weekdays and not end.days.has_months
    is_seasonal = start.days.has_months and start.days.months == end.days.months
    if (is_weekly or is_seasonal) and end.nominal_s is not None:
        found_s[(found_s - starts.times_s > _WEEK_AND_A_DAY_S) & np.isfinite(found_s)] = np.nan
    return found_s


def _next_s(starts: Instants, ends: Instants) -> Floats:
    """The first end that follows each start, before offsets."""
    anchors_s, times_s = np.append(ends.anchors_s, np.inf), np.append(ends.times_s, np.inf)
    following = ends.anchors_s.searchsorted(starts.anchors_s)
    # `sunset-1h..sunset` is the hour before one sunset, but `sunset..sunset` runs to the next.
    is_same = anchors_s[following] == starts.anchors_s
    following[is_same & (times_s[following] <= starts.times_s)] += 1
    return times_s[following]


def _next_by_finished_times_s(starts: Instants, ends: Instants) -> Floats:
    """`sunset-40m..round-down(sunset-18m)` is 22 minutes, though the sunset itself comes later.

    So a plain offset of some hours counts wherever it brings the two ends into order.
    """

    def with_small_offsets_s(found: Instants) -> Floats:
        is_small = np.abs(found.times_s - found.anchors_s) < _HALF_DAY_S
        return np.where(is_small, found.times_s, found.anchors_s)

    from_s = np.minimum(starts.anchors_s, with_small_offsets_s(starts))
    until_s = np.maximum(ends.anchors_s, with_small_offsets_s(ends))
    following = until_s.searchsorted(from_s, "right")
    # An end just before the start is the one that was meant, and leaves nothing.
    missed_by_s = from_s - np.append(-np.inf, until_s)[following]
    just_missed = missed_by_s < _JUST_MISSED_S
    return np.where(just_missed, np.nan, np.append(ends.times_s, np.inf)[following])


def _with_a_clock_s(
    solved: SolarDays, start: Facts, starts: Instants, end: Facts, ends: Instants
) -> Floats:
    """The Sun and Moon drift past a clock time, and the next end would then be a day away."""
    following = ends.times_s.searchsorted(starts.times_s, "right")
    found_s = np.append(ends.times_s, np.nan)[following]
    start_half, end_half = _half_day(solved, start), _half_day(solved, end)
    if start_half is None or end_half is None:
        hours = 12 if MOON in (start.body, end.body) else 18
        last_days = end.days.next_allowed(starts.days)
        is_in_time = found_s - starts.times_s <= hours * HOUR_S + (last_days - starts.days) * DAY_S
    else:
        # It must fall in the start's half of the day or the next, unless that day is left out.
        last_days = end.days.next_allowed(starts.days + (start_half + 1 - end_half) // 2)
        end_days: Ints = np.append(ends.days, 0)[following]
        is_in_time = end_days <= last_days
    found_s[~is_in_time] = np.nan
    found_s[np.isnan(found_s) & (last_days >= solved.dates[-1])] = np.inf
    return found_s


def _half_day(solved: SolarDays, facts: Facts) -> int | None:
    """0 for its day's morning, 1 for the evening, 2 for the next morning. None if it has none."""
    if facts.nominal_s is None:
        return None
    if facts.is_clock_only:
        if facts.nominal_s == DAY_S and not solved.clock_lead_s:
            return 1  # 24:00 closes the evening.
        return (facts.nominal_s - solved.clock_lead_s) // _HALF_DAY_S
    half, into_it_s = divmod(facts.nominal_s, _HALF_DAY_S)
    # Around solar noon or midnight, it can be on either side of the clock's.
    return half if HOUR_S <= into_it_s <= _HALF_DAY_S - HOUR_S else None
