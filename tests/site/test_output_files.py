"""Where files are written, under which name, and who may read them."""

import os
import subprocess
from pathlib import Path

import pytest
from support.feeds import BERLIN, SUNICAL, files_in, write

import sunical


@pytest.mark.parametrize(
    "arguments",
    [
        ["feed", "-o", "paris.pdf"],
        ["feed", "-o", "paris.CSV"],
        ["feed", "-o", "paris.html"],
        ["feed", "-o", "paris.xlsx"],
        ["table", "-o", "paris.ics"],
        ["table", "-o", "paris.ical"],
        ["table", "-o", "paris.xlsx"],
        ["table", "-o", "paris.csv", "--format", "json"],
    ],
)
def test_a_suffix_of_another_format_is_refused(cli, arguments):
    assert "End it with ." in cli(*arguments, BERLIN, status=2).err
    assert not files_in(".")


@pytest.mark.parametrize("name", ["paris", "paris.ICS", "paris.ical", "52.52", "~old.ics"])
def test_any_other_name_is_taken(cli, name):
    cli("feed", BERLIN, "--days", 1, "-o", name)
    assert list(files_in(".")) == [name]


def test_a_tilde_is_the_home_folder_in_every_path(cli, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    write("home/sky.csv", "0,5\n120,5\n240,5\n")
    write("home/places.csv", "name,lat,lon\nHut,61,8\n")
    site = '[site]\nplaces_csv = "~/places.csv"\n[defaults]\nhorizon = "~/sky.csv"'
    write("home/site/s.toml", site)
    cli("feed", BERLIN, "--days", 1, "--horizon", "~/sky.csv", "-o", "~/a.ics")
    cli("table", BERLIN, "--output=~/b.csv")
    cli("build", "~/site/s.toml", "--days", 1, "--no-html", "-o", "~/www")
    assert {"a.ics", "b.csv", "www/hut/hut-sun.ics"} < files_in("home").keys()
    assert b"direct sun" in sunical.feed(BERLIN, days=1, horizon="~/sky.csv")
    assert [path.name for path in Path().iterdir()] == ["home"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX users")
def test_an_unknown_users_home_is_refused(cli):
    assert "no home folder" in cli("feed", BERLIN, "-o", "~nobody-at-all/a.ics", status=2).err


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_a_rebuild_keeps_each_files_mode(cli, mode):
    cli("feed", BERLIN, "--year", 2027, "--html")
    before = files_in("output")
    for name in before:
        Path("output", name).chmod(mode)
    cli("feed", BERLIN, "--year", 2027, "--html", "--height", 100)
    assert all(data != before[name] for name, data in files_in("output").items())
    assert {Path("output", name).stat().st_mode & 0o777 for name in before} == {mode}


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")
def test_published_files_are_readable_by_a_web_server(tmp_path):
    subprocess.run([*SUNICAL, "feed", BERLIN, "--html"], cwd=tmp_path, umask=0o022, check=True)
    assert {path.stat().st_mode & 0o777 for path in (tmp_path / "output").iterdir()} == {0o644}


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")
def test_a_link_is_written_through(cli):
    write("real/sun.ics", "old")
    Path("link.ics").symlink_to("real/sun.ics")
    cli("feed", BERLIN, "-o", "link.ics")
    assert Path("link.ics").is_symlink()
    assert Path("real/sun.ics").read_bytes().startswith(b"BEGIN:VCALENDAR")
