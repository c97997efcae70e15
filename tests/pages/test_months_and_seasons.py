"""What to print: a week, a month, the year or a season."""

import pytest
from support.almanacs import pages_of, sheets_in, tables_in
from support.feeds import write

import sunical

LEEDS = "53.8,-1.55"
WINTERS = ["1 October 2026 – 15 January 2027", "1 October 2027 – 15 January 2028"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"events": "sunset in 1 oct..15 jan except sun"}, WINTERS),
        (
            {"events": "sunset in 1 oct..30 nov,sunrise in 15 dec..15 jan"},
            [
                *WINTERS,
                "15 December 2026 – 15 January 2027",
                "1 October 2027 – 30 November 2027",
                "15 December 2027 – 15 January 2028",
            ],
        ),
        ({"dates": "ramadan"}, ["Ramadan 1448"]),
        ({"events": "sunset in may-jun,sunrise"}, ["1 May 2027 – 30 June 2027"]),
        ({"months": "jan,mar,may,jul,sep,nov"}, []),
        (
            {"months": "oct-mar", "year": None, "from_": "2026-11-05", "to": "2027-02-10"},
            ["5 November 2026 – 10 February 2027"],
        ),
    ],
)
def test_a_season_has_no_break_at_new_year(options, expected):
    page = sunical.almanac(LEEDS, **{"year": 2027} | options).decode()
    assert [period for period in sheets_in(page) if period != "2027"] == expected


def test_ramadan_is_one_table_with_its_days_numbered():
    events = "prayers(mwl),Iftar=round-up(sunset) in ramadan"
    page = sunical.almanac(LEEDS, year=2027, events=events).decode()
    ((headings, _, *rows),) = tables_in(sheets_in(page)["Ramadan 1448"])
    assert (headings[1], "Iftar" in headings) == ("Ramadan", True)
    # Umm al-Qura: it has 29 days, from 8 February 2027.
    assert (rows[0][0], [row[1] for row in rows]) == ("Mon 8 Feb", list(map(str, range(1, 30))))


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
def test_this_month_is_one_page_with_the_tables_times(browser, tmp_path, options):
    (tmp_path / "page.html").write_bytes(sunical.almanac(LEEDS, year=2027, **options))
    page = browser.new_page()
    page.clock.set_fixed_time("2027-08-20T12:00:00Z")
    page.goto((tmp_path / "page.html").as_uri())
    choice, button = (page.locator(each) for each in (".which-days select", "#print-sheet"))
    assert choice.bounding_box()["y"] < button.bounding_box()["y"]
    rows = page.locator(".sheet:visible tbody tr").all_inner_texts()
    (printed,) = pages_of(page.pdf(format="Letter"))
    choice.select_option(label="30 August – 5 September 2027")
    week = page.locator(".sheet:visible tbody th").all_inner_texts()
    assert len(week) == (2 if "weekdays" in options else 7)
    assert week[-1].startswith("Sun 5")
    choice.select_option(label="December 2027")
    assert page.locator(".sheet:visible tbody tr").count() == (8 if "weekdays" in options else 31)
    page.close()
    assert "August 2027" in printed
    days = sunical.table(LEEDS, from_="2027-08-01", to="2027-08-31", **options)
    for row, day in zip(rows, days, strict=True):
        assert row.split()[:2] == [f"{day.date:%a}", str(day.date.day)]
        assert not day.second_date or day.second_date.split()[0] == row.split()[2]
        assert all(f"{event.start:%H:%M}" in row for event in day.events)


@pytest.mark.slow
def test_a_timetables_notes_are_in_their_days_rows_whatever_is_printed(browser, tmp_path):
    rows = "Date,Maariv,Notes\n2027-03-05,19:30,Kiddush\n2027-03-06,,Closed\n2027-03-07,19:45,\n"
    rows += "".join(f"2027-04-{day:02},20:00,\n" for day in range(1, 31))
    almanac = sunical.almanac(LEEDS, year=2027, timetable=write(tmp_path / "own.csv", rows))
    (tmp_path / "page.html").write_bytes(almanac)
    page = browser.new_page()
    page.clock.set_fixed_time("2027-03-01T12:00:00Z")
    page.goto((tmp_path / "page.html").as_uri())
    for days in ("March 2027", "1 March – 7 March 2027", "2027"):
        page.select_option(".which-days select", label=days)
        shown = page.locator(".sheet:visible tbody tr").all_inner_texts()
        expected = ["Fri 5 19:30 Kiddush", "Sat 6 — Closed", "Sun 7 19:45"]
        assert [" ".join(row.split()) for row in shown[:3]] == expected
        assert "Notes" not in page.inner_text(".sheet:visible .key")
    page.close()
