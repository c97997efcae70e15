"""What `init` writes: a site file, a country's towns, and the files that publish them."""

import csv
import io
import json
import re
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, located, note, show, warn
from sunical.base.units import MINUTE_S
from sunical.options.table import parse_layer
from sunical.pages.rendering import render
from sunical.places.gazetteer import parse_country, towns_of
from sunical.places.place import Place, own_zone, place_at
from sunical.places.published import Record, remembering
from sunical.places.slugs import slugify
from sunical.places.zones import keep_the_same_time
from sunical.readers.entries import entry_places
from sunical.site import estimates
from sunical.site.files import publish
from sunical.site_file import read_site
from sunical.text.language import language_for

_SITE_FILE, _TOWNS_FILE = Path("sunical.toml"), Path("places.csv")
_ANY_PLACE = Place("Greenwich", "greenwich", 51.5, 0, "UTC")  # To size a site that has none yet.
# Each host's files, the first of which installs sunical and builds the site. A file's template is
# in `templates/init`, under its name without a leading dot.
_HOST_FILES = {
    "github": [".github/workflows/publish.yml", ".github/workflows/monthly.yml"],
    "gitlab": [".gitlab-ci.yml"],
}
_COMMITTING_FILES = [".github/workflows/deploy.yml", ".gitattributes", ".gitignore"]
# The name sunical is not ours on PyPI, so installing by name could run a stranger's code.
# `.invalid` can never be a real host (RFC 2606).
_PLACEHOLDER = "git+https://REPLACE-ME.invalid/sunical.git"
_URL = re.compile(r"(?:git\+)?((?:https?|ssh|git|file)://[\w.~:/@%+=&#\[\]-]+)", re.ASCII)


class Wishes(NamedTuple):
    """What the owner asked for in the site file."""

    towns: Sequence[Place]
    places: Sequence[str]
    events: Sequence[str]
    locale: str | None
    site_title: str | None
    contact: str | None


def scaffold(wishes: Wishes, host: str, given_source: str | None) -> str:
    """Write the files that the current folder lacks, and return the next steps."""
    for path, is_wanted in ((_SITE_FILE, any(wishes)), (_TOWNS_FILE, wishes.towns)):
        if is_wanted and path.exists():
            raise InputError(
                f"{path} exists, and init overwrites nothing. Edit it by hand, or use an empty "
                "folder; 'sunical init' alone writes any missing workflow."
            )
    source, workflow = _source(given_source), Path(_HOST_FILES[host][0])
    host_commits = host == "github"  # Its schedule stops in a repository that does not change.
    if _SITE_FILE.exists():
        files, commits = {_SITE_FILE: b""}, host_commits and _can_commit_existing()
    else:
        files, commits = _new_site(wishes, host_commits)
    files |= workflows(source, host, commits)
    if workflow.exists() and given_source:
        note(f"--source was not used. Set SUNICAL_SOURCE in {workflow} to {source}.")
    is_private = source.startswith((_PLACEHOLDER, "git+file:", "git+ssh:"))
    unreachable = source if is_private and not workflow.exists() else ""  # A kept one has its URL.
    for path, data in files.items():
        if path.exists():
            note(f"Kept {path.as_posix()}, which exists")
        else:
            publish(path, data)
            note(f"Wrote {path.as_posix()}")
    if host_commits and not commits:
        warn(
            "ten years of this site would take over 1 GB, so the workflow does not commit it. It "
            "will not renew itself: push a change each January and July. Earlier years' almanacs "
            "and deleted feeds are not kept. With --host gitlab, a site renews unattended."
        )
    names = dict.fromkeys("".join(path.as_posix().partition("/")[:2]) for path in files)
    steps = render("init/next-steps.txt", workflow=workflow, names=names, unreachable=unreachable)
    return steps.decode().rstrip()


