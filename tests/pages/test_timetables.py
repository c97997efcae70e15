"""A feed's own events in Today, in Day by day, and in the box for other websites."""

import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.almanacs import HOSTILE
from support.feeds import files_in, read, write
from support.visits import assert_accessible

from sunical.web.application import create_app

MOSQUE = "Asr jamaah=round-up(shadow:1+10m, 15m),prayers(mwl, seventh)"
BIRMINGHAM = "52.48,-1.9"
SITE = f"""
[site]
title = "Central Mosque"
base_url = "https://example.org/times/"
[feeds.sun]
[feeds.prayers]
events = "{MOSQUE}"
aliases = ["salah"]
second_date = "hijri"
[feeds.moon]
events = "moon-phases"
[feeds.gone]
retired = true
[[places]]
slug = "hall"
aliases = ["old"]
place = "{BIRMINGHAM}"
"""


@pytest.fixture
def show(browser, tmp_path):
    """Opens a file at a time, in a browser far from the place."""

    def go(path, now, width=360, height=640):
        page.set_viewport_size({"width": width, "height": height})
        page.clock.set_fixed_time(now)
        page.goto((tmp_path / "output" / path).as_uri())
        return page

    page, errors = browser.new_page(timezone_id="Asia/Tokyo"), []
    page.on("pageerror", errors.append)
    yield go
    page.close()
    assert errors == []


def lines(locator):
    return [" ".join(text.split()) for text in locator.all_inner_texts()]


def titles_on(path, day):
    items = sorted(
        (item for item in read(Path(path).read_bytes()) if not item.all_day),
        key=lambda item: item.start,
    )
    return [item.title for item in items if item.uid.startswith(day)]


def with_jamaah_beside(titles):
    """A day's titles as the rows of its block."""
    (jamaah,) = (title[-5:] for title in titles if "jamaah" in title)
    rows = (title for title in titles if "jamaah" not in title)
    return ["Start Jamaah", *(f"{row} {jamaah}" if row.startswith("Asr") else row for row in rows)]


@pytest.mark.slow
def test_a_site_has_a_box_beside_each_copy_of_a_feed(cli):
    write("sunical.toml", SITE)
    cli("build", "--year", 2027)
    files = files_in("output")
    for name in (name for name in files if name.endswith(".ics")):
        assert name.replace(".ics", "-today.html") in files
    assert files["old/old-salah-today.html"] == files["hall/hall-prayers-today.html"]
    assert b"Central Mosque" in files["hall/hall-prayers-today.html"]
    assert b"has been retired" in files["hall/hall-gone-today.html"]
    line = b"iframe src=&#34;https://example.org/times/hall/hall-prayers-today.html&#34;"
    assert line in files["hall/index.html"]

    write("sunical.toml", SITE.replace("[site]", "[site]\ntoday_box = false"))
    cli("build", "--days", 1, "-o", "none")
    files = files_in("none")
    assert [name for name in files if "today" in name or b"iframe" in files[name]] == []


def test_the_box_is_the_servers_only_page_that_may_be_framed():
    client = create_app().test_client()
    for path in ("/", "/almanac", "/today", "/table.json"):
        response = client.get(f"{path}?place={BIRMINGHAM}")
        policy = response.headers["Content-Security-Policy"]
        assert response.status_code == 200
        assert ("frame-ancestors" in policy) == (path != "/today")
    assert client.get("/today").mimetype == "text/plain"  # So its error has nothing to press.
    assert (
        f'today?place={BIRMINGHAM}">See the box' in client.get(f"/almanac?place={BIRMINGHAM}").text
    )


@pytest.mark.slow
def test_each_feeds_events_lead_the_first_screen(cli, show):
    write("sunical.toml", SITE)
    cli("build", "--year", 2027)
    page = show("hall/index.html", "2027-01-12T17:00:00Z")
    prayers, moon = page.locator(".timetable").all()
    titles = titles_on("output/hall/hall-prayers.ics", "20270112")
    assert lines(prayers.locator("tr")) == with_jamaah_beside(titles)
    assert lines(prayers.locator("[aria-current]")) == titles[-1:]
    hour, minute = map(int, titles[-1][-5:].split(":"))
    wait = f"{hour - 17}h {minute}m"
    assert lines(prayers.locator(".countdown")) == [f"Next: Isha at {hour}:{minute}, in {wait}"]
    expect(prayers.locator("[aria-current]")).to_be_in_viewport(ratio=1)
    # Umm al-Qura: 1 Shaban 1448 is 9 January 2027. DE421: full on 22 January at 12:17 UT.
    assert re.search(r"4 Sha\S+ 1448", prayers.inner_text())
    assert lines(moon.locator("tr"))[3:5] == ["Friday 22 January", "Full moon 12:17"]
    assert_accessible(page)


