"""The prayer methods, against published timetables and the adhan library."""

import json
import subprocess
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from support.de421 import Sky
from support.feeds import BERLIN, files_in, node_package, occurrences, program, shared_rows, timed
from support.sweeps import slow_after

import sunical

TIMETABLES = {  # The place, the set, and the most minutes of difference.
    "ankara": ((39.939382, 32.819713), "prayers(turkey)", 2),
    "doha": ((25.283897, 51.52877), "prayers(qatar)", 1),
    "dubai": ((25.263056, 55.297222), "prayers(dubai)", 1),
    "london-moonsighting": ((51.507194, -0.116711), "prayers(moonsighting, hanafi)", 1),
}
ADHAN = """
    const adhan = require(process.argv[1]);
    const [latitude, longitude, method, changes] = JSON.parse(process.argv[2]);
    const options = Object.assign(adhan.CalculationMethod[method](), changes);
    const place = new adhan.Coordinates(latitude, longitude);
    console.log(JSON.stringify(Array.from({ length: 366 }, (_, day) => {
      const times = new adhan.PrayerTimes(place, new Date(2028, 0, 1 + day), options);
      return ["fajr", "sunrise", "dhuhr", "asr", "maghrib", "isha"].map((key) => times[key] / 1000);
    })));
"""
METHODS = {
    "umm-al-qura": "UmmAlQura", "dubai": "Dubai", "kuwait": "Kuwait", "qatar": "Qatar",
    "tehran": "Tehran", "turkey": "Turkey", "moonsighting": "MoonsightingCommittee",
}  # fmt: skip
WORDS = {
    "middle": {"highLatitudeRule": "middleofthenight"},
    "seventh": {"highLatitudeRule": "seventhofthenight"},
    "angle": {"highLatitudeRule": "twilightangle"},
    "ahmer": {"shafaq": "ahmer"},
    "abyad": {"shafaq": "abyad"},
}
PLACES = ((21.42, 39.83), (-33.92, 18.42), (43.65, -79.38), (-45.87, 170.5), (53.8, -1.55))
CASES = [
    (PLACES[0], "umm-al-qura", "middle"),
    (PLACES[3], "moonsighting", "abyad"),
    *(
        (place, method, rule)
        for place in PLACES
        for method in METHODS
        for rule in ("seventh", "angle")
    ),
    *((place, method, "middle") for place in PLACES[:4] for method in METHODS),
    *((place, "moonsighting", word) for place in PLACES for word in ("ahmer", "abyad")),
    ((55.95, -3.19), "moonsighting", "middle"),
]
RAMADAN_2028 = slice(27, 56)  # 28 January to 25 February, by Umm al-Qura.


def timetable_errors_minutes(name):
    place, events, _ = TIMETABLES[name]
    errors = []
    for row in shared_rows(f"timetables/{name}.csv"):
        found = occurrences(place, from_=row["date"], days=1, events=events)
        assert len(found) == 6
        for each in found:
            printed = datetime.fromisoformat(f"{row['date']}T{row[each.name.lower()]}")
            errors.append(abs(each.start.replace(tzinfo=None) - printed) // timedelta(minutes=1))
    return errors


@pytest.mark.parametrize("name", TIMETABLES)
def test_a_published_timetable(name):
    assert max(timetable_errors_minutes(name)) <= TIMETABLES[name][2]


def ours_and_adhans_s(place, method, word):
    bundle = node_package("adhan") / "lib" / "cjs" / "Adhan.js"
    case = json.dumps([*place, METHODS[method], WORDS[word]])
    done = subprocess.run(
        [program("node"), "-e", ADHAN, bundle, case], capture_output=True, check=True
    )
    theirs_s = np.floor(json.loads(done.stdout))  # Its rounding leaves the milliseconds.
    if method == "umm-al-qura":
        theirs_s[RAMADAN_2028, 5] += 1800
    days = sunical.table(place, year=2028, events=f"prayers({method}, {word})")
    return np.array([[each.start.timestamp() for each in day.events] for day in days]), theirs_s


@pytest.mark.parametrize(("place", "method", "word"), slow_after(2, CASES))
def test_within_two_minutes_of_adhan(place, method, word):
    np.testing.assert_allclose(*ours_and_adhans_s(place, method, word), rtol=0, atol=120)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "angle"), [("dubai", -18.2), ("kuwait", -17.5), ("turkey", -17)]
)
def test_de421_sides_with_us_where_the_sun_only_just_reaches_ishas_angle(method, angle):
    ours_s, theirs_s = (each[:, 5] for each in ours_and_adhans_s(PLACES[4], method, "middle"))
    disputed_s = ours_s[abs(ours_s - theirs_s) > 120]
    assert 0 < len(disputed_s) <= 5
    for each_s in disputed_s:
        sky, night = Sky(*PLACES[4]), (each_s - 6 * 3600, each_s + 6 * 3600)
        middle_s = np.concatenate(sky.crossings(None, *night)).mean()
        assert abs(each_s - min([middle_s, *sky.crossings(angle, *night)[1]])) < 60


