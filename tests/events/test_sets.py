"""The ready-made sets, against a published timetable, the adhan library and DE421."""

import json
import subprocess
from datetime import datetime, timedelta

import numpy as np
import pytest
from support.de421 import Sky, instant
from support.feeds import (
    BERLIN,
    TROMSO,
    all_day,
    node_package,
    occurrences,
    program,
    shared_rows,
    timed,
    write,
)  # fmt: skip
from support.sweeps import slow_after

import sunical

BIRMINGHAM, ANTWERP = (52.48, -1.9), (51.22, 4.4)
PRAYERS = ("Fajr", "Sunrise", "Dhuhr", "Asr", "Maghrib", "Isha")
ADHAN = """
    const adhan = require(process.argv[1]);
    const [latitude, longitude, method, madhab, rule] = JSON.parse(process.argv[2]);
    const options = adhan.CalculationMethod[method]();
    Object.assign(options, { madhab, highLatitudeRule: rule, rounding: adhan.Rounding.None });
    const place = new adhan.Coordinates(latitude, longitude);
    const days = Array.from({ length: 365 }, (_, day) => new Date(2027, 0, 1 + day));
    console.log(JSON.stringify(days.map((day) => {
      const times = new adhan.PrayerTimes(place, day, options);
      return ["fajr", "sunrise", "dhuhr", "asr", "maghrib", "isha"].map((key) => times[key] / 1000);
    })));
"""
METHODS = {
    "mwl": "MuslimWorldLeague", "isna": "NorthAmerica", "egypt": "Egyptian", "karachi": "Karachi",
}  # fmt: skip
ANGLES = {"mwl": (18, 17), "isna": (15, 15), "egypt": (19.5, 17.5), "karachi": (18, 18)}
RULES = {"middle": "middleofthenight", "seventh": "seventhofthenight", "angle": "twilightangle"}
ADHAN_CASES = [
    ((21.42, 39.83), "mwl", "", "middle"),
    ((40.71, -74.01), "isna", "", "middle"),
    ((30.04, 31.24), "egypt", "", "middle"),
    ((24.86, 67.01), "karachi", "hanafi", "middle"),
    ((-33.92, 18.42), "mwl", "hanafi", "angle"),
    *((place, "mwl", "", rule) for place in (BIRMINGHAM, (59.91, 10.75)) for rule in RULES),
]


def from_adhan_s(place, method, school, rule):
    """Our times and adhan's, as a row of six for each day of 2027."""
    case = json.dumps([*place, METHODS[method], school or "shafi", RULES[rule]])
    bundle = node_package("adhan") / "lib" / "cjs" / "Adhan.js"
    done = subprocess.run(
        [program("node"), "-e", ADHAN, bundle, case], capture_output=True, check=True
    )
    days = sunical.table(
        place, year=2027, events=f"prayers({method} {school} {rule})", seconds=True
    )
    by_name = [{each.name: each.start.timestamp() for each in day.events} for day in days]
    ours_s = [[day[name] for name in PRAYERS] for day in by_name]
    return np.array(ours_s), np.array(json.loads(done.stdout))


