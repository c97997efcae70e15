"""A site's front page: every place, searchable."""

from collections import Counter

from sunical.base.units import MINUTE_S
from sunical.model.request import Request
from sunical.pages.brand import common_context
from sunical.pages.index.search import search_json
from sunical.pages.rendering import render
from sunical.places.folding import fold
from sunical.site_file.reader import Site
from sunical.text import names
from sunical.text.language import Language, language_for


def index_page(site: Site) -> bytes:
    language = language_for(site.defaults.get("locale"), None, MINUTE_S)
    places = [place for place in site.places if not place.is_retired]
    places.sort(key=lambda place: _label(place.page))
    labels = Counter(_label(place.page) for place in places)
    listed = []
    for page in (place.page for place in places):
        has_twin = labels[_label(page)] > 1
        listed.append((page.place.slug, page.place.name, _whereabouts(page, language, has_twin)))
    return render(
        "index.html",
        site.look.templates,
        **common_context(site.look, language, root=""),
        places=listed,
        search_json=search_json(places),
        words=_script_words(language),
    )


def _label(page: Request) -> tuple[str, str, str]:
    return fold(page.place.name), fold(page.place.country), fold(page.place.region)


def _whereabouts(page: Request, language: Language, has_twin: bool) -> str:
    """Region and country, with the coordinates if those are missing or do not identify it."""
    area = ", ".join(dict.fromkeys(filter(None, (page.place.region, page.place.country))))
    position = names.position(page.observer, language) if has_twin or not area else ""
    return " · ".join(filter(None, (area, position)))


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
