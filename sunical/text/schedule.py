"""A `Schedule`: a solution in words, which is all that a format is given."""

from typing import NamedTuple

from sunical.base.arrays import Ints
from sunical.events.sets import SETS
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.model.solution import Daylight, Series, Snapshot, Solution
from sunical.text import cells, names, remarks
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.notices import Notice, early_start_notice, gap_notice, notices
from sunical.text.wording import Wording


class Column(NamedTuple):
    """One event. Each list has a text for each occurrence in its series."""

    series: Series
    end_s: Ints | None  # A moment's end is its start plus the duration. None if it takes no time.
    heading: str
    names: list[str]
    titles: list[str]
    descriptions: list[str]
    cells: list[str]  # The texts for a table with one row a day.
    stand_ins: dict[int, str]  # By day: what such a table shows in place of a time.


class Schedule(NamedTuple):
    request: Request
    language: Language
    name: str
    position: str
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

    @property
    def event_count(self) -> int:
        return sum(len(column.titles) for column in self.columns)


class Outlook(NamedTuple):
    """A snapshot in words, for `now`."""

    snapshot: Snapshot
    schedules: list[Schedule]  # One for each event.


def word(solution: Solution) -> Schedule:
    """Put a solution into words, and log the warnings that it calls for."""
    request = solution.request
    language = language_of(request)
    remarks.warn(solution)
    missing = [gap_notice(request, gap) for gap in solution.gaps]
    missing += [early_start_notice(request, each) for each in solution.early_starts]
    return Schedule(
        request=request,
        language=language,
        name=names.calendar_name(request, language),
        position=names.position(request.observer, language),
        conditions=names.conditions(request.observer, language),
        caveats=names.caveats(request, language),
        columns=[_column(solution, series) for series in solution.series],
        notices=notices(solution),
        gap_notes=[notice.in_one_line() for notice in missing],
        listed_days=solution.listed_days,
        daylight=solution.daylight,
        polar_cells=cells.state_cells(solution, DEFAULT_EVENTS[0].facts),
        moon_states=None if solution.moon_runs is None else cells.moon_states(solution),
    )


def word_now(snapshot: Snapshot) -> Outlook:
    return Outlook(snapshot, list(map(word, snapshot.solutions)))


def _column(solution: Solution, series: Series) -> Column:
    request = solution.request
    wording, membership = Wording(series, request), series.event.membership
    titles, table_cells = wording.titles(), wording.cells()
    if membership and SETS[membership.key].names_festivals and not request.style.title:
        marks = [name and f" ({name})" for name in wording.festival]
        titles, table_cells = (filled([""] * 3, each, marks) for each in (titles, table_cells))
    return Column(
        series=series,
        end_s=wording.end_s if wording.has_end else None,
        heading=names.heading(series.event, request.observer, language_of(request)),
        names=wording.event,
        titles=titles,
        descriptions=wording.descriptions(),
        cells=table_cells,
        stand_ins=cells.stand_ins(solution, series),
    )
