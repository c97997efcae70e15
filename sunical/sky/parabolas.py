"""Parabolic interpolation of a smooth function that is sampled each minute, at "knots"."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.intervals import NEVER, Intervals

KNOT_STEP_S = 60


class Parabola(NamedTuple):
    """The parabola through three consecutive knots."""

    middle_s: float
    value: float
    slope: float  # Per second.
    bend: float  # Half the second derivative.

    @staticmethod
    def around(knot: int, knots_s: Floats, values: Floats) -> "Parabola":
        knot = min(max(knot, 1), len(values) - 2)
        before, value, after = values[knot - 1 : knot + 2].tolist()
        slope = (after - before) / (2 * KNOT_STEP_S)
        bend = (before - 2 * value + after) / (2 * KNOT_STEP_S**2)
        return Parabola(float(knots_s[knot]), value, slope, bend)

    @property
    def vertex_s(self) -> float:
        return self.middle_s - self.slope / (2 * self.bend)

    def at(self, instant_s: float) -> float:
        since_s = instant_s - self.middle_s
        return self.value + since_s * (self.slope + since_s * self.bend)

    def zero_s(self, direction: int) -> float:
        """The instant at which the parabola rises (+1) or falls (−1) through zero."""
        slope_there = direction * sqrt(self.slope**2 - 4 * self.bend * self.value)
        return self.middle_s + (slope_there - self.slope) / (2 * self.bend)


def when_positive(knots_s: Floats, values: Floats) -> Intervals:
    """The interval in which a function with one peak is positive, even if it holds no knot."""
    top = int(values.argmax())
    if values[top] > 0:
        first, last = np.flatnonzero(values > 0)[[0, -1]].tolist()
        rising, falling = (Parabola.around(at, knots_s, values) for at in (first, last))
    else:
        rising = falling = Parabola.around(top, knots_s, values)
        if top in (0, len(values) - 1) or rising.at(rising.vertex_s) <= 0:
            return NEVER
    return Intervals(np.array([rising.zero_s(+1)]), np.array([falling.zero_s(-1)]))
