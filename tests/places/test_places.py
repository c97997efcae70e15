"""Which place a name or a code means."""

import re

import pytest
from support.places import point_of

from sunical.places.place import find_place


@pytest.mark.parametrize(
    ("query", "latitude", "longitude"),
    [
        ("Reykjavik", 64.1, -21.9), ("TROMSO", 69.6, 19.0), ("Tromsø, Norway", 69.6, 19.0),
        ("Bombay", 19.1, 72.9), ("Calcutta", 22.6, 88.4), ("München", 48.1, 11.6),
        ("Mu\u0308nchen, Deutschland", 48.1, 11.6), ("東京", 35.7, 139.7), ("Москва", 55.8, 37.6),
        ("Paris", 48.9, 2.3), ("Rome", 41.9, 12.5), ("Louisville, CO", 40.0, -105.1),
        ("Portland", 45.5, -122.7), ("Portland, Maine", 43.7, -70.3),
        ("portland maine", 43.7, -70.3),
        ("Portland, ME, USA", 43.7, -70.3), ("London, Ontario, Canada", 43.0, -81.2),
        ("Perth, Scotland", 56.4, -3.4), ("Saint Louis, Missouri", 38.6, -90.2),
        ("Newton, North Carolina", 35.7, -81.2), ("Aken, Germany", 51.9, 12.0),
        ("Dili", -8.6, 125.6),
        ("Zion, IL", 42.4, -87.8), ("Toronto, CA", 43.7, -79.4), ("Gasteiz / Vitoria", 42.8, -2.7),
        ("Bombay, India", 19.1, 72.9), ("Cologne", 50.9, 7.0), ("Roma", 41.9, 12.5),
        ("Hallstatt", 47.6, 13.6), ("Hel", 54.6, 18.8), ("Salisbury, UK", 51.1, -1.8),
        ("Muenchen", 48.1, 11.6), ("Aarhus", 56.2, 10.2), ("St. Paul", 44.9, -93.1),
        ("Mt. Vernon, NY", 40.9, -73.8), ("Ft Myers FL", 26.6, -81.9),
        ("Paris 15 Vaugirard France", 48.8, 2.3), ("Frankfurt, Oder", 52.3, 14.6),
        # Regions, by English name, local name and code.
        ("London, Ontario", 43.0, -81.2), ("London, ON", 43.0, -81.2),
        ("London Ontario Canada", 43.0, -81.2), ("London, CA-ON", 43.0, -81.2),
        ("Friedberg, Hessen", 50.3, 8.8), ("Friedberg, Hesse", 50.3, 8.8),
        ("Friedberg (Bayern)", 48.4, 11.0), ("Friedberg, Steiermark", 47.4, 16.1),
        ("Newcastle, NSW", -32.9, 151.8), ("Perth, WA", -32.0, 115.9),
        ("Richmond, B.C.", 49.2, -123.1), ("Hyderabad, Sindh", 25.4, 68.4),
        ("Mérida, Yucatán", 21.0, -89.6), ("Mérida, Extremadura", 38.9, -6.3),
        ("Saint-Denis, Île-de-France", 48.9, 2.4), ("Hengelo, Overijssel", 52.3, 6.8),
        ("Bergen, Noord-Holland", 52.7, 4.7), ("Baden, Niederösterreich", 48.0, 16.2),
        ("Santa Maria, RS", -29.7, -53.8), ("Boulder, Colo.", 40.0, -105.3),
        ("Aurora, CO", 39.7, -104.8), ("Milan, MI", 42.1, -83.7),
        # With a postcode or a county, where the rest leaves one place.
        ("Arlington, WA 98223", 48.2, -122.1), ("Arlington WA 98223-1234, USA", 48.2, -122.1),
        ("London, ON N6A 3K7", 43.0, -81.2), ("Pozoblanco, Córdoba", 38.4, -4.8),
    ],
)  # fmt: skip
def test_the_first_town(query, latitude, longitude):
    assert find_place(query, can_ask=False).point == pytest.approx((latitude, longitude), abs=0.1)


