import csv
import random
from datetime import date, datetime

import numpy as np
import pytest
from support import compare
from support.de421 import Sky, crossings, instant
from support.feeds import ROOT, occurrences
from support.sweeps import slow, slow_after, slow_except

import sunical

with (ROOT / "tests" / "data" / "hard-days.csv").open(encoding="utf-8") as file:
    HARD_DAYS = list(csv.DictReader(file))

chance = random.Random(421)
PLACE_YEARS = [(90, 0, 1900), (-90, 0, 2050), (89.95, 40, 2027), (-89.8, -120, 1961)] + [
    (
        round(chance.uniform(low, high) * chance.choice((-1, 1)), 3),
        round(chance.uniform(-180, 180), 3),
        chance.randint(1900, 2050),
    )
    for low, high in [(0, 60)] * 6 + [(60, 85)] * 10 + [(85, 90)] * 6
]
needs_usno = pytest.mark.skipif(
    not compare.usno_folder(), reason=f"set {compare.USNO_VARIABLE} to the folder of USNO tables"
)


@pytest.mark.parametrize("case", HARD_DAYS, ids=lambda case: f"{case['case']}-{case['day']}")
def test_hard_days(case):
    place = (case["latitude"], case["longitude"])
    found = occurrences(
        place, tz=case["timezone"], from_=case["day"], days=1, events=case["event"], seconds=True
    )
    if case["expected"] == "none":
        assert not found
    else:
        (only,), expected = found, datetime.fromisoformat(case["expected"])
        assert abs((only.start - expected).total_seconds()) <= 1
        assert only.start.utcoffset() == expected.utcoffset()


def test_height_moves_sunrise_and_not_twilight():
    options = {"from_": "2022-11-21", "days": 1, "events": "civil-dawn,sunrise", "seconds": True}
    low, high = (occurrences("67.14,14.2", height=height, **options) for height in (0, 1000))
    assert (low[1].title, high[1].title) == ("Sunrise 09:29:29", "Sunrise 09:12:11")
    assert low[0].start == high[0].start


