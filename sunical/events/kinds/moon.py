"""The Moon at the horizon and the meridian, and how much is lit. Their day is the clock's date."""

from dataclasses import dataclass

from sunical.base.intervals import ALWAYS, NEVER, Intervals
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.node import Node, Scene, Words
from sunical.events.times import Instants, Stretches
from sunical.sky.ephemeris import MOON
from sunical.sky.moonlight import lit_above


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