@pytest.mark.parametrize(
    ("query", "also"),
    [("Whitby", "Whitby, England"), ("Perth", "Perth, Scotland"), ("Milan, MI", "Milan, Lombardy")],
)
def test_a_sure_name_names_its_namesakes(cli, query, also):
    assert re.search(f"Took '{query}' as .* Also: {also}", cli("table", query, "--days", 1).err)


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("Reykjavick", "Reykjavík, Capital Region, Iceland"),
        ("Paris, Japan", "Paris, Île-de-France, France"),
        ("Salem, IN", '"Salem, Indiana, United States"'),
        ("Richmond, CA", "both a state and a country"),
        ("Rejkjawik", "Reykjavík"),
        ("Hallstattt", "Hallstatt, Upper Austria"),
        ("Sprngfield, MA", 'Did you mean:\n  "Springfield, Massachusetts'),
        ("egll", "London Heathrow Airport"),
        ("Germany", 'is a country, not a town. Name a town there, such as "Berlin, Germany'),
        ("Florida, Florida", "Uruguay"),
        ("98223", "Postcodes are not known"),
        ("SW1A 1AA", "Postcodes are not known"),
        ("98223, USA", "Postcodes are not known"),
        ("Qqzzxx", "coordinates"),
        ("Albuquerque, Ontario", "New Mexico"),
    ],
)
def test_no_match_is_an_error_with_suggestions(cli, query, advice):
    assert advice in cli("feed", query, status=2).err


def test_places_lists_matches_with_credit(cli):
    result = cli("places", "Portland")
    assert re.search(
        r"Portland +Maine +United States +[\d,]+ +43\.\d+,-70\.\d+ +America/New_York", result.out
    )
    assert "GeoNames" in result.err
    assert "Indiana" in result.out  # A village.


@pytest.mark.parametrize(
    ("query", "reason", "choice"),
    [
        ("Keswick, Cumbria", "not by county", 'Use one of:\n  "Keswick, England, United Kingdom"'),
        ("Arlington 98223", "postcodes are not known", '"Arlington, Washington, United States"'),
        ("Newport, Shropshire, UK", "not by county", "52.76"),
        ("Springfield, Washington County", "not by county", "more, which 'sunical places' lists"),
    ],
)
def test_what_cannot_be_checked_stops_and_lists_forms_that_work(cli, query, reason, choice):
    err = cli("feed", query, status=2).err
    assert reason in err
    assert choice in err
    for line in err.splitlines()[1:]:
        if position := re.search(r"(-?[\d.]+),(-?\d+\.\d+)", line):
            selector = line.split("  ")[1].strip('"')
            assert point_of(selector) == tuple(map(float, position.groups()))


@pytest.mark.parametrize(
    ("query", "latitude", "longitude"),
    [
        ("BOS", 42.4, -71.1), ("bos", 42.4, -71.1), ("KBOS", 42.4, -71.0), ("LHR", 51.5, -0.5),
        ("EGLL", 51.5, -0.5), ("LON", 51.5, -0.1), ("VIE", 48.2, 16.4), ("BOS, MA", 42.4, -71.1),
        ("LA", 34.1, -118.2), ("Bős", 47.9, 17.6), ("Ulm", 48.4, 10.0), ("OSLO", 59.9, 10.7),
        ("LIMA", -12.0, -77.0), ("HCMC", 10.8, 106.6), ("MAD", 40.4, -3.7),
        ("Washington", 38.9, -77.0), ("Norway, Michigan", 45.8, -87.9), ("Singapore", 1.3, 103.9),
        ("New York", 40.7, -74.0), ("Luxembourg", 49.6, 6.1), ("Buenos Aires", -34.6, -58.4),
        ("Santiago", -33.5, -70.6), ("Bethlehem, PA", 40.6, -75.4), ("Moscow", 55.8, 37.6),
        ("Cologne", 50.9, 7.0), ("Bombay", 19.1, 72.9), ("Frankfurt", 50.1, 8.7),
        ("Bergamo", 45.7, 9.7), ("Halle, Belgium", 50.7, 4.2), ("Aurora, CO", 39.7, -104.8),
        ("Arlington, WA 98223", 48.2, -122.1), ("Pozoblanco, Córdoba", 38.4, -4.8),
    ],
)  # fmt: skip
def test_a_sure_name(cli, query, latitude, longitude):
    assert point_of(query) == pytest.approx((latitude, longitude), abs=0.1)
    assert "warning" not in cli("table", query, "--days", 1).err


def test_a_named_place_has_its_region_and_country():
    place = find_place("Friedberg, Bayern")
    assert (place.region, place.country) == ("Bavaria", "Germany")
