"""What goes into a calendar feed. `rfc5545.py` turns that into bytes."""

import re
from hashlib import sha256
from operator import add

import numpy as np

from sunical.base.arrays import Bools, Ints
from sunical.base.units import DAY_S, to_date
from sunical.days.observer import Observer
from sunical.formats.rfc5545 import Entries, calendar, compact_dates
from sunical.model import Calendar, Request, Series
from sunical.text import names
from sunical.text.language import from_the_right, language_of
from sunical.text.notices import Notice, retirement_notice
from sunical.text.schedule import Edition, Wording

_STAMP = re.compile(rb"\r\nDTSTAMP:\w+")


def write_feed(edition: Edition, stamp_s: int) -> bytes:
    lead, language = edition.calendar.lead, language_of(edition.calendar.lead)
    kinds = [_notice_entries(lead.observer, edition.notices)] if edition.notices else []
    for each in edition.schedules:
        kinds += [_notice_entries(each.request.observer, each.notices)]
        kinds += [e for column in each.columns for e in _with_alarms(column, each.request)]
    where = f"{names.position(lead.observer, language)}, {lead.observer.zone}."
    if lead.is_away:
        where = language.say("Times are local to each stop.")
    notes = [names.conditions(lead.observer, language), *edition.caveats, lead.publication.footnote]
    about = " ".join(filter(None, [where, *notes]))
    return _calendar(lead, edition.name, about, kinds, stamp_s)


def write_retired_feed(retired: Calendar, this_year: int, stamp_s: int) -> bytes:
    notice, lead = retirement_notice(retired, this_year), retired.lead
    name, kinds = names.calendar_name(retired), [_notice_entries(lead.observer, [notice])]
    return _calendar(lead, name, notice.description, kinds, stamp_s)


def _calendar(lead: Request, name: str, about: str, kinds: list[Entries], stamp_s: int) -> bytes:
    if language_of(lead).direction == "rtl":
        name, about = from_the_right(name), from_the_right(about)
        kinds = [
            each._replace(
                titles=list(map(from_the_right, each.titles)),
                descriptions=list(map(from_the_right, each.descriptions)),
            )
            for each in kinds
        ]
    return calendar(name, about, lead.publication.url, kinds, stamp_s)


def same_but_for_stamps(old: bytes, new: bytes) -> bool:
    return len(old) == len(new) and _STAMP.sub(b"", old) == _STAMP.sub(b"", new)


def _with_alarms(column: Wording, request: Request) -> list[Entries]:
    series, alarms_s = column.series, () if column.series.facts.notes else request.style.alarms_s
    if not (series.facts.all_day and alarms_s):
        return [_entries(column, request.observer, alarms_s)]
    # An all-day event starts at the subscriber's midnight, so its alarm needs an instant.
    shown_s, has_time = _shown_times_s(series, request.style.step_s)
    parts = (Wording(series.select(kept), request) for kept in (has_time, ~has_time))
    timed, untimed = (_entries(part, request.observer, alarms_s) for part in parts)
    return [timed._replace(alarms_from_s=shown_s[has_time]), untimed]


def _entries(column: Wording, observer: Observer, alarms_s: tuple[int, ...]) -> Entries:
    series, all_day = column.series, column.series.facts.all_day
    return Entries(
        uids=_series_uids(observer, series),
        titles=column.titles,
        descriptions=column.descriptions,
        start_s=series.days * DAY_S if all_day else series.start_s,
        end_s=(series.days + 1) * DAY_S if all_day else column.end_s if column.has_end else None,
        all_day=all_day,
        alarms_s=alarms_s,
    )


def _shown_times_s(series: Series, step_s: int) -> tuple[Ints, Bools]:
    """The first time in each all-day occurrence's title, and whether the title has one."""
    if not series.facts.is_day_line:
        return series.start_s, ~np.isin(series.variants, series.facts.length_variants)
    solved = series.solved
    changes_s = np.union1d(solved.sun.rises_s, solved.sun.sets_s)
    rows = solved.row_of(series.start_s)
    firsts = np.searchsorted(solved.row_of(changes_s), rows)
    first_s = np.append(changes_s, 0)[firsts]  # The 0 serves days after the last change.
    return series.local.rounded_s(first_s, step_s), ~np.isin(rows, list(solved.states))


def _notice_entries(observer: Observer, notices: list[Notice]) -> Entries:
    days = np.array([notice.day for notice in notices], dtype=np.int64)
    day_counts = np.array([notice.day_count for notice in notices], dtype=np.int64)
    return Entries(
        uids=[_uid(observer, f"notice:{notice.identity}") for notice in notices],
        titles=[notice.title for notice in notices],
        descriptions=[notice.description for notice in notices],
        start_s=days * DAY_S,
        end_s=(days + day_counts) * DAY_S,
        all_day=True,
    )


# UIDs must never change: every event would appear twice in every subscriber's calendar.


def _series_uids(observer: Observer, series: Series) -> list[bytes]:
    if series.facts.needs_plans:  # These have no time or position, so that a plan can move.
        pairs = zip(series.plans, series.repeats.tolist(), strict=True)
        return [_digest(f"plan {plan.key} {series.event.identity} {n}") for plan, n in pairs]
    if series.facts.is_yearly:
        identity = series.event.identity
        # A year has one of each, and its day can move with the method or the height.
        dated = zip(series.days.tolist(), series.variants.tolist(), strict=True)
        return [_uid(observer, f"{identity}:{to_date(day).year}:{each}") for day, each in dated]
    dates = compact_dates(series.days)
    suffixes = series.by_variant(
        [b"-" + _uid(observer, rule.identity) for rule in series.event.rules]
    )
    for at in np.flatnonzero(series.repeats).tolist():
        dates[at] += b"-%d" % (series.repeats[at] + 1)
    return list(map(add, dates, suffixes))


def _uid(observer: Observer, identity: str) -> bytes:
    # Adding zero turns −0 into 0, and 180° W is 180° E.
    latitude, longitude = round(observer.latitude, 4) + 0.0, round(observer.longitude, 4) + 0.0
    return _digest(f"{latitude:.4f},{180 if longitude == -180 else longitude:.4f} {identity}")


def _digest(key: str) -> bytes:
    return sha256(key.encode()).hexdigest()[:16].encode() + b"@sunical"
