"""The year's earliest, latest, shortest and longest, worded so that they agree with the tables."""

from typing import NamedTuple

import numpy as np

from sunical.base import N_
from sunical.days.place_sky import (
    EARLIEST_RISE,
    EARLIEST_SET,
    LATEST_RISE,
    LATEST_SET,
    LONGEST_DAY,
    SHORTEST_DAY,
    PlaceSky,
)
from sunical.events.lists import named
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.solve.series import find_series
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.wording import Wording

_BEHIND_A_SKYLINE = {
    EARLIEST_RISE: N_("Earliest first direct sun"),
    LATEST_RISE: N_("Latest first direct sun"),
    EARLIEST_SET: N_("Earliest last direct sun"),
    LATEST_SET: N_("Latest last direct sun"),
    SHORTEST_DAY: N_("Least direct sun"),
    LONGEST_DAY: N_("Most direct sun"),
}


class Fact(NamedTuple):
    name: str
    figure: str
    when: str
    day_of_year: int = 0  # From 0.


def wording_of(name: str, request: Request, sky: PlaceSky) -> Wording:
    """Solve and word a named event, whether or not the request asks for it. It has no bearings."""
    return Wording(find_series(named(name), request, sky, bearings=False), request)


def extremes(year: Request, sky: PlaceSky) -> list[Fact]:
    language, wording = language_of(year), wording_of("extremes", year, sky)
    variants = wording.series.variants.tolist()
    days = dict(zip(variants, wording.series.days.tolist(), strict=True))
    facts = {
        variant: Fact(name, figure, language.date(days[variant], "day-month"))
        for variant, name, figure in zip(variants, wording.event, wording.time, strict=True)
    }
    for variant in facts if year.observer.skyline else ():
        facts[variant] = facts[variant]._replace(name=language.say(_BEHIND_A_SKYLINE[variant]))
    for variant in facts.keys() & {SHORTEST_DAY, LONGEST_DAY}:
        figure, when = _length_as_printed(year, sky, days[variant], variant == LONGEST_DAY)
        facts[variant] = facts[variant]._replace(figure=figure, when=when)

    pairs = ((EARLIEST_RISE, LATEST_RISE), (EARLIEST_SET, LATEST_SET))
    for event, (earliest, latest) in zip(DEFAULT_EVENTS, pairs, strict=True):
        # A pole has one sunrise and one sunset a year, so neither is called earliest or latest.
        if earliest in facts and facts[earliest][1:] == facts[latest][1:]:
            name = names.event_name(event, year.observer, language)
            facts[earliest] = facts.pop(latest)._replace(name=name)
    return [facts[variant] for variant in sorted(facts)]


def date_range(language: Language, first_day: int, last_day: int, style: str) -> str:
    return " – ".join(language.date(day, style) for day in sorted({first_day, last_day}))


def _length_as_printed(
    year: Request, sky: PlaceSky, true_day: int, is_longest: bool
) -> tuple[str, str]:
    """The shortest or longest day's length as the tables print it, and its dates.

    A printed length is the difference of two rounded times, so another day can print a minute
    beyond the true extreme. The dates then run from the true day to the nearest such day.
    """
    language, solved = language_of(year), sky.days(year.span)
    lengths_s = solved.printed_lengths_s(year.style.step_s)[solved.rows]
    extreme_s = int(lengths_s.max() if is_longest else lengths_s.min())
    showing_it = solved.dates[solved.rows][lengths_s == extreme_s]
    nearest_day = int(showing_it[np.abs(showing_it - true_day).argmin()])
    return language.length(extreme_s), date_range(language, true_day, nearest_day, "day-month")
