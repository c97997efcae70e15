"""Small pages for URLs that have no almanac. Each gives the reason and a link onward."""

from hashlib import sha256
from typing import Literal

from sunical.base.units import MINUTE_S
from sunical.model.request import Calendar
from sunical.pages.rendering import common_context, render
from sunical.site_file import Look, Site
from sunical.text.language import language_for, language_of
from sunical.text.names import place_name

SIGNPOST_MARK = b"<!-- A signpost. -->\n"  # Ends each signpost, to tell it from an almanac.


def signpost(
    page: Calendar, look: Look, reason: Literal["past", "later", "retired"], year: int | None = None
) -> bytes:
    return _render("signpost.html", page, look, reason=reason, year=year or "")


def redirect(page: Calendar, look: Look, target: str) -> bytes:
    """A page that redirects to the relative URL `target`, since a static host cannot."""
    return _render("redirect.html", page, look, target=target)


def _render(name: str, page: Calendar, look: Look, **context: object) -> bytes:
    language = language_of(page.lead)
    place = place_name(page.home.place, language) if page.home else page.name
    context |= common_context(look, language, root="../")
    return render(name, look.templates, **context, place=place) + SIGNPOST_MARK


def not_found_page(site: Site) -> bytes:
    """The 404 page. It is shown at any depth, so with no `base_url` its script finds the root."""
    language = language_for(
        site.defaults.get("locale"), None, MINUTE_S, site.defaults.get("translations")
    )
    context = common_context(site.look, language, root=site.base_url or "../")
    slugs = " ".join(place.page.slug for place in site.listed)
    site_id = sha256(slugs.encode()).hexdigest()[:16]
    return render("404.html", site.look.templates, **context, site_id=site_id)
