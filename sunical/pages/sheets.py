"""Sheets to print: which days go on one, and how its months' tables are fitted to pages.

A PDF can run no script, so sizes are estimated here. print.js measures them, for a browser.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from itertools import groupby, pairwise
from math import ceil, copysign
from operator import add, itemgetter
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
from markupsafe import Markup

from sunical.base import limits
from sunical.base.units import Span, to_day, year_days
from sunical.days.calendars import MONTHS, DatedDays
from sunical.days.observer import Observer
from sunical.days.place_sky import PlaceSky
from sunical.events.day_filter import EVERY_DAY, Yearly
from sunical.events.lists import DEFAULT_EVENTS, Event
from sunical.model import Calendar, Request
from sunical.options.dates import today
from sunical.outputs import edition_of
from sunical.pages import tables
from sunical.pages.tables import Line, date_range, escaped
from sunical.text import names
from sunical.text.language import Language
from sunical.text.names import NOTHING
from sunical.text.notices import gap_notice
from sunical.text.schedule import CALENDAR_HEADINGS, Edition, second_dates, second_heading
from sunical.text.timetable import Cells, Timetable, board_timetable, source_of

_YEAR_DAYS, _MONTH_DAYS, _WEEK_DAYS = 366, 31, 7
_MOST_SEASONS = 3  # That touch one year. Days that are more scattered print as the year.
_MOST_OFFERED = 12  # Sheets of one feed on one almanac.
_OFF_SEASON_SHARE = 0.9  # A gap this close to the longest is the same gap in another year.
_FEW_EMPTY_DAYS = 0.1  # Up to this share of days with nothing on them keep their rows.
_FEW_COLUMNS = 3  # With more, cells are shortened.
_LONGEST_HEADING = 9  # Letters.
_AM_OR_PM = re.compile(r"^[\d:.]+(\s[^\d()]+)$")

# A4's width and Letter's height, less the margins, the heading and the key in sheet.css.
_WIDTH_POINTS, _HEIGHT_POINTS = 535, 637
_LEAST_POINTS, _MOST_POINTS = 7, 12  # sheet.css has every half point between them.
_EASY_POINTS = 9  # Type is smaller only if it must be, or to keep a sheet to one page.
_LOOSEST = 6  # Of sheet.css's spacings, each of which adds `_SPACING_EMS` to a row.
_LINE_EMS, _SPACING_EMS, _PADDING_EMS, _WEEKDAY_EMS, _LIST_EMS = 1.2, 0.2, 0.6, 2.5, 11
_WIDTH_EMS = _WIDTH_POINTS / _LEAST_POINTS
_FULL_LINE = 0.7  # The share of its lines that a list fills, since it breaks between events.


def printed_in(feed: Request, year: int) -> list[Span]:
    """The sheets of a year's PDF: the feed's seasons, with the current one first, or the year."""
    seasons, now = _seasons(feed, feed.events, year), to_day(today(feed.observer.zone))
    return sorted(seasons, key=lambda span: span.last_day < now) or [_year(feed, year)]


def offered_in(feed: Request, year: int) -> list[Span]:
    """Those of an almanac: the PDF's, and then the year and each seasonal event's season."""
    seasons = sorted(span for event in feed.events for span in _seasons(feed, [event], year))
    spans = [*printed_in(feed, year), _year(feed, year)]
    spans += (span for span in seasons if len(span.days) >= _WEEK_DAYS)
    return list(dict.fromkeys(spans))[:_MOST_OFFERED]


def _year(feed: Request, year: int) -> Span:
    if feed.is_rolling:
        return year_days(year)
    return feed.span if len(feed.span.days) <= _YEAR_DAYS else feed.span.in_year(year)


def _seasons(feed: Request, events: Iterable[Event], year: int) -> list[Span]:
    """The seasons that touch a year. Empty if the events have none."""
    filters = {(event.facts.days & feed.days).season for event in events}
    if not filters or EVERY_DAY in filters:
        return []
    own = year_days(year)
    days = np.arange(own.first_day - _YEAR_DAYS, own.last_day + _YEAR_DAYS + 1)
    days = days[np.logical_or.reduce([each.allows(days, feed.observer) for each in filters])]
    gaps = np.diff(days)
    cuts = np.flatnonzero((gaps > 1) & (gaps >= _OFF_SEASON_SHARE * gaps.max(initial=0))) + 1
    # Paper outlasts a rolling span, and a season is printed whole if the feed ends at New Year.
    new_years = Span.around(map(year_days, feed.span.years))
    ends = zip(feed.span, new_years, limits.DAYS, strict=True)
    limit = Span(*(last if feed.is_rolling or end == turn else end for end, turn, last in ends))
    runs = (Span(int(run[0]), int(run[-1])) for run in np.split(days, cuts) if run.size)
    seasons = [span for run in runs if (span := run.shared_with(limit)).in_year(year).days]
    fits = len(seasons) <= _MOST_SEASONS and all(len(each.days) <= _YEAR_DAYS for each in seasons)
    return seasons if fits else []


def _named_month(request: Request, span: Span) -> tuple[str, str, int] | None:
    """The calendar, name and year of a month such as Ramadan, if the span is an event's season."""
    for season in {(event.facts.days & request.days).season for event in request.events}:
        match season.lists:
            case ((Yearly() as days,),) if days.first == days.last and not days.first.day:
                month, ends = MONTHS[days.first.month], np.array(span)
                is_short = len(span.days) <= _MONTH_DAYS
                is_within = is_short and season.allows(ends, request.observer).all()
                if is_within and month.calendar in CALENDAR_HEADINGS:
                    years = DatedDays(ends, request.observer).dates(month.calendar).years
                    return month.calendar, month.title, int(years[0])
    return None


