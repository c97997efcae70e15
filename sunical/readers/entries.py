"""Turn a file's entries into places, each sure and with a unique slug."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import nullcontext
from itertools import groupby, product
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, collected, located, note, report, show, unknown
from sunical.places.coordinates import Point, describe, distance_km, is_position, parse_angle
from sunical.places.folding import fold
from sunical.places.gazetteer import named
from sunical.places.place import Place, find_place, look_up, place_at
from sunical.places.published import remembering
from sunical.places.ranking import Doubt, refusal
from sunical.places.slugs import parse_slug, slugify
from sunical.readers.tables import heading
from sunical.readers.textfiles import Table, first_few, setting

PLACE_KEYS = ("place", "slug", "latitude", "longitude", "region", "country")
NOT_HEIGHT = (
    "Sunrise depends on `height` above the surrounding land or sea, not on height above sea level."
)
_OWN_OPTIONS = ("timezone", "height")
_PATTERN_FIELDS = ("name", "region", "country", "position")
_FIELD = re.compile(r"\{([^{}]*)\}")
_MOST_NAMED = 20  # How many places an error lists for each shared slug.
_MOST_ALIASES = 20
_MISPLACED_KM = 300  # From every town of its name.

# One of a site file's [[places]], or a list's row under the same keys.
Entry = Table


class ListEntry(Entry):
    """An entry from a list of places, with the values that a site file has no keys for."""

    def __init__(
        self, entry: Entry, cells: dict[str, str], venue: str = "", town: str = ""
    ) -> None:
        super().__init__(entry)
        self.cells = cells  # Other cells that tell rows apart, by their columns' `heading`.
        self.town = town  # The one that a row names beside its position.
        # A venue is the name to show, but 0.2.0 made the slug without it, and paths must not move.
        self.name_in_slug: str | None = None
        if venue:
            self.name_in_slug, self["name"] = str(entry.get("name", "")), venue


class Lookup(NamedTuple):
    """A place to look up by name. For a spreadsheet's row, the slug has its region and country."""

    query: str
    slug_text: str
    doubt: Doubt | None = None  # One that the row's other cells raise.


Located = Sequence[tuple[object, Entry]]  # Each entry, after its file and line.
Kept = Callable[[Point], bool]


def entry_places(entries: Located, pattern: str = "", is_kept: Kept | None = None) -> list[Place]:
    """Return each entry's place, or raise one error with every doubt in the file.

    Stops and plans are not in the public record, so for them `is_kept` says what is published.
    """
    places = []
    # Say which towns were taken only once they are sure.
    with collected() as taken, remembering(None) if is_kept else nullcontext():
        for where, entry in entries:
            with located(where):
                places.append(_place(entry, pattern))
    # A file's rows vouch for each other. Several rows in a run at one place count as one.
    runs = [list(run) for _, run in groupby(range(len(places)), lambda at: places[at].point)]
    doubts = {at: place.doubt for at, place in enumerate(places) if place.doubt}
    for number, run in enumerate(runs):
        beside = (places[each[0]] for each in runs[max(number - 1, 0) : number + 2] if each != run)
        points = [place.point for place in beside if not place.doubt]
        doubts |= {at: doubt for at in run if (doubt := places[at].doubt_beside(points))}
    errors = []
    for at, doubt in sorted(doubts.items()):
        (where, entry), place = entries[at], places[at]
        if is_kept and is_kept(place.point):
            note(f"Kept {show(place.query)} in {place.country}, where it is published.")
        else:
            slug = "" if is_kept or "slug" in entry else place.slug
            errors.append(refusal(place.query, doubt, slug).at(where))
    if errors[1:]:
        raise InputError("\n".join([f"{len(errors):,} names are in doubt.", *map(str, errors)]))
    if errors:
        raise errors[0]
    report(*taken)
    return places


def listed_places(entries: Located, is_kept: Kept = lambda _: False) -> list[tuple[Place, Table]]:
    """Return the places of a trip's stops or of plans, and any zone or height in their rows."""
    options = ({key: row[key] for key in _OWN_OPTIONS if key in row} for _, row in entries)
    return list(zip(entry_places(entries, is_kept=is_kept), options, strict=True))


