"""`shabbat` and `zmanim`, against Hebcal's tables, pyluach's calendar and DE421."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from pyluach.dates import HebrewDate
from support.de421 import Sky, instant
from support.feeds import all_day, files_in, occurrences, read, shared_rows, timed
from support.sweeps import slow

import sunical
import sunical.web

NEW_YORK, JERUSALEM = (40.71427, -74.00597), (31.76904, 35.21633)
KINDS = {
    "Candle lighting": "candles", "Havdalah": "havdalah",
    "Fast begins": "fast-begins", "Fast ends": "fast-ends",
}  # fmt: skip
HEBCAL = {"new-york": NEW_YORK, "jerusalem": JERUSALEM}


def hebcal_errors_minutes(city):
    rows = shared_rows(f"timetables/hebcal-{city}-2027.csv")
    theirs = sorted((row["date"], row["kind"], row["time"]) for row in rows)
    found = occurrences(HEBCAL[city], year=2027, events="shabbat(fasts)")
    ours = sorted((str(each.start.date()), KINDS[each.name], each.start) for each in found)
    assert [each[:2] for each in ours] == [each[:2] for each in theirs]
    return [
        abs(start.replace(tzinfo=None) - datetime.fromisoformat(f"{day}T{time}")).seconds // 60
        for (_, _, start), (day, _, time) in zip(ours, theirs, strict=True)
    ]


@pytest.mark.parametrize("city", HEBCAL)
def test_hebcals_tables(city):
    assert max(hebcal_errors_minutes(city)) <= 1


@pytest.mark.parametrize(
    ("place", "years"), [(NEW_YORK, 4), slow(NEW_YORK, 40), slow(JERUSALEM, 40)]
)
def test_each_evening_follows_the_table_of_holy_days(place, years):
    def is_holy(day):
        festival = HebrewDate.from_pydate(day).festival(
            israel=place == JERUSALEM, include_working_days=False
        )
        return day.weekday() == 5 or bool(festival)

    for day in sunical.table(place, year=2024, years=years, events="shabbat,sunset"):
        today, tomorrow = is_holy(day.date), is_holy(day.date + timedelta(1))
        expected = ["Sunset", "Havdalah"] if today else ["Sunset"]
        if tomorrow:
            is_late = today and day.date.weekday() != 4
            expected = ["Sunset", "Candle lighting"] if is_late else ["Candle lighting", "Sunset"]
        assert [each.name for each in day.events] == expected, day.date


def test_ordinary_weeks_keep_their_titles_uids_and_fields():
    released = (
        "Candle lighting=round-down(sunset-18m) on fri,Havdalah=round-up(setting:-8.5) on sat"
    )
    span = {"from_": "2027-11-01", "days": 120}
    assert timed(NEW_YORK, events="shabbat", **span) == timed(NEW_YORK, events=released, **span)
    ours, before = (occurrences(NEW_YORK, events=each, **span) for each in ("shabbat", released))
    assert [(each.name, each.start) for each in ours] == [(e.name, e.start) for e in before]
    assert ours[1].event == "round-up(setting:-8.5) on sat"


def test_titles_name_the_festival_or_fast():
    def titles(first, days, **options):
        found = timed(NEW_YORK, from_=first, days=days, events="shabbat(fasts)", **options)
        return [item.title for item in found]

    # The times are Hebcal's, with nightfall rounded up.
    assert titles("2027-10-01", 1) == ["Candle lighting 18:20 (Rosh Hashanah)"]
    assert [title.partition("(")[2] for title in titles("2027-04-21", 4)] == [
        "Taanit Bechorot)", "Pesach)", "Pesach)", "Pesach)", "",
    ]  # fmt: skip
    assert titles("2027-08-11", 1, locale="de")[0].startswith("Fastenbeginn 20:00 (Tisch")
    assert titles("2027-10-01", 1, title="{time}") == ["18:20"]


@pytest.mark.parametrize(
    ("place", "events", "minutes", "has_second_day"),
    [
        ("Jerusalem", "shabbat", 40, False),
        ("31.80,35.15", "shabbat", 40, False),
        ("Haifa", "shabbat", 30, False),
        ("32.57,34.95", "shabbat", 30, False),
        ("Tel Aviv", "shabbat", 20, False),
        ("Amman", "shabbat", 18, True),
        ("Jerusalem", "shabbat(18m)", 18, False),
        ("Jerusalem", "shabbat(diaspora)", 40, True),
        ("Paris", "shabbat(israel)", 20, False),
        ("Paris", "shabbat(30m, diaspora)", 30, True),
    ],
)
def test_what_a_place_keeps(cli, place, events, minutes, has_second_day):
    found = occurrences(place, from_="2027-10-15", days=3, events=events)
    assert found[0].event == f"round-down(sunset-{minutes}m) on fri"
    assert found[-1].start.date() == date(2027, 10, 17 if has_second_day else 16)
    result = cli("table", place, "--events", events)
    assert f"candles {minutes} minutes" in " ".join(result.out.split())
    assert ("minutes before sunset" in result.err) == (place not in ("Paris", "Amman"))


@pytest.mark.parametrize(
    ("place", "events"),
    [("Haifa", "shabbat(fasts)"), ("Oslo", "prayers(moonsighting)"), ("Lima", "zmanim on sat")],
)
def test_the_printed_rules_give_that_places_events(cli, place, events):
    printed = cli("events", events, "--place", place).out
    copied, expected = (
        [(item.uid, item.start) for item in timed(place, year=2027, events=each)]
        for each in (printed, events)
    )
    assert sorted(copied) == sorted(expected) != []


def test_with_no_place_it_prints_the_diasporas_and_says_so(cli):
    result = cli("events", "shabbat")
    assert "yom-tov(diaspora)" in result.out and "diaspora" in result.err


def test_a_set_with_days_or_beside_another():
    def count(events):
        found = timed(JERUSALEM, year=2027, events=events)
        assert len({item.uid for item in found}) == len(found)
        return len(found)

    assert count("shabbat,shabbat(fasts)") == count("shabbat(fasts)")
    assert count("shabbat on fri") == 53
    assert count("shabbat,shabbat(18m)") > count("shabbat") + 52
    assert all_day(JERUSALEM, year=2027, events="shabbat(fasts) in jan-aug")[:-1] == []


def test_a_fast_with_no_dawn_is_reported():
    titles = [item.title for item in all_day("Oslo", year=2027, events="shabbat(fasts)")]
    assert sum(title.startswith("No Fast begins") for title in titles) == 1


def test_now_the_server_and_sheets(cli):
    now = sunical.now(JERUSALEM, at="2027-04-21T12:00", events="shabbat")
    assert [each.title.endswith("(Pesach)") for each in now.next] == [True, True]
    assert "none within" not in cli("now", "Haifa", "--events", "shabbat(fasts)").out
    client = sunical.web.app.test_client()
    served = client.get("/feed.ics?place=Jerusalem&year=2027&events=shabbat(fasts)").data
    assert read(served) == read(sunical.feed("Jerusalem", year=2027, events="shabbat(fasts)"))
    page = client.get("/?place=Haifa&events=prayers(moonsighting,abyad),shabbat(fasts)")
    assert "prayers(moonsighting,abyad),shabbat(fasts)" in page.text
    cli("feed", "Haifa", "--events", "shabbat", "--html", "--year", 2027, "-o", "h.ics")
    sheet = files_in(".")["h.html"].decode().split('class="sheet"')[1]
    assert "(Yom Kippur)" in sheet and "30 minutes before sunset" in sheet


def test_zmanim_agree_with_de421():
    sky, window = Sky(*NEW_YORK), (instant(2027, 5, 4, 5), instant(2027, 5, 5, 5))
    (rise_s,), (set_s,) = sky.crossings(None, *window)

    def hours(count, more_s=0):
        return rise_s - more_s + count / 12 * (set_s - rise_s + 2 * more_s)

    dawns_s = [sky.crossings(angle, *window)[0][0] for angle in (-16.1, -11.5)]
    morning_s = [hours(0), hours(3, 72 * 60), hours(3), hours(4, 72 * 60), hours(4)]
    afternoon_s = map(hours, (6, 6.5, 9.5, 10.75, 12))
    stars_s, nightfall_s = (sky.crossings(angle, *window)[1][0] for angle in (-7.0833, -8.5))
    _, (last_set_s,) = sky.crossings(None, instant(2027, 5, 3, 5), window[0])
    found = occurrences(NEW_YORK, from_="2027-05-04", days=1, events="zmanim", seconds=True)
    np.testing.assert_allclose(
        [each.start.timestamp() for each in found],
        [(last_set_s + rise_s) / 2, *dawns_s, *morning_s, *afternoon_s, stars_s - 810, nightfall_s],
        rtol=0,
        atol=1,
    )


def test_nightfall_at_set_minutes():
    options = {"from_": "2027-10-02", "days": 2, "events": "shabbat(havdalah+50m)"}
    candles, havdalah = occurrences("Chicago", **options)
    assert (havdalah.name, f"{havdalah.start:%H:%M}") == ("Havdalah", "19:19")  # Hebcal's.
    assert candles.start == occurrences("Chicago", **options | {"events": "sunset+50m"})[0].start
    with pytest.raises(sunical.InputError, match="after sunset"):
        sunical.feed("Chicago", events="shabbat(havdalah-50m)")
