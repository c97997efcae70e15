"""Read the user's own plans, from a spreadsheet or a calendar."""

import re
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TypeVar

from sunical.base import limits, values
from sunical.base.findings import InputError, located, show, warn
from sunical.base.units import DAY_S, HOUR_S, Span
from sunical.base.values import Clock, Dates
from sunical.model.plan import PlanEntry
from sunical.places.zones import load_zone, parse_zone
from sunical.readers.columns import NO, YES, Layout, Rank, cell_of
from sunical.readers.entries import Entry
from sunical.readers.lists import checked_layout, row_entries
from sunical.readers.tables import DATE_ORDER, Columns, Row, Table, read_table
from sunical.readers.textfiles import read_bytes, unpack

_COLUMNS = Columns(
    {
        "start": "start starts begin begins from when kickoff ko beginn anfang von début inicio "
        "desde",
        "end": "end ends finish until to endtime finishtime ende bis endetum fin heuredefin hasta "
        "horadefin finalización",
        "title": "title summary subject plan titel betreff titre título asunto",
        "date": "date startdate datum datededébut fecha fechadeinicio beginntam fechadecomienzo",
        "day": "day",  # Beside a date, it holds the weekday.
        "time": "time starttime uhrzeit zeit heure heurededébut hora horadeinicio beginntum "
        "comienzo",
        "end date": "enddate endetam datedefin fechadefin fechadefinalización",
        "length": "length duration dauer durée duración",
        "minutes": "minutes mins min minuten minutos",
        "hours": "hours hrs h stunden heures horas",
        "all day": "allday alldayevent ganztägigesereignis todoeldía",
        "name": "name event what fixture match opponent activity termin nom nombre evento",
        "description": "description",
        "uid": "uid",
        # As in a calendar, these are free text.
        "location": "location venue address where ground ort lieu lugar ubicación",
        "private": "private confidential privat privé privado",
        "sensitivity": "sensitivity class visibility vertraulichkeit critèredediffusion carácter "
        "confidentialité confidencialidad",
    },
    filler="in local",
    affixes="^(length|duration|dauer|duree|duracion)",
    needs=("start", "date", "day", "time"),
    repeatable=("private", "sensitivity"),
)
_STARTS, _ENDS = ("date", "start", "time"), ("end date", "end")
# With the words that Outlook writes in German, French and Spanish.
_YES = (*YES, "wahr", "ein", "vrai", "verdadero")
_NO = (*NO, "", "n", "-", "off", "falsch", "aus", "nein", "faux", "non", "falso", "public")
_PRIVATE = r"(?i)priv(ate?|ée?|ad[oa])|confiden\w+|vertraulich|pers(onal|önlich|onnel)"
_RANGE = re.compile(r"(.+?) ?(?:-|–|—|to|bis) ?(\d[^-]*)", re.I)
_ISO_TIME = re.compile(r"\dT\d|:\d\d:")  # After such a time, -05:00 is an offset from UTC.
_DAY, _MIDNIGHT = timedelta(days=1), Clock(0)
_EARLIEST_LIKELY_S = 7 * HOUR_S  # Written as 3:00, an earlier start is probably after noon.
_Moment = TypeVar("_Moment", date, datetime)


def read_plans(path: Path, span: Span, locale: str | None) -> list[PlanEntry]:
    """Return every single plan, and the repeats in the span."""
    with located(path):
        if re.match(r"(https?|webcals?):", str(path), re.I):
            raise InputError("only local files are read. Download the calendar, and give its path.")
        data = read_bytes(path)
        if calendars := unpack(data, ".ics"):  # Google's export.
            if len(calendars) > 1:
                raise InputError(f"it holds {len(calendars)} calendars. Unzip it, and give one.")
            (data,) = calendars.values()
        start = data[:1000].replace(b"\0", b"")  # UTF-16 has a zero byte beside each letter.
        if b"BEGIN:VCALENDAR" in start.upper() or path.suffix.lower() == ".ics":
            from sunical.readers.calendars import read_calendar  # Its libraries are slow to import.

            return read_calendar(data, path, span)
        return _from_table(read_table(path, _COLUMNS, limits.PLANS, "plans"), path, locale)


