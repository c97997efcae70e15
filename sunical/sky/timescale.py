"""Conversion from UT1, which stands in for UTC, to the ephemeris's Terrestrial Time (TT)."""

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S

J2000_JD = 2451545.0
J2000_S = 946728000.0
SIDEREAL_DAY_S = DAY_S / 1.00273781191135448  # IERS Conventions 2010, equation 5.14.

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


def earth_rotation_radians(instants_s: Floats) -> Floats:
    """The Earth rotation angle (IERS Conventions 2010, equation 5.14)."""
    turns = 0.7790572732640 + (instants_s - J2000_S) / SIDEREAL_DAY_S
    return 2 * np.pi * (turns - np.floor(turns))
