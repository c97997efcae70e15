"""`a..b`: from each occurrence of one moment to the next of another, as `docs/events.md` says."""

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Bools, Floats, Intervals, Ints
from sunical.base.units import DAY_S, HOUR_S
from sunical.days.observer import HORIZON
from sunical.days.place_sky import SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter, without_eve
from sunical.events.facts import ByClock, Facts, Follows, Gives
from sunical.events.kinds.logic import During
from sunical.events.node import Instants, Miss, Node, Scene, Stretches

_NO_END = N_("On these days the period has no end.")
_HALF_DAY_S = DAY_S // 2
_JUST_MISSED_S = 3 * HOUR_S
_WEEK_AND_A_DAY_S = 8 * DAY_S


class Between(Node):
    start: Node
    end: Node

    form = "{start}..{end}"
    name = "{start:name} → {end:name}"
    phrase = N_("from {start:noun} to {end:noun}")
    is_phrase = has_preposition = True

    def find_facts(self) -> Facts:
        return super().find_facts()._replace(days=self.start.facts.days)

    def solve_on(self, scene: Scene, days: DayFilter) -> Stretches:
        solved = scene.solved
        starts, ends = scene.instants(self.start), scene.instants(self.end)
        # Filter now: a dropped period must not trim.
        starts = starts[days.allows(starts.days, solved.observer)]
        end_s = _ends_s(scene, self.start, starts, self.end)

        # A period that began before the margin could last until the first known end.
        may_start_before_margin = not (ends.anchors_s < solved.trusted_from_s).any()
        runs_past_margin = np.isinf(end_s[starts.anchors_s < solved.trusted_to_s]).any()
        if may_start_before_margin or runs_past_margin:
            solved.look_further()
        starts, end_s = starts[np.isfinite(end_s)], end_s[np.isfinite(end_s)]

        previous_end_s = np.append(-np.inf, end_s)[:-1]
        start_s = np.maximum(starts.times_s, previous_end_s)
        lasting = start_s < end_s
        scene.trimmed_days += starts.days[lasting & (start_s > starts.times_s)].tolist()
        return Stretches.of(Intervals(start_s, end_s), starts.days)[lasting]

    def misses(self, scene: Scene) -> list[Miss]:
        has_period = scene.rows_with(self)  # Its end may come days later.
        lacks_an_end = scene.rows_with(self.start) & ~has_period
        found = []
        for miss in super().misses(scene):
            is_day_before_miss = np.append(miss.rows[1:], False) & lacks_an_end
            found.append(miss._replace(rows=(miss.rows & ~has_period) | is_day_before_miss))
        if _are_daily_by_the_sun(self.start, self.end):
            # The polar notices say that there is no sunset, but not that `noon..sunset` is lost.
            at_horizon = [miss.rows for miss in found if miss.altitude is HORIZON]
            found += [Miss(rows & lacks_an_end, _NO_END) for rows in at_horizon]
        return found


def _ends_s(scene: Scene, start_node: Node, starts: Instants, end_node: Node) -> Floats:
    """Each start's end: infinite if it may lie beyond the margin, and NaN if there is none."""
    start, end, ends = start_node.facts, end_node.facts, scene.instants(end_node)
    clocks = {start.by_clock, end.by_clock}
    is_derived = (start.is_derived or end.is_derived) and start_node != end_node
    if clocks not in ({ByClock.ALWAYS}, {ByClock.NEVER}):
        found_s = _with_a_clock_s(scene.solved, start, starts, end, ends)
    elif ByClock.NEVER in clocks and is_derived:
        found_s = _next_by_derived_times_s(starts, ends)
    else:
        found_s = _next_s(starts, ends)

    # Without this, `sunset..astronomical-dusk` would last through a summer that has no dusk.
    if _are_daily_by_the_sun(start_node, end_node):
        found_s[_restarts(starts, scene.instants(start_node), ends, found_s)] = np.nan

    # With a day filter, drop a period whose end is over 8 days away, as from March to October.
    if _is_short(start.days, end.days) and end.nominal_s is not None:
        found_s[(found_s - starts.times_s > _WEEK_AND_A_DAY_S) & np.isfinite(found_s)] = np.nan
    return found_s


def _is_short(start: DayFilter, end: DayFilter) -> bool:
    """Whether a span with these days at its ends is meant to last a week at most."""
    ours, theirs = ({frozenset(map(without_eve, each)) for each in d.lists} for d in (start, end))
    if ours & theirs or (start.has_months and start.months == end.months):
        return True
    is_scattered = start.has_weekdays or start.lists != start.season.lists
    shares_exceptions = not set(start.excepted).isdisjoint(end.excepted)
    return (is_scattered or shares_exceptions) and end.season == EVERY_DAY


