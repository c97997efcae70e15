"""Reads a site file, checks all of it, and turns it into requests."""

from pathlib import Path
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.events.lists import parse_events
from sunical.model.request import Publication, Request
from sunical.options.layers import OBSERVER_KEYS, Layer, merge, parse_layer
from sunical.options.requests import make_request
from sunical.options.trips import trip_place, trip_request
from sunical.places.place import Place
from sunical.places.slugs import parse_slug
from sunical.readers.entries import (
    PLACE_KEYS,
    check_slugs,
    entry_place,
    parse_slug_pattern,
    pattern_columns,
)
from sunical.readers.place_lists.files import is_place_list, read_places
from sunical.readers.toml_file import Table, as_table, only, read_toml, setting
from sunical.site_file.look import LOOK_KEYS, Look, find_images, parse_base_url, read_look, switch

_SECTIONS = ("site", "defaults", "feeds", "places")
_SITE_KEYS = (*LOOK_KEYS, "base_url", "places_csv", "slug")
_HISTORY_KEYS = ("aliases", "retired")  # Valid for both places and feeds.
_PLACE_KEYS = (*PLACE_KEYS, *_HISTORY_KEYS, "feeds", "trip")
_SUN = [event.node for event in parse_events("sunrise,sunset,day")]
_MOST_ALIASES = 20


class SiteFeed(NamedTuple):
    request: Request
    names: tuple[str, ...]  # The current name, then the aliases.
    is_retired: bool


class SitePlace(NamedTuple):
    page: Request  # The request for the place's almanac.
    feeds: tuple[SiteFeed, ...]
    slugs: tuple[str, ...]  # The current slug, then the aliases.

    @property
    def is_retired(self) -> bool:
        return all(feed.is_retired for feed in self.feeds)


class Site(NamedTuple):
    look: Look
    images: dict[str, Path]  # What to copy, by its path in the output.
    base_url: str
    defaults: Layer
    places: list[SitePlace]


class _FeedTable(NamedTuple):
    layer: Layer
    aliases: tuple[str, ...] = ()
    is_retired: bool = False


class _PlaceTable(NamedTuple):
    entry: Table
    place: Place
    layer: Layer
    ignored: tuple[str, ...]  # Options that do not apply to this place, wherever they are set.
    slugs: tuple[str, ...]
    is_retired: bool
    trip: Path | None


class _Shared(NamedTuple):
    """The settings, from the file and the command line, that apply to every place."""

    defaults: Layer
    feeds: dict[str, _FeedTable]
    overrides: Layer
    contact: str
    base_url: str


def feed_file(slug: str, feed_name: str) -> str:
    """A feed's file name in its slug's folder. It is in subscribers' URLs, so it cannot change."""
    return f"{slug}-{feed_name}.ics"


def read_site(path: Path, overrides: Layer, slug_pattern: str = "", given_url: str = "") -> Site:
    """Read a site file or a list of places. The other arguments come from the command line."""
    is_list = is_place_list(path)
    folder = path.parent
    with located(str(path)):
        document: Table = {"site": {"places_csv": path.name}} if is_list else read_toml(path)
        only(document, _SECTIONS, "section")
        with located("[site]"):
            site = only(as_table(document.get("site", {})), _SITE_KEYS, "key")
            look = read_look(site, folder)
            images = find_images(look, folder)
            base_url = _base_url(setting(site, "base_url", parse_base_url), given_url)
            places_csv = setting(site, "places_csv", values.text)
            if places_csv and not is_list and not (folder / values.path(places_csv)).exists():
                raise InputError(
                    f"places_csv: there is no file {show(places_csv)}. Check the path."
                )
            file_pattern = setting(site, "slug", parse_slug_pattern)
        pattern = slug_pattern or file_pattern
        if not places_csv:
            pattern_columns(pattern, headers=())  # Refuses a field that only a list can have.
        with located("[defaults]"):
            defaults = parse_layer(as_table(document.get("defaults", {})), folder=folder)
        feeds = _feed_tables(document.get("feeds", {}), folder)
        listed = document.get("places", [])
        if not isinstance(listed, list):
            raise InputError("places should be a list. Start each with [[places]].")
    entries = [(f"{path}: [[places]] number {at}", entry) for at, entry in enumerate(listed, 1)]
    entries += read_places(folder / values.path(places_csv), pattern) if places_csv else []
    with located(str(path)):
        limits.check(len(entries), limits.PLACES, "places")
        if not entries:
            raise InputError("there are no places. Add a [[places]] table, or a row to the CSV.")

    # Check slugs first, so that clashes in a long list are refused before the slower work on feeds.
    found = []
    for where, entry in entries:
        with located(where):
            table = _place_table(as_table(entry), folder, pattern)
            found.append((where, table))
    check_slugs((slug, each.place.name, where) for where, each in found for slug in each.slugs)
    shared = _Shared(defaults, feeds, overrides, look.contact, base_url)
    places = []
    for where, table in found:
        with located(where):
            places.append(_site_place(table, shared))
    return Site(look, images, base_url, merge(defaults, overrides), places)


