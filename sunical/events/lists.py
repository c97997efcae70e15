"""A list of events, as `--events` takes it: expressions, each with an optional label."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, show
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.facts import Facts, Gives
from sunical.events.kinds.bodies import Noon
from sunical.events.kinds.choices import Choice
from sunical.events.kinds.dated import Eclipses
from sunical.events.kinds.logic import Cases, InOrder, OnDays, beside_plans, on_days
from sunical.events.kinds.shifts import Rounded
from sunical.events.node import Node
from sunical.events.parser import Parser
from sunical.events.scanner import write_it
from sunical.events.sets import SETS, Note, SetUse, parse_arguments

_WHOLE_SET = N_("A set has its own labels, and stands alone.")
_REPEAT = N_("Two events in the list are the same. Change or remove one.")
_PLAN_FORMS = N_(
    "plans has three forms: plans, plans and PERIOD, and MOMENT during plans. Put the rest in "
    "parentheses, as in plans and (night or golden-hour)."
)


class Membership(NamedTuple):
    """The ready-made set that an event came from."""

    use: SetUse
    expression: str  # To copy. The event's `text`, which tables show, lacks the set's `except`.
    remedy: str  # Advice to show if the event is missing on some days.
    notes: tuple[Note, ...]
    occasion: str


class Event(NamedTuple):
    node: Node
    text: str  # The expression as it was typed, tidied.
    label: str = ""
    membership: Membership | None = None
    repeats_a_member: bool = False  # As `Iftar=sunset` does beside a set's Maghrib.
    cases: tuple["Event", ...] = ()  # A member's rules, by variant, if it has several.

    @property
    def rules(self) -> tuple["Event", ...]:
        return self.cases or (self,)

    @property
    def identity(self) -> str:
        """UIDs are made from this, so it must never change."""
        return f"own:{self.node.canonical}" if self.repeats_a_member else self.node.canonical

    @property
    def facts(self) -> Facts:
        return self.node.facts

    @property
    def within_plans(self) -> Node | None:
        """What an event that uses plans looks for in each one. None if it is the whole plan."""
        return beside_plans(self.node)

    @property
    def choices(self) -> list[Choice]:
        """Each `earliest` and `latest` that the user wrote."""
        return [] if self.membership else [e for e in self.node.walk() if isinstance(e, Choice)]

    def filtered_periods(self, days: DayFilter) -> list[OnDays]:
        """The periods in the expression that are kept to some days, by it or by the feed."""
        filtered = (each for each in on_days(self.node, days).walk() if isinstance(each, OnDays))
        return [each for each in filtered if each.facts.gives is Gives.PERIODS]


@cache  # The cache stays small: names come from our code, never from users.
def named(name: str) -> Event:
    """The event with a name such as `sunset`."""
    return parse_events(name)[0]


def parse_events(value: object) -> tuple[Event, ...]:
    """Parse events from a comma-separated string, or from a list of such strings.

    A set's rules can depend on the place, so pass the result to `events_at` before solving it.
    """
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limits.EVENTS, "events")
    found: list[Event] = []
    for each in given:
        found += _events(values.text(each))
        limits.check(len(found), limits.EVENTS, "events")
    if not found:
        raise InputError(N_("no event is given. Write some, as in sunrise,sunset."))
    _without_repeats(found)  # Refuse a repeat now, while the error can name its option.
    return tuple(found)


def events_at(events: tuple[Event, ...], observer: Observer | None) -> tuple[Event, ...]:
    """Give each set its rules for a place, drop repeats, and join each member's rules."""
    if not any(event.label for event in events):
        return events
    found: list[Event] = []
    for use, group in groupby(events, lambda event: event.membership and event.membership.use):
        found += _members(use, observer) if use else group

    def member(event: Event) -> object:
        return (event.membership.use, event.label) if event.membership else event

    def joined(first: Event, *others: Event) -> Event:
        cases = (first, *others)
        occasions = tuple(each.membership.occasion if each.membership else "" for each in cases)
        node = Cases(tuple(each.node for each in cases), occasions)
        return first._replace(node=node, cases=cases) if others else first

    return tuple(joined(*rules) for _, rules in groupby(_without_repeats(found), member))


