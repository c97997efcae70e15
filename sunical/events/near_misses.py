"""Common mistakes in event names: synonyms for the unambiguous ones, and advice for the rest."""

import re

from sunical.base import N_
from sunical.base.errors import Message, dual, not_known
from sunical.base.findings import InputError, show, unknown
from sunical.events.names import NAMED, spelling

SYNONYMS = {
    "min": "earliest", "earlier": "earliest", "max": "latest", "later": "latest",
    "floor": "round-down", "ceil": "round-up", "solar-noon": "noon",
    "sun-rise": "sunrise", "sun-set": "sunset",
    "moon-rise": "moonrise", "moon-set": "moonset", "darkness": "dark", "eclipse": "eclipses",
    "solar-eclipses": "solar-eclipse", "lunar-eclipses": "lunar-eclipse",
}  # fmt: skip

_PRAYERS = "Use prayers(METHOD), as in prayers(mwl); 'sunical events' lists the methods. Alone,"
_ADVICE = {
    "midnight": "Write 00:00 for the start of a day, 24:00 for its end, or solar-midnight.",
    "midday": "Write 12:00 for the clock's, or noon for the Sun's.",
    "dawn": "Choose civil-dawn, nautical-dawn or astronomical-dawn.",
    "dusk": "Choose civil-dusk, nautical-dusk or astronomical-dusk.",
    "twilight": "Choose civil-twilight, nautical-twilight or astronomical-twilight.",
    "sun-?up": "Write sunrise for the moment, or daylight for the period.",
    "sun-?down": "Write sunset for the moment, or night for the period.",
    "fajr|subuh": f"{_PRAYERS} it is an angle such as Fajr=rising:-18.",
    "dhuhr|zuhr": f"{_PRAYERS} it is Dhuhr=noon+1m.",
    "asr": f"{_PRAYERS} it is Asr=shadow:1, or shadow:2 for the Hanafi school.",
    "maghrib": f"{_PRAYERS} it is Maghrib=sunset.",
    "ishaa?": f"{_PRAYERS} it is an angle such as Isha=setting:-17.",
    "candles?.*|havdalah": "Use shabbat; 'sunical events shabbat' prints its rules, to adjust.",
    "prayers|shabbat|zmanim": "A set stands alone. 'sunical events SET' prints its rules.",
    "round": "Choose round-down(sunset) or round-up(sunset).",
    "weekly": "Choose weekly-latest(fri, sunset) or weekly-earliest(fri, sunset).",
    "ramadan|yom-?tov|summer-?time": "Days follow an event, as in sunset in ramadan.",
    "solstices?|equinox(es)?": "Write seasons, or seasons in jun for one of them.",
}
# What a form offers in place of some of those names.
_MEANT = {
    **dict.fromkeys(("fajr|subuh", "dhuhr|zuhr", "asr", "maghrib", "ishaa?"), ("prayers(mwl)",)),
    "candles?.*|havdalah": ("shabbat",),
    "midnight": ("00:00", "solar-midnight"),
    "midday": ("12:00", "noon"),
    "sun-?up": ("sunrise", "daylight"),
    "sun-?down": ("sunset", "night"),
}
_BY_SHAPE = {
    r".*\b(before|after|vor|nach|avant|après|antes|después)\b.*": N_(
        "Write the moment first, as in sunset-18m or sunrise+1h."
    ),
    r".* (to|until|till) .*": N_("Join two moments with two dots, as in sunset..sunrise."),
    r"[\d.]+ ?(d|h|m|min|s)\b.*": N_("An offset follows its moment, as in sunset-18m."),
    r"[\d.].*": N_("Write a clock time as 21:30 or 9:30pm, and decimals with a point."),
}


def advice_for_unknown(rest: str) -> InputError:
    """The error for text that does not begin with a known event name."""
    typed = re.split(
        r"[,+():]|\.\.|-\s*\d|\s(?:and|or|during|else|on|in|except|longer|shorter)\s", rest
    )[0].strip()
    typed = typed or rest
    for pattern, advice in _ADVICE.items():
        if re.fullmatch(pattern, typed.lower(), re.DOTALL):
            return not_known(
                typed, f"cannot use {show(typed)} here. {advice}", _MEANT.get(pattern, ())
            )
    for pattern, advice in _BY_SHAPE.items():
        if re.fullmatch(pattern, rest.lower(), re.DOTALL):
            return dual(f"cannot use {show(typed)} here. {advice}", Message(advice))
    names = [*map(spelling, NAMED), "earliest", "latest", "round-down", "round-up", "shabbat"]
    names += ["weekly-earliest", "weekly-latest"]
    remedy = "'sunical events' lists them all."
    return unknown("event", typed, [*names, "prayers(METHOD)"], remedy)


def advice_for_leftover(rest: str) -> str | InputError:
    """The error for text left over after a complete expression."""
    if rest.startswith(")"):
        return N_("this ) closes nothing. Remove it, or add its (.")
    if rest.startswith(".."):
        return N_(
            "a span joins just two moments. To keep an end to some days, put it in parentheses: "
            "(sunset on fri)..(sunset on sat)."
        )
    if re.fullmatch(
        r"(and|or) (\d+ |\d{4}-|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?\b).*", rest.lower()
    ):
        return N_("list days with commas, as in on fri,sat.")
    if re.match(r"(to|until|till)\b", rest.lower()):
        return N_("join two moments or dates with two dots, as in 22:00..sunrise or 1 oct..15 jan.")
    if re.match(r"(and|or|during|else|longer|shorter)\b|[+-]", rest.lower()):
        return N_(
            "on, in, except and lengths come last. To go on after one, use parentheses: "
            "(sunset on fri) else noon."
        )
    return InputError(
        N_(
            "cannot read {text}. Separate events with commas, write offsets as in sunset-18m, "
            "and days as in sunset on fri."
        ),
        text=show(rest),
    )
