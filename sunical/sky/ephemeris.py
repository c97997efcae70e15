"""Where a body is at any instant, seen from the Earth's centre, by the IAU's routines in ERFA."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from math import radians
from typing import Any, NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S

J2000_JD = 2451545.0
J2000_S = 946728000.0
SIDEREAL_DAY_S = DAY_S / 1.00273781191135448  # IERS Conventions 2010, equation 5.14.
SEMIDIAMETER_AT_1_AU_DEGREES = 0.266563889  # The Sun's (Tomezzoli 2001).
_ROTATION_DEGREES = 280.46  # The Earth's angle at J2000, by the same equation.
_STAR_AU = 1.7e9  # Far enough to have no parallax.

# ΔT = TT − UT1, read from Skyfield 1.55's time scale (Morrison, Stephenson, Hohenkerk and
# Zawilski 2021, then IERS observations, then its forecast). Espenak and Meeus's usual
# polynomial is already 6 s high in the 2020s, which shows in polar grazes.
_YEARS = np.concatenate([np.arange(1898, 2030, 2), np.arange(2030, 2101, 10)])
_DELTA_T_S = np.array([
    -3.9, -2.0, 0.6, 3.5, 6.2, 8.7, 11.1, 13.8, 16.3, 18.5, 20.3,  # 1898-1918
    21.6, 22.7, 23.5, 24.0, 24.3, 24.4, 24.4, 24.2, 24.1, 24.1,  # 1920-1938
    24.4, 25.3, 26.5, 27.5, 28.2, 28.9, 29.7, 30.2, 30.8, 32.0,  # 1940-1958
    33.1, 33.6, 34.4, 35.9, 38.0, 39.9, 42.1, 44.5, 46.5, 48.5,  # 1960-1978
    50.5, 52.2, 53.8, 54.9, 55.8, 56.9, 58.3, 60.0, 61.6, 63.0,  # 1980-1998
    63.8, 64.3, 64.6, 64.8, 65.5, 66.1, 66.6, 67.3, 68.1, 69.0,  # 2000-2018
    69.4, 69.3, 69.2, 69.1, 69.1,  # 2020-2028
    69.1, 69.7, 71.4, 74.2, 78.1, 83.0, 88.9, 95.9,  # 2030-2100, by decades
])  # fmt: skip


def tt_days(instants_s: Floats) -> Floats:
    """Days of Terrestrial Time since J2000."""
    years = 2000 + (instants_s - J2000_S) / (365.25 * DAY_S)
    delta_t_s: Floats = np.interp(years, _YEARS, _DELTA_T_S)
    return (instants_s + delta_t_s - J2000_S) / DAY_S


def _sun_au(days_tt: Floats) -> Floats:
    # The Earth's motion. The bare ufunc does not warn of the few days we need beyond 1900-2100.
    heliocentric, barycentric, _ = erfa.ufunc.epv00(J2000_JD, days_tt)
    return _aberrated(-heliocentric["p"], barycentric["v"])


def _planet_au(number: int, days_tt: Floats) -> Floats:
    """By Simon et al. 1994, which is within 100″ of DE421."""
    heliocentric, barycentric, _ = erfa.ufunc.epv00(J2000_JD, days_tt)
    planet, _ = erfa.ufunc.plan94(J2000_JD, days_tt, number)
    to_planet = planet["p"] - heliocentric["p"]
    light_time_days = erfa.pm(to_planet) / erfa.DC
    return _aberrated(to_planet - planet["v"] * light_time_days[:, None], barycentric["v"])


@dataclass(frozen=True)
class Star:
    """A fixed direction, in degrees of J2000."""

    right_ascension: float
    declination: float

    def __call__(self, days_tt: Floats) -> Floats:
        _, barycentric, _ = erfa.ufunc.epv00(J2000_JD, days_tt)
        vector_au = erfa.s2p(radians(self.right_ascension), radians(self.declination), _STAR_AU)
        return _aberrated(vector_au, barycentric["v"])


def _aberrated(vectors_au: Floats, velocity_au_per_day: Floats) -> Floats:
    (distance_au, direction), velocity_c = erfa.pn(vectors_au), velocity_au_per_day / erfa.DC
    inverse_lorentz = np.sqrt(1 - (velocity_c**2).sum(axis=-1))
    return np.asarray(erfa.sxp(distance_au, erfa.ab(direction, velocity_c, 1, inverse_lorentz)))


def _moon_au(days_tt: Floats) -> Floats:
    moon = erfa.moon98(J2000_JD, days_tt)
    light_time_days = erfa.pm(moon["p"]) / erfa.DC
    return np.asarray(moon["p"] - moon["v"] * light_time_days[:, None])


class Body(NamedTuple):
    name: str  # Part of UIDs.
    apparent_au: Callable[[Floats], Floats]  # Geocentric (GCRS) vectors, by days of TT.
    radius_au: float
    # Short enough to keep the Sun's track within 0.02″, the Moon's 0.1″ and any other within 1″.
    node_step_s: int
    mean_transit_s: float  # Any one transit of the mean body over Greenwich.
    mean_day_s: float  # From one transit to the next.
    drift_radians: float  # An upper bound on the change of declination in half a day.

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle a body by its name if it has one, so that `body is SUN` holds in a worker too."""
        return (_named, (self.name,)) if self.name in BODIES else (Body, tuple(self))


