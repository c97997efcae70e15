"""A site's index, in real Chromium: search, its address, and "nearest to me"."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from support.feeds import NOW, files_in, write
from support.sweeps import slow
from support.visits import assert_accessible

from sunical.cli import run
from sunical.places.folding import FOLDING, fold

HOSTILE = "</script><!-- <img src=x onerror=alert(1)> & '{{7*7}}"
TOWNS = f"""name,region,country,latitude,longitude,timezone,slug
Portland,Maine,United States,43.66,-70.26,America/New_York,portland
Portland,Oregon,United States,45.52,-122.68,America/Los_Angeles,pdx
South Portland,Maine,United States,43.64,-70.24,America/New_York,sp
Saint Paul,Minnesota,United States,44.94,-93.09,America/Chicago,msp
Springfield,Illinois,United States,39.80,-89.64,America/Chicago,il
Springfield,Missouri,United States,37.22,-93.30,America/Chicago,mo
London,Ontario,Canada,42.98,-81.23,America/Toronto,london
London,England,United Kingdom,51.5,-0.1,Europe/London,lon
Londonderry,New Hampshire,United States,42.87,-71.37,America/New_York,nh
München,Bavaria,Germany,48.14,11.58,Europe/Berlin,muc
Århus,,,56.16,10.21,Europe/Copenhagen,aar
Manhattan,,,40.78,-73.97,America/New_York,man
New York City,,,40.71,-74.01,America/New_York,ny
Stockholm,,Sweden,59.33,18.07,Europe/Stockholm,arn
Tōkyō,,Japan,35.69,139.69,Asia/Tokyo,tyo
Hut,,Fiji,-16.8,179.99,Pacific/Fiji,hut-1
Hut,,Fiji,-16.8,178.5,Pacific/Fiji,hut-2
"{HOSTILE}","Upper {HOSTILE}",,1,2,UTC,odd
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("towns")
    towns = write(top / "towns.csv", TOWNS)
    assert run(["build", str(towns), "--days", "1", "--jobs", "1", "-o", str(top / "sun")]) == 0
    return top / "sun"


@pytest.fixture(scope="module")
def top(serve, folder):
    return f"{serve(folder.parent)}/sun/"


@pytest.fixture(scope="module")
def tab(browser):
    with browser.new_context(viewport={"width": 360, "height": 700}) as context:
        opened = context.new_page()
        opened.clock.set_fixed_time(NOW)
        yield opened


@pytest.fixture
def page(tab, top):
    problems = []

    def note(problem):
        problems.append(problem)

    tab.on("pageerror", note)
    tab.goto(f"{top}?fresh")
    tab.goto(top)
    yield tab
    tab.remove_listener("pageerror", note)
    tab.context.clear_permissions()
    assert problems == []


def results(page):
    links = page.locator("#results a").evaluate_all("(all) => all.map((a) => a.pathname)")
    return " ".join(link.split("/")[-2] for link in links)


@pytest.mark.slow
def test_search_ranks_what_the_command_line_would_take_first(page):
    expected = {
        "Portland": "pdx portland sp",
        "Portland, OR": "pdx",
        "portland oregon usa": "pdx",
        "Portland, OR 97201": "pdx",
        "Portland ME": "portland sp",
        "Portland, O. R.": "pdx",
        "80331 München": "muc",
        "Portland, Ore": "pdx",
        "S. Portland": "sp",
        "St. Paul": "msp",
        "st paul, mn": "msp",
        "Muenchen": "muc",
        "MUNCHEN, Deutschland": "muc",
        "Munich": "muc",
        "Aarhus": "aar",
        "Aarhus, Denmark": "aar",
        "London": "lon london nh",
        "London UK": "lon",
        "London, ON": "london",
        "Springfield": "mo il",
        "Springfield (Illinois)": "il",
        "New York, NY": "ny man",
        "NYC": "ny man",
        "Sto": "arn",
        "SGF": "mo",
        "東京": "tyo",
        "Maine": "portland sp",
        "holm": "arn",
    }
    found = {}
    for text in expected:
        page.fill("#search", text)
        found[text] = results(page)
        expect(page.locator("#found")).to_contain_text("Showing")
    assert found == expected


def test_the_script_folds_as_python_does(page):
    texts = ["St. Pölten", "Łódź", "Weißenfels", "L’Haÿ-les-Roses", "İzmir", "ΒΌΛΟΣ", "Mt St"]
    texts += ["St.Gallen", "Frankfurt a.M."]
    script = """([folding, texts]) => {
        const rows = texts.map(([, folded], at) => [at, `|${folded}|`, "", 0, 0, 0, 0]);
        const finder = placeFinder({ folding, weights: {}, areas: [""], rows });
        return texts.map(([text]) => finder.matches(text).map(({ place }) => place.slug));
    }"""
    pairs = [(text, fold(text)) for text in texts]
    assert page.evaluate(script, [FOLDING, pairs]) == [[at] for at in range(len(texts))]


