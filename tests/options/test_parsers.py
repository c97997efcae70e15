"""Parsing dates, spans and the values of other options."""

import contextlib
from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, all_day
from support.strategies import scraps
from support.sweeps import slow_except

import sunical
from sunical import InputError
from sunical.options.table import OPTIONS
from sunical.web import create_app


def calendar_date(text):
    return sunical.table((0, 0), tz="UTC", from_=text, days=1, events="noon")[0].date


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-04",
        "2027/3/4",
        "2027.3.4",
        "20270304",
        "4 March 2027",
        "4th mar 2027",
        "March 4, 2027",
        "04-Mar-2027",
    ],
)
def test_dates(text):
    assert calendar_date(text) == date(2027, 3, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03/04/2027", "ambiguous"),
        ("3.4.27", "ambiguous"),
        ("2027-02-29", "no date"),
        ("1899-12-31", "1900 to 2100"),
        ("4 Marhc 2027", "'mar'"),
        ("soon", "cannot read"),
    ],
)
def test_faulty_dates(text, message):
    with pytest.raises(InputError, match=message):
        calendar_date(text)


@pytest.mark.parametrize(
    ("options", "feed_span", "table_span"),
    [
        ({}, "2027-01-01 2028-12-31", "2027-01-05 2027-01-11"),
        ({"year": 2030}, "2030-01-01 2030-12-31", None),
        ({"years": 3}, "2027-01-01 2029-12-31", None),
        ({"year": 2030, "years": 2}, "2030-01-01 2031-12-31", None),
        ({"days": 3}, "2027-01-05 2027-01-07", None),
        ({"from_": "2028-02-29"}, "2028-02-29 2030-02-28", "2028-02-29 2028-03-06"),
        ({"to": "2027-02-01"}, "2027-01-01 2027-02-01", "2027-01-05 2027-02-01"),
        ({"from_": "2027-03-01", "to": date(2027, 3, 1)}, "2027-03-01 2027-03-01", None),
        ({"days": 1, "tz": "Pacific/Kiritimati"}, "2027-01-06 2027-01-06", None),
    ],
)
def test_spans(options, feed_span, table_span):
    lines = all_day(BERLIN, events="day", no_notices=True, **options)
    assert f"{lines[0].start} {lines[-1].start}" == feed_span
    days = sunical.table(BERLIN, **options)
    assert f"{days[0].date} {days[-1].date}" == (table_span or feed_span)


@pytest.mark.slow
@settings(max_examples=1000)
@given(scraps(*"0123/-. ", "2027", "0000", "March", "ju", "31"))
def test_dates_parse_or_are_refused(text):
    with contextlib.suppress(InputError):
        assert 1900 <= calendar_date(text).year <= 2100


anything = st.recursive(
    st.booleans()
    | st.integers()
    | st.floats()
    | st.text()
    | st.dates()
    | st.datetimes()
    | st.just(10**400),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=4,
)


@pytest.mark.slow
@pytest.mark.parametrize("key", slow_except(sorted(OPTIONS.keys() - {"horizon"}), "events", "from"))
@given(value=anything)
def test_any_value_of_an_option_parses_or_is_refused(key, value):
    with contextlib.suppress(InputError):
        assert OPTIONS[key].parse(value) is not None


def test_an_option_reads_what_a_file_reads():
    for day in ("3 avril 2027", "3. April 2027", "Sat, April 3rd, 2027", "3-Apr-27", "46480"):
        assert sunical.table(BERLIN, from_=day, days=1)[0].date == date(2027, 4, 3)
    assert sunical.table(BERLIN, from_="13/04/2027", days=1)[0].date == date(2027, 4, 13)
    expected = sunical.now(BERLIN, at=datetime(2027, 4, 3, 12, 30, tzinfo=UTC))
    for at in ("3 avril 2027 14h30", "2027-04-03, 2:30 p.m.", "20270403T1230Z", "3 Apr 2027 14.30"):
        assert sunical.now(BERLIN, at=at) == expected
    assert sunical.now(BERLIN, at="14h30") == sunical.now(BERLIN, at="today 2:30pm")
    for alarm in ("2 hours", "2:00", "2h00", "1 hr 60 mins", "7200 secs"):
        assert b"TRIGGER:-PT2H\r" in sunical.feed(BERLIN, days=1, alarm=alarm)


@pytest.mark.parametrize("url", ["https://a.org:99999/", "http://a.org:0", "https://a.org/a.html"])
def test_a_faulty_base_url(url):
    with pytest.raises(InputError, match="folder's address"):
        create_app(url)
