"""The reference: JPL DE421 through Skyfield, searched by brute force. It uses none of our code."""

import warnings
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import numpy as np
import skyfield_data
from skyfield.api import load, load_file, wgs84
from skyfield.nutationlib import iau2000b_radians

TIMESCALE = load.timescale()
GRID_S = 1800


@cache
def ephemeris():
    with warnings.catch_warnings():  # About an Earth-rotation file that we do not use.
        warnings.simplefilter("ignore")
        return load_file(Path(skyfield_data.get_skyfield_data_path()) / "de421.bsp")


def instant(*fields):
    return datetime(*fields, tzinfo=UTC).timestamp()


def sky_time(instants_s):
    # UT1 read as UTC, as sunical does: Skyfield's own UTC is 44 s off in 1900.
    time = TIMESCALE.ut1_jd(2440587.5 + np.asarray(instants_s, dtype=float) / 86400)
    time._nutation_angles_radians = iau2000b_radians(time)  # Good to 0.001″, and far quicker.
    return time


class Sky:
    def __init__(self, latitude, longitude, body="sun"):
        self.site = ephemeris()["earth"] + wgs84.latlon(latitude, longitude)
        self.body = body

    def apparent(self, instants_s):
        target = ephemeris()[self.body] if isinstance(self.body, str) else self.body
        seen = self.site.at(sky_time(instants_s)).observe(target)
        return seen.apparent(deflectors=())

    def view(self, instants_s):
        """Degrees: the centre's altitude, the upper limb's altitude, and the azimuth."""
        altitude, azimuth, distance = self.apparent(instants_s).altaz()
        if self.body == "sun":
            radius = 0.266563889 / distance.au
        else:
            radius = np.degrees(np.arcsin(1737.4 / distance.km)) * (self.body == "moon")
        return altitude.degrees, altitude.degrees + radius, azimuth.degrees

    def clearance(self, angle, height_metres=0):
        """Degrees above an angle, or above the horizon if that is None."""
        if angle is None:
            return lambda at_s: self.view(at_s)[1] + 34 / 60 + 0.03 * height_metres**0.5
        return lambda at_s: self.view(at_s)[0] - angle

    def crossings(self, angle, first_s, last_s, height_metres=0):
        return crossings(self.clearance(angle, height_metres), first_s, last_s)

    def noons(self, first_s, last_s):
        def sine(at_s):
            return np.sin(self.apparent(at_s).hadec()[0].radians)

        return crossings(sine, first_s, last_s, grid_s=4 * 3600, grazes=False)[0]


def crossings(function, first_s, last_s, grid_s=GRID_S, grazes=True):
    """Risings and settings. Every peak and trough near zero is refined, so no graze is missed."""
    times = np.arange(first_s - 2 * grid_s, last_s + 3 * grid_s, grid_s, dtype=float)
    values = np.concatenate(
        [function(part) for part in np.array_split(times, len(times) // 5000 + 1)]
    )
    slopes = np.sign(np.diff(values))
    turns = np.flatnonzero((slopes[:-1] != slopes[1:]) & (np.abs(values[1:-1]) < 0.5)) + 1
    if grazes and turns.size:
        low, high = times[turns - 1], times[turns + 1]
        for _ in range(14):
            middle = (low + high) / 2
            goes_on = (function(middle + 2) - function(middle - 2)) * slopes[turns - 1] > 0
            low, high = np.where(goes_on, middle, low), np.where(goes_on, high, middle)
        times, order = np.unique(np.append(times, low), return_index=True)
        values = np.append(values, function(low))[order]

    changes = np.flatnonzero((values[:-1] > 0) != (values[1:] > 0))
    low, high, rising = times[changes], times[changes + 1], values[changes + 1] > 0
    while changes.size and (high - low).max() > 0.004:
        middle = (low + high) / 2
        past = (function(middle) > 0) == rising
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    found = (low + high) / 2
    inside = (first_s <= found) & (found < last_s)
    return found[inside & rising], found[inside & ~rising]
