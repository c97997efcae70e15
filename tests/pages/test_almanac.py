"""What the almanac says, and the CSV beside it, read without a browser."""

import csv
import html
import io
import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from support.de421 import Sky, instant
from support.feeds import BERLIN, REYKJAVIK, TROMSO, write
from support.sweeps import slow

import sunical


def page_of(place, **options):
    return sunical.almanac(place, **{"year": 2027} | options).decode()


def facts(page):
    found = re.findall(r"<dt>([^<]*)</dt><dd><b>([^<]*)</b>([^<]*)</dd>", page)
    return {name: (figure, when) for name, figure, when in found}


def words(page, section):
    text = re.search(f'<section id="{section}".*?</section>', page, re.S)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", text)).split())


@pytest.mark.parametrize("place", [REYKJAVIK, BERLIN, "-36.85,174.76", "1.29,103.85", "35,139"])
def test_the_shortest_and_longest_day_are_the_tables_least_and_greatest(place):
    page = page_of(place)
    rows = re.findall(r"<tr id=d2027-(..)-(..).*?<td>(\d+)h (\d+)m<td>", page)
    lengths = [(int(hours), int(minutes)) for *_, hours, minutes in rows]
    assert len(lengths) == 365
    for name, pick in (("Shortest day", min), ("Longest day", max)):
        figure, when = facts(page)[name]
        assert figure == "{}h {}m".format(*pick(lengths))
        showing_it = {
            int(row[1]) for row, each in zip(rows, lengths, strict=True) if each == pick(lengths)
        }
        assert showing_it & set(map(int, re.findall(r"\d+", when)))


def column_s(rows, number, zone):
    """The instants that a column of the month tables shows."""
    found = []
    for iso, cells in rows:
        for clock, later in re.findall(r"(\d\d:\d\d)(?: \(([+−]1)\))?", cells[number]):
            days = timedelta(int(later.replace("−", "-") or 0))
            local = datetime.fromisoformat(f"{iso} {clock}") + days
            found.append(local.replace(tzinfo=ZoneInfo(zone)).timestamp())
    return np.array(found)


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"),
    [
        (57.15, -2.1, "Europe/London"),  # The two darker twilights end in spring, after midnight.
        slow(35.68, 139.69, "UTC"),  # Each dawn is on the date before.
    ],
)
def test_each_column_of_the_month_tables_holds_its_own_times(latitude, longitude, zone):
    page = page_of((latitude, longitude), tz=zone)
    rows = re.findall(r"<tr id=d(2027-0[4-8]-..)(.*)", page)
    rows = [(iso, re.sub("<small>.*?</small>", "", row).split("<td>")[1:]) for iso, row in rows]
    first_s, last_s = instant(2027, 4, 3), instant(2027, 8, 29)
    sun, moon = Sky(latitude, longitude), Sky(latitude, longitude, "moon")
    expected = [
        *sun.crossings(None, first_s, last_s),
        None,  # The length,
        None,  # and its change.
        sun.noons(first_s, last_s),
        *(each for angle in (-6, -12, -18) for each in sun.crossings(angle, first_s, last_s)),
        *moon.crossings(None, first_s, last_s),
    ]
    for number, expected_s in enumerate(expected):
        if expected_s is not None:
            shown_s = column_s(rows, number, zone)
            shown_s = shown_s[(first_s <= shown_s) & (shown_s < last_s)]
            # Half a minute for the rounding, and the Moon's own 4 s.
            np.testing.assert_allclose(shown_s, expected_s, rtol=0, atol=34)


def test_a_poles_only_sunrise_is_neither_earliest_nor_latest():
    found = facts(page_of("-90,0"))
    assert not [name for name in found if name.startswith(("Earliest", "Latest"))]
    assert found["Sunrise"][1].endswith("September")
    assert found["Sunset"][1].endswith("March")


def test_a_date_that_a_zone_skipped_has_no_row():
    page = page_of("-13.83,-171.76", year=2011)  # Samoa crossed the date line.
    assert re.findall(r"<tr id=d2011-12-(29|30|31)", page) == ["29", "31"]


def test_the_years_eclipses():
    # In 2027 the Moon's are all penumbral (Skyfield, DE421), and 2 August is total at Luxor.
    luxor = words(page_of("25.7,32.64"), "eclipses")
    assert re.fullmatch(r"Eclipses Total solar eclipse 2 August · .*Total from .*for good\.", luxor)
    assert "No eclipse can be seen from here in 2027" in words(page_of("35,139"), "eclipses")


@pytest.mark.slow
def test_behind_a_skyline_eclipses_are_not_promised(tmp_path):
    wall = write(tmp_path / "sky.csv", "0,30\n120,30\n240,30")
    assert "skyline may hide" in words(page_of("40.4,-3.7", horizon=wall), "eclipses")
    assert "skyline" not in words(page_of("40.4,-3.7"), "eclipses")


def test_a_lone_page_needs_no_other_file_and_no_inline_style_or_handler(tmp_path):
    page = page_of("Portland, Oregon", horizon=write(tmp_path / "sky.csv", "0,5\n120,20\n240,3"))
    assert "Oregon, United States" in page
    assert re.findall(r"\s(?:href|src)=\"(?!#|data:)[^\"]*", page) == []
    assert re.findall(r"<[^<>]*\s(?:style|on[a-z]+)=", page) == []


def test_french_typography():
    page = page_of(TROMSO, locale="fr")
    assert re.search(r"</svg>86\s%", page)
    assert not re.search(r"\b1 (janvier|mai)", page)


@pytest.mark.parametrize(
    "options",
    [
        {"events": "sunrise,sunset,day,moonrise,night"},
        {"events": "seasons,full-moon", "weekdays": "sat,sun"},
        {"events": ['A "b"=earliest(sunset, 21:30)'], "description": 'x, "y"\n{time}'},
    ],
)
def test_the_csv_is_what_the_csv_module_writes_for_the_same_days(cli, options):
    expected = io.StringIO()
    for day in sunical.table(TROMSO, year=2027, **options):
        about = [day.sun, day.moon, day.day_length_seconds, day.day_length_change_seconds]
        for each in day.events or [None]:
            values = [None] * 7 if each is None else vars(each).values()
            cells = [value.isoformat() if hasattr(value, "tzinfo") else value for value in values]
            csv.writer(expected).writerow([day.date, *cells, *about])
    flags = [
        part
        for key, value in options.items()
        for part in (f"--{key}", value[0] if isinstance(value, list) else value)
    ]
    written = cli("table", TROMSO, "--year", 2027, "--format", "csv", *flags).out
    assert written.partition("\r\n")[2] == expected.getvalue()
