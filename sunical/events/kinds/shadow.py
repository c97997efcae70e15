"""The afternoon moment at which a shadow reaches a length, as for the Asr prayer."""

from dataclasses import dataclass

from sunical.base.marking import N_
from sunical.events.facts import EVENING_S, Facts, Follows, Gives
from sunical.events.node import Miss, Node, Scene, Words
from sunical.events.times import Instants
from sunical.sky.ephemeris import SUN
from sunical.sky.shadow import shadow_times_s

_NO_SUCH_SHADOW = N_("On these days the Sun casts no such shadow.")


@dataclass(frozen=True)
class Shadow(Node):
    heights: float  # How much longer than at noon, in heights of the stick.

    facts = Facts(Gives.MOMENTS, Follows.SUN | Follows.SUN_ALTITUDE, SUN, EVENING_S)

    @property
    def canonical(self) -> str:
        return f"shadow:{self.heights!r}"

    def solve(self, scene: Scene) -> Instants:
        times_s = shadow_times_s(scene.solved.view_of(SUN), self.heights)
        return Instants.at(times_s, scene.solved.solar_day(times_s))

    def misses(self, scene: Scene) -> list[Miss]:
        return [Miss(scene.solved.rows_without(scene.instants(self).times_s), _NO_SUCH_SHADOW)]

    def describe(self, words: Words) -> str:
        return words.say("Afternoon shadow +{count}×", count=words.number(self.heights))

    def meaning(self, words: Words) -> str:
        return words.say(
            "a shadow as long as at noon, plus {count} × the height that casts it",
            count=words.number(self.heights),
        )
