"""Events that an almanac lists by date: seasons, phases, eclipses, and summaries of the days."""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats
from sunical.base.intervals import Intervals
from sunical.base.units import DAY_S
from sunical.days.observer import LocalTime
from sunical.days.place_sky import LONGEST_DAY, SHORTEST_DAY, SolarDays, extremes
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.node import Details, Instants, Node, Scene, Stretches, Words
from sunical.sky.eclipses import Eclipse
from sunical.sky.ephemeris import MOON, SUN, Body
from sunical.sky.phases import Angle, lunar_elongation, quarters, solar_longitude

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


_VARIANTS = {
    (SUN, "partial"): N_("Partial solar eclipse"),
    (SUN, "annular"): N_("Annular solar eclipse"),
    (SUN, "total"): N_("Total solar eclipse"),
    (MOON, "partial"): N_("Partial lunar eclipse"),
    (MOON, "total"): N_("Total lunar eclipse"),
}
_MAXIMUM = {
    SUN: N_("Maximum at {time}: {share} of the Sun covered, at an altitude of {altitude}."),
    MOON: N_("Maximum at {time}: {share} of the Moon covered, at an altitude of {altitude}."),
}
_CENTRAL = {
    "annular": N_("Annular from {start} to {end} ({length})."),
    "total": N_("Total from {start} to {end} ({length})."),
}
_SAFETY = N_("Never look at the Sun without eclipse glasses: it can damage your eyes for good.")


@dataclass(frozen=True)
class _Circumstances:
    eclipse: Eclipse
    local: LocalTime

    def describe(self, words: Words) -> str:
        def clock(instant_s: float) -> str:
            """Format a time with seconds, since totality may last for less than a minute."""
            wall_s = self.local.wall_s(np.array([round(instant_s)]))
            return words.clock(int(wall_s[0]) % DAY_S, with_seconds=True)

        eclipse = self.eclipse
        # Only a total eclipse is shown as 100%, and no eclipse as 0%.
        share = 1.0 if eclipse.kind == "total" else min(max(eclipse.covered_share, 0.01), 0.99)
        maximum = words.say(
            _MAXIMUM[eclipse.body],
            time=clock(eclipse.greatest_s),
            share=words.percent(share),
            altitude=words.angle(round(eclipse.altitude_degrees)),
        )
        lines = [maximum]
        if eclipse.central_s:
            first_s, last_s = map(round, eclipse.central_s)
            times = {"start": clock(first_s), "end": clock(last_s)}
            length = words.length(last_s - first_s)
            lines.append(words.say(_CENTRAL[eclipse.kind], length=length, **times))
        if eclipse.body is SUN:
            lines.append(words.say(_SAFETY))
        return "\n".join(lines)


@dataclass(frozen=True)
class Eclipses(Node):
    bodies: tuple[Body, ...]

    @property
    def canonical(self) -> str:
        return "eclipse:" + ":".join(body.name for body in self.bodies)

    @cached_property
    def facts(self) -> Facts:
        return Facts(
            Gives.PERIODS,
            Follows.SUN | Follows.MOON if SUN in self.bodies else Follows.MOON,
            self.bodies[-1],  # In an eclipse of the Sun, the Moon is in the same direction.
            variant_bodies=tuple(body for body, _ in _VARIANTS),
        )

    @property
    def pieces(self) -> tuple[Node, ...]:
        return tuple(Eclipses((body,)) for body in self.bodies)

    def solve(self, scene: Scene) -> Stretches:
        solved = scene.solved
        seen = self._seen(solved)
        start_s = np.array([each.start_s for each in seen])
        end_s = np.array([each.end_s for each in seen])
        variants = [list(_VARIANTS).index((each.body, each.kind)) for each in seen]
        is_solar = np.array([each.body is SUN for each in seen], dtype=bool)
        days = np.where(is_solar, solved.solar_day(start_s), solved.local.clock_day(start_s))
        return Stretches.of(Intervals(start_s, end_s), days, np.array(variants, dtype=np.int64))

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _VARIANTS.values()]

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        # The last eclipse to have started, because `and` can start an occurrence within one.
        seen = self._seen(solved)
        latest = np.searchsorted([each.start_s for each in seen], starts_s, "right") - 1
        return [_Circumstances(seen[at], solved.local) for at in latest]

    def _seen(self, solved: SolarDays) -> list[Eclipse]:
        seen = (eclipse for body in self.bodies for eclipse in solved.eclipses(body))
        return sorted(seen, key=lambda each: each.start_s)


_EXTREMES = (
    N_("Earliest sunrise"), N_("Latest sunrise"), N_("Earliest sunset"), N_("Latest sunset"),
    N_("Shortest day"), N_("Longest day"),
)  # fmt: skip


@dataclass(frozen=True)
class DayLine(Node):
    canonical = "day"
    facts = Facts(
        Gives.SUMMARY,
        Follows.SUN | Follows.SUN_ALTITUDE | Follows.SKYLINE,
        SUN,
        all_day=True,
        is_day_line=True,
    )

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.noons_s, scene.solved.dates)


@dataclass(frozen=True)
class Extremes(Node):
    canonical = "extremes"
    facts = Facts(
        Gives.SUMMARY,
        Follows.SUN | Follows.SKYLINE,
        SUN,
        all_day=True,
        is_yearly=True,
        length_variants=(SHORTEST_DAY, LONGEST_DAY),
    )

    def solve(self, scene: Scene) -> Instants:
        days, times_s, variants = extremes(scene.sky, scene.solved.span)
        return Instants.at(times_s, days, variants)

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _EXTREMES]
