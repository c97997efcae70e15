"""Events set out by day, for the text table and the almanac."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from sunical.base.arrays import Ints, any_true, ascends, differs_from_previous, is_among, positions
from sunical.events.facts import Follows, Gives
from sunical.events.lists import Event
from sunical.model.request import Request, day_filter, days_of
from sunical.solve.runs import moon_runs
from sunical.solve.series import Series
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.wording import Wording

NOTHING = "—"


def listed_days(request: Request) -> Ints:
    solved = days_of(request)
    days = solved.dates[solved.rows]
    return days[differs_from_previous(days) & day_filter(request).allows(days)]


def by_day(days: Sequence[int], texts: Sequence[str]) -> dict[int, str]:
    """A day can have two of an event."""
    cells = dict(zip(days, texts, strict=True))
    if len(cells) == len(days):
        return cells
    cells = {}
    for day, text in zip(days, texts, strict=True):
        cells[day] = f"{cells[day]}, {text}" if day in cells else text
    return cells


def on_each(wanted: Ints, days: Ints, texts: list[str], otherwise: str = NOTHING) -> list[str]:
    """A cell for each wanted day, from the days and the texts of an event's occurrences.

    The wanted days ascend. Those of a series need not, since it is in order of time.
    """
    if len(days) == len(wanted) and not any_true(days != wanted):  # As is usual.
        return texts
    missing = positions(~is_among(wanted, days)).tolist()
    if ascends(days) and len(days) + len(missing) == len(wanted):  # So all of them are wanted.
        cells = texts.copy()
        for at in missing:
            cells.insert(at, otherwise)
        return cells
    return list(map(by_day(days.tolist(), texts).get, wanted.tolist(), repeat(otherwise)))


def event_cells(wording: Wording) -> dict[int, str]:
    return by_day(wording.series.days.tolist(), wording.cells()) | excuses(wording)


def excuses(wording: Wording) -> dict[int, str]:
    """Words for the days with no occurrence, since one spans them or none can happen."""
    request, series = wording.request, wording.series
    spanned = dict.fromkeys(_days_spanned(series), language_of(request).say("All day"))
    words = spanned | state_cells(request, series.event)
    for day in series.days.tolist() if words else ():
        words.pop(day, None)
    return words


def _days_spanned(series: Series) -> list[int]:
    if series.end_s is None:
        return []
    solved = series.solved
    pairs = zip(solved.row_of(series.start_s) + 1, solved.row_of(series.end_s), strict=True)
    days = [day for first, stop in pairs for day in solved.dates[first:stop].tolist()]
    return [day for day in days if day >= solved.first_day]


def state_cells(request: Request, event: Event) -> dict[int, str]:
    language = language_of(request)
    solved = days_of(request)
    facts = event.facts
    if Follows.MOON_HORIZON in facts.follows and facts.gives is Gives.MOMENTS:
        states = moon_states(request)
    elif facts.follows_skyline and not facts.is_yearly:  # Made of each day's sunrise or sunset.
        rows = positions(solved.uneventful).tolist()
        states = {int(solved.dates[row]): solved.states[row] for row in rows}
    else:
        states = {}
    if not states:
        return {}
    days = np.array(list(states), dtype=np.int64)
    days = days[(days >= request.first_day) & facts.days.allows(days)]
    return {day: language.say(names.STATES[states[day]]) for day in days.tolist()}


def moon_states(request: Request) -> dict[int, str]:
    runs = moon_runs(days_of(request))
    return {day: run.state for run in runs for day in range(run.first_day, run.last_day + 1)}


def heading(request: Request, event: Event) -> str:
    language = language_of(request)
    name = names.event_name(event, request.observer, language)
    is_direct = request.observer.skyline and event.facts.follows_skyline
    if is_direct and not names.is_named_for_skyline(event):
        return f"{name} ({language.say('direct sun')})"
    return name
