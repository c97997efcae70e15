"""A list of events, as `--events` takes it: expressions, each with an optional label."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial, reduce
from itertools import groupby
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, Setting, located, show
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.facts import Facts, Gives
from sunical.events.kinds.bodies import Noon
from sunical.events.kinds.choices import Choice, Replacing
from sunical.events.kinds.dated import Eclipses
from sunical.events.kinds.logic import Cases, InOrder, OnDays, Or, beside_plans, on_days
from sunical.events.kinds.shifts import Rounded
from sunical.events.node import Label, Node
from sunical.events.parser import Parser
from sunical.events.scanner import write_it
from sunical.events.sets import SETS, Member, SetUse, label_key, parse_arguments

_WHOLE_SET = N_("A set has its own labels, and stands alone.")
_REPEAT = N_("Two events in the list are the same. Change or remove one.")
_CIRCLE = N_("these labels go round in a circle: {labels}. Give one a rule of its own.")
_MIXED = N_("{label} is the label of different kinds of event, so no rule can use it.")
_TOO_LARGE = N_("with its labels written out, {rule} is over the limit of {limit} parts.")


class Event(NamedTuple):
    node: Node
    text: str  # The expression as it was typed, tidied.
    label: str = ""
    membership: Member | None = None  # If it came from a set.
    uid_prefix: str = ""  # Sets it apart from a set's member or an earlier label with its rule.
    cases: tuple["Event", ...] = ()  # A member's rules, by variant, if it has several.
    reread: Callable[[Mapping[str, Node]], Node] | None = None  # Fills in the labels that it uses.
    as_written: Node | None = None  # Its rule with those labels, and without its set's order.
    is_column: bool = False  # Of a timetable.
    replaced_by: tuple[Node, ...] = ()  # It gives way on the days when any of these occurs.
    replaces: tuple[Node, ...] = ()

    @property
    def rank(self) -> int:
        """Under one label, a column replaces the owner's rule, which replaces a set's member."""
        return 2 if self.is_column else 0 if self.membership else 1

    @property
    def key(self) -> object:
        """Events with one key share a column."""
        return (self.label and label_key(self.label)) or self

    @property
    def words(self) -> Node:
        return self.as_written or self.node

    @property
    def public_text(self) -> str:
        """Without any landmark's position, from which the times would give the observer's own."""
        return re.sub(r"(behind\(\w+(\([^)]*\))?, )[^)]*", r"\1…", self.text)

    @property
    def rules(self) -> tuple["Event", ...]:
        return self.cases or (self,)

    @property
    def identity(self) -> str:
        """UIDs are made from this, so it must never change."""
        return self.uid_prefix + self.node.canonical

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
    """Read events, for no place in particular. Each label that they use must be among them."""
    return events_at(read_events(value), None)


def written_out(event: Event, beside: list[Event]) -> Event:
    """One event, with the rules of the labels that it uses."""
    return _write_out([event, *beside], 0)


def read_events(value: object) -> tuple[Event, ...]:
    """Read events from a comma-separated string, or from a list of such strings.

    Pass the result to `events_at` before solving it: a set's rules can depend on the place, and a
    label can be a timetable's.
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


def events_at(
    events: tuple[Event, ...], observer: Observer | None, columns: tuple[Event, ...] = ()
) -> tuple[Event, ...]:
    """Give each set its rules for a place and each label its meaning, and drop repeats."""
    if not (columns or any(event.label or event.reread for event in events)):
        return events
    found: list[Event] = []
    for use, group in groupby(events, lambda event: event.membership and event.membership.use):
        found += _members(use, observer) if use else group
    found += columns
    kept = _without_repeats([_write_out(found, at) for at in range(len(found))])

    def member(event: Event) -> object:
        return (event.membership.use, event.label) if event.membership else event

    def joined(first: Event, *others: Event) -> Event:
        cases = (first, *others)
        occasions = tuple(each.membership.occasion if each.membership else "" for each in cases)
        node = Cases(tuple(each.node for each in cases), occasions)
        return first._replace(node=node, as_written=node, cases=cases) if others else first

    def ranked(event: Event) -> Event:
        rivals = [each for each in found if each.key == event.key and not each.facts.needs_plans]
        return event._replace(
            replaced_by=tuple(each.node for each in rivals if each.rank > event.rank),
            replaces=tuple(each.node for each in rivals if each.rank < event.rank),
        )

    found = [joined(*rules) for _, rules in groupby(kept, member)]
    return tuple(map(ranked, found))


