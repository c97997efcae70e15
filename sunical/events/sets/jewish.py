"""Shabbat, festivals, fasts and the day's hours. The rules are Hebcal's defaults (6.9.3)."""

from sunical.base import N_
from sunical.days.festivals import is_in_israel
from sunical.days.observer import Observer
from sunical.events.sets.definition import Arguments, EventSet, Expansion, Member, Note, Setting
from sunical.places.sphere import distance_km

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
_AFTER_HOLY_DAY = N_("for a festival that follows Shabbat or another festival day")
_TISHA_BAV = N_("for Tisha B’Av")


def _shabbat(arguments: Arguments, observer: Observer | None) -> Expansion:
    is_there = bool(observer and is_in_israel(observer))
    custom = arguments.words["festivals"] or ("israel" if is_there else "diaspora")
    usual_minutes = _ISRAEL_CANDLE_MINUTES if is_there or custom == "israel" else _CANDLE_MINUTES
    minutes = arguments.minutes.get("", _city_minutes(observer) or usual_minutes)

    candles, holy = f"round-down(sunset-{minutes}m)", f"yom-tov({custom})"
    members = [
        Member(_CANDLES, f"{candles} on fri"),
        Member(_CANDLES, f"{candles} on eve of {holy} except fri,sat,{holy}"),
        # After a holy day, a festival's candles wait for nightfall, and there is no havdalah.
        Member(
            _CANDLES,
            f"{_NIGHTFALL} on sat,{holy} on eve of {holy} except fri",
            occasion=_AFTER_HOLY_DAY,
        ),
        Member(_HAVDALAH, f"{_NIGHTFALL} on sat except eve of {holy}"),
        Member(_HAVDALAH, f"{_NIGHTFALL} on {holy} except fri,sat,eve of {holy}"),
    ]
    if arguments.words["fasts"]:
        end = "sunset+15m" if custom == "israel" else "setting:-7.0833"
        members += [
            Member(_FAST_BEGINS, "rising:-16.1 on minor-fast"),
            Member(_FAST_BEGINS, "sunset on eve of tisha-bav", occasion=_TISHA_BAV),
            # A fast that runs into Shabbat or Pesach has no end of its own.
            Member(_FAST_ENDS, f"{end} on minor-fast except fri,14 nisan"),
            Member(_FAST_ENDS, "setting:-6.45 on tisha-bav", occasion=_TISHA_BAV),
        ]
    return Expansion(members, (Note(_CUSTOMS[custom], minutes, is_logged=is_there),))


def _city_minutes(observer: Observer | None) -> int | None:
    for position, minutes in _CITY_CANDLE_MINUTES.items():
        if observer and distance_km(position, (observer.latitude, observer.longitude)) <= _CITY_KM:
            return minutes
    return None


# An hour is a twelfth of daylight (GRA). Magen Avraham's day (MGA) is 72 minutes longer at each
# end, so its hour h ends 72 − 12h minutes sooner.
_ZMANIM = [
    Member(N_("Chatzot halayla"), "sunrise-1/2 of night"),
    Member(N_("Alot hashachar"), "rising:-16.1"),
    Member(N_("Misheyakir"), "rising:-11.5"),
    Member(N_("Sunrise"), "sunrise"),
    Member(N_("Latest Shema (MGA)"), "sunrise+3/12 of daylight-36m"),
    Member(N_("Latest Shema (GRA)"), "sunrise+3/12 of daylight"),
    Member(N_("Latest Tefillah (MGA)"), "sunrise+4/12 of daylight-24m"),
    Member(N_("Latest Tefillah (GRA)"), "sunrise+4/12 of daylight"),
    Member(N_("Chatzot"), "sunrise+6/12 of daylight"),
    Member(N_("Mincha gedola"), "sunrise+6.5/12 of daylight"),
    Member(N_("Mincha ketana"), "sunrise+9.5/12 of daylight"),
    Member(N_("Plag hamincha"), "sunrise+10.75/12 of daylight"),
    Member(N_("Sunset"), "sunset"),
    Member(N_("Bein hashmashot"), "setting:-7.0833-13m30s"),
    Member(N_("Tzeit hakochavim"), "setting:-8.5"),
]


def _zmanim(_arguments: Arguments, _observer: Observer | None) -> Expansion:
    return Expansion(_ZMANIM)


# fmt: off
SHABBAT = EventSet(
    N_("Shabbat"), "shabbat",
    "Candles and havdalah for Shabbat and festivals. Set the candles' minutes as in shabbat(30m)",
    _shabbat,
    settings=(
        Setting("festivals", N_("Festival days"), {
            "": N_("By the place"), "israel": N_("As in Israel"),
            "diaspora": N_("As in the diaspora"),
        }),
        Setting("fasts", N_("Fasts"), {"": N_("Left out"), "fasts": N_("With starts and ends")}),
    ),
    minutes=("",),
    names_festivals=True,
)
# fmt: on
ZMANIM = EventSet(
    N_("Zmanim"), "zmanim", "The day's usual hours, from midnight to nightfall", _zmanim
)
