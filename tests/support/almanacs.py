"""A site of hard places, and a browser to visit it with."""

import html
import io
import re

import pytest
from pypdf import PdfReader

from sunical.cli import run
from support.feeds import read, write

HOSTILE = "</script><img src=x onerror=alert(1)> & \"'{{7*7}}"
PLACES = {
    "berlin": (52.52, 13.41), "tromso": (69.65, 18.96), "reykjavik": (64.15, -21.94),
    "auckland": (-36.85, 174.76), "pole": (-90, 0), "fiji": (-17.8, 177.42), "valley": (46.6, 8.0),
    "odd": (1.29, 103.85),
}  # fmt: skip
EXTRA = {
    "fiji": 'tz = "UTC"', "valley": 'horizon = "sky.csv"', "tromso": 'name = "Tromsø"',
    "odd": f"name = '''{HOSTILE}'''\nevents = '''<b>Up</b>=day'''",
    "reykjavik": 'name = "Reykjavík"\nseconds = true\nclock = 12',
}  # fmt: skip
SITE = f"""
[site]
title = '''{HOSTILE}'''
contact = '''javascript:{HOSTILE}'''
[feeds.sun]
[feeds.pilot]
events = ["Legal night=sunset+1h..sunrise-1h", "civil-twilight"]
tz = "UTC"
"""


def place_entry(slug):
    latitude, longitude = PLACES[slug]
    return f'[[places]]\nslug = "{slug}"\nplace = "{latitude},{longitude}"\n{EXTRA.get(slug, "")}\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory, request):
    """The built site. To build only some places, give their slugs as an indirect parameter."""
    site = SITE + "".join(map(place_entry, getattr(request, "param", PLACES)))
    top = tmp_path_factory.mktemp("site")
    write(top / "sky.csv", "0,18\n70,9\n150,31\n165,20\n190,33\n270,8\n")
    assert run(["build", str(write(top / "s.toml", site)), "-o", str(top / "my sun")]) == 0
    return top / "my sun"


@pytest.fixture(scope="module")
def base(serve, folder):
    return f"{serve(folder.parent)}/my%20sun/"


@pytest.fixture
def visit(browser, base):
    """Opens a page; afterwards, checks that it had no error and asked for nothing else."""
    problems, contexts = [], []

    def open_page(path, now="2027-06-01T12:00:00Z", **options):
        url = path if "://" in path else base + path
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", problems.append)
        page.on("dialog", problems.append)
        page.on(
            "request", lambda asked: asked.is_navigation_request() or problems.append(asked.url)
        )
        page.clock.set_fixed_time(now)
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def titles(folder, slug):
    """The feed's times, by day and event."""
    items = read((folder / slug / f"{slug}-sun.ics").read_bytes())
    return {
        (item.uid[:8], item.title.split()[0]): item.title.partition(" ")[2]
        for item in items
        if not item.all_day
    }


def pages_of(pdf):
    """Each page's text, on one line."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def sheets_in(page):
    """An almanac's sheets as HTML, by their periods. Where two share one, it is the first's."""
    found = re.findall('<section class="sheet"[^>]*label="(.*?)"(.*?)</section>', page, re.S)
    return {period: next(b for a, b in found if a == period) for period, _ in found}


def tables_in(sheet):
    """Each table's rows, and each row's texts. The first two rows are headings."""

    def text(cell):
        return " ".join(html.unescape(re.sub("<.*?>", "", cell)).split())

    tables = (table.split("<tr")[1:] for table in re.findall("<table.*?</table>", sheet, re.S))
    return [[list(map(text, re.split("<t[hd][^>]*>", row)[1:])) for row in t] for t in tables]
