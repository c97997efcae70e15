"""Read a community's own timetable: a row for each day or each change, and columns of times."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial, reduce
from itertools import pairwise
from operator import or_
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show
from sunical.base.units import DAY_S, HOUR_S, MONTHS, Span, to_date, to_day, year_days
from sunical.days.observer import Observer, local_time
from sunical.events.day_filter import EVERY_DAY, DayFilter
from sunical.events.day_parser import parse_dates
from sunical.events.facts import NOON_S
from sunical.events.lists import Event
from sunical.events.sets import label_key
from sunical.events.tabled import Cell, Text, column_event
from sunical.places.place import Place, own_zone
from sunical.places.zones import clock_gap
from sunical.readers.tables import DATE_ORDER, Columns, Row, Table, headers, read_table, twins
from sunical.readers.textfiles import read_bytes

_COLUMNS = Columns(
    headers("timetables"),
    needs=("date", "from", "day"),
    limit=(limits.TIMETABLE_ROWS, "rows"),
)
# By a header's first word: the first of the twelve hours in which its times fall.
_FIRST_HOURS = {
    "fajr": -1, "sunrise": 1, "dhuhr": 9, "jumuah": 9, "asr": 11, "maghrib": 13, "isha": 15,
}  # fmt: skip
_LEEWAY_S = 2 * HOUR_S  # Near the poles, a time with am or pm can be so far outside them.
_HEADER = re.compile(r"(?i)(.*?)(?: ((?:on|in|except) .+?))??(?: \(?([ap])m\)?)?")
_BEGINS = re.compile(r"(?i)^(\S+) (?:begins?|beginning|starts?)(?: time)?$")
_NUMBERS_AND_SIGNS = re.compile(r"(?i)\d+(st|nd|rd|th)?|\b(first|second|third)\b|[-_/(),&]")
_FRIDAY_PRAYER = re.compile(r"(?i)friday (prayers?|sala[ht])|^\s*khutbah?\b")
_NAMES_DAYS = re.compile(
    r"(?i)\b((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?)(day)?|sunday|week(day|end)|shabbat)s?\b"
)
_RULE = re.compile(r"(?i)[+-] ?\d+ ?(m|mins?|minutes|h|h\d+m?)\b|^(round-|earliest|latest)\w*\(")
_CLOCK_IN_RULE = re.compile(r"(?i)(?<=[(,]) ?\d\d?:\d\d(?= ?[,)])")
_NO_YEAR = re.compile(r"\D*\d\d?([-/.]\d\d?)?\D*")
_WEEKDAY = re.compile(r"(?i)\b(mo|tu|we|th|fr|sa|su)|^[^\W\d]{1,2}(?=\D*$)")  # Its first letters.
_LEAP_YEAR = 2000  # Dates with no year are kept in it.
_LEAP_DAYS = year_days(_LEAP_YEAR).days
_WEEK_DAYS = 7  # The clocks change on a weekday, so their date moves by less from year to year.
# How far from an hour a day's step may be: in a row that jumps, and in a column that follows it.
_ROUGHLY_S, _CLOSELY_S = HOUR_S // 4, HOUR_S // 12

Rows = dict[int, Sequence[Cell]]  # By day: a cell for each column.


class _Column(NamedTuple):
    header: str
    texts: list[str]  # One for each row of the file.
    label: str
    key: str = ""  # Of its label, which the notes lack.
    days: DayFilter = EVERY_DAY
    first_hour: int | None = None  # Of the twelve in which its times fall, if its header says.


class Sheet:
    """One file."""

    def __init__(self, path: Path, locale: str | None) -> None:
        self.path, self.rows, self.weekdays = path, Rows(), dict[int, str]()
        lines: dict[int, int] = {}
        with located(path):
            table = _table(path)
            self.columns = _columns(table)
            self.is_yearly = bool(_NO_YEAR.fullmatch(_first_date(table.cells(table.rows[0]))))
            is_24_hour = _is_24_hour(self.columns)
            by_column = [_cells(each, table, is_24_hour) for each in self.columns]
            for row, days in _days(table, self.is_yearly, locale):
                cells, dated = list(map(next, by_column)), table.cells(row)
                unnoted = [c if e.key else None for c, e in zip(cells, self.columns, strict=True)]
                for day in days:
                    if lines.setdefault(day, row.line) != row.line:
                        raise InputError(
                            f"lines {lines[day]} and {row.line} share a day. Change one, or put "
                            "the exception in a second timetable."
                        )
                    self.rows[day] = cells if day == days[0] else unnoted
                said = dated.get("weekday") or dated.get("day") or _first_date(dated)
                if weekday := _WEEKDAY.search(said):
                    self.weekdays[days[0]] = weekday[0].title()

    def cells_in(self, key: str, year: int, observer: Observer) -> dict[int, Cell]:
        """A year's cells under one label. Of several columns, that with the fewest days wins."""
        rows = _repeated(self, year, observer.zone) if self.is_yearly else self.rows
        days = np.array(year_days(year).days)
        allowed = {
            at: days[column.days.allows(days, observer)].tolist()
            for at, column in enumerate(self.columns)
            if column.key == key
        }
        widest_first = sorted(allowed, key=lambda at: -len(allowed[at]))
        return {day: rows[day][at] for at in widest_first for day in allowed[at] if day in rows}


