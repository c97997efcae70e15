"""Printed sheets: from the browser, and as PDFs."""

import io
import re
import sys
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pypdf import PdfReader
from support.almanacs import pages_of, sheets_in, tables_in
from support.feeds import BERLIN, files_in, write

import sunical
from sunical.text.timetable import by_day

BIRMINGHAM, ANTWERP = "52.48,-1.9", "51.22,4.4"
MANY = ",".join(f"Rule {number}=sunrise+{number}m..sunset" for number in range(1, 15))
LOGO = (
    "<svg xmlns='http://www.w3.org/2000/svg' width='90' height='30'><text y='20'>CREST</text></svg>"
)
BRANDED = f"""
[site]
title = "Sailing club"
logo = "crest.svg"
color = "navy"
contact = "sun@example.org"
[[places]]
name = "The quay"
slug = "quay"
place = "{BERLIN}"
"""


@pytest.fixture
def printed(browser, tmp_path):
    """The PDF that Chromium prints of an almanac, on the shorter paper and in the widest font."""

    def print_page(place, **options):
        (tmp_path / "page.html").write_bytes(sunical.almanac(place, year=2027, **options))
        page.goto((tmp_path / "page.html").as_uri())
        page.add_style_tag(content="body { font-family: 'DejaVu Serif' }")
        page.select_option(".which-days select", label="2027")
        return page.pdf(format="Letter")

    page = browser.new_page()
    yield print_page
    page.close()


def times_in(text):
    return sorted(re.findall(r"\b\d\d:\d\d\b", text))


def times_of(place, events):
    days = sunical.table(place, year=2027, events=events)
    titles = " ".join(each.title for day in days for each in day.events)
    return times_in(titles)


def smallest_points(pdf):
    sizes = []

    def note(text, page_matrix, text_matrix, _font, size):
        if text.strip():
            sizes.append(size * abs(page_matrix[0] * text_matrix[0]))

    for page in PdfReader(io.BytesIO(pdf)).pages:
        page.extract_text(visitor_text=note)
    return min(sizes)


@pytest.mark.slow
def test_six_prayer_times_print_legibly_with_their_key_on_every_page(printed):
    pdf = printed(BIRMINGHAM, events="prayers(mwl)", name="Birmingham")
    pages = pages_of(pdf)
    assert times_in(" ".join(pages)) == times_of(BIRMINGHAM, "prayers(mwl)")
    assert smallest_points(pdf) >= 6.95
    assert 1 < len(pages) <= 12
    for page in pages:
        for text in ("Birmingham", "2027", "Europe/London", "Muslim World League"):
            assert text in page
        assert "Method" not in page
    assert ["No Fajr from 19 May" in page for page in pages] == [
        bool(re.search("(May|June|July) 2027", page[:99])) for page in pages
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "options", "in_key", "under_it"),
    [
        ("Tromso", {"events": "prayers(mwl)", "second_date": "hijri"}, "No Isha", "not reach −17°"),
        ("Tromso", {"events": "zmanim,shabbat", "locale": "de"}, "Europe/Oslo", "Sonne"),
        (BERLIN, {"events": MANY, "weekdays": "sat,sun"}, "Weather", "Rule 14: from 14 minutes"),
        (
            BIRMINGHAM,
            {"events": "prayers(mwl, seventh),Late=sunset+4h", "second_date": "hijri"},
            "Muslim World League",
            "A seventh of the night",
        ),
    ],
)
def test_a_key_is_two_lines_at_most(browser, tmp_path, place, options, in_key, under_it):
    (tmp_path / "page.html").write_bytes(sunical.almanac(place, year=2027, **options))
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    page.add_style_tag(content="body { font-family: 'DejaVu Serif' }")
    lines = "(all) => all.map((e) => e.offsetHeight / parseFloat(getComputedStyle(e).lineHeight))"
    for index in (0, 5):  # The year, and May.
        page.select_option(".which-days select", index=index)
        keys = page.locator(".key:visible")
        assert round(max(keys.evaluate_all(lines))) <= 2
        assert in_key in " ".join(keys.all_inner_texts())
    assert under_it in page.inner_text(".definitions:visible")
    page.close()


