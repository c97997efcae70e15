"""Reads a site file, checks all of it, and turns it into calendars. An error gets its line."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sunical.base import limits, values
from sunical.base.findings import Finding, InputError, Setting, located, note, show, warn
from sunical.events.lists import named
from sunical.model import Calendar, Publication
from sunical.options.dates import SPAN_KEYS
from sunical.options.requests import Trip, make_calendar, trip_calendar, trip_in, with_terrain
from sunical.options.table import ALIASES, OBSERVER_KEYS, Layer, merge, parse_layer
from sunical.places.place import Place
from sunical.places.slugs import parse_slug
from sunical.readers import entries, textfiles
from sunical.readers.lists import is_place_list, read_places
from sunical.readers.textfiles import ODD_SPACE, Table, as_table, only, setting
from sunical.solve.calendar import check_periods

_LOGO_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")
_COPIED_SUFFIXES = (*_LOGO_SUFFIXES, ".avif", ".ico", ".bmp", ".woff", ".woff2", ".ttf", ".otf")
LOOK_KEYS: dict[str, Callable[[object], Any]] = {
    "title": values.line,
    "templates": values.path,
    "logo": values.path,
    "color": values.color,
    "contact": values.line,
    **dict.fromkeys(("times_csv", "later_pages", "today_box"), values.switch),
}
_SITE_KEYS = LOOK_KEYS | {
    "base_url": values.base_url,
    "places_csv": values.path,
    "slug": entries.parse_slug_pattern,
}
_NAMED_PATHS = ("templates", "folder", Path.is_dir), ("places_csv", "file", Path.exists)
_HISTORY_KEYS = ("aliases", "retired")  # Valid for both places and feeds.
_PLACE_KEYS = (*entries.PLACE_KEYS, *_HISTORY_KEYS, "feeds", "trip")
SUN_NODES = [named(name).node for name in ("sunrise", "sunset", "day")]  # On every almanac.
_MOST_LINES, _MOST_LINES_IN_A_VALUE = 20_000, 200  # Past these, finding a line would be slow.
# Each section as it should be laid out, by how its name starts.
_FORMS = {
    "site": '[site]\ntitle = "Sun calendars"',
    "default": '[defaults]\nahead = 12\nlocale = "de"',
    "feed": '[feeds.prayer-times]\nevents = ["prayers(mwl)", "sunrise"]',
    "place": '[[places]]\nplace = "Leeds"\n\n'
    '[[places]]\nname = "The cabin"\nlatitude = 61.1\nlongitude = 8.5',
}
_OWN_HEADING = "Start each place with a [[places]] line of its own, with two pairs of brackets."
_ONE_PLACE = f"place takes only one place. {_OWN_HEADING}"
# What people type on a line that is not TOML, and its remedy.
_SLIPS = {
    r"\[\s*places?\s*]": _OWN_HEADING,
    r"\[feeds\.[^]]*[^]\w.-]": "A feed's name can have only a-z, 0-9 and -, and no space.",
    r"(?!place\b)\w+\s*=\s*-?\d+,\d+\s*(#|$)": "Write a decimal with a point, not a comma.",
    r"""place\s*=\s*("[^"]*"|'[^']*')\s*,""": _ONE_PLACE,
    r"""\w+\s*=\s*("[^"]*"|'[^']*')\s*,\s*["']""": 'Put a list in brackets, as in ["a", "b"].',
    # A line that is well formed can only be a repeat.
    r'(place|name|slug|l(at|ong)itude)\s*=\s*("[^"\\]*"|-?(0|[1-9]\d*)(\.\d+)?)\s*(#|$)': (
        f"Its section has this setting already. {_OWN_HEADING}"
    ),
}
Keys = tuple[str | int, ...]  # From the top of the file. A list's tables are numbered from 1.


class Look(NamedTuple):
    """What every page of a site shares."""

    title: str = ""
    templates: Path | None = None
    logo: str = ""  # Its file name in the output.
    color: str = ""  # As #rrggbb.
    contact: str = ""
    times_csv: bool = True  # Whether each feed is also offered as a spreadsheet.
    later_pages: bool = True  # Whether the years after the current one have almanacs.
    today_box: bool = True  # Whether each feed has a box for other websites.
    paper: str = ""  # The size of the PDFs. Empty for none.
    logo_path: Path | None = None  # Where the logo is read from.


