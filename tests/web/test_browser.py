"""The server's page in real Chromium."""

import re
from contextlib import suppress
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import Error, expect
from support.feeds import BERLIN, node_package, read
from support.server import running

import sunical

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
DESK = {"viewport": {"width": 1280, "height": 800}}
HOSTILE = "</script><img src=x onerror=alert(1)> & \"'"


@pytest.fixture(scope="module")
def server():
    with running() as started:
        yield started


@pytest.fixture
def visit(browser, server):
    """Opens the page; afterwards, checks that it had no error and asked no other host."""
    problems, contexts = [], []

    def open_page(query="", **options):
        contexts.append(browser.new_context(**{"locale": "en-GB"} | options))
        page = contexts[-1].new_page()
        page.on("pageerror", problems.append)
        page.on("dialog", problems.append)
        page.on("console", lambda said: "Security" in said.text and problems.append(said.text))
        page.on("request", lambda r: r.url.startswith(server.url) or problems.append(r.url))
        page.goto(server.url + query)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def address(page):
    return page.get_by_label("Address of the feed")


def test_from_the_empty_page_to_a_feed(visit):
    page = visit(**PHONE)
    page.get_by_role("combobox", name="A town").fill("portl")
    page.get_by_role("option", name="Portland Maine, United States").tap()
    expect(page.locator("#taken")).to_contain_text("America/New_York")
    page.get_by_role("button", name="Subscribe").tap()
    expect(page.get_by_role("link", name="Apple")).to_be_in_viewport()
    page.get_by_role("button", name="Remove").first.tap()
    expect(page.locator(".row")).to_have_count(1)
    page.locator(".row summary").first.tap()
    page.get_by_label("Minutes before or after", exact=True).fill("30")
    page.get_by_text("Days", exact=True).tap()
    page.locator(".row").get_by_label("Saturday").check()
    page.get_by_label("Reminder").select_option("15m")
    expect(address(page)).to_have_value(re.compile("alarm=15m"))

    items = read(page.request.get(address(page).input_value()).body())
    options = {"events": "Sunset −30m=sunset-30m on sat", "alarm": "15m", "year": 2027}
    assert all(item in items for item in read(sunical.feed("Portland, Maine", **options))[:40])
    assert page.locator(".calendar li li bdi").first.inner_text() == items[5].title
    assert page.get_by_role("link", name="Apple").get_attribute("href").startswith("webcal://")
    expect(page.get_by_text("cannot reach")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the calendar").tap()
    assert download.value.suggested_filename == "portland.ics"

    page.get_by_role("link", name="almanac").tap()
    page.wait_for_url("**/almanac?*")  # Its script, if the policy lets it run, fills this in.
    expect(address(page)).to_have_value(
        re.compile(r"^http.*/feed/portland.ics\?place=43.*alarm=15m")
    )


def test_by_keyboard_with_back_and_reload(visit):
    page = visit()
    page.keyboard.press("Tab")
    page.keyboard.type("Londo")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("England")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("London: Sunrise and sunset, Europe/London")
    page.get_by_role("button", name="Add an event").press("Enter")
    expect(page.locator("#e3-event")).to_be_focused()
    page.keyboard.type("Gol")
    expect(address(page)).to_have_value(re.compile("golden-hour"))
    assert urlsplit(page.url).query == urlsplit(address(page).input_value()).query
    page.reload()
    expect(page.locator("#e3-event")).to_have_value("golden-hour")
    page.go_back()
    expect(page.locator(".row")).to_have_count(2)
    expect(address(page)).to_have_value(re.compile("name=London&locale=en_GB$"))
    page.go_back()
    expect(page.locator("#place")).to_have_value("")


def test_an_error_comes_and_goes_while_typing(visit):
    page = visit(f"?place={BERLIN}&events=noon&open=1")
    page.get_by_label("Event", exact=True).select_option("rule")
    page.fill("#e1-rule", "noon+1x")
    expect(page.locator("#e1-rule-error")).to_contain_text("1x")
    expect(page.locator("#e1-rule")).to_have_attribute("aria-invalid", "true")
    expect(address(page)).to_have_count(0)
    page.fill("#e1-rule", f"{HOSTILE.replace('=', '')}=noon+1h")
    expect(page.locator(".calendar")).to_contain_text("</script><img")
    expect(page.locator("#e1-rule")).to_be_focused()
    expect(page.locator("#e1-rule-error")).to_be_empty()


def test_a_lost_connection_leaves_no_stale_address(visit):
    page = visit(f"?place={BERLIN}")
    page.context.set_offline(True)
    page.get_by_label("Name of the place").fill("Home")
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    expect(address(page)).to_have_count(0)
    page.context.set_offline(False)
    page.get_by_role("button", name="Try again").click()
    expect(address(page)).to_have_value(re.compile("Home"))


def test_a_new_place_does_not_keep_the_old_ones_name(visit):
    page = visit(f"?place={BERLIN}&name=Berlin")
    page.fill("#place", "Bergen, Norway")
    page.keyboard.press("Enter")
    expect(address(page)).to_have_value(re.compile(r"place=60\.[\d.,]+&name=Bergen"))


def hold_updates(page):
    """A slow network: the requests wait in a list, until they are let go."""
    held = []
    page.route(re.compile("form="), lambda route: held.append(route))

    def let_go():
        page.wait_for_timeout(100)
        page.unroute_all()
        for route in held:
            with suppress(Error):  # It was aborted, or went on by itself.
                route.continue_()

    return let_go


@pytest.mark.parametrize("by_keyboard", [False, True])
def test_a_link_taken_straight_after_typing_follows_the_new_address(visit, by_keyboard):
    page = visit(f"?place={BERLIN}&days=1")
    let_go, link = hold_updates(page), page.get_by_role("link", name="Download the calendar")
    page.locator(".row summary").first.click()
    page.fill("#e1-minutes", "7")
    with page.expect_download() as download:
        link.press("Enter") if by_keyboard else link.click()
        let_go()
    assert "events=sunrise-7m" in download.value.url


def test_each_tap_counts_once_on_its_own_row(visit):
    page = visit(f"?place={BERLIN}&events=sunrise,noon,sunset,moonrise,moonset", **PHONE)
    let_go = hold_updates(page)
    for button in ("[name=remove][value='1']", "[name=remove][value='3']", "button[value=day]"):
        page.tap(button)
    page.tap("button[value=eclipses]")
    let_go()
    expect(address(page)).to_have_value(re.compile("events=noon,moonrise,moonset,day,eclipses$"))

    cross = page.get_by_role("button", name="Remove").first
    cross.scroll_into_view_if_needed()
    box = cross.bounding_box()
    for _ in range(2):
        page.touchscreen.tap(box["x"] + 20, box["y"] + 20)
        page.wait_for_timeout(200)
    expect(address(page)).to_have_value(re.compile("events=moonrise,moonset,day,eclipses$"))
    page.wait_for_timeout(300)
    expect(page.locator(".row")).to_have_count(4)


def test_a_row_is_built_on_a_member_and_another_on_that_row(visit):
    page = visit(f"?place={BERLIN}", **PHONE)
    page.get_by_role("button", name="Prayer times").tap()
    for number, event, minutes in ((2, "Isha", "15"), (3, "Isha +15m", "20")):
        expect(page.locator(".row")).to_have_count(number - 1)
        page.get_by_role("button", name="Add an event").press("Enter")
        page.select_option(f"#e{number}-event", label=event)
        page.fill(f"#e{number}-minutes", minutes)
        page.select_option(f"[name=e{number}-side]", "after")
        expect(page.locator(f"#e{number}-sentence")).to_contain_text(f"{minutes} minutes after")
    page.tap("#e2-sentence")
    page.fill("#e2-minutes", "10")
    expect(page.locator("#e3-sentence")).to_have_text("20 minutes after Isha +10m")
    expect(page.locator("#e3-event")).to_have_value("[Isha +10m]")


def test_half_a_time_is_an_error_at_its_field(visit):
    page = visit(f"?place={BERLIN}&events=sunset&open=1")
    page.get_by_text("Limits, rounding").press("Enter")
    page.get_by_label("Not after").press_sequentially("09")
    page.get_by_label("Name of the place").click()
    expect(page.locator("#e1-not_after-error")).to_contain_text("Finish this field")
    expect(address(page)).to_have_count(0)


def test_a_rows_warning_comes_into_view(visit):
    page = visit(f"?place={BERLIN}&events=sunset&open=1", **PHONE)
    page.get_by_text("Limits, rounding").tap()
    page.get_by_label("Not after").fill("09:30")
    expect(page.get_by_role("button", name="21:30")).to_be_in_viewport()


def test_without_javascript_a_link_takes_the_latest_choices(visit):
    page = visit(f"?place={BERLIN}", java_script_enabled=False)
    page.get_by_label("Reminder").select_option("15m")
    page.get_by_role("button", name="Next week").click()
    expect(page.get_by_label("Reminder")).to_have_value("15m")
    page.get_by_label("Reminder").select_option("30m")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the calendar").click()
    assert download.value.url.endswith("alarm=30m")


def test_a_devices_position_is_rounded_before_it_is_sent(visit):
    position = {"latitude": 52.036275, "longitude": -2.423704}
    page, sent = visit(geolocation=position, permissions=["geolocation"]), []
    page.on("request", lambda asked: sent.append(asked.url))
    page.get_by_role("button", name="Use my location").click()
    expect(address(page)).to_have_value(re.compile(r"place=52\.04,-2\.42&"))
    assert {parse_qs(urlsplit(url).query)["place"][0] for url in sent} == {"52.04, -2.42"}
    expect(page.get_by_label("Name of the place")).to_be_in_viewport()
    expect(page.get_by_label("Name of the place")).to_have_value("Ledbury")


def test_the_owners_name_stays_when_the_coordinates_are_corrected(visit):
    page = visit(f"?place={BERLIN}&name=Farm")
    page.fill("#place", "52.6, 13.5")
    expect(address(page)).to_have_value(re.compile(r"place=52\.6,13\.5&name=Farm$"))


def test_a_refused_location_is_forgotten_once_a_town_is_typed(visit):
    page = visit(permissions=[])
    page.get_by_role("button", name="Use my location").click()
    expect(page.locator("#not-located")).to_be_visible()
    page.fill("#place", "O")
    expect(page.locator("#not-located")).to_be_hidden()


def test_a_pasted_address_fills_the_form_and_the_preview_moves(visit):
    page = visit()
    page.fill("#place", f"webcal://a.example/feed.ics?place={BERLIN}&events=sunset-30m")
    expect(page.locator("#e1-minutes")).to_have_value("30")
    page.get_by_role("button", name="Next week").press("Enter")
    expect(page.locator(".date").first).to_contain_text("12 Jan")
    expect(page.get_by_role("button", name="Next week")).to_be_focused()
    page.get_by_label("The week from").fill("2030-06-21")
    expect(page.locator(".date").first).to_contain_text("21 Jun")


@pytest.mark.parametrize("has_script", [True, False])
def test_a_rule_is_built_by_choosing(visit, has_script):
    page = visit(java_script_enabled=has_script, **PHONE)
    page.fill("#place", "Ledbury")
    page.get_by_role("button", name="Add an event").click()
    row = page.locator(".row").nth(2)
    row.get_by_label("Event", exact=True).select_option(label="Civil dusk")
    row.get_by_text("Limits, rounding").click()
    row.get_by_label("Not after").fill("21:30")
    row.get_by_text("Days", exact=True).click()
    for label, choice in {"From day": "1", "To day": "15", "To month": "January"}.items():
        row.get_by_label(label).select_option(label=choice)
    if not has_script:
        page.get_by_role("button", name="Subscribe").click()
    expect(row.get_by_text("Choose a month too")).to_be_in_viewport()
    row.get_by_label("From month").select_option(label="October")
    page.get_by_role("button", name="Subscribe").click()
    expect(page.get_by_role("link" if has_script else "button", name="Apple")).to_be_in_viewport()
    expect(row.locator("summary").first).to_contain_text(
        re.compile("21:30.*1 October to 15 January")
    )
    events = parse_qs(urlsplit(address(page).input_value()).query)["events"]
    assert events == [
        "sunrise,sunset,Civil dusk (adjusted)=earliest(civil-dusk,21:30) in 1 oct..15 jan"
    ]


def test_choosing_a_town_and_a_language_without_javascript(visit):
    page = visit(java_script_enabled=False, locale="de")
    page.fill("#place", "Springfield")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Springfield, Illinois").click()
    page.get_by_role("button", name="Eine Zeile pro Tag").click()
    page.get_by_role("button", name="English").click()
    expect(page.locator("#taken")).to_contain_text("Illinois")
    assert address(page).input_value().endswith("name=Springfield&events=day&locale=de")


@pytest.mark.parametrize(
    ("scheme", "locale", "device"),
    [("light", "de", PHONE), ("dark", "fr", PHONE), ("light", "es", DESK), ("dark", "en", DESK)],
)
def test_accessibility(visit, scheme, locale, device):
    axe = (node_package("axe-core") / "axe.min.js").read_text(encoding="utf-8")
    for query in (
        "?place=Oslo&events=prayers(mwl),Hens=earliest(civil-dusk,21:30)&alarm=5m&weekdays=fri",
        "?place=Osl&events=dusk",
    ):
        page = visit(query, color_scheme=scheme, locale=locale, **device)
        page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
        page.fill("#place", "Ber")
        expect(page.get_by_role("listbox")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == device["viewport"]["width"]
        page.evaluate(axe)
        found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
