"""An almanac's year: the timetable of its Sun and Moon, and the variables of its sections."""

import math
from collections import Counter, defaultdict
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from markupsafe import Markup

from sunical.base import N_
from sunical.base.arrays import count_earlier_equals
from sunical.base.units import HOUR_S, Span, to_date, year_days
from sunical.days.observer import MIDNIGHT_SUN, NO_DIRECT_SUN, POLAR_NIGHT, TWILIGHTS
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.day_filter import EVERY_DAY
from sunical.events.lists import named
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.model.solution import Run, Solution
from sunical.pages.facts import extremes, facts_of, run_fact, wording_of, zone_dates
from sunical.pages.graph import year_graph
from sunical.pages.skyline import skyline_figure
from sunical.pages.tables import cell_rows, escaped, payload, row_openings
from sunical.sky.phases import moon_faces
from sunical.solve.request import solve
from sunical.solve.series import find_series
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.notices import run_notice
from sunical.text.schedule import Schedule, word
from sunical.text.timetable import Cells, Timetable, by_day, timetable

# Days past the year's end: all of next January, and one more because a night runs to next noon.
_LATE_DAYS = 32
_RISES_AND_SETS = ("sunrise", "sunset", "moonrise", "moonset")
_DAYTIME = (
    "noon", "civil-dawn", "civil-dusk", "nautical-dawn", "nautical-dusk",
    "astronomical-dawn", "astronomical-dusk",
)  # fmt: skip
# The columns that today.js reads: with their instants, and as texts alone.
_TIMED = ("civil-dawn", "sunrise", "sunset", "civil-dusk", "moonrise", "moonset")
_UNTIMED = ("noon", "sunriseBearing", "sunsetBearing", "length", "change", "face", "phase")
_TURNS = {
    MIDNIGHT_SUN: (N_("Midnight sun begins."), N_("Midnight sun ends.")),
    POLAR_NIGHT: (N_("Polar night begins."), N_("Polar night ends.")),
    NO_DIRECT_SUN: (N_("The days without direct sun begin."), N_("The direct sun returns.")),
}
_FACE_STEPS = 14  # Drawings from new to full. The waning half mirrors them.
_FACES = np.array([[f"{side}{at}" for at in range(_FACE_STEPS + 1)] for side in "lr"], dtype=object)
# A place's box and its almanac need the same year. It is kept only as long as the place's sky.
_LATEST = WeakKeyDictionary[PlaceSky, tuple[Request, tuple[Solution, Schedule]]]()
_SHADOWS_A_DAY = 3  # Only the longest are listed: a row of bare trees could make hundreds.


def page_span(year: int) -> Span:
    """The days that are solved for a year's page.

    The day before is for a dusk after midnight. The days after let Today work in a new year until
    the site is rebuilt.
    """
    first_day, last_day = year_days(year)
    return Span(first_day - 1, last_day + _LATE_DAYS)


def year_context(year: Request, sky: PlaceSky) -> dict[str, object]:
    """Solve and word a year's page. The request must span one calendar year."""
    language, observer, days = language_of(year), year.observer, year.span.days
    dates = zone_dates(observer.zone, observer.latitude < 0, year.span, year.style)
    solution, schedule = sun_and_moon(year, sky)
    request, solved = solution.request, sky.days(solution.request.span)
    table = timetable(schedule, solution.listed_days.tolist())
    columns = _columns(table, solved, dates.quarters)

    eclipses, notes = wording_of("eclipses", request, sky), defaultdict[int, list[str]](list)
    titles = zip(eclipses.series.days.tolist(), eclipses.titles, strict=True)
    for day, note in [*dates.notes, *titles]:
        notes[day].append(note)
    seen = zip(facts_of(eclipses, eclipses.cells, language), eclipses.descriptions, strict=True)
    shadows, shadow_times = _shadows(solved, language) if observer.skyline else ([], {})
    shaded = {day: language.say("Shadow {times}", times=text) for day, text in shadow_times.items()}

    runs = [run_notice(request, run) for run in solution.sun_runs]
    untimed = [columns[key]._replace(source=None) for key in _UNTIMED]
    clock_characters = len(language.clock(23 * HOUR_S))
    return {
        "year": year.span.years[0],
        "first_day": days.start,
        "sunrise_name": columns["sunrise"].heading,
        "sunset_name": columns["sunset"].heading,
        "months": _months(year.span, language),
        "shared": _shared_parts(year.span, language, bool(observer.skyline)),
        "bodies": _month_bodies(table, columns, year.span, shaded, notes),
        # A class for the length of `23:00`, `11:00 PM` or `11:00:00 PM`.
        "clock_size": ("short", "long", "longest")[(clock_characters > 5) + (clock_characters > 8)],
        "face_symbols": _face_symbols(),
        "graph": year_graph(solved, year.span),
        "hours": [language.hour(hour) for hour in range(0, 24, 3)],
        "clock_changes": dates.clock_changes,
        "seasons": dates.seasons,
        "extremes": extremes(year, sky),
        "eclipses": [(fact, details) for fact, details in seen if fact.day in days],
        "runs": [
            run_fact(year, run)
            for run in solution.sun_runs
            if run.first_day < days.stop and days.start <= run.last_day
        ],
        "skyline": observer.skyline and skyline_figure(year, sky),
        "payload": payload(
            table._replace(columns=[*map(columns.__getitem__, _TIMED), *untimed]),
            keys=[key.removeprefix("civil-") for key in _TIMED + _UNTIMED],
            notes={day: " · ".join(each) for day, each in notes.items()},
            shadows=shadows,
            shadowTimes=shadow_times,
            shadowNotes=shaded,
            quartersS=dates.quarters_s,
            fullMoons=dates.full_moons,
            runs=[(notice.day, notice.in_one_line()) for notice in runs],
            turns=[turn for run in solution.sun_runs for turn in _turns(request, run)],
            position=[round(degrees, 2) for degrees in observer[:2]],
            stepS=year.style.step_s,
        ),
    }


