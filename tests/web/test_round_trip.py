"""Opening a feed's address on the page, and submitting it with no change, gives the same feed.

So do the site file and the command that the page offers.
"""

import html
import re
import shlex
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.feeds import read
from support.maker import SERVED, Page

from sunical.cli import run
from sunical.days.calendars import MONTHS, OBSERVANCES
from sunical.events.names import NAMED, Name
from sunical.events.sets import SETS
from sunical.web import app


def pick(*texts):
    return st.sampled_from(texts)


def form(pattern, *parts):
    return st.builds(pattern.format, *parts)


def named(gives):
    rows = {key: row for key, row in NAMED.items() if isinstance(row, Name) and key != "plans"}
    return pick(*(key for key, row in rows.items() if row.node.facts.gives.name == gives))


def listed(items, most=3):
    return st.lists(items, min_size=1, max_size=most, unique=True).map(",".join)


DAY = st.one_of(
    pick("mon", "sat", "fri..sun", "weekdays", "oct..mar", "summer-time", "eve of yom-tov"),
    pick("1 oct..15 jan", "25 dec", "21 ramadan..shawwal", "2027-01-09", "2027-01-02..2027-02-03"),
    pick(*MONTHS, *OBSERVANCES),
)
CLAUSE = form(" {} {}", pick("on", "in", "except"), listed(DAY, 2))
DAYS = st.lists(CLAUSE, max_size=3).map("".join)
CLOCK = pick("21:30", "6:05", "9pm", "00:00", "24:00", "07:15:30")
OFFSET = pick("-18m", "+1h", "+1h30m", "-90s", "-1d", "+1/7 of night", "-25% of daylight")
MOMENT = st.recursive(
    named("MOMENTS")
    | CLOCK
    | pick("rising:-16.1", "setting:6", "shadow:2")
    | pick("rise(mars)", "set(star(5h35m17s, -5°23'))", "behind(moon, 51.5, -0.1, 300, 1)"),
    lambda inner: st.one_of(
        form("({}){}", inner, OFFSET),
        form("{}({}, {})", pick("earliest", "latest"), inner, CLOCK | inner),
        form("{}({}, {})", pick("earliest", "latest"), CLOCK, inner),
        form("{}({}, 15m)", pick("round-up", "round-down"), inner),
        form("{}(fri, {})", pick("weekly-earliest", "weekly-latest"), inner),
        form("({} else {})", inner, inner),
        form("({} during {})", inner, named("PERIODS")),
        form("({}{})", inner, CLAUSE),
    ),
    max_leaves=3,
)
PERIOD = st.recursive(
    named("PERIODS")
    | pick("sun-altitude(-4, 9)", "sun-bearing(350, 90)", "moon-lit(0, 50)")
    | pick("moon-altitude(5, 15)", "moon-bearing(100, 140)")
    | pick("up(venus)", "altitude(galaxy, 5, 90)", "moon-elongation(120, 132)")
    | form("({})..({})", MOMENT, MOMENT),
    lambda inner: st.one_of(
        form("({}) {} ({})", inner, pick("and", "or", "else"), inner),
        form("({}) and {}..{}", inner, CLOCK, CLOCK),
        form("not ({})", inner),
        form("({}) {} than 2h", inner, pick("longer", "shorter")),
    ),
    max_leaves=2,
)
SET = pick(*SETS, "shabbat(fasts, 30m, israel)", "prayers(moonsighting, ahmer, isha+5m, fajr-2m)")
SET |= form(
    "prayers({}{})", pick(*SETS["prayers"].settings[0].options), pick("", ", angle, hanafi")
)
LABEL = pick("", "", "Hens=", "Walk 1h 30m=", "Früh & <spät> + 1=", "Sonnenuntergang=")
EVENT = form("{}{}{}", LABEL, MOMENT | PERIOD | named("SUMMARY"), DAYS) | form("{}{}", SET, DAYS)
ON_A_NAME = form(
    "prayers(mwl, seventh),Walk=sunset-1h,{}{}{}",
    LABEL,
    pick("isha+15m", "round-up([Isha]+15m, 15m)", "[Walk]..[Maghrib]", "latest(Walk, 15:30)"),
    DAYS,
)
TEXT = pick("Farm", "Berlin", "a\nb", ' "x" <y> &amp; 1+1 ', "{event}\r\n\r\n{place}", "{{%}}")
SWITCH = pick("", "1", "no", "TRUE")
OPTIONS = {
    "events": st.lists(listed(EVENT, 2), min_size=1, max_size=2),
    "year": pick("2027"), "years": pick("1"), "from": pick("2027-01-03", "3 March 2027", "today"),
    "to": pick("2027-04-01", "tomorrow"), "days": pick("9", "40"), "ahead": pick("1", "auto"),
    "tz": pick("UTC+2", "europe/oslo"), "name": TEXT, "calendar_name": TEXT, "title": TEXT,
    "description": TEXT | pick("", " "), "method": pick("precise", "Almanac", "tomezzoli"),
    "height": pick("0", "12,5"), "horizon": pick("0", "4", "90:12,180:9,270:8", "-90:3,0:9,90:4"),
    "horizon_zero": pick("south", "north", "equator"), "hijri_shift": pick("0", "-1", "+2"),
    "hijri_start": st.lists(pick("1 shawwal=2027-03-10", "Ramadan = 2027-02-09"), max_size=2),
    "obstacle": st.lists(pick("170..200:35", "10,5..20:3,5", "1..9:2,20..30:4"), max_size=2),
    "weekdays": st.lists(pick("sat,sun", "Fri-Mon", "mon-sun"), max_size=2),
    "months": st.lists(pick("oct-mar", "jan", "jan-dec"), max_size=2),
    "dates": st.lists(form("{}{}", DAY, pick("", " except sun")), max_size=2),
    "duration": pick("0", "1m", "1h 30m"), "no_notices": SWITCH, "seconds": SWITCH,
    "alarm": st.lists(pick("0", "15m", "1h,7m", "90s"), max_size=2),
    "locale": pick("en", "en-US", "de", "fr_CA", "fi"), "clock": pick("12", "24"),
    "second_date": pick("hijri", "Hebrew"),
}  # fmt: skip
PLACES = pick("52.04,-2.42", "64.13548,-21.89541", "69.65,18.96", "Halle", "Urumqi", "LHR")


