import hashlib
import re
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import icalendar
import numpy as np
import pytest
import vobject
from hypothesis import given
from hypothesis import strategies as st
from ical.calendar_stream import IcsCalendarStream
from support.de421 import Sky, instant
from support.feeds import BERLIN, NOW, REYKJAVIK, ROOT, TROMSO, all_day, feed, read, timed
from support.sweeps import slow

import sunical
from sunical.base import values
from sunical.formats.rfc5545 import Entries, calendar

AWKWARD = 'C:\\New; "a, b" ^n %s @UID 東京 🌅 \\n' + "é" * 60
FEEDS = {
    "plain": (REYKJAVIK, {"year": 2027}),
    "polar": (TROMSO, {"year": 2027, "events": "day,daylight,moonrise,seasons,extremes"}),
    "awkward": (
        BERLIN,
        {"days": 9, "name": AWKWARD, "title": "{place}\x07\r\nEND:VEVENT", "alarm": "0,1h"},
    ),
    "endless": (BERLIN, {"days": 9, "duration": "0", "description": "one\ntwo", "locale": "fr"}),
    "empty": (BERLIN, {"from_": "2027-06-10", "days": 9, "events": "dark", "no_notices": True}),
}


@pytest.fixture(params=FEEDS, scope="module")
def data(request):
    place, options = FEEDS[request.param]
    return sunical.feed(place, **options)


def test_bytes_follow_rfc_5545(data):
    assert data.startswith(b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\n")
    assert data.endswith(b"END:VEVENT\r\nEND:VCALENDAR\r\n")
    for line in data.split(b"\r\n"):
        assert len(line) <= 75
        assert not re.search("[\x00-\x1f\x7f-\x9f\ufeff]", line.decode())
    text = data.decode().replace("\r\n ", "")
    keys = set(re.findall(r"(?m)^[A-Z-]+", text))
    assert keys >= {"NAME", "X-WR-CALNAME", "PRODID"}
    assert not keys & {"METHOD", "LAST-MODIFIED", "GEO", "LOCATION", "TZID"}
    assert "\r\nREFRESH-INTERVAL;VALUE=DURATION:PT12H\r\nX-PUBLISHED-TTL:PT12H\r\n" in text
    items = read(data)
    assert len({item.uid for item in items}) == len(items) > 0
    assert (
        text.count("\nTRANSP:TRANSPARENT\r")
        == text.count("\nDTSTAMP:20270105T120000Z\r")
        == len(items)
    )
    assert all(item.end is None or item.end > item.start for item in items)


@pytest.mark.slow
def test_two_other_parsers_read_the_same(data):
    expected = [
        (item.uid, item.title, item.description, item.start, item.end) for item in read(data)
    ]
    by_ical = IcsCalendarStream.calendar_from_ics(data.decode()).events
    assert [
        (e.uid, e.summary, e.description or "", e.dtstart, e.dtend) for e in by_ical
    ] == expected
    keys = ("uid", "summary", "description", "dtstart", "dtend")
    by_vobject = vobject.readOne(data.decode()).vevent_list
    assert [tuple(event.getChildValue(key) for key in keys) for event in by_vobject] == expected


def test_a_users_text_comes_back_as_written():
    data = sunical.feed(BERLIN, days=1, name=AWKWARD, calendar_name=AWKWARD, title="{place}")
    assert {item.title for item in read(data)} == {AWKWARD}
    assert vobject.readOne(data.decode()).vevent.summary.value == AWKWARD


texts = st.text(st.characters(codec="utf-8") | st.sampled_from("\\^;,\n%@N "), max_size=200).map(
    values.text
)


@given(
    texts,
    texts,
    texts,
    st.booleans(),
    st.booleans(),
    st.lists(st.integers(0, 604800), max_size=2),
    st.integers(-25000, 47000),
)
def test_bytes_equal_icalendars_own(name, title, description, is_all_day, has_end, alarms_s, day):
    class Text(icalendar.vText):
        def to_ical(self):  # Its one departure: icalendar turns backslash-N into a line break.
            return (
                icalendar.vText(self.replace("\\N", "\\\uffff"))
                .to_ical()
                .replace("\uffff".encode(), b"N")
            )

    start_s = day * 86400 + (0 if is_all_day else 45296)
    start = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=start_s)
    start = start.date() if is_all_day else start
    url = "https://example.org/" + "a" * len(name)
    theirs, event = icalendar.Calendar(), icalendar.Event()
    theirs.add("version", "2.0")
    theirs.add("prodid", "-//sunical//sunical//EN")
    theirs.update({"name": Text(name), "x-wr-calname": Text(name), "x-wr-caldesc": Text(title)})
    theirs.add("refresh-interval", timedelta(hours=12), parameters={"VALUE": "DURATION"})
    theirs.add("x-published-ttl", "PT12H")
    theirs.add("source", icalendar.vUri(url), parameters={"VALUE": "URI"})
    event.add("uid", "1@sunical")
    event.add("dtstamp", datetime.fromtimestamp(NOW, UTC))
    event.add("dtstart", start)
    event.add("transp", "TRANSPARENT")
    event["summary"] = Text(title)
    if has_end:
        event.add("dtend", start + timedelta(days=1))
    if description:
        event["description"] = Text(description)
    for before_s in alarms_s:
        alarm = icalendar.Alarm(action="DISPLAY", description=Text(title))
        alarm.add("trigger", timedelta(seconds=-before_s))
        event.add_component(alarm)
    theirs.add_component(event)
    theirs.add_component(event)

    starts_s = np.array([start_s] * 2)
    ends_s = starts_s + 86400 if has_end else None
    entries = Entries(
        [b"1@sunical"] * 2,
        [title] * 2,
        [description] * 2,
        starts_s,
        ends_s,
        is_all_day,
        tuple(alarms_s),
    )
    assert calendar(name, title, url, [entries], NOW) == theirs.to_ical()


