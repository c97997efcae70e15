"""A list of events, as `--events` takes it: expressions, each with an optional label."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.errors import InputError, show
from sunical.events.facts import Facts
from sunical.events.kinds.members import InOrder
from sunical.events.kinds.shifts import Rounded
from sunical.events.near_misses import advice_for_leftover
from sunical.events.node import Node
from sunical.events.parser import Parser
from sunical.events.scanner import Scanner
from sunical.events.sets import SETS


class Membership(NamedTuple):
    """The ready-made set that an event came from."""

    key: str
    text: str  # The set with its arguments, as in `prayers(mwl, hanafi)`.
    remedy: str  # Advice to show if the event is missing on some days.


class Event(NamedTuple):
    node: Node
    text: str  # The expression as it was typed, tidied.
    label: str = ""
    membership: Membership | None = None
    repeats_a_member: bool = False  # As `Iftar=sunset` does beside a set's Maghrib.

    @property
    def identity(self) -> str:
        """UIDs are made from this, so it must never change."""
        return f"own:{self.node.canonical}" if self.repeats_a_member else self.node.canonical

    @property
    def facts(self) -> Facts:
        return self.node.facts


@cache  # The cache stays small: names come from our code, never from users.
def named(name: str) -> Event:
    """The event with a name such as `sunset`."""
    return parse_events(name)[0]


def parse_events(value: object) -> tuple[Event, ...]:
    """Parse events from a comma-separated string, or from a list of such strings."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limits.EVENTS, "events")
    found: list[Event] = []
    for each in given:
        found += _events(values.text(each))
        limits.check(len(found), limits.EVENTS, "events")
    if not found:
        raise InputError("no event is given. Write some, as in sunrise,sunset.")
    return _without_repeats(found)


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
        for piece in event.node.pieces:
            if (earlier := seen.setdefault(piece.canonical, event)) is not event:
                raise InputError(
                    f"{show(event.text)} is the same event as {show(earlier.text)}, "
                    "so it would appear twice. Keep one."
                )
        events.append(event._replace(repeats_a_member=bool(member)))
    return tuple(events)


def _unrounded(node: Node) -> Node:
    return _unrounded(node.part) if isinstance(node, InOrder | Rounded) else node


def _events(text: str) -> Iterator[Event]:
    for label, source in _cut_at_labels(text):
        scanner = Scanner(source)
        scanner.take(",+")
        while not scanner.is_done:
            scanner.printed, at = "", scanner.at
            if key := scanner.take_name(SETS):
                if label:
                    raise scanner.error(
                        f"a set has its own labels. {_how_to_adjust(scanner.rest(at))}", at
                    )
                yield from _members(key, scanner, at)
            else:
                yield Event(Parser(scanner).expression(), scanner.printed, label)
            label = ""
            if not (scanner.is_done or scanner.take(",+")):
                raise scanner.error(advice_for_leftover(scanner.rest()))


def _members(key: str, scanner: Scanner, at: int) -> Iterator[Event]:
    """Expand a set into its members, applying to each any `on` or `in` that follows the set."""
    words = []
    if scanner.take(r"\(", ""):
        while word := scanner.word():
            words.append(word)
            scanner.take(re.escape(word) + ",?")
        if not scanner.take(r"\)"):
            raise scanner.error("a ) is missing. Write it as prayers(mwl, hanafi).")
    with scanner.blaming(at):
        members = SETS[key].members(words)
    text = f"{key}({', '.join(words)})" if words else key
    after_set, earlier = scanner.at, list[Node]()
    for member in members:
        scanner.at, scanner.printed = after_set, member.expression
        rule = Parser(Scanner(member.expression)).expression()
        node = InOrder(rule, tuple(earlier)) if SETS[key].is_ordered and earlier else rule
        node = Parser(scanner).with_days(node)
        earlier.append(rule)
        membership = Membership(key, text, member.remedy or _how_to_adjust(text))
        yield Event(node, scanner.printed, member.label, membership)
    if not (scanner.is_done or scanner.peek(",")):
        raise scanner.error(f"a set stands alone. {_how_to_adjust(text)}")


def _how_to_adjust(set_text: str) -> str:
    return f'To change its rules, copy them from: sunical events "{set_text}"'


def _cut_at_labels(text: str) -> list[tuple[str, str]]:
    """Split text into (label, the text up to the next label). The first label is empty.

    A label may hold anything but `,` and `=`, so the parser must never see one.
    """
    parts: list[tuple[str, list[str]]] = [("", [])]
    # Line breaks also separate labelled events, since `sunical events SET` prints one a line.
    pieces = [
        line
        for piece in text.split(",")
        for line in (piece.splitlines() if piece.count("=") > 1 else [piece])
    ]
    for piece in pieces:
        label, equals, expression = piece.rpartition("=")
        if equals:
            if "=" in label or not label.strip() or not expression.strip():
                raise InputError(
                    f"cannot read the event {show(piece.strip())}. Write a label without , or = "
                    'and then its event, as in "Walk the dog=sunset-45m".'
                )
            parts.append((values.line(label), []))
        parts[-1][1].append(expression)
    return [(label, ",".join(pieces).strip()) for label, pieces in parts]