def _restarts(starts: Instants, every_start: Instants, ends: Instants, found_s: Floats) -> Bools:
    """Whether each start comes again before the end found for it, ignoring offsets."""
    again = every_start.anchors_s.searchsorted(starts.anchors_s, "right")
    again_s = np.append(every_start.anchors_s, np.inf)[again]
    return again_s < np.append(ends.anchors_s, np.inf)[ends.times_s.searchsorted(found_s)]


def _are_daily_by_the_sun(*moments: Node) -> bool:
    """Whether they all follow only the Sun's daily course, with no days of their own."""
    return all(
        not each.facts.follows & (Follows.MOON | Follows.STARS | Follows.CLOCK)
        and not (each.facts.all_day or isinstance(each, During))
        and each.facts.days == EVERY_DAY
        and _are_daily_by_the_sun(*(p for p in each.parts if p.facts.gives is Gives.MOMENTS))
        for each in moments
    )


def _next_s(starts: Instants, ends: Instants) -> Floats:
    """The first end after each start, comparing their times before offsets."""
    anchors_s, times_s = np.append(ends.anchors_s, np.inf), np.append(ends.times_s, np.inf)
    following = ends.anchors_s.searchsorted(starts.anchors_s)
    # `sunset-1h..sunset` is the hour before one sunset, but `sunset..sunset` runs to the next.
    is_same = anchors_s[following] == starts.anchors_s
    following[is_same & (times_s[following] <= starts.times_s)] += 1
    return times_s[following]


def _next_by_derived_times_s(starts: Instants, ends: Instants) -> Floats:
    """The next end for each start, when either is a choice, a share or a rounding.

    An offset under 12 hours counts if it puts the start before the end. So
    `sunset-40m..round-down(sunset-18m)` is 22 minutes, though sunset itself is after the end.
    """

    def with_small_offsets_s(found: Instants) -> Floats:
        is_small = np.abs(found.times_s - found.anchors_s) < _HALF_DAY_S
        return np.where(is_small, found.times_s, found.anchors_s)

    from_s = np.minimum(starts.anchors_s, with_small_offsets_s(starts))
    until_s = np.maximum(ends.anchors_s, with_small_offsets_s(ends))
    following = until_s.searchsorted(from_s, "right")
    # An end shortly before the start is taken as the intended one, so there is no period.
    missed_by_s = from_s - np.append(-np.inf, until_s)[following]
    just_missed = missed_by_s < _JUST_MISSED_S
    return np.where(just_missed, np.nan, np.append(ends.times_s, np.inf)[following])


def _with_a_clock_s(
    solved: SolarDays, start: Facts, starts: Instants, end: Facts, ends: Instants
) -> Floats:
    """The next end, or NaN if the Sun or Moon has drifted past the clock time, so it is too far."""
    following = ends.times_s.searchsorted(starts.times_s, "right")
    found_s = np.append(ends.times_s, np.nan)[following]
    start_half, end_half = _half_day(solved, start), _half_day(solved, end)
    if start_half is None or end_half is None:
        hours = 12 if start.is_of_other_body or end.is_of_other_body else 18
        last_days = end.days.next_allowed(starts.days, solved.observer)
        is_in_time = found_s - starts.times_s <= hours * HOUR_S + (last_days - starts.days) * DAY_S
    else:
        # The end must be in the start's half-day or the next, or else on the next allowed day.
        first_days = starts.days + (start_half + 1 - end_half) // 2
        last_days = end.days.next_allowed(first_days, solved.observer)
        end_days: Ints = np.append(ends.days, 0)[following]
        is_in_time = end_days <= last_days
    found_s[~is_in_time] = np.nan
    found_s[np.isnan(found_s) & (last_days >= solved.dates[-1])] = np.inf
    return found_s


def _half_day(solved: SolarDays, facts: Facts) -> int | None:
    """A moment's half-day: 0 for morning, 1 for evening, 2 for next morning, None if unknown."""
    if facts.nominal_s is None:
        return None
    if facts.is_clock_only:
        if facts.nominal_s == DAY_S and not solved.clock_lead_s:
            return 1  # 24:00 counts as the evening.
        return (facts.nominal_s - solved.clock_lead_s) // _HALF_DAY_S
    half, into_it_s = divmod(facts.nominal_s, _HALF_DAY_S)
    # Within an hour of solar noon or midnight, a moment can fall in either half of the clock's day.
    return half if HOUR_S <= into_it_s <= _HALF_DAY_S - HOUR_S else None
