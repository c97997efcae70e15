"""The server's page: its choices as addresses, and in real Chromium."""

import html
import re
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect
from support.feeds import BERLIN, TROMSO, node_package, read
from support.server import running
from support.sweeps import slow

import sunical
from sunical.events.sets.prayers import METHODS
from sunical.places.suggestions import suggest
from sunical.web import app
from sunical.web.choices import CHOICES, EXAMPLES, PICKERS

PHONE = {"viewport": {"width": 320, "height": 640}, "has_touch": True, "is_mobile": True}
HOSTILE = "</script><img src=x onerror=alert(1)> & \"'"


def page_for(accept_language="", **fields):
    query = urlencode({"place": BERLIN} | fields)
    response = app.test_client().get(f"/?{query}", headers={"Accept-Language": accept_language})
    assert response.status_code == 200
    return response.text


def offered(**fields):
    """The query of the feed that the page hands out."""
    page = page_for(**fields)
    found = re.search(r'readonly value="http://localhost/feed.ics\?(.*?)"', page)
    assert found, re.findall(r'class="error".*', page)
    return html.unescape(found[1])


@pytest.mark.parametrize(
    ("fields", "parameters"),
    [
        ({}, ""),
        ({"what": "sun", "sun": "sunset", "offset": "18"}, "&events=sunset-18m"),
        (
            {"what": "day,sun", "offset": "5", "side": "after"},
            "&events=sunrise%2B5m,sunset%2B5m,day",
        ),
        ({"what": "prayers", "prayers": "isna", "nights": "angle"}, "&events=prayers(isna,angle)"),
        ({"what": "", "events": "A b=sunset-1h 30m"}, "&events=A+b%3Dsunset-1h30m"),
        ({"events": "sunset 1h", "tz": "UTC 2"}, "&events=sunset%2B1h&tz=UTC%2B2"),
        (
            {"weekdays": "sun,sat", "alarm": "0", "clock": "12"},
            "&weekdays=sat,sun&alarm=0&clock=12",
        ),
        ({"weekdays": "mon-sun", "title": " ", "utm_source": "x"}, ""),
        ({"clock": "12", "locale": "en-US"}, "&locale=en_US"),
        ({"from_": "2027-02-01", "timezone": " 01:00"}, "&tz=%2B01:00&from=2027-02-01"),
        ({"height": "30", "seconds": ""}, "&height=30&seconds=true"),
        ({"accept_language": "ja,de-AT;q=0.8,en;q=0.5"}, "&locale=de_AT"),
        ({"accept_language": "de", "locale": "en"}, ""),
    ],
)
def test_choices_become_a_short_address(fields, parameters):
    assert offered(**fields) == f"place={BERLIN}{parameters}"


@pytest.mark.parametrize(
    "fields",
    [slow({"what": key}) for key in CHOICES]
    + [{"what": ",".join(CHOICES)}]
    + [
        slow({"what": "prayers", key: value})
        for key in ("asr", "nights")
        for value in PICKERS[key].options
    ]
    + [{"what": "", "events": example} for example in EXAMPLES],
)
def test_all_that_is_offered_makes_a_feed(fields):
    query = offered(**fields)
    assert len(query) < 256 - len("https://calendars.example.org/sun/feed.ics?")
    items = read(app.test_client().get(f"/feed.ics?{query}").data)
    assert any(not item.all_day for item in items) or fields["what"] == "day"


def test_with_everything_ticked_the_links_are_within_the_limits():
    page = page_for(what=",".join(CHOICES), nights="angle", alarm="10m")
    links = set(re.findall(r'href="\.(/(?:feed|table|almanac)[^"]*)', page))
    assert [app.test_client().get(html.unescape(link)).status_code for link in links] == [200] * 3


def test_every_prayer_method_is_offered():
    assert PICKERS["prayers"].options.keys() == {
        *METHODS,
        "moonsighting,ahmer",
        "moonsighting,abyad",
    }


@pytest.mark.parametrize("name", ["Reykjavik", "Vincennes, Indiana", "Urumqi", "LHR"])
def test_a_name_becomes_coordinates_with_the_same_events(name):
    query = offered(place=name)
    assert re.match(r"place=-?[\d.]+,-?[\d.]+&name=", query)
    served = app.test_client().get(f"/feed.ics?{query}&year=2027").data
    assert read(served) == read(sunical.feed(name, year=2027))


