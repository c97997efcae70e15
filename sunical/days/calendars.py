"""Days as Gregorian, Hijri and Hebrew dates, with their months, festivals and fasts.

A day has the date of its daytime.
"""

from collections.abc import Callable
from datetime import date
from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from sunical.base import N_, units
from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.units import Span, to_date, to_day
from sunical.days.observer import Observer
from sunical.places.zones import zones_on_map

GREGORIAN, HIJRI, HEBREW = "gregorian", "hijri", "hebrew"
ADAR_I, ADAR = 12, 13  # Nisan is 1. A leap year adds Adar I, and calls the usual Adar "Adar II".

_UMM_AL_QURA_YEARS = range(1343, 1501)
UMM_AL_QURA_DAYS = Span(to_day(date(1924, 8, 1)), to_day(date(2077, 11, 16)))
_HIJRI_EPOCH = to_day(date(622, 7, 19))
_HIJRI_YEAR_DAYS = 354.367

MonthStart = tuple[int, int, int]  # The month's first day, its year and its number.


class Dates(NamedTuple):
    years: Ints
    months: Ints  # From 1.
    days: Ints  # Of the month, from 1.


class DatedDays:
    """Some days at a place. Each calendar's dates are worked out once, when first asked for."""

    def __init__(self, days: Ints, observer: Observer) -> None:
        self.days, self.observer = days, observer

    def dates(self, calendar: str) -> Dates:
        return cast(Dates, getattr(self, calendar))

    @cached_property
    def weekdays(self) -> Ints:
        """Monday is 0."""
        return (self.days + to_date(0).weekday()) % 7

    @cached_property
    def gregorian(self) -> Dates:
        months = self.days.astype("datetime64[D]").astype("datetime64[M]")
        years, numbers = np.divmod(months.astype(np.int64), 12)
        first_days = months.astype("datetime64[D]").astype(np.int64)
        return Dates(years + 1970, numbers + 1, self.days - first_days + 1)

    @cached_property
    def hijri(self) -> Dates:
        months_of = partial(_sighted_months, self.observer)
        return _dates(self.days, (self.days - _HIJRI_EPOCH) / _HIJRI_YEAR_DAYS + 1, months_of)

    @cached_property
    def hebrew(self) -> Dates:
        return _dates(self.days, self.days / 365.247 + 5730, _hebrew_months)

    @cached_property
    def tomorrow(self) -> "DatedDays":
        return DatedDays(self.days + 1, self.observer)


def is_hebrew_leap_year(years: Ints) -> Bools:
    """Years 3, 6, 8, 11, 14, 17 and 19 of each 19."""
    return (7 * years + 1) % 19 < 7


def _dates(days: Ints, rough_years: Floats, months_of: Callable[[int], list[MonthStart]]) -> Dates:
    """Look each day up among the months of its rough year, and of the years on either side."""
    years = {year + step for year in set(rough_years.astype(int).tolist()) for step in (-1, 0, 1)}
    starts = np.array(sorted(start for year in years for start in months_of(year)), dtype=np.int64)
    first_days, month_years, months = starts.reshape(-1, 3).T
    rows = first_days.searchsorted(days, "right") - 1
    return Dates(month_years[rows], months[rows], days - first_days[rows] + 1)


@cache  # The caches stay small: the range covers about 210 years.
def _hijri_months(year: int) -> list[MonthStart]:
    from hijridate import Hijri

    def first_day(month: int) -> int:
        if year in _UMM_AL_QURA_YEARS:
            return to_day(Hijri(year, month, 1).to_gregorian())
        # Only a span's margin gets here: months of 30 and 29 days, and 11 leap days in 30 years.
        return _HIJRI_EPOCH + 354 * (year - 1) + (11 * year + 3) // 30 + (59 * month - 58) // 2

    return [(first_day(month), year, month) for month in range(1, 13)]


def _sighted_months(observer: Observer, year: int) -> list[MonthStart]:
    """A year's months, shifted, and then moved as little as each sighting allows."""
    found = []
    for day, _, month in _hijri_months(year):
        day += observer.hijri_shift_days
        for count, sighted_day in observer.hijri_starts:
            day = within_reach(day, sighted_day, 12 * year + month - count)
        found.append((day, year, month))
    return found