def _base_url(in_file: str, given: str) -> str:
    # GitHub gives a custom domain as http:// unless https is enforced there.
    if not given or in_file == given.replace("http://", "https://", 1):
        return in_file
    if in_file not in ("", given):
        log.info("Took %s as the site's address, instead of base_url, %s.", given, in_file)
    return given


def _place_table(entry: Table, folder: Path, slug_pattern: str) -> _PlaceTable:
    layer = parse_layer(entry, also_valid=_PLACE_KEYS, folder=folder)
    is_retired = switch(entry, "retired", default=False)
    ignored: tuple[str, ...] = ()
    trip = folder / setting(entry, "trip", values.path) if "trip" in entry else None
    if trip:
        if entry.keys() & {"place", "latitude", "longitude"}:
            raise InputError("a trip's file has its places. Leave out the place, or the trip.")
        place = trip_place(trip, layer.get("name"))
        place = place._replace(slug=setting(entry, "slug", parse_slug) or place.slug)
    elif is_retired and "slug" in entry and not entry.keys() & {"place", "latitude", "longitude"}:
        # A retired place has no times, so its position, which may be a home, can be left out.
        ignored = (*OBSERVER_KEYS, "tz")
        slug = setting(entry, "slug", parse_slug)
        place = Place(layer.get("name", slug), slug, 0, 0, "UTC")
    else:
        place = entry_place(entry, layer.get("name"), slug_pattern)
    slugs = (place.slug, *_aliases(entry, place.slug))
    return _PlaceTable(entry, place, layer, ignored, slugs, is_retired, trip)


def _site_place(given: _PlaceTable, shared: _Shared) -> SitePlace:
    entry, place, place_layer, ignored, slugs, is_retired, trip = given

    def request_with(feed_layer: Layer) -> Request:
        layer = merge(shared.defaults, feed_layer, place_layer)
        if trip:
            return trip_request(trip, place, layer, shared.overrides)
        layer = merge(layer, shared.overrides)
        return make_request(place, {key: layer[key] for key in layer if key not in ignored})

    feeds = []
    for name, table in _chosen_feeds(entry, shared.feeds).items():
        if "tz" in place_layer and table.layer.get("tz") not in (None, place_layer["tz"]):
            log.warning("[feeds.%s] sets a zone, but a place's own zone overrides it.", name)
        url = shared.base_url and f"{shared.base_url}{place.slug}/{feed_file(place.slug, name)}"
        request = request_with(table.layer)._replace(
            publication=Publication(name, shared.contact, url)
        )
        if table.is_retired and "events" not in table.layer:
            request = request._replace(events=())  # The default may not be what the feed once held.
        feeds.append(SiteFeed(request, (name, *table.aliases), is_retired or table.is_retired))
    shown = _feed_shown([feed.request for feed in feeds if is_retired or not feed.is_retired])
    return SitePlace(shown or request_with({}), tuple(feeds), slugs)


def _feed_shown(feeds: list[Request]) -> Request | None:
    """The feed whose zone, rounding and language the almanac uses, so that their times agree."""
    if len(feeds) == 1:
        return feeds[0]
    with_sun = (feed for feed in feeds if any(event.node in _SUN for event in feed.events))
    return next(with_sun, None)


def _aliases(table: Table, current: str) -> tuple[str, ...]:
    if "aliases" not in table:
        return ()
    with located("aliases"):
        given = values.items(table["aliases"], _MOST_ALIASES, "aliases")
        if current in given:
            raise InputError(f"{show(current)} is the name in use. List only earlier ones.")
        return tuple(parse_slug(alias, "alias") for alias in dict.fromkeys(given))


def _feed_tables(value: object, folder: Path) -> dict[str, _FeedTable]:
    with located("[feeds]"):
        tables = as_table(value)
        limits.check(len(tables), limits.FEEDS, "feeds")
        owners = {parse_slug(name, "feed name"): name for name in tables}
    feeds = {}
    for name, table in zip(list(owners), tables.values(), strict=True):
        with located(f"[feeds.{name}]"):
            if keys := ", ".join(key for key in OBSERVER_KEYS if key in as_table(table)):
                raise InputError(f"a feed cannot set {keys}. Move it to a place or to [defaults].")
            aliases = _aliases(table, name)
            for alias in aliases:
                if owners.setdefault(alias, name) != name:
                    raise InputError(
                        f"the alias {show(alias)} belongs to [feeds.{owners[alias]}]. Remove it."
                    )
            layer = parse_layer(table, also_valid=_HISTORY_KEYS, folder=folder)
            feeds[name] = _FeedTable(layer, aliases, switch(table, "retired", default=False))
    return feeds or {"sun": _FeedTable({})}


def _chosen_feeds(entry: Table, feeds: dict[str, _FeedTable]) -> dict[str, _FeedTable]:
    if "feeds" not in entry:
        return feeds
    with located("feeds"):
        names = values.items(entry["feeds"], limits.FEEDS, "feeds")
        if not names:
            raise InputError("the list is empty. Name a feed, or leave the key out.")
        return {name: feeds[name] for name in only(dict.fromkeys(names), feeds, "feed")}
