"""The Islamic prayer times. The methods' angles and minutes are those of adhan 4.4.6."""

from collections.abc import Mapping
from typing import NamedTuple

from sunical.base import N_
from sunical.days.observer import Observer
from sunical.events.sets.definition import Arguments, EventSet, Expansion, Member, Note, Setting


class Method(NamedTuple):
    title: str
    authority: str
    fajr_degrees: float  # Below the horizon.
    isha_degrees: float = 0
    minutes: Mapping[str, int] = {"dhuhr": 1}  # Added to each time.
    isha_minutes: int = 0  # After sunset, in place of an angle.
    ramadan_isha_minutes: int = 0
    maghrib_degrees: float = 0
    rounds_up: tuple[str, ...] = ()
    rounds_down: tuple[str, ...] = ()
    is_seasonal: bool = False  # Fajr and Isha are limited by the seasonal times, and by no rule.


# fmt: off
_LABELS = {
    "fajr": N_("Fajr"), "sunrise": N_("Sunrise"), "dhuhr": N_("Dhuhr"), "asr": N_("Asr"),
    "maghrib": N_("Maghrib"), "isha": N_("Isha"),
}
METHODS = {
    "mwl": Method(N_("Muslim World League"), N_("Muslim World League"), 18, 17),
    "isna": Method(N_("North America (ISNA)"),
        N_("Islamic Society of North America"), 15, 15),
    "egypt": Method(N_("Egypt"), N_("Egyptian General Authority of Survey"), 19.5, 17.5),
    "karachi": Method(N_("Karachi"), N_("University of Islamic Sciences, Karachi"), 18, 18),
    "singapore": Method(N_("Singapore"), N_("Islamic Religious Council of Singapore"), 20, 18,
        rounds_up=tuple(_LABELS)),
    "umm-al-qura": Method(N_("Umm al-Qura (Saudi Arabia)"), N_("Umm al-Qura, Makkah"), 18.5,
        minutes={}, isha_minutes=90, ramadan_isha_minutes=120,
        rounds_up=("fajr", "dhuhr", "asr", "maghrib", "isha"), rounds_down=("sunrise",)),
    "dubai": Method(N_("Dubai"), N_("Dubai"), 18.2, 18.2,
        {"sunrise": -3, "dhuhr": 3, "asr": 3, "maghrib": 3}),
    "kuwait": Method(N_("Kuwait"), N_("Kuwait"), 18, 17.5, {}),
    "qatar": Method(N_("Qatar"), N_("Qatar"), 18, minutes={}, isha_minutes=90),
    "tehran": Method(N_("Tehran"), N_("Tehran"), 17.7, 14, {}, maghrib_degrees=4.5),
    "turkey": Method(N_("Turkey"), N_("Turkey, approximating Diyanet"), 18, 17,
        {"sunrise": -7, "dhuhr": 5, "asr": 4, "maghrib": 7}),
    "moonsighting": Method("Moonsighting Committee", "Moonsighting Committee", 18, 18,
        {"dhuhr": 5, "maghrib": 3}, is_seasonal=True),
}
# fmt: on
# The share of the night that Fajr may come before sunrise, and Isha after sunset.
_NIGHT_SHARES = {"middle": "1/2", "seventh": "1/7", "angle": "{degrees:g}/60"}
_SEVENTH_FROM_LATITUDE = 55  # For the seasonal method. adhan applies this only in the north.
_RULE_UNUSED = Note(N_("This method has its own rule for short nights, so no other is used."))


def _expand(arguments: Arguments, observer: Observer | None) -> Expansion:
    words, method = arguments.words, METHODS[arguments.words["prayers"]]
    share, remedy = _NIGHT_SHARES.get(words["nights"], ""), ""
    fajr, isha = f"rising:-{method.fajr_degrees:g}", f"setting:-{method.isha_degrees:g}"
    if method.is_seasonal:
        if observer and observer.latitude >= _SEVENTH_FROM_LATITUDE:
            fajr, isha = "sunrise-1/7 of night", "sunset+1/7 of night"
        fajr = f"latest({fajr}, moonsighting-fajr)"
        isha = f"earliest({isha}, {'-'.join(filter(None, ['moonsighting-isha', words['shafaq']]))})"
    elif share:
        fajr = f"latest({fajr}, sunrise-{share.format(degrees=method.fajr_degrees)} of night)"
        isha = f"earliest({isha}, sunset+{share.format(degrees=method.isha_degrees)} of night)"
    else:
        with_rules = " or ".join(f"{arguments.text[:-1]}, {rule})" for rule in _NIGHT_SHARES)
        remedy = f"Add your community's high-latitude rule: {with_rules}."

    maghrib = "sunset"
    if method.maghrib_degrees:  # A rule for short nights can put Isha before this angle.
        before_isha = f" during sunset..{isha}" if share else ""
        maghrib = f"(setting:-{method.maghrib_degrees:g}{before_isha} else sunset)"
    if method.isha_minutes:
        isha = f"sunset+{method.isha_minutes}m"
    if method.ramadan_isha_minutes:
        isha = f"((sunset+{method.ramadan_isha_minutes}m in ramadan) else {isha})"
    asr = "shadow:2" if words["asr"] == "hanafi" else "shadow:1"

    times = zip(_LABELS, (fajr, "sunrise", "noon", asr, maghrib, isha), strict=True)
    remedies = {"fajr": remedy, "isha": "" if method.isha_minutes else remedy}
    members = [
        Member(_LABELS[name], _adjusted(time, name, method, arguments), remedies.get(name, ""))
        for name, time in times
    ]
    return Expansion(members, (_RULE_UNUSED,) if share and method.is_seasonal else ())


def _adjusted(time: str, name: str, method: Method, arguments: Arguments) -> str:
    """Add the method's minutes and the community's, and then round."""
    if minutes := method.minutes.get(name, 0) + arguments.minutes.get(name, 0):
        time += f"{minutes:+}m"
    elif time.startswith("("):
        time = time[1:-1]  # The parentheses were there for an offset.
    if name in method.rounds_up:
        return f"round-up({time})"
    return f"round-down({time})" if name in method.rounds_down else time


# fmt: off
PRAYERS = EventSet(
    N_("Prayer times"), "prayers(METHOD)",
    "Fajr, Sunrise, Dhuhr, Asr, Maghrib and Isha. Add your own minutes as in prayers(mwl, isha+5m)",
    _expand,
    settings=(
        Setting("prayers", N_("Method"), {key: each.title for key, each in METHODS.items()},
            is_required=True),
        Setting("shafaq", N_("Twilight for Isha"), {
            "": N_("Moonsighting, general twilight"), "ahmer": N_("Moonsighting, red twilight"),
            "abyad": N_("Moonsighting, white twilight"),
        }, defaults=("general",), only_with="moonsighting"),
        Setting("asr", N_("Asr"), {
            "": N_("One shadow length"), "hanafi": N_("Two lengths (Hanafi)"),
        }, defaults=("shafi", "maliki", "hanbali", "standard")),
        Setting("nights", N_("In short nights"), {
            "": N_("No adjustment"), "middle": N_("Middle of the night"),
            "seventh": N_("A seventh of the night"), "angle": N_("By the angle"),
        }),
    ),
    minutes=tuple(_LABELS),
    is_ordered=True,
)
# fmt: on
