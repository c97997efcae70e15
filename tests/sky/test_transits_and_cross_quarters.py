import numpy as np
import pytest
from skyfield.framelib import ecliptic_frame
from support.de421 import Sky, crossings, ephemeris, instant, sky_time
from support.feeds import occurrences
from support.sweeps import slow_after


def times_s(place, year, events):
    found = occurrences(place, year=year, events=events, tz="UTC", seconds=True)
    return [each.start.timestamp() for each in found]


@pytest.mark.parametrize(
    ("place", "year"), slow_after(1, [((52, 13), 2027), ((-78, 166), 1950), ((0, -179), 2045)])
)
def test_the_moons_transits_agree_with_de421(place, year):
    expected_s = Sky(*place, "moon").noons(instant(year, 1, 1), instant(year + 1, 1, 1))
    np.testing.assert_allclose(times_s(place, year, "moon-transit"), expected_s, rtol=0, atol=3)


@pytest.mark.parametrize("year", [1901, 2027, 2050])
def test_cross_quarters_agree_with_de421(year):
    def cosine(at_s):
        sun = ephemeris()["earth"].at(sky_time(at_s)).observe(ephemeris()["sun"]).apparent()
        return np.cos(2 * sun.frame_latlon(ecliptic_frame)[1].radians)

    window = instant(year, 1, 1), instant(year + 1, 1, 1)
    expected_s = np.sort(np.concatenate(crossings(cosine, *window, 864000, grazes=False)))
    np.testing.assert_allclose(times_s((0, 0), year, "cross-quarters"), expected_s, rtol=0, atol=3)


def test_cross_quarters_are_named_for_the_hemisphere():
    for latitude, name in ((50, "Imbolc"), (-40, "Lughnasadh")):
        february, *_ = occurrences((latitude, 0), year=2027, events="cross-quarters")
        assert february.name == f"Cross-quarter day ({name})"
