"""The parsers of what people type."""

import contextlib
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, all_day, occurrences

import sunical
from sunical import InputError
from sunical.options.dates import parse_date
from sunical.options.table import OPTIONS
from sunical.places.coordinates import parse_coordinates
from sunical.places.place import find_place
from sunical.places.slugs import parse_slug, slugify


@pytest.mark.parametrize(
    "text",
    [
        "64.15,-21.95", "64.15, -21.95", "64.15 -21.95", "(64.15, −21.95)", "+64.15;-21.95",
        "64.15° N, 21.95° W", "64.15N 21.95W", "64.15n21.95w", "N64.15 W21.95", "N 64.15, W 21.95",
        "21.95W 64.15N", "64°09'N 21°57'W", "64°09′00″N 21°57′00″W", "64º 9’ 0’’ N, 21º 57’ W",
        "64°9´N,21°57`W", "64,15; -21,95", "64,15 -21,95", "64,15, -21,95", "64,15°N 21,95°W",
        "geo:64.15,-21.95", "GEO:64.15,-21.95,12;u=35", "geo:64.15,-21.95?z=11",
        "64 09 00N 21 57 00W", "N 64° 09.000 W 21° 57.0", "N64 09 W021 57", "64:09:00 -21:57:00",
        "64-09-00N 21-57-00W", "64 9 0, -21 57 0", "64°09 -21°57", "64 deg 9' 0\" N, 21 deg 57' W",
        "geo:64.15,-21.95(Office, 2nd floor)", "geo:64.15%2C-21.95;crs=WGS84",
        "geo:0,0?q=64.15,-21.95(Home)", "\u00a064.15,\u00a0-21.95\n",
    ],
)  # fmt: skip
def test_coordinates_as_people_paste_them(text):
    assert find_place(text)[2:4] == pytest.approx((64.15, -21.95))


def test_a_negative_angle_under_one_degree():
    assert parse_coordinates("-0°30' -33°15'") == (-0.5, -33.25)


@pytest.mark.parametrize(
    "text",
    [
        "91,0", "0,181", "64.15", "64,15,-21,94", "nan,nan", "inf,0", "10,nan", "1e5,2", "64N 21S",
        "-64N 21W", "64°61'N 21°W", "64.5°30'N 21°W", "1,2,3", "geo:", "64 09 21 56", "",
        "-64 -21 56", "64.15, -21 30", "64 09 N 21", "geo:1,2;crs=moon",
    ],
)  # fmt: skip
def test_faulty_coordinates_are_refused(text):
    with pytest.raises(InputError, match=r"latitude|empty"):
        find_place(text)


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


@pytest.mark.parametrize(
    ("place", "zone", "offset"),
    [
        (BERLIN, "europe/BERLIN", "+02:00"), (BERLIN, "utc", "+00:00"),
        (BERLIN, "UTC+5:30", "+05:30"),
        (BERLIN, "gmt-3", "-03:00"), (BERLIN, None, "+02:00"), ("0,-30", None, "-02:00"),
        ("-90,0", None, "+12:00"), ("-17,180", None, "+12:00"),
    ],
)  # fmt: skip
def test_zones(place, zone, offset):
    (noon,) = occurrences(place, tz=zone, from_="2040-07-01", days=1, events="noon")
    assert noon.start.isoformat().endswith(offset)


@pytest.mark.parametrize(
    ("place", "zone", "advice"),
    [
        ("44.98,93.27", "America/Chicago", "lost a minus sign? Try 44.98,-93.27"),
        ("35.68,-139.69", "Asia/Tokyo", "minus sign too many"),
        ("-43.2,-22.9", "Pacific/Auckland", "Check the zone"),
        ("19.07,72.88", "Etc/GMT+5", "signs reversed"),
        ("-17.8,177.42", "UTC", None),
        ("-13.86,-171.8", "Pacific/Apia", None),
        ("1.87,-157.4", "Pacific/Kiritimati", None),
        ("39.47,75.99", "Asia/Shanghai", None),
        ("-90,0", "Antarctica/McMurdo", None),
    ],
)
def test_a_zone_far_from_the_longitude(cli, place, zone, advice):
    err = cli("table", place, "--tz", zone).err
    assert advice in err if advice else not err


@pytest.mark.parametrize(
    ("name", "slug"),
    [
        ("Reykjavík", "reykjavik"), ("Tromsø", "tromso"), ("Mu\u0308nchen", "munchen"),
        ("Portland, Maine", "portland-maine"), ("St. John’s", "st-johns"),
        ("Þórshöfn", "thorshofn"),
        ("Łódź", "lodz"), ("Gießen", "giessen"), ("İstanbul", "istanbul"), ("Москва", "moskva"),
        ("Αθήνας", "athinas"), ("東京", "1lqs71d"), ("../../etc", "etc"), ("CON", "con-place"),
        ("x" * 99, "x" * 60), ("🌅", "1-5s-2e"), (None, "1-5s-2e"),
    ],
)  # fmt: skip
def test_slugs_are_pinned(name, slug):
    assert find_place("-1.5,2", name).slug == slug


@given(st.text())
def test_any_name_gives_a_safe_slug(name):
    slug = slugify(name)
    assert not slug or parse_slug(slug) == slug


def test_the_api_takes_every_option():
    assert {key.rstrip("_") for key in sunical.Options.__annotations__} == OPTIONS.keys()
    with pytest.raises(InputError, match="Did you mean 'events'"):
        sunical.feed(BERLIN, event="noon")


def scraps(*pieces):
    """Text that is nearly right, which reaches further into a parser than noise does."""
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=12).map("".join)


@settings(max_examples=1000)
@given(scraps(*"0123456789.,;- :°'\"NSEW", "deg", "nan", "64.15", "9" * 400))
def test_coordinates_parse_or_are_refused(text):
    with contextlib.suppress(InputError):
        latitude, longitude = parse_coordinates(text)
        assert abs(latitude) <= 90
        assert abs(longitude) <= 180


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


@pytest.mark.parametrize("key", sorted(OPTIONS.keys() - {"horizon"}))
@given(value=anything)
def test_any_value_of_an_option_parses_or_is_refused(key, value):
    with contextlib.suppress(InputError):
        assert OPTIONS[key].parse(value) is not None


def test_the_zone_rules_are_recent():
    # British Columbia keeps UTC−7 all year from 2026. Older rules give 08:02.
    (sunrise,) = occurrences("49.25,-123.12", from_="2027-01-15", days=1, events="sunrise")
    assert sunrise.title == "Sunrise 09:02"
