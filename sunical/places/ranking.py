"""The one ranking of names: the towns that a query can mean, any doubt, and what to offer."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache
from math import pi, sqrt
from string import ascii_lowercase
from typing import NamedTuple

from sunical.base.findings import InputError, show
from sunical.places import gazetteer
from sunical.places.coordinates import NO_POSTCODES, Point, distance_km
from sunical.places.folding import fold, spellings
from sunical.places.gazetteer import SMALLEST_CITY, Kind, Level, Match, Town, areas_called

NOTABLE = 10_000  # In inhabitants.
SURE_RATIO = 3  # A sure name's town outweighs the next this many times.
_FAR_KM, _NEAR_KM = 1000, 500  # From the neighbouring rows of a list.
# The gazetteer has no boundaries, so a city is taken as a disc of this density. That is low enough
# to include the suburbs: the radius is 8 km for 100,000 people, and 25 km for a million.
_PEOPLE_PER_KM2 = 500
_LONGEST_AREA_WORDS, _LONGEST_CITY_WORDS = 6, 3
_DOTTED = re.compile(r"(?:[A-Za-z]\. ?)+[A-Za-z]\.?")  # Such as N.Y.
_LARGE_CITY = 500_000  # Dotted letters may mean such a city without being its initials: D.C.
# Words with a digit, and the two letters that end a Dutch postcode.
_POSTCODE = re.compile(r"\b\d{4} [A-Z]{2}\b|\S*\d\S*(?: \S*\d\S*)*")
_MOST_LISTED = 8
_WHOLE_NAME_WEIGHT = 30  # So that "Bern" gives Bern before the larger towns that start so.
_MOST_NARROWED, _MOST_COMPARED, _LONGEST_TYPO = 100, 300, 40


def holding(word: str, town: Town) -> list[gazetteer.Area]:
    """The countries and regions of this name that the town is certainly in."""
    return [a for a in areas_called(word) if a.level != Level.COUNTY and a.may_hold(town)]


def allow(words: list[str], town: Town) -> bool:
    """Whether no word rules the town out. A postcode or an unknown word rules nothing out."""
    known = filter(None, map(areas_called, words))
    return all(any(area.may_hold(town) for area in areas) for areas in known)


class Doubt(NamedTuple):
    reason: str  # It follows "is in doubt:".
    towns: list[Town]  # To choose from.
    is_open: bool = False  # No town is likelier than the rest, so not even the server takes one.


class Ranking(NamedTuple):
    name: str
    qualifiers: list[str]  # The words after the name, such as `Ontario`.
    matches: list[Match]  # Best first.
    elsewhere: list[Match]  # Places of that name that a qualifier ruled out.
    doubt: Doubt | None = None

    def unchecked(self, town: Town) -> list[str]:
        """The qualifiers that are not known to hold the town."""
        return [word for word in self.qualifiers if not holding(word, town)]

    @property
    def certain(self) -> list[Match]:
        return [match for match in self.matches if not self.unchecked(match.town)]

    @property
    def rivals(self) -> list[Match]:
        """The matches after the first that count."""
        return [each for each in self.matches[1:] if self.matches[0].is_weak or not each.is_weak]

    @property
    def namesakes(self) -> list[Town]:
        """The notable rivals that go by this name."""
        own = (each.town for each in map(self.as_known, self.rivals) if each.by_own_name)
        return [town for town in own if town.population >= NOTABLE]

    def as_known(self, match: Match) -> Match:
        """Count part of a town's name as its own: Newcastle upon Tyne, Biel/Bienne."""
        key, parts = f"{fold(self.name)} ", match.town.name.split("/")
        is_own = match.kind is Kind.ALTERNATE and any(f"{fold(p)} ".startswith(key) for p in parts)
        return Match(match.town, Kind.OWN) if is_own else match


@lru_cache(maxsize=1024)
def rank(query: str) -> Ranking:
    """Search by country and region. If that does not settle it, try a city as the qualifier."""
    found = search(query)
    if not found.certain and (in_city := districts(query)):
        doubt = found.matches and _unchecked_word(found)
        # Release 0.2.0 took a town that was the only one to fit, and its UIDs must not change.
        if not found.matches or found.matches[0] == in_city[0] or (doubt and doubt.is_open):
            return Ranking(in_city[0].town.name, [], in_city, [])
    if not found.matches or (found := _by_usual_meaning(found)).doubt:
        return found
    doubt = _unchecked_word(found) or _other_meaning(found) or _close_rival(found)
    return found._replace(doubt=doubt)


