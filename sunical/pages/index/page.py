"""A site's front page: every place, searchable."""

from collections import Counter

from sunical.base.units import MINUTE_S
from sunical.model.request import Request
from sunical.pages.index.search import search_json
from sunical.pages.rendering import common_context, render
from sunical.places.folding import fold
from sunical.site_file.reader import Site
from sunical.text import whereabouts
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
        position = whereabouts.position(place.page.lead.observer, language) if is_vague else ""
        details = " · ".join(each for each in (area, position) if each and each != name)
        listed.append((place.page.lead.place.slug, name, details))
    return render(
        "index.html",
        site.look.templates,
        **common_context(site.look, language, root=""),
        places=listed,
        search_json=search_json([place for _, place in labelled]),
        words=_script_words(language),
    )


def _label(page: Request, language: Language) -> tuple[str, str]:
    return whereabouts.place_name(page.place, language), whereabouts.area(page.place, language)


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
