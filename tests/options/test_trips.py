"""A trip is compared with the plain feeds and tables of its places."""

import csv
import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from support.feeds import TROMSO, feed, files_in, read, timed, write

import sunical

TRIP = (
    f'from,to,place\n2027-06-10,2027-06-13,Reykjavik\n2027-06-14,2027-06-20,"{TROMSO}"\n'
    f"2027-06-21,,Tokyo\n"
)
STAYS = [
    ("Reykjavik", "2027-06-10", "2027-06-13"),
    (TROMSO, "2027-06-14", "2027-06-20"),
    ("Tokyo", "2027-06-21", "2027-06-21"),
]


def trip(text, name="trip.csv"):
    write(name, text)
    return name


def days(text, **options):
    return [(f"{day.date:%m-%d}", day.place) for day in sunical.table(trip(text), **options)]


@pytest.fixture(autouse=True)
def in_a_folder(cli):
    pass


@pytest.mark.parametrize(
    "events",
    ["sunrise,sunset", "golden-hour,day,seasons,moon-phases", "prayers(mwl),shabbat", "daylight"],
)
def test_a_trip_has_each_places_events_with_their_uids(events):
    expected = {
        item.uid: item
        for place, first, last in STAYS
        for item in feed(place, from_=first, to=last, events=events, no_notices=True)
        if not item.title.startswith("Does not occur")
    }
    found = feed(trip(TRIP), events=events, no_notices=True)
    assert sorted(item.uid for item in found) == sorted(expected)
    for item in found:
        title, _, place = item.title.rpartition(" · ")
        assert item._replace(title=title) == expected[item.uid]
        assert place in ("Reykjavík", "69.65°N 18.96°E", "Tokyo")


def test_tables_have_a_day_for_each_date_and_stop(cli):
    text = (
        "arrive,depart,place\n2027-03-01,2027-03-02,Oslo\n2027-03-02,,Rome\n"
        "2027-03-04,2027-03-04,Oslo\n2027-03-09,,Rome\n"
    )
    expected = [("03-01", "Oslo"), ("03-02", "Oslo"), ("03-02", "Rome"), ("03-03", "Rome")]
    assert days(text) == [*expected, ("03-04", "Oslo"), ("03-09", "Rome")]
    rows = list(csv.DictReader(cli("table", "trip.csv", "--format", "csv").out.splitlines()))
    assert [row["timezone"] for row in rows[2:6]] == ["Europe/Oslo"] * 2 + ["Europe/Rome"] * 2
    document = json.loads(cli("table", "trip.csv", "--format", "json").out)
    assert (document["timezone"], document["days"][2]["place"]) == (None, "Rome")
    assert cli("table", "trip.csv").out.count("Europe/Rome") == 2


def test_eastward_over_the_date_line_two_days_are_shared():
    text = "from,to,place\n2027-03-01,2027-03-04,{}\n2027-03-03,2027-03-05,{}\n"
    assert len(timed(trip(text.format("Auckland", "Honolulu")))) == 14
    assert len(timed(trip(text.format("Apia", "Pago Pago")))) == 14
    for places in (("Honolulu", "Auckland"), ("London", "New York")):
        with pytest.raises(sunical.InputError, match=r"line 2 and line 3.*overlap"):
            sunical.feed(trip(text.format(*places)))
    back = "date,place\n2027-03-04,Auckland\n2027-03-03,Honolulu\n2027-03-05,Seattle\n"
    assert [place for _, place in days(back)] == ["Honolulu", "Auckland", "Honolulu", "Seattle"]


def test_two_stays_at_one_place_share_events_but_not_notices(cli):
    stays = [("06-01", "06-03"), ("06-03", "06-05"), ("06-20", "06-21")]
    text = "from,to,place\n" + "".join(f"2027-{a},2027-{b},Tromso\n" for a, b in stays)
    result = cli("feed", trip(text), "--events", "daylight,noon", "-o", "-")
    items = read(result.data)
    assert len({item.uid for item in items}) == len(items) == 11
    assert "8 events and 3 notices" in result.err
    notices = [(item.title, item.start.day, item.end.day) for item in items if item.all_day]
    assert notices == [("Midnight sun · Tromsø", *ends) for ends in ((1, 4), (4, 6), (20, 22))]
    moved = feed(trip(text.replace("06-20", "06-19")), events="daylight")
    assert {item.uid for item in moved} < {item.uid for item in items}


def test_only_a_whole_trip_says_that_nothing_occurs():
    assert [item.title for item in feed(trip(TRIP), events="seasons")] == [
        f"{item.title} · Tokyo"
        for item in feed("Tokyo", from_="2027-06-21", days=1, events="seasons")
    ]
    (notice,) = feed("trip.csv", events="noon in jan", locale="de", no_notices=True)
    assert notice.start == date(2027, 6, 10)


