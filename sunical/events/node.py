"""What a node gives, the base class of nodes, and the objects that their methods are given."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from sunical.base.arrays import Bools, Floats, Intervals, Ints, count_earlier_equals
from sunical.base.units import DAY_S
from sunical.days.observer import Altitude
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events import Term
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.facts import Facts, Follows, Gives, combined


class _Columns:
    """Occurrences, as arrays of one length. The first is their time, which is not rounded."""

    def __getitem__(self, kept: Bools | Ints) -> Self:
        return type(self)(*(column[kept] for column in vars(self).values()))

    def merged(self, *others: Self) -> Self:
        """These occurrences and the others, sorted by time."""
        groups = (vars(group).values() for group in (self, *others))
        columns = list(map(np.concatenate, zip(*groups, strict=True)))
        return type(self)(*columns)[columns[0].argsort(kind="stable")]


@dataclass(frozen=True, eq=False)
class Instants(_Columns):
    times_s: Floats
    days: Ints
    variants: Ints  # Which season, phase or extreme; 0 for most events.
    anchors_s: Floats  # The times before any offset, by which `a..b` pairs them.

    @staticmethod
    def at(times_s: Floats, days: Ints, variants: Ints | None = None) -> "Instants":
        variants = np.zeros(len(days), dtype=np.int64) if variants is None else variants
        return Instants(times_s, days, variants, times_s)

    def moved_to(self, times_s: Floats) -> "Instants":
        """Replace the times and the anchors. Each occurrence keeps its day."""
        return Instants.at(times_s, self.days, self.variants).merged()


@dataclass(frozen=True, eq=False)
class Stretches(Intervals, _Columns):
    days: Ints
    variants: Ints
    repeats: Ints  # The count of earlier occurrences that day, even dropped ones. Part of the UID.

    @staticmethod
    def of(intervals: Intervals, days: Ints, variants: Ints | None = None) -> "Stretches":
        variants = np.zeros_like(days) if variants is None else variants
        repeats = count_earlier_equals(days)
        return Stretches(intervals.start_s, intervals.end_s, days, variants, repeats)


Times = Instants | Stretches


# A text for `Namer.say`, or a table with one for each value of the node's `which`, or a property.
Message = Any


class Details(NamedTuple):
    """One occurrence's own description, such as an eclipse's."""

    lines: list[str]  # Messages.
    fields: dict[str, float]


class Miss(NamedTuple):
    """Days on which an event cannot occur, as when the Sun does not reach its altitude."""

    rows: Bools
    reason: str  # A message, which may hold `{angle}`.
    altitude: Altitude = 0.0  # HORIZON if the polar notices already cover these days.

    def within(self, rows: Bools) -> "Miss":
        return self._replace(rows=self.rows & rows)


class Node(Term):
    """An expression. It has constant `facts` or a `find_facts`, and `solve` or `solve_on`.

    Its messages name its attributes, and how to word each: `outside {part:noun}`.
    """

    name: ClassVar[Message] = ""  # For titles. It needs none if it always has a row in `NAMED`.
    phrase: ClassVar[Message] = "{name}"  # Its rule in whole words, as on a printed sheet.
    meaning: ClassVar[Message] = ""  # If it has no parts, a clause such as `the Moon is down`.
    suffix: ClassVar[Message] = ""  # What it adds to its subject's names, such as an offset.
    is_phrase: ClassVar[Any] = False  # Whether its name needs brackets inside another's.
    variants = tuple[str, ...]()  # Their names, if its occurrences do not all share one.
    by_hemisphere = False  # Whether the south takes those names from half a year later.
    has_preposition = False  # Whether its `phrase` begins with one, as `from dusk to dawn` does.

    @cached_property
    def facts(self) -> Facts:
        return self.find_facts()

    def find_facts(self) -> Facts:
        """By default, those of a period that is made from the node's parts."""
        return combined(Gives.PERIODS, *(part.facts for part in self.parts))

    @cached_property
    def parts(self) -> tuple["Node", ...]:
        """The node's direct children."""
        fields = (each if type(each) is tuple else (each,) for each in self.fields.values())
        return tuple(each for values in fields for each in values if isinstance(each, Node))

    def walk(self) -> Iterator["Node"]:
        """The node, and every node below it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    @cached_property
    def terms(self) -> list["Node"]:
        return [each for each in self.walk() if not each.parts]

    @property
    def day_filters(self) -> list[DayFilter]:
        """Every `on`, `in` and `except` in the node's tree."""
        fields = (value for each in self.walk() for value in each.fields.values())
        return [value for value in fields if isinstance(value, DayFilter)]

    @property
    def subject(self) -> "Node | None":
        """The part, if any, whose variants and details this node's occurrences have."""
        return None

    def solve(self, scene: "Scene") -> Times:
        """Every occurrence in the scene's days, margins included."""
        return self.solve_on(scene, EVERY_DAY)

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

        def moved(value: object) -> object:
            if isinstance(value, Node) and value.facts.gives is Gives.MOMENTS:
                return value.with_clocks_from(earliest_s)
            return tuple(map(moved, value)) if type(value) is tuple else value

        return type(self)(*map(moved, self.fields.values()))

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        """Details for each of these occurrences, or an empty list to use the usual description."""
        if not self.subject or self.facts.is_derived:  # Its subject's own times are not known.
            return []
        return self.subject.details(solved, starts_s)


