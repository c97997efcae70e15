"""The almanac's table for each month, with a row for each day."""

import math
import re
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sunical.base.units import Span, to_date
from sunical.days.place_sky import PlaceSky
from sunical.events.lists import named
from sunical.model.solution import Solution
from sunical.pages.almanac.facts import wording_of
from sunical.pages.almanac.moon_faces import faces_and_captions
from sunical.pages.almanac.shadows import shadows_of
from sunical.solve.series import find_series
from sunical.text.cells import NOTHING, by_day, state_cells
from sunical.text.columns import filled
from sunical.text.dates import short_second_dates
from sunical.text.language import Language, language_of
from sunical.text.wording import Wording

_PLAIN_TIMES = (
    "noon", "civil-dawn", "civil-dusk", "nautical-dawn", "nautical-dusk",
    "astronomical-dawn", "astronomical-dusk",
)  # fmt: skip
_SUN_PAIR, _MOON_PAIR = slice(0, 2), slice(-3, -1)  # Among the cells after the date.
# The empty <template> is not a cell. It keeps the columns that months.css counts in step.
_TWO_COLUMNS = "<td colspan=2>{}</td><template></template>"
_NOTE = "\n<tr class={}><td colspan=15>↑ {}"


class _Date(NamedTuple):
    iso: str
    number: int
    weekday: str
    is_sunday: bool
    opening: str  # The row's HTML, up to the end of its date.


class Month:
    def __init__(self, table: "DayTable", days: range, days_before: int) -> None:
        self._table, self._days = table, days
        self.number = to_date(days[0]).month
        self.name = table.language.date(days[0], "month")
        self.short_name = table.language.date(days[0], "short-month")
        self.days_before = days_before  # Since 1 January.

    @property
    def body(self) -> Markup:
        return self._table.html(self._days)


class DayTable:
    """A row for each day of a solution of sunrise, sunset, moonrise and moonset."""

    def __init__(
        self,
        solution: Solution,
        sky: PlaceSky,
        notes: dict[int, list[str]],
        quarters: dict[int, str],
    ) -> None:
        """`notes` and the Moon's `quarters` are by day."""
        request, days = solution.request, solution.listed_days
        self.language, self.notes = language_of(request), notes
        self._days: list[int] = days.tolist()
        self._dates = _dates(tuple(self._days), self.language)
        if second := short_second_dates(request, self._days):
            self._dates = [
                date._replace(opening=f"{date.opening} <small>{text}</small>")
                for date, text in zip(self._dates, second, strict=True)
            ]
        solved = sky.days(request.span)
        self.shadows = shadows_of(solved, self.language) if request.observer.skyline else None
        events = {series.event.text: Wording(series, request) for series in solution.series}
        plain = [find_series(named(name), request, sky, bearings=False) for name in _PLAIN_TIMES]
        # Only the first graze that is worded gets a warning, so the earliest goes first.
        plain.sort(key=lambda series: series.first_grazing_day or math.inf)
        events |= {series.event.text: Wording(series, request) for series in plain}
        self.starts_s = {name: wording.series.start_s for name, wording in events.items()}
        self._sun_states = state_cells(solution, events["sunrise"].series.facts)
        self._moon_states = state_cells(solution, events["moonrise"].series.facts)

        def column(wording: Wording, texts: list[str], otherwise: str = NOTHING) -> list[str]:
            if np.array_equal(wording.series.days, days):  # One each day, as is usual.
                return texts
            cells = by_day(wording.series.days.tolist(), texts)
            return [cells.get(day, otherwise) for day in self._days]

        day, rise, set_ = wording_of("day", request, sky), events["sunrise"], events["sunset"]
        noons_s = solved.noons_s[solution.daylight.row_on(days)]
        faces, percents = faces_and_captions(noons_s, request.observer.latitude, self.language)
        self._columns = {name: column(each, each.cells()) for name, each in events.items()} | {
            "sunrise_bearing": column(rise, rise.bearing, ""),
            "sunset_bearing": column(set_, set_.bearing, ""),
            "length": column(day, day.length),
            "change": column(day, day.change),
            "face": faces,
            "phase": list(map(quarters.get, self._days, percents)),
        }
        self._lines = self._html_lines()

    def months(self, year: Span) -> list[Month]:
        return [Month(self, days, days[0] - year.first_day) for days in year.months]

    def html(self, days: range) -> Markup:
        chosen = self._slice(days)
        lines = self._lines[chosen]
        shadows = self.shadows.notes if self.shadows else {}
        for day in {*shadows, *self.notes}.intersection(days):
            at = bisect_left(self._days, day) - chosen.start
            lines[at] += _NOTE.format("shadows", shadows[day]) if day in shadows else ""
            lines[at] += "".join(_NOTE.format("note", note) for note in self.notes.get(day, ()))
        return Markup("\n".join(lines))

    def html_for_script(self, days: range) -> Markup:
        """Rows for the script alone, without notes or ids, since the page does not show them."""
        return Markup(re.sub("<tr [^>]*>", "<tr>", "\n".join(self._lines[self._slice(days)])))

    def _html_lines(self) -> list[str]:
        """Each row's HTML. A template would take ten times as long over the 5,000 cells.

        The cells hold no user's text, so need no escaping. Optional end tags are left out.
        """

        def with_bearings(name: str) -> list[str]:
            return filled(("", " <small>", "</small>"), columns[name], columns[f"{name}_bearing"])

        columns = self._columns
        cells = [
            [date.opening for date in self._dates],
            with_bearings("sunrise"),
            with_bearings("sunset"),
            *(columns[name] for name in ("length", "change", *_PLAIN_TIMES, "moonrise", "moonset")),
            filled(("<svg><use href=#", " /></svg>", ""), columns["face"], columns["phase"]),
        ]
        lines = list(map("<td>".join, zip(*cells, strict=True)))
        # Words such as "Polar night" stand in place of a rise and a set.
        for day in {*self._sun_states, *self._moon_states}.intersection(self._days):
            at = bisect_left(self._days, day)
            opening, *row = (column[at] for column in cells)
            row = [f"<td>{cell}" for cell in row]
            for pair, states in ((_MOON_PAIR, self._moon_states), (_SUN_PAIR, self._sun_states)):
                if day in states:
                    row[pair] = [_TWO_COLUMNS.format(states[day])]
            lines[at] = opening + "".join(row)
        return lines

    def _slice(self, days: range) -> slice:
        return slice(bisect_left(self._days, days.start), bisect_left(self._days, days.stop))


@lru_cache(maxsize=16)  # All the places of a site have the same dates.
def _dates(days: tuple[int, ...], language: Language) -> list[_Date]:
    def date_cells(day: int) -> _Date:
        date, weekday = to_date(day), language.date(day, "short-weekday")
        is_sunday = date.isoweekday() == 7
        tag = f"<tr id=d{date}{' class=sunday' if is_sunday else ''}>"
        opening = f"{tag}<th><small>{weekday}</small> {date.day}"
        return _Date(date.isoformat(), date.day, weekday, is_sunday, opening)

    return list(map(date_cells, days))
