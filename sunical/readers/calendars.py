"""Read plans from an iCalendar file. recurring-ical-events works out the repeats."""

import re
import warnings
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import pytz
from dateutil.rrule import rrule, rrulestr
from icalendar import Calendar
from icalendar.error import GloballyUniqueTZIDGuessed
from icalendar.timezone import tzp
from recurring_ical_events import EventAdapter, Series
from x_wr_timezone import UTCChangingWalker

from sunical.base import limits
from sunical.base.findings import InputError, located, note, show
from sunical.base.units import DAY_S, Span, to_date, to_datetime, to_day
from sunical.model import PlanEntry
from sunical.places.zones import load_zone
from sunical.readers.textfiles import decode

_APPLE_PLACE = "X-APPLE-STRUCTURED-LOCATION"
_TIMES = ("DTSTART", "DTEND", "RECURRENCE-ID", "RDATE", "EXDATE")
_REPEATS = ("RRULE", "RDATE", "RECURRENCE-ID")
_PLACE = ("LOCATION", "GEO", _APPLE_PLACE)
_OUTLOOK_ALL_DAY = "X-MICROSOFT-CDO-ALLDAYEVENT"
_READ = (
    *_TIMES, *_PLACE, _OUTLOOK_ALL_DAY, "RRULE", "EXRULE", "DURATION", "UID", "SEQUENCE", "SUMMARY",
    "STATUS", "CLASS", "PRODID", "CALSCALE", "X-WR-TIMEZONE",
)  # fmt: skip
# Parsing is most of the work, so only the lines that can change a plan are kept.
_USED_LINE = re.compile(
    r"^(?!SEQUENCE:0$|STATUS:CONFIRMED$|CLASS:PUBLIC$)"
    rf"(?:BEGIN|END|TZ\w+|{'|'.join(_READ)})[;:].*\S",
    re.M | re.I,
)
# Apple does not escape the address in a map pin's parameters, not even its line breaks.
_PIN_PARAMETERS = re.compile(
    rf"(?<=\n{_APPLE_PLACE});(?:(?!\n(?:X-APPLE-|BEGIN:|END:)|:geo:).)*+(?=:geo:)", re.S
)
_MOST_STEPS = 200_000  # Repeats, counted from each rule's start, which may be years before.
_LATE_YEARS = range(9920, 9960)  # Between them, these have every kind of February.
Component = Any  # icalendar types each property as a union of every kind of value.
# A start, an end, any exact length, the event, and a repeat's original start.
_Occurrence = tuple[date, Any, timedelta | None, Component, Any]
_FAULTS = (ValueError, TypeError, KeyError, AttributeError, OverflowError)  # Of a broken file.


def read_calendar(data: bytes, path: Path, span: Span) -> list[PlanEntry]:
    """Return every single plan, and the repeats in the span."""
    # A line can be folded in the middle of a character (RFC 5545, 3.1).
    text = decode(re.sub(rb"\r\n[ \t]", b"", data), path)
    lines = _USED_LINE.findall(_PIN_PARAMETERS.sub("", re.sub("\n[ \t]", "", text.strip())))
    if not lines or lines[-1].upper() != "END:VCALENDAR":
        raise InputError("this is not a whole calendar, with END:VCALENDAR. Export it again.")
    text = "\n".join(lines)
    span = span._replace(last_day=span.last_day + 1)  # The library leaves out the last day.
    _check_rules(text, span)
    tzp.use(tzp.name)  # Forget the zones that another file defined.
    try:
        # icalendar warns when it reads /mozilla.org/20050126_1/Europe/Berlin as Europe/Berlin.
        with warnings.catch_warnings(action="ignore", category=GloballyUniqueTZIDGuessed):
            calendars = Calendar.from_ical(text.encode(), multiple=True)
        events = [event for calendar in calendars for event in _events(calendar)]
    except _FAULTS as error:
        raise InputError(f"cannot be read as a calendar ({error}). Export it again.") from None
    by_uid: defaultdict[object, list[Component]] = defaultdict(list)
    for event in events:
        by_uid[str(event.get("UID", "")) or id(event)].append(event)
    plans: list[PlanEntry] = []
    for uid, versions in by_uid.items():
        # A build's log can be public.
        title = versions[0].get("SUMMARY", "")
        is_private = any(map(_is_private, versions))
        where = f"the private plan {show(uid)}" if is_private else f"the plan {show(title)}"
        try:
            plans += list(_plans(versions, span, where))
        except _FAULTS as error:
            if not isinstance(error, InputError):
                error = InputError(f"it cannot be read ({error}). Correct it.")
            if any(_may_matter(event, span) for event in versions):
                raise error.at(where) from None
            note(f"{where} starts outside the span, and is left out: {error}", where=(path,))
    return plans


