"""The variables that an almanac's templates are given for one year."""

from typing import NamedTuple

from sunical.base.units import HOUR_S, Span, year_days
from sunical.days.observer import TWILIGHTS
from sunical.days.place_sky import PlaceSky
from sunical.events.lists import named
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.model.solution import Run
from sunical.pages.almanac.facts import Fact, date_range, extremes, wording_of
from sunical.pages.almanac.graph import year_graph
from sunical.pages.almanac.month_tables import DayTable
from sunical.pages.almanac.moon_faces import face_drawings, face_symbols
from sunical.pages.almanac.script_data import script_data
from sunical.pages.almanac.skyline import skyline_figure
from sunical.pages.almanac.zone_dates import zone_dates
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.wording import Wording

# Days past the year's end: all of next January, and one more because a night runs to next noon.
_LATE_DAYS = 32


class Eclipse(NamedTuple):
    name: str
    time: str
    when: str
    details: list[str]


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
    span = page_span(year.span.years[0])
    events = tuple(map(named, ("sunrise", "sunset", "moonrise", "moonset")))
    rows = year._replace(span=span, events=events, style=year.style._replace(description=None))
    solved = sky.days(span)
    solved.solve_together(list(TWILIGHTS.values()))
    eclipses = wording_of("eclipses", rows, sky)
    dates = zone_dates(observer.zone, observer.latitude < 0, year.span, year.style)
    eclipse_notes = zip(eclipses.series.days.tolist(), eclipses.titles(), strict=True)
    notes: dict[int, list[str]] = {}
    for day, note in [*dates.notes, *eclipse_notes]:
        notes.setdefault(day, []).append(note)
    solution = solve(rows, sky, no_bearings=events[2:])
    table = DayTable(solution, sky, notes, dates.quarters)
    rise_name, set_name = (names.event_name(event, observer, language) for event in DEFAULT_EVENTS)
    return {
        "year": year.span.years[0],
        "first_day": days.start,
        "sunrise_name": rise_name,
        "sunset_name": set_name,
        "months": table.months(year.span),
        "later_rows": table.html_for_script(range(days.stop, span.last_day)),
        "clock_size": _clock_size(len(language.clock(23 * HOUR_S))),
        "faces": face_drawings(),
        "face_symbols": face_symbols(),
        "graph": year_graph(solved, days),
        "hours": [language.hour(hour) for hour in range(0, 24, 3)],
        "clock_changes": dates.clock_changes,
        "seasons": dates.seasons,
        "extremes": extremes(year, sky),
        "eclipses": _eclipses_on(days, eclipses, language),
        "runs": [
            _run_fact(year, run)
            for run in solution.sun_runs
            if run.first_day < days.stop and days.start <= run.last_day
        ],
        "skyline": observer.skyline and skyline_figure(year, sky),
        "script_data": script_data(year, solution, solved.local, table, dates),
    }


def _clock_size(characters: int) -> str:
    """A CSS class: `23:00` is short, `11:00 PM` long, and `11:00:00 PM` longest."""
    return "short" if characters <= 5 else "long" if characters <= 8 else "longest"


def _eclipses_on(days: range, wording: Wording, language: Language) -> list[Eclipse]:
    found = wording.series.days.tolist()
    columns = zip(found, wording.event, wording.cells(), wording.descriptions(), strict=True)
    return [
        Eclipse(name, time, language.date(day, "day-month"), description.splitlines())
        for day, name, time, description in columns
        if day in days
    ]


def _run_fact(year: Request, run: Run) -> Fact:
    language = language_of(year)
    within = run.first_day in year.span.days and run.last_day in year.span.days
    when = date_range(language, run.first_day, run.last_day, "day-month" if within else "long")
    if run.next_change_s is None:
        when = language.say("This lasts all year.")
    return Fact(language.say(names.STATES[run.state]), "", when)
