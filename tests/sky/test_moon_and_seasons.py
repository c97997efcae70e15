import random
from collections import Counter
from datetime import date, timedelta

import pytest
from support import compare
from support.de421 import Sky, instant
from support.feeds import BERLIN, all_day, occurrences, timed
from support.sweeps import slow_after

import sunical

chance = random.Random(98)
PLACE_YEARS = [(80, 15, 2025), (-80, -60, 2034)] + [
    (
        round(chance.uniform(-80, 80), 2),
        round(chance.uniform(-180, 180), 2),
        chance.randint(1900, 2050),
    )
    for _ in range(12)
]
AUCKLAND, MADRID = "-36.85,174.76", "40.42,-3.70"


@pytest.mark.parametrize(("latitude", "longitude", "year"), slow_after(1, PLACE_YEARS))
def test_a_year_of_moonrises_agrees_with_de421(latitude, longitude, year):
    (errors,) = compare.against_de421(latitude, longitude, year, body="moon")
    assert errors.seconds.size > 100
    assert (errors.missing, errors.extra, errors.beyond(seconds=15, arcseconds=15)) == (0, 0, 0)


@pytest.mark.parametrize("method", ["precise", "tomezzoli", "almanac"])
def test_moonrise_whatever_the_method(method):
    (item,) = timed(AUCKLAND, from_="2023-01-27", days=1, events="moonrise", method=method)
    assert item.title == "Moonrise 12:15"
    azimuth = Sky(-36.85, 174.76, "moon").view(item.start.timestamp())[2]
    assert abs(int(item.description.split()[1][:-1]) - azimuth) < 0.7


def test_a_phase_stands_on_the_local_date():
    found = [
        all_day(place, from_="2025-09-05", days=5, events="moon-phases")
        for place in (MADRID, AUCKLAND)
    ]
    assert [(item.start, item.title) for (item,) in found] == [
        (date(2025, 9, 7), "Full moon 20:09"),
        (date(2025, 9, 8), "Full moon 06:09"),
    ]


def test_seasons_are_named_for_the_hemisphere():
    june = {"from_": "2027-06-01", "days": 30, "events": "seasons", "tz": "UTC"}
    # The USNO lists 14:11 UT.
    assert all_day(MADRID, **june)[0].title == "Summer solstice 14:11"
    assert all_day(AUCKLAND, **june)[0].title == "Winter solstice 14:11"


def test_offsets_spans_and_labels():
    options = {"from_": "2025-09-05", "days": 5}
    (eve,) = all_day(MADRID, events="Swim=moon-phases-1d", **options)
    assert (eve.start, eve.title) == (date(2025, 9, 6), "Swim: Full moon −24h 20:09")
    rises = timed(MADRID, events="moonrise", **options)
    up = timed(MADRID, events="moonrise-10m..moonset", **options)
    assert [item.start + timedelta(minutes=10) for item in up] == [item.start for item in rises]
    assert {
        (item.end - item.start).days // 10
        for item in timed(MADRID, year=2027, events="seasons..seasons")
    } == {8, 9}


def test_a_date_can_have_no_moonrise_or_two():
    days = sunical.table("70,0", tz="UTC", year=2023, events="moonrise")
    assert Counter(len(day.events) for day in days).keys() == {0, 1, 2}
    assert all(
        each.start.date() == day.date
        for day in days
        for each in day.events
        if f"{each.start:%H%M}" != "0000"
    )
    assert len(occurrences(BERLIN, year=2027, events="moonrise")) in (352, 353)


def test_days_with_the_moon_up_or_down_say_which():
    options = {"tz": "UTC", "year": 2027, "events": "moonrise,moonset"}
    quiet = [day for day in sunical.table("78.2,15.6", **options) if not day.events]
    above = (
        Sky(78.2, 15.6, "moon").clearance(None)(
            [instant(*day.date.timetuple()[:3], 12) for day in quiet]
        )
        > 0
    )
    assert [day.moon for day in quiet] == ["moon-up" if is_up else "moon-down" for is_up in above]
    dates = {day.date for day in quiet}
    assert {
        item.start: item.title.split()[1]
        for item in all_day("78.2,15.6", **options)
        if "Moon" in item.title
    } == {day.date: day.moon[5:] for day in quiet if day.date - timedelta(1) not in dates}


def test_a_sun_feed_never_computes_the_moon(monkeypatch):
    monkeypatch.setattr("erfa.moon98", None)
    assert len(timed(BERLIN, year=1977)) == 730
