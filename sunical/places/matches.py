"""What a query could mean: its name, its qualifiers, and the places that fit them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sunical.places.areas import Area, areas_called
from sunical.places.database import ALTERNATE_WEIGHT, Kind, Level
from sunical.places.folding import fold
from sunical.places.sphere import distance_km
from sunical.places.towns import Town, airport, named

LARGEST_VILLAGE, SMALLEST_CITY = 15_000, 100_000  # In inhabitants.
_SAME_PLACE_KM = 80  # Between a town and its airport.
_LONGEST_AREA_WORDS = 6
_DOTTED = re.compile(r"(?:[A-Za-z]\. ?)+[A-Za-z]\.?")  # Such as N.Y.
_LARGE_CITY = 500_000  # Dotted letters may mean such a city without being its initials: D.C.
# Words with a digit, and the two letters that end a Dutch postcode.
_POSTCODE = re.compile(r"\b\d{4} [A-Z]{2}\b|\S*\d\S*(?: \S*\d\S*)*")


class Match(NamedTuple):
    town: Town
    kind: Kind

    @property
    def by_own_name(self) -> bool:
        return self.kind is Kind.OWN

    @property
    def is_village(self) -> bool:
        return self.town.population < LARGEST_VILLAGE

    @property
    def is_weak(self) -> bool:
        """Whether this is a village's alternate name, which counts only if nothing else matches."""
        return self.is_village and self.kind is Kind.ALTERNATE

    @property
    def score(self) -> float:
        population = self.town.population
        if self.by_own_name:
            return population
        # A city's alternate name outweighs any village's own.
        head_start = LARGEST_VILLAGE if population >= SMALLEST_CITY else 0
        return population * ALTERNATE_WEIGHT + head_start


class Qualifier(NamedTuple):
    """A word after the name, such as `Ontario`."""

    text: str
    areas: tuple[Area, ...]  # The areas that it can mean: none for a postcode or an unknown word.

    def holding(self, town: Town) -> list[Area]:
        """The countries and regions of this name that the town is certainly in."""
        return [area for area in self.areas if area.level != Level.COUNTY and area.may_hold(town)]

    def allows(self, town: Town) -> bool:
        return not self.areas or any(area.may_hold(town) for area in self.areas)

    @property
    def is_postcode(self) -> bool:
        return bool(_POSTCODE.fullmatch(self.text))


class Search(NamedTuple):
    name: str
    qualifiers: list[Qualifier]
    matches: list[Match]  # Best first.
    elsewhere: list[Match]  # Places of that name that a qualifier ruled out.

    def unchecked(self, town: Town) -> list[Qualifier]:
        return [each for each in self.qualifiers if not each.holding(town)]


def search(query: str) -> Search:
    """Search by the first reading of the query that certainly fits a place, or else the best."""
    tried = []
    for name, words in _readings(query):
        found = _search(name, [Qualifier(word, areas_called(word)) for word in words])
        if found.matches and not found.unchecked(found.matches[0].town):
            return found
        tried.append(found)
    return max(tried, key=lambda found: (bool(found.matches), bool(found.elsewhere)))


def _readings(query: str) -> Iterator[tuple[str, list[str]]]:
    """Ways to cut the query into a name and its qualifiers, likeliest first."""
    name, *qualifiers = [part.strip() for part in query.split(",") if part.strip()] or [""]
    postcodes = [code for part in qualifiers for code in _POSTCODE.findall(part)]
    words = [word for part in qualifiers for word in _as_areas(_without_postcodes(part))]
    yield name, words + postcodes
    for cut in range(len(qualifiers), 0, -1):  # A name with a comma of its own.
        yield ", ".join([name, *qualifiers[:cut]]), qualifiers[cut:]
    yield from _without_comma(name, words + postcodes)
    # Remove postcodes from the name last, since some names have a number: Lyon 01.
    if in_name := _POSTCODE.findall(name):
        name, words = _without_postcodes(name), words + in_name + postcodes
        yield name, words
        yield from _without_comma(name, words)


