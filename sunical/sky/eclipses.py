"""The eclipses that are visible from one place.

Both kinds are a disc passing over a body: the Moon's over the Sun, or the Earth's umbra over the
Moon. Angles are radians.
"""

from functools import lru_cache
from math import acos, cos, pi, radians, sin, sqrt
from typing import NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import NEVER, Floats, Intervals
from sunical.base.units import DAY_S, HOUR_S
from sunical.sky.ephemeris import MOON, SUN, Body, observer_au, track
from sunical.sky.model import Level
from sunical.sky.phases import mean_phase_s, months_around
from sunical.sky.precise import Precise

_KNOT_STEP_S = 60  # Positions are sampled this often, and parabolas join the samples.
_EARTH_RADIUS_AU = 6378.137e3 / erfa.DAU
# The penumbra's radius is at most 3,670 km. The rest allows for its motion between two knots.
_PENUMBRA_AU = 3800e3 / erfa.DAU
_MAX_PARALLAX = radians(1.05)  # The Moon's parallax at perigee.
# Upper bounds on the change, over a few knots, in the discs' separation and in an altitude.
_SLACK, _ALTITUDE_SLACK_DEGREES = radians(0.05), 1.0


class Eclipse(NamedTuple):
    """A part of an eclipse during which the body is above the horizon."""

    body: Body  # The eclipsed body.
    kind: str  # "partial", "annular" or "total", as seen during this part.
    start_s: float
    end_s: float
    greatest_s: float
    covered_share: float  # The share of the disc's area that is covered at `greatest_s`.
    altitude_degrees: float  # At `greatest_s`.
    central_s: tuple[float, float] | None  # The start and end of the annular or total phase.


class _Discs(NamedTuple):
    body_radius: Floats
    cover_radius: Floats
    separation: Floats

    @property
    def gap(self) -> Floats:
        """The angle between the discs' edges, negative while they overlap."""
        return self.separation - self.cover_radius - self.body_radius


def eclipses_seen(
    body: Body, latitude: float, longitude: float, horizon: Level, first_s: float, last_s: float
) -> list[Eclipse]:
    """The visible eclipses of the Sun, or of the Moon, that start between two instants."""
    new_moons = months_around(first_s, last_s)
    return [
        eclipse
        for month in (new_moon + (0.5 if body is MOON else 0) for new_moon in new_moons)
        # The Moon must be near a node (Meeus, Astronomical Algorithms, 49.6 and chapter 54).
        if abs(sin(radians(160.7108 + 390.67050284 * month))) <= 0.36
        for eclipse in _seen_in(month, body, latitude, longitude, horizon)
        if first_s <= eclipse.start_s <= last_s
    ]


class _Course(NamedTuple):
    """How the two discs pass each other, whether or not they are above the horizon."""

    discs: _Discs
    touching: Intervals
    central: Intervals
    closest_s: float


class _Passage(NamedTuple):
    """The hours in which an eclipse may be visible somewhere on Earth. All places share this."""

    knots_s: Floats
    # From the Earth's centre, on axes that turn with it.
    to_sun_au: Floats
    to_moon_au: Floats
    through_umbra: _Course | None  # For a lunar eclipse, which looks the same from everywhere.
    axis: Floats  # The direction from the Moon to the Sun.


@lru_cache(maxsize=1024)
def _passage(month: float, body: Body) -> _Passage | None:
    knots_s = mean_phase_s(month) + np.arange(-20 * HOUR_S, 20 * HOUR_S, _KNOT_STEP_S)
    tracks = (track(each, knots_s[0], knots_s[-1]) for each in (SUN, MOON))
    vectors = [each.at(knots_s).vectors_au() for each in tracks]
    if body is MOON:
        discs, parallax = _moon_in_umbra(*vectors), 0.0
    else:
        discs, parallax = _sun_behind_moon(*vectors), _MAX_PARALLAX
    near = discs.gap < parallax + _SLACK
    knots_s, to_sun, to_moon = (values[near] for values in (knots_s, *vectors))
    if len(knots_s) < 3:
        return None
    through_umbra = _course(knots_s, _moon_in_umbra(to_sun, to_moon)) if body is MOON else None
    return _Passage(knots_s, to_sun, to_moon, through_umbra, erfa.pn(to_sun - to_moon)[1])


def _course(knots_s: Floats, discs: _Discs) -> _Course | None:
    """The contacts and closest approach of two discs, or None if they never touch.

    Between knots their relative motion is very nearly straight, so the square of their separation
    is a parabola, which gives each contact to a fraction of a second.
    """
    apart = discs.separation**2
    touching = _when_positive(knots_s, (discs.cover_radius + discs.body_radius) ** 2 - apart)
    if not touching.start_s.size:
        return None
    central = _when_positive(knots_s, (discs.cover_radius - discs.body_radius) ** 2 - apart)
    closest = _Parabola.around(int(apart.argmin()), knots_s, apart)
    return _Course(discs, touching, central, closest.vertex_s)


