"""What `init` writes: a site file, a country's towns, and the files that publish them."""

from collections.abc import Sequence
from pathlib import Path

from sunical.base.errors import InputError, located, log, show
from sunical.options.requests import make_request
from sunical.pages.rendering import render
from sunical.places.place import Place, find_place
from sunical.site import hosts
from sunical.site.country import choose_settings, towns_csv
from sunical.site.size import Settings

_SITE_FILE, _TOWNS_FILE = "sunical.toml", "places.csv"


def scaffold(
    folder: Path,
    given_places: Sequence[str],
    towns: Sequence[Place],
    host: hosts.Host,
    given_source: str | None,
) -> str:
    """Write the files that are missing, and return the message for the user."""
    if (given_places or towns) and (folder / _SITE_FILE).exists():
        raise InputError(
            f"{_SITE_FILE} exists, and init overwrites nothing. Add the places to it by hand, or "
            "use an empty folder; 'sunical init' alone writes any missing workflow."
        )
    if towns and (folder / _TOWNS_FILE).exists():
        raise InputError(f"{_TOWNS_FILE} exists, and init overwrites nothing. Move it away.")
    source = hosts.installed_source() if given_source is None else hosts.git_url(given_source)
    places = _places(given_places, towns)
    settings, about_size = choose_settings([*places, *towns], host) if towns else (Settings(), "")

    files = {_TOWNS_FILE: towns_csv(towns)} if towns else {}
    files[_SITE_FILE] = render(
        "init/sunical.toml",
        places=places,
        places_csv=_TOWNS_FILE if towns else "",
        settings=settings,
        quoted=hosts.quoted,
    )
    to_commit = list(files)
    files |= hosts.workflows(source or hosts.PLACEHOLDER, _SITE_FILE, host)
    written = [name for name, data in files.items() if _create(folder / name, data)]

    lines = [f"Wrote {name}" if name in written else f"Kept {name}, which exists" for name in files]
    if host.workflow in written:
        lines += hosts.source_advice(source, host)
    elif given_source:
        lines.append(f"\nSo --source was not used. Set SUNICAL_SOURCE there to {source}.")
    if about_size:
        lines.append(f"\n{about_size}")
    elif _SITE_FILE in written and not places:
        lines.append(f"\nNo place was given: add one to {_SITE_FILE} before you build.")
    return "\n".join([*lines, hosts.next_steps(host, to_commit)])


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
