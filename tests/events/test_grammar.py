"""Reading, printing and naming expressions, and the laws that any expression obeys."""

# ruff: noqa: E501 - one case on each line reads best.

import contextlib
import hashlib
import re
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, feed, occurrences, solved, zone_of

import sunical
from sunical.base.arrays import ALWAYS, NEVER, Intervals
from sunical.events.lists import parse_events
from sunical.events.names import NAMED
from sunical.events.scanner import KEYWORDS


def node(text):
    (event,) = parse_events(text)
    return event.node


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("sun set - 18 min", "sunset-18m"),
        ("MO ON RISE . . no on", "moonrise..noon"),
        ("ris in g : − 1 8°", "astronomical-dawn"),
        ("sunset-18m in", "sunset-18m"),
        ("sunset-1 m in 30s", "sunset-90s"),
        ("sunset-18m in oct", "(sunset-18m) in oct"),
        ("sunset - 18 min in oct", "(sunset-18m) in oct"),
        ("rising:5..sunset", "(rising:5)..sunset"),
        ("sunset-18m-30s", "sunset-1110s"),
        ("sunset+1h-60m", "sunset"),
        ("sunrise+25% of daylight", "sunrise+3/12 of daylight"),
        ("sun-altitude(-4°, 6°)", "golden-hour"),
        ("not dark and night or moon-up", "((not dark) and night) or moon-up"),
        ("not sunset..sunrise-1h", "not (sunset..(sunrise-1h))"),
        ("noon during dark or night else sunset on fri", "((noon during (dark or night)) else sunset) on fri"),
        ("sunset in jun on weekends", "sunset on Saturdays,sun in June"),
        ("sunset on june in fri", "sunset on fri in jun"),
        ("min(sunset, 9:30 PM)", "earliest(sunset,21:30)"),
        ("max(sunrise,7am)", "latest(sunrise, 07:00)"),
        ("dark&moon-down", "dark and moon-down"),
        ("!dark || moon up", "not dark or moon-up"),
        ("sunset@fri", "sunset on fri"),
        ("Golden hour", "golden-hour"),
        ("golden_hour or blue hour", "golden-hour or blue-hour"),
        ("sunset - 18 minutes", "sunset-18m"),
        ("21h30..sunrise+1h30", "21:30..sunrise+90m"),
        ("9:30 p.m...6 a.m.", "21:30..06:00"),
    ],
)  # fmt: skip
def test_spellings_and_precedence(typed, meant):
    assert solved(typed) == solved(meant)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sad :(=sunset,Glad :)=noon", ["Sad :(=sunset", "Glad :)=noon"]),
        ("a and b (=sun set,,noon,", ["a and b (=sunset", "=noon"]),
        ("sunset on sat,sun,sunrise", ["=sunset on sat,sun", "=sunrise"]),
        ("sunset on sat,sun set", ["=sunset on sat", "=sunset"]),
        ("sunset on sat,Sun=noon", ["=sunset on sat", "Sun=noon"]),
        ("day on sat, sun-altitude(0,5)", ["=day on sat", "=sun-altitude(0, 5)"]),
        ("day on fri,moon-up in mar,dec,dark", ["=day on fri", "=moon-up in mar,dec", "=dark"]),
        ("X=min(noon on sat,sun,21:30),day", ["X=earliest(noon on sat,sun, 21:30)", "=day"]),
    ],
)
def test_where_a_comma_separates_events(text, expected):
    found = {(each.name, each.event) for each in occurrences(BERLIN, year=2027, events=text)}
    rules = [f"{name}={rule}" if f"{name}=" in text else f"={rule}" for name, rule in found]
    assert sorted(rules) == sorted(expected)


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("sunrise and sunset", "column 9", "sunrise,sunset"),
        ("moonrise and dark", "column 10", "moonrise during dark"),
        ("sunrise or sunset", "column 9", "earliest(a, b)"),
        ("dark during moon-down", "column 1", "Join periods with and"),
        ("sunset..midnight", "column 9", "24:00"),
        ("fajr", "column 1", "prayers(mwl)"),
        ("Asr+10m", "column 1", "shadow:1"),
        ("dusk", "column 1", "civil-dusk"),
        ("dark and mon-down", "column 10", "Did you mean 'moon-down'"),
        ("18m before sunset", "column 1", "sunset-18m"),
        ("22h00-6h00", "column 7", "two dots"),
        ("22:00-06:00", "column 7", "two dots"),
        ("sunset to sunrise", "column 1", "two dots"),
        ("22:00 until sunrise", "column 7", "two dots"),
        ("sunset on fri or sat", "column 15", "on fri,sat"),
        ("21.30", "column 1", "21:30"),
        ("24:01", "column 1", "24:00"),
        ("13:00am", "column 1", "9:30pm"),
        ("earliest(sunset, 21:30", "the end", ") is missing"),
        ("earliest(sunset)", "column 16", "two moments"),
        ("earliest(dark, 21:30)", "column 10", "two moments"),
        ("sunset)", "column 7", "closes nothing"),
        ("sunset on fri..sunset on sat", "column 14", "(sunset on fri)..(sunset on sat)"),
        ("sunset on fri else noon", "column 15", "parentheses"),
        ("sunset on fri on sat", "column 8", "no day is left"),
        ("sunset on fry", "column 11", "Did you mean 'fri'"),
        ("sunset+1/0 of night", "column 8", "share"),
        ("sunset+1/7", "the end", "1/7 of night"),
        ("sunset+1/7 of sunrise", "column 15", "of a period"),
        ("sunset+4d+4d", "column 10", "limit of 7 days"),
        ("round-up(sunset, 7m)", "column 18", "divide the day"),
        ("moon-lit(95)", "column 12", "moon-lit(LOW, HIGH)"),
        ("moon-lit(100, 95)", "column 10", "lower"),
        ("sun-bearing(0, 360)", "column 13", "different angles"),
        ("rising:-16,1", "column 12", "decimals with a point"),
        ("day else noon", "column 10", "two moments or two periods"),
        ("prayers", "column 1", "mwl, isna"),
        ("prayers(mwl, hanafy)", "column 1", "Did you mean 'hanafi'"),
        ("prayers(mwl)-10m", "column 13", 'sunical events "prayers(mwl)"'),
        ("X=shabbat", "column 1", "own labels"),
        ("(" * 900 + "noon", "column 12", "limit of 10"),
        ("not " * 400 + "dark", "column 45", "limit of 10"),
        ("dark or " * 200 + "dark", "column 241", "limit of 30"),
    ],
    ids=lambda value: value[:24],
)
def test_a_mistake_points_at_its_place_and_says_how_to_write_it(text, place, advice):
    with pytest.raises(sunical.InputError, match=f"at {place}: .*{re.escape(advice)}"):
        sunical.feed(BERLIN, events=text)


