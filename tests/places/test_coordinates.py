"""Coordinates, as people type and paste them."""

import contextlib

import pytest
from hypothesis import given, settings
from support.places import point_of
from support.strategies import scraps

from sunical import InputError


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
    assert point_of(text) == pytest.approx((64.15, -21.95))


def test_a_negative_angle_under_one_degree():
    assert point_of("-0°30' -33°15'") == (-0.5, -33.25)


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
        point_of(text)


@pytest.mark.slow
@settings(max_examples=1000)
@given(scraps(*"0123456789.,;- :°'\"NSEW", "deg", "nan", "64.15", "9" * 400))
def test_coordinates_parse_or_are_refused(text):
    with contextlib.suppress(InputError):
        latitude, longitude = point_of(text)
        assert abs(latitude) <= 90
        assert abs(longitude) <= 180
