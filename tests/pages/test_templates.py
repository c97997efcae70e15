"""A site's brand, and users' own templates: new ones, and copies of the released ones."""

import re
import subprocess

import pytest
from support.feeds import ROOT, files_in, write

COMMITS = {"0.1.0": "10e61f8", "0.2.0": "da82e22"}
FIRST = [
    "almanac.css", "almanac.html", "almanac.js", "base.html", "extremes.html", "graph.html",
    "months.html", "sheet-page.html", "sheet.css", "sheet.html", "skyline.html", "index.css",
    "style.css", "subscribe.html", "today.html", "index.html", "index.js",
]  # fmt: skip
ADDED = [
    "404.html", "404.js", "buttons.css", "buttons.html", "buttons.js", "days.js", "graph.js",
    "index-match.js", "months.css", "pdfs.html", "redirect.html", "signpost.html", "skyline.css",
    "subscribe.js", "today.js",
]  # fmt: skip
RELEASED = {"0.1.0": FIRST, "0.2.0": FIRST + ADDED}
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


def released(name, version="0.1.0"):
    """A template as it was in a release."""
    shown = subprocess.run(
        ["git", "show", f"{COMMITS[version]}:templates/{name}"], cwd=ROOT, capture_output=True
    )
    if shown.returncode:
        pytest.skip("needs the git history back to release 0.1.0")
    return shown.stdout.decode()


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


@pytest.mark.parametrize(
    ("version", "chosen"),
    [(version, name) for version, names in RELEASED.items() for name in ("all", *names)],
)
@pytest.mark.slow
def test_copies_of_the_released_templates_still_work(cli, open_page, version, chosen):
    names = RELEASED[version] if chosen == "all" else [chosen]
    for name in names:
        write(f"mine/{name}", released(name, version))
    horizon = write("sky.csv", "0,1\n120,2\n240,1")
    has_skyline = names in (["skyline.html"], ["almanac.html"])
    write("sunical.toml", SITE + (f'horizon = "{horizon}"' if has_skyline else ""))
    cli("build", "--year", 2027)
    assert open_page("index.html").locator("li a:visible").count() == 1
    page = open_page("quay/index.html")
    has_blocks = {"today.html", "almanac.js"}.isdisjoint(names)
    assert page.locator(".timetable:visible").count() == has_blocks
    if has_blocks and "months.html" not in names:
        assert "Full moon" in page.inner_text("#timetable-month")
        page.get_by_role("radio", name="Sun and Moon").check()
    assert page.is_visible("#d2027-03-01")
    assert all(face.bounding_box()["width"] < 40 for face in page.locator(".face:visible").all())
    sunrise = page.inner_text("#d2027-03-01 td").split()[0]
    assert re.fullmatch(r"0\d:\d\d", sunrise)
    for part in ("#today", "#readout", ".sheet >> nth=0"):
        assert sunrise in page.inner_text(part)
    assert "Full moon 13:17" in page.text_content(".sheet >> nth=1")  # DE421: 22 January, 12:17 UT.
    assert sunrise in open_page("quay/quay-sun-today.html").inner_text(".timetable")


@pytest.mark.slow
def test_a_copy_of_the_released_sheet_page_still_works(cli):
    write("mine/sheet-page.html", released("sheet-page.html"))
    write("sunical.toml", SITE)
    cli("build", "--year", 2027, "--events", ",".join(f"noon+{at}m..noon+1h" for at in range(14)))
    assert b"<td>11:" in files_in("output/quay")["2027-sheet-2.html"]


@pytest.mark.slow
@pytest.mark.parametrize("is_whole", [True, False])
def test_a_users_base_shows_its_masthead_and_footer_on_every_page(cli, is_whole):
    blocks = "{% block masthead %}OUR-TOP{% endblock %}{% block footer %}OUR-END{% endblock %}"
    whole = f"<!DOCTYPE html><title>x</title>{blocks}{{% block main %}}{{% endblock %}}"
    write("mine/base.html", whole if is_whole else '{% extends "sunical/base.html" %}' + blocks)
    write("sunical.toml", SITE)
    cli("build", "--year", 2027, "--events", ",".join(f"noon+{at}m..noon+1h" for at in range(14)))
    pages = {name: data for name, data in files_in("output").items() if name.endswith(".html")}
    assert {"index.html", "quay/2027.html", "quay/2027-sheet-1.html"} <= pages.keys()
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


def test_every_template_is_listed_in_the_docs():
    manual = (ROOT / "docs/almanac.md").read_text(encoding="utf-8")
    paths = (ROOT / "templates").glob("*/*")
    names = [path.name for path in paths if path.parent.name not in ("init", "web")]
    assert len(names) == len(set(names)) > 30
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_an_override_left_in_one_of_our_folders_gets_a_warning(cli):
    write("mine/almanac/today.html", "OUR-TODAY")
    write("sunical.toml", SITE)
    assert "today.html overrides no template. Move it up" in cli("build", "--days", 1).err
