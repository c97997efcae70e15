"""What the form offers: its controls, recipes, menus and languages."""

from contextlib import suppress
from typing import NamedTuple

from babel import Locale, localedata
from flask import request

from sunical.base import N_
from sunical.base.findings import InputError
from sunical.days.calendars import GREGORIAN_KEYS, MONTHS
from sunical.events.day_filter import DayFilter
from sunical.events.day_parser import parse_months, parse_weekdays
from sunical.events.names import spelling
from sunical.events.sets import SETS
from sunical.options.table import OPTIONS
from sunical.text.language import FEED_LANGUAGES, LANGUAGES, Language
from sunical.text.phrases import Namer
from sunical.web.addresses import is_on
from sunical.web.rows import MENU, NAMED_DAYS, NAMES, WEEKDAY_KEYS, WHOLE_SETS


class Control(NamedTuple):
    label: str
    kind: str = "text"  # Or number, date, lines, menu, boxes or switch.
    hint: str = ""
    example: str = ""


# fmt: off
GROUPS = {
    "": {  # Always in view.
        "alarm": Control(N_("Reminder"), "menu",
            N_("Some apps drop a subscription’s reminders. An offset works in all of them.")),
    },
    N_("Language and titles"): {
        "locale": Control(N_("Language of the calendar"), "menu"),
        "clock": Control(N_("Clock"), "menu"),
        "calendar_name": Control(N_("Name of the calendar")),
        "title": Control(N_("Title of each event"),
            hint=N_("{event} stands for its name, and {time} for its time."),
            example="{event} {time}"),
        "description": Control(N_("Description of each event"), "lines"),
        "no_description": Control(N_("Leave out the descriptions"), "switch"),
        "duration": Control(N_("Length of an event at one moment"), example="15m"),
        "seconds": Control(N_("Show seconds"), "switch"),
        "no_notices": Control(N_("Leave out notices, such as of polar night"), "switch"),
        "second_date": Control(N_("Second date in the almanac and spreadsheet"), "menu"),
    },
    N_("Days and dates of the whole calendar"): {
        "weekdays": Control(N_("Only on these days"), "boxes"),
        "months": Control(N_("Only in these months"), "boxes"),
        "dates": Control(N_("Only on these dates"), example="1 oct..15 jan except 25 dec"),
        "hijri_shift": Control(N_("Days by which Hijri months begin later"), "menu"),
        "hijri_start": Control(N_("Hijri months as they were sighted"),
            example="1 shawwal=2027-03-10"),
        "ahead": Control(N_("Months ahead"), "number",
            N_("The calendar moves forward each month, unless you fix its dates below.")),
        "year": Control(N_("Year"), "number"),
        "years": Control(N_("Number of years"), "number"),
        "from": Control(N_("First day"), "date"),
        "to": Control(N_("Last day"), "date"),
        "days": Control(N_("Number of days"), "number"),
    },
    N_("Time zone, height and skyline"): {
        "tz": Control(N_("Time zone, if not the place’s own"), example="Europe/Oslo"),
        "height": Control(N_("Height above the land or sea around, in metres"), "number"),
        "horizon": Control(N_("Skyline"), example="90:12,180:30,270:8",
            hint=N_("One angle for a level ridge, or pairs of a bearing and an angle.")),
        "horizon_zero": Control(N_("The skyline’s bearings count from"), "menu"),
        "obstacle": Control(N_("Houses and trees"), example="170..200:35",
            hint=N_("The bearings of its two edges, and the angle of its top.")),
        "method": Control(N_("Method of calculation"), "menu"),
    },
}
# fmt: on
CONTROLS = {key: control for group in GROUPS.values() for key, control in group.items()}
_BOXES = {"weekdays": (parse_weekdays, WEEKDAY_KEYS), "months": (parse_months, GREGORIAN_KEYS)}
SWITCHES = [key for key, control in CONTROLS.items() if control.kind == "switch"]
_LINES = ("dates", "obstacle")  # Lists whose items can hold commas, so each has a line.


