"""Read the user's own plans from a calendar or a spreadsheet, and settle where and when each is."""

import re
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from pathlib import Path
from typing import NamedTuple

from dateutil.tz import datetime_ambiguous, resolve_imaginary

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.base.units import DAY_S, HOUR_S, Span, to_datetime, to_day
from sunical.base.values import Clock, Dates
from sunical.model import Plan, PlanEntry
from sunical.places.coordinates import is_map_link
from sunical.places.gazetteer import nearest_town
from sunical.places.place import Place
from sunical.places.zones import load_zone, parse_zone
from sunical.readers.columns import Column, Layout, Rank, find_layout
from sunical.readers.entries import Entry, listed_places
from sunical.readers.lists import holds_position, row_entries
from sunical.readers.tables import DATE_ORDER, NO, YES, Columns, Row, Table, headers, read_table
from sunical.readers.textfiles import read_bytes, unpack

_COLUMNS = Columns(
    headers("plans"),
    filler="in local",
    affixes="^(length|duration|dauer|duree|duracion)",
    needs=("start", "date", "day", "time"),
    repeatable=("private", "sensitivity", "location", "home", "away"),
    limit=(limits.PLANS, "plans"),
)
_STARTS, _ENDS = ("date", "start", "time"), ("end date", "end")
# With the words that Outlook writes in German, French and Spanish.
_YES = (*YES, "wahr", "ein", "vrai", "verdadero")
_NO = (*NO, "", "n", "-", "off", "falsch", "aus", "nein", "faux", "non", "falso", "public")
_PRIVATE = r"(?i)priv(ate?|ée?|ad[oa])|confiden\w+|vertraulich|pers(onal|önlich|onnel)"
_RANGE = re.compile(r"(.+?) ?(?:-|–|—|to|bis) ?(\d[^-]*)", re.I)
_UNDECIDED = re.compile(r"(?i)[^#\d]+|.*\btb[acd]\b.*")  # An error such as #N/A stops instead.
_ISO_TIME = re.compile(r"\dT\d|:\d\d:")  # After such a time, -05:00 is an offset from UTC.
_DAY, _MIDNIGHT = timedelta(days=1), Clock(0)
_EARLIEST_LIKELY_S = 7 * HOUR_S  # Written as 3:00, an earlier start is probably after noon.
_KICK_OFF_S = 10 * HOUR_S  # The same for a start with no end, since 7:45 is an evening's kick-off.
_ZONE_DAYS = 2  # How far a plan's own zone can move its date from its place's.
_COORDINATES = re.compile(r"[-+−]?\d+\.\d+ ?[,; ] ?[-+−]?\d+\.\d+")
_BACKWARDS = "the plan ends before it starts. Change either."
_NO_END = "the plan has no end. Fill in a column called end or length."
_GIVE_A_LENGTH = "Or give one length for all such plans, as in --length 105m."
_WITHHELD = "Withheld"  # Stands in for a location's words, since a build's log can be public.


class Venue(NamedTuple):
    """The plans at one place."""

    place: Place | None  # None for the plans that have no place of their own.
    options: dict[str, object]  # Any zone or height of the place's own, not yet parsed.
    entries: list[PlanEntry]

    def plans(self, zone: str) -> tuple[Plan, ...]:
        """A time with no zone is taken as being in `zone`."""
        return tuple(_plan(each, zone) for each in self.entries)

    @property
    def span(self) -> Span:
        first = min(to_day(each.start) for each in self.entries)
        return Span(first - _ZONE_DAYS, max(to_day(each.end) for each in self.entries) + _ZONE_DAYS)


