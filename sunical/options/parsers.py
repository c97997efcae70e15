"""Parsers for the options whose values belong to no larger topic."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sunical.base import N_, limits, values
from sunical.base.findings import Finding, InputError, collected, report, show, unknown, warn
from sunical.base.units import MINUTE_S, Span

if TYPE_CHECKING:
    from sunical.events.lists import Event
    from sunical.readers.plans import Venue
    from sunical.readers.timetables import Sheet


class PlanFile:
    """A file of plans. It is read when a span is known, once for all of a site's places."""

    def __init__(self, value: object, folder: Path = Path()) -> None:
        self.path = folder / values.path(value)
        self._read: dict[object, tuple[list[Venue], list[Finding]]] = {}

    def venues(self, span: Span, layer: Mapping[str, Any], is_published: bool) -> "list[Venue]":
        from sunical.readers.plans import read_venues

        if (
            key := (span, layer.get("locale"), is_published, layer.get("length"))
        ) not in self._read:
            with collected() as findings:
                self._read[key] = read_venues(self.path, *key), findings
        venues, findings = self._read[key]
        report(*findings)
        return venues


class TimetableFiles:
    """Timetables, in rising priority. They are read once for all of a site's places."""

    def __init__(self, value: object, folder: Path = Path()) -> None:
        given = value if isinstance(value, list | tuple) else [value]
        limits.check(len(given), limits.TIMETABLES, "timetables")
        if not given:
            raise InputError("the list is empty. Name a file, or leave it out.")
        self.paths = [folder / values.path(each) for each in given]
        self._read: dict[str | None, list[Sheet]] = {}

    def columns(self, zone: str, span: Span, locale: str | None) -> "tuple[Event, ...]":
        from sunical.readers.timetables import Sheet, events_of

        if locale not in self._read:
            self._read[locale] = [Sheet(path, locale) for path in self.paths]
        return events_of(self._read[locale], zone, span)


def whole(low: int, high: int) -> Callable[[object], int]:
    return partial(values.integer, what="", low=low, high=high)


def one_of(what: str, *choices: str) -> Callable[[object], str]:
    return lambda value: values.choice(value, what, choices)


def height_metres(value: object, highest: float = limits.HEIGHT_METRES) -> float:
    if isinstance(value, str) and re.fullmatch(r"([1-9]|1\d)[.,]\d{3}", value.strip()):
        raise InputError(
            N_(
                "the height {value} is ambiguous. Write thousands with no separator, "
                "or fewer decimals."
            ),
            value=show(value),
        )
    return values.number(value, "", 0, highest)


def alarms_s(value: object) -> tuple[int, ...]:
    given = values.items("0" if values.is_zero(value) else value, limits.ALARMS, "alarms")
    return tuple(dict.fromkeys(map(values.duration_s, given)))


def clock(value: object) -> int:
    return int(values.choice(str(value) if value in (12, 24) else value, "clock", ("12", "24")))


def locale(value: object) -> str:
    from babel import Locale, UnknownLocaleError  # Babel is slow to import.

    from sunical.text.language import LANGUAGES

    given = values.line(value)
    try:
        found = Locale.parse(given.replace("-", "_"))
    except (ValueError, TypeError, UnknownLocaleError):
        raise unknown("locale", given, (), "Use a code such as de, fr, es or en-US.") from None
    if found.language not in LANGUAGES:
        name = found.english_name
        warn(f"There is no translation for {name}: its dates and numbers come with English words.")
    return str(found)


def step_s(keeps_seconds: object) -> int:
    return 1 if values.switch(keeps_seconds) else MINUTE_S