def test_umm_al_quras_isha_follows_a_shifted_ramadan():
    days = sunical.table("Mecca", year=2027, events="prayers(Umm al Qura)", hijri_shift=1)
    late = [day.date for day in days if (day.events[5].start - day.events[4].start).seconds == 7200]
    assert (late[0], len(late)) == (date(2027, 2, 9), 29)


def test_tehrans_maghrib_is_sunset_when_isha_comes_before_its_angle():
    options = {"from_": "2027-06-21", "days": 1}
    found = occurrences((61, 10), events="prayers(tehran, seventh)", **options)
    assert found[4].start == occurrences((61, 10), events="sunset", **options)[0].start


@pytest.mark.parametrize("method", ["mwl", "umm-al-qura", "tehran, angle", "moonsighting"])
def test_a_communitys_own_minutes(method):
    usual, own = (
        timed(BERLIN, from_="2027-02-10", days=1, events=f"prayers({method}{minutes})")
        for minutes in ("", ", Isha + 5 min, fajr−2m, dhuhr-1m, maghrib+3m")
    )
    moved = [(b.start - a.start) / timedelta(minutes=1) for a, b in zip(usual, own, strict=True)]
    assert moved == [-2, 0, -1, 0, 3, 5]


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ("prayers(mwl, isna)", "mwl and isna rule each other out"),
        ("prayers(mwl, shafi, hanafi)", "shafi and hanafi rule each other out"),
        ("prayers(mwl, ahmer)", "only for moonsighting"),
        ("prayers(mwl, isha+5m, isha+6m)", "Keep one"),
        ("prayers(mwl, 5m)", "isha\\+5m"),
        ("prayers(mwl, ishaa+5m)", "isha\\+5m"),
        ("prayers(mwl, isha+5)", "not a duration"),
        ("prayers(mwl, isha+5h)", "up to 180"),
        ("prayers(mwl", "missing"),
        ("shabbat(-30m)", "Write it as 30m"),
        ("shabbat(israel, diaspora)", "rule each other out"),
        ("zmanim(gra)", "takes no words"),
    ],
)
def test_bad_arguments(events, words):
    with pytest.raises(sunical.InputError, match=words):
        sunical.feed(BERLIN, events=events)


def test_the_committees_method_says_where_it_departs_from_the_committee(cli):
    for place, is_said in (("60.39,5.32", True), ("59.91,10.75", False)):
        result = cli("table", place, "--events", "prayers(moonsighting)")
        assert ("Beyond 60°" in result.err) == ("Beyond 60°" in result.out) == is_said


def test_turkeys_calendar_says_that_it_is_approximate():
    data = sunical.feed("Ankara", days=1, events="prayers(turkey)")
    assert b"only approximate Diyanet" in data.replace(b"\r\n ", b"")


@pytest.mark.parametrize(
    ("words", "fajr", "isha"), [("uoif", 12, 12), ("15°, hanafi, 13.5", 15, 13.5)]
)
def test_other_angles(words, fajr, isha):
    found = occurrences("Paris", year=2027, events=f"prayers({words})")
    angles = occurrences("Paris", year=2027, events=f"rising:-{fajr},setting:-{isha}")
    assert [e.start for e in found if e.name in ("Fajr", "Isha")] == [e.start for e in angles]


@pytest.mark.parametrize("words", ["15", "15, 13,5", "mwl, 15, 15", "18, 90", "0, 15", "1.2.3, 4"])
def test_angles_come_as_a_pair_in_place_of_a_method(words):
    with pytest.raises(sunical.InputError, match=r"prayers\(15, 13.5\)|from 1 to 30"):
        sunical.feed(BERLIN, events=f"prayers({words})")


def test_the_rule_for_short_nights_is_named_wherever_times_are_shown(cli):
    cli(
        "feed",
        "53.8,-1.55",
        "--events",
        "prayers(mwl, seventh)",
        "--days",
        3,
        "--html",
        "-o",
        "a.ics",
    )
    files = {name: data.replace(b"\r\n ", b"") for name, data in files_in(".").items()}
    for name in ("a.ics", "a.html"):
        assert b"In short nights: A seventh of the night." in files[name]
