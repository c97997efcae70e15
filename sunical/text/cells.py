"""Table cells by day, for the text table, the sheets and the almanac."""

from collections.abc import Sequence

import numpy as np

from sunical.events.facts import Facts, Follows, Gives
from sunical.model.solution import Series, Solution
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.notices import gap_notice

NOTHING = "—"


def by_day(days: Sequence[int], texts: Sequence[str]) -> dict[int, str]:
    """Map each day to its text. Several texts on one day are joined with commas."""
    cells = dict(zip(days, texts, strict=True))
    if len(cells) == len(days):
        return cells
    cells = {}
    for day, text in zip(days, texts, strict=True):
        cells[day] = f"{cells[day]}, {text}" if day in cells else text
    return cells


def stand_ins(solution: Solution, series: Series) -> dict[int, str]:
    """Words such as "All day" or "Polar night", for days on which no occurrence starts."""
    all_day = language_of(solution.request).say("All day")
    spanned = _days_spanned(series.unshared or series, solution.request.span.first_day)
    words = dict.fromkeys(spanned, all_day)
    words |= state_cells(solution, series.facts)
    for day in series.days.tolist() if words else ():
        words.pop(day, None)
    return words


def gap_reasons(solution: Solution, series: Series) -> dict[int, str]:
    """Why the event cannot occur, for each chosen day on which it cannot."""
    found: dict[int, str] = {}
    for gap in (gap for gap in solution.gaps if gap.event == series.event):
        days = np.arange(gap.run.first_day, gap.run.last_day + 1)
        days = days[series.facts.days.allows(days, solution.request.observer)]
        found |= dict.fromkeys(days.tolist(), gap_notice(solution.request, gap).in_one_line())
    return found


def _days_spanned(series: Series, first_day: int) -> list[int]:
    if series.end_s is None:
        return []
    daylight = series.daylight
    pairs = zip(daylight.row_of(series.start_s) + 1, daylight.row_of(series.end_s), strict=True)
    days = [day for first, stop in pairs for day in daylight.dates[first:stop].tolist()]
    return [day for day in days if day >= first_day]


def state_cells(solution: Solution, facts: Facts) -> dict[int, str]:
    """The polar state of each day on which an event with these facts lacks its rise or set."""
    request, daylight = solution.request, solution.daylight
    if Follows.MOON_HORIZON in facts.follows and facts.gives is Gives.MOMENTS:
        states = moon_states(solution)
    elif facts.follows_skyline and not facts.is_yearly:  # Based on daily sunrise or sunset.
        states = {int(daylight.dates[row]): state for row, state in daylight.states.items()}
    else:
        states = {}
    days = np.array(list(states), dtype=np.int64)
    days = days[(days >= request.span.first_day) & facts.days.allows(days, request.observer)]
    return {day: language_of(request).say(names.STATES[states[day]]) for day in days.tolist()}


def moon_states(solution: Solution) -> dict[int, str]:
    runs = solution.moon_runs or ()
    return {day: run.state for run in runs for day in range(run.first_day, run.last_day + 1)}