def singapore_errors_minutes():
    days = sunical.table("1.3708,103.8015", year=2020, events="prayers(singapore)")
    errors = []
    for day, row in zip(days, shared_rows("timetables/singapore-2020.csv"), strict=True):
        assert [each.name for each in day.events] == list(PRAYERS)
        for each in day.events:
            printed = datetime.fromisoformat(f"{row['date']}T{row[each.name.lower()]}+08:00")
            errors.append(abs(each.start - printed) // timedelta(minutes=1))
    return errors


def test_singapores_timetable():
    errors = singapore_errors_minutes()
    assert (len(errors), max(errors)) == (2196, 1)


@pytest.mark.parametrize(("place", "method", "school", "rule"), slow_after(1, ADHAN_CASES))
def test_each_difference_from_adhan_is_explained(place, method, school, rule):
    ours_s, theirs_s = from_adhan_s(place, method, school, rule)
    sky, (fajr_degrees, isha_degrees) = Sky(*place), ANGLES[method]
    over_a_minute = np.abs(ours_s - theirs_s) > 60
    assert not over_a_minute[:, [1, 2, 4]].any()

    # For Asr it takes the noon shadow from the Sun's declination at 0 h UT, not at noon.
    days = np.flatnonzero(over_a_minute[:, 3])
    declination = sky.apparent(instant(2027, 1, 1) + 86400 * np.arange(365)).radec("date")[1]
    shadow = np.tan(np.radians(abs(place[0] - declination.degrees))) + (2 if school else 1)
    its_altitude = np.degrees(np.arctan(1 / shadow))
    before, after = (sky.view(theirs_s[:, 3] + shift_s)[0] for shift_s in (-10, 10))
    assert ((before > its_altitude) & (its_altitude > after))[days].all()

    # Its one correction step falls short where the Sun sinks only a little past the angle.
    def grazes(day, column, degrees):
        midnight_s = ours_s[day, 2] - 60 + (43200 if column else -43200)
        times_s = [midnight_s, ours_s[day, column], theirs_s[day, column]]
        lowest, ours, theirs = np.abs(sky.view(times_s)[0] + degrees)
        return lowest < 1.5 and ours < 0.001 < theirs

    assert all(grazes(day, 5, isha_degrees) for day in np.flatnonzero(over_a_minute[:, 5]))

    # It limits Fajr by a share of the night after it, and we by the night that Fajr ends.
    share = {"middle": 1 / 2, "seventh": 1 / 7, "angle": fajr_degrees / 60}[rule]
    for day in np.flatnonzero(over_a_minute[:, 0]):
        its_limit_s = ours_s[day, 1] - share * (ours_s[day + 1, 1] - ours_s[day, 4])
        assert abs(theirs_s[day, 0] - its_limit_s) < 10 or grazes(day, 0, fajr_degrees)


@pytest.mark.slow
def test_shabbat_agrees_with_de421():
    sky, window = Sky(*ANTWERP), (instant(2027, 1, 1), instant(2028, 1, 1))
    candles_s = (sky.crossings(None, *window)[1][::7] - 18 * 60) // 60 * 60  # From a Friday.
    havdalah_s = np.ceil(sky.crossings(-8.5, *window)[1][1::7] / 60) * 60
    found = occurrences(ANTWERP, year=2027, events="shabbat on fri,sat")
    assert [each.start.timestamp() for each in found] == sorted([*candles_s, *havdalah_s])
    assert [each.name for each in found[:2]] == ["Candle lighting", "Havdalah"]


@pytest.mark.parametrize(
    "chosen", ["shabbat", "prayers(singapore, hanafi, angle)", "prayers(isna)"]
)
def test_a_printed_set_gives_the_same_events(cli, chosen):
    result = cli("events", chosen)
    assert "authority decides" in result.err
    for copied in (result.out, result.out.splitlines()):
        assert timed(BERLIN, days=9, events=copied) == timed(BERLIN, days=9, events=chosen) != []


def test_the_listing_has_every_name_and_set(cli):
    out = cli("events").out
    assert all(word in out for word in ("moon-lit(LOW, HIGH)", "shadow:", "karachi", "seventh"))
    assert "no set" in cli("events", "sunset", status=2).err


def test_labels_are_translated_and_an_event_appears_once():
    def names(events, **options):
        return [each.name for each in occurrences(BERLIN, days=1, events=events, **options)]

    assert names("sunrise,prayers(mwl),sunset,prayers(mwl)") == list(PRAYERS)
    assert names("prayers(singapore),sunrise") == list(PRAYERS)
    assert names("prayers(mwl) on tue", locale="de")[:2] == ["Fadschr", "Sonnenaufgang"]
    assert names("prayers(mwl) on fri") == []
    assert names("Sunrise=sunrise", locale="de") == ["Sunrise"]
    assert b"NAME:X: Prayer times (mwl)" in sunical.feed(BERLIN, name="X", events="prayers(mwl)")


@pytest.mark.slow
def test_a_missing_member_gets_a_notice_and_the_rules_that_help(cli):
    def gaps(place, events):
        return [item.title for item in all_day(place, year=2027, events=events)][:-1]

    assert [title[:7] for title in gaps(BIRMINGHAM, "prayers(mwl)")] == ["No Fajr", "No Isha"]
    assert gaps(BIRMINGHAM, "prayers(mwl, seventh)") == []
    assert "Midnight sun until 25 July 2027: no Sunrise, Maghrib" in gaps(TROMSO, "prayers(mwl)")
    assert gaps("61.5,23.8", "shabbat")[0].startswith("No Havdalah from")
    for command in ("feed", "table"):
        err = cli(command, "52.48,-1.9", "--events", "prayers(isna, hanafi)", "--year", 2027).err
        assert err.count("no Fajr") == 1
        assert all(f"prayers(isna, hanafi, {rule})" in err for rule in RULES)


def test_a_set_is_refused_with_a_skyline(cli):
    ridge = write("sky.csv", "0,5\n120,5\n240,5\n")
    err = cli("feed", BERLIN, "--events", "shabbat", "--horizon", ridge, status=2).err
    assert "level horizon" in err
