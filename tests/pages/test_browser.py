"""The almanac, in real Chromium."""

# ruff: noqa: F811 (fixtures are imported)

import re
from datetime import datetime, timedelta
from urllib.parse import parse_qs, urlsplit
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect
from support.almanacs import HOSTILE, PLACES, base, folder, pages_of, titles, visit  # noqa: F401
from support.de421 import Sky
from support.feeds import read, write
from support.visits import assert_accessible

import sunical


def today(page, field):
    return page.inner_text(f"#today [data-field={field}]").replace("\xa0", " ")


@pytest.mark.slow
@pytest.mark.parametrize("folder", [["auckland"]], indirect=True, ids=["auckland"])
def test_today_is_the_places_own_date(visit, folder):
    # Still the 20th in Los Angeles and in UTC.
    page = visit("auckland/", now="2027-06-20T13:00:00Z", timezone_id="America/Los_Angeles")
    expect(page.locator("#today time")).to_contain_text("21 June 2027")
    feed = titles(folder, "auckland")
    assert [today(page, "sunrise"), today(page, "sunset")] == [
        feed["20270621", name] for name in ("Sunrise", "Sunset")
    ]
    page.get_by_role("link", name="Today in the table").click()
    expect(page.locator("#d2027-06-21[aria-current]")).to_be_in_viewport()


@pytest.mark.slow
def test_today_gives_twilight_the_moon_and_what_comes_next(visit):
    page = visit("berlin/", now="2027-01-12T12:00:00Z")
    events = "civil-dawn,sunset,civil-dusk,moonrise,moonset"
    days = sunical.table(PLACES["berlin"], from_="2027-01-12", days=2, events=events)
    first, second = ({each.event: each.start for each in day.events} for day in days)
    assert [today(page, "dawn"), today(page, "dusk")] == [
        f"{first[name]:%H:%M}" for name in ("civil-dawn", "civil-dusk")
    ]
    wait_minutes = (first["sunset"].hour - 13) * 60 + first["sunset"].minute
    assert today(page, "next") == (
        f"Sunset at {first['sunset']:%H:%M}, in {wait_minutes // 60}h {wait_minutes % 60}m"
    )
    assert today(page, "moon").splitlines() == [
        f"Moonset {first['moonset']:%H:%M}",
        f"Moonrise {second['moonrise']:%H:%M} (tomorrow)",
    ]
    # Skyfield with DE421: full on 22 January at 12:17 UT, and the equinox on 20 March at 20:25.
    assert [today(page, "fullMoon"), today(page, "fullMoonWhy")] == ["22 January", "in 10 days"]
    page.clock.set_fixed_time("2027-01-12T22:00:00Z")
    dawn = f"Civil dawn at {second['civil-dawn']:%H:%M} (tomorrow), in"
    expect(page.locator("#today .next")).to_contain_text(dawn)
    page.clock.set_fixed_time("2027-03-18T12:00:00Z")
    expect(page.locator("#today")).to_contain_text("Spring equinox 21:25 · 20 March (in 2 days)")


@pytest.mark.parametrize(
    ("slug", "now", "texts"),
    [
        ("tromso", "06-20", ["Midnight sun until 25 July 2027", "the night stays too light"]),
        ("tromso", "12-10", ["Polar night until 14 January 2028", "next rises on 15 January"]),
        ("tromso", "05-17", ["Sunset", "on 18 May"]),
        ("pole", "06-20", ["Polar night until", "the day stays too dark", "Civil dawn on"]),
        ("reykjavik", "06-21", ["AM (+1)", "on 22 June", "Next: Sunset at 12:0"]),
        ("valley", "12-21", ["No direct sun: it returns on", "next clears the skyline"]),
    ],
)
@pytest.mark.slow
def test_today_explains_what_is_unusual(visit, slug, now, texts):
    panel = visit(f"{slug}/", now=f"2027-{now}T12:00:00Z").locator("#today")
    for text in texts:
        expect(panel).to_contain_text(text, use_inner_text=True, ignore_case=True)


