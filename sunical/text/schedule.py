"""Solutions in words: a `Schedule` for each stay, and an `Edition` of the whole calendar."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Ints
from sunical.base.findings import report
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.sets import SETS
from sunical.model.request import DEFAULT_EVENTS, Calendar, Request
from sunical.model.solution import Daylight, Item, Series, Solution
from sunical.text import names, remarks
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.notices import Notice, early_start_notice, empty_notice, gap_notice, notices
from sunical.text.wording import Wording


class Column(NamedTuple):
    """One event. Each list has a text for each occurrence in its series."""

    series: Series
    days: Ints  # The row of each in a table.
    end_s: Ints | None  # A moment's end is its start plus the duration. None if it takes no time.
    heading: str
    names: list[str]
    titles: list[str]
    descriptions: list[str]
    cells: list[str]  # The texts for a table with one row a day.
    stand_ins: dict[int, str]  # By day: what such a table shows in place of a time.
    gap_reasons: dict[int, str]  # By day.
    joins: tuple["Column", ...] = ()  # In a table: those of one label that it is made of.

    @property
    def parts(self) -> tuple["Column", ...]:
        return self.joins or (self,)

    def in_order(self, by_part: Iterable[Iterable[Item]]) -> list[Item]:
        """Given an item for each occurrence of each part, list them as this column's."""
        items = [item for each in by_part for item in each]
        starts_s = np.concatenate([each.series.start_s for each in self.parts])
        return [items[at] for at in starts_s.argsort(kind="stable").tolist()]


class Schedule(NamedTuple):
    """One stay."""

    request: Request
    language: Language
    conditions: str  # The method, the horizon, and the caveat about weather.
    caveats: list[str]  # The limitations of any ready-made sets.
    columns: list[Column]
    notices: list[Notice]
    gap_notes: list[str]  # When each event is missing, and why.
    # Only tables use the fields below.
    listed_days: Ints
    daylight: Daylight
    polar_cells: dict[int, str]  # By day: "Polar night" and the like.
    moon_states: dict[int, str] | None  # None unless an event depends on moonrise or moonset.


class Edition(NamedTuple):
    """A whole calendar, which is all that a format is given."""

    calendar: Calendar
    schedules: list[Schedule]  # One for each stay.
    name: str
    caveats: list[str]
    notices: list[Notice]  # Those of no one stay.

    @property
    def columns(self) -> list[Column]:
        return [column for each in self.schedules for column in each.columns]

    @property
    def every_notice(self) -> list[Notice]:
        return self.notices + [notice for each in self.schedules for notice in each.notices]


def word(solution: Solution, cells_only: bool = False, is_alone: bool = True) -> Schedule:
    """Put a stay into words. `cells_only` saves time by leaving titles and descriptions blank."""
    request = solution.request
    language = language_of(request)
    report(*remarks.remarks(solution))
    missing = [gap_notice(request, gap) for gap in solution.gaps]
    missing += [early_start_notice(request, each) for each in solution.early_starts]
    schedule = Schedule(
        request=request,
        language=language,
        conditions=names.conditions(request.observer, language),
        caveats=names.caveats(request, language),
        columns=[_column(solution, series, cells_only) for series in solution.series],
        notices=notices(solution, is_alone),
        gap_notes=[notice.in_one_line() for notice in missing],
        listed_days=solution.listed_days,
        daylight=solution.daylight,
        polar_cells=_state_cells(solution, DEFAULT_EVENTS[0].facts),
        moon_states=None if solution.moon_runs is None else _moon_states(solution),
    )
    return _away(schedule) if request.is_away else schedule


def word_stays(calendar: Calendar, solutions: list[Solution], cells_only: bool = False) -> Edition:
    away = [word(each, cells_only) for each in solutions if each.request.is_away]
    is_empty = not any(each.notices or any(c.days.size for c in each.columns) for each in away)
    home = [word(solutions[0], cells_only, is_alone=is_empty)] if calendar.home else []
    return Edition(
        calendar=calendar,
        schedules=home + away,
        name=names.calendar_name(calendar),
        caveats=list(dict.fromkeys(text for each in home + away for text in each.caveats)),
        notices=[empty_notice(calendar)] if is_empty and not home else [],
    )


def _away(part: Schedule) -> Schedule:
    """End each title with the place's name, unless the titles are the user's own.

    A stay has no rows before its first day, so an earlier occurrence goes there, with its date.
    """
    place, first_day, columns = part.request.place, part.request.span.first_day, []
    ending = f" · {place.spelling or names.public_name(place)}"
    for column in part.columns:
        titles = [title + ending * (not part.request.style.title) for title in column.titles]
        cells = [
            f"{part.language.date(day, 'short')} {cell}" if day < first_day else cell
            for day, cell in zip(column.days.tolist(), column.cells, strict=True)
        ]
        days = column.days.clip(first_day)
        columns.append(column._replace(titles=titles, cells=cells, days=days))
    # Two stays under one midnight sun have a notice each. With no date in its key, a stay can move.
    key = f":stay:{part.request.visit}"
    notices = [n._replace(identity=n.identity + key, title=n.title + ending) for n in part.notices]
    return part._replace(columns=columns, notices=notices)


def _column(solution: Solution, series: Series, cells_only: bool) -> Column:
    request = solution.request
    wording, membership = Wording(series, request), series.event.membership
    blanks = [""] * len(series.days)
    titles, table_cells = blanks if cells_only else wording.titles(), wording.cells()
    if membership and SETS[membership.use.key].names_festivals and not request.style.title:
        marks = [name and f" ({name})" for name in wording.festival]
        titles, table_cells = (filled([""] * 3, each, marks) for each in (titles, table_cells))
    return Column(
        series=series,
        days=series.days,
        end_s=wording.end_s if wording.has_end else None,
        heading=names.heading(series.event, request.observer, language_of(request)),
        names=wording.event,
        titles=titles,
        descriptions=blanks if cells_only else wording.descriptions(),
        cells=table_cells,
        stand_ins=_stand_ins(solution, series),
        gap_reasons=_gap_reasons(solution, series),
    )


def _stand_ins(solution: Solution, series: Series) -> dict[int, str]:
    """Words such as "All day" or "Polar night", for days on which no occurrence starts."""
    all_day = language_of(solution.request).say("All day")
    spanned = _days_spanned(series.unshared or series, solution.request.span.first_day)
    words = dict.fromkeys(spanned, all_day)
    words |= _state_cells(solution, series.facts)
    for day in series.days.tolist() if words else ():
        words.pop(day, None)
    return words


def _gap_reasons(solution: Solution, series: Series) -> dict[int, str]:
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


def _state_cells(solution: Solution, facts: Facts) -> dict[int, str]:
    """The polar state of each day on which an event with these facts lacks its rise or set."""
    request, daylight = solution.request, solution.daylight
    if Follows.MOON_HORIZON in facts.follows and facts.gives is Gives.MOMENTS:
        states = _moon_states(solution)
    elif daylight.states and facts.follows_skyline and not facts.is_yearly:  # It uses sunrise.
        states = {int(daylight.dates[row]): state for row, state in daylight.states.items()}
    else:
        return {}
    days = np.array(list(states), dtype=np.int64)
    days = days[(days >= request.span.first_day) & facts.days.allows(days, request.observer)]
    return {day: language_of(request).say(names.STATES[states[day]]) for day in days.tolist()}


def _moon_states(solution: Solution) -> dict[int, str]:
    runs = solution.moon_runs or ()
    return {day: run.state for run in runs for day in range(run.first_day, run.last_day + 1)}
