"""Findings, limits, units, values, arrays and intervals, which every other package uses."""

import gettext
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).parent.parent / "locale"


def N_(message: str) -> str:
    """Mark a message for the translation catalogues. It is translated where it is shown."""
    return message


@cache
def built_in_words(language: str) -> gettext.NullTranslations:
    """English if there is no catalogue. `hatch_build.py` compiles them from the .po files."""
    if not (path := CATALOGUES / f"{language}.mo").exists():
        return gettext.NullTranslations()
    with path.open("rb") as file:
        return gettext.GNUTranslations(file)
