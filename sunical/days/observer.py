"""The observer, the altitudes and states that the observer sees, and the local clock."""

from bisect import bisect_left
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, to_datetime
from sunical.places.zones import load_zone, standard_offset_s, utc_offset_s

Skyline = tuple[tuple[float, float], ...]  # (azimuth, apparent altitude) in degrees, by azimuth.

# The altitude of the Sun's centre, in degrees. The horizon has no fixed angle: it depends on the
# Sun's distance and the observer's height.
Altitude = float | None
HORIZON: Altitude = None
ZENITH, NADIR = 90.0, -90.0
TWILIGHTS = {"astronomical": -18.0, "nautical": -12.0, "civil": -6.0}

# A day is normal if the body rises or sets on it.
NORMAL, MOON_UP, MOON_DOWN = "normal", "moon-up", "moon-down"
MIDNIGHT_SUN, POLAR_NIGHT, NO_DIRECT_SUN = "midnight-sun", "polar-night", "no-direct-sun"


class Observer(NamedTuple):
    """The place and method: every input that affects an event's time or day."""

    latitude: float
    longitude: float
    zone: str
    method: str
    height_metres: float
    skyline: Skyline | None
    hijri_shift_days: int = 0  # How much later Hijri months begin than Umm al-Qura's.
    hijri_starts: tuple[tuple[int, int], ...] = ()  # Each sighted month's count, and its first day.


_PROBE_S = 3 * DAY_S  # No offset in the zone database has lasted less than this.
_BLOCK_S = 16 * _PROBE_S


class LocalTime:
    def __init__(self, zone: str, first_day: int, last_day: int) -> None:
        clock, first_s, last_s = load_zone(zone), first_day * DAY_S, (last_day + 1) * DAY_S
        blocks = range(first_s // _BLOCK_S, last_s // _BLOCK_S + 1)
        changes_s = (change_s for block in blocks for change_s in _changes_s(clock, block))
        starts_s = [first_s, *(each_s for each_s in changes_s if first_s < each_s <= last_s)]
        self.changes_s = np.array(starts_s[1:], dtype=np.int64)
        # The lists below have an entry for the start, and one for each change.
        starts = [to_datetime(start_s, clock) for start_s in starts_s]
        self.offsets_s = np.array(list(map(utc_offset_s, starts)), dtype=np.int64)
        self._standard_s = np.array(list(map(standard_offset_s, starts)), dtype=np.int64)
        self._names = [str(start.tzname()) for start in starts]

    def offset_s(self, instants_s: Floats | Ints) -> Ints:
        return self.offsets_s[self._rule_indices(instants_s)]

    def standard_offset_s(self, instants_s: Floats) -> Ints:
        return self._standard_s[self._rule_indices(instants_s)]

    def abbreviations(self, instants_s: Ints) -> list[str]:
        return [self._names[rule] for rule in self._rule_indices(instants_s).tolist()]

    def wall_s(self, instants_s: Ints) -> Ints:
        """Local wall time, in seconds since 1970-01-01 00:00 on the local clock."""
        return instants_s + self.offset_s(instants_s)

    def day_and_second(self, instants_s: Ints) -> tuple[Ints, Ints]:
        """The local day, and the seconds since local midnight."""
        return np.divmod(self.wall_s(instants_s), DAY_S)

    def instants_s(self, wall_s: Ints) -> Ints:
        """Convert wall times to instants. In a clock change, use the old offset (RFC 5545, 3.3.5).

        So a repeated time means its first occurrence, and 02:30 in a skipped hour means 03:30.
        """
        takes_effect_s = self.changes_s + np.maximum(self.offsets_s[:-1], self.offsets_s[1:])
        return wall_s - self.offsets_s[takes_effect_s.searchsorted(wall_s, "right")]

    def clock_day(self, instants_s: Floats | Ints) -> Ints:
        return ((instants_s + self.offset_s(instants_s)) // DAY_S).astype(np.int64)

    def rounded_s(self, instants_s: Floats, step_s: int) -> Ints:
        """Round instants on the local clock, since some old offsets are not whole minutes."""
        offset_s = self.offset_s(instants_s)
        return np.floor((instants_s + offset_s) / step_s + 0.5).astype(np.int64) * step_s - offset_s

    def _rule_indices(self, instants_s: Floats | Ints) -> Ints:
        return self.changes_s.searchsorted(instants_s, "right")


local_time = lru_cache(maxsize=2048)(LocalTime)


@lru_cache(maxsize=16_384)  # Cached by block, since a feed's span and its almanac's overlap.
def _changes_s(clock: tzinfo, block: int) -> tuple[int, ...]:
    """Find a block's clock changes. zoneinfo lists none, so probe every few days and bisect."""
    found_s, known_s = [], block * _BLOCK_S
    rule = _rule(clock, known_s)

    def has_changed(instant_s: int) -> bool:
        return _rule(clock, instant_s) != rule

    for probe_s in range(known_s + _PROBE_S, known_s + _BLOCK_S + 1, _PROBE_S):
        while has_changed(probe_s):
            known_s += bisect_left(range(known_s, probe_s + 1), True, key=has_changed)
            found_s.append(known_s)
            rule = _rule(clock, known_s)
        known_s = probe_s
    return tuple(found_s)


def _rule(clock: tzinfo, instant_s: int) -> object:
    """A value that changes whenever the offset, the standard offset or the abbreviation does."""
    local = to_datetime(instant_s, clock)
    return local.utcoffset(), local.dst(), local.tzname()
