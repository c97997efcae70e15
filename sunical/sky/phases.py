"""How the Sun and Moon stand to each other: seasons, phases, the lit share and eclipses."""

from functools import lru_cache, partial
from math import ceil, floor, pi, radians, sin, sqrt, tau
from typing import NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import ALWAYS, NEVER, Bools, Floats, Intervals, Ints, midpoints
from sunical.base.units import DAY_S, HOUR_S
from sunical.sky.crossings import Function, Level, level_crossings
from sunical.sky.ephemeris import J2000_JD, J2000_S, MOON, SUN, Body, track, tt_days

QUARTERS_DEGREES = 0, 90, 180, 270
_BLOCK_S = 100 * DAY_S
_KNOTS_PER_BLOCK = 11  # Ten days apart: the Moon needs at least 13 for half a turn.


def solar_longitude(instants_s: Floats) -> Floats:
    """The Sun's ecliptic longitude in radians. It is 0 at the March equinox."""
    return _ecliptic_longitude_radians(SUN, instants_s)


def j2000_longitude(instants_s: Floats) -> Floats:
    """The same, from the equinox of J2000, which keeps its place among the stars."""
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, 0), SUN.apparent_au(tt_days(instants_s))).T
    return np.asarray(np.arctan2(y, x))


def lunar_elongation(instants_s: Floats) -> Floats:
    """The Moon's longitude less the Sun's, in radians. It is 0 at new moon."""
    return _ecliptic_longitude_radians(MOON, instants_s) - solar_longitude(instants_s)


