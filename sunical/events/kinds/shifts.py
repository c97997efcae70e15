"""A moment moved by an offset, a share, rounding, its week or the season. It keeps its day."""

from dataclasses import field, replace
from fractions import Fraction

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats, differs_from_previous
from sunical.base.units import DAY_S, MINUTE_S
from sunical.days.calendars import DatedDays
from sunical.days.place_sky import SolarDays
from sunical.events.day_filter import EVERY_DAY
from sunical.events.facts import NOON_S, Facts
from sunical.events.kinds.choices import Replacing
from sunical.events.kinds.logic import OnDays, on_days
from sunical.events.node import Details, Instants, Message, Miss, Modified, Node, Scene, Stretches

_SHARES = {
    Fraction(1, 2): N_("half of {period:noun}"),
    Fraction(1, 7): N_("a seventh of {period:noun}"),
}
_ROUNDED = {
    "up": N_("{part:name}, rounded up to {step}"),
    "down": N_("{part:name}, rounded down to {step}"),
}
_MIDNIGHTS = {
    "up": N_("the midnight after {part:noun}"),
    "down": N_("the midnight before {part:noun}"),
}
_NEAR_S = DAY_S / 2  # A period further away than this belongs to another day.


class Offset(Modified):
    """A moment plus a duration. Make one with `offset`, which merges consecutive offsets."""

    offset_s: int

    form = "{part}{offset_s:+}s"
    suffix, amount = " {offset_s:interval}", "{offset_s:length}"

    def find_facts(self) -> Facts:
        return self.part.facts.shifted(self.offset_s)

    def solve(self, scene: Scene) -> Instants:
        found = scene.instants(self.part)
        return replace(found, times_s=found.times_s + self.offset_s)

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        return self.part.details(solved, starts_s - self.offset_s)

    @property
    def phrase(self) -> str:
        return _before_or_after(self.offset_s, self.part)


def offset(moment: Node, offset_s: int) -> Node:
    if isinstance(moment, Replacing):
        return Replacing(offset(moment.first, offset_s), offset(moment.second, offset_s))
    if isinstance(moment, Offset):
        return offset(moment.part, moment.offset_s + offset_s)
    if isinstance(moment, OnDays) and isinstance(moment.part, Offset) and not moment.days.all_lists:
        # `except` is no part of a UID, so the offsets on both sides of it merge too.
        return on_days(offset(moment.part, offset_s), moment.days)
    return Offset(moment, offset_s) if offset_s else moment


class Share(Modified):
    """An offset by a share of a period's nearest occurrence."""

    share: Fraction  # Negative for an earlier time.
    period: Node
    written: str = field(compare=False)  # The share as typed, so that `3/12` is not shown as `1/4`.

    form = "share({part},{share},{period})"
    figures = N_("{written:figures} of {period:part}")
    why_dropped = N_("On these days its period does not occur, or lasts over 24 hours.")

    def find_facts(self) -> Facts:
        facts = self.part.facts.derived().using(self.period.facts)
        most_s = facts.shift_s + int(abs(self.share) * DAY_S)
        usual_s = int(self.share * DAY_S / 2)  # Assume a 12-hour period.
        return facts.shifted(usual_s)._replace(shift_s=most_s)

    def solve(self, scene: Scene) -> Instants:
        found, periods = scene.instants(self.part), scene.stretches(self.period)
        lengths_s = _nearest_lengths_s(periods, found.times_s, prefer_later=self.share > 0)
        usable = lengths_s <= DAY_S
        return found[usable].moved_to(found.times_s[usable] + float(self.share) * lengths_s[usable])

    @property
    def suffix(self) -> str:
        return " −{figures}" if self.share < 0 else " +{figures}"

    @property
    def phrase(self) -> str:
        return _before_or_after(self.share, self.part)

    @property
    def amount(self) -> str:
        return _SHARES.get(abs(self.share), N_("{written:figures} of the length of {period:noun}"))


class Rounded(Modified):
    """A moment rounded to a step on the local clock, counted from midnight."""

    which: str  # "up" or "down".
    step_s: int

    form = "round-{which}({part},{step_s}s)"

    @property
    def is_phrase(self) -> bool:
        return self.step_s > MINUTE_S

    def find_facts(self) -> Facts:
        return self.part.facts.derived()._replace(shift_s=self.part.facts.shift_s + self.step_s)

    def solve(self, scene: Scene) -> Instants:
        found, local = scene.instants(self.part), scene.solved.local
        offsets_s = local.offset_s(found.times_s)
        steps = (found.times_s + offsets_s) / self.step_s
        wall_s = (np.ceil if self.which == "up" else np.floor)(steps).astype(np.int64) * self.step_s
        times_s = wall_s - offsets_s
        # Rounding across a clock change can miss the step. Then use the rounded wall time instead.
        is_on_step = local.wall_s(times_s) % self.step_s == 0
        times_s = np.where(is_on_step, times_s, local.instants_s(wall_s))
        return found.moved_to(times_s.astype(np.float64))

    @property
    def name(self) -> Message:
        return _ROUNDED if self.is_phrase else "{part:name}"  # Titles show whole minutes anyway.

    @property
    def phrase(self) -> Message:
        return _MIDNIGHTS if self.step_s == DAY_S else _ROUNDED

    @property
    def step(self) -> str:
        return N_("the minute") if self.step_s == MINUTE_S else "{step_s:length}"