def _seen_in(
    month: float, body: Body, latitude: float, longitude: float, horizon: Level
) -> list[Eclipse]:
    if not (passage := _passage(month, body)) or (body is MOON and not passage.through_umbra):
        return []
    knots_s, (here_au, up) = passage.knots_s, _position_and_zenith(latitude, longitude)
    to_moon = passage.to_moon_au - here_au
    if body is MOON:
        to_body, course = to_moon, passage.through_umbra
    else:
        # A quick test rules out most places: too far from the shadow's axis, or in the night.
        is_day = passage.axis @ up > sin(radians(horizon.degrees - _ALTITUDE_SLACK_DEGREES))
        if not (is_day & (erfa.pm(erfa.pxp(to_moon, passage.axis)) < _PENUMBRA_AU)).any():
            return []
        to_body = passage.to_sun_au - here_au
        course = _course(knots_s, _sun_behind_moon(to_body, to_moon))
    if not course:
        return []
    discs, seen, central, closest_s = course

    # Solve for rise and set only if the body comes near the horizon during the eclipse.
    altitudes_degrees = np.degrees(np.arcsin((to_body @ up / erfa.pm(to_body)).clip(-1, 1)))
    first, last = knots_s.searchsorted(seen.edges_s)
    above_degrees = altitudes_degrees[first - 1 : last + 1] - horizon.degrees
    if not (above_degrees >= -_ALTITUDE_SLACK_DEGREES).any():
        return []
    if (above_degrees < _ALTITUDE_SLACK_DEGREES).any():
        day = int(knots_s[0] // DAY_S)
        seen &= Precise(latitude, longitude, day - 2, day + 2, body).crossings(horizon).above
    apart = discs.separation**2

    def eclipse(start_s: float, end_s: float) -> Eclipse:
        greatest_s = min(max(closest_s, start_s), end_s)
        nearest = round((greatest_s - knots_s[0]) / _KNOT_STEP_S)
        body_radius, cover_radius, separation_squared, altitude_degrees = (
            _Parabola.around(nearest, knots_s, values).at(greatest_s)
            for values in (discs.body_radius, discs.cover_radius, apart, altitudes_degrees)
        )
        central_s = None
        for first_s, last_s in zip(central.start_s.tolist(), central.end_s.tolist(), strict=True):
            if first_s < end_s and start_s < last_s:
                central_s = (max(first_s, start_s), min(last_s, end_s))
        kind = "partial" if not central_s else "total" if cover_radius > body_radius else "annular"
        share = _covered_share(body_radius, cover_radius, sqrt(max(separation_squared, 0)))
        return Eclipse(body, kind, start_s, end_s, greatest_s, share, altitude_degrees, central_s)

    return list(map(eclipse, seen.start_s.tolist(), seen.end_s.tolist()))


def _position_and_zenith(latitude: float, longitude: float) -> tuple[Floats, Floats]:
    """The observer's geocentric position in au, and the direction of the zenith."""

    def vector(outward: float, north: float) -> Floats:
        east = radians(longitude)
        return np.array([outward * cos(east), outward * sin(east), north])

    return vector(*observer_au(latitude)), vector(cos(radians(latitude)), sin(radians(latitude)))


def _sun_behind_moon(to_sun: Floats, to_moon: Floats) -> _Discs:
    return _Discs(
        body_radius=np.arcsin(SUN.radius_au / erfa.pm(to_sun)),
        cover_radius=np.arcsin(MOON.radius_au / erfa.pm(to_moon)),
        separation=erfa.sepp(to_sun, to_moon),
    )


def _moon_in_umbra(to_sun: Floats, to_moon: Floats) -> _Discs:
    sun_au, moon_au = erfa.pm(to_sun), erfa.pm(to_moon)
    # Chauvenet's rule: the Earth's radius at latitude 45°, plus 2% for the atmosphere.
    moon_parallax, sun_parallax = _EARTH_RADIUS_AU / moon_au, _EARTH_RADIUS_AU / sun_au
    umbra = 1.02 * (0.998340 * moon_parallax - SUN.radius_au / sun_au + sun_parallax)
    return _Discs(np.arcsin(MOON.radius_au / moon_au), umbra, erfa.sepp(-to_sun, to_moon))


def _covered_share(radius: float, cover: float, apart: float) -> float:
    """The share of a disc that another covers: two sectors, less the kite between the centres."""
    if apart <= abs(cover - radius):
        return min(1.0, (cover / radius) ** 2)
    if apart >= cover + radius:
        return 0.0
    own_angle = acos((apart**2 + radius**2 - cover**2) / (2 * apart * radius))
    cover_angle = acos((apart**2 + cover**2 - radius**2) / (2 * apart * cover))
    kite = apart * radius * sin(own_angle)
    return (radius**2 * own_angle + cover**2 * cover_angle - kite) / (pi * radius**2)


class _Parabola(NamedTuple):
    """The parabola through three consecutive knots."""

    middle_s: float
    value: float
    slope: float  # Per second.
    bend: float  # Half the second derivative.

    @staticmethod
    def around(knot: int, knots_s: Floats, values: Floats) -> "_Parabola":
        knot = min(max(knot, 1), len(values) - 2)
        before, value, after = values[knot - 1 : knot + 2].tolist()
        slope = (after - before) / (2 * _KNOT_STEP_S)
        bend = (before - 2 * value + after) / (2 * _KNOT_STEP_S**2)
        return _Parabola(float(knots_s[knot]), value, slope, bend)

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


def _when_positive(knots_s: Floats, values: Floats) -> Intervals:
    """The interval in which a function with one peak is positive, even if it holds no knot."""
    top = int(values.argmax())
    if values[top] > 0:
        first, last = np.flatnonzero(values > 0)[[0, -1]].tolist()
        rising, falling = (_Parabola.around(at, knots_s, values) for at in (first, last))
    else:
        rising = falling = _Parabola.around(top, knots_s, values)
        if top in (0, len(values) - 1) or rising.at(rising.vertex_s) <= 0:
            return NEVER
    return Intervals(np.array([rising.zero_s(+1)]), np.array([falling.zero_s(-1)]))
