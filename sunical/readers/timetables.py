"""Read a community's own timetable: a row for each day or each change, and columns of times."""

import re
from calendar import isleap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise
from operator import or_
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show
from sunical.base.units import (
    DAY_S,
    HOUR_S,
    MINUTE_S,
    MONTHS,
    Span,
    to_date,
    to_datetime,
    to_day,
    year_days,
)
from sunical.base.values import Clock
from sunical.days.observer import Observer, local_time
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.day_parser import parse_dates
from sunical.events.facts import NOON_S, Gives
from sunical.events.kinds.tabled import Cell, Notes, Tabled
from sunical.events.lists import Event
from sunical.events.node import Node
from sunical.events.parser import Parser
from sunical.events.sets import label_key
from sunical.readers import tables
from sunical.readers.tables import DATE_ORDER, Columns, Row, Table
from sunical.readers.textfiles import read_bytes

_COLUMNS = Columns(
    {
        "date": "date ddate gregorian gregoriandate datum fecha التاريخ תאריך",
        "from": "from fromdate start startdate effectivedate effectivefrom ab von du desde",
        "to": "to todate until end enddate bis au hasta",
        "year": "year jahr année año",
        "month": "month monat mois mes",
        "day": "day tag jour día",  # Without a month, it holds the weekday.
        "notes": "notes note notizen notas ملاحظات הערות",
    },
    needs=("date", "from", "day"),
)
# By a header's first word: the first of the twelve hours in which its times fall.
_FIRST_HOURS = {
    "fajr": -1, "sunrise": 1, "dhuhr": 9, "jumuah": 9, "asr": 11, "maghrib": 13, "isha": 15,
}  # fmt: skip
_LEEWAY_S = 2 * HOUR_S  # Near the poles, a time with am or pm can be so far outside them.
_HEADER = re.compile(r"(?i)(.+?)(?: ((?:on|in|except) .+?))??(?: \(?([ap])m\)?)?")
_BEGINS = re.compile(r"(?i)(\S+) (?:begins?|beginning|starts?)(?: time)?")
_RULE = re.compile(r"(?i)[+-] ?\d+ ?(m|mins?|minutes|h|h\d+m?)\b|^(round-|earliest|latest)\w*\(")
_CLOCK_IN_RULE = re.compile(r"(?i)(?<=[(,]) ?\d\d?:\d\d(?= ?[,)])")
_NO_YEAR = re.compile(r"\D*\d\d?([-/.]\d\d?)?\D*")
_LEAP_YEAR = 2000  # Dates with no year are kept in it.
_LEAP_DAYS = year_days(_LEAP_YEAR).days
_ROUND_LEAP_DAY = _LEAP_DAYS[58:61]
_WEEK_DAYS = 7  # The clocks change on a weekday, so their date moves by less from year to year.
# How far from an hour a day's step may be: in a row that jumps, and in a column that follows it.
_ROUGHLY_S, _CLOSELY_S = 15 * MINUTE_S, 5 * MINUTE_S

Rows = dict[int, list[Cell]]  # By day: a cell for each column.


class _Column(NamedTuple):
    label: str
    days: DayFilter
    cells: list[Cell]  # One for each row of the file.
    rules: dict[str, str] | None  # Where each rule's text is first found. None for the notes.


class Sheet:
    """One file."""

    def __init__(self, path: Path, locale: str | None) -> None:
        self.path, self._years = path, dict[tuple[int, str], Rows]()
        with located(path):
            table = _table(path)
            self.columns = _columns(table, path)
            self.is_yearly, spans = _spans(table, locale)
            self.rows = self._by_day(table, spans)

    def _by_day(self, table: Table, spans: list[Span]) -> Rows:
        rows, lines = Rows(), dict[int, int]()
        for at, (row, span) in enumerate(zip(table.rows, spans, strict=True)):
            cells = [each.cells[at] for each in self.columns]
            unnoted = [None if each.rules is None else each.cells[at] for each in self.columns]
            for day in map(_wrapped, span.days) if self.is_yearly else span.days:
                if day in rows:
                    raise InputError(f"lines {lines[day]} and {row.line} share a day. Change one.")
                rows[day], lines[day], cells = cells, row.line, unnoted
        return rows

    def rows_in(self, year: int, zone: str) -> Rows:
        if (year, zone) not in self._years:
            keys = days = list(year_days(year).days)
            if self.is_yearly:
                keys = [to_day(to_date(day).replace(_LEAP_YEAR)) for day in days]
            rows = {
                d: self.rows[key] for d, key in zip(days, keys, strict=True) if key in self.rows
            }
            if self.is_yearly:
                with located(self.path):
                    rows |= _across_clock_changes(rows, self.columns, year, zone)
            self._years[year, zone] = rows
        return self._years[year, zone]


