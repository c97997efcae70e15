"""Interpolated positions, against ERFA asked at each instant."""

import erfa
import numpy as np
import pytest

from sunical.sky.ephemeris import BODIES, MOON, SUN, track, tt_days

DAY_S = 86400


# In 2025 the Moon's path is at its steepest to the equator, and so its hour angle is least smooth.
@pytest.mark.parametrize("year", [1900, 2025, 2099])
@pytest.mark.parametrize("name", BODIES)
def test_a_track_keeps_to_the_ephemeris(name, year):
    body, most_arcseconds = BODIES[name], {"sun": 0.02, "moon": 0.1, "galaxy": 0.3}.get(name, 1)
    instants_s = ((year - 1970) * 365.25 + np.linspace(0, 366, 1201)) * DAY_S
    days_tt = tt_days(instants_s)
    to_the_earths_axes = erfa.c2t00b(erfa.DJ00, days_tt, 2440587.5, instants_s / DAY_S, 0, 0)
    expected = erfa.rxp(to_the_earths_axes, body.apparent_au(days_tt))
    found = track(body, instants_s[0], instants_s[-1]).at(instants_s).vectors_au()
    assert erfa.sepp(found, expected).max() * erfa.DR2AS < most_arcseconds
    np.testing.assert_allclose(
        erfa.pm(found), erfa.pm(expected), rtol=1e-6 if body.radius_au else 1e-5
    )


@pytest.mark.parametrize("body", [SUN, MOON])
def test_a_position_does_not_depend_on_the_span(body):
    instants_s = np.linspace(20_000, 20_030, 97) * DAY_S
    short, long = (track(body, day * DAY_S, instants_s[-1]) for day in (20_000, 19_000))
    np.testing.assert_array_equal(short.at(instants_s), long.at(instants_s))


@pytest.mark.parametrize("day", [19_950, 20_450])
def test_an_instant_off_either_end_is_refused(day):
    with pytest.raises(IndexError):
        track(SUN, 20_000 * DAY_S, 20_400 * DAY_S).at(np.array([day * DAY_S], dtype=float))
