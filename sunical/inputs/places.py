"""A place, from a name or from coordinates."""

from typing import NamedTuple

from sunical.errors import located
from sunical.inputs import values
from sunical.inputs.coordinates import (
    describe,
    looks_like_coordinates,
    parse_angle,
    parse_coordinates,
)
from sunical.inputs.slugs import slugify


class Place(NamedTuple):
    name: str
    slug: str
    latitude: float
    longitude: float
    zone: str | None = None  # A named place's own. Coordinates are looked up only if need be.


def find_place(given: object, name: str | None = None) -> Place:
    """`name` is the display name, if the user chose one."""
    if isinstance(given, tuple | list) and len(given) == 2:
        return place_at(parse_angle(given[0], "latitude"), parse_angle(given[1], "longitude"), name)
    with located("the place"):
        text = values.line(given)
    if looks_like_coordinates(text):
        return place_at(*parse_coordinates(text), name)

    from sunical.inputs.gazetteer import choose_town

    town = choose_town(text)
    # From what was typed, since GeoNames can respell a town and a path must not move.
    place = place_at(town.latitude, town.longitude, name or text)
    return place._replace(name=name or town.name, zone=town.zone)


def place_at(latitude: float, longitude: float, name: str | None = None) -> Place:
    position = describe(latitude, longitude)
    slug = slugify(name or "") or slugify(position.replace("°", ""))
    return Place(name or position, slug, latitude, longitude)
