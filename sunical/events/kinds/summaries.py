"""All-day lines that sum up a day or a year."""

from dataclasses import dataclass

from sunical.base import N_
from sunical.days.extremes import LONGEST_DAY, SHORTEST_DAY, extremes
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.node import Node, Scene, Words
from sunical.events.times import Instants
from sunical.sky.ephemeris import SUN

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
