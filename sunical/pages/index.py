"""A site's front page: every place, searchable."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence

from sunical.base.units import MINUTE_S
from sunical.model.request import Request
from sunical.pages.rendering import common_context, render
from sunical.places import gazetteer
from sunical.places.folding import FOLDING, fold, spellings
from sunical.site_file.reader import Site, SitePlace
from sunical.text import names
from sunical.text.language import Language, language_for


def index_page(site: Site) -> bytes:
    language = language_for(site.defaults.get("locale"), None, MINUTE_S)
    labelled = [
        (_label(each.page.lead, language), each) for each in site.listed if not each.is_retired
    ]
    labelled.sort(key=lambda pair: _sort_key(*pair[0]))
    counts = Counter(_sort_key(*label) for label, _ in labelled)
    listed = []
    for (name, area), place in labelled:
        # The coordinates tell twins apart, and stand in for a missing area.
        is_vague = counts[_sort_key(name, area)] > 1 or not area
        position = names.position(place.page.lead.observer, language) if is_vague else ""
        details = " · ".join(each for each in (area, position) if each and each != name)
        listed.append((place.page.lead.place.slug, name, details))
    return render(
        "index.html",
        site.look.templates,
        **common_context(site.look, language, root=""),
        places=listed,
        search_json=_search_json([place for _, place in labelled]),
        words=_script_words(language),
    )


def _label(page: Request, language: Language) -> tuple[str, str]:
    return names.place_name(page.place, language), names.area(page.place, language)


def _sort_key(name: str, area: str) -> tuple[str, ...]:
    """The name, the country and then the region."""
    return fold(name), *map(fold, reversed(area.split(", ")))


def _script_words(language: Language) -> dict[str, str]:
    """Translated messages for the script, which fills in their placeholders."""
    say = language.say
    return {
        "showing": say("Showing {shown} of {found} found", shown="{shown}", found="{found}"),
        "none": say("No place here matches “{text}”.", text="{text}"),
        "perhaps": say("Did you mean one of these?"),
        "advice": say("Try a larger town nearby, or coordinates such as 64.15, -21.94."),
        "nearest": say("Nearest first"),
        "locating": say("Finding where you are…"),
        "unlocated": say("Your browser did not give your position. Type a place instead."),
    }


def _search_json(places: Sequence[SitePlace]) -> str:
    """The search data for `index-match.js`, as JSON that is safe inside a script element."""
    towns = [
        gazetteer.town_called(page.place.name, page.observer.latitude, page.observer.longitude)
        for page in (place.page.lead for place in places)
    ]
    known = gazetteer.other_names(filter(None, towns))
    areas: dict[tuple[str, str], int] = {}
    rows = []
    for place, town in zip(places, towns, strict=True):
        page = place.page.lead
        names = spellings(page.place.spelling or page.place.name)
        others = [fold(slug) for slug in place.slugs]
        if town:
            others += spellings(town.name) + known[town.id]
        # If the list of places gives no region or country, search by the gazetteer's.
        region = page.place.region or (town.region if town else "")
        country = page.place.country or (town.country if town else "")
        rows.append(
            (
                page.place.slug,
                _joined(names),
                _joined(name for name in dict.fromkeys(others) if name not in names),
                areas.setdefault((region, country), len(areas)),
                round(page.observer.latitude, 2),
                round(page.observer.longitude, 2),
                town.population if town else 0,
            )
        )
    keys = [_joined(gazetteer.area_keys(*area)) for area in areas]
    weights = {
        "alternate": gazetteer.ALTERNATE_WEIGHT,
        "village": gazetteer.LARGEST_VILLAGE,
        "city": gazetteer.SMALLEST_CITY,
    }
    data = {"folding": FOLDING, "weights": weights, "areas": keys, "rows": rows}
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _joined(names: Iterable[str]) -> str:
    """The names as `|a|b|`. One string is much quicker to search than a list."""
    return f"|{'|'.join(name.replace('|', '') for name in names)}|"
