"""Rules in words: briefly for a title, and spelt out for a sheet's key."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import reduce

from sunical.base import N_
from sunical.base.units import HOUR_S, MINUTE_S, to_day
from sunical.days.calendars import GREGORIAN, MONTHS, OBSERVANCES
from sunical.days.observer import Altitude, Observer
from sunical.events.day_filter import (
    DayFilter,
    DayList,
    DaySet,
    Eve,
    MonthDay,
    Observed,
    Once,
    Weekday,
    Yearly,
    split,
)
from sunical.events.facts import Gives
from sunical.events.names import Name, row_of
from sunical.events.node import Node
from sunical.text.language import Language

# Each title as the object of a preposition, so that a translation has its article and its case.
_NOUNS = {
    "Sunrise": N_("sunrise"),
    "Sunset": N_("sunset"),
    "First direct sun": N_("the first direct sun"),
    "Last direct sun": N_("the last direct sun"),
    "Solar noon": N_("solar noon"),
    "Solar midnight": N_("solar midnight"),
    "Civil dawn": N_("civil dawn"),
    "Civil dusk": N_("civil dusk"),
    "Nautical dawn": N_("nautical dawn"),
    "Nautical dusk": N_("nautical dusk"),
    "Astronomical dawn": N_("astronomical dawn"),
    "Astronomical dusk": N_("astronomical dusk"),
    "Seasonal dawn": N_("the seasonal dawn"),
    "Seasonal dusk": N_("the seasonal dusk"),
    "Seasonal dusk (ahmer)": N_("the seasonal dusk (ahmer)"),
    "Seasonal dusk (abyad)": N_("the seasonal dusk (abyad)"),
    "Moonrise": N_("moonrise"),
    "Moonset": N_("moonset"),
    "Moon transit": N_("the Moon’s transit"),
    "New moon": N_("the new moon"),
    "Full moon": N_("the full moon"),
    "Daylight": N_("the day"),
    "Direct sun": N_("the hours of direct sun"),
    "Night": N_("the night"),
    "Full darkness": N_("full darkness"),
    "Golden hour": N_("the golden hour"),
    "Blue hour": N_("the blue hour"),
    "Civil twilight": N_("civil twilight"),
    "Nautical twilight": N_("nautical twilight"),
    "Astronomical twilight": N_("astronomical twilight"),
    "Milky Way": N_("the hours of the Milky Way"),
    "Eclipse": N_("an eclipse"),
    "Solar eclipse": N_("a solar eclipse"),
    "Lunar eclipse": N_("a lunar eclipse"),
    "Equinox or solstice": N_("an equinox or a solstice"),
    "Cross-quarter day": N_("a cross-quarter day"),
    "Moon phase": N_("a phase of the Moon"),
}
_EVERYDAY = ("Sunrise", "Sunset", "Daylight", "Night")
_A_LEAP_YEAR = 2000
# By language: the prepositions that merge with the word after them.
_CONTRACTIONS = {
    "es": ((r"\bde el\b", "del"),),
    "fr": ((r"\bde le\b", "du"), (r"\bà le\b", "au"), (r"\bde (?=[aeiou])", "d’")),
}


class Namer:
    """The `Words` with which nodes build their names."""

    def __init__(self, observer: Observer, language: Language) -> None:
        self._language, self._has_skyline = language, bool(observer.skyline)
        self.is_southern = observer.latitude < 0

    def name(self, node: Node) -> str:
        if not (row := row_of(node)):
            return node.describe(self)
        return self.say(self._title(row))

    def part(self, node: Node) -> str:
        if node.is_phrase and not row_of(node):
            return f"({self.name(node)})"
        return self._language.mid_sentence(self.name(node))

    def say(self, message: str, **fields: object) -> str:
        return self._language.say(message, **fields)

    def number(self, value: float) -> str:
        return self._language.number(value)

    def percent(self, share: float) -> str:
        return self._language.percent(share)

    def interval(self, seconds: int) -> str:
        return self._language.interval(seconds)

    def angle(self, altitude: Altitude) -> str:
        return self.say("the horizon") if altitude is None else f"{self.number(altitude)}°"

    def length(self, seconds: int) -> str:
        return self.interval(seconds).removeprefix("+")

    def clock(self, second_of_day: int, with_seconds: bool = False) -> str:
        return self._language.clock(second_of_day, with_seconds or second_of_day % MINUTE_S > 0)

    def weekday(self, number: int) -> str:
        return self._language.weekday(number)

    def days(self, days: DayFilter) -> str:
        return describe_days(days, self._language)

    def _title(self, row: Name) -> str:
        return row.skyline_title if self._has_skyline and row.skyline_title else row.title


class Phraser(Namer):
    """The `Phrases` with which nodes spell their rules out."""

    def name(self, node: Node) -> str:
        """The node as it reads in the middle of a sentence."""
        if clause := self._clause(node):
            return self._when(node, clause)
        if row_of(node):
            return self._language.mid_sentence(super().name(node))
        return node.phrase(self)

    def part(self, node: Node) -> str:
        text = self.name(node)
        # A plain "1 hour after sunset" reads well without brackets.
        is_plain = node.facts.gives is Gives.MOMENTS and ", " not in text
        return text if is_plain or row_of(node) or not node.parts else f"({text})"

    def noun(self, node: Node) -> str:
        if clause := self._clause(node):
            if node.facts.gives is Gives.PERIODS:
                return self.say("the time when {clause}", clause=clause)
            return self.say("the moment when {clause}", clause=clause)
        if (row := row_of(node)) and self._title(row) in _NOUNS:
            return self.say(_NOUNS[self._title(row)])
        if node.has_preposition:
            return self.say("the time {during}", during=self.name(node))
        return self.part(node)

    def during(self, node: Node) -> str:
        if node.has_preposition or self._clause(node):
            return self.name(node)
        return self.say("during {period}", period=self.noun(node))

    def say(self, message: str, **fields: object) -> str:
        text = super().say(message, **fields)
        for pattern, merged in _CONTRACTIONS.get(self._language.tag[:2], ()):
            text = re.sub(pattern, merged, text)
        return text

    def length(self, seconds: int) -> str:
        """Between one hour and two, use minutes, as people do: `90 minutes`."""
        hours, rest_s = (0, seconds) if HOUR_S < seconds < 2 * HOUR_S else divmod(seconds, HOUR_S)
        minutes, rest_s = divmod(rest_s, MINUTE_S)
        counted = self._language.counted
        parts = [counted("{count} hour", "{count} hours", hours)] * bool(hours)
        parts += [counted("{count} minute", "{count} minutes", minutes)] * bool(minutes)
        parts += [counted("{count} second", "{count} seconds", rest_s)] * bool(rest_s)
        return " ".join(parts) or self.say("0 minutes")

    def days(self, days: DayFilter) -> str:
        """Months get a preposition in every language, and a run of them has no dash."""
        month_name = self._language.month
        firsts = [month for month in days.months if (month - 1) % 12 not in days.months]
        if len(firsts) == 1 and len(days.months) > 2:
            first, last = map(month_name, (firsts[0], firsts[0] + len(days.months) - 1))
            months = self.say("from {month} to {last_month}", month=first, last_month=last)
        elif firsts:
            months = self.say("in {month}", month=", ".join(map(month_name, sorted(days.months))))
        else:
            months = ""
        weekdays = super().days(DayFilter(days.weekdays))
        if ", " in weekdays:
            first, _, last = weekdays.rpartition(", ")
            weekdays = self.say("{first} and {second}", first=first, second=last)
        others = super().days(DayFilter(lists=days.lists, excepted=days.excepted))
        return " ".join(filter(None, (weekdays, months, others)))

    def joined(self, phrases: Sequence[str]) -> str:
        return reduce(lambda a, b: self.say("{first}; {second}", first=a, second=b), phrases)

    def meaning(self, node: Node) -> str:
        """The definition of a node that goes by its name, or "" if it needs none."""
        if not row_of(node) or self._clause(node):
            return ""
        if self._has_skyline and node.facts.follows_skyline:
            return ""  # `names.conditions` explains these.
        if node.parts:
            return node.phrase(self)
        return (clause := node.meaning(self)) and self._when(node, clause)

    def meanings_within(self, node: Node) -> dict[str, str]:
        """The definitions of the names inside a rule, apart from everyday ones such as sunset."""
        found = {}
        for part in node.parts:
            row, meaning = row_of(part), self.meaning(part)
            if row and meaning and row.title not in _EVERYDAY:
                found[self.name(part)] = meaning
            found |= self.meanings_within(part)
        return found

    def _clause(self, node: Node) -> str:
        """The clause that stands for a node with no noun, such as `moon-down` or `rising:-15`."""
        row = row_of(node)
        return "" if row and row.title in _NOUNS else node.meaning(self)

    def _when(self, node: Node, clause: str) -> str:
        if node.facts.gives is Gives.PERIODS:
            return self.say("while {clause}", clause=clause)
        return self.say("when {clause}", clause=clause)


def describe_days(days: DayFilter, language: Language) -> str:
    """A day filter in words, such as `from 1 October to 15 January except on Sunday`."""
    phrases = []
    if days.has_weekdays:
        weekdays = _ranges(days.weekdays, language.weekday, 7)
        phrases.append(language.say_of("every week", "on {day}", day=weekdays))
    if days.has_months:
        months = _ranges(days.months, language.month, 12)
        phrases.append(language.say_of("a run of months", "in {month}", month=months))
    phrases += [_list(listed, language) for listed in days.lists]
    if days.excepted:
        phrases.append(language.say("except {days}", days=_list(days.excepted, language)))
    return " ".join(phrases)


def _list(listed: DayList, language: Language) -> str:
    weekdays, months, others = split(listed)
    phrases = []
    if weekdays:
        phrases.append(language.say("on {day}", day=_ranges(weekdays, language.weekday, 7)))
    if months:
        phrases.append(language.say("in {month}", month=_ranges(months, language.month, 12)))
    *first, last = [*phrases, *(_phrase(each, language) for each in others)]
    return (
        language.say("{first} or {second}", first=", ".join(first), second=last) if first else last
    )


def _phrase(days: DaySet, language: Language) -> str:
    """One set, with its preposition."""
    say, say_of = language.say, language.say_of
    match days:
        case Observed(key):
            return say_of("a festival", "on {day}", day=say(OBSERVANCES[key].title))
        case Eve(Observed(key)):
            return say_of("a festival", "on the eve of {day}", day=say(OBSERVANCES[key].title))
        case Eve(of) if len(ends := _ends(of, language)) == 1:
            return say("on the eve of {day}", day=ends[0])
        case Eve(of):
            return say("on the eve of each day {days}", days=_phrase(of, language))
        case Yearly(first, last) if not first.day:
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
        case Weekday(number):
            return [language.weekday(number)]
        case Once(first_day, last_day):
            return [language.date(day) for day in sorted({first_day, last_day})]
        case Yearly(first, last) if first.day:
            return [_month_day(end, language) for end in dict.fromkeys((first, last))]
    return []


def _month_day(end: MonthDay, language: Language) -> str:
    month = MONTHS[end.month]
    if month.calendar == GREGORIAN:
        day = to_day(date(_A_LEAP_YEAR, month.number, end.day or 1))
        return language.date(day, "day-month" if end.day else "month")
    name = language.say(month.title)
    return language.say("{day} {month}", day=end.day, month=name) if end.day else name


def _ranges(chosen: frozenset[int], name: Callable[[int], str], count: int) -> str:
    """List the chosen weekdays or months, as in `Monday–Friday, Sunday`."""
    pieces = []
    for first in sorted(number for number in chosen if (number - 1) % count not in chosen):
        run = [first]
        while (run[-1] + 1) % count in chosen:
            run.append((run[-1] + 1) % count)
        if len(run) > 2:
            pieces.append(f"{name(first)}–{name(run[-1])}")
        else:
            pieces += map(name, run)
    return ", ".join(pieces) or f"{name(0)}–{name(count - 1)}"
