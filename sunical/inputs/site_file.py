"""The site file, checked whole and turned into requests."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from sunical.errors import InputError, located, log, show, unknown
from sunical.inputs import limits, values
from sunical.inputs.coordinates import parse_angle
from sunical.inputs.options import OBSERVER_KEYS, Layer, merge, parse_layer
from sunical.inputs.places import Place, find_place, place_at
from sunical.inputs.places_csv import read_places
from sunical.inputs.request import Request, make_request
from sunical.inputs.slugs import parse_slug
from sunical.inputs.textfiles import read_bytes, read_text

Table = dict[str, Any]
_SECTIONS = ("site", "defaults", "feeds", "places")
_SITE_KEYS = ("title", "base_url", "places_csv", "templates", "logo", "color", "contact")
_PLACE_KEYS = ("place", "slug", "latitude", "longitude", "feeds")
_LOGO_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")


class Look(NamedTuple):
    """What every page of a site shares."""

    title: str = ""
    templates: Path | None = None
    logo: str = ""  # Its file name in the output.
    color: str = ""
    contact: str = ""


class SitePlace(NamedTuple):
    page: Request  # The place's own options, without any feed's.
    feeds: tuple[Request, ...]


class Site(NamedTuple):
    look: Look
    logo: bytes
    defaults: Layer
    places: list[SitePlace]


def feed_path(request: Request) -> str:
    """What subscribers hold."""
    return f"{request.slug}/{request.slug}-{request.feed_name}.ics"


def read_site(path: Path, overrides: Layer) -> Site:
    """From a site file, or from a places CSV alone. `overrides` are the command line's."""
    is_csv = path.suffix.lower() in (".csv", ".tsv", ".txt")
    folder = path.parent
    with located(str(path)):
        document: Table = {"site": {"places_csv": path.name}} if is_csv else _read_toml(path)
        _only(document, _SECTIONS, "section")
        with located("[site]"):
            site = _only(_table(document.get("site", {})), _SITE_KEYS, "key")
            look, logo = _look(site, folder)
            base_url = _setting(site, "base_url", _base_url)
            places_csv = _setting(site, "places_csv", values.text)
        with located("[defaults]"):
            defaults = _layer(_table(document.get("defaults", {})), folder)
        feeds = _feeds(document.get("feeds", {}), folder)
        listed = document.get("places", [])
        if not isinstance(listed, list):
            raise InputError("places should be a list. Start each with [[places]].")
    entries = [(f"{path}: [[places]] number {at}", entry) for at, entry in enumerate(listed, 1)]
    entries += read_places(folder / places_csv) if places_csv else []
    with located(str(path)):
        limits.check(len(entries), limits.PLACES, "places")
        if not entries:
            raise InputError("there are no places. Add a [[places]] table, or a row to the CSV.")

    places, overruled = [], set()
    owners: dict[str, str] = {}
    for where, entry in entries:
        with located(where):
            own = _layer(_table(entry), folder, _PLACE_KEYS)
            place = _place(entry, own.get("name"))
            owner = f"{show(place.name)} ({where})"
            if owners.setdefault(place.slug, owner) is not owner:
                raise InputError(
                    f"{show(place.name)} has the same slug, {show(place.slug)}, as "
                    f"{owners[place.slug]}. Give one of them a slug of its own."
                )
            requests = []
            for name in _chosen_feeds(entry, feeds):
                request = make_request(place, merge(defaults, feeds[name], own, overrides))
                request = request._replace(feed_name=name, contact=look.contact)
                requests.append(request._replace(url=base_url and base_url + feed_path(request)))
                if "tz" in own and feeds[name].get("tz", own["tz"]) != own["tz"]:
                    overruled.add(name)
            page = make_request(place, merge(defaults, own, overrides))
            places.append(SitePlace(page, tuple(requests)))
    for name in sorted(overruled):
        log.warning("%s: [feeds.%s] sets a zone, but a place's own zone overrides it.", path, name)
    return Site(look, logo, merge(defaults, overrides), places)


