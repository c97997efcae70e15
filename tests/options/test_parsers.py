"""Parsing dates, spans and the values of other options."""

import contextlib
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, all_day
from support.strategies import scraps
from support.sweeps import slow_except

import sunical
from sunical import InputError
from sunical.options.dates import parse_date
from sunical.options.table import OPTIONS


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
    assert parse_date(text) == date(2027, 3, 4)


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
        parse_date(text)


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
        assert 1900 <= parse_date(text).year <= 2100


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