def test_weekdays_between_events_warn_that_they_cover_both(cli):
    pairs = ["--events", "sunset", "--weekdays", "fri", "--events", "noon", "--weekdays=sat"]
    assert "on fri" in cli("table", BERLIN, *pairs).err
    assert not cli("table", BERLIN, *pairs[:-1]).err


@pytest.mark.parametrize(
    ("text", "canonical", "name"),
    [
        ("earliest(civil-dusk, 21:30)", "earliest(clock:77400,setting:-6.0)", "Earliest of civil dusk and 21:30"),
        ("rising:-6 else noon-9h", "else(rising:-6.0,noon-32400s)", "Civil dawn, or else solar noon −9h"),
        ("sunrise+3/12 of daylight", "share(rising,1/4,band:None:90.0)", "Sunrise +3/12 of daylight"),
        ("round-up(shadow:1, 5m)", "round-up(shadow:1.0,300s)", "Afternoon shadow +1×, rounded up to 5m"),
        ("solar-midnight on thu-sun in jan", "on(solar-midnight,3.4.5.6,0)", "Solar midnight on Thursday–Sunday in January"),
        ("full-moon during moon-lit(9, 100)", "during(moon-phase:2,moon-lit:9.0:100.0)", "Full moon during Moon 9–100% lit"),
        ("not (moon-up or sun-bearing(360, 9))", "not(or(moon-up,sun-bearing:0.0:9.0))", "Not (Moon up or Sun at a bearing of 360° to 9°)"),
        ("milky-way", "and(galaxy-altitude:10.0:90.0,band:-90.0:-18.0)", "Milky Way"),
        ("moon-altitude(5, 90)", "moon-altitude:5.0:90.0", "Moon above 5°"),
        ("eclipses", "eclipse:sun:moon", "Partial lunar eclipse"),
    ],
)  # fmt: skip
def test_uids_and_names_are_pinned(text, canonical, name):
    digest = hashlib.sha256(f"30.0000,0.0000 {canonical}".encode()).hexdigest()[:16]
    first = feed("30,0", year=2028, events=text, title="{event}", no_notices=True)[0]
    assert (first.uid[9:], first.title) == (f"{digest}@sunical", name)