def _named(name: str) -> Body:
    return BODIES[name]


def _planet(name: str, number: int, mean_degrees: float, period_days: float, step: int) -> Body:
    """`number` is ERFA's, and `step` the days between nodes."""
    day_s = 1 / (1 / SIDEREAL_DAY_S - 1 / (period_days * DAY_S))
    transit_s = J2000_S + (mean_degrees - _ROTATION_DEGREES) / 360 * day_s
    return Body(name, partial(_planet_au, number), 0, step * DAY_S, transit_s, day_s, radians(0.6))


def star(right_ascension: float, declination: float, name: str = "") -> Body:
    name = name or f"star({right_ascension:.4f},{declination:.4f})"
    transit_s = J2000_S + (right_ascension - _ROTATION_DEGREES) / 360 * SIDEREAL_DAY_S
    direction = Star(right_ascension, declination)
    return Body(name, direction, 0, 16 * DAY_S, transit_s, SIDEREAL_DAY_S, radians(0.01))


_LUNAR_DAY_S = DAY_S / (1 - 1 / 29.530589)  # The Moon loses one turn in each synodic month.

SUN = Body(
    name="sun",
    apparent_au=_sun_au,
    radius_au=radians(SEMIDIAMETER_AT_1_AU_DEGREES),
    node_step_s=2 * DAY_S,
    mean_transit_s=DAY_S / 2,
    mean_day_s=DAY_S,
    drift_radians=radians(0.25),
)
MOON = Body(
    name="moon",
    apparent_au=_moon_au,
    radius_au=1737.4e3 / erfa.DAU,
    node_step_s=DAY_S // 4,
    # The mean elongation was 297.85° at J2000 (Meeus, Astronomical Algorithms, 47.2).
    mean_transit_s=J2000_S + 297.85 / 360 * _LUNAR_DAY_S,
    mean_day_s=_LUNAR_DAY_S,
    drift_radians=radians(4),
)
# Sagittarius A*, at 17h 45m 40.04s and −29° 00′ 28.1″ in the ICRS (Reid and Brunthaler 2004).
GALAXY = star(266.41683, -29.00781, "galaxy")
# The mean longitudes at J2000 and the periods (Meeus, Astronomical Algorithms, table 31.B). Seen
# from the Earth, the first two keep pace with the Sun.
_PLANETS = (
    _planet("mercury", 1, 280.47, 365.25636, step=1),
    _planet("venus", 2, 280.47, 365.25636, step=2),
    _planet("mars", 4, 355.43, 686.98, step=2),
    _planet("jupiter", 5, 34.35, 4332.59, step=4),
    _planet("saturn", 6, 50.08, 10759.2, step=4),
)
BODIES = {body.name: body for body in (SUN, MOON, *_PLANETS, GALAXY)}


# Where a body is at any instant, seen from the centre of the turning Earth.
#
# That is the same for every observer, so it is computed once, at fixed instants, and interpolated.
# The nodes do not depend on the span, so neither do the results.

