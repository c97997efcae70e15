"""Fixtures as clubs keep them: kick-offs with no end, two teams, and rows that are no match."""

import json

import pytest
from support.feeds import timed, write

from sunical import InputError

HEREFORD = "52.06,-2.72"
KICK_OFF = "Round,Date,Ground,Home Team,Away Team\n9,13/11/2027 15:00,Mill Lane,Oakby,Fenton\n"


@pytest.fixture
def listed(cli):
    def run(text, *more):
        write("a.csv", text)
        found = cli("plans", "a.csv", "--place", HEREFORD, "--year=2027", "--format=json", *more)
        return json.loads(found.out)["plans"], found.err

    return run


def test_a_kick_off_alone_is_listed_with_nothing_about_its_end(listed, cli):
    (plan,), _ = listed(KICK_OFF)
    assert (plan["title"], plan["start"]) == ("Oakby v Fenton", "2027-11-13T15:00:00+00:00")
    assert plan["end"] is plan["light_at_end"] is plan["daylight_missing_minutes"] is None
    assert "15:00  Oakby v Fenton" in cli("plans", "a.csv", "--place", HEREFORD, "--year=2027").out


def test_a_rule_needs_a_length_and_a_rows_own_wins(tmp_path):
    text = "Date,Time,Length,Title\n2027-11-13,15:00,,A\n2027-11-20,15:00,1h,B\n"
    options = {"plans": write(tmp_path / "a.csv", text), "events": "plans", "year": 2027}
    with pytest.raises(InputError, match=r"line 2: the plan has no end.*--length 105m"):
        timed(HEREFORD, **options)
    titles = [each.title for each in timed(HEREFORD, **options, length="105m")]
    assert titles == ["A 15:00 – 16:45", "B 15:00 – 16:00"]


@pytest.mark.parametrize(
    "text",
    [
        "Date / Time,Title\n20/11/2027 14:30,Oakby v Fenton",
        "Date,Kick-off time,Match,Home,Away\n2027-11-20,14:30,7,Oakby,Fenton",
        "Date,KO,Home,Home Team,Away Team,Away\n2027-11-20,14:30,2,Oakby,Fenton,1",
        "Datum;Uhrzeit;Heim;Gast\n20.11.2027;14:30;Oakby;Fenton",
        "Date,Time,Title,Venue,Location\n2027-11-20,14:30,Oakby v Fenton,Mill Lane,Mill Lane",
    ],
)
def test_headers(listed, text):
    (plan,), _ = listed(text, "--length", "90m")
    assert (plan["title"], plan["end"]) == ("Oakby v Fenton", "2027-11-20T16:00:00+00:00")


@pytest.mark.parametrize("cells", ['Park,"59.91,10.75"', '"59.91,10.75",Park'])
def test_coordinates_count_as_the_venue_or_the_location(listed, cells):
    (plan,), _ = listed(f"Start,Title,Venue,Location\n2027-11-20 14:30,Away,{cells}")
    assert plan["timezone"] == "Europe/Oslo"


def test_footnotes_and_undecided_rows_are_skipped(listed):
    rows = ["TBC,15:00,A", "2027-10-16,TBA,B", "2027-10-17 tbc,,C", ",,+ marks 2 legs", "* cup"]
    (plan,), said = listed("\n".join(["Date,Time,Title", *rows, "2027-10-23,15:00,D"]))
    assert plan["title"] == "D"
    assert "no date or time: 2, 3, 4, 5, 6." in said


@pytest.mark.parametrize(
    ("row", "fault"),
    [("TBC,,A", "no row has a date"), ("#N/A,15:00,A", "#N/A"), ("2027-10-16,3:00,A", "lack a pm")],
)
def test_rows_that_stop(cli, row, fault):
    write("a.csv", f"Date,Time,Title\n{row}")
    assert fault in cli("plans", "a.csv", "--place", HEREFORD, status=2).err


def test_a_kick_off_with_no_end_that_may_be_in_the_evening_stops(cli):
    write("a.csv", "Date,Time,Title\n16/11/2027,7:45,A")
    assert "lack a pm" in cli("plans", "a.csv", "--place", HEREFORD, "--length=105m", status=2).err


@pytest.mark.parametrize(
    ("cell", "start"),
    [("07:45", "07:45"), ("7:45,B\n17/11/2027,15:00", "07:45"), ("10:30", "10:30")],
)
def test_a_kick_off_that_is_clearly_in_the_morning(listed, cell, start):
    plans, _ = listed(f"Date,Time,Title\n16/11/2027,{cell},A", "--length=105m")
    assert plans[0]["start"] == f"2027-11-16T{start}:00+00:00"