@pytest.mark.parametrize(
    ("place", "options"),
    [
        ("69.65,18.96", ["--events", "golden-hour,dark,sunset,moonrise", "--locale", "fr"]),
        ("39.7,-105", ["--events", "sunset+1h..sunrise-1h,noon", "--tz", "UTC", "--seconds"]),
        ("-33.9,151.2", ["--events", "~3~𝄞=noon,moonset", "--clock", 12]),
    ],
)
@pytest.mark.slow
def test_the_script_reads_back_exactly_the_feeds_events(cli, show, place, options):
    cli("feed", "--html", "-o", "output/f.ics", "--year", 2027, *options, "--", place)
    items = [item for item in read(Path("output/f.ics").read_bytes()) if not item.all_day]

    def clocks(text):  # A title dates the end of a long period, where a cell marks it.
        return re.findall(r"\d+(?::\d\d)+(?: [AP]M)?", text)

    page = show("f.html", "2027-06-01T12:00:00Z")
    for month in range(7, 12):
        page.select_option("#timetable-month select", index=month - 1)
        shown = clocks(" ".join(page.locator(".days td :is(div, p)").all_text_contents()))
        titles = " ".join(item.title for item in items if item.uid.startswith(f"2027{month:02}"))
        assert sorted(shown) == sorted(clocks(titles))
    # A minute before each of some events, the box counts down to it.
    page = show("f-today.html", "2027-06-01T12:00:00Z")
    for item in items[len(items) // 2 :: 97]:
        page.clock.set_fixed_time(item.start - timedelta(seconds=50))
        page.evaluate("dispatchEvent(new Event('pageshow'))")
        assert re.search(rf"{clocks(item.title)[0]}.* 1 ?m", lines(page.locator(".countdown"))[-1])


@pytest.mark.slow
def test_last_nights_event_stays_until_it_is_over(cli, show):
    events = "Late=noon+12h30m,Lamp=22:00..02:00"
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", events, "--year", 2027)
    page = show("f.html", "2027-01-12T00:05:00Z")
    late = titles_on("output/f.ics", "20270111")[-1]
    assert lines(page.locator(".timetable tr"))[:4] == [
        "Monday 11 January", "Lamp 22:00 – 02:00 (+1)", f"{late} (+1)", "Tuesday 12 January",
    ]  # fmt: skip
    now, following = lines(page.locator(".countdown"))
    assert now == "Now: Lamp, for another 1h 55m"
    assert following.startswith(f"Next: Late at {late[-5:]}, in ")


@pytest.mark.parametrize("locale", ["en-GB", "de", "en-US"])
@pytest.mark.slow
def test_day_by_day_opens_on_a_whole_day_in_order_of_time(cli, show, locale):
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", MOSQUE, "--locale", locale)
    page = show("f.html", "2027-03-25T12:00:00Z")
    page.click("nav a[href='#months']")
    cells, titles = page.locator(".days [aria-current] td"), titles_on("output/f.ics", "20270325")
    named = cells.evaluate_all(
        "(all) => all.map((td) => [...td.children].map((c) => c.textContent))"
    )
    assert list(map(" ".join, named)) == titles
    for cell in cells.all():
        expect(cell).to_be_in_viewport(ratio=0.99)
    if locale == "de":  # The stacked layout. The test above checks the other.
        assert_accessible(page)
    page.click("#timetable-month [data-step='1']")
    assert page.locator(".days tbody tr").count() == 30
    page.click("#today [data-link]")
    expect(page.locator("#d2027-03-25")).to_be_in_viewport()


@pytest.mark.parametrize("span", [["--year", 2027], ["--years", 4], ["--ahead", 12]])
@pytest.mark.slow
def test_a_box_turns_at_midnight_lasts_13_months_and_ends(cli, show, monkeypatch, span):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(datetime(2027, 1, 31, tzinfo=UTC).timestamp())))
    cli("feed", BIRMINGHAM, "--events", MOSQUE, "--years", 2, "-o", "long.ics")
    cli("feed", BIRMINGHAM, "--events", MOSQUE, "--html", "-o", "output/f.ics", *span)
    page = show("f-today.html", "2028-02-28T23:59:59Z", width=300)
    assert lines(page.locator("tr"))[0] == "Tuesday 29 February"
    page.clock.set_fixed_time("2028-02-29T00:00:00Z")
    expect(page.locator(".timetable")).to_contain_text("29 February 2028")
    assert lines(page.locator("tr")) == with_jamaah_beside(titles_on("long.ics", "20280229"))

    page.set_viewport_size({"width": 1920, "height": 1080})
    assert page.locator("tr").last.bounding_box()["height"] > 50
    assert page.evaluate("document.documentElement.scrollHeight") == 1080
    page.clock.set_fixed_time("2028-03-04T00:00:00Z")
    expect(page.locator(".timetable")).to_contain_text("This calendar ended on 3 March 2028")
    assert not re.search(r"\d:\d\d", page.inner_text("body"))


