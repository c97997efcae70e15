"""A `Timetable`: a schedule with a row for each day. Text, CSV and pages only lay it out."""

from collections.abc import Iterable, Sequence
from itertools import groupby, repeat
from operator import attrgetter
from typing import NamedTuple, TypeVar

import numpy as np

from sunical.base.arrays import Bools, Ints
from sunical.base.units import DAY_S, HOUR_S, Span
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.lists import DEFAULT_EVENTS
from sunical.events.sets import label_key
from sunical.model import Request, Series
from sunical.text import names
from sunical.text.names import NOTHING, place_name
from sunical.text.notices import gap_notice
from sunical.text.schedule import Edition, Schedule, Wording, second_dates

Item = TypeVar("Item")

_NEAR_S = 3 * HOUR_S  # How close an event must be to the one that it is named after.
_MOST_ROWS = 0.75
_IS_LISTED = attrgetter("is_listed")
_WEEK_DAYS, _FEWEST_IN_A_SEASON = 7, 14


class Column(NamedTuple):
    """The events of one label, or one event without. Each list has a text for each occurrence."""

    parts: list[Wording]
    series: Series
    days: Ints  # The row of each.
    heading: str
    names: list[str]
    cells: list[str]
    stand_ins: dict[int, str]  # By day: what to show in place of a time.
    gap_reasons: dict[int, str]  # By day.


class Cells(NamedTuple):
    """One column of a timetable."""

    heading: str
    texts: list[str]  # One for each of the timetable's days.
    source: Column | None = None  # The event whose times these are, if they are an event's.
    away: Request | None = None  # Its stay, if that is not the timetable's. It has no `texts`.
    # `_arranged` fills in the rest.
    is_listed: bool = False  # It is weekly or rare, and shares the last column.
    under: str = ""  # The heading that it shares with its neighbours, such as Fajr.
    part: str = ""  # Its own heading under that, such as Start or Jamaah.


class Timetable(NamedTuple):
    schedule: Schedule
    days: list[int]
    columns: list[Cells]
    blank: str  # The text of a cell with nothing in it.

    def cells(self, heading: str, days: Ints, texts: list[str], of: Column | None = None) -> Cells:
        """One more column, perhaps `of` an event. `days` gives the row of each text."""
        return Cells(heading, self._placed(days, texts, of.stand_ins if of else {}), of)

    def second_dates(self, with_year: bool = True) -> list[str]:
        """One for each day, or none if the request asks for none."""
        return second_dates(self.schedule.request, self.days, with_year)

    @property
    def notes(self) -> list[str]:
        """Which days are left out, why others have no time, and the caveats."""
        schedule, days = self.schedule, set(self.days)
        reasons = (each.source.gap_reasons for each in self.columns if each.source)
        gaps = [reason for each in reasons for day, reason in each.items() if day in days]
        chosen = names.days_chosen(schedule.request, schedule.language)
        caveats = names.caveats(schedule.request, schedule.language)
        return list(filter(None, dict.fromkeys([chosen, *gaps, *caveats])))

    def _placed(self, days: Ints, texts: Sequence[str], stand_ins: dict[int, str]) -> list[str]:
        if self.days and len(days) >= len(self.days) == self.days[-1] - self.days[0] + 1:
            first, stop = self.days[0] - int(days[0]), self.days[-1] + 1 - int(days[0])
            if first >= 0 and stop <= len(days) and not np.count_nonzero(days[1:] - days[:-1] - 1):
                return list(texts[first:stop])  # One on each day, as is usual.
        found = by_day(days.tolist(), texts)
        found = stand_ins | found if stand_ins else found
        return list(map(found.get, self.days, repeat(self.blank)))


def timetable(
    schedule: Schedule, days: Sequence[int] | None = None, blank: str = NOTHING
) -> Timetable:
    """A column for each label or other event of one place, in the order given.

    By default it has the listed days, after any on which a period began that runs into them.
    """
    columns = _by_label(schedule)
    if days is None:
        earlier = (each.days[_comes_first(each.series, schedule)].tolist() for each in columns)
        days = sorted(set(schedule.listed_days.tolist()).union(*earlier))
    empty = Timetable(schedule, list(days), [], blank)
    return empty._replace(columns=[empty.cells(e.heading, e.days, e.cells, e) for e in columns])


def _by_label(schedule: Schedule) -> list[Column]:
    groups: dict[object, list[Wording]] = {}
    for wording in schedule.columns:
        groups.setdefault(wording.series.event.key, []).append(wording)
    return [_column(schedule, parts) for parts in groups.values()]


