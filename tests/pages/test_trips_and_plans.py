"""A trip's page, plans on a sheet, and what a page gives away."""

import gzip
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.almanacs import pages_of, sheets_in
from support.feeds import files_in, write
from support.visits import assert_accessible

import sunical

TRIP = "date,place\n2027-03-01,Tokyo\n2027-06-10,Lisbon\n2027-06-20,Honolulu\n2027-06-25,Honolulu\n"
PLANS = """date,start,end,title,town
2027-02-10,15:00,19:00,Friendly,
2027-02-17,15:00,19:00,Derby,Cardiff
2027-10-17,16:00,20:00,Final,Madrid
2027-11-17,15:00,19:00,Return,Hereford
"""
LIGHTS = ["Hereford", "--plans", "plans.csv", "--events", "{plan}=plans and not daylight"]


@pytest.fixture
def on(monkeypatch):
    def set_date(*date):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", f"{datetime(*date, tzinfo=UTC).timestamp():.0f}")

    return set_date


def build_trip(cli, *options, site=""):
    write("trip.csv", TRIP)
    write("sunical.toml", f'[site]\n{site}\n[[places]]\ntrip = "trip.csv"\nslug = "tour"')
    cli("build", *options)
    return files_in("output/tour")["index.html"].decode()


@pytest.mark.parametrize(("month", "is_over"), [(6, False), (9, True)])
def test_with_ahead_a_trip_keeps_its_stops_and_says_when_it_is_over(cli, on, month, is_over):
    on(2027, month, 15)
    page = build_trip(cli, "--ahead", 3)
    stops = re.findall(r'<a href="#stop\d"><bdi>(\w+)</bdi> <small>(\d+ \w+)', page)
    assert stops[:3] == [("Tokyo", "1 Mar"), ("Lisbon", "10 Jun"), ("Honolulu", "20 Jun")]
    assert page.count("<tr data-from") == 117  # From 1 March to 25 June.
    ended = re.search(r'<p id="ended"(.*?)>This trip ended on 25 June 2027', page)
    assert ended[1].endswith("hidden") != is_over
    assert '<meta name="robots" content="noindex">' in page


@pytest.mark.slow
@pytest.mark.parametrize("site", ["", 'base_url = "https://wrong.example/"'])
def test_a_trips_page_opens_on_today_and_offers_its_feed_and_pdf(cli, browser, serve, site):
    build_trip(cli, "--pdf", site=site)
    top = serve("output")
    page = browser.new_page(viewport={"width": 360, "height": 640}, timezone_id="Asia/Tokyo")
    page.clock.set_fixed_time("2027-06-23T08:00:00Z")  # Still the 22nd in Honolulu.
    page.goto(f"{top}/tour/")
    expect(page.locator("[aria-current]")).to_contain_text("22 Jun")
    expect(page.locator("[aria-current]")).to_be_in_viewport(ratio=0.99)
    apple = page.get_by_role("link", name="Apple").get_attribute("href")
    assert apple == f"{top.replace('http:', 'webcal:')}/tour/tour-sun.ics"
    pdf = Path("output/tour", page.get_by_role("link", name="PDF").get_attribute("href"))
    assert "Honolulu" in pages_of(pdf.read_bytes())[-1]
    assert_accessible(page)

    page.clock.set_fixed_time("2027-06-26T09:59:00Z")
    expect(page.locator("[aria-current]")).to_contain_text("25 Jun")
    expect(page.locator("#ended")).to_be_hidden()
    page.clock.set_fixed_time("2027-06-26T10:00:00Z")
    expect(page.locator("#ended")).to_be_visible()
    page.close()


