"""The recipes that are site files, built as they are written and in other towns."""

import re
from datetime import date, timedelta

import pytest
from support.feeds import ROOT, files_in, occurrences, read, write
from support.sweeps import slow

RECIPES = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
TOWNS = [
    "Singapore", "Cairo, Egypt", "Kashgar", "Cape Town", "Madrid, Spain", "Dearborn, Michigan",
    "Toronto, Canada", "Vancouver, Canada", "Birmingham, England", "Oslo, Norway",
]  # fmt: skip
IN_EACH_TOWN = pytest.mark.parametrize("town", [e if "Dear" in e else slow(e) for e in TOWNS])
MINUTE = timedelta(minutes=1)


def recipe(heading):
    return re.search(rf"## {heading}\n.*?```toml\n(.*?)```", RECIPES, re.S)[1]


def built(cli, heading, town):
    """The feed's timed events by day and name, its notices, and the warnings."""
    zone = '\ntimezone = "Asia/Shanghai"' * (town == "Kashgar")  # Three hours from the Sun.
    write("sunical.toml", re.sub('place = ".*"', f'place = "{town}"{zone}', recipe(heading)))
    said = cli("build", "--no-html", "--year", 2027).err
    (data,) = (data for name, data in files_in("output").items() if name.endswith(".ics"))
    days = {}
    for item in (item for item in read(data) if not item.all_day):
        day, name = date.fromisoformat(item.uid[:8]), re.sub(r" \d\d:\d\d.*", "", item.title)
        assert days.setdefault(day, {}).setdefault(name, item) is item
    return days, re.findall("warning: (.*)", said)


def exact(town, event):
    options = {"tz": "Asia/Shanghai"} if town == "Kashgar" else {}
    found = occurrences(town, year=2027, events=event, seconds=True, **options)
    return {each.start.date(): each.start for each in found}


@IN_EACH_TOWN
def test_the_mosque(cli, town):
    days, warnings = built(cli, "A mosque", town)
    assert (len(days), warnings) == (365, [])
    dawns, sunsets = exact(town, "rising:-18"), exact(town, "sunset")
    for day, items in days.items():
        at = {name: item.start for name, item in items.items()}
        midday = "Jumuah" if day.weekday() == 4 else "Dhuhr jamaah"
        assert at["Fajr"] <= at["Fajr jamaah"] < at["Sunrise"], day
        assert at["Dhuhr"] < at[midday] < at["Asr"] < at["Asr jamaah"] < at["Maghrib"], day
        assert at["Isha"] < at["Isha jamaah"] < at["Isha"] + 60 * MINUTE, day
        is_ramadan = date(2027, 2, 8) <= day <= date(2027, 3, 8)
        assert len(at) == 10 + 2 * is_ramadan
        if is_ramadan:
            assert sunsets[day] <= at["Iftar"] <= sunsets[day] + MINUTE, day
            assert dawns[day] - MINUTE <= at["Suhoor ends"] <= min(dawns[day], at["Fajr"]), day


@IN_EACH_TOWN
def test_the_synagogue(cli, town):
    days, warnings = built(cli, "A synagogue", town)
    is_northern = town.startswith("Oslo")  # Its summer has no nightfall.
    assert all("there is no " in each for each in warnings) and bool(warnings) == is_northern
    sunrises, sunsets = exact(town, "sunrise"), exact(town, "sunset")
    for day, items in days.items():
        if day.weekday() == 4:
            assert items["Candle lighting"].start <= sunsets[day] - 18 * MINUTE, day
        if day.weekday() == 5:
            assert items["Shacharit"].start >= sunrises[day], day
        if "Mincha" in items:
            assert items["Mincha"].start <= sunsets[day] - 15 * MINUTE, day
    lit = {
        day: each["Chanukah candles"] for day, each in days.items() if "Chanukah candles" in each
    }
    assert sorted(lit) == [date(2027, 12, day) for day in range(24, 32)]
    for day, item in lit.items():
        if name := {4: "Candle lighting", 5: "Havdalah"}.get(day.weekday()):
            assert item.start == days[day][name].start
        else:
            assert sunsets[day] < item.start < sunsets[day] + 60 * MINUTE
    assert days[date(2027, 1, 23)]["Shacharit"].description == "Beshalach"


@pytest.mark.slow
@pytest.mark.parametrize("heading", ["A mosque", "A synagogue"])
def test_as_written(cli, heading):
    write("sunical.toml", recipe(heading))
    assert "warning" not in cli("build").err
    assert all(len(data) < 1e6 for name, data in files_in("output").items() if ".ics" in name)


def test_each_hunting_zone_has_its_season(cli):
    write("sunical.toml", recipe("A hunter"))
    assert "warning" not in cli("build", "--no-html", "--from=2027-07-01", "--to=2028-06-30").err
    seasons = {
        "north": [("2027-09-27", "2027-12-04")],
        "south": [("2027-10-01", "2027-10-09"), ("2027-11-25", "2028-01-15")],
        "coastal": [("2027-11-08", "2028-01-29")],
    }
    year = [date(2027, 7, 1) + timedelta(days) for days in range(366)]
    open_days = [day for day in year if day.weekday() != 6 and day != date(2027, 12, 25)]
    for zone, runs in seasons.items():
        items = read(files_in("output")[f"{zone}-zone/{zone}-zone-shooting.ics"])
        expected = [day for day in open_days if any(a <= str(day) <= b for a, b in runs)]
        assert [item.start.date() for item in items if not item.all_day] == expected
