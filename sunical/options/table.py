"""Every option, defined once for the command line, the site file, the server and Python.

Each source's options are parsed into a layer, and the layers are merged.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypedDict

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, Setting, located, show, unknown
from sunical.days.calendars import HEBREW, HIJRI
from sunical.events import day_parser
from sunical.events.lists import read_events
from sunical.model import parse_description, parse_title
from sunical.options import parsers as parse
from sunical.options import skyline
from sunical.options.dates import parse_day
from sunical.options.skyline import EYE_METRES, parse_obstacles, parse_terrain
from sunical.places.zones import parse_zone
from sunical.readers.entries import NOT_HEIGHT

_YEARS = limits.LAST_YEAR - limits.FIRST_YEAR + 1


class Option(NamedTuple):
    parse: Callable[..., object]
    metavar: str  # Empty for a switch.
    help: str
    default: object = None  # Unparsed, as a user would give it.
    fills: str = ""  # The field of `Style` that receives the parsed value.
    repeatable: bool = False
    names_files: bool = False  # If true, `parse` also takes the folder that paths start from.
    is_of_place: bool = False  # It describes where one stands, so a feed cannot set it.
    is_served: bool = True  # False if it can name a file or a host. The server limits `horizon`.


# fmt: off
class Options(TypedDict, total=False):
    """The command line's options, with underscores. `from_` is `--from`.

    Each takes what the command line takes, as text or as the matching Python value.

    >>> import sunical
    >>> options: sunical.Options = {"year": 2027, "events": ["golden-hour"], "alarm": "45m"}
    >>> b"TRIGGER:-PT45M" in sunical.feed("38.72,-9.14", **options)
    True
    """

    year: Annotated[int, Option(
        parse.whole(limits.FIRST_YEAR, limits.LAST_YEAR), "YEAR",
        "One calendar year, or the first of --years.")]
    years: Annotated[int, Option(
        parse.whole(1, _YEARS), "N", "Calendar years, from --year or now.")]
    from_: Annotated[date | str, Option(
        parse_day, "DATE", "First day, as in 2027-03-04, today or tomorrow.")]
    to: Annotated[date | str, Option(
        parse_day, "DATE", "Last day, included.")]
    days: Annotated[int, Option(
        parse.whole(1, _YEARS * 366), "N", "Days, from --from or today.")]
    ahead: Annotated[int | str, Option(
        lambda value: value if value == "auto" else parse.whole(1, _YEARS * 12)(value), "N|auto",
        "A rolling span: from the first of last month to the end of the Nth month ahead.")]
    tz: Annotated[str, Option(
        parse_zone, "ZONE", "IANA name, UTC or UTC+5:30.  [default: the place's]")]
    name: Annotated[str, Option(
        values.line, "TEXT", "The place's display name.")]
    calendar_name: Annotated[str, Option(
        values.line, "TEXT", "What the app calls the calendar.", fills="calendar_name")]
    method: Annotated[str, Option(
        parse.one_of("method", "precise", "tomezzoli", "almanac"), "METHOD",
        "precise, tomezzoli or almanac.", default="precise", is_of_place=True)]
    height: Annotated[float, Option(
        parse.height_metres, "METRES", "Above the surrounding land or sea, not above sea level.",
        default=0, is_of_place=True)]
    horizon: Annotated[str | PathLike[str] | float | Sequence[tuple[float, float]], Option(
        skyline.parse_horizon, "SKYLINE",
        "auto to work it out from terrain, a file, a level ridge such as 18, or a profile such "
        "as 90:12,180:30,270:8.",
        names_files=True, is_of_place=True)]
    horizon_zero: Annotated[str, Option(
        parse.one_of("direction", "south", "north", "equator"), "south|north",
        "Where the skyline's azimuths count from.", is_of_place=True)]
    obstacle: Annotated[str | Sequence[str | tuple[float, float, float]], Option(
        parse_obstacles, "FROM..TO:ANGLE",
        "A house or a tree: raises the skyline between two bearings, as in 170..200:35.",
        repeatable=True, is_of_place=True)]
    terrain: Annotated[str | PathLike[str] | Sequence[str | PathLike[str]], Option(
        parse_terrain, "SOURCE",
        "A folder, a file or a base URL to work a skyline out from.  [default: open, a download]",
        repeatable=True, names_files=True, is_of_place=True, is_served=False)]
    eye: Annotated[float, Option(
        lambda value: parse.height_metres(value, skyline.HIGHEST_EYE_METRES), "METRES",
        f"Above the ground, for a skyline from terrain.  [default: {EYE_METRES:g}]",
        is_of_place=True, is_served=False)]
    events: Annotated[str | Sequence[str], Option(
        read_events, "LIST",
        "Such as sunset-18m, golden-hour, Label=sunset+1h..sunrise, 'dark and moon-down' or "
        "prayers(mwl). See 'sunical events'.",
        default="sunrise,sunset", repeatable=True)]
    timetable: Annotated[str | PathLike[str] | Sequence[str | PathLike[str]], Option(
        parse.timetable_files, "FILE",
        "A spreadsheet of your community's own times. Each column is an event.",
        repeatable=True, names_files=True, is_served=False)]
    plans: Annotated[str | PathLike[str], Option(
        parse.plan_file, "FILE",
        "Your own calendar or spreadsheet, for events such as 'plans and not daylight'.",
        names_files=True, is_served=False)]
    length: Annotated[str, Option(
        values.duration_s, "D", "Of each plan that has none, as in 105m.", is_served=False)]
    weekdays: Annotated[str | Sequence[str], Option(
        day_parser.parse_weekdays, "LIST", "Such as fri or sat,sun.", repeatable=True)]
    months: Annotated[str | Sequence[str], Option(
        day_parser.parse_months, "LIST", "Such as jun,jul or oct-mar.", repeatable=True)]
    dates: Annotated[str | date | Sequence[str | date], Option(
        day_parser.parse_dates, "DAYS",
        "Such as '1 oct..15 jan except sun', 2027-06-21, ramadan or yom-tov.", repeatable=True)]
    hijri_shift: Annotated[int, Option(
        parse.whole(-limits.HIJRI_SHIFT_DAYS, limits.HIJRI_SHIFT_DAYS), "N",
        "Days by which Hijri months begin later than Umm al-Qura's, from -2 to 2.", default=0)]
    hijri_start: Annotated[str | Sequence[str], Option(
        day_parser.parse_hijri_starts, "MONTH=DATE",
        "A month as it was sighted: '1 shawwal=2027-03-10'.", default=(), repeatable=True)]
    second_date: Annotated[str, Option(
        parse.one_of("calendar", HIJRI, HEBREW), "hijri|hebrew",
        "Also give this calendar's date in tables and on pages.", fills="second_date")]
    duration: Annotated[str, Option(
        values.duration_s, "D", "Length of a moment; 0 for none.",
        default="1m", fills="duration_s")]
    title: Annotated[str, Option(
        parse_title, "TEXT", "With placeholders.  [default: {event} {time}]", fills="title")]
    description: Annotated[str, Option(
        parse_description, "TEXT", "With placeholders, such as {place}.", fills="description")]
    alarm: Annotated[str | Sequence[str], Option(
        parse.alarms_s, "D", "Reminder before each event, as in 45m.",
        default=(), fills="alarms_s", repeatable=True)]
    no_notices: Annotated[bool, Option(
        lambda value: not values.switch(value), "", "Leave out the all-day notices.",
        default=False, fills="notices")]
    seconds: Annotated[bool, Option(
        parse.step_s, "", "Keep seconds.", default=False, fills="step_s")]
    locale: Annotated[str, Option(
        parse.locale, "LOCALE", "Language of what is written, such as de or en-US.",
        fills="locale")]
    translations: Annotated[str | PathLike[str], Option(
        parse.translations, "FILE",
        "Another language, or your own words. See 'sunical translations'.",
        fills="translations", names_files=True, is_served=False)]
    clock: Annotated[int, Option(
        parse.clock, "12|24", "[default: 24, or the locale's]", fills="clock")]
# fmt: on


OPTIONS: dict[str, Option] = {
    name.removesuffix("_"): annotation.__metadata__[0]
    for name, annotation in Options.__annotations__.items()
}


# Parsed values by key, holding only what one source (a feed, a place, the command line) set.
Layer = dict[str, Any]

ALIASES = {"timezone": "tz", "from_": "from"}
OBSERVER_KEYS = tuple(key for key, option in OPTIONS.items() if option.is_of_place)

_STARTS, _ENDS = ("year", "from"), ("years", "to", "days")
_CLASHES = (_STARTS, _ENDS, ("year", "to", "days"), *(("ahead", key) for key in _STARTS + _ENDS))


def parse_layer(
    given: Mapping[str, object],
    *,
    flags: bool = False,
    also_valid: tuple[str, ...] = (),
    folder: Path = Path(),
) -> Layer:
    """Parse options, skipping the keys in `also_valid`. Paths are relative to `folder`."""
    layer: Layer = {}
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
            with located(Setting(key) if flags else given_key, key):
                parse = OPTIONS[key].parse
                layer[key] = parse(value, folder) if OPTIONS[key].names_files else parse(value)
    for keys in _CLASHES:
        if len(clash := [key for key in keys if key in layer]) > 1:
            first, second = (Setting(key) if flags else key for key in clash[:2])
            message = N_("{first} and {second} cannot be combined. Keep one.")
            raise InputError(message, first=first, second=second, key=clash[1])
    if own := layer.get("translations"):
        if own.locale not in ("", "en"):  # As a locale, en would bring American dates.
            layer.setdefault("locale", own.locale)
        if not own.suits(layer.get("locale")):
            raise InputError(
                f"the translations are for {own.locale}, but the locale is {layer['locale']}. "
                "Change it, or the file's line 'Language:'."
            )
    return layer


def merge(*layers: Layer) -> Layer:
    """Merge layers. Later ones win, and remove any earlier span option that they clash with.

    Dates that are only exceptions take their days from the layer below.
    """
    merged: Layer = {}
    for layer in layers:
        displaced = {key for keys in _CLASHES if layer.keys() & keys for key in keys}
        if isinstance(layer.get("dates"), day_parser.Exceptions) and "dates" in merged:
            # The result keeps the lower layer's type, since it may be merged again.
            dates = type(merged["dates"])(*(merged["dates"] & layer["dates"]))
            if dates.is_empty:
                raise InputError(day_parser.NO_DAY_LEFT, key="dates", where=("dates",))
            layer = layer | {"dates": dates}
        is_regional = merged.get("locale", "").startswith(f"{layer.get('locale')}_")
        if "translations" in layer and is_regional:
            layer = layer | {"locale": merged["locale"]}  # A file of words changes no country.
        merged = {key: value for key, value in merged.items() if key not in displaced} | layer
    return merged


DEFAULTS = parse_layer({key: option.default for key, option in OPTIONS.items()})
