"""The form's control for each option of a feed, other than its events and its place's name."""

from contextlib import suppress
from typing import NamedTuple

from sunical.base import N_
from sunical.base.findings import InputError
from sunical.days.calendars import GREGORIAN_KEYS
from sunical.events.day_filter import parse_months, parse_weekdays
from sunical.options.table import OPTIONS
from sunical.web import plus_signs
from sunical.web.addresses import is_on
from sunical.web.day_controls import WEEKDAY_KEYS


class Control(NamedTuple):
    label: str
    kind: str = "text"  # Or number, date, lines, menu, boxes or switch.
    hint: str = ""
    example: str = ""


# fmt: off
GROUPS = {
    N_("Reminder, language and titles"): {
        "alarm": Control(N_("Reminder"), "menu",
            N_("Some apps drop a subscription’s reminders. An offset works in all of them.")),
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


def as_shown(key: str, given: list[str]) -> list[str]:
    """A parameter's values as its control spells them. A faulty one stays as it is."""
    with suppress(InputError):
        if key in _BOXES:
            parse, keys = _BOXES[key]
            return [keys[number] for number in sorted(parse(given))]
        if CONTROLS[key].kind == "switch":
            return ["true"] * is_on(given[0])
    if key == "tz":
        return [plus_signs.restore_in_zone(text) for text in given]
    return [",".join(given)] if key == "alarm" else given


def as_parameter(key: str, shown: list[str]) -> list[str]:
    """A control's values for a feed's address. A default is left out, to keep that short."""
    if key in _BOXES and shown:
        shown = as_shown(key, shown)
        return [] if len(shown) == len(_BOXES[key][1]) else [",".join(shown)]
    return [] if shown == [str(OPTIONS[key].default)] else shown
