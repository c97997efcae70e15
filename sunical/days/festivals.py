"""The Jewish festivals on which work stops (yom tov), and the fasts."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunical.base import N_
from sunical.days.calendars import DatedDays
from sunical.days.months import MONTHS
from sunical.days.observer import Observer
from sunical.places.zones import zones_on_map

Titles = NDArray[np.str_]  # For each day, the name of its festival or fast, or "".

_SATURDAY = 5
_ONE_DAY_ZONES = frozenset(
    {"Asia/Jerusalem", "Asia/Tel_Aviv", "Israel", "Asia/Hebron", "Asia/Gaza"}
)

# The title, the month, the days kept everywhere, and those that the diaspora adds.
_YOM_TOV = (
    (N_("Rosh Hashanah"), "tishrei", (1, 2), ()),
    (N_("Yom Kippur"), "tishrei", (10,), ()),
    (N_("Sukkot"), "tishrei", (15,), (16,)),
    (N_("Shemini Atzeret"), "tishrei", (22,), ()),
    (N_("Simchat Torah"), "tishrei", (), (23,)),
    (N_("Pesach"), "nisan", (15, 21), (16, 22)),
    (N_("Shavuot"), "sivan", (6,), (7,)),
)


class _Fast(NamedTuple):
    title: str
    month: str
    day: int
    move_days: int  # From a Saturday, to the Sunday after or the Thursday before.
    spelling: str


_FAST = "(t[zs]om|taa?ni[ts]|fastof(the)?)"
# fmt: off
_MINOR_FASTS = {
    "tzom-gedaliah": _Fast(N_("Tzom Gedaliah"), "tishrei", 3, 1, f"{_FAST}gedal[iy]+ah?"),
    "asara-betevet": _Fast(
        N_("Asara BeTevet"), "tevet", 10, 1, f"({_FAST}|asarah?be?|tenthof)teve[ts]"),
    "taanit-esther": _Fast(N_("Taanit Esther"), "adar", 13, -2, f"{_FAST}esth?er"),
    "taanit-bechorot": _Fast(
        N_("Taanit Bechorot"), "nisan", 14, -2, f"{_FAST}(be[ck]horo[ts]|firstborn)"),
    "tzom-tammuz": _Fast(N_("Tzom Tammuz"), "tammuz", 17, 1, f"({_FAST}|shivah?asarbe?)tamm?uz"),
}
# fmt: on
FASTS = _MINOR_FASTS | {"tisha-bav": _Fast(N_("Tisha B’Av"), "av", 9, 1, "tishah?be?av")}


@lru_cache(maxsize=256)
def is_in_israel(observer: Observer) -> bool:
    """Whether the place keeps one festival day: Israel, with the West Bank and Gaza."""
    latitude, longitude = observer.latitude, observer.longitude
    if not (29.4 < latitude < 33.4 and 34.2 < longitude < 36):
        return False
    # The map is slow to load, so it is read only if the zone in use is another.
    return observer.zone in _ONE_DAY_ZONES or not _ONE_DAY_ZONES.isdisjoint(
        zones_on_map(latitude, longitude)
    )


def _yom_tov(days: DatedDays, in_israel: bool | None = None) -> Titles:
    in_israel = is_in_israel(days.observer) if in_israel is None else in_israel
    dates, conditions = days.hebrew, []
    for _, month, everywhere, added in _YOM_TOV:
        kept = everywhere if in_israel else (*everywhere, *added)
        conditions.append((dates.months == MONTHS[month].number) & np.isin(dates.days, kept))
    return np.select(conditions, [title for title, *_ in _YOM_TOV], "")


def _fasts(fasts: list[_Fast], days: DatedDays) -> Titles:
    dates, conditions = days.hebrew, []
    for fast in fasts:
        on_its_date = (dates.days == fast.day) & (days.weekdays != _SATURDAY)
        moved_here = (dates.days == fast.day + fast.move_days) & (
            days.weekdays == _SATURDAY + fast.move_days
        )
        conditions.append((dates.months == MONTHS[fast.month].number) & (on_its_date | moved_here))
    return np.select(conditions, [fast.title for fast in fasts], "")


class Observance(NamedTuple):
    title: str
    spelling: str  # As for a month. Empty if the key is the only spelling.
    titles: Callable[[DatedDays], Titles]


YOM_TOV = "yom-tov"
# The keys are part of UIDs, so they can never change.
OBSERVANCES = {
    YOM_TOV: Observance(N_("Yom Tov"), "[yj][ou][mn]t[oi][vwfb](im)?|yamimtovim", _yom_tov),
    "yom-tov(israel)": Observance(N_("Yom Tov (Israel)"), "", partial(_yom_tov, in_israel=True)),
    "yom-tov(diaspora)": Observance(
        N_("Yom Tov (diaspora)"), "", partial(_yom_tov, in_israel=False)
    ),
    "minor-fast": Observance(
        N_("a minor fast"), "minorfasts?", partial(_fasts, list(_MINOR_FASTS.values()))
    ),
    **{
        key: Observance(fast.title, fast.spelling, partial(_fasts, [fast]))
        for key, fast in FASTS.items()
    },
}