class Modified(Node):
    """Another event, moved or thinned out. By default it has that one's facts and words."""

    part: Node

    name: ClassVar[Message] = "{part:name}{suffix}"
    why_dropped = ""  # If set, the days that it takes from its part are missed, for this reason.

    def find_facts(self) -> Facts:
        return self.part.facts

    @property
    def subject(self) -> Node:
        return self.part

    def misses(self, scene: "Scene") -> list[Miss]:
        if not self.why_dropped:
            return super().misses(scene)
        dropped = scene.rows_with(self.part) & ~scene.rows_with(self)
        return [*self.part.misses(scene), Miss(dropped, self.why_dropped)]


class Label(Node):
    """A label that a rule uses as a name. It is worded, but its rule is solved in its place."""

    label: str
    gives: Gives = Gives.MOMENTS
    is_member: bool = False  # Of a set, and so translated.

    form = "[{label}]"

    def find_facts(self) -> Facts:
        return Facts(self.gives, Follows(0), None)

    @property
    def name(self) -> str:
        return "{label:say}" if self.is_member else "{label:verbatim}"


class Scene:
    """One attempt to solve a tree: the days to solve it on, and the results so far."""

    def __init__(self, sky: PlaceSky, solved: SolarDays, step_s: int = 1) -> None:
        self.sky, self.solved, self.step_s = sky, solved, step_s
        self.trimmed_days: list[int] = []  # Days on which an overlap delayed a period's start.
        self.altitudes: set[Altitude] = set()  # The Sun's altitudes that the tree uses.
        self._found: dict[Node, Times] = {}

    def times(self, node: Node) -> Times:
        if (found := self._found.get(node)) is None:
            found = self._found[node] = node.solve(self)
        return found

    def instants(self, node: Node) -> Instants:
        found = self.times(node)
        assert isinstance(found, Instants)  # The parser has checked what each node gives.
        return found

    def stretches(self, node: Node) -> Stretches:
        found = self.times(node)
        assert isinstance(found, Stretches)
        return found

    def rows_with(self, node: Node) -> Bools:
        """Whether the node occurs on each of the solved days."""
        return np.isin(self.solved.dates, self.times(node).days)

    def day_of(self, node: Node, instants_s: Floats) -> Ints:
        """Each instant's solar day if the node follows the Sun, and otherwise its clock date."""
        if Follows.SUN in node.facts.follows:
            return self.solved.solar_day(instants_s)
        return self.solved.local.clock_day(instants_s.clip(*self.solved.noons_s[[0, -1]]))

    def moments(self, node: Node, times_s: Floats) -> Instants:
        return Instants.at(times_s, self.day_of(node, times_s))

    def dated(self, node: Node, intervals: Intervals) -> Stretches:
        """Assign each interval to the day on which it starts."""
        return Stretches.of(intervals, self.day_of(node, intervals.start_s))
