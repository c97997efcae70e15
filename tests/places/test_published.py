"""A place that an output folder publishes keeps its position."""

import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from support.feeds import write

from sunical.places import gazetteer

QUICK = ("--no-html", "--days", 1)
FEED, RECORD = Path("output/gloucester/gloucester-sun.ics"), Path("output/.sunical-places.json")


def uids(path=FEED):
    return re.findall(r"UID:\S+", Path(path).read_text(encoding="utf-8"))


def site(*lines):
    write("sunical.toml", "\n".join(["[[places]]", *lines]))


def as_release_030(path, position):
    """That release wrote no record, and described a position to four decimals."""
    text = re.sub(rb"(?<=CALDESC:).*?\xb0.*?\xb0", position.encode(), path.read_bytes(), count=1)
    path.write_bytes(text)
    RECORD.unlink(missing_ok=True)


@pytest.mark.parametrize(
    ("point", "described"),
    [
        ("51.86568,-2.2431", "51.8657° N\\\\, 2.2431°"),  # England, which is not the first town.
        ("51.86568,-2.2431", "51\\\\,8657° N\\\\, 2\\\\,2431°"),
        ("45.35,-75.63333", "45.35° N\\\\, 75.6333°"),
    ],
)
def test_a_folder_with_no_record(cli, point, described):
    site(f'place = "{point}"', 'slug = "gloucester"')
    cli("build", *QUICK)
    as_release_030(FEED, described)
    before = uids()
    site('place = "Gloucester"')
    for _ in range(2):  # First from the feed, and then from the record.
        assert "Kept 'Gloucester'" in cli("build", *QUICK).err
        assert uids() == before
    assert not re.search(r"\d\.\d{3}", RECORD.read_text())

    site('place = "Gloucester"', 'slug = "glos"', 'aliases = ["gloucester"]')
    cli("build", *QUICK)
    assert uids("output/glos/glos-sun.ics") == before
    site('place = "Gloucester, Massachusetts"', 'slug = "gloucester"')
    cli("build", *QUICK)
    assert uids() != before


@pytest.mark.parametrize(
    ("point", "described"),
    [
        ("51.8333,-2.25", "51.8333° N\\\\, 2.25°"),  # A home, or where older data had the town.
        ("51.87,-2.24", "51.87° N\\\\, 2.24°"),  # Only the UIDs show that this is not rounded.
        ("-33.1234,149.5678", "33.1234° S\\\\, 149.5678°"),  # Or a town that is now gone.
    ],
)
def test_a_feed_where_no_town_of_the_name_is(cli, point, described):
    site(f'place = "{point}"', 'name = "Gloucester"')
    cli("build", *QUICK)
    as_release_030(FEED, described)
    before = uids()
    site('place = "Gloucester"')
    assert described.replace("\\", "") in cli("build", *QUICK, status=2).err
    assert uids() == before
    FEED.unlink()
    site('place = "Gloucester, England"', 'slug = "gloucester"')
    cli("build", *QUICK)
    assert uids() != before


def test_a_feed_with_no_record_is_found_under_an_alias(cli):
    site('place = "Gloucester, England"', 'slug = "old_one"')
    cli("build", *QUICK)
    as_release_030(path := Path("output/old_one/old_one-sun.ics"), "51.8657° N\\\\, 2.2431°")
    before = uids(path)
    site('place = "Gloucester"', 'slug = "glos"', 'aliases = ["older", "old_one"]')
    cli("build", *QUICK)
    assert uids("output/glos/glos-sun.ics") == before


def test_a_full_name_moves_a_place_that_has_no_record(cli):
    site('place = "45.35,-75.63333"', 'slug = "gloucester"')
    cli("build", *QUICK)
    as_release_030(FEED, "45.35° N\\\\, 75.6333°")
    site('place = "Gloucester, England"', 'slug = "gloucester"')
    cli("build", *QUICK)
    assert "CALDESC:51.87" in FEED.read_text(encoding="utf-8")


def test_feed_keeps_a_place_while_it_is_published(cli):
    path = Path("output/gloucester.ics")
    cli("feed", "Gloucester, England", "--days", 1, "-o", path)
    before = uids(path)
    assert "Gloucester, England" in cli("feed", "Gloucester", "--days", 1).err
    assert uids(path) == before
    cli("table", "Gloucester", status=2)
    cli("feed", "Gloucester", "-o", "-", status=2)
    path.unlink()
    cli("feed", "Gloucester", status=2)


def test_another_town_at_the_same_path_is_not_kept(cli):
    for near in ("Soho, London", "51.5,-0.12"):
        cli("feed", near, "--days", 1, "-o", path := f"output/{len(near)}.ics")
        assert "Took 'London'" in cli("feed", "London", "--days", 1, "-o", path).err
    cli("feed", "61.1,8.5", "--name", "Oslo", "--days", 1)
    assert "Took 'Oslo'" in cli("feed", "Oslo", "--days", 1).err


def test_coordinates_and_trips_are_not_recorded(cli):
    cli("feed", "51.8657,-2.2431", "--days", 1)
    cli("feed", write("trip.csv", "date,place\n2027-06-10,Oslo"))
    assert not RECORD.exists()


@pytest.mark.parametrize("events", ["sunrise,sunset", "golden-hour", "prayers(mwl)"])
def test_a_published_trip_keeps_its_stops_in_doubt(cli, events):
    def feed(first, last, *options, status=0):
        write("trip.csv", f'date,place\n2027-06-10,"{first}"\n2027-06-11,"{last}"')
        return cli("feed", "trip.csv", "--events", events, *options, status=status).err

    feed("Barcelona", "Lisbon", status=2)
    feed("Barcelona, Spain", "Lisbon")  # The feed that release 0.3.0 made of the bare name.
    before = uids("output/trip.ics")
    assert "Kept 'Barcelona' in Spain" in feed("Barcelona", "Lisbon")
    assert uids("output/trip.ics") == before
    assert not re.search(r"Barcelona|trip|\d\.\d", RECORD.read_text())
    for _ in range(2):  # The stop is then no longer in the feed.
        feed("Barcelona", "Lisbon", "--from", "2027-06-11")
    assert "'Valencia' is in doubt" in feed("Barcelona", "Valencia", status=2)
    feed("Barcelona", "Lisbon", "--name", "Another trip", status=2)


@pytest.mark.parametrize("text", ["{", "[]", '{"a": 1}', '{"a": ["b", "c", "d"]}'])
def test_a_damaged_record(cli, text):
    RECORD.parent.mkdir()
    RECORD.write_text(text)
    assert "is damaged" in cli("feed", "Oslo", status=2).err


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "UPDATE towns SET latitude = latitude + 0.0123 WHERE name = 'Hereford'",
        "UPDATE towns SET population = 900000 WHERE name = 'Hereford' AND longitude < -100",
        "DELETE FROM names WHERE key = 'hereford'",
    ],
)
def test_new_data_moves_nothing(cli, tmp_path, change):
    cli("feed", "Hereford", "--days", 1)
    before = uids("output/hereford.ics")
    shutil.copytree(gazetteer.PATH.parents[1], tmp_path / "sunical")
    with closing(sqlite3.connect("sunical/places/gazetteer.sqlite")) as database, database:
        database.execute(change)
    command = [sys.executable, "-m", "sunical", "feed", "Hereford", "--days", "1"]
    assert b"Kept" in subprocess.run(command, check=True, capture_output=True).stderr
    assert uids("output/hereford.ics") == before
