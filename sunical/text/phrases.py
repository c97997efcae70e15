"""The implementation of `Phrases`, which nodes use to spell their rules out."""

import re
from collections.abc import Sequence
from functools import reduce

from sunical.base import N_
from sunical.base.units import HOUR_S, MINUTE_S
from sunical.events.day_filter import DayFilter
from sunical.events.facts import Gives
from sunical.events.names import row_of
from sunical.events.node import Node
from sunical.text.namer import Namer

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
_UNITS = (
    (HOUR_S, N_("1 hour"), N_("{count} hours")),
    (MINUTE_S, N_("1 minute"), N_("{count} minutes")),
    (1, N_("1 second"), N_("{count} seconds")),
)
# By language: the prepositions that merge with the word after them.
_CONTRACTIONS = {
    "es": ((r"\bde el\b", "del"),),
    "fr": ((r"\bde le\b", "du"), (r"\bà le\b", "au"), (r"\bde (?=[aeiou])", "d’")),
}


class Phraser(Namer):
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
        parts = []
        for unit_s, one, several in _UNITS[HOUR_S < seconds < 2 * HOUR_S :]:
            count, seconds = divmod(seconds, unit_s)
            if count:
                parts.append(self.say(one if count == 1 else several, count=count))
        return " ".join(parts) or self.say("{count} minutes", count=0)

    def days(self, days: DayFilter) -> str:
        """Months get a preposition in every language, and a run of them has no dash."""
        firsts = [month for month in days.months if (month - 1) % 12 not in days.months]
        if len(firsts) == 1 and len(days.months) > 2:
            first, last = map(self._month, (firsts[0], firsts[0] + len(days.months) - 1))
            months = self.say("from {month} to {last_month}", month=first, last_month=last)
        elif firsts:
            months = self.say("in {month}", month=", ".join(map(self._month, sorted(days.months))))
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

    def _month(self, number: int) -> str:
        return self._language.date(31 * (number % 12), "month")  # A day in that month of 1970.
