"""What every kind of node must say for itself, and what it is given to say it with."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.intervals import Intervals
from sunical.base.units import DAY_S
from sunical.days.observer import Altitude
from sunical.days.place_sky import PlaceSky
from sunical.days.solar_days import SolarDays
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.times import Instants, Stretches, Times


class Words(Protocol):
    """One language, as a node needs it. `text/names.py` has the real one."""

    is_southern: bool
    in_full: bool  # Whether a rule is being stated, as on a sheet, or only named.

    def name(self, node: "Node") -> str:
        """From the table of names or, failing that, the node's own `describe`."""

    def part(self, node: "Node") -> str:
        """Its name inside a phrase: in lower case, and in brackets if it is a phrase itself."""

    def say(self, message: str, **fields: object) -> str: ...

    def number(self, value: float) -> str: ...

    def percent(self, share: float) -> str: ...

    def angle(self, altitude: Altitude) -> str:
        """`−18°`, or the horizon."""

    def interval(self, seconds: int) -> str:
        """Signed: `−1h 30m`."""

    def length(self, seconds: int) -> str:
        """Exact: `1h 30m`."""

    def clock(self, second_of_day: int, with_seconds: bool = False) -> str: ...

    def days(self, days: DayFilter) -> str:
        """`on Friday`, or `in October–March`."""


class Details(Protocol):
    """What was solved about one occurrence, for its description."""

    def describe(self, words: Words) -> str: ...


class Miss(NamedTuple):
    """Days on which an event cannot occur, because the Sun does not go where it needs it."""

    rows: Bools
    reason: str  # A message, which may hold `{angle}`.
    altitude: Altitude = 0.0  # HORIZON where the polar notices already speak of it.


class Node(ABC):
    """A subclass is a frozen dataclass, so that equal expressions are equal nodes."""

    @property
    def is_phrase(self) -> bool:
        """Whether its name needs brackets inside another's."""
        return False

    @property
    @abstractmethod
    def canonical(self) -> str:
        """UIDs are made from this, so it must never change, and no two nodes may share one."""

    @property
    @abstractmethod
    def facts(self) -> Facts:
        """A constant, or a cached property: each node above it asks, some of them twice."""

    @abstractmethod
    def solve(self, scene: "Scene") -> Times:
        """Every occurrence in the scene's days, margins included."""

    @property
    def parts(self) -> tuple["Node", ...]:
        """The nodes that it is built from."""
        return tuple(value for value in self._fields().values() if isinstance(value, Node))

    @property
    def terms(self) -> list["Node"]:
        """The nodes without parts that it is built from in the end."""
        return [term for part in self.parts for term in part.terms] or [self]

    @property
    def pieces(self) -> tuple["Node", ...]:
        """The events that it lists under one name, none of which a feed may have twice."""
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
            # An all-day event stands on the date of the time that it shows.
            found = replace(found, days=solved.local.clock_day(found.times_s + scene.step_s / 2))
        return found if days == EVERY_DAY else found[days.allows(found.days)]

    def misses(self, scene: "Scene") -> list[Miss]:
        """Most nodes need all their parts, and so miss whatever those do."""
        return [miss for part in self.parts for miss in part.misses(scene)]

    def with_clocks_from(self, earliest_s: int) -> "Node":
        """The same, with its clock times placed in the 24 hours from this time of its day."""
        parts = {
            name: value.with_clocks_from(earliest_s)
            for name, value in self._fields().items()
            if isinstance(value, Node) and value.facts.gives is Gives.MOMENTS
        }
        return type(self)(**(self._fields() | parts))

    def describe(self, words: Words) -> str:
        """Its name. Only a node that always has a row in `names.py` may go without."""
        raise NotImplementedError(f"{self.canonical} has no name")

    def variant_names(self, words: Words) -> list[str]:
        """By variant, if its occurrences have names of their own."""
        return []

    def meaning(self, words: Words) -> str:
        """The definition that a printed sheet gives, if the name does not say it."""
        return ""

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        """One for each of these occurrences, or none if the usual description will do."""
        return []

    def _fields(self) -> dict[str, object]:
        """The dataclass's own, without any cached facts."""
        return {name: value for name, value in vars(self).items() if name != "facts"}


class Scene:
    """One attempt to solve a tree: the days to solve it on, and what turned up on the way."""

    def __init__(self, sky: PlaceSky, solved: SolarDays, step_s: int) -> None:
        self.sky, self.solved, self.step_s = sky, solved, step_s
        self.trimmed_days: list[int] = []  # On which an overlap moved a start.
        self.altitudes: set[Altitude] = set()  # Those of the Sun that were asked for.
        self._found: dict[Node, Times] = {}

    def times(self, node: Node) -> Times:
        if node not in self._found:
            self._found[node] = node.solve(self)
        return self._found[node]

    def day_of(self, node: Node, instants_s: Floats) -> Ints:
        """The day that an instant belongs to: the Sun's, or for all else the clock's."""
        solved = self.solved
        if Follows.SUN in node.facts.follows:
            return solved.solar_day(instants_s)
        return solved.local.clock_day(np.clip(instants_s, solved.noons_s[0], solved.noons_s[-1]))

    def dated(self, node: Node, intervals: Intervals) -> Stretches:
        """Each on the day that it starts."""
        return Stretches.of(intervals, self.day_of(node, intervals.start_s))

    def instants(self, node: Node) -> Instants:
        found = self.times(node)
        assert isinstance(found, Instants)  # The parser has checked what each node gives.
        return found

    def stretches(self, node: Node) -> Stretches:
        found = self.times(node)
        assert isinstance(found, Stretches)
        return found