@pytest.mark.slow
def test_today_names_a_shadow_between_first_and_last_sun(visit, folder):
    sky = folder.parent / "sky.csv"
    days = sunical.table(PLACES["valley"], horizon=sky, year=2027, events="daylight")
    day = next(day for day in days if len(day.events) == 2)
    page = visit("valley/", now=f"{day.date}T08:00:00Z")
    assert today(page, "shadows") == f"{day.events[0].end:%H:%M} – {day.events[1].start:%H:%M}"
    page.clock.set_fixed_time("2027-06-21T08:00:00Z")
    expect(page.locator("[data-when=shadows]")).to_be_hidden()


@pytest.mark.slow
def test_today_turns_at_midnight_on_waking_and_at_new_year(visit, folder):
    page, feed = visit("berlin/", now="2027-06-01T21:59:59Z"), titles(folder, "berlin")
    expect(page.locator("#today time")).to_contain_text(" 1 June")
    page.clock.set_fixed_time("2027-06-01T22:00:00Z")
    expect(page.locator("#today time")).to_contain_text(" 2 June")

    page.clock.set_fixed_time("2027-12-31T23:30:00Z")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert "1 January 2028" in page.text_content("#today time")
    assert today(page, "sunrise") == feed["20280101", "Sunrise"]
    page.get_by_role("link", name="Today in the table").click()
    expect(page.locator("#d2028-01-01")).to_be_in_viewport()


@pytest.mark.slow
def test_the_front_page_follows_the_year_and_a_years_page_does_not(visit, base):
    page = visit("berlin/", now="2028-03-01T12:00:00Z")
    expect(page).to_have_url(f"{base}berlin/2028.html")
    page.get_by_role("link", name="2027").click()
    expect(page).to_have_url(f"{base}berlin/2027.html")
    expect(page.locator("#outside")).to_contain_text("outside this page, which covers 2027")
    expect(page.locator("#today dl").first).to_be_hidden()


@pytest.mark.slow
def test_an_expired_site_says_that_it_has_ended(visit):
    page = visit("berlin/2028.html", now="2028-12-31T22:59:00Z")
    assert "renews itself" in page.inner_text("main")
    assert "ended" not in page.inner_text("main")
    page.clock.set_fixed_time("2028-12-31T23:00:00Z")
    expect(page.locator(".online:visible")).to_have_count(1)  # The pilot's feed is on UTC.
    page.clock.set_fixed_time("2029-01-01T00:00:00Z")
    expect(page.locator("#ended")).to_be_visible()
    assert "This calendar ended on 31 December 2028" in page.inner_text("#subscribe")
    assert "renews itself" not in page.inner_text("main")
    assert page.locator(".online:visible").count() == 0


def at_day(plot, day):
    return {"x": plot.bounding_box()["width"] * (day + 0.5) / 365, "y": 50}


@pytest.mark.slow
def test_the_graph_reads_out_holds_and_steps_a_date(visit, folder):
    page = visit("berlin/")
    plot, readout = page.locator("#plot"), page.locator("#readout")
    plot.hover(position=at_day(plot, 31))
    expect(readout).to_contain_text("1 February 2027")
    expect(readout).to_be_in_viewport(ratio=1)
    bearing = sunical.table(PLACES["berlin"], from_="2027-02-01")[0].events[0].azimuth_degrees
    sunrise = titles(folder, "berlin")["20270201", "Sunrise"]
    expect(readout).to_contain_text(f"Sunrise {sunrise} {bearing:.0f}°")

    plot.click(position=at_day(plot, 85))
    plot.hover(position=at_day(plot, 200))
    page.get_by_role("button", name="Next day").click()
    expect(readout).to_contain_text("28 March")
    expect(readout).to_contain_text("Clocks go forward 1h")
    expect(page.locator("#year .legend >> nth=1")).to_contain_text("Clocks go back 1h (31 October)")
    readout.get_by_role("link").click()
    expect(page.locator("#d2027-03-28")).to_be_in_viewport()


@pytest.mark.slow
def test_the_graph_takes_plain_keys_and_leaves_the_browsers(visit):
    plot = visit("berlin/").locator("#plot")
    for key, text in (("End", "31 December"), ("ArrowLeft", "30 December"), ("Home", " 1 January")):
        plot.press(key)
        assert text in plot.get_attribute("aria-valuetext")
    goes_through = """(plot, altKey) => plot.dispatchEvent(
        new KeyboardEvent("keydown", {key: "ArrowLeft", altKey, cancelable: true}))"""
    assert [plot.evaluate(goes_through, alt) for alt in (True, False)] == [True, False]


