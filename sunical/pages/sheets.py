"""Sheets to print: which days go on one, and how its months' tables are fitted to pages.

print.js lays out a week or a month in the same way, but can measure the type.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import groupby, pairwise, takewhile
from math import ceil, copysign, inf
from operator import add
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
from markupsafe import Markup

from sunical.base import limits
from sunical.base.units import Span, to_date, to_day, year_days
from sunical.days.calendars import MONTHS, DatedDays
from sunical.days.observer import Observer
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY, DayFilter, Yearly
from sunical.events.lists import Event
from sunical.model.request import DEFAULT_EVENTS, Calendar, Request
from sunical.options.dates import today
from sunical.outputs import edition_of
from sunical.pages.facts import date_range
from sunical.pages.tables import (
    Line,
    board_timetable,
    cell_rows,
    escaped,
    gaps_of,
    lines_of,
    list_cell,
    week_start,
)
from sunical.text import names
from sunical.text.dates import CALENDAR_HEADINGS, second_dates, second_heading
from sunical.text.language import Language
from sunical.text.schedule import Edition
from sunical.text.timetable import NOTHING, Cells, source_of

_YEAR_DAYS, _MONTH_DAYS, _WEEK_DAYS = 366, 31, 7
_MOST_SEASONS = 3  # That touch one year. Days that are more scattered print as the year.
_MOST_OFFERED = 12  # Sheets of one feed on one almanac.
_OFF_SEASON_SHARE = 0.9  # A gap this close to the longest is the same gap in another year.
_FEW_EMPTY_DAYS = 0.1  # Up to this share of days with nothing on them keep their rows.
_FEW_COLUMNS = 3  # With more, cells are shortened.
_LONGEST_HEADING = 9  # Letters.
_KEY_LETTERS = 140  # On a line.
_AM_OR_PM = re.compile(r"^[\d:.]+(\s[^\d()]+)$")

# A4's width and Letter's height, less the margins and the heading in sheet.css.
_WIDTH_POINTS, _HEIGHT_POINTS, _KEY_LINE_POINTS = 535, 655, 9
_POINTS = (7, 7.5, 8, 8.5, 9, 10, 11, 12, 14)  # The sizes of type that sheet.css has.
_EASY_POINTS = 9  # Type is smaller only if it must be, or to keep a sheet to one page.
_LOOSEST = 6  # Of sheet.css's spacings, each of which adds `_SPACING_EMS` to a row.
_LINE_EMS, _SPACING_EMS, _PADDING_EMS, _WEEKDAY_EMS, _LIST_EMS = 1.15, 0.2, 0.6, 2.5, 11


def printed_in(calendar: Calendar, year: int) -> list[Calendar]:
    """The sheets that a year's PDF has for a feed. The current season comes first."""
    feed = calendar.lead
    spans = _spans(feed, year, _limit(calendar))
    if spans[1:]:
        spans.sort(key=lambda span: span.last_day < to_day(today(feed.observer.zone)))
    return list(map(calendar.over, spans))


def offered_in(calendar: Calendar, year: int) -> list[Calendar]:
    """Those of an almanac: the PDF's, and then the year and each seasonal event's season."""
    feed, limit = calendar.lead, _limit(calendar)
    spans = [*(each.span for each in printed_in(calendar, year)), _year(feed, year)]
    seasons = {s for event in feed.events for s in _seasons(feed, [event], year, limit)}
    spans += sorted(span for span in seasons if len(span.days) >= _WEEK_DAYS)
    return list(map(calendar.over, list(dict.fromkeys(spans))[:_MOST_OFFERED]))


def _limit(calendar: Calendar) -> Span:
    """Paper outlasts a rolling span, and a season is printed whole if the feed ends at New Year."""
    feed, (first_day, last_day), years = calendar.lead, calendar.span, calendar.span.years
    if feed.is_rolling or first_day == year_days(years[0]).first_day:
        first_day = limits.DAYS.first_day
    if feed.is_rolling or last_day == year_days(years[-1]).last_day:
        last_day = limits.DAYS.last_day
    return Span(first_day, last_day)


