"""The gettext catalogues: a file for each language."""

from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

_FOLDER = Path(__file__).parent.parent / "locale"
LANGUAGES = ("en", *sorted(path.stem for path in _FOLDER.glob("*.po")))


def catalogue(language: str) -> dict[str, str]:
    """Map English messages to translations. Empty for English and for unsupported languages."""
    return _read(language) if language in LANGUAGES[1:] else {}


@cache  # The cache stays small, since only supported languages get here.
def _read(language: str) -> dict[str, str]:
    with (_FOLDER / f"{language}.po").open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id}
