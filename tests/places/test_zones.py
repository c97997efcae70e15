"""Which zone a place gets, and the warnings when it may be wrong."""

import re
import subprocess
import sys
from datetime import UTC, datetime

import pytest
import pytz
from support.feeds import BERLIN, occurrences, write
from support.sweeps import slow

JANUARY = ("--from", "2027-01-15", "--days", 1)


def test_vincennes_is_asked_for_its_zone(cli):
    err = cli("table", "Vincennes, Indiana", *JANUARY, status=2).err
    assert "on 2027-01-15 it is 1 h ahead of America/Chicago" in err
    zone = re.search(r"--tz (\S+)", err)[1]
    assert "08:07" in cli("table", "Vincennes, Indiana", *JANUARY, "--tz", zone).out


@pytest.mark.parametrize(
    ("place", "offset", "rival"),
    [
        # GeoNames is wrong: it has the zone of most of the region.
        ("West Wendover", "-0700", "America/Los_Angeles"),
        ("Rockwood, Tennessee", "-0500", "America/Chicago"),
        ("Oymyakon", "+1000", "Asia/Magadan"),
        ("Wairau Valley, Auckland", "+1300", "Pacific/Chatham"),
        # The map is wrong: the town ignores it.
        ("Fort Pierre", "-0600", "America/Denver"),
        ("44.35,-100.37", "-0600", "America/Denver"),
        # Both are in use.
        ("Kashgar", "+0600", "Asia/Shanghai"),
        ("39.47,75.99", "+0800", "Asia/Urumqi"),
    ],
)
def test_where_the_sources_disagree_the_likelier_zone_is_offered(cli, place, offset, rival):
    err = cli("table", place, *JANUARY, status=2).err
    assert rival in err
    zone = pytz.timezone(re.search(r"--tz (\S+)", err)[1])
    assert f"{datetime(2027, 1, 15, tzinfo=UTC).astimezone(zone):%z}" == offset


@pytest.mark.parametrize(("place", "offset"), [("Mbamba Bay", "+03:00"), ("Nganglam", "+06:00")])
def test_a_town_at_a_border_keeps_its_own_countrys_time(cli, place, offset):
    result = cli("table", place, *JANUARY, "--format", "json")
    assert f'{offset}"' in result.out
    assert "warning" not in result.err


def test_a_rival_matters_only_while_its_clocks_differ(cli):
    # Río Bravo has the summer time of the US border, which Monterrey gave up.
    assert "warning" not in cli("table", "Ciudad Río Bravo", *JANUARY).err
    assert "America/Monterrey" in cli("table", "Ciudad Río Bravo", "--year", 2027, status=2).err


@pytest.mark.parametrize(
    ("place", "zone", "span", "advice"),
    [
        ("-28.865,153.565", "Etc/GMT+10", JANUARY, "21 h behind its zone, Australia/Sydney. Etc/"),
        (
            "40.71,-74.01",
            "EST",
            ("--year", 2027),
            "2027-03-14 it is 1 h behind its zone, America/N",
        ),
        ("London", "GMT", ("--year", 2027), "Europe/London"),
        ("Mumbai", "UTC+5", JANUARY, "30 min behind its zone, Asia/Kolkata"),
        ("Lagos", "CET", ("--year", 2027), "Africa/Lagos"),
        ("40.71,-74.01", "EST", JANUARY, None),
        ("40.71,-74.01", "UTC", ("--year", 2027), None),
        ("Mumbai", "UTC+5:30", ("--year", 2027), None),
        ("39.47,75.99", "UTC+6", JANUARY, None),
        ("0,-30", "UTC-2", JANUARY, None),
    ],
)
def test_a_fixed_zone_against_the_places_clocks(cli, place, zone, span, advice):
    err = cli("table", place, "--tz", zone, *span).err
    assert advice in err.partition("warning: ")[2] if advice else "warning" not in err


@pytest.mark.slow
@pytest.mark.parametrize("zone", [slow("UTC"), "Europe/Oslo"])
def test_coordinates_with_a_zone_need_neither_map_nor_gazetteer(zone):
    script = (
        f"import sys, sunical; sunical.feed('59.9,10.7', tz={zone!r}, days=1); "
        "assert not {'tzfpy', 'sqlite3'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("place", "is_warned"), [("Portland", True), ("Portland, OR", False)])
def test_a_zone_that_belongs_to_a_namesake(cli, place, is_warned):
    err = cli("table", place, "--tz", "America/New_York", *JANUARY).err
    assert ('give "Portland, Maine, United States"' in err) == is_warned


def test_a_right_sign_is_not_called_reversed(cli):
    err = cli("table", "Berlin", "--tz", "Etc/GMT-1", "--from", "2027-07-01", "--days", 1).err
    assert "1 h behind its zone, Europe/Berlin" in err
    assert "reversed" not in err


@pytest.mark.parametrize(
    ("place", "zone", "offset"),
    [
        (BERLIN, "europe/BERLIN", "+02:00"), (BERLIN, "utc", "+00:00"),
        (BERLIN, "UTC+5:30", "+05:30"),
        (BERLIN, "gmt-3", "-03:00"), (BERLIN, None, "+02:00"), ("0,-30", None, "-02:00"),
        ("-90,0", None, "+12:00"), ("-17,180", None, "+12:00"),
    ],
)  # fmt: skip
def test_zones(place, zone, offset):
    (noon,) = occurrences(place, tz=zone, from_="2040-07-01", days=1, events="noon")
    assert noon.start.isoformat().endswith(offset)


@pytest.mark.parametrize(
    ("place", "zone", "advice"),
    [
        ("44.98,93.27", "America/Chicago", "12 hours from solar time at 44.98,93.27"),
        ("35.68,-139.69", "Asia/Tokyo", "6 hours from solar time"),
        ("-43.2,-22.9", "Pacific/Auckland", "Check the zone"),
        ("19.07,72.88", "Etc/GMT+5", "signs reversed"),
        ("-17.8,177.42", "UTC", None),
        ("-13.86,-171.8", "Pacific/Apia", None),
        ("1.87,-157.4", "Pacific/Kiritimati", None),
        ("39.47,75.99", "Asia/Shanghai", None),
        ("-90,0", "Antarctica/McMurdo", None),
    ],
)
def test_a_zone_far_from_the_longitude(cli, place, zone, advice):
    err = cli("table", place, "--tz", zone).err
    assert advice in err if advice else not err


def test_the_zone_rules_are_recent():
    # British Columbia keeps UTC−7 all year from 2026. Older rules give 08:02.
    (sunrise,) = occurrences("49.25,-123.12", from_="2027-01-15", days=1, events="sunrise")
    assert sunrise.title == "Sunrise 09:02"


def test_a_plan_where_zones_overlap_takes_the_feeds(cli):
    plans = write("a.csv", "start,end,title,lat,lon\n2027-03-04 15:00,17:00,A,39.47,75.99")
    options = ("--plans", plans, "--events", "plans", "--year", 2027, "-o", "-")
    assert "DTSTART:20270304T070000Z" in cli("feed", "Beijing", *options).out
    assert "is in doubt" in cli("feed", "Oslo", *options, status=2).err
