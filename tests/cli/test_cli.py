import os
import subprocess
from pathlib import Path

import pytest
from support.feeds import BERLIN, REYKJAVIK, SUNICAL, files_in, read, write
from support.sweeps import slow

import sunical


def test_feed_says_where_and_what(cli):
    result = cli("feed", "-33.87,151.21", "--year", 2027)
    assert not result.data
    assert str(Path("output/33-87s-151-21e.ics")) in result.err
    assert "(Australia/Sydney), 2027-01-01 to 2027-12-31" in result.err
    assert files_in("output") == {"33-87s-151-21e.ics": sunical.feed((-33.87, 151.21), year=2027)}


def test_output_and_repeated_options(cli):
    cli(
        "feed",
        "--events",
        "noon",
        "-33.87,",
        "151.21",
        "--events",
        "day",
        "--days",
        2,
        "-o",
        "a/b/c.ics",
    )
    assert len(read(Path("a/b/c.ics").read_bytes())) == 4
    assert (
        read(cli("feed", BERLIN, "--title", "-1 {event}", "-o", "-").data)[0].title == "-1 Sunrise"
    )


@pytest.mark.parametrize("command", [[], ["feed"], ["table"], ["places"], ["init"], ["build"]])
def test_help_shows_examples(cli, command):
    assert "Examples:" in cli(*command, "--help").data.decode("ascii")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["95,10"], ["'95,10'", "-90 to 90"]),
        ([BERLIN, "--tz", "Europe/Berlinn"], ["'Europe/Berlinn'", "'Europe/Berlin'"]),
        ([BERLIN, "--tz", "../../etc/passwd"], ["is not known", "IANA"]),
        ([BERLIN, "--year", "1899"], ["--year", "'1899'", "1900 to 2100"]),
        ([BERLIN, "--year", "2100", "--years", "2"], ["2101", "1900 to 2100"]),
        ([BERLIN, "--days", "0"], ["'0'", "from 1"]),
        ([BERLIN, "--days", "1.5"], ["'1.5'", "whole"]),
        ([BERLIN, "--from", "2027-05-02", "--to", "2027-05-01"], ["2027-05-01", "before"]),
        ([BERLIN, "--year", "2027", "--from", "2027-05-01"], ["--year and --from"]),
        ([BERLIN, "--height", "-5"], ["'-5'", "0 to 20000"]),
        ([BERLIN, "--height", "nan"], ["'nan'"]),
        ([BERLIN, "--height", "1,600"], ["ambiguous"]),
        ([BERLIN, "--method", "tomezoli"], ["Did you mean 'tomezzoli'"]),
        ([BERLIN, "--weekdays", "fry"], ["Did you mean 'fri'"]),
        ([BERLIN, "--locale", "xx-YY"], ["'xx-YY'"]),
        ([BERLIN, "--clock", "13"], ["12, 24"]),
        ([BERLIN, "--name", "x" * 201], ["limit of 200"]),
        ([BERLIN, "--events", ",".join(f"rising:{n}" for n in range(51))], ["limit of 50"]),
        ([BERLIN, "--horizon", "nowhere.csv"], ["nowhere.csv", "Check the path"]),
        ([BERLIN, "--yeer", "2027"], ["--year"]),
        ([BERLIN, "-o", "."], ["is a folder"]),
        ([BERLIN, "-o", "old.ics/x.ics"], ["not a folder"]),
        ([BERLIN, "-o", "-", "--html"], ["file name"]),
        ([], ["PLACE"]),
    ],
)
def test_bad_input_gets_one_message_and_loses_nothing(cli, arguments, words):
    write("old.ics", "precious")
    result = cli("feed", "-o", "old.ics", *arguments, status=2)
    assert result.err.startswith("error: ")
    assert result.err.count("\n") == 1
    assert all(word in result.err for word in words)
    assert files_in(".") == {"old.ics": b"precious"}


@pytest.mark.slow
@pytest.mark.parametrize("command", [["table"], slow(["feed", "-o", "-"])])
def test_the_machines_zone_and_locale_change_nothing(cli, command):
    arguments = [*command, REYKJAVIK, "--name", "Þórshöfn 東京", "--days", "3"]
    foreign = {
        "TZ": "Asia/Tokyo",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONIOENCODING": "ascii",
    }
    done = subprocess.run(
        [*SUNICAL, *arguments], env=os.environ | foreign, capture_output=True, check=True
    )
    assert done.stdout == cli(*arguments).data


def test_a_plain_feed_imports_nothing_that_it_does_not_need(tmp_path):
    command = [SUNICAL[0], "-X", "importtime", *SUNICAL[1:], "feed", BERLIN, "--tz", "UTC"]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stderr
    assert b"icalendar" in imports
    assert [name for name in (b"babel", b"jinja2", b"tzfpy", b"sqlite3") if name in imports] == []