def _read_toml(path: Path) -> Table:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}. Correct it there.") from None
    except RecursionError:
        raise InputError("nested too deeply. A site file needs only plain lists.") from None


def _table(value: object) -> Table:
    if not isinstance(value, dict):
        raise InputError(f"{show(value)} should be a table of key = value lines.")
    return value


def _only(table: Table, valid: Iterable[str], what: str) -> Table:
    for key in table:
        if key not in valid:
            raise unknown(what, key, valid)
    return table


def _setting(table: Table, key: str, parse: Any) -> str:
    with located(key):
        return str(parse(table[key])) if key in table else ""


def _layer(table: Table, folder: Path, also_valid: tuple[str, ...] = ()) -> Layer:
    if horizon := _setting(table, "horizon", values.line):
        table = table | {"horizon": folder / horizon}
    return parse_layer(table, also_valid=also_valid)


def _look(site: Table, folder: Path) -> tuple[Look, bytes]:
    templates, logo = (_setting(site, key, values.text) for key in ("templates", "logo"))
    if templates and not (folder / templates).is_dir():
        raise InputError(f"templates: there is no folder {show(templates)}. Check the path.")
    suffix = Path(logo).suffix.lower()
    with located(f"logo {show(logo)}"):
        if logo and suffix not in _LOGO_SUFFIXES:
            raise InputError(f"should be an image: {', '.join(_LOGO_SUFFIXES)}.")
        image = read_bytes(folder / logo) if logo else b""
    look = Look(
        title=_setting(site, "title", values.line),
        templates=folder / templates if templates else None,
        logo=f"logo{suffix}" if logo else "",
        color=_setting(site, "color", _color),
        contact=_setting(site, "contact", values.line),
    )
    return look, image


def _color(value: object) -> str:
    color = values.line(value)
    if not re.fullmatch(r"#([0-9a-f]{3}|[0-9a-f]{6})|[a-z]{3,20}", color, re.I | re.ASCII):
        raise InputError(f'{show(color)} is not a colour. Write one such as "#b4531a" or "teal".')
    return color


def _base_url(value: object) -> str:
    url = values.line(value)
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[^?#]*)?", url, re.ASCII):
        raise InputError(f"{show(url)} should be an address such as https://example.org/sun/.")
    return quote(url.rstrip("/"), safe=":/%[]~@+") + "/"


def _feeds(value: object, folder: Path) -> dict[str, Layer]:
    with located("[feeds]"):
        tables = _table(value)
        limits.check(len(tables), limits.FEEDS, "feeds")
        names = [parse_slug(name, "feed name") for name in tables]
    feeds = {}
    for name, table in zip(names, tables.values(), strict=True):
        with located(f"[feeds.{name}]"):
            for key in _table(table).keys() & OBSERVER_KEYS:
                raise InputError(f"a feed cannot set {key}. Move it to a place or to [defaults].")
            feeds[name] = _layer(table, folder)
    return feeds or {"sun": {}}


def _chosen_feeds(entry: Table, feeds: dict[str, Layer]) -> list[str]:
    with located("feeds"):
        names = values.items(entry.get("feeds", list(feeds)), limits.FEEDS, "feeds")
        if not names:
            raise InputError("the list is empty. Name a feed, or leave the key out.")
        return list(_only(dict.fromkeys(names), feeds, "feed"))


def _place(entry: Table, name: str | None) -> Place:
    axes = [axis for axis in ("latitude", "longitude") if axis in entry]
    if len(axes) == 2 and "place" not in entry:
        latitude, longitude = (parse_angle(entry[axis], axis) for axis in axes)
        place = place_at(latitude, longitude, name)
    elif not axes and "place" in entry:
        place = find_place(entry["place"], name)
    elif not axes and name:
        place = find_place(name)
    else:
        raise InputError("give either a place by name, or both latitude and longitude.")
    return place._replace(slug=_setting(entry, "slug", parse_slug) or place.slug)
