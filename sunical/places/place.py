"""A place, from a name, a code, coordinates or a map link."""

from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, located
from sunical.places import zone_checks
from sunical.places.coordinates import (
    describe,
    looks_like_coordinates,
    parse_angle,
    parse_coordinates,
)
from sunical.places.links import is_link, parse_link
from sunical.places.slugs import slugify
from sunical.places.zones import clock_gap, keep_the_same_time, zones_on_map

# A town's coordinates rounded to 0.01° are still this close to it.
_IN_TOWN_KM = 0.8


class Place(NamedTuple):
    name: str
    slug: str
    latitude: float
    longitude: float
    zone: str | None = None  # Set for a named place. For coordinates it is looked up when needed.
    region: str = ""
    country: str = ""
    town_id: int = 0  # GeoNames' id, for a town found by name.
    rival_zone: str = ""  # The other zone, where the sources disagree about a named place.
    bare_name: str = ""  # The name that was looked up, if it had no comma and so no region.
    spelling: str = ""  # The name to show for a town that was looked up, as it was typed.


def is_position(text: str) -> bool:
    """Whether the text is coordinates or a link, even faulty ones, and so not a name to look up."""
    return is_link(text) or looks_like_coordinates(text)


def find_place(given: object, name: str | None = None) -> Place:
    """The place for a text or a pair of angles. `name` is the user's display name, if any."""
    if isinstance(given, tuple | list) and len(given) == 2:
        return place_at(parse_angle(given[0], "latitude"), parse_angle(given[1], "longitude"), name)
    with located("the place"):
        text = values.line(given, limits.TEXT_CHARACTERS)
        if not is_link(text):
            limits.check(len(text), limits.NAME_CHARACTERS, "characters")
    if is_position(text):
        return place_at(*(parse_link if is_link(text) else parse_coordinates)(text), name)

    from sunical.places.gazetteer import choose_town
    from sunical.places.spelling import spelling

    town = choose_town(text)
    # The slug is from what was typed, since GeoNames can respell a town and a path must not move.
    return place_at(town.latitude, town.longitude, name or text)._replace(
        name=name or town.name,
        zone=town.zone,
        region=town.region,
        country=town.country,
        town_id=town.id,
        rival_zone=town.rival_zone,
        bare_name="" if "," in text else text,
        spelling="" if name else spelling(town, text),
    )


def place_at(latitude: float, longitude: float, name: str | None = None) -> Place:
    position = describe(latitude, longitude)
    slug = slugify(name or "") or slugify(position.replace("°", ""))
    return Place(name or position, slug, latitude, longitude)


def own_zone(place: Place) -> str:
    """The zone to use when none is given."""
    if zones := _local_zones(place):
        return zones[0]
    raise InputError(
        f"no time zone is known at {place.latitude},{place.longitude}. Give one with --tz."
    )


def check_zone(place: Place, zone: str, is_chosen: bool, first_day: int, last_day: int) -> None:
    """Warn where the zone in use may be wrong for the place on these days."""
    if not is_chosen:
        zone_checks.check_rivals(place.name, _local_zones(place), first_day, last_day)
        return
    if zone_checks.is_placeless(zone):
        zone_checks.check_against_local(zone, _local_zones(place), first_day, last_day)
    elif place.bare_name and place.zone and clock_gap(zone, place.zone, first_day, last_day):
        from sunical.places.gazetteer import warn_of_namesake_in

        warn_of_namesake_in(zone, place.bare_name)
    zone_checks.check_against_longitude(zone, place.latitude, place.longitude)


def _local_zones(place: Place) -> list[str]:
    """The place's possible zones, likeliest first.

    Coordinates get the zone map's answer, except in a town where the gazetteer disputes the map.
    """
    if place.zone:
        return [place.zone, *filter(None, [place.rival_zone])]

    from sunical.places.towns import disputed_town_at

    point = place.latitude, place.longitude
    zones = zones_on_map(*point)
    town = disputed_town_at(*point, _IN_TOWN_KM) if len(zones) == 1 else None
    if not town or zones[0] not in (town.zone, town.rival_zone):
        return zones
    if keep_the_same_time(town.zone, town.rival_zone):
        return list(dict.fromkeys([*zones, town.zone, town.rival_zone]))
    return [town.zone, town.rival_zone]
