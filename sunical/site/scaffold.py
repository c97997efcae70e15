"""What `init` writes: a site file that fits its host, a country's towns, and their workflows."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib import metadata
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from sunical.base import limits, values
from sunical.base.findings import InputError, collected, located, note, show, warn
from sunical.base.units import MINUTE_S, Span, year_days
from sunical.formats.tables import list_csv
from sunical.options.dates import now_s, today
from sunical.options.requests import make_calendar
from sunical.options.table import Layer, parse_layer
from sunical.outputs import LARGE_BYTES, Formats
from sunical.pages.rendering import render
from sunical.places.gazetteer import parse_country, towns_of
from sunical.places.place import Place, own_zone, place_at
from sunical.places.published import Record, remembering
from sunical.places.slugs import slugify
from sunical.places.zones import keep_the_same_time
from sunical.readers.entries import entry_places
from sunical.site import build
from sunical.site.build import describe_size, outputs_of
from sunical.site.files import publish
from sunical.site_file import Look, SitePlace, read_site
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
Item = TypeVar("Item")
REPOSITORY_BYTES = 1_000_000_000  # The most that GitHub recommends for a site's repository.
_FEED_YEARS = 5  # The calendar years that a new site's feed can reach. Events may begin in any.
_YEARS_KEPT = 10  # A committed site gains an almanac each year. Leave room for this many.
_FEED_HEADROOM = 1.01  # For the header, leap days, and towns outside the sample.
_SITE_HEADROOM = 1.08  # For the index, and because only a few places are measured.
# What ten years of monthly commits add to a repository, for each byte of the feeds and of a
# year's page. Rounded up from `tests/benchmark/growth.py`.
_GROWTH_PER_BYTE = 4
_EVENT = re.compile(rb"BEGIN:VEVENT\r\n.*?\nDTSTART[^:]*:(\d{6}).*?\nEND:VEVENT\r\n", re.DOTALL)
_EXTRAS = {
    "times_csv": "the CSVs",
    "later_pages": "the later years' pages",
    "descriptions": "events' descriptions",
}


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
    """Whether the site, and its repository, would fit after ten years of commits."""
    folder = Path("output/site" if Path("output/site").is_dir() else "output")
    with remembering(Record(folder)):
        site = read_site(_SITE_FILE, {})
    if not any(feed.calendar.lead.is_rolling for place in site.places for feed in place.feeds):
        warn(
            f"{_SITE_FILE} has no rolling span, so most months would give nothing to commit, and "
            "GitHub would stop the schedule. Under [defaults], replace years with ahead, in months."
        )
    sample = _sample(site.places)
    months = max(len(feed.calendar.span.months) for place in sample for feed in place.feeds)
    (size,) = _sizes(sample, [months - 2], [(site.look.times_csv, site.look.later_pages)])
    return len(site.places) <= size.committed_room()


def _new_site(wishes: Wishes, host_commits: bool) -> tuple[dict[Path, bytes], bool]:
    """The site's own files, and whether its workflow should commit the built site."""
    events = list(wishes.events or ("sunrise", "sunset"))
    layer = parse_layer({"events": events, "locale": wishes.locale}, flags=True)
    places, towns = _places(wishes.places, wishes.towns), wishes.towns
    size, commits = _plan_new_site([*places, *towns] or [_ANY_PLACE], layer, host_commits)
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
        about = town.zone, town.region, town.country, town.other_zone
        places[slug] = Place(town.name, slug, *town.point, *about)
    return list(places.values())


def towns_csv(towns: Sequence[Place]) -> bytes:
    fields = "name", "region", "country", "latitude", "longitude", "timezone", "slug"
    rows = ((e.name, e.region, e.country, *e.point, _zone(e), e.slug) for e in towns)
    text = list_csv(fields, rows).replace("\r\n", "\n")
    return text.encode("utf-8-sig")  # The BOM is what makes Excel read UTF-8.


# How large a site will be, from a few places built in memory, and the settings that let it fit.


class Size(NamedTuple):
    """The site file's settings that decide a site's size, and the bytes that they give a place."""

    ahead: int
    times_csv: bool
    later_pages: bool
    descriptions: bool
    feed_bytes: int  # The most, whichever month the span starts in.
    page_bytes: int  # One year's almanac.
    all_bytes: float

    def room(self, years_kept: int = 0) -> float:
        """How many such places a host holds."""
        return build.LIMIT_BYTES / _SITE_HEADROOM / (self.all_bytes + years_kept * self.page_bytes)

    def committed_room(self) -> float:
        """How many a host and a repository hold, after ten years of commits."""
        growth_bytes = _GROWTH_PER_BYTE * (self.feed_bytes + self.page_bytes)
        return min(self.room(_YEARS_KEPT), REPOSITORY_BYTES / growth_bytes)