@pytest.mark.slow
def test_a_tap_picks_a_date_and_a_scroll_does_not(visit):
    page = visit("berlin/", has_touch=True, viewport={"width": 412, "height": 740})
    plot, readout = page.locator("#plot"), page.locator("#readout")
    plot.tap(position=at_day(plot, 45))
    held = readout.inner_text()
    assert "February" in held

    box, before = plot.bounding_box(), page.evaluate("scrollY")
    touch = page.context.new_cdp_session(page)
    for step in range(8):
        finger = {"x": box["x"] + 250 + step, "y": box["y"] + 150 - 12 * step}
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function("(before) => scrollY > before", arg=before)
    assert readout.inner_text() == held


@pytest.mark.parametrize("slug", ["berlin", "tromso", "reykjavik", "auckland"])
@pytest.mark.slow
def test_without_javascript_every_time_equals_the_feeds(visit, folder, slug):
    page = visit(f"{slug}/", java_script_enabled=False)
    shown = {}
    for row_id, cells in re.findall(r'<tr id="d([\d-]+)"[^>]*>(.*?)</tr>', page.content(), re.S):
        for name, time in zip(
            ("Sunrise", "Sunset"), re.findall(r"<td>([^<]*) <small>", cells), strict=False
        ):
            shown |= (
                {(row_id.replace("-", ""), name): time.removesuffix(" (+1)")} if time != "—" else {}
            )
    assert shown == {key: time for key, time in titles(folder, slug).items() if key[0] < "2028"}
    for part in ("#plot", "#extremes", "#m12", ".ics >> nth=0", ".sheet >> nth=0"):
        assert page.locator(part).is_visible()
    assert "Weather" in page.inner_text("footer")


@pytest.mark.slow
def test_marks_in_the_month_tables(visit):
    berlin, reykjavik = visit("berlin/"), visit("reykjavik/")
    expect(berlin.locator("#d2027-03-28 + tr")).to_contain_text("Clocks go forward 1h")
    expect(berlin.locator("#d2027-10-31 + tr")).to_contain_text("Clocks go back 1h")
    expect(reykjavik.locator("#d2027-06-21 td >> nth=1")).to_contain_text("AM (+1)")
    expect(visit("tromso/").locator("#extremes")).to_contain_text("19 May – 25 July")


@pytest.mark.slow
def test_the_moon_is_the_right_way_round(visit):
    lit = """() => {
        const face = document.querySelector("[id='d2027-01-12'] use").getAttribute("href");
        const path = new Path2D(document.querySelector(`${face} path`).getAttribute("d"));
        const canvas = document.createElement("canvas").getContext("2d");
        return [6.4, 0, -6.4].map((x) => canvas.isPointInPath(path, x, 0));
    }"""
    # Five days after the new moon of 7 January 2027.
    assert visit("berlin/").evaluate(lit) == [True, False, False]
    assert visit("auckland/").evaluate(lit) == [False, False, True]


@pytest.mark.parametrize(
    ("slug", "zone"),
    [
        ("berlin", "Europe/Berlin"),
        ("tromso", "Europe/Oslo"),
        ("pole", "Antarctica/McMurdo"),
        ("fiji", "UTC"),
    ],
)
@pytest.mark.slow
def test_the_graphs_bands_agree_with_de421(visit, slug, zone):
    points, instants_s = [], []
    for day in range(365):
        noon = datetime(2027, 1, 1, 12, tzinfo=ZoneInfo(zone)) + timedelta(day)
        for minute in range(7, 1440, 95):
            points.append((day, minute))
            instants_s.append(noon.timestamp() + (minute - 720) * 60)
    painted = visit(f"{slug}/").evaluate(
        """(points) => {
          const layers = document.querySelectorAll("path:is(.day,.civil,.nautical,.astronomical)");
          return points.map(([x, y]) =>
            [...layers].filter((layer) => layer.isPointInFill(new DOMPoint(x, y))).length);
        }""",
        points,
    )
    sky = Sky(*PLACES[slug])
    levels = [
        sum(
            sky.clearance(angle)([at_s + shift_s for at_s in instants_s]) > 0
            for angle in (None, -6, -12, -18)
        )
        for shift_s in (-45, 45)  # Edges are drawn to the minute.
    ]
    assert [
        point
        for point, count, *near in zip(points, painted, *levels, strict=True)
        if count not in near
    ] == []


