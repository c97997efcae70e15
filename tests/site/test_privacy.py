"""What a published file may say of where its owner is."""

import re
from pathlib import Path

import pytest
from support.feeds import NOW, files_in, write

import sunical

HOME = """[defaults]
year = {}
[[places]]
name = "Home"
slug = "{}"
latitude = {}
longitude = -2.7164
"""
TRIP = 'from,to,place\n2027-06-10,2027-06-12,Tokyo\n2027-06-13,,"35.0116,135.7681"\n'
FINE = re.compile(rb"52[.,]056\d|2[.,]716\d|35[.,]011\d|135[.,]768\d")


def leaks(folder):
    return [name for name, data in files_in(folder).items() if FINE.search(data)]


@pytest.mark.parametrize("options", [[], ["--locale", "de"], ["--events", "milky-way in dec"]])
def test_a_feed_and_its_pages_show_a_position_to_a_hundredth(cli, options):
    titles = ["--title", "{event} at {place}"]
    cli("feed", "52.0567,-2.7164", "--year", 2027, "--html", "-o", "out/a.ics", *titles, *options)
    assert leaks("out") == []
    assert all(re.search(rb"52[.,]06", files_in("out")[name]) for name in ("a.ics", "a.html"))


def test_tables_and_python_stay_exact(cli):
    assert "52.0567° N, 2.7164° W" in cli("table", "52.0567,-2.7164").out
    assert '"latitude": 52.0567' in cli("table", "52.0567,-2.7164", "--format", "json").out
    now = sunical.now("52.0567,-2.7164", name="Home")
    assert (now.name, now.latitude, now.longitude) == ("Home", 52.0567, -2.7164)
    assert now.timezone == "Europe/London"


def test_a_site_hides_its_trip_and_every_fine_position(cli):
    write("away.csv", TRIP)
    trip = '[[places]]\ntrip = "away.csv"\n[site]\nbase_url = "https://example.org/"\n'
    write("sunical.toml", HOME.format(2027, "home", 52.0567) + trip)
    assert "https://example.org/away/" in cli("build").err
    files = files_in("output")
    assert leaks("output") == []
    assert "away/index.html" in files
    assert not [n for n in files if not n.startswith("away/") and b"away/" in files[n]]
    assert b"Away" not in files["index.html"]


@pytest.fixture
def last_years(cli, monkeypatch):
    """A site built in 2027, and a clock set to 2028."""
    write("sunical.toml", HOME.format(2027, "home", 52.0567))
    cli("build")
    write("output/home/home-sun-2027.pdf", "%PDF-1.7\n%sunical\n")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + 365 * 86400))
    return Path("output/home/2027.html").read_text()


def test_a_kept_almanac_of_another_position_goes(cli, last_years):
    assert "52.06° N" in last_years
    write("sunical.toml", HOME.format(2028, "home", 52.1))
    cli("build")
    files = files_in("output")
    assert "home/2027.html" in files
    assert "home/home-sun-2027.pdf" not in files
    assert not [name for name, data in files.items() if b"52.06" in data]


def test_a_retired_place_loses_its_tables_but_not_the_owners(cli):
    site = HOME.format(2027, "home", 52.0567) + 'aliases = ["farm"]\n'
    write("sunical.toml", site)
    cli("build")
    assert {"home/home-sun-times.csv", "farm/farm-sun-times.csv"} <= set(files_in("output"))
    write("output/home/home-milking-times.csv", "cow,time\nDaisy,05:00\n")
    write("sunical.toml", site + "retired = true\n")
    cli("build")
    assert [n for n in files_in("output") if n.endswith(".csv")] == ["home/home-milking-times.csv"]
    assert "0 new, 0 changed" in cli("build").err


def test_a_kept_almanac_loses_its_fine_position(cli, last_years):
    write("output/home/2027.html", last_years.replace("52.06° N, 2.72° W", "52.0567° N, 2.7164° W"))
    write("sunical.toml", HOME.format(2028, "home", 52.06))
    cli("build")
    assert Path("output/home/2027.html").read_text() == last_years


