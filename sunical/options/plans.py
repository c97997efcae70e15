"""Settle where and when each plan in a file is, for a request."""

from collections import Counter, defaultdict
from datetime import date, datetime, time
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.errors import located, log, show
from sunical.base.units import Span, to_day
from sunical.model.plan import Plan
from sunical.places.place import Place
from sunical.places.zones import load_zone
from sunical.readers.entries import listed_place
from sunical.readers.plans.entry import PlanEntry
from sunical.readers.plans.files import read_plans


class Venue(NamedTuple):
    """The plans at one place."""

    place: Place | None  # None for the plans that have no place of their own.
    options: dict[str, object]  # Any zone or height of the place's own, not yet parsed.
    entries: list[PlanEntry]

    def plans(self, zone: str) -> tuple[Plan, ...]:
        """A time with no zone is taken as being in `zone`."""
        found = []
        for each in self.entries:
            start_s, end_s = _instant_s(each.start, zone), _instant_s(each.end, zone)
            end_s = start_s + round(each.length.total_seconds()) if each.length else end_s
            found.append(Plan(each.key, each.title, start_s, max(start_s, end_s)))
        return tuple(found)

    @property
    def span(self) -> Span:
        """A little wider than the plans, whose own zones may not be the place's."""
        first = min(to_day(each.start) for each in self.entries)
        return Span(first - 2, max(to_day(each.end) for each in self.entries) + 2)


def read_venues(path: Path, span: Span, locale: str | None) -> list[Venue]:
    """The plans in or near a span, by place. The first venue is always the default place's."""
    entries = _with_unique_keys(read_plans(path, span, locale))
    near = [
        each
        for each in entries
        if span.first_day - 2 <= to_day(each.end) and to_day(each.start) <= span.last_day + 2
    ]
    by_place: defaultdict[str, list[PlanEntry]] = defaultdict(list, {repr(None): []})
    for each in near:
        if to_day(each.end) - to_day(each.start) > limits.PLAN_DAYS:
            log.warning("%s: %s lasts over a year, so it is left out.", path, show(each.title))
            continue
        title = " ".join(values.text(each.title[: limits.NAME_CHARACTERS]).split())
        by_place[repr(each.place)].append(each._replace(title=title))
    venues = [Venue(None, {}, by_place.pop(repr(None)))]
    for group in by_place.values():
        assert group[0].place
        with located(f"{path}: {group[0].where}"):
            venues.append(Venue(*listed_place(group[0].place), group))
    if instants := sum(each.start == each.end for each in near):
        log.warning("%s: plans with no length, in which no event can fall: %d.", path, instants)
    if outside := len(entries) - len(near):
        log.info("%s: plans outside the span: %s.", path, f"{outside:,}")
    return venues


def _with_unique_keys(entries: list[PlanEntry]) -> list[PlanEntry]:
    """Number the plans that share a key, in the order of the file."""
    seen: Counter[str] = Counter()
    numbered = []
    for each in entries:
        seen[each.key] += 1
        numbered.append(each._replace(key=f"{each.key} {seen[each.key]}"))
    return numbered


def _instant_s(value: date, zone: str) -> int:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return round(moment.replace(tzinfo=moment.tzinfo or load_zone(zone)).timestamp())
