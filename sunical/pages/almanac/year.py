"""What an almanac's templates are told about one year."""

from typing import NamedTuple

from sunical.base.stages import Staged
from sunical.base.units import HOUR_S, to_date
from sunical.days.place_sky import around_year
from sunical.days.solar_days import TWILIGHTS
from sunical.model.request import DEFAULT_EVENTS, Request, days_of
from sunical.pages.almanac.extremes import Fact, date_range, extremes
from sunical.pages.almanac.graph import year_graph
from sunical.pages.almanac.month_tables import DayTable
from sunical.pages.almanac.moon_faces import face_drawings, face_symbols
from sunical.pages.almanac.script_data import script_data
from sunical.pages.almanac.skyline_figure import skyline_figure
from sunical.pages.almanac.zone_dates import zone_dates
from sunical.solve.runs import Run, sun_runs
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.wording import Wording, wording_of


class Eclipse(NamedTuple):
    name: str
    time: str
    when: str
    details: list[str]


def year_context(year: Request) -> Staged[dict[str, object]]:
    """For a request that spans one calendar year. Each `yield` lets another place have a turn."""
    language, observer = language_of(year), year.observer
    days = range(year.first_day, year.last_day + 1)
    # Today goes on into the next year, in case the site is rebuilt late.
    first_day, last_day = around_year(year.first_day, year.last_day)
    rows = year._replace(first_day=first_day, last_day=last_day, description=None)
    solved = days_of(rows)
    solved.solve_together(list(TWILIGHTS.values()))
    yield
    _ = solved.moon  # Solved now and kept for the table, so that it gets a turn of its own.
    yield
    eclipses = wording_of(rows, "eclipses")
    yield
    dates, eclipses_listed = zone_dates(year), _eclipses_on(days, eclipses)
    notes: dict[int, list[str]] = {}
    for day, note in [*dates.notes, *_titles_by_day(eclipses)]:
        notes.setdefault(day, []).append(note)
    yield
    table = DayTable(rows, notes, dates.quarters)
    yield
    graph = year_graph(solved, days)
    yield
    runs = sun_runs(solved)
    rise_name, set_name = (names.event_name(event, observer, language) for event in DEFAULT_EVENTS)
    return {
        "year": to_date(year.first_day).year,
        "first_day": year.first_day,
        "sunrise_name": rise_name,
        "sunset_name": set_name,
        "months": table.months(year),
        "later_rows": table.html_for_script(range(days.stop, last_day)),
        "clock_size": _clock_size(len(language.clock(23 * HOUR_S))),
        "faces": face_drawings(),
        "face_symbols": face_symbols(),
        "graph": graph,
        "hours": [language.hour(hour) for hour in range(0, 24, 3)],
        "clock_changes": dates.clock_changes,
        "seasons": dates.seasons,
        "extremes": extremes(year),
        "eclipses": eclipses_listed,
        "runs": [
            _run_fact(year, run)
            for run in runs
            if run.first_day <= year.last_day and year.first_day <= run.last_day
        ],
        "skyline": observer.skyline and _skyline(year),
        "script_data": script_data(year, table, dates.full_moon_days, notes, bool(runs)),
    }


def _clock_size(characters: int) -> str:
    """For the style sheets: `23:00` is short, `11:00 PM` long, and `11:00:00 PM` longest."""
    return "short" if characters <= 5 else "long" if characters <= 8 else "longest"


def _titles_by_day(wording: Wording) -> list[tuple[int, str]]:
    days = wording.series.days.tolist()
    return list(zip(days, wording.titles(), strict=True)) if days else []


def _eclipses_on(days: range, wording: Wording) -> list[Eclipse]:
    found = wording.series.days.tolist()
    if not any(day in days for day in found):
        return []
    language = language_of(wording.request)
    columns = zip(found, wording.event, wording.cells(), wording.descriptions(), strict=True)
    return [
        Eclipse(name, time, language.date(day, "day-month"), description.splitlines())
        for day, name, time, description in columns
        if day in days
    ]


def _skyline(year: Request) -> object:
    seasons = wording_of(year, "seasons")
    return skyline_figure(seasons.series, seasons.event, language_of(year), year.skyline_credit)


def _run_fact(year: Request, run: Run) -> Fact:
    language = language_of(year)
    within = year.first_day <= run.first_day and run.last_day <= year.last_day
    when = date_range(language, run.first_day, run.last_day, "day-month" if within else "long")
    if run.next_change_s is None:
        when = language.say("This lasts all year.")
    return Fact(language.say(names.STATES[run.state]), "", when)