def read_look(site: Table, folder: Path) -> tuple[Look, dict[str, Path]]:
    """The look, and the files to copy by their paths in the output, from the parsed table.

    Its paths are relative to `folder`, which holds the site file.
    """
    given, images = {key: site[key] for key in LOOK_KEYS if key in site}, {}
    for key, kind, is_there in _NAMED_PATHS:
        if key in site and not is_there(folder / site[key]):
            raise InputError(f"there is no {kind} {show(site[key])}. Check the path.").at(key)
    if templates := site.get("templates"):
        given["templates"] = (folder / templates).absolute()
        images = _images_in(given["templates"], folder)
    if logo := site.get("logo"):
        name, path = f"logo{logo.suffix.lower()}", (folder / logo).absolute()
        with located(f"logo {show(logo)}", "logo"):
            if logo.suffix.lower() not in _LOGO_SUFFIXES:
                raise InputError(f"should be an image: {', '.join(_LOGO_SUFFIXES)}.")
            textfiles.read_bytes(path)  # To fail now, if it cannot be read.
        if name in images and not images[name].samefile(path):
            warn(f"{images[name]} is not copied, since the logo takes its name.")
        given["logo"], given["logo_path"], images[name] = name, path, path
    return Look(**given), images


def _images_in(templates: Path, folder: Path) -> dict[str, Path]:
    found = (path for path in files_in(templates) if path.suffix.lower() in _COPIED_SUFFIXES)
    images = {path.relative_to(templates).as_posix(): path for path in found}
    if not folder.resolve().is_relative_to(templates.resolve()):
        return images
    # The templates folder is the whole project, so copy only what a template names.
    sources = (path for kind in ("html", "css") for path in templates.glob(f"*.{kind}"))
    text = b"".join(path.read_bytes() for path in sources)
    return {name: path for name, path in images.items() if os.fsencode(name) in text}


