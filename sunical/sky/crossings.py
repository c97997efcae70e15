"""When a body crosses a level, and a search that finds every crossing of any function of time."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from sunical.base.arrays import Floats, Intervals, midpoints

Function = Callable[[Floats], Floats]

REFRACTION_DEGREES = 34 / 60  # The standard value at the horizon.
_TOLERANCE_S = 0.001
# A secant through points this near has the true slope, so a step this small is all the error.
_NEAR_S, _NEAR_TOLERANCE_S = 60, 0.05
_SECANT_STEPS = 10  # Smooth functions need two or three; after these, only bisection is used.
_SLOPE_STEP_S = 1.0


class Level(NamedTuple):
    """A geometric altitude, to be reached by a body's centre or by its upper limb."""

    degrees: float
    upper_limb: bool = False

    @classmethod
    def horizon(cls, height_metres: float) -> Self:
        dip_degrees = 0.03 * sqrt(height_metres)  # Tomezzoli 2001.
        return cls(-REFRACTION_DEGREES - dip_degrees, upper_limb=True)


class Crossings(NamedTuple):
    """When a body passes one level, within the days that were solved."""

    rises_s: Floats
    sets_s: Floats
    above: Intervals  # An interval that runs past the solved days has an infinite end.
    grazes_s: Floats = np.empty(0)  # The noons of days on which the method cannot be trusted.

    @classmethod
    def alternating(cls, changes_s: Floats, starts_above: bool) -> Self:
        """Crossings from instants at which the body alternately rises and sets."""
        ends_above = starts_above != len(changes_s) % 2
        before_s, after_s = [-np.inf] * starts_above, [np.inf] * ends_above
        above = Intervals.from_edges(np.concatenate([before_s, changes_s, after_s]))
        first_rise = 1 if starts_above else 0
        return cls(changes_s[first_rise::2].copy(), changes_s[1 - first_rise :: 2].copy(), above)


def level_crossings(
    function: Function, levels: Sequence[float] | Floats, knots_s: Floats, slack: float = 0.0
) -> list[Crossings]:
    """When `function` crosses each level. One search for them all is much faster than several.

    Each knot must be near at most one turning point, whose value is within `slack` of the knot's.
    So only a knot within `slack` of a level can hide a brief excursion past it. Near such a knot,
    the turning point is found and added as a knot.
    """
    levels, at_knots = np.array(levels), function(knots_s)
    close = np.flatnonzero((np.abs(at_knots[1:-1] - levels[:, None]) < slack).any(axis=0)) + 1
    if close.size:
        between_s = midpoints(knots_s)
        turns_s = roots_between(partial(_slope, function), between_s[close - 1], between_s[close])
        knots_s, order = np.unique(np.concatenate([knots_s, turns_s]), return_index=True)
        at_knots = np.concatenate([at_knots, function(turns_s)])[order]
    is_above = at_knots > levels[:, None]  # A row for each level.
    rows, early = (is_above[:, 1:] != is_above[:, :-1]).nonzero()
    ends = np.array([early, early + 1])
    roots_s = _roots(function, levels[rows], knots_s[ends], at_knots[ends])
    starts = enumerate(is_above[:, 0].tolist())
    return [Crossings.alternating(roots_s[rows == row], above) for row, above in starts]


def roots_between(function: Function, early_s: Floats, late_s: Floats) -> Floats:
    """One root for each interval that has one end above zero, and the other not."""
    ends_s, at_ends = np.array([early_s, late_s]), np.array([function(early_s), function(late_s)])
    changes = (at_ends[0] > 0) != (at_ends[1] > 0)
    return _roots(function, np.zeros(changes.sum()), ends_s[:, changes], at_ends[:, changes])


def _slope(function: Function, instants_s: Floats) -> Floats:
    both = function(np.concatenate([instants_s + _SLOPE_STEP_S, instants_s - _SLOPE_STEP_S]))
    return both[: len(instants_s)] - both[len(instants_s) :]


def _roots(function: Function, levels: Floats, ends_s: Floats, at_ends: Floats) -> Floats:
    """The instant in each interval at which `function` equals its level, by bracketed secants."""
    (early_s, late_s), (at_early, at_late) = ends_s, at_ends
    rising, rise, length_s = at_late > levels, at_late - at_early, late_s - early_s

    # Between turning points a wave is nearly half a cosine, which gives a close first guess.
    cosine = ((at_early + at_late - 2 * levels) / rise).clip(-1, 1)
    guess_s = early_s + length_s * np.arccos(cosine) / np.pi
    slope = rise / length_s * np.sqrt(1 - cosine * cosine) * (np.pi / 2)
    value = function(guess_s) - levels

    roots_s = np.empty(len(guess_s))
    unsolved, step_s = np.arange(len(guess_s)), np.full(len(guess_s), np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):  # A flat secant leads to bisection.
        for steps in count():
            past = (value > 0) == rising
            early_s, late_s = np.where(past, early_s, guess_s), np.where(past, guess_s, late_s)
            next_s = guess_s - value / slope
            usable = (early_s <= next_s) & (next_s <= late_s) & (steps < _SECANT_STEPS)
            next_s = np.where(usable, next_s, (early_s + late_s) / 2)
            roots_s[unsolved] = next_s
            is_near = usable & (np.abs(step_s) < _NEAR_S)
            tolerance_s = np.where(is_near, _NEAR_TOLERANCE_S, _TOLERANCE_S)
            step_s, guess_s = next_s - guess_s, next_s
            # Test the step's size, not how fast steps shrink, which misleads in a graze: there a
            # step can be tiny far from the root.
            (moving,) = (np.abs(step_s) > tolerance_s).nonzero()
            if not moving.size:
                break
            if moving.size < unsolved.size:
                unsolved, rising, levels = unsolved[moving], rising[moving], levels[moving]
                early_s, late_s = early_s[moving], late_s[moving]
                guess_s, step_s, value = guess_s[moving], step_s[moving], value[moving]
            last_value, value = value, function(guess_s) - levels
            slope = (value - last_value) / step_s
    return roots_s
