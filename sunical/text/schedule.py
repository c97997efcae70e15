"""Solutions in words: a `Schedule` for each stay, and an `Edition` of the whole calendar."""

from typing import NamedTuple

from sunical.base.arrays import Ints
from sunical.base.findings import report
from sunical.model.request import Calendar, Request
from sunical.model.solution import Solution
from sunical.text import names, remarks
from sunical.text.language import Language, language_of
from sunical.text.notices import Notice, early_start_notice, empty_notice, gap_notice, notices
from sunical.text.wording import Wording


class Schedule(NamedTuple):
    """One stay."""

    request: Request
    language: Language
    solution: Solution
    columns: list[Wording]  # One for each event.
    notices: list[Notice]
    listed_days: Ints

    @property
    def gap_notes(self) -> list[str]:
        """When each event is missing, and why."""
        missing = [gap_notice(self.request, gap) for gap in self.solution.gaps]
        missing += [early_start_notice(self.request, each) for each in self.solution.early_starts]
        return [notice.in_one_line() for notice in missing]


class Edition(NamedTuple):
    """A whole calendar, which is all that a format is given."""

    calendar: Calendar
    schedules: list[Schedule]  # One for each stay.
    name: str
    caveats: list[str]
    notices: list[Notice]  # Those of no one stay.

    @property
    def columns(self) -> list[Wording]:
        return [column for each in self.schedules for column in each.columns]

    @property
    def every_notice(self) -> list[Notice]:
        return self.notices + [notice for each in self.schedules for notice in each.notices]


def word(solution: Solution, is_alone: bool = True) -> Schedule:
    request = solution.request
    report(*remarks.remarks(solution))
    columns, found = (
        [Wording(each, request) for each in solution.series],
        notices(solution, is_alone),
    )
    return Schedule(request, language_of(request), solution, columns, found, solution.listed_days)


def word_stays(calendar: Calendar, solutions: list[Solution]) -> Edition:
    away = [word(each) for each in solutions if each.request.is_away]
    is_empty = not any(e.notices or any(s.days.size for s in e.solution.series) for e in away)
    home = [word(solutions[0], is_alone=is_empty)] if calendar.home else []
    caveats = (text for each in home + away for text in names.caveats(each.request, each.language))
    return Edition(
        calendar=calendar,
        schedules=home + away,
        name=names.calendar_name(calendar),
        caveats=list(dict.fromkeys(caveats)),
        notices=[empty_notice(calendar)] if is_empty and not home else [],
    )
