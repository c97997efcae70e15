"""The interface that all methods share: a `Solver` takes a `Level` and returns `Crossings`."""

from dataclasses import dataclass, field
from math import sqrt
from typing import NamedTuple, Protocol, Self

import numpy as np

from sunical.base.arrays import Floats, Intervals

REFRACTION_DEGREES = 34 / 60  # The standard value at the horizon.
SEMIDIAMETER_AT_1_AU_DEGREES = 0.266563889  # The Sun's (Tomezzoli 2001).


class Level(NamedTuple):
    """A geometric altitude, to be reached by a body's centre or by its upper limb."""

    degrees: float
    upper_limb: bool = False

    @classmethod
    def horizon(cls, height_metres: float) -> Self:
        dip_degrees = 0.03 * sqrt(height_metres)  # Tomezzoli 2001.
        return cls(-REFRACTION_DEGREES - dip_degrees, upper_limb=True)


@dataclass(frozen=True)
class Crossings:
    """When a body passes one level, within the days that were solved."""

    rises_s: Floats
    sets_s: Floats
    above: Intervals  # An interval that runs past the solved days has an infinite end.
    # The noons of days on which the method cannot be trusted.
    grazes_s: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def alternating(cls, changes_s: Floats, starts_above: bool) -> Self:
        """Crossings from instants at which the body alternately rises and sets."""
        ends_above = starts_above != len(changes_s) % 2
        before_s, after_s = [-np.inf] * starts_above, [np.inf] * ends_above
        above = Intervals.from_edges(np.concatenate([before_s, changes_s, after_s]))
        first_rise = 1 if starts_above else 0
        return cls(changes_s[first_rise::2].copy(), changes_s[1 - first_rise :: 2].copy(), above)


class Solver(Protocol):
    """One method, for one place and a run of mean solar days."""

    @property
    def transits_s(self) -> Floats:
        """The instants of zero hour angle: for the Sun, each day's solar noon."""

    def crossings(self, level: Level) -> Crossings: ...

    def azimuth_degrees(self, instants_s: Floats) -> Floats:
        """The azimuth, clockwise from north."""