# Reading a query


def search(query: str) -> Ranking:
    """The matches of the first reading that certainly fits a place, or else of the best."""
    tried = []
    for name, words in _readings(query):
        found = _search(name, words)
        if found.matches and not found.unchecked(found.matches[0].town):
            return found
        tried.append(found)
    return max(tried, key=lambda found: (bool(found.matches), bool(found.elsewhere)))


def _readings(query: str) -> Iterator[tuple[str, list[str]]]:
    """Ways to cut the query into a name and its qualifiers, likeliest first."""
    name, *qualifiers = [part.strip() for part in query.split(",") if part.strip()] or [""]
    postcodes = [code for part in qualifiers for code in _POSTCODE.findall(part)]
    parts = filter(None, (_POSTCODE.sub("", part).split() for part in qualifiers))
    words = [word for part in parts for word in _as_areas(part) or [" ".join(part)]]
    yield name, words + postcodes
    for cut in range(len(qualifiers), 0, -1):  # A name with a comma of its own.
        yield ", ".join([name, *qualifiers[:cut]]), qualifiers[cut:]
    yield from _without_comma(name, words + postcodes)
    # Remove postcodes from the name last, since some names have a number: Lyon 01.
    if in_name := _POSTCODE.findall(name):
        name, words = " ".join(_POSTCODE.sub("", name).split()), words + in_name + postcodes
        yield name, words
        yield from _without_comma(name, words)