def _may_matter(event: Component, span: Span) -> bool:
    """Whether a faulty event repeats, starts in the span, or has no start that can be read."""
    if any(name in event for name in _REPEATS) or "DTSTART" in dict(event.errors):
        return True
    return "DTSTART" not in event or to_day(event["DTSTART"].dt) in span.days


def _events(calendar: Component) -> Iterator[Component]:
    """Apply X-WR-TIMEZONE, which Google writes, to events that repeat or have no zone.

    Apple writes it too, but there a time has no zone only if its user chose "Floating".
    """
    is_apples = "Apple Inc" in calendar.get("PRODID", "")
    name = "" if is_apples else str(calendar.get("X-WR-TIMEZONE", ""))
    own_zone = UTCChangingWalker(load_zone(name)) if name in pytz.all_timezones_set else None
    for event in calendar.walk("VEVENT"):
        if own_zone and "DTSTART" in event and not event.errors:
            is_fixed = getattr(event["DTSTART"].dt, "tzinfo", None)
            if not is_fixed or any(name in event for name in _REPEATS):
                event = own_zone.walk_event(event)
        yield event


def _plans(versions: list[Component], span: Span, where: str) -> Iterator[PlanEntry]:
    """The plans with one UID."""
    first = next((each for each in versions if "RECURRENCE-ID" not in each), versions[0])
    for event in [first, *(each for each in versions if each is not first)]:
        if "RECURRENCE-ID" in event and not event.errors:
            _complete(event, first)
        _check(event)
        _include_last_day(event)
    is_series = any(name in event for event in versions for name in _REPEATS)
    occurrences = _repeats(first, versions, span) if is_series else _newest(versions)
    is_private = any(_is_private(each) for each in versions if "RECURRENCE-ID" not in each)
    for start, end, length, event, original in occurrences:
        if str(event.get("STATUS", "")).upper() != "CANCELLED":
            title, uid = str(event.get("SUMMARY", "")), str(event.get("UID", ""))
            # Only the original's day counts, so that a whole series can move by an hour too.
            day = original or (not uid and start)
            key = f"{uid or title} {day:%Y-%m-%d}" if day else uid
            if event.get(_OUTLOOK_ALL_DAY) == "TRUE" and _is_midnight(start):
                start, end, length = to_date(to_day(start)), to_date(to_day(end)), None
            if end == start and not isinstance(start, datetime):
                end += timedelta(days=1)  # Some programs end an all-day event on its own date.
            times = _with_our_rules(start), _with_our_rules(end), length
            place = _position(event), str(event.get("LOCATION", "")).strip()
            yield PlanEntry(where, key, title, *times, *place, is_private or _is_private(event))


def _is_private(event: Component) -> bool:
    """A class that is not known counts as private too (RFC 5545, 3.8.1.3)."""
    return "CLASS" in event and str(event["CLASS"]).strip().upper() not in ("", "PUBLIC")


def _complete(changed: Component, first: Component) -> None:
    """Fill in a changed occurrence from its series. Outlook writes only what differs."""
    is_at_same_place = changed.get("LOCATION") in (None, first.get("LOCATION"))
    place = _PLACE if is_at_same_place and not _position(changed) else ()
    for name in ("SUMMARY", _OUTLOOK_ALL_DAY, *place):
        if name in first:
            changed.setdefault(name, first[name])
    original = changed["RECURRENCE-ID"]
    if changed.get("STATUS") == "CANCELLED":
        changed.setdefault("DTSTART", original)
    # Some programs name the occurrence by its day alone. Outlook writes that as a midnight.
    start, day = getattr(first.get("DTSTART"), "dt", None), original.dt
    is_once_a_day = "RRULE" in first and "HOUR" not in str(first["RRULE"])
    if is_once_a_day and isinstance(start, datetime):
        is_day = type(day) is date or (_is_midnight(day) and day.tzinfo in (None, start.tzinfo))
        original.dt = datetime.combine(day, start.timetz()) if is_day else day


def _is_midnight(moment: date) -> bool:
    return isinstance(moment, datetime) and moment.time() == time()


def _newest(versions: list[Component]) -> Iterator[_Occurrence]:
    """Events that do not repeat. The library would take twice as long over them."""
    pairs = [(EventAdapter(event), event) for event in versions]
    newest = max(each.sequence for each, _ in pairs)
    by_span = {each.span: event for each, event in pairs if each.sequence == newest}
    for (start, end), event in by_span.items():
        yield start, end, _duration(event), event, None


