"""The language's rarer moments and periods, worked out by brute force from DE421 and compared."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
from skyfield.api import Star
from skyfield.framelib import ecliptic_frame
from skyfield.functions import angle_between

import sunical
from support.compare import pair_up
from support.de421 import Sky, crossings, ephemeris, instant, sky_time
from support.feeds import occurrences

GALACTIC_CENTRE = Star(ra_hours=(17, 45, 40.04), dec_degrees=(-29, 0, 28.1))
PLACES = ((46.6, 8), (1.3, 103.8), (-30.2, -70.7), (69.65, 18.96), (-78, 166), (90, 0), (-90, 0))
SUN_RULES = (
    "shadow:1", "shadow:2", "solar-midnight", "sun-altitude(10, 20)", "sun-bearing(350, 10)",
    "sun-bearing(298, 300)", "sun-bearing(80, 300)", "milky-way",
)  # fmt: skip
MOON_RULES = ("moon-up", "moon-down", "moon-altitude(5, 15)", "moon-bearing(100, 140)")
PHASE_RULES = ("full-moon", "new-moon", "moon-lit(95, 100)", "moon-lit(0, 10)", "moon-lit(40, 60)")
PLANETS = {
    "mercury": "mercury", "venus": "venus",
    **{name: f"{name} barycenter" for name in ("mars", "jupiter", "saturn")},
}  # fmt: skip
STARS = {
    "galaxy": GALACTIC_CENTRE,
    "star(5h35m17s, -5d23m)": Star(ra_hours=(5, 35, 17), dec_degrees=(-5, 23)),
    "star(213.915, 19.182)": Star(ra_hours=213.915 / 15, dec_degrees=19.182),
}


class Errors(NamedTuple):
    seconds: np.ndarray
    degrees: np.ndarray  # How far the reference is from the edge at our instant, for grazes.
    missing: int
    extra: int


def against_de421(rule, place, year):
    """Every start and end in a year."""
    first_s, last_s = instant(year, 1, 1), instant(year + 1, 1, 1)
    # From well before, so that a stretch in progress shows its end.
    span = {"from_": date(year - 1, 12, 20), "to": date(year + 1, 1, 5)}
    found = occurrences(place, tz="UTC", events=rule, seconds=True, duration="0", **span)
    ours = [[each.start for each in found], [each.end for each in found if each.end]]
    function, *theirs = _reference(rule, place, first_s, last_s)
    seconds, degrees, lost, invented = [], [], 0, 0
    for mine, expected_s in zip(ours, theirs, strict=True):
        mine_s = np.array([each.timestamp() for each in mine])
        matched, their = pair_up(mine_s, expected_s, window=3 * 3600)
        extra_s = np.delete(mine_s, matched)
        invented += np.count_nonzero((first_s <= extra_s) & (extra_s < last_s))
        lost += len(expected_s) - len(their)
        seconds += [*np.abs(mine_s[matched] - np.asarray(expected_s)[their])]
        degrees += [*np.abs(function(mine_s[matched]))] if matched.size else []
    return Errors(np.array(seconds), np.array(degrees), lost, int(invented))


def rise_and_set_errors_s(body, place, year, height=0):
    """For a planet or a star, in a year. It fails if any is lost or invented."""
    first_s, last_s = instant(year, 1, 1), instant(year + 1, 1, 1)
    sky, errors_s = Sky(*place, (PLANETS | STARS)[body]), []
    expected = crossings(sky.clearance(None, height), first_s, last_s, 3600, grazes=False)
    for event, expected_s in zip(("rise", "set"), expected, strict=True):
        options = {"year": year, "tz": "UTC", "height": height, "events": f"{event}({body})"}
        found_s = sunical.times([place], **options)["start"].astype(float)
        assert len(found_s) == len(expected_s) > 360
        errors_s += [*np.abs(found_s - expected_s)]
    return np.array(errors_s)


def _reference(rule, place, first_s, last_s):
    """A function that is positive within the period, its risings, and a period's settings."""
    name, *numbers = re.split(r"[:(,)]\s*", rule.rstrip(")"))
    numbers = list(map(float, numbers))
    sky = Sky(*place, "moon" if name.startswith("moon") else "sun")
    if name == "shadow":
        function = _shadow(sky, numbers[0], first_s, last_s)
        found_s = crossings(function, first_s, last_s)[0]
        return function, found_s[np.abs(function(found_s)) < 1e-3], []  # Not its leaps at noon.
    if name == "solar-midnight":

        def function(at_s):
            return -np.degrees(np.sin(sky.apparent(at_s).hadec()[0].radians))

        return function, crossings(function, first_s, last_s, 4 * 3600, grazes=False)[0], []
    if name in ("new-moon", "full-moon"):
        phases = crossings(_elongation_sine, first_s, last_s, 86400, grazes=False)
        return _elongation_sine, phases[name == "full-moon"], []
    function = _period(name, numbers, sky)
    # Scaled down, so that every peak is refined: near the zenith a bearing swings in minutes.
    scale = 1 / 400 if name.endswith("bearing") else 1 / 10
    grid_s = 21600 if name == "moon-lit" else 900
    return function, *crossings(lambda at_s: function(at_s) * scale, first_s, last_s, grid_s)


def _period(name, numbers, sky):
    def between(values, low, high):
        return np.minimum(values - low, high - values)

    def milky_way(at_s):
        centre = sky.site.at(sky_time(at_s)).observe(GALACTIC_CENTRE).apparent(deflectors=())
        return np.minimum(centre.altaz()[0].degrees - 10, -18 - sky.view(at_s)[0])

    def bearing(at_s):
        half = (numbers[1] - numbers[0]) % 360 / 2
        return half - np.abs((sky.view(at_s)[2] - numbers[0] - half + 180) % 360 - 180)

    def lit(at_s):
        sun, moon = (_from_centre(body, at_s).xyz.au for body in ("sun", "moon"))
        percent = 50 * (1 + np.cos(angle_between(sun - moon, -moon)))
        return between(percent, numbers[0] or -1, numbers[1] + (numbers[1] == 100))

    return {
        "moon-up": sky.clearance(None),
        "moon-down": lambda at_s: -sky.clearance(None)(at_s),
        "moon-lit": lit,
        "milky-way": milky_way,
        "altitude": lambda at_s: between(sky.view(at_s)[0], *numbers),
        "bearing": bearing,
    }[name if name in ("moon-up", "moon-down", "moon-lit", "milky-way") else name.split("-")[1]]


def _shadow(sky, heights, first_s, last_s):
    noons_s = sky.noons(first_s - 3 * 86400, last_s + 86400)
    at_noon = np.radians(sky.view(noons_s)[0])
    wanted = np.where(at_noon > 0, np.degrees(np.arctan(1 / (1 / np.tan(at_noon) + heights))), -99)

    def function(at_s):
        latest = np.searchsorted(noons_s, at_s) - 1
        afternoon = at_s - noons_s[latest] < 43200
        return np.where(afternoon, wanted[latest] - sky.view(at_s)[0], -1)

    return function


def _from_centre(body, at_s):
    earth = ephemeris()["earth"].at(sky_time(at_s))
    return earth.observe(ephemeris()[body]).apparent(deflectors=())


def _elongation_sine(at_s):
    sun, moon = (
        _from_centre(body, at_s).frame_latlon(ecliptic_frame)[1].radians for body in ("sun", "moon")
    )
    return np.degrees(np.sin(moon - sun))
