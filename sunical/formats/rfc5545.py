"""Write the same bytes as icalendar would, many times faster.

Building one component for each event would be 99% of a build. So icalendar writes only a
specimen: of the calendar, of each kind of event and of each escape. This module fills in the fields
that differ, a column at a time, and folds the lines that need it.
"""

from datetime import timedelta
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from icalendar import Alarm, Calendar, Component, Event, vDuration, vText, vUri

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, to_date, to_datetime
from sunical.text.columns import DAYS, SECONDS_OF_A_DAY, Lookup, filled

_REFRESH = vDuration(timedelta(hours=12))
_FOOTER = b"END:VCALENDAR\r\n"
_UNFOLDED_OCTETS = 74
# A specimen's value is a marker and then names of columns, as in "value DTSTART DTSTART-TIME".
_VALUE = "value"  # The columns are joined to make the value.
_LINE = "line"  # The column is the whole line, name and all, since it may have been folded.
_SEPARATOR = "\x1f"  # Parsing removes control characters from all text.
# Each escape is asked for separately, backslash first. Given a whole text, icalendar would also
# turn backslash-N into a line break.
_ESCAPES = [(character.encode(), vText(character).to_ical()) for character in "\\;,\n"]

compact_dates = Lookup(lambda day: to_date(day).strftime("%Y%m%d").encode(), DAYS)
_compact_times = Lookup(
    lambda second: to_datetime(second).strftime("T%H%M%SZ").encode(), SECONDS_OF_A_DAY
)


class Entries(NamedTuple):
    """Events of one kind, as columns. All-day events start and end at 00:00 UT."""

    uids: list[bytes]  # Short, and with nothing to escape.
    titles: list[str]
    descriptions: list[str]  # Left out if all are empty.
    start_s: Ints
    end_s: Ints | None
    all_day: bool = False
    alarms_s: tuple[int, ...] = ()
    alarms_from_s: Ints | None = None  # What the alarms count back from, if not the start.


class _Frame(NamedTuple):
    """A specimen, cut where each of `fields` goes."""

    literals: list[bytes]
    fields: list[str]

    def fill(self, columns: dict[str, list[bytes]]) -> list[bytes]:
        return filled(self.literals, *(columns[field] for field in self.fields))


def calendar(name: str, about: str, url: str, kinds: list[Entries], stamp_s: int) -> bytes:
    """A whole calendar, with its events in order of their start."""
    texts = {"NAME": name, "X-WR-CALNAME": name, "X-WR-CALDESC": about}
    columns = {key: _lines(key, [text]) for key, text in texts.items()}
    columns["SOURCE"] = [_folded(b"SOURCE;VALUE=URI:" + url.encode())] if url else []
    header = _calendar_frame(bool(url)).fill(columns)[0].removesuffix(_FOOTER)
    events = list(chain.from_iterable(_events(each, stamp_s) for each in kinds if each.uids))
    order = np.concatenate([entries.start_s for entries in kinds]).argsort(kind="stable")
    return b"".join([header, *map(events.__getitem__, order.tolist()), _FOOTER])


def _events(entries: Entries, stamp_s: int) -> list[bytes]:
    columns = {"UID": entries.uids, "SUMMARY": _lines("SUMMARY", entries.titles)}
    if any(entries.descriptions):
        columns["DESCRIPTION"] = _lines("DESCRIPTION", entries.descriptions)
    if entries.alarms_s:
        columns["ALARM"] = _lines("DESCRIPTION", entries.titles)
    times_s = {"DTSTART": entries.start_s, "DTEND": entries.end_s}
    if entries.alarms_from_s is not None:
        for before_s in entries.alarms_s:
            times_s[f"TRIGGER-{before_s}"] = entries.alarms_from_s - before_s
    for key, instants_s in times_s.items():
        if instants_s is not None:
            days, seconds = np.divmod(instants_s, DAY_S)
            columns[key], columns[f"{key}-TIME"] = compact_dates(days), _compact_times(seconds)
    return _event_frame(tuple(columns), entries.all_day, entries.alarms_s, stamp_s).fill(columns)


@cache
def _calendar_frame(has_url: bool) -> _Frame:
    """No METHOD, which would need an ORGANIZER, and no VTIMEZONE, since all times are UTC."""
    specimen = Calendar()
    specimen.add("version", "2.0")
    specimen.add("prodid", "-//sunical//sunical//EN")
    for key in ("NAME", "X-WR-CALNAME", "X-WR-CALDESC"):  # Apps differ in which they read.
        specimen[key] = vText(f"{_LINE} {key}")
    specimen.add("refresh-interval", _REFRESH, parameters={"VALUE": "DURATION"})
    specimen["x-published-ttl"] = vText(_REFRESH.to_ical().decode())
    if has_url:
        specimen["source"] = vUri(f"{_LINE} SOURCE")
    return _frame(specimen)


@lru_cache(maxsize=64)
def _event_frame(
    fields: tuple[str, ...], all_day: bool, alarms_s: tuple[int, ...], stamp_s: int
) -> _Frame:
    specimen = Event()
    specimen.add("uid", f"{_VALUE} UID")
    specimen.add("dtstamp", to_datetime(stamp_s))
    specimen.add("transp", "TRANSPARENT")  # Or each event would mark its owner busy.
    for key in {"SUMMARY", "DESCRIPTION"}.intersection(fields):
        specimen.add(key, f"{_LINE} {key}")
    for key in {"DTSTART", "DTEND"}.intersection(fields):
        value = f"{_VALUE} {key}" if all_day else f"{_VALUE} {key} {key}-TIME"
        specimen[key] = vText(value, params={"VALUE": "DATE"} if all_day else {})
    for before_s in alarms_s:
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", f"{_LINE} ALARM")
        if (key := f"TRIGGER-{before_s}") in fields:
            alarm["trigger"] = vText(f"{_VALUE} {key} {key}-TIME", params={"VALUE": "DATE-TIME"})
        else:
            alarm.add("trigger", timedelta(seconds=-before_s))
        specimen.add_component(alarm)
    return _frame(specimen)


def _frame(specimen: Component) -> _Frame:
    lines, fields = [], []
    for line in specimen.to_ical().decode().split("\r\n"):
        name, _, value = line.partition(":")
        mark, *columns = value.split(" ")
        if mark == _LINE:
            lines.append(_SEPARATOR)
        elif mark == _VALUE:
            lines.append(f"{name}:" + _SEPARATOR * len(columns))
        else:
            lines.append(line)
        fields += columns
    return _Frame("\r\n".join(lines).encode().split(_SEPARATOR.encode()), fields)


def _lines(key: str, texts: list[str]) -> list[bytes]:
    """An escaped and folded line for each text. They are joined to be escaped in one pass."""
    column = (f"{key}:" + f"{_SEPARATOR}{key}:".join(texts)).encode()
    for character, escape in _ESCAPES:
        column = column.replace(character, escape)
    lines = column.split(_SEPARATOR.encode())
    if max(map(len, lines)) <= _UNFOLDED_OCTETS:
        return lines
    return [line if len(line) <= _UNFOLDED_OCTETS else _folded(line) for line in lines]


def _folded(line: bytes) -> bytes:
    """Fold a line where icalendar does: never inside a character or an escape."""
    pieces = []
    while len(line) > _UNFOLDED_OCTETS:
        cut = _UNFOLDED_OCTETS
        while line[cut] & 0xC0 == 0x80:  # A continuation byte of UTF-8.
            cut -= 1
        if line[cut - 1] in b"\\^":
            cut -= 1
        pieces.append(line[:cut])
        line = line[cut:]
    return b"\r\n ".join([*pieces, line])