def test_kept_almanacs_move_with_a_renamed_place(cli, last_years):
    write("sunical.toml", HOME.format(2028, "farm", 52.0567) + 'aliases = ["home"]\n')
    cli("build")
    files = files_in("output")
    assert files["farm/2027.html"].decode() == last_years.replace("home-sun", "farm-sun")
    assert files["farm/farm-sun-2027.pdf"] == files["home/home-sun-2027.pdf"]
    assert b"../farm/2027.html" in files["home/2027.html"]
    assert "0 new, 0 changed" in cli("build").err


PDF = "%PDF-1.7\n%sunical\n"
PLANS = 'plans = "plans.csv"\nevents = "plans"\n'


@pytest.mark.parametrize("later", [PLANS, ""], ids=["plans kept", "plans taken out"])
def test_a_place_with_plans_keeps_no_past_almanac_or_pdf(cli, monkeypatch, later):
    write("plans.csv", "title,start,end\nHospital,2027-11-08 16:00,2027-11-08 18:00\n")
    write("sunical.toml", HOME.format(2027, "home", 52.0567) + PLANS)
    cli("build")
    assert b"Hospital" in files_in("output")["home/2027.html"]
    write("output/home/home-sun-2027.pdf", PDF + "Hospital")
    write("output/home/2026.html", "Mine")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + 365 * 86400))
    write("sunical.toml", HOME.format(2028, "home", 52.0567) + later)
    cli("build")
    files = files_in("output")
    assert not [name for name, data in files.items() if b"Hospital" in data]
    assert b"2027 is over" in files["home/2027.html"]
    assert files["home/2026.html"] == b"Mine"


@pytest.mark.parametrize(
    ("latitude", "more", "shown", "stays"),
    [
        (52.0567, "", "52.06° N, 2.72° W", True),
        (52.0567, "", "52.0567° N, 2.7164° W", False),
        (52.0567, "", "52.0568° N, 2.7148° W", True),  # Hereford, in GeoNames.
        (52.1, "", "52.06° N, 2.72° W", False),
        (52.0567, "retired = true", "52.06° N, 2.72° W", False),
    ],
)
@pytest.mark.parametrize("year", [2027, 2028])
def test_a_pdf_that_is_not_rewritten_is_judged_by_its_page(cli, year, latitude, more, shown, stays):
    write(f"output/home/{year}.html", f'<meta name="generator" content="sunical">{shown}')
    write(f"output/home/home-sun-{year}.pdf", PDF)
    write("output/home/home-mine-2028.pdf", "%PDF-1.7")
    write("sunical.toml", HOME.format(2028, "home", latitude) + more)
    cli("build")
    assert Path(f"output/home/home-sun-{year}.pdf").exists() == stays
    assert Path("output/home/home-mine-2028.pdf").exists()


@pytest.mark.parametrize(
    ("place", "shown", "left"),
    [
        ("52.0567,-2.7164", "52.06° N, 2.72° W", {"a-2026.html", "a-2026.pdf"}),
        ("52.0567,-2.7164", "52.0567° N, 2.7164° W", {"a-2026.html"}),
        ("52.1,-2.7164", "52.06° N, 2.72° W", set()),
    ],
)
def test_feed_leaves_no_former_or_fine_position_in_another_year(cli, place, shown, left):
    page = '<meta name="generator" content="sunical">'
    write("out/a-2026.html", page + shown)
    write("out/a-2026.pdf", PDF)
    not_its = {"a-2025.ics": "", "a-2025.html": f"{page}1° N, 2° E", "a-2024.html": "1° N, 2° E"}
    for name, text in not_its.items():
        write(f"out/{name}", text)
    cli("feed", place, "--year", 2027, "--html", "-o", "out/a.ics")
    assert {name for name in files_in("out") if "2026" in name} == left
    assert not_its.keys() < files_in("out").keys()
    assert leaks("out") == []