def within_reach(day: int, from_day: int, months: int) -> int:
    """The nearest day to `day` that is so many months, of 29 or 30 days, after `from_day`."""
    earliest, latest = sorted(from_day + length * months for length in (29, 30))
    return min(max(day, earliest), latest)


def hijri_month_near(month: int, day: int) -> tuple[int, int]:
    """The nearest month of this number: its count, 12 × year + month, and its usual first day."""
    year = round((day - _HIJRI_EPOCH) / _HIJRI_YEAR_DAYS - (month - 1) / 12) + 1
    return 12 * year + month, _hijri_months(year)[month - 1][0]


@cache
def _hebrew_months(year: int) -> list[MonthStart]:
    from pyluach.dates import HebrewDate

    # pyluach numbers the only Adar of a common year 12.
    is_leap = is_hebrew_leap_year(np.array([year]))[0]
    months = [*range(1, ADAR_I), *([ADAR_I] if is_leap else []), ADAR]
    return [
        (to_day(HebrewDate(year, number, 1).to_pydate()), year, month)
        for number, month in enumerate(months, start=1)
    ]


class Month(NamedTuple):
    calendar: str
    number: int
    most_days: int
    title: str
    spelling: str = ""  # A pattern for the name in lower case, with only its letters left.


_GREGORIAN_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
GREGORIAN_KEYS = tuple(name[:3].lower() for name in units.MONTHS)

_SH, _KH, _AL = "(sh|sch|ch|sy|s)", "(ch|kh|h|j)", "([aeou]?[ltsd]h?)?"
_RABI, _JUMADA, _DHU = "rab(i|ee)[ae]?", "(d?j|dsch|y)[uoa]+mad[aie]l?", "(dh?|th|zh?)(o?u+|[io]+)"
_FIRST = f"(i|{_AL}([ae]+[wv]+[ae]l|o*u+la|oola))"
_SECOND = f"(ii|{_AL}((th|s|ts)aa?ni(y?ah?)?|aa?k?h[ie]r(ah?)?))"

# The keys are part of UIDs, so they can never change.
# fmt: off
MONTHS = {
    **{
        key: Month(GREGORIAN, index + 1, _GREGORIAN_DAYS[index], units.MONTHS[index])
        for index, key in enumerate(GREGORIAN_KEYS)
    },
    "muharram": Month(HIJRI, 1, 30, N_("Muharram"), "m(u|o|ou)harr?[ae]m"),
    "safar": Month(HIJRI, 2, 30, N_("Safar"), "saff?[ae]r"),
    "rabi-i": Month(HIJRI, 3, 30, N_("Rabi I"), _RABI + _FIRST),
    "rabi-ii": Month(HIJRI, 4, 30, N_("Rabi II"), _RABI + _SECOND),
    "jumada-i": Month(HIJRI, 5, 30, N_("Jumada I"), _JUMADA + _FIRST),
    "jumada-ii": Month(HIJRI, 6, 30, N_("Jumada II"), _JUMADA + _SECOND),
    "rajab": Month(HIJRI, 7, 30, N_("Rajab"), "r[ae](d?j|dsch|y)ab|recep"),
    "shaban": Month(HIJRI, 8, 30, N_("Shaban"), f"{_SH}a+ba+ne?"),
    "ramadan": Month(HIJRI, 9, 30, N_("Ramadan"), "rama?(dh?|th|z)a+n"),
    "shawwal": Month(HIJRI, 10, 30, N_("Shawwal"), f"{_SH}[ae]([wv]+|ou)a+l"),
    "dhu-al-qadah": Month(HIJRI, 11, 30, N_("Dhu al-Qadah"), f"{_DHU}{_AL}[qk][aie]+d(a[ht]?|e)?"),
    "dhu-al-hijjah": Month(
        HIJRI, 12, 30, N_("Dhu al-Hijjah"), f"{_DHU}{_AL}h[ia](d?j+|d+sch|y+)(ah?)?"),
    "nisan": Month(HEBREW, 1, 30, N_("Nisan"), "niss?[ao]n"),
    "iyar": Month(HEBREW, 2, 29, N_("Iyar"), "i[yj]+ar"),
    "sivan": Month(HEBREW, 3, 30, N_("Sivan"), "si[vw][ao]n"),
    "tammuz": Month(HEBREW, 4, 29, N_("Tammuz"), "tamm?o?u[zs]"),
    "av": Month(HEBREW, 5, 30, N_("Av"), f"(mena{_KH}em)?a[vwb]"),
    "elul": Month(HEBREW, 6, 29, N_("Elul"), "ell?o?ul"),
    "tishrei": Month(HEBREW, 7, 30, N_("Tishrei"), f"ti{_SH}r(ei|ey|ay|i|e)"),
    "cheshvan": Month(HEBREW, 8, 30, N_("Cheshvan"), f"(mar)?{_KH}e{_SH}[vw][ao]n"),
    "kislev": Month(HEBREW, 9, 30, N_("Kislev"), "(k|ch)iss?le[vwu]"),
    "tevet": Month(HEBREW, 10, 29, N_("Tevet"), "tei?[vwb]ei?(th?|s)"),
    "shevat": Month(HEBREW, 11, 30, N_("Shevat"), f"{_SH}e?[vwb]at"),
    "adar-i": Month(HEBREW, ADAR_I, 30, N_("Adar I"), "adar(i|ale(ph|f)|rishon)"),
    "adar": Month(HEBREW, ADAR, 29, N_("Adar"), "adar"),
    "adar-ii": Month(HEBREW, ADAR, 29, N_("Adar II"), "adar(ii|bei?(th?|s)|shei?ni)|veadar"),
}
# fmt: on
LEAP_MONTHS = ("adar-i", "adar-ii")  # Only a Hebrew leap year has months of these names.


