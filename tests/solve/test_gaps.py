"""Notices for runs of days on which the Sun does not reach an event's angle."""

from datetime import UTC, date, datetime, timedelta
from functools import cache
from itertools import pairwise

import pytest
from support.de421 import Sky, instant
from support.feeds import BERLIN, TROMSO, all_day, feed
from support.sweeps import slow

BIRMINGHAM = (52.48, -1.9)
WINDOW = (instant(2026, 8, 1), instant(2028, 6, 1))


@cache
def noons_and_crossings(place, angle):
    sky = Sky(*place)
    return sky.noons(*WINDOW), sky.crossings(angle, *WINDOW)


def gaps(place, **options):
    return [item for item in all_day(place, **options) if item.title.startswith("No ")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "event", "angle", "side"),
    [
        (BIRMINGHAM, "rising:-18", -18, 0),
        (BIRMINGHAM, "astronomical-dusk+1h", -18, 1),
        (BIRMINGHAM, "dark", -18, 1),
        (BIRMINGHAM, "astronomical-dawn..sunrise", -18, 0),
        slow(BIRMINGHAM, "rising:30", 30, 0),
        slow((-54.8, -68.3), "setting:-15", -15, 1),
        slow((78.2, 15.6), "civil-dawn", -6, 0),
        slow((1.3, 103.8), "rising:80", 80, 0),
    ],
)
def test_a_notice_stands_on_each_run_that_de421_has(place, event, angle, side):
    noons_s, crossings_s = noons_and_crossings(place, angle)
    nearest_s = [noons_s[abs(noons_s - at).argmin()] for at in crossings_s[side]]
    days = [datetime.fromtimestamp(at_s + place[1] * 240, UTC).date() for at_s in nearest_s]
    runs = [(a + timedelta(1), b - timedelta(1)) for a, b in pairwise(days) if (b - a).days > 1]
    expected = [
        (
            max(first, date(2027, 1, 1)),
            f"No X from {first.day} {first:%B %Y} to {last.day} {last:%B %Y}",
        )
        for first, last in runs
        if first.year <= 2027 <= last.year
    ]
    found = gaps(place, year=2027, events=f"X={event}")
    assert [(item.start, item.title) for item in found] == expected != []
    assert all(f"{angle}°".replace("-", "−") in item.description for item in found)


def test_a_notice_keeps_its_uid_and_can_be_left_out():
    (whole,) = gaps(BIRMINGHAM, year=2027, events="Fajr=rising:-18")
    (part,) = gaps(BIRMINGHAM, from_="2027-07-01", days=60, events="rising:-18", method="almanac")
    assert (part.uid, part.start) == (whole.uid, date(2027, 7, 1))
    assert not gaps(BIRMINGHAM, year=2027, events="rising:-18", no_notices=True)
    assert not gaps(BIRMINGHAM, year=2027, events="sunrise,golden-hour,nautical-dusk")


def test_a_polar_notice_serves_where_it_says_the_same():
    assert not gaps(TROMSO, year=2027, events="sunrise,rising:-0.8,night,civil-twilight")
    assert not gaps(TROMSO, from_="2027-06-01", days=30, events="civil-dusk,dark")
    assert len(gaps(TROMSO, year=2027, events="civil-dusk")) == 1  # It goes weeks earlier.


def test_an_empty_feed_has_one_notice_with_the_reason():
    (only,) = feed(BERLIN, from_="2027-06-10", days=9, events="dark")
    assert "does not reach −18°" in only.description
    assert gaps(BERLIN, days=9, events="noon,rising:80")[0].title.endswith("80° all year")


def test_a_table_says_it_too(cli):
    out = cli("table", "52.48,-1.9", "--events", "Fajr=rising:-18", "--from", "2027-06-01").out
    assert "No Fajr from 19 May 2027 to 26 July 2027." in out