def printed_whole(calendar: Calendar) -> list[Calendar]:
    """The sheets that cover a calendar's span, and no other day."""
    calendar, whole = calendar.each(is_rolling=False), calendar.span
    spans = {span for year in whole.years for span in _spans(calendar.lead, year, whole)}
    return list(map(calendar.over, sorted(spans)))


def _spans(request: Request, year: int, limit: Span) -> list[Span]:
    return _seasons(request, request.events, year, limit) or [_year(request, year)]


def _year(request: Request, year: int) -> Span:
    if request.is_rolling:
        return year_days(year)
    return request.span if len(request.span.days) <= _YEAR_DAYS else request.span.in_year(year)


def _season_filters(request: Request, events: Iterable[Event]) -> set[DayFilter]:
    return {(event.facts.days & request.days).season for event in events}


def _seasons(request: Request, events: Iterable[Event], year: int, limit: Span) -> list[Span]:
    """The seasons that touch a year, cut to `limit`. Empty if the events have no season."""
    filters = _season_filters(request, events)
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


def _named_month(request: Request) -> tuple[str, str, int] | None:
    """The calendar, name and year of a month such as Ramadan, if the span is an event's season."""
    for season in _season_filters(request, request.events):
        match season.lists:
            case ((Yearly() as days,),) if days.first == days.last and not days.first.day:
                month, listed = MONTHS[days.first.month], np.array(request.span)
                is_short = len(request.span.days) <= _MONTH_DAYS
                is_within = is_short and season.allows(listed, request.observer).all()
                if is_within and month.calendar in CALENDAR_HEADINGS:
                    years = DatedDays(listed, request.observer).dates(month.calendar).years
                    return month.calendar, month.title, int(years[0])
    return None


def sheet_of(calendar: Calendar, sky: PlaceSky, feed: Edition | None = None) -> "Sheet":
    """The span must not be longer than a year. The feed's edition is reused if it is the same."""
    style = calendar.lead.style._replace(title=None, notices=True)
    if month := _named_month(calendar.lead):  # Its own calendar numbers its days.
        style = style._replace(second_date=month[0])
    calendar = calendar.each(style=style)
    is_same = feed and feed.calendar.stays == calendar.stays
    return Sheet(feed if feed and is_same else edition_of(calendar, sky), month)


class Card(NamedTuple):
    """A month's table."""

    days: range
    caption: str
    head: Markup
    body: Markup
    row_count: int  # With the lines of its caption and headings.
    width_ems: float  # The least.
    list_ems: float  # How much of that is the last column's.
    lists: list[list[float]]  # The widths of what that column has on each day.

    @property
    def is_too_wide(self) -> bool:
        return self.width_ems * _POINTS[0] > _WIDTH_POINTS

    def height_ems(self, spare_ems: float) -> float:
        """With no spacing, and so much more width than it needs."""
        room_ems, lines = self.list_ems + spare_ems, self.row_count
        for widths in self.lists:
            left_ems, lines = 0.0, lines - 1
            for ems in widths:
                if ems > left_ems:
                    left_ems, lines = room_ems, lines + ceil(ems / room_ems)
                left_ems -= ems
        return lines * _LINE_EMS


class Page(NamedTuple):
    period: str
    second_period: str
    shelves: list[list[Card]]  # Tables that stand side by side.
    points: float
    spacing: int
    key: list[str]
    hides_weekdays: bool = False  # To keep a year to one page.


