"""One observer's solved days. Feeds, tables, graphs and pages are all made from them.

A margin of a few days is nearly always enough. But a polar night can begin months before the span.
Code that needs more days calls `SolarDays.look_further`, and is run again with a wider margin.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from sunical.base import arrays
from sunical.base.arrays import ALWAYS, NEVER, Bools, Floats, Intervals, Ints
from sunical.base.limits import DURATION_DAYS
from sunical.base.units import DAY_S, HOUR_S, SECONDS_PER_DEGREE, Span, year_days
from sunical.days import observer as terms
from sunical.days.observer import HORIZON, NADIR, ZENITH, Altitude, Observer, local_time
from sunical.places.zones import standard_meridian_degrees
from sunical.sky.crossings import Crossings, Level
from sunical.sky.ephemeris import SUN, Body
from sunical.sky.phases import Eclipse, eclipses_seen
from sunical.sky.precise import Precise
from sunical.sky.published import Published, Tomezzoli, Usno1990
from sunical.sky.skyline import skyline_crossings

Answer = TypeVar("Answer")
Solver = Precise | Published

_PUBLISHED = {"tomezzoli": Tomezzoli, "almanac": Usno1990}
_MOST_KEPT = 16  # Of the levels for one span, and of the spans for one place.
_SPARE_DAYS = 40  # A span borrows the solved days of one that is at most so much longer.
_ORDINARY_LEAD_HOURS = 3  # Western China has the most.


class Margin(NamedTuple):
    """How far beyond a span to solve. `PlaceSky` chooses the margin."""

    days: int
    doubtful_days: int  # The margin's outermost days, whose results may be incomplete.


_DAILY, _MONTHLY = Margin(days=5, doubtful_days=2), Margin(days=50, doubtful_days=32)
_YEARLY = Margin(days=372, doubtful_days=0)  # The Sun repeats itself each year.


class MarginTooNarrow(Exception):
    """The answer may depend on what lies beyond the days that were solved."""


class SolarDays:
    """One row for each solar noon of a span, and of a margin on either side.

    Consecutive noons take consecutive dates, unless the zone moved across the date line between
    them: Samoa has no row for 2011-12-30, and Kwajalein has two for 1969-09-30.
    """

    __slots__ = ("__dict__", "rows", "span")  # All else holds for any span within these days.

    def __init__(self, observer: Observer, span: Span, margin: Margin) -> None:
        self.observer, self.span, self.margin = observer, span, margin
        at_pole = abs(observer.latitude) == 90
        longitude = standard_meridian_degrees(observer.zone) if at_pole else observer.longitude
        first, last = span.first_day - margin.days, span.last_day + margin.days
        self.longitude, self._horizon = longitude, Level.horizon(observer.height_metres)
        scope = observer.latitude, longitude, first, last
        self.view_of = cache(partial(Precise, *scope))  # A body's solver, whatever the method.
        published = _PUBLISHED.get(observer.method)
        self.solver: Solver = published(*scope) if published else self.view_of(SUN)
        self.local = local_time(observer.zone, first - DURATION_DAYS - 2, last + DURATION_DAYS + 2)

        self.noons_s = self.solver.transits_s
        self.midnights_s = arrays.midpoints(self.noons_s)  # The solar midnight after each noon.
        # A zone that uses the date from across the date line is a whole day off solar time.
        ahead_s = self.local.standard_offset_s(self.noons_s) - longitude * SECONDS_PER_DEGREE
        self.dates: Ints = np.arange(first, last + 1) + np.round(ahead_s / DAY_S).astype(np.int64)
        self.rows = np.flatnonzero(self.in_span(self.dates))
        self.trusted_from_s = float(self.noons_s[margin.doubtful_days])
        self.trusted_to_s = float(self.noons_s[-1 - margin.doubtful_days])
        self._levels: dict[tuple[Altitude, Body], Crossings] = {}
        self._printed_s: dict[int, Ints] = {}
        self._eclipses: dict[Body, list[Eclipse]] = {}

    def over(self, span: Span) -> "SolarDays":
        """These days for a shorter span. The two share every result, even those still to come."""
        part = object.__new__(SolarDays)
        part.__dict__, part.span = self.__dict__, span
        part.rows = np.flatnonzero(part.in_span(part.dates))
        return part

    def look_further(self) -> None:
        """Make `PlaceSky` retry with a wider margin. Do nothing if this margin is the widest."""
        if self.margin.days < _YEARLY.days:
            raise MarginTooNarrow

    def in_span(self, days: Ints) -> Bools:
        return (self.span.first_day <= days) & (days <= self.span.last_day)

    def row_of(self, instants_s: Floats | Ints) -> Ints:
        """The row of the nearest solar noon."""
        return self.midnights_s.searchsorted(instants_s)

    def solar_day(self, instants_s: Floats | Ints) -> Ints:
        """The date of the nearest solar noon."""
        return self.dates[self.row_of(instants_s)]

    @cached_property
    def clock_lead_s(self) -> int:
        """How far the clock is ahead of the Sun, as with UTC in Tokyo. 0 in any ordinary zone."""
        lead_degrees = standard_meridian_degrees(self.observer.zone) - self.longitude
        lead_hours = round(((lead_degrees + 180) % 360 - 180) / 15)
        return lead_hours * HOUR_S if abs(lead_hours) > _ORDINARY_LEAD_HOURS else 0

    def rows_without(self, instants_s: Floats) -> Bools:
        rows = np.ones(len(self.dates), dtype=bool)
        rows[self.row_of(instants_s)] = False
        return rows

    def row_on(self, days: Ints) -> Ints:
        return self.dates.searchsorted(days)

    def bounds_s(self, day: int) -> tuple[float, float]:
        """The solar midnights before and after a day."""
        row = self.dates.searchsorted(day)
        return float(self.midnights_s[row - 1]), float(self.midnights_s[row])

    def crossings(self, altitude: Altitude, body: Body = SUN) -> Crossings:
        """A body's crossings of an altitude, ignoring any skyline."""
        if not (found := self._levels.get((altitude, body))):
            level = self._horizon if altitude is None else Level(altitude)
            found = self._solver_of(body).crossings(level)
            if len(self._levels) < _MOST_KEPT or altitude is HORIZON:
                self._levels[altitude, body] = found
        return found

    def solve_together(self, altitudes: Sequence[float]) -> None:
        """Cache the Sun's crossings of several altitudes. One search is faster than several."""
        keys = [(altitude, SUN) for altitude in altitudes]
        if isinstance(self.solver, Precise) and not self._levels.keys() >= set(keys):
            self._levels.update(zip(keys, self.solver.crossings_of_centre(altitudes), strict=True))

    def above(self, altitude: Altitude, body: Body = SUN) -> Intervals:
        """When a body is above an altitude, ignoring any skyline."""
        if altitude in (NADIR, ZENITH):
            return ALWAYS if altitude == NADIR else NEVER
        return self.crossings(altitude, body).above

    def eclipses(self, body: Body) -> list[Eclipse]:
        """The eclipses of the Sun, or of the Moon, that can be seen on these days."""
        if body not in self._eclipses:
            place = self.observer.latitude, self.longitude, self._horizon
            self._eclipses[body] = eclipses_seen(body, *place, self.noons_s[0], self.noons_s[-1])
        return self._eclipses[body]

    def azimuth_degrees(self, body: Body, instants_s: Floats) -> Floats:
        return self._solver_of(body).azimuth_degrees(instants_s)

    def altitude_degrees(self, body: Body, instants_s: Floats) -> Floats:
        return self.view_of(body).altitude_degrees(instants_s)

    @cached_property
    def sun(self) -> Crossings:
        """Sunrise, sunset and daylight. Behind a skyline, each day's first and last direct sun."""
        if not self.observer.skyline:
            return self.crossings(HORIZON)
        every = skyline_crossings(self.view_of(SUN), self.observer.skyline)
        first = arrays.differs_from_previous(self.row_of(every.rises_s))
        last = arrays.differs_from_next(self.row_of(every.sets_s))
        return Crossings(every.rises_s[first], every.sets_s[last], every.above)

    @cached_property
    def states(self) -> dict[int, str]:
        """The polar state of each row that has neither a sunrise nor a sunset."""
        down = terms.NO_DIRECT_SUN if self.observer.skyline else terms.POLAR_NIGHT
        rows = np.flatnonzero(self.rows_without(np.append(self.sun.rises_s, self.sun.sets_s)))
        states = np.where(self.sun.above.contains(self.noons_s[rows]), terms.MIDNIGHT_SUN, down)
        return dict(zip(rows.tolist(), states.tolist(), strict=True))

    @cached_property
    def lengths_s(self) -> Floats:
        """Time in the sun within 12 hours of each noon."""
        return self._sunlit_per_day_s(self._sunlit_s)

    @cached_property
    def changes_s(self) -> Floats:
        return np.diff(self.lengths_s, prepend=self.lengths_s[0])

    def printed_lengths_s(self, step_s: int) -> Ints:
        """Day lengths from the rounded times, so that `07:12 – 16:45` is always `9h 33m`."""
        if step_s not in self._printed_s:  # Every event's series asks.
            edges_s = self.local.rounded_s(self._sunlit_s, step_s).astype(np.float64)
            counts = (self._sunlit_per_day_s(edges_s) / step_s).round().astype(np.int64)
            self._printed_s[step_s] = counts * step_s
        return self._printed_s[step_s]

    def _solver_of(self, body: Body) -> Solver:
        """Only the Sun follows the observer's method."""
        return self.solver if body is SUN else self.view_of(body)

    @cached_property
    def _sunlit_s(self) -> Floats:
        """Alternating starts and ends of the periods of sunlight, clipped to finite values."""
        return np.clip(self.sun.above.edges_s, self.noons_s[0] - DAY_S, self.noons_s[-1] + DAY_S)

    def _sunlit_per_day_s(self, edges_s: Floats) -> Floats:
        if not edges_s.size:
            return np.zeros(len(self.noons_s))
        steps_s = np.diff(edges_s, prepend=0)
        steps_s[::2] = 0  # The time from an end to the next start is dark.
        sunlit_so_far_s = steps_s.cumsum()
        noons_s = np.round(self.noons_s)  # Whole seconds keep a full day at exactly 24 hours.
        before_s = np.interp(noons_s - DAY_S / 2, edges_s, sunlit_so_far_s)
        after_s = np.interp(noons_s + DAY_S / 2, edges_s, sunlit_so_far_s)
        return np.asarray(after_s - before_s).round(3)