def _repeats(first: Component, versions: list[Component], span: Span) -> Iterator[_Occurrence]:
    (start, end), written = EventAdapter(first).span, {e["DTSTART"].dt: e for e in versions}
    zone, exact = getattr(start, "tzinfo", None), _duration(first)
    # Each repeat lasts as long as the first, even across a clock change (RFC 5545, 3.8.5.3).
    if isinstance(start, datetime) and "DTEND" in first:
        exact = (
            max(end.astimezone(UTC) - start.astimezone(UTC), timedelta()) if zone else end - start
        )
    each: Any
    for each in Series(list(map(EventAdapter, versions))).between(*map(to_date, span)):
        event: Component = each.as_component(False)
        original = event["RECURRENCE-ID"].dt
        if zone and getattr(original, "tzinfo", None):
            original = original.astimezone(zone)
        length = exact if each.end - each.start == end - start else None
        length = _duration(written[each.start]) if each.start in written else length
        yield each.start, each.end, length, event, original


def _duration(event: Component) -> timedelta | None:
    """DURATION as elapsed time. None if it has days, which go by the clock (RFC 5545, 3.3.6)."""
    length = event["DURATION"].dt if "DURATION" in event else None
    return None if length and length.days else length


def _check(event: Component) -> None:
    """Refuse what icalendar passes over: a value that it cannot read, or an unknown zone."""
    for name, fault in event.errors:
        raise InputError(f"its {name or 'text'} cannot be read ({fault}). Correct it.")
    if "DTSTART" not in event:
        raise InputError("it has no start. Give it one, or remove it.")
    if "EXRULE" in event:
        raise InputError("EXRULE is obsolete, and is not read. List the days with EXDATE.")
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


def _position(event: Component) -> dict[str, object]:
    """The event's GEO, or else Apple's map pin."""
    if geo := event.get("GEO"):
        position = [geo.latitude, geo.longitude]
    else:
        apple = re.match(r"geo:(-?[\d.]+)\\?,(-?[\d.]+)", str(event.get(_APPLE_PLACE, "")))
        position = list(map(float, apple.groups())) if apple else []
    # Some programs write 0;0 for no position.
    return {"latitude": position[0], "longitude": position[1]} if any(position) else {}


def _check_rules(text: str, span: Span) -> None:
    """Refuse rules that would take too long to repeat, before the calendar is parsed.

    Zones are ignored, which moves a count by a day's worth.
    """
    first, last = (to_datetime(day * DAY_S).replace(tzinfo=None) for day in span)
    components = re.split(r"(?im)^BEGIN:(?:VEVENT|STANDARD|DAYLIGHT)\n", text)[1:]
    limits.check(len(components), limits.PLANS, "plans")
    plans, steps = sum("\nRRULE" not in each.upper() for each in components), 0
    listed = re.findall("^RDATE.*", text, re.M | re.I)
    plans += sum(line.count(",") + 1 for line in listed)
    limits.check(plans, limits.PLANS, "plans")
    for component in components:
        start = re.search(r"^DTSTART.*:(\d{8})(T\d{6})?", component, re.M | re.I)
        for rule in re.findall(r"^RRULE[^:\n]*:(.+)", component, re.M | re.I) if start else ():
            assert start
            with located(f"the rule {show(rule)}"):
                repeats, previous = _parsed_rule(rule.upper(), start[1] + (start[2] or "T000000"))
                goes_by_days = not re.search("FREQ=(WEEK|MONTH|YEAR)LY", rule.upper())
                for each in repeats:
                    steps += max(1, (each - previous).days * goes_by_days)
                    plans, previous = plans + (first <= each <= last), each
                    if plans > limits.PLANS or steps > _MOST_STEPS:
                        raise InputError(
                            f"with it, the file is over the limit of {limits.PLANS:,} plans in the "
                            f"span, or {_MOST_STEPS:,} repeats since they began. Repeat it less "
                            "often, or use a shorter span."
                        )
                    if each > last:
                        break


def _parsed_rule(rule: str, start_text: str) -> tuple[rrule, datetime]:
    """Return the rule and its start. dateutil would search to the year 9999 for one never due."""
    if re.search("FREQ=(SECOND|MINUTE)LY", rule) or ("HOURLY" in rule and "BYSETPOS" in rule):
        raise InputError("it is over the limit of a plain repeat each hour. Repeat it less often.")
    try:
        start = datetime.fromisoformat(start_text)
        parts = [part for part in rule.split(";") if part and not part.startswith("COUNT=-")]
        parsed = rrulestr(";".join(parts), dtstart=start, ignoretz=True)
        assert isinstance(parsed, rrule)
        if re.search(r"INTERVAL=(-|0*(;|$))", rule):
            raise ValueError("its interval is under 1")
        if "BY" in rule:
            # Start it in a like year near the end of time, where a search is short.
            year = next(e for e in _LATE_YEARS if monthrange(e, 2) == monthrange(start.year, 2))
            late = parsed.replace(dtstart=start.replace(year=year), count=1, until=None)
            if not list(late):
                raise ValueError("no day fits it")
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"it cannot be used ({error}). Correct it, or remove it.") from None
    return parsed, start
