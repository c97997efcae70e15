"""Which town a name means."""

from collections.abc import Iterator
from typing import NamedTuple

from sunical.errors import InputError, log, nearest, show
from sunical.inputs.geonames import CODE_MARK, TOWNS, VILLAGES, Town, areas, fold, gazetteer

# Alternate names are noisy, so they count for a fiftieth of the population: enough for Calcutta
# to be Kolkata, too little for Salisbury to be Harare.
_ALTERNATE_WEIGHT = 1 / 50
_CITY_POPULATION = 100_000  # No village is preferred to any name of a city this large.
_CLOSE = 1 / 10  # A runner-up's score, against the winner's.
_MOST_LISTED = 8


class Match(NamedTuple):
    score: float
    town: Town
    by_own_name: bool


class Search(NamedTuple):
    matches: list[Match]  # Best first.
    elsewhere: list[Match]  # Those that a region or country ruled out.
    unchecked: list[str]  # Qualifiers that are no region or country in the data.


def choose_town(query: str) -> Town:
    matches, elsewhere, unchecked = search(query)
    if not matches:
        raise no_match(query, elsewhere)
    town = matches[0].town
    if unchecked:
        # Every US region is known, so there an unknown one is a wrong one.
        if len(matches) > 1 or town.country_code == "US":
            raise InputError(
                f"cannot check {show(', '.join(unchecked))} in {show(query)}: the data names "
                f"countries, but regions only in the US and UK. Use one of:{_listing(matches)}"
            )
        log.warning("Could not check %s; only one place has that name.", show(", ".join(unchecked)))
    close = [match.town for match in matches[1:4] if match.score >= _CLOSE * matches[0].score]
    others = "; ".join(f"{other.full_name} ({other.latitude},{other.longitude})" for other in close)
    log.info(
        "Took %s as %s (%s,%s, %s).%s",
        show(query), town.full_name, town.latitude, town.longitude, town.zone,
        f" Also: {others}." if others else "",
    )  # fmt: skip
    return town


def search(query: str, villages: bool = False) -> Search:
    """Villages take seconds to load, so they are searched only when one could be meant."""
    found = _search(query, TOWNS)
    if found.matches and not found.unchecked and not villages:
        best = found.matches[0]
        # Own names are in Latin letters, so in another script a village has no advantage.
        if best.by_own_name or best.town.population >= _CITY_POPULATION or not _is_latin(query):
            return found
    return _search(query, VILLAGES)


def no_match(query: str, elsewhere: list[Match]) -> InputError:
    if elsewhere:
        return InputError(f"no place matches {show(query)}. With that name:{_listing(elsewhere)}")
    name = _key(query.partition(",")[0])
    for least_population in (TOWNS, VILLAGES):
        data = gazetteer(least_population)
        if similar := nearest(name, set(data.own_names), cutoff=0.75):
            suggestions = _listing(_search(similar, least_population).matches)
            return InputError(f"no place is called {show(query)}. Did you mean:{suggestions}")
    return InputError(
        f"no place is called {show(query)}. Try a town nearby, or coordinates such as 64.15,-21.94."
    )


def _search(query: str, least_population: int) -> Search:
    for name, qualifiers in _readings(query):
        if named := _named(name, least_population):
            wanted = [areas(_key(qualifier)) for qualifier in qualifiers]
            matches = [match for match in named if _lies_in(match.town, wanted)]
            unchecked = [word for word, known in zip(qualifiers, wanted, strict=True) if not known]
            return Search(matches, [match for match in named if match not in matches], unchecked)
    return Search([], [], [])


def _readings(query: str) -> Iterator[tuple[str, list[str]]]:
    """Ways to cut the query into a name and its qualifiers, likeliest first."""
    name, *qualifiers = [part.strip() for part in query.split(",") if part.strip()] or [""]
    yield name, qualifiers
    yield query, []
    words = name.split()
    for cut in range(len(words) - 1, 0, -1):  # "Portland Maine", with no comma.
        if areas(_key(tail := " ".join(words[cut:]))):
            yield " ".join(words[:cut]), [tail, *qualifiers]


def _named(name: str, least_population: int) -> list[Match]:
    data = gazetteer(least_population)
    found = data.named(_key(name))
    if not found and least_population == VILLAGES:
        found = data.named(_key(name) + CODE_MARK)
    return sorted((Match(_score(town, own), town, own) for town, own in found), reverse=True)


def _score(town: Town, by_own_name: bool) -> float:
    if by_own_name:
        return town.population
    return town.population * _ALTERNATE_WEIGHT + TOWNS * (town.population >= _CITY_POPULATION)


def _lies_in(town: Town, wanted: list[frozenset[tuple[str, str | None]]]) -> bool:
    own = {(town.country_code, None), (town.country_code, town.region_code)}
    return all(own & known for known in wanted if known)


def _key(text: str) -> str:
    return " ".join(fold(text).split())


def _is_latin(text: str) -> bool:
    return any(letter.isascii() and letter.isalpha() for letter in fold(text.partition(",")[0]))


def _listing(matches: list[Match]) -> str:
    """One line for each, beginning with a form that selects it."""
    lines = []
    for town in (match.town for match in matches[:_MOST_LISTED]):
        position = f"{town.latitude},{town.longitude}"
        by_name = search(town.full_name).matches
        if by_name and by_name[0].town == town:
            lines.append(f'"{town.full_name}"  ({position}, population {town.population:,})')
        else:
            lines.append(f"{position}  ({town.full_name}, population {town.population:,})")
    return "".join(f"\n  {line}" for line in lines)