def test_a_title_keeps_a_names_clock_time_apart_from_its_own():
    found = occurrences(BERLIN, days=1, events="09:00..17:00,latest(noon, 2pm),Tea=16:00", clock=12)
    assert [each.title for each in found] == [
        "9:00 AM – 5:00 PM",
        "Latest of solar noon and 2:00 PM · 2:00 PM",
        "Tea 4:00 PM",
    ]


def forms(*templates_and_parts):
    return st.one_of(st.builds(text.format, *parts) for text, *parts in templates_and_parts)


def moments(depth):
    names = st.sampled_from([
        "sunrise", "sunset", "noon", "solar-midnight", "civil-dusk", "rising:-18", "shadow:1",
        "moonrise", "moonset", "full-moon", "moon-phases", "01:30", "06:00", "9:30pm", "24:00",
    ])  # fmt: skip
    if not depth:
        return names
    moment, period = moments(depth - 1), periods(depth - 1)
    return names | forms(
        ("{}{}", moment, st.sampled_from(["-18m", "+9h", "-30h", "+2d"])),
        ("{}{} of {}", moment, st.sampled_from(["+1/7", "-50%"]), period),
        ("{}({}, {})", st.sampled_from(["earliest", "latest"]), moment, moment),
        ("{}({}, 15m)", st.sampled_from(["round-up", "round-down"]), moment),
        ("({} else {})", moment, moment),
        ("weekly-{}(fri, {})", st.sampled_from(["earliest", "latest"]), moment),
        ("({} during {})", moment, period),
        ("({} {})", moment, DAYS),
    )


def periods(depth):
    names = st.sampled_from([
        "daylight", "night", "dark", "golden-hour", "moon-up", "moon-down", "moon-lit(80, 100)",
        "sun-bearing(350, 100)", "moon-altitude(5, 30)", "milky-way", "eclipses",
    ])  # fmt: skip
    if not depth:
        return names
    moment, period = moments(depth - 1), periods(depth - 1)
    return names | forms(
        ("({}..{})", moment, moment),
        ("({}..{})", moments(0), moments(0)),
        ("({} {} {})", period, st.sampled_from(["and", "or", "else"]), period),
        ("(not {})", period),
        ("({} {} than 5h)", period, st.sampled_from(["longer", "shorter"])),
        ("({} {})", period, DAYS),
    )


DAYS = st.sampled_from([
    "on fri,sat", "on sat-mon", "in oct-mar", "in 1 oct..15 jan,ramadan", "on fri,eve of yom-tov",
    "except 25 dec..3 jan", "in summer-time",
])  # fmt: skip
expressions = moments(3) | periods(3)
places = st.tuples(
    st.sampled_from([-90, -78, -33, 0, 40, 52.5, 64, 69.7, 88]), st.integers(-180, 180)
)


@pytest.mark.slow
@settings(max_examples=300)
@given(expressions)
def test_a_printed_expression_parses_back_to_its_tree(text):
    (event,) = parse_events(text.upper().replace("(", "( ").replace(",", " ,"))
    assert node(event.text) == event.node == node(text)
    assert parse_events(event.text)[0].text == event.text


