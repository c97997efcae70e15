from datetime import date, datetime

import numpy as np
import pytest
from support.de421 import Sky, instant
from support.feeds import BERLIN, TROMSO, occurrences
from support.sweeps import slow

import sunical
from sunical.base.units import to_day
from sunical.sky.crossings import Level
from sunical.sky.published import MORNING, Usno1990, cos, day_of_year, sin, sun_at

PUBLISHED = ("tomezzoli", "almanac")


def test_the_almanacs_worked_example():
    day = to_day(date(1990, 6, 25))
    # Each is within one in the last place, since the book rounds at each step.
    assert day_of_year(np.array(day)) == 176
    right_ascension_hours, declination = sun_at(np.array(176 + (6 + 74.3 / 15) / 24))
    assert right_ascension_hours * 15 == pytest.approx(93.886, abs=0.001)
    assert [sin(declination), cos(declination)] == pytest.approx([0.39705, 0.91780], abs=1e-5)
    (instant_s,), (cos_h,) = Usno1990(40.9, -74.3, day, day).solve(Level.horizon(0), MORNING)
    assert cos_h == pytest.approx(-0.39570, abs=1e-5)
    assert instant_s / 3600 - 24 * day == pytest.approx(9.441, abs=0.001)
    (sunrise,) = occurrences(
        "40.9,-74.3", tz="UTC-4", method="almanac", events="sunrise", from_="1990-06-25", days=1
    )
    assert sunrise.title == "Sunrise 05:26"


@pytest.mark.parametrize(
    ("place", "day", "event", "tomezzoli", "azimuth", "almanac"),
    [
        ("40.9,-74.3", "1990-06-25", "sunrise", "06-25T09:26:32", 57.46, "06-25T09:26:29"),
        ("40.9,-74.3", "1990-06-25", "sunset", "06-26T00:33:00", 302.51, "06-26T00:33:00"),
        ("60.17,24.94", "2027-03-21", "sunrise", "03-21T04:19:58", 88.28, "03-21T04:20:19"),
        ("60.17,24.94", "2027-03-21", "sunset", "03-21T16:36:28", 272.12, "03-21T16:36:16"),
    ],
)
def test_check_values(place, day, event, tomezzoli, azimuth, almanac):
    options = {"tz": "UTC", "from_": day, "days": 1, "events": event, "seconds": True}
    (first,), (second,) = (occurrences(place, method=method, **options) for method in PUBLISHED)
    assert first.start == datetime.fromisoformat(f"{day[:4]}-{tomezzoli}Z")
    assert first.azimuth_degrees == azimuth
    assert second.start == datetime.fromisoformat(f"{day[:4]}-{almanac}Z")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "seconds", "degrees"), [("tomezzoli", 5, 0.05), ("almanac", 90, 0.5)]
)
@pytest.mark.parametrize("longitude", [slow(-179.0), slow(0.0), 179.0])
def test_extensions_follow_de421(method, seconds, degrees, longitude):
    sky, window = Sky(-35, longitude), (instant(2027, 3, 1), instant(2027, 3, 31))
    expected = {
        "noon": sky.noons(*window),
        "nautical-dusk": sky.crossings(-12, *window)[1],
        "sunrise": sky.crossings(None, *window, height_metres=900)[0],
    }
    for event, reference_s in expected.items():
        found = occurrences(
            (-35, longitude),
            method=method,
            events=event,
            height=900,
            from_="2027-03-05",
            days=20,
            seconds=True,
        )
        assert len(found) == 20
        for each in found:
            at_s = each.start.timestamp()
            assert abs(reference_s - at_s).min() < seconds
            assert abs((sky.view(at_s)[2] - each.azimuth_degrees + 180) % 360 - 180) < degrees


@pytest.mark.parametrize("year", [1900, 2100])
def test_almanac_counts_the_days_of_a_century_year_by_the_calendar(year):
    day = to_day(date(year, 3, 1))
    assert day_of_year(np.array(day)) == 31 + 28 + 1


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_graze_gets_one_warning(cli, method):
    for place in (TROMSO, "90,0"):
        assert cli("feed", place, "--method", method).err.count("Use the method 'precise'") == 1
    assert "warning" not in cli("feed", BERLIN, "--method", method).err


def test_an_almanacs_warning_names_the_first_graze_of_any_twilight(cli, tmp_path):
    # At 64° N the Sun last sinks to −18° when its declination is 8°, on 10 April. To −6°, in May.
    options = ["--year", 2027, "--method", "almanac", "--html", "-o", tmp_path / "a.ics"]
    assert "first on 2027-04-0" in cli("feed", "64,-21", *options).err


@pytest.mark.parametrize("method", PUBLISHED)
@pytest.mark.parametrize(("place", "june"), [(TROMSO, "midnight-sun"), ("-90,0", "polar-night")])
def test_polar_states_survive_a_lost_crossing(method, place, june):
    states = {day.date: day.sun for day in sunical.table(place, year=2027, method=method)}
    assert {states[date(2027, 6, 21)], states[date(2027, 12, 21)]} == {
        "midnight-sun",
        "polar-night",
    }
    assert states[date(2027, 6, 21)] == june