def _column(schedule: Schedule, parts: list[Wording]) -> Column:
    request, language, every = schedule.request, schedule.language, [e.series for e in parts]
    series = Series.joined(*every) if every[1:] else every[0]
    spelt = next((each.event for each in every if each.event.is_column), series.event)
    days, cells = series.days, in_order(parts, (each.cells for each in parts))
    if request.is_away:  # It has no rows before its first day, so an earlier one goes there.
        days, pairs = days.clip(request.span.first_day), zip(days.tolist(), cells, strict=True)
        cells = [
            c if d >= request.span[0] else f"{language.date(d, 'short')} {c}" for d, c in pairs
        ]
    stand_ins, reasons = dict[int, str](), dict[int, str]()
    for each in every:
        stand_ins |= dict.fromkeys(_days_spanned(each, request), language.say("All day"))
        stand_ins |= state_cells(schedule, each.facts)
        reasons |= _gap_reasons(schedule, each)
    for day in series.days.tolist() if stand_ins or reasons else ():  # They are for other days.
        stand_ins.pop(day, None)
        if every[1:]:
            reasons.pop(day, None)
    heading = names.heading(spelt, request.observer, language)
    called = in_order(parts, (each.event for each in parts))
    return Column(
        parts, series, days, heading, called, cells, stand_ins, dict(sorted(reasons.items()))
    )


def in_order(parts: list[Wording], by_part: Iterable[list[Item]]) -> list[Item]:
    """Given an item for each occurrence of each part, list them in order of time."""
    first, *others = by_part
    if not others:
        return first
    items = sum(others, first)
    starts_s = np.concatenate([each.series.start_s for each in parts])
    return [items[at] for at in starts_s.argsort(kind="stable").tolist()]


def _gap_reasons(schedule: Schedule, series: Series) -> dict[int, str]:
    """Why the event cannot occur, for each chosen day on which it cannot."""
    found: dict[int, str] = {}
    for gap in (gap for gap in schedule.solution.gaps if gap.event == series.event):
        days = np.arange(gap.run.first_day, gap.run.last_day + 1)
        days = days[series.facts.days.allows(days, schedule.request.observer)]
        found |= dict.fromkeys(days.tolist(), gap_notice(schedule.request, gap).in_one_line())
    return found


def _days_spanned(series: Series, request: Request) -> list[int]:
    series, solved = series.unshared or series, series.solved
    if series.end_s is None:
        return []
    pairs = zip(solved.row_of(series.start_s) + 1, solved.row_of(series.end_s), strict=True)
    days = [day for first, stop in pairs for day in solved.dates[first:stop].tolist()]
    return [day for day in days if day >= request.span.first_day]


def state_cells(schedule: Schedule, facts: Facts = DEFAULT_EVENTS[0].facts) -> dict[int, str]:
    """Words such as "Polar night", for each day on which such an event lacks its rise or set."""
    request, solved = schedule.request, schedule.solution.solved
    if Follows.MOON_HORIZON in facts.follows and facts.gives is Gives.MOMENTS:
        states = schedule.solution.moon_states
    elif solved.states and facts.follows_skyline and not facts.is_yearly:  # It uses sunrise.
        states = {int(solved.dates[row]): state for row, state in solved.states.items()}
    else:
        return {}
    days = np.array(list(states), dtype=np.int64)
    days = days[(days >= request.span.first_day) & facts.days.allows(days, request.observer)]
    return {day: schedule.language.say(names.STATES[states[day]]) for day in days.tolist()}


def board_timetable(edition: Edition, span: Span) -> Timetable:
    """A calendar's home for a noticeboard, with a column for the plans at each other place."""
    home, *others = edition.schedules
    table = timetable(home, span.days)
    for stay, column in ((each.request, column) for each in others for column in _by_label(each)):
        where, zone = f" · {place_name(stay.place, home.language)}", stay.observer.zone
        where += f" ({zone})" if zone != home.request.observer.zone else ""
        if column.cells:
            named = column._replace(names=[name + where for name in column.names])
            table.columns.append(Cells(column.heading + where, [], named, stay))
    return table if home.request.events == DEFAULT_EVENTS else _arranged(table)  # Those need none.


def by_day(days: Sequence[int], texts: Sequence[str]) -> dict[int, str]:
    """Map each day to its text. Several texts on one day are joined with commas."""
    cells: dict[int, str] = {}
    for day, text in zip(days, texts, strict=True):
        cells[day] = f"{cells[day]}, {text}" if day in cells else text
    return cells


def grouped_by_day(schedule: Schedule, items: list[Item]) -> list[list[Item]]:
    """Sort items into the listed days, by time. Give one for each occurrence of each column."""
    listed, series = schedule.listed_days, [column.series for column in schedule.columns]
    # A period that began before the span is listed on the first day.
    first = listed[0] if listed.size else 0
    days = np.concatenate([np.where(_comes_first(e, schedule), first, e.days) for e in series])
    order = np.lexsort((np.concatenate([each.start_s for each in series]), days))
    items, days = list(map(items.__getitem__, order.tolist())), days[order]
    # Some may have no listed day: a zone can skip a date, and a period can end before the first.
    starts, stops = days.searchsorted(listed).tolist(), days.searchsorted(listed, "right").tolist()
    return [items[start:stop] for start, stop in zip(starts, stops, strict=True)]