Titles = NDArray[np.str_]  # For each day, the name of its festival or fast, or "".

_SATURDAY = 5
_ONE_DAY_ZONES = {"Asia/Jerusalem", "Asia/Tel_Aviv", "Israel", "Asia/Hebron", "Asia/Gaza"}


class _Holiday(NamedTuple):
    title: str
    month: str
    days: tuple[int, ...]
    move_days: int = 0  # From a Saturday, to the Sunday after or the Thursday before.
    later_days: int = 0  # After that date. Chanukah runs past a month whose length varies.

    def allows(self, days: DatedDays) -> Bools:
        days = DatedDays(days.days - self.later_days, days.observer) if self.later_days else days
        dates, is_kept = days.hebrew, np.isin(days.hebrew.days, self.days)
        if self.move_days:
            is_moved = np.isin(dates.days - self.move_days, self.days)
            is_kept &= days.weekdays != _SATURDAY
            is_kept |= is_moved & (days.weekdays == _SATURDAY + self.move_days)
        return np.asarray(is_kept & (dates.months == MONTHS[self.month].number))


class Observance(NamedTuple):
    title: str
    spelling: str  # As for a month. Empty if the key is the only spelling.
    holidays: tuple[_Holiday, ...]
    abroad: tuple[_Holiday, ...] = ()  # Added outside Israel.
    is_season: bool = False  # Whether it is one run of days each year.

    def titles(self, days: DatedDays) -> Titles:
        kept = self.holidays + (() if self.abroad and is_in_israel(days.observer) else self.abroad)
        return np.select([each.allows(days) for each in kept], [each.title for each in kept], "")


def _fast(title: str, month: str, day: int, move_days: int, spelling: str) -> Observance:
    return Observance(title, spelling, (_Holiday(title, month, (day,), move_days),), is_season=True)


