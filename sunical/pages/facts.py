"""What an almanac says of its year: extremes, eclipses, seasons, quarters and clock changes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.units import DAY_S, Span
from sunical.days import place_sky
from sunical.days.observer import LocalTime, Observer
from sunical.days.place_sky import LONGEST_DAY, SHORTEST_DAY, PlaceSky
from sunical.events.day_filter import EVERY_DAY
from sunical.events.lists import named
from sunical.model.request import DEFAULT_EVENTS, Location, Request, Style
from sunical.model.solution import Run
from sunical.solve.series import find_series
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.schedule import Wording
from sunical.text.timetable import by_day

_RISES = place_sky.EARLIEST_RISE, place_sky.LATEST_RISE
_SETS = place_sky.EARLIEST_SET, place_sky.LATEST_SET
_BEHIND_A_SKYLINE = {
    _RISES[0]: N_("Earliest first direct sun"),
    _RISES[1]: N_("Latest first direct sun"),
    _SETS[0]: N_("Earliest last direct sun"),
    _SETS[1]: N_("Latest last direct sun"),
    SHORTEST_DAY: N_("Least direct sun"),
    LONGEST_DAY: N_("Most direct sun"),
}
_OUTLOOK_DAYS = 91  # So that in January, Today can still name the next full moon and equinox.
_FULL_MOON = 2  # Its variant among the phases.


class Fact(NamedTuple):
    name: str
    figure: str
    when: str
    day: int = 0


def wording_of(name: str, request: Request, sky: PlaceSky) -> Wording:
    """Solve and word a named event, whether or not the request asks for it."""
    return Wording(find_series(named(name), request, sky), request)


def facts_of(wording: Wording, figures: list[str], language: Language) -> list[Fact]:
    found = zip(wording.event, figures, wording.series.days.tolist(), strict=True)
    return [Fact(name, text, language.date(day, "day-month"), day) for name, text, day in found]


def extremes(year: Request, sky: PlaceSky) -> list[Fact]:
    """The earliest, latest, shortest and longest, worded so that they agree with the tables."""
    language, wording = language_of(year), wording_of("extremes", year, sky)
    variants = wording.series.variants.tolist()
    facts = dict(zip(variants, facts_of(wording, wording.time, language), strict=True))
    for variant in facts if year.observer.skyline else ():
        facts[variant] = facts[variant]._replace(name=language.say(_BEHIND_A_SKYLINE[variant]))
    for variant in facts.keys() & {SHORTEST_DAY, LONGEST_DAY}:
        facts[variant] = _as_printed(facts[variant], year, sky, variant == LONGEST_DAY)
    for event, (earliest, latest) in zip(DEFAULT_EVENTS, (_RISES, _SETS), strict=True):
        # A pole has one sunrise and one sunset a year, so neither is called earliest or latest.
        if earliest in facts and facts[earliest][1:] == facts[latest][1:]:
            name = names.event_name(event, year.observer, language)
            facts[earliest] = facts.pop(latest)._replace(name=name)
    return [facts[variant] for variant in sorted(facts)]


def _as_printed(fact: Fact, year: Request, sky: PlaceSky, is_longest: bool) -> Fact:
    """The shortest or longest day, with the least or greatest length that the tables print.

    A printed length is the difference of two rounded times, so another day can print a minute
    beyond the true extreme. The dates then run from the true day to the nearest such day.
    """
    language, solved = language_of(year), sky.days(year.span)
    lengths_s = solved.printed_lengths_s(year.style.step_s)[solved.rows]
    extreme_s = int(lengths_s.max() if is_longest else lengths_s.min())
    showing_it = solved.dates[solved.rows][lengths_s == extreme_s]
    nearest_day = int(showing_it[np.abs(showing_it - fact.day).argmin()])
    when = date_range(language, (fact.day, nearest_day), "day-month")
    return fact._replace(figure=language.length(extreme_s), when=when)


def run_fact(year: Request, run: Run) -> Fact:
    language, ends = language_of(year), (run.first_day, run.last_day)
    is_within = all(day in year.span.days for day in ends)
    when = date_range(language, ends, "day-month" if is_within else "long")
    if run.next_change_s is None:
        when = language.say("This lasts all year.")
    return Fact(language.say(names.STATES[run.state]), "", when)


def date_range(language: Language, ends: tuple[int, int], style: str = "long") -> str:
    return " – ".join(language.date(day, style) for day in sorted(set(ends)))


class ZoneDates(NamedTuple):
    """What all the places of a zone share. It reaches into the next year."""

    seasons: list[Fact]
    clock_changes: list[Fact]  # Each one's figure is ▲ or ▼, and its day the first with new times.
    notes: list[tuple[int, str]]  # A day, and the season or clock change on it.
    quarters: dict[int, str]  # By day.
    quarters_s: list[int]
    full_moons: list[tuple[int, str]]  # An instant, and its time on the clock.


@lru_cache(maxsize=512)
def zone_dates(zone: str, is_southern: bool, year: Span, style: Style) -> ZoneDates:
    anywhere = Observer(-1.0 if is_southern else 1.0, 0.0, zone, "precise", 0.0, None)
    span = Span(year.first_day, year.last_day + _OUTLOOK_DAYS)
    outlook = Request(Location(anywhere, "", "", "", "", ""), span, (), EVERY_DAY, style)
    language, sky = language_of(outlook), PlaceSky(anywhere)
    seasons, phases = wording_of("seasons", outlook, sky), wording_of("moon-phases", outlook, sky)
    changes = _clock_changes(sky.days(span).local, language)
    quarters_s = phases.series.start_s.tolist()
    quarters = zip(phases.series.variants.tolist(), quarters_s, phases.time, strict=True)
    return ZoneDates(
        seasons=[
            each for each in facts_of(seasons, seasons.time, language) if each.day in year.days
        ],
        clock_changes=[change for change in changes if change.day in year.days],
        notes=[
            *zip(seasons.series.days.tolist(), seasons.titles, strict=True),
            *((change.day, change.name) for change in changes),
        ],
        quarters=by_day(phases.series.days.tolist(), phases.titles),
        quarters_s=quarters_s,
        full_moons=[(at_s, time) for variant, at_s, time in quarters if variant == _FULL_MOON],
    )


def _clock_changes(local: LocalTime, language: Language) -> list[Fact]:
    changes, offsets_s = [], local.offsets_s.tolist()
    for at, change_s in enumerate(local.changes_s.tolist()):
        if shift_s := offsets_s[at + 1] - offsets_s[at]:
            amount = language.exact_length(abs(shift_s))
            forward = language.say("Clocks go forward {amount}", amount=amount), "▲"
            back = language.say("Clocks go back {amount}", amount=amount), "▼"
            day = (change_s + offsets_s[at + 1] + DAY_S // 2 - 1) // DAY_S
            words, sign = forward if shift_s > 0 else back
            changes.append(Fact(words, sign, language.date(day, "day-month"), day))
    return changes
