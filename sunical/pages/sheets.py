"""Sheets to print: which days go on one, and how its events are set out as grids or as a list."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby, zip_longest
from operator import attrgetter
from typing import NamedTuple, TypeVar
from unicodedata import east_asian_width

import numpy as np
from markupsafe import Markup, escape

from sunical.base import limits
from sunical.base.units import Span, to_date, to_day, year_days
from sunical.days.observer import MOON_DOWN, MOON_UP
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY
from sunical.events.lists import Event
from sunical.model.request import DEFAULT_EVENTS, Calendar, Request
from sunical.options.dates import today
from sunical.outputs import edition_of
from sunical.pages.facts import date_range
from sunical.pages.tables import (
    cell_rows,
    escaped,
    lines_of,
    list_cell,
    payload,
    row_openings,
)
from sunical.text import names
from sunical.text.dates import second_dates, second_heading
from sunical.text.notices import END
from sunical.text.schedule import Column, Edition
from sunical.text.timetable import NOTHING, Cells, home_timetable, in_time_order

Item = TypeVar("Item")

_YEAR_DAYS, _MONTH_DAYS = 366, 31
_MOST_SEASONS = 3  # That touch one year. Days that are more scattered print as the year.
_OFF_SEASON_SHARE = 0.9  # A gap this close to the longest is the same gap in another year.
_FREQUENT_DAYS = 14  # Once in this many days, on average. That includes a month a year.
_LONGEST_HEADING = 9  # Letters.

_WIDTH_POINTS = 538  # A4, less the margins in sheet.css. Letter is wider, and shorter.
_PADDING_EMS, _DAY_NUMBER_EMS, _WEEKDAY_EMS = 0.6, 2.0, 3.0
_HEADING_SCALE = 0.85
# A year on one page is two blocks of six months. With fewer across, each block gets a page.
_DENSE_ACROSS, _DENSE_POINTS = 6, (7.0, 7.5)
_ROOMY_ACROSS, _ROOMY_POINTS = (4, 3, 2, 1), (8.0, 11.0)
_SMALLEST_POINTS, _LIST_POINTS = 4.0, 9.0


def printed_in(calendar: Calendar, year: int) -> list[Calendar]:
    """The sheets that a year's page or PDF has for a feed. The current season comes first.

    Paper outlasts a rolling span, and a season is printed whole if the feed ends at New Year.
    """
    feed, (first_day, last_day), years = calendar.lead, calendar.span, calendar.span.years
    if feed.is_rolling or first_day == year_days(years[0]).first_day:
        first_day = year_days(limits.FIRST_YEAR).first_day
    if feed.is_rolling or last_day == year_days(years[-1]).last_day:
        last_day = year_days(limits.LAST_YEAR).last_day
    spans = _spans(feed, year, Span(first_day, last_day))
    if spans[1:]:
        spans.sort(key=lambda span: span.last_day < to_day(today(feed.observer.zone)))
    return list(map(calendar.over, spans))


def printed_whole(calendar: Calendar) -> list[Calendar]:
    """The sheets that cover a calendar's span, and no other day."""
    calendar, whole = calendar.each(is_rolling=False), calendar.span
    spans = {span for year in whole.years for span in _spans(calendar.lead, year, whole)}
    return list(map(calendar.over, sorted(spans)))


def _spans(request: Request, year: int, limit: Span) -> list[Span]:
    if seasons := _seasons(request, year, limit):
        return seasons
    if request.is_rolling:
        return [year_days(year)]
    return [request.span if len(request.span.days) <= _YEAR_DAYS else request.span.in_year(year)]


def _seasons(request: Request, year: int, limit: Span) -> list[Span]:
    """The seasons that touch a year, cut to `limit`. Empty if the events have no season."""
    filters = {(event.facts.days & request.days).season for event in request.events}
    if not filters or EVERY_DAY in filters:
        return []
    own = year_days(year)
    days = np.arange(own.first_day - _YEAR_DAYS, own.last_day + _YEAR_DAYS + 1)
    days = days[np.logical_or.reduce([each.allows(days, request.observer) for each in filters])]
    if not days.size:
        return []
    gaps = np.diff(days)
    cuts = np.flatnonzero((gaps > 1) & (gaps >= _OFF_SEASON_SHARE * gaps.max(initial=0))) + 1
    cut = (Span(int(run[0]), int(run[-1])).shared_with(limit) for run in np.split(days, cuts))
    seasons = [span for span in cut if span.in_year(year).days]
    fits = len(seasons) <= _MOST_SEASONS and all(len(each.days) <= _YEAR_DAYS for each in seasons)
    return seasons if fits else []


