"""Where a body is each day: its risings, transits, altitudes and bearings."""

from typing import ClassVar, NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats
from sunical.base.units import DAY_S
from sunical.days.observer import HORIZON, NADIR, ZENITH, Altitude
from sunical.days.place_sky import SolarDays
from sunical.events.facts import EVENING_S, MIDNIGHT_S, MORNING_S, NOON_S, Facts, Follows, Gives
from sunical.events.node import Details, Instants, Message, Miss, Node, Scene, Stretches
from sunical.sky.crossings import Crossings
from sunical.sky.ephemeris import MOON, SUN, Body
from sunical.sky.phases import lit_above, lunar_elongation, passes
from sunical.sky.skyline import refracted_degrees


class _Traits(NamedTuple):
    title: str
    subject: str = "{traits.title}"  # As it begins a clause.
    follows: Follows = Follows.STARS


_BODIES = {
    "sun": _Traits(N_("Sun"), N_("the Sun"), Follows.SUN),
    "moon": _Traits(N_("Moon"), N_("the Moon"), Follows.MOON),
    "mercury": _Traits(N_("Mercury")),
    "venus": _Traits(N_("Venus")),
    "mars": _Traits(N_("Mars")),
    "jupiter": _Traits(N_("Jupiter")),
    "saturn": _Traits(N_("Saturn")),
    "galaxy": _Traits(N_("Galactic centre"), N_("the centre of the Milky Way")),
}
_STAR = _Traits(
    N_("Star ({star.right_ascension:angle}, {star.declination:angle})"),
    N_("the star ({star.right_ascension:angle}, {star.declination:angle})"),
)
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
_STAYS_UP = N_("On these days it stays above the horizon.")
_STAYS_DOWN = N_("On these days it stays below the horizon.")
_PASSES = {
    True: N_("Its centre passes {miss:angle} above the top, at a bearing of {bearing:angle}."),
    False: N_("Its centre passes {miss:angle} below the top, at a bearing of {bearing:angle}."),
}
_OUT_OF_SIGHT = N_("From here the landmark has no sky behind it. Check its position and height.")
_IN_SIGHT_DEGREES = -3, 89.9  # No summit's horizon dips lower, and overhead there is no bearing.


class OfBody(Node):
    """An event that any body can have."""

    body: Body

    gives, also_follows = Gives.PERIODS, Follows(0)

    def find_facts(self) -> Facts:
        return Facts(self.gives, self.traits.follows | self.also_follows, self.body)

    @property
    def traits(self) -> _Traits:
        return _BODIES.get(self.body.name, _STAR)

    @property
    def star(self) -> object:
        return self.body.apparent_au


class AtHorizon(OfBody):
    which: str  # "rise" or "set".

    form = "{body.name}{which}"
    name = {"rise": N_("{traits.title} rising"), "set": N_("{traits.title} setting")}
    meaning: ClassVar[Message] = {
        "rise": N_("{traits.subject} rises"),
        "set": N_("{traits.subject} sets"),
    }
    gives = Gives.MOMENTS

    def solve(self, scene: Scene) -> Instants:
        found = scene.solved.crossings(HORIZON, self.body)
        return scene.moments(self, found.rises_s if self.which == "rise" else found.sets_s)

    def misses(self, scene: Scene) -> list[Miss]:
        rises, sets = (scene.rows_with(AtHorizon(self.body, each)) for each in ("rise", "set"))
        is_up = scene.solved.above(HORIZON, self.body).contains(scene.solved.noons_s)
        return [Miss(~rises & ~sets & is_up, _STAYS_UP), Miss(~rises & ~sets & ~is_up, _STAYS_DOWN)]


class MoonAtHorizon(AtHorizon):
    """Its name needs no definition, and the days that it misses have notices of their own."""

    meaning, also_follows = "", Follows.MOON_HORIZON
    misses = Node.misses


class Transit(OfBody):
    """The hour angle is zero, whether the body is up or not."""

    form = "{body.name}-transit"
    name = N_("{traits.title} transit")
    gives = Gives.MOMENTS

    @property
    def meaning(self) -> str:
        return "" if self.body is MOON else N_("{traits.subject} crosses the meridian")

    def solve(self, scene: Scene) -> Instants:
        return scene.moments(self, scene.solved.view_of(self.body).transits_s)


class UpOrDown(OfBody):
    which: str  # "up" or "down".

    form = "{body.name}-{which}"
    name = N_("{traits.title} up")  # Only the Moon is ever "down", and that has a row.
    meaning = {"up": N_("{traits.subject} is up"), "down": N_("the Moon is down")}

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


class Behind(OfBody):
    """A body crosses the bearing of a landmark, near its top.

    Its words leave out where that is: with the times, it would show just where the observer stands.
    """

    latitude: float
    longitude: float
    metres: float  # Above the observer's eye.
    within_degrees: float

    form = "{body.name}-behind:{latitude}:{longitude}:{metres}:{within_degrees}"
    name = N_("{traits.title} behind the landmark")
    meaning = N_("{traits.subject} passes within {within_degrees:angle} of the landmark’s top")
    gives = Gives.MOMENTS

    def solve(self, scene: Scene) -> Instants:
        solved, view = scene.solved, scene.solved.view_of(self.body)
        if not (top := self._top_degrees(solved)):
            return scene.moments(self, np.empty(0))
        times_s = view.clockwise_of(top[0]).edges_s  # They include the opposite bearing's.
        times_s = times_s[np.isfinite(times_s)]
        is_ahead = np.cos(np.radians(view.azimuth_degrees(times_s) - top[0])) > 0
        misses_degrees = refracted_degrees(view.altitude_degrees(times_s)) - top[1]
        return scene.moments(self, times_s[is_ahead & (abs(misses_degrees) <= self.within_degrees)])

    def misses(self, scene: Scene) -> list[Miss]:
        every_row = np.ones(len(scene.solved.dates), dtype=bool)
        return [] if self._top_degrees(scene.solved) else [Miss(every_row, _OUT_OF_SIGHT)]

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        bearing, top = self._top_degrees(solved) or (0, 0)
        misses = refracted_degrees(solved.view_of(self.body).altitude_degrees(starts_s)) - top
        return [
            Details([_PASSES[miss >= 0]], {"miss": abs(miss), "bearing": round(bearing) % 360})
            for miss in misses.round(2).tolist()
        ]

    def _top_degrees(self, solved: SolarDays) -> tuple[float, float] | None:
        """Its azimuth and apparent altitude, if it can be seen against the sky."""
        from sunical.terrain.rays import sight_degrees  # Only a landmark needs it.

        eye, foot = (solved.observer.latitude, solved.longitude), (self.latitude, self.longitude)
        top, (low, high) = sight_degrees(eye, foot, self.metres), _IN_SIGHT_DEGREES
        return top if eye != foot and low < top[1] < high else None


class Elongation(OfBody):
    """The Moon's longitude less the Sun's is in the range from the first angle up to the second."""

    first: float
    second: float

    name = N_("Moon {first:angle} to {second:angle} east of the Sun")
    meaning = N_("the Moon is {first:angle} to {second:angle} east of the Sun")

    @property
    def canonical(self) -> str:
        return f"moon-elongation:{self.first % 360}:{self.second % 360}"

    def solve(self, scene: Scene) -> Stretches:
        ends_s = scene.solved.noons_s[[0, -1]] + [-30 * DAY_S, 30 * DAY_S]  # To hold whole periods.
        edges_s, sides = passes(lunar_elongation, (self.first % 360, self.second % 360), *ends_s)
        return scene.dated(self, Crossings.alternating(edges_s, bool(sides[0])).above)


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
