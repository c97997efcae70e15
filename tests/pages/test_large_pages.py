"""Pages and boxes that would pass their sizes, and so are stored compressed."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.almanacs import pages_of
from support.server import running

import sunical

pytestmark = pytest.mark.slow

LEEDS = "53.8,-1.55"
MANY = ",".join(f"Rule {at}=sunrise+{at}m{at}s..sunset-{at}m{at}s" for at in range(1, 15))


def opened(browser, url):
    page = browser.new_page()
    page.clock.set_fixed_time("2027-03-01T12:00:00Z")
    page.goto(url)
    expect(page.locator("[data-packed]")).to_have_count(0)
    return page


def test_a_compressed_sheet_prints_the_feeds_times(browser, tmp_path):
    options = {"events": "prayers(mwl, seventh),zmanim", "year": 2027}
    html = sunical.almanac(LEEDS, **options)
    assert len(html) < 250_000 and b"<div data-packed" in html
    (tmp_path / "page.html").write_bytes(html)
    page = opened(browser, (tmp_path / "page.html").as_uri())
    page.locator(".which-days select").first.select_option(label="August 2027")
    (printed,) = pages_of(page.pdf())
    page.close()
    days = [day for day in sunical.table(LEEDS, **options) if day.date.month == 8]
    assert all(f"{event.start:%H:%M}" in printed for day in days for event in day.events)


def test_compressed_tables_work_under_the_servers_policy_and_keep_their_links(browser):
    with running() as server:
        path = "/almanac?place=53.8,-1.55&year=2027&seconds=1&clock=12&events=zmanim,prayers(mwl)"
        html = server.get(path).data
        assert len(html) < 250_000 and b"<tr id=d2027" not in html
        page = opened(browser, f"{server.url.rstrip('/')}{path}#d2027-08-20")
        expect(page.locator("#d2027-08-20")).to_be_in_viewport()
        expect(page.locator(".timetable .countdown")).to_contain_text("Next: ")
        page.close()


def test_a_compressed_box_shows_the_feeds_times(cli, browser):
    options = ["--events", MANY, "--seconds", "--title", "{event} {length} {bearing}"]
    cli("feed", LEEDS, "--html", "-o", "f.ics", "--year", 2027, *options)
    box = Path("f-today.html").resolve()
    assert box.stat().st_size < 80_000 and b"<div data-packed" in box.read_bytes()
    page = opened(browser, box.as_uri())
    (day,) = sunical.table(LEEDS, from_="2027-03-01", days=1, events=MANY, seconds=True)
    shown = re.findall(r"\d\d:\d\d:\d\d", page.inner_text("table"))
    page.close()
    assert shown[:28] == [f"{at:%H:%M:%S}" for each in day.events for at in (each.start, each.end)]
