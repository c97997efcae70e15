"""A place's name, area and position as readers see them. Tables keep the gazetteer's names."""

import re

from sunical.days.observer import Observer
from sunical.model.request import Location
from sunical.places.coordinates import describe
from sunical.places.folding import fold
from sunical.text.language import Language

_PUBLIC_DECIMALS = 2  # About a kilometre, so that what is published points to no one house.
# Words that only say what kind of area it is, as in State of Berlin and Kyiv City.
_KINDS = re.compile(
    r"\b(autonomous|canton|capital|city|county|dc|department|district|division|fd|governorate|grad"
    r"|kra[ijy]|metropolitan|municipality|oblast|of|prefecture|province|region|sh?i|state|urban)\b"
)


def is_unnamed(place: Location) -> bool:
    """Whether the place has only its coordinates for a name."""
    observer = place.observer
    return "°" in place.name and place.name == describe(observer.latitude, observer.longitude)


def place_name(place: Location, language: Language) -> str:
    return position(place.observer, language) if is_unnamed(place) else place.spelling or place.name


def public_name(place: Location) -> str:
    """The name in titles. Coordinates that stand for one are rounded, as `position` is."""
    if not is_unnamed(place):
        return place.name
    return describe(*(round(degrees, _PUBLIC_DECIMALS) for degrees in place.observer[:2]))


def area(place: Location, language: Language) -> str:
    """The region and the country, less any that the place's name has said already."""
    if not (place.region or place.country):
        return ""
    region, country = place.region, place.country
    if language.locale_name and language.tag != "en":
        from sunical.places.gazetteer import in_language

        region, country = in_language(region, country, language.locale_name)
    said = {fold(part) for part in (*place.name.split(","), place.spelling)}
    if _bare(fold(place.region)) in map(_bare, said) or fold(region) in said:
        region = ""
    if fold(place.country) in said or fold(country) in said:
        country = ""
    return ", ".join(filter(None, dict.fromkeys((region, country))))


def _bare(key: str) -> list[str]:
    return _KINDS.sub("", key).split() or [key]


def position(observer: Observer, language: Language, decimals: int = _PUBLIC_DECIMALS) -> str:
    north, east, south, west = language.compass_points[::4]
    latitude, longitude = round(observer.latitude, decimals), round(observer.longitude, decimals)
    return (
        f"{language.number(abs(latitude))}° {south if latitude < 0 else north}, "
        f"{language.number(abs(longitude))}° {west if longitude < 0 else east}"
    )