class Sheet:
    """A year or a season of one feed's events, and the words that explain them."""

    def __init__(self, edition: Edition, month: tuple[str, str, int] | None) -> None:
        self.span = span = edition.calendar.span
        self._table = table = board_timetable(edition, span)
        request, language = table.schedule.request, table.schedule.language
        self._request, self._language = request, language
        self._seconds = table.second_dates(with_year=False)
        self._lines = defaultdict[int, list[tuple[Cells, Line]]](list)
        for column in (each for each in table.columns if each.is_listed):
            for line in lines_of(column):
                self._lines[line.day].append((column, line))

        self.zone, self.contents = request.observer.zone, names.board_title(request, language)
        is_year = span == year_days(span.years[0])
        self.period = str(span.years[0]) if is_year else date_range(language, span)
        self._second_period = self._second_range(span)
        self._second_heading = language.say(month[1]) if month else second_heading(request)
        if month:
            self.period, self._second_period = f"{self._second_heading} {month[2]}", self.period
        self.method = self._method()
        chosen = names.days_chosen(request, language)
        self.caveats = [f"{chosen}."] * bool(chosen) + names.caveats(request, language)

        # A month's worth of days from two months, such as Ramadan, is one table.
        months = span.months if len(span.days) > _MONTH_DAYS else [span.days]
        columns = self._grid_columns()
        cards = [card for days in months for card in self._cards(days, columns, bool(self._lines))]
        notes = self._notes(len({card.days for card in cards}) < len(months))
        self.pages = list(self._pages(cards, notes))

    @property
    def definitions(self) -> list[Markup]:
        # Words depend on the hemisphere, but not on the exact place.
        observer = self._request.observer
        anywhere = observer._replace(latitude=copysign(1, observer.latitude), longitude=0)
        return _definitions(self._request.events, anywhere._replace(zone="UTC"), self._language)

    def _second_range(self, span: Span) -> str:
        return " – ".join(dict.fromkeys(second_dates(self._request, span)))

    def _method(self) -> str:
        """The ready-made sets of daily times, or else the owner's rules if they fit on a line."""
        request, language = self._request, self._language
        members = tuple(e for e in request.events if e.membership and e.facts.days == EVERY_DAY)
        if members:
            return names.contents(request._replace(events=members), language)
        own = (e for e in request.events if e.label and _has_rule(e) and not e.facts.needs_plans)
        rules = " · ".join(names.rule_in_words(event, request.observer, language) for event in own)
        return rules if len(rules) <= _KEY_LETTERS else ""

    def _notes(self, skips_months: bool) -> list[tuple[int, int, str]]:
        """What is left out and why, each with the first and last day that it is about."""
        request, language, notes = self._request, self._language, gaps_of(self._table)
        sources = map(source_of, self._table.columns)
        used = {each.series.event.key for each in sources if each.cells or each.stand_ins}
        # A set's members, such as fasts, and a season's events are not missed.
        expected = (e for e in request.events if not e.membership and e.facts.days == EVERY_DAY)
        if absent := tuple(event for event in expected if event.key not in used):
            name = names.contents(request._replace(events=absent), language)
            text = language.say("Does not occur in this period: {events}", events=name)
            notes.append((*self.span, text + "."))
        if skips_months:
            notes.append((*self.span, language.say("Months with nothing to show are left out.")))
        return notes

    def _grid_columns(self) -> list[Cells]:
        columns = [escaped(each) for each in self._table.columns if not each.is_listed]
        if self._request.events == DEFAULT_EVENTS and len(columns) == len(DEFAULT_EVENTS):
            (rise, set_), say = columns, self._language.say
            # Words such as "Sonnenuntergang" would keep the year from fitting on a page.
            longest = max(map(len, f"{rise.heading} {set_.heading}".split()))
            if longest > _LONGEST_HEADING and not self._request.observer.skyline:
                return [rise._replace(heading=say("Rise")), set_._replace(heading=say("Set"))]
        return columns

    def _cards(self, days: range, columns: list[Cells], has_list: bool) -> list[Card]:
        """The days' table, or several if all the columns would be too small to read."""
        card = self._card(days, columns, has_list)
        families = [c.under or c.heading for c in columns] if card and card.is_too_wide else []
        if not (cuts := [at for at, (a, b) in enumerate(pairwise(families), 1) if a != b]):
            return [card] if card else []
        half = cuts[len(cuts) // 2]
        first, second = columns[:half], columns[half:]
        return self._cards(days, first, False) + self._cards(days, second, has_list)

    def _card(self, days: range, columns: list[Cells], has_list: bool) -> Card | None:
        """Columns with nothing in them are left out."""
        language, first_day = self._language, self.span.first_day
        rows = slice(days.start - first_day, days.stop - first_day)
        cut = (Cells(column.heading, column.texts[rows], *column[2:]) for column in columns)
        columns = [column for column in cut if any(map(NOTHING.__ne__, column.texts))]
        list_heading, lists = self._list(days, bool(columns)) if has_list else ("", {})
        if not (columns or lists):
            return None
        shown, is_tight = _days_shown(days, columns, lists), len(columns) > _FEW_COLUMNS
        headings = [(column.heading, column.under, column.part) for column in columns]
        for at, (heading, under, part) in enumerate(headings if language.twelve_hour else ()):
            columns[at], ending = _without_am_or_pm(columns[at])
            headings[at] = heading + ending, under, part + ending
        if seconds := self._seconds[rows]:
            if is_tight:  # The page's heading names the months.
                seconds = [re.sub(r"\D", "", text) or text.split()[0] for text in seconds]
            columns.insert(0, escaped(Cells(self._second_heading, seconds)))
            headings.insert(0, (self._second_heading, "", ""))

        cells = cell_rows(columns, days, [""] * len(days))
        if seconds:
            cells = [row.replace("<td", "<td class=second", 1) for row in cells]
        for day in shown if lists else ():
            listed = list_cell(lists[day]) if day in lists else "<td>"
            cells[day - days[0]] += listed.replace("<td", "<td class=list", 1)
        if shown is not days:
            cells = [cells[day - days[0]] for day in shown]
        openings, date_ems = _openings(shown, language, week_start(self._request.style.locale))

        widths = [[_ems(f"{e.name} {e.time}") + 1.5 for e in lines] for lines in lists.values()]
        # Beside many columns, it need only hold one event on a line.
        list_ems = max(map(sum if columns and not is_tight else max, widths), default=0)
        list_ems = min(list_ems, _LIST_EMS * (1 if is_tight else 2))
        head, head_lines = _head(tuple(headings), list_heading)
        if not columns and list_heading == language.say("Times"):  # It would say nothing.
            head, head_lines = Markup(), 0
        month_style = "month-year" if self.span.years[1:] else "month"
        return Card(
            days=days,
            caption="" if days == self.span.days else language.date(days[0], month_style),
            head=head,
            body=Markup("".join(map(add, openings, cells))),
            row_count=len(shown) + head_lines + 2,
            width_ems=date_ems + _width_ems(columns, days) + list_ems + 1,
            list_ems=list_ems,
            lists=widths,
        )

    def _list(self, days: range, has_columns: bool) -> tuple[str, dict[int, list[Line]]]:
        """The last column's heading, and its lines by day. A lone event is named only above."""
        found = {day: self._lines[day] for day in days if day in self._lines}
        columns = list({id(c): c for each in found.values() for c, _ in each}.values())
        heading = self._language.say("Also") if has_columns else self._language.say("Times")
        if len(columns) == 1 and not source_of(columns[0]).series.facts.needs_plans:
            heading = columns[0].heading
        return heading if found else "", {
            day: [line._replace(name="") if line.name == heading else line for _, line in each]
            for day, each in found.items()
        }

    def _pages(self, cards: list[Card], notes: list[tuple[int, int, str]]) -> Iterator[Page]:
        """One page if the smallest type allows, or else as many as easy type takes."""
        letters = len("".join([self.method, *self.caveats, *(text for *_, text in notes)]))
        height_points = _HEIGHT_POINTS - _KEY_LINE_POINTS * (2 + letters // _KEY_LETTERS)

        def largest(some: list[Card], saved_ems: float = 0) -> _Fit | None:
            fits = (_fit(some, points, height_points, saved_ems) for points in _POINTS)
            good = takewhile(lambda pages: len(pages) == 1 and pages[0].spare_ems >= 0, fits)
            return [None, *(pages[0] for pages in good)][-1]

        is_daily = all(card.row_count > len(card.days) for card in cards)
        if whole := largest(cards):
            yield self._page(whole, self.span, notes)
        elif is_daily and (whole := largest(cards, _WEEKDAY_EMS + _PADDING_EMS)):
            yield self._page(whole, self.span, notes)._replace(hides_weekdays=True)
        else:
            for easy in _fit(cards, _EASY_POINTS, height_points, 0):
                own = [card for shelf in easy.shelves for card in shelf]
                fit = largest(own) or easy._replace(points=_POINTS[0])
                yield self._page(fit, Span(own[0].days[0], own[-1].days[-1]), notes)

    def _page(self, fit: "_Fit", span: Span, notes: list[tuple[int, int, str]]) -> Page:
        say, period, second = self._language.say, self.period, self._second_period
        if span != self.span:
            months = (self._language.date(day, "month-year") for day in span)
            period, second = " – ".join(dict.fromkeys(months)), self._second_range(span)
        key = [text for first, last, text in notes if span.shared_with(Span(first, last)).days]
        cells = "".join([card.body for shelf in fit.shelves for card in shelf])
        if NOTHING in cells:
            key.append(say("A dash means that it does not happen that day."))
        if any(self._language.days_later(days) in cells for days in (1, -1)):
            key.append(say("(+1) marks a time on the next date, and (−1) on the one before."))
        row_count = sum(max(card.row_count for card in shelf) for shelf in fit.shelves) or 1
        spacing = min(int(max(fit.spare_ems, 0) / row_count / _SPACING_EMS), _LOOSEST)
        return Page(period, second, fit.shelves, fit.points, spacing, key)


class _Fit(NamedTuple):
    """A page's tables in some size of type."""

    shelves: list[list[Card]]
    points: float
    spare_ems: float  # The height that they leave. It is negative if they do not fit.


def _fit(cards: list[Card], points: float, height_points: float, saved_ems: float) -> list[_Fit]:
    """Stand as many tables side by side as fit, and as many such shelves on each page."""
    width_ems, empty = _WIDTH_POINTS / points, _Fit([], points, height_points / points)
    for across in (6, 4, 3, 2, 1):
        shelves = [cards[at : at + across] for at in range(0, len(cards), across)]
        stacks = (cards[at::across] for at in range(min(across, len(cards))))
        spare = width_ems - sum(max(card.width_ems for card in each) - saved_ems for each in stacks)
        if spare >= 0:
            break
    pages = [empty]
    for shelf in shelves:
        ems = max(card.height_ems(spare / len(shelves[0])) for card in shelf) if spare >= 0 else inf
        if pages[-1].shelves and ems > pages[-1].spare_ems:
            pages.append(empty)
        pages[-1] = _Fit([*pages[-1].shelves, shelf], points, pages[-1].spare_ems - ems)
    return pages


def _has_rule(event: Event) -> bool:
    """A timetable's columns and notes need no explaining."""
    return not (event.is_column or event.facts.notes)


@lru_cache(maxsize=16)
def _definitions(events: tuple[Event, ...], observer: Observer, language: Language) -> list[Markup]:
    """For the almanac. Each event's name is in bold, to be found in a long list."""
    found = []
    for event in filter(_has_rule, events):
        text = names.definition(event, observer, language)
        rule = text.removeprefix(name := names.event_name(event, observer, language))
        found.append(Markup("<b>%s</b>%s") % ("" if rule == text else name, rule))
    return found


def _days_shown(days: range, columns: list[Cells], listed: Iterable[int]) -> Sequence[int]:
    """Days with nothing on them are left out, unless they are few or there is a reason."""
    if not all(NOTHING in column.texts for column in columns):
        return days
    used = set(listed)
    for column in columns:
        used.update(day for day, text in zip(days, column.texts, strict=True) if text != NOTHING)
        used.update(source_of(column).gap_reasons.keys() & days)
    return tuple(sorted(used)) if len(used) < (1 - _FEW_EMPTY_DAYS) * len(days) else days


def _without_am_or_pm(column: Cells) -> tuple[Cells, str]:
    """If all a column's times end in the same word, take it off. It is for the heading."""
    found = (_AM_OR_PM.search(text) for text in column.texts if text != NOTHING)
    ending, *others = {each[1] if each else "" for each in found}
    if others or not ending:
        return column, ""
    texts = [text.removesuffix(ending) for text in column.texts]
    return column._replace(texts=texts), f"\n{ending.strip()}"


@lru_cache(maxsize=256)  # All the places of a site have the same dates.
def _openings(days: Sequence[int], language: Language, first_day: int) -> tuple[list[str], float]:
    """Each row up to the end of its date, and the dates' width. A week begins on `first_day`."""
    is_one_month = to_date(days[0]).month == to_date(days[-1]).month
    dates = [str(to_date(d).day) if is_one_month else language.date(d, "short") for d in days]
    weekdays = [language.date(day, "short-weekday") for day in days]
    weeks = [(day - first_day) // _WEEK_DAYS for day in days]
    marks = ["", *(" class=week" * (a != b) for a, b in pairwise(weeks))]
    rows = map("\n<tr{}><th><small>{}</small> {}".format, marks, weekdays, dates)
    return list(rows), max(_WEEKDAY_EMS, *map(_ems, weekdays)) + max(map(_ems, dates)) + 1


@lru_cache(maxsize=64)
def _head(columns: tuple[tuple[str, str, str], ...], last: str) -> tuple[Markup, int]:
    """The rows of headings, and how many lines they may take. Columns are as in `Cells`."""
    groups, top, parts = ["<colgroup>"], "<thead><tr><td rowspan=2>", "<tr>"
    for _, run in groupby(enumerate(columns), lambda each: each[1][1] or each[0]):
        (heading, under, _), *others = family = [column for _, column in run]
        groups.append(f"<colgroup span={len(family)}>")
        if others:
            top += f"<th colspan={len(family)}>{escape(under)}"
            parts += "".join(f"<th>{escape(part)}" for *_, part in family)
        else:
            top += f"<th rowspan=2>{escape(heading)}"
    top += f"<th rowspan=2 class=list>{escape(last)}" if last else ""
    lines = max((len(heading.split()) for heading, *_ in columns), default=1)
    rules = "".join(groups) if len(columns) >= _FEW_COLUMNS else ""  # Lines between them.
    return Markup(rules + top + parts), min(lines, 4) + (parts != "<tr>")


def _width_ems(columns: list[Cells], days: range) -> float:
    """Words such as "Polar night" that span all the columns need not fit in each."""
    stand_ins = [column.source.stand_ins if column.source else {} for column in columns]
    worded = (day for day in days if day in stand_ins[-1]) if columns and stand_ins[-1] else ()
    spanning = {stand_ins[-1][day] for day in worded if all(day in each for each in stand_ins)}
    ems = 0.0
    for column in columns:
        texts = set(column.texts) - spanning if spanning else column.texts
        words = [max(texts, key=len, default=""), *(column.part or column.heading).split()]
        ems += max(map(_ems, words)) + _PADDING_EMS
    return max([ems, *(_ems(words) + _PADDING_EMS for words in spanning)])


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
