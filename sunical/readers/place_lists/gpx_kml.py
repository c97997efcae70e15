"""Read GPX waypoints and KML placemarks, as a stream so that a long track costs no memory."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from sunical.base.findings import InputError, show
from sunical.readers.place_lists.features import Features, Position

_MOST_TAGS = 2_000_000
_DEEPEST = 100
_FEATURES = ("wpt", "trk", "rte", "Placemark", "NetworkLink")
_DATES = (("wpt", "time"), ("TimeSpan", "begin"), ("TimeSpan", "end"), ("TimeStamp", "when"))
_LEGACY_ENCODINGS = ("iso", "windows", "shift", "euc", "gb", "big5", "koi8")


def read_xml(text: str, features: Features) -> None:
    # An empty tag opens and closes, so it counts twice.
    if max(text.count("<") + text.count("/>"), text.count("=")) > _MOST_TAGS:
        raise InputError(f"over the limit of {_MOST_TAGS:,} tags. Export only the points.")
    reader = _Reader(features)
    try:
        # Drop the declaration, since expat refuses white space before it.
        reader.parser.Parse(re.sub(r"<\?xml\s[^>\n]{0,200}>", "", text, count=1), True)
    except expat.ExpatError as error:
        raise InputError(f"not valid XML: {error}. Export it again as GPX or KML.") from None


def declared_encoding(data: bytes) -> str:
    """Return the legacy encoding that an XML declaration names, or "".

    Expat only reports the name, and does not decode the file: it cannot read Shift_JIS, and would
    trust a declaration that an editor left unchanged when it saved the file in another encoding.
    """
    names = [""]
    parser = expat.ParserCreate("iso-8859-1")
    parser.XmlDeclHandler = lambda _version, name, _standalone: names.append(name or "")
    with suppress(expat.ExpatError):  # `read_xml` reports any fault.
        parser.Parse(b"<?xml" + data[:200].partition(b"<?xml")[2])
    return names[-1] if names[-1].lower().startswith(_LEGACY_ENCODINGS) else ""


@dataclass
class _Feature:
    where: str
    depth: int
    positions: list[Position] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)


class _Reader:
    def __init__(self, features: Features) -> None:
        self.features = features
        self._open: list[tuple[str, dict[str, str]]] = []  # Each tag, and its attributes.
        self._text: list[str] = []
        self._feature: _Feature | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.StartElementHandler = self._start
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EndElementHandler = self._end

    def _fail(self, message: str) -> NoReturn:
        raise InputError(f"line {self.parser.CurrentLineNumber}: {message}")

    def _doctype(self, _name: str, system: str | None, _public: str | None, inner: int) -> None:
        """Refuse a DOCTYPE that could declare entities, so that none is expanded or fetched."""
        if system or inner:
            self._fail("a DOCTYPE is not read, and GPX and KML need none. Remove it.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag not in ("gpx", "kml", "Document", "Folder", "Placemark"):
            self._fail(f"this is neither GPX nor KML: it starts with {show(name)}.")
        if len(self._open) == _DEEPEST:
            self._fail("nested too deeply. Export it again as GPX or KML.")
        if tag in _FEATURES and not self._feature:
            self._feature = _Feature(f"line {self.parser.CurrentLineNumber}", len(self._open))
            if tag == "wpt":
                position = Position(attributes.get("lat", ""), attributes.get("lon", ""))
                self._feature.positions.append(position)
        self._open.append((tag, attributes))
        self._text.clear()

    def _end(self, _name: str) -> None:
        tag, attributes = self._open.pop()
        if not (feature := self._feature):
            return
        if len(self._open) == feature.depth:
            self.features.add(feature.where, feature.positions, feature.properties)
            self._feature = None
            return
        parent, parent_attributes = self._open[-1]
        is_child = len(self._open) == feature.depth + 1
        text = "".join(self._text).strip()
        if tag == "name" and is_child:
            feature.properties["name"] = text
        elif (parent, tag) in _DATES:
            feature.properties.setdefault(tag, text)
        elif tag == "ele" and parent == "wpt" and feature.positions:
            feature.positions[0] = feature.positions[0]._replace(altitude=text)
        elif tag == "coordinates" and parent == "Point":
            feature.positions.append(self._kml_position(text))
        elif tag == "SimpleData" or (tag == "value" and parent == "Data"):
            key = (attributes if tag == "SimpleData" else parent_attributes).get("name", "")
            feature.properties.setdefault(key, text)

    def _kml_position(self, text: str) -> Position:
        numbers = [number.strip() for number in text.split(",", 3)]
        if len(numbers) not in (2, 3) or any(len(number.split()) != 1 for number in numbers):
            self._fail(f"the coordinates {show(text)} should be longitude,latitude.")
        return Position(numbers[1], numbers[0], *numbers[2:])