def test_title_slot_and_description():
    # From hard-days.csv: 05:52:31 and 20:10:00.
    sunrise, sunset = timed("34.18,-118.98", from_="2022-07-10", days=1)
    assert (sunrise.title, sunset.title) == ("Sunrise 05:53", "Sunset 20:10")
    assert (sunrise.start, sunrise.end) == tuple(
        datetime(2022, 7, 10, 12, m, tzinfo=UTC) for m in (53, 54)
    )
    assert re.fullmatch(
        r"Day length 14h 17m \(−\d\ds since yesterday\)\nBearing 62° ENE", sunrise.description
    )


def test_title_equals_slot_where_the_zones_offset_has_seconds():
    for item in timed("6.3,-10.8", tz="Africa/Monrovia", from_="1970-03-01", days=20):
        local = item.start - timedelta(minutes=44, seconds=30)
        assert (local.second, f"{local:%H:%M}") == (0, item.title[-5:])


def test_uids_are_pinned():
    def digest(text):
        return hashlib.sha256(f"64.1500,-21.9400 {text}".encode()).hexdigest()[:16] + "@sunical"

    events = "sunrise,civil-dusk-18m,noon..sunset+1h,blue-hour,day,extremes"
    uids = {item.uid for item in feed(REYKJAVIK, year=2027, events=events)}
    assert uids >= {
        f"20270301-{digest('rising')}",
        f"20270301-{digest('setting:-6.0-1080s')}",
        f"20270301-{digest('noon..setting+3600s')}",
        f"20270301-{digest('band:-6.0:-4.0')}",
        f"20270301-2-{digest('band:-6.0:-4.0')}",
        f"20270301-{digest('day')}",
        digest("extremes:2027:5"),
        digest("notice:end"),
    }


@pytest.mark.parametrize(
    "change",
    [
        slow({"years": 3}), {"method": "tomezzoli"}, slow({"method": "almanac"}),
        slow({"height": 900}), slow({"title": "x"}), slow({"name": "y"}), slow({"seconds": True}),
        {"locale": "de"}, slow({"tz": "UTC"}),
        {"events": "Up=sunrise,Down=sunset+0m,rising:-6,setting:-6,extremes"},
    ],
)  # fmt: skip
def test_uids_survive(change):
    options = {"year": 2027, "events": "sunrise,sunset,civil-dawn,civil-dusk,extremes"}
    before, after = (
        {item.uid for item in feed(BERLIN, **each)} for each in (options, options | change)
    )
    assert len(before) == 4 * 365 + 6 + 1
    assert before <= after


def test_uids_differ_between_places_but_not_between_spellings():
    def uids(place):
        return {item.uid for item in feed(place, year=2027, tz="UTC")}

    assert not uids("10,20") & uids("10,20.0001")
    assert uids("0,20") == uids("-0.00001,20.00001")


def test_polar_notices():
    # The days without sunrise or sunset, by DE421, at 69.65°N 18.96°E.
    assert [(item.start.isoformat(), item.title) for item in all_day(TROMSO, year=2027)] == [
        ("2027-01-01", "Polar night until 14 January 2027"),
        ("2027-05-19", "Midnight sun until 25 July 2027"),
        ("2027-11-28", "Polar night until 14 January 2028"),
        ("2027-12-01", "This calendar runs out on 31 December 2027"),
    ]
    assert not all_day(TROMSO, year=2027, no_notices=True)
    assert not all_day(BERLIN, from_="2027-01-01", days=364)