def events_of(sheets: Sequence[Sheet], place: Place, zone: str, span: Span) -> tuple[Event, ...]:
    # Coordinates have no zone of their own if they are given a region's.
    own = place.zone or (zone if re.match(r"(?!Etc)\w+/", zone) else own_zone(place))
    if zone != place.rival_zone and clock_gap(zone, own, span.first_day, span.last_day + 366):
        raise InputError(
            f"a timetable is on its place's clock, {own}, so it cannot be shown in {zone}. Leave "
            "out the zone. If the place keeps another region's, give it by its coordinates.",
            key="tz",
        )
    for sheet in (each for each in sheets if each.is_yearly):
        for year in span.years:
            _repeated(sheet, year, zone)  # Stop now if it does not fit that year.
        lacks_leap_day = [day in sheet.rows for day in _LEAP_DAYS[58:61]] == [True, False, True]
        gap = " No row is for 29 February." * lacks_leap_day
        note(f"its dates have no year, so they repeat each year.{gap}", where=(sheet.path,))
    keys = dict.fromkeys(column.key for sheet in sheets for column in sheet.columns)
    limits.check(len(keys), limits.EVENTS, "columns of times")
    return tuple(_event(key, sheets) for key in keys)


def _event(key: str, sheets: Sequence[Sheet]) -> Event:
    """The event of the columns with one label. A later file wins on its days."""
    found = [(s, at) for s in sheets for at, column in enumerate(s.columns) if column.key == key]
    sheets, columns = list(dict(found)), [sheet.columns[at] for sheet, at in found]
    layers = tuple(partial(sheet.cells_in, key) for sheet in sheets)
    cells = dict.fromkeys(row[at] for sheet, at in found for row in sheet.rows.values())
    days = reduce(or_, (column.days for column in columns))
    last_day = None if any(e.is_yearly for e in sheets) else max(max(e.rows) for e in sheets)
    return column_event(columns[0].label, key, layers, list(cells), days, last_day)


# The rows, and their days.


def _table(path: Path) -> Table:
    """Without footnotes and repeated headers. A row that has a time needs its date."""
    table = read_table(read_bytes(path), path, _COLUMNS)
    if "date" in table.keys:  # Then Start and End are times.
        table = table._replace(keys=["" if key in ("from", "to") else key for key in table.keys])

    def is_aside(row: Row) -> bool:
        is_dated = re.search(r"\d", _first_date(table.cells(row)))
        return row.cells == table.header.cells or not (is_dated or any(map(_is_time, row.cells)))

    return table.without(is_aside, "no date")


