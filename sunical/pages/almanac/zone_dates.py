"""The dates that all the places of a zone share: seasons, the Moon's quarters and clock changes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunical.base.units import DAY_S
from sunical.days.localtime import LocalTime
from sunical.model.request import Request, days_of
from sunical.pages.almanac.extremes import Fact
from sunical.text import grid
from sunical.text.language import Language, language_of
from sunical.text.wording import wording_of

_OUTLOOK_DAYS = 91  # At the end of January, Today still sees the next full moon and the equinox.
_FULL_MOON = 2  # Its variant among the phases.


class ClockChange(NamedTuple):
    day: int  # The first whose daytime has the new offset.
    is_forward: bool
    words: str
    when: str


class ZoneDates(NamedTuple):
    seasons: list[Fact]
    clock_changes: list[ClockChange]
    # These go on into the next year.
    notes: list[tuple[int, str]]  # A day, and the season or clock change on it.
    quarters: dict[int, str]  # By day.
    full_moon_days: list[int]


def zone_dates(year: Request) -> ZoneDates:
    """Of the place, only its zone and its hemisphere count, so most come from the cache."""
    anywhere = year.observer.for_words()._replace(zone=year.observer.zone, skyline=None)
    nameless = dict.fromkeys(("place_name", "slug", "region", "country", "url"), "")
    return _zone_dates(year._replace(observer=anywhere, **nameless))  # type: ignore[arg-type]


@lru_cache(maxsize=512)
def _zone_dates(year: Request) -> ZoneDates:
    language, days = language_of(year), range(year.first_day, year.last_day + 1)
    outlook = year._replace(last_day=year.last_day + _OUTLOOK_DAYS)
    seasons, phases = wording_of(outlook, "seasons"), wording_of(outlook, "moon-phases")
    season_days = seasons.series.days.tolist()
    changes = _clock_changes(days_of(outlook).local, language)
    return ZoneDates(
        seasons=[
            Fact(name, time, language.date(day, "day-month"), day - year.first_day)
            for name, time, day in zip(seasons.event, seasons.time, season_days, strict=True)
            if day in days
        ],
        clock_changes=[change for change in changes if change.day in days],
        notes=[
            *zip(season_days, seasons.titles(), strict=True),
            *((change.day, change.words) for change in changes),
        ],
        quarters=grid.by_day(phases.series.days.tolist(), phases.titles()),
        full_moon_days=phases.series.days[phases.series.variants == _FULL_MOON].tolist(),
    )


def _clock_changes(local: LocalTime, language: Language) -> list[ClockChange]:
    changes = []
    for change_s, after_s, shift_s in zip(
        local.changes_s.tolist(),
        local.offsets_s[1:].tolist(),
        np.diff(local.offsets_s).tolist(),
        strict=True,
    ):
        if shift_s:
            amount = language.interval(abs(shift_s))[1:]
            forward = language.say("Clocks go forward {amount}", amount=amount)
            back = language.say("Clocks go back {amount}", amount=amount)
            day = (change_s + after_s + DAY_S // 2 - 1) // DAY_S
            words = forward if shift_s > 0 else back
            changes.append(ClockChange(day, shift_s > 0, words, language.date(day, "day-month")))
    return changes
