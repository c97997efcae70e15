"""Apparent places of the Sun, the Moon and the Galaxy's centre, by the IAU's routines in ERFA."""

from collections.abc import Callable
from math import radians
from typing import Any, NamedTuple

import erfa
import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S
from sunical.sky.model import SEMIDIAMETER_AT_1_AU_DEGREES
from sunical.sky.timescale import J2000_JD, J2000_S, SIDEREAL_DAY_S

# Sagittarius A*, at 17h 45m 40.04s and −29° 00′ 28.1″ in the ICRS (Reid and Brunthaler 2004).
_GALAXY_RADIANS = (radians(266.41683), radians(-29.00781))
_GALAXY_AU = 1.7e9


def _sun_au(days_tt: Floats) -> Floats:
    heliocentric, barycentric = _earth(days_tt)
    distance_au, direction = erfa.pn(-heliocentric["p"])
    return np.asarray(_aberrated(direction, barycentric["v"], distance_au) * distance_au[:, None])


def _galaxy_au(days_tt: Floats) -> Floats:
    _, barycentric = _earth(days_tt)
    return _aberrated(erfa.s2c(*_GALAXY_RADIANS), barycentric["v"], np.ones(1)) * _GALAXY_AU


def _earth(days_tt: Floats) -> tuple[Any, Any]:
    """The Earth's heliocentric and barycentric position and velocity."""
    # The bare ufunc does not warn of the few days that we need beyond 1900-2100.
    heliocentric, barycentric, _ = erfa.ufunc.epv00(J2000_JD, days_tt)
    return heliocentric, barycentric


def _aberrated(direction: Floats, velocity_au_per_day: Floats, sun_au: Floats) -> Floats:
    velocity_c = velocity_au_per_day / erfa.DC
    inverse_lorentz = np.sqrt(1 - (velocity_c**2).sum(axis=-1))
    return np.asarray(erfa.ab(direction, velocity_c, sun_au, inverse_lorentz))


def _moon_au(days_tt: Floats) -> Floats:
    moon = erfa.moon98(J2000_JD, days_tt)
    light_time_days = erfa.pm(moon["p"]) / erfa.DC
    return np.asarray(moon["p"] - moon["v"] * light_time_days[:, None])


class Body(NamedTuple):
    name: str  # Part of UIDs.
    apparent_au: Callable[[Floats], Floats]  # Geocentric (GCRS) vectors, by days of TT.
    radius_au: float
    # Short enough to keep the Sun's track within 0.02″, the Moon's 0.1″ and the Galaxy's 0.3″.
    node_step_s: int
    mean_transit_s: float  # Any one transit of the mean body over Greenwich.
    mean_day_s: float  # From one transit to the next.
    drift_radians: float  # An upper bound on the change of declination in half a day.

    def __reduce__(self) -> str:
        """Pickle a body by its name in this module, so that `body is SUN` holds in a worker too."""
        return self.name.upper()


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
GALAXY = Body(
    name="galaxy",
    apparent_au=_galaxy_au,
    radius_au=0.0,
    node_step_s=16 * DAY_S,
    # The Earth's rotation angle was 280.46° at J2000, which is 14.04° past its right ascension.
    mean_transit_s=J2000_S - 14.04 / 360 * SIDEREAL_DAY_S,
    mean_day_s=SIDEREAL_DAY_S,
    drift_radians=radians(0.01),
)
