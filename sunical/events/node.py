"""What a node gives, the base class of nodes, and the objects that their methods are given."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints, count_earlier_equals
from sunical.base.intervals import Intervals
from sunical.base.units import DAY_S
from sunical.days.observer import Altitude
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Follows, Gives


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


class Words(Protocol):
    """The translating and formatting that a node needs. `text/phrases.py` implements it."""

    is_southern: bool

    def name(self, node: "Node") -> str:
        """The node's title from the table of names, or else from its `describe`."""

    def part(self, node: "Node") -> str:
        """The node's name for use inside a phrase: lower case, and bracketed if a phrase."""

    def say(self, message: str, **fields: object) -> str: ...

    def number(self, value: float) -> str: ...

    def percent(self, share: float) -> str: ...

    def angle(self, altitude: Altitude) -> str:
        """An altitude, such as `−18°` or `the horizon`."""

    def interval(self, seconds: int) -> str:
        """A signed duration, such as `−1h 30m`."""

    def length(self, seconds: int) -> str:
        """An unsigned, unrounded duration, such as `1h 30m`."""

    def clock(self, second_of_day: int, with_seconds: bool = False) -> str: ...

    def weekday(self, number: int) -> str: ...

    def days(self, days: DayFilter) -> str:
        """A day filter in words, such as `on Friday` or `in October–March`."""


class Phrases(Words, Protocol):
    """`Words` that spell a rule out, as on a printed sheet. `text/phrases.py` implements it."""

    def noun(self, node: "Node") -> str:
        """The node as the object of a preposition, with its article: `the night`."""

    def during(self, node: "Node") -> str:
        """A period as a condition: `during the night`, `while the Moon is down`."""


class Details(Protocol):
    """Extra results for one occurrence's description, such as an eclipse's maximum."""

    def describe(self, words: Words) -> str: ...


class Miss(NamedTuple):
    """Days on which an event cannot occur, as when the Sun does not reach its altitude."""

    rows: Bools
    reason: str  # A message, which may hold `{angle}`.
    altitude: Altitude = 0.0  # HORIZON if the polar notices already cover these days.


class Node(ABC):
    """A subclass is a frozen dataclass, so that equal expressions are equal nodes."""

    has_preposition = False  # Whether its `phrase` begins with one, as `from dusk to dawn` does.

    @property
    def is_phrase(self) -> bool:
        """Whether its name needs brackets inside another's."""
        return False

    @property
    def worded_as(self) -> "Node":
        """The node whose words this one takes. Most have their own."""
        return self

    @property
    @abstractmethod
    def canonical(self) -> str:
        """UIDs are made from this, so it must never change, and no two nodes may share one."""

    @property
    @abstractmethod
    def facts(self) -> Facts:
        """The node's facts. Use a constant or a cached property: parents read it repeatedly."""

    @abstractmethod
    def solve(self, scene: "Scene") -> Times:
        """Every occurrence in the scene's days, margins included."""

    @property
    def parts(self) -> tuple["Node", ...]:
        """The node's direct children."""
        return tuple(value for value in self._fields().values() if isinstance(value, Node))

    @property
    def terms(self) -> list["Node"]:
        """The leaves of the node's tree."""
        return [term for part in self.parts for term in part.terms] or [self]

    @property
    def day_filters(self) -> list[DayFilter]:
        """Every `on`, `in` and `except` in the node's tree."""
        return [days for part in self.parts for days in part.day_filters]

    @property
    def pieces(self) -> tuple["Node", ...]:
        """The separate events that this node stands for, used to detect repeats in a feed."""
        return (self,)

    def solve_on(self, scene: "Scene", days: DayFilter) -> Times:
        """The occurrences whose day is one of these."""
        found, solved = scene.times(self), scene.solved
        if isinstance(found, Stretches):
            day_in_doubt = found.start_s < solved.trusted_from_s
            reaches_in = found.end_s > solved.trusted_from_s + DAY_S
            if days != EVERY_DAY and (day_in_doubt & reaches_in).any():
                solved.look_further()
        elif self.facts.all_day and self.facts.gives is Gives.MOMENTS:
            # An all-day event takes the date of its rounded time, which is the time shown.
            found = replace(found, days=solved.local.clock_day(found.times_s + scene.step_s / 2))
        return found if days == EVERY_DAY else found[days.allows(found.days, solved.observer)]

    def misses(self, scene: "Scene") -> list[Miss]:
        """The days on which the event cannot occur. By default, those that any part misses."""
        return [miss for part in self.parts for miss in part.misses(scene)]

    def with_clocks_from(self, earliest_s: int) -> "Node":
        """Copy the node, moving its clock times into the 24 hours from `earliest_s`."""
        parts = {
            name: value.with_clocks_from(earliest_s)
            for name, value in self._fields().items()
            if isinstance(value, Node) and value.facts.gives is Gives.MOMENTS
        }
        return type(self)(**(self._fields() | parts))

    def describe(self, words: Words) -> str:
        """The node's name. A subclass must define this unless it always has a row in `NAMED`."""
        raise NotImplementedError(f"{self.canonical} has no name")

    def variant_names(self, words: Words) -> list[str]:
        """The name of each variant, or an empty list if all occurrences share one name."""
        return []

    def phrase(self, words: Phrases) -> str:
        """The node's rule in whole words. A node with no parts can give a `meaning` instead."""
        return self.describe(words)

    def meaning(self, words: Words) -> str:
        """A clause that defines the node, to follow "when" or "while": `the Moon is down`."""
        return ""

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        """Details for each of these occurrences, or an empty list to use the usual description."""
        return []

    def _fields(self) -> dict[str, object]:
        """The dataclass fields by name, without the cached `facts`."""
        return {name: value for name, value in vars(self).items() if name != "facts"}


class Scene:
    """One attempt to solve a tree: the days to solve it on, and the results so far."""

    def __init__(self, sky: PlaceSky, solved: SolarDays, step_s: int) -> None:
        self.sky, self.solved, self.step_s = sky, solved, step_s
        self.trimmed_days: list[int] = []  # Days on which an overlap delayed a period's start.
        self.altitudes: set[Altitude] = set()  # The Sun's altitudes that the tree uses.
        self._found: dict[Node, Times] = {}

    def times(self, node: Node) -> Times:
        if node not in self._found:
            self._found[node] = node.solve(self)
        return self._found[node]

    def day_of(self, node: Node, instants_s: Floats) -> Ints:
        """Each instant's solar day if the node follows the Sun, and otherwise its clock date."""
        solved = self.solved
        if Follows.SUN in node.facts.follows:
            return solved.solar_day(instants_s)
        return solved.local.clock_day(np.clip(instants_s, solved.noons_s[0], solved.noons_s[-1]))

    def dated(self, node: Node, intervals: Intervals) -> Stretches:
        """Assign each interval to the day on which it starts."""
        return Stretches.of(intervals, self.day_of(node, intervals.start_s))

    def instants(self, node: Node) -> Instants:
        found = self.times(node)
        assert isinstance(found, Instants)  # The parser has checked what each node gives.
        return found

    def stretches(self, node: Node) -> Stretches:
        found = self.times(node)
        assert isinstance(found, Stretches)
        return found
