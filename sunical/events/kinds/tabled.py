"""Events that a community's timetable lists day by day. `readers/timetables.py` makes them."""

from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Ints
from sunical.base.findings import InputError
from sunical.base.units import DAY_S, Span
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.facts import ByClock, Facts, Follows, Gives, combined
from sunical.events.node import Instants, Message, Miss, Node, Scene

Cell = int | str | None  # Seconds since midnight, the text of a rule or a note, or nothing.


class Tabled(Node):
    """A column whose cells are clock times or rules."""

    label: str
    cells_in: Callable[[int, Observer], dict[int, Cell]]  # A year's, by day.
    texts: tuple[str, ...]  # Those of its cells, each once.
    rules: tuple[Node, ...] = ()  # One for each text.
    days: DayFilter = DayFilter()
    usual_s: int | None = None  # One of its clock times.
    last_day: int | None = None  # None if it repeats each year.

    name: ClassVar[Message] = N_("As in the timetable")
    phrase: ClassVar[Message] = N_("as in the timetable")

    @property
    def canonical(self) -> str:
        """Only the label, so that a corrected time updates its event."""
        return f"column:{self.label.casefold()!r}"

    def find_facts(self) -> Facts:
        clock = Facts(Gives.MOMENTS, Follows.CLOCK, None, self.usual_s)
        every = [clock] * (self.usual_s is not None) + [rule.facts for rule in self.rules]
        return combined(Gives.MOMENTS, *every)._replace(
            nominal_s=every[0].nominal_s,
            is_derived=True,
            by_clock=ByClock.SOMETIMES,
            last_day=self.last_day,
            days=self.days,
        )

    def solve(self, scene: Scene) -> Instants:
        cells = self._cells(scene)
        clocks = [(day, cell) for day, cell in cells.items() if isinstance(cell, int)]
        days, clocks_s = np.array(clocks, dtype=np.int64).reshape(-1, 2).T
        found = [_on_the_clock(scene, days, clocks_s)]
        for rule, its_days in self._days_of_rules(cells):
            times = scene.instants(rule)
            found.append(times[np.isin(times.days, its_days)])
        every = Instants.merged(*found)
        return Instants.at(every.times_s, every.days)

    def misses(self, scene: Scene) -> list[Miss]:
        """An empty cell is meant, and so is no miss."""
        return [
            miss.within(np.isin(scene.solved.dates, its_days))
            for rule, its_days in self._days_of_rules(self._cells(scene) if self.rules else {})
            for miss in rule.misses(scene)
        ]

    def _cells(self, scene: Scene) -> dict[int, Cell]:
        first, last = scene.solved.dates[[0, -1]].tolist()
        found: dict[int, Cell] = {}
        for year in Span(first, last).years:
            with suppress(InputError):  # Only a year outside the span can still be in doubt.
                found |= self.cells_in(year, scene.solved.observer)
        return {day: cell for day, cell in found.items() if first <= day <= last}

    def _days_of_rules(self, cells: dict[int, Cell]) -> list[tuple[Node, list[int]]]:
        pairs = zip(self.rules, self.texts, strict=True)
        return [(rule, [day for day in cells if cells[day] == text]) for rule, text in pairs]


class Notes(Tabled):
    """A column of notes. A variant is the index of its text."""

    def find_facts(self) -> Facts:
        return Facts(Gives.SUMMARY, Follows.CLOCK, None, all_day=True, notes=self.texts)

    def solve(self, scene: Scene) -> Instants:
        numbers: dict[Cell, int] = {text: at for at, text in enumerate(self.texts)}
        noted = [(day, numbers[cell]) for day, cell in self._cells(scene).items() if cell]
        days, variants = np.array(sorted(noted), dtype=np.int64).reshape(-1, 2).T
        return Instants.at(_on_the_clock(scene, days, 0).times_s, days, variants)

    def misses(self, scene: Scene) -> list[Miss]:
        return []


def _on_the_clock(scene: Scene, days: Ints, clocks_s: Ints | int) -> Instants:
    times_s = scene.solved.local.instants_s(days * DAY_S + clocks_s)
    return Instants.at(times_s.astype(np.float64), days)
