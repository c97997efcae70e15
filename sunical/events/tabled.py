"""Events that a community's timetable lists day by day. `readers/timetables.py` reads them."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.findings import InputError, located
from sunical.base.units import DAY_S, Span
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.facts import ByClock, Facts, Follows, Gives, combined
from sunical.events.lists import Event
from sunical.events.node import Instants, Miss, Node, Scene
from sunical.events.parser import Parser


class Text(NamedTuple):
    """A cell that holds a rule or a note."""

    text: str
    where: str


Cell = int | Text | None  # A clock time is in seconds since midnight.
Layers = tuple[Callable[[int, Observer], dict[int, Cell]], ...]  # Each file's cells in a year.


def column_event(
    label: str, key: str, layers: Layers, cells: list[Cell], days: DayFilter, last_day: int | None
) -> Event:
    """`cells` has each of its values once. With no key, they are notes."""
    texts = tuple(cell for cell in cells if isinstance(cell, Text))
    if not key:
        return Event(_Notes(key, layers, texts), f"[{label}]", label)
    clocks_s = sorted(cell for cell in cells if isinstance(cell, int))
    usual_s = clocks_s[len(clocks_s) // 2] if clocks_s else None
    reread = _Times(key, layers, texts, days, last_day, usual_s).with_rules
    return Event(reread(None), f"[{label}]", label, reread=reread, is_column=True)


class _Column(Node):
    key: str
    layers: Layers
    texts: tuple[Text, ...]

    form = "column:{key!r}"  # Only the label, so that a corrected time updates its event.
    name, phrase = N_("As in the timetable"), N_("as in the timetable")

    def cells(self, scene: Scene) -> dict[int, Cell]:
        first, last = scene.solved.dates[[0, -1]].tolist()
        found: dict[int, Cell] = {}
        for year, cells_in in product(Span(first, last).years, self.layers):
            with suppress(InputError):  # Only a year outside the span can still be in doubt.
                found |= cells_in(year, scene.solved.observer)
        return {day: cell for day, cell in found.items() if first <= day <= last}


class _Times(_Column):
    """A column whose cells are clock times or rules."""

    days: DayFilter
    last_day: int | None  # None if it repeats each year.
    usual_s: int | None  # One of its clock times.
    rules: tuple[Node, ...] = ()  # One for each text.

    def with_rules(self, names: Mapping[str, Node] | None) -> Node:
        rules = []
        for text, where in self.texts:
            with located(where):
                parser = Parser(text, names)
                rules.append(rule := parser.rule())
                is_moment = rule.facts.gives is Gives.MOMENTS and not rule.facts.needs_plans
                if not (parser.is_done and is_moment):
                    raise InputError("it is not one time. Write one such as 19:30 or Maghrib+5m.")
        return replace(self, rules=tuple(rules))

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
        cells = self.cells(scene)
        clocks = [(day, cell) for day, cell in cells.items() if isinstance(cell, int)]
        days, clocks_s = np.array(clocks, dtype=np.int64).reshape(-1, 2).T
        clock_times_s = scene.solved.local.instants_s(days * DAY_S + clocks_s)
        found = [Instants.at(clock_times_s.astype(float), days)]
        for rule, its_days in self._days_of_rules(cells):
            times = scene.instants(rule)
            found.append(times[np.isin(times.days, its_days)])
        every = Instants.merged(*found)
        return Instants.at(every.times_s, every.days)

    def misses(self, scene: Scene) -> list[Miss]:
        """An empty cell is meant, and so is no miss."""
        return [
            miss.within(np.isin(scene.solved.dates, its_days))
            for rule, its_days in self._days_of_rules(self.cells(scene) if self.rules else {})
            for miss in rule.misses(scene)
        ]

    def _days_of_rules(self, cells: dict[int, Cell]) -> list[tuple[Node, list[int]]]:
        pairs = zip(self.rules, self.texts, strict=True)
        return [(rule, [day for day in cells if cells[day] == text]) for rule, text in pairs]


class _Notes(_Column):
    """A column of notes. A variant is the index of its text."""

    def find_facts(self) -> Facts:
        notes = tuple(each.text for each in self.texts)
        return Facts(Gives.SUMMARY, Follows.CLOCK, None, all_day=True, notes=notes)

    def solve(self, scene: Scene) -> Instants:
        numbers: dict[Cell, int] = {text: at for at, text in enumerate(self.texts)}
        noted = [(day, numbers[cell]) for day, cell in self.cells(scene).items() if cell]
        days, variants = np.array(sorted(noted), dtype=np.int64).reshape(-1, 2).T
        midnights_s = scene.solved.local.instants_s(days * DAY_S)
        return Instants.at(midnights_s.astype(float), days, variants)
