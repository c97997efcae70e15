import re
import subprocess
from pathlib import Path

import pytest
from support.feeds import NOW, SUNICAL, files_in, read, write

import sunical

CABIN = '[[places]]\nname = "The cabin"\nslug = "cabin"\nlatitude = 61.1\nlongitude = 8.5\n'
SITE = f"""
[site]
title = "Sun calendars"
base_url = "https://example.org/sun"
places_csv = "data/places.csv"
contact = "sun@example.org"

[defaults]
clock = 12
duration = "5m"

[feeds.sun]
events = ["sunrise", "sunset"]
clock = 24

[feeds.photo]
events = ["golden-hour", "blue-hour"]

{CABIN}timezone = "Europe/Oslo"
feeds = ["sun"]
duration = "7m"
"""


def test_layout_links_and_precedence(cli):
    write("site/sunical.toml", "\ufeff" + SITE.replace("\n", "\r\n"))
    write("site/data/places.csv", "name,latitude,longitude\nTromsø,69.65,18.96\n")
    assert "3 feeds for 2 places" in cli("build", "site/sunical.toml").err
    files = files_in("output")
    assert sorted(files) == [
        "404.html", "cabin/2026.html", "cabin/2027.html", "cabin/2028.html",
        "cabin/cabin-sun-times.csv", "cabin/cabin-sun-today.html", "cabin/cabin-sun.ics",
        "cabin/index.html", "index.html",
        "tromso/2026.html", "tromso/2027.html", "tromso/2028.html", "tromso/index.html",
        "tromso/tromso-photo-times.csv", "tromso/tromso-photo-today.html",
        "tromso/tromso-photo.ics", "tromso/tromso-sun-times.csv", "tromso/tromso-sun-today.html",
        "tromso/tromso-sun.ics",
    ]  # fmt: skip
    for name in (name for name in files if name.endswith(".html")):
        for link in re.findall(r'(?:href|src)="([^"#:]+)"', files[name].decode()):
            assert (Path("output", name).parent / link).is_file()
    cabin = read(files["cabin/cabin-sun.ics"])
    assert cabin[:9] == read(sunical.feed("61.1,8.5", duration="7m"))[:9]
    assert "Ask sun@example.org" in next(item for item in cabin if item.all_day).description
    assert (
        b"\r\nSOURCE;VALUE=URI:https://example.org/sun/cabin/cabin-sun.ics\r\n"
        in files["cabin/cabin-sun.ics"]
    )
    assert re.search(r"[AP]M$", read(files["tromso/tromso-photo.ics"])[1].title)

    cli("build", "site/sunical.toml", "--duration", "9m", "--days", 1, "--no-html", "-o", "other")
    assert [
        (item.end - item.start).seconds for item in read(files_in("other")["cabin/cabin-sun.ics"])
    ] == [540] * 2


@pytest.mark.parametrize(
    ("defaults", "options", "span"),
    [
        ("years = 4", ["--year", 2030], "2030-01-01 2033-12-31"),
        ("years = 4", ["--days", 2], "2027-01-05 2027-01-06"),
        ("from = 2027-03-01\nto = 2027-03-09", ["--year", 2030], "2030-01-01 2030-12-31"),
        ("year = 2030", ["--years", 2], "2030-01-01 2031-12-31"),
    ],
)
def test_the_command_lines_span_wins(cli, defaults, options, span):
    write("sunical.toml", f"[defaults]\n{defaults}\n{CABIN}")
    cli("build", "--no-html", *options)
    items = read(files_in("output")["cabin/cabin-sun.ics"])
    assert f"{items[0].start.date()} {items[-1].start.date()}" == span


def test_a_rebuild_reports_changes_and_deletes_nothing(cli, monkeypatch):
    write("sunical.toml", CABIN)
    cli("build")
    before = files_in("output")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + 86400))
    assert "0 new, 0 changed, 9 unchanged" in cli("build").err
    write("sunical.toml", CABIN.replace('"cabin"', '"hut"'))
    assert str(Path("output/cabin/cabin-sun.ics")) in cli("build").err
    assert before.keys() < files_in("output").keys()


