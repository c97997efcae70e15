"""The almanac's twelve tables, as rows of ready text."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from sunical.base.units import to_date
from sunical.events.lists import named
from sunical.model.request import Request
from sunical.pages.almanac.moon_faces import faces_and_captions
from sunical.text import grid
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.side_by_side import SideBySide

_PLAIN_TIMES = (
    "noon", "civil-dawn", "civil-dusk", "nautical-dawn", "nautical-dusk",
    "astronomical-dawn", "astronomical-dusk",
)  # fmt: skip
_COLUMNS = (
    "sunrise", "sunset", "sunrise-bearing", "sunset-bearing", "length", "change",
    *_PLAIN_TIMES, "moonrise", "moonset", "face", "phase",
)  # fmt: skip
_SUN_PAIR, _MOON_PAIR = slice(0, 2), slice(-3, -1)  # Among the cells after the date.
# The empty template is no cell, but lets months.css count the later columns as in any other row.
_TWO_COLUMNS = "<td colspan=2>{}</td><template></template>"


class Row(NamedTuple):
    iso: str
    number: int
    weekday: str
    is_sunday: bool
    state: str  # Midnight sun and the like, in words; empty on an ordinary day.
    sunrise: str
    sunrise_bearing: str
    sunset: str
    sunset_bearing: str
    length: str
    change: str
    times: tuple[str, ...]  # Noon, then dawn and dusk of each twilight.
    moon_state: str
    moonrise: str
    moonset: str
    face: str  # Which drawing: `r3` is three steps from new, lit on the right.
    phase: str  # The name and time of a quarter, or the percentage that is lit.
    notes: Sequence[str]


class _Date(NamedTuple):
    iso: str
    number: int
    weekday: str
    is_sunday: bool
    opening: str  # Its row's HTML, as far as the first time.


class Month:
    def __init__(self, table: "DayTable", days: range, days_before: int) -> None:
        self._table, self._days = table, days
        self.number = to_date(days[0]).month
        self.name = table.language.date(days[0], "month")
        self.short_name = table.language.date(days[0], "short-month")
        self.days_before = days_before  # In its year.

    @property
    def body(self) -> Markup:
        return self._table.html(self._days)

    @property
    def rows(self) -> list[Row]:
        """For a user's template that sets out its own table."""
        return self._table.rows(self._days)


class DayTable:
    """A row for each day of a span. The notes and the Moon's quarters are by day."""

    def __init__(
        self, request: Request, notes: dict[int, list[str]], quarters: dict[int, str]
    ) -> None:
        self.request, self.language, self._notes = request, language_of(request), notes
        days = grid.listed_days(request)
        self._days: list[int] = days.tolist()
        self._dates = _dates(tuple(self._days), self.language)
        self._sun_states = grid.state_cells(request, named("sunrise"))
        self._moon_states = grid.state_cells(request, named("moonrise"))

        day = SideBySide(request, days, "day")
        sun = SideBySide(request, days, "sunrise", "sunset")
        others = SideBySide(request, days, *_PLAIN_TIMES, "moonrise", "moonset")
        self.starts_s = sun.starts_s() | others.starts_s()
        columns = [
            *sun.columns(sun.wording.cells()),
            *sun.columns(sun.wording.bearing, ""),
            *day.columns(day.wording.length),
            *day.columns(day.wording.change),
            *others.columns(others.wording.cells()),
            *faces_and_captions(request, days, quarters),
        ]
        self._columns = dict(zip(_COLUMNS, columns, strict=True))
        self._lines = self._html_lines()

    def months(self, year: Request) -> list[Month]:
        return [Month(self, days, days[0] - year.first_day) for days in month_spans(year)]

    def html(self, days: range) -> Markup:
        chosen = self._slice(days)
        lines = self._lines[chosen]
        for day, notes in self._notes.items():
            if day in days:
                at = bisect_left(self._days, day) - chosen.start
                lines[at] += "".join(f"\n<tr class=note><td colspan=15>↑ {note}" for note in notes)
        return Markup("\n".join(lines))

    def html_for_script(self, days: range) -> Markup:
        """With no notes, and with no ids, since these days are not on the page."""
        return Markup(re.sub("<tr [^>]*>", "<tr>", "\n".join(self._lines[self._slice(days)])))

    def rows(self, days: range) -> list[Row]:
        def row(at: int) -> Row:
            cells = {name.replace("-", "_"): texts[at] for name, texts in self._columns.items()}
            times = tuple(cells.pop(name.replace("-", "_")) for name in _PLAIN_TIMES)
            day, date = self._days[at], self._dates[at]
            return Row(
                date.iso, date.number, date.weekday, date.is_sunday,
                state=self._sun_states.get(day, ""),
                moon_state=self._moon_states.get(day, ""),
                times=times,
                notes=self._notes.get(day, ()),
                **cells,
            )  # fmt: skip

        return [row(at) for at in range(len(self._days))[self._slice(days)]]

    def _html_lines(self) -> list[str]:
        """Here and not in the template, where 5,000 cells would take ten times as long.

        They hold times and our own words, never a user's text. End tags are left out where HTML
        allows it.
        """

        def with_bearings(name: str) -> list[str]:
            return filled(("", " <small>", "</small>"), columns[name], columns[f"{name}-bearing"])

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


def month_spans(request: Request) -> tuple[range, ...]:
    """The span's days, cut at the start of each month."""
    return _month_spans(request.first_day, request.last_day)


@lru_cache(maxsize=64)
def _month_spans(first_day: int, last_day: int) -> tuple[range, ...]:
    later_starts = [day for day in range(first_day + 1, last_day + 1) if to_date(day).day == 1]
    return tuple(range(*ends) for ends in pairwise([first_day, *later_starts, last_day + 1]))


@lru_cache(maxsize=16)  # Every place of a site has the same.
def _dates(days: tuple[int, ...], language: Language) -> list[_Date]:
    def written(day: int) -> _Date:
        date, weekday = to_date(day), language.date(day, "short-weekday")
        is_sunday = date.isoweekday() == 7
        tag = f"<tr id=d{date}{' class=sunday' if is_sunday else ''}>"
        opening = f"{tag}<th><small>{weekday}</small> {date.day}"
        return _Date(date.isoformat(), date.day, weekday, is_sunday, opening)

    return list(map(written, days))