def test_notices_stand_where_de421_has_no_sunrise_or_sunset():
    rises, sets = Sky(69.65, 18.96).crossings(None, instant(2027, 1, 1), instant(2028, 2, 1))
    solar_dates = [
        datetime.fromtimestamp(at_s + 18.96 * 240, UTC).date() for at_s in sorted([*rises, *sets])
    ]
    gaps = [
        (a + timedelta(1), b - timedelta(1)) for a, b in pairwise(solar_dates) if (b - a).days > 1
    ]
    found = all_day(TROMSO, from_="2027-02-01", to="2028-01-25")
    assert [(item.start, item.title.partition(" until ")[2]) for item in found] == [
        (first, f"{last.day} {last:%B %Y}") for first, last in gaps
    ]
    assert len(gaps) == 2


@pytest.mark.parametrize(
    "change",
    [
        {"from_": "2027-12-20", "days": 3},
        {"from_": "2028-01-05", "days": 3},
        {"year": 2027, "height": 2000},
        {"year": 2027, "method": "almanac"},
    ],
)
def test_a_notice_keeps_its_uid_when_it_moves(change):
    (winter,) = all_day(TROMSO, from_="2027-11-01", days=90)
    assert [item.title[:11] for item in all_day(TROMSO, **change) if item.uid == winter.uid] == [
        "Polar night"
    ]


def test_an_empty_feed_says_why():
    (only,) = feed(BERLIN, from_="2027-06-10", days=9, events="dark", no_notices=True)
    assert (only.start, only.title) == (
        date(2027, 6, 10),
        "Does not occur in this period: Full darkness",
    )


def test_an_unchanged_feed_is_left_untouched(cli, tmp_path, monkeypatch):
    path = tmp_path / "output" / "64-15n-21-94w.ics"
    assert "730 events and 1 notice" in cli("feed", REYKJAVIK, "--year", 2027).err
    before = (path.read_bytes(), path.stat().st_mtime_ns)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + 999))
    assert "Left unchanged" in cli("feed", REYKJAVIK, "--year", 2027).err
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before
    cli("feed", REYKJAVIK, "--year", 2027, "--height", 50)
    assert b"DTSTAMP:20270105T121639Z" in path.read_bytes()


def test_a_large_feed_gets_a_warning(cli):
    assert "over 1 MB" in cli("feed", BERLIN, "--years", 7).err
    assert "warning" not in cli("feed", BERLIN, "--years", 4).err


def test_the_sample_is_current(cli):
    """To renew it: SOURCE_DATE_EPOCH=1799150400 sunical feed ... -o output/sample.ics"""
    sample = cli(
        "feed", REYKJAVIK, "--name", "Reykjavík", "--from", "2027-06-25", "--days", 7, "-o", "-"
    )
    assert sample.data == (ROOT / "output" / "sample.ics").read_bytes()


@pytest.mark.parametrize(
    ("days_on", "events", "first", "lasts"),
    [
        (0, "prayers(mwl)", "2027-01-01", ("2028-06-30", "2028-11-30")),  # No month is past yet.
        (240, "prayers(mwl)", "2027-0", ("2028-12-31", "2028-12-31")),
        (60, "prayers(mwl),golden-hour", "2027-03-01", ("2028-04-30", "2028-08-31")),
    ],
)
def test_a_default_span_fits_googles_limit(cli, monkeypatch, days_on, events, first, lasts):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + days_on * 86400))
    result = cli("feed", "30.06,31.25", "--events", events, "-o", "-")
    days = sorted(str(each.start)[:10] for each in read(result.data) if not each.all_day)
    assert 900_000 < len(result.data) <= 1_000_000
    assert days[0].startswith(first)
    assert days[0].endswith("-01")
    assert lasts[0] <= days[-1] <= lasts[1]
    assert f"covers {days[0]} to {days[-1]}" in result.err
    assert "warning" not in result.err


def test_a_default_span_keeps_13_months_ahead_and_a_typed_one_never_changes(cli):
    crowded = cli("feed", "30.06,31.25", "--events", "prayers(mwl),zmanim", "-o", "-").err
    assert "2027-01-01 to 2028-02-29" in crowded
    assert "warning: The feed" in crowded
    typed = cli("feed", "30.06,31.25", "--events", "prayers(mwl)", "--years", 2, "-o", "-").err
    assert "2027-01-01 to 2028-12-31" in typed
