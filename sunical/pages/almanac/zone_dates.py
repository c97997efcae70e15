"""The dates that all the places of a zone share: seasons, the Moon's quarters and clock changes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunical.base.units import DAY_S, Span
from sunical.days.observer import LocalTime, Observer
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY
from sunical.model.request import Location, Request, Style
from sunical.pages.almanac.facts import Fact, wording_of
from sunical.text.cells import by_day
from sunical.text.language import Language, language_of

_OUTLOOK_DAYS = 91  # So that in January, Today can still name the next full moon and equinox.
_FULL_MOON = 2  # Its variant among the phases.


class ClockChange(NamedTuple):
    day: int  # The first day whose daytime has the new offset.
    is_forward: bool
    words: str
    when: str


class ZoneDates(NamedTuple):
    seasons: list[Fact]
    clock_changes: list[ClockChange]
    # The rest reach into the next year.
    notes: list[tuple[int, str]]  # A day, and the season or clock change on it.
    quarters: dict[int, str]  # By day.
    quarters_s: list[int]
    full_moon_days: list[int]
    full_moons_s: list[int]


@lru_cache(maxsize=512)
def zone_dates(zone: str, is_southern: bool, year: Span, style: Style) -> ZoneDates:
    anywhere = Observer(-1.0 if is_southern else 1.0, 0.0, zone, "precise", 0.0, None)
    span = Span(year.first_day, year.last_day + _OUTLOOK_DAYS)
    outlook = Request(Location(anywhere, "", "", "", "", ""), span, (), EVERY_DAY, style)
    language, days, sky = language_of(outlook), year.days, PlaceSky(anywhere)
    seasons, phases = wording_of("seasons", outlook, sky), wording_of("moon-phases", outlook, sky)
    season_days = seasons.series.days.tolist()
    changes = _clock_changes(sky.days(span).local, language)
    is_full = phases.series.variants == _FULL_MOON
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
        quarters=by_day(phases.series.days.tolist(), phases.titles()),
        quarters_s=phases.series.start_s.tolist(),
        full_moon_days=phases.series.days[is_full].tolist(),
        full_moons_s=phases.series.start_s[is_full].tolist(),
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