def files_in(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth. Skip hidden names, and links to folders."""
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif not path.is_symlink():
            yield from files_in(path)


class SiteFeed(NamedTuple):
    calendar: Calendar
    names: tuple[str, ...]  # The current name, then the aliases.
    is_retired: bool


class SitePlace(NamedTuple):
    page: Calendar  # What the place's own page shows.
    feeds: tuple[SiteFeed, ...]
    slugs: tuple[str, ...]  # The current slug, then the aliases.

    @classmethod
    def of(cls, calendar: Calendar) -> "SitePlace":
        """A place with this one feed."""
        return cls(calendar, (SiteFeed(calendar, ("sun",), False),), (calendar.slug,))

    @property
    def is_retired(self) -> bool:
        return all(feed.is_retired for feed in self.feeds)

    def changed(self, change: Callable[[Calendar], Calendar]) -> "SitePlace":
        feeds = tuple(feed._replace(calendar=change(feed.calendar)) for feed in self.feeds)
        return SitePlace(change(self.page), feeds, self.slugs)


class Site(NamedTuple):
    look: Look
    images: dict[str, Path]  # What to copy, by its path in the output.
    base_url: str
    defaults: Layer
    places: list[SitePlace]

    @property
    def listed(self) -> list[SitePlace]:
        """The places that the site's own pages may name. A trip shows when its owner is away."""
        return [place for place in self.places if place.page.home]


class _Options(NamedTuple):
    """What a feed's table and a place's have in common."""

    where: object
    layer: Layer
    names: tuple[str, ...]  # The name in its paths, then the aliases.
    is_retired: bool = False


def feed_file(slug: str, feed_name: str) -> str:
    """A feed's file name in its slug's folder. It is in subscribers' URLs, so it cannot change."""
    return f"{slug}-{feed_name}.ics"


def read_site(path: Path, overrides: Layer, slug_pattern: str = "", given_url: str = "") -> Site:
    """Read a site file or a list of places. The other arguments come from the command line."""
    top = _Section(path, cache(lambda: {} if is_place_list(path) else _lines(path)))
    try:
        return _site(top, overrides, slug_pattern, given_url)
    except InputError as error:
        raise InputError(_with_line(error.finding)) from None


def _site(top: "_Section", overrides: Layer, slug_pattern: str, given_url: str) -> Site:
    folder, is_list = top.path.parent, is_place_list(top.path)
    document = {} if is_list else _document(top)
    with located(top.inner("site")):
        table = only(as_table(document.get("site", {})), _SITE_KEYS, "key")
        settings = {key: setting(table, key, _SITE_KEYS[key]) for key in table}
        look, images = read_look(settings, folder)
        listed, pattern = settings.get("places_csv"), slug_pattern or settings.get("slug", "")
        if not (listed or is_list):
            with located("", "slug"):
                entries.pattern_columns(pattern, headers=())  # Refuses what only a list can have.
    with located(top.inner("defaults")):
        defaults = parse_layer(as_table(document.get("defaults", {})), folder=folder)
    feeds = _feeds(document.get("feeds", {}), top.inner("feeds"))
    given: list[tuple[Any, Any]] = [
        (top.inner("places", at), entry) for at, entry in enumerate(document.get("places", []), 1)
    ]
    if listed or is_list:
        given += read_places(folder / (listed or top.path.name), pattern)
    with located(top.path):
        limits.check(len(given), limits.PLACES, "places")
        if not given:
            raise InputError("there are no places. Add a [[places]] table, or a row to the CSV.")

    # Check slugs first, so that clashes in a long list are refused before the slower work on feeds.
    found = _places(given, folder, pattern)
    entries.check_slugs(
        (slug, place.name, own.where) for _, place, own in found for slug in own.names
    )
    base_url = _base_url(settings.get("base_url", ""), given_url)

    def site_place(entry: Table, place: Place | Trip, own: _Options) -> SitePlace:
        def calendar_with(feed_layer: Layer) -> Calendar:
            layer = merge(defaults, feed_layer, own.layer)
            if isinstance(place, Trip):
                return trip_calendar(place, layer, overrides)
            ignored = (*OBSERVER_KEYS, "tz") if _is_nowhere(entry) else ()
            layer = merge(layer, overrides)
            return make_calendar(place, {key: layer[key] for key in layer if key not in ignored})

        made = []
        for name, feed in _chosen_feeds(entry, feeds).items():
            if "tz" in own.layer and feed.layer.get("tz") not in (None, own.layer["tz"]):
                warn(f"[feeds.{name}] sets a zone, but a place's own zone overrides it.")
            with located(feed.where):
                check_periods(calendar := calendar_with(feed.layer))
            url = base_url and f"{base_url}{place.slug}/{feed_file(place.slug, name)}"
            calendar = calendar.each(publication=Publication(name, look.contact, url))
            if feed.is_retired and "events" not in feed.layer:
                calendar = calendar.each(events=())  # The default may not be what it once held.
            made.append(SiteFeed(calendar, feed.names, own.is_retired or feed.is_retired))
        live = [feed.calendar for feed in made if own.is_retired or not feed.is_retired]
        return SitePlace(_feed_shown(live) or calendar_with({}), tuple(made), own.names)

    places = []
    for entry, place, own in found:
        with located(own.where):
            places.append(site_place(entry, place, own))
    for at, (_, _, own) in enumerate(found):  # Download only once all is checked.
        with located(own.where):
            places[at] = places[at].changed(with_terrain)
    return Site(look, images, base_url, merge(defaults, overrides), places)


def _document(top: "_Section") -> Table:
    try:
        document = textfiles.read_toml(top.path)
    except InputError as error:
        if isinstance(error.__context__, tomllib.TOMLDecodeError):
            raise _syntax_error(top, error.finding.message) from None
        raise error.at(top.path) from None
    with located(top):
        places, site = document.get("places", []), document.get("site")
        if not isinstance(places, list) or not all(isinstance(each, dict) for each in places):
            raise _misshapen(f"places is not laid out as a list. {_OWN_HEADING}", "place", "places")
        only(document, ("site", "defaults", "feeds", "places"), "section")
    for key in ("name", "place", "latitude", "longitude"):
        if isinstance(site, dict) and key in site:
            fault = f"{key} belongs under a [[places]] line. The site's own name is its title."
            raise _misshapen(fault, "place", key).at(top.inner("site"))
    for at, entry in enumerate(places, 1):
        if isinstance(place := entry.get("place"), list) and not _is_pair(place):
            raise _misshapen(_ONE_PLACE, "place", "place").at(top.inner("places", at))
    return document


def _is_pair(items: list[object]) -> bool:
    """Whether a list could be a latitude and a longitude."""
    return len(items) == 2 and all(re.search(r"\d", show(each)) for each in items)


def _misshapen(fault: str, section: str, key: str = "") -> InputError:
    form = f"\n{_FORMS[section]}".replace("\n", "\n    ")
    return InputError(fault, key=key, hint=f"The section should look like this:\n{form}")


def _syntax_error(top: "_Section", general_advice: str) -> InputError:
    """The remedy for the first line that is not TOML, with the form of its section."""
    if not (number := top.lines().get(())):
        return _misshapen(general_advice, "place").at(top)
    lines = ODD_SPACE.sub(" ", textfiles.read_text(top.path)).split("\n")[:number]
    headings = re.findall(rf"(?m)^[ \t]*\[+ *({'|'.join(_FORMS)})", "\n".join(lines).lower())
    section, line = ["place", *headings][-1], lines[-1].strip()
    remedy = next((each for slip, each in _SLIPS.items() if re.match(slip, line, re.ASCII)), "")
    fault = f"{show(line)} cannot be read. {remedy}" if remedy else general_advice
    if hidden := re.search(r"(?m)^ *# *(\[.*]).*(\n *[#\w].*)+\Z", "\n".join(lines[-20:])):
        fault += f" If it belongs under {show(hidden[1])}, take the # off that line too."
    return _misshapen(fault, section).at(top)


def _base_url(in_file: str, given: str) -> str:
    # GitHub gives a custom domain as http:// unless https is enforced there.
    if not given or in_file == given.replace("http://", "https://", 1):
        return in_file
    if in_file not in ("", given):
        note(f"Took {given} as the site's address, instead of base_url, {in_file}.")
    return given


def _options(where: object, table: Table, layer: Layer, name: str) -> _Options:
    if name in (aliases := entries.aliases_in(table)):
        raise InputError(f"{show(name)} is the name in use. List only earlier ones.").at("aliases")
    return _Options(where, layer, (name, *aliases), setting(table, "retired", values.switch, False))


def _feeds(value: object, section: "_Section") -> dict[str, _Options]:
    with located(section):
        tables = as_table(value)
        limits.check(len(tables), limits.FEEDS, "feeds")
    owners: dict[str, str] = {name: name for name in tables}
    feeds = {}
    for given_name, table in tables.items():
        with located(where := section.inner(given_name)):
            name = parse_slug(given_name, "feed name")
            if key := next((key for key in as_table(table) if key in OBSERVER_KEYS), ""):
                fault = f"a feed cannot set {key}. Move it to a place or to [defaults]."
                raise InputError(fault, key=key)
            layer = parse_layer(table, also_valid=_HISTORY_KEYS, folder=section.path.parent)
            feeds[name] = _options(where, table, layer, name)
            for alias in feeds[name].names:
                if (owner := owners.setdefault(alias, given_name)) != given_name:
                    fault = f"{show(alias)} belongs to [feeds.{owner}]. Remove it."
                    raise InputError(fault).at("aliases")
    return feeds or {"sun": _Options("", {}, ("sun",))}


def _places(
    given: list[tuple[object, Table]], folder: Path, pattern: str
) -> list[tuple[Table, Place | Trip, _Options]]:
    layers = []
    for where, entry in given:
        with located(where):
            layers.append(parse_layer(as_table(entry), also_valid=_PLACE_KEYS, folder=folder))
    # In one call, so that every name in doubt is listed at once.
    placed = [each for each in given if "trip" not in each[1] and not _is_nowhere(each[1])]
    places, found = iter(entries.entry_places(placed, pattern)), []
    for (where, entry), layer in zip(given, layers, strict=True):
        with located(where):
            place = _unplaced(entry, folder, layer.get("name")) or next(places)
            found.append((entry, place, _options(where, entry, layer, place.slug)))
    return found


def _unplaced(entry: Table, folder: Path, name: str | None) -> Place | Trip | None:
    """A trip, or a retired place with no position."""
    if "trip" in entry:
        if entry.keys() & {"place", "latitude", "longitude"}:
            raise InputError("a trip's file has its places. Leave out the place, or the trip.")
        trip = trip_in(folder / setting(entry, "trip", values.path), name)
        return trip._replace(slug=setting(entry, "slug", parse_slug) or trip.slug)
    slug = setting(entry, "slug", parse_slug) if _is_nowhere(entry) else ""
    return Place(name or slug, slug, 0, 0, "UTC") if slug else None


def _is_nowhere(entry: Table) -> bool:
    """A retired place has no times, so its position, which may be a home, can be left out."""
    has_position = entry.keys() & {"place", "latitude", "longitude"}
    return bool(entry.get("retired")) and "slug" in entry and not has_position


def _chosen_feeds(entry: Table, feeds: dict[str, _Options]) -> dict[str, _Options]:
    if "feeds" not in entry:
        return feeds
    with located("feeds"):
        if not (names := values.items(entry["feeds"], limits.FEEDS, "feeds")):
            raise InputError("the list is empty. Name a feed, or leave the key out.")
        return {name: feeds[name] for name in only(dict.fromkeys(names), feeds, "feed")}


def _feed_shown(feeds: list[Calendar]) -> Calendar | None:
    """The feed whose zone, rounding and language the almanac uses, so that their times agree."""
    if len(feeds) == 1:
        return feeds[0]
    with_sun = (feed for feed in feeds if any(each.node in SUN_NODES for each in feed.lead.events))
    return next(with_sun, None)


class _Section(NamedTuple):
    """A table of the site file, as the `where` of a finding. Only an error needs its line."""

    path: Path
    lines: Callable[[], dict[Keys, int]]
    keys: Keys = ()

    def inner(self, *keys: str | int) -> "_Section":
        return self._replace(keys=self.keys + keys)

    def heading(self) -> str:
        if self.keys[:1] == ("places",):
            return f"[[places]] number {self.keys[1]}"
        return f"[{show('.'.join(map(str, self.keys)))[1:-1]}]" if self.keys else ""

    def at(self, *likeliest: Keys) -> str:
        """The location, with the line of the first key that the file has, or else the table's."""
        tried = (*likeliest, self.keys, self.keys[:1])  # An inline table has no line of its own.
        line = next(filter(None, map(self.lines().get, tried)), None)
        parts = str(self.path), f"line {line}" if line else "", self.heading()
        return ": ".join(filter(None, parts))

    def __str__(self) -> str:
        return self.at()


def _with_line(found: Finding) -> Finding:
    """Name the line of the key at fault. A place may have it from a feed or from the defaults."""
    sections = [each for each in found.where if isinstance(each, _Section)]
    if not sections or sections[0] is not found.where[0]:
        return found
    first, rest = sections[0], found.where[len(sections) :]
    rest = tuple(each.key if isinstance(each, Setting) else each for each in rest)
    tables = [each.keys for each in sections] + [("defaults",)] * (first.keys[:1] == ("places",))
    keys = [*map(str, rest[:1]), found.key, found.typed, *SPAN_KEYS * (found.key in SPAN_KEYS)]
    likeliest = [(*table, ALIASES.get(key, key)) for table in tables for key in keys]
    at = first.at(*likeliest, (*first.keys, "place"), (*first.keys, "trip"))
    return found._replace(where=(at, *(each.heading() for each in sections[1:]), *rest))


def _lines(path: Path) -> dict[Keys, int]:
    """Each table's and key's line, and under `()` that of the first broken or repeated statement.

    tomllib keeps no lines, so each statement is parsed alone.
    """
    lines = ODD_SPACE.sub(" ", textfiles.read_text(path)).split("\n")
    found: dict[Keys, int] = {}
    table: Keys = ()
    counts: Counter[Keys] = Counter()
    start = 0
    for end in range(1, len(lines) + 1 if len(lines) <= _MOST_LINES else 0):
        text = "\n".join(lines[start:end])
        try:
            value: object = tomllib.loads(text)
        except ValueError:
            if end == len(lines) or end - start > _MOST_LINES_IN_A_VALUE:
                return {(): start + 1} | found
            continue
        keys: Keys = ()
        while isinstance(value, dict) and len(value) == 1:
            ((key, value),) = value.items()
            keys += (ALIASES.get(str(key), str(key)),)
        if text.lstrip().startswith("["):
            if keys == ("places",) and value == {}:  # [places], which breaks a later heading.
                found.setdefault((), start + 1)
            counts[keys] += 1
            table = keys = (*keys, counts[keys]) if isinstance(value, list) else keys
        elif keys:
            keys = table + keys
        if keys in found and keys:
            found.setdefault((), start + 1)
        for depth in range(len(keys)):
            found.setdefault(keys[: depth + 1], start + 1)
        start = end
    return found