def _plan_new_site(places: Sequence[Place], layer: Layer, host_commits: bool) -> tuple[Size, bool]:
    """Pick the best settings that fit, and say so. Also return whether to commit the site."""
    sample = _sample(sorted(places, key=lambda place: place.latitude))  # Size varies with it.
    for options in (layer, layer | parse_layer({"description": ""})):
        # With a zone given, a doubt about it waits for the build.
        calendars = (make_calendar(each, options | {"tz": own_zone(each)}) for each in sample)
        sizes = _sizes(list(map(SitePlace.of, calendars)), range(48, 11, -1))
        small = [each for each in sizes if each.feed_bytes * _FEED_HEADROOM <= LARGE_BYTES]
        if fitting := [each for each in small if len(places) <= each.room()]:
            break
    else:
        fitting = sizes[-1:]
        warn(
            f"even 12 months without descriptions make feeds of {sizes[-1].feed_bytes / 1e6:.1f} "
            f"MB, and 1 GB holds about {sizes[-1].room():,.0f} such places. Google Calendar may "
            "refuse a feed over 1 MB: share the events among several [feeds.NAME]. For more "
            "places, use a host other than GitHub or GitLab, or raise --min-population."
        )
    # To be committed, a site gives up its CSVs and later pages, but no months.
    longest = [each for each in fitting if each.ahead == fitting[0].ahead]
    lasting = [each for each in longest if host_commits and len(places) <= each.committed_room()]
    chosen = (lasting or longest)[0]
    left_out = " and ".join(name for key, name in _EXTRAS.items() if not getattr(chosen, key))
    note(
        f"Picked ahead = {chosen.ahead} months, to keep each feed under 1 MB and the site under "
        f"1 GB. The site will take about {describe_size(len(places) * chosen.all_bytes)}."
        + (left_out and f" To fit, sunical.toml leaves out {left_out}.")
    )
    return chosen, bool(lasting)


def _sample(ordered: Sequence[Item]) -> list[Item]:
    """Up to five items, evenly spread from the first to the last."""
    return [ordered[at] for at in {(len(ordered) - 1) * quarter // 4 for quarter in range(5)}]


def _sizes(
    sample: list[SitePlace],
    aheads: Sequence[int],
    extras: Sequence[tuple[bool, bool]] = ((True, True), (False, True), (False, False)),
) -> list[Size]:
    """A size for each `ahead`, with and without CSVs and later pages. It is the sample's most."""
    lead = sample[0].page.lead
    this_year = today(lead.observer.zone).year
    years = range(this_year, min(this_year + _FEED_YEARS, limits.LAST_YEAR + 1))
    month_bytes, page, other_pages, csvs = Counter[bytes](), 0, 0, 0
    for place in sample:
        own = Counter[bytes]()
        for event in _EVENT.finditer(b"".join(_files(place, years, Formats(html=False))[".ics"])):
            own[event[1]] += len(event[0])
        month_bytes |= own  # The larger, for each month.
        files = _files(place, years[:1], Formats())
        *others, largest = sorted(map(len, files[".html"]))
        page, other_pages = max(page, largest), max(other_pages, sum(others))
        csvs = max(csvs, sum(map(len, files[".csv"])))
    by_month = [month_bytes[b"%d%02d" % (year, month)] for year in years for month in range(1, 13)]
    sizes = []
    for ahead in aheads:
        months = ahead + 2  # With last month and this one.
        feed_bytes = max(sum((by_month * 2)[at : at + months]) for at in range(len(by_month)))
        for times_csv, later_pages in extras:
            # A span that starts in December touches the most years, each with its page.
            pages = 1 + (ceil((11 + months) / 12) if later_pages else 1)
            all_bytes = feed_bytes + pages * page + other_pages + times_csv * csvs * months / 12
            settings = ahead, times_csv, later_pages, lead.style.description is None
            sizes.append(Size(*settings, feed_bytes, page, all_bytes))
    return sizes


def _files(place: SitePlace, years: range, formats: Formats) -> dict[str, list[bytes]]:
    """The place's files, by their suffix."""
    span, files = Span.around(map(year_days, years)), defaultdict(list)
    trial = place.changed(lambda calendar: calendar.over(span)._replace(is_default_span=False))
    with collected(), TemporaryDirectory() as empty:  # A trial's warnings are not the site's.
        for path, make in outputs_of(trial, Look(later_pages=False), Path(empty), formats, now_s()):
            files[path.suffix].append(make())
    return files
