"""The data that days.js needs and cannot read from the almanac's tables."""

from functools import lru_cache

import numpy as np

from sunical.base.arrays import Ints, count_earlier_equals
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.solar_days import SolarDays
from sunical.model.request import Request
from sunical.model.solution import Solution
from sunical.pages.almanac.graph import spaced
from sunical.pages.almanac.month_tables import DayTable
from sunical.text.language import Language, language_of
from sunical.text.notices import run_notice

_TIMED = ("civil-dawn", "sunrise", "sunset", "civil-dusk", "moonrise", "moonset")
_SHADOWS_A_DAY = 3  # Only the longest are kept: a row of bare trees could make hundreds.


def script_data(
    year: Request, solution: Solution, solved: SolarDays, table: DayTable, full_moon_days: list[int]
) -> dict[str, object]:
    """Days are counted from the year's first. All but `year` reach into the next year."""
    first_day, local, step_s, notes = (
        year.span.first_day,
        solved.local,
        year.style.step_s,
        table.notes,
    )
    times = {name: table.starts_s[name] for name in _TIMED}
    if year.observer.skyline:
        times["shadow-start"], times["shadow-end"] = _shadows_s(solved, step_s)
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
        "fullMoons": [day - first_day for day in full_moon_days],
        "notes": [(day - first_day, " · ".join(notes[day])) for day in sorted(notes)],
        "runs": [(notice.day - first_day, notice.title, notice.description) for notice in runs],
    }


def _packed(instants_s: Ints, step_s: int) -> str:
    """Compress daily times: each is given as the steps since the one before, less a day."""
    steps = instants_s // step_s
    steps[1:] -= steps[:-1].copy()
    return spaced(steps - DAY_S // step_s)


@lru_cache(maxsize=16)
def _clock_patterns(language: Language) -> list[str]:
    """How a time in each hour is written. A browser's own formats can differ from the tables'."""
    specimens = (language.clock(hour * HOUR_S + 34 * MINUTE_S + 56) for hour in range(24))
    return [specimen.replace("34", "{m}").replace("56", "{s}") for specimen in specimens]


def _shadows_s(solved: SolarDays, step_s: int) -> tuple[Ints, Ints]:
    """The starts and ends of shadows that fall between a day's first and last direct sun."""
    rounded_s = solved.local.rounded_s(solved.sun.above.edges_s[1:-1], step_s)
    starts_s, ends_s = rounded_s[::2], rounded_s[1::2]
    days = solved.solar_day(starts_s)
    inside = (days == solved.solar_day(ends_s)) & solved.in_span(days) & (starts_s < ends_s)
    starts_s, ends_s, days = starts_s[inside], ends_s[inside], days[inside]

    by_day_then_longest = np.lexsort((starts_s - ends_s, days))
    rank_in_day = count_earlier_equals(days)
    kept = np.sort(by_day_then_longest[rank_in_day < _SHADOWS_A_DAY])
    return starts_s[kept], ends_s[kept]