@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ({"days": 2}, "06-10", "06-11"),
        ({"from_": "2027-06-12"}, "06-12", "06-21"),
        ({"to": "2027-06-15"}, "06-10", "06-15"),
        ({"year": 2027}, "06-10", "06-21"),
        ({"ahead": 5}, "06-10", "06-21"),
    ],
)
def test_span_options_cut_a_trip(options, first, last):
    found = days(TRIP, **options)
    assert (found[0][0], found[-1][0]) == (first, last)


@pytest.mark.parametrize(
    ("text", "locale"),
    [
        ("Arrival date;Departure date;City\n03/04/2027;13/04/2027;Oslo", "en-US"),
        ("Check-in,Check-out,Destination\n4/3/27,4/13/27,Oslo", None),
        ("von;bis;Ort\n03.04.2027;13. April 2027;Oslo", "de"),
        ("du,au,ville\n3 avr. 2027,mardi 13 avril 2027,Oslo", None),
        ('start,end,place\n"Sat, April 3rd, 2027",13-Apr-27,Oslo', None),
        ("Day,from,to,place\n1,2027-04-03 14:00,2027-04-13T09:30:00+02:00,Oslo", None),
        ("from,to,name,lat,lon\n46480,46490,Oslo,59.91,10.75", None),
        ("Date,Nights,Place\n2027-04-03,10,Oslo", None),
        ("Date,Return,Place\n2027-04-03,2027-04-13,Oslo", None),
    ],
)
def test_dates_as_people_write_them(text, locale):
    assert days(text, locale=locale) == [(f"04-{day:02}", "Oslo") for day in range(3, 14)]


def test_nights_end_a_stop_before_the_next():
    found = days("date,nights,place\n2027-04-03,1,Oslo\n2027-04-07,0,Rome")
    assert found == [("04-03", "Oslo"), ("04-04", "Oslo"), ("04-07", "Rome")]


def test_every_form_of_list():
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "place"])
    book.active.append([date(2027, 4, 3), date(2027, 4, 4), "Oslo"])
    book.save("trip.xlsx")
    point = {"type": "Point", "coordinates": [10.75, 59.91]}
    properties = {"name": "Oslo", "arrive": "2027-04-03", "depart": "2027-04-04"}
    write(
        "trip.geojson", json.dumps({"type": "Feature", "geometry": point, "properties": properties})
    )
    mark = "<name>Oslo</name><TimeSpan><begin>2027-04-03</begin><end>2027-04-04</end></TimeSpan>"
    write(
        "trip.kml",
        (
            f"<"
            f"kml><Placemark>{mark}<Point><coordinates>10.75,59.91</coordinates></Point></Placemark></kml>"
        ),
    )
    points = (
        f'<wpt lat="59.91" lon="10.75"><time>2027-04-0{day}T10:00:00Z</time><name>Oslo</name></wpt>'
        for day in (3, 4)
    )
    write("trip.gpx", f"<gpx>{''.join(points)}</gpx>")
    for suffix in ("xlsx", "geojson", "kml", "gpx"):
        found = sunical.table(Path(f"trip.{suffix}"))
        assert [(day.date.day, day.place) for day in found] == [(3, "Oslo"), (4, "Oslo")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("03/04/2027,05/04/2027,Oslo", "line 2: the date '03/04/2027' is ambiguous"),
        ("13/04/2027,04/15/2027,Oslo", "has the month first"),
        ("2027-04-05,2027-04-03,Oslo", "line 2: the stop ends on 2027-04-03, before"),
        (
            "2027-04-01,2027-04-30,Oslo\n2027-04-02,2027-04-02,Rome\n2027-04-09,2027-04-10,Bern",
            "line 2 and line 4",
        ),
        ("2027-04-01,,Oslo\n,2027-04-09,Rome", "line 3: the stop has no first day"),
        ("2027-02-30,,Oslo", "there is no date"),
        (",,Oslo", "a trip needs"),
    ],
)
def test_faults_name_their_rows(cli, rows, message):
    assert message in cli("feed", trip(f"from,to,place\n{rows}"), status=2).err


def test_now_is_at_the_stop_and_looks_ahead_to_the_next(cli):
    now = sunical.now(trip(TRIP), at="2027-06-15T23:00")
    assert now.sun == sunical.now(TROMSO, at="2027-06-15T23:00").sun
    assert [each.title.rpartition(" ")[2] for each in now.next] == ["Tokyo", "Tokyo"]
    result = cli("now", "trip.csv", "--at", "2027-07-01T12:00")
    assert "no stop on that day" in result.err
    assert "Sunset: no more to come" in result.out


def test_the_page_and_the_site(cli):
    cli("feed", trip(TRIP.replace("place", "place,name").replace("Tokyo", "Tokyo,<i>")), "--html")
    assert files_in("output").keys() == {"trip.ics", "trip.html"}
    page = files_in("output")["trip.html"].decode()
    assert (page.count('scope="row"'), page.count("Midnight sun"), "<i>" in page) == (12, 7, False)
    assert "is an input" in cli("table", "trip.csv", "-o", "trip.csv", status=2).err

    trip(TRIP, "site/trip.csv")
    feeds = '[feeds.sun]\n[feeds.gold]\nevents = "golden-hour"\n'
    write(
        "site/sunical.toml",
        f'{feeds}[[places]]\ntrip = "trip.csv"\nname = "North"\naliases = ["old"]',
    )
    for _ in range(2):
        cli("build", "site/sunical.toml", "-o", "built")
    files = files_in("built")
    assert (
        read(files["north/north-sun.ics"])
        == read(files["old/old-sun.ics"])
        == feed("site/trip.csv")
    )
    assert all(word in files["north/index.html"] for word in (b"Sunrise", b"Golden hour"))
    assert "no day of the trip" in cli("build", "site/sunical.toml", "--year", 2030).err