def _first_date(cells: dict[str, str]) -> str:
    # Some programs save a whole number as 25.0.
    cells = {key: cell.removesuffix(".0") for key, cell in cells.items()}
    day = cells.get("from") or cells.get("date") or cells.get("day", "")
    if re.fullmatch(r"\d\d?", day) and (month := cells.get("month")):
        numbered = {str(number): name for number, name in enumerate(MONTHS, 1)}
        day = f"{day} {numbered.get(month.lstrip('0'), month)}"
    return f"{day} {cells['year']}" if "year" in cells and _NO_YEAR.fullmatch(day) else day


def _days(table: Table, is_yearly: bool, locale: str | None) -> Iterator[tuple[Row, list[int]]]:
    """Each row, and the days on which it holds."""
    written = [(_first_date(cells), cells.get("to", "")) for cells in map(table.cells, table.rows)]
    year = f" {_LEAP_YEAR}" * is_yearly
    dates = values.Dates([each + year for pair in written for each in pair], locale, DATE_ORDER)

    def wrapped(day: int, first: int = _LEAP_DAYS[0]) -> int:
        """With no year, a table can run on past 31 December."""
        return first + (day - first) % len(_LEAP_DAYS) if is_yearly else day

    def read(cell: str, after: int) -> int:
        if not cell or bool(_NO_YEAR.fullmatch(cell)) != is_yearly:
            raise InputError("write a date like the first row's, with a year only if that has one.")
        if cell.isdigit() and is_yearly:
            raise InputError("the date has no month. Write 2027-03-04, or add a column month.")
        return wrapped(to_day(dates.read(values.split_moment(cell + year)[0])), after)

    spans, first = list[Span](), _LEAP_DAYS[0]
    for row, (start, to) in zip(table.rows, written, strict=True):
        with located(f"line {row.line}"):
            first = read(start, first)
            spans.append(Span(first, read(to, first) if to else first))
            if not spans[-1].days:
                raise InputError("the row ends before it starts. Change either.")
    following = dict(pairwise(sorted({span.first_day for span in spans})))
    for row, (first, last), (_, to) in zip(table.rows, spans, written, strict=True):
        end = last + (last != following.get(first))  # Its `to` may be the next row's first day.
        if "from" in table.keys and not to:
            rest_of_month = Span(wrapped(first), wrapped(first) + 31).months[0]
            end = following.get(first, first + len(rest_of_month))
        yield row, list(map(wrapped, range(first, end)))


# The columns, and their cells.


def _is_time(cell: str) -> bool:
    if values.read_clock(cell) or _RULE.search(cell[:100]):
        return True
    return label_key(cell[:100]) in ("sunset", *_FIRST_HOURS)


def _columns(table: Table) -> list[_Column]:
    found, ignored = dict[object, _Column](), []
    has_colons = any(":" in e and values.read_clock(e) for row in table.rows for e in row.cells)
    for at, (header, key) in enumerate(zip(table.header.cells, table.keys, strict=True)):
        texts = [re.sub("^[-–—]+$", "", "".join(row.cells[at : at + 1])) for row in table.rows]
        # Beside times with a colon, 12.50 is more likely a price.
        telling = (each for each in texts if not (has_colons and each.replace(".", "").isdigit()))
        # A prayer's column must hold times, but one called `Jumuah speaker` need not.
        first, *others = _words(header)
        is_prayer = first in _FIRST_HOURS and others in ([], ["begins"], ["jamaah"], ["iqamah"])
        if key == "notes" and any(texts):
            found[key] = _Column(header, texts, values.line(header).capitalize())
        elif not key and (any(map(_is_time, telling)) or (any(texts) and is_prayer)):
            with located(f"line {table.header.line}: column {at + 1}"):
                column = _column_of_times(header, texts)
                if (twin := found.setdefault((column.key, column.days), column)) is not column:
                    raise twins(twin.header, header)
            limits.check(len(found), limits.EVENTS, "columns of times")
        elif not key and header:
            ignored.append(show(header))
    if not found:
        raise InputError("no column has times. Write them as 19:30, under a header such as Isha.")
    if ignored:
        note(f"columns ignored: {', '.join(ignored)}.", where=(table.path,))
    return list(found.values())