def test_a_picked_town_is_told_from_its_namesake_until_the_text_changes():
    towns = suggest("San Antonio, Philippines", 50)
    names = [town.full_name for town in towns]
    town = next(town for at, town in enumerate(towns) if town.full_name in names[:at])
    assert f"place={town.position}&" in offered(place=town.full_name, town=town.id)
    assert "name=Oslo" in offered(place="Oslo", town=town.id)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"place": "Reykj"}, "place", "Reykjavík, Capital Region"),
        ({"what": "sun", "events": "noon,sunrize"}, "events", "column 6"),
        ({"what": "sun", "events": "sunset"}, "events", "would appear twice"),
        ({"offset": "-5"}, "offset", "from 0 to"),
        ({"title": "{tme}"}, "title", "time"),
        ({"tz": "Oslo"}, "tz", "Europe/Oslo"),
        ({"evnts": "noon"}, "other", "Did you mean"),
    ],
)
def test_a_mistake_is_shown_in_place_and_nothing_is_offered(fields, field, words):
    page = page_for(**fields)
    assert re.search(f'id="{field}-error"[^>]*><p class="error"', page)
    assert words in page
    assert "webcal:" not in page


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("place=48&place=16", "lace is given twice"),
        ("place=Oslo&height=1&height=5", "eight is given twice"),
        ("place=Oslo&tz=UTC&timezone=Asia/Tokyo", "z is given twice"),
        ("what=sun&place=Oslo&lat=1.5&lon=2.5", "cannot be read from place and lat and lon"),
    ],
)
def test_what_a_feed_would_refuse_is_not_guessed_at(query, words):
    page = app.test_client().get(f"/?{query}").text
    assert words in page and "webcal:" not in page


def test_the_preview_starts_with_what_is_next():
    def entries(**fields):
        return re.findall(r"<li[^>]*><bdi>(.*?)</bdi>", page_for(**fields))

    # It is 13:00 on 5 January in Berlin, so that day's sunrise is over.
    coming = read(sunical.feed(BERLIN, from_="2027-01-05", days=4))[1:7]
    assert entries() == [item.title for item in coming]
    assert entries(place=TROMSO)[0].startswith("Polar night until 1")
    assert entries(what="", events="rising:80")[0].startswith("Does not occur")
    assert len(entries(year=2020)) == 6


def test_a_missing_prayer_is_told_in_the_visitors_language():
    page = page_for(what="prayers", locale="de")
    assert re.search(r"<li>[^<]*Fadschr[^<]*Mai 2027", page) and 'href="#nights"' in page
    assert "there is no" not in page
    assert 'href="#nights"' not in page_for(what="prayers", nights="angle")


def test_a_long_address_gets_a_warning():
    assert "reported to fail" not in page_for()
    assert "reported to fail on more than 256" in page_for(title="x" * 220)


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


