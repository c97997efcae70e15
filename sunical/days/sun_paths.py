"""The Sun's way across the sky on one day, to draw against a skyline."""

import numpy as np

from sunical.base.arrays import Floats
from sunical.days.solar_days import SolarDays
from sunical.sky.precise import Precise
from sunical.sky.skyline import refraction_degrees


def sun_path_degrees(solved: SolarDays, instants_s: Floats) -> tuple[Floats, Floats]:
    """The azimuth, and the apparent altitude of the upper limb."""
    assert isinstance(solved.solver, Precise)  # No other method is allowed a skyline.
    azimuths, geometric = solved.solver.view_degrees(instants_s)
    apparent = geometric
    for _ in range(3):  # Bennett's formula takes the apparent altitude, so it is inverted.
        apparent = np.asarray(geometric + refraction_degrees(apparent))
    return azimuths, apparent
