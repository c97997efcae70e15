"""Parse a locale's name, and check it against Babel's data."""

from babel import Locale, UnknownLocaleError

from sunical.base import values
from sunical.base.errors import InputError, log, show
from sunical.text.catalogues import LANGUAGES


def parse_locale(value: object) -> str:
    given = values.line(value)
    try:
        locale = Locale.parse(given.replace("-", "_"))
    except (ValueError, TypeError, UnknownLocaleError):
        raise InputError(
            f"unknown locale {show(given)}. Use a code such as de, fr, es or en-US."
        ) from None
    if locale.language not in LANGUAGES:
        log.warning(
            "There is no translation for %s: its dates and numbers come with English words.",
            locale.english_name,
        )
    return str(locale)
