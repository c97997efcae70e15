"""Towns for a name that is unfinished or misspelt."""

from collections import Counter
from difflib import get_close_matches
from string import ascii_lowercase

from sunical.base import limits, values
from sunical.base.findings import InputError
from sunical.places.areas import area_keys
from sunical.places.database import ALTERNATE_WEIGHT, EVERY_TIER, LAST_CHARACTER, TIERS, Kind, query
from sunical.places.districts import city_in, districts
from sunical.places.folding import fold
from sunical.places.matches import Match, Search, search
from sunical.places.towns import Town, named, named_with_prefix, towns_near

_WHOLE_NAME_WEIGHT = 30  # So that "Bern" gives Bern before the larger towns that start so.
_MAX_NARROWED = 100
_LONGEST_TYPO = 40
_MAX_COMPARED = 300
_MIN_SIMILARITY = 0.75
_KEYS_AT_ONCE = 900  # Older SQLite takes 999 parameters.
_NEAR_KM = 150
_LANDMARK_POPULATIONS = (15_000, 3000, 0)


def suggest(text: str, limit: int = 8) -> list[Town]:
    """Towns to offer in a search box, best first."""
    try:
        text = values.line(text[: limits.NAME_CHARACTERS])
    except InputError:
        return []
    if not fold(text):
        return []
    found = search(text)
    certain = [match for match in found.matches if not found.unchecked(match.town)]
    if found.qualifiers or "," in text:
        matches = certain or districts(text)
        matches += _in_unfinished_area(text) + _completions(fold(text), limit)
    else:
        weights = {match: _weight(match) for match in _completions(fold(text), limit)}
        weights |= {match: _weight(match) * _WHOLE_NAME_WEIGHT for match in certain}
        matches = sorted(weights, key=weights.__getitem__, reverse=True)
        if text.isupper():  # A code, such as BOS.
            matches = certain + matches
    matches = matches or _in_unfinished_area(text)
    city = None if matches else city_in(text)  # For a district that is not known.
    matches = matches or found.matches or found.elsewhere or near_names(found)
    towns = [city] if city else []
    return list(dict.fromkeys(towns + [match.town for match in matches]))[:limit]


def landmarks(towns: list[Town]) -> dict[Town, str]:
    """For the towns whose full names are alike, the name of a larger town near each."""
    found: dict[Town, str] = {}
    for name, count in Counter(town.full_name for town in towns).items():
        alike = [town for town in towns if town.full_name == name]
        # A well-known town is best, but smaller ones may be needed to tell two apart.
        for population in _LANDMARK_POPULATIONS if count > 1 else ():
            found |= {town: _landmark(town, population) for town in alike}
            if len({found[town] for town in alike}) == count:
                break
    return found


def _landmark(town: Town, least_population: int) -> str:
    larger = towns_near(town, _NEAR_KM, max(least_population, town.population + 1))
    return next((each.name for each in larger if each.name != town.name), "")


def _weight(match: Match) -> float:
    return match.town.population * (1 if match.by_own_name else ALTERNATE_WEIGHT)


def _completions(prefix: str, limit: int) -> list[Match]:
    matches: dict[Town, Match] = {}
    for tier in range(len(TIERS)):
        for town, kind in named_with_prefix(prefix, tier, limit):
            matches.setdefault(town, Match(town, kind))
        if len(matches) >= limit:
            break
    return list(matches.values())


def _in_unfinished_area(text: str) -> list[Match]:
    """Matches for a text whose region or country is half typed, such as `Portland, Ma`."""
    start, _, unfinished = text.rpartition("," if "," in text else " ")
    if not fold(start):
        return []
    matches = search(start).matches[:_MAX_NARROWED]
    prefix = fold(unfinished)
    return [
        match
        for match in matches
        if any(key.startswith(prefix) for key in area_keys(match.town.region, match.town.country))
    ]


def near_names(found: Search) -> list[Match]:
    """The towns that a misspelt name may mean, preferring any in the areas that the query names."""
    key = fold(found.name)
    if not 2 < len(key) <= _LONGEST_TYPO:
        return []
    matches = _named(_one_edit_from(key))
    if all(match.is_village for match in matches):
        matches += _named(_similar_keys(key))
    allowed = [m for m in matches if all(word.allows(m.town) for word in found.qualifiers)]
    ranked = sorted(allowed or matches, key=lambda match: match.score, reverse=True)
    return list({match.town: match for match in ranked}.values())[:5]


def _named(keys: list[str]) -> list[Match]:
    batches = (keys[at : at + _KEYS_AT_ONCE] for at in range(0, len(keys), _KEYS_AT_ONCE))
    pairs = (pair for batch in batches for pair in named(*batch))
    return [Match(town, kind) for town, kind in pairs if kind is not Kind.INITIALS]


def _one_edit_from(key: str) -> list[str]:
    """Every text made by dropping, adding or changing a letter, or by swapping two."""
    letters = sorted({*ascii_lowercase, " ", *key})
    edits = []
    for at in range(len(key) + 1):
        start, rest = key[:at], key[at:]
        edits += [start + rest[1:], start + rest[1:2] + rest[:1] + rest[2:]]
        edits += [start + letter + end for letter in letters for end in (rest, rest[1:])]
    return sorted(set(edits))


def _similar_keys(key: str) -> list[str]:
    """The most similar keys, among the best known with the same start and about the same length."""
    rows = query(
        f"SELECT key FROM names WHERE {EVERY_TIER} AND key >= ? AND key < ? "
        "AND abs(length(key) - ?) <= 2 ORDER BY tier LIMIT ?",
        key[:2], key[:2] + LAST_CHARACTER, len(key), _MAX_COMPARED,
    )  # fmt: skip
    return get_close_matches(key, sorted({name for (name,) in rows}), cutoff=_MIN_SIMILARITY)
