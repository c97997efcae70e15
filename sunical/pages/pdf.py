"""Sheets as a PDF, laid out by WeasyPrint from the templates that a browser prints."""

import contextlib
import io
import mimetypes
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, cast
from urllib.parse import unquote, urlsplit

from sunical.base.findings import InputError, warn
from sunical.base.units import Span
from sunical.days.place_sky import PlaceSky
from sunical.model import Calendar, Request
from sunical.pages.rendering import place_context, render
from sunical.pages.sheets import sheet_of
from sunical.site_file import Look

# Where the usual paper is Letter, by Unicode CLDR's supplemental `paperSize`.
_LETTER_COUNTRIES = {
    "BZ": "Belize", "CA": "Canada", "CL": "Chile", "CO": "Colombia", "CR": "Costa Rica",
    "GT": "Guatemala", "MX": "Mexico", "NI": "Nicaragua", "PA": "Panama", "PH": "Philippines",
    "PR": "Puerto Rico", "SV": "El Salvador", "US": "United States", "VE": "Venezuela",
}  # fmt: skip
_MARK = b"%sunical\n"  # A comment, which tells a later run that it may replace the file.
_END = b"startxref"
# A made-up base for the sheet's relative links. Nothing is ever fetched from it.
_SITE = "https://site.invalid/"


def require_pdf() -> ModuleType:
    """WeasyPrint, or an error that says how to get it."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # Hide its advice if the import fails.
            import weasyprint
    except ImportError:
        raise InputError(
            "a PDF needs WeasyPrint, which is not installed. Install sunical with its `pdf` extra, "
            "or run: pip install weasyprint. Without it, print the almanac from a browser."
        ) from None
    except OSError:
        raise InputError(
            "a PDF needs the Pango library, which WeasyPrint cannot find. See "
            "https://doc.courtbouillon.org/weasyprint/stable/first_steps.html, "
            "or print the almanac from a browser."
        ) from None
    return cast(ModuleType, weasyprint)


def paper_for(request: Request) -> str:
    """The usual paper in the locale's country or, where the locale names none, in the place's."""
    parts = (request.style.locale or "").split("_")[1:]
    country = next((part for part in parts if part.isupper()), request.place.country)
    is_letter = country in _LETTER_COUNTRIES or country in _LETTER_COUNTRIES.values()
    return "letter" if is_letter else "a4"


def sheets_pdf(calendar: Calendar, spans: Iterable[Span], look: Look, sky: PlaceSky) -> bytes:
    """A sheet for each span, on the look's paper."""
    context = place_context(calendar.lead, look, root="")
    page = partial(render, "sheet-page.html", **context)
    return pdf_of((page(year=s.years[0], sheet=sheet_of(calendar, s, sky)) for s in spans), look)


def pdf_of(htmls: Iterable[bytes], look: Look) -> bytes:
    weasyprint = require_pdf()
    paper = weasyprint.CSS(string=f"@page {{ size: {look.paper} }}")
    documents = []
    for html in htmls:
        page = weasyprint.HTML(string=html.decode(), base_url=_SITE, url_fetcher=_fetcher(look))
        documents.append(page.render(stylesheets=[paper]))
    pages = [page for document in documents for page in document.pages]
    body, end, rest = bytes(documents[0].copy(pages).write_pdf()).rpartition(_END)
    return body + _MARK + end + rest


def _fetcher(look: Look) -> Any:
    """Gives WeasyPrint the site's own images and fonts, and keeps it off the network."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class SiteFetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url.startswith("data:"):
                return super().fetch(url)
            if not (path := _source(url, look)):
                name = url.removeprefix(_SITE)
                warn(f"PDFs leave out {name}, which is not a file in the templates folder.")
                raise FileNotFoundError(url)
            kind = mimetypes.guess_type(path)[0] or "application/octet-stream"
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})

    return SiteFetcher()


def _source(url: str, look: Look) -> Path | None:
    """The file that a site would publish at this address."""
    name = unquote(urlsplit(url).path).lstrip("/")
    if not url.startswith(_SITE) or ".." in Path(name).parts:
        return None
    if name == look.logo:
        return look.logo_path
    return look.templates / name if look.templates and (look.templates / name).is_file() else None