_NODES_PER_BLOCK = 8
_LINEAR, _CONSTANT = 2, 3  # Indexes of a cubic's coefficients, highest power first.
# A cubic's values are a Vandermonde matrix times its coefficients. So these two take values at
# 0, ⅓, ⅔ and 1 of a step to coefficients, and values at nodes −1, 0, 1 and 2 to those thirds.
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(4) / 3))
_TO_THIRDS = np.vander(np.arange(4) / 3) @ np.linalg.inv(np.vander(np.arange(-1, 3)))


class Position(NamedTuple):
    hour_angle_radians: Floats  # West of Greenwich, with any number of whole turns.
    off_axis_au: Floats  # From the Earth's axis.
    north_au: Floats  # Along the axis.

    def vectors_au(self) -> Floats:
        """Rows of x, y and z, with x towards longitude 0 and y towards 90° east."""
        angle, off_axis_au, north_au = self
        return np.array([off_axis_au * np.cos(angle), -off_axis_au * np.sin(angle), north_au]).T


class Track:
    """A body's path, as one cubic for each step from a node to the next."""

    def __init__(self, body: Body, blocks: range) -> None:
        self._first_node = blocks.start * _NODES_PER_BLOCK + 1
        self._step_s = body.node_step_s
        nodes = np.concatenate([_block_au(body, block) for block in blocks])
        # Storing an angle saves a rotation for each observer, but it is less smooth than x, y and
        # z. So interpolate those from the nodes, and fit the angle to four points in each step.
        fours = np.array([nodes[:-3], nodes[1:-2], nodes[2:-1], nodes[3:]])
        x, y, z = np.einsum("tn,nsx->xts", _TO_THIRDS, fours)
        right_ascension = np.unwrap(np.arctan2(y, x), axis=0)
        fields = (-right_ascension, np.hypot(x, y), z)  # Those of `Position`.
        self._cubics = np.einsum("ct,fts->cfs", _TO_CUBIC, np.array(fields), order="C")

        # The hour angle is the Earth's rotation, which is steady, less the right ascension.
        starts_s = (self._first_node + np.arange(len(nodes) - 3.0)) * self._step_s
        self._cubics[_CONSTANT, 0] += erfa.ufunc.era00(J2000_JD, (starts_s - J2000_S) / DAY_S)
        self._cubics[_LINEAR, 0] += 2 * np.pi * self._step_s / SIDEREAL_DAY_S

    def at(self, instants_s: Floats) -> Position:
        steps = instants_s / self._step_s
        nodes = np.floor(steps)
        fraction = steps - nodes
        index = (nodes - self._first_node).astype(np.int64)
        if index.min(initial=0) < 0:  # take() would silently wrap round to the end.
            raise IndexError("instant before the start of the track")
        fields, *lower_powers = self._cubics.take(index, axis=2)
        for coefficients in lower_powers:  # Horner's rule, in place for speed.
            fields *= fraction
            fields += coefficients
        return Position(fields[0], fields[1], fields[2])


def track(body: Body, first_s: float, last_s: float) -> Track:
    """A track that covers these instants. It is cached, and shared by all places."""
    first_block = int(first_s / body.node_step_s - 2) // _NODES_PER_BLOCK
    last_block = int(last_s / body.node_step_s + 3) // _NODES_PER_BLOCK
    blocks = range(first_block, last_block + 1)
    is_short = last_s - first_s < 50 * DAY_S
    return (_short_track if is_short else _long_track)(body, blocks)


# Two caches, so that the many short tracks for eclipses and plans do not evict the long ones.
_short_track, _long_track = lru_cache(maxsize=256)(Track), lru_cache(maxsize=16)(Track)


@lru_cache(maxsize=50_000)  # Enough for 1900 to 2100, in 20 MB.
def _block_au(body: Body, block: int) -> Floats:
    """Rows of x, y and z in the intermediate frame (CIRS)."""
    nodes = np.arange(_NODES_PER_BLOCK, dtype=np.float64) + block * _NODES_PER_BLOCK
    days_tt = tt_days(nodes * body.node_step_s)
    return np.asarray(erfa.rxp(erfa.c2i00b(J2000_JD, days_tt), body.apparent_au(days_tt)))