@pytest.mark.parametrize("angle", slow_except([None, -6.0, -12.0, -18.0, 6.0], None))
@pytest.mark.parametrize(("latitude", "longitude", "year"), slow_after(5, PLACE_YEARS))
def test_a_year_agrees_with_de421(latitude, longitude, year, angle):
    (errors,) = compare.against_de421(latitude, longitude, year, angle)
    assert errors.seconds.size
    assert (errors.missing, errors.extra, errors.beyond(seconds=1, arcseconds=0.5)) == (0, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize("latitude", [slow(40), 67, slow(89.7), slow(89.93), slow(90)])
def test_a_graze_of_one_arcsecond_is_found_by_both_searches(latitude):
    sky = Sky(latitude, 10)
    times_s = instant(2027, 6, 20) + np.arange(0, 3 * 86400, 20)
    angle = float(sky.view(times_s)[0].max()) - 1 / 3600
    assert len(sky.crossings(angle, times_s[0], times_s[-1])[0]) >= 1
    (errors,) = compare.against_de421(latitude, 10, 2027, angle)
    assert (errors.missing, errors.extra, errors.beyond(seconds=1, arcseconds=0.5)) == (0, 0, 0)


def test_the_reference_catches_a_graze_between_two_samples():
    rises, sets = crossings(lambda at_s: 1e-6 * (100 - (at_s - 9700) ** 2) / 100, 0, 86400)
    assert [*rises, *sets] == pytest.approx([9690, 9710], abs=0.01)


@pytest.mark.parametrize(
    ("latitude", "longitude"), [slow(1.3, 103.8), (-77.8, 166.7), slow(89.5, -45)]
)
def test_noon_azimuth_length_and_day_agree_with_de421(latitude, longitude):
    sky = Sky(latitude, longitude)
    noons_s = sky.noons(instant(2026, 12, 30), instant(2028, 1, 3))
    days = sunical.table(
        (latitude, longitude), tz="UTC", year=2027, events="sunrise,noon,sunset", seconds=True
    )
    assert len(days) == 365
    for day in days:
        starts_s = {each.event: each.start.timestamp() for each in day.events}
        noon_s = noons_s[abs(noons_s - starts_s["noon"]).argmin()]
        assert abs(starts_s["noon"] - noon_s) <= 1
        assert abs(noon_s + longitude * 240 - instant(*day.date.timetuple()[:3], 12)) < 17 * 60
        assert all(abs(at_s - noon_s) < 43220 for at_s in starts_s.values())
        if [each.event for each in day.events] == ["sunrise", "noon", "sunset"]:
            assert abs(starts_s["sunset"] - starts_s["sunrise"] - day.day_length_seconds) <= 1
    events = [each for day in days for each in day.events]
    azimuths = sky.view([each.start.timestamp() for each in events])[2]
    # Near the zenith the half second of rounding turns the bearing a little.
    assert (
        abs((azimuths - [each.azimuth_degrees for each in events] + 180) % 360 - 180)[
            [each.event != "noon" for each in events]
        ].max()
        < 0.01
    )


@pytest.mark.slow
def test_a_day_can_hold_two_of_an_event():
    # The Sun dips below an angle just after one solar midnight and again just before the next.
    found = sunical.table(
        "89.9,0", tz="UTC", year=2027, events=[f"setting:{a}" for a in range(-18, 19)]
    )
    doubled = [
        (day.date, each.event) for day in found for each in day.events
        if sum(other.event == each.event for other in day.events) == 2
    ]  # fmt: skip
    day, event = doubled[0]
    midnight_s = instant(day.year, day.month, day.day)
    assert (
        len(Sky(89.9, 0).crossings(float(event[8:]), midnight_s - 1000, midnight_s + 87400)[1]) == 2
    )


def test_dates_across_the_date_line():
    def dates(place, **options):
        return [day.date.day for day in sunical.table(place, **options)]

    assert dates("-13.83,-171.76", from_="2011-12-28", to="2012-01-01") == [28, 29, 31, 1]
    assert len(occurrences("-17.8,177.42", tz="UTC", year=2022, events="noon")) == 365
    # Kwajalein lived 30 September 1969 twice.
    twice = occurrences(
        "8.72,167.73", tz="Pacific/Kwajalein", from_="1969-09-30", days=1, events="noon"
    )
    assert [each.start.date() for each in twice] == [date(1969, 9, 30)] * 2


@pytest.mark.parametrize("year", [1900, 2100])
@pytest.mark.parametrize("method", ["precise", "tomezzoli", "almanac"])
def test_the_first_and_last_years_are_whole(year, method):
    assert len(occurrences("10,179.9", year=year, method=method)) == 730
    pole = occurrences("-90,0", year=year, method=method, events="daylight,moonrise,seasons")
    by_event = {
        event: [each for each in pole if each.event == event]
        for event in ("daylight", "moonrise", "seasons")
    }
    # The Sun is up from the September equinox to March's, and the Moon rises once in 27.3 days.
    assert [(each.start.month, each.end.month) for each in by_event["daylight"]] == [(9, 3)] * 2
    assert [each.start.year for each in by_event["daylight"]] == [year - 1, year]
    assert len(by_event["moonrise"]) in (13, 14)
    assert [each.start.month for each in by_event["seasons"]] == [3, 6, 9, 12]


@pytest.mark.slow
@needs_usno
@pytest.mark.parametrize(
    ("kind", "share"), [("sunrise/set", 0.98), ("twilight", 0.97), ("moonrise/set", 0.95)]
)
def test_usno_tables(kind, share):
    total, same_minute, odd = compare.against_usno_tables(kind)
    assert total > 1500
    assert same_minute / total >= share
    assert odd == []


@pytest.mark.slow
@needs_usno
@pytest.mark.parametrize(("event", "count"), [("seasons", 604), ("moon-phases", 791)])
def test_usno_seasons_and_phases(event, count):
    seconds, wrong_names = compare.against_usno_list(event)
    assert (len(seconds), wrong_names) == (count, [])
    assert seconds.max() <= 90
