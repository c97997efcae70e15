"""Arrays: their types, a few operations on them, and sets of intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def count_earlier_equals(values: Ints) -> Ints:
    """Count the equal values before each: 5, 7, 7, 5 gives 0, 0, 1, 1."""
    if (values[1:] > values[:-1]).all():  # The usual case, which needs no sorting.
        return np.zeros(len(values), dtype=np.int64)
    order = values.argsort(kind="stable")
    in_order = values[order]
    counts = np.empty_like(order)
    counts[order] = np.arange(len(values)) - np.searchsorted(in_order, in_order)
    return counts


def differs_from_previous(values: Ints) -> Bools:
    """True at the first of each run of equal values."""
    differs = np.ones(len(values), dtype=bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def differs_from_next(values: Ints) -> Bools:
    """True at the last of each run of equal values."""
    return differs_from_previous(values[::-1])[::-1]


def interleave(first: Floats, second: Floats) -> Floats:
    """first[0], second[0], first[1] and so on. `first` may be one longer."""
    both = np.empty(len(first) + len(second))
    both[::2], both[1::2] = first, second
    return both


def midpoints(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """Several ranges end to end: firsts 10, 20 with counts 2, 3 give 10, 11, 20, 21, 22."""
    already_listed = np.cumsum(counts) - counts
    return np.asarray(np.arange(counts.sum()) + np.repeat(firsts - already_listed, counts))


@dataclass(frozen=True, eq=False)
class Intervals:
    """Sorted, disjoint intervals. Each includes its start but not its end; both may be infinite.

    Two intervals may touch, except in the results of `&`, `|` and `~`, which merge them.
    """

    start_s: Floats
    end_s: Floats

    @staticmethod
    def from_edges(edges_s: Floats) -> "Intervals":
        """Build intervals from an array of alternating starts and ends."""
        return Intervals(edges_s[::2], edges_s[1::2])

    @property
    def edges_s(self) -> Floats:
        return interleave(self.start_s, self.end_s)

    def index_at(self, instants_s: Floats | Ints) -> Ints:
        """The index of the last interval to start at or before each instant, or −1 if none."""
        return self.start_s.searchsorted(instants_s, "right") - 1

    def contains(self, instants_s: Floats | Ints) -> Bools:
        ended = self.end_s.searchsorted(instants_s, "right")
        return np.asarray(self.index_at(instants_s) == ended)

    def overlaps(self, other: "Intervals") -> Bools:
        """For each interval, whether it overlaps any interval of `other`."""
        return self._overlap_ranges(other)[1] > 0

    def __invert__(self) -> "Intervals":
        gap_start_s = np.append(-np.inf, self.end_s)
        gap_end_s = np.append(self.start_s, np.inf)
        lasting = gap_start_s < gap_end_s
        return Intervals(gap_start_s[lasting], gap_end_s[lasting])

    def __and__(self, other: "Intervals") -> "Intervals":
        firsts, counts = self._overlap_ranges(other)
        ours, theirs = np.repeat(np.arange(len(counts)), counts), ranges(firsts, counts)
        start_s = np.maximum(self.start_s[ours], other.start_s[theirs])
        end_s = np.minimum(self.end_s[ours], other.end_s[theirs])
        return Intervals(start_s, end_s).joined()

    def __or__(self, other: "Intervals") -> "Intervals":
        return ~(~self & ~other)

    def joined(self) -> "Intervals":
        """Merge the intervals that touch."""
        touching = np.flatnonzero(self.end_s[:-1] == self.start_s[1:])
        return Intervals(np.delete(self.start_s, touching + 1), np.delete(self.end_s, touching))

    def _overlap_ranges(self, other: "Intervals") -> tuple[Ints, Ints]:
        """For each interval, the index of the first in `other` that it overlaps, and the count."""
        firsts = other.end_s.searchsorted(self.start_s, "right")
        return firsts, other.start_s.searchsorted(self.end_s, "left") - firsts


NEVER = Intervals(np.empty(0), np.empty(0))
ALWAYS = ~NEVER
