"""The towns to offer for a name that is in doubt, unknown or unfinished, and how to write each."""

import re
from difflib import get_close_matches
from string import ascii_lowercase

from sunical.base.findings import InputError, show
from sunical.places import gazetteer
from sunical.places.coordinates import NO_POSTCODES, is_postcode
from sunical.places.folding import fold, spellings
from sunical.places.gazetteer import Kind, Match, Town
from sunical.places.ranking import Doubt, Ranking, allow, city_in, districts, lies_in, rank

_MOST_LISTED = 8
_WHOLE_NAME_WEIGHT = 30  # So that "Bern" gives Bern before the larger towns that start so.
_MOST_NARROWED, _MOST_COMPARED, _LONGEST_TYPO = 100, 300, 40


def choices(query: str, doubt: Doubt) -> str:
    """The towns to choose from, a line each. For a district that is not known, its city is one."""
    is_unchecked = rank(query).unchecked(doubt.towns[0])
    return _listing((city_in(query) if is_unchecked else []) + doubt.towns)


def no_match(query: str) -> InputError:
    found, city = rank(query), city_in(query)
    offer = "".join(f" For the city, give {_selector(each)}." for each in city)
    if found.elsewhere:
        others = _listing([match.town for match in found.elsewhere])
        return InputError(f"no place matches {show(query)}.{offer} With that name:{others}")
    if is_postcode(found.name):
        return InputError(f"{show(found.name)} looks like a postcode. {NO_POSTCODES}")
    for area in gazetteer.areas_called(found.name):
        if area.towns or not area.by_code:
            example = "".join(f", such as {_selector(town)}" for town in area.towns)
            fault = f"{show(found.name)} is {area.description}, not a town."
            return InputError(f"{fault} Name a town there{example}.")
    similar = [
        town
        for town, _ in gazetteer.airport(found.name) + _near_names(found)
        if not city or lies_in(town, *city) or found.unchecked(town) != found.qualifiers
    ]
    nearby = "Try a town nearby, or coordinates such as 64.15,-21.94."
    remedy = f"Did you mean:{_listing(similar)}" if similar else nearby
    return InputError(f"no place is called {show(query)}.{offer} {remedy}")


def _listing(towns: list[Town]) -> str:
    """A line for each town, beginning with the text that selects it."""
    towns, lines = list(dict.fromkeys(towns)), []
    for town in towns[:_MOST_LISTED]:
        text = _selector(town)
        other = town.full_name if town.position in text else town.position
        size = f"population {town.population:,}" if town.id else "an airport"
        lines.append(f"\n  {text}  ({other}, {size})")
    more = len(towns) - _MOST_LISTED
    return "".join(lines) + (f"\n  and {more} more, which 'sunical places' lists" * (more > 0))


def _selector(town: Town) -> str:
    """The text to paste: the full name if that is sure and safe in quotes, or else coordinates."""
    found = rank(town.full_name)
    is_sure = found.matches and found.matches[0].town == town and not found.doubt
    is_plain = not re.search(r'["`$!\\]', town.full_name)
    return f'"{town.full_name if is_sure and is_plain else town.position}"'


def suggest(text: str, limit: int = 8) -> list[Town]:
    """Towns to offer in a search box, best first."""
    if not fold(text):
        return []
    found, begun = rank(text), gazetteer.named_with_prefix(fold(text), limit)
    if found.qualifiers or "," in text:
        matches = (found.certain or districts(text)) + _in_unfinished_area(text) + begun
    else:
        weights = {match: match.weight for match in begun}
        weights |= {m: found.as_known(m).weight * _WHOLE_NAME_WEIGHT for m in found.matches}
        matches = sorted(weights, key=weights.__getitem__, reverse=True)
        matches = found.matches + matches if text.isupper() else matches  # A code, such as BOS.
    matches = matches or _in_unfinished_area(text)
    if not matches:  # A district that is not known gets its city.
        firsts, matches = city_in(text), found.matches or found.elsewhere or _near_names(found)
    else:
        firsts = found.doubt.towns[:1] if found.doubt and not found.qualifiers else []
    return list(dict.fromkeys(firsts + [match.town for match in matches]))[:limit]


def _in_unfinished_area(text: str) -> list[Match]:
    """Matches for a text whose region or country is half typed, such as `Portland, Ma`."""
    start, _, unfinished = text.rpartition("," if "," in text else " ")
    prefix = fold(unfinished)
    return [
        Match(town, kind)
        for town, kind in rank(start).matches[:_MOST_NARROWED]
        if any(key.startswith(prefix) for key in gazetteer.area_keys(town.region, town.country))
    ]


def _near_names(found: Ranking) -> list[Match]:
    """The towns that a misspelt name may mean, preferring any in the areas that the query names."""
    key = fold(found.name)
    if not 2 < len(key) <= _LONGEST_TYPO:
        return []
    matches = gazetteer.named(*_one_edit_from(key))
    if all(match.is_village or match.kind is Kind.INITIALS for match in matches):
        known = gazetteer.keys_like(key, _MOST_COMPARED)
        matches += gazetteer.named(*get_close_matches(key, known, cutoff=0.75))
    matches = [match for match in matches if match.kind is not Kind.INITIALS]
    allowed = [match for match in matches if allow(found.qualifiers, match.town)]
    return sorted(dict.fromkeys(allowed or matches), key=lambda match: -match.weight)[:5]


def _one_edit_from(key: str) -> list[str]:
    """Every text made by dropping, adding or changing a letter, or by swapping two."""
    letters, edits = {*ascii_lowercase, " ", *key}, set[str]()
    for at in range(len(key) + 1):
        start, rest = key[:at], key[at:]
        edits |= {start + rest[1:], start + rest[1:2] + rest[:1] + rest[2:]}
        edits |= {start + letter + end for letter in letters for end in (rest, rest[1:])}
    return list(edits)


def spelling(town: Town, typed: str) -> str:
    """The town's name as it was typed, if that is one of its names, and else the gazetteer's.

    A region or a country may follow the name. Initials and airports' codes are not names.
    """
    words, own = typed.partition(",")[0].split(), spellings(town.name)
    for count in range(len(words), 0, -1):
        name = " ".join(words[:count])
        typed_name = name.title() if name.islower() or name.isupper() else name
        if fold(name) in own:  # The gazetteer has the accents and capitals.
            firsts = {re.split(r"[ .-]", each.lower())[0] for each in (name, town.name)}
            is_saint = fold(name).startswith("saint ")  # Or St., or Sankt: they fold alike.
            return typed_name if is_saint and len(firsts) > 1 else town.name
        if (town, Kind.ALTERNATE) in gazetteer.named(fold(name)):
            return typed_name
    return town.name