def test_the_years_sheet_and_timetable_have_every_plan_wherever_it_is(cli, on):
    on(2027, 9, 1)
    write("plans.csv", PLANS)
    cli("feed", *LIGHTS, "--html", "--ahead", 6, "-o", "f.ics")
    page = Path("f-2027.html").read_text("utf-8")
    sheet = sheets_in(page)["2027"]
    names = ["Friendly", "Derby · Cardiff", "Final · Madrid (Europe/Madrid)", "Return · Hereford"]
    assert re.findall(r"<p[^>]*><bdi>(.*?)</bdi> <b>", sheet) == names
    block = re.search('<div class="timetable".*?</script>', page, re.S)[0]
    assert all(name in block for name in names)
    assert "Does not occur" not in sheet


@pytest.mark.slow
def test_a_pdf_has_plans_that_are_all_elsewhere(cli):
    write("plans.csv", PLANS.replace("Friendly,", "Friendly,Cardiff"))
    cli("feed", *LIGHTS, "--pdf", "--year", 2027, "-o", "f.ics")
    cli("table", *LIGHTS, "--year", 2027, "-o", "t.pdf")
    for name in ("f-2027.pdf", "t.pdf"):
        (text,) = pages_of(Path(name).read_bytes())
        assert all(title in text for title in ("Friendly", "Derby", "Final", "Return"))
        assert "Does not occur" not in text


def test_plans_that_run_into_the_dark_are_marked(cli):
    # In Hereford the Sun sets at about 17:15 on 10 February, and 21:30 on 21 June.
    write("plans.csv", "start,length,title\n2027-02-10 15:00,3h,Late\n2027-06-21 15:00,3h,Light")
    _, late, light, *key = cli("plans", "plans.csv", "--place", "Hereford").out.splitlines()
    assert (late[0], "Late" in late, light[0], "Light" in light) == ("*", True, " ", True)
    assert "* The Sun is down for some or all of this plan." in " ".join(key)
    assert "*" not in cli("plans", "plans.csv", "--place", "Hereford", "--from", "2027-06-01").out


def test_a_block_and_its_frame_have_a_heading_that_is_true_of_any_day(cli):
    write("plans.csv", PLANS)
    mincha = "shabbat,A=noon,B=noon+1h,Mincha=sunset-15m"
    for options, heading in (
        (["Hereford", "--plans", "plans.csv", "--events", "Lights for {plan}=plans"], "Plans"),
        (["Toronto", "--events", mincha], "Timetable"),
        (["Toronto", "--events", "shabbat(fasts)"], "Timetable"),
        (["Leeds", "--events", "prayers(mwl, seventh)"], "Prayer times (Muslim World League)"),
    ):
        cli("feed", *options, "--html", "--days", 60, "-o", "f.ics")
        assert f"<h3>{heading}</h3>" in Path("f-today.html").read_text("utf-8")
        assert f"title=&#34;{options[0]}: {heading}&#34;" in Path("f.html").read_text("utf-8")


def test_no_page_has_a_position_finer_than_a_hundredth_of_a_degree(cli):
    write("trip.csv", "date,latitude,longitude\n2027-03-01,48.21739,16.37391\n")
    places = '[[places]]\nplace = "52.48739,-1.90391"\nslug = "a"\naliases = ["b"]\n'
    write("sunical.toml", f'{places}events = "noon"\n[[places]]\ntrip = "trip.csv"')
    cli("build", "--year", 2027)
    pages = {name: data for name, data in files_in("output").items() if name.endswith(".html")}
    assert "52.49° N, 1.9° W" in pages["a/2027.html"].decode()
    assert "48.22° N, 16.37° E" in pages["trip/index.html"].decode()
    fine = re.compile(rb"52\.48[67]|1\.90[34]|48\.21[67]|16\.37[34]")
    assert [name for name, data in pages.items() if fine.search(data)] == []


@pytest.mark.parametrize("place", ["52.52,13.41", "64.15,-21.94", "69.65,18.96", "-36.85,174.76"])
def test_a_plain_almanac_is_under_60_kb_gzipped(place):
    assert len(gzip.compress(sunical.almanac(place, year=2027), 6)) < 60_000