@pytest.mark.slow
def test_a_seasons_box_waits_for_it_and_ends_with_it(cli, show):
    season = ["--from", "2027-10-01", "--to", "2028-01-15", "--events", "<b>Shoot</b>=daylight"]
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--name", HOSTILE, *season)
    for name in ("f.html", "f-today.html"):
        page = show(name, "2027-08-01T12:00:00Z")
        assert "Next: <b>Shoot</b> on 1 October" in lines(page.locator(".countdown"))[0]
        assert page.inner_text("h1") == HOSTILE
        assert "None today" not in page.inner_text(".timetable")
    assert_accessible(page)
    for name in ("f-2028.html", "f-today.html"):
        page = show(name, "2028-01-16T12:00:00Z")
        expect(page.locator(".timetable")).to_contain_text("ended on 15 January 2028")


@pytest.mark.slow
def test_a_short_feeds_box_lasts_unless_it_has_its_owners_labels(cli, show):
    month = ["--html", "--from", "2027-02-08", "--days", 29]
    cli("feed", BIRMINGHAM, "-o", "output/plain.ics", "--events", "sunset", *month)
    cli("feed", BIRMINGHAM, "-o", "output/own.ics", "--events", "Iftar=sunset", *month)
    assert "Next: Sunset" in show("plain-today.html", "2028-03-01T12:00Z").inner_text("body")
    assert "ended on 8 March 2027" in show("own-today.html", "2027-03-09T12:00Z").inner_text("body")


@pytest.mark.slow
def test_an_event_that_cannot_occur_is_not_left_out_in_silence(cli, show):
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", "prayers(mwl),day")
    # At 52.5° N, the midsummer Sun sinks only 14° below the horizon.
    page = show("f.html", "2027-06-21T12:00:00Z")
    assert {"Fajr None today", "Isha None today"} <= set(lines(page.locator(".timetable tr")))
    assert page.inner_text("#months").count("No Fajr from 19 May") == 1
    box = show("f-today.html", "2028-01-10T12:00:00Z").inner_text("body")
    assert re.search(r"8h \d+m \(\+2m\)", box)


@pytest.mark.slow
@pytest.mark.parametrize("events", [MOSQUE, "shabbat,zmanim", "golden-hour,blue-hour on sat,sun"])
def test_a_box_fits_the_frame_that_its_page_offers_and_a_wall_screen(cli, show, events):
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", events, "--locale", "de")
    height = int(re.search(r"height=&#34;(\d+)", Path("output/f.html").read_text("utf-8"))[1])
    for size in ((300, height), (1920, 1080), (1080, 1920)):
        page = show("f-today.html", "2027-03-26T05:00:00Z", *size)
        root = page.evaluate(
            "(({scrollWidth: w, scrollHeight: h}) => [w, h])(document.documentElement)"
        )
        assert tuple(root) == size
        expect(page.locator("[aria-current]")).to_be_in_viewport(ratio=0.99)


@pytest.mark.slow
def test_a_rolling_feeds_page_has_a_rare_events_dates_in_the_next_year(cli, show):
    events = "Iftar=sunset in ramadan"
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", events, "--ahead", 24)
    # Umm al-Qura: 1 Ramadan 1449 is 28 January 2028.
    page = show("f.html", "2027-12-01T12:00:00Z")
    assert "Next: Iftar on 28 January 2028" in lines(page.locator(".countdown"))[0]
    cli("feed", BIRMINGHAM, "--html", "-o", "output/g.ics", "--events", "noon in may", "--ahead", 3)
    assert "on 1 May" in lines(show("g.html", "2027-12-01T12:00:00Z").locator(".countdown"))[0]


@pytest.mark.slow
def test_day_by_day_has_today_in_the_january_after_its_year(cli, show):
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", MOSQUE, "--years", 2)
    page = show("f-2027.html", "2028-01-05T12:00:00Z")
    assert page.input_value("#timetable-month select") == "January 2028"
    row = page.inner_text(".days [aria-current]")
    assert all(title[-5:] in row for title in titles_on("output/f.ics", "20280105"))


@pytest.mark.slow
def test_the_sheet_to_print_is_not_of_a_season_that_has_ended(cli, show, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(datetime(2027, 1, 1, tzinfo=UTC).timestamp())))
    cli("feed", BIRMINGHAM, "--html", "-o", "output/f.ics", "--events", "noon in 1 oct..15 jan")
    for now, days in (("01-15", "January 2027"), ("02-16", "1 October 2027 – 15 January 2028")):
        page = show("f.html", f"2027-{now}T12:00:00Z")
        assert page.inner_text(".sheet:visible .period") == days
