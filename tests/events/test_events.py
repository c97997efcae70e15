import re
from datetime import UTC, date, datetime, timedelta
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import vobject
from hypothesis import given, settings
from hypothesis import strategies as st
from support.de421 import Sky, instant
from support.feeds import BERLIN, REYKJAVIK, TROMSO, all_day, feed, occurrences, timed, zone_of
from support.sweeps import slow, slow_except

import sunical
from sunical.model import PLACEHOLDERS

YEAR = {"year": 2027, "no_notices": True}
WIDE = (instant(2026, 6, 1), instant(2028, 7, 1))
BANDS = {
    "daylight": (None, 90), "night": (-90, None), "dark": (-90, -18), "golden-hour": (-4, 6),
    "blue-hour": (-6, -4), "civil-twilight": (-6, None), "nautical-twilight": (-12, -6),
    "astronomical-twilight": (-18, -12),
}  # fmt: skip


@cache  # Most bands share an edge with another.
def crossings_of(place, angle):
    return Sky(*place).crossings(angle, *WIDE)


def stretches(place, **options):
    return [(item.start.timestamp(), item.end.timestamp()) for item in timed(place, **options)]


def assert_same_in_year(found, expected):
    """Away from the year's ends, where the reference does not apply the rule for a span's day."""
    found, expected = (
        [pair for pair in pairs if instant(2027, 1, 2) < pair[0] < instant(2027, 12, 30)]
        for pairs in (found, expected)
    )
    assert len(found) == len(expected) > 0
    assert np.abs(np.subtract(found, expected)).max() <= 1


@pytest.mark.slow
@pytest.mark.parametrize("band", slow_except(BANDS, "daylight", "night", "civil-twilight"))
@pytest.mark.parametrize("place", [(69.65, 18.96), slow((52.52, 13.41)), slow((-89.0, 30.0))])
def test_bands_agree_with_de421(place, band):
    sky, (low, high) = Sky(*place), BANDS[band]
    limits = [edge for edge in (low, high) if edge not in (90, -90)]
    edges = np.sort(np.concatenate([side for edge in limits for side in crossings_of(place, edge)]))
    middles = (edges[:-1] + edges[1:]) / 2
    inside = (sky.clearance(low)(middles) > 0) & (sky.clearance(high)(middles) < 0)
    expected = list(zip(edges[:-1][inside], edges[1:][inside], strict=True))
    assert_same_in_year(stretches(place, events=band, seconds=True, **YEAR), expected)


@pytest.mark.parametrize("place", [slow((52.52, 13.41)), (69.65, 18.96)])
@pytest.mark.parametrize(
    ("event", "sides", "offsets_s"),
    [
        ("sunset+1h..sunrise-1h", (1, 0), (3600, -3600)),
        ("sunrise-30m..sunset+30m", (0, 1), (-1800, 1800)),
        ("sunrise-5h..sunset+5h", (0, 1), (-18000, 18000)),
    ],
)
def test_spans_agree_with_de421(place, event, sides, offsets_s):
    crossings, expected = crossings_of(place, None), []
    for start_s in crossings[sides[0]][:-1]:
        end_s = next(at_s for at_s in crossings[sides[1]] if at_s > start_s) + offsets_s[1]
        start_s = max([start_s + offsets_s[0], *(end for _, end in expected[-1:])])
        expected += [(start_s, end_s)] if end_s > start_s else []
    assert_same_in_year(stretches(place, events=event, seconds=True, **YEAR), expected)


def test_offsets_are_elapsed_time_and_keep_their_day():
    sunset, later = timed(BERLIN, from_="2027-03-27", days=1, events="sunset,sunset+12h")
    assert later.start - sunset.start == timedelta(hours=12)
    assert (
        int(later.title[-5:-3]) == (int(sunset.title[-5:-3]) + 13) % 24
    )  # The clocks went forward.
    assert {len(day.events) for day in sunical.table(BERLIN, year=2027, events="sunset+4h")} == {1}


def test_weekdays_go_by_the_solar_day():
    # From hard-days.csv: Friday's sunset is at 00:02 on Saturday.
    (only,) = timed(REYKJAVIK, from_="2026-06-22", days=7, events="Candles=sunset", weekdays="fri")
    assert (only.start.date(), only.title) == (date(2026, 6, 27), "Candles 00:02")


def test_a_span_from_before_the_feed_must_cover_its_first_day():
    (long,) = timed(TROMSO, from_="2027-06-20", days=2, events="daylight")
    assert (long.start.month, long.end.month) == (5, 7)
    assert re.fullmatch(r"Daylight \d\d:\d\d – 2\d Jul \d\d:\d\d", long.title)
    assert long in timed(TROMSO, year=2027, events="daylight")
    assert [
        item.start.day for item in timed(BERLIN, from_="2027-06-20", days=2, events="night")
    ] == [20, 21]


def test_offsets_that_leave_nothing_give_no_event():
    assert not timed(REYKJAVIK, from_="2027-06-15", days=9, events="sunset+2h..sunrise-2h")
    assert not timed(BERLIN, year=2027, events="sunrise..rising:80")
    assert len(timed(REYKJAVIK, from_="2027-06-15", days=9, events="sunset+1h..sunrise-1h")) == 9


