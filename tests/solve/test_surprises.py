"""Results that would be wrong in silence: spans with no end, lost periods and idle choices."""

import re
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest
from support.de421 import Sky, instant
from support.feeds import BERLIN, TROMSO, all_day, feed, files_in, read, timed, write
from support.sweeps import slow

import sunical

YEAR = (instant(2027, 1, 1), instant(2028, 1, 1))
HARD_WORDS = (
    "singapore, hanafi",
    "turkey, seventh",
    "tehran, angle",
    "umm-al-qura",
    "moonsighting",
)
PRAYERS = ["Fajr", "Sunrise", "Dhuhr", "Asr", "Maghrib", "Isha"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "events", "angle", "side"),
    [
        (BERLIN, "sunset..astronomical-dusk", -18, 1),
        (BERLIN, "round-down(sunset)-1h..setting:-18+5m", -18, 1),
        (BERLIN, "sunrise..rising:30", 30, 0),
        (TROMSO, "noon..sunset", None, 1),
    ],
)
def test_a_span_of_the_suns_day_occurs_only_when_its_end_does(place, events, angle, side):
    items = feed(place, year=2027, events=f"X={events}")
    spans = [item for item in items if not item.all_day]
    ends_s = Sky(*map(float, place.split(","))).crossings(angle, *YEAR)[side]
    assert len(spans) == len(ends_s)
    assert max(item.end - item.start for item in spans) < timedelta(hours=13)
    for before, after in pairwise(item.start.date() for item in spans):
        if (after - before).days > 1:
            assert before + timedelta(1) in [item.start for item in items if item.all_day]


def test_a_filter_on_the_whole_span_changes_no_pair():
    every = timed(BERLIN, year=2027, events="sunset..astronomical-dusk")
    fridays = timed(BERLIN, year=2027, events="sunset..astronomical-dusk on fri")
    expected = [(item.start, item.end) for item in every if item.start.weekday() == 4]
    assert [(item.start, item.end) for item in fridays] == expected


@pytest.mark.parametrize(
    ("place", "events", "days"),
    [
        (TROMSO, "sunrise..sunset", 69),
        (BERLIN, "(sunset on fri)..(sunset on mon)", 3),
        (BERLIN, "sunset..sunrise+2d", 1),
        (BERLIN, "sunset..full-moon", 28),
    ],
)
def test_other_spans_can_last_for_days(place, events, days):
    assert (
        max(item.end - item.start for item in timed(place, year=2027, events=events)).days >= days
    )


@pytest.mark.parametrize(
    ("latitudes", "words"),
    [((69.65, -89.5), "mwl"), *(slow(np.arange(-90, 91, 7.5), words) for words in HARD_WORDS)],
)
def test_prayers_are_in_order_at_every_latitude(latitudes, words):
    for latitude in latitudes:
        for day in sunical.table((latitude, 19), tz="UTC", year=2027, events=f"prayers({words})"):
            numbers = [PRAYERS.index(each.name) for each in day.events]
            assert numbers == sorted(set(numbers)), (latitude, day.date)
            assert len({each.start for each in day.events}) == len(numbers)


def test_a_dropped_prayer_has_a_notice_and_the_others_keep_their_uids():
    items = feed(TROMSO, from_="2027-11-23", days=1, events="prayers(mwl)")
    assert [item.title[:11] for item in items if "Asr" in item.title] == ["No Asr from"]
    uids = {item.title[:3]: item.uid for item in timed(BERLIN, days=1, events="prayers(mwl)")}
    assert uids["Asr"] == timed(BERLIN, days=1, events="shadow:1")[0].uid


def test_an_own_label_beside_a_set_or_the_same_event():
    def uids(events):
        return {item.title.split()[0]: item.uid for item in timed(BERLIN, days=1, events=events)}

    both, sunset = uids("prayers(mwl),Iftar=sunset"), uids("sunset")["Sunset"]
    assert both["Maghrib"] == sunset != both["Iftar"] == uids("Eat=sunset,prayers(isna)")["Eat"]
    assert uids("sunset,Hens=sunset") == uids("Hens=sunset,sunset") == {"Hens": sunset}
    assert len(timed(BERLIN, days=1, events="prayers(mwl),Maghrib=sunset")) == 6
    assert uids("A=sunset,B=sunset")["A"] == sunset != uids("A=sunset,B=sunset")["B"]
    shared = uids("prayers(mwl),A=sunset,B=sunset")
    assert shared["Maghrib"] == sunset
    assert shared["A"] == both["Iftar"] != shared["B"] != sunset


@pytest.mark.parametrize(
    ("options", "first", "began"),
    [
        ({"events": "daylight in jun"}, date(2027, 6, 1), "18 May"),
        ({"events": "sunrise..sunset in jun-aug"}, date(2027, 6, 1), "18 May"),
        ({"events": "(daylight in jul) and moon-up"}, date(2027, 7, 1), "18 May"),
        ({"events": "night", "months": "dec"}, date(2027, 12, 1), "27 November"),
    ],
)
def test_a_period_lost_to_a_filter_is_reported(caplog, options, first, began):
    (notice,) = [item for item in all_day(TROMSO, year=2027, **options) if "began" in item.title]
    assert notice.start == first
    assert began in notice.title and began in caplog.text


def test_an_ordinary_filter_loses_nothing(caplog):
    feed(BERLIN, year=2027, events="night on sat,daylight in jun,seasons..seasons in jun")
    feed(TROMSO, year=2027, events="daylight in may-aug")
    assert not caplog.text


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ("earliest(civil-dusk, 9:30)", ["09:30"]),
        ("X=round-up(latest(9:30, sunset)) on fri", ["sunset"]),
        ("earliest(civil-dusk, 01:00)", ["civil dusk"]),
        ("earliest(civil-dusk, 21:30) in dec", []),
        ("prayers(isna, middle)", []),
    ],
)
def test_a_choice_that_one_option_always_wins(caplog, events, expected):
    place = "40.4,-3.7" if "prayers" in events else BERLIN
    sunical.table(place, events=events)
    assert re.findall(r"wins on every day of the year: ([\w: ]+)", caplog.text) == expected
    assert ("mean '21:30'" in caplog.text) == ("9:30" in events)


@pytest.mark.parametrize("command", ["feed", "table"])
def test_each_rule_of_the_owners_is_summed_up(cli, command):
    events = "sunrise,shabbat,Shift=22:00..06:00 on sat,sun,24:00+30m"
    assert cli(command, BERLIN, "--year", 2027, "--events", events).err.splitlines()[-2:] == [
        "Shift: from 22:00 to 06:00, on Saturday and Sunday. "
        "Occurs 104 times, earliest start 22:00, latest start 22:00, longest 9h 0m.",
        "30 minutes after 00:00. Occurs 365 times, earliest 00:30 (+1), latest 00:30 (+1).",
    ]
    assert not re.search("Occurs", cli(command, BERLIN, "--events", "sunrise,shabbat").err)


def test_a_retired_feeds_name_claims_no_events(cli):
    feeds = '[feeds.photo]\nretired = true\n[feeds.dog]\nretired = true\nevents = "Walk=noon"\n'
    write("sunical.toml", f'{feeds}[[places]]\nname = "Hut"\nplace = "61,8"')
    cli("build")
    for name, expected in (("photo", "Hut: photo"), ("dog", "Hut: Walk")):
        data = files_in("output")[f"hut/hut-{name}.ics"]
        assert f"\r\nNAME:{expected}\r\n".encode() in data
        assert read(data)[0].title.endswith(expected)