def _write_out(events: list[Event], at: int, path: tuple[int, ...] = ()) -> Event:
    """Give one of the events the rules of the labels that it uses, and keep it so in the list.

    It is parsed again, with those rules in the labels' places. So its times, checks and UIDs are
    those of the rule typed out in full. `path` is the events that led here, through their labels.
    """
    event = events[at]
    if not event.reread:
        return event
    if at in path:
        circle = (show(events[each].label) for each in (*path[path.index(at) :], at))
        raise InputError(_CIRCLE, key="events", labels=" → ".join(circle))
    # The parser offers these for a misspelt label.
    rules: dict[str, Node] = {each.label: Label(each.label) for each in events if each.label}
    words: dict[str, Node] = {}
    for typed in (each.label for each in event.node.terms if isinstance(each, Label)):
        places = [place for place, each in enumerate(events) if each.key == label_key(typed)]
        if at in places:  # In its own rule, it means what that replaces.
            places = [place for place in places if events[place].rank < event.rank] or [at]
        if found := [_write_out(events, place, (*path, at)) for place in places]:
            rules[typed], first = _meaning(found), found[0]
            words[typed] = Label(first.label, rules[typed].facts.gives, bool(first.membership))
    with located("" if event.is_column else Setting("events"), "events"):
        node = event.reread(rules)
    if len(list(node.walk())) > limits.EXPRESSION_PARTS:
        raise InputError(_TOO_LARGE, rule=show(event.text), limit=limits.EXPRESSION_PARTS)
    events[at] = event._replace(node=node, reread=None, as_written=event.reread(words))
    return events[at]


def _meaning(events: list[Event]) -> Node:
    """One node that occurs whenever these events, which share a label, do."""
    rank = max(event.rank for event in events)
    highest = [each for each in events if each.rank == rank]
    rules = tuple(dict.fromkeys(each.words if each.membership else each.node for each in highest))
    node, kinds = rules[0], {rule.facts.gives for rule in rules}
    if rules[1:] and kinds not in ({Gives.MOMENTS}, {Gives.PERIODS}):
        raise InputError(_MIXED, key="events", label=show(events[0].label))
    if rules[1:]:
        node = reduce(Or, rules) if Gives.PERIODS in kinds else Cases(rules, ("",) * len(rules))
    lower = [each for each in events if each.rank < rank and each.facts.gives in kinds]
    return Replacing(node, _meaning(lower)) if lower else node


def _without_repeats(found: list[Event]) -> tuple[Event, ...]:
    """Drop events that add nothing to a set or to a labelled event. Refuse any other repeat.

    Two labels can share a rule, though. The first keeps that rule's UIDs.
    """
    members: dict[str, Event] = {}
    for event in found:
        if event.membership:
            members.setdefault(event.node.canonical, event)
    labelled = [event.node for event in found if event.label and not event.membership]
    # `sunrise` beside a set's rounded sunrise would be a second "Sunrise", a minute from it.
    unrounded = [each.words.part for each in members.values() if isinstance(each.words, Rounded)]
    seen: dict[str, list[Event]] = {}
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
        prefix = "own:" if member else ""
        for piece in _pieces(event.node):
            for earlier in seen.setdefault(piece.canonical, []):
                if not (earlier.label and event.label) or earlier.key == event.key:
                    texts = (show(f"{e.label}={e.text}".lstrip("=")) for e in (event, earlier))
                    raise InputError(_REPEAT, hint="{} is the same event as {}.".format(*texts))
                prefix = f"label:{event.key}="
            seen[piece.canonical].append(event)
        events.append(event._replace(uid_prefix=prefix))
    return tuple(events)


def _pieces(node: Node) -> list[Node]:
    """The separate events that a node stands for, whatever its exceptions."""
    if isinstance(node, OnDays) and not node.days.all_lists:
        return _pieces(node.part)
    return [Eclipses((body,)) for body in node.bodies] if isinstance(node, Eclipses) else [node]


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
                node = parser.rule()
                is_open = any(isinstance(each, Label) for each in node.terms)
                reread = partial(_reread, source, at) if is_open else None
                yield Event(node, parser.printed, label, reread=reread)
            label = ""
            if not parser.take(",+|$"):
                raise parser.left_over()


def _reread(source: str, at: int, names: Mapping[str, Node]) -> Node:
    parser = Parser(source, names)
    parser.at = at
    return parser.rule()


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
    for member in event_set.expand(use, observer):
        rule = Parser(member.expression).rule()
        node = InOrder(rule, frozenset(earlier)) if event_set.is_ordered and earlier else rule
        earlier.append(rule)
        remedy = member.remedy or _how_to_adjust(use.text)
        origin = member._replace(expression=member.expression + use.days_text, remedy=remedy)
        if not (rule.facts.days & use.days).is_empty:
            text = member.expression.partition(" except ")[0] + use.days_text  # For tables.
            node, words = on_days(node, use.days), on_days(rule, use.days)
            yield Event(node, text, member.label, origin, as_written=words)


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


DEFAULT_EVENTS = parse_events("sunrise,sunset")