def test_every_option_has_a_control_and_is_tried():
    assert OPTIONS.keys() == set(SERVED) <= {*Page("").fields, "events"}


def assert_same_feed(parameters, browser):
    query, client = urlencode(parameters, doseq=True), app.test_client()
    feed = client.get(f"/feed.ics?{query}")
    assume(feed.status_code == 200)
    opened = Page(query, browser)
    assert opened.submit().query == opened.query
    again = client.get(f"/feed.ics?{opened.query}")
    before, after = (each.text.replace("\r\n ", "") for each in (feed, again))
    # Halle is in doubt, so its feed's name says which it is. The page's coordinates leave no doubt.
    before = re.sub(r"(?<=NAME:Halle)\\, [^:]*?(?= ?:)", "", before)
    assert after.splitlines() == before.splitlines()
    assert_published_alike(opened, again.data)


def assert_published_alike(page, served):
    site_file, command = map(html.unescape, re.findall(r"readonly dir.*?>([^<]*)", page.html))
    with TemporaryDirectory() as folder, chdir(folder):
        Path("sunical.toml").write_text(site_file, encoding="utf-8")
        assert run(["build"]) == run([*shlex.split(command)[1:], "-o", "own.ics"]) == 0
        feeds = [events_in(path.read_bytes()) for path in Path().rglob("*.ics")]
    assert feeds == [events_in(served)] * 2


@pytest.mark.parametrize(
    ("query", "now_s", "first", "last"),
    [
        ("place=52.04,-2.42&events=noon", 1799150400, "2026-12-01", "2028-02-01"),
        # At 2027-01-31 20:00 UT, it is February in Auckland.
        ("place=-36.85,174.76&events=noon", 1801425600, "2026-12-01", "2028-02-01"),
        # Last month would take it over 1 MB.
        (f"place=30.04,31.24&events=prayers(mwl)&description={'x' * 205}", 1799150400,
         "2027-01-01", "2028-02-01"),
    ],
)  # fmt: skip
def test_with_no_dates_a_published_calendar_has_the_servers(monkeypatch, query, now_s, first, last):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(now_s))
    page, served = Page(query), app.test_client().get(f"/feed.ics?{query}").data
    assert '\nahead = "auto"\n' in html.unescape(page.html)
    assert_published_alike(page, served)
    days = sorted(str(each.start.date()) for each in read(served))
    assert (days[0], days[-1]) == (first, last)


def events_in(feed):
    """A file ends, and says so."""
    return [
        each
        for each in read(feed)
        if not re.search("runs out|endet am|(prend fin|termine) le|termina el", each.title)
    ]


@pytest.mark.slow
@settings(max_examples=50)
@given(OPTIONS["events"] | ON_A_NAME, pick("", "de", "fr"))
def test_any_events(events, browser):
    assert_same_feed({"place": "52.04,-2.42", "days": 40, "events": events}, browser)


@pytest.mark.slow
@settings(max_examples=50)
@given(
    PLACES,
    st.lists(pick(*OPTIONS), max_size=5, unique=True).flatmap(
        lambda keys: st.fixed_dictionaries({key: OPTIONS[key] for key in keys})
    ),
    pick("", "de-DE", "en-US", "es"),
)
def test_any_options(place, options, browser):
    assert_same_feed({"place": place} | options, browser)
