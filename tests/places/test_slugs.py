"""Slugs: the names of places in paths."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sunical.places.place import find_place
from sunical.places.slugs import parse_slug, slugify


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