# fmt: off
_FESTIVALS = (
    _Holiday(N_("Rosh Hashanah"), "tishrei", (1, 2)), _Holiday(N_("Yom Kippur"), "tishrei", (10,)),
    _Holiday(N_("Sukkot"), "tishrei", (15,)), _Holiday(N_("Shemini Atzeret"), "tishrei", (22,)),
    _Holiday(N_("Pesach"), "nisan", (15, 21)), _Holiday(N_("Shavuot"), "sivan", (6,)),
)
_SECOND_DAYS = (
    _Holiday("Sukkot", "tishrei", (16,)), _Holiday(N_("Simchat Torah"), "tishrei", (23,)),
    _Holiday("Pesach", "nisan", (16, 22)), _Holiday("Shavuot", "sivan", (7,)),
)
_FAST = "(t[zs]om|taa?ni[ts]|fastof(the)?)"
_MINOR_FASTS = {
    "tzom-gedaliah": _fast(N_("Tzom Gedaliah"), "tishrei", 3, 1, f"{_FAST}gedal[iy]+ah?"),
    "asara-betevet": _fast(
        N_("Asara BeTevet"), "tevet", 10, 1, f"({_FAST}|asarah?be?|tenthof)teve[ts]"),
    "taanit-esther": _fast(N_("Taanit Esther"), "adar", 13, -2, f"{_FAST}esth?er"),
    "taanit-bechorot": _fast(
        N_("Taanit Bechorot"), "nisan", 14, -2, f"{_FAST}(be[ck]horo[ts]|firstborn)"),
    "tzom-tammuz": _fast(N_("Tzom Tammuz"), "tammuz", 17, 1, f"({_FAST}|shivah?asarbe?)tamm?uz"),
}
_CHANUKAH = tuple(_Holiday("Chanukah", "kislev", (25,), later_days=each) for each in range(8))
_NEW_MONTHS = tuple(  # Tishrei begins with Rosh Hashanah.
    _Holiday("Rosh Chodesh", key, (30,) if key == "tishrei" else (1, 30))
    for key, month in MONTHS.items() if month.calendar == HEBREW
)
YOM_TOV = "yom-tov"  # The festival days on which work stops.
OBSERVANCES = {  # The keys are part of UIDs, so they can never change.
    YOM_TOV: Observance(
        N_("Yom Tov"), "[yj][ou][mn]t[oi][vwfb](im)?|yamimtovim", _FESTIVALS, _SECOND_DAYS),
    "yom-tov(israel)": Observance(N_("Yom Tov (Israel)"), "", _FESTIVALS),
    "yom-tov(diaspora)": Observance(N_("Yom Tov (diaspora)"), "", _FESTIVALS + _SECOND_DAYS),
    "minor-fast": Observance(
        N_("a minor fast"), "minorfasts?", tuple(e.holidays[0] for e in _MINOR_FASTS.values())),
    **_MINOR_FASTS,
    "tisha-bav": _fast(N_("Tisha B’Av"), "av", 9, 1, "tishah?be?av"),
    "chanukah": Observance(N_("Chanukah"), f"{_KH}ann?o?u[kc]+ah?", _CHANUKAH, is_season=True),
    "purim": Observance(
        N_("Purim"), "po?urim", (_Holiday("Purim", "adar", (14,)),), is_season=True),
    "rosh-chodesh": Observance(N_("Rosh Chodesh"), f"ro{_SH}{_KH}ode{_SH}", _NEW_MONTHS),
}
# In pyluach's order, as Hebcal spells them.
_READINGS = (
    "Bereshit,Noach,Lech-Lecha,Vayera,Chayei Sara,Toldot,Vayetzei,Vayishlach,Vayeshev,Miketz,"
    "Vayigash,Vayechi,Shemot,Vaera,Bo,Beshalach,Yitro,Mishpatim,Terumah,Tetzaveh,Ki Tisa,Vayakhel,"
    "Pekudei,Vayikra,Tzav,Shmini,Tazria,Metzora,Achrei Mot,Kedoshim,Emor,Behar,Bechukotai,Bamidbar,"
    "Nasso,Beha'alotcha,Sh'lach,Korach,Chukat,Balak,Pinchas,Matot,Masei,Devarim,Vaetchanan,Eikev,"
    "Re'eh,Shoftim,Ki Teitzei,Ki Tavo,Nitzavim,Vayeilech,Ha'azinu"
)
# fmt: on


def readings(days: DatedDays, in_hebrew: bool) -> list[str]:
    """The Torah's portion for the Saturday on or after each day, or "" if that is a festival."""
    from pyluach import dates, parshios

    names = parshios.PARSHIOS_HEBREW if in_hebrew else _READINGS.split(",")
    israel = is_in_israel(days.observer)

    @cache
    def reading(saturday: int) -> str:
        numbers = parshios.getparsha(dates.HebrewDate.from_pydate(to_date(saturday)), israel)
        return "-".join(names[number] for number in numbers or ())

    return list(map(reading, (days.days + (_SATURDAY - days.weekdays) % 7).tolist()))


@lru_cache(maxsize=256)
def is_in_israel(observer: Observer) -> bool:
    """Whether the place keeps one festival day: Israel, with the West Bank and Gaza."""
    latitude, longitude = observer.latitude, observer.longitude
    if not (29.4 < latitude < 33.4 and 34.2 < longitude < 36):
        return False
    # The map is slow to load, so it is read only if the zone in use is another.
    if observer.zone in _ONE_DAY_ZONES:
        return True
    return not _ONE_DAY_ZONES.isdisjoint(zones_on_map(latitude, longitude))