def tabled(schedule: Schedule) -> list[Series]:
    """Each column's series, less any period from before the span that a table leaves out."""
    first_day, every = schedule.request.span.first_day, (each.series for each in schedule.columns)
    return [each.select((each.days >= first_day) | _comes_first(each, schedule)) for each in every]


def _comes_first(series: Series, schedule: Schedule) -> Bools:
    """Whether each occurrence is from before the span, and belongs with the first listed day."""
    first_day = schedule.request.span.first_day
    if series.end_s is None or not schedule.listed_days.size:
        return (series.days < first_day) & bool(schedule.listed_days.size)
    # A period can run into the span, and yet be over before a day that is chosen.
    end_days = series.local.clock_day(series.end_s - 1)
    is_over = (first_day <= end_days) & (end_days < schedule.listed_days[0])
    return np.asarray((series.days < first_day) & ~is_over)


def _arranged(table: Timetable) -> Timetable:
    """The events' columns as on a noticeboard: in order of time, with the rare ones last.

    An event that is named after another, as Fajr jamaah is, comes straight after it. Any other
    heading spells its symbols out.
    """
    columns = [each._replace(is_listed=_is_rare(each, table)) for each in table.columns]
    families: dict[int, list[Cells]] = {id(column.source): [] for column in columns}
    for column in sorted(columns, key=lambda each: len(each.heading)):
        bases = (each for each in columns if id(each.source) in families)
        if named := next(((b, part) for b in bases if (part := _extension(column, b))), None):
            base, part = named
            family = families.pop(id(column.source))
            families[id(base.source)] += [column._replace(under=base.heading, part=part), *family]
    ordered, observer, language = [], table.schedule.request.observer, table.schedule.language
    heads = (column for column in columns if id(column.source) in families)
    for _, some in groupby(sorted(heads, key=_IS_LISTED), _IS_LISTED):
        for head in _in_time_order(list(some)):
            if family := _in_time_order(families[id(head.source)]):
                head = head._replace(under=head.heading, part=language.say("Start"))
            elif not head.away:
                heading = names.notice_heading(source_of(head).series.event, observer, language)
                head = head._replace(heading=heading)
            ordered += [head, *family]
    return table._replace(columns=sorted(ordered, key=_IS_LISTED))


def source_of(column: Cells) -> Column:
    assert column.source
    return column.source


def _is_rare(column: Cells, table: Timetable) -> bool:
    """Whether a column of its own would be mostly empty, or could not hold its words."""
    source = source_of(column)
    facts, days = source.series.facts, source.days
    if facts.needs_plans or (facts.all_day and not facts.is_day_line):
        return True
    if (count := len(days) + len(source.stand_ins)) >= _MOST_ROWS * len(table.days):
        return False
    rows = np.unique(np.concatenate([source_of(each).days for each in table.columns]))
    if count >= _MOST_ROWS * len(rows) and len(set(source.names)) <= 1:
        return False
    # A seasonal event, such as Iftar, is on most days of the weeks that it is in.
    days = np.unique(days)
    in_a_week = days.searchsorted(days + _WEEK_DAYS) - np.arange(len(days))
    return len(days) < _FEWEST_IN_A_SEASON or bool(np.median(in_a_week) < _WEEK_DAYS / 2)


def _extension(column: Cells, base: Cells) -> str:
    """The words that a moment's own label adds to another's name, if their times are close."""
    a, b = source_of(column).series, source_of(base).series
    if not a.event.label or a.event.membership or a.end_s is not None or b.end_s is not None:
        return ""
    _, in_a, in_b = np.intersect1d(a.days, b.days, return_indices=True)
    if not in_a.size or np.median(abs(a.start_s[in_a] - b.start_s[in_b])) > _NEAR_S:
        return ""
    words = a.event.label.split()
    keys = {label_key(base.heading), label_key(b.event.label)}  # A set's label is in English.
    for at in range(1, len(words)):
        start, end = " ".join(words[:at]), " ".join(words[at:])
        for name, added in ((start, end), (end, start)):
            if label_key(name.rstrip(":,")) in keys:
                return added[0].upper() + added[1:]
    return ""


def _in_time_order(columns: list[Cells]) -> list[Cells]:
    """Keep the order given, but move an event ahead of any that it precedes and never follows."""
    ordered: list[Cells] = []
    for column in columns:
        later = (at for at, other in enumerate(ordered) if _precedes(column, other))
        ordered.insert(next(later, len(ordered)), column)
    return ordered


def _precedes(first: Cells, second: Cells) -> bool:
    a, b = source_of(first).series, source_of(second).series
    shared, in_a, in_b = np.intersect1d(a.days, b.days, return_indices=True)
    if shared.size or not (a.days.size and b.days.size):
        leads_s = b.start_s[in_b] - a.start_s[in_a]
        return bool(leads_s.any() and (leads_s >= 0).all())
    # With no day in common, compare their usual times of day.
    return bool((a.start_s - a.days * DAY_S).mean() < (b.start_s - b.days * DAY_S).mean())