def test_the_day_line():
    def line(place, day):
        return all_day(place, from_=day, days=1, events="day", no_notices=True)[0].title

    # Times from hard-days.csv.
    assert line(REYKJAVIK, "2026-06-28") == "03:01 – 00:00 (+1) · 20h 59m (−2m)"
    # Up from 00:51 until the solar day ends, at 00:37.
    assert line("67.41,20.1", "2022-05-30").startswith("Sunrise 00:51 · 23h 46m")
    assert line("67.41,20.1", "2022-06-20") == "Midnight sun · 24h 0m (+0s)"


def test_extremes_agree_with_de421_whatever_the_span():
    rises, sets = Sky(35.68, 139.69).crossings(
        None, instant(2026, 12, 31, 15), instant(2027, 12, 31, 15)
    )
    clock = (np.array([rises, sets]) + 9 * 3600) % 86400
    expected = {
        "Earliest sunrise": clock[0].argmin(), "Latest sunrise": clock[0].argmax(),
        "Earliest sunset": clock[1].argmin(), "Latest sunset": clock[1].argmax(),
        "Shortest day": (sets - rises).argmin(), "Longest day": (sets - rises).argmax(),
    }  # fmt: skip
    found = all_day("35.68,139.69", events="extremes", **YEAR)
    assert {
        " ".join(item.title.split()[:2]): (item.start - date(2027, 1, 1)).days for item in found
    } == expected
    june = all_day("35.68,139.69", events="extremes", from_="2027-06-01", days=30)
    assert june == [item for item in found if item.start.month == 6]
    assert not [
        item for item in all_day(TROMSO, events="extremes", **YEAR) if " day " in item.title
    ]


def test_duration_and_alarms():
    (item,) = timed(BERLIN, days=1, events="noon", duration="1h30m", alarm=["45m", "0"])
    assert (item.end - item.start, item.triggers) == (timedelta(minutes=90), ["-PT45M", "P0D"])
    assert timed(BERLIN, days=1, events="noon", duration="0")[0].end is None


def test_placeholders():
    title = "{{{event}}} {start}-{end} {duration} {weekday} {date} {zone} {place} {sunset} {length}"
    (item,) = timed(
        "34.18,-118.98", from_="2022-07-10", days=1, events="daylight", name="{time}", title=title
    )
    assert (
        item.title == "{Daylight} 05:53-20:10 14h 17m Sunday 10 July 2022 PDT {time} 20:10 14h 17m"
    )


@pytest.mark.slow
@pytest.mark.parametrize("place", [BERLIN, "-90,0"])
def test_every_placeholder_works_with_every_kind_of_event(place):
    title = "|".join(f"{{{name}}}" for name in PLACEHOLDERS)
    title = re.sub(
        r"\|({festival}|{plan}|{parasha})", r"\1", title
    )  # These are empty for most events.
    events = (
        "sunset-7d,noon+7d..noon+7d,night,day,extremes,seasons+7d,moonset+7d,moon-phases..seasons,"
        "21:30,eclipses,milky-way,shabbat,moon-lit(0, 50),shadow:1 else 12:00"
    )
    items = feed(place, title=title, events=events, **YEAR)
    assert len(items) > 365
    assert all(all(item.title.split("|")) and "{" not in item.title for item in items)


@pytest.mark.parametrize(
    ("option", "value", "advice"),
    [
        ("events", "sunrize", "Did you mean 'sunrise'?"),
        ("events", "goldn-hour", "Did you mean 'golden-hour'?"),
        ("events", "Early=sunset-1h,early=sunset-60m", "same event"),
        ("events", "civil-dawn,rising:-6", "same event"),
        ("events", "golden-hour-30m", "only a moment"),
        ("events", "daylight..sunset", "two moments"),
        ("events", "sunset..", "lacks a moment"),
        ("events", "sunset-18", "not a duration"),
        ("events", "rising:nan", "from -90 to 90"),
        ("events", "a=b=sunset", "one = between"),
        ("events", "sunset+8d", "limit of 7 days"),
        ("title", "{tiem}", "Did you mean '{time}'?"),
        ("title", "{time.__class__}", "the placeholder from"),
        ("description", "{time", "lone {"),
    ],
)
def test_errors_give_the_remedy(option, value, advice):
    with pytest.raises(sunical.InputError, match=re.escape(advice)):
        sunical.feed(BERLIN, **{option: value})


def test_the_table_has_the_feeds_events():
    options = {
        "days": 30,
        "events": "golden-hour,X=sunset-9m",
        "weekdays": "sat-mon",
        "title": "{event}!",
        "duration": "5m",
    }
    assert [
        (each.start, each.end, each.title, each.description)
        for each in occurrences(BERLIN, **options)
    ] == [(item.start, item.end, item.title, item.description) for item in feed(BERLIN, **options)]