def passes(
    angle: Function, degrees: tuple[float, ...], first_s: float, last_s: float
) -> tuple[Floats, Ints]:
    """The instants in a range at which an angle has one of these values, and each one's index."""
    blocks = range(int(first_s // _BLOCK_S), int(last_s // _BLOCK_S) + 1)
    instants_s, indexes = np.concatenate([_block(angle, degrees, block) for block in blocks]).T
    wanted = (first_s <= instants_s) & (instants_s < last_s)
    return instants_s[wanted], indexes[wanted].astype(np.int64)


@lru_cache(maxsize=4000)  # Places share these. Enough for five events from 1900 to 2100.
def _block(angle: Function, degrees: tuple[float, ...], block: int) -> Floats:
    """Rows of an instant and an index, by time."""
    knots_s = (block + np.linspace(0, 1, _KNOTS_PER_BLOCK)) * _BLOCK_S
    at_knots = np.unwrap(angle(knots_s))

    def with_whole_turns(instants_s: Floats) -> Floats:
        found, rough = angle(instants_s), np.interp(instants_s, knots_s, at_knots)
        return np.asarray(found + tau * ((rough - found) / tau).round())

    levels = np.radians(degrees) + tau * np.arange(at_knots[0] // tau, at_knots[-1] / tau)[:, None]
    found = enumerate(level_crossings(with_whole_turns, levels.ravel(), knots_s))
    rows = [(root_s, at % len(degrees)) for at, each in found for root_s in each.rises_s]
    return np.array(sorted(rows)).reshape(-1, 2)


def _ecliptic_longitude_radians(body: Body, instants_s: Floats) -> Floats:
    """The apparent longitude, measured from the true equinox of date."""
    days_tt = tt_days(instants_s)
    x, y, _ = erfa.rxp(erfa.ecm06(J2000_JD, days_tt), body.apparent_au(days_tt)).T
    nutation_radians, _ = erfa.nut00b(J2000_JD, days_tt)
    return np.asarray(np.arctan2(y, x) + nutation_radians)


# The first mean new moon of 2000, and the mean month (Meeus, Astronomical Algorithms, 49.1).
_NEW_MOON_S, _MONTH_S = J2000_S + 5.09766 * DAY_S, 29.530588861 * DAY_S
_LIT_SLACK = 0.02  # An upper bound on the change in lit share from a mean phase to the true one.


def mean_phase_s(months: Floats | float) -> Floats:
    """Instants of mean phases, which are within 15 hours of the true ones.

    `months` count from January 2000. Whole numbers are new moons, and halves are full moons.
    """
    return np.asarray(_NEW_MOON_S + months * _MONTH_S)


def months_around(first_s: float, last_s: float) -> range:
    """Month numbers, from the mean new moon before `first_s` to the one after `last_s`."""
    first, last = ((instant_s - _NEW_MOON_S) / _MONTH_S for instant_s in (first_s, last_s))
    return range(floor(first), ceil(last) + 1)


def lit_share(instants_s: Floats) -> Floats:
    """The Moon's illuminated fraction, from 0 to 1 (Meeus, Astronomical Algorithms, 48.1)."""
    if not instants_s.size:
        return instants_s
    covered_s = (instants_s.min(), instants_s.max())
    sun, moon = (track(body, *covered_s).at(instants_s).vectors_au() for body in (SUN, MOON))
    # In the triangle of the Earth, the Moon and the Sun, the phase angle is the one at the Moon.
    return np.asarray((1 + np.cos(erfa.sepp(-moon, sun - moon))) / 2)


def lit_above(share: float, first_s: float, last_s: float) -> Intervals:
    if share in (0, 1):
        return NEVER if share else ALWAYS
    months = months_around(first_s - _MONTH_S / 4, last_s + _MONTH_S / 4)
    knots_s = mean_phase_s(np.arange(months[0], months[-1] + 0.25, 0.5))
    return level_crossings(lit_share, [share], knots_s, _LIT_SLACK)[0].above


def moon_faces(instants_s: Floats) -> Floats:
    """The lit share at ascending instants: positive while the Moon waxes, negative as it wanes."""
    lit, first_s = lit_share(instants_s), instants_s[0] - 9 * DAY_S
    phases_s, numbers = passes(lunar_elongation, QUARTERS_DEGREES, first_s, instants_s[-1])
    latest_phase = numbers[phases_s.searchsorted(instants_s) - 1]
    lit[latest_phase >= 2] *= -1
    return lit


# The eclipses that are visible from one place. Both kinds are a disc passing over a body: the
# Moon's over the Sun, or the Earth's umbra over the Moon. Angles are radians.

_KNOT_STEP_S = 60  # Positions are sampled this often, and parabolas join the samples.
_EARTH_RADIUS_AU = 6378.137e3 / erfa.DAU
_MAX_PARALLAX = radians(1.05)  # The Moon's parallax at perigee.
_SLACK = radians(0.06)  # An upper bound on the change in the discs' separation over five knots.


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

    discs: Floats  # As `_discs` gives them, with a column for each knot.
    touching: Intervals
    central: Intervals  # When one is wholly inside the other.
    closest_s: float


def _seen_in(
    month: float, body: Body, latitude: float, longitude: float, horizon: Level
) -> list[Eclipse]:
    knots_s, vectors_au = _passage(month, body)
    if len(knots_s) < 3:
        return []
    east, north = radians(longitude), radians(latitude)
    here_au = erfa.ufunc.gd2gc(erfa.WGS84, east, north, 0.0)[0] / erfa.DAU
    to_sun, to_moon = vectors_au
    to_body = (to_sun if body is SUN else to_moon) - here_au
    distances_au = erfa.pm(to_body)
    altitudes = np.arcsin((to_body @ erfa.ufunc.s2c(east, north) / distances_au).clip(-1, 1))
    clearances = altitudes + body.radius_au / distances_au - radians(horizon.degrees)

    # Quick tests rule out most places: the body is down, or the Moon's shadow passes far away.
    if not (up := np.flatnonzero(clearances > 0)).size:
        return []
    if body is SUN and not _are_near(_discs(SUN, vectors_au[:, up[::5]] - here_au), _SLACK).any():
        return []
    course = _course(month, SUN, here_au) if body is SUN else _shared_course(month, MOON)
    discs, seen, central, closest_s = course
    down_s = knots_s[clearances <= 0]  # Solve for rise and set only if they fall in the eclipse.
    if seen.overlaps(Intervals(down_s - _KNOT_STEP_S, down_s + _KNOT_STEP_S)).any():
        seen &= level_crossings(partial(_between, knots_s, clearances), [0], knots_s)[0].above

    def eclipse(start_s: float, end_s: float) -> Eclipse:
        greatest_s = min(max(closest_s, start_s), end_s)
        then = _between(knots_s, np.vstack([discs, np.degrees(altitudes)]), greatest_s)
        radius, cover, apart_squared, altitude_degrees = then.tolist()
        inner_s = central.edges_s.clip(start_s, end_s).tolist()
        central_s = (inner_s[0], inner_s[1]) if inner_s and inner_s[0] < inner_s[1] else None
        kind = "partial" if not central_s else "total" if cover > radius else "annular"
        share = _covered_share(radius, cover, sqrt(abs(apart_squared)))
        return Eclipse(body, kind, start_s, end_s, greatest_s, share, altitude_degrees, central_s)

    return list(map(eclipse, seen.start_s.tolist(), seen.end_s.tolist()))


@lru_cache(maxsize=1024)  # All places share this.
def _passage(month: float, body: Body) -> tuple[Floats, Floats]:
    """Knots for the hours in which an eclipse may be visible somewhere, and the Sun and Moon then.

    Those are vectors from the Earth's centre, on axes that turn with it.
    """
    knots_s = mean_phase_s(month) + np.arange(-20 * HOUR_S, 20 * HOUR_S, _KNOT_STEP_S)
    tracks = (track(each, knots_s[0], knots_s[-1]) for each in (SUN, MOON))
    vectors_au = np.array([each.at(knots_s).vectors_au() for each in tracks])
    near = _are_near(_discs(body, vectors_au), _SLACK + _MAX_PARALLAX * (body is SUN))
    return knots_s[near], vectors_au[:, near]


def _course(month: float, body: Body, viewpoint_au: Floats | float = 0) -> _Course:
    knots_s, vectors_au = _passage(month, body)
    radius, cover, apart_squared = discs = _discs(body, vectors_au - viewpoint_au)
    # By the law of cosines, this is 1 when the edges touch outside, and −1 when they touch inside.
    gaps = (apart_squared - radius**2 - cover**2) / (2 * radius * cover)
    slopes = np.diff([apart_squared, gaps])  # Each is least where its slope is 0.
    closest_s, least_s = (np.interp(0, slope, midpoints(knots_s)) for slope in slopes)
    least = _between(knots_s, gaps, least_s)
    # The path is very nearly straight, so this distance along it grows steadily with time.
    along = np.copysign(np.sqrt(abs(gaps - least)), knots_s - least_s)

    def within(gap: float) -> Intervals:
        ends = [side * sqrt(gap - least) for side in (-1, 1) if least < gap]
        return Intervals.from_edges(np.interp(ends, along, knots_s))

    return _Course(discs, within(1), within(-1), float(closest_s))


_shared_course = lru_cache(maxsize=1024)(_course)  # A lunar eclipse looks the same from everywhere.


def _discs(body: Body, vectors_au: Floats) -> Floats:
    """The body's radius, its cover's, and the square of their separation, which is smooth."""
    (to_sun, to_moon), (sun_au, moon_au) = vectors_au, erfa.pm(vectors_au)
    sun_radius, moon_radius = SUN.radius_au / sun_au, np.arcsin(MOON.radius_au / moon_au)
    if body is SUN:
        return np.array([np.arcsin(sun_radius), moon_radius, erfa.sepp(to_sun, to_moon) ** 2])
    # Chauvenet's rule: the Earth's radius at latitude 45°, plus 2% for the atmosphere.
    moon_parallax, sun_parallax = _EARTH_RADIUS_AU / moon_au, _EARTH_RADIUS_AU / sun_au
    umbra = 1.02 * (0.998340 * moon_parallax - sun_radius + sun_parallax)
    return np.array([moon_radius, umbra, erfa.sepp(-to_sun, to_moon) ** 2])


def _are_near(discs: Floats, gap: float) -> Bools:
    """Whether the discs overlap, or have less than this gap between their edges."""
    radius, cover, apart_squared = discs
    return np.asarray(apart_squared < (radius + cover + gap) ** 2)


def _between(knots_s: Floats, values: Floats, instants_s: Floats | float) -> Floats:
    """Values at any instants, each by the parabola through its three nearest knots."""
    steps = (instants_s - knots_s[0]) / _KNOT_STEP_S
    nearest = np.rint(steps).clip(1, len(knots_s) - 2).astype(np.int64)
    before, middle, after = (values[..., nearest + offset] for offset in (-1, 0, 1))
    x = steps - nearest
    return np.asarray(middle + x * (after - before + x * (before - 2 * middle + after)) / 2)


def _covered_share(radius: float, cover: float, apart: float) -> float:
    """The share of a disc that another covers: two sectors, less the kite between the centres."""
    near, far = np.array([[radius, cover], [cover, radius]])
    # If the edges do not cross, clipping makes each sector a whole disc or nothing.
    angles = np.arccos(((apart**2 + near**2 - far**2) / (2 * apart * near)).clip(-1, 1))
    return float(angles @ near**2 - apart * radius * sin(angles[0])) / (pi * radius**2)
