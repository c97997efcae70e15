"""The towns that a message offers when a name is unknown or in doubt, and how to select each."""

from sunical.base.findings import InputError, show
from sunical.places.areas import Area, areas_with_towns
from sunical.places.coordinates import NO_POSTCODES, is_postcode
from sunical.places.database import Kind, Level
from sunical.places.districts import city_in, lies_in
from sunical.places.matches import Match, Search, search
from sunical.places.suggestions import near_names
from sunical.places.towns import Town, airport

_MAX_LISTED = 8


def no_match(query: str, found: Search) -> InputError:
    offer = offer_of_city(query)
    if found.elsewhere:
        return InputError(
            f"no place matches {show(query)}.{offer} With that name:{listing(found.elsewhere)}"
        )
    if is_postcode(found.name):
        return InputError(f"{show(found.name)} looks like a postcode. {NO_POSTCODES}")
    if area := next(iter(areas_with_towns(found.name)), None):
        return InputError(
            f"{show(found.name)} is {area.description}, not a town. Name {a_town_in(area)}."
        )
    similar = near_names(found)
    if len(found.name) == 4 and (coded := airport(found.name.upper())):
        similar = [Match(coded, Kind.AIRPORT), *similar]
    if city := city_in(query):  # Drop towns of a similar name that are somewhere else.
        similar = [
            match
            for match in similar
            if lies_in(match.town, city) or any(w.holding(match.town) for w in found.qualifiers)
        ]
    unknown = f"no place is called {show(query)}.{offer}"
    if similar:
        return InputError(f"{unknown} Did you mean:{listing(similar)}")
    remedy = "Or give" if offer else "Try a town nearby, or"
    return InputError(f"{unknown} {remedy} coordinates such as 64.15,-21.94.")


def a_town_in(area: Area) -> str:
    if area.level == Level.COUNTY:
        return "a town there"
    example = show(f"{area.largest_town}, {area.name}")
    return f"a town there, such as {example}"


def offer_of_city(query: str) -> str:
    """A sentence that offers the city which a query names after its district, or ""."""
    if not (city := city_in(query)):
        return ""
    name = show(query.partition(",")[0].strip())
    return f" No {name} is known in {city.name}. For the city, give {selector(city)}."


def listing(matches: list[Match]) -> str:
    """A line for each match, beginning with the text that selects it."""
    lines = []
    for town in (match.town for match in matches[:_MAX_LISTED]):
        text = selector(town)
        other = town.full_name if text == town.position else town.position
        size = f"population {town.population:,}" if town.id else "an airport"
        lines.append(f"{text}  ({other}, {size})")
    if len(matches) > _MAX_LISTED:
        lines.append(f"and {len(matches) - _MAX_LISTED} more, which 'sunical places' lists")
    return "".join(f"\n  {line}" for line in lines)


def selector(town: Town) -> str:
    """The text that selects a town: its full name if that finds it, or else its coordinates."""
    found = search(town.full_name)
    is_found = found.matches and found.matches[0].town == town and not found.unchecked(town)
    return f'"{town.full_name}"' if is_found else town.position
