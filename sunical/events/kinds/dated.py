"""Events that an almanac lists by date: seasons, phases, eclipses, and summaries of the days."""

from functools import partial

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats, Intervals
from sunical.base.units import DAY_S
from sunical.days.observer import LocalTime
from sunical.days.place_sky import LONGEST_DAY, SHORTEST_DAY, SolarDays, extremes
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.kinds.bodies import OfBody
from sunical.events.node import Details, Instants, Node, Scene, Stretches, Words
from sunical.sky import phases
from sunical.sky.eclipses import Eclipse
from sunical.sky.ephemeris import MOON, SUN, Body

_EXTREMES = (
    N_("Earliest sunrise"), N_("Latest sunrise"), N_("Earliest sunset"), N_("Latest sunset"),
    N_("Shortest day"), N_("Longest day"),
)  # fmt: skip
_ECLIPSES = {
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


class Quarters(OfBody):
    """The instants at which an angle is a multiple of 90°. Their day is the clock's date."""

    key: str
    angle: phases.Angle
    names: tuple[str, ...]  # As in the north.
    heading: str = ""  # Goes before a name that is not translated.

    form = "{key}"

    def find_facts(self) -> Facts:
        return super().find_facts()._replace(gives=Gives.MOMENTS, all_day=True)

    def solve(self, scene: Scene) -> Instants:
        times_s, numbers = phases.quarters(self.angle, *scene.solved.noons_s[[0, -1]])
        return Instants.at(times_s, scene.solved.local.clock_day(times_s), numbers)

    def variant_names(self, words: Words) -> list[str]:
        first = 2 if words.is_southern and self.body is SUN else 0
        names = [words.say(name) for name in self.names[first:] + self.names[:first]]
        return [f"{words.say(self.heading)} ({name})" for name in names] if self.heading else names


# fmt: off
SEASONS = Quarters(SUN, "seasons", phases.solar_longitude,
    (N_("Spring equinox"), N_("Summer solstice"), N_("Autumn equinox"), N_("Winter solstice")))
CROSS_QUARTERS = Quarters(SUN, "cross-quarters", phases.cross_quarter_angle,
    ("Beltane", "Lughnasadh", "Samhain", "Imbolc"), N_("Cross-quarter day"))
MOON_PHASES = Quarters(MOON, "moon-phases", phases.lunar_elongation,
    (N_("New moon"), N_("First quarter"), N_("Full moon"), N_("Last quarter")))
# fmt: on


class MoonPhase(Node):
    quarter: int  # 0 is the new moon.

    form = "moon-phase:{quarter}"
    facts = Facts(Gives.MOMENTS, Follows.MOON, MOON)

    def solve(self, scene: Scene) -> Instants:
        found = scene.instants(MOON_PHASES)
        return scene.moments(self, found.times_s[found.variants == self.quarter])


class DayLine(Node):
    form = "day"
    _follows = Follows.SUN | Follows.SUN_ALTITUDE | Follows.SKYLINE
    facts = Facts(Gives.SUMMARY, _follows, SUN, all_day=True, is_day_line=True)

    def solve(self, scene: Scene) -> Instants:
        return Instants.at(scene.solved.noons_s, scene.solved.dates)


class Extremes(Node):
    form = "extremes"
    _follows, _days = Follows.SUN | Follows.SKYLINE, (SHORTEST_DAY, LONGEST_DAY)
    facts = Facts(Gives.SUMMARY, _follows, SUN, all_day=True, is_yearly=True, length_variants=_days)

    def solve(self, scene: Scene) -> Instants:
        days, times_s, variants = extremes(scene.sky, scene.solved.span)
        return Instants.at(times_s, days, variants)

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _EXTREMES]


class Eclipses(Node):
    """From first contact to last, while the body is above the level horizon."""

    bodies: tuple[Body, ...]

    @property
    def canonical(self) -> str:
        return "eclipse:" + ":".join(body.name for body in self.bodies)

    def find_facts(self) -> Facts:
        follows = Follows.SUN | Follows.MOON if SUN in self.bodies else Follows.MOON
        by_variant = tuple(body for body, _ in _ECLIPSES)
        # In an eclipse of the Sun, the Moon is in the same direction.
        return Facts(Gives.PERIODS, follows, self.bodies[-1], variant_bodies=by_variant)

    def solve(self, scene: Scene) -> Stretches:
        solved, seen = scene.solved, self._seen(scene.solved)
        start_s, end_s = np.array([(each.start_s, each.end_s) for each in seen]).reshape(-1, 2).T
        variants = [list(_ECLIPSES).index((each.body, each.kind)) for each in seen]
        is_solar = np.array([each.body is SUN for each in seen], dtype=bool)
        days = np.where(is_solar, solved.solar_day(start_s), solved.local.clock_day(start_s))
        return Stretches.of(Intervals(start_s, end_s), days, np.array(variants, dtype=np.int64))

    def variant_names(self, words: Words) -> list[str]:
        return [words.say(name) for name in _ECLIPSES.values()]

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        # The last eclipse to have started, because `and` can start an occurrence within one.
        seen = self._seen(solved)
        latest = np.searchsorted([each.start_s for each in seen], starts_s, "right") - 1
        return [partial(_circumstances, seen[at], solved.local) for at in latest]

    def _seen(self, solved: SolarDays) -> list[Eclipse]:
        seen = (eclipse for body in self.bodies for eclipse in solved.eclipses(body))
        return sorted(seen, key=lambda each: each.start_s)


def _circumstances(seen: Eclipse, local: LocalTime, words: Words) -> str:
    def clock(instant_s: float) -> str:
        """Format a time with seconds, since totality may last for less than a minute."""
        wall_s = local.wall_s(np.array([round(instant_s)]))
        return words.clock(int(wall_s[0]) % DAY_S, with_seconds=True)

    # Only a total eclipse is shown as 100%, and no eclipse as 0%.
    covered = 1.0 if seen.kind == "total" else min(max(seen.covered_share, 0.01), 0.99)
    share = words.percent(covered)
    time, altitude = clock(seen.greatest_s), words.angle(round(seen.altitude_degrees))
    lines = [words.say(_MAXIMUM[seen.body], time=time, share=share, altitude=altitude)]
    if seen.central_s:
        first_s, last_s = map(round, seen.central_s)
        start, end, length = clock(first_s), clock(last_s), words.length(last_s - first_s)
        lines.append(words.say(_CENTRAL[seen.kind], start=start, end=end, length=length))
    return "\n".join([*lines, words.say(_SAFETY)] if seen.body is SUN else lines)
