"""VEVENTs in bulk, byte for byte as icalendar writes them.

Building one component for each event would be 99% of a build. So icalendar writes one specimen of
each kind of event and escapes each column of text in one call; here only the fields that differ
are filled in, and only the lines that need it go back to icalendar to be folded.
"""

import re
from datetime import timedelta
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from icalendar import Alarm, Event, vText
from icalendar.parser import Contentline

from sunical.sky.model import Ints
from sunical.units import DAY_S, HOUR_S, MINUTE_S, to_date, to_datetime

_UNFOLDED_OCTETS = 74
_SEPARATOR = "\uffff"  # A noncharacter, which the input stage removes from all text.


class Entries(NamedTuple):
    """Events of one kind, as columns. All-day events start and end at 00:00 UT."""

    uids: list[str]
    titles: list[str]
    descriptions: list[str]  # Left out if all are empty.
    start_s: Ints
    end_s: Ints | None
    all_day: bool = False
    alarms_s: tuple[int, ...] = ()


class Text(vText):
    """TEXT in which backslash-N stays so: icalendar would make a line break of it."""

    def to_ical(self) -> bytes:
        return b"\\\\".join(vText(part).to_ical() for part in self.split("\\"))


def serialise(entries: Entries, stamp_s: int) -> list[bytes]:
    if not entries.uids:
        return []
    frame, fields = _frame(
        entries.all_day,
        entries.end_s is not None,
        any(entries.descriptions),
        entries.alarms_s,
        stamp_s,
    )
    columns = {
        "summary": lambda: _lines(b"SUMMARY:", entries.titles),
        "description": lambda: _lines(b"DESCRIPTION:", entries.descriptions),
        "alarm": lambda: _lines(b"DESCRIPTION:", entries.titles),
        "uid": lambda: _lines(b"UID:", entries.uids),
        "start": lambda: _times(entries.start_s, entries.all_day),
        "end": lambda: _times(entries.end_s, entries.all_day),
    }
    filled = {field: columns[field]() for field in set(fields)}
    return [frame % row for row in zip(*(filled[field] for field in fields), strict=True)]


@lru_cache(maxsize=64)
def _frame(
    all_day: bool, has_end: bool, described: bool, alarms_s: tuple[int, ...], stamp_s: int
) -> tuple[bytes, tuple[str, ...]]:
    """A specimen with a `%s` for each field, and the fields in icalendar's order."""
    specimen = Event()
    when = to_date(0) if all_day else to_datetime(0)
    specimen.add("uid", "@uid")
    specimen.add("summary", "@summary")
    specimen.add("dtstamp", to_datetime(stamp_s))
    specimen.add("dtstart", when)
    specimen.add("transp", "TRANSPARENT")  # Or each event would mark its owner busy.
    if has_end:
        specimen.add("dtend", when)
    if described:
        specimen.add("description", "@description")
    for before_s in alarms_s:
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", "@alarm")
        alarm.add("trigger", timedelta(seconds=-before_s))
        specimen.add_component(alarm)
    text = specimen.to_ical().decode()
    text = re.sub(r"(?m)^(DT(START|END)[^:]*:)\w+", lambda m: f"{m[1]}@{m[2].lower()}", text)
    text = re.sub(
        r"(?m)^(SUMMARY|DESCRIPTION|UID):(?=@)", "", text
    )  # These lines are folded whole.
    return re.sub(r"@\w+", "%s", text).encode(), tuple(re.findall(r"@(\w+)", text))


def _lines(name: bytes, texts: list[str]) -> list[bytes]:
    escaped = Text(_SEPARATOR.join(texts)).to_ical()
    separator = _SEPARATOR.encode()
    lines = (name + escaped.replace(separator, separator + name)).split(separator)
    if max(map(len, lines)) <= _UNFOLDED_OCTETS:
        return lines
    return [line if len(line) <= _UNFOLDED_OCTETS else _folded(line) for line in lines]


@lru_cache(maxsize=4096)
def _folded(line: bytes) -> bytes:
    return bytes(Contentline(line.decode()).to_ical())


def _times(instants_s: Ints | None, all_day: bool) -> list[bytes]:
    assert instants_s is not None
    days, seconds = np.divmod(instants_s, DAY_S)
    dates = map(_date, days.tolist())
    return list(dates if all_day else map(bytes.__add__, dates, map(_time, seconds.tolist())))


@cache
def _date(day: int) -> bytes:
    return to_date(day).isoformat().replace("-", "").encode()


@cache
def _time(second: int) -> bytes:
    return b"T%02d%02d%02dZ" % (second // HOUR_S, second % HOUR_S // MINUTE_S, second % MINUTE_S)