def sheet_of(calendar: Calendar, span: Span, sky: PlaceSky, feed: Edition | None = None) -> "Sheet":
    """The span must not be longer than a year. The feed's edition is reused if it is the same."""
    style = calendar.lead.style._replace(title=None, notices=True)
    if month := _named_month(calendar.lead, span):  # Its own calendar numbers its days.
        style = style._replace(second_date=month[0])
    calendar = calendar.over(span).each(style=style)
    edition = feed if feed and feed.calendar.stays == calendar.stays else edition_of(calendar, sky)
    return Sheet(board_timetable(edition, span), span, month)


class Card(NamedTuple):
    """A month's table."""

    days: range
    caption: str
    rows: Markup
    line_count: int  # With those of its caption and headings.
    width_ems: float  # The least.
    has_every_day: bool

    @property
    def is_too_wide(self) -> bool:
        return self.width_ems > _WIDTH_EMS


class Fit(NamedTuple):
    """Some tables on one page."""

    points: float
    has_weekdays: bool  # They go if that lets a year have larger type.
    spacing: int
    shelves: list[list[Card]]  # Tables that stand side by side.


class Page(NamedTuple):
    span: Span
    period: str
    second_period: str
    fit: Fit
    key: str


class Sheet:
    """A year or a season of one feed's events, and the words that explain them."""

    def __init__(
        self, table: Timetable, span: Span, month: tuple[str, str, int] | None = None
    ) -> None:
        request, language = table.schedule.request, table.schedule.language
        self.span, self._table, self._request, self._language = span, table, request, language
        self.zone, self.contents = request.observer.zone, names.board_title(request, language)
        self._seconds = escaped(table.second_dates(with_year=False))
        self._second_heading = language.say(month[1]) if month else second_heading(request)
        self._lines = defaultdict[int, list[tuple[Cells, Line]]](list)
        for column in (each for each in table.columns if each.is_listed):
            for line in tables.lines_of(column):
                self._lines[line.day].append((column, line))

        # A month's worth of days from two months, such as Ramadan, is one table.
        months = span.months if len(span.days) > _MONTH_DAYS else [span.days]
        weekdays = (language.weekday(number, "short-weekday") for number in range(_WEEK_DAYS))
        date = language.date(span.last_day, "short") if len(span.months) > len(months) else "00"
        weekday_ems = max(_WEEKDAY_EMS, *map(_ems, weekdays))
        self._date_ems = weekday_ems + _ems(date) + 1
        columns = self._grid_columns()
        cards = [card for days in months for card in self._cards(days, columns, bool(self._lines))]
        self._skips_months = len({card.days for card in cards}) < len(months)

        is_year = span == year_days(span.years[0])
        dates = str(span.years[0]) if is_year else date_range(language, span)
        self.period = f"{self._second_heading} {month[2]}" if month else dates
        periods = self.period, dates if month else self._second_range(span)
        fits, self.pages = _paged(cards, weekday_ems), []
        for fit in fits:
            if fits[1:]:
                span = Span(fit.shelves[0][0].days[0], fit.shelves[-1][-1].days[-1])
                periods = date_range(language, span, "month-year"), self._second_range(span)
            self.pages.append(Page(span, *periods, fit, self._key(span, fit)))

    @property
    def explanations(self) -> list[str]:
        """For the almanac: each event's definition, and in full what a key may have no room for."""
        # Words depend on the hemisphere, but not on the exact place.
        observer = self._request.observer
        anywhere = observer._replace(latitude=copysign(1, observer.latitude), longitude=0)
        defined = _definitions(self._request.events, anywhere._replace(zone="UTC"), self._language)
        return [*defined, *self._table.notes, *filter(None, [self._absent()])]

    def _second_range(self, span: Span) -> str:
        return " – ".join(dict.fromkeys(second_dates(self._request, span)))

    def _key(self, span: Span, fit: Fit) -> str:
        """What follows the zone. It has the sentences that fit in two lines, the gravest first."""
        request, language, say = self._request, self._language, self._language.say
        cells = "".join([card.rows for shelf in fit.shelves for card in shelf])
        has_marks = any(language.days_later(days) in cells for days in (1, -1))
        chosen = names.days_chosen(request, language)
        # Where cells say "Polar night" or the like, a gap needs no more.
        sources = map(source_of, self._table.columns)
        silent = {each.series.event.key for each in sources if not each.stand_ins}
        gaps = (gap for gap in self._table.schedule.solution.gaps if gap.event.key in silent)
        gaps = (gap for gap in gaps if span.shared_with(Span(*gap.run[1:3])).days)
        sentences = [
            self._method(),
            *names.caveats(request, language),
            *(f"{gap_notice(request, gap).title}." for gap in gaps),
            say("(+1) marks a time on the next date, and (−1) on the one before.") * has_marks,
            self._absent(),
            names.conditions(request.observer, language, on_a_page=True),
            chosen and f"{chosen}.",
            say("Months with nothing to show are left out.") * self._skips_months,
            say("A dash means that it does not happen that day.") * (NOTHING in cells),
        ]
        kept, room_ems = [], 2 * _WIDTH_EMS - _ems(say("Times in {zone}", zone=self.zone))
        for sentence in filter(None, sentences):
            if _ems(sentence) < room_ems:
                kept.append(sentence)
                room_ems -= _ems(sentence)
        return " ".join(kept)

    def _method(self) -> str:
        """The ready-made sets of daily times, or else the owner's rules if they fit on a line."""
        request, language = self._request, self._language
        own = (e for e in request.events if e.label and _has_rule(e) and not e.facts.needs_plans)
        if members := [e for e in request.events if e.membership and e.facts.days == EVERY_DAY]:
            text = names.contents(request._replace(events=tuple(members)), language)
        else:
            text = " · ".join(names.rule_in_words(e, request.observer, language) for e in own)
        return f"{text}." if text not in ("", self.contents) and _ems(text) < _WIDTH_EMS else ""

    def _absent(self) -> str:
        """A set's members, such as fasts, and a season's events are not missed."""
        request, sources = self._request, map(source_of, self._table.columns)
        used = {each.series.event.key for each in sources if each.cells or each.stand_ins}
        expected = (e for e in request.events if not e.membership and e.facts.days == EVERY_DAY)
        if not (absent := tuple(event for event in expected if event.key not in used)):
            return ""
        name = names.contents(request._replace(events=absent), self._language)
        return self._language.say("Does not occur in this period: {events}", events=name) + "."

    def _grid_columns(self) -> list[Cells]:
        daily = (column for column in self._table.columns if not column.is_listed)
        columns = [column._replace(texts=escaped(column.texts)) for column in daily]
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
        language, first_day = self._language, self._table.days[0]
        own = slice(days.start - first_day, days.stop - first_day)
        cut = (Cells(column.heading, column.texts[own], *column[2:]) for column in columns)
        columns = [column for column in cut if any(map(NOTHING.__ne__, column.texts))]
        list_heading, lists = self._list(days, bool(columns)) if has_list else ("", {})
        if not (columns or lists):
            return None
        shown, is_tight = _days_shown(days, columns, lists), len(columns) > _FEW_COLUMNS
        if language.twelve_hour:
            columns = list(map(_without_am_or_pm, columns))
        if seconds := self._seconds[own]:
            if is_tight:  # The page's heading names the months.
                seconds = [re.sub(r"\D", "", text) or text.split()[0] for text in seconds]
            columns.insert(0, Cells(self._second_heading, seconds))

        if shown is not days:
            columns = [c._replace(texts=[c.texts[d - days[0]] for d in shown]) for c in columns]
        rows = tables.cell_rows(columns, shown, tables.row_openings(shown, language))
        if seconds:
            rows = [row.replace("<td", "<td class=second", 1) for row in rows]
        if lists:
            ends = (f"<td class=list>{tables.listed(lists.get(day, ()))}" for day in shown)
            rows = list(map(add, rows, ends))
        head, line_count = _head(tuple((c.heading, c.under, c.part) for c in columns), list_heading)
        if not columns and list_heading == language.say("Times"):  # It would say nothing.
            head, line_count = "", 0

        widths = [[_ems(f"{e.name} {e.time}") + 1.5 for e in lines] for lines in lists.values()]
        # Beside many columns, the list need only hold one event on a line.
        list_ems = max(map(sum if columns and not is_tight else max, widths), default=0)
        list_ems = min(list_ems, _LIST_EMS * (1 if is_tight else 3))
        crowded = (sum(each) / list_ems for each in widths if sum(each) > list_ems)
        line_count += sum(ceil(lines / _FULL_LINE) - 1 for lines in crowded)
        return Card(
            days=days,
            caption=language.date(days[0], "month-year" if self.span.years[1:] else "month"),
            rows=Markup("".join([head, *rows])),
            line_count=line_count + len(shown) + 2,
            width_ems=self._date_ems + _width_ems(columns, days) + list_ems + 1,
            has_every_day=shown is days,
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


def _paged(cards: list[Card], weekday_ems: float) -> list[Fit]:
    """One page if the smallest type allows, or else as many as easy type takes."""
    for count in (len(cards), 6, 4, 3, 2, 1) if cards else ():
        fits = [_fit(cards[at : at + count], weekday_ems) for at in range(0, len(cards), count)]
        least_points = _EASY_POINTS if fits[1:] else _LEAST_POINTS
        if count == 1 or all(fit.points >= least_points for fit in fits):
            return [fit._replace(points=max(fit.points, _LEAST_POINTS)) for fit in fits]
    return [Fit(_EASY_POINTS, True, 0, [])]


def _fit(cards: list[Card], weekday_ems: float) -> Fit:
    """Stand as many tables side by side as gives the largest type."""
    is_year = len(cards) > 6 and all(card.has_every_day for card in cards)
    fits, without_weekdays = [], [(6, weekday_ems + _PADDING_EMS)] * is_year
    for across, saved_ems in [(n, 0.0) for n in (1, 2, 3, 4, 6)] + without_weekdays:
        shelves = [cards[at : at + across] for at in range(0, len(cards), across)]
        stacks = (cards[at::across] for at in range(len(shelves[0])))
        ems = sum(max(card.width_ems for card in stack) - saved_ems for stack in stacks)
        lines = sum(max(card.line_count for card in shelf) for shelf in shelves)
        line_points = _HEIGHT_POINTS / lines
        points = int(2 * min(_WIDTH_POINTS / ems, line_points / _LINE_EMS, _MOST_POINTS)) / 2
        spacing = int((line_points / max(points, _LEAST_POINTS) - _LINE_EMS) / _SPACING_EMS)
        fits.append(Fit(points, not saved_ems, min(max(spacing, 0), _LOOSEST), shelves))
    return max(fits, key=itemgetter(0, 1))


def _has_rule(event: Event) -> bool:
    """A timetable's columns and notes need no explaining."""
    return not (event.is_column or event.facts.notes)


@lru_cache(maxsize=16)
def _definitions(events: tuple[Event, ...], observer: Observer, language: Language) -> list[Markup]:
    """Each event's name is in bold, to be found in a long list."""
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


def _without_am_or_pm(column: Cells) -> Cells:
    """If all a column's times end in the same word, move it to the heading."""
    found = (_AM_OR_PM.search(text) for text in column.texts if text != NOTHING)
    ending, *others = {each[1] if each else "" for each in found}
    if others or not ending:
        return column
    texts, line = [text.removesuffix(ending) for text in column.texts], f"\n{ending.strip()}"
    return column._replace(
        heading=column.heading + line, texts=texts, part=column.part and column.part + line
    )


@lru_cache(maxsize=64)
def _head(columns: tuple[tuple[str, str, str], ...], last: str) -> tuple[str, int]:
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
    return f"{rules}{top}{parts}<tbody>", min(lines, 4) + (parts != "<tr>")


def _width_ems(columns: list[Cells], days: range) -> float:
    """Words such as "Polar night" that span all the columns need not fit in each."""
    stand_ins = [column.source.stand_ins if column.source else {} for column in columns]
    worded = stand_ins[0].items() if columns else ()
    spanning = {words for day, words in worded if day in days and all(day in e for e in stand_ins)}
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