def read_venues(
    path: Path, span: Span, locale: str | None, is_published: bool, length_s: int | None
) -> list[Venue]:
    """The plans in or near a span, by place. The first venue is always the default place's.

    What `is_published` has no private plan, and names each place only by a town. A plan with no
    length takes `length_s`. If that is 0 it is only listed, and if None it is refused.
    """
    span = Span(span.first_day - _ZONE_DAYS, span.last_day + _ZONE_DAYS)
    with located(path):
        plans = [_lengthened(each, length_s) for each in _read(path, span, locale)]
        plans = _wanted(plans, path, span, is_published)
        if length_s is None and (endless := [each for each in plans if not each.has_end]):
            raise InputError(_NO_END, hint=_GIVE_A_LENGTH).at(endless[0].where)
    by_place: defaultdict[str, list[PlanEntry]] = defaultdict(list)
    for each in plans:
        title = " ".join(values.text(each.title[: limits.NAME_CHARACTERS]).split())
        where, entry = f"{path}: {each.where}", _place(each, is_published)
        by_place[repr(entry)].append(each._replace(where=where, title=title, place=entry))
    venues = [Venue(None, {}, by_place.pop(repr({}), []))]
    if count := sum(bool(each.location) for each in venues[0].entries):
        warn(
            "a location in words is never looked up, so "
            f"{'1 such plan is' if count == 1 else f'{count:,} such plans are'} solved at the "
            "default place. To move a plan, write coordinates such as 52.06,-2.72 as its location.",
            where=(path,),
        )
    firsts = [(group[0].where, group[0].place) for group in by_place.values()]
    for group, (place, options) in zip(by_place.values(), listed_places(firsts), strict=True):
        is_town = place.query and place.query.startswith(str(group[0].place.get("name", "")))
        if is_published and not is_town:  # Any other name may be an address, or an exact position.
            town, _ = nearest_town(*place.point)
            place = place._replace(name=town.name)
        venues.append(Venue(place, options, group))
    return venues


def _lengthened(plan: PlanEntry, length_s: int | None) -> PlanEntry:
    if not length_s or plan.start != plan.end:
        return plan
    length = timedelta(seconds=length_s)
    return plan._replace(end=plan.start + length, length=length, has_end=True)


def _wanted(plans: list[PlanEntry], path: Path, span: Span, is_published: bool) -> list[PlanEntry]:
    """The plans to solve, each with a key of its own. Notes count the others."""
    wanted, seen, counts, all_days = [], Counter[str](), Counter[str](), 0
    for each in plans:
        seen[each.key] += 1  # Plans that share a key are numbered in the order of the file.
        days = Span(to_day(each.start), to_day(each.end))
        if not days.shared_with(span).days:
            counts["plans outside the span, which --year can change"] += 1
        elif is_published and each.is_private:
            counts["private or confidential plans left out"] += 1
        elif days.last_day - days.first_day > limits.PLAN_DAYS:
            raise InputError("it lasts over a year. Shorten or remove it.").at(each.where)
        else:
            wanted.append(each._replace(key=f"{each.key} {seen[each.key]}"))
            all_days += max(1, len(days.shared_with(span).days) - 1)
            counts["plans with no length, which --length can give"] += each.start == each.end
    if all_days > limits.ALL_PLANS_DAYS:
        raise InputError(
            f"its plans last {all_days:,} days in all, over the limit of "
            f"{limits.ALL_PLANS_DAYS:,}. Use fewer or shorter plans, or a shorter span."
        )
    for what, count in (+counts).items():
        note(f"{what}: {count:,}.", where=(path,))
    return wanted


def _place(plan: PlanEntry, is_published: bool) -> Entry:
    """A plan's location names its coordinates. With no place, it counts if it is a position."""
    if not plan.place:
        return {"place": plan.location} if _is_position(plan.location) else {}
    name = _WITHHELD if is_published else plan.location.partition("\n")[0][:80]
    return {"name": name} | plan.place if name and "place" not in plan.place else plan.place


def _is_position(text: str) -> bool:
    return (is_map_link(text) and holds_position(text)) or bool(_COORDINATES.fullmatch(text))


