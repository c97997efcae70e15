"""How a sheet's events are set out on paper: as grids of days by months, or as a list."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress, count, groupby, product
from operator import eq
from typing import NamedTuple, TypeVar
from unicodedata import east_asian_width

import numpy as np
from markupsafe import Markup, escape

from sunical.base.units import DAY_S, to_date
from sunical.events.lists import Event
from sunical.pages.sheets.blocks import Block, Month, RunningBlock
from sunical.text import names
from sunical.text.cells import NOTHING, by_day
from sunical.text.dates import second_heading, short_second_dates
from sunical.text.schedule import Column, Schedule

Item = TypeVar("Item")

_WIDTH_POINTS = 538  # A4, less the margins in sheet.css. Letter is wider, and shorter.
_PADDING_EMS, _DAY_NUMBER_EMS, _WEEKDAY_EMS = 0.6, 2.0, 3.0
_HEADING_SCALE = 0.85
# A year on one page is two blocks of six months. With fewer across, each block gets a page.
_DENSE_ACROSS, _DENSE_POINTS = 6, (7.0, 7.5)
_ROOMY_ACROSS, _ROOMY_POINTS = (4, 3, 2, 1), (8.0, 11.0)
_SMALLEST_POINTS = 4.0
_LIST_POINTS = 9.0
MOST_ROWS = 31
_FREQUENT_DAYS = 14  # Once in this many days, on average. That includes a month a year.


class SheetColumn:
    """One event of a sheet."""

    def __init__(self, schedule: Schedule, column: Column) -> None:
        request, event, days = schedule.request, column.series.event, column.series.days.tolist()
        self.column = column
        self.heading = names.notice_heading(event, request.observer, schedule.language)
        self.definition = _definition(event, schedule)
        self.days: set[int] = set(days)  # On which it occurs.
        cells = by_day(days, column.cells) | column.stand_ins
        self.texts = [cells.get(day, NOTHING) for day in request.span.days]
        # Daily means on most days of the months that it occurs in, a polar night apart.
        months = [days for days in request.span.months if not self.days.isdisjoint(days)]
        is_daily = 2 * len(self.days) >= len(set().union(*months).difference(column.stand_ins))
        has_titles = bool(column.series.plans)  # Only a list has room for those.
        self.is_daily = is_daily and not has_titles
        is_plain = not (event.facts.all_day or has_titles) and len(set(column.names)) == 1
        self.is_frequent = is_plain and len(self.days) * _FREQUENT_DAYS >= len(request.span.days)
        # A column of nothing but dashes gives way to a note. A set keeps its familiar columns.
        self.is_void = not cells and not event.membership and len(request.events) > 1


def _in_time_order(columns: list[SheetColumn]) -> list[SheetColumn]:
    """Keep the order given, but move a column ahead of any that it precedes on every day."""
    ordered: list[SheetColumn] = []
    for column in columns:
        later = (at for at, other in enumerate(ordered) if _precedes(column, other))
        ordered.insert(next(later, len(ordered)), column)
    return ordered


def _precedes(first: SheetColumn, second: SheetColumn) -> bool:
    a, b = first.column.series, second.column.series
    shared, in_a, in_b = np.intersect1d(a.days, b.days, return_indices=True)
    if shared.size or not (a.days.size and b.days.size):
        return bool(shared.size and (a.start_s[in_a] < b.start_s[in_b]).all())
    # With no day in common, compare their usual times of day.
    return bool((a.start_s - a.days * DAY_S).mean() < (b.start_s - b.days * DAY_S).mean())


def _definition(event: Event, schedule: Schedule) -> Markup:
    """The event's name is in bold, to be found in a long key."""
    observer, language = schedule.request.observer, schedule.language
    text = names.definition(event, observer, language)
    rule = text.removeprefix(name := names.event_name(event, observer, language))
    return escape(text) if rule == text else Markup("<b>%s</b>%s") % (name, rule)


