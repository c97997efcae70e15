"""Read plans from a spreadsheet with a start, an end or a length, and a title."""

import re
from datetime import date, datetime, time, timedelta
from pathlib import Path

from sunical.base import limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.base.units import HOUR_S
from sunical.model.plan import PlanEntry
from sunical.places.folding import fold
from sunical.places.zones import load_zone, parse_zone
from sunical.readers.date_cells import DateCells, has_clock, read_clock
from sunical.readers.entries import Entry, ListEntry
from sunical.readers.place_lists.axes import Column, cell_of
from sunical.readers.place_lists.columns import find_layout
from sunical.readers.place_lists.headers import YES, Rank, word_set
from sunical.readers.place_lists.spreadsheet import check_widths, row_entries, take_columns
from sunical.readers.place_lists.unused import check_unused
from sunical.readers.textfiles import heading, split_rows
from sunical.readers.workbooks import read_table_text

_DAY = timedelta(days=1)
_HEADERS = {
    "start": "start starts begin begins from when kickoff ko beginn anfang von début inicio desde",
    "date": "date startdate datum datededébut fecha fechadeinicio beginntam fechadecomienzo",
    "day": "day",  # Beside a date, it holds the weekday.
    "time": "time starttime uhrzeit zeit heure heurededébut hora horadeinicio beginntum comienzo",
    "end": "end ends finish until to endtime finishtime ende bis endetum fin heuredefin hasta "
    "horadefin finalización",
    "end date": "enddate endetam datedefin fechadefin fechadefinalización",
    "length": "length duration dauer durée duración",
    "minutes": "minutes mins min minuten minutos",
    "hours": "hours hrs h stunden heures horas",
    "all day": "allday alldayevent ganztägigesereignis todoeldía",
    "title": "title summary subject plan titel betreff titre título asunto",
    "name": "name event what fixture match opponent activity termin nom nombre evento",
    "description": "description",
    "uid": "uid",
    # As in a calendar, these are free text.
    "location": "location venue address where ground ort lieu lugar ubicación",
}
_FORMS = "2027-03-04, and a time as 14:30"
_POSITION = {"place", "latitude", "longitude"}
_KEYS = {word: key for key, words in _HEADERS.items() for word in word_set(words)}
_RANGE = re.compile(r"(.+?) ?(?:-|–|—|to|bis) ?(\d[^-]*)", re.I)
_HALF = re.compile(r"[ap]\.? ?m", re.I)
_ISO_TIME = re.compile(r"\dT\d|:\d\d:")  # After such a time, -05:00 is an offset from UTC.


def _header_score(cells: list[str]) -> int:
    keys = set(map(_key_of, cells[:300])) - {""}
    return len(keys) if keys & {"start", "date", "day", "time"} else 0


def read_rows(path: Path, locale: str | None) -> list[PlanEntry]:
    text = read_table_text(path, _header_score)
    if not (rows := split_rows(text, _header_score, limits.PLANS, "plans")):
        raise InputError("no header found. Start with a row of column names: start,end,title.")
    check_widths(rows)
    (header, *body), cells = take_columns(rows, _key_of)
    with located(f"line {header.line}"):
        layout = find_layout(header, body)
        _refuse_lost_times(layout.unused, cells)
        check_unused(layout, body, (), path)
    if not any("date" in each for each in cells):
        cells = [each | {"date": each.get("day", "")} for each in cells]
    # Only a column that is plainly of towns is looked up, and never a club or a team.
    town = layout.town and layout.town.header
    is_plain = town and town.role == "town" and town.rank is not Rank.QUALIFIED
    by_town, unnamed = is_plain and layout.town, layout._replace(town=None, name=None, venue=None)
    dated = ("start", "date", "time", "end", "end date")
    dates = DateCells((each.get(key, "") for each in cells for key in dated), locale, _FORMS)
    plans, known = [], dict[tuple[str, ...], list[ListEntry]]()
    for row, found in zip(body, cells, strict=True):
        with located(where := f"line {row.line}"):
            start, end, length = _times(found, dates, f"{path}: {where}")
            title = found.get("title") or found.get("name") or found.get("description", "")
            location = found.get("location") or cell_of(layout.venue, row)
            used = layout if by_town and cell_of(by_town, row) else unnamed
            if (others := tuple(row.cells)) not in known:  # A town is looked up once.
                known[others] = row_entries(used, row, {}, f"{path}: {where}")
            place: Entry = next((each for each in known[others] if each.keys() & _POSITION), {})
            if zone := cell_of(layout.settings.get("timezone"), row):
                start, end = (_in_zone(each, parse_zone(zone)) for each in (start, end))
        key = found.get("uid") or f"{title} {start:%Y-%m-%d}"
        plans.append(PlanEntry(where, key, title, start, end, length, place, location))
    if plans and not any(each.title for each in plans):
        log.warning("%s: the plans have no titles. Put them in a column called title.", path)
    return plans


def _key_of(header: str) -> str:
    word = fold(heading(header, ("in", "local")))
    unit = re.sub("^(length|duration|dauer|duree|duracion)", "", word)
    return _KEYS.get(word) or _KEYS.get(unit, "")


def _refuse_lost_times(unused: list[Column], cells: list[dict[str, str]]) -> None:
    """Refuse a column of times under an unknown header, if the plans would start at midnight."""
    starts = (each.get(key, "") for each in cells for key in ("start", "date", "time"))
    for column in () if any(map(has_clock, starts)) else unused:
        if any(map(read_clock, column.samples)):
            raise InputError(f"{column} holds times. Call it start or end, or remove it.")


