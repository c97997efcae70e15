"""The data that days.js and today.js need and cannot read from the almanac's tables."""

from functools import lru_cache

from sunical.base import N_
from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.observer import MIDNIGHT_SUN, NO_DIRECT_SUN, POLAR_NIGHT, LocalTime
from sunical.model.request import Request
from sunical.model.solution import Run, Solution
from sunical.pages.almanac.graph import spaced
from sunical.pages.almanac.month_tables import DayTable
from sunical.pages.almanac.zone_dates import ZoneDates
from sunical.text.dates import second_dates
from sunical.text.language import Language, language_of
from sunical.text.notices import run_notice

_TIMED = ("civil-dawn", "sunrise", "sunset", "civil-dusk", "moonrise", "moonset")
_TURNS = {
    MIDNIGHT_SUN: (N_("Midnight sun begins."), N_("Midnight sun ends.")),
    POLAR_NIGHT: (N_("Polar night begins."), N_("Polar night ends.")),
    NO_DIRECT_SUN: (N_("The days without direct sun begin."), N_("The direct sun returns.")),
}


def script_data(
    year: Request, solution: Solution, local: LocalTime, table: DayTable, dates: ZoneDates
) -> dict[str, object]:
    """Days are counted from the year's first. All but `year` reach into the next year."""
    first_day, step_s, notes = year.span.first_day, year.style.step_s, table.notes
    times = {name: table.starts_s[name] for name in _TIMED}
    if shadows := table.shadows:
        times["shadow-start"], times["shadow-end"] = shadows.starts_s, shadows.ends_s
    shorter: dict[str, list[int]] = {}  # The days that share each phrase.
    for day, words in shadows.shorter.items() if shadows else ():
        shorter.setdefault(words, []).append(day - first_day)
    turns = [turn for run in solution.sun_runs for turn in _turns(solution.request, run)]
    days = range(first_day, solution.request.span.last_day)
    runs = [run_notice(solution.request, run) for run in solution.sun_runs]
    return {
        "year": year.span.years[0],
        "locale": (year.style.locale or "en_GB").replace("_", "-"),
        # The browser's own idea of the zone may be older than ours.
        "changes": local.changes_s.tolist(),
        "offsets": local.offsets_s.tolist(),
        "clocks": _clock_patterns(language_of(year)),
        "step": step_s,
        "times": {name: _packed(instants_s, step_s) for name, instants_s in times.items()},
        "shorterShadows": shorter,
        "quartersS": dates.quarters_s,
        "fullMoonsS": dates.full_moons_s,
        "secondDates": second_dates(year, days) if year.style.second_date else [],
        "turns": [(day - first_day, *rest) for day, *rest in turns],
        "notes": [(day - first_day, " · ".join(notes[day])) for day in sorted(notes)],
        "runs": [(notice.day - first_day, notice.title, notice.description) for notice in runs],
    }


def _packed(instants_s: Ints, step_s: int) -> str:
    """Compress daily times: each is given as the steps since the one before, less a day."""
    steps = instants_s // step_s
    steps[1:] -= steps[:-1].copy()
    steps -= DAY_S // step_s
    return spaced(steps[:1]) + spaced(steps[1:])  # The small numbers go faster apart.


@lru_cache(maxsize=16)
def _clock_patterns(language: Language) -> list[str]:
    """How a time in each hour is written. A browser's own formats can differ from the tables'."""
    specimens = (language.clock(hour * HOUR_S + 34 * MINUTE_S + 56) for hour in range(24))
    return [specimen.replace("34", "{m}").replace("56", "{s}") for specimen in specimens]


def _turns(request: Request, run: Run) -> list[tuple[int, str, str, float, str]]:
    """For the days before and after a run: the day, its words, and the rise or set that ends it."""
    if run.next_change_s is None:
        return []
    change = "sunset" if run.state == MIDNIGHT_SUN else "sunrise"
    when, say = run_notice(request, run).description, language_of(request).say
    turns = zip((run.first_day - 1, run.last_day + 1), _TURNS[run.state], strict=True)
    return [(day, say(words), change, round(run.next_change_s), when) for day, words in turns]