def sheet_of(calendar: Calendar, sky: PlaceSky, feeds: Iterable[Edition] = ()) -> "Sheet":
    """The span must not be longer than a year. A feed's edition is reused if it is the same."""
    calendar = calendar.each(style=calendar.lead.style._replace(title=None, notices=True))
    same = next((feed for feed in feeds if feed.calendar.stays == calendar.stays), None)
    return Sheet(same or edition_of(calendar, sky))


class Part(NamedTuple):
    """A grid or a list. Each starts a new page."""

    style: str  # "dense", "roomy" with the weekdays, or "list".
    points: float
    definitions: list[Markup]
    blocks: Sequence[object]  # Some months side by side, with their names.
    headings: Sequence[str] = ()  # Of each month's columns.
    across: int = 0  # How many months of a list stand side by side.
    skips_months: bool = False
    is_ruled: bool = False  # Lines between columns, since ranges side by side would run together.


class _Month(NamedTuple):
    name: str
    rows: slice  # Of the timetable.
    width_ems: float


class Sheet:
    """A year or a season of one feed's events, and the words that explain them."""

    def __init__(self, edition: Edition) -> None:
        span = edition.calendar.span
        table = home_timetable(edition, span.days)
        request, language = table.schedule.request, table.schedule.language
        self._table, self._request, self._language = table, request, language
        self._months = span.months
        self._unlisted = set(span.days).difference(table.schedule.listed_days.tolist())
        # A column of nothing but dashes gives way to a note. A set keeps its familiar columns.
        used = {_event(c).key for c in table.columns if _source(c).cells or _source(c).stand_ins}
        absent = [
            e for e in request.events if not (e.key in used or e.membership) and request.events[1:]
        ]
        columns = [column for column in table.columns if _event(column) not in absent]
        columns = [column._replace(heading=self._heading(_event(column))) for column in columns]
        self._daily, self.parts = self._daily_grids(columns)
        gridded = {id(column.source) for column in self._daily}
        self._rare = [column for column in columns if id(column.source) not in gridded]
        self.parts += [self._list(self._rare)] if self._rare else []

        self.notes = self._notes(absent)
        self.zone, self.last_day = request.observer.zone, span.last_day
        self.has_months = len(span.days) > _MONTH_DAYS  # Which can be printed alone.
        self.is_season = span != year_days(span.years[0])
        self.period = date_range(language, span) if self.is_season else str(span.years[0])
        self.second_period = " – ".join(dict.fromkeys(second_dates(request, span)))
        self.contents = names.timetable_title(request, language)
        self.title = f"{self.contents} ({self.period})" if self.is_season else self.contents

    @property
    def payload(self) -> Markup:
        table = self._table._replace(columns=self._daily + self._rare)
        return payload(table, False, len(self._daily), skipped=sorted(self._unlisted))

    def _notes(self, absent: list[Event]) -> list[str]:
        """Which days the sheet leaves out, and why others have no time."""
        request, language, schedule = self._request, self._language, self._table.schedule
        notes = [names.days_chosen(request, language), *schedule.caveats]
        is_full = all(len(set(c.days.tolist())) == len(self._table.days) for c in schedule.columns)
        for notice in () if is_full else schedule.notices:
            title = notice.title
            if notice.kind in (END, MOON_UP, MOON_DOWN):
                continue  # Paper does not run out, and the Moon's states are in their own cells.
            if notice.kind in names.STATES:  # A polar notice's title says only when it ends.
                since = language.date(notice.day, "day-month")
                title = language.say("{label}: {rule}", label=since, rule=title)
            elif notice.event:  # Name the event as its column does, if that spells the rule out.
                name = names.event_name(notice.event, request.observer, language)
                if not (heading := self._heading(notice.event)).startswith(name):
                    title = title.replace(name, language.say("“{text}”", text=heading))
            notes.append(title)
        for event in absent:
            name = names.contents(request._replace(events=(event,)), language)
            notes.append(language.say("Does not occur in this period: {events}", events=name))
        return list(filter(None, dict.fromkeys(notes)))

    def _heading(self, event: Event) -> str:
        return names.notice_heading(event, self._request.observer, self._language)

    def _daily_grids(self, columns: list[Cells]) -> tuple[list[Cells], list[Part]]:
        """The columns that go in grids, and those grids."""
        daily, say = list(filter(self._is_daily, columns)), self._language.say
        if self._request.events == DEFAULT_EVENTS and len(daily) == len(DEFAULT_EVENTS):
            (rise, set_), words = daily, f"{daily[0].heading} {daily[1].heading}".split()
            # Words such as "Sonnenuntergang" would make the type tiny.
            if max(map(len, words)) > _LONGEST_HEADING and not self._request.observer.skyline:
                daily = [rise._replace(heading=say("Rise")), set_._replace(heading=say("Set"))]
            return daily, [self._grid(daily, must_fit_a_page=True)]
        # Events such as Friday prayers join the daily ones, if there is room.
        wider = in_time_order([c for c in columns if self._is_daily(c) or self._is_frequent(c)])
        if daily and len(grids := self._grids(wider)) == 1:
            return wider, grids
        return in_time_order(daily), self._grids(in_time_order(daily)) if daily else []

    def _is_daily(self, column: Cells) -> bool:
        """Whether it occurs on most days of the months that it occurs in, a polar night apart."""
        days, stand_ins = set(_source(column).days.tolist()), _source(column).stand_ins
        months = (month for month in self._months if not days.isdisjoint(month))
        day_count = sum(
            len(set(month) - stand_ins.keys() if stand_ins else month) for month in months
        )
        # Only a list has room for the titles of plans.
        return 2 * len(days) >= day_count and not _event(column).facts.needs_plans

    def _is_frequent(self, column: Cells) -> bool:
        facts, day_count = _event(column).facts, len(set(_source(column).days.tolist()))
        is_plain = not (facts.all_day or facts.needs_plans) and len(set(_source(column).names)) == 1
        return is_plain and day_count * _FREQUENT_DAYS >= len(self._table.days)

    def _definitions(self, columns: list[Cells]) -> list[Markup]:
        """Each event's name is in bold, to be found in a long key."""
        observer, language, found = self._request.observer, self._language, []
        for event in dict.fromkeys(e.series.event for c in columns for e in _source(c).parts):
            text = names.definition(event, observer, language)
            rule = text.removeprefix(name := names.event_name(event, observer, language))
            found.append(escape(text) if rule == text else Markup("<b>%s</b>%s") % (name, rule))
        return found

    def _month_name(self, day: int) -> str:
        """On a sheet that runs over New Year, a month's name has its year."""
        return self._language.date(day, "month-year" if self._request.span.years[1:] else "month")

    def _grids(self, columns: list[Cells]) -> list[Part]:
        """One grid, or several if a month of all the columns would be too small to read."""
        whole, half = self._grid(columns), (len(columns) + 1) // 2
        if whole.points >= _DENSE_POINTS[0] or len(columns) == 1:
            return [whole]
        return self._grids(columns[:half]) + self._grids(columns[half:])

    def _grid(self, columns: list[Cells], must_fit_a_page: bool = False) -> Part:
        """Some months side by side, with the days running down."""
        days, language = self._table.days, self._language
        seconds = self._table.second_dates(with_year=False)
        months = self._used_months(columns, seconds)
        # A month's worth of days from two months, such as Ramadan, stand one under another.
        is_running = len(months) > 1 and len(days) <= _MONTH_DAYS
        across, points = _DENSE_ACROSS, _points(months, _DENSE_ACROSS, 0, _DENSE_POINTS[1])
        is_cramped = points < _DENSE_POINTS[0] and not must_fit_a_page
        is_roomy = bool(seconds) or len(months) <= across or is_cramped
        if is_running:  # Its first column holds a month's name as well as a number.
            points = _points(months, 1, 2 * _WEEKDAY_EMS, _ROOMY_POINTS[1])
        elif is_roomy:
            for across in (len(months) or 1, *_ROOMY_ACROSS):
                points = _points(months, across, _WEEKDAY_EMS, _ROOMY_POINTS[1])
                if points >= _ROOMY_POINTS[0]:
                    break

        headings = [""] * is_roomy + [second_heading(self._request)] * bool(seconds)
        headings += [column.heading for column in columns]
        rows, blank = cell_rows(list(map(escaped, columns)), days), f"<td colspan={len(headings)}>"
        for at, day in enumerate(days if is_roomy else ()):
            second = f"<td class=second>{seconds[at]}" if seconds else ""
            rows[at] = f"<td class=weekday>{language.date(day, 'short-weekday')}{second}{rows[at]}"
        for day in self._unlisted:
            rows[day - days[0]] = blank

        def body(labels: Iterable[object], stacks: list[list[str]]) -> Markup:
            lines = zip(labels, map("".join, zip_longest(*stacks, fillvalue=blank)), strict=False)
            empty = blank * len(stacks)
            return Markup("".join([f"<tr><th>{n}{row}\n" for n, row in lines if row != empty]))

        def block(some: list[_Month]) -> tuple[list[str], Markup]:
            stacks = [[blank] * (to_date(days[m.rows.start]).day - 1) + rows[m.rows] for m in some]
            return [month.name for month in some], body(range(1, _MONTH_DAYS + 1), stacks)

        if is_running:
            dates = (language.date(day, "short") for day in days)
            blocks = [([" – ".join(month.name for month in months)], body(dates, [rows]))]
        else:
            blocks = list(map(block, _batches(months, across)))
        return Part(
            "roomy" if is_roomy else "dense",
            points,
            self._definitions(columns),
            blocks,
            headings,
            skips_months=0 < len(months) < len(self._months),
            is_ruled=is_roomy and any("–" in "".join(column.texts) for column in columns),
        )

    def _used_months(self, columns: list[Cells], seconds: list[str]) -> list[_Month]:
        """The months that have anything to show, each with its width."""
        first_day, months = self._table.days[0], []
        headings = [_HEADING_SCALE * max(map(_ems, c.heading.split() or [""])) for c in columns]
        # Words such as "Polar night" that span all the columns need not fit in each.
        stand_ins = [_source(column).stand_ins for column in columns]
        spanning = {d: w for d, w in stand_ins[0].items() if all(s.get(d) == w for s in stand_ins)}
        texts = [column.texts.copy() for column in columns]
        for day in (spanning.keys() | self._unlisted).intersection(self._table.days):
            for each in texts:
                each[day - first_day] = NOTHING
        for days in self._months:
            rows = slice(days.start - first_day, days.stop - first_day)
            name = self._month_name(days[0])
            words = {spanning[day] for day in spanning.keys() & days} if spanning else set()
            widest = [max(each[rows], key=len) for each in texts]
            if words or set(widest) != {NOTHING}:
                ems = sum(map(max, map(_ems, widest), headings)) + _PADDING_EMS * len(columns)
                ems = max(ems, *(_ems(text) + _PADDING_EMS for text in (name, *words)))
                ems += max(map(_ems, seconds[rows])) + _PADDING_EMS if seconds else 0
                months.append(_Month(name, rows, ems))
        return months

    def _list(self, columns: list[Cells]) -> Part:
        """Each month's occurrences, a line each. A lone event's name is only in the key."""
        is_named = len(set(map(_event, columns))) > 1
        lines = sorted(line for column in columns for line in lines_of(column, is_named))
        cells = {day: list_cell(own) for day, own in groupby(lines, attrgetter("day"))}
        dated = self._table._replace(days=list(cells))
        rows = zip(cells, row_openings(dated), strict=True)
        months = [
            (name, Markup("\n".join(opening + cells[day] for day, opening in group)))
            for name, group in groupby(rows, lambda row: self._month_name(row[0]))
        ]
        widest = max((f"{line.name} {line.time}" for line in lines), key=len, default="")
        widest += max(dated.second_dates(with_year=False), key=len, default="")
        line_ems = _WEEKDAY_EMS + _DAY_NUMBER_EMS + _ems(widest) + 3 * _PADDING_EMS
        across = 3 if 3 * line_ems * _LIST_POINTS <= _WIDTH_POINTS else 2
        blocks = _batches(months, across)
        return Part("list", _LIST_POINTS, self._definitions(columns), blocks, across=across)


def _source(column: Cells) -> Column:
    assert column.source  # A sheet has only events' columns.
    return column.source


def _event(column: Cells) -> Event:
    return _source(column).series.event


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


def _points(months: list[_Month], across: int, extra_ems: float, largest: float) -> float:
    """The size of type at which the widest block fits, in the half points that sheet.css has."""
    widths = [sum(each.width_ems + extra_ems for each in some) for some in _batches(months, across)]
    points = _WIDTH_POINTS / (_DAY_NUMBER_EMS + max(widths, default=0))
    return max(min(int(2 * points) / 2, largest), _SMALLEST_POINTS)


def _batches(items: Sequence[Item], size: int) -> list[list[Item]]:
    return [list(items[at : at + size]) for at in range(0, len(items), size)]