def as_shown(key: str, texts: list[str]) -> str:
    """A field's text, from its parameter or its boxes. A faulty one stays as it is."""
    with suppress(InputError):
        if key in _BOXES and texts:
            parse, keys = _BOXES[key]
            chosen = [keys[number] for number in sorted(parse(texts))]
            return ",".join(chosen) if len(chosen) < len(keys) else ""
        if key in SWITCHES and texts:
            return "true" if is_on(texts[0]) else ""
    if texts[1:] and key in CONTROLS and key != "alarm":  # A comma could make 1 and 2 into 1.2.
        return "\n".join(" ".join(text.split()) for text in texts)
    return ",".join(texts)


def as_parameter(key: str, text: str) -> list[str]:
    """A field's values for a feed's address. A default is left out, to keep that short."""
    if text in ("", str(OPTIONS[key].default)):
        return []
    return list(filter(None, text.splitlines())) if key in _LINES else [text]


class Recipe(NamedTuple):
    title: str
    events: str
    label: str = ""  # For a recipe of one event. It is translated when the event is added.


RECIPES = {
    "sun": Recipe(N_("Sunrise and sunset"), "sunrise,sunset"),
    "day": Recipe(N_("One line a day"), "day"),
    "photo": Recipe(N_("Photography"), "golden-hour,blue-hour"),
    "sky": Recipe(N_("The night sky"), "dark and moon-down,milky-way and moon-down,moon-phases"),
    **{key: Recipe(each.title, WHOLE_SETS[key]) for key, each in SETS.items()},
    "eclipses": Recipe(N_("Eclipses"), "eclipses"),
    "hens": Recipe(N_("Keeping hens"), "earliest(civil-dusk,21:30)", N_("Shut the hens in")),
    "stars": Recipe(N_("Stargazing"), "dark and moon-down on fri,sat", N_("Stargazing")),
    "pilot": Recipe(N_("Flying"), "sunset+1h..sunrise-1h", N_("Night currency")),
    "hunter": Recipe(N_("Hunting"), "sunrise-30m..sunset+30m", N_("Shooting hours")),
}


def browser_locale(language: str = "") -> str:
    """The browser's first locale that we have words for, or its first of one language.

    An empty text means English with a 24-hour clock.
    """
    for tag, quality in request.accept_languages:
        code, _, region = tag.lower().replace("_", "-").partition("-")
        if code in LANGUAGES and quality and language in ("", code):
            regional = f"{code}_{region.upper()}"
            if regional in localedata.locale_identifiers():
                return regional
            language = code
    return "" if language == "en" else language


def menus(namer: Namer, language: Language) -> dict[str, dict[str, str]]:
    """The titles, by value, of what the language's tables hold. Events and months go by kind."""
    found = {
        "weekdays": {key: language.weekday(at) for at, key in enumerate(WEEKDAY_KEYS)},
        "months": {key: language.month(at) for at, key in enumerate(GREGORIAN_KEYS)},
        "days": {day: day for day in map(str, range(1, 32))},
        "words": {key: spelling(key) for key in NAMES},
        "named_days": {text: namer.days(DayFilter.on(days)) for text, days in NAMED_DAYS.items()},
    }
    for text, node in MENU.items():
        found.setdefault(node.facts.gives.name.lower(), {})[text] = namer.name(node)
    for key, month in MONTHS.items():
        title = found["months"].get(key) or language.say(month.title)
        found.setdefault(month.calendar, {})[key] = title
    return found


def locales(chosen: str, meant: str | None) -> dict[str, str]:
    """A locale that was chosen gets a place in the menu, however it is spelt."""
    offered = filter(None, ["en_GB", "en_US", *FEED_LANGUAGES[1:], browser_locale()])
    names = {each: locale_name(each) for each in offered}
    return {"": "English"} | names | ({chosen: locale_name(meant)} if meant else {})


def locale_name(locale: str) -> str:
    name = str(Locale.parse(locale).display_name)
    return name[:1].upper() + name[1:]