def plain_year(home: Request, year: int) -> Request:
    """A request for the whole year's sunrises and sunsets, whatever the feeds hold."""
    style = home.style._replace(title=None, calendar_name=None)
    return home._replace(span=year_days(year), events=DEFAULT_EVENTS, days=EVERY_DAY, style=style)


def sun_and_moon(year: Request, sky: PlaceSky) -> tuple[Solution, Schedule]:
    """The Sun and Moon over a year's page. Sunrise and sunset come first."""
    if (latest := _LATEST.get(sky)) and latest[0] == year:
        return latest[1]
    events = tuple(map(named, _RISES_AND_SETS))
    style = year.style._replace(description=None, notices=False)
    request = year._replace(span=page_span(year.span.years[0]), events=events, style=style)
    sky.days(request.span).solve_together(list(TWILIGHTS.values()))
    solution = solve(request, sky)
    # `solve` would also explain each missing twilight, which can take a year's more solving.
    more = [find_series(named(name), request, sky) for name in _DAYTIME]
    more.sort(key=lambda each: each.first_grazing_day or math.inf)  # Only the first gets a warning.
    solution = solution._replace(series=solution.series + more)
    _LATEST[sky] = year, (solution, word(solution))
    return _LATEST[sky][1]


def _columns(table: Timetable, solved: SolarDays, quarters: dict[int, str]) -> dict[str, Cells]:
    """The events' columns, and those of the bearings, the day's length and the Moon's face."""
    language = table.schedule.language
    columns = {each.source.series.event.text: each for each in table.columns if each.source}
    for key, event in zip(("sunrise", "sunset"), table.schedule.columns, strict=False):
        bearings = language.bearings(event.series.azimuths_degrees)
        columns[f"{key}Bearing"] = table._replace(blank="").cells("", event.series.days, bearings)

    rows = solved.row_on(table.schedule.listed_days)
    signed = moon_faces(solved.noons_s[rows])
    lit = np.abs(signed)
    # A waxing Moon is lit on the right in the north, and on the left in the south.
    is_right = (signed > 0) == (solved.observer.latitude >= 0)
    steps = (np.arccos(1 - 2 * lit) / np.pi * _FACE_STEPS).round()
    lit_for = language.say("Direct sun") if solved.observer.skyline else language.say("Day length")
    return columns | {
        "length": Cells(lit_for, language.lengths(solved.printed_lengths_s(language.step_s)[rows])),
        "change": Cells("", language.changes(solved.changes_s[rows])),
        "face": Cells("", _FACES[is_right.astype(np.int64), steps.astype(np.int64)].tolist()),
        "phase": Cells("", list(map(quarters.get, table.days, language.percents(lit)))),
    }


@cache
def _face_symbols() -> Markup:
    """The lit part of a disc of radius 7, for each face: half a circle and half an ellipse."""
    symbols = []
    for (sweep, step), name in np.ndenumerate(_FACES):
        terminator = 7 * np.cos(np.pi * step / _FACE_STEPS)
        bulge = sweep if terminator < 0 else 1 - sweep
        path = f"M0-7A7 7 0 0 {sweep} 0 7A{abs(terminator):.1f} 7 0 0 {bulge} 0-7"
        symbols.append(f'<symbol id="{name}" viewBox="-7 -7 14 14"><path d="{path}"/></symbol>')
    return Markup("".join(symbols))


