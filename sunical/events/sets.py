"""Ready-made sets. Each turns its arguments, and perhaps the place, into labelled expressions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import NamedTuple

from sunical.base import N_, built_in_words, values
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import MINUTE_S
from sunical.days.calendars import is_in_israel
from sunical.days.observer import Observer
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.scanner import write_it
from sunical.places.coordinates import distance_km

CAVEAT = N_("Your community's authority decides which times are right.")
MOST_MINUTES = 180
_BY_ANGLES = N_("Fajr {fajr}°, Isha {isha}°")
_ANGLE_DEGREES = 1, 30
_SECOND_NUMBER = N_("{value} is a second number of minutes. Keep one.")
_RIVALS = N_("{first} and {second} rule each other out. Keep one.")
_ONLY_FOR = N_("{word} is only for {other}. Leave it out.")


class Setting(NamedTuple):
    """A choice of one word in a set's parentheses. A form can be built from these."""

    key: str
    label: str
    options: Mapping[str, str]  # Titles by word. The first is the default; "" is no word.
    defaults: tuple[str, ...] = ()  # Words that ask for the default.
    is_required: bool = False
    only_with: str = ""  # The word of another setting that this one needs.


@dataclass(frozen=True)
class SetUse:
    """A set as it was asked for."""

    key: str
    text: str  # With its arguments, tidied, as in `prayers(mwl, isha+5m)`.
    words: Mapping[str, str] = field(compare=False)  # By the setting's key, for every setting.
    minutes: Mapping[str, int] = field(compare=False)  # Those given, by `EventSet.minutes`.
    days: DayFilter = EVERY_DAY  # From any `on`, `in` or `except` after it.
    days_text: str = ""
    angles: tuple[float, ...] = field(default=(), compare=False)  # Given in place of a method.

    @property
    def method(self) -> "Method":
        if self.angles:
            return Method("", _BY_ANGLES, self.angles[0], self.angles[1], minutes={})
        return METHODS[self.words["prayers"]]


class Note(NamedTuple):
    """Tells readers what a set took from the place or its arguments."""

    message: str
    minutes: int = 0  # Fills `{minutes}`.
    is_logged: bool = True  # False if it is the usual case, which needs no word on the terminal.


class Member(NamedTuple):
    """One of a set's rules. Those with one label are one event, and must never share a day."""

    use: SetUse
    notes: tuple[Note, ...]
    label: str  # Translated where it is shown.
    expression: str
    occasion: str = ""  # When this rule applies, if its time is not the first rule's.
    remedy: str = ""  # Advice to show if the event is missing on some days.


class EventSet(NamedTuple):
    title: str
    usage: str
    about: str
    expand: Callable[[SetUse, Observer | None], list[Member]]
    settings: tuple[Setting, ...] = ()
    minutes: tuple[str, ...] = ()  # What takes minutes: "isha" for `isha+5m`, "" for a bare `30m`.
    is_ordered: bool = False  # True to drop a member that would not follow those before it.
    names_festivals: bool = False  # True to add the day's festival or fast to titles.


# The Islamic prayer times. The methods' angles and minutes are those of adhan 4.4.6.


