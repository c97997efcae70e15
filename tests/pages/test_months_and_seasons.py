"""Printing one month, and sheets that are a season."""

import re

import pytest
from support.almanacs import pages_of

import sunical

LEEDS = "53.8,-1.55"
WINTERS = ["1 October 2026 – 15 January 2027", "1 October 2027 – 15 January 2028"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"events": "sunset in 1 oct..15 jan except sun"}, WINTERS),
        ({"events": "sunset in 1 oct..30 nov,sunrise in 15 dec..15 jan"}, WINTERS),
        ({"dates": "ramadan"}, ["8 February 2027 – 8 March 2027"]),
        ({"events": "sunset in oct-mar,sunrise"}, []),
        ({"months": "jan,mar,may,jul,sep,nov"}, []),
        (
            {"months": "oct-mar", "year": None, "from_": "2026-11-05", "to": "2027-02-10"},
            ["5 November 2026 – 10 February 2027"],
        ),
    ],
)
def test_a_season_has_no_break_at_new_year(options, expected):
    page = sunical.almanac(LEEDS, **{"year": 2027} | options).decode()
    periods = dict.fromkeys(re.findall('<span class="period">,? (.*?)</span>', page))
    assert [period for period in periods if period != "2027"] == expected


def test_ramadan_is_one_table():
    page = sunical.almanac(LEEDS, year=2027, dates="ramadan", second_date="hijri").decode()
    sheet = re.search('<section class="sheet">.*?</section>', page, re.S)[0]
    assert sheet.count("<table>") == 1
    assert re.findall(r"<td class=second>(\d+) Ramadan", sheet) == list(map(str, range(1, 30)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"events": "prayers(mwl, seventh)", "second_date": "hijri"},
        {"events": "zmanim,shabbat", "second_date": "hebrew"},
        {"events": "golden-hour,blue-hour", "weekdays": "sat,sun"},
    ],
)
def test_a_month_is_one_page_with_the_tables_times(browser, tmp_path, options):
    (tmp_path / "page.html").write_bytes(sunical.almanac(LEEDS, year=2027, **options))
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    page.locator(".which-days select").first.select_option(label="August 2027")
    rows = page.locator(".month-page tbody tr").all_inner_texts()
    (printed,) = pages_of(page.pdf(format="Letter"))
    page.close()
    assert "August 2027" in printed
    days = sunical.table(LEEDS, from_="2027-08-01", to="2027-08-31", **options)
    for row, day in zip(rows, days, strict=True):
        assert row.split()[:2] == [f"{day.date:%a}", str(day.date.day)]
        assert (day.second_date or "")[:-5] in row
        assert all(f"{event.start:%H:%M}" in row for event in day.events)