class Grid(NamedTuple):
    definitions: list[str]
    headings: list[str]
    blocks: list[Block]
    points: float
    style: str  # "dense", or "roomy" with the weekdays.
    skips_months: bool
    is_ruled: bool  # Lines between columns, since ranges side by side would run together.

    @property
    def month_names(self) -> list[str]:
        return [name for block in self.blocks for name in block.months]


class Line(NamedTuple):
    weekday: str
    number: int
    name: str  # Empty if the time or the key already names the event.
    time: str
    second_date: str


class Listing(NamedTuple):
    definitions: list[str]
    blocks: list[list[tuple[str, list[Line]]]]  # Some months side by side, each with its name.
    across: int
    heading: str  # The name of its only event, which its lines then leave out.
    points: float = _LIST_POINTS
    style: str = "list"

    @property
    def month_names(self) -> list[str]:
        return [name for block in self.blocks for name, _ in block]


def month_name(schedule: Schedule, day: int) -> str:
    """On a sheet that runs over New Year, a month's name has its year."""
    crosses_new_year = len(schedule.request.span.years) > 1
    return schedule.language.date(day, "month-year" if crosses_new_year else "month")


def grids(schedule: Schedule, columns: list[SheetColumn]) -> list[Grid]:
    """One grid, or several if a month of all the columns would be too small to read."""
    if not columns:
        return []
    columns = _in_time_order(columns)
    whole = one_grid(schedule, columns)
    if whole.points >= _DENSE_POINTS[0] or len(columns) == 1:
        return [whole]
    half = (len(columns) + 1) // 2
    return grids(schedule, columns[:half]) + grids(schedule, columns[half:])


def one_grid(
    schedule: Schedule,
    columns: list[SheetColumn],
    must_fit_a_page: bool = False,
    may_run: bool = True,
) -> Grid:
    request, language, months = schedule.request, schedule.language, _months(schedule, columns)
    is_running = may_run and len(months) > 1 and len(request.span.days) <= MOST_ROWS
    second = second_heading(request)
    across, style = _DENSE_ACROSS, "dense"
    points = _points(months, across, 0, _DENSE_POINTS[1])
    if is_running:
        # Its first column holds a month's name as well as a number.
        style, points = "roomy", _points(months, 1, 2 * _WEEKDAY_EMS, _ROOMY_POINTS[1])
    elif second or len(months) <= across or (points < _DENSE_POINTS[0] and not must_fit_a_page):
        style = "roomy"
        for across in (len(months) or 1, *_ROOMY_ACROSS):
            points = _points(months, across, _WEEKDAY_EMS, _ROOMY_POINTS[1])
            if points >= _ROOMY_POINTS[0]:
                break
    blocks = [Block(some, language, style == "roomy") for some in _batches(months, across)]
    texts = (text for column in columns for text in column.texts)
    return Grid(
        definitions=[column.definition for column in columns],
        headings=[second] * bool(second) + [column.heading for column in columns],
        blocks=[RunningBlock(months, language)] if is_running else blocks,
        points=points,
        style=style,
        skips_months=0 < len(months) < len(schedule.request.span.months),
        is_ruled=style == "roomy" and any("–" in text for text in texts),
    )


