"""Obstacles, which raise a skyline between two bearings."""

import numpy as np
import pytest
from support.de421 import Sky
from support.feeds import files_in, write
from support.terrain import no_real_host, write_tiles  # noqa: F401

import sunical
from sunical.options.dates import TABLE_SPAN
from sunical.options.requests import calendar_for

PLACE, HERE = (46.5, 8.5), "46.5,8.5"
AZIMUTHS = np.arange(0.05, 360, 0.1)


def altitudes(**options):
    points = calendar_for(PLACE, options, TABLE_SPAN).lead.observer.skyline
    return np.interp(AZIMUTHS, *np.array(points).T, period=360)


def block(start, end, top):
    is_after, is_before = start < AZIMUTHS, end > AZIMUTHS
    return np.where(is_after & is_before if start < end else is_after | is_before, top, -90)


@pytest.mark.parametrize(
    "given",
    [
        ["170..200:35", "350..10.5:20"],
        "170..200:35,350..10.5:20",
        "170° .. 200° : 35°; 350..10,5:20",
        ["170–200:35,0", (350, 10.5, 20)],
    ],
    ids=range(4),
)
def test_obstacles_stand_on_a_level_horizon(given):
    expected = np.max([block(170, 200, 35), block(350, 10.5, 20), 0 * AZIMUTHS], axis=0)
    assert altitudes(obstacle=given) == pytest.approx(expected)


@pytest.mark.parametrize(
    "obstacles", [[(100, 260, 20), (150, 300, 25)], [(0, 360, 10)], [(300, 0, 9)]]
)
def test_the_higher_of_skyline_and_obstacle_wins(obstacles):
    ridge = np.interp(AZIMUTHS, [90, 180, 270], [12, 30, -2], period=360)
    expected = np.max([ridge, *(block(*each) for each in obstacles)], axis=0)
    from_south = {"horizon": "-90:12,0:30,90:-2", "horizon_zero": "south"}
    assert altitudes(obstacle=obstacles, **from_south) == pytest.approx(expected, abs=1e-5)


def test_an_obstacle_adds_to_terrain(tmp_path):
    write_tiles(tmp_path, PLACE, lambda *_: 700)
    found = altitudes(horizon="auto", terrain=tmp_path, obstacle="170..200:35")
    assert found == pytest.approx(np.maximum(block(170, 200, 35), 0), abs=0.05)


def test_the_sun_goes_behind_one_edge_and_comes_out_at_the_other():
    options = {"events": "daylight", "from_": "2027-01-10", "days": 1, "seconds": True}
    (day,) = sunical.table(PLACE, obstacle="170..200:35", **options)
    morning, afternoon = day.events
    instants_s = np.array([morning.end.timestamp(), afternoon.start.timestamp()])
    assert Sky(*PLACE).view(instants_s)[2] == pytest.approx([170, 200], abs=0.01)


def test_the_command_line_and_a_site_agree_with_python(cli):
    options = ("--days", 1, "--from", "2027-01-10")
    given = ["100..140:35", "220..260:9"]
    cli(
        "feed", HERE, *options, "--obstacle", given[0], "--obstacle", given[1], "-o", "output/a.ics"
    )
    write("sunical.toml", f'[[places]]\nslug = "b"\nplace = "{HERE}"\nobstacle = {given}')
    cli("build", *options)
    (day,) = sunical.table(PLACE, obstacle=given, from_="2027-01-10", days=1)
    for path in ("a.ics", "b/b-sun.ics"):
        for event in day.events:
            assert f"direct sun {event.start:%H:%M}".encode() in files_in("output")[path]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"obstacle": "170..200"}, "as in 170..200:35"),
        ({"obstacle": ""}, "as in 170..200:35"),
        ({"obstacle": [170, 200, 35]}, "as in 170..200:35"),
        ({"obstacle": "-10..10:35"}, "as in 170..200:35"),
        ({"obstacle": "170..400:35"}, "from 0 to 360"),
        ({"obstacle": "170..200:95"}, "from -10 to 90"),
        ({"obstacle": "170..170:35"}, "no width"),
        ({"obstacle": ["1..2:3"] * 101}, "limit"),
        ({"obstacle": "170..200:35", "height": 9}, "cannot be combined"),
        ({"obstacle": "170..200:35", "method": "almanac"}, "cannot be combined"),
    ],
)
def test_faulty_obstacles(options, message):
    with pytest.raises(sunical.InputError, match=message):
        sunical.table(PLACE, **options)


def test_bearings_that_may_be_swapped_get_a_warning(cli):
    assert "330° wide" in cli("table", HERE, "--obstacle", "200..170:35").err
