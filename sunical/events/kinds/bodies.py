"""Where a body is each day: its risings, transits, altitudes and bearings."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base import N_
from sunical.base.intervals import ALWAYS, NEVER, Intervals
from sunical.days.observer import HORIZON, NADIR, ZENITH, Altitude
from sunical.events.facts import EVENING_S, MIDNIGHT_S, MORNING_S, NOON_S, Facts, Follows, Gives
from sunical.events.node import Instants, Miss, Node, Scene, Stretches, Words
from sunical.sky.ephemeris import GALAXY, MOON, SUN, Body
from sunical.sky.model import Level
from sunical.sky.phases import lit_above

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


@dataclass(frozen=True)
class MoonCrossing(Node):
    is_rising: bool

    facts = Facts(Gives.MOMENTS, Follows.MOON | Follows.MOON_HORIZON, MOON)

    @property
    def canonical(self) -> str:
        return "moonrise" if self.is_rising else "moonset"

    def solve(self, scene: Scene) -> Instants:
        moon = scene.solved.moon
        times_s = moon.rises_s if self.is_rising else moon.sets_s
        return Instants.at(times_s, scene.solved.local.clock_day(times_s))


@dataclass(frozen=True)
class MoonTransit(Node):
    """The Moon's hour angle is zero, whether it is up or not."""

    canonical = "moon-transit"
    facts = Facts(Gives.MOMENTS, Follows.MOON, MOON)

    def solve(self, scene: Scene) -> Instants:
        times_s = scene.solved.view_of(MOON).transits_s
        return Instants.at(times_s, scene.solved.local.clock_day(times_s))


@dataclass(frozen=True)
class MoonUp(Node):
    is_up: bool

    facts = Facts(Gives.PERIODS, Follows.MOON, MOON)

    @property
    def canonical(self) -> str:
        return "moon-up" if self.is_up else "moon-down"

    def solve(self, scene: Scene) -> Stretches:
        up = scene.solved.moon.above
        return scene.dated(self, up if self.is_up else ~up)

    def meaning(self, words: Words) -> str:
        return words.say("the Moon is up") if self.is_up else words.say("the Moon is down")


@dataclass(frozen=True)
class MoonLit(Node):
    low_percent: float
    high_percent: float

    facts = Facts(Gives.PERIODS, Follows.MOON, MOON)

    @property
    def canonical(self) -> str:
        return f"moon-lit:{self.low_percent!r}:{self.high_percent!r}"

    def solve(self, scene: Scene) -> Stretches:
        def above(percent: float) -> Intervals:
            if percent in (0, 100):
                return ALWAYS if percent == 0 else NEVER
            return lit_above(percent / 100, scene.solved.noons_s[0], scene.solved.noons_s[-1])

        return scene.dated(self, above(self.low_percent) & ~above(self.high_percent))

    def describe(self, words: Words) -> str:
        low, high = words.number(self.low_percent), words.number(self.high_percent)
        return words.say("Moon {low}–{high}% lit", low=low, high=high)

    def meaning(self, words: Words) -> str:
        low, high = words.number(self.low_percent), words.number(self.high_percent)
        return words.say("the Moon is {low}% to {high}% lit", low=low, high=high)


_FOLLOWS = {SUN: Follows.SUN, MOON: Follows.MOON, GALAXY: Follows.STARS}
_NAMES = {SUN: N_("Sun"), MOON: N_("Moon"), GALAXY: N_("Galactic centre")}
_SUBJECTS = {SUN: N_("the Sun"), MOON: N_("the Moon"), GALAXY: N_("the centre of the Milky Way")}


@dataclass(frozen=True)
class AltitudeRange(Node):
    """A body's centre is between two unrefracted altitudes. The Sun uses `Band`, for any method."""

    body: Body
    low: float
    high: float

    @property
    def canonical(self) -> str:
        return f"{self.body.name}-altitude:{self.low!r}:{self.high!r}"

    @cached_property
    def facts(self) -> Facts:
        return Facts(Gives.PERIODS, _FOLLOWS[self.body], self.body)

    def solve(self, scene: Scene) -> Stretches:
        def above(degrees: float) -> Intervals:
            if degrees in (NADIR, ZENITH):
                return ALWAYS if degrees == NADIR else NEVER
            return scene.solved.view_of(self.body).crossings(Level(degrees)).above

        return scene.dated(self, above(self.low) & ~above(self.high))

    def describe(self, words: Words) -> str:
        return altitude_words(words.say(_NAMES[self.body]), self.low, self.high, words)

    def meaning(self, words: Words) -> str:
        return altitude_clause(self.body, self.low, self.high, words)


@dataclass(frozen=True)
class BearingRange(Node):
    """A body, up or not, is in the range clockwise from the first bearing to the second."""

    body: Body
    first: float
    second: float

    @property
    def canonical(self) -> str:
        return f"{self.body.name}-bearing:{self.first % 360!r}:{self.second % 360!r}"

    @cached_property
    def facts(self) -> Facts:
        return Facts(Gives.PERIODS, _FOLLOWS[self.body], self.body)

    def solve(self, scene: Scene) -> Stretches:
        view = scene.solved.view_of(self.body)
        past_first, short_of_second = view.clockwise_of(self.first), ~view.clockwise_of(self.second)
        # Each is a half circle. A range up to 180° is their intersection; a wider one, their union.
        if (self.second - self.first) % 360 <= 180:
            return scene.dated(self, past_first & short_of_second)
        return scene.dated(self, past_first | short_of_second)

    def describe(self, words: Words) -> str:
        return words.say(
            "{body} at a bearing of {first} to {second}",
            body=words.say(_NAMES[self.body]),
            first=words.angle(self.first),
            second=words.angle(self.second),
        )

    def meaning(self, words: Words) -> str:
        return words.say(
            "{body} is at a bearing of {first} to {second}",
            body=words.say(_SUBJECTS[self.body]),
            first=words.angle(self.first),
            second=words.angle(self.second),
        )


def altitude_words(body: str, low: Altitude, high: Altitude, words: Words) -> str:
    fields = {"body": body, "low": words.angle(low), "high": words.angle(high)}
    if high == ZENITH:
        return words.say("{body} above {low}", **fields)
    if low == NADIR:
        return words.say("{body} below {high}", **fields)
    return words.say("{body} between {low} and {high}", **fields)


def altitude_clause(body: Body, low: Altitude, high: Altitude, words: Words) -> str:
    subject = words.say(_SUBJECTS[body])
    fields = {"body": subject, "low": words.angle(low), "high": words.angle(high)}
    if high == ZENITH:
        return words.say("{body} is above {low}", **fields)
    if low == NADIR:
        return words.say("{body} is below {high}", **fields)
    return words.say("{body} is between {low} and {high}", **fields)
