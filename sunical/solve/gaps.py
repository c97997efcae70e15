"""Runs of days on which an event cannot occur, so that it never vanishes without a word."""

from typing import NamedTuple

import numpy as np

from sunical.base.arrays import positions
from sunical.days.observer import Observer
from sunical.days.place_sky import with_enough_margin
from sunical.days.solar_days import HORIZON, SolarDays
from sunical.events.day_filter import DayFilter
from sunical.events.lists import Event, named
from sunical.events.node import Miss, Scene
from sunical.solve.runs import Run, find_runs

_SUNRISE_AND_SUNSET = (named("sunrise").node, named("sunset").node)


class Gap(NamedTuple):
    event: Event
    run: Run
    cause: Miss


def find_gaps(
    event: Event, observer: Observer, first_day: int, last_day: int, days: DayFilter
) -> list[Gap]:
    """Those that cost the span an occurrence. The polar notices speak for sunrise and sunset.

    A set's member has those gaps too, since its label may not say that it is a sunset.
    """
    if event.node in _SUNRISE_AND_SUNSET and not event.membership:
        return []
    days &= event.facts.days

    def solve(solved: SolarDays) -> list[Gap]:
        misses = event.node.misses(Scene(solved, step_s=1))
        misses = [miss for miss in misses if miss.altitude is not HORIZON or event.membership]
        if not misses:
            return []
        missing = np.logical_or.reduce([miss.rows for miss in misses])
        missed = missing & solved.in_span(solved.dates) & days.allows(solved.dates)
        if not missed.any():
            return []
        solved.look_further()  # A summer can have several, and UIDs count them from the first.

        states = dict.fromkeys(positions(missing).tolist(), f"gap:{event.node.canonical}")
        gaps = []
        for run in find_runs(solved, states, changes_s=solved.noons_s[~missing]):
            rows = missed & (run.first_day <= solved.dates) & (solved.dates <= run.last_day)
            causes = [miss for miss in misses if miss.rows[rows].any()]
            gaps += [Gap(event, run, cause) for cause in causes[:1]]
        return gaps

    return with_enough_margin(solve, observer, first_day, last_day, event.facts.shift_s)
