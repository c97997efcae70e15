"""A moment held at one clock time for a week."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunical.base.arrays import differs_from_previous
from sunical.base.units import DAY_S
from sunical.days.calendars import DatedDays
from sunical.events.facts import NOON_S, ByClock, Facts, Gives, combined
from sunical.events.node import Miss, Node, Scene, Words
from sunical.events.times import Instants


@dataclass(frozen=True)
class Weekly(Node):
    """`weekly-latest()` or `weekly-earliest()`. A clock change cuts a week into two runs."""

    part: Node
    is_earliest: bool
    first_weekday: int

    is_phrase = True

    @property
    def canonical(self) -> str:
        which = "earliest" if self.is_earliest else "latest"
        return f"weekly-{which}({self.first_weekday},{self.part.canonical})"

    @cached_property
    def facts(self) -> Facts:
        facts = self.part.facts
        by_clock = ByClock.NEVER if facts.by_clock is ByClock.NEVER else ByClock.SOMETIMES
        return combined(Gives.MOMENTS, facts)._replace(
            nominal_s=facts.nominal_s, is_derived=True, by_clock=by_clock
        )

    def solve(self, scene: Scene) -> Instants:
        solved, local = scene.solved, scene.solved.local
        if solved.margin.doubtful_days < 7:  # The weeks at both ends are incomplete.
            solved.look_further()
        found, days = scene.instants(self.part), np.unique(solved.dates)
        found = found[np.isin(found.days, days)]
        pick = np.fmin if self.is_earliest else np.fmax  # These skip NaN: a day without the moment.
        own_s = np.full(len(days), np.nan)
        pick.at(own_s, days.searchsorted(found.days), found.times_s)

        # Clock times count from the midnight that begins the event's day, so they can pass 24:00.
        usual_s = local.instants_s(days * DAY_S + (self.facts.nominal_s or NOON_S))
        offsets_s = local.offset_s(np.where(np.isnan(own_s), usual_s, own_s))
        clocks_s = own_s + offsets_s - days * DAY_S
        is_first_day = DatedDays(days, solved.observer).weekdays == self.first_weekday
        starts_run = is_first_day | differs_from_previous(offsets_s)
        held_s = pick.reduceat(clocks_s, np.flatnonzero(starts_run))[starts_run.cumsum() - 1]

        has_time = ~np.isnan(held_s)
        times_s = local.instants_s(days[has_time] * DAY_S + held_s[has_time])
        # In a repeated hour, the clock time could otherwise fall on the wrong side of the moment.
        return Instants.at(pick(times_s, own_s[has_time]), days[has_time]).in_order()

    def misses(self, scene: Scene) -> list[Miss]:
        has_time = np.isin(scene.solved.dates, scene.instants(self).days)
        return [miss._replace(rows=miss.rows & ~has_time) for miss in self.part.misses(scene)]

    def describe(self, words: Words) -> str:
        fields = {"event": words.name(self.part), "weekday": words.weekday(self.first_weekday)}
        if self.is_earliest:
            return words.say("{event}, at its earliest in each week from {weekday}", **fields)
        return words.say("{event}, at its latest in each week from {weekday}", **fields)
