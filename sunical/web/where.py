"""The place that a visitor typed or picked, and its parameters in a feed's URL."""

from typing import NamedTuple

from sunical.places.place import Place, find_place, is_position, own_zone, place_at
from sunical.places.suggestions import suggest
from sunical.places.towns import nearest_town
from sunical.web.query import Query

_NEAR_KM = 50
_NAMESAKES = 50  # More towns of one name than any region has.
_DECIMALS = 4  # About 11 m, the precision of a UID.


class Where(NamedTuple):
    place: Place
    full_name: str  # The town's name or, for coordinates, a nearby town's. May be empty.
    is_town: bool

    def parameters(self) -> Query:
        """The place's URL parameters. They use coordinates: a name could come to mean another."""
        place = self.place
        found = {"place": [f"{_decimal(place.latitude)},{_decimal(place.longitude)}"]}
        if self.is_town:
            found["name"] = [place.name]
        # Omit tz where possible, so that the feed follows if the town changes zone.
        if place.zone and place.zone != own_zone(place_at(place.latitude, place.longitude)):
            found["tz"] = [place.zone]
        return found


def find_where(text: str, town_id: str = "") -> Where:
    """Find a place. `town_id` picks among towns of one name, if `text` still matches it."""
    for town in suggest(text, _NAMESAKES) if town_id else ():
        if (str(town.id), town.full_name) == (town_id, text):
            place = place_at(town.latitude, town.longitude, town.name)
            return Where(place._replace(zone=town.zone, town_id=town.id), text, is_town=True)

    place = find_place(text)
    if not is_position(text):
        full_name = ", ".join(filter(None, (place.name, place.region, place.country)))
        return Where(place, full_name, is_town=True)
    place = place_at(round(place.latitude, _DECIMALS), round(place.longitude, _DECIMALS))
    town, distance_km = nearest_town(place.latitude, place.longitude)
    return Where(place, town.full_name if distance_km <= _NEAR_KM else "", is_town=False)


def _decimal(degrees: float) -> str:
    """Format degrees with at least one decimal, or 64,21 could be read as the number 64.21."""
    text = f"{degrees + 0.0:.6f}".rstrip("0")
    return text + "0" if text.endswith(".") else text
