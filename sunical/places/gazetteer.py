"""Which town a name means, with a warning or a refusal when that is in doubt."""

from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.places.areas import Area, areas_with_towns
from sunical.places.database import Kind, Level
from sunical.places.districts import districts
from sunical.places.folding import fold
from sunical.places.matches import SMALLEST_CITY, Match, Qualifier, Search, search
from sunical.places.offers import a_town_in, listing, no_match, offer_of_city, selector
from sunical.places.towns import Town

_CLOSE = 1 / 10  # A runner-up is mentioned if it has this share of the winner's score.
_FAR_LARGER = 4  # Warn of a region with this many times the population of its namesake town.


def look_up(query: str) -> Search:
    """Search by country and region. If that leaves the place in doubt, try a city as qualifier."""
    found = search(query)
    is_certain = found.matches and not found.unchecked(found.matches[0].town)
    if is_certain or not (in_city := districts(query)):
        return found
    if found.matches:
        best, rivals = _best_and_rivals(query, found)
        if best != in_city[0] and not _choices(found, best, rivals):
            return found  # Release 0.2.0 took this town, and UIDs must not change.
    return Search(query, [], in_city, [])


def choose_town(query: str) -> Town:
    found = look_up(query)
    if not found.matches:
        raise no_match(query, found)
    best, rivals = _best_and_rivals(query, found)
    _check_unknown_qualifiers(query, found, best, rivals)
    town = best.town
    close = [
        f"{each.town.full_name} ({each.town.position})"
        for each in rivals
        if each.kind is not Kind.AIRPORT
        and best.kind is not Kind.AIRPORT
        and (each.score >= _CLOSE * best.score or (each.by_own_name and not best.by_own_name))
    ]
    log.info(
        "Took %s as %s (%s, %s).%s",
        show(query), town.full_name, town.position, town.zone,
        f" Also: {'; '.join(close[:3])}." if close else "",
    )  # fmt: skip
    _warn_of_codes(found, best)
    if not found.qualifiers and (area := _area_meant(found, best)):
        log.warning(
            "%s is also %s, but it was taken as %s. For that, name %s.",
            show(query), area.description, town.full_name, a_town_in(area),
        )  # fmt: skip
    elif rival := next((each for each in rivals if _has_better_claim(found, each, best)), None):
        log.warning(
            "%s was taken as %s, but it is also the name of another town. For that, give %s.",
            show(query), town.full_name, selector(rival.town),
        )  # fmt: skip
    return town


def _has_better_claim(found: Search, rival: Match, best: Match) -> bool:
    """Whether a rival fits the name better than the best match does.

    Broken Hill is only a former name of Kabwe, and Halle (Saale) is the largest Halle.
    """
    if rival.is_village or best.kind is Kind.AIRPORT:
        return False
    if not best.by_own_name:
        in_two_languages = map(fold, rival.town.name.split("/"))  # As Biel/Bienne is.
        is_own = rival.by_own_name or fold(found.name) in in_two_languages
        return is_own and not fold(best.town.name).startswith(fold(found.name))
    name, bracket, _ = rival.town.name.partition(" (")
    is_larger = rival.town.population > best.town.population
    return bool(bracket) and is_larger and fold(name) == fold(found.name)


def warn_of_namesake_in(zone: str, name: str) -> None:
    """Warn if the chosen zone has another town of this name: Portland in America/New_York."""
    best, *rivals = search(name).matches
    for rival in rivals:
        if rival.by_own_name and rival.town.zone == zone:
            log.warning(
                "%s was taken as %s, which is not in %s. For the one that is, give %s.",
                show(name), best.town.full_name, zone, selector(rival.town),
            )  # fmt: skip
            return


def _best_and_rivals(query: str, found: Search) -> tuple[Match, list[Match]]:
    """The best match and the others, after resolving ambiguous qualifiers such as CA and WA."""
    best = found.matches[0]
    matches = [each for each in found.matches if best.is_weak or not each.is_weak]
    certain = [each for each in matches if each.by_own_name and not found.unchecked(each.town)]
    for word in found.qualifiers:
        usual = [
            each for each in certain if any(map(_is_country_or_us_state, word.holding(each.town)))
        ]
        best, certain = (usual[0], usual) if usual else (best, certain)
        # Whoever writes "Aurora, CO" does not mean a village in Colombia.
        is_us_town = best.town.country_code == "US" and not best.is_village
        abroad = [each for each in certain if each.town.country_code != best.town.country_code]
        if any(not (is_us_town and each.is_village) for each in abroad):
            meanings = "both a state and a country" if usual else "a region of several countries"
            raise InputError(
                f"{show(word.text)} in {show(query)} is {meanings}. Use one of:{listing(matches)}"
            )
    return best, [each for each in matches if each != best]


