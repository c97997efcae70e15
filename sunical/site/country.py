"""A site for a whole country: its towns and their slugs."""

import csv
import io
from collections.abc import Sequence

from sunical.base import limits
from sunical.base.errors import log
from sunical.base.findings import InputError, located
from sunical.places.areas import parse_country
from sunical.places.place import Place
from sunical.places.slugs import slugify
from sunical.places.towns import Town, towns_of
from sunical.places.zones import keep_the_same_time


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