def _without_comma(text: str, qualifiers: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Ways to cut qualifiers off the end of a text with no comma, such as `Portland Maine`."""
    words = text.split()
    for cut in range(len(words) - 1, 0, -1):
        if tail := _split_into_areas(words[cut:]):
            yield " ".join(words[:cut]), tail + qualifiers


def _without_postcodes(text: str) -> str:
    return " ".join(_POSTCODE.sub("", text).split())


def _as_areas(text: str) -> list[str]:
    return (_split_into_areas(text.split()) or [text]) if text else []


def _split_into_areas(words: list[str]) -> list[str]:
    """The words as one area's name, or two such as `Ontario Canada`. Empty if they are neither."""
    for cut in range(min(len(words), _LONGEST_AREA_WORDS), 0, -1):
        parts = [" ".join(part) for part in (words[:cut], words[cut:]) if part]
        if len(words) - cut <= _LONGEST_AREA_WORDS and all(map(areas_called, parts)):
            return parts
    return []


def _search(name: str, qualifiers: list[Qualifier]) -> Search:
    def is_allowed(match: Match) -> bool:
        return all(each.allows(match.town) for each in qualifiers)

    def rank(match: Match) -> tuple[object, ...]:
        checked = sum(bool(each.holding(match.town)) for each in qualifiers)
        # Whoever adds a region is likely to have given the place's own name.
        return checked, not match.is_weak, bool(qualifiers) and match.by_own_name, match.score

    everywhere = sorted(_by_name(name), key=rank, reverse=True)
    # Ignore initials, such as NYC, if the text is a place's own name or is typed in title case.
    names = [match for match in everywhere if match.kind is not Kind.INITIALS]
    is_a_name = name.istitle() or any(match.by_own_name for match in names)
    candidates = names if names and is_a_name else everywhere
    matches = list(filter(is_allowed, candidates))
    elsewhere = [match for match in candidates if not is_allowed(match)]
    # "Ulm" is only a name. "ULM" and "ulm" could be a code too.
    if not (name.istitle() and names) and (coded := _by_code(name)):
        if is_allowed(coded):
            matches = _with_code(name, coded, matches)
        else:
            elsewhere.append(coded)
    return Search(name, qualifiers, matches, elsewhere)


def _by_name(name: str) -> list[Match]:
    """The towns with this name. N.Y. is not Ney, although that is also spelled Ny."""
    if not _DOTTED.fullmatch(name):
        return [Match(*pair) for pair in named(fold(name))]
    letters = fold(name.replace(" ", ""))
    return [
        Match(town, kind)
        for town, kind in named(letters)
        if town.population >= _LARGE_CITY
        or letters in "".join(word[0] for word in fold(town.name).split())
    ]


def _by_code(name: str) -> Match | None:
    """The airport with this code. ICAO codes must be in capitals, or many typos would match one."""
    if re.fullmatch("[A-Za-z]{3}|[A-Z]{4}", name) and (place := airport(name.upper())):
        return Match(place, Kind.AIRPORT)
    return None


def _with_code(name: str, coded: Match, matches: list[Match]) -> list[Match]:
    """The matches by name, with the airport before or after them."""
    if not matches:
        return [coded]
    best = matches[0]
    is_near = distance_km(best.town.point, coded.town.point) <= _SAME_PLACE_KM
    if is_near and (best.by_own_name or not best.is_village or best.town == coded.town):
        return matches
    is_city = best.town.population >= SMALLEST_CITY
    if best.by_own_name:
        # ULM is Ulm in capitals, but MAD is not the village of Mád.
        code_wins = name.isupper() and best.is_village and best.town.name.upper() != name
    elif name.isupper() or best.kind is Kind.INITIALS:
        # BOS is not Gabčíkovo, which Hungarians call Bős. But HCMC is Ho Chi Minh City.
        code_wins = len(name) == 3 or not is_city
    else:
        code_wins = not is_city
    others = [match for match in matches if match.town != coded.town]
    return [coded, *others] if code_wins else [*others, coded]
