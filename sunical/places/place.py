"""A place, from a name, a code, coordinates or a map link, and the zone that it keeps."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.places import published, suggestions, zones
from sunical.places.coordinates import (
    Point,
    describe,
    looks_like_coordinates,
    parse_angle,
    parse_coordinates,
)
from sunical.places.gazetteer import Town, disputed_town_at
from sunical.places.links import is_link, parse_link
from sunical.places.ranking import Doubt, far_from, rank
from sunical.places.slugs import slugify

_IN_TOWN_KM = 0.8  # A town's coordinates rounded to 0.01° are still this close to it.


class Place(NamedTuple):
    name: str
    slug: str
    latitude: float
    longitude: float
    zone: str | None = None  # Set for a named place. For coordinates it is looked up when needed.
    region: str = ""
    country: str = ""
    rival_zone: str = ""  # The other zone, where the sources disagree about a named place.
    spelling: str = ""  # The name to show for a town that was looked up, as it was typed.
    query: str = ""  # The text that was looked up.
    doubt: Doubt | None = None
    can_move: bool = True  # False if it is published already.
    can_ask: bool = True  # False where nobody could settle a doubt, as for a served feed.

    @property
    def point(self) -> Point:
        return self.latitude, self.longitude


def is_position(text: str) -> bool:
    """Whether the text is coordinates or a link, even faulty ones, and so not a name to look up."""
    return is_link(text) or looks_like_coordinates(text)


def find_place(given: object, name: str | None = None, can_ask: bool = True) -> Place:
    """The place for a text or a pair of angles. `name` is the user's display name, if any.

    A name in doubt is an error. If nobody can be asked, it is its first town.
    """
    if isinstance(given, tuple | list) and len(given) == 2:
        point = parse_angle(given[0], "latitude"), parse_angle(given[1], "longitude")
        return place_at(*point, name)._replace(can_ask=can_ask)
    with located("the place"):
        text = values.line(given, limits.TEXT_CHARACTERS)
        if not is_link(text):
            limits.check(len(text), limits.NAME_CHARACTERS, "characters")
    if is_position(text):
        point = (parse_link if is_link(text) else parse_coordinates)(text)
        return place_at(*point, name)._replace(can_ask=can_ask)
    place = look_up(text, name, name or text)
    if place.doubt and (can_ask or place.doubt.is_open):
        raise refusal(place, place.doubt, is_addressed=not name)
    return place._replace(can_ask=can_ask)


def place_at(latitude: float, longitude: float, name: str | None = None) -> Place:
    position = describe(latitude, longitude)
    slug = slugify(name or "") or slugify(position.replace("°", ""))
    return Place(name or position, slug, latitude, longitude)


def look_up(
    query: str,
    name: str | None,
    slug_text: str,
    finish: Callable[[Place], Place] = lambda p: p,
    aliases: Sequence[str] = (),
) -> Place:
    """The place that is published under a name, or else its first town, with any doubt."""

    def place_of(town: Town) -> Place:
        # The slug is from what was typed, since GeoNames can respell a town and paths cannot move.
        slug = place_at(*town.point, slug_text).slug
        spelling = "" if name else suggestions.spelling(town, query)
        about = town.zone, town.region, town.country, town.other_zone, spelling, query
        return finish(Place(name or town.name, slug, *town.point, *about))

    found = rank(query)
    town = kept = published.recall(query, lambda town: place_of(town).slug, aliases)
    if not town and not found.matches:
        raise suggestions.no_match(query)
    town = town or found.matches[0].town
    taken = f"{show(query)} as {town.full_name} ({town.position}, {town.zone})"
    if kept and (found.doubt or [kept] != [each.town for each in found.matches[:1]]):
        note(f"Kept {taken}, where it is published. To move it, name the other town in full.")
    elif not found.doubt:
        words, others = ", ".join(found.unchecked(town)), [t.full_name for t in found.namesakes]
        unchecked = words and f" Could not check {show(words)}, but only one place fits the rest."
        note(f"Took {taken}.{unchecked}" + f" Also: {'; '.join(others)}." * bool(others))
    place = place_of(town)._replace(doubt=None if kept else found.doubt, can_move=not kept)
    published.keep(query, place.slug, town.point)
    return place


def refusal(place: Place, doubt: Doubt, is_addressed: bool = False) -> InputError:
    """The error that asks for a choice of town."""
    keep = f'\n  To keep its address in a site, add: slug = "{place.slug}"' * is_addressed
    fault = f"{show(place.query)} is in doubt: {doubt.reason}. Use one of:"
    return InputError(fault + suggestions.choices(place.query, doubt) + keep, key="place")


def doubt_beside(place: Place, neighbours: list[Point]) -> Doubt | None:
    """Any doubt about a place, given those that stand beside it in a file."""
    if not (place.query and place.can_move):
        return None
    return far_from(neighbours, rank(place.query)) or place.doubt


def seen_from(home: Point, home_zone: str, place: Place) -> Place:
    """A plan's place. The feed's own can put its name in doubt, or settle its zone."""
    if doubt := doubt_beside(place, [home]):
        raise refusal(place, doubt)
    local = _local_zones(place)
    zone, rival, *_ = *([home_zone] if home_zone in local else local), "", ""
    return place._replace(zone=zone, rival_zone=rival)


def own_zone(place: Place) -> str:
    """The zone to use when none is given."""
    if local := _local_zones(place):
        return local[0]
    raise InputError(
        f"no time zone is known at {place.latitude},{place.longitude}. Give one with --tz."
    )


def check_zone(place: Place, zone: str, is_chosen: bool, first_day: int, last_day: int) -> None:
    """Refuse a place's own zone if it is in doubt on these days. Warn of an odd chosen one."""
    if not is_chosen:
        for rival in _local_zones(place)[1:] if place.can_ask else ():
            if gap := zones.clock_gap(zone, rival, first_day, last_day):
                raise InputError(
                    f"the time zone of {place.name} is in doubt: sources disagree, or zones "
                    f"overlap. It may be {zone}, and {gap} {rival}.",
                    hint=f'Give the right one, as in --tz {zone} or timezone = "{zone}".',
                )
        return
    if zones.is_placeless(zone):
        zones.check_against_local(zone, _local_zones(place), first_day, last_day)
    elif place.query and place.zone and zones.clock_gap(zone, place.zone, first_day, last_day):
        for town in [town for town in rank(place.query).namesakes if town.zone == zone][:1]:
            other = f'For the one that is, give "{town.full_name}".'
            warn(f"the {show(place.query)} that was taken is not in {zone}. {other}")
    zones.check_against_longitude(zone, *place.point)


def _local_zones(place: Place) -> list[str]:
    """The place's possible zones, likeliest first.

    Coordinates get the zone map's answer, except in a town where the gazetteer disputes the map.
    """
    if place.zone:
        return [place.zone, *filter(None, [place.rival_zone])]
    on_map = zones.zones_on_map(*place.point)
    town = disputed_town_at(place.point, _IN_TOWN_KM) if len(on_map) == 1 else None
    if not town or on_map[0] not in (town.zone, town.rival_zone):
        return on_map
    if zones.keep_the_same_time(town.zone, town.rival_zone):
        return list(dict.fromkeys([*on_map, town.zone, town.rival_zone]))
    return [town.zone, *filter(None, [town.other_zone])]
