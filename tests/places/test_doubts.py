"""A name in doubt stops, and offers choices that work."""

import re
from pathlib import Path

import pytest
from support.feeds import write

import sunical
from sunical.web import app

QUICK = ("--no-html", "--days", 1)


def choices(err):
    return re.findall(r'^  "(.*?)"  \(', err, re.MULTILINE)


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("Gloucester", "Gloucester, England"), ("Orléans", "Orléans, Centre"),
        ("Valencia", "Valencia, Spain"), ("Newcastle", "Newcastle upon Tyne"),
        ("Springfield, US", "Springfield, Illinois"), ("Halle", "Halle (Saale)"),
        # A country or a region.
        ("Malta", ", Malta"), ("Bali", "Bali, Indonesia"), ("Texas", "Houston, Texas"),
        ("Norway", "Oslo"), ("Wales", "Cardiff"), ("Wyoming", "Cheyenne"), ("US", "New York"),
        ("Cornwall", "Cornwall, Ontario"),
        # One that is listed only by its parts.
        ("Yorkshire", "Yorkshire, Virginia"), ("Java", "Java, Indonesia"), ("Korea", "Seoul"),
        # A larger city's other name.
        ("Zion", "Zion, Illinois"), ("Broken Hill", "Broken Hill, New South Wales"),
        ("Odessa", "Odesa, Ukraine"), ("Katy", "Katy, Texas"), ("Bienne", "Biel/Bienne"),
        # An airport's code.
        ("HEL", "Helsinki"), ("ULM", "Ulm, Baden"),
    ],
)  # fmt: skip
def test_a_name_in_doubt(cli, name, offered):
    err = cli("feed", name, status=2).err
    assert not Path("output").exists()
    assert any(offered in each for each in choices(err))
    assert f'slug = "{name.lower().replace("é", "e").replace(",", "").replace(" ", "-")}"' in err
    for text, position in re.findall(r'^  "(.*?)"  \((-?[\d.]+,-?[\d.]+),', err, re.MULTILINE):
        assert f"({position}," in cli("table", text, "--days", 1).err


def test_python_is_asked_too():
    with pytest.raises(sunical.InputError, match="Gloucester, England"):
        sunical.table("Gloucester")


def test_a_site_lists_all_its_doubts_with_their_lines(cli):
    write("more.csv", "name\nOslo\nMalta\nZion")
    places = '[[places]]\nplace = "Gloucester"\n[[places]]\nplace = "Odessa"\nslug = "port"'
    write("sunical.toml", f'[site]\nplaces_csv = "more.csv"\n{places}')
    err = cli("build", *QUICK, status=2).err
    assert re.findall(r"(\w+\.\w+): line \d.*'(\w+)' is in doubt", err) == [
        ("sunical.toml", "Gloucester"), ("sunical.toml", "Odessa"),
        ("more.csv", "Malta"), ("more.csv", "Zion"),
    ]  # fmt: skip
    assert re.findall(r'slug = "(.*)"', err) == ["gloucester", "malta", "zion"]


def trip(*names):
    rows = (f'2027-06-{day},"{name}"' for day, name in enumerate(names, 10))
    return write("trip.csv", "\n".join(["date,place", *rows]))


@pytest.mark.parametrize(
    ("names", "near"),
    [
        (("Edinburgh", "Perth", "Inverness"), "Perth, Scotland"),
        (("Edinburgh", "Perth", "Perth", "Inverness"), "Perth, Scotland"),
        (("Perth", "Inverness"), "Perth, Scotland"),
        (("Boston", "Portland", "Bangor"), "Portland, Maine"),
    ],
)
def test_a_town_far_from_its_neighbours(cli, names, near):
    assert choices(cli("feed", trip(*names), status=2).err)[0].startswith(near)
    listed = write("list.csv", "\n".join(["name", *names]))
    assert choices(cli("build", listed, *QUICK, status=2).err)[0].startswith(near)
    assert choices(cli("init", *names, status=2).err)[0].startswith(near)
    write("sunical.toml", "".join(f'[[places]]\nplace = "{name}"\n' for name in names))
    assert choices(cli("build", *QUICK, status=2).err)[0].startswith(near)


@pytest.mark.parametrize(
    "names", [("New York", "London", "New York"), ("Edinburgh", "Perth, Australia", "Inverness")]
)
def test_a_long_journey_goes_on(cli, names):
    assert "warning" not in cli("feed", trip(*names)).err


def test_trips_and_plans_list_all_their_doubts(cli):
    assert "2 names are in doubt" in cli("feed", trip("Malta", "Oslo", "Zion"), status=2).err
    rows = "start,end,title,town\n2027-03-04 15:00,17:00,A,{}\n2027-03-05 15:00,17:00,B,{}"
    options = ("feed", "Edinburgh", "--events", "plans", "--plans")
    err = cli(*options, write("a.csv", rows.format("Malta", "Zion")), status=2).err
    assert "2 names are in doubt" in err
    err = cli(*options, write("a.csv", rows.format("Perth", "Perth")), status=2).err
    assert choices(err)[0].startswith("Perth, Scotland")


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        ("Oslo,10.75,59.91", "swapped? Oslo, Norway is at 59.91,10.75"),
        ("New York,40.71,74.01", "is at 40.71,-74.01"),
        ("Lima,12.05,77.04", "is at -12.05,-77.04"),
        ('"Portland, Maine",70.26,43.66', "is at 43.66,-70.26"),
        ("Hut,0,0", "Fill in its position"),
    ],
)
def test_swapped_or_unsigned_coordinates(cli, row, advice):
    assert advice in cli("build", write("a.csv", f"name,lat,lon\n{row}"), *QUICK, status=2).err


def test_swapped_coordinates_beside_a_town(cli):
    listed = write("a.csv", "name,place,latitude,longitude\nHQ,Oslo,10.75,59.91")
    assert "swapped? Oslo, Norway" in cli("build", listed, *QUICK, status=2).err


def test_a_name_far_from_its_towns_is_only_a_name(cli):
    rows = "name,lat,lon\nOslo,61.1,8.5\nParis,-20.5,30.5\nGreenwich,51.48,0.01"
    assert "warning" not in cli("build", write("a.csv", rows), *QUICK).err


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("place=Gloucester", "Gloucester\\, Ontario\\, Canada: "),
        ("place=Malta&locale=de", "Malta\\, Paraíba\\, Brasilien: "),
        ("place=Oslo", "Oslo: "),
        ("place=Kashgar", "Kashgar: "),  # Nor is a subscriber asked for a zone.
    ],
)
def test_a_served_feed_keeps_its_first_town_and_says_which(query, name):
    assert f"X-WR-CALNAME:{name}" in app.test_client().get(f"/feed.ics?{query}&days=1").text
