"""The calendar feed: what goes into it. `rfc5545.py` turns that into bytes."""

import re
from typing import NamedTuple

import numpy as np

from sunical.base.errors import log
from sunical.base.stages import Staged, finish
from sunical.base.units import DAY_S
from sunical.formats.rfc5545 import Entries, calendar
from sunical.formats.uids import plain_uid, series_uids
from sunical.model.request import Request
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.notices import Notice, notices
from sunical.text.wording import Wording, worded

_LARGE_BYTES = 1_000_000  # Google's limit for an import, and reportedly for a subscription.
_STAMP = re.compile(rb"\r\nDTSTAMP:\w+")


class Feed(NamedTuple):
    data: bytes
    event_count: int
    notice_count: int


def write_feed(request: Request, stamp_s: int) -> Feed:
    return finish(feed_in_stages(request, stamp_s))


def feed_in_stages(request: Request, stamp_s: int) -> Staged[Feed]:
    wordings = {event: worded(request, event) for event in request.events}
    yield
    by_event = {event: _entries(wording) for event, wording in wordings.items()}
    yield
    kinds = [entries for own in by_event.values() for entries in own]
    event_count = sum(len(entries.uids) for entries in kinds)
    absent = [event for event, own in by_event.items() if not any(each.uids for each in own)]
    told = notices(request, event_count > 0, absent)
    kinds.insert(0, _notice_entries(request, told))

    name = names.calendar_name(request, language_of(request))
    data = calendar(name, _about(request), request.url, kinds, stamp_s)
    if len(data) > _LARGE_BYTES:
        log.warning(
            "The feed for %s is %.1f MB, and Google Calendar may refuse one over 1 MB. "
            "Use a shorter span or fewer events.",
            name, len(data) / 1e6,
        )  # fmt: skip
    return Feed(data, event_count, len(told))


def same_but_for_stamps(old: bytes, new: bytes) -> bool:
    return len(old) == len(new) and _STAMP.sub(b"", old) == _STAMP.sub(b"", new)


def _about(request: Request) -> str:
    language, observer = language_of(request), request.observer
    where = f"{names.position(observer, language)}, {observer.zone}"
    sentences = [names.conditions(observer, language), *names.caveats(request, language)]
    return f"{where}. {' '.join(sentences)}"


def _entries(wording: Wording) -> list[Entries]:
    request, series = wording.request, wording.series
    if series.facts.all_day:
        start_s, end_s = series.days * DAY_S, (series.days + 1) * DAY_S
    else:
        start_s, end_s = series.start_s, wording.end_s
    # A DTEND equal to DTSTART is invalid.
    has_end = series.facts.all_day or wording.has_end
    entries = Entries(
        uids=series_uids(request.observer, series),
        titles=wording.titles(),
        descriptions=wording.descriptions(),
        start_s=start_s,
        end_s=end_s if has_end else None,
        all_day=series.facts.all_day,
        alarms_s=request.alarms_s,
    )
    if not (series.facts.all_day and request.alarms_s):
        return [entries]
    # It starts at midnight wherever the subscriber is, so an alarm needs an instant of its own.
    shown_s, has_time = wording.shown_times_s()
    timed = entries.select(has_time)._replace(alarms_from_s=shown_s[has_time])
    return [timed, entries.select(~has_time)]


def _notice_entries(request: Request, told: list[Notice]) -> Entries:
    start_s = np.array([notice.day for notice in told], dtype=np.int64) * DAY_S
    return Entries(
        uids=[plain_uid(request.observer, f"notice:{notice.identity}") for notice in told],
        titles=[notice.title for notice in told],
        descriptions=[notice.description for notice in told],
        start_s=start_s,
        end_s=start_s + DAY_S,
        all_day=True,
    )
