"""Named events as the columns of a table, with a cell for each day."""

from itertools import pairwise

import numpy as np

from sunical.base.arrays import Ints
from sunical.model.request import Request
from sunical.text.grid import NOTHING, on_each
from sunical.text.wording import wording_of


class SideBySide:
    """One event, or several moments. They are worded as one series, which is quicker."""

    def __init__(self, request: Request, days: Ints, *names: str) -> None:
        self.wording, self._days = wording_of(request, *names), days
        # A bundle lists each name's occurrences together, and numbers them as its variants.
        variants = self.wording.series.variants
        later_starts = variants.searchsorted(np.arange(1, len(names))).tolist()
        parts = [slice(*ends) for ends in pairwise([0, *later_starts, len(variants)])]
        self._parts = dict(zip(names, parts, strict=True))

    def columns(self, texts: list[str], otherwise: str = NOTHING) -> list[list[str]]:
        """One for each name, from a text for each occurrence, such as `wording.bearing`."""
        days, parts = self.wording.series.days, self._parts.values()
        return [on_each(self._days, days[own], texts[own], otherwise) for own in parts]

    def starts_s(self) -> dict[str, Ints]:
        return {name: self.wording.series.start_s[own] for name, own in self._parts.items()}