def _from_table(table: Table, path: Path, locale: str | None) -> list[PlanEntry]:
    if "date" not in table.keys:
        table = table._replace(keys=["date" if key == "day" else key for key in table.keys])
    layout, rows = checked_layout(table, path), list(map(table.cells, table.rows))
    rows = [cells | _split_range(cells) for cells in rows]
    dated = [cells[key] for cells in rows for key in (*_STARTS, *_ENDS) if key in cells]
    dates = Dates(dated, locale, DATE_ORDER)
    if not any(_clock_in(cells.get(key, "")) for cells in rows for key in _STARTS):
        for column in layout.unused:  # Without its times, the plans would last all day.
            if any(map(values.read_clock, column.samples)):
                raise InputError(f"{column} holds times. Call it start or end, or remove it.")
    clocks = (clock for clock in map(_clock_in, dated) if clock and clock != _MIDNIGHT)
    may_lack_pm = all(clock.may_lack_pm for clock in clocks)
    plans, places = [], dict[tuple[str, ...], Entry]()
    for row, cells in zip(table.rows, rows, strict=True):
        with located(where := f"line {row.line}"):
            start, end, length = _times(cells, dates, may_lack_pm)
            if zone := cell_of(layout.settings.get("timezone"), row):
                start, end = (_in_zone(each, parse_zone(zone)) for each in (start, end))
            pairs = list(zip(table.keys, row.cells, strict=False))
            if (others := tuple(cell for key, cell in pairs if not key)) not in places:
                places[others] = _row_place(layout, row, f"{path}: {where}")
        title = cells.get("title") or cells.get("name") or cells.get("description", "")
        key = cells.get("uid") or f"{title} {start:%Y-%m-%d}"
        place = places[others], cells.get("location") or cell_of(layout.venue, row)
        is_private = any(_says_private(*pair) for pair in pairs)
        plans.append(PlanEntry(where, key, title, start, end, length, *place, is_private))
    if plans and not any(each.title for each in plans):
        warn("the plans have no titles. Put them in a column called title.", where=(path,))
    return plans


def _row_place(layout: Layout, row: Row, where: str) -> Entry:
    """Only a column that is plainly of towns is looked up, and never a club or a team."""
    town = layout.town.header if layout.town and cell_of(layout.town, row) else None
    if not (town and town.role == "town" and town.rank is not Rank.QUALIFIED):
        layout = layout._replace(town=None, name=None, venue=None)
    entries = row_entries(layout, row, {}, where)
    return next((each for each in entries if each.keys() & {"place", "latitude", "longitude"}), {})


def _says_private(key: str, cell: str) -> bool:
    if key == "private":
        return cell.lower() not in _NO
    return key == "sensitivity" and bool(re.fullmatch(_PRIVATE, cell))


def _in_zone(moment: date, zone: str) -> date:
    if isinstance(moment, datetime) and not moment.tzinfo:
        return moment.replace(tzinfo=load_zone(zone))
    return moment


def _times(
    cells: dict[str, str], dates: Dates, may_lack_pm: bool
) -> tuple[date, date, timedelta | None]:
    """Return a row's start, end and any length. `may_lack_pm` is true of every time in the file."""
    day, clock = _day_and_clock([cells.get(key, "") for key in _STARTS], dates)
    last_day, end_clock = _day_and_clock([cells.get(key, "") for key in _ENDS], dates)
    if day is None:
        raise InputError("the plan has no date. Write its start as 2027-03-04 14:30.")
    # Beside an end, a length is not needed, and may be a distance.
    length = _length(cells) if "range" in cells or not (last_day or end_clock) else None
    if cells.get("all day", "").lower() in _YES or not (clock or end_clock or length is not None):
        # Outlook ends an all-day event at 00:00 on the day after.
        is_day_after = last_day and last_day > day and end_clock and not end_clock.since_midnight_s
        return day, _after(day, (last_day or day) + _DAY * (not is_day_after), _DAY), None
    start = (clock or _MIDNIGHT).on(day)  # A workbook gives a time of midnight as a plain date.
    if last_day or end_clock:
        end = (end_clock or _MIDNIGHT).on(last_day or day)
        end = end.replace(tzinfo=end.tzinfo or start.tzinfo)
        start = start.replace(tzinfo=start.tzinfo or end.tzinfo)
        end = _after(start, end + _DAY * (not last_day and end < start))
    elif length is not None:
        end = start + length
    else:
        raise InputError("the plan has no end. Fill in a column called end or length.")
    if "range" in cells and length not in (None, end - start):
        raise InputError(
            f"the plan's end, {show(cells['end'])}, does not fit its length. If that is an offset "
            "from UTC, write the start as 2027-03-04T14:30-05:00."
        )
    if not (clock or last_day) and (end - start) % _DAY:
        raise InputError("the plan has no starting time. Write one, as in 14:30.")
    is_early = clock and may_lack_pm and HOUR_S <= clock.since_midnight_s < _EARLIEST_LIKELY_S
    is_long = end_clock and not last_day and end - start > _DAY / 2
    if is_early or (is_long and _lacks_pm(clock, end_clock)):
        raise InputError(
            f"the plan would run from {start:%H:%M} to {end:%H:%M}, and may lack a pm. Write am or "
            "pm after each time, or use the 24-hour clock for both, as in 03:00 or 15:00."
        )
    return start, end, None if last_day or end_clock else length