def _words(label: str) -> list[str]:
    """In their usual spelling, so that `2nd Jummah` and `Maghrib/Iftar` start with a prayer."""
    return label_key(_FRIDAY_PRAYER.sub("jumuah", _NUMBERS_AND_SIGNS.sub(" ", label))).split(" ")


def _column_of_times(header: str, texts: list[str]) -> _Column:
    found = _HEADER.fullmatch(" ".join(header.replace("_", " ").split()))
    if not found or label_key(found[1]) in ("", "jamaah", "iqamah"):
        raise InputError("name its times in full, in this one row, as in Fajr jamaah.")
    label, words = values.line(found[1]), _words(found[1])
    days = DayFilter(*parse_dates(found[2])) if found[2] else EVERY_DAY
    if "jumuah" in words and "dhuhr" not in words:
        days = days if days.has_weekdays else days & parse_dates("fri")
    elif _NAMES_DAYS.search(label) and not found[2]:
        raise InputError(f"add the days of {show(label)} to it, as in 'Sunday school on sun'.")
    label = _BEGINS.sub(r"\1", label) if words[0] in _FIRST_HOURS else label
    first_hour = {"a": 0, "p": 12}.get((found[3] or "").lower(), _FIRST_HOURS.get(words[0]))
    return _Column(header, texts, label[0].upper() + label[1:], label_key(label), days, first_hour)


def _is_24_hour(columns: list[_Column]) -> bool:
    """Whether a file has a time like 13:00, and none like 07:00 for Isha."""
    clocks = ((e.first_hour, values.read_clock(text)) for e in columns for text in set(e.texts))
    bare = [(hour, clock.since_midnight_s) for hour, clock in clocks if clock and not clock.half]
    is_on_dial = any(hour is not None and (_placed_s(s, hour) - s) % DAY_S for hour, s in bare)
    return not is_on_dial and any(each_s >= 13 * HOUR_S for _, each_s in bare)


def _placed_s(written_s: int, first_hour: int) -> int:
    """The time in those twelve hours that looks the same on a dial. It may be on the next day."""
    return first_hour * HOUR_S + (written_s - first_hour * HOUR_S) % NOON_S


def _cells(column: _Column, table: Table, is_24_hour: bool) -> Iterator[Cell]:
    has_afternoons = any(re.match(r"(1[3-9]|2\d)\D", text) for text in column.texts)

    def clock_s(clock: values.Clock) -> int:
        written_s, hour = clock.since_midnight_s, clock.since_midnight_s // HOUR_S
        is_plain = clock.half or not 1 <= hour <= 12 or (hour == 12 and has_afternoons)
        if column.first_hour is None:
            if is_plain or (is_24_hour and (hour >= 10 or not clock.may_lack_pm)):
                return written_s
            raise InputError("it could be am or pm. Add one, or end the header with (am) or (pm).")
        if not is_plain:
            return _placed_s(written_s, column.first_hour)
        earliest_s = column.first_hour * HOUR_S - _LEEWAY_S
        if (later_s := (written_s - earliest_s) % DAY_S) >= NOON_S + 2 * _LEEWAY_S:
            raise InputError("it is in the wrong half of the day. Correct its am or pm.")
        return earliest_s + later_s

    def on_24_hours(found: re.Match[str]) -> str:
        """The 8:00 of `latest(Isha, 8:00)` takes its pm as a cell does."""
        clock = values.read_clock(found[0])
        return f" {clock_s(clock) // HOUR_S % 24:02}{found[0][-3:]}" if clock else found[0]

    read: dict[str, Cell] = {"": None}
    for row, text in zip(table.rows, column.texts, strict=True):
        if text not in read:
            with located(where := f"line {row.line}: {show(text)} under {show(column.header)}"):
                if column.key and (clock := values.read_clock(text)) and not clock.zone:
                    read[text] = clock_s(clock)
                else:
                    tidy = " ".join(values.text(text).split())
                    tidy = _CLOCK_IN_RULE.sub(on_24_hours, tidy) if column.key else tidy
                    read[text] = Text(tidy, f"{table.path}: {where}")
        yield read[text]