@pytest.mark.parametrize(
    ("text", "offered", "words"),
    [
        slow("Portland, Texas", "pdx portland", "Did you mean"),
        ("Stokchlom", "arn", "Did you mean"),
        slow("Portland, MA", "portland sp", "Showing"),
        slow("holm", "arn", "Showing"),
        slow("ndonderry", "nh", "Showing"),
        ("Timbuktu", "", "“Timbuktu”. “Nearest to me” lists the closest places. Try a larger town"),
        slow("<b>{text}", "", "“<b>{text}”"),
    ],
)
def test_enter_never_opens_a_guess(page, top, text, offered, words):
    page.fill("#search", text)
    page.press("#search", "Enter")
    expect(page.locator("#found")).to_contain_text(words)
    assert results(page) == offered
    assert page.locator("#results a:focus").count() == bool(offered)
    assert page.url.startswith(f"{top}?q=")


@pytest.mark.slow
def test_the_search_survives_back_reload_and_a_link(page, top, folder):
    page.type("#search", "Portland, OR")
    page.press("#search", "Enter")
    expect(page).to_have_url(f"{top}pdx/index.html")
    for step in (page.go_back, page.reload):
        step()
        expect(page.locator("#search")).to_have_value("Portland, OR")
        assert results(page) == "pdx"
    page.fill("#search", "")
    expect(page).to_have_url(top)
    assert page.locator("li:visible").count() == TOWNS.count("\n") - 1
    page.goto(f"{(folder / 'index.html').as_uri()}?q={quote('Århus')}")
    assert results(page) == "aar"


@pytest.mark.slow
def test_nearest_to_me_stays_in_the_browser(page, top):
    asked = []
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": -16.8, "longitude": -179.99})
    page.once("request", lambda request: asked.append(request.url))
    page.click("#near")
    # 0.02° of longitude at 16.8° S is 0.02 × 111.2 × cos 16.8° = 2.1 km, across the date line.
    expect(page.locator("#results .distance").first).to_have_text("2.1 km")
    assert (asked, page.url) == ([], top)
    page.reload()
    assert results(page).startswith("hut-1 hut-2")
    assert_accessible(page)


@pytest.mark.slow
def test_typed_coordinates_sort_by_distance(page):
    nearest = {
        "48, 11.5": "muc",
        "48,11": "muc",
        "48,1 11,5": "muc",
        "45.5,-122": "pdx",
        "45.52° N, 122.68° W": "pdx",
        "45,52° N, 122,68° O": "pdx",
        "16.8s 178.5e": "hut-2",
    }
    for text, slug in nearest.items():
        page.fill("#search", text)
        assert (text, results(page).split()[0]) == (text, slug)


def test_a_position_that_is_refused(page):
    page.context.grant_permissions([])
    page.click("#near")
    expect(page.locator("#found")).to_contain_text("Type a place instead")


def test_namesakes_are_told_apart_everywhere(page, folder):
    listed = page.locator("#all li").all_inner_texts()
    assert "Springfield\nIllinois, United States" in listed
    assert "Hut\nFiji · 16.8° S, 178.5° E" in listed
    assert f"{HOSTILE}\nUpper {HOSTILE}" in listed
    files = files_in(folder / "il")
    assert re.search(rb"X-WR-CALNAME:Springfield\\, Illinois\\, United St", files["il-sun.ics"])
    assert b"Illinois, United States" in files["index.html"]


@pytest.mark.slow
def test_without_javascript_the_list_is_all_there_is(browser, top):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(top)
        assert not page.locator("#search").is_visible()
        assert page.locator("li:visible").count() == TOWNS.count("\n") - 1


@pytest.mark.slow
def test_a_copy_of_release_0_1_0s_index_template_still_searches(cli, page, tmp_path):
    template = """{% extends "base.html" %}{% block main %}
        <form role="search" hidden><input id="search"><p id="found"></p></form>
        <ul id="results" hidden></ul><ul id="all">{% for slug, name, position in places %}
        <li><a href="{{ slug }}/index.html">{{ name }}</a> {{ position }}{% endfor %}</ul>
        {% endblock %}{% block script %}<script>{% include "index.js" %}</script>{% endblock %}"""
    write("mine/index.html", template)
    write("sunical.toml", '[site]\ntemplates = "mine"\n[[places]]\nplace = "Tromsø"\ndays = 1')
    cli("build")
    page.goto((tmp_path / "output" / "index.html").as_uri())
    page.fill("#search", "tromso no")
    assert results(page) == "tromso"