@pytest.mark.slow
def test_from_the_empty_page_to_a_feed(visit):
    page = visit(**PHONE)
    page.get_by_role("combobox", name="A town").fill("portl")
    page.get_by_role("option", name="Portland Maine, United States").tap()
    expect(page.locator("#taken")).to_contain_text("America/New_York")
    page.get_by_label("Which").select_option(label="Only sunset")
    page.get_by_text("Offset, days").tap()
    page.get_by_label("Move sunrise").fill("30")
    page.get_by_label("Saturday").check()
    page.get_by_label("Reminder").select_option("15m")
    expect(address(page)).to_have_value(re.compile("alarm=15m"))

    items = read(page.request.get(address(page).input_value()).body())
    options = {"events": "sunset-30m", "weekdays": "sat", "alarm": "15m", "year": 2027}
    assert all(item in items for item in read(sunical.feed("Portland, Maine", **options))[:40])
    assert page.locator(".calendar li li bdi").first.inner_text() == items[5].title
    assert page.get_by_role("link", name="Apple").get_attribute("href").startswith("webcal://")
    expect(page.get_by_text("cannot reach")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the calendar").tap()
    assert download.value.suggested_filename == "portland.ics"

    page.get_by_role("link", name="almanac").tap()
    page.wait_for_url("**/almanac?*")  # Its script, if the policy lets it run, fills this in.
    expect(address(page)).to_have_value(re.compile(r"^http.*/feed.ics\?place=43.*alarm=15m"))


@pytest.mark.slow
def test_by_keyboard_with_back_and_reload(visit):
    page = visit()
    page.keyboard.press("Tab")
    page.keyboard.type("Londo")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("England")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("London: Sunrise and sunset, Europe/London")
    page.get_by_label("Photography").press("Space")
    expect(address(page)).to_have_value(re.compile("golden-hour"))
    page.reload()
    expect(page.get_by_label("Photography")).to_be_checked()
    page.go_back()
    expect(page.get_by_label("Photography")).not_to_be_checked()
    expect(address(page)).to_have_value(re.compile("name=London&locale=en_GB$"))
    page.go_back()
    expect(page.locator("#place")).to_have_value("")


@pytest.mark.slow
def test_an_error_comes_and_goes_while_typing(visit):
    page = visit(f"?place={BERLIN}")
    page.get_by_text("Write your own rule").click()
    page.fill("#events", "noon+1x")
    expect(page.locator("#events-error")).to_contain_text("1x")
    expect(page.locator("#events")).to_have_attribute("aria-invalid", "true")
    expect(address(page)).to_have_count(0)
    page.fill("#events", f"{HOSTILE.replace('=', '')}=noon+1h")
    expect(page.locator(".calendar")).to_contain_text("</script><img")
    expect(page.locator("#events")).to_be_focused()
    expect(page.locator("#events-error")).to_be_empty()


@pytest.mark.slow
def test_a_lost_connection_leaves_no_stale_address(visit):
    page = visit(f"?place={BERLIN}")
    page.context.set_offline(True)
    page.get_by_label("One line a day").check()
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    expect(address(page)).to_have_count(0)
    page.context.set_offline(False)
    page.get_by_role("button", name="Try again").click()
    expect(address(page)).to_have_value(re.compile("day"))


@pytest.mark.slow
def test_a_new_place_does_not_keep_the_old_ones_name(visit):
    page = visit(f"?place={BERLIN}&name=Berlin")
    page.fill("#place", "Bergen, Norway")
    page.keyboard.press("Enter")
    expect(address(page)).to_have_value(re.compile(r"place=60\.[\d.,]+&name=Bergen"))


@pytest.mark.slow
def test_the_old_address_cannot_be_taken_by_keyboard_while_the_new_one_loads(visit):
    page, held = visit(f"?place={BERLIN}"), []
    page.route(re.compile("what="), lambda route: held.append(route))
    page.get_by_label("One line a day").check()
    # Listen in the capture phase, because the page stops the click from bubbling.
    page.evaluate("addEventListener('click', (click) => { window.lastClick = click; }, true)")
    page.get_by_role("link", name="almanac").press("Enter")
    assert page.evaluate("lastClick.defaultPrevented")
    assert "/almanac" not in page.url
    held[0].continue_()
    expect(address(page)).to_have_value(re.compile("day"))


@pytest.mark.slow
def test_a_devices_position_is_rounded_before_it_is_sent(visit):
    position = {"latitude": 52.516275, "longitude": 13.377704}
    page, sent = visit(geolocation=position, permissions=["geolocation"]), []
    page.on("request", lambda asked: sent.append(asked.url))
    page.get_by_role("button", name="Use my location").click()
    expect(address(page)).to_have_value(re.compile(r"place=52\.52,13\.38&"))
    assert {parse_qs(urlsplit(url).query)["place"][0] for url in sent} == {"52.52, 13.38"}


@pytest.mark.slow
def test_without_javascript(visit):
    page = visit(java_script_enabled=False, locale="de")
    page.fill("#place", "Springfield")
    page.get_by_label("Eine Zeile pro Tag").check()
    page.get_by_role("button", name="Meinen Kalender zeigen").click()
    page.get_by_role("link", name="Springfield, Illinois").click()
    page.get_by_role("link", name="English").click()
    expect(page.locator("#taken")).to_contain_text("Illinois")
    assert address(page).input_value().endswith("name=Springfield&events=sunrise,sunset,day")


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_accessibility(visit, scheme):
    axe = (node_package("axe-core") / "axe.min.js").read_text(encoding="utf-8")
    for query in ("?place=Oslo&what=prayers&offset=5&weekdays=fri", "?place=Osl&events=x"):
        page = visit(query, color_scheme=scheme)
        page.fill("#place", "Ber")
        expect(page.get_by_role("listbox")).to_be_visible()
        page.evaluate(axe)
        assert page.evaluate("axe.run().then((found) => found.violations)") == []