def _without_comma(text: str, qualifiers: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Ways to cut qualifiers off the end of a text with no comma, such as `Portland Maine`."""
    words = text.split()
    for cut in range(len(words) - 1, 0, -1):
        if tail := _as_areas(words[cut:]):
            yield " ".join(words[:cut]), tail + qualifiers


def _as_areas(words: list[str]) -> list[str]:
    """The words as one area's name, or two such as `Ontario Canada`. Empty if they are neither."""
    for cut in range(min(len(words), _LONGEST_AREA_WORDS), 0, -1):
        parts = [" ".join(part) for part in (words[:cut], words[cut:]) if part]
        if len(words) - cut <= _LONGEST_AREA_WORDS and all(map(areas_called, parts)):
            return parts
    return []


# The order of matches. Subscribers hold feeds of the first, so it must not change.


def _search(name: str, qualifiers: list[str]) -> Ranking:
    def order(match: Match) -> tuple[object, ...]:
        checked = sum(bool(holding(word, match.town)) for word in qualifiers)
        # Whoever adds a region is likely to have given the place's own name.
        return checked, not match.is_weak, bool(qualifiers) and match.by_own_name, match.weight

    everywhere = sorted(_by_name(name), key=order, reverse=True)
    # Ignore initials, such as NYC, if the text is a place's own name or is typed in title case.
    names = [match for match in everywhere if match.kind is not Kind.INITIALS]
    is_a_name = name.istitle() or any(match.by_own_name for match in names)
    candidates = names if names and is_a_name else everywhere
    # "Ulm" is only a name, but "ulm" may be a code. ICAO's need capitals, or typos would match.
    if re.fullmatch("[A-Za-z]{3}|[A-Z]{4}", name) and not (name.istitle() and names):
        candidates += gazetteer.airport(name)
    matches = [match for match in candidates if allow(qualifiers, match.town)]
    elsewhere = [match for match in candidates if not allow(qualifiers, match.town)]
    if matches[1:] and matches[-1].kind is Kind.AIRPORT:
        matches = _with_code(name, matches[-1], matches[:-1])
    return Ranking(name, qualifiers, matches, elsewhere)


def _by_name(name: str) -> list[Match]:
    """The towns with this name. N.Y. is not Ney, although that is also spelled Ny."""
    if not _DOTTED.fullmatch(name):
        return gazetteer.named(fold(name))
    letters = fold(name.replace(" ", ""))
    return [
        match
        for match in gazetteer.named(letters)
        if match.town.population >= _LARGE_CITY
        or letters in "".join(word[0] for word in fold(match.town.name).split())
    ]


def _with_code(name: str, coded: Match, matches: list[Match]) -> list[Match]:
    """The matches by name, with the airport before or after them."""
    best = matches[0]
    is_near = distance_km(best.town.point, coded.town.point) <= gazetteer.AIRPORT_KM
    if is_near and (best.by_own_name or not best.is_village or best.town == coded.town):
        return matches
    if best.by_own_name:
        # ULM is Ulm in capitals, but MAD is not the village of Mád.
        code_wins = name.isupper() and best.is_village and best.town.name.upper() != name
    else:
        # BOS is not Gabčíkovo, which Hungarians call Bős. But HCMC is Ho Chi Minh City.
        is_iata = len(name) == 3 and (name.isupper() or best.kind is Kind.INITIALS)
        code_wins = is_iata or best.town.population < SMALLEST_CITY
    others = [match for match in matches if match.town != coded.town]
    return [coded, *others] if code_wins else [*others, coded]


def _by_usual_meaning(found: Ranking) -> Ranking:
    """Settle a word that several areas share, as CA and WA are. A country or US state wins it."""
    best, certain = found.matches[0], [each for each in found.certain if each.by_own_name]
    for word in found.qualifiers:
        usual = [
            each
            for each in certain
            if any(not a.region_code or a.country_code == "US" for a in holding(word, each.town))
        ]
        best, certain = (usual[0], usual) if usual else (best, certain)
        # Whoever writes "Aurora, CO" does not mean a village in Colombia.
        is_us_town = best.town.country_code == "US" and not best.is_village
        abroad = [each for each in certain if each.town.country_code != best.town.country_code]
        if any(not (is_us_town and each.is_village) for each in abroad):
            meanings = "both a state and a country" if usual else "a region of several countries"
            doubt = Doubt(f"{show(word)} is {meanings}", _choices(found), is_open=True)
            return found._replace(doubt=doubt)
    return found._replace(matches=list(dict.fromkeys([best, *found.matches])))


def districts(query: str) -> list[Match]:
    """The places with the query's name that lie in a city that it names next: `Soho, London`."""
    cuts = [at for at, character in enumerate(query) if character == " "][-_LONGEST_CITY_WORDS:]
    found: list[Match] = []
    for cut in [query.index(",")] if "," in query else cuts:
        named = sorted(search(query[:cut]).matches, key=lambda match: not match.by_own_name)
        for city in _cities(query[cut + 1 :]):
            found += [match for match in named if lies_in(match.town, city)]
    return list(dict.fromkeys(found))


def city_in(query: str) -> list[Town]:
    """The large city that a query names after its first comma, if any."""
    return [c for c in _cities(query.partition(",")[2]) if c.population >= SMALLEST_CITY][:1]


def _cities(text: str) -> list[Town]:
    found = search(text)
    cities = [match.town for match in found.matches if not match.is_village]
    areas = areas_called(found.name)
    if found.qualifiers or all(area.level == Level.COUNTY for area in areas):
        return cities
    # A region's name means only a city in that region: Ontario is not the city in California.
    return [city for city in cities if any(area.may_hold(city) for area in areas)]


def lies_in(town: Town, city: Town) -> bool:
    return distance_km(town.point, city.point) <= sqrt(city.population / _PEOPLE_PER_KM2 / pi)


# Doubts


def _choices(found: Ranking, more: Iterable[Match] = ()) -> list[Town]:
    rest = sorted([*found.rivals, *more], key=lambda each: -found.as_known(each).weight)
    return [each.town for each in (found.matches[0], *rest)]


def _unchecked_word(found: Ranking) -> Doubt | None:
    """A postcode, a county or an unknown word is harmless only if the rest leaves one place."""
    best = found.matches[0]
    if not (unchecked := found.unchecked(best.town)):
        return None
    levels = {area.level for word in found.qualifiers for area in holding(word, best.town)}
    words = [text for text in unchecked if not _POSTCODE.fullmatch(text)]
    outside = [] if levels else [each for each in found.elsewhere if not each.is_weak]
    if Level.REGION in levels:
        is_open = is_doubt = any(e.by_own_name or not best.by_own_name for e in found.rivals)
    else:
        # In the US a name is seldom unique, so an unknown word is likely to point elsewhere.
        is_open = bool(found.rivals or outside or (words and best.town.country_code == "US"))
        is_doubt = is_open or not all(map(areas_called, words))
    known = "towns are known by country and by state, province or region, but not by county"
    why = f"cannot check {show(', '.join(unchecked))}: "
    why += known if words else "postcodes are not known"
    return Doubt(why, _choices(found, outside), is_open) if is_doubt else None


def _other_meaning(found: Ranking) -> Doubt | None:
    """An area or an airport: Malta is a country before it is a town in Brazil."""
    best, town, last = found.matches[0], found.matches[0].town, found.matches[-1]
    # US is hardly the French village of Us, but LA is not Laos.
    codes_count = found.name.isupper() and best.by_own_name and best.is_village
    parts = gazetteer.parts_of(found.name) if best.is_village and town.id else []
    for area in () if found.qualifiers else (*areas_called(found.name), *parts):
        is_named = not area.by_code or (codes_count and area.level == Level.COUNTRY)
        if area.level == Level.COUNTY:  # Its size is unknown. A town of that name in it wins.
            has_town = any(area.may_hold(each.town) for each in (best, *found.rivals))
            is_likely = bool(area.region_code) and not has_town and town.population < SMALLEST_CITY
        else:  # At home, a city is known by its name: Washington is not the state.
            is_home = area.country_code == town.country_code and town.population >= SMALLEST_CITY
            is_likely = area.population > town.population and not (area.may_hold(town) or is_home)
        if is_named and is_likely:
            reason = f"it is also {area.description} ({area.name})"
            return Doubt(reason, [*area.towns, *_choices(found)])
    # HEL is Helsinki's code and a town in Poland. LIMA is not the airfield in Turin.
    is_likely = best.is_village or (found.name.isupper() and len(found.name) == 3)
    if last.kind is Kind.AIRPORT and last != best and is_likely:
        return Doubt("it is also an airport's code", [last.town, *_choices(found)])
    return None


def _close_rival(found: Ranking) -> Doubt | None:
    """A rival of a similar weight, or a town's own name that is a larger city's other one."""
    best = found.as_known(found.matches[0])
    if best.kind is Kind.AIRPORT:
        return None
    for rival in map(found.as_known, found.rivals):
        own, other = (best, rival) if best.by_own_name else (rival, best)
        is_apart = not best.town.is_at(rival.town.point)
        is_abroad = rival.town.country_code != best.town.country_code
        if not (is_apart or other.by_own_name) or (found.qualifiers and is_abroad):
            continue  # A city bears the names of its districts, and a qualifier was settled.
        is_larger = other.town.population >= max(own.town.population, SMALLEST_CITY)
        if own.by_own_name and not own.is_village and other.kind is Kind.ALTERNATE and is_larger:
            return Doubt(f"it is also another name of {other.town.name}", _choices(found))
        # With a region, a town's own name comes before any other.
        is_peer = other.by_own_name or not (found.qualifiers and best.by_own_name)
        if is_peer and best.weight <= SURE_RATIO * rival.weight:
            return Doubt("several towns have that name", _choices(found))
    return None


def far_from(neighbours: list[Point], query: str, taken: Point) -> Doubt | None:
    """Between Edinburgh and Inverness, Perth is not in Australia."""

    def away_km(point: Point) -> float:
        return min(distance_km(point, each) for each in neighbours)

    if not neighbours or (km := away_km(taken)) <= _FAR_KM:
        return None
    nearest_first = sorted((found := rank(query)).namesakes, key=lambda town: away_km(town.point))
    near = [town for town in nearest_first if away_km(town.point) <= _NEAR_KM]
    reason = f"the largest is {km:,.0f} km from the places beside it, and another is near them"
    return Doubt(reason, [*near, *_choices(found)]) if near else None


# The towns to offer for a name that is in doubt, unknown or unfinished, and how to write each


def refusal(query: str, doubt: Doubt, slug: str = "") -> InputError:
    """The error that asks for a choice of town, and says how to keep any `slug`."""
    # For a district that is not known, its city is a choice.
    towns = (city_in(query) if rank(query).unchecked(doubt.towns[0]) else []) + doubt.towns
    keep = slug and f'\n  To keep its address in a site, add: slug = "{slug}"'
    fault = f"{show(query)} is in doubt: {doubt.reason}."
    return InputError(f"{fault} Use one of:{_listing(towns)}{keep}", key="place")


def no_match(query: str) -> InputError:
    found, city = rank(query), city_in(query)
    offer = "".join(f" For the city, give {_selector(each)}." for each in city)
    if found.elsewhere:
        others = _listing([match.town for match in found.elsewhere])
        return InputError(f"no place matches {show(query)}.{offer} With that name:{others}")
    if _POSTCODE.fullmatch(found.name):
        return InputError(f"{show(found.name)} is no town. {NO_POSTCODES}")
    for area in areas_called(found.name):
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
