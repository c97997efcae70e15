"""Printed sheets: from the browser, and as PDFs."""

import io
import re
import sys
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pypdf import PdfReader
from support.almanacs import pages_of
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
    """Of the type that times are set in."""
    sizes = []

    def note(text, page_matrix, text_matrix, _font, size):
        if re.search(r"\d\d:\d\d", text):
            sizes.append(size * abs(page_matrix[0] * text_matrix[0]))

    for page in PdfReader(io.BytesIO(pdf)).pages:
        page.extract_text(visitor_text=note)
    return min(sizes)


@pytest.mark.slow
def test_six_prayer_times_print_legibly_with_their_key_on_every_page(printed):
    pdf = printed(BIRMINGHAM, events="prayers(mwl)", name="Birmingham")
    pages = pages_of(pdf)
    assert times_in(" ".join(pages)) == times_of(BIRMINGHAM, "prayers(mwl)")
    assert smallest_points(pdf) >= 8
    assert 1 < len(pages) <= 6
    for page in pages:
        for text in ("Birmingham 2027", "Europe/London", "Fajr: ", "No Fajr from 19 May", "A dash"):
            assert text in page


@pytest.mark.slow
def test_a_weekly_event_prints_as_a_list(printed):
    events = "Candles=round-down(sunset-18m) on fri,Havdalah=round-up(setting:-8.5) on sat"
    (page,) = pages_of(printed(ANTWERP, events=events))
    assert times_in(page) == times_of(ANTWERP, events)
    assert len(re.findall(r"Fri \d+ Candle", page)) == 53  # 2027 begins and ends on a Friday.
    assert "—" not in page
    with_festivals = " ".join(pages_of(printed(ANTWERP, events="shabbat")))
    assert times_in(with_festivals) == times_of(ANTWERP, "shabbat")


@pytest.mark.slow
def test_daily_events_get_a_grid_and_rare_ones_a_list(printed):
    grid, listing = pages_of(printed(BERLIN, events="sunrise,sunset,seasons"))
    assert times_in(grid) == times_of(BERLIN, "sunrise,sunset")
    assert "March Sat 20 Spring equinox 21:25" in listing  # DE421: 20:25 UT.
    assert "April" not in listing


@pytest.mark.slow
def test_too_many_columns_for_a_page_are_shared_out(printed):
    pdf = printed(BERLIN, events=MANY)
    pages = pages_of(pdf)
    assert times_in(" ".join(pages)) == times_of(BERLIN, MANY)
    assert smallest_points(pdf) >= 6.9
    assert all("Europe/Berlin" in page and "A dash" in page for page in pages)


def sheet_of(place, **options):
    page = sunical.almanac(place, year=2027, **options).decode()
    return re.search('<section class="sheet">.*?</section>', page, re.S)[0]


@pytest.mark.parametrize("months", [None, "feb-apr"])
def test_a_sheet_says_what_it_leaves_out(months):
    # No eclipse of 2027 is seen from Tucson, and January's dark skies have no Galactic centre.
    sheet = sheet_of("32.22,-110.93", events="milky-way and moon-down,eclipses", months=months)
    assert "<th>Eclipse" not in sheet
    assert sheet.count("Does not occur in this period: Eclipse") == 1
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
    blocks = re.findall("<tbody>(.*?)</table>", sheet_of(BERLIN, events=rule), re.S)
    for day, start in zip(days, starts, strict=True):
        block, column = divmod(day.date.month - 1, 12 // len(blocks))
        row = re.search(f"<tr><th>{day.date.day}(<td.*)", blocks[block])[1]
        cell = re.findall("<td(?: colspan=.)?>([^<]*)", row)[column]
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


def test_a_list_gives_each_date_once_and_its_key_sets_off_the_names():
    sheet = sheet_of(ANTWERP, events="shabbat,Shema=sunrise+3h on sat")
    assert sheet.count("<th><small>Sat<") == 52
    assert "<b>Shema</b>: 3 hours after sunrise" in sheet


def test_ranges_side_by_side_are_ruled_apart_under_a_french_heading():
    sheet = sheet_of(BERLIN, events="golden-hour,blue-hour", locale="fr")
    assert 'class="part roomy ruled"' in sheet
    assert re.search(r"2027</span>\s: Heure dorée", sheet)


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


def test_columns_are_in_order_of_time_and_a_weekly_one_joins_them():
    sheet = sheet_of(BIRMINGHAM, events="Late=sunset,Jumuah=13:00 on fri,Early=sunrise")
    headings = re.findall(r"<th[^>]*>(Early|Jumuah|Late)", sheet)
    assert headings[:3] == ["Early", "Jumuah", "Late"]
    sheet = sheet_of(BIRMINGHAM, events="Late=sunset on sat,Early=noon except sat")
    assert re.findall(r"<th[^>]*>(Early|Late)", sheet)[:2] == ["Early", "Late"]


def test_a_key_says_when_a_sets_other_time_applies():
    assert "for Tisha B’Av, sunset" in sheet_of(ANTWERP, events="shabbat(fasts)")
