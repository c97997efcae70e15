"""Which of a town's names to show to the person who asked for it."""

import re

from sunical.places.database import Kind
from sunical.places.folding import fold, spellings
from sunical.places.towns import Town, named


def spelling(town: Town, typed: str) -> str:
    """The town's name as it was typed, if that is one of its names, and else the gazetteer's.

    A region or a country may follow the name. Initials and airports' codes are not names.
    """
    words, own = typed.partition(",")[0].split(), spellings(town.name)
    for count in range(len(words), 0, -1):
        name = " ".join(words[:count])
        typed_name = name.title() if name.islower() or name.isupper() else name
        if fold(name) in own:  # The gazetteer has the accents and capitals.
            is_saint = fold(name).startswith("saint ")  # Or St., or Sankt: they fold alike.
            is_other = is_saint and _first_word(name) != _first_word(town.name)
            return typed_name if is_other else town.name
        if (town, Kind.ALTERNATE) in named(fold(name)):
            return typed_name
    return town.name


def _first_word(name: str) -> str:
    return re.split(r"[ .-]", name.lower())[0]