def _place(entry: Entry, pattern: str) -> Place:
    """Return an entry's place. `pattern` makes the slug, unless the entry gives one."""
    listed = entry if isinstance(entry, ListEntry) else ListEntry(entry, cells={})
    shown = setting(entry, "name", values.line) or None
    name = shown if listed.name_in_slug is None else listed.name_in_slug or None
    filled = (key for key in ("region", "country") if entry.get(key, "") != "")
    areas = {key: setting(entry, key, values.line) for key in filled}
    axes = [axis for axis in ("latitude", "longitude") if axis in entry]
    given = entry.get("place", name)
    if isinstance(given, str) and not is_position(given.strip()):
        given = Lookup(", ".join([given, *areas.values()]), name or given)

    def finish(place: Place) -> Place:
        region, country = areas.get("region", place.region), areas.get("country", place.country)
        place = place._replace(name=shown or place.name, region=region, country=country)
        # The slug is from what was typed, since GeoNames can respell a town and paths cannot move.
        typed = name or place.query.partition(",")[0] or place.slug
        patterned = pattern and _slug(place, typed, listed.cells, pattern)
        return place._replace(slug=setting(entry, "slug", parse_slug) or patterned or place.slug)

    if len(axes) == 2 and "place" not in entry:
        latitude, longitude = (parse_angle(entry[axis], axis) for axis in axes)
        place = place_at(latitude, longitude, name)
        if name and latitude == longitude == 0:  # Other programs write that for no position.
            raise InputError(
                f"{show(name)} is at 0,0, in the Atlantic. Fill in its position. "
                'If it is there, write "0,0" as its place.'
            )
    elif axes or given is None:
        raise InputError("give either a place by name, or both latitude and longitude.")
    elif isinstance(given, Lookup):
        place = look_up(given.query, name, given.slug_text, finish, aliases_in(entry))
        return place._replace(doubt=given.doubt or place.doubt) if place.can_move else place
    else:
        place = find_place(given, name if "place" in entry else None)
    for each in filter(None, [name or shown, listed.town]):
        _check_position(each, place)
    return finish(place)


def _check_position(name: str, place: Place) -> None:
    """Refuse coordinates that are a town's of that name, but swapped or with a wrong sign."""
    towns = [town for town, _ in named(fold(name), fold(name.partition(",")[0]))]
    if any(distance_km(town.point, place.point) <= _MISPLACED_KM for town in towns):
        return
    for town, (first, second) in product(towns, (place.point, place.point[::-1])):
        for point in product((first, -first), (second, -second)):
            if abs(point[0]) <= 90 and town.is_at(point):
                is_swapped = abs(first) != abs(place.latitude)
                slip = "Are latitude and longitude swapped?" if is_swapped else "Is a sign wrong?"
                raise InputError(
                    f"{show(name)} is not near {place.latitude},{place.longitude}. {slip} "
                    f"{town.full_name} is at {point[0]},{point[1]}. If it is another place, "
                    "add a word to its name."
                )


def aliases_in(table: Table) -> list[str]:
    """Return the earlier names of a place or a feed."""
    with located("aliases"):
        given = values.items(table.get("aliases", []), _MOST_ALIASES, "aliases")
        return [parse_slug(alias, "alias") for alias in dict.fromkeys(given)]


def parse_slug_pattern(value: object) -> str:
    pattern = values.line(value)
    if not _FIELD.search(pattern) or not re.fullmatch(r"[a-z0-9-]*", _FIELD.sub("", pattern)):
        raise InputError(
            f"{show(pattern)} should be fields in braces, with a-z, 0-9 or - between them, "
            'as in "{name}-{region}".'
        )
    return pattern


def pattern_columns(pattern: str, headers: Collection[str]) -> set[str]:
    """Return the `heading` of each column that a slug pattern names. Refuse an unknown field."""
    known = {heading(text): text for text in (*headers, *_PATTERN_FIELDS) if heading(text)}
    for field in _FIELD.findall(pattern):
        if heading(field) not in known:
            raise unknown("field in the slug pattern", field, known.values())
    return set(map(heading, _FIELD.findall(pattern))).difference(_PATTERN_FIELDS)


def _slug(place: Place, name: str, cells: dict[str, str], pattern: str) -> str:
    position = describe(place.latitude, place.longitude).replace("°", "")
    own = {"name": name, "region": place.region, "country": place.country, "position": position}
    fields = cells | own
    return slugify(_FIELD.sub(lambda field: fields.get(heading(field[1]), ""), pattern))


def check_slugs(claims: Iterable[tuple[str, str, object]]) -> None:
    """Refuse places that share a slug. Each claim is a slug, a name, and its location in a file.

    We never add numbers to tell slugs apart, since a path would then depend on the other places.
    """
    owners = defaultdict(list)
    for slug, name, where in claims:
        owners[slug].append(f"{show(name)} ({where})")
    shared = ((slug, places) for slug, places in owners.items() if len(places) > 1)
    if lines := [f"\n  {show(slug)}: {first_few(places, _MOST_NAMED)}" for slug, places in shared]:
        raise InputError(
            f"some places have the same slug, and so the same path:{''.join(lines)}\n"
            'Tell them apart with a pattern: --slug "{name}-{region}", or slug = "{name}-{region}" '
            "under [site]. It can also have {country}, {position} or any column's header, and "
            "moves every path. Or give these places a slug each, which moves no other."
        )
