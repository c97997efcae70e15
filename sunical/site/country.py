"""A site for a whole country: its towns, their slugs, and settings that fit the host's limit."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from sunical.base import limits
from sunical.base.errors import InputError, located, log
from sunical.model.request import Publication
from sunical.options.dates import now_s
from sunical.options.requests import make_request
from sunical.places.areas import parse_country
from sunical.places.place import Place
from sunical.places.slugs import slugify
from sunical.places.towns import Town, towns_of
from sunical.places.zones import keep_the_same_time
from sunical.site import size
from sunical.site.formats import Formats
from sunical.site.hosts import Host
from sunical.site.place_files import place_files
from sunical.site.size import Settings, describe_size
from sunical.site_file.look import Look
from sunical.site_file.reader import SiteFeed, SitePlace

# Largest site first. With under three years, one missed rebuild would nearly end a feed.
_CHOICES = {
    Settings(): "",
    Settings(times_csv=False): "leaves out the CSVs",
    Settings(4, False, False): "leaves out the CSVs and the later years' pages",
    Settings(3, False, False): (
        "leaves out the CSVs and the later years' pages, and has three years instead of four"
    ),
}
_HEADROOM = 1.08  # For the index, the signposts that past years leave, and the sample's error.
_SAMPLES = 5


def country_towns(country: str, least_population: int) -> list[Place]:
    with located("--country"):
        code = parse_country(country)
    known = towns_of(code, 0)
    if not known:
        raise InputError(f"no town is known in {code}. Give places by their coordinates.")
    towns = [town for town in known if town.population >= least_population]
    if not towns:
        raise InputError(
            f"no town in {code} is known to have {least_population:,} people. "
            f"Try --min-population {known[0].population}."
        )
    limits.check(len(towns), limits.PLACES, "towns")
    places: dict[str, Place] = {}
    # Largest first, so that a lower --min-population only adds slugs, and changes none.
    for town in sorted(towns, key=lambda town: (-town.population, town.id)):
        slug = next(slug for slug in _slugs(town) if slug and slug not in places)
        places[slug] = Place(
            town.name, slug, town.latitude, town.longitude, town.zone, town.region, town.country
        )
    _warn_of_zones(towns)
    return list(places.values())


def _warn_of_zones(towns: Sequence[Town]) -> None:
    """Warn of doubtful zones now: once they are in the CSV, they are trusted."""
    in_doubt: dict[tuple[str, str], list[str]] = {}
    for town in towns:
        if town.rival_zone and not keep_the_same_time(town.zone, town.rival_zone):
            in_doubt.setdefault((town.zone, town.rival_zone), []).append(town.name)
    for (taken, rival), names in in_doubt.items():
        log.warning(
            "the time zone of %s is in doubt: sources disagree, or zones overlap. Took %s. "
            "Where %s is right, put it in places.csv.",
            ", ".join(names), taken, rival,
        )  # fmt: skip


def _slugs(town: Town) -> tuple[str, ...]:
    """Candidate slugs, best first. The last has the town's ID, so it is unique."""
    numbered = f"{slugify(town.name)[: limits.SLUG_CHARACTERS - 12]} {town.id}"
    return slugify(town.name), slugify(f"{town.name} {town.region}"), slugify(numbered)


def towns_csv(towns: Sequence[Place]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["name", "region", "country", "latitude", "longitude", "timezone", "slug"])
    writer.writerows(
        (town.name, town.region, town.country, town.latitude, town.longitude, town.zone, town.slug)
        for town in towns
    )
    return output.getvalue().encode("utf-8-sig")  # The BOM is what makes Excel read UTF-8.


def choose_settings(places: Sequence[Place], host: Host) -> tuple[Settings, str]:
    """The fullest settings that fit the host, or else the smallest, and a message about them."""
    for settings in _CHOICES:
        size_bytes = _place_bytes(places, settings) * len(places)
        if size_bytes * _HEADROOM <= size.LIMIT_BYTES:
            break
    else:
        log.warning(
            "even with the smallest settings, %s Pages holds only about %s of these places. "
            "Raise --min-population, delete rows from the end of the CSV, or use another host.",
            host.name, f"{int(len(places) * size.LIMIT_BYTES / size_bytes / _HEADROOM):,}",
        )  # fmt: skip
    message = (
        f"The site has {len(places):,} {'places' if places[1:] else 'place'}, and will take about "
        f"{describe_size(size_bytes)}. {host.name} Pages holds {size.LIMIT_BYTES / 1e9:g} GB"
    )
    savings = _CHOICES[settings]
    return settings, f"{message}, so sunical.toml {savings}." if savings else f"{message}."


def _place_bytes(places: Sequence[Place], settings: Settings) -> float:
    """The mean size of a few places, built in memory. Size varies with latitude, so they do too."""
    ordered = sorted(places, key=lambda place: place.latitude)
    samples = {ordered[len(places) * (2 * at + 1) // (2 * _SAMPLES)] for at in range(_SAMPLES)}
    look = Look(times_csv=settings.times_csv, later_pages=settings.later_pages)
    total = 0
    with TemporaryDirectory() as empty:
        for place in samples:
            request = make_request(place, {"years": settings.years})
            request = request._replace(publication=Publication(feed_name="sun"))
            site_place = SitePlace(request, (SiteFeed(request, ("sun",), False),), (place.slug,))
            files = place_files(site_place, look, Path(empty), Formats(), now_s())
            total += sum(len(data) for _, data in files)
    return total / len(samples)