class Method(NamedTuple):
    title: str
    authority: str
    fajr_degrees: float  # Below the horizon.
    isha_degrees: float = 0
    minutes: Mapping[str, int] = {"dhuhr": 1}  # Added to each time.
    isha_minutes: int = 0  # After sunset, in place of an angle.
    ramadan_isha_minutes: int = 0
    maghrib_degrees: float = 0
    rounds: Mapping[str, str] = {}  # "up" or "down", for each time that is not to the nearest.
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
        rounds=dict.fromkeys(_LABELS, "up")),
    "umm-al-qura": Method(N_("Umm al-Qura (Saudi Arabia)"), N_("Umm al-Qura, Makkah"), 18.5,
        minutes={}, isha_minutes=90, ramadan_isha_minutes=120,
        rounds=dict.fromkeys(_LABELS, "up") | {"sunrise": "down"}),
    "dubai": Method(N_("Dubai"), N_("Dubai"), 18.2, 18.2,
        {"sunrise": -3, "dhuhr": 3, "asr": 3, "maghrib": 3}),
    "kuwait": Method(N_("Kuwait"), N_("Kuwait"), 18, 17.5, {}),
    "qatar": Method(N_("Qatar"), N_("Qatar"), 18, minutes={}, isha_minutes=90),
    "tehran": Method(N_("Tehran"), N_("Tehran"), 17.7, 14, {}, maghrib_degrees=4.5),
    "turkey": Method(N_("Turkey"), N_("Turkey, approximating Diyanet"), 18, 17,
        {"sunrise": -7, "dhuhr": 5, "asr": 4, "maghrib": 7}),
    "uoif": Method(N_("France (UOIF)"), N_("Union of Islamic Organisations of France"), 12, 12, {}),
    "moonsighting": Method("Moonsighting Committee", "Moonsighting Committee", 18, 18,
        {"dhuhr": 5, "maghrib": 3}, is_seasonal=True),
}
_SPELLINGS = {  # As mosques' timetables have them.
    "fajr": "fajar fadjr subh subuh sobh الفجر الصبح",
    "sunrise": "shuruk shuruq shurooq shorouk shourouk chourouk syuruk",
    "dhuhr": "zuhr zuhur zuhar zohr zohar zohor duhr dhur dhuhur dohr dhohr thuhr الظهر",
    "asr": "asar assr ashar العصر",
    "maghrib": "magrib maghreb المغرب",
    "isha": "ishaa esha eshaa icha isya isyak العشاء",
    "jumuah": "jumua jumah juma jumaa jumaah jumaat jumma jummah jummuah joumoua الجمعة",
    "jamaah": "jamah jamaa jamat jamaat",
    "iqamah": "iqama iqamat",
}
# fmt: on
_USUAL = {spelling: word for word, others in _SPELLINGS.items() for spelling in others.split()}


@lru_cache(maxsize=1024)  # Each event of a list is compared with every other.
def label_key(label: str) -> str:
    """Labels with one key are one name, as `Zuhr Jama'ah` and `Dhuhr jamaah` are."""
    if not label.isascii():
        label = _english_labels().get(label, label)
        label = re.sub("^[إا]قامة (.+)", r"\1 iqamah", label)  # Arabic puts the prayer second.
    words = ((word, re.sub("['’‘ʻʼʿ`]", "", word)) for word in label.casefold().split())
    return " ".join(bare if bare in _SPELLINGS else _USUAL.get(bare, word) for word, bare in words)


@cache
def _english_labels() -> dict[str, str]:
    """The members' labels by their Arabic and Hebrew, in which an owner may well type them."""
    labels = [*_LABELS.values(), _CANDLES, _HAVDALAH, _FAST_BEGINS, _FAST_ENDS, *_ZMANIM]
    return {built_in_words(code).gettext(each): each for code in ("ar", "he") for each in labels}


# The share of the night that Fajr may come before sunrise, and Isha after sunset.
_NIGHT_SHARES = {"middle": "1/2", "seventh": "1/7", "angle": "{degrees:g}/60"}
_SEVENTH_FROM_LATITUDE = 55  # For the seasonal method. adhan applies this only in the north.
_RULE_UNUSED = Note(N_("This method has its own rule for short nights, so no other is used."))
_APPROXIMATE = Note(N_("These times only approximate Diyanet’s tables."))
_BEYOND_60 = Note(N_("Beyond 60° of latitude, these times can differ from the Committee’s own."))


def _expand(use: SetUse, observer: Observer | None) -> list[Member]:
    words, method = use.words, use.method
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
        with_rules = " or ".join(f"{use.text[:-1]}, {rule})" for rule in _NIGHT_SHARES)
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

    cautions = {
        _RULE_UNUSED: method.is_seasonal and share,
        _BEYOND_60: method.is_seasonal and observer and abs(observer.latitude) > 60,
        _APPROXIMATE: method is METHODS["turkey"],
    }
    member = partial(Member, use, tuple(note for note, applies in cautions.items() if applies))
    times = zip(_LABELS, (fajr, "sunrise", "noon", asr, maghrib, isha), strict=True)
    remedies = {"fajr": remedy, "isha": "" if method.isha_minutes else remedy}
    return [
        member(_LABELS[name], _adjusted(time, name, method, use), remedy=remedies.get(name, ""))
        for name, time in times
    ]


def _adjusted(time: str, name: str, method: Method, use: SetUse) -> str:
    """Add the method's minutes and the community's, and then round."""
    if minutes := method.minutes.get(name, 0) + use.minutes.get(name, 0):
        time += f"{minutes:+}m"
    elif time.startswith("("):
        time = time[1:-1]  # The parentheses were there for an offset.
    return f"round-{method.rounds[name]}({time})" if name in method.rounds else time


