"""What the form's menus and boxes offer, as titles by value, and each row as a sentence."""

from collections.abc import Sequence
from contextlib import suppress

from babel import Locale

from sunical.base import N_, limits, values
from sunical.base.findings import InputError
from sunical.days.calendars import GREGORIAN, GREGORIAN_KEYS, HEBREW, HIJRI, MONTHS
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter
from sunical.events.lists import Event, parse_events
from sunical.events.sets import SETS
from sunical.options import parsers
from sunical.text import names
from sunical.text.language import LANGUAGES, Language
from sunical.text.phrases import Namer, describe_days
from sunical.web.day_controls import NAMED_DAYS, WEEKDAY_KEYS
from sunical.web.form import Form
from sunical.web.locales import browser_locale
from sunical.web.rows import MENU

Menu = dict[str, str]

_A_MONDAY = 4  # 5 January 1970.
_ALARMS = ("0", "5m", "10m", "15m", "30m", "45m", "60m", "120m", "1d")
_CALENDARS = {
    GREGORIAN: N_("Gregorian calendar"),
    HIJRI: N_("Hijri calendar"),
    HEBREW: N_("Hebrew calendar"),
}


def setting_menus(form: Form) -> dict[str, Menu]:
    language, say = form.language, form.language.say
    alarms, locales = [*_ALARMS], ["en_GB", "en_US", *LANGUAGES[1:], browser_locale()]
    # Any valid value of these two gets a place in its menu.
    with suppress(InputError):
        alarms += [form["alarm"]] if parsers.alarms_s(form["alarm"]) else []
    with suppress(InputError):
        locales += [form["locale"]] if parsers.locale(form["locale"]) else []
    shifts = range(-limits.HIJRI_SHIFT_DAYS, limits.HIJRI_SHIFT_DAYS + 1)
    return {
        "alarm": {"": say("None")} | {each: reminders(each, language) for each in alarms},
        "locale": {"": "English"} | {each: locale_name(each) for each in locales if each},
        "clock": {"": say("As usual in its language")}
        | {str(hours): say("{hours}-hour", hours=hours) for hours in (12, 24)},
        "second_date": {"": say("None")} | {key: say(_CALENDARS[key]) for key in (HIJRI, HEBREW)},
        "weekdays": _dates(WEEKDAY_KEYS, _A_MONDAY, 1, "weekday", language),
        "months": _dates(GREGORIAN_KEYS, 0, 31, "month", language),
        "short_weekdays": _dates(WEEKDAY_KEYS, _A_MONDAY, 1, "short-weekday", language),
        "short_months": _dates(GREGORIAN_KEYS, 0, 31, "short-month", language),
        "hijri_shift": {str(days or ""): language.number(days) for days in shifts},
        "horizon_zero": {
            "": say("North, unless some are negative"),
            "north": say("North"),
            "south": say("South"),
            "equator": say("The side of the equator"),
        },
        "method": {
            key.removeprefix("precise"): say(each) for key, each in names.METHOD_TITLES.items()
        },
    }


def row_menus(observer: Observer, language: Language) -> dict[str, object]:
    namer = Namer(observer, language)
    events: dict[str, Menu] = {}
    for text, node in MENU.items():
        events.setdefault(node.facts.gives.name.lower(), {})[text] = namer.name(node)
    months: dict[str, Menu] = {language.say(title): {} for title in _CALENDARS.values()}
    titles = _dates(GREGORIAN_KEYS, 0, 31, "month", language)
    for key, month in MONTHS.items():
        title = titles.get(key) or language.say(month.title)
        months[language.say(_CALENDARS[month.calendar])][key] = title
    return {
        "events": events,
        "months": months,
        "days": {"": "–"} | {str(day): str(day) for day in range(1, 32)},
        "sides": {"": language.say("before"), "after": language.say("after")},
        "named_days": {"": "–"}
        | {
            text: describe_days(DayFilter.on(listed), language)
            for text, listed in NAMED_DAYS.items()
        },
    }


def reminders(alarms: str, language: Language) -> str:
    """The reminders of an `alarm` parameter in words, such as `15m before`."""
    return ", ".join(
        language.say("{length} before", length=language.interval(seconds).removeprefix("+"))
        if (seconds := values.duration_s(each))
        else language.say("At the time")
        for each in values.items(alarms, limits.ALARMS, "alarms")
    )


def locale_name(locale: str) -> str:
    name = str(Locale.parse(locale.replace("-", "_")).display_name)
    return name[:1].upper() + name[1:]


def sentence(texts: list[str], observer: Observer, language: Language) -> str:
    """What a row's events are, in words."""
    return "; ".join(_in_words(parse_events(text)[0], observer, language) for text in texts)


def _in_words(event: Event, observer: Observer, language: Language) -> str:
    if not event.membership:
        return names.definition(event, observer, language)
    use = event.membership.use
    words, parts = use.arguments.words, []
    for setting in SETS[use.key].settings:
        if word := words[setting.key]:
            parts.append(language.say(setting.options[word]))
    for name, minutes in use.arguments.minutes.items():
        parts.append(f"{minutes_label(name, language)} {minutes:{'+' if name else ''}}")
    title = language.say(SETS[use.key].title) + (f" ({', '.join(parts)})" if parts else "")
    return f"{title} {describe_days(use.days, language)}".strip()


def minutes_label(name: str, language: Language) -> str:
    """What a set's minutes are for: one of its members or, with no name, the candles."""
    return language.say(name.capitalize() or N_("Candles, in minutes before sunset"))


def _dates(keys: Sequence[str], first_day: int, step: int, style: str, language: Language) -> Menu:
    return {key: language.date(first_day + step * at, style) for at, key in enumerate(keys)}
