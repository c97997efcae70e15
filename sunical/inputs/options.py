"""Every option, defined once for the command line, the site file and the library."""

import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from sunical.errors import InputError, located, show, unknown
from sunical.inputs import limits, values
from sunical.inputs.dates import SpanChoice, parse_date, parse_weekdays
from sunical.inputs.expressions import parse_events
from sunical.inputs.placeholders import parse_description, parse_title
from sunical.inputs.zones import parse_zone

METHODS = ("precise", "tomezzoli", "almanac")

# Parsed values by key, holding only what one source (a feed, a place, the command line) set.
Layer = dict[str, Any]


class Option(NamedTuple):
    key: str
    parse: Callable[[object], object]
    metavar: str  # Empty for a switch.
    help: str
    repeatable: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")


def _whole(what: str, low: int, high: int) -> Callable[[object], int]:
    return partial(values.integer, what=what, low=low, high=high)


def _height_metres(value: object) -> float:
    if isinstance(value, str) and re.fullmatch(r"([1-9]|1\d)[.,]\d{3}", value.strip()):
        raise InputError(
            f"the height {show(value)} is ambiguous. Write thousands with no separator, "
            "or fewer decimals."
        )
    return values.number(value, "the height in metres", 0, limits.HEIGHT_METRES)


def _skyline(value: object) -> object:
    from sunical.inputs.skyline_file import read_skyline

    return read_skyline(Path(value if isinstance(value, os.PathLike) else values.text(value)))


def _alarms_s(value: object) -> tuple[int, ...]:
    given = values.items("0" if values.is_zero(value) else value, limits.ALARMS, "alarms")
    return tuple(dict.fromkeys(map(values.duration_s, given)))


def _clock(value: object) -> int:
    return int(values.choice(str(value) if value in (12, 24) else value, "clock", ("12", "24")))


def _locale(value: object) -> str:
    from sunical.inputs.locales import parse_locale

    return parse_locale(value)


_YEARS = limits.LAST_YEAR - limits.FIRST_YEAR + 1
OPTIONS = {option.key: option for option in (
    Option("year", _whole("the year", limits.FIRST_YEAR, limits.LAST_YEAR), "YEAR",
           "One calendar year, or the first of --years."),
    Option("years", _whole("the count", 1, _YEARS), "N", "Calendar years, from --year or now."),
    Option("from", parse_date, "DATE", "First day, as in 2027-03-04."),
    Option("to", parse_date, "DATE", "Last day, included."),
    Option("days", _whole("the count", 1, _YEARS * 366), "N", "Days, from --from or today."),
    Option("tz", parse_zone, "ZONE", "IANA name, UTC or UTC+5:30.  [default: the place's]"),
    Option("name", values.line, "TEXT", "The place's display name."),
    Option("calendar_name", values.line, "TEXT", "What the app calls the calendar."),
    Option("method", partial(values.choice, what="method", valid=METHODS), "METHOD",
           "precise, tomezzoli or almanac.  [default: precise]"),
    Option("height", _height_metres, "METRES",
           "Above the surrounding land or sea, not above sea level."),
    Option("horizon", _skyline, "FILE", "Skyline: a CSV of azimuth,altitude, or PVGIS's download."),
    Option("events", parse_events, "LIST",
           "Such as civil-dusk, sunset-18m, sunset+1h..sunrise-1h, golden-hour, day, moonrise or "
           "Label=sunset.  [default: sunrise,sunset]", repeatable=True),
    Option("weekdays", parse_weekdays, "LIST", "Such as fri or sat,sun.", repeatable=True),
    Option("duration", values.duration_s, "D", "Length of a moment; 0 for none.  [default: 1m]"),
    Option("title", parse_title, "TEXT", "With placeholders.  [default: {event} {time}]"),
    Option("description", parse_description, "TEXT", "With placeholders, such as {place}."),
    Option("alarm", _alarms_s, "D", "Reminder before each event, as in 45m.", repeatable=True),
    Option("no_notices", values.switch, "", "Leave out the all-day notices."),
    Option("seconds", values.switch, "", "Keep seconds."),
    Option("locale", _locale, "LOCALE", "Language of what is written, such as de or en-US."),
    Option("clock", _clock, "12|24", "[default: 24, or the locale's]"),
)}  # fmt: skip

ALIASES = {"timezone": "tz", "from_": "from"}
NOT_HEIGHT = (
    "Sunrise depends on `height` above the surrounding land or sea, not on height above sea level."
)
OBSERVER_KEYS = ("method", "height", "horizon")

_STARTS, _ENDS = ("year", "from"), ("years", "to", "days")
_CLASHES = (_STARTS, _ENDS, ("year", "to", "days"))


def parse_layer(
    given: Mapping[str, object], *, flags: bool = False, also_valid: tuple[str, ...] = ()
) -> Layer:
    """Keys in `also_valid` are the caller's own, and are passed over."""
    layer: Layer = {}

    def spelt(key: str) -> str:
        return OPTIONS[key].flag if flags else key

    for given_key, value in given.items():
        key = ALIASES.get(given_key, given_key)
        if given_key in also_valid:
            continue
        if key in ("elevation", "altitude"):
            raise InputError(f"unknown key {show(key)}. {NOT_HEIGHT}")
        if key not in OPTIONS:
            raise unknown("key", given_key, [*also_valid, *OPTIONS, "timezone"])
        if key in layer:
            raise InputError(f"{given_key} is set twice, under two names. Keep one.")
        if value is not None:
            with located(spelt(key) if flags else given_key):
                layer[key] = OPTIONS[key].parse(value)
    for keys in _CLASHES:
        if len(clash := [spelt(key) for key in keys if key in layer]) > 1:
            raise InputError(f"{' and '.join(clash)} cannot be combined. Keep one.")
    return layer


def merge(*layers: Layer) -> Layer:
    """Later layers win, and displace any span option that they clash with."""
    merged: Layer = {}
    for layer in layers:
        displaced = {key for keys in _CLASHES if layer.keys() & keys for key in keys}
        merged = {key: value for key, value in merged.items() if key not in displaced} | layer
    return merged


def span_choice(layer: Layer) -> SpanChoice:
    return SpanChoice(*map(layer.get, ("year", "years", "from", "to", "days")))
