"""Rules in words: briefly for a title, and spelt out for a sheet's key."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import reduce
from itertools import takewhile
from operator import attrgetter
from typing import Any

from sunical.base import N_
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, to_day
from sunical.days.calendars import GREGORIAN, MONTHS, OBSERVANCES
from sunical.days.observer import Altitude, Observer
from sunical.events import day_filter as kinds
from sunical.events.day_filter import LAST, DayFilter, DayList, DaySet, MonthDay, split
from sunical.events.facts import Gives
from sunical.events.names import row_of
from sunical.events.node import Label, Message, Node
from sunical.text.language import Language

_FIELD = re.compile(r"\{([\w.]+):?(\w*)\}")
_EVERYDAY = ("Sunrise", "Sunset", "Daylight", "Night")
_A_LEAP_YEAR = 2000
_ORDINALS = N_("first"), N_("second"), N_("third"), N_("fourth"), N_("fifth"), N_("last")
# By language: the prepositions that merge with the word after them.
_CONTRACTIONS = {
    "ar": ((r"ـ(?=[ء-ي])", ""), (", ", "، ")),
    "he": ((r"(?<=[א-ת])(?=\d)", "־"),),
    "es": ((r"\bde el\b", "del"),),
    "fr": ((r"\bde le\b", "du"), (r"\bà le\b", "au"), (r"\bde (?=[aeiou])", "d’")),
}


class Namer:
    """Fills in the nodes' messages briefly, as for a title."""

    def __init__(self, observer: Observer, language: Language) -> None:
        self._observer, self._language, self._comma = observer, language, language.comma

    def say(self, message: Message, node: Any = None, /, **fields: Any) -> str:
        """Translate a message, and fill it in from `fields`, or else from the node's attributes.

        `{part:noun}` is worded by the method `noun`, which is ours or else the language's. An
        attribute that names no method, such as `{suffix}`, is itself a message.
        """

        def filled(match: re.Match[str]) -> str:
            key, way = match.groups()
            value = fields[key] if key in fields else attrgetter(key)(node)
            if way:
                return str(getattr(self if hasattr(self, way) else self._language, way)(value))
            return str(value) if key in fields else self.say(value, node)

        chosen = message if isinstance(message, str) else message[node.which]
        return _FIELD.sub(filled, self._language.translate(chosen))

    def name(self, node: Node) -> str:
        return self.say(self._title_and_noun(node)[0] or node.name, node)

    def variant_names(self, node: Node) -> list[str]:
        """The name of each variant, or an empty list if all occurrences share one name."""
        if node.subject:
            return [name + self.say(node.suffix, node) for name in self.variant_names(node.subject)]
        names = [self.say(name, node) for name in node.variants]
        is_opposite = node.by_hemisphere and self._observer.latitude < 0
        return names[2:] + names[:2] if is_opposite else names

    def part(self, node: Node) -> str:
        """Its name inside another's, perhaps in brackets."""
        if node.is_phrase and not row_of(node):
            return f"({self.name(node)})"
        name = self.name(node)
        begins_with_label = any(
            isinstance(e, Label) and name.startswith(self.name(e)) for e in node.terms
        )
        return name if begins_with_label else self._language.mid_sentence(name)

    def verbatim(self, text: str) -> str:
        return text

    def others(self, nodes: Sequence[Node]) -> str:
        return self._comma.join(map(self.part, nodes[:-1]))

    def last(self, nodes: Sequence[Node]) -> str:
        return self.part(nodes[-1])

    def figures(self, typed: str) -> str:
        return re.sub(r"[\d.]+", lambda digits: self._language.number(float(digits[0])), typed)

    def angle(self, degrees: Altitude) -> str:
        return self.say("the horizon") if degrees is None else f"{self._language.number(degrees)}°"

    def length(self, seconds: int) -> str:
        """Unrounded, and with no sign."""
        return self._language.exact_length(abs(seconds))

    def clock(self, wall_s: int) -> str:
        return self._language.clock(wall_s % DAY_S, wall_s % MINUTE_S > 0)

    def second(self, wall_s: int) -> str:
        """A time with its seconds, since totality may last for less than a minute."""
        return self._language.clock(wall_s % DAY_S, with_seconds=True)

    def days(self, days: DayFilter) -> str:
        """Such as `from 1 October to 15 January except on Sunday`."""
        phrases = []
        if days.has_weekdays and days.weekdays:  # Two options can leave none.
            phrases.append(self._weekdays(days.weekdays))
        if days.has_months and days.months:
            phrases.append(self._months(days.months))
        phrases += map(self._list, days.lists)
        if days.excepted:
            phrases.append(self._language.say("except {days}", days=self._list(days.excepted)))
        return " ".join(phrases)

    def _weekdays(self, chosen: frozenset[int]) -> str:
        names = self._runs(chosen, self._language.weekday, 7)
        return self._language.say_of("every week", "on {day}", day=names)

    def _months(self, chosen: frozenset[int]) -> str:
        names = self._runs(chosen, self._language.month, 12)
        return self._language.say_of("a run of months", "in {month}", month=names)

    def _runs(self, chosen: frozenset[int], name: Callable[[int], str], count: int) -> str:
        """List the chosen weekdays or months, as in `Monday–Friday, Sunday`."""
        pieces: list[str] = []
        for run in _runs_in(chosen, count):
            pieces += [f"{name(run[0])}–{name(run[-1])}"] if len(run) > 2 else map(name, run)
        return self._comma.join(pieces)

    def _list(self, listed: DayList) -> str:
        language, say, phrases = self._language, self._language.say, []
        weekdays, months, others = split(listed)
        if weekdays:
            phrases.append(say("on {day}", day=self._runs(weekdays, language.weekday, 7)))
        if months:
            phrases.append(say("in {month}", month=self._runs(months, language.month, 12)))
        *rest, last = [*phrases, *(_phrase(each, language) for each in others)]
        first = self._comma.join(rest)
        return say("{first} or {second}", first=first, second=last) if first else last

    def _title_and_noun(self, node: Node) -> tuple[str, str]:
        if not (row := row_of(node)):
            return "", ""
        return (self._observer.skyline and row.on_skyline) or (row.title, row.noun)