latitudes = st.integers(-900, 900).map(lambda n: n / 10) | st.sampled_from(
    [-90, -89.9, -78, 66, 67.5, 72, 88]
)
places = st.tuples(latitudes, st.integers(-180, 180))
moments = st.builds(
    "{}{}".format,
    st.sampled_from(
        [
            "sunrise",
            "sunset",
            "noon",
            "civil-dusk",
            "astronomical-dawn",
            "rising:20",
            "moonrise",
            "moonset",
            "moon-phases",
        ]
    ),
    st.sampled_from(["", "", "+30m", "-1h", "+9h", "-30h", "+3d"]),
)
spans = st.builds("{}..{}".format, moments, moments) | st.sampled_from(list(BANDS))


@pytest.mark.slow
@given(places, spans)
def test_spans_of_one_kind_never_overlap(place, event):
    found = stretches(place, tz=zone_of(place), events=event, **YEAR)
    assert all(start < end for start, end in found)
    assert all(first[1] <= second[0] for first, second in pairwise(found))


@pytest.mark.slow
@given(places, st.sampled_from(["precise", "tomezzoli", "almanac"]))
def test_daylight_and_night_tile_the_year(place, method):
    items = timed(
        place, tz=zone_of(place), events="daylight,night", method=method, seconds=True, **YEAR
    )
    assert len(items) >= 3
    for first, second in pairwise(items):
        assert first.end == second.start
        assert first.title[0] != second.title[0]


@pytest.mark.slow
@settings(max_examples=200)
@given(
    places, spans | moments | st.sampled_from(["day", "extremes", "seasons"]), st.integers(1, 363)
)
def test_two_parts_of_a_year_give_the_whole(place, event, cut):
    def items(first, last):
        found = feed(place, tz=zone_of(place), events=event, from_=first, to=last, no_notices=True)
        return {item[:5] for item in found if not item.title.startswith("Does not occur")}

    first, last = date(2027, 1, 1), date(2027, 12, 31)
    middle = first + timedelta(cut)
    assert items(first, middle) | items(middle + timedelta(1), last) == items(first, last)


def test_a_span_around_one_moment():
    events = "sunset,sunset-1h..sunset,sunset..sunset"
    hour, sunset, day, _, next_sunset, _ = timed(BERLIN, from_="2027-06-01", days=2, events=events)
    assert (hour.start, hour.end) == (sunset.start - timedelta(hours=1), sunset.start)
    assert (day.start, day.end) == (sunset.start, next_sunset.start)


def test_tables_mark_spanned_days_and_later_dates(cli):
    assert cli("table", TROMSO, "--events", "night").out.count("All day") == 7
    late = ["--from", "2026-06-26", "--days", 1, "--title", "{event} {time}"]
    assert "Sunset 00:02 (+1)" in cli("table", REYKJAVIK, *late).out


def test_a_days_duration_is_its_length():
    (line,) = all_day("34.18,-118.98", from_="2022-07-10", days=1, events="day", title="{duration}")
    assert line.title == "14h 17m"


def test_a_span_is_not_trimmed_for_one_that_is_left_out(cli):
    antwerp, shabbat = (51.22, 4.4), "sunset-18m..setting:-8.5+1d"
    options = {"from_": "2027-03-01", "days": 60, "weekdays": "fri", "seconds": True}
    sunsets_s = Sky(*antwerp).crossings(None, instant(2027, 3, 5), instant(2027, 4, 24))[1]
    starts_s = [start_s for start_s, _ in stretches(antwerp, events=shabbat, **options)]
    assert starts_s == pytest.approx(list(sunsets_s[::7] - 18 * 60), abs=1, rel=0)
    assert "warning" not in cli("table", "51.22,4.4", "--events", shabbat, "--weekdays", "fri").err


def test_a_start_that_is_moved_gets_one_warning(cli):
    err = cli("feed", BERLIN, "--events", "sunset-14h..sunrise", "--html").err
    assert err.count("'sunset-14h..sunrise' would overlap") == 1
    assert "overlap" not in cli("feed", TROMSO, "--events", "sunset..sunset,noon..sunset").err


def test_an_alarm_on_an_all_day_event_counts_from_the_time_that_it_shows():
    def alarms(place, **options):
        data = sunical.feed(place, alarm=["15m", "1d"], no_notices=True, **options)
        return {
            event.summary.value: [alarm.trigger.value for alarm in event.valarm_list]
            for event in vobject.readOne(data.decode()).vevent_list
        }

    def before(*fields):
        return [datetime(*fields, tzinfo=UTC) - each for each in lead]

    lead = (timedelta(minutes=15), timedelta(days=1))
    from_midnight = [-each for each in lead]
    june = {"from_": "2027-06-21", "days": 1}
    # The USNO lists the solstice at 14:11 UT.
    assert alarms(BERLIN, events="seasons,extremes", **june) == {
        "Summer solstice 16:11": before(2027, 6, 21, 14, 11),
        "Longest day 16h 50m": from_midnight,
    }
    # From hard-days.csv: sunrise at 05:52:31, seven hours behind UT.
    day = alarms("34.18,-118.98", events="day", from_="2022-07-10", days=1)
    assert list(day.values()) == [before(2022, 7, 10, 12, 53)]
    assert list(alarms(TROMSO, events="day", **june).values()) == [from_midnight]
