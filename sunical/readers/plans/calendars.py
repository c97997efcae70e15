"""Read plans from an iCalendar file. recurring-ical-events works out the repeats."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import pytz
from icalendar import Calendar
from icalendar.timezone import tzp
from recurring_ical_events import EventAdapter, Series
from x_wr_timezone import UTCChangingWalker

from sunical.base.errors import InputError, located, show
from sunical.base.units import Span, to_date
from sunical.places.zones import load_zone
from sunical.readers.entries import ListEntry
from sunical.readers.plans.entry import PlanEntry
from sunical.readers.plans.rules import check_rules

_APPLE_PLACE = "X-APPLE-STRUCTURED-LOCATION"
_TIMES = ("DTSTART", "DTEND", "RECURRENCE-ID", "RDATE", "EXDATE")
_REPEATS = ("RRULE", "RDATE", "RECURRENCE-ID")
_READ = (*_TIMES, "RRULE", "DURATION", "UID", "SEQUENCE", "SUMMARY", "STATUS", "LOCATION", "GEO")
# Parsing is most of the work, so only the lines that can change a plan are kept.
_USED_LINE = re.compile(
    r"^(?!SEQUENCE:0$|STATUS:CONFIRMED$)"
    rf"(?:BEGIN|END|TZ\w+|CALSCALE|X-WR-TIMEZONE|{_APPLE_PLACE}|{'|'.join(_READ)})[;:].*\S",
    re.M | re.I,
)
Component = Any  # icalendar types each property as a union of every kind of value.
_FAULTS = (ValueError, TypeError, KeyError, AttributeError, OverflowError)  # Of a broken file.


def read_calendar(text: str, span: Span) -> list[PlanEntry]:
    lines = _USED_LINE.findall(re.sub("\n[ \t]", "", text.strip()))
    if not lines or lines[-1].upper() != "END:VCALENDAR":
        raise InputError("this is not a whole calendar, with END:VCALENDAR. Export it again.")
    text = "\n".join(lines)
    span = Span(span.first_day - 2, span.last_day + 3)  # Room for any zone.
    check_rules(text, span)
    tzp.use(tzp.name)  # Forget the zones that another file defined.
    try:
        calendars = Calendar.from_ical(text.encode(), multiple=True)
        events = [event for calendar in calendars for event in _events(calendar)]
    except _FAULTS as error:
        raise InputError(f"cannot be read as a calendar ({error}). Export it again.") from None
    by_uid: defaultdict[object, list[Component]] = defaultdict(list)
    for event in events:
        by_uid[str(event.get("UID", "")) or id(event)].append(event)
    plans: list[PlanEntry] = []
    for versions in by_uid.values():
        with located(where := f"the plan {show(versions[0].get('SUMMARY', ''))}"):
            try:
                plans += _plans(versions, span, where)
            except InputError:
                raise
            except _FAULTS as error:
                raise InputError(f"it cannot be read ({error}). Correct it.") from None
    return plans


def _events(calendar: Component) -> Iterator[Component]:
    """Apply X-WR-TIMEZONE, which Google writes, to events that repeat or have no zone."""
    name = str(calendar.get("X-WR-TIMEZONE", ""))
    own_zone = UTCChangingWalker(load_zone(name)) if name in pytz.all_timezones_set else None
    for event in calendar.walk("VEVENT"):
        if own_zone and "DTSTART" in event and not event.errors:
            is_fixed = getattr(event["DTSTART"].dt, "tzinfo", None)
            if not is_fixed or any(name in event for name in _REPEATS):
                event = own_zone.walk_event(event)
        yield event


def _plans(versions: list[Component], span: Span, where: str) -> Iterator[PlanEntry]:
    """The plans with one UID."""
    for event in versions:
        _check(event)
        _include_last_day(event)
    adapters = list(map(EventAdapter, versions))
    if not any(name in event for event in versions for name in _REPEATS):
        newest = max(each.sequence for each in adapters)
        pairs = zip(adapters, versions, strict=True)
        found = {each.span: (e, None) for each, e in pairs if each.sequence == newest}
        occurrences: list[tuple[Any, ...]] = [(*ends, *rest) for ends, rest in found.items()]
    else:
        first = next((e for e in versions if "RECURRENCE-ID" not in e), versions[0])
        zone, occurrences = getattr(first["DTSTART"].dt, "tzinfo", None), []
        for each in Series(adapters).between(*map(to_date, span)):
            repeat: Component = each.as_component(False)
            original = repeat["RECURRENCE-ID"].dt
            if zone and getattr(original, "tzinfo", None):
                original = original.astimezone(zone)
            occurrences.append((each.start, each.end, repeat, original))
    for start, end, event, original in occurrences:
        if str(event.get("STATUS", "")).upper() != "CANCELLED":
            title, uid = str(event.get("SUMMARY", "")), str(event.get("UID", ""))
            # Only the original's day counts, so that a whole series can move by an hour too.
            day = original or (not uid and start)
            key = f"{uid or title} {day:%Y-%m-%d}" if day else uid
            if end == start and not isinstance(start, datetime):
                end += timedelta(days=1)  # Some programs end an all-day event on its own date.
            times = _with_our_rules(start), _with_our_rules(end)
            length = event["DURATION"].dt if "DURATION" in event else None
            yield PlanEntry(
                where, key, title, *times, _place(event), bool(event.get("LOCATION")),
                length=None if length and length.days else length,  # Days go by the clock.
            )  # fmt: skip


def _check(event: Component) -> None:
    """Refuse what icalendar passes over: a value that it cannot read, or an unknown zone."""
    for name, fault in event.errors:
        raise InputError(f"its {name or 'text'} cannot be read ({fault}). Correct it.")
    if "DTSTART" not in event:
        raise InputError("it has no start. Give it one, or remove it.")
    for name in _TIMES:
        given = event.get(name, [])
        for value in given if isinstance(given, list) else [given]:
            moment = getattr(value, "dts", [value])[0].dt
            if "TZID" in value.params and isinstance(moment, datetime) and not moment.tzinfo:
                raise InputError(
                    f"its time zone {show(value.params['TZID'])} is unknown, and the file does "
                    "not define it. Change it to a name such as Europe/London."
                )
    start, end = event["DTSTART"].dt, EventAdapter(event).raw_end
    with suppress(TypeError):  # The library matches a date with a time, but would swap these.
        if end < start:
            raise InputError("it ends before it starts. Change either.")


def _include_last_day(event: Component) -> None:
    """Some programs end a timed rule with a plain date, which the library reads as 00:00 UTC."""
    start, rule = event["DTSTART"].dt, event.get("RRULE")
    last = rule.get("UNTIL", [None])[0] if isinstance(rule, dict) else None
    if type(last) is date and isinstance(start, datetime):
        end = datetime.combine(last, time(23, 59, 59), start.tzinfo)
        rule["UNTIL"] = [end.astimezone(UTC) if end.tzinfo else end]


def _with_our_rules(moment: date) -> date:
    """icalendar takes a zone's rules from the machine, where they may be old."""
    if isinstance(moment, datetime):
        name = getattr(moment.tzinfo, "key", "")
        return moment.replace(tzinfo=load_zone(name)) if name in pytz.all_timezones_set else moment
    return moment


def _place(event: Component) -> ListEntry | None:
    if geo := event.get("GEO"):
        position = [geo.latitude, geo.longitude]
    else:
        apple = re.match(r"geo:(-?[\d.]+)\\?,(-?[\d.]+)", str(event.get(_APPLE_PLACE, "")))
        position = list(map(float, apple.groups())) if apple else []
    if not any(position):  # Some programs write 0;0 for no position.
        return None
    name = str(event.get("LOCATION", "")).strip().partition("\n")[0][:80]
    entry: dict[str, object] = {"latitude": position[0], "longitude": position[1]}
    return ListEntry(entry | ({"name": name} if name else {}), cells={})
