"""A city as a qualifier, as in `Soho, London`."""

import math

from sunical.places.areas import areas_called
from sunical.places.database import Level
from sunical.places.matches import SMALLEST_CITY, Match, search
from sunical.places.sphere import distance_km
from sunical.places.towns import Town

# The gazetteer has no boundaries, so a city is taken as a disc of this density. That is low enough
# to include the suburbs: the radius is 8 km for 100,000 people, and 25 km for a million.
_PEOPLE_PER_KM2 = 500
_LONGEST_CITY_WORDS = 3


def city_in(query: str) -> Town | None:
    """The large city that a query names after its first comma, if any."""
    cities = _cities(query.partition(",")[2])
    return next((city for city in cities if city.population >= SMALLEST_CITY), None)


def districts(query: str) -> list[Match]:
    """The places with the query's name that lie in a city that it names next, best first."""
    cuts = [at for at, character in enumerate(query) if character == " "][-_LONGEST_CITY_WORDS:]
    found: list[Match] = []
    for cut in [query.index(",")] if "," in query else cuts:
        named = sorted(search(query[:cut]).matches, key=lambda match: not match.by_own_name)
        for city in _cities(query[cut + 1 :]):
            found += [match for match in named if lies_in(match.town, city)]
    return list(dict.fromkeys(found))


def _cities(text: str) -> list[Town]:
    found = search(text)
    cities = [match.town for match in found.matches if not match.is_village]
    areas = areas_called(found.name)
    if found.qualifiers or all(area.level == Level.COUNTY for area in areas):
        return cities
    # A region's name means only a city in that region: Ontario is not the city in California.
    return [city for city in cities if any(area.may_hold(city) for area in areas)]


def lies_in(town: Town, city: Town) -> bool:
    radius_km = math.sqrt(city.population / _PEOPLE_PER_KM2 / math.pi)
    return distance_km(town.point, city.point) <= radius_km
