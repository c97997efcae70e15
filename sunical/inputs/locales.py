"""Locale names, checked against Babel's data."""

from functools import cache
from pathlib import Path

from babel import Locale, UnknownLocaleError

from sunical.errors import InputError, log, show
from sunical.inputs import values

CATALOGUES = Path(__file__).parent.parent / "locale"


def parse_locale(value: object) -> str:
    return _checked(values.line(value))


def catalogue_path(language: str) -> Path:
    return CATALOGUES / f"{language}.po"


@cache  # One note for a locale, however many places use it.
def _checked(given: str) -> str:
    try:
        locale = Locale.parse(given.replace("-", "_"))
    except (ValueError, TypeError, UnknownLocaleError):
        raise InputError(
            f"unknown locale {show(given)}. Use a code such as de, fr, es or en-US."
        ) from None
    if locale.language != "en" and not catalogue_path(locale.language).exists():
        log.warning(
            "There is no translation for %s: its dates and numbers come with English words.",
            locale.english_name,
        )
    return str(locale)