def _is_country_or_us_state(area: Area) -> bool:
    """Whether an area is a country or a US state, which win a word that other regions share."""
    return area.level == Level.COUNTRY or area.country_code == "US"


def _check_unknown_qualifiers(query: str, found: Search, best: Match, rivals: list[Match]) -> None:
    """Refuse a qualifier that cannot be checked (a postcode, a county) unless one place fits."""
    unchecked = found.unchecked(best.town)
    if not unchecked:
        return
    words, offer = show(", ".join(word.text for word in unchecked)), offer_of_city(query)
    if choices := _choices(found, best, rivals):
        raise InputError(
            f"cannot check {words} in {show(query)}: {what_is_unknown(unchecked)}.{offer} "
            f"{'Or use' if offer else 'Use'} one of:{listing(choices)}"
        )
    message = "Could not check %s: %s. Only one known place fits the rest."
    if _has_region(found, best):
        log.info(message, words, what_is_unknown(unchecked))
    else:
        log.warning(f"{message}%s", words, what_is_unknown(unchecked), offer)


def _choices(found: Search, best: Match, rivals: list[Match]) -> list[Match]:
    """The places that an unchecked qualifier leaves open. Empty if only the best one fits."""
    if _has_region(found, best):
        others = [each for each in rivals if each.by_own_name or not best.by_own_name]
        return [best, *others] if others else []
    # In the US a name is seldom unique, so an unknown word is likely to point elsewhere.
    unchecked = found.unchecked(best.town)
    is_doubtful = best.town.country_code == "US" and not all(w.is_postcode for w in unchecked)
    has_country = any(word.holding(best.town) for word in found.qualifiers)
    others = rivals if has_country else rivals + [e for e in found.elsewhere if not e.is_weak]
    return [best, *others] if others or is_doubtful else []


def _has_region(found: Search, match: Match) -> bool:
    held_in = (area for word in found.qualifiers for area in word.holding(match.town))
    return any(area.level == Level.REGION for area in held_in)


def what_is_unknown(unchecked: list[Qualifier]) -> str:
    if all(word.is_postcode for word in unchecked):
        return "postcodes are not known"
    return "towns are known by country and by state, province or region, but not by county"


def _warn_of_codes(found: Search, best: Match) -> None:
    """Warn where an airport's code is also a town's name."""
    name = found.name
    for other in found.matches:
        if best.kind is Kind.AIRPORT:
            is_city = other.town.population >= SMALLEST_CITY
            if other.by_own_name or (other.kind is Kind.INITIALS and is_city):
                log.warning(
                    "%s was taken as an airport's code. For the town, give %s.",
                    show(name), selector(other.town),
                )  # fmt: skip
                return
        elif other.kind is Kind.AIRPORT and (
            name.isupper() or (name.islower() and best.is_village)
        ):
            log.warning(
                "%s is also an airport's code, for %s. For that, give %s.",
                show(name), other.town.full_name, other.town.position,
            )  # fmt: skip


def _area_meant(found: Search, best: Match) -> Area | None:
    """The country, region or county that the name is as likely to mean as the town."""
    # US is hardly the French village of Us, but LA is not Laos.
    codes_count = found.name.isupper() and best.by_own_name and best.is_village
    areas = (
        area
        for area in areas_with_towns(found.name)
        if not area.by_code or (codes_count and area.level == Level.COUNTRY)
    )
    area, town = next(areas, None), best.town
    if not area:
        return None
    if area.level == Level.COUNTY:  # Its size is unknown. A town of that name in it wins.
        is_a_town = any(area.may_hold(each.town) for each in found.matches if not each.is_weak)
        return None if is_a_town or town.population >= SMALLEST_CITY else area
    is_notable = town.name == area.largest_town or not (
        best.is_village or best.kind is Kind.AIRPORT
    )
    if area.may_hold(town) and is_notable:  # Singapore, or New York.
        return None
    is_far_larger = area.population > _FAR_LARGER * town.population
    return area if area.level == Level.COUNTRY or is_far_larger else None