def test_stops_are_named_as_typed_and_the_trip_by_its_file():
    options = {"place": trip("date,place\n2027-06-01,München"), "locale": "de"}
    calendar, page = sunical.feed(**options).decode(), sunical.almanac(**options).decode()
    assert all(text in calendar for text in ("X-WR-CALNAME:Trip: ", " · München"))
    assert all(text in page for text in ("München", "Deutschland"))


# There is a full moon at 2027-02-20 23:23 UT, and an equinox at 2027-03-20 20:25 UT.
@pytest.mark.parametrize(
    ("events", "month"),
    [("full-moon", 2), ("full-moon-30h", 2), ("moon-phases", 2), ("seasons", 3)],
)
@pytest.mark.parametrize(
    ("left", "last", "reached", "first", "owner"),
    [
        ("Auckland", 20, "Honolulu", 21, ("Honolulu", 20)),  # In neither's dates.
        ("Tokyo", 20, "London", 21, ("London", 20)),
        ("Honolulu", 20, "Auckland", 21, ("Honolulu", 20)),  # In both.
        ("Honolulu", 20, "Auckland", 20, ("Honolulu", 20)),
        ("Honolulu", 19, "Auckland", 21, ("Auckland", 21)),
        ("Tokyo", 19, "London", 21, None),  # On a day between the stops.
    ],
)
def test_a_change_of_zone_loses_and_repeats_nothing(
    events, month, left, last, reached, first, owner
):
    day = f"2027-{month:02}-"
    text = f"from,to,place\n{day}18,{day}{last},{left}\n{day}{first},{day}23,{reached}\n"
    found = [item.uid for item in feed(trip(text), events=events) if " · " in item.title]
    expected = feed(owner[0], from_=f"{day}{owner[1]}", days=1, events=events) if owner else []
    assert found == [item.uid for item in expected]
    assert sum(len(each.events) for each in sunical.table("trip.csv", events=events)) == len(found)


def test_an_eclipse_between_two_stops_is_kept():
    text = "date,place\n2028-12-31,Sydney\n2029-01-01,Bangkok\n"
    (expected,) = timed("Bangkok", from_="2028-12-31", days=1, events="lunar-eclipse")
    assert [item.uid for item in feed(trip(text), events="lunar-eclipse")] == [expected.uid]


def test_a_cruise_has_times_under_arrive_and_depart():
    rows = "Date,Place,Arrive,Depart\n2027-06-10,Bergen,,5:00 PM\n2027-06-12,Oslo,08:00,17:00"
    assert days(rows) == [("06-10", "Bergen"), ("06-12", "Oslo")]
    with pytest.raises(sunical.InputError, match=r"13\.06"):
        days("from,to,place\n2027-06-10,13.06,Oslo")


def test_a_time_in_utc_counts_on_its_date_at_the_stop():
    rows = "time,place\n2027-06-10T22:00:00Z,Tokyo\n2027-06-13T02:00:00Z,San Francisco"
    assert days(rows) == [("06-11", "Tokyo"), ("06-12", "San Francisco")]
    assert days(rows.replace("13T02", "12T00"))[-1] == ("06-12", "San Francisco")


def test_a_date_that_may_begin_with_a_short_year_needs_a_locale():
    with pytest.raises(sunical.InputError, match="'27-06-10' is ambiguous"):
        days("from,place\n27-06-10,Oslo")
    assert days("from,place\n27-06-10,Oslo", locale="en-GB") == [("06-27", "Oslo")]


def test_cutting_a_trip_leaves_each_stays_notice_its_uid():
    path = trip(f'from,to,place\n2027-06-01,2027-06-03,"{TROMSO}"\n2027-07-01,,"{TROMSO}"')
    june, july = feed(path)
    assert june.uid != july.uid
    assert [each.uid for each in feed(path, from_="2027-06-15")] == [july.uid]


def test_now_ignores_the_stop_already_left(cli):
    write("t.csv", "from,to,place\n2027-06-08,2027-06-10,Apia\n2027-06-09,2027-06-12,Honolulu\n")
    # It is noon on the 10th in Apia, whose sunset comes an hour before Honolulu's on the 9th.
    now = sunical.now("t.csv", at="2027-06-09T23:00Z", events="sunset")
    assert (now.name, now.timezone) == ("Honolulu", "Pacific/Honolulu")
    assert now.next[0].start.isoformat().startswith("2027-06-09T19:1")
