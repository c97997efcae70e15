"""What `init` writes: a site file, a country's towns, and the files that publish them."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits
from sunical.base.findings import InputError, located, note, show, warn
from sunical.base.units import MINUTE_S
from sunical.options.table import parse_layer
from sunical.pages.rendering import render
from sunical.places.gazetteer import parse_country, towns_of
from sunical.places.place import Place, find_place, own_zone, place_at
from sunical.places.published import Record, remembering
from sunical.places.slugs import slugify
from sunical.places.zones import keep_the_same_time
from sunical.site import estimates, hosts
from sunical.site.files import publish
from sunical.site_file.reader import read_site
from sunical.text.language import language_for

_SITE_FILE, _TOWNS_FILE = Path("sunical.toml"), Path("places.csv")
_ANY_PLACE = Place("Greenwich", "greenwich", 51.5, 0, "UTC")  # To size a site that has none yet.


class Wishes(NamedTuple):
    """What the owner asked for in the site file."""

    places: Sequence[str]
    towns: Sequence[Place]
    events: Sequence[str]
    locale: str | None
    title: str
    contact: str


def scaffold(wishes: Wishes, host: hosts.Host, given_source: str | None) -> str:
    """Write the files that the current folder lacks, and return the next steps."""
    for path, is_wanted in ((_SITE_FILE, any(wishes)), (_TOWNS_FILE, wishes.towns)):
        if is_wanted and path.exists():
            raise InputError(
                f"{path} exists, and init overwrites nothing. Edit it by hand, or use an empty "
                "folder; 'sunical init' alone writes any missing workflow."
            )
    source = hosts.source(given_source)
    files, commits = _existing_site(host) if _SITE_FILE.exists() else _new_site(wishes, host)
    files |= hosts.workflows(source, host, commits)
    if host.workflow.exists() and given_source:
        note(f"--source was not used. Set SUNICAL_SOURCE in {host.workflow} to {source}.")
    steps = hosts.next_steps(host, files, source)
    for path, data in files.items():
        if path.exists():
            note(f"Kept {path.as_posix()}, which exists")
        else:
            publish(path, data)
            note(f"Wrote {path.as_posix()}")
    if host.can_commit and not commits:
        warn(
            "ten years of this site would take over 1 GB, so the workflow does not commit it. It "
            "will not renew itself: push a change each January and July. Earlier years' almanacs "
            "and deleted feeds are not kept. With --host gitlab, a site renews unattended."
        )
    return steps


def _existing_site(host: hosts.Host) -> tuple[dict[Path, bytes], bool]:
    """As `_new_site`, for a site file that is kept."""
    if not host.can_commit:
        return {_SITE_FILE: b""}, False
    folder = Path("output/site" if Path("output/site").is_dir() else "output")
    with remembering(Record(folder)):
        site = read_site(_SITE_FILE, {})
    if not any(feed.calendar.lead.is_rolling for place in site.places for feed in place.feeds):
        warn(
            f"{_SITE_FILE} has no rolling span, so most months would give nothing to commit, and "
            "GitHub would stop the schedule. Under [defaults], replace years with ahead, in months."
        )
    return {_SITE_FILE: b""}, estimates.can_commit(site)


def _new_site(wishes: Wishes, host: hosts.Host) -> tuple[dict[Path, bytes], bool]:
    """The site's own files, and whether its workflow should commit the built site."""
    events = list(wishes.events or ("sunrise", "sunset"))
    layer = parse_layer({"events": events, "locale": wishes.locale}, flags=True)
    places, towns = _places(wishes.places, wishes.towns), wishes.towns
    tried = places if places or towns else [_ANY_PLACE]
    settings, commits = estimates.plan_new_site(tried, towns, layer, host.can_commit)
    if not (places or towns):
        note(f"No place was given: add one to {_SITE_FILE} before you build.")
    if in_doubt := [each.name for each in (*places, *towns) if _zone(each) != each.zone]:
        note(
            f"The time zone of {', '.join(in_doubt)} is in doubt, so two are written, as "
            "'A or B'. Delete the wrong one: the site does not build until then."
        )
    files = {_TOWNS_FILE: towns_csv(towns)} if towns else {}
    files[_SITE_FILE] = render(
        "init/sunical.toml",
        title=wishes.title
        or language_for(layer.get("locale"), None, MINUTE_S).say("Sun calendars"),
        contact=wishes.contact,
        locale=layer.get("locale", "").replace("_", "-"),
        events=map(hosts.quoted, events),
        places=[place._replace(zone=_zone(place)) for place in places],
        places_csv=_TOWNS_FILE.name if towns else "",
        settings=settings,
        quoted=hosts.quoted,
    )
    return files, commits


def _places(given: Sequence[str], towns: Sequence[Place]) -> list[Place]:
    places = {town.slug: town for town in towns}
    for text in given:
        with located("each argument is one place; quote any with spaces" if given[1:] else ""):
            place = find_place(text)
        if not place.zone:  # Only a town has one.
            place = _rounded(place)
        if place.slug in places:
            raise InputError(
                f"{show(text.strip())} has the same slug, {show(place.slug)}, as "
                f"{show(places[place.slug].name)}. Leave one out, or add its region or country."
            )
        places[place.slug] = place
    return list(places.values())[len(towns) :]


def _rounded(typed: Place) -> Place:
    """Typed coordinates may be a home's, and a feed's path and UIDs give them away for good."""
    place = place_at(round(typed.latitude, 2) + 0, round(typed.longitude, 2) + 0)  # Never -0.0.
    if place == typed:
        return place
    note(f"Rounded a position to {place.name}, about 1 km, since anyone can read it from the site.")
    # Rounding can cross a border.
    return place if own_zone(place) == own_zone(typed) else place._replace(zone=own_zone(typed))


def _zone(place: Place) -> str | None:
    """What to write as the zone. A written zone is trusted, so a doubt must stop the build."""
    if place.zone and place.rival_zone and not keep_the_same_time(place.zone, place.rival_zone):
        return f"{place.rival_zone} or {place.zone}"  # The error suggests the last.
    return place.zone


def country_towns(country: str, least_population: int) -> list[Place]:
    with located("--country"):
        code = parse_country(country)
    if not (known := towns_of(code, 0)):
        raise InputError(f"no town is known in {code}. Give places by their coordinates.")
    if not (towns := [town for town in known if town.population >= least_population]):
        raise InputError(
            f"no town in {code} is known to have {least_population:,} people. "
            f"Try --min-population {known[0].population}."
        )
    limits.check(len(towns), limits.PLACES, "towns")
    places: dict[str, Place] = {}
    # Largest first, so that a lower --min-population only adds slugs, and changes none.
    for town in sorted(towns, key=lambda town: (-town.population, town.id)):
        numbered = f"{slugify(town.name)[: limits.SLUG_CHARACTERS - 12]} {town.id}"  # Unique.
        slugs = map(slugify, (town.name, f"{town.name} {town.region}", numbered))
        slug = next(slug for slug in slugs if slug and slug not in places)
        places[slug] = Place(town.name, slug, town.latitude, town.longitude, town.zone)._replace(
            region=town.region, country=town.country, rival_zone=town.other_zone
        )
    return list(places.values())


def towns_csv(towns: Sequence[Place]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["name", "region", "country", "latitude", "longitude", "timezone", "slug"])
    for town in towns:
        position = town.latitude, town.longitude
        writer.writerow([town.name, town.region, town.country, *position, _zone(town), town.slug])
    return output.getvalue().encode("utf-8-sig")  # The BOM is what makes Excel read UTF-8.
