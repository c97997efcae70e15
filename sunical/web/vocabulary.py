"""The names of events and days as a reader of the page would type them, and their English keys."""

import re
from difflib import get_close_matches
from functools import lru_cache

from sunical.days.calendars import GREGORIAN_KEYS
from sunical.events.names import NAMED, Name
from sunical.events.sets import SETS
from sunical.places.folding import fold
from sunical.text.language import Language
from sunical.web.day_controls import WEEKDAY_KEYS
from sunical.web.rows import NAMES

_LETTERS = r"[^\W\d_]+"
_LONGEST_NAME_WORDS = 6
_MOST_SUGGESTIONS = 4
_CONFIDENT = 0.7


def with_keys(text: str, language: Language) -> str:
    """Replace each translated name by its key: `Sonnenuntergang-30m` gives `sunset-30m`."""
    keys = _keys(language)
    # A label runs from a comma to an equals sign, and stays as it is.
    pieces = (piece.rpartition("=") for piece in text.split(","))
    return ",".join(label + equals + _replaced(rule, keys) for label, equals, rule in pieces)


def close_names(typed: str, language: Language) -> list[str]:
    """The names that hold a typed word, as `Civil dusk` holds `dusk`, or else are spelt like it."""
    titles, word = {fold(title): title for title in _titles(language)}, fold(typed)
    found = [name for name in titles if word in name.split()]
    found = found or get_close_matches(word[:100], titles, cutoff=_CONFIDENT)
    return [titles[name] for name in found[:_MOST_SUGGESTIONS]]


def _replaced(rule: str, keys: dict[str, str]) -> str:
    words, parts, done = list(re.finditer(_LETTERS, rule)), [], 0
    for at, first in enumerate(words):
        if first.start() < done or re.search(r"[a-z]-$", rule[done : first.start()]):
            continue  # The word is inside a name that was replaced, or inside a key.
        for last in reversed(words[at : at + _LONGEST_NAME_WORDS]):
            name = rule[first.start() : last.end()]
            if not re.search(r"[,()\d]|\.\.", name) and (key := keys.get(fold(name))):
                parts += [rule[done : first.start()], key]
                done = last.end()
                break
    return "".join(parts) + rule[done:]


@lru_cache(maxsize=4)
def _keys(language: Language) -> dict[str, str]:
    return {fold(title): key for title, key in _titles(language).items()}


def _titles(language: Language) -> dict[str, str]:
    events = {key: row.title for key in NAMES if isinstance(row := NAMED[key], Name)}
    events |= {key: each.title for key, each in SETS.items()}
    return {
        **{language.translate(title): key for key, title in events.items()},
        **{language.weekday(number): key for number, key in enumerate(WEEKDAY_KEYS)},
        **{language.date(31 * at, "month"): key for at, key in enumerate(GREGORIAN_KEYS)},
    }
