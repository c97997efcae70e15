"""`table --wide`, and the second date in tables."""

import csv
import json

import pytest

import sunical

# From hard-days.csv: sunrise at 05:52:31, and sunset at 20:10:00.
DAY = ("34.18,-118.98", "--from", "2022-07-10", "--days", 1)


def test_a_wide_csv_has_a_column_for_each_event(cli):
    events = "sunrise,@Dog=sunset-1h,daylight,full-moon"
    rows = csv.reader(
        cli("table", *DAY, "--events", events, "--wide", "--format", "csv").out.splitlines()
    )
    assert list(rows) == [
        ["date", "Sunrise", "'@Dog", "Daylight", "Full moon"],
        ["2022-07-10", "05:53", "19:10", "05:53 – 20:10", ""],
    ]


def test_wide_text_has_only_the_events(cli):
    assert cli("table", *DAY, "--wide").out.splitlines()[2].split() == ["Date", "Sunrise", "Sunset"]


def test_every_table_has_the_second_date(cli):
    # Eid al-Adha, 10 Dhu al-Hijjah 1443, was on 9 July 2022 by Umm al-Qura.
    expected, asked = "11 Dhu al-Hijjah 1443", ("table", *DAY, "--second-date", "hijri")
    assert expected in cli(*asked).out
    assert json.loads(cli(*asked, "--format", "json").out)["days"][0]["second_date"] == expected
    for wide in ([], ["--wide"]):
        rows = csv.DictReader(cli(*asked, *wide, "--format", "csv").out.splitlines())
        assert {row["second_date"] for row in rows} == {expected}
    (day,) = sunical.table("52.5,13.4", from_="2027-10-02", days=1, second_date="hebrew")
    assert day.second_date == "1 Tishrei 5788"


@pytest.mark.parametrize("form", [["--wide"], ["--wide", "--format", "csv"], ["--format", "json"]])
@pytest.mark.parametrize("events", ["milky-way", "sunset,milky-way"])
def test_a_table_says_that_an_event_never_occurs(cli, form, events):
    result = cli("table", "51.51,-0.13", "--year", 2027, "--events", events, *form)
    assert "Does not occur in this period: Milky Way" in result.err
