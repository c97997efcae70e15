"""Map links, read offline."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.places import point_of

from sunical import InputError

GOOGLE = "https://www.google.com/maps"
PIN = "!3d42.3004!4d-71.1212"


@pytest.mark.parametrize(
    "link",
    [
        "http://maps.google.com/?q=42.3004,-71.1212",
        "maps.google.co.uk/maps?hl=en&amp;q=loc:42.3004,-71.1212+(Home)&ll=1,2",
        "https://maps.google.de/maps?ll=42.3004,-71.1212&z=12",
        f"{GOOGLE}/@42.3004,-71.1212,15z?entry=ttu",
        f"{GOOGLE}/search/?api=1&query=42.3004%2C-71.1212",
        f"{GOOGLE}/search/42.3004,+-71.1212?shorturl=1",
        f"{GOOGLE}/place/dir/@42.1,-71.5,9z/data={PIN}",  # A town in Pakistan.
        f"{GOOGLE}/place/42%C2%B018'01.4%22N+71%C2%B007'16.3%22W/@40,-70,7z",
        # The pin counts: not the middle of the view, nor a place that was open before.
        f"{GOOGLE}/place/Arboretum/@42.1,-71.5,9z/data=!4m6!3m5!1s0x89{'e' * 200}!8m2{PIN}!16s",
        f"{GOOGLE}/place/Arboretum/@42.1,-71.5,9z/data=!1m7!8m2!3d1.5!4d2.5!3m5!8m2{PIN}",
        "https://maps.apple.com/?address=125%20Arborway,%20Boston&ll=42.3004,-71.1212&q=Arboretum",
        "https://maps.apple.com/place?coordinate=42.3004%2C-71.1212&name=Arboretum",
        "https://maps.apple.com/frame?center=42.3004,-71.1212&span=0.1,0.1",
        "https://www.openstreetmap.org/#map=15/42.3004/-71.1212&layers=C",
        "https://www.openstreetmap.org/?mlat=42.3004&mlon=-71.1212#map=5/40/-70",
        "https://www.openstreetmap.org/search?query=42.3004%2C%20-71.1212",
        "<https://osm.org/?lat=42.3004&lon=-71.1212&zoom=12>",
    ],
    ids=lambda link: link[8:70],
)
def test_links(link):
    assert point_of(link) == pytest.approx((42.3004, -71.1212), abs=2e-5)


def test_openstreetmaps_own_short_link_spells_its_position():
    # The example at https://wiki.openstreetmap.org/wiki/Shortlink
    assert point_of("https://osm.org/go/0EEQjE--") == pytest.approx((51.511, 0.055), abs=2e-3)


def test_it_says_when_a_link_marks_no_point(cli):
    assert "middle of its map" in cli("table", f"{GOOGLE}/@42.3,-71.1,15z").err
    assert not cli("table", "http://maps.google.com/?q=42.3004,-71.1212").err


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("https://maps.app.goo.gl/AbCd1234", "holds no coordinates.* short link"),
        ("goo.gl/maps/AbCd1234", "holds no coordinates.* short link"),
        ("https://maps.apple/p/AbCd1234", "holds no coordinates.* short link"),
        ("https://maps.apple.com/?q=Oslo&sll=42.3,-71.1", "holds no coordinates"),
        ("https://www.openstreetmap.org/node/20981158", "holds no coordinates"),
        (f"{GOOGLE}?q=98223", "holds no coordinates"),
        (f"{GOOGLE}/dir/Oslo/Bergen/@60.2,8.1,8z", "a route"),
        (f"{GOOGLE}/dir/52.52,13.40/@50.3,12.5,7z", "a route"),
        (f"{GOOGLE}/dir/Oslo//@60.2,8.1,8z/data={PIN}", "a route"),
        (f"{GOOGLE}/dir/?api=1&destination=42.3004,-71.1212", "a route"),
        ("https://maps.apple.com/directions?source=52.52,13.40&destination=48.14,11.58", "a route"),
        ("https://maps.apple.com/?daddr=Munich&ll=52.52,13.40", "a route"),
        ("https://www.openstreetmap.org/directions?from=52.52,13.40#map=7/50.3/12.5", "a route"),
        (f"{GOOGLE}?q=142.3,-71.1", "latitude '142.3'"),
        ("https://maps.example.org/?ll=37.6,55.7", "not a link to Google Maps"),
        ("geo:0,0?q=Oslo", "holds no coordinates"),
    ],
)
def test_links_that_give_no_place(link, message):
    with pytest.raises(InputError, match=message):
        point_of(link)


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(["geo:", "geo:0,0?q=", GOOGLE, "http://osm.org/", "osm.org/go/", "http://["]),
    st.lists(
        st.sampled_from([*"/?&#@,;%(-.9", "q=", "ll=", "map=", "mlat=", "1.5,2", PIN, "place/"])
        | st.text(max_size=2),
        max_size=10,
    ),
)
def test_any_link_parses_or_is_refused(start, pieces):
    with contextlib.suppress(InputError):
        latitude, longitude = point_of(start + "".join(pieces))
        assert abs(latitude) <= 90
        assert abs(longitude) <= 180


@pytest.mark.parametrize(
    "text",
    [
        "https://maps.apple.com/?q=12,14&ll=42.3004,-71.1212",
        "https://www.openstreetmap.org/query?lat=42.3004&lon=-71.1212#map=5/40/3",
        "https://www.openstreetmap.org/export/embed.html?bbox=1,2,3,4&marker=42.3004,-71.1212",
        f"{GOOGLE}/embed?pb=!1m18!1m12!1m3!1d2624.9!2d-71.1212!3d42.3004!2m3!1f0",
        "geo:40,-70?q=42.3004,-71.1212(Arboretum)",
        "42.3004 North, 71.1212 West",
        "Lat: 42.3004, Long: -71.1212",
        "42.3004\u200e, -71.1212",
    ],
)
def test_the_marked_point_wins_whatever_is_round_it(text):
    assert point_of(text) == (42.3004, -71.1212)


def test_an_o_is_not_guessed():
    with pytest.raises(InputError, match="east or west"):
        point_of("52° 31′ N, 13° 24′ O")
