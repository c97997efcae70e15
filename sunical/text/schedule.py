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
    days: Ints  # The row of each in a table.
    end_s: Ints | None  # A moment's end is its start plus the duration. None if it takes no time.
    heading: str
    names: list[str]
    titles: list[str]
    descriptions: list[str]
    cells: list[str]  # The texts for a table with one row a day.
    stand_ins: dict[int, str]  # By day: what such a table shows in place of a time.
    gap_reasons: dict[int, str]  # By day.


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
    parts: list["Schedule"]  # One for each of the request's.

    @property
    def by_place(self) -> list["Schedule"]:
        """The schedules that go into one file, each of them for one place."""
        return self.parts if self.request.is_trip else [self, *self.parts]

    @property
    def event_count(self) -> int:
        return sum(len(column.days) for each in self.by_place for column in each.columns)

    @property
    def notice_count(self) -> int:
        return sum(len(each.notices) for each in (self, *self.parts))

    @property
    def every_caveat(self) -> list[str]:
        return list(dict.fromkeys(text for each in (self, *self.parts) for text in each.caveats))


class Outlook(NamedTuple):
    """A snapshot in words, for `now`."""

    snapshot: Snapshot
    schedules: list[Schedule]  # One for each of its solutions.


def word(solution: Solution, cells_only: bool = False) -> Schedule:
    """Put a solution into words, and log the warnings that it calls for.

    `cells_only` saves time by leaving the titles and descriptions blank.
    """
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
        columns=[_column(solution, series, cells_only) for series in solution.series],
        notices=notices(solution),
        gap_notes=[notice.in_one_line() for notice in missing],
        listed_days=solution.listed_days,
        daylight=solution.daylight,
        polar_cells=cells.state_cells(solution, DEFAULT_EVENTS[0].facts),
        moon_states=None if solution.moon_runs is None else cells.moon_states(solution),
        parts=[_as_part(word(each, cells_only)) for each in solution.parts],
    )


def word_now(snapshot: Snapshot) -> Outlook:
    return Outlook(snapshot, list(map(word, snapshot.solutions)))


def _as_part(part: Schedule) -> Schedule:
    """End each title with the place's name, unless the titles are the user's own.

    A stay has no rows before its first day, so an earlier occurrence goes there, with its date.
    """
    place, first_day, columns = part.request.place, part.request.span.first_day, []
    ending = f" · {place.spelling or place.name}"
    for column in part.columns:
        titles = [title + ending * (not part.request.style.title) for title in column.titles]
        cells = [
            f"{part.language.date(day, 'short')} {cell}" if day < first_day else cell
            for day, cell in zip(column.days.tolist(), column.cells, strict=True)
        ]
        columns.append(
            column._replace(titles=titles, cells=cells, days=column.days.clip(first_day))
        )
    # Two stays under one midnight sun have a notice each. With no date in its key, a stay can move.
    key = f":stay:{part.request.visit}"
    notices = [n._replace(identity=n.identity + key, title=n.title + ending) for n in part.notices]
    return part._replace(columns=columns, notices=notices)


def _column(solution: Solution, series: Series, cells_only: bool) -> Column:
    request = solution.request
    wording, membership = Wording(series, request), series.event.membership
    blanks = [""] * len(series.days)
    titles, table_cells = blanks if cells_only else wording.titles(), wording.cells()
    if membership and SETS[membership.key].names_festivals and not request.style.title:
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
        stand_ins=cells.stand_ins(solution, series),
        gap_reasons=cells.gap_reasons(solution, series),
    )