def _in_zone(moment: date, zone: str) -> date:
    if isinstance(moment, datetime) and not moment.tzinfo:
        return moment.replace(tzinfo=load_zone(zone))
    return moment


def _times(
    cells: dict[str, str], dates: DateCells, where: str
) -> tuple[date, date, timedelta | None]:
    from_range = _split_range(cells)
    cells = cells | from_range
    day, clock = _day_and_clock([cells.get(key, "") for key in ("date", "start", "time")], dates)
    if day is None:
        raise InputError("the plan has no date. Write its start as 2027-03-04 14:30.")
    # 24:00 is the next midnight, like any other end that is earlier than its start.
    end_cells = [re.sub("^24(?=:00)", "00", cells.get(key, "")) for key in ("end date", "end")]
    last_day, end_clock = _day_and_clock(end_cells, dates)
    # Beside an end, a length is not needed, and may be a distance.
    length = _length(cells) if from_range or not (last_day or end_clock) else None
    has_times = any(each is not None for each in (clock, end_clock, length))
    is_all_day = cells.get("all day", "").lower() in YES or not has_times
    # A workbook gives a time of midnight as a plain date.
    start = datetime.combine(day, clock or time())
    if is_all_day:
        # Outlook ends an all-day event at 00:00 on the day after.
        names_day_after = end_clock == time() and last_day and last_day > day
        end = datetime.combine(last_day or day, time(), start.tzinfo)
        end += _DAY * (not names_day_after or cells.get("end", "").startswith("24:"))
    elif last_day or end_clock:
        end = datetime.combine(last_day or day, end_clock or time())
        end = end.replace(tzinfo=end.tzinfo or start.tzinfo)
        start = start.replace(tzinfo=start.tzinfo or end.tzinfo)
        end += _DAY * (not last_day and end < start)
    elif length is not None:
        end = start + length
    else:
        raise InputError("the plan has no end. Fill in a column called end or length.")
    if end < start or (is_all_day and end.date() <= day):
        raise InputError("the plan ends before it starts. Change either.")
    if is_all_day:
        return day, end.date(), None
    if from_range and length not in (None, end - start):
        raise InputError(
            f"the plan's end, {show(cells['end'])}, does not fit its length. If that is an offset "
            "from UTC, write the start as 2027-03-04T14:30-05:00."
        )
    # As in 11:00 to 1:00, or 2:30 to 4:30pm.
    lacks_pm = not last_day and end_clock and end - start > _DAY / 2 and _may_lack_pm(cells)
    if lacks_pm or (clock is None and (end - start) % _DAY):
        log.warning(
            "%s: the plan is taken to run from %s to %s. If that is wrong, write both times on "
            "the 24-hour clock.", where, *(f"{each:%Y-%m-%d %H:%M}" for each in (start, end)),
        )  # fmt: skip
    return start, end, None if last_day or end_clock else length


def _split_range(cells: dict[str, str]) -> dict[str, str]:
    """The cells to use in place of one that holds both times, as in 15:00-17:00."""
    for key in () if cells.get("end") else ("time", "start", "date"):
        found = _RANGE.fullmatch(cells.get(key, "")[:100])
        if found and (end := read_clock(found[2])) and not _ISO_TIME.search(found[1]):
            start = _with_half(found[1], end) if _HALF.search(found[2]) else found[1]
            if has_clock(start):
                return {key: start, "end": found[2]}
    return {}


def _with_half(start: str, end: time) -> str:
    """Add the am or pm that makes a range shortest: 10:00-11:30 PM, or 11-1pm."""
    found = re.search(r"(?:^| )(0?[1-9]|1[0-2])(?:[:.](\d\d))?$", start)
    if not found:
        return start
    hours = int(found[1]) % 12 + int(found[2] or 0) / 60
    is_morning = 0 < (end.hour + end.minute / 60 - hours) % 24 <= 12
    return f"{start} {'am' if is_morning else 'pm'}"


def _may_lack_pm(cells: dict[str, str]) -> bool:
    """Whether a time is written like 1:00, or like 01:00 beside a pm, and none like 13:00."""
    times = [cells.get(key, "") for key in ("start", "time", "end")]
    hours = [found[1] for each in times if (found := re.search(r"(?:^| )(\d+)[:.]\d\d$", each))]
    is_in_doubt = any(len(hour) == 1 for hour in hours) or any(map(_HALF.search, times))
    return is_in_doubt and max(map(int, hours), default=24) <= 12


def _day_and_clock(cells: list[str], dates: DateCells) -> tuple[date | None, time | None]:
    """Join a date and a time, which may be in one cell or two."""
    days, clocks = list[date](), list[time]()
    for cell in filter(None, cells):
        if (alone := read_clock(cell)) is not None:
            clocks.append(alone)
        elif isinstance(found := dates.read(cell), datetime):
            days.append(found.date())
            clocks.append(found.timetz())
        else:
            days.append(found)
    clocks = [each for each in clocks if each != time()] or clocks  # A date can end in 00:00.
    if len(set(days)) > 1 or len(set(clocks)) > 1:
        both = " and ".join(map(show, filter(None, cells)))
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
    text = cell.lower().replace(",", ".")
    if clock := re.fullmatch(r"(\d+)[:h](\d\d)(?::(\d\d))?", text):
        text = f"{clock[1]}h{clock[2]}m{clock[3] or 0}s"
    elif re.fullmatch(r"[\d.]+", text):
        if not unit:
            raise InputError(
                f"the length {show(text)} has no unit. Write it as 90m, 2h or 1:30, or "
                "call the column minutes or hours."
            )
        text += unit
    return values.duration_s(re.sub(r"(?<=h)(ou)?rs?|(?<=min)(ute)?s?|(?<=d)ays?", "", text))
