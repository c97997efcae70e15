"""A feed's next few entries, parsed from the same bytes that a calendar app will get."""

import re
from datetime import date, datetime
from typing import NamedTuple

import icalendar

from sunical.base.units import HOUR_S, MINUTE_S, to_datetime, to_day
from sunical.formats.ics import write_feed
from sunical.options.dates import now_s, today
from sunical.places.zones import load_zone
from sunical.text.schedule import Schedule

_ENTRIES = 6
_EVENT = re.compile(rb"^BEGIN:VEVENT\r\n.*?^END:VEVENT\r\n", re.DOTALL | re.MULTILINE)
_TIME = re.compile(rb"^DT(?:START|END)[^:]*:(\w+)", re.MULTILINE)


class Entry(NamedTuple):
    day: int
    clock: str  # Empty for an all-day entry.
    title: str
    description: str


def next_entries(schedule: Schedule) -> list[Entry]:
    """The feed's next entries, or its first ones if the whole span is in the past."""
    # Only the entries shown are parsed by icalendar, which would take a second for them all.
    events = _EVENT.findall(write_feed(schedule, now_s()))
    now = to_datetime(now_s()).strftime("%Y%m%dT%H%M%SZ").encode()
    date_there = today(schedule.request.observer.zone).strftime("%Y%m%d").encode()

    def is_over(event: bytes) -> bool:
        end: bytes = max(_TIME.findall(event))
        return end <= (now if b"T" in end else date_there)

    coming = [event for event in events if not is_over(event)]
    entries = [_entry(event, schedule) for event in (coming or events)[:_ENTRIES]]
    if coming and (past := [event for event in events if is_over(event)]):
        # If the latest past entry is a notice, such as of polar night, show it to explain the gap.
        latest = _entry(past[-1], schedule)
        notices = (each for each in schedule.notices if not each.identity.startswith("absent:"))
        if any(latest.title == each.title for each in notices):
            entries.insert(0, latest)
    return sorted(entries, key=lambda entry: (entry.day, bool(entry.clock)))


def _entry(data: bytes, schedule: Schedule) -> Entry:
    event = icalendar.Event.from_ical(data)
    start: date = event.decoded("DTSTART")
    clock = ""
    if isinstance(start, datetime):
        local = start.astimezone(load_zone(schedule.request.observer.zone))
        second_of_day = local.hour * HOUR_S + local.minute * MINUTE_S + local.second
        start, clock = local.date(), schedule.language.clock(second_of_day)
    return Entry(to_day(start), clock, str(event["SUMMARY"]), str(event.get("DESCRIPTION", "")))
