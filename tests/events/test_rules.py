"""What each form of the language means. Expected times are built from DE421's."""

import json
import subprocess
from datetime import date, datetime, timedelta
from functools import cache

import numpy as np
import pytest
from support.de421 import Sky, crossings, instant
from support.feeds import (
    BERLIN,
    REYKJAVIK,
    SUNICAL,
    TROMSO,
    all_day,
    feed,
    files_in,
    occurrences,
    timed,
    write,
)
from support.sweeps import slow

import sunical

HOUR = 3600
PLACE = (52.52, 13.41)
YEAR = {"year": 2027, "seconds": True, "tz": "UTC"}
MIDNIGHTS = instant(2027, 1, 1) + 86400 * np.arange(365)
RISE, SET = 0, 1


@cache
def crossings_of(angle):
    """DE421's risings and settings in Berlin, for 2027 and a week on each side."""
    return Sky(*PLACE).crossings(angle, instant(2026, 12, 25), instant(2028, 1, 8))


def sun(angle, side, later_days=0):
    """For each day of 2027 in Berlin; NaN on a day with none."""
    first_s = MIDNIGHTS[0] + later_days * 86400 - 13.41 * 240
    found_s = crossings_of(angle)[side]
    found_s = found_s[(first_s <= found_s) & (found_s < first_s + 365 * 86400)]
    by_day = np.full(365, np.nan)
    by_day[((found_s - first_s) // 86400).astype(int)] = found_s
    return by_day


def by_day(events, edge="start", place=PLACE, **options):
    days = sunical.table(place, events=events, **YEAR | options)
    assert all(len(day.events) <= 1 for day in days)
    return np.array(
        [getattr(day.events[0], edge).timestamp() if day.events else np.nan for day in days]
    )


def only(mask, times_s):
    return np.where(mask, times_s, np.nan)


def night():
    return sun(None, RISE, 1) - sun(None, SET)


MOMENTS = {
    "earliest(civil-dusk, 18:30)": lambda: np.fmin(sun(-6, SET), MIDNIGHTS + 18.5 * HOUR),
    "latest(sunrise, 05:00, sunset-14h)": lambda: np.max(
        [sun(None, RISE), MIDNIGHTS + 5 * HOUR, sun(None, SET) - 14 * HOUR], axis=0
    ),
    "earliest(setting:-18, 01:00)": lambda: np.fmin(sun(-18, SET), MIDNIGHTS + 25 * HOUR),
    "setting:-18 else round-up(00:20, 30m)": lambda: np.fmin(sun(-18, SET), MIDNIGHTS + 88200),
    "rising:-18 else sunrise-90m": lambda: np.where(
        np.isnan(sun(-18, RISE)), sun(None, RISE) - 5400, sun(-18, RISE)
    ),
    "sunrise+3/12 of daylight": lambda: 0.75 * sun(None, RISE) + 0.25 * sun(None, SET),
    "sunset-1.25/12 of daylight-5m": lambda: (
        sun(None, SET) - (sun(None, SET) - sun(None, RISE)) * 1.25 / 12 - 300
    ),
    "sunset+1/7 of night": lambda: sun(None, SET) + night() / 7,
    "sunrise-1/2 of night": lambda: (sun(None, SET, -1) + sun(None, RISE)) / 2,
    "sunset+50% of (sunset..sunset)": lambda: np.where(
        (length := sun(None, SET, 1) - sun(None, SET)) <= 86400, sun(None, SET) + length / 2, np.nan
    ),
    "sunset+1/3 of dark": lambda: sun(None, SET) + (sun(-18, RISE, 1) - sun(-18, SET)) / 3,
    "latest(sunset-14h, 04:00)": lambda: np.fmax(sun(None, SET) - 14 * HOUR, MIDNIGHTS + 4 * HOUR),
    "earliest(sunset+10h, 04:00)": lambda: np.fmin(sun(None, SET) + 10 * HOUR, at(28)),
    "round-down(sunset-18m-30s)": lambda: (sun(None, SET) - 1110) // 60 * 60,
    "round-up(sunset+10m, 15m)": lambda: np.ceil((sun(None, SET) + 600) / 900) * 900,
    "sunset during 16:00..18:00": lambda: only(
        abs(sun(None, SET) - MIDNIGHTS - 17 * HOUR) < HOUR, sun(None, SET)
    ),
    "sunset during sun-bearing(298, 300)": lambda: only(
        abs(Sky(*PLACE).view(sun(None, SET))[2] - 299) < 1, sun(None, SET)
    ),
    # The year begins on a Friday.
    "sunset on sat,sun in nov-feb": lambda: only(
        np.isin(np.arange(365) % 7, (1, 2)) & (abs(np.arange(365) - 181) > 122), sun(None, SET)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("expression", MOMENTS)
def test_moments(expression):
    np.testing.assert_allclose(by_day(expression), MOMENTS[expression](), rtol=0, atol=1)


def at(hours):
    return MIDNIGHTS + hours * HOUR


SPANS = {
    "22:00..sunrise": lambda: (at(22), sun(None, RISE, 1)),
    "sunset..01:00": lambda: (sun(None, SET), at(25)),
    "06:00..sunrise": lambda: (at(6), sun(None, RISE)),
    "sunrise..06:00": lambda: (sun(None, RISE), at(6)),
    "sunset..18:00": lambda: (sun(None, SET), at(18)),
    "17:00..sunset-30m": lambda: (at(17), sun(None, SET) - 1800),
    "04:00..sunset": lambda: (at(4), sun(None, SET)),
    "10pm..6:30am": lambda: (at(22), at(30.5)),
    "00:00..24:00": lambda: (at(0), at(24)),
    "sunset..earliest(sunset+2h, 19:00)": lambda: (
        sun(None, SET),
        np.fmin(sun(None, SET) + 2 * HOUR, at(19)),
    ),
    "round-down(sunset-18m)..sunset": lambda: ((sun(None, SET) - 1080) // 60 * 60, sun(None, SET)),
    "sunset-1/12 of daylight..sunset": lambda: (
        (11 * sun(None, SET) + sun(None, RISE)) / 12,
        sun(None, SET),
    ),
    "(sunset-18m on fri)..(setting:-8.5 on sat)": lambda: (
        only(np.arange(365) % 7 == 0, sun(None, SET) - 1080),
        sun(-8.5, SET, 1),
    ),
    "(18:00 on fri)..(sunrise on mon)": lambda: (
        only(np.arange(365) % 7 == 0, at(18)),
        sun(None, RISE, 3),
    ),
    "sunset-14h..sunset and night in oct-mar": lambda: (
        only(abs(np.arange(365) - 181) > 91, sun(None, SET) - 14 * HOUR),
        sun(None, RISE),
    ),
    "sunset-40m..round-down(sunset-18m)": lambda: (
        sun(None, SET) - 2400,
        (sun(None, SET) - 1080) // 60 * 60,
    ),
    "round-up(sunset)..sunset+2h": lambda: (
        np.ceil(sun(None, SET) / 60) * 60,
        sun(None, SET) + 7200,
    ),
    "round-up(sunset+4h)..round-down(sunrise-4h)": lambda: (
        np.ceil(sun(None, SET) / 60) * 60 + 4 * HOUR,
        sun(None, RISE, 1) // 60 * 60 - 4 * HOUR,
    ),
    "(round-down(sunset) on fri)..sunrise+1d": lambda: (
        only(np.arange(365) % 7 == 0, sun(None, SET) // 60 * 60),
        sun(None, RISE, 1) + 86400,
    ),
    "sunset-14h..04:00": lambda: (sun(None, SET) - 14 * HOUR, at(4)),
    "sunset+4h..23:00": lambda: (sun(None, SET) + 4 * HOUR, at(23)),
    "15:00..sunrise+11/12 of daylight": lambda: (
        at(15),
        (11 * sun(None, SET) + sun(None, RISE)) / 12,
    ),
    "24:00..sunrise": lambda: (at(24), sun(None, RISE, 1)),
    "sunset..24:00": lambda: (sun(None, SET), at(24)),
    "round-down(sunset)..round-down(sunset)": lambda: (
        sun(None, SET) // 60 * 60,
        sun(None, SET, 1) // 60 * 60,
    ),
    "sunrise..00:00": lambda: (sun(None, RISE), at(24)),
    "(sunset in oct-mar)..(sunrise in oct-mar)": lambda: (
        only((np.arange(365) < 89) | (np.arange(365) > 272), sun(None, SET)),
        sun(None, RISE, 1),
    ),
    "not daylight": lambda: (sun(None, SET), sun(None, RISE, 1)),
    "(golden-hour or blue-hour) and 12:00..24:00": lambda: (sun(6, SET), sun(-6, SET)),
}


@pytest.mark.slow
@pytest.mark.parametrize("expression", SPANS)
def test_spans(expression):
    start_s, end_s = SPANS[expression]()
    occurs = start_s < end_s
    assert occurs.any()
    for edge, expected_s in (("start", start_s), ("end", end_s)):
        found_s = by_day(expression, edge)
        np.testing.assert_allclose(found_s, only(occurs, expected_s), rtol=0, atol=1)


def clocks(events, day, place=BERLIN, days=1):
    found = occurrences(place, events=events, from_=day, days=days, duration="0")
    return [" ".join(f"{t:%d %H:%M%z}" for t in (each.start, each.end) if t) for each in found]


@pytest.mark.parametrize(
    ("events", "day", "expected"),
    [
        # RFC 5545, 3.3.5: a skipped time takes the offset before, and a doubled one is the first.
        ("02:30", "2027-03-28", ["28 03:30+0200"]),
        ("02:30", "2027-10-31", ["31 02:30+0200"]),
        ("03:00", "2027-10-31", ["31 03:00+0100"]),
        ("24:00,12am,12pm", "2027-03-28", ["28 00:00+0100", "28 12:00+0200", "29 00:00+0200"]),
        ("02:30..03:00", "2027-03-28", []),
        ("22:00..06:00", "2027-03-27", ["27 22:00+0100 28 06:00+0200"]),
        ("round-up(02:50, 15m)", "2027-10-31", ["31 02:00+0100"]),
        ("round-up(01:10, 6h)", "2027-03-28", ["28 06:00+0200"]),
        ("round-down(05:00, 6h)", "2027-03-28", ["28 00:00+0100"]),
        ("((09:00 on sun) else 07:00)..08:00", "2027-03-27", ["27 07:00+0100 27 08:00+0100"]),
    ],
)
def test_clock_changes(events, day, expected):
    assert clocks(events, day) == expected


def test_rounding_goes_by_the_local_clock():
    assert clocks("round-up(10:05, 1h)", "2027-01-01", "27.7,85.3") == ["01 11:00+0545"]


@pytest.mark.parametrize(
    ("events", "hours"),
    [("22:00..moonrise", 12), ("moonset..03:00", 12), ("12:30..noon", 1), ("noon..01:00", 14)],
)
def test_a_clock_time_never_waits_a_day_for_what_has_drifted_past_it(events, hours):
    lengths = [item.end - item.start for item in timed(BERLIN, year=2027, events=events)]
    assert len(lengths) > 150
    assert max(lengths) <= timedelta(hours=hours)


def test_shabbat_does_not_last_for_weeks_where_night_fails():
    events = "(sunset-18m on fri)..(setting:-8.5 on sat)"
    items = feed(REYKJAVIK, year=2027, events=events)
    lengths = [item.end - item.start for item in items if not item.all_day]
    assert 30 < len(lengths) < 52
    assert max(lengths) < timedelta(hours=28)
    assert sum(item.title.startswith("No ") for item in items) == 1


@pytest.mark.slow
@pytest.mark.parametrize("events", ["dark and moon-down on sat", slow("moon-down and dark on sat")])
def test_a_moonless_saturday_night_goes_on_after_midnight(events):
    sky, moon = Sky(*PLACE), Sky(*PLACE, "moon")

    def depth(at_s):
        return np.minimum(-sky.clearance(-18)(at_s), -moon.clearance(None)(at_s))

    starts_s, ends_s = crossings(depth, instant(2027, 1, 1, 12), instant(2027, 4, 30, 12), 600)
    on_saturday = (starts_s - instant(2027, 1, 2, 12)) // 86400 % 7 == 0
    days = sunical.table(PLACE, events=events, to="2027-04-29", from_="2027-01-01", seconds=True)
    found = [(day.date, each) for day in days for each in day.events]
    assert {day.weekday() for day, _ in found} == {5}
    assert any(each.start.weekday() == 6 for _, each in found)
    np.testing.assert_allclose(
        [(each.start.timestamp(), each.end.timestamp()) for _, each in found],
        np.column_stack([starts_s, ends_s])[on_saturday],
        rtol=0,
        atol=10,
    )


def test_in_polar_night_a_stretch_has_its_own_day():
    days = sunical.table(TROMSO, events="night and sun-bearing(170, 190)", from_="2027-12-10")
    assert [[each.start.date() for each in day.events] for day in days] == [[d.date] for d in days]


def test_no_share_of_a_period_over_24_hours():
    assert not timed(TROMSO, from_="2027-06-01", days=9, events="noon+25% of daylight")
    events = "noon+25% of (rising:-16.1..setting:-16.1)"
    assert not timed(BERLIN, from_="2027-06-10", days=9, events=events)
    assert len(timed(BERLIN, from_="2027-02-10", days=9, events=events)) == 9


def test_a_replaced_angle_gets_no_notice():
    for events in ("rising:-18 else sunrise-90m", "earliest(setting:-18, 23:00)", "not dark"):
        assert len(all_day(BERLIN, year=2027, events=events)) == 1  # That it runs out.


def test_a_period_can_fall_back_too():
    names = {
        day.date.month: [each.end - each.start for each in day.events]
        for day in sunical.table(BERLIN, year=2027, events="dark else 00:30+1d..01:30+1d")
        if day.date.day == 15
    }
    assert names[6] == [timedelta(hours=1)]
    assert names[12][0] > timedelta(hours=12)


@pytest.mark.parametrize(
    "events",
    [
        "daylight or night",
        "sunrise..sunset or sunset..sunrise",
        "00:00..24:00 or dark",
        "moon-up or not moon-up",
        "sun-altitude(-90, 80)",
        "moon-lit(0,100)",
    ],
)
def test_a_period_that_never_ends_is_refused_before_a_site_writes(cli, events):
    write("sunical.toml", f'[[places]]\nplace="1,1"\n[[places]]\nplace="52,13"\nevents="{events}"')
    assert "never ends" in cli("build", status=2).err
    assert list(files_in(".")) == ["sunical.toml"]


def test_months_for_a_whole_feed():
    options = {"year": 2027, "events": "sunset,moon-phases", "months": "dec-jan,June"}
    assert {item.start.month for item in feed(BERLIN, no_notices=True, **options)} == {1, 6, 12}
    assert len(sunical.table(BERLIN, **options)) == 31 + 30 + 31
    assert not all_day(BERLIN, year=2027, events="dark", months="oct-mar")[:-1]


def test_illumination():
    # The USNO lists the first quarter at 20:34 UT on 15 January 2027.
    options = {"from_": "2027-01-15", "days": 1, "tz": "UTC", "title": "{illumination}"}
    assert timed(BERLIN, events="20:34", **options)[0].title == "50%"
    assert timed(BERLIN, events="20:34", locale="fr", **options)[0].title == "50\xa0%"


def test_today_and_tomorrow_are_the_places():
    days = sunical.table("1.87,-157.4", from_="today", to=" Tomorrow")
    assert [day.date for day in days] == [date(2027, 1, 6), date(2027, 1, 7)]


def test_now(cli):
    sky, at = Sky(*PLACE, "moon"), datetime.fromisoformat("2027-03-06T02:00+01:00")
    events = "night,sunrise,lunar-eclipse,rising:80,shabbat,(sunset on fri)..(sunset on sat),day"
    now = sunical.now(PLACE, at=at, events=events)
    altitude, _, azimuth = sky.view(at.timestamp())
    assert (now.moon.altitude_degrees, now.moon.azimuth_degrees) == pytest.approx(
        (altitude, azimuth), abs=0.01
    )
    assert now.light == "dark"
    assert [each.name[:6] for each in now.current] == ["Night", "Sunset", "Day"]
    assert [each.name[:8] for each in now.next] == [
        "Sunrise", "Night", "Havdalah", "Day", "Candle l", "Sunset o", "Partial ",
    ]  # fmt: skip
    assert now.next[-1].start.date() == date(2028, 1, 12)  # From NASA's list.
    for same in (
        "2027-03-06 02:00",
        "2027-03-06T01:00Z",
        "6 March 2027 2am",
        at.replace(tzinfo=None),
    ):
        assert sunical.now(PLACE, at=same, events=events) == now
    arguments = ["now", BERLIN, "--events", events, "--at", "2027-03-06T02:00"]
    document = json.loads(cli(*arguments, "--format", "json").out)
    assert document["next"][0]["start"] == now.next[0].start.isoformat()
    assert document["sun"].keys() == {"altitude_degrees", "azimuth_degrees"}
    assert "80°: none within two years" in cli(*arguments).out


def test_now_in_a_polar_night():
    now = sunical.now(TROMSO, events="night,sunrise")
    assert (now.light, now.current[0].start.date()) == ("civil-twilight", date(2026, 11, 27))
    assert now.next[0].start.date() == date(2027, 1, 15)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at": "2027-10-31T02:30"}, "two times"),
        ({"at": "2027-03-28T02:30"}, "two times"),
        ({"at": "2027-03-28"}, "Write it as"),
        ({"at": "25:00"}, "Write it as"),
        ({"at": 5}, "Write it as"),
        ({"at": "1800-01-01T00:00"}, "1900 to 2100"),
        ({"year": 2027}, "no span"),
    ],
)
def test_now_refuses(options, words):
    with pytest.raises(sunical.InputError, match=words):
        sunical.now(BERLIN, **options)


@pytest.mark.slow
def test_workers_give_the_same_bytes_for_every_body(tmp_path):
    places = write(tmp_path / "p.csv", "lat,lon,tz\n" + "".join(f"{n},30,UTC\n" for n in range(12)))
    events = "eclipses,milky-way,moon-bearing(10, 90),shabbat"
    for jobs in "12":
        options = ["--events", events, "--year", "2027", "--no-html", "--jobs", jobs, "-o", jobs]
        subprocess.run([*SUNICAL, "build", places, *options], cwd=tmp_path, check=True)
    assert files_in(tmp_path / "1") == files_in(tmp_path / "2") != {}


def test_the_longest_chain_is_solved():
    chain = " else ".join(f"rising:{angle}" for angle in range(85, -5, -3))
    # On 5 January the Sun reaches 14.9° in Berlin.
    ours, plain = (timed(BERLIN, days=1, events=each)[0].start for each in (chain, "rising:13"))
    assert ours == plain


@pytest.mark.parametrize(
    ("place", "zone", "local", "in_utc"),
    [
        ((35.7, 139.7), "UTC+9", "latest(sunrise, 06:00)", "latest(sunrise, 21:00)"),
        ((-18.1, 178.4), "UTC+12", "earliest(sunset, 18:10)", "earliest(sunset, 06:10)"),
        ((-18.1, 178.4), "UTC+12", "sunset..21:00", "sunset..09:00"),
        ((39.7, -105), "UTC-7", "05:30..sunrise", "12:30..sunrise"),
        ((39.7, -105), "UTC-7", "sunrise..18:00", "sunrise..01:00"),
        ((39.7, -105), "UTC-7", "earliest(dusk, 01:00)", "earliest(dusk, 08:00)"),
    ],
)
def test_a_rule_in_utc_means_what_it_does_on_the_local_clock(place, zone, local, in_utc):
    def times(tz, events):
        found = timed(place, tz=tz, events=events.replace("dusk", "civil-dusk"), year=2027)
        return [(item.start, item.end) for item in found if 1 < item.start.timetuple()[7] < 364]

    assert times("UTC", in_utc) == times(zone, local) != []


def test_a_sun_that_has_crossed_midnight_is_still_the_next():
    (item,) = timed("48.85,2.35", events="00:15..astronomical-dusk", from_="2027-06-05", days=1)
    assert timedelta(minutes=30) < item.end - item.start < timedelta(minutes=90)


@pytest.mark.parametrize("days", ["in feb", "in mar", "on fri"])
def test_a_fortnights_period_keeps_its_day_in_a_short_table(days):
    options = {"events": f"(moon-lit(0, 50) {days}) and dark"}
    whole = sunical.table(BERLIN, year=2027, **options)
    for day in whole[60:80:3]:
        assert sunical.table(BERLIN, from_=day.date, days=1, **options) == [day]


def test_notices_are_true_of_combined_rules():
    def titles(place, events):
        return [item.title for item in all_day(place, year=2027, events=events)][:-1]

    edinburgh = "55.95,-3.19"
    assert titles("51.5,0", "X=milky-way and moon-down,noon") == [
        "Does not occur in this period: X"
    ]
    assert titles(edinburgh, "(dark in jan) and moon-down") == []
    before, after = titles(edinburgh, "X=rising:-18 else (sunrise-90m in jun)")
    assert before.endswith("to 31 May 2027") and after.startswith("No X from 1 July")
    days = sunical.table(edinburgh, year=2027, events="22:00..astronomical-dawn")
    first = next(day.date for day in days if not day.events)
    assert titles(edinburgh, "X=22:00..astronomical-dawn")[0].startswith(
        f"No X from {first.day} May"
    )


def test_a_choice_between_the_sun_and_the_moon_warns(cli):
    err = cli("table", BERLIN, "--events", "latest(astronomical-dusk, moonset)").err
    assert "dark and moon-down" in err


def test_an_alignment_under_a_minute_is_kept_as_the_minute_that_holds_it():
    options = {"year": 2027, "events": "moon-bearing(99.25,99.35) and moon-altitude(0.5,6)"}
    minutes, exact = (timed("51.15,-2.75", seconds=each, **options) for each in (False, True))
    assert len({item.uid for item in minutes}) == 19
    assert [item.uid for item in minutes] == [item.uid for item in exact]
    moon = Sky(51.15, -2.75, "moon")
    for shown, true in zip(minutes, exact, strict=True):
        assert shown.end - shown.start == timedelta(minutes=1)
        assert shown.start <= true.end and true.start <= shown.end
        bearing = moon.apparent(true.start.timestamp()).altaz()[1].degrees
        assert bearing == pytest.approx(99.3, abs=0.06)


def test_a_range_of_bearings_that_only_touches_a_period_gives_no_event():
    assert not timed(BERLIN, year=2027, events="sun-bearing(90, 180) and noon..sunset")