@pytest.mark.slow
def test_a_months_key_is_about_that_month(browser, tmp_path):
    events = "Dark=dark and moon-down in oct,Market=09:00 on sat in nov"
    (tmp_path / "page.html").write_bytes(sunical.almanac(BERLIN, year=2027, events=events))
    page, keys = browser.new_page(), []
    page.goto((tmp_path / "page.html").as_uri())
    for label in ("2027", "October 2027", "November 2027"):
        page.select_option(".which-days select", label=label)
        keys.append(page.inner_text(".key:visible"))
    page.close()
    assert ["(+1)" in key for key in keys] == [True, True, False]
    assert not any("Months with nothing" in key for key in keys[1:])


def test_a_crowded_key_still_explains_a_time_on_the_next_date():
    moonrise = "moonrise during round-down(full-moon, 24h)..round-up(full-moon, 24h)"
    sheet = sheet_of("Tucson", events=f"milky-way and moon-down,Full moonrise={moonrise},eclipses")
    marked = [page for page in sheet.split('class="page"') if "(+1)" in page]
    assert {"(+1) marks a time on the next date" in page for page in marked} == {True}


@pytest.mark.slow
def test_long_weekdays_do_not_keep_a_years_sun_off_one_page(printed):
    assert len(pages_of(printed("Cairo", locale="ar"))) == 1


@pytest.mark.slow
def test_a_pdf_from_right_to_left_is_in_the_middle_of_its_paper(cli):
    def first_rule_points(locale):
        options = ["--locale", locale, "--paper", "letter", "-o", f"{locale}.pdf"]
        cli("table", BERLIN, "--from", "2027-03-01", "--days", 4, *options)
        drawn = PdfReader(f"{locale}.pdf").pages[0].get_contents().operations
        return min(float(at[0]) for at, operator in drawn if operator == b"re" and at[0] > 0)

    assert first_rule_points("he") == pytest.approx(first_rule_points("en"), abs=1)


@pytest.mark.slow
def test_weekly_events_print_only_their_own_days(printed):
    events = "Candles=round-down(sunset-18m) on fri,Havdalah=round-up(setting:-8.5) on sat"
    (page,) = pages_of(printed(ANTWERP, events=events))
    assert times_in(page) == times_of(ANTWERP, events)
    assert len(re.findall(r"Fri \d+ Candle", page)) == 53  # 2027 begins and ends on a Friday.
    assert "—" not in page
    with_festivals = " ".join(pages_of(printed(ANTWERP, events="shabbat")))
    assert times_in(with_festivals) == times_of(ANTWERP, "shabbat")


def test_a_rare_event_is_in_its_days_row():
    january, _, march, *_ = tables_in(sheet_of(BERLIN, events="sunrise,sunset,seasons"))
    assert (january[0], len(march[0])) == (["", "Sunrise", "Sunset"], 4)
    assert march[21][::3] == ["Sat 20", "Spring equinox 21:25"]  # DE421: 20:25 UT.


