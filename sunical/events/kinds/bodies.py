"""Where a body is each day: its risings, transits, altitudes and bearings."""

from typing import NamedTuple

from sunical.base import N_
from sunical.days.observer import HORIZON, NADIR, ZENITH, Altitude
from sunical.events.facts import EVENING_S, MIDNIGHT_S, MORNING_S, NOON_S, Facts, Follows, Gives
from sunical.events.node import Instants, Miss, Node, Scene, Stretches
from sunical.sky.ephemeris import GALAXY, MOON, SUN, Body
from sunical.sky.phases import lit_above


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
    ("rising", True): N_("the centre of the Sun is {size:angle} below the horizon in the morning"),
    ("setting", True): N_("the centre of the Sun is {size:angle} below the horizon in the evening"),
    ("rising", False): N_("the centre of the Sun has risen to {size:angle} above the horizon"),
    ("setting", False): N_("the centre of the Sun has sunk to {size:angle} above the horizon"),
}
_NOT_REACHED = N_("On these days the Sun does not reach {angle}.")
_SHADOW_TIMES = N_(
    "an object’s shadow has grown since noon by {heights:number} times the object’s height"
)
_NO_SUCH_SHADOW = N_("On these days the Sun casts no such shadow.")


class OfBody(Node):
    """An event that any body can have."""

    body: Body

    gives, also_follows = Gives.PERIODS, Follows(0)

    def find_facts(self) -> Facts:
        return Facts(self.gives, self.traits.follows | self.also_follows, self.body)

    @property
    def traits(self) -> _Traits:
        return _BODIES[self.body]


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
    which: str  # "up" or "down".

    form = "{body.name}-{which}"
    meaning = {"up": N_("the Moon is up"), "down": N_("the Moon is down")}

    def solve(self, scene: Scene) -> Stretches:
        up = scene.solved.above(HORIZON, self.body)
        return scene.dated(self, up if self.which == "up" else ~up)


class AltitudeRange(OfBody):
    """A body's centre is between two unrefracted altitudes."""

    low: Altitude
    high: Altitude

    form = "{body.name}-altitude:{low}:{high}"
    name = {
        "above": N_("{traits.title} above {low:angle}"),
        "below": N_("{traits.title} below {high:angle}"),
        "between": N_("{traits.title} between {low:angle} and {high:angle}"),
    }
    meaning = {
        "above": N_("{traits.subject} is above {low:angle}"),
        "below": N_("{traits.subject} is below {high:angle}"),
        "between": N_("{traits.subject} is between {low:angle} and {high:angle}"),
    }

    def solve(self, scene: Scene) -> Stretches:
        above = scene.solved.above
        return scene.dated(self, above(self.low, self.body) & ~above(self.high, self.body))

    @property
    def which(self) -> str:
        return "above" if self.high == ZENITH else "below" if self.low == NADIR else "between"


class BearingRange(OfBody):
    """A body, up or not, is in the range clockwise from the first bearing to the second."""

    first: float
    second: float

    name = N_("{traits.title} at a bearing of {first:angle} to {second:angle}")
    meaning = N_("{traits.subject} is at a bearing of {first:angle} to {second:angle}")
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


class Lit(OfBody):
    """So many percent of the Moon's disc are lit."""

    low: float
    high: float

    form = "moon-lit:{low}:{high}"
    name = N_("Moon {low:number}–{high:number}% lit")
    meaning = N_("the Moon is {low:number}% to {high:number}% lit")

    def solve(self, scene: Scene) -> Stretches:
        ends_s = scene.solved.noons_s[[0, -1]]
        above_low, above_high = (lit_above(each / 100, *ends_s) for each in (self.low, self.high))
        return scene.dated(self, above_low & ~above_high)


# The Sun has nodes of its own. They follow the method and the skyline, and explain missed days.


class Crossing(Node):
    which: str  # "rising" or "setting".
    altitude: Altitude

    name = {
        "rising": N_("Sun rising through {altitude:angle}"),
        "setting": N_("Sun setting through {altitude:angle}"),
    }

    @property
    def canonical(self) -> str:
        return self.which if self.altitude is HORIZON else f"{self.which}:{self.altitude}"

    def find_facts(self) -> Facts:
        follows = _BY_SKYLINE if self.altitude is HORIZON else _BY_ALTITUDE
        nominal_s = MORNING_S if self.which == "rising" else EVENING_S
        return Facts(Gives.MOMENTS, follows, SUN, nominal_s)

    def solve(self, scene: Scene) -> Instants:
        scene.altitudes.add(self.altitude)
        found = scene.solved.sun if self.altitude is None else scene.solved.crossings(self.altitude)
        return scene.moments(self, found.rises_s if self.which == "rising" else found.sets_s)

    def misses(self, scene: Scene) -> list[Miss]:
        rows = scene.solved.rows_without(scene.instants(self).times_s)
        return [Miss(rows, _NOT_REACHED, self.altitude)]

    @property
    def size(self) -> float:
        return abs(self.altitude or 0)

    @property
    def meaning(self) -> str:
        return _CROSSINGS[self.which, None if self.altitude is None else self.altitude < 0]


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


class Shadow(Node):
    """The afternoon moment at which a shadow reaches a length, as for the Asr prayer."""

    heights: float  # How much longer than at noon, in heights of the stick.

    form = "shadow:{heights}"
    name = N_("Afternoon shadow +{heights:number}×")
    facts = Facts(Gives.MOMENTS, _BY_ALTITUDE, SUN, EVENING_S)

    def solve(self, scene: Scene) -> Instants:
        return scene.moments(self, scene.solved.view_of(SUN).shadow_times_s(self.heights))

    def misses(self, scene: Scene) -> list[Miss]:
        return [Miss(scene.solved.rows_without(scene.instants(self).times_s), _NO_SUCH_SHADOW)]

    @property
    def meaning(self) -> str:
        if self.heights == 1:
            return N_("an object’s shadow has grown since noon by the object’s height")
        return _SHADOW_TIMES