class Phraser(Namer):
    """Spells rules out, as on a printed sheet."""

    def say(self, message: Message, node: Any = None, /, **fields: Any) -> str:
        text = super().say(message, node, **fields)
        for pattern, merged in _CONTRACTIONS.get(self._language.tag[:2], ()):
            text = re.sub(pattern, merged, text)
        return text

    def name(self, node: Node) -> str:
        """The node as it reads in the middle of a sentence."""
        if self._is_clause(node):
            return self._when(node)
        if row_of(node):
            return self._language.mid_sentence(super().name(node))
        return self.say(node.phrase, node)

    def part(self, node: Node) -> str:
        text = self.name(node)
        # A plain "1 hour after sunset" reads well without brackets.
        is_plain = node.facts.gives is Gives.MOMENTS and self._comma not in text
        return text if is_plain or row_of(node) or not node.parts else f"({text})"

    def noun(self, node: Node) -> str:
        """After a preposition: `the night`."""
        if noun := self._title_and_noun(node)[1]:
            return self.say(noun)
        if node.meaning and node.facts.gives is Gives.PERIODS:
            return self.say("the time when {meaning}", node)
        if node.meaning:
            return self.say("the moment when {meaning}", node)
        if node.has_preposition:
            return self.say("the time {during}", during=self.name(node))
        return self.part(node)

    def during(self, node: Node) -> str:
        """`during the night`, or `while the Moon is down`."""
        if node.has_preposition or self._is_clause(node):
            return self.name(node)
        return self.say("during {period}", period=self.noun(node))

    def cases(self, occasions: dict[Node, str]) -> str:
        first, *others = occasions
        cases = (self.say(occasions[each]) + self._comma + self.name(each) for each in others)
        return self.joined([self.name(first), *cases])

    def length(self, seconds: int) -> str:
        """Between one hour and two, use minutes, as people do: `90 minutes`."""
        seconds = abs(seconds)
        hours, rest_s = (0, seconds) if HOUR_S < seconds < 2 * HOUR_S else divmod(seconds, HOUR_S)
        minutes, rest_s = divmod(rest_s, MINUTE_S)
        counted = self._language.counted
        parts = [counted("{count} hour", "{count} hours", hours)] * bool(hours)
        parts += [counted("{count} minute", "{count} minutes", minutes)] * bool(minutes)
        parts += [counted("{count} second", "{count} seconds", rest_s)] * bool(rest_s)
        return " ".join(parts) or self.say("0 minutes")

    def _weekdays(self, chosen: frozenset[int]) -> str:
        first, _, last = super()._weekdays(chosen).rpartition(self._comma)
        return self.say("{first} and {second}", first=first, second=last) if first else last

    def _months(self, chosen: frozenset[int]) -> str:
        """They get a preposition in every language, and a run of them has no dash."""
        name = self._language.month
        match _runs_in(chosen, 12):
            case [[first, _, *_, last]]:
                ends = {"month": name(first), "last_month": name(last)}
                return self.say("from {month} to {last_month}", **ends)
        return self.say("in {month}", month=self._comma.join(map(name, sorted(chosen))))

    def joined(self, phrases: Sequence[str]) -> str:
        return reduce(lambda a, b: self.say("{first}; {second}", first=a, second=b), phrases)

    def meaning(self, node: Node) -> str:
        """The definition of a node that goes by its name, or "" if it needs none."""
        if not row_of(node) or self._is_clause(node):
            return ""
        if self._observer.skyline and node.facts.follows_skyline:
            return ""  # `names.conditions` explains these.
        return self._when(node) if node.meaning else self.say(node.phrase, node)

    def meanings_within(self, node: Node) -> dict[str, str]:
        """The definitions of the names inside a rule, apart from everyday ones such as sunset."""
        found = {}
        for part in node.parts:
            row, meaning = row_of(part), self.meaning(part)
            if row and meaning and row.title not in _EVERYDAY:
                found[self.name(part)] = meaning
            found |= self.meanings_within(part)
        return found

    def _is_clause(self, node: Node) -> bool:
        """Whether its meaning stands for it, as for `moon-down` and `rising:-15`."""
        return bool(node.meaning) and not self._title_and_noun(node)[1]

    def _when(self, node: Node) -> str:
        is_period = node.facts.gives is Gives.PERIODS
        return self.say(N_("while {meaning}") if is_period else N_("when {meaning}"), node)


