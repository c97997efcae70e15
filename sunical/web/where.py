"""The place that a visitor typed or picked, and the other towns that they may have meant."""

import re
from collections import Counter

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, show
from sunical.places.coordinates import is_link, is_position
from sunical.places.folding import fold
from sunical.places.gazetteer import Town, in_language, nearest_town, towns_near
from sunical.places.place import Place, find_place, place_at
from sunical.places.ranking import spelling, suggest
from sunical.text.language import Language

_NEAR_KM, _LANDMARK_KM = 50, 150
_TOWN_KEYS = ("id", "name", "region", "country", "full_name", "latitude", "longitude")
_NAMESAKES = 50  # More towns of one name than any region has.
# A lone O beside a number is Ost in German, but Ouest and Oeste in French and Spanish.
_LONE_O = re.compile(r"(?<=[\d°'\"′″ ])O\s*$|(?<=[ ,;])O(?= ?\d)", re.IGNORECASE)
_NO_TOWN = N_("No one place goes by the name {text}. Try a town nearby, or paste a map link.")
_NO_POSITION = N_("{text} cannot be read as a position. Write latitude first, as in 64.15, -21.94.")
_NO_PIN = N_("This link does not give a position. Open it, and copy the place’s coordinates.")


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


def find_where(text: str, town_id: str = "") -> Place:
    """Find a place. `town_id` picks among towns of one name, if `text` still matches it.

    A position has no `zone` of its own. Its `spelling` and area are those of any town nearby.
    """
    for town in suggest(_tidy(text), _NAMESAKES) if town_id else ():
        if str(town.id) == town_id and text == _picked(town, text):
            return _called(place_at(*town.point), town, text)._replace(zone=town.zone)
    try:
        place = find_place(text, can_ask=False)
    except InputError as error:
        template = _NO_PIN if is_link(text) else _NO_POSITION if is_position(text) else _NO_TOWN
        sides = [_LONE_O.sub(each, text) for each in "EW" if "°" in text and _LONE_O.search(text)]
        raise InputError(template, text=show(text), typed=text, suggestions=tuple(sides)) from error
    if not is_position(text):
        return place
    town, distance_km = nearest_town(*place.point)
    return _called(place, town, town.name) if distance_km <= _NEAR_KM else place


def suggestions(text: str, language: str) -> list[dict[str, object]]:
    """The towns that a text may mean, as `/places.json` gives them."""
    towns, near = suggest(_tidy(text)), dict[Town, str]()
    for name, count in Counter(town.full_name for town in towns).items():
        alike = [town for town in towns if town.full_name == name]
        # A well-known town is the best landmark, but smaller ones may be needed to tell two apart.
        for population in (15_000, 3000, 0) if count > 1 else ():
            near |= {town: _landmark(town, population) for town in alike}
            if len({near[town] for town in alike}) == count:
                break
    return [
        {key: getattr(town, key) for key in _TOWN_KEYS}
        | {"timezone": town.zone, "spelling": _spelt(town, text), "near": near.get(town, "")}
        | {"area": area_of(town, language), "text": _picked(town, text)}
        for town in towns
    ]


def area_of(town: Town | Place, locale: str) -> str:
    """Its region and country, in the locale's language."""
    return ", ".join(filter(None, in_language(town.region, town.country, locale)))


def _landmark(town: Town, least_population: int) -> str:
    larger = towns_near(town.point, _LANDMARK_KM, max(least_population, town.population + 1))
    return next((each.name for each in larger if each.name != town.name), "")


def _tidy(text: str) -> str:
    return " ".join(values.text(text[: limits.NAME_CHARACTERS]).split())


def _called(place: Place, town: Town, typed: str) -> Place:
    return place._replace(spelling=_spelt(town, typed), region=town.region, country=town.country)


def _picked(town: Town, typed: str) -> str:
    """What the place field holds once the town is picked."""
    return _spelt(town, typed) + town.full_name.removeprefix(town.name)


def _spelt(town: Town, typed: str) -> str:
    """München for Munich. The start of a name is completed, as Neuburg is by `an der Donau`."""
    name = spelling(town, typed)
    return town.name if fold(town.name).startswith(fold(name)) else name
