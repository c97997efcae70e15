"""`a..b`: from each occurrence of one moment to the next of another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunical.base import N_
from sunical.base.intervals import Intervals
from sunical.days.observer import HORIZON
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Gives, combined
from sunical.events.kinds.pairing import are_daily_by_the_sun, ends_s
from sunical.events.node import Miss, Node, Phrases, Scene, Words
from sunical.events.times import Stretches

_NO_END = N_("On these days the period has no end.")


@dataclass(frozen=True)
class Between(Node):
    start: Node
    end: Node

    is_phrase = has_preposition = True

    @property
    def canonical(self) -> str:
        return f"{self.start.canonical}..{self.end.canonical}"

    @cached_property
    def facts(self) -> Facts:
        start = self.start.facts
        return combined(Gives.PERIODS, start, self.end.facts)._replace(days=start.days)

    def solve(self, scene: Scene) -> Stretches:
        return self.solve_on(scene, EVERY_DAY)

    def solve_on(self, scene: Scene, days: DayFilter) -> Stretches:
        solved = scene.solved
        starts, ends = scene.instants(self.start), scene.instants(self.end)
        # Filter now: a dropped period must not trim.
        starts = starts[days.allows(starts.days, solved.observer)]
        end_s = ends_s(scene, self.start, starts, self.end)

        # A period that began before the margin could last until the first known end.
        may_start_before_margin = not (ends.anchors_s < solved.trusted_from_s).any()
        runs_past_margin = np.isinf(end_s[starts.anchors_s < solved.trusted_to_s]).any()
        if may_start_before_margin or runs_past_margin:
            solved.look_further()
        starts, end_s = starts[np.isfinite(end_s)], end_s[np.isfinite(end_s)]

        previous_end_s = np.append(-np.inf, end_s)[:-1]
        start_s = np.maximum(starts.times_s, previous_end_s)
        lasting = start_s < end_s
        scene.trimmed_days += starts.days[lasting & (start_s > starts.times_s)].tolist()
        return Stretches.of(Intervals(start_s, end_s), starts.days)[lasting]

    def misses(self, scene: Scene) -> list[Miss]:
        dates = scene.solved.dates
        has_period = np.isin(dates, scene.stretches(self).days)  # Its end may come days later.
        lacks_an_end = np.isin(dates, scene.instants(self.start).days) & ~has_period
        found = []
        for miss in super().misses(scene):
            is_day_before_miss = np.append(miss.rows[1:], False) & lacks_an_end
            found.append(miss._replace(rows=(miss.rows & ~has_period) | is_day_before_miss))
        if are_daily_by_the_sun(self.start, self.end):
            # The polar notices say that there is no sunset, but not that `noon..sunset` is lost.
            at_horizon = [miss.rows for miss in found if miss.altitude is HORIZON]
            found += [Miss(rows & lacks_an_end, _NO_END) for rows in at_horizon]
        return found

    def describe(self, words: Words) -> str:
        return f"{words.name(self.start)} → {words.name(self.end)}"

    def phrase(self, words: Phrases) -> str:
        start, end = words.noun(self.start), words.noun(self.end)
        return words.say("from {start} to {end}", start=start, end=end)