@pytest.mark.slow
def test_the_skyline_shows(visit):
    page = visit("valley/")
    assert [page.locator(part).count() for part in ("path.shade", ".ridge", ".way")] == [1, 1, 3]
    for part in (".subtitle", "#today", ".sheet:visible"):
        expect(page.locator(part)).to_contain_text("direct sun")


@pytest.mark.slow
def test_subscribe_addresses_under_a_sub_path(visit, base):
    feed = visit("berlin/").locator(".feed >> nth=0")
    address = f"{base}berlin/berlin-sun.ics"
    webcal = address.replace("http:", "webcal:")
    apple, google, outlook, _ = (
        link.get_attribute("href") for link in feed.locator(".buttons a").all()
    )
    assert (apple, feed.locator("input").input_value()) == (webcal, address)
    assert parse_qs(urlsplit(google).query) == {"cid": [webcal]}
    assert parse_qs(urlsplit(outlook).query) == {
        "url": [webcal],
        "name": ["52.52°N 13.41°E: Sunrise and sunset"],
    }
    feed.locator("button").click()
    expect(feed.locator("button")).to_have_text("Copied")
    expect(feed.locator("button")).to_have_text("Copy")


@pytest.mark.slow
def test_from_disk_a_page_offers_the_download_unless_it_has_a_base_url(
    visit, folder, cli, tmp_path
):
    page = visit((folder / "berlin" / "index.html").as_uri())
    assert [
        page.locator(part).first.is_visible() for part in (".online", "#from-disk", ".ics")
    ] == [False, True, True]
    write("sunical.toml", '[site]\nbase_url = "https://example.org/a b"\n[[places]]\nplace = "1,2"')
    cli("build")
    page = visit((tmp_path / "output" / "1n-2e" / "index.html").as_uri())
    assert (
        page.get_by_role("link", name="Google")
        .get_attribute("href")
        .endswith("?cid=webcal%3A%2F%2Fexample.org%2Fa%2520b%2F1n-2e%2F1n-2e-sun.ics")
    )


@pytest.mark.slow
def test_a_users_text_stays_text(visit):
    assert visit("").inner_text("h1") == HOSTILE
    page = visit("odd/")
    assert page.inner_text("h1") == HOSTILE
    assert page.locator("img, .sheet th b, footer a").count() == 0


def printed(page, paper="A4"):
    page.select_option(".which-days select", label="2027")
    return pages_of(page.pdf(format=paper))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("slug", ["berlin", "tromso", "reykjavik", "valley"])
@pytest.mark.slow
def test_the_year_prints_on_one_sheet(visit, folder, slug, paper):
    pages = printed(visit(f"{slug}/", color_scheme="dark"), paper)
    assert len(pages) == 1 or slug == "reykjavik"  # With seconds, the type would be too small.
    text = " ".join(pages)
    items = read((folder / slug / f"{slug}-sun.ics").read_bytes())
    times = [
        re.search(r"[\d:]{4,}", item.title)[0]
        for item in items
        if not item.all_day and item.uid < "2028"
    ]
    assert sorted(re.findall(r"\d+:\d\d(?::\d\d)?", text)) == sorted(times)


@pytest.mark.slow
def test_a_feeds_own_sheet_is_headed_with_its_definition_and_zone(visit):
    page = visit("berlin/")
    page.click("label[for=sheet2]")
    for text in printed(page):
        assert "Legal night: from 1 hour after sunset to 1 hour before sunrise" in text
        assert "Times in UTC" in text


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light")])
@pytest.mark.parametrize("path", ["valley/", "odd/"])
@pytest.mark.slow
def test_no_serious_axe_finding_and_no_sideways_scroll(visit, path, width, scheme):
    page = visit(path, viewport={"width": width, "height": 800}, color_scheme=scheme)
    # Ten like months would only make the check slow.
    page.evaluate("document.querySelectorAll('.month:not(#m3, #m6)').forEach((m) => m.remove())")
    assert_accessible(page)
