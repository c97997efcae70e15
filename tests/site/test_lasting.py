"""Addresses that outlive a year, a name or a place."""

import re
from datetime import date
from pathlib import Path

import pytest
from ical.calendar_stream import IcsCalendarStream
from playwright.sync_api import expect
from support.feeds import NOW, files_in, read, write
from support.hosts import static_host
from support.visits import assert_accessible

CABIN = '[[places]]\nname = "The cabin"\nslug = "cabin"\nlatitude = 61.1\nlongitude = 8.5\n'
OTHER = '[[places]]\nname = "The lake"\nslug = "lake"\nlatitude = 60\nlongitude = 8\n'
YEAR_S = 365 * 86400


@pytest.fixture
def page(browser):
    problems = []
    with browser.new_context(viewport={"width": 360, "height": 700}) as context:
        opened = context.new_page()
        opened.on("pageerror", problems.append)
        opened.clock.set_fixed_time(NOW)
        yield opened
    assert problems == []


@pytest.mark.parametrize("small", ["", "[site]\nlater_pages = false\ntimes_csv = false\n"])
def test_no_address_dies_at_new_year(cli, monkeypatch, small):
    write("sunical.toml", small + CABIN)
    earlier = set()
    for years_on in (-1, 0, 1):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + years_on * YEAR_S))
        cli("build", "-o", f"out{years_on}")
        files = files_in(f"out{years_on}")
        assert earlier <= files.keys()
        earlier = files.keys()
        for name in (name for name in files if name.endswith(".html") and name != "404.html"):
            for link in re.findall(r'(?:href|src)="([^"#:]+)["#]', files[name].decode()):
                assert (Path(f"out{years_on}", name).parent / link).is_file()


@pytest.mark.slow
def test_a_year_without_an_almanac_leads_to_the_current_one(cli, serve, page, tmp_path):
    write("sunical.toml", f"[site]\nlater_pages = false\ntimes_csv = false\n{CABIN}")
    cli("build")
    assert not list(Path("output").rglob("*.csv"))
    cabin = f"{serve(tmp_path)}/output/cabin/"
    for year, words in ((2026, "2026 is over"), (2028, "2028 has no page yet")):
        page.goto(f"{cabin}{year}.html")
        expect(page.locator("main")).to_contain_text(words)
        assert_accessible(page)
        page.click("text=Open the current almanac")
        expect(page).to_have_title(re.compile("The cabin.* 2027"))
    page.goto(f"{cabin}2027.html#subscribe")
    expect(page).to_have_url(f"{cabin}index.html#subscribe")


def test_a_past_years_almanac_is_kept_where_it_exists(cli, monkeypatch):
    write("sunical.toml", f"[defaults]\nyears = 1\n{CABIN}")
    cli("build")
    before = files_in("output")["cabin/2027.html"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + YEAR_S))
    cli("build")
    assert files_in("output")["cabin/2027.html"] == before


