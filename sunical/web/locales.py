"""Which locale the visitor reads. The page's language and the calendar's are chosen separately."""

from babel import localedata
from flask import request

from sunical.text.language import LANGUAGES


def browser_locale(language: str = "") -> str:
    """The browser's first locale that we have words for, or its first of one language.

    An empty text means English with a 24-hour clock.
    """
    for tag, quality in request.accept_languages:
        code, _, region = tag.lower().replace("_", "-").partition("-")
        if code in LANGUAGES and quality and language in ("", code):
            regional = f"{code}_{region.upper()}"
            if region.isalnum() and localedata.exists(regional):
                return regional
            language = code
    return "" if language == "en" else language


def page_language(locale: str) -> str:
    """The language of the page for a calendar in this locale, unless `lang` gives another."""
    code = code_of(locale)
    return code if locale and code in LANGUAGES else code_of(browser_locale())


def code_of(locale: str) -> str:
    return locale.lower().replace("-", "_").partition("_")[0] or "en"
