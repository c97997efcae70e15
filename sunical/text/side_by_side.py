"""Named events as the columns of a table, with a cell for each day."""

from itertools import pairwise, repeat, starmap

import numpy as np

from sunical.arrays import Ints, any_true
from sunical.request import Request
from sunical.text.grid import by_day
from sunical.text.wording import wording_of


class SideBySide:
    """One event, or several moments. They are worded as one series, at a third of the cost."""

    def __init__(self, request: Request, days: Ints, *names: str) -> None:
        self.wording, self._days = wording_of(request, *names), days
        bounds = self.wording.series.variants.searchsorted(np.arange(len(names) + 1))
        self._parts = dict(zip(names, starmap(slice, pairwise(bounds.tolist())), strict=True))

    def columns(self, texts: list[str], otherwise: str = "—") -> list[list[str]]:
        """One for each name, from one of the wording's own."""
        days = self.wording.series.days
        return [self._on_each_day(days[own], texts[own], otherwise) for own in self._parts.values()]

    def starts_s(self) -> dict[str, Ints]:
        return {name: self.wording.series.start_s[own] for name, own in self._parts.items()}

    def _on_each_day(self, days: Ints, texts: list[str], otherwise: str) -> list[str]:
        if len(days) == len(self._days) and not any_true(days != self._days):  # As is usual.
            return texts
        return list(map(by_day(days.tolist(), texts).get, self._days.tolist(), repeat(otherwise)))