class PlaceSky:
    """A cache of solved days, so that a place's feeds and pages can share the work."""

    def __init__(self, observer: Observer) -> None:
        self.observer = observer
        self._kept: list[SolarDays] = []  # The newest first.

    def days(self, span: Span) -> SolarDays:
        """The days with the narrowest margin, for results that depend on the span alone."""
        return self._solved(span, _DAILY)

    def with_enough_margin(
        self, solve: Callable[[SolarDays], Answer], span: Span, shift_s: int = 0
    ) -> Answer:
        """Call `solve`, widening the margin as needed. `shift_s` is the event's total offset."""
        # Doubled, because both ends of a period can be moved. The longest allowed offset is used
        # whatever the real one, so that events share their solved days.
        extra_days = 2 * DURATION_DAYS if shift_s >= DAY_S else 0

        def attempt(margin: Margin) -> Answer:
            return solve(self._solved(span, Margin(margin.days + extra_days, margin.doubtful_days)))

        for margin in (_DAILY, _MONTHLY):
            with suppress(MarginTooNarrow):
                return attempt(margin)
        return attempt(_YEARLY)

    def _solved(self, span: Span, margin: Margin) -> SolarDays:
        for kept in self._kept:
            if kept.span == span and kept.margin == margin:
                return kept
            is_near = len(kept.span.days) <= len(span.days) + _SPARE_DAYS
            if kept.margin == margin and is_near and kept.span.shared_with(span) == span:
                solved = kept.over(span)
                break
        else:
            solved = SolarDays(self.observer, span, margin)
        self._kept = [solved, *self._kept[: _MOST_KEPT - 1]]
        return solved


