"""`sunical.times`, `sunical.positions` and the command `positions`."""

import csv
import json
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from pypdf import PdfReader
from support.de421 import Sky, instant
from support.feeds import write

import sunical

WHITBY, MIDSUMMER = (54.4877, -0.615), ("--from", "2027-06-21")
PLACES = ["Berlin", (69.65, 18.96), "-33.87,151.21", (90, 0)]


def utc(moment):
    return moment and moment.astimezone(UTC).replace(tzinfo=None)


@pytest.mark.parametrize("events", ["sunrise,sunset", "Stars=dark and moon-down,moonrise-1h"])
def test_times_are_those_of_the_table(events):
    options = {"from_": "2027-03-20", "days": 20, "events": events}
    found = sunical.times(PLACES, **options)
    assert list(found) == ["place", "date", "event", "start", "end", "utc_offset_seconds"]
    assert found["start"].dtype == found["end"].dtype == "datetime64[s]"
    assert list(zip(*(each.tolist() for each in found.values()), strict=True)) == [
        (
            index, day.date, each.name if each.name == "Stars" else each.event,
            utc(each.start), utc(each.end), each.start.utcoffset().total_seconds(),
        )
        for index, place in enumerate(PLACES)
        for day, each in sorted(
            (
                (day, each)
                for day in sunical.table(place, **options, seconds=True, duration="0")
                for each in day.events
            ),
            key=lambda pair: pair[1].start,
        )
    ]  # fmt: skip


def test_times_for_an_array_of_pairs():
    pairs = np.array([[46.6, 8.0], [-12, 77]])
    found = sunical.times(pairs, from_="2027-05-01", days=9, tz="UTC", events="sunset")
    for index, pair in enumerate(pairs):
        expected_s = Sky(*pair).crossings(None, instant(2027, 5, 1), instant(2027, 5, 10))[1]
        found_s = found["start"][found["place"] == index].astype(float)
        assert found_s == pytest.approx(expected_s, abs=0.51)
    assert np.isnat(found["end"]).all()
    lasting = sunical.times(list(pairs), duration="5m")
    assert set((lasting["end"] - lasting["start"]).tolist()) == {timedelta(minutes=5)}


@pytest.mark.parametrize("places", [[], [(80, 15)]])
def test_no_times_are_still_arrays(places):
    found = sunical.times(places, from_="2027-06-21", days=1)
    assert [len(each) for each in found.values()] == [0] * 6


@pytest.mark.parametrize(
    ("places", "cause"),
    [
        ("Berlin", "list of names"),
        ((52.5, 13.4), r"places\[0\].*pairs"),
        (np.array([[0, 0], [np.nan, 0]]), r"places\[1\].*latitude"),
        ([(0, 0)] * 2_000_000, "^[0-9,]+ is over the limit"),
    ],
)
def test_faulty_places_are_refused(places, cause):
    with pytest.raises(sunical.InputError, match=cause):
        sunical.times(places)


def test_a_rule_that_fails_at_one_place_names_it():
    with pytest.raises(sunical.InputError, match=r"places\[1\].*never ends here"):
        sunical.times(["Quito", "Oslo"], events="up(star(280, 60))")


@pytest.mark.parametrize(("body", "most_degrees"), [("sun", 0.001), ("moon", 0.006)])
def test_positions_in_any_order_and_of_any_year(body, most_degrees):
    hours_s = instant(2027, 1, 1) + 3600 * np.arange(0, 8760, 7)
    scattered_s = np.random.default_rng(1).uniform(instant(1900, 1, 1), instant(2050, 1, 1), 40)
    at_s = np.concatenate([scattered_s.round(), hours_s])
    found = sunical.positions(WHITBY, at_s.astype(int).astype("datetime64[s]"), body=body)
    altitudes, _, azimuths = Sky(*WHITBY, body).view(at_s)
    assert np.abs(found["altitude_degrees"] - altitudes).max() < most_degrees
    across = (found["azimuth_degrees"] - azimuths + 180) % 360 - 180
    assert np.abs(across * np.cos(np.radians(altitudes))).max() < most_degrees