def _without_repeats(found: list[Event]) -> tuple[Event, ...]:
    """Drop events that add nothing to a set or to a labelled event. Refuse any other repeat."""
    members: dict[str, Event] = {}
    for event in found:
        if event.membership:
            members.setdefault(event.node.canonical, event)
    labelled = [event.node for event in found if event.label and not event.membership]
    # `sunrise` beside a set's rounded sunrise would be a second "Sunrise", a minute from it.
    unrounded = [_unrounded(member.node) for member in members.values()]
    seen: dict[str, Event] = {}
    events = []
    for event in found:
        member = members.get(event.node.canonical)
        if event.membership:
            events += [event] if event is member else []
            continue
        if not event.label and (member or event.node in (*labelled, *unrounded)):
            continue
        if member and member.label.casefold() == event.label.casefold():
            continue
        for piece in _pieces(event.node):
            if (earlier := seen.setdefault(piece.canonical, event)) is not event:
                second, first = (show(f"{e.label}={e.text}".lstrip("=")) for e in (event, earlier))
                raise InputError(_REPEAT, hint=f"{second} is the same event as {first}.")
        events.append(event._replace(repeats_a_member=bool(member)))
    return tuple(events)


def _pieces(node: Node) -> list[Node]:
    """The separate events that a node stands for, whatever its exceptions."""
    if isinstance(node, OnDays) and not node.days.all_lists:
        return _pieces(node.part)
    return [Eclipses((body,)) for body in node.bodies] if isinstance(node, Eclipses) else [node]


def _unrounded(node: Node) -> Node:
    return _unrounded(node.part) if isinstance(node, InOrder | Rounded) else node


def _events(text: str) -> Iterator[Event]:
    for label, source in _cut_at_labels(text):
        parser = Parser(source)
        parser.take(",+")
        while not parser.is_done:
            at = parser.at
            if key := parser.take_name(SETS):
                if label:
                    raise parser.error(_WHOLE_SET, at, hint=_how_to_adjust(parser.rest(at)))
                if not (members := list(_members(_read_set(key, parser, at), None))):
                    raise parser.error(N_("no day is left. Choose days that the set has."), at)
                yield from members
            else:
                event = Event(parser.rule(), parser.printed, label)
                if event.within_plans and event.within_plans.facts.needs_plans:
                    raise parser.error(_PLAN_FORMS, at)
                yield event
            label = ""
            if not parser.take(",+|$"):
                raise parser.left_over()


def _read_set(key: str, parser: Parser, at: int) -> SetUse:
    inside = ""
    if parser.take(r"\("):
        inside = parser.rest().partition(")")[0]
        if not parser.take(r"[^)]*\)"):
            raise parser.error(N_("a ) is missing. Write it as prayers(mwl, hanafi)."), at)
    with parser.blaming(at):
        use = parse_arguments(key, inside)
    parser.printed = ""
    days = parser.with_days(Noon()).facts.days
    if not parser.peek(",|$"):
        raise parser.error(_WHOLE_SET, hint=_how_to_adjust(use.text))
    return replace(use, days=days, days_text=parser.printed)


def _members(use: SetUse, observer: Observer | None) -> Iterator[Event]:
    """An event for each of the set's rules that has any day left."""
    event_set, earlier = SETS[use.key], list[Node]()
    members, notes = event_set.expand(use, observer)
    for member in members:
        rule = Parser(member.expression).rule()
        node = InOrder(rule, frozenset(earlier)) if event_set.is_ordered and earlier else rule
        earlier.append(rule)
        remedy = member.remedy or _how_to_adjust(use.text)
        origin = Membership(use, member.expression + use.days_text, remedy, notes, member.occasion)
        if not (rule.facts.days & use.days).is_empty:
            text = member.expression.partition(" except ")[0] + use.days_text
            yield Event(on_days(node, use.days), text, member.label, origin)


def _how_to_adjust(set_text: str) -> str:
    return f'To change its rules, copy them from: sunical events "{set_text}"'


def _cut_at_labels(text: str) -> list[tuple[str, str]]:
    """Split text into (label, the text up to the next label). The first label is empty.

    A label may hold anything but `,` and `=`, so the parser must never see one.
    """
    parts: list[tuple[str, list[str]]] = [("", [])]
    # Line breaks also separate labelled events, since `sunical events SET` prints one a line.
    if all(re.match("[^,=]+=", line) for line in text.strip().splitlines()):
        text = ",".join(text.splitlines())
    pieces = [
        line
        for piece in text.split(",")
        for line in (piece.splitlines() if piece.count("=") > 1 else [piece])
    ]
    for piece in pieces:
        label, equals, expression = piece.rpartition("=")
        if equals:
            if "=" in label or not label.strip() or not expression.strip():
                hint = f"In {show(piece.strip())}, put one = between a label and its event."
                raise InputError(write_it("Label=sunset-45m", hint))
            parts.append((values.line(label), []))
        parts[-1][1].append(expression)
    return [(label, ",".join(pieces).strip()) for label, pieces in parts]
