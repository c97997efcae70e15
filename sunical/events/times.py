"""What a node gives: instants or intervals, each with its day. Nothing here is rounded."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints, count_earlier_equals
from sunical.base.intervals import Intervals


@dataclass(frozen=True, eq=False)
class Instants:
    """The occurrences of a moment, sorted by time."""

    times_s: Floats
    days: Ints
    variants: Ints  # Which season, phase or extreme; 0 for most events.
    anchors_s: Floats  # The times before any offset, by which `a..b` pairs them.

    @staticmethod
    def at(times_s: Floats, days: Ints, variants: Ints | None = None) -> "Instants":
        variants = np.zeros(len(days), dtype=np.int64) if variants is None else variants
        return Instants(times_s, days, variants, times_s)

    def __getitem__(self, kept: Bools | Ints) -> "Instants":
        return Instants(
            self.times_s[kept], self.days[kept], self.variants[kept], self.anchors_s[kept]
        )

    def moved_to(self, times_s: Floats) -> "Instants":
        """Replace the times and the anchors. Each occurrence keeps its day."""
        return Instants.at(times_s, self.days, self.variants).in_order()

    def in_order(self) -> "Instants":
        return self[self.times_s.argsort(kind="stable")]


@dataclass(frozen=True, eq=False)
class Stretches(Intervals):
    """Intervals that are an event's occurrences."""

    days: Ints
    variants: Ints
    repeats: Ints  # The count of earlier occurrences that day, even dropped ones. Part of the UID.

    @staticmethod
    def of(intervals: Intervals, days: Ints, variants: Ints | None = None) -> "Stretches":
        variants = np.zeros_like(days) if variants is None else variants
        repeats = count_earlier_equals(days)
        return Stretches(intervals.start_s, intervals.end_s, days, variants, repeats)

    def __getitem__(self, kept: Bools | Ints) -> "Stretches":
        columns = (self.days[kept], self.variants[kept], self.repeats[kept])
        return Stretches(self.start_s[kept], self.end_s[kept], *columns)

    def in_order(self) -> "Stretches":
        return self[self.start_s.argsort(kind="stable")]


Times = Instants | Stretches
Either = TypeVar("Either", Instants, Stretches)


def merged(*groups: Either) -> Either:
    """Combine the groups' occurrences, sorted by time."""
    columns = zip(*(vars(group).values() for group in groups), strict=True)
    return type(groups[0])(*map(np.concatenate, columns)).in_order()
