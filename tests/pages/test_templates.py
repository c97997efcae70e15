"""A user's own templates, styles and colour."""

import re
from pathlib import Path

import pytest
from support.feeds import ROOT, files_in, write

SITE = """
[site]
templates = "mine"
title = "Sailing club"
[feeds.sun]
[feeds.rare]
events = ["moon-phases"]
[[places]]
slug = "quay"
place = "69.65,18.96"
"""


@pytest.fixture
def open_page(browser, tmp_path):
    def go(path):
        page.goto((tmp_path / "output" / path).as_uri())
        return page

    page, errors = browser.new_page(), []
    page.on("pageerror", errors.append)
    page.clock.set_fixed_time("2027-03-01T12:00:00Z")
    yield go
    page.close()
    assert errors == []


@pytest.mark.slow
@pytest.mark.parametrize("is_whole", [True, False])
def test_a_users_base_shows_its_masthead_and_footer_on_every_page(cli, is_whole):
    blocks = "{% block masthead %}OUR-TOP{% endblock %}{% block footer %}OUR-END{% endblock %}"
    whole = f"<!DOCTYPE html><title>x</title>{blocks}{{% block main %}}{{% endblock %}}"
    write("mine/base.html", whole if is_whole else '{% extends "sunical/base.html" %}' + blocks)
    write("sunical.toml", SITE)
    cli("build", "--year", 2027)
    pages = {name: data for name, data in files_in("output").items() if name.endswith(".html")}
    assert {"index.html", "quay/2027.html"} <= pages.keys()
    for name, page in pages.items():
        assert page.lower().startswith(b"<!doctype html>"), name
        for text in (b"OUR-TOP", b"OUR-END", b'<meta name="generator" content="sunical">'):
            assert page.count(text) == 1, (name, text)


def test_extra_css_finds_its_images_from_any_page(cli):
    write(
        "mine/extra.css", "a{background:url('a.png'),url(data:,),url(/b.png),url(https://c.test)}"
    )
    write("sunical.toml", SITE)
    cli("build", "--days", 1)
    files = files_in("output")
    assert b"url('a.png')" in files["index.html"]
    assert (
        b"url('../a.png'),url(data:,),url(/b.png),url(https://c.test)" in files["quay/index.html"]
    )


def contrast(first, second):
    """WCAG 2.2, of two computed CSS colours."""

    def luminance(color):
        parts = [int(part) / 255 for part in re.findall(r"\d+", color)[:3]]
        linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(luminance(first), luminance(second)) / min(luminance(first), luminance(second))


@pytest.mark.parametrize("color", ["navy", "Black", "white", "#ff0"])
@pytest.mark.slow
def test_any_colour_stays_legible_in_both_schemes(cli, open_page, color):
    write("sunical.toml", SITE.replace('templates = "mine"', f'color = "{color}"'))
    cli("build", "--days", 1)
    page = open_page("index.html")
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        paper, line, link = page.evaluate(
            """() => [["html", "backgroundColor"], ["html", "borderTopColor"], ["main a", "color"]]
            .map(([part, name]) => getComputedStyle(document.querySelector(part))[name])"""
        )
        assert contrast(paper, line) >= 3
        assert contrast(paper, link) >= 4.5


EVERY_KIND = """
[site]
templates = "mine"
title = "Sailing club"
[[places]]
slug = "quay"
aliases = ["pier"]
place = "53.8,-1.55"
[[places]]
slug = "gone"
place = "53,-1"
retired = true
[[places]]
slug = "tour"
trip = "tour.csv"
"""
PAGES = {
    "almanac.html": "quay/2027.html", "today-box.html": "quay/quay-sun-today.html",
    "trip.html": "tour/index.html", "index.html": "index.html", "404.html": "404.html",
    "signpost.html": "gone/index.html",
}  # fmt: skip
BLOCKS = ("title", "style", "head", "masthead", "main", "footer", "script")
VARIABLES = ("site.title", "root", "lang", "place", "position", "zone", "year")


def build_every_kind(cli):
    write("tour.csv", "date,latitude,longitude\n2027-03-01,48.2,16.4\n2027-03-03,47.5,19\n")
    write("sunical.toml", EVERY_KIND)
    return cli("build", "--year", 2027).err, files_in("output")


def test_each_kind_of_page_has_the_manuals_blocks_and_variables(cli):
    shown = "|".join(f"{{{{ {name} }}}}" for name in VARIABLES)
    for name in PAGES:
        blocks = (f"{{% block {b} %}}{{{{ super() }}}}[{b} {name}]{{% endblock %}}" for b in BLOCKS)
        text = "".join(blocks).replace("[main ", f"{shown}[main ")
        write(f"mine/{name}", f'{{% extends "sunical/{name}" %}}{text}')
    write("mine/style.css", "/* OUR-STYLE */")
    said, files = build_every_kind(cli)
    assert "Nothing uses" not in said
    for name, path in PAGES.items():
        page = files[path].decode()
        assert [page.count(f"[{block} {name}]") for block in BLOCKS] == [1] * len(BLOCKS), name
        assert "OUR-STYLE" in page
    about = "Sailing club|../|en|53.8° N, 1.55° W|53.8° N, 1.55° W|Europe/London|2027["
    assert about in files["quay/2027.html"].decode()
    assert "Sailing club||en||||[" in files["index.html"].decode()
    manual = (ROOT / "docs/almanac.md").read_text(encoding="utf-8")
    documented = [
        *PAGES,
        *BLOCKS,
        *VARIABLES,
        "base.html",
        "sheet-page.html",
        "redirect.html",
        "style.css",
    ]
    assert [name for name in documented if f"`{name}`" not in manual] == []


def test_other_files_replace_nothing_and_get_a_note_unless_a_template_uses_them(cli):
    footer = '{% block footer %}{% include "parts/foot.html" %}{% endblock %}'
    write("mine/base.html", '{% extends "sunical/base.html" %}' + footer)
    write("mine/parts/foot.html", '{% include "buttons.html" %}')
    write("mine/buttons.html", "OUR-PART")
    unused = ["almanac/almanac.html", "notes.txt", "today.html"]
    for name in (*unused, "crest.png", ".hidden/x.html"):
        write(f"mine/{name}", "OUR-SPARE")
    write("sunical.toml", SITE)
    said = cli("build", "--days", 1).err
    noted = [Path(path) for path in re.findall(r"Nothing uses (\S+)\. ", said)]
    assert noted == [Path("mine", name).absolute() for name in unused]
    page = files_in("output")["quay/index.html"]
    assert (page.count(b"OUR-PART"), b"OUR-SPARE" in page, b"webcal:" in page) == (1, False, True)


def test_a_template_that_needs_a_missing_one_stops_with_its_line_and_the_remedy(cli):
    write("mine/almanac.html", '<p>\n{% include "packed.html" %}')
    write("sunical.toml", SITE)
    said = cli("build", "--days", 1, status=2).err
    assert "almanac.html: line 2: 'packed.html' not found. Correct the template." in said
    assert "extend the built-in one" in said
    assert not Path("output/quay").exists()