def _plan(entry: PlanEntry, zone: str) -> Plan:
    """In a calendar, a skipped or repeated time keeps the old offset (RFC 5545, 3.3.5)."""
    start, end = _zoned(entry.start, zone), _zoned(entry.end, zone)
    written = [start] if entry.length else [start, end]
    real = list(map(resolve_imaginary, written))
    start_s = round(real[0].timestamp())
    end_s = round(real[-1].timestamp())
    if end_s <= start_s:  # It has a length, or a skipped time has moved its start past its end.
        end_s = start_s + max(0, round((entry.length or end - start).total_seconds()))
    is_odd = real != written or any(map(datetime_ambiguous, real))
    if is_odd and isinstance(entry.start, datetime):
        first, last = (to_datetime(each_s, start.tzinfo or UTC) for each_s in (start_s, end_s))
        fault = f"{show(entry.title)} has a time that the clocks skip or repeat."
        if entry.is_row:
            remedy = f"Write each of its times with an offset from UTC, as in {first.isoformat()}."
            raise InputError(f"{fault} {remedy}").at(entry.where)
        note(f"{fault} It runs from {first:%Y-%m-%d %H:%M %z} to {last:%Y-%m-%d %H:%M %z}.")
    return Plan(entry.key, entry.title, start_s, end_s, entry.has_end)


def _zoned(value: date, zone: str) -> datetime:
    """A plain date starts at midnight, and a time with no zone is in `zone`."""
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment.replace(tzinfo=moment.tzinfo or load_zone(zone))


def _read(path: Path, span: Span, locale: str | None) -> list[PlanEntry]:
    """Return every single plan, and the repeats in the span."""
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
    return _from_table(read_table(data, path, _COLUMNS), locale)


def _from_table(table: Table, locale: str | None) -> list[PlanEntry]:
    """Return each row's plan. All rows together show how dates and times are written."""
    if "date" not in table.keys:
        table = table._replace(keys=["date" if key == "day" else key for key in table.keys])
    had_rows = bool(table.rows)
    table = table.without(lambda row: _is_undecided(table.cells(row)), "no date or time")
    if had_rows and not table.rows:
        raise InputError("no row has a date and time. Write them as 2027-03-04 14:30.")
    layout = find_layout(table)
    rows = [cells | _split_range(cells) for cells in map(table.cells, table.rows)]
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
            name = layout.settings.get("timezone", Column()).cell(row)
            zone = load_zone(parse_zone(name)) if name else None
            start, end, length = _times(cells, dates, zone, may_lack_pm)
            pairs = list(zip(table.keys, row.cells, strict=False))
            # Many rows share a place, which is read only once.
            if (others := tuple(cell for key, cell in pairs if not key)) not in places:
                places[others] = _row_place(layout, row, f"{table.path}: {where}")
        title = cells.get("title") or cells.get("name") or cells.get("description", "")
        key = cells.get("uid") or f"{title} {start:%Y-%m-%d}"
        title = cells.get("title") or _teams(pairs) or title  # The key stays, as UIDs must.
        locations = [cell for key, cell in pairs if key == "location" and cell]
        place = places[others], max(locations, key=_is_position, default=layout.venue.cell(row))
        is_private = any(_says_private(*pair) for pair in pairs)
        entry = PlanEntry(where, key, title, start, end or start, length, *place, is_private)
        plans.append(entry._replace(is_row=True, has_end=end is not None))
    if plans and not any(each.title for each in plans):
        warn("the plans have no titles. Put them in a column called title.", where=(table.path,))
    return plans


def _is_undecided(cells: dict[str, str]) -> bool:
    """Whether a row is a footnote, or has words such as TBC for its date or its time."""
    starts = [cells[key][:100] for key in _STARTS if key in cells]
    return not starts or any(map(_UNDECIDED.fullmatch, starts))


def _teams(pairs: list[tuple[str, str]]) -> str:
    """A title such as Oakby v Fenton. Other columns called home and away may hold the score."""
    teams = {key: cell for key, cell in reversed(pairs) if cell and not cell.isdigit()}
    return "{home} v {away}".format_map(teams) if {"home", "away"} <= teams.keys() else ""


