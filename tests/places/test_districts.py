"""A city as a qualifier, and a dot with no space after it."""

import pytest
from support.places import point_of

from sunical import InputError
from sunical.places.place import find_place
from sunical.places.ranking import suggest


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("Soho, London", (51.51, -0.14)),
        ("Soho London", (51.51, -0.14)),
        ("Soho, London W1D 3QU, UK", (51.51, -0.14)),
        ("Kensington, London", (51.50, -0.19)),  # Not the larger one in Liverpool.
        ("Hollywood, Los Angeles", (34.10, -118.33)),
        ("Venice, Los Angeles, CA", (33.99, -118.46)),
        ("Harlem, New York City", (40.81, -73.95)),
        ("Richmond, Melbourne", (-37.82, 145.00)),
        ("Pasing, München", (48.14, 11.46)),
    ],
)
def test_a_district_of_a_city(text, point, caplog):
    assert point_of(text) == pytest.approx(point, abs=0.02)
    assert suggest(text)[0].point == pytest.approx(point, abs=0.02)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize(
    ("text", "city"),
    [
        ("Schwabing, München", "Munich, Bavaria, Germany"),
        ("Soho, New York", "New York City, New York, United States"),
        ("Richmond, Hamburg", "Hamburg, Germany"),
    ],
)
def test_the_city_is_offered_for_a_district_that_is_not_known(text, city):
    with pytest.raises(InputError, match=f'"{city}"'):
        point_of(text)
    assert suggest(text)[0].full_name == city


def test_the_only_town_of_a_name_is_not_taken_for_a_district_elsewhere():
    with pytest.raises(InputError, match=r'(?s)"Köln, North.*"Pasing, Bavaria'):
        point_of("Pasing, Köln")


@pytest.mark.parametrize("text", ["Glendale, LA", "Upland, Ontario"])
def test_a_region_is_not_read_as_a_city_elsewhere(text):
    with pytest.raises(InputError, match=r"no place matches [^.]*\. With that name"):
        point_of(text)


@pytest.mark.parametrize("text", ["St.Louis, MO", "St.Gallen", "ft.worth", "Sault Ste.Marie, MI"])
def test_a_dot_needs_no_space_after_it(text):
    assert find_place(text)[:5] == find_place(text.replace(".", ". "))[:5]


def test_the_command_lists_districts(cli):
    result = cli("places", "Hollywood, Los Angeles")
    assert "California" in result.out
    assert "Florida" not in result.out
