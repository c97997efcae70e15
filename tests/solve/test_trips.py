"""An event that two stops share is written once. A trip is compared with its places' own tables."""

import random
from datetime import date, timedelta
from functools import cache

import pytest
from support.feeds import feed, write

import sunical

# By the US Naval Observatory's tables, and NASA's for the eclipses, in UT.
FULL_MOON = date(2027, 2, 20)  # 23:23
EQUINOX = date(2027, 3, 20)  # 20:25
LUNAR_ECLIPSE = date(2028, 12, 31)  # 16:52
SOLAR_ECLIPSE = date(2035, 9, 2)  # 01:56, across Japan and the Pacific.
# Each of these happens once near its date, wherever it is seen.
RARE = {
    FULL_MOON: [
        "full-moon", "moon-phases", "full-moon-30h", "moon-phases-1d", "round-up(full-moon, 15m)",
        "full-moon during night", "full-moon during moon-up", "full-moon-2h..full-moon",
        "full-moon..full-moon+3d", "(full-moon-3d..full-moon) longer than 1h",
        "new-moon..full-moon", "full-moon..new-moon", "earliest(full-moon, new-moon)",
        "moon-lit(99.5, 100)", "full-moon..(full-moon+2h) and moon-lit(50, 100)",
        "full-moon else new-moon", "full-moon on sat", "not moon-lit(0, 99.9)",
    ],
    EQUINOX: ["seasons", "seasons+90m", "seasons-1h..seasons+1h", "seasons during daylight"],
    LUNAR_ECLIPSE: [
        "eclipses", "lunar-eclipse and night", "night and lunar-eclipse",
        "lunar-eclipse or solar-eclipse", "lunar-eclipse longer than 1h",
    ],
    SOLAR_ECLIPSE: ["solar-eclipse", "solar-eclipse and daylight"],
}  # fmt: skip
DAILY = [
    "sunset", "night", "moonrise", "moon-up", "22:00", "06:00..sunset",
    "dark and moon-lit(90, 100)", "sunset on fri,sat,sun", "night on sat", "day",
]  # fmt: skip
HOURS_AHEAD = {
    "Pago Pago": -11, "Honolulu": -10, "Los Angeles": -8, "New York": -5, "London": 0, "Cairo": 2,
    "Mumbai": 5.5, "Bangkok": 7, "Tokyo": 9, "Sydney": 10.5, "Auckland": 12.5, "Apia": 13,
}  # fmt: skip


@pytest.fixture(autouse=True)
def in_a_folder(cli):
    pass


def trip(*stops):
    rows = [f"{first},{last},{place}" for place, first, last in stops]
    return write("trip.csv", "\n".join(["from,to,place", *rows]))


def listed(place, events, **span):
    days = sunical.table(place, events=events, **span)
    return [(day.date, each.start, each.end) for day in days for each in day.events]


@cache
def near(place, events, day):
    """The place's one occurrence within three days, or None."""
    found = listed(place, events, from_=day - timedelta(20), to=day + timedelta(3))
    found = [each for each in found if abs(((each[2] or each[1]).date() - day).days) <= 3
             or abs((each[1].date() - day).days) <= 3]  # fmt: skip
    return found[-1] if found else None


def random_stops(rng, day):
    """Two stays that change over near a day, with a shared day, a free day or neither."""
    left, reached = rng.sample(sorted(HOURS_AHEAD), 2)
    last = day + timedelta(rng.choice([-1, 0, 0, 1]))
    first = last + timedelta(rng.choice([0, 1, 1, 1, 2]))
    return (left, day - timedelta(25), last), (reached, first, day + timedelta(5))


@pytest.mark.parametrize("count", [60, pytest.param(500, marks=pytest.mark.slow)])
def test_what_both_places_have_is_written_once(count):
    rng, seen = random.Random(count), set()
    for _ in range(count):
        day = rng.choice([FULL_MOON, *RARE])
        events, (a, b) = rng.choice(RARE[day]), random_stops(rng, day)
        own = [listed(place, events, from_=first, to=last) for place, first, last in (a, b)]
        expected = [each[1:] for each in own[0] + own[1]]
        at_a, at_b = near(a[0], events, day), near(b[0], events, day)
        if at_a and at_b and max(at_a[1], at_b[1]) <= min(e[2] or e[1] for e in (at_a, at_b)):
            in_a, in_b = (at[1:] in [e[1:] for e in own[n]] for n, at in enumerate((at_a, at_b)))
            free_days = (b[1] - a[2]).days - 1 - (HOURS_AHEAD[b[0]] - HOURS_AHEAD[a[0]] > 12.5)
            if abs(HOURS_AHEAD[b[0]] - HOURS_AHEAD[a[0]] - 12) <= 1:
                continue  # Summer time decides whether this skips a date.
            if in_a and in_b and not b[1] <= at_b[0] <= a[2]:
                expected = [e[1:] for e in own[0] + [e for e in own[1] if e[1:] != at_b[1:]]]
                seen.add("both")
            elif not in_a and not in_b and free_days <= 0:
                expected.append(at_b[1:])
                seen.add("neither")
        path = trip(a, b)
        found = [each[1:] for each in listed(path, events)]
        assert sorted(found) == sorted(expected), (events, a, b)
        assert sum(
            " · " in each.title for each in feed(path, events=events, no_notices=True)
        ) == len(found)
    assert seen == {"both", "neither"}


@pytest.mark.parametrize("count", [10, pytest.param(200, marks=pytest.mark.slow)])
def test_each_stop_keeps_its_own_daily_events(count):
    rng = random.Random(count)
    for _ in range(count):
        events, stops = rng.choice(DAILY), random_stops(rng, FULL_MOON)
        own = [feed(place, events=events, from_=first, to=last) for place, first, last in stops]
        found = feed(trip(*stops), events=events)
        expected = [e.uid for e in own[0] + own[1] if not e.title.startswith("Does not occur")]
        assert sorted(each.uid for each in found) == sorted(expected), (events, stops)


def test_every_format_lists_a_missed_event_on_the_first_day(cli):
    trip(("Tokyo", "2027-02-19", "2027-02-20"), ("London", "2027-02-21", "2027-02-22"))
    arguments = ["table", "trip.csv", "--events", "full-moon"]
    rows = cli(*arguments).out.partition("Europe/London")[2].splitlines()[3:5]
    assert [row.split()[:2] for row in rows] == [["Sun", "21"], ["Mon", "22"]]
    assert "20 Feb 23:2" in rows[0]
    assert (
        "\n2027-02-21,full-moon,Full moon,2027-02-20T23:2" in cli(*arguments, "--format", "csv").out
    )


def test_a_long_period_is_written_once_and_still_fills_each_table(cli):
    stops = [(place, f"2027-02-1{at}", "") for at, place in enumerate(["Oslo", "Rome", "Tokyo"])]
    (period,) = feed(trip(*stops), events="new-moon..full-moon")
    assert (period.title[-4:], period.end.date()) == ("Oslo", FULL_MOON)
    assert cli("table", "trip.csv", "--events", "new-moon..full-moon").out.count("All day") == 2


def test_polar_periods_are_each_places_own():
    path = trip(("Longyearbyen", "2027-06-01", ""), ("Tromso", "2027-06-03", ""))
    assert len(feed(path, events="daylight", no_notices=True)) == 2
    path = write("trip.csv", "date,place,height\n2027-06-01,Tromso,0\n2027-06-02,Tromso,1")
    uids = [each.uid for each in feed(path, events="daylight")]
    assert len(set(uids)) == len(uids)
