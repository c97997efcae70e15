"""Where a body is each day: its risings, transits, altitudes and bearings."""

from typing import NamedTuple

from sunical.base import N_
from sunical.days.observer import HORIZON, NADIR, ZENITH, Altitude
from sunical.events.facts import EVENING_S, MIDNIGHT_S, MORNING_S, NOON_S, Facts, Follows, Gives
from sunical.events.node import Instants, Miss, Node, Scene, Stretches, Words
from sunical.sky.ephemeris import GALAXY, MOON, SUN, Body
from sunical.sky.phases import lit_above

Wording = tuple[str, str, dict[str, str]]


class _Traits(NamedTuple):
    follows: Follows
    title: str
    subject: str  # As it begins a clause.


_BODIES = {
    SUN: _Traits(Follows.SUN, N_("Sun"), N_("the Sun")),
    MOON: _Traits(Follows.MOON, N_("Moon"), N_("the Moon")),
    GALAXY: _Traits(Follows.STARS, N_("Galactic centre"), N_("the centre of the Milky Way")),
}
_BY_ALTITUDE = Follows.SUN | Follows.SUN_ALTITUDE
_BY_SKYLINE = _BY_ALTITUDE | Follows.SKYLINE

# By the direction, and then by whether the angle is below the horizon.
_CROSSINGS = {
    ("rising", HORIZON): N_("the upper edge of the Sun rises above the horizon"),
    ("setting", HORIZON): N_("the upper edge of the Sun sinks below the horizon"),
    ("rising", True): N_("the centre of the Sun is {angle} below the horizon in the morning"),
    ("setting", True): N_("the centre of the Sun is {angle} below the horizon in the evening"),
    ("rising", False): N_("the centre of the Sun has risen to {angle} above the horizon"),
    ("setting", False): N_("the centre of the Sun has sunk to {angle} above the horizon"),
}
_NOT_REACHED = N_("On these days the Sun does not reach {angle}.")
_NO_SUCH_SHADOW = N_("On these days the Sun casts no such shadow.")


class OfBody(Node):
    """An event that any body can have."""

    body: Body

    gives, also_follows = Gives.PERIODS, Follows(0)

    def find_facts(self) -> Facts:
        return Facts(self.gives, _BODIES[self.body].follows | self.also_follows, self.body)

    def wording(self, words: Words) -> Wording:
        """The messages of its name and of its meaning, and their fields other than `{body}`."""
        return "", "", {}

    def describe(self, words: Words) -> str:
        name, _, fields = self.wording(words)
        return words.say(name, body=words.say(_BODIES[self.body].title), **fields)

    def meaning(self, words: Words) -> str:
        _, clause, fields = self.wording(words)
        return clause and words.say(clause, body=words.say(_BODIES[self.body].subject), **fields)


class AtHorizon(OfBody):
    side: str  # "rise" or "set".

    form = "{body.name}{side}"
    gives, also_follows = Gives.MOMENTS, Follows.MOON_HORIZON

    def solve(self, scene: Scene) -> Instants:
        found = scene.solved.crossings(HORIZON, self.body)
        return scene.moments(self, found.rises_s if self.side == "rise" else found.sets_s)


class Transit(OfBody):
    """The hour angle is zero, whether the body is up or not."""

    form = "{body.name}-transit"
    gives = Gives.MOMENTS

    def solve(self, scene: Scene) -> Instants:
        return scene.moments(self, scene.solved.view_of(self.body).transits_s)


class UpOrDown(OfBody):
    state: str  # "up" or "down".

    form = "{body.name}-{state}"

    def solve(self, scene: Scene) -> Stretches:
        up = scene.solved.above(HORIZON, self.body)
        return scene.dated(self, up if self.state == "up" else ~up)

    def wording(self, words: Words) -> Wording:
        return "", N_("the Moon is up") if self.state == "up" else N_("the Moon is down"), {}


class AltitudeRange(OfBody):
    """A body's centre is between two unrefracted altitudes."""

    low: Altitude
    high: Altitude

    form = "{body.name}-altitude:{low}:{high}"

    def solve(self, scene: Scene) -> Stretches:
        above = scene.solved.above
        return scene.dated(self, above(self.low, self.body) & ~above(self.high, self.body))

    def wording(self, words: Words) -> Wording:
        angles = {"low": words.angle(self.low), "high": words.angle(self.high)}
        if self.high == ZENITH:
            return N_("{body} above {low}"), N_("{body} is above {low}"), angles
        if self.low == NADIR:
            return N_("{body} below {high}"), N_("{body} is below {high}"), angles
        name = N_("{body} between {low} and {high}")
        return name, N_("{body} is between {low} and {high}"), angles


