"""When an upright stick's shadow reaches a length in the afternoon."""

import numpy as np

from sunical.base.arrays import Floats, midpoints
from sunical.sky.precise import Precise
from sunical.sky.search import falling_roots


def shadow_times_s(sun: Precise, heights: float) -> Floats:
    """The instants at which the shadow is `heights` stick heights longer than at noon.

    Days on which the Sun is down at noon have none.
    """
    noons_s = sun.transits_s[:-1]
    at_noon_degrees = sun.altitude_degrees(noons_s)
    # A shadow is cot(altitude) heights long: cot h = cot h₀ + N.
    sine, cosine = np.sin(np.radians(at_noon_degrees)), np.cos(np.radians(at_noon_degrees))
    wanted_degrees = np.degrees(np.arctan2(sine, cosine + heights * sine))

    def still_to_sink_degrees(instants_s: Floats) -> Floats:
        latest_noon = noons_s.searchsorted(instants_s, "right") - 1
        return sun.altitude_degrees(instants_s) - wanted_degrees[latest_noon]

    is_up = at_noon_degrees > 0
    return falling_roots(still_to_sink_degrees, noons_s[is_up], midpoints(sun.transits_s)[is_up])
