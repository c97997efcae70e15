"""The place that a visitor typed or picked, and how a feed's address says it."""

from typing import NamedTuple

from sunical.days.observer import Observer
from sunical.options.requests import make_request
from sunical.places.place import Place, find_place, is_position, own_zone, place_at
from sunical.places.suggestions import suggest
from sunical.places.towns import nearest_town
from sunical.web.query import Query

_NEAR_KM = 50
_NAMESAKES = 50  # More than any one region has.
_DECIMALS = 4  # About 11 m, and all that a UID takes.


class Where(NamedTuple):
    place: Place
    full_name: str  # Of the town, or for coordinates of one that is near. May be empty.
    is_town: bool

    def observer(self) -> Observer:
        return make_request(self.place, {}).observer

    def parameters(self) -> Query:
        """With coordinates, since a name could come to mean another town."""
        place = self.place
        found = {"place": [f"{_decimal(place.latitude)},{_decimal(place.longitude)}"]}
        if self.is_town:
            found["name"] = [place.name]
        # Left out where it can be, so that the feed follows if the town moves to a new zone.
        if place.zone and place.zone != own_zone(place_at(place.latitude, place.longitude)):
            found["tz"] = [place.zone]
        return found


def find_where(text: str, town_id: str = "") -> Where:
    """`town_id` tells a picked suggestion from its namesakes, until the text is changed."""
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
    """A whole number keeps its point, or 64,21 could be one number with a decimal comma."""
    text = f"{degrees + 0.0:.6f}".rstrip("0")
    return text + "0" if text.endswith(".") else text