class BearingRange(OfBody):
    """A body, up or not, is in the range clockwise from the first bearing to the second."""

    first: float
    second: float

    also_follows = Follows.BEARING

    @property
    def canonical(self) -> str:
        return f"{self.body.name}-bearing:{self.first % 360}:{self.second % 360}"

    def solve(self, scene: Scene) -> Stretches:
        view = scene.solved.view_of(self.body)
        past_first, short_of_second = view.clockwise_of(self.first), ~view.clockwise_of(self.second)
        # Each is a half circle. A range up to 180° is their intersection; a wider one, their union.
        if (self.second - self.first) % 360 <= 180:
            return scene.dated(self, past_first & short_of_second)
        return scene.dated(self, past_first | short_of_second)

    def wording(self, words: Words) -> Wording:
        angles = {"first": words.angle(self.first), "second": words.angle(self.second)}
        name = N_("{body} at a bearing of {first} to {second}")
        return name, N_("{body} is at a bearing of {first} to {second}"), angles


class Lit(OfBody):
    """So many percent of the Moon's disc are lit."""

    low: float
    high: float

    form = "moon-lit:{low}:{high}"

    def solve(self, scene: Scene) -> Stretches:
        ends_s = scene.solved.noons_s[[0, -1]]
        above_low, above_high = (lit_above(each / 100, *ends_s) for each in (self.low, self.high))
        return scene.dated(self, above_low & ~above_high)

    def wording(self, words: Words) -> Wording:
        shares = {"low": words.number(self.low), "high": words.number(self.high)}
        return N_("Moon {low}–{high}% lit"), N_("the Moon is {low}% to {high}% lit"), shares


# The Sun has nodes of its own. They follow the method and the skyline, and explain missed days.


class Crossing(Node):
    direction: str  # "rising" or "setting".
    altitude: Altitude

    @property
    def canonical(self) -> str:
        return self.direction if self.altitude is HORIZON else f"{self.direction}:{self.altitude}"

    def find_facts(self) -> Facts:
        follows = _BY_SKYLINE if self.altitude is HORIZON else _BY_ALTITUDE
        nominal_s = MORNING_S if self.direction == "rising" else EVENING_S
        return Facts(Gives.MOMENTS, follows, SUN, nominal_s)

    def solve(self, scene: Scene) -> Instants:
        scene.altitudes.add(self.altitude)
        found = scene.solved.sun if self.altitude is None else scene.solved.crossings(self.altitude)
        return scene.moments(self, found.rises_s if self.direction == "rising" else found.sets_s)

    def misses(self, scene: Scene) -> list[Miss]:
        rows = scene.solved.rows_without(scene.instants(self).times_s)
        return [Miss(rows, _NOT_REACHED, self.altitude)]

    def describe(self, words: Words) -> str:
        if self.direction == "rising":
            return words.say("Sun rising through {angle}", angle=words.angle(self.altitude))
        return words.say("Sun setting through {angle}", angle=words.angle(self.altitude))

    def meaning(self, words: Words) -> str:
        clause = _CROSSINGS[self.direction, None if self.altitude is None else self.altitude < 0]
        return words.say(clause, angle=words.angle(abs(self.altitude or 0)))


class Band(AltitudeRange):
    form = "band:{low}:{high}"

    def find_facts(self) -> Facts:
        is_daylight = (self.low, self.high) == (HORIZON, ZENITH)
        return Facts(Gives.PERIODS, _BY_SKYLINE if is_daylight else _BY_ALTITUDE, SUN)

    def solve(self, scene: Scene) -> Stretches:
        scene.altitudes |= {self.low, self.high}
        if self.facts.follows_skyline:
            return scene.dated(self, scene.solved.sun.above.joined())
        return super().solve(scene)

    def misses(self, scene: Scene) -> list[Miss]:
        solved, found = scene.solved, scene.stretches(self)
        rows = solved.rows_without(found.start_s) & ~found.contains(solved.noons_s)
        too_high = solved.above(self.high).contains(solved.noons_s)
        causes = ((too_high, self.high), (~too_high, self.low))
        return [Miss(rows & cause, _NOT_REACHED, altitude) for cause, altitude in causes]


class Noon(Node):
    form = "noon"
    facts = Facts(Gives.MOMENTS, Follows.SUN, SUN, NOON_S)

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.noons_s, scene.solved.dates)


class SolarMidnight(Node):
    form = "solar-midnight"
    facts = Facts(Gives.MOMENTS, Follows.SUN, SUN, MIDNIGHT_S)

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.midnights_s, scene.solved.dates[:-1])  # After each noon.


class Shadow(OfBody):
    """The afternoon moment at which a shadow reaches a length, as for the Asr prayer."""

    heights: float  # How much longer than at noon, in heights of the stick.

    form = "shadow:{heights}"
    facts = Facts(Gives.MOMENTS, _BY_ALTITUDE, SUN, EVENING_S)

    def solve(self, scene: Scene) -> Instants:
        return scene.moments(self, scene.solved.view_of(SUN).shadow_times_s(self.heights))

    def misses(self, scene: Scene) -> list[Miss]:
        return [Miss(scene.solved.rows_without(scene.instants(self).times_s), _NO_SUCH_SHADOW)]

    def wording(self, words: Words) -> Wording:
        clause = N_("an object’s shadow has grown since noon by {count} times the object’s height")
        if self.heights == 1:
            clause = N_("an object’s shadow has grown since noon by the object’s height")
        return N_("Afternoon shadow +{count}×"), clause, {"count": words.number(self.heights)}
