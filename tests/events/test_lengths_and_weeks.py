"""`longer than` and `shorter than`; `weekly-latest` and `weekly-earliest`."""

import re
from datetime import date, datetime, timedelta
from itertools import groupby

import pytest
from support.feeds import (
    BERLIN,
    REYKJAVIK,
    TROMSO,
    feed,
    occurrences,
    read,
    solved,
    tidied,
    timed,
    uid_of,
)

import sunical
from sunical.web import app

YEAR = {"year": 2027, "seconds": True}


@pytest.mark.parametrize(
    ("place", "period", "hours"),
    [(BERLIN, "dark and moon-down", 2), (TROMSO, "daylight", 20), (TROMSO, "moon-up", 144)],
)
def test_lengths_divide_a_periods_occurrences(place, period, hours):
    def times(text, **span):
        return [(each.start, each.end) for each in timed(place, events=text, **YEAR | span)]

    every, length = times(period), timedelta(hours=hours)
    longer = [(start, end) for start, end in every if end - start > length]
    shorter = [(start, end) for start, end in every if end - start < length]
    assert longer and times(f"{period} longer than {hours}h") == longer
    assert shorter and times(f"{period} shorter than {hours} hours") == shorter

    # The longest is still measured rightly when the feed ends as it begins.
    start, end = max(shorter, key=lambda each: each[1] - each[0])
    span = {"year": None, "from_": start.date() - timedelta(1), "days": 3}
    assert (start, end) in times(f"{period} shorter than {hours}h", **span)


def test_an_exact_length_is_neither_longer_nor_shorter():
    for which in ("longer", "shorter"):
        assert not occurrences(BERLIN, events=f"sunset..sunset+2h {which} than 2h", **YEAR)


def test_lengths_bind_between_or_and_during():
    typed = "noon-11h during dark or night LONGER THAN 2h shorter than 9h on fri"
    meant = "(noon-11h during (((dark or night) longer than 2h) shorter than 9h)) on fri"
    assert solved(typed) == solved(meant) == solved(*tidied(typed))
    dark, night = "band:-90.0:-18.0", "band:-90.0:None"
    pinned = f"during(noon-39600s,shorter(longer(or({dark},{night}),7200s),32400s))"
    assert solved(typed)[0][0].endswith(uid_of(f"on({pinned},4,0.1.2.3.4.5.6.7.8.9.10.11)"))


def test_an_address_keeps_the_spaces_in_a_rule():
    events = "dark longer than 2h in 1 dec..3 dec,weekly-latest(fri, sunset+1h) on dec 5"
    served = app.test_client().get(f"/feed.ics?place={BERLIN}&year=2027&events={events}").data
    assert read(served) == feed(BERLIN, year=2027, events=events)


def clocks(place, event, **span):
    """By day: the time on the clock since that day's midnight, and the clock's offset."""
    return {
        day.date: (
            each.start.replace(tzinfo=None) - datetime.combine(day.date, datetime.min.time()),
            each.start.utcoffset(),
        )
        for day in sunical.table(place, events=event, seconds=True, **span)
        for each in day.events
    }


@pytest.mark.parametrize(
    ("place", "moment"),
    [(BERLIN, "shadow:1"), (REYKJAVIK, "sunset"), ("-33.45,-70.67", "rising:-18")],
)
@pytest.mark.parametrize(("name", "pick"), [("latest", max), ("earliest", min)])
def test_each_run_of_a_week_has_its_extreme(place, moment, name, pick):
    daily = clocks(place, moment, from_="2027-01-01", days=364)  # Friday to Thursday.
    expected = {}
    for _, run in groupby(daily, lambda day: ((day - date(2027, 1, 1)).days // 7, daily[day][1])):
        days = list(run)
        expected |= dict.fromkeys(days, pick(daily[day] for day in days))
    weekly = f"weekly-{name}(fri, {moment})"
    assert clocks(place, weekly, from_="2027-01-01", days=364) == expected
    for day in list(daily)[83:90]:  # Europe's clocks change in these.
        assert clocks(place, weekly, from_=day, days=1) == {day: expected[day]}


def test_a_day_without_the_moment_gets_the_weeks_time():
    span = {"from_": "2027-06-07", "days": 7}
    (saturday,) = clocks(BERLIN, "sunset on sat", **span).values()
    assert [*clocks(BERLIN, "weekly-latest(mon, sunset on sat)", **span).values()] == [saturday] * 7


def test_weeks_without_the_moment_get_a_notice(cli):
    events = "Isha=weekly-latest(fri, setting:-18)"
    table = cli("table", BERLIN, "--year", 2027, "--events", events).out
    first, last = re.search(r"No Isha from (\d+) May 2027 to (\d+) July", table).groups()
    assert (date(2027, 5, int(first)).weekday(), date(2027, 7, int(last)).weekday()) == (4, 3)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("sunset longer than 2h", "follows a period"),
        ("dark longer 2h", "dark longer than 2h"),
        ("dark shorter than 2", "not a duration"),
        ("dark longer than 2h and moon-down", "parentheses"),
        ("weekly-latest(sunset)", "weekly-latest(fri, sunset)"),
        ("weekly-earliest(fri, dark)", "a moment"),
        ("weekly(fri, noon)", "mean 'weekly-latest'"),
    ],
)
def test_mistakes(text, advice):
    with pytest.raises(sunical.InputError, match=re.escape(advice)):
        sunical.feed(BERLIN, events=text)
