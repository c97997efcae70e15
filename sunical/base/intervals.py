"""Stretches of time, and their intersection, union and complement."""

from dataclasses import dataclass

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints, interleave, ranges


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
