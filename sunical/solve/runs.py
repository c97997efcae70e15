"""Runs of days on which the Sun, or the Moon, neither rises nor sets."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats, is_among, positions
from sunical.base.units import DAY_S
from sunical.days.place_sky import with_enough_margin
from sunical.days.solar_days import SolarDays
from sunical.sky.timescale import J2000_S

MOON_UP, MOON_DOWN = "moon-up", "moon-down"


class Run(NamedTuple):
    state: str
    first_day: int
    last_day: int
    next_change_s: float | None  # The rise or set that ends it; None if a year brings none.
    identity: str  # Survives a change of span, method or height, which can move either end.
    solved: SolarDays


class _Cycle(NamedTuple):
    """A body's mean longitude (Meeus, Astronomical Algorithms, 25.2 and 47.1)."""

    at_j2000_degrees: float
    period_days: float

    def half_at(self, instant_s: float) -> int:
        """Counts the body's stays north and south of the equator."""
        turns = (instant_s - J2000_S) / DAY_S / self.period_days
        return int((self.at_j2000_degrees + 360 * turns) // 180)


_SOLAR, _LUNAR = _Cycle(280.466, 365.24219), _Cycle(218.316, 27.321582)


def sun_runs(solved: SolarDays) -> list[Run]:
    return with_enough_margin(_sun_runs, solved.observer, solved.first_day, solved.last_day)


def moon_runs(solved: SolarDays) -> list[Run]:
    return with_enough_margin(_moon_runs, solved.observer, solved.first_day, solved.last_day)


def _sun_runs(solved: SolarDays) -> list[Run]:
    # A skyline can make several runs in one winter, and they must be counted from the first.
    if solved.observer.skyline and solved.uneventful[solved.rows].any():
        solved.look_further()
    states = {row: solved.states[row] for row in positions(solved.uneventful).tolist()}
    return find_runs(solved, states, solved.sun.above.edges_s)


def _moon_runs(solved: SolarDays) -> list[Run]:
    changes_s = solved.moon.above.edges_s
    busy_days = solved.local.clock_day(changes_s[np.isfinite(changes_s)])
    quiet = positions(~is_among(solved.dates, busy_days))
    # Clock noon, since the Moon's events go by the clock's date.
    noons_s = (solved.dates[quiet] + 0.5) * DAY_S - solved.local.offset_s(solved.noons_s[quiet])
    rows = zip(quiet.tolist(), solved.moon.above.contains(noons_s).tolist(), strict=True)
    states = {row: MOON_UP if is_up else MOON_DOWN for row, is_up in rows}
    return find_runs(solved, states, changes_s, _LUNAR)


def find_runs(
    solved: SolarDays, states: dict[int, str], changes_s: Floats, cycle: _Cycle = _SOLAR
) -> list[Run]:
    """The runs of consecutive rows in one state that touch the span. A change ends each."""
    groups: list[list[int]] = []
    for row, state in states.items():
        # A published method can leap from polar night to midnight sun with no sunrise.
        if states.get(row - 1) == state:
            groups[-1].append(row)
        else:
            groups.append([row])

    runs: list[Run] = []
    seen: Counter[str] = Counter()
    for group in groups:
        first, last = group[0], group[-1]
        middle_s = float(solved.noons_s[first] + solved.noons_s[last]) / 2
        stem = f"{states[first]}:{cycle.half_at(middle_s)}"
        seen[stem] += 1
        first_day, last_day = int(solved.dates[first]), int(solved.dates[last])
        if last_day < solved.first_day or solved.last_day < first_day:
            continue
        if first <= 1 or last >= len(solved.dates) - 2:  # The outermost rows are only half solved.
            solved.look_further()
            stem = f"{states[first]}:always"
        later_s = changes_s[(changes_s > middle_s) & np.isfinite(changes_s)]
        change_s = float(later_s[0]) if later_s.size else None
        identity = f"{stem}:{seen[stem]}"
        runs.append(Run(states[first], first_day, last_day, change_s, identity, solved))
    return runs