def test_jobs_give_identical_bytes(cli):
    write("p.csv", "lat,lon,tz\n" + "".join(f"{n * 7 - 84},{n},UTC\n" for n in range(25)))
    for jobs in (1, 2):
        # In a process of its own, since this one has threads and must not fork workers.
        options = ["--year", "2027", "--jobs", str(jobs), "-o", f"out{jobs}"]
        subprocess.run([*SUNICAL, "build", "p.csv", *options], check=True)
    assert len(files_in("out1")) == 25 * 6 + 2
    assert files_in("out1") == files_in("out2")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[default]", ["'default' is not known", "'defaults'"]),
        ("[site]\ntitel = 'x'", ["[site]", "Did you mean 'title'"]),
        ("[site]\ncolor = 'red;}</style>'", ["color", "is not known"]),
        ("[site]\nbase_url = 'javascript:alert(1)'", ["base_url"]),
        ("[site]\nlogo = 'none.svg'", ["none.svg", "cannot be read"]),
        ("[site]\ntemplates = 'none'", ["no folder"]),
        ("[defaults]\nheigth = 3", ["[defaults]", "Did you mean 'height'"]),
        ("[defaults]\nheight = nan", ["height", "'nan'"]),
        ("[defaults]\nseconds = 'no'", ["true or false"]),
        ("[feeds.sun]\nevents = ['sunrize']", ["[feeds.sun]: events", "'sunrise'"]),
        ("[feeds.sun]\nmethod = 'almanac'", ["cannot set method"]),
        ('[feeds."../x"]', ["feed name '../x'"]),
        ("[feeds.Sun]\n[feeds.sun]", ["feed name 'Sun'"]),
        ("[[places]]\nlatitude = 1\nlongitude = inf", ["number 1", "'inf'"]),
        ("[[places]]\nlatitude = 1", ["both latitude and longitude"]),
        ("[[places]]\nplace = '1,2'\nlatitud = 1", ["Did you mean 'latitude'"]),
        ("[[places]]\nplace = '1,2'\nfeeds = ['son']", ["Did you mean 'sun'"]),
        ("[[places]]\nplace = '1,2'\nslug = '../up'", ["slug '../up'"]),
        ("[[places]]\nplace = '1,2'\nslug = 'nul'", ["slug 'nul'"]),
        (
            "[[places]]\nplace = '1,2'\nname = 'CABIN'",
            ["'The cabin'", "'CABIN'", "number 1", "number 2"],
        ),
        ("[site]\ntitle = = 1", ["line 2"]),
        ("x = " + "[" * 5000, ["nested"]),
        ("[site]\n" + "key." * 20000 + "b = 1", ["line 2: ", "nested"]),
        ("[defaults]\nalarm = false", ["alarm"]),
        ("[defaults]\nduration = false", ["not a duration"]),
        ("[defaults]\nelevation = 100", ["above sea level"]),
        ("[site]\ncolor = 'tael'", ["Did you mean 'teal'"]),
        ("[site]\nbase_url = 'https://example.org/index.html'", ["folder's address"]),
        ("site = 3", ["table"]),
        ("#" * 20_000_001, ["limit of 20 MB"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_faulty_site_writes_nothing(cli, text, words):
    write("sunical.toml", f"{text}\n{CABIN}")
    err = cli("build", status=2).err
    assert all(word in err for word in ["sunical.toml", *words])
    assert not Path("output").exists()


@pytest.mark.slow
def test_logo_colour_contact_and_templates(cli):
    write("art/mark.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>")
    write(
        "mine/almanac.html",
        '{% extends "sunical/almanac.html" %}{% block footer %}Our club{% endblock %}',
    )
    site = '[site]\nlogo = "art/mark.svg"\ncolor = "#0a7"\n'
    site += 'contact = "a@example.org"\ntemplates = "mine"\n'
    write("sunical.toml", site + CABIN)
    cli("build")
    page = files_in("output")["cabin/index.html"].decode()
    assert all(
        text in page
        for text in ("Our club", 'src="../logo.svg"', "--brand: #00aa77", "mailto:a@example.org")
    )
    assert Path("output/logo.svg").is_file()
    for fault in ("\n{{ nonesuch }}", "\n{% if %}"):
        write(f"bad{len(fault)}/almanac.html", fault)
        write("sunical.toml", site.replace("mine", f"bad{len(fault)}") + CABIN)
        assert "almanac.html: line 2" in cli("build", "-o", "new", status=2).err
        assert not Path("new").exists()


def test_a_feed_whose_zone_is_overridden_gets_a_warning(cli):
    write("sunical.toml", f'[feeds.pilot]\ntz = "UTC"\n{CABIN}timezone = "Europe/Oslo"')
    assert "[feeds.pilot] sets a zone" in cli("build", "--no-html").err


@pytest.mark.parametrize("other_feed", ["", '[feeds.photo]\nevents = "blue-hour"\n'])
def test_a_page_takes_the_options_of_its_sunrise_feed(cli, other_feed):
    write("sunical.toml", f'{other_feed}[feeds.sun]\ntz = "UTC"\nseconds = true\n{CABIN}')
    cli("build", "--year", 2027)
    files = files_in("output/cabin")
    first = read(files["cabin-sun.ics"])[0]
    assert re.search(rf"d2027-01-01>.*?<td>{first.start:%H:%M:%S} ", files["index.html"].decode())


def test_the_new_years_numbered_page_does_not_go_stale(cli, monkeypatch):
    write("sunical.toml", CABIN)
    cli("build")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + 365 * 86400))
    cli("build")
    files = files_in("output/cabin")
    assert files["2028.html"] == files["index.html"]


def test_extra_css_is_no_template_and_a_misspelt_override_is_named(cli):
    write("mine/extra.css", "@media print{#a{color:red}}")
    write("mine/almanak.html", "")
    write("sunical.toml", f'[site]\ntemplates = "mine"\n{CABIN}')
    assert re.search(r"Did you mean \S*almanac.html", cli("build").err)
    assert b"print{#a{color:red}}" in files_in("output")["index.html"]