# fmt: off
PRAYERS = EventSet(
    N_("Prayer times"), "prayers(METHOD)",
    "Fajr, Sunrise, Dhuhr, Asr, Maghrib and Isha. Also prayers(mwl, isha+5m), or prayers(15, 13.5)",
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


# Shabbat, festivals, fasts and the day's hours. The rules are Hebcal's defaults (6.9.3).

_CANDLE_MINUTES, _ISRAEL_CANDLE_MINUTES = 18, 20
_CITY_CANDLE_MINUTES = {  # By the city's position in GeoNames.
    (31.76904, 35.21633): 40,  # Jerusalem
    (32.81303, 34.99928): 30,  # Haifa
    (32.56883, 34.95427): 30,  # Zikhron Ya'akov
}
_CITY_KM = 10
_CUSTOMS = {
    "israel": N_("Festivals are kept as in Israel, with candles {minutes} minutes before sunset."),
    "diaspora": N_(
        "Festivals are kept as in the diaspora, with candles {minutes} minutes before sunset."
    ),
}
_NIGHTFALL = "round-up(setting:-8.5)"
_CANDLES, _HAVDALAH = N_("Candle lighting"), N_("Havdalah")
_FAST_BEGINS, _FAST_ENDS = N_("Fast begins"), N_("Fast ends")
_AFTER_HOLY = N_("for a festival that follows Shabbat or another festival day")
_TISHA_BAV = N_("for Tisha B’Av")


def _shabbat(use: SetUse, observer: Observer | None) -> list[Member]:
    is_there = bool(observer and is_in_israel(observer))
    custom = use.words["festivals"] or ("israel" if is_there else "diaspora")
    usual_minutes = _ISRAEL_CANDLE_MINUTES if is_there or custom == "israel" else _CANDLE_MINUTES
    for city, city_minutes in _CITY_CANDLE_MINUTES.items():
        if observer and distance_km(city, (observer.latitude, observer.longitude)) <= _CITY_KM:
            usual_minutes = city_minutes
    minutes = use.minutes.get("", usual_minutes)

    after_sunset = use.minutes.get("havdalah")  # Hebcal rounds that to the nearest minute.
    nightfall = f"sunset+{after_sunset}m" if after_sunset else _NIGHTFALL
    candles, holy = f"round-down(sunset-{minutes}m)", f"yom-tov({custom})"
    member = partial(Member, use, (Note(_CUSTOMS[custom], minutes, is_logged=is_there),))
    members = [
        member(_CANDLES, f"{candles} on fri"),
        member(_CANDLES, f"{candles} on eve of {holy} except fri,sat,{holy}"),
        # After a holy day, a festival's candles wait for nightfall, and there is no havdalah.
        member(_CANDLES, f"{nightfall} on sat,{holy} on eve of {holy} except fri", _AFTER_HOLY),
        member(_HAVDALAH, f"{nightfall} on sat except eve of {holy}"),
        member(_HAVDALAH, f"{nightfall} on {holy} except fri,sat,eve of {holy}"),
    ]
    if use.words["fasts"]:
        end = "sunset+15m" if custom == "israel" else "setting:-7.0833"
        members += [
            member(_FAST_BEGINS, "rising:-16.1 on minor-fast"),
            member(_FAST_BEGINS, "sunset on eve of tisha-bav", _TISHA_BAV),
            # A fast that runs into Shabbat or Pesach has no end of its own.
            member(_FAST_ENDS, f"{end} on minor-fast except fri,14 nisan"),
            member(_FAST_ENDS, "setting:-6.45 on tisha-bav", _TISHA_BAV),
        ]
    return members


# An hour is a twelfth of daylight (GRA). Magen Avraham's day (MGA) is 72 minutes longer at each
# end, so its hour h ends 72 − 12h minutes sooner.
_ZMANIM = {
    N_("Chatzot halayla"): "sunrise-1/2 of night",
    N_("Alot hashachar"): "rising:-16.1",
    N_("Misheyakir"): "rising:-11.5",
    N_("Sunrise"): "sunrise",
    N_("Latest Shema (MGA)"): "sunrise+3/12 of daylight-36m",
    N_("Latest Shema (GRA)"): "sunrise+3/12 of daylight",
    N_("Latest Tefillah (MGA)"): "sunrise+4/12 of daylight-24m",
    N_("Latest Tefillah (GRA)"): "sunrise+4/12 of daylight",
    N_("Chatzot"): "sunrise+6/12 of daylight",
    N_("Mincha gedola"): "sunrise+6.5/12 of daylight",
    N_("Mincha ketana"): "sunrise+9.5/12 of daylight",
    N_("Plag hamincha"): "sunrise+10.75/12 of daylight",
    N_("Sunset"): "sunset",
    N_("Bein hashmashot"): "setting:-7.0833-13m30s",
    N_("Tzeit hakochavim"): "setting:-8.5",
}


# fmt: off
SHABBAT = EventSet(
    N_("Shabbat"), "shabbat",
    "Candles and havdalah for Shabbat and festivals. Set minutes as in shabbat(30m, havdalah+50m)",
    _shabbat,
    settings=(
        Setting("festivals", N_("Festival days"), {
            "": N_("By the place"), "israel": N_("As in Israel"),
            "diaspora": N_("As in the diaspora"),
        }),
        Setting("fasts", N_("Fasts"), {"": N_("Left out"), "fasts": N_("With starts and ends")}),
    ),
    minutes=("", "havdalah"),
    names_festivals=True,
)
ZMANIM = EventSet(N_("Zmanim"), "zmanim", "The day's usual hours, from midnight to nightfall",
    lambda use, _: [Member(use, (), *each) for each in _ZMANIM.items()])
# fmt: on

SETS = {"prayers": PRAYERS, "shabbat": SHABBAT, "zmanim": ZMANIM}


def parse_arguments(key: str, typed: str) -> SetUse:
    """Arguments are separated by commas or, if they are single words, by spaces."""
    event_set = SETS[key]
    settings = {word: e for e in event_set.settings for word in (*e.options, *e.defaults) if word}
    spellings = {_letters(word): word for word in settings}
    words, minutes, printed = dict[str, str](), dict[str, int](), []
    angles: list[float] = []
    for piece in typed.lower().translate(values.MINUS_SIGNS).split(","):
        is_whole = _letters(piece) in spellings or re.search(r"\d", piece)
        for item in ["".join(piece.split())] if is_whole else piece.split():
            if not settings:
                raise InputError(N_("{word} takes no words. Remove the parentheses."), word=key)
            if event_set is PRAYERS and (match := re.fullmatch(r"-?([\d.]+)°?", item)):
                angles.append(values.number(match[1], "the angle", *_ANGLE_DEGREES))
                printed.append(f"{angles[-1]:g}")
            elif match := re.fullmatch(r"([a-z]*)([+-]?)(\d.*)", item):
                name, count = _minutes(event_set, *match.groups())
                if minutes.setdefault(name, count) != count:
                    raise InputError(_SECOND_NUMBER, value=show(item))
                printed.append(f"{name}{count:+}m" if name else f"{count}m")
            elif word := spellings.get(_letters(item)):
                setting, option = settings[word], word if word in settings[word].options else ""
                if words.setdefault(setting.key, option) != option:
                    rival = next(each for each in printed if settings.get(each) is setting)
                    raise InputError(_RIVALS, first=rival, second=word)
                printed.append(word)
            else:
                raise unknown("word", item, settings)

    if angles and (len(angles) != 2 or words.setdefault("prayers", "")):
        hint = "Give a method, or Fajr's and Isha's angles. Write minutes as in isha+5m."
        raise InputError(write_it("prayers(15, 13.5)", hint))
    for each in event_set.settings:
        if each.is_required and each.key not in words:
            hint = f"Name one {each.label.lower()}: {', '.join(each.options)}."
            raise InputError(write_it(f"{key}({next(iter(each.options))})", hint))
        if each.key in words and each.only_with and each.only_with not in words.values():
            raise InputError(_ONLY_FOR, word=words[each.key], other=each.only_with)
        words.setdefault(each.key, next(iter(each.options)))
    text = f"{key}({', '.join(printed)})" if printed else key
    return SetUse(key, text, words, minutes, angles=tuple(angles))


def _minutes(event_set: EventSet, name: str, sign: str, duration: str) -> tuple[str, int]:
    if name not in event_set.minutes or bool(name) != bool(sign):
        forms = ", ".join(f"{each}+5m" if each else "30m" for each in event_set.minutes)
        message = N_("cannot use {value}. Write it as {forms}.")
        raise InputError(message, value=show(name + sign + duration), forms=forms)
    count, seconds = divmod(values.duration_s(duration), MINUTE_S)
    if seconds or count > MOST_MINUTES:
        message = N_("{value} should be whole minutes, up to {limit}.")
        raise InputError(message, value=show(duration), limit=MOST_MINUTES)
    if name == "havdalah" and (sign == "-" or not count):
        raise InputError(write_it("havdalah+50m", "Havdalah is after sunset."))
    return name, -count if sign == "-" else count


def _letters(text: str) -> str:
    return re.sub(r"[\s_-]", "", text)
