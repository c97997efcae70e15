"""The gettext catalogues: a folder for each language, with a file for each topic."""

from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

_FOLDER = Path(__file__).parent.parent / "locale"
LANGUAGES = ("en", *sorted(path.name for path in _FOLDER.iterdir() if path.is_dir()))


def catalogue(language: str) -> dict[str, str]:
    """Map English messages to translations. Empty for English and for unsupported languages."""
    return _read(language) if language in LANGUAGES else {}


@cache  # The cache stays small, since only supported languages get here.
def _read(language: str) -> dict[str, str]:
    words: dict[str, str] = {}
    for path in sorted((_FOLDER / language).glob("*.po")):
        with path.open("rb") as file:
            words |= {str(each.id): str(each.string) for each in read_po(file) if each.id}
    return words