def _phrase(days: DaySet, language: Language) -> str:
    """One set, with its preposition."""
    say, say_of = language.say, language.say_of
    match days:
        case kinds.Observed(key):
            return say_of("a festival", "on {day}", day=say(OBSERVANCES[key].title))
        case kinds.Eve(kinds.Observed(key)):
            return say_of("a festival", "on the eve of {day}", day=say(OBSERVANCES[key].title))
        case kinds.Eve(of) if len(ends := _ends(of, language)) == 1:
            return say("on the eve of {day}", day=ends[0])
        case kinds.Eve(of):
            return say("on the eve of each day {days}", days=_phrase(of, language))
        case kinds.Yearly(first, last) if not first.day:
            names = dict.fromkeys(_month_day(end, language) for end in (first, last))
            return say("in {month}", month="–".join(names))
    match _ends(days, language):
        case [day]:
            return say("on {day}", day=day)
        case [first_day, last_day]:
            return say("from {first} to {last}", first=first_day, last=last_day)
    return say("in summer time")


def _ends(days: DaySet, language: Language) -> list[str]:
    """A set's only day, or its first and last. Empty for a set that is not given by its days."""
    match days:
        case kinds.Weekday(number):
            return [language.weekday(number)]
        case kinds.Once(first_day, last_day):
            return [language.date(day) for day in sorted({first_day, last_day})]
        case kinds.Yearly(first, last) if first.day:
            return [_month_day(end, language) for end in dict.fromkeys((first, last))]
    return []


def _month_day(end: MonthDay, language: Language) -> str:
    if end.weekday is not None:
        whole = _month_day(MonthDay(end.month), language) if end.month else ""
        message = N_("the {nth} {day} of {month}") if whole else N_("the {nth} {day} of each month")
        nth = language.say(_ORDINALS[LAST if end.day == LAST else end.day - 1])
        return language.say(message, nth=nth, day=language.weekday(end.weekday), month=whole)
    month = MONTHS[end.month]
    if month.calendar == GREGORIAN:
        day = to_day(date(_A_LEAP_YEAR, month.number, end.day or 1))
        return language.date(day, "day-month" if end.day else "month")
    name = language.say(month.title)
    return language.say("{day} {month}", day=end.day, month=name) if end.day else name


def _runs_in(chosen: frozenset[int], count: int) -> list[list[int]]:
    """The unbroken runs among these weekdays or months. A run can wrap at `count`."""
    firsts = sorted(each for each in chosen if (each - 1) % count not in chosen) or [0]
    onward = ([(first + step) % count for step in range(count)] for first in firsts)
    return [list(takewhile(chosen.__contains__, each)) for each in onward]