def workflows(source: str, host: str, commits: bool) -> dict[Path, bytes]:
    """A host's files. The source "." gives those of sunical's own repository."""
    context = {
        "source": _quoted(source),
        "is_placeholder": source == _PLACEHOLDER,
        "is_template": source == ".",
        "output": "output/site" if source == "." else "output",
        "commits": commits,
    }
    paths = map(Path, _HOST_FILES[host] + (_COMMITTING_FILES if commits else []))
    return {path: render(f"init/{path.name.lstrip('.')}", **context) for path in paths}


def _source(given: str | None) -> str:
    """The git URL to install: as given, or else the one that pip recorded for us (PEP 610)."""
    if given is None:
        origin = json.loads(metadata.distribution("sunical").read_text("direct_url.json") or "{}")
        if origin.get("vcs_info", {}).get("vcs") != "git":
            return _PLACEHOLDER
        given = f"{origin['url']}@{origin['vcs_info']['commit_id']}"
    url = re.sub(r"^([\w.-]+@[\w.-]+):(?!//)", r"ssh://\1/", values.line(given, 500))
    if not (match := _URL.fullmatch(url)):
        raise InputError(
            f"{show(given)} is not a git URL. Give one such as "
            "--source https://example.org/sunical.git."
        )
    # A token or password in the URL would be committed with the workflow.
    public = re.sub(r"^(https?://)[^/]*@", r"\1", match[1])
    return "git+" + re.sub(r"^(\w+://[^/:]*):[^/]*@", r"\1@", public)


def _quoted(text: str) -> str:
    """Quote text for TOML or YAML. A JSON string is valid in both, given no control characters."""
    return json.dumps(text, ensure_ascii=False)


def _can_commit_existing() -> bool:
    folder = Path("output/site" if Path("output/site").is_dir() else "output")
    with remembering(Record(folder)):
        site = read_site(_SITE_FILE, {})
    if not any(feed.calendar.lead.is_rolling for place in site.places for feed in place.feeds):
        warn(
            f"{_SITE_FILE} has no rolling span, so most months would give nothing to commit, and "
            "GitHub would stop the schedule. Under [defaults], replace years with ahead, in months."
        )
    return estimates.can_commit(site)


def _new_site(wishes: Wishes, host_commits: bool) -> tuple[dict[Path, bytes], bool]:
    """The site's own files, and whether its workflow should commit the built site."""
    events = list(wishes.events or ("sunrise", "sunset"))
    layer = parse_layer({"events": events, "locale": wishes.locale}, flags=True)
    places, towns = _places(wishes.places, wishes.towns), wishes.towns
    size, commits = estimates.plan_new_site([*places, *towns] or [_ANY_PLACE], layer, host_commits)
    if not (places or towns):
        note(f"No place was given: add one to {_SITE_FILE} before you build.")
    if in_doubt := [each.name for each in (*places, *towns) if _zone(each) != each.zone]:
        note(
            f"The time zone of {', '.join(in_doubt)} is in doubt, so two are written, as "
            "'A or B'. Delete the wrong one: the site does not build until then."
        )
    language = language_for(layer.get("locale"), None, MINUTE_S)
    files = {_TOWNS_FILE: towns_csv(towns)} if towns else {}
    files[_SITE_FILE] = render(
        "init/sunical.toml",
        title=wishes.site_title or language.say("Sun calendars"),
        contact=wishes.contact,
        locale=layer.get("locale", "").replace("_", "-"),
        events=map(_quoted, events),
        places=[place._replace(zone=_zone(place)) for place in places],
        places_csv=_TOWNS_FILE.name if towns else "",
        settings=size,
        quoted=_quoted,
    )
    return files, commits


def _places(given: Sequence[str], towns: Sequence[Place]) -> list[Place]:
    places = {town.slug: town for town in towns}
    where = "each argument is one place; quote any with spaces" if given[1:] else ""
    found = entry_places([(where, {"place": text}) for text in given])
    for text, place in zip(given, found, strict=True):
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