Layers = list[tuple[Sheet, int]]  # The columns with one label. The last wins on its days.


def events_of(sheets: Sequence[Sheet], zone: str, span: Span) -> tuple[Event, ...]:
    by_label: dict[str, Layers] = {}
    for sheet in sheets:
        for year in span.years if sheet.is_yearly else ():
            sheet.rows_in(year, zone)  # Stop now if its clock changes cannot be found.
            if isleap(year) and [day in sheet.rows for day in _ROUND_LEAP_DAY] == [1, 0, 1]:
                note("no row is for 29 February, so it gives no times then.", where=(sheet.path,))
        for at, column in enumerate(sheet.columns):
            key = "" if column.rules is None else label_key(column.label)
            by_label.setdefault(key, []).append((sheet, at))
    limits.check(len(by_label), limits.EVENTS, "columns of times")
    return tuple(map(_event, by_label.values()))


def _event(layers: Layers) -> Event:
    columns = [sheet.columns[at] for sheet, at in layers]
    label, cells_in = columns[0].label, partial(_cells_in, layers)
    cells = [cell for column in columns for cell in column.cells if cell is not None]
    if columns[0].rules is None:
        return Event(Notes(label, cells_in, tuple(map(str, cells))), f"[{label}]", label)
    wheres = {
        text: f"{sheet.path}: {where}"
        for sheet, at in layers
        for text, where in (sheet.columns[at].rules or {}).items()
    }
    clocks_s = sorted(cell for cell in cells if isinstance(cell, int))
    is_endless = any(sheet.is_yearly for sheet, _ in layers)
    node = Tabled(
        label=label,
        cells_in=cells_in,
        texts=tuple(wheres),
        days=reduce(or_, (column.days for column in columns)),
        usual_s=clocks_s[len(clocks_s) // 2] if clocks_s else None,
        last_day=None if is_endless else max(max(sheet.rows) for sheet, _ in layers),
    )
    reread = partial(_with_rules, node, wheres)
    return Event(reread(None), f"[{label}]", label, reread=reread, is_column=True)


def _with_rules(node: Tabled, wheres: dict[str, str], names: Mapping[str, Node] | None) -> Node:
    rules = []
    for text, where in wheres.items():
        with located(where):
            parser = Parser(text, names)
            rules.append(rule := parser.rule())
            is_moment = rule.facts.gives is Gives.MOMENTS and not rule.facts.needs_plans
            if not (parser.is_done and is_moment):
                raise InputError("it is not one time. Write one such as 19:30 or Maghrib+5m.")
    return replace(node, rules=tuple(rules))


def _cells_in(layers: Layers, year: int, observer: Observer) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    for sheet, at in layers:
        if rows := sheet.rows_in(year, observer.zone):
            days = np.array(list(rows), dtype=np.int64)
            allowed = days[sheet.columns[at].days.allows(days, observer)].tolist()
            cells |= {day: rows[day][at] for day in allowed}
    return cells


# The rows, and their days.


def _table(path: Path) -> Table:
    """Without footnotes and repeated headers. A row that has a time needs its date."""
    text = tables.table_text(read_bytes(path), path, _COLUMNS.score)
    table = tables.parse_table(text, _COLUMNS, _COLUMNS.score, limits.TIMETABLE_ROWS, "rows")
    if "date" in table.keys:  # Then Start and End are times.
        table = table._replace(keys=["" if key in ("from", "to") else key for key in table.keys])

    def is_aside(row: Row) -> bool:
        is_dated = re.search(r"\d", _first_date(table.cells(row)))
        return row.cells == table.header.cells or not (is_dated or any(map(_is_time, row.cells)))

    skipped = {row.line for row in table.rows if is_aside(row)}
    return tables.without_rows(table, skipped, "no date", path) if skipped else table


def _first_date(cells: dict[str, str]) -> str:
    # Some programs save a whole number as 25.0.
    cells = {key: cell.removesuffix(".0") for key, cell in cells.items()}
    day = cells.get("from") or cells.get("date") or cells.get("day", "")
    if re.fullmatch(r"\d\d?", day) and (month := cells.get("month")):
        numbered = {str(number): name for number, name in enumerate(MONTHS, 1)}
        day = f"{day} {numbered.get(month.lstrip('0'), month)}"
    return f"{day} {cells['year']}" if "year" in cells and _NO_YEAR.fullmatch(day) else day


def _spans(table: Table, locale: str | None) -> tuple[bool, list[Span]]:
    """Whether the dates have no year, and the days of each row."""
    written = [(_first_date(cells), cells.get("to", "")) for cells in map(table.cells, table.rows)]
    is_yearly = bool(_NO_YEAR.fullmatch(written[0][0]))
    year = f" {_LEAP_YEAR}" * is_yearly
    dates = values.Dates([each + year for pair in written for each in pair], locale, DATE_ORDER)

    def read(cell: str, after: int) -> int:
        if not cell or bool(_NO_YEAR.fullmatch(cell)) != is_yearly:
            raise InputError("write a date like the first row's, with a year only if that has one.")
        if cell.isdigit() and is_yearly:
            raise InputError(
                "the date has no month. Write it as 2027-03-04, or add a column month."
            )
        day = to_day(dates.read(values.split_moment(cell + year)[0]))
        # With no year, a table can run on past 31 December.
        return after + (day - after) % len(_LEAP_DAYS) if is_yearly else day

    spans, first_day = list[Span](), _LEAP_DAYS[0]
    for row, (first, last) in zip(table.rows, written, strict=True):
        with located(f"line {row.line}"):
            first_day = read(first, first_day)
            last_day = read(last, first_day) if last else first_day
            if last_day < first_day:
                raise InputError("the row ends before it starts. Change either.")
        spans.append(Span(first_day, last_day))
    following = dict(pairwise(sorted({span.first_day for span in spans})))
    for at, ((first_day, last_day), (_, last)) in enumerate(zip(spans, written, strict=True)):
        next_day = following.get(first_day)
        if "from" in table.keys and not last:
            last_day = next_day or _end_of_month(first_day, is_yearly)
        spans[at] = Span(first_day, min(last_day, next_day - 1) if next_day else last_day)
    return is_yearly, spans


def _end_of_month(day: int, is_yearly: bool) -> int:
    dated = _wrapped(day) if is_yearly else day
    return day - 1 + len(Span(dated, dated + 31).months[0])


def _wrapped(day: int) -> int:
    return _LEAP_DAYS[(day - _LEAP_DAYS[0]) % len(_LEAP_DAYS)]


# The columns, and their cells.


def _is_time(cell: str) -> bool:
    if values.read_clock(cell) or _RULE.search(cell[:100]):
        return True
    return label_key(cell[:100]) in ("sunset", *_FIRST_HOURS)


def _columns(table: Table, path: Path) -> list[_Column]:
    timed, notes, ignored = [], [], []
    has_colons = any(":" in e and values.read_clock(e) for row in table.rows for e in row.cells)
    for at, (header, key) in enumerate(zip(table.header.cells, table.keys, strict=True)):
        texts = [re.sub("^[-–—]+$", "", "".join(row.cells[at : at + 1])) for row in table.rows]
        # Beside times with a colon, 12.50 is more likely a price.
        telling = (each for each in texts if not (has_colons and each.replace(".", "").isdigit()))
        if key == "notes" and any(texts):
            cells: list[Cell] = [" ".join(values.text(text).split()) or None for text in texts]
            notes.append(_Column(_header(header).label, EVERY_DAY, cells, None))
        elif not key and (any(map(_is_time, telling)) or (any(texts) and _is_prayer(header))):
            with located(f"line {table.header.line}: column {at + 1}"):
                timed.append((_header(header), texts))
        elif not key and header:
            ignored.append(show(header))
    if not timed and not notes:
        raise InputError("no column has times. Write them as 19:30, under a header such as Isha.")
    if ignored:
        note(f"columns ignored: {', '.join(ignored)}.", where=(path,))
    limits.check(len(timed), limits.EVENTS, "columns of times")
    seen: dict[object, _Header] = {}
    for each, _ in timed:
        if (twin := seen.setdefault((label_key(each.label), each.days), each)) is not each:
            raise tables.twins(twin.text, each.text)
    habits = _habits(timed)
    return [_column(*each, table.rows, habits) for each in timed] + notes


def _is_prayer(header: str) -> bool:
    """Whether a column must hold times. One called `Jumuah speaker` need not."""
    first, *others = label_key(header.replace("_", " ")).split() or [""]
    return first in _FIRST_HOURS and others in ([], ["begins"], ["jamaah"], ["iqamah"])


class _Header(NamedTuple):
    text: str
    label: str
    days: DayFilter
    first_hour: int | None  # Of the twelve in which its times fall, if it says.


def _header(text: str) -> _Header:
    if not (found := _HEADER.fullmatch(" ".join(text.replace("_", " ").split()))):
        raise InputError("its times have no header. Name each column in this one row.")
    label, days, half = values.line(found[1]), found[2], (found[3] or "").lower()
    prayer = label_key(label).partition(" ")[0]
    if prayer in _FIRST_HOURS and (begins := _BEGINS.fullmatch(label)):
        label = begins[1]
    days = days or "on fri" * (prayer == "jumuah")
    first_hour = {"a": 0, "p": 12}.get(half, _FIRST_HOURS.get(prayer))
    chosen = DayFilter(*parse_dates(days)) if days else EVERY_DAY
    return _Header(text, label[0].upper() + label[1:], chosen, first_hour)


class _Habits(NamedTuple):
    """How a file writes times with no am or pm, which shows whether 08:30 and 10:30 are am."""

    pads_pm: bool  # It has 07:00 for Isha, as a workbook's cells do.
    is_24_hour: bool


def _habits(timed: list[tuple[_Header, list[str]]]) -> _Habits:
    clocks = [(each, values.read_clock(text)) for each, texts in timed for text in set(texts)]
    bare = [(each.first_hour, clock) for each, clock in clocks if clock and not clock.half]
    on_dial = [
        clock
        for hour, clock in bare
        if hour is not None and (_placed_s(clock, hour) - clock.since_midnight_s) % DAY_S
    ]
    has_24_hour = not all(clock.may_lack_pm for _, clock in bare)
    return _Habits(not all(each.may_lack_pm for each in on_dial), has_24_hour and not on_dial)


def _column(header: _Header, texts: list[str], rows: list[Row], habits: _Habits) -> _Column:
    has_afternoons = any(re.match(r"(1[3-9]|2\d)\D", text) for text in texts)

    def on_24_hours(found: re.Match[str]) -> str:
        """The 8:00 of `latest(Isha, 8:00)` takes its pm as a cell does."""
        clock = values.read_clock(found[0])
        clock_s = clock and _clock_s(clock, header, habits, has_afternoons)
        return found[0] if clock_s is None else f"{to_datetime(clock_s): %H:%M}"

    read: dict[str, Cell] = {"": None}
    rules: dict[str, str] = {}
    for row, text in zip(rows, texts, strict=True):
        if text not in read:
            with located(where := f"line {row.line}: {show(text)} under {show(header.text)}"):
                if (clock := values.read_clock(text)) and not clock.zone:
                    read[text] = _clock_s(clock, header, habits, has_afternoons)
                else:
                    read[text] = rule = _CLOCK_IN_RULE.sub(on_24_hours, values.text(text))
                    rules[rule] = where
    return _Column(header.label, header.days, list(map(read.__getitem__, texts)), rules)


def _placed_s(clock: Clock, first_hour: int) -> int:
    """The time in those twelve hours that looks the same on a dial. It may be on the next day."""
    return first_hour * HOUR_S + (clock.since_midnight_s - first_hour * HOUR_S) % NOON_S


def _clock_s(clock: Clock, header: _Header, habits: _Habits, has_afternoons: bool) -> int:
    """A column `has_afternoons` if any of its times is like 13:00."""
    written_s, hour = clock.since_midnight_s, clock.since_midnight_s // HOUR_S
    is_plain = clock.half or not 1 <= hour <= 12 or (hour == 12 and has_afternoons)
    if header.first_hour is None:
        is_padded = not (clock.may_lack_pm or habits.pads_pm)
        if is_plain or is_padded or (hour >= 10 and habits.is_24_hour):
            return written_s
        raise InputError(
            f"it could be am or pm. Add one to each time, or to the header as in "
            f"{show(f'{header.label} (pm)')}, or use the 24-hour clock."
        )
    if not is_plain:
        return _placed_s(clock, header.first_hour)
    earliest_s = header.first_hour * HOUR_S - _LEEWAY_S
    if (later_s := (written_s - earliest_s) % DAY_S) >= NOON_S + 2 * _LEEWAY_S:
        raise InputError("it is in the wrong half of the day. Correct its am or pm.")
    return earliest_s + later_s


# A table with no year has the clock changes of the year in which it was made.


def _across_clock_changes(rows: Rows, columns: list[_Column], year: int, zone: str) -> Rows:
    """New rows for the days between each of the table's jumps and that year's clock change."""
    first, last = year_days(year)
    local, noons_s = local_time(zone, first - 2, last + 1), np.arange(first - 1, last + 1) * DAY_S
    shifts_s = np.diff(local.offset_s(local.instants_s(noons_s + NOON_S))).tolist()
    changes_s = {day: shift_s for day, shift_s in enumerate(shifts_s, first) if shift_s}
    steps_s = {
        day: _steps_s(rows[before], rows[day])
        for before, day in pairwise(rows)
        if day - before <= _WEEK_DAYS
    }
    # A committee may move a congregation by an hour on any day, but a prayer follows the Sun.
    by_the_sun = _FIRST_HOURS.keys() - {"jumuah"}
    prayers = {at for at, each in enumerate(columns) if label_key(each.label) in by_the_sun}

    def jumps(shift_s: int, steps: dict[int, int]) -> bool:
        telling = [steps[at] for at in steps.keys() & prayers or steps]
        return 2 * sum(abs(each - shift_s) <= _ROUGHLY_S for each in telling) > len(telling)

    moved, unexplained = Rows(), set(steps_s if prayers else ())
    for change, shift_s in changes_s.items():
        near = [day for day in steps_s if abs(day - change) < _WEEK_DAYS]
        found = [day for day in near if jumps(shift_s, steps_s[day])]
        if len(found) != 1:
            if change in rows and any(any(steps_s[day].values()) for day in near):
                raise _in_doubt(f"the clocks change on {to_date(change)}, but no one row jumps")
            continue
        (jump,) = found
        unexplained.discard(jump)
        # A column that takes a step of its own, as from 13:00 to 13:30, has that moved instead.
        own_s = {
            at: step_s
            for at, step_s in steps_s[jump].items()
            if at not in prayers and abs(step_s - shift_s) > _CLOSELY_S
        }
        sign = 1 if change < jump else -1
        for day in rows.keys() & range(*sorted((change, jump))):
            moved[day] = [
                cell + sign * own_s.get(at, shift_s) if isinstance(cell, int) else cell
                for at, cell in enumerate(rows[day])
            ]
    for day in sorted(unexplained):
        if jumps(HOUR_S, steps_s[day]) or jumps(-HOUR_S, steps_s[day]):
            raise _in_doubt(f"its times jump on {to_date(day)}, but {zone}'s clocks do not")
    return moved


def _steps_s(before: list[Cell], after: list[Cell]) -> dict[int, int]:
    """By column, for those with a clock time in both rows."""
    pairs = enumerate(zip(before, after, strict=True))
    return {at: b - a for at, (a, b) in pairs if isinstance(a, int) and isinstance(b, int)}


def _in_doubt(reason: str) -> InputError:
    return InputError(f"its dates have no year, and {reason}. Give each date its year.")