def test_expressions_that_differ_only_in_grouping_have_different_uids():
    texts = [
        "noon..sunset+1h", "noon+1h..sunset", "(noon on fri)..sunset", "noon..(sunset on fri)",
        "noon..sunset on fri", "round-up(noon+1h)", "round-up(noon)+1h", "round-down(noon+1h)",
        "(dark or night) and moon-up", "dark or night and moon-up", "not dark and night",
        "not (dark and night)", "noon+1h+1/2 of night", "noon+1/2 of night+1h", "noon on tue",
        "noon in feb", "(noon on tue) else sunset", "noon else sunset on tue",
    ]  # fmt: skip
    assert len({solved(text)[0][0].partition("-")[2] for text in texts}) == len(texts)


PIECES = [*NAMED, *(f" {word} " for word in KEYWORDS), *"()+-,=:/%@&1dhm ", "..", "21:30", "30m"]


@pytest.mark.slow
@settings(max_examples=500)
@given(
    expressions | st.just(""),
    st.integers(0, 80),
    st.lists(
        st.sampled_from([*PIECES, "prayers(", "mwl", "fri", "oct", "earliest(", "9" * 400])
        | st.text(max_size=2),
        max_size=5,
    ),
)
def test_any_text_gives_events_or_an_input_error(text, cut, pieces):
    events = []
    with contextlib.suppress(sunical.InputError):
        events = parse_events(text[:cut] + "".join(pieces) + text[cut:])
    assert [node(event.text) for event in events] == [event.node for event in events]


def check_that_a_days_events_do_not_depend_on_the_span(place, text, first, locale):
    def days(start, count):
        span = {"from_": date(2027, 1, 1) + timedelta(start), "days": count, "tz": zone_of(place)}
        found = feed(place, events=text, seconds=True, no_notices=True, locale=locale, **span)
        return [item for item in found if item.uid[8] == "-"]

    try:
        whole, part = days(0, 365), days(first, 3)
    except sunical.InputError as error:
        assert "never ends" in str(error)
        return
    wanted = {f"{date(2027, 1, 1) + timedelta(first + day):%Y%m%d}" for day in range(3)}
    assert {item[:5] for item in part} <= {item[:5] for item in whole}
    assert {item.uid for item in whole if item.uid[:8] in wanted} <= {item.uid for item in part}
    assert len({item.uid for item in whole}) == len(whole)
    if node(text).facts.gives.name == "PERIODS":
        assert all(one.end <= other.start for one, other in pairwise(whole))


CASES = (places, expressions, st.integers(0, 362), st.sampled_from([None, "de", "fr", "es"]))
test_a_days_events_do_not_depend_on_the_span = settings(max_examples=120)(
    given(*CASES)(check_that_a_days_events_do_not_depend_on_the_span)
)


@pytest.mark.slow
@settings(max_examples=1500)
@given(*CASES)
def test_nor_do_they_in_a_longer_sweep(place, text, first, locale):
    check_that_a_days_events_do_not_depend_on_the_span(place, text, first, locale)


@st.composite
def intervals(draw):
    """With a set of the whole seconds that they hold, from −1 to 12."""
    cuts = sorted(draw(st.sets(st.sampled_from([-np.inf, *range(12), np.inf]))))
    pairs = [pair for pair in pairwise(cuts) if draw(st.booleans())]
    held = {at for at in range(-1, 13) for start, end in pairs if start <= at < end}
    return Intervals(*np.array(pairs, dtype=float).reshape(-1, 2).T), held


@pytest.mark.slow
@settings(max_examples=300)
@given(intervals(), intervals(), intervals())
def test_the_interval_laws(first, second, third):
    def same(one, other):
        return one.edges_s.tolist() == other.edges_s.tolist()

    (a, in_a), (b, in_b), (c, _) = first, second, third
    seconds = np.arange(-1.0, 13)
    for result, held in ((a & b, in_a & in_b), (a | b, in_a | in_b), (~a, {*seconds} - in_a)):
        assert {*seconds[result.contains(seconds)]} == held
        assert all(earlier < later for earlier, later in pairwise(result.edges_s))
    assert same(a & b, b & a) and same((a & b) & c, a & (b & c))
    assert same(a & (b | c), (a & b) | (a & c)) and same(~(a & b), ~a | ~b)
    assert same(~~a, a.joined()) and same(a & ~a, NEVER) and same(a | ~a, ALWAYS)