def _nearest_lengths_s(periods: Stretches, instants_s: Floats, prefer_later: bool) -> Floats:
    """How long the period nearest to each instant lasts; infinite if none is near."""
    # Add a sentinel period at each infinity, so that every instant has a period on either side.
    start_s = np.concatenate([[-np.inf], periods.start_s, [np.inf]])
    end_s = np.concatenate([[-np.inf], periods.end_s, [np.inf]])
    lengths_s = np.concatenate([[np.inf], periods.end_s - periods.start_s, [np.inf]])
    later = start_s.searchsorted(instants_s, "right" if prefer_later else "left")
    since_s, until_s = instants_s - end_s[later - 1], start_s[later] - instants_s
    nearest_s = lengths_s[np.where(until_s < since_s, later, later - 1)]
    return np.where(np.minimum(since_s, until_s) <= _NEAR_S, nearest_s, np.inf)


def _before_or_after(sign: int | Fraction, moment: Node) -> str:
    if moment.parts:  # "A or B, whichever comes first, plus 5 minutes" needs no brackets.
        return N_("{part:name}, less {amount}") if sign < 0 else N_("{part:name}, plus {amount}")
    return N_("{amount} before {part:noun}") if sign < 0 else N_("{amount} after {part:noun}")


class Weekly(Node):
    """A moment held at one clock time for a week. A clock change cuts a week into two runs."""

    part: Node
    which: str  # "earliest" or "latest".
    first_weekday: int

    form = "weekly-{which}({first_weekday},{part})"
    name = {
        "earliest": N_("{part:name}, at its earliest in each week from {first_weekday:weekday}"),
        "latest": N_("{part:name}, at its latest in each week from {first_weekday:weekday}"),
    }
    is_phrase = True

    def find_facts(self) -> Facts:
        return self.part.facts.derived()._replace(days=EVERY_DAY, all_day=False)

    def solve(self, scene: Scene) -> Instants:
        solved, local = scene.solved, scene.solved.local
        if solved.margin.doubtful_days < 7:  # The weeks at both ends are incomplete.
            solved.look_further()
        found, days = scene.instants(self.part), np.unique(solved.dates)
        found = found[np.isin(found.days, days)]
        pick = np.fmin if self.which == "earliest" else np.fmax  # These skip days without it: NaN.
        own_s = np.full(len(days), np.nan)
        pick.at(own_s, days.searchsorted(found.days), found.times_s)

        # Clock times count from the midnight that begins the event's day, so they can pass 24:00.
        usual_s = local.instants_s(days * DAY_S + (self.facts.nominal_s or NOON_S))
        offsets_s = local.offset_s(np.where(np.isnan(own_s), usual_s, own_s))
        clocks_s = own_s + offsets_s - days * DAY_S
        is_first_day = DatedDays(days, solved.observer).weekdays == self.first_weekday
        starts_run = is_first_day | differs_from_previous(offsets_s)
        held_s = pick.reduceat(clocks_s, np.flatnonzero(starts_run))[starts_run.cumsum() - 1]

        has_time = ~np.isnan(held_s)
        times_s = local.instants_s(days[has_time] * DAY_S + held_s[has_time])
        # In a repeated hour, the clock time could otherwise fall on the wrong side of the moment.
        return Instants.at(pick(times_s, own_s[has_time]), days[has_time]).merged()

    def misses(self, scene: Scene) -> list[Miss]:
        return [miss.within(~scene.rows_with(self)) for miss in self.part.misses(scene)]


# The minutes at the equator, and how many more at latitude 55° on four days from winter to summer.
_CURVES = {
    "fajr": (75, (28.65, 19.44, 32.74, 48.10)),
    "isha": (75, (25.60, 2.05, -9.21, 6.14)),
    "isha-ahmer": (62, (17.40, -7.16, 5.12, 19.44)),
    "isha-abyad": (75, (25.60, 7.16, 36.84, 81.84)),
}
_KNOT_DAYS = (0, 91, 137, 183, 229, 275, 366)  # From the winter solstice, to summer and back.


class Seasonal(Modified):
    """The Moonsighting Committee's minutes from sunrise or sunset, by adhan 4.4.6's formulas."""

    curve: str

    form = "moonsighting-{curve}"
    phrase = ""  # Its part does not define it.

    def find_facts(self) -> Facts:
        return self.part.facts.derived()

    def solve(self, scene: Scene) -> Instants:
        found, latitude = scene.instants(self.part), scene.solved.observer.latitude
        base, points = _CURVES[self.curve]
        years = found.days.astype("datetime64[D]").astype("datetime64[Y]")
        first, after = (e.astype("datetime64[D]").astype(np.int64) for e in (years, years + 1))
        solstice = first - 11 if latitude >= 0 else after - 194  # The winter's, as adhan dates it.
        days = (found.days - solstice) % (after - first)
        extra: Floats = np.interp(days, _KNOT_DAYS, [*points, *points[-2::-1]])
        offsets_s = (base + extra * abs(latitude) / 55) * MINUTE_S
        return found.moved_to(found.times_s + (-offsets_s if self.curve == "fajr" else offsets_s))