def test_positions_take_aware_datetimes_and_leave_a_gap_for_nat():
    aware = [datetime(2027, 6, 21, 14, tzinfo=timezone(timedelta(hours=2)))]
    stamps = np.array(["NaT", "2027-06-21T12:00"], dtype="datetime64[ns]")
    (expected,) = sunical.positions(WHITBY, aware)["azimuth_degrees"]
    np.testing.assert_equal(
        sunical.positions(WHITBY, stamps)["azimuth_degrees"], [np.nan, expected]
    )
    assert sunical.positions(WHITBY, [])["altitude_degrees"].size == 0


@pytest.mark.parametrize(
    ("instants", "body", "cause"),
    [
        ([datetime.fromisoformat("2027-01-01")], "sun", "with a zone"),
        ([1_800_000_000], "sun", "datetime64"),
        (np.array(["1899-12-31"], dtype="datetime64[D]"), "sun", "1900 to 2100"),
        ([], "pluto", "body.*not known"),
        ([], "sun, moon", "one body"),
    ],
)
def test_faulty_positions_are_refused(instants, body, cause):
    with pytest.raises(sunical.InputError, match=cause):
        sunical.positions(WHITBY, instants, body)


def listed(cli, *arguments):
    return json.loads(cli("positions", *arguments, "--format", "json").out)["positions"]


def test_the_command_lists_the_sun_while_it_is_up(cli):
    arguments = ("54.4877,-0.615", *MIDSUMMER, "--every", "30m")
    rows = listed(cli, *arguments)
    at_s = instant(2027, 6, 20, 23) + 1800 * np.arange(48)
    at_s = at_s[Sky(*WHITBY).clearance(None)(at_s) > 0]
    altitudes, _, azimuths = Sky(*WHITBY).view(at_s)
    assert [datetime.fromisoformat(row["time"]).timestamp() for row in rows] == at_s.tolist()
    assert [row["altitude_degrees"] for row in rows] == pytest.approx(altitudes, abs=0.001)
    assert [row["azimuth_degrees"] for row in rows] == pytest.approx(azimuths, abs=0.001)
    shadows = [1 / np.tan(np.radians(each)) if each > 0 else None for each in altitudes]
    assert [row["shadow_length"] for row in rows] == pytest.approx(shadows, abs=0.01)

    cells = csv.DictReader(cli("positions", *arguments, "--format", "csv").out.splitlines())
    assert list(cells) == [{k: "" if v is None else str(v) for k, v in e.items()} for e in rows]
    noon = "12:00  152° SSO  56,7°  0,66×"
    assert noon.split() in [
        line.split()[-5:] for line in cli("positions", *arguments, "--locale", "de").out.split("\n")
    ]
    assert len(listed(cli, *arguments, "--horizon", 20)) == np.count_nonzero(altitudes > 19.7)


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_the_command_keeps_to_the_clock_as_it_changes(cli, day, hours):
    rows = listed(cli, "Berlin", "--from", day, "--body", "star(2h31m49s, 89d15m51s)")
    assert len(rows) == hours and all(row["time"].startswith(day) for row in rows)
    assert {row["shadow_length"] for row in rows} == {None}


@pytest.mark.slow
def test_the_command_prints_a_pdf(cli):
    cli("positions", "Whitby,GB", *MIDSUMMER, "-o", "sun.pdf")
    assert "152° SSE 56.7° 0.66×" in PdfReader("sun.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("Berlin", "--every", "0"), "from 1s to 24h"),
        (("Berlin", "--every", "1s", "--year", 2027), "longer --every"),
        (("Berlin", "--body", "marz"), "mars"),
        (("trip.csv",), "one place"),
    ],
)
def test_the_command_refuses(cli, arguments, cause):
    write("trip.csv", "from,to,place\n2027-06-01,2027-06-02,Berlin\n")
    assert cause in cli("positions", *arguments, status=2).err