@pytest.mark.parametrize(("locale", "jumuah"), [(None, "13:00"), ("en-US", "1:00 PM")])
def test_a_mosques_month(locale, jumuah):
    events = [
        "Jumuah=13:00 on fri", "Eid=08:00 on 1 shawwal", "Fajr jamaah=sunrise-30m", "prayers(mwl)",
        "Iqamah Zuhr=13:30 except fri", "Asr class=23:00", "Iftar=round-up(sunset) in ramadan",
    ]  # fmt: skip
    sheet = sheet_of(BIRMINGHAM, events=events, second_date="hijri", locale=locale)
    tables = tables_in(sheet)
    (top, parts, *march), (june, *_) = tables[2], tables[5]
    top, parts, june = ([re.sub(" [AP]M", "", text) for text in row] for row in (top, parts, june))
    assert top[1:] == [
        "Hijri date", "Fajr", "Sunrise", "Dhuhr", "Asr", "Maghrib", "Iftar", "Isha", "Asr class",
        "Also",
    ]  # fmt: skip
    assert parts == ["Start", "Jamaah", "Start", "Iqamah"]
    assert march[4][-1] == f"Jumuah {jumuah}"
    assert (march[8][:2], march[8][-1][:4]) == (["Tue 9", "1"], "Eid ")  # Umm al-Qura.
    # In June it is not Ramadan, and the Sun stays too high for Fajr and Isha.
    assert june[2:] == ["Fajr jamaah", "Sunrise", "Dhuhr", "Asr", "Maghrib", "Asr class", "Jumuah"]
    assert set(re.findall(r"class=week><th><small>(\w+)", sheet)) == {"Sun" if locale else "Mon"}


def test_a_timetables_note_is_in_its_days_row():
    path = Path(__file__).parent.parent / "data" / "timetables" / "changes.csv"
    february = tables_in(sheet_of(BIRMINGHAM, events="prayers(mwl)", timetable=path))[1]
    assert (february[0][-1], february[9][-1]) == ("Notes", "First day of Ramadan")


@pytest.mark.slow
def test_too_many_columns_for_a_page_are_shared_out(printed):
    pdf = printed(BERLIN, events=MANY)
    pages = pages_of(pdf)
    assert times_in(" ".join(pages)) == times_of(BERLIN, MANY)
    assert smallest_points(pdf) >= 6.9
    assert all("Europe/Berlin" in page for page in pages)


def sheet_of(place, **options):
    page = sunical.almanac(place, year=2027, **options).decode()
    return next(iter(sheets_in(page).values()))


@pytest.mark.parametrize("months", [None, "feb-apr"])
def test_a_sheet_says_what_it_leaves_out(months):
    # No eclipse of 2027 is seen from Tucson, and January's dark skies have no Galactic centre.
    sheet = sheet_of("32.22,-110.93", events="milky-way and moon-down,eclipses", months=months)
    assert "Eclipse" not in str(tables_in(sheet))
    assert sheet.count("Does not occur in this period: Eclipse") == sheet.count('class="page"')
    assert "January" not in sheet
    # A season's heading gives its dates, so it leaves out no month.
    assert ("Months with nothing to show are left out" in sheet) == (months is None)


@pytest.mark.parametrize(
    "rule", ["(sunset+14h on fri) else civil-dawn", "astronomical-dusk+8h else sunrise-1h"]
)
def test_a_time_stays_on_its_day_when_it_comes_after_the_next_days(rule):
    days = sunical.table(BERLIN, year=2027, events=rule)
    starts = [day.events[0].start for day in days]
    assert starts != sorted(starts)
    rows = [row for table in tables_in(sheet_of(BERLIN, events=rule)) for row in table[2:]]
    for day, start, (date, cell) in zip(days, starts, rows, strict=True):
        assert date == f"{day.date:%a} {day.date.day}"
        assert cell == f"{start:%H:%M}" + " (+1)" * (start.date() > day.date)


@given(st.sets(st.integers(0, 5)), st.lists(st.integers(0, 5), max_size=6))
@example({0, 1, 2}, [1, 0, 2])
@example({0, 1, 2}, [2, 0])
def test_cells_find_their_days_in_any_order(wanted, days):
    texts = list("abcdef"[: len(days)])
    expected = [
        ", ".join(text for text, own in zip(texts, days, strict=True) if own == day) or "—"
        for day in sorted(wanted)
    ]
    assert [by_day(days, texts).get(day, "—") for day in sorted(wanted)] == expected


