"""Seasons and the Moon's phases. Their day is the local clock's date."""

from dataclasses import dataclass
from math import pi

from sunical.base import N_
from sunical.base.arrays import Floats
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.node import Node, Scene, Words
from sunical.events.times import Instants
from sunical.sky.ephemeris import MOON, SUN
from sunical.sky.quarters import Angle, lunar_elongation, quarters, solar_longitude

_NORTHERN_SEASONS = (
    N_("Spring equinox"), N_("Summer solstice"), N_("Autumn equinox"), N_("Winter solstice"),
)  # fmt: skip
_NORTHERN_CROSS_QUARTERS = ("Beltane", "Lughnasadh", "Samhain", "Imbolc")
_PHASES = (N_("New moon"), N_("First quarter"), N_("Full moon"), N_("Last quarter"))


@dataclass(frozen=True)
class Seasons(Node):
    canonical = "seasons"
    facts = Facts(Gives.MOMENTS, Follows.SUN, SUN, all_day=True)

    def solve(self, scene: Scene) -> Instants:
        return _quarters(solar_longitude, scene)

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _for_hemisphere(_NORTHERN_SEASONS, words)]


@dataclass(frozen=True)
class CrossQuarters(Node):
    """The Sun is halfway, by longitude, between an equinox and a solstice."""

    canonical = "cross-quarters"
    facts = Seasons.facts

    def solve(self, scene: Scene) -> Instants:
        return _quarters(_longitude_from_45_degrees, scene)

    def variant_names(self, words: Words) -> list[str]:
        names = _for_hemisphere(_NORTHERN_CROSS_QUARTERS, words)
        return [f"{words.say('Cross-quarter day')} ({name})" for name in names]


@dataclass(frozen=True)
class MoonPhases(Node):
    canonical = "moon-phases"
    facts = Facts(Gives.MOMENTS, Follows.MOON, MOON, all_day=True)

    def solve(self, scene: Scene) -> Instants:
        return _quarters(lunar_elongation, scene)

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _PHASES]


@dataclass(frozen=True)
class MoonPhase(Node):
    """One phase, as a timed event."""

    quarter: int  # 0 is the new moon.

    facts = Facts(Gives.MOMENTS, Follows.MOON, MOON)

    @property
    def canonical(self) -> str:
        return f"moon-phase:{self.quarter}"

    def solve(self, scene: Scene) -> Instants:
        found = _quarters(lunar_elongation, scene)
        found = found[found.variants == self.quarter]
        return Instants.at(found.times_s, found.days)


def _for_hemisphere(northern: tuple[str, ...], words: Words) -> tuple[str, ...]:
    return northern[2:] + northern[:2] if words.is_southern else northern


def _longitude_from_45_degrees(instants_s: Floats) -> Floats:
    return solar_longitude(instants_s) - pi / 4


def _quarters(angle: Angle, scene: Scene) -> Instants:
    solved = scene.solved
    times_s, numbers = quarters(angle, solved.noons_s[0], solved.noons_s[-1])
    return Instants.at(times_s, solved.local.clock_day(times_s), numbers)