def _row_place(layout: Layout, row: Row, where: str) -> Entry:
    """Only a column that is plainly of towns is looked up, and never a club or a team."""
    town = layout.town
    is_town = town.cell(row) and town.role == "town" and town.rank is not Rank.QUALIFIED
    hidden = {layout.venue.at} if is_town else {layout.venue.at, layout.name.at, town.at}
    cells = ["" if at in hidden else cell for at, cell in enumerate(row.cells)]
    entries = row_entries(layout, row._replace(cells=cells), {}, where)
    return next((each for each in entries if each.keys() & {"place", "latitude", "longitude"}), {})


def _says_private(key: str, cell: str) -> bool:
    if key == "private":
        return cell.lower() not in _NO
    return key == "sensitivity" and bool(re.fullmatch(_PRIVATE, cell))


def _times(
    cells: dict[str, str], dates: Dates, zone: tzinfo | None, may_lack_pm: bool
) -> tuple[date, date | None, timedelta | None]:
    """Return a row's start, and any end and length. `may_lack_pm` is true of all the file."""
    day, clock = _day_and_clock([cells.get(key, "") for key in _STARTS], dates)
    last_day, end_clock = _day_and_clock([cells.get(key, "") for key in _ENDS], dates)
    if day is None:
        raise InputError("the plan has no date. Write its start as 2027-03-04 14:30.")
    # Beside an end, a length is not needed, and may be a distance.
    length = _length(cells) if "range" in cells or not (last_day or end_clock) else None
    if cells.get("all day", "").lower() in _YES or not (clock or end_clock or length is not None):
        # Outlook ends an all-day event at 00:00 on the day after.
        is_day_after = last_day and last_day > day and end_clock and not end_clock.since_midnight_s
        if (after := (last_day or day) + _DAY * (not is_day_after)) <= day:
            raise InputError(_BACKWARDS)
        return day, after, None
    # A workbook gives a time of midnight as a plain date. An offset on one time counts for both.
    start = (clock or _MIDNIGHT).on(day, (end_clock or _MIDNIGHT).zone or zone)
    if last_day or end_clock:
        end = (end_clock or _MIDNIGHT).on(last_day or day, start.tzinfo)
        end += _DAY * (not last_day and end < start)
    else:
        end = start + (length or timedelta())
    if end < start:
        raise InputError(_BACKWARDS)
    if "range" in cells and length not in (None, end - start):
        raise InputError(
            f"the plan's end, {show(cells['end'])}, does not fit its length. If that is an offset "
            "from UTC, write the start as 2027-03-04T14:30-05:00."
        )
    if not (clock or last_day) and (end - start) % _DAY:
        raise InputError("the plan has no starting time. Write one, as in 14:30.")
    likely_s = _EARLIEST_LIKELY_S if last_day or end_clock or length is not None else _KICK_OFF_S
    is_early = clock and may_lack_pm and HOUR_S <= clock.since_midnight_s < likely_s
    is_long = end_clock and not last_day and end - start > _DAY / 2
    if is_early or (is_long and _lacks_pm(clock, end_clock)):
        until = f" to {end:%H:%M}" * (end > start)
        raise InputError(
            f"the plan would run from {start:%H:%M}{until}, and may lack a pm. Write am or "
            "pm after each time, or use the 24-hour clock for both, as in 03:00 or 15:00. In a "
            "workbook, type an apostrophe before 03:00."
        )
    if last_day or end_clock:
        return start, end, None
    return start, None if length is None else end, length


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
    filled = [(cells[key], unit) for key, unit in units.items() if key in cells]
    texts = (cell + unit if re.fullmatch(r"[\d.,]+", cell) else cell for cell, unit in filled)
    parts_s = list(map(values.duration_s, texts))
    if len(parts_s) == 2 and (parts_s[1] >= HOUR_S or parts_s[0] % HOUR_S):
        parts_s.pop(0)  # Each column has the whole length, as in 1.5 and 90.
    return timedelta(seconds=sum(parts_s)) if parts_s else None
