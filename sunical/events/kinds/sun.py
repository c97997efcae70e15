"""The Sun's moments, and the bands of altitude between them."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base import N_
from sunical.days.observer import HORIZON, ZENITH, Altitude
from sunical.events.facts import EVENING_S, MIDNIGHT_S, MORNING_S, NOON_S, Facts, Follows, Gives
from sunical.events.kinds.positions import altitude_clause, altitude_words
from sunical.events.node import Miss, Node, Scene, Words
from sunical.events.times import Instants, Stretches
from sunical.sky.ephemeris import SUN

# By whether the Sun is rising, and then by whether it is below the horizon.
_AT_HORIZON = {
    True: N_("the upper edge of the Sun rises above the horizon"),
    False: N_("the upper edge of the Sun sinks below the horizon"),
}
_AT_ANGLE = {
    (True, True): N_("the centre of the Sun is {angle} below the horizon in the morning"),
    (False, True): N_("the centre of the Sun is {angle} below the horizon in the evening"),
    (True, False): N_("the centre of the Sun has risen to {angle} above the horizon"),
    (False, False): N_("the centre of the Sun has sunk to {angle} above the horizon"),
}

_NOT_REACHED = N_("On these days the Sun does not reach {angle}.")
_NO_SUCH_SHADOW = N_("On these days the Sun casts no such shadow.")
_BY_ALTITUDE = Follows.SUN | Follows.SUN_ALTITUDE
_BY_SKYLINE = _BY_ALTITUDE | Follows.SKYLINE


@dataclass(frozen=True)
class Crossing(Node):
    """The Sun rises or sets through an altitude."""

    is_rising: bool
    altitude: Altitude

    @property
    def canonical(self) -> str:
        angle = "" if self.altitude is HORIZON else f":{self.altitude!r}"
        return ("rising" if self.is_rising else "setting") + angle

    @cached_property
    def facts(self) -> Facts:
        follows = _BY_SKYLINE if self.altitude is HORIZON else _BY_ALTITUDE
        return Facts(Gives.MOMENTS, follows, SUN, MORNING_S if self.is_rising else EVENING_S)

    def solve(self, scene: Scene) -> Instants:
        solved = scene.solved
        scene.altitudes.add(self.altitude)
        crossings = solved.sun if self.altitude is HORIZON else solved.crossings(self.altitude)
        times_s = crossings.rises_s if self.is_rising else crossings.sets_s
        return Instants.at(times_s, solved.solar_day(times_s))

    def misses(self, scene: Scene) -> list[Miss]:
        rows = scene.solved.rows_without(scene.instants(self).times_s)
        return [Miss(rows, _NOT_REACHED, self.altitude)]

    def describe(self, words: Words) -> str:
        angle = words.angle(self.altitude)
        if self.is_rising:
            return words.say("Sun rising through {angle}", angle=angle)
        return words.say("Sun setting through {angle}", angle=angle)

    def meaning(self, words: Words) -> str:
        if self.altitude is None:
            return words.say(_AT_HORIZON[self.is_rising])
        clause = _AT_ANGLE[self.is_rising, self.altitude < 0]
        return words.say(clause, angle=words.angle(abs(self.altitude)))


@dataclass(frozen=True)
class Noon(Node):
    canonical = "noon"
    facts = Facts(Gives.MOMENTS, Follows.SUN, SUN, NOON_S)

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.noons_s, scene.solved.dates)


@dataclass(frozen=True)
class SolarMidnight(Node):
    """The solar midnight that follows the day's noon."""

    canonical = "solar-midnight"
    facts = Facts(Gives.MOMENTS, Follows.SUN, SUN, MIDNIGHT_S)

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.midnights_s, scene.solved.dates[:-1])


@dataclass(frozen=True)
class Shadow(Node):
    """The afternoon moment at which a shadow reaches a length, as for the Asr prayer."""

    heights: float  # How much longer than at noon, in heights of the stick.

    facts = Facts(Gives.MOMENTS, _BY_ALTITUDE, SUN, EVENING_S)

    @property
    def canonical(self) -> str:
        return f"shadow:{self.heights!r}"

    def solve(self, scene: Scene) -> Instants:
        times_s = scene.solved.view_of(SUN).shadow_times_s(self.heights)
        return Instants.at(times_s, scene.solved.solar_day(times_s))

    def misses(self, scene: Scene) -> list[Miss]:
        return [Miss(scene.solved.rows_without(scene.instants(self).times_s), _NO_SUCH_SHADOW)]

    def describe(self, words: Words) -> str:
        return words.say("Afternoon shadow +{count}×", count=words.number(self.heights))

    def meaning(self, words: Words) -> str:
        if self.heights == 1:
            return words.say("an object’s shadow has grown since noon by the object’s height")
        return words.say(
            "an object’s shadow has grown since noon by {count} times the object’s height",
            count=words.number(self.heights),
        )


@dataclass(frozen=True)
class Band(Node):
    """The Sun is between two altitudes."""

    low: Altitude
    high: Altitude

    @property
    def canonical(self) -> str:
        return f"band:{self.low!r}:{self.high!r}"

    @cached_property
    def facts(self) -> Facts:
        is_daylight = (self.low, self.high) == (HORIZON, ZENITH)
        return Facts(Gives.PERIODS, _BY_SKYLINE if is_daylight else _BY_ALTITUDE, SUN)

    def solve(self, scene: Scene) -> Stretches:
        solved = scene.solved
        scene.altitudes |= {self.low, self.high}
        above_low = solved.sun.above if self.facts.follows_skyline else solved.above(self.low)
        return scene.dated(self, above_low & ~solved.above(self.high))

    def misses(self, scene: Scene) -> list[Miss]:
        solved, found = scene.solved, scene.stretches(self)
        rows = solved.rows_without(found.start_s) & ~found.contains(solved.noons_s)
        too_high = solved.above(self.high).contains(solved.noons_s)
        return [
            Miss(rows & too_high, _NOT_REACHED, self.high),
            Miss(rows & ~too_high, _NOT_REACHED, self.low),
        ]

    def describe(self, words: Words) -> str:
        return altitude_words(words.say("Sun"), self.low, self.high, words)

    def meaning(self, words: Words) -> str:
        return altitude_clause(SUN, self.low, self.high, words)
