"""The place that a visitor typed or picked, and the other towns that they may have meant."""

import re
from collections import Counter
from typing import NamedTuple

from numpy import format_float_positional

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, show
from sunical.places.coordinates import is_link, is_position
from sunical.places.folding import fold
from sunical.places.gazetteer import Town, in_language, nearest_town, towns_near
from sunical.places.place import Place, find_place, own_zone, place_at
from sunical.places.ranking import spelling, suggest
from sunical.text.language import Language

_NEAR_KM, _LANDMARK_KM = 50, 150
_NAMESAKES = 50  # More towns of one name than any region has.
# A lone O beside a number is Ost in German, but Ouest and Oeste in French and Spanish.
_LONE_O = re.compile(r"(?<=[\d°'\"′″ ])O\s*$|(?<=[ ,;])O(?= ?\d)", re.IGNORECASE)
_NO_TOWN = N_("No one place goes by the name {text}. Try a town nearby, or paste a map link.")
_NO_POSITION = N_("{text} cannot be read as a position. Write latitude first, as in 64.15, -21.94.")
_NO_PIN = N_("This link does not give a position. Open it, and copy the place’s coordinates.")


class Where(NamedTuple):
    place: Place
    name: str = ""  # The town's name or, for coordinates, a nearby town's. May be empty.
    town: Town | Place | None = None  # The one that has that name.
    is_town: bool = False

    @property
    def position(self) -> str:
        """A feed's address holds coordinates, since a name could come to mean another town."""
        # Each has a decimal, or 64,21 could be read as the number 64.21.
        return ",".join(format_float_positional(e + 0.0, 7, trim="0") for e in self.place.point)

    @property
    def zone(self) -> str:
        """The town's zone, if its coordinates give another. Without one, a feed follows changes."""
        own = self.place.zone
        return own if own and own != own_zone(place_at(*self.place.point)) else ""


class Suggestion(NamedTuple):
    town: Town
    spelling: str  # Its name as it was typed, which is what the calendar will be called.
    near: str  # A larger town, if another suggestion reads the same.

    @property
    def text(self) -> str:
        """What the place field holds once it is picked."""
        return self.spelling + self.town.full_name.removeprefix(self.town.name)


def position_in(text: str, language: Language) -> str:
    """A link without the words round it, or a position as the page prints it in its language."""
    words = (word.strip("()<>\"'.,;") for word in text.split())
    if not is_link(text) and (link := next(filter(is_link, words), None)):
        return link
    if text.count("°") < 2:
        return text
    text = text.partition("·")[0].strip()  # The page prints the zone after the position.
    _, east, _, west = language.compass_points[::4]
    return _LONE_O.sub("E" if east == "O" else "W" if west == "O" else "O", text)


def find_where(text: str, town_id: str = "") -> Where:
    """Find a place. `town_id` picks among towns of one name, if `text` still matches it."""
    if town := _picked(text, town_id):
        place = place_at(*town.point)._replace(zone=town.zone)
        return Where(place, _spelt(town, text), town, is_town=True)
    try:
        place = find_place(text, can_ask=False)
    except InputError as error:
        template = _NO_PIN if is_link(text) else _NO_POSITION if is_position(text) else _NO_TOWN
        sides = [_LONE_O.sub(each, text) for each in "EW" if "°" in text and _LONE_O.search(text)]
        raise InputError(template, text=show(text), typed=text, suggestions=tuple(sides)) from error
    if not is_position(text):
        return Where(place, place.spelling or place.name, place, is_town=True)
    town, distance_km = nearest_town(*place.point)
    return Where(place, town.name, town) if distance_km <= _NEAR_KM else Where(place)


def full_name(town: Town | Place, language: str, name: str = "") -> str:
    """The town's name, or `name`, with its region and country in the page's language."""
    region = "" if town.region == town.name else town.region
    areas = in_language(region, town.country, language)
    return ", ".join(filter(None, (name or town.name, *areas)))


def suggestions(text: str) -> list[Suggestion]:
    towns, near = suggest(_tidy(text)), dict[Town, str]()
    for name, count in Counter(town.full_name for town in towns).items():
        alike = [town for town in towns if town.full_name == name]
        # A well-known town is the best landmark, but smaller ones may be needed to tell two apart.
        for population in (15_000, 3000, 0) if count > 1 else ():
            near |= {town: _landmark(town, population) for town in alike}
            if len({near[town] for town in alike}) == count:
                break
    return [Suggestion(town, _spelt(town, text), near.get(town, "")) for town in towns]


def _landmark(town: Town, least_population: int) -> str:
    larger = towns_near(town.point, _LANDMARK_KM, max(least_population, town.population + 1))
    return next((each.name for each in larger if each.name != town.name), "")


def _tidy(text: str) -> str:
    return " ".join(values.text(text[: limits.NAME_CHARACTERS]).split())


def _picked(text: str, town_id: str) -> Town | None:
    for town in suggest(_tidy(text), _NAMESAKES) if town_id else ():
        if str(town.id) == town_id and text == Suggestion(town, _spelt(town, text), "").text:
            return town
    return None


def _spelt(town: Town, typed: str) -> str:
    """München for Munich. The start of a name is completed, as Neuburg is by `an der Donau`."""
    name = spelling(town, typed)
    return town.name if fold(town.name).startswith(fold(name)) else name
