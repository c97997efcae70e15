"""A place, from a name, a code, coordinates or a map link, and the zone that it keeps."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.places import published, zones
from sunical.places.coordinates import Point, describe, is_position, parse_angle, parse_position
from sunical.places.gazetteer import Town, disputed_town_at
from sunical.places.ranking import Doubt, far_from, no_match, rank, refusal, spelling
from sunical.places.slugs import slugify

_IN_TOWN_KM = 0.8  # A town's coordinates rounded to 0.01° are still this close to it.
# Western China, the widest real gap between clock and Sun, has 3.1 hours.
_WIDEST_GAP_HOURS, _DEGREES_AN_HOUR = 4, 15
_UTC = re.compile(r"(Etc/)?(UTC|UCT|Universal|Zulu)")  # Nobody takes it for local time.
_REVERSED = " Etc/GMT names have their signs reversed: write UTC+5 or UTC-5."
# Zones named for an offset or an abbreviation, such as EST or CET, and not for a place.
_PLACELESS = re.compile(r"UTC[+-].*|Etc/.*|GMT.*|Greenwich|[A-Z]{2}T(\d[A-Z]{2}T)?")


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

    def doubt_beside(self, neighbours: list[Point]) -> Doubt | None:
        """Any doubt about it, given the places that stand beside it in a file."""
        if not (self.query and self.can_move):
            return None
        return far_from(neighbours, self.query, self.point) or self.doubt


def find_place(given: object, name: str | None = None, can_ask: bool = True) -> Place:
    """The place for a text or a pair of angles. `name` is the user's display name, if any.

    A name in doubt is an error. If nobody can be asked, it is its first town.
    """
    if isinstance(given, tuple | list) and len(given) == 2:
        point = parse_angle(given[0], "latitude"), parse_angle(given[1], "longitude")
        return place_at(*point, name)._replace(can_ask=can_ask)
    with located("the place"):
        text = values.line(given, limits.TEXT_CHARACTERS)
    if is_position(text):
        return place_at(*parse_position(text), name)._replace(can_ask=can_ask)
    place = look_up(text, name, name or text)
    if place.doubt and (can_ask or place.doubt.is_open):
        raise refusal(text, place.doubt, "" if name else place.slug)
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
        typed = "" if name else spelling(town, query)
        about = town.zone, town.region, town.country, town.other_zone, typed, query
        return finish(Place(name or town.name, slug, *town.point, *about))

    with located("the place"):
        found = rank(query := values.line(query))
    town = kept = published.recall(query, lambda town: place_of(town).slug, aliases)
    if not town and not found.matches:
        raise no_match(query)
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


def seen_from(home: Point, home_zone: str, place: Place) -> Place:
    """A plan's place. The feed's own can put its name in doubt, or settle its zone."""
    if doubt := place.doubt_beside([home]):
        raise refusal(place.query, doubt)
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
    gap_to = partial(zones.clock_gap, zone, first_day=first_day, last_day=last_day)
    if not is_chosen:
        for rival in filter(gap_to, _local_zones(place)[1:] if place.can_ask else ()):
            raise InputError(
                f"the time zone of {place.name} is in doubt: sources disagree, or zones "
                f"overlap. It may be {zone}, and {gap_to(rival)} {rival}.",
                hint=f'Give the right one, as in --tz {zone} or timezone = "{zone}".',
            )
    elif not _UTC.fullmatch(zone):
        _warn_if_odd(place, zone, gap_to)


def _warn_if_odd(place: Place, zone: str, gap_to: Callable[[str], str]) -> None:
    """`gap_to` gives words for any difference between the zone's clocks and another's."""
    meridian_degrees = zones.standard_meridian_degrees(zone)
    hours = abs((meridian_degrees - place.longitude + 180) % 360 - 180) / _DEGREES_AN_HOUR
    namesakes = rank(place.query).namesakes if place.query and gap_to(own_zone(place)) else []
    if _PLACELESS.fullmatch(zone):
        if (local := _local_zones(place)) and all(map(gap_to, local)):
            is_reversed = zone.startswith("Etc/GMT") and meridian_degrees * place.longitude < 0
            why = f"That is because {gap_to(local[0])} its zone, {local[0]}."
            message = N_("{zone} is not this place's time. Leave it out.")
            warn(message, zone=zone, hint=why + _REVERSED * is_reversed)
    elif town := next((town for town in namesakes if town.zone == zone), None):
        other = f'For the one that is, give "{town.full_name}".'
        warn(f"the {show(place.query)} that was taken is not in {zone}. {other}")
    # Polar stations keep the time of whoever supplies them.
    elif hours > _WIDEST_GAP_HOURS and -65 < place.latitude < 85:
        message = N_(
            "{zone} is {hours} hours from solar time at {position}. Check the zone, that latitude "
            "is first, and that west and south have a minus sign."
        )
        warn(message, zone=zone, hours=round(hours), position="{:g},{:g}".format(*place.point))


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