def _after(start: _Moment, end: _Moment, least: timedelta = timedelta()) -> _Moment:
    if end - start < least:
        raise InputError("the plan ends before it starts. Change either.")
    return end


def _lacks_pm(*clocks: Clock | None) -> bool:
    """Whether a start and an end are like 11:00 and 1:00, or like 02:30 and 4:30pm."""
    bare = [each for each in clocks if each and not each.half and each.since_midnight_s >= HOUR_S]
    is_short = any(each.may_lack_pm and each.since_midnight_s < 10 * HOUR_S for each in bare)
    is_on_dial = bool(bare) and all(each.since_midnight_s < 13 * HOUR_S for each in bare)
    return is_on_dial and (is_short or len(bare) == 1)


def _clock_in(cell: str) -> Clock | None:
    return values.split_moment(cell)[1] if 0 < len(cell) <= 100 else None


def _split_range(cells: dict[str, str]) -> dict[str, str]:
    """The cells to use in place of one that holds both times, as in 15:00-17:00."""
    for key in () if cells.get("end") else ("time", "start", "date"):
        found = _RANGE.fullmatch(cells.get(key, "")[:100])
        if found and (end := values.read_clock(found[2])) and not _ISO_TIME.search(found[1]):
            start = found[1]
            # The start takes the am or pm that makes the range shortest: 10:00-11:30 PM, or 11-1pm.
            if end.half and re.search(r"(^| )(0?[1-9]|1[0-2])([:.]\d\d)?$", start):
                morning = _clock_in(f"{start} am") or _MIDNIGHT
                lasts_s = (end.since_midnight_s - morning.since_midnight_s) % DAY_S
                start += " am" if 0 < lasts_s <= DAY_S / 2 else " pm"
            if _clock_in(start):
                return {key: start, "end": found[2], "range": found[0]}
    return {}


def _day_and_clock(cells: list[str], dates: Dates) -> tuple[date | None, Clock | None]:
    """Join a date and a time, which may be in one cell or two."""
    filled = list(filter(None, cells))
    if bare := next((cell for cell in filled if re.fullmatch(r"\d{1,4}", cell)), ""):
        raise InputError(
            f"cannot read {show(bare)}. Write a date as 2027-03-04, and a time as 14:30."
        )
    parts = list(map(values.split_moment, filled))
    days = {dates.read(written) for written, _ in parts if written}
    clocks = [clock for _, clock in parts if clock]
    # A date can end in 00:00.
    clocks = [each for each in clocks if each.since_midnight_s] or clocks[:1]
    if len(days) > 1 or len({(each.since_midnight_s, each.zone) for each in clocks}) > 1:
        both = " and ".join(map(show, filled))
        raise InputError(f"{both} disagree. Rename or remove the column that is not meant.")
    return next(iter(days), None), next(iter(clocks), None)


def _length(cells: dict[str, str]) -> timedelta | None:
    """The column `length`, or else the sum of `hours` and `minutes`."""
    units = {"length": ""} if cells.get("length") else {"hours": "h", "minutes": "m"}
    parts_s = [_length_s(cells[key], unit) for key, unit in units.items() if cells.get(key)]
    if len(parts_s) == 2 and (parts_s[1] >= HOUR_S or parts_s[0] % HOUR_S):
        parts_s.pop(0)  # Each column has the whole length, as in 1.5 and 90.
    return timedelta(seconds=sum(parts_s)) if parts_s else None


def _length_s(cell: str, unit: str) -> int:
    is_number = bool(re.fullmatch(r"[\d.,]+", cell))
    if is_number and not unit:
        raise InputError(
            f"the length {show(cell)} has no unit. Write it as 90m, 2h or 1:30, or "
            "call the column minutes or hours."
        )
    return values.duration_s(cell + unit * is_number)
