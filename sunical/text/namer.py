"""The implementation of `Words`, which nodes use to build their names."""

from sunical.base.units import MINUTE_S
from sunical.days.observer import Altitude, Observer
from sunical.events.day_filter import DayFilter
from sunical.events.names import Name, row_of
from sunical.events.node import Node
from sunical.text.days import describe_days, weekday_name
from sunical.text.language import Language, language_for


class Namer:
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

    def angle(self, altitude: Altitude) -> str:
        return self.say("the horizon") if altitude is None else f"{self.number(altitude)}°"

    def interval(self, seconds: int) -> str:
        return self._language.interval(seconds)

    def length(self, seconds: int) -> str:
        return self.interval(seconds).removeprefix("+")

    def clock(self, second_of_day: int, with_seconds: bool = False) -> str:
        language = self._language
        step_s = 1 if with_seconds or second_of_day % MINUTE_S else MINUTE_S
        clock = 12 if language.twelve_hour else 24
        return language_for(language.locale_name, clock, step_s).clock(second_of_day)

    def weekday(self, number: int) -> str:
        return weekday_name(number, self._language)

    def days(self, days: DayFilter) -> str:
        return describe_days(days, self._language)

    def _title(self, row: Name) -> str:
        return row.skyline_title if self._has_skyline and row.skyline_title else row.title