class _Month(NamedTuple):
    number: int
    name: Markup
    short_name: Markup


@lru_cache(maxsize=16)
def _months(year: Span, language: Language) -> list[_Month]:
    def name(day: int, style: str) -> Markup:
        return Markup.escape(language.date(day, style))

    starts = [days[0] for days in year.months]
    return [_Month(to_date(d).month, name(d, "month"), name(d, "short-month")) for d in starts]


@lru_cache(maxsize=16)
def _shared_parts(*_what_they_depend_on: object) -> dict[object, str]:
    """Where templates keep what is the same for every place."""
    return {}


def _month_bodies(
    table: Timetable,
    columns: dict[str, Cells],
    year: Span,
    shadows: dict[int, str],
    notes: dict[int, list[str]],
) -> list[str]:
    """Each month's rows, as HTML. Under a day's row come its shadows and notes."""

    def pair(first: str, second: str, *markup: str) -> Cells:
        texts = filled(markup, escaped(columns[first]).texts, escaped(columns[second]).texts)
        return columns[first]._replace(texts=texts)

    shown = [
        *(pair(key, f"{key}Bearing", "", " <small>", "</small>") for key in ("sunrise", "sunset")),
        *(escaped(columns[key]) for key in ("length", "change", *_DAYTIME, "moonrise", "moonset")),
        pair("face", "phase", "<svg><use href=#", " /></svg>", ""),
    ]
    rows = cell_rows(shown, table.days, row_openings(table))
    remarks = [(day, "shadows", text) for day, text in shadows.items()]
    remarks += [(day, "note", text) for day, texts in notes.items() for text in texts]
    days = table.schedule.listed_days
    for day, kind, text in (remark for remark in remarks if remark[0] in year.days):
        rows[days.searchsorted(day)] += f"\n<tr class={kind}><td colspan=15>↑ {Markup.escape(text)}"
    edges = days.searchsorted([*(month.start for month in year.months), year.last_day + 1])
    return ["\n".join(rows[start:stop]) for start, stop in pairwise(edges.tolist())]


def _shadows(
    solved: SolarDays, language: Language
) -> tuple[list[tuple[int, int, str]], dict[int, str]]:
    """A skyline's shadows between first and last direct sun: each one's start, end and end's time.

    Also returns each day's in words.
    """
    rounded_s = solved.local.rounded_s(solved.sun.above.edges_s[1:-1], language.step_s)
    starts_s, ends_s = rounded_s[::2], rounded_s[1::2]
    days = solved.solar_day(starts_s)
    inside = (days == solved.solar_day(ends_s)) & solved.in_span(days) & (starts_s < ends_s)
    starts_s, ends_s, days = starts_s[inside], ends_s[inside], days[inside]

    by_day_then_longest = np.lexsort((starts_s - ends_s, days))
    is_listed = count_earlier_equals(days) < _SHADOWS_A_DAY
    listed = np.sort(by_day_then_longest[is_listed])
    starts_s, ends_s = starts_s[listed], ends_s[listed]
    starts, ends = (language.clocks(solved.local.day_and_second(s)[1]) for s in (starts_s, ends_s))
    texts = by_day(days[listed].tolist(), filled(("", "\u00a0–\u00a0", ""), starts, ends))
    for day, count in Counter(days[~is_listed].tolist()).items():
        more = language.counted("and {count} shorter one", "and {count} shorter ones", count)
        texts[day] += f" {more}"
    return list(zip(starts_s.tolist(), ends_s.tolist(), ends, strict=True)), texts


def _turns(request: Request, run: Run) -> list[tuple[int, str, str, float, str, str]]:
    """For the days before and after a run: the day, its words, and the rise or set that ends it.

    Last come words for while that is not yet the next rise or set.
    """
    if run.next_change_s is None:
        return []
    change, language = "sunset" if run.state == MIDNIGHT_SUN else "sunrise", language_of(request)
    ending = change, round(run.next_change_s), run_notice(request, run).description
    begins, ends = map(language.say, _TURNS[run.state])
    until = language.say("The last such day is {date}.", date=language.date(run.last_day))
    return [(run.first_day - 1, begins, *ending, until), (run.last_day + 1, ends, *ending, "")]
