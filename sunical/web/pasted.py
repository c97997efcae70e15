"""What people paste into the place field: a calendar's address, or a position among other words."""

import re

from sunical.places.links import is_link
from sunical.text.language import Language
from sunical.web.addresses import PLACE_KEYS
from sunical.web.query import Query, read_query

_OURS = re.compile(
    r"(?:webcals?|https?)://[^\s?]+/(?:(feed\.ics|almanac|today|table\.\w+|now\.json)?)\?([^#<>]*)",
    re.IGNORECASE,
)
_VIEW_KEYS = ("page", "bom", "at")
# A lone O beside a number is Ost in German, but Ouest and Oeste in French and Spanish.
LONE_O = re.compile(r"(?<=[\d°'\"′″ ])O\s*$|(?<=[ ,;])O(?= ?\d)", re.IGNORECASE)


def calendar_in(text: str) -> Query:
    """The parameters in the address of a feed, or of the page that edits it. Empty for others."""
    if not (match := _OURS.search(text)):
        return {}
    # An address that was copied from a page's source has &amp; for &.
    query = read_query(match[2].strip().replace("&amp;", "&").encode())
    is_ours = query.keys() & PLACE_KEYS if match[1] else "place" in query
    return {key: each for key, each in query.items() if is_ours and key not in _VIEW_KEYS}


def position_in(text: str, language: Language) -> str:
    """A link without the words round it, or a position as the page prints it in its language."""
    words = (word.strip("()<>\"'.,;") for word in text.split())
    if not is_link(text) and (link := next(filter(is_link, words), None)):
        return link
    if text.count("°") < 2:
        return text
    text = text.partition("·")[0].strip()  # The page prints the zone after the position.
    _, east, _, west = language.compass_points[::4]
    return LONE_O.sub("E" if east == "O" else "W" if west == "O" else "O", text)
