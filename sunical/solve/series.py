"""An event's occurrences in a span: solved with enough margin, chosen, and rounded once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats, Ints, count_earlier_equals, positions
from sunical.base.errors import InputError, show
from sunical.base.units import DAY_S
from sunical.days.observer import Observer
from sunical.days.place_sky import with_enough_margin
from sunical.days.solar_days import HORIZON, NADIR, ZENITH, SolarDays
from sunical.events.day_filter import DayFilter
from sunical.events.facts import Facts
from sunical.events.lists import Event
from sunical.events.node import Scene
from sunical.events.times import Instants, Stretches
from sunical.sky.ephemeris import SUN

_LONGEST_S = 400 * DAY_S  # A year, and room for offsets. At a pole, sunrise..sunrise takes that.


class Cautions(NamedTuple):
    """For the warnings, which whoever uses a series logs: it may have come from a cache."""

    first_trimmed_day: int | None
    first_grazing_day: int | None


@dataclass(frozen=True, eq=False)
class Series:
    """Every occurrence of one event, as columns. In order of time, which is not always of day."""

    event: Event
    solved: SolarDays
    cautions: Cautions
    days: Ints
    variants: Ints  # Which season, phase or extreme.
    start_s: Ints
    exact_start_s: Floats
    end_s: Ints | None = None  # Only periods have an end of their own.
    exact_end_s: Floats | None = None
    period_repeats: Ints | None = None  # These count the periods that were dropped, too.

    @property
    def repeats(self) -> Ints:
        """How many occurrences came before each on its day."""
        if self.period_repeats is None:
            return count_earlier_equals(self.days)
        return self.period_repeats

    @property
    def facts(self) -> Facts:
        return self.event.facts

    @cached_property
    def azimuth_degrees(self) -> Floats:
        return self._azimuths_degrees(self.exact_start_s)

    @cached_property
    def end_azimuth_degrees(self) -> Floats:
        if self.exact_end_s is None:
            return self.azimuth_degrees
        return self._azimuths_degrees(self.exact_end_s)

    def _azimuths_degrees(self, instants_s: Floats) -> Floats:
        if not self.facts.variant_bodies:
            return self.solved.azimuth_degrees(self.facts.body or SUN, instants_s)
        azimuths = np.empty(len(instants_s))
        for variant in set(self.variants.tolist()):
            own, body = self.variants == variant, self.facts.variant_bodies[variant]
            azimuths[own] = self.solved.azimuth_degrees(body, instants_s[own])
        return azimuths


def find_series(
    event: Event, observer: Observer, first_day: int, last_day: int, days: DayFilter, step_s: int
) -> Series:
    def solve(solved: SolarDays) -> Series:
        scene = Scene(solved, step_s)
        found = event.node.solve_on(scene, days)
        cautions = Cautions(
            _first_in_span(solved, scene.trimmed_days), _first_in_span(solved, _grazing_days(scene))
        )
        if isinstance(found, Instants):
            return _of_instants(event, solved, found, step_s, cautions)
        return _of_stretches(event, solved, found, step_s, cautions)

    return with_enough_margin(solve, observer, first_day, last_day, event.facts.shift_s)


def _of_instants(
    event: Event, solved: SolarDays, found: Instants, step_s: int, cautions: Cautions
) -> Series:
    kept = positions(solved.in_span(found.days))
    days, times_s = found.days[kept], found.times_s[kept]
    return Series(
        event=event,
        solved=solved,
        cautions=cautions,
        days=days,
        variants=found.variants[kept],
        start_s=solved.local.rounded_s(times_s, step_s),
        exact_start_s=times_s,
    )


def _of_stretches(
    event: Event, solved: SolarDays, found: Stretches, step_s: int, cautions: Cautions
) -> Series:
    # One that began before the span counts only if it covers the whole first day.
    opens_s, closes_s = solved.bounds_s(solved.first_day)
    covers_first_day = (found.start_s <= opens_s) & (closes_s <= found.end_s)
    found = found[solved.in_span(found.days) | (covers_first_day & (found.days < solved.first_day))]

    shift_s = event.facts.shift_s
    starts_in_doubt = found.start_s < solved.trusted_from_s + shift_s
    ends_in_doubt = found.end_s > solved.trusted_to_s - shift_s
    if (starts_in_doubt | ends_in_doubt).any():
        solved.look_further()
    if (found.end_s - found.start_s > _LONGEST_S).any():
        raise InputError(
            f"{show(event.text)} never ends here, or lasts over a year, so it cannot be an event. "
            "Narrow it, or list its parts with commas."
        )

    start_s = solved.local.rounded_s(found.start_s, step_s)
    end_s = solved.local.rounded_s(found.end_s, step_s)
    lasting = start_s < end_s  # The rounding can leave nothing.
    found = found[lasting]
    return Series(
        event=event,
        solved=solved,
        cautions=cautions,
        days=found.days,
        variants=found.variants,
        start_s=start_s[lasting],
        exact_start_s=found.start_s,
        end_s=end_s[lasting],
        exact_end_s=found.end_s,
        period_repeats=found.repeats,
    )


def _first_in_span(solved: SolarDays, days: list[int]) -> int | None:
    inside = [day for day in days if solved.first_day <= day <= solved.last_day]
    return min(inside) if inside else None


def _grazing_days(scene: Scene) -> list[int]:
    """Those on which a published method cannot be trusted."""
    solved = scene.solved
    if solved.observer.method == "precise":
        return []
    altitudes = (scene.altitudes | {HORIZON}) - {NADIR, ZENITH}  # Each day's length needs HORIZON.
    grazes_s = np.concatenate([solved.crossings(altitude).grazes_s for altitude in altitudes])
    return list(solved.solar_day(grazes_s).tolist())