@pytest.mark.parametrize(
    ("path", "base_url"),
    [
        ("/a/my%20sun/", ""),
        ("/", ""),
        ("/sun/", "https://example.invalid/"),
    ],
)
@pytest.mark.slow
def test_an_unknown_address_leads_somewhere(cli, page, path, base_url):
    write("logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    look = f'base_url = "{base_url}"' if base_url else 'logo = "logo.svg"'
    write("sunical.toml", f"[site]\n{look}\n[defaults]\ndays = 2\n{CABIN}{OTHER}")
    cli("build")
    assert f'href="{base_url or "../"}index.html"' in files_in("output")["404.html"].decode()
    with static_host(Path("output").absolute(), path) as top:
        for lost in ("cabin/2019.html", "Cabin/a/b/c"):
            assert page.goto(top + lost).status == 404
            expect(page.locator("#almanac")).to_have_attribute("href", f"{top}cabin/index.html")
        page.wait_for_function("[...document.images].every((image) => image.naturalWidth)")
        assert_accessible(page)

        page.goto(f"{top}the-lake.html")
        expect(page.locator("#search")).to_have_value("the lake")
        expect(page.locator("#almanac")).to_be_hidden()
        page.press("#search", "Enter")
        expect(page.locator("#results a")).to_have_text(["The lake"])


@pytest.mark.slow
def test_an_alias_keeps_feeds_filled_and_sends_pages_on(cli, serve, browser, page, tmp_path):
    write("sunical.toml", CABIN.replace('"cabin"', '"hut"') + "years = 3")
    cli("build")
    old = files_in("output")
    write("sunical.toml", f'[feeds.daily]\naliases = ["sun"]\n{CABIN}aliases = ["hut"]')
    assert "warning" not in cli("build").err
    files = files_in("output")
    assert files["hut/hut-sun.ics"] == files["cabin/cabin-daily.ics"]
    assert read(files["hut/hut-sun.ics"])[:600] == read(old["hut/hut-sun.ics"])[:600]
    assert files["hut/hut-daily-times.csv"] == files["cabin/cabin-daily-times.csv"]
    assert b'href="hut/' not in files["index.html"]

    top = f"{serve(tmp_path)}/output/"
    moves = {
        "": "index.html",
        "2028.html#subscribe": "2028.html#subscribe",
        "2029.html": "index.html",
    }
    for asked, reached in moves.items():
        page.goto(f"{top}hut/{asked}")
        expect(page).to_have_url(f"{top}cabin/{reached}")
    with browser.new_context(java_script_enabled=False) as context:
        plain = context.new_page()
        plain.goto(f"{top}hut/2028.html")
        expect(plain).to_have_url(f"{top}cabin/2028.html")


def test_renaming_back_makes_no_loop(cli):
    for slug, alias in (("hut", "cabin"), ("cabin", "hut")):
        write("sunical.toml", f'[[places]]\nplace = "1,2"\nslug = "{slug}"\naliases = "{alias}"')
        cli("build", "--days", 2)
    assert not any(b"../hut/" in data for data in files_in("output/cabin").values())


@pytest.mark.parametrize("entry", [CABIN, CABIN.partition("latitude")[0] + 'tz = "Asia/Tokyo"\n'])
def test_a_retired_place_says_so_and_leaves_the_index(cli, entry):
    site = f'[site]\ncontact = "a@example.org"\n{OTHER}'
    write("sunical.toml", f"{site}{CABIN}years = 3")
    cli("build")
    write("sunical.toml", f'{site}{entry}retired = true\naliases = ["hut"]')
    assert "warning" not in cli("build").err
    files = files_in("output")
    assert b"cabin" not in files["index.html"]
    assert files["hut/hut-sun.ics"] == files["cabin/cabin-sun.ics"]
    (notice,) = IcsCalendarStream.calendar_from_ics(files["cabin/cabin-sun.ics"].decode()).events
    assert notice.summary == "This calendar has been retired: The cabin: Sunrise and sunset"
    assert "a@example.org" in notice.description
    assert (notice.start, notice.end) == (date(2027, 1, 1), date(2029, 1, 1))
    for name in ("index", 2026, 2027, 2028, 2029):
        assert b"has been retired" in files[f"cabin/{name}.html"]


def test_a_retired_feed_leaves_its_places_pages(cli):
    write("sunical.toml", f'[feeds.sun]\n[feeds.photo]\nretired = true\nlocale = "de"\n{CABIN}')
    cli("build", "--days", 2)
    files = files_in("output/cabin")
    (notice,) = read(files["cabin-photo.ics"])
    assert "wurde eingestellt" in notice.title
    assert notice.end == date(2029, 1, 1)  # Well beyond the two days.
    assert len(read(files["cabin-sun.ics"])) == 4
    assert b"cabin-photo" not in files["index.html"]


def test_a_list_of_places_has_aliases_and_retired_too(cli):
    write("p.csv", 'name,lat,lon,aliases,retired\nHut,61,8,"a, b",\nLake,60,8,,yes\n')
    cli("build", "p.csv", "--days", 2, "--no-html")
    files = files_in("output")
    assert files["a/a-sun.ics"] == files["b/b-sun.ics"] == files["hut/hut-sun.ics"]
    assert "retired" in read(files["lake/lake-sun.ics"])[0].title


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f'{CABIN}aliases = ["lake"]\n{OTHER}', "'lake'"),
        (f'{CABIN}aliases = ["x"]\n{OTHER}aliases = ["x"]', "'x'"),
        (f'{CABIN}aliases = ["cabin"]', "name in use"),
        (f'{CABIN}aliases = ["../x"]', "alias '../x'"),
        (f"{CABIN}aliases = 3", "aliases"),
        (f'{CABIN}retired = "no"', "true or false"),
        (f'[feeds.a]\naliases = ["b"]\n[feeds.b]\n{CABIN}', "belongs to [feeds.b]"),
    ],
)
def test_a_faulty_history_writes_nothing(cli, text, words):
    write("sunical.toml", text)
    assert words in cli("build", status=2).err
    assert not Path("output").exists()
