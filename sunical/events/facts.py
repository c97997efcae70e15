"""What the rest of the program may know about a node."""

from enum import Enum, Flag, auto
from functools import reduce
from operator import or_
from typing import NamedTuple

from sunical.base.units import HOUR_S
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.sky.ephemeris import SUN, Body

MORNING_S, NOON_S, EVENING_S, MIDNIGHT_S = (hour * HOUR_S for hour in (6, 12, 18, 24))


class Gives(Enum):
    MOMENTS = auto()
    PERIODS = auto()
    SUMMARY = auto()  # An all-day line. It takes `on` and `in`, but no other operator.


class Follows(Flag):
    """What a node's times depend on."""

    SUN = auto()
    MOON = auto()
    STARS = auto()  # Or planets.
    CLOCK = auto()
    PLANS = auto()  # The user's own.
    SKYLINE = auto()  # Sunrise or sunset, which a skyline moves.
    SUN_ALTITUDE = auto()  # Affected by polar night and midnight sun.
    MOON_HORIZON = auto()  # Affected by days on which the Moon stays up or stays down.
    BEARING = auto()  # A range of bearings, which a body can cross in seconds.


class ByClock(Enum):
    """Whether a moment is a fixed clock time. `earliest(sunset, 21:00)` is one only sometimes."""

    NEVER = auto()
    SOMETIMES = auto()
    ALWAYS = auto()


class Facts(NamedTuple):
    gives: Gives
    follows: Follows
    body: Body | None  # The body whose bearing is shown.
    # A moment's rough time of day, taking sunrise as 06:00 and sunset as 18:00. None for the Moon.
    nominal_s: int | None = None
    is_derived: bool = False  # A choice, share or rounding, which has no time "before offsets".
    by_clock: ByClock = ByClock.NEVER
    shift_s: int = 0  # The furthest that offsets move a time from its own day.
    days: DayFilter = EVERY_DAY  # The only days on which the event can occur.
    all_day: bool = False
    is_day_line: bool = False  # Its time is the day's sunrise and sunset, not an instant.
    is_yearly: bool = False  # Each variant occurs once a year, on a day that can move.
    shows_moon: bool = False  # Its usual words say how much of the Moon is lit.
    length_variants: tuple[int, ...] = ()  # The variants that show a day length instead of a time.
    variant_bodies: tuple[Body, ...] = ()  # Replaces `body` if the body differs by variant.
    last_day: int | None = None  # That of the timetable which lists it, if its dates have years.
    notes: tuple[str, ...] = ()  # By variant, if it is an owner's notes, which have no time.

    @property
    def follows_skyline(self) -> bool:
        return Follows.SKYLINE in self.follows

    @property
    def needs_plans(self) -> bool:
        return Follows.PLANS in self.follows

    @property
    def is_clock_only(self) -> bool:
        return self.by_clock is ByClock.ALWAYS or self.follows is Follows.CLOCK

    @property
    def is_of_other_body(self) -> bool:
        """Whether it is first of the Moon, a planet or a star, and so drifts round the clock."""
        return self.body not in (SUN, None)

    def shifted(self, shift_s: int) -> "Facts":
        nominal_s = None if self.nominal_s is None else self.nominal_s + shift_s
        return self._replace(nominal_s=nominal_s, shift_s=self.shift_s + abs(shift_s))

    def derived(self) -> "Facts":
        """The facts of a time that is worked out from this one, and so is no fixed clock time."""
        by_clock = ByClock.NEVER if self.by_clock is ByClock.NEVER else ByClock.SOMETIMES
        return self._replace(by_clock=by_clock, is_derived=True)

    def using(self, period: "Facts") -> "Facts":
        """The facts of this moment, when it also depends on a period."""
        shift_s = max(self.shift_s, period.shift_s)
        return self._replace(follows=self.follows | period.follows, shift_s=shift_s)


def combined(gives: Gives, *parts: Facts) -> Facts:
    """The facts of a node built from parts. The first part with a body gives the bearing."""
    follows = reduce(or_, (part.follows for part in parts))
    body = next((part.body for part in parts if part.body), None)
    return Facts(gives, follows, body, shift_s=max(part.shift_s for part in parts))
