"""Turn a site's entries into places, each with a unique slug."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from sunical.base import values
from sunical.base.errors import log
from sunical.base.findings import InputError, show, unknown
from sunical.places.coordinates import describe, parse_angle
from sunical.places.place import Place, find_place, is_position, place_at
from sunical.places.slugs import parse_slug, slugify
from sunical.readers.tables import heading
from sunical.readers.toml_file import Table, setting

PLACE_KEYS = ("place", "slug", "latitude", "longitude", "region", "country")
NOT_HEIGHT = (
    "Sunrise depends on `height` above the surrounding land or sea, not on height above sea level."
)
_PATTERN_FIELDS = ("name", "region", "country", "position")
_FIELD = re.compile(r"\{([^{}]*)\}")
_MOST_NAMED = 20  # How many places an error lists for each shared slug.

# One of a site file's [[places]], or a list's row under the same keys.
Entry = Table
# Given a header, the key under which a caller wants that column's cells, or "".
KeyOf = Callable[[str], str]


class ListEntry(Entry):
    """An entry from a list of places, with the values that a site file has no keys for."""

    def __init__(self, entry: Entry, cells: dict[str, str], venue: str = "") -> None:
        super().__init__(entry)
        self.cells = cells  # Other cells that tell rows apart, by their columns' `heading`.
        # A venue is the name to show, but 0.2.0 made the slug without it, and paths must not move.
        self.name_in_slug: str | None = None
        if venue:
            self.name_in_slug, self["name"] = str(entry.get("name", "")), venue


class Lookup(NamedTuple):
    """A place to look up by name. For a spreadsheet's row, the slug has its region and country."""

    query: str
    slug_text: str


def entry_place(entry: Entry, name: str | None, pattern: str = "") -> Place:
    """Return an entry's place. `pattern` makes the slug, unless the entry gives one."""
    listed = entry if isinstance(entry, ListEntry) else ListEntry(entry, cells={})
    venue = None
    if listed.name_in_slug is not None:
        venue, name = name, listed.name_in_slug or None
    areas = {key: text for key in ("region", "country") if (text := _area(entry, key))}
    axes = [axis for axis in ("latitude", "longitude") if axis in entry]
    given = entry.get("place", name)
    if isinstance(given, str) and not is_position(given.strip()):
        given = Lookup(", ".join([given, *areas.values()]), name or given)
    if len(axes) == 2 and "place" not in entry:
        latitude, longitude = (parse_angle(entry[axis], axis) for axis in axes)
        place = place_at(latitude, longitude, name)
        if name and latitude == longitude == 0:
            log.warning("%s is at 0,0, in the Atlantic. Is its position missing?", show(name))
    elif axes or given is None:
        raise InputError("give either a place by name, or both latitude and longitude.")
    elif isinstance(given, Lookup):
        place = find_place(given.query, name)
        place = place._replace(slug=place_at(place.latitude, place.longitude, given.slug_text).slug)
    else:
        place = find_place(given, name if "place" in entry else None)
    place = place._replace(
        region=areas.get("region", place.region), country=areas.get("country", place.country)
    )
    # Make the slug from what was typed, since GeoNames can respell a town and paths must not move.
    typed = name or (given.query.partition(",")[0] if isinstance(given, Lookup) else place.slug)
    slug = setting(entry, "slug", parse_slug) or _slug(place, typed, listed.cells, pattern)
    return place._replace(name=venue or place.name, slug=slug)


def listed_place(entry: Entry) -> tuple[Place, dict[str, object]]:
    """Return the place of a trip's stop or a plan, and any zone or height that its row gives."""
    place = entry_place(entry, setting(entry, "name", values.line) or None)
    return place, {key: entry[key] for key in ("timezone", "height") if key in entry}


def _area(entry: Entry, key: str) -> str:
    return setting(entry, key, values.line) if entry.get(key) != "" else ""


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
    if not pattern:
        return place.slug
    position = describe(place.latitude, place.longitude).replace("°", "")
    own = {"name": name, "region": place.region, "country": place.country, "position": position}
    fields = cells | own
    return (
        slugify(_FIELD.sub(lambda field: fields.get(heading(field[1]), ""), pattern)) or place.slug
    )


def check_slugs(claims: Iterable[tuple[str, str, object]]) -> None:
    """Refuse places that share a slug. Each claim is a slug, a name, and its location in a file.

    We never add numbers to tell slugs apart, since a path would then depend on the other places.
    """
    owners = defaultdict(list)
    for slug, name, where in claims:
        owners[slug].append((name, where))
    lines = []
    for slug, places in owners.items():
        if len(places) > 1:
            named = [f"{show(name)} ({where})" for name, where in places[:_MOST_NAMED]]
            more = f" and {len(places) - _MOST_NAMED:,} more" if places[_MOST_NAMED:] else ""
            lines.append(f"\n  {show(slug)}: {', '.join(named)}{more}")
    if lines:
        raise InputError(
            f"some places have the same slug, and so the same path:{''.join(lines)}\n"
            'Tell them apart with a pattern: --slug "{name}-{region}", or slug = "{name}-{region}" '
            "under [site]. It can also have {country}, {position} or any column's header, and "
            "moves every path. Or give these places a slug each, which moves no other."
        )
