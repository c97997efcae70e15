"""A site's own pages: its searchable index, and signposts at addresses that have no almanac."""

from collections import Counter
from collections.abc import Iterable, Sequence
from hashlib import sha256
from operator import itemgetter
from typing import Literal

from sunical.base.units import MINUTE_S
from sunical.model import Calendar
from sunical.pages.rendering import common_context, render, script_json
from sunical.places import gazetteer
from sunical.places.folding import FOLDING, fold, spellings
from sunical.site_file import Look, Site, SitePlace
from sunical.text import names
from sunical.text.language import Language, language_for, language_of

SIGNPOST_MARK = b"<!-- A signpost. -->\n"  # Ends each signpost, to tell it from an almanac.


def index_page(site: Site) -> bytes:
    language = _language_of(site)
    found = []
    for place in (each for each in site.listed if not each.is_retired):
        shown = place.page.lead.place
        name, area = names.place_name(shown, language), names.area(shown, language)
        key = fold(name), *map(fold, reversed(area.split(language.comma)))  # Country, then region.
        found.append((key, place, name, area))
    found.sort(key=itemgetter(0))
    places, listed, counts = [place for _, place, *_ in found], [], Counter(e[0] for e in found)
    for key, place, name, area in found:
        # The coordinates tell twins apart, and stand in for a missing area.
        is_vague = counts[key] > 1 or not area
        position = names.position(place.page.lead.observer, language) if is_vague else ""
        details = " · ".join(each for each in (area, position) if each and each != name)
        listed.append((place.slugs[0], name, details))
    return render(
        "index.html",
        **common_context(site.look, language, root=""),
        places=listed,
        search_json=_search_json(places),
        words=_script_words(language, places),
    )


def _language_of(site: Site) -> Language:
    given = site.defaults
    return language_for(given.get("locale"), None, MINUTE_S, given.get("translations"))


def _script_words(language: Language, places: Sequence[SitePlace]) -> dict[str, str]:
    """Translated messages for the script, which fills in their placeholders."""
    say, position = language.say, places[0].page.lead.observer[:2] if places else (0, 0)
    example = "{:.2f}, {:.2f}".format(*position)
    return {
        "showing": say("Showing {shown} of {found} found", shown="{shown}", found="{found}"),
        "none": say("No place here matches “{text}”.", text="{text}"),
        "perhaps": say("Did you mean one of these?"),
        "advice": say(
            "Try a larger town nearby, or coordinates such as {example}.", example=example
        ),
        "near": say("“{button}” lists the closest places.", button=say("Nearest to me")),
        "nearest": say("Nearest first"),
        "locating": say("Finding where you are…"),
        "unlocated": say("Your browser did not give your position. Type a place instead."),
    }


def _search_json(places: Sequence[SitePlace]) -> str:
    """The search data for `index-match.js`."""
    pages = [each.page.lead for each in places]
    towns = [gazetteer.town_called(page.place.name, *page.observer[:2]) for page in pages]
    known = gazetteer.other_names(filter(None, towns))
    areas: dict[tuple[str, str], int] = {}
    rows = []
    for listed, page, town in zip(places, pages, towns, strict=True):
        place = page.place
        names = spellings(place.spelling or place.name)
        others = [fold(slug) for slug in listed.slugs]
        if town:
            others += spellings(town.name) + known[town.id]
        # If the list of places gives no region or country, search by the gazetteer's.
        area = place.region or (town or place).region, place.country or (town or place).country
        keys = _joined(names), _joined(name for name in dict.fromkeys(others) if name not in names)
        position = (round(degrees, 2) for degrees in page.observer[:2])
        number, population = areas.setdefault(area, len(areas)), town.population if town else 0
        rows.append((place.slug, *keys, number, *position, population))
    area_keys = [_joined(gazetteer.area_keys(*area)) for area in areas]
    weights = {
        "alternate": gazetteer.ALTERNATE_WEIGHT,
        "village": gazetteer.LARGEST_VILLAGE,
        "city": gazetteer.SMALLEST_CITY,
    }
    data = {"folding": FOLDING, "weights": weights, "areas": area_keys, "rows": rows}
    return script_json(data)


def _joined(names: Iterable[str]) -> str:
    """The names as `|a|b|`. One string is much quicker to search than a list."""
    return f"|{'|'.join(name.replace('|', '') for name in names)}|"


def signpost(
    page: Calendar, look: Look, reason: Literal["past", "later", "retired"], year: int | None = None
) -> bytes:
    return _render("signpost.html", page, look, reason=reason, year=year or "")


def redirect(page: Calendar, look: Look, target: str) -> bytes:
    """A page that redirects to the relative URL `target`, since a static host cannot."""
    return _render("redirect.html", page, look, target=target)


def _render(name: str, page: Calendar, look: Look, **context: object) -> bytes:
    language = language_of(page.lead)
    place = names.place_name(page.home.place, language) if page.home else page.name
    context |= common_context(look, language, root="../")
    return render(name, **context, place=place) + SIGNPOST_MARK


def not_found_page(site: Site) -> bytes:
    """The 404 page. It is shown at any depth, so with no `base_url` its script finds the root."""
    context = common_context(site.look, _language_of(site), root=site.base_url or "../")
    slugs = " ".join(place.page.slug for place in site.listed)
    site_id = sha256(slugs.encode()).hexdigest()[:16]
    return render("404.html", **context, site_id=site_id)