# Never reorder these: a variant's number is part of its UID.
EARLIEST_RISE, LATEST_RISE, EARLIEST_SET, LATEST_SET, SHORTEST_DAY, LONGEST_DAY = range(6)


def extremes(sky: PlaceSky, span: Span) -> tuple[Ints, Floats, Ints]:
    """The days, instants and variants of each calendar year's extremes that fall in the span."""
    every = (each for year in span.years for each in _of_year(sky.days(year_days(year))))
    found = sorted(each for each in every if span.first_day <= each[0] <= span.last_day)
    days, instants_s, variants = np.array(found, dtype=np.float64).reshape(-1, 3).T
    return days.astype(np.int64), instants_s, variants.astype(np.int64)


def _of_year(year: SolarDays) -> Iterator[tuple[int, float, int]]:
    for instants_s, first in ((year.sun.rises_s, EARLIEST_RISE), (year.sun.sets_s, EARLIEST_SET)):
        days = year.solar_day(instants_s)
        instants_s, days = instants_s[year.in_span(days)], days[year.in_span(days)]
        if days.size:
            # Clock time since the solar day began, so that a sunset after midnight counts as late.
            clock_s = instants_s + year.local.offset_s(instants_s) - days * DAY_S
            for variant, at in enumerate((clock_s.argmin(), clock_s.argmax()), first):
                yield days[at], instants_s[at], variant
    lengths_s = year.lengths_s[year.rows]
    for variant, at in ((SHORTEST_DAY, lengths_s.argmin()), (LONGEST_DAY, lengths_s.argmax())):
        # Weeks of midnight sun or polar night have no single longest or shortest day.
        if np.count_nonzero(lengths_s == lengths_s[at]) == 1 or 0 < lengths_s[at] < DAY_S:
            yield year.dates[year.rows[at]], year.noons_s[year.rows[at]], variant