# A table with no year was made in one, and has that year's weekdays and clock changes.


@lru_cache(maxsize=256)
def _repeated(sheet: Sheet, year: int, zone: str) -> Rows:
    """Its rows in a year. It is an error if they cannot be made to fit."""
    keys = {day: to_day(to_date(day).replace(_LEAP_YEAR)) for day in year_days(year).days}
    rows = {day: sheet.rows[key] for day, key in keys.items() if key in sheet.rows}
    fits = [to_date(day).ctime().startswith(sheet.weekdays.get(keys[day], "")) for day in rows]
    for at, column in enumerate(sheet.columns):  # Jumuah may be filled in only on Fridays.
        filled = {day for day in rows if rows[day][at] is not None}
        lone = (day for day in filled if filled.isdisjoint((day - 1, day + 1)))
        fits += [to_date(day).weekday() in column.days.weekdays for day in lone]
    if not all(fits):
        raise _in_doubt(sheet, f"its weekdays cannot be matched to {year}")
    return rows | _across_clock_changes(sheet, rows, year, zone)


def _across_clock_changes(sheet: Sheet, rows: Rows, year: int, zone: str) -> Rows:
    """New rows for the days between each of the table's jumps and that year's clock change."""
    first, last = year_days(year)
    local, noons_s = local_time(zone, first - 2, last + 1), np.arange(first - 1, last + 1) * DAY_S
    shifts_s = np.diff(local.offset_s(local.instants_s(noons_s + NOON_S))).tolist()
    changes_s = {day: shift_s for day, shift_s in enumerate(shifts_s, first) if shift_s}
    # A committee may move a congregation by an hour on any day, but a prayer follows the Sun.
    by_the_sun = _FIRST_HOURS.keys() - {"jumuah"}
    prayers = {at for at, each in enumerate(sheet.columns) if each.key in by_the_sun}
    moved, unmatched, is_constant = Rows(), [], True
    for before, jump in pairwise(rows):
        pairs = enumerate(zip(rows[before], rows[jump], strict=True))
        steps_s = {at: b - a for at, (a, b) in pairs if isinstance(a, int) and isinstance(b, int)}
        is_constant &= not any(steps_s.values())
        telling = [steps_s[at] for at in steps_s.keys() & prayers or steps_s]
        for shift_s in (HOUR_S, -HOUR_S) if jump - before <= _WEEK_DAYS else ():
            if 2 * sum(abs(each - shift_s) <= _ROUGHLY_S for each in telling) <= len(telling):
                continue
            change = min(changes_s, key=lambda day: abs(day - jump), default=jump)
            if abs(change - jump) >= _WEEK_DAYS or changes_s.pop(change, 0) != shift_s:
                unmatched.append(jump)
            # A column that takes a step of its own, as from 13:00 to 13:30, has that moved instead.
            own_s = {
                at: step_s
                for at, step_s in steps_s.items()
                if at not in prayers and abs(step_s - shift_s) > _CLOSELY_S
            }
            sign = 1 if change < jump else -1
            for day in rows.keys() & range(*sorted((change, jump))):
                moved[day] = [
                    cell + sign * own_s.get(at, shift_s) if isinstance(cell, int) else cell
                    for at, cell in enumerate(rows[day])
                ]
    if days := unmatched + [day for day in changes_s if day in rows and not is_constant]:
        near = to_date(min(days))
        raise _in_doubt(
            sheet, f"its times and {zone}'s clocks do not both jump an hour near {near}"
        )
    return moved


def _in_doubt(sheet: Sheet, reason: str) -> InputError:
    remedy = "Give each date its year, or add a column year."
    return InputError(f"its dates have no year, and {reason}. {remedy}").at(sheet.path)
