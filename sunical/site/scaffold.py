"""What `init` writes: a site file, a country's towns, and the files that publish them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.base.units import MINUTE_S
from sunical.options.layers import parse_layer
from sunical.options.requests import make_request
from sunical.pages.rendering import render
from sunical.places.place import Place, find_place
from sunical.site import hosts
from sunical.site.country import towns_csv
from sunical.site.settings import can_commit, plan_new_site
from sunical.site_file.reader import read_site
from sunical.text.language import language_for

_SITE_FILE, _TOWNS_FILE = "sunical.toml", "places.csv"
_ANY_PLACE = Place("Greenwich", "greenwich", 51.5, 0, "UTC")  # To size a site that has none yet.
_COST_OF_NOT_COMMITTING = (
    "\nTen years of this site would take over 1 GB, so the workflow does not commit it. It will "
    "not renew itself: GitHub stops the schedule in a quiet public repository, and is reported to "
    "ignore a second deployment of one commit. Push a change each January and July. Earlier "
    "years' almanacs and deleted feeds are not kept. With --host gitlab, a site renews unattended."
)


class Wishes(NamedTuple):
    """What the owner asked for in the site file."""

    places: Sequence[str]
    towns: Sequence[Place]
    events: Sequence[str]
    locale: str | None
    title: str | None
    contact: str | None


def scaffold(folder: Path, wishes: Wishes, host: hosts.Host, given_source: str | None) -> str:
    """Write the files that are missing, and return the message for the user."""
    exists = (folder / _SITE_FILE).exists()
    if exists and any(wishes):
        raise InputError(
            f"{_SITE_FILE} exists, and init overwrites nothing. Edit it by hand, or "
            "use an empty folder; 'sunical init' alone writes any missing workflow."
        )
    if wishes.towns and (folder / _TOWNS_FILE).exists():
        raise InputError(f"{_TOWNS_FILE} exists, and init overwrites nothing. Move it away.")
    source = hosts.installed_source() if given_source is None else hosts.git_url(given_source)
    if exists:
        files, notes = {_SITE_FILE: b""}, list[str]()
        commits = host.can_commit and _check_existing(folder / _SITE_FILE)
    else:
        files, commits, notes = _new_site(wishes, host)
    files |= hosts.workflows(source or hosts.PLACEHOLDER, host, commits)
    written = [name for name, data in files.items() if _create(folder / name, data)]

    lines = [f"Wrote {name}" if name in written else f"Kept {name}, which exists" for name in files]
    if host.workflow in written:
        lines += hosts.source_advice(source, host)
    elif given_source:
        lines.append(f"\nSo --source was not used. Set SUNICAL_SOURCE there to {source}.")
    if commits and b"-text" not in (folder / ".gitattributes").read_bytes():
        log.warning(
            "git may change the feeds' line endings. Add /output/** -text to .gitattributes."
        )
    if (folder / ".github/workflows/yearly.yml").exists():
        log.warning(
            "yearly.yml is from an earlier release. For a site that renews itself, delete it and "
            "publish.yml, and run 'sunical init' again."
        )
    if host.can_commit and not commits:
        notes.append(_COST_OF_NOT_COMMITTING)
    return "\n".join([*lines, *notes, hosts.next_steps(host, files)])


def _new_site(wishes: Wishes, host: hosts.Host) -> tuple[dict[str, bytes], bool, list[str]]:
    """The site's own files, whether its workflow should commit, and notes for the user."""
    events = list(wishes.events or ("sunrise", "sunset"))
    layer = parse_layer({"events": events, "locale": wishes.locale}, flags=True)
    places, towns = _places(wishes.places, wishes.towns), wishes.towns
    plan = plan_new_site(places if places or towns else [_ANY_PLACE], towns, layer, host)
    language = language_for(layer.get("locale"), None, MINUTE_S)
    files = {_TOWNS_FILE: towns_csv(towns)} if towns else {}
    files[_SITE_FILE] = render(
        "init/sunical.toml",
        title=wishes.title or language.say("Sun calendars"),
        contact=wishes.contact,
        locale=layer.get("locale", "").replace("_", "-"),
        events=map(hosts.quoted, events),
        places=places,
        places_csv=_TOWNS_FILE if towns else "",
        settings=plan.settings,
        quoted=hosts.quoted,
    )
    notes = [f"\n{plan.message}"]
    if not (places or towns):
        notes.append(f"\nNo place was given: add one to {_SITE_FILE} before you build.")
    return files, plan.commits, notes


def _check_existing(path: Path) -> bool:
    """Warn of what would keep a site from renewing itself. Return whether it can be committed."""
    try:
        site = read_site(path, {})
    except InputError as error:
        log.warning("%s The site is taken to be small enough to commit.", error)
        return True
    if not any(feed.request.is_rolling for place in site.places for feed in place.feeds):
        log.warning(
            "%s has no rolling span, so most months would give nothing to commit, and GitHub "
            "would stop the schedule. Under [defaults], replace years with ahead, in months.",
            path,
        )
    return can_commit(site)


def _create(path: Path, data: bytes) -> bool:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()  # Otherwise the next run would keep the half-written file.
        raise
    return True


def _places(given: Sequence[str], towns: Sequence[Place]) -> list[Place]:
    places = {town.slug: town for town in towns}
    for text in given:
        with located("each argument is one place; quote any with spaces" if given[1:] else ""):
            place = find_place(text)
        if place.slug in places:
            raise InputError(
                f"{show(text.strip())} has the same slug, {show(place.slug)}, as "
                f"{show(places[place.slug].name)}. Leave one out, or add its region or country."
            )
        places[place.slug] = place
        if place.zone:  # Warn of a doubtful zone now: once it is in the site file, it is trusted.
            make_request(place, {})
        exact = (place.latitude, place.longitude)
        rounded = (round(place.latitude, 1), round(place.longitude, 1))
        if not place.zone and rounded != exact:
            log.warning(
                "%s,%s is finer than 0.1°, and the published times alone can locate a home. "
                "To hide it, delete sunical.toml, whose name and slug hold it too, and run init "
                "with %s,%s. At middle latitudes that moves the times by under a minute.",
                *exact, *rounded,
            )  # fmt: skip
    return list(places.values())[len(towns) :]
