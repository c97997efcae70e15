"""What the rest of the program may know about a node."""

from enum import Enum, Flag, auto
from functools import reduce
from operator import or_
from typing import NamedTuple

from sunical.base.units import HOUR_S
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.sky.ephemeris import Body

MORNING_S, NOON_S, EVENING_S, MIDNIGHT_S = (hour * HOUR_S for hour in (6, 12, 18, 24))


class Gives(Enum):
    MOMENTS = auto()
    PERIODS = auto()
    SUMMARY = auto()  # An all-day line. It can be kept to some days, but not built on.


class Follows(Flag):
    """All that a node's times depend on."""

    SUN = auto()
    MOON = auto()
    STARS = auto()
    CLOCK = auto()
    SKYLINE = auto()  # Sunrise or sunset, which a skyline moves.
    SUN_ALTITUDE = auto()  # So polar night and midnight sun matter to it.
    MOON_HORIZON = auto()  # So days with the Moon up or down throughout matter to it.


class ByClock(Enum):
    """Whether a moment's time is one on the clock. A choice's may be on some days only."""

    NEVER = auto()
    SOMETIMES = auto()
    ALWAYS = auto()


class Facts(NamedTuple):
    gives: Gives
    follows: Follows
    body: Body | None  # Whose bearing is shown.
    # When in its day a moment is, with sunrise at 06:00 and sunset at 18:00. None for the Moon.
    nominal_s: int | None = None
    is_finished: bool = False  # A choice, share or rounding: it has no time "before offsets".
    by_clock: ByClock = ByClock.NEVER
    shift_s: int = 0  # The furthest that offsets move a time from its own day.
    days: DayFilter = EVERY_DAY  # It occurs on no others.
    all_day: bool = False
    is_day_line: bool = False  # Its time is the day's sunrise and sunset, not an instant.
    is_yearly: bool = False  # Each variant occurs once a year, on a day that can move.
    length_variants: tuple[int, ...] = ()  # These show the day's length instead of a time.
    variant_bodies: tuple[Body, ...] = ()  # In place of `body`, if that differs by variant.

    @property
    def follows_skyline(self) -> bool:
        return Follows.SKYLINE in self.follows

    @property
    def is_clock_only(self) -> bool:
        return self.by_clock is ByClock.ALWAYS or self.follows is Follows.CLOCK

    def shifted(self, shift_s: int) -> "Facts":
        nominal_s = None if self.nominal_s is None else self.nominal_s + shift_s
        return self._replace(nominal_s=nominal_s, shift_s=self.shift_s + abs(shift_s))


def combined(gives: Gives, *parts: Facts) -> Facts:
    """Of a node that is built from others. The first with a body gives the bearing."""
    return Facts(
        gives=gives,
        follows=reduce(or_, (part.follows for part in parts)),
        body=next((part.body for part in parts if part.body), None),
        shift_s=max(part.shift_s for part in parts),
    )