def test_a_sheet_gives_each_date_once_and_the_almanac_defines_the_names():
    page = sunical.almanac(ANTWERP, year=2027, events="shabbat,Shema=sunrise+3h on sat").decode()
    assert sheets_in(page)["2027"].count("<th><small>Sat<") == 52
    assert "<b>Shema</b>: 3 hours after sunrise" in page


def test_a_short_rule_is_in_the_key_and_an_unusual_method_too():
    sheet = sheet_of(BERLIN, events="Hens=sunset+20m", method="almanac")
    assert "Hens: 20 minutes after sunset" in sheet
    assert "Method: Almanac for Computers" in sheet


def test_a_label_stays_text_in_a_cell():
    page = sunical.almanac(BERLIN, events=["<i>x=day", "<u>y=seasons"]).decode()
    assert "&lt;i&gt;x 08:" in page
    assert not re.search("<i>x|<u>y", page)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "size"),
    [([], (595, 842)), (["--paper", "letter"], (612, 792)), (["--locale", "en-US"], (612, 792))],
)
def test_table_writes_a_pdf_on_either_paper(cli, options, size):
    cli(
        "table", BERLIN, "--from", "2027-12-30", "--days", 4, "--clock", 24, "-o", "x.pdf", *options
    )
    (only,) = pages_of(Path("x.pdf").read_bytes())
    assert ("2027" in only, "2028" in only, len(times_in(only))) == (True, True, 8)
    box = PdfReader("x.pdf").pages[0].mediabox
    assert (round(box.width), round(box.height)) == size


@pytest.mark.slow
def test_a_sites_pdf_carries_its_brand_and_is_the_same_each_time(cli):
    write("crest.svg", LOGO)
    write("sunical.toml", BRANDED)
    cli("build", "--pdf", "--year", 2027, "--months", "jan")
    files = files_in("output/quay")
    (page,) = pages_of(files["quay-sun-2027.pdf"])
    assert all(text in page for text in ("Sailing club", "CREST", "sun@example.org", "The quay"))
    assert b'href="quay-sun-2027.pdf"' in files["index.html"]
    assert " 0 changed" in cli("build", "--pdf", "--year", 2027, "--months", "jan").err


@pytest.mark.slow
def test_a_pdf_takes_only_the_sites_own_files(cli, serve, tmp_path):
    write("mine/art/crest.svg", LOGO)
    write("elsewhere/other.svg", LOGO.replace("CREST", "OTHER"))
    images = f'<img src="{{{{ root }}}}art/crest.svg"><img src="{serve("elsewhere")}/other.svg">'
    write("mine/sheet-page.html", f'<div class="sheet">{images}</div>')
    write("sunical.toml", BRANDED.replace('logo = "crest.svg"', 'templates = "mine"'))
    assert "PDFs leave out http://127.0.0.1" in cli("build", "--pdf", "--days", 2).err
    text = " ".join(pages_of(files_in("output/quay")["quay-sun-2027.pdf"]))
    assert ("CREST" in text, "OTHER" in text) == (True, False)


def test_without_weasyprint_a_pdf_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    assert "pip install weasyprint" in cli("table", BERLIN, "-o", "x.pdf", status=2).err
    assert not Path("x.pdf").exists()
    assert "--paper is for a PDF" in cli("table", BERLIN, "--paper", "a4", status=2).err


def test_columns_are_in_order_of_time_and_a_weekly_one_is_last():
    sheet = sheet_of(BIRMINGHAM, events="Late=sunset,Jumuah=13:00 on fri,Early=sunrise")
    assert tables_in(sheet)[0][0] == ["", "Early", "Late", "Jumuah"]
    sheet = sheet_of(BIRMINGHAM, events="Late=sunset except mon,Early=noon except sat")
    assert tables_in(sheet)[0][0] == ["", "Early", "Late"]


def test_the_definitions_say_when_a_sets_other_time_applies():
    assert "for Tisha B’Av, sunset" in sunical.almanac(ANTWERP, events="shabbat(fasts)").decode()
