"""How a message offers towns, each with the text that selects it."""

from sunical.base.errors import show
from sunical.places.districts import city_in
from sunical.places.matches import Match, search
from sunical.places.towns import Town

_MAX_LISTED = 8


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
