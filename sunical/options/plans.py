"""Settle where and when each plan in a file is, for a request."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.base.units import Span, to_datetime, to_day
from sunical.model.plan import Plan, PlanEntry
from sunical.places.links import is_map_link, parse_link
from sunical.places.place import Place
from sunical.places.zones import load_zone, utc_offset_s
from sunical.readers.entries import Entry, listed_place
from sunical.readers.plans import read_plans

_DAY = timedelta(days=1)
_ZONE_DAYS = 2  # How far a plan's own zone can move its date from its place's.
_COORDINATES = re.compile(r"[-+−]?\d+\.\d+ ?[,; ] ?[-+−]?\d+\.\d+")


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


def read_venues(path: Path, span: Span, locale: str | None) -> list[Venue]:
    """The plans in or near a span, by place. The first venue is always the default place's."""
    span = Span(span.first_day - _ZONE_DAYS, span.last_day + _ZONE_DAYS)
    by_place: defaultdict[str, list[PlanEntry]] = defaultdict(list, {repr({}): []})
    seen, outside, instants = Counter[str](), 0, 0
    for each in read_plans(path, span, locale):
        seen[each.key] += 1  # Plans that share a key are numbered in the order of the file.
        days = Span(to_day(each.start), to_day(each.end))
        if not days.shared_with(span).days:
            outside += 1
        elif days.last_day - days.first_day > limits.PLAN_DAYS:
            log.warning("%s: %s lasts over a year, so it is left out.", path, show(each.title))
        else:
            title = " ".join(values.text(each.title[: limits.NAME_CHARACTERS]).split())
            key, place = f"{each.key} {seen[each.key]}", _place(each)
            by_place[repr(place)].append(each._replace(key=key, title=title, place=place))
            instants += each.start == each.end
    if instants:
        log.warning("%s: plans with no length, in which no event can fall: %d.", path, instants)
    if outside:
        log.info("%s: plans outside the span, which --year can change: %s.", path, f"{outside:,}")
    venues = [Venue(None, {}, by_place.pop(repr({})))]
    for group in by_place.values():
        with located(f"{path}: {group[0].where}"):
            venues.append(Venue(*listed_place(group[0].place), group))
    return venues


def _place(plan: PlanEntry) -> Entry:
    """A plan's location names its coordinates. With no place, it counts if it is a position."""
    if plan.place:
        name = plan.location.partition("\n")[0][:80]
        return plan.place if "place" in plan.place or not name else {"name": name} | plan.place
    with suppress(InputError):  # A short link holds no position.
        is_link = is_map_link(plan.location) and parse_link(plan.location)
        if is_link or _COORDINATES.fullmatch(plan.location):
            return {"place": plan.location}
    return {}


def _plan(entry: PlanEntry, zone: str) -> Plan:
    start, end = _zoned(entry.start, zone), _zoned(entry.end, zone)
    (start_s, start_is_odd), (end_s, end_is_odd) = _instant_s(start), _instant_s(end)
    if entry.length:
        end_s, end_is_odd = start_s + round(entry.length.total_seconds()), False
    elif end_s <= start_s:  # A skipped time has moved the start, so the end moves with it.
        end_s = start_s + max(0, round((end - start).total_seconds()))
    if (start_is_odd or end_is_odd) and isinstance(entry.start, datetime):
        ends = (to_datetime(each_s, start.tzinfo or UTC) for each_s in (start_s, end_s))
        log.warning(
            "%s has a time that the clocks skip or repeat, so it is taken to run from %s to %s.",
            show(entry.title), *(f"{each:%Y-%m-%d %H:%M %z}" for each in ends),
        )  # fmt: skip
    return Plan(entry.key, entry.title, start_s, end_s)


def _zoned(value: date, zone: str) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment.replace(tzinfo=moment.tzinfo or load_zone(zone))


def _instant_s(moment: datetime) -> tuple[int, bool]:
    """Also say if the clocks skip or repeat the time. Then the old offset holds (RFC 5545, 3.3.5).

    The offsets are compared by hand, since a calendar's own zone ignores `fold` in a skipped hour.
    """
    before_s, after_s = utc_offset_s(moment - _DAY), utc_offset_s(moment + _DAY)
    wall_s = round(moment.replace(tzinfo=UTC).timestamp())
    if before_s == after_s:
        return wall_s - before_s, False
    zone = moment.tzinfo or UTC
    fits_s = [s for s in (before_s, after_s) if utc_offset_s(to_datetime(wall_s - s, zone)) == s]
    return wall_s - (fits_s[-moment.fold] if fits_s else before_s), len(fits_s) != 1
