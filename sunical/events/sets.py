"""Ready-made sets. Each is only a list of labelled expressions."""

from collections.abc import Callable
from typing import NamedTuple

from sunical.base.errors import InputError, unknown
from sunical.base.marking import N_


class Member(NamedTuple):
    label: str  # Translated where it is shown.
    expression: str
    remedy: str = ""  # Optional advice to show if the event is missing on some days.


class EventSet(NamedTuple):
    title: str
    usage: str
    about: str
    caveat: str
    members: Callable[[list[str]], list[Member]]  # Takes the words in the set's parentheses.
    is_ordered: bool = False  # True to drop a member that would not follow those before it.


class PrayerMethod(NamedTuple):
    authority: str
    fajr_degrees: float  # Below the horizon.
    isha_degrees: float
    rounds_up: bool = False


PRAYER_METHODS = {
    "mwl": PrayerMethod("Muslim World League", 18, 17),
    "isna": PrayerMethod("Islamic Society of North America", 15, 15),
    "egypt": PrayerMethod("Egyptian General Authority of Survey", 19.5, 17.5),
    "karachi": PrayerMethod("University of Islamic Sciences, Karachi", 18, 18),
    "singapore": PrayerMethod("Islamic Religious Council of Singapore", 20, 18, rounds_up=True),
}
# The share of the night that Fajr may come before sunrise, and Isha after sunset.
HIGH_LATITUDE_RULES = {"middle": "1/2", "seventh": "1/7", "angle": "{degrees:g}/60"}
HANAFI = "hanafi"
_SHADOWS = {HANAFI: 2, "shafi": 1, "maliki": 1, "hanbali": 1, "standard": 1}  # For Asr.


def _prayers(words: list[str]) -> list[Member]:
    for word in words:
        if word not in (valid := [*PRAYER_METHODS, *_SHADOWS, *HIGH_LATITUDE_RULES]):
            raise unknown("word", word, valid)
    methods = [PRAYER_METHODS[word] for word in words if word in PRAYER_METHODS]
    rules = [HIGH_LATITUDE_RULES[word] for word in words if word in HIGH_LATITUDE_RULES]
    if len(methods) != 1:
        raise InputError(f"name one method, as in prayers(mwl): {', '.join(PRAYER_METHODS)}.")
    shadows = {_SHADOWS[word] for word in words if word in _SHADOWS} or {1}
    if len(shadows) > 1:
        raise InputError("keep one school. For both times, add an event such as Asr 2=shadow:2.")
    if len(rules) > 1:
        raise InputError(f"keep one high-latitude rule: {', '.join(HIGH_LATITUDE_RULES)}.")

    (method,) = methods
    fajr, isha = f"rising:-{method.fajr_degrees:g}", f"setting:-{method.isha_degrees:g}"
    with_each_rule = [f"prayers({', '.join([*words, rule])})" for rule in HIGH_LATITUDE_RULES]
    remedy = f"Add your community's high-latitude rule: {' or '.join(with_each_rule)}."
    for rule in rules:
        fajr = f"latest({fajr}, sunrise-{rule.format(degrees=method.fajr_degrees)} of night)"
        isha = f"earliest({isha}, sunset+{rule.format(degrees=method.isha_degrees)} of night)"
        remedy = ""
    members = [
        Member(N_("Fajr"), fajr, remedy),
        Member(N_("Sunrise"), "sunrise"),
        Member(N_("Dhuhr"), "noon+1m"),
        Member(N_("Asr"), f"shadow:{shadows.pop()}"),
        Member(N_("Maghrib"), "sunset"),
        Member(N_("Isha"), isha, remedy),
    ]
    if method.rounds_up:
        return [each._replace(expression=f"round-up({each.expression})") for each in members]
    return members


def _shabbat(words: list[str]) -> list[Member]:
    if words:
        raise InputError("shabbat takes no words. 'sunical events shabbat' prints it, to adjust.")
    return [
        Member(N_("Candle lighting"), "round-down(sunset-18m) on fri"),
        Member(N_("Havdalah"), "round-up(setting:-8.5) on sat"),
    ]


SETS = {
    "prayers": EventSet(
        N_("Prayer times"),
        "prayers(METHOD)",
        "Fajr, Sunrise, Dhuhr, Asr, Maghrib and Isha",
        N_(
            "Ramadan's adjustments and festivals are not known. Your community's authority decides."
        ),
        _prayers,
        is_ordered=True,
    ),
    "shabbat": EventSet(
        N_("Shabbat"),
        "shabbat",
        "Candles 18 minutes before Friday's sunset, and havdalah at -8.5° on Saturday",
        N_("Festivals are not known. Your community's authority decides."),
        _shabbat,
    ),
}