def listing(schedule: Schedule, columns: list[SheetColumn]) -> Listing:
    language, occurrences = schedule.language, list[tuple[int, int, str, str]]()
    for each in columns:
        column, series = each.column, each.column.series
        # An all-day event's text holds its name, and a lone event's name is in the key.
        is_named = not series.facts.all_day and (len(columns) > 1 or series.facts.needs_plans)
        labels = column.names if is_named else [""] * len(column.names)
        if is_named and not series.event.label and set(labels) == {column.heading}:
            labels = [each.heading] * len(labels)
        occurrences += zip(
            series.days.tolist(), series.start_s.tolist(), labels, column.cells, strict=True
        )
    occurrences.sort()
    days = [day for day, *_ in occurrences]
    seconds = dict(zip(days, short_second_dates(schedule.request, days), strict=False))
    months = []
    for month, group in groupby(occurrences, lambda each: month_name(schedule, each[0])):
        lines = [
            Line(
                language.date(day, "short-weekday"),
                to_date(day).day,
                name,
                text,
                seconds.get(day, ""),
            )
            for day, _, name, text in group
        ]
        months.append((month, lines))
    widest = max(
        (f"{seconds.get(day, '')}{name} {text}" for day, _, name, text in occurrences), key=len
    )
    line_ems = _WEEKDAY_EMS + _DAY_NUMBER_EMS + _ems(widest) + 3 * _PADDING_EMS
    across = 3 if 3 * line_ems * _LIST_POINTS <= _WIDTH_POINTS else 2
    heading = "" if columns[1:] else columns[0].heading
    return Listing([each.definition for each in columns], _batches(months, across), across, heading)


def _months(schedule: Schedule, columns: list[SheetColumn]) -> list[Month]:
    """The months that have anything to show."""
    span = schedule.request.span.days
    lone = _lone_cells(schedule, columns)
    headings_ems = [
        _HEADING_SCALE * max(map(_ems, column.heading.split() or [""])) for column in columns
    ]
    months = []
    for days in schedule.request.span.months:
        by_column = [
            column.texts[days.start - span.start : days.stop - span.start] for column in columns
        ]
        if all(text == NOTHING for texts in by_column for text in texts):
            continue
        month_lone = {day: lone[day] for day in days if day in lone}
        for day, texts in product(month_lone, by_column):
            texts[day - days.start] = ""
        name, seconds = month_name(schedule, days[0]), short_second_dates(schedule.request, days)
        side_by_side = sum(
            max(_ems(max(each, key=len)), heading_ems) + _PADDING_EMS
            for each, heading_ems in zip(by_column, headings_ems, strict=True)
        )
        spanning = max(map(_ems, {name, *month_lone.values()})) + _PADDING_EMS
        second_ems = max(map(_ems, seconds)) + _PADDING_EMS if seconds else 0
        width_ems = max(side_by_side, spanning) + second_ems
        months.append(Month(name, days, by_column, month_lone, width_ems, seconds))
    return months


def _lone_cells(schedule: Schedule, columns: list[SheetColumn]) -> dict[int, str]:
    """Some days have one cell across all the columns: empty, or with words like "Polar night"."""
    span, listed = schedule.request.span.days, schedule.listed_days
    lone = dict.fromkeys(set(span).difference(listed.tolist()), "")
    for at in compress(count(), map(eq, columns[0].texts, columns[-1].texts)):
        words = columns[0].texts[at]
        is_words = words != NOTHING and not any(map(str.isdigit, words))
        if is_words and all(column.texts[at] == words for column in columns):
            lone.setdefault(span[at], words)
    return lone


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    """A text's rough width in DejaVu Serif, the widest font that a reader may get."""

    def width(character: str) -> float:
        if character in " .,:;()'’fijlrtI":
            return 0.37
        if character in "—mwMW" or east_asian_width(character) in "WF":
            return 1.0
        return 0.8 if character.isupper() or character in "+−" else 0.63

    return sum(map(width, text))


def _points(months: list[Month], across: int, extra_ems: float, largest: float) -> float:
    """The size of type at which the widest block fits, in the half points that sheet.css has."""
    widths = [sum(each.width_ems + extra_ems for each in some) for some in _batches(months, across)]
    points = _WIDTH_POINTS / (_DAY_NUMBER_EMS + max(widths, default=0))
    return max(min(int(2 * points) / 2, largest), _SMALLEST_POINTS)


def _batches(items: Sequence[Item], size: int) -> list[list[Item]]:
    return [list(items[at : at + size]) for at in range(0, len(items), size)]
