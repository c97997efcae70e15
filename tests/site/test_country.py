"""`init --country`, and a site's size."""

import csv
import re
import shutil
import tomllib
from pathlib import Path
from unittest.mock import ANY

import pytest
from support.feeds import files_in, write


def towns():
    with Path("places.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def settings():
    document = tomllib.loads(Path("sunical.toml").read_text(encoding="utf-8"))
    switches = (document["site"].get(key, True) for key in ("times_csv", "later_pages"))
    return document["defaults"]["ahead"], *switches, "description" not in document["defaults"]


def built_bytes():
    return sum(path.stat().st_size for path in Path("output").rglob("*") if path.is_file())


@pytest.mark.slow
def test_a_countrys_towns_build(cli):
    err = cli("init", "--country", "Schweiz", "--min-population", 150_000).err
    assert "Commit places.csv, sunical.toml, .github/" in err
    rows = {row["slug"]: row for row in towns()}
    assert list(rows)[:3] == ["zurich", "geneva", "basel"]
    basel = rows["basel"]
    assert (basel["country"], basel["timezone"]) == ("Switzerland", "Europe/Zurich")
    assert (float(basel["latitude"]), float(basel["longitude"])) == pytest.approx(
        (47.56, 7.59), abs=0.03
    )
    assert settings() == (48, True, True, True)
    built = cli("build").err
    assert "warning" not in built
    assert f"Size: {built_bytes() / 1e6:.1f} MB" in built
    assert float(re.search(r"about ([\d.]+) MB", err)[1]) == pytest.approx(
        built_bytes() / 1e6, rel=0.03
    )


@pytest.mark.slow
def test_slugs_are_distinct_and_do_not_depend_on_the_threshold(cli):
    def listed(least):
        cli("init", "--country", "US", "--min-population", least)
        found = towns()
        for name in ("places.csv", "sunical.toml"):
            Path(name).unlink()
        return found

    few, many = listed(50_000), listed(1000)
    assert many[: len(few)] == few
    assert len({town["slug"] for town in many}) == len(many) > 10_000
    springfields = {town["region"]: town["slug"] for town in few if town["name"] == "Springfield"}
    assert springfields["Missouri"] == "springfield"
    assert springfields["Illinois"] == "springfield-illinois"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ahead", "leaves_out", "room", "chosen", "words"),
    [
        (48, 1, 1.12, (48, False, True, True), "leaves out the CSVs."),
        (48, 2, 1.12, (48, False, False, True), "later years' pages."),
        (24, 2, 1.08, (pytest.approx(24, abs=1), False, False, True), "later years' pages."),
        (12, 3, 1.12, (ANY, False, False, False), "descriptions."),
        (12, 3, 0.95, (12, False, False, False), "raise --min-population"),
    ],
)
def test_init_gives_up_no_more_than_it_must(
    cli, monkeypatch, ahead, leaves_out, room, chosen, words
):
    """The host has a little more or less room than a real build with these settings takes."""
    savings = ["site.times_csv = false", "site.later_pages = false", 'defaults.description = ""']
    write("real.toml", "\n".join([*savings[:leaves_out], '[[places]]\nplace = "Berlin"']))
    cli("build", "real.toml", "--ahead", ahead)
    monkeypatch.setattr("sunical.site.build.LIMIT_BYTES", room * built_bytes())
    shutil.rmtree("output")
    err = cli("init", "--country", "DE", "--min-population", 3_000_000, "--host", "gitlab").err
    assert (len(towns()), settings()) == (1, chosen)
    assert words in err
    assert ("hold at most" in cli("build").err) == ("warning" in err)


@pytest.mark.slow
def test_germany_fits(cli):
    err = cli("init", "--country", "DE").err
    assert (err.count("warning"), "will not renew itself" in err) == (1, True)
    assert len(towns()) == 1139
    lines = Path("places.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    write("places.csv", "".join([lines[0], *lines[1::200]]))
    cli("build")
    assert built_bytes() / len(towns()) * 1139 < 950_000_000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--country", "Swizerland"], "Switzerland"),
        (["--country", ""], "--country"),
        (["--country", "Bouvet Island"], "coordinates"),
        (["--country", "LI"], "Try --min-population"),
        (["--country", "CH", "--min-population", "5k"], "--min-population"),
        (["--min-population", 5000], "Add --country"),
        (["--country", "CH", "Bern"], "same slug"),
        (["Oslo", "Gloucester"], "Gloucester, England"),
        (["--host", "gitlb"], "'gitlab'"),
    ],
)
def test_a_faulty_init_writes_nothing(cli, options, words):
    assert words in cli("init", *options, status=2).err
    assert not files_in(".")


def test_the_zone_of_typed_coordinates_is_settled_in_the_site_file(cli):
    cli("init", "43.8,87.6")  # Ürümqi, where two zones are in use.
    assert 'timezone = "Asia/' in cli("build", status=2).err


@pytest.mark.parametrize("name", ["places.csv", "sunical.toml"])
def test_init_keeps_a_list_that_exists(cli, name):
    write(name, "mine")
    assert "overwrites nothing" in cli("init", "--country", "CH", status=2).err
    assert files_in(".") == {name: b"mine"}


@pytest.mark.parametrize(
    ("options", "town", "file"),
    [
        (["Vincennes, Indiana"], "Vincennes", "sunical.toml"),
        (["--country", "CN", "--min-population", 3_000_000], "Ürümqi", "places.csv"),
    ],
)
def test_a_zone_in_doubt_stops_the_build_until_the_owner_chooses(cli, options, town, file):
    assert re.search(f"zone of {town}.* is in doubt", cli("init", *options).err)
    assert re.search(rf"{file}.*line \d+.* or ", cli("build", status=2).err)
    write(file, re.sub(rb" or A\w+/[\w/]+", b"", Path(file).read_bytes()))
    cli("build", "--no-html", "--days", 1, "--jobs", 1)
