"""The page's form. It is filled from a feed's parameters or from its own fields, and gives both."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sunical.base import limits, values
from sunical.base.findings import Finding, InputError, located, show
from sunical.base.units import MINUTE_S
from sunical.events.lists import parse_events
from sunical.events.sets import SETS
from sunical.options.table import OPTIONS, Layer
from sunical.places.gazetteer import town_called
from sunical.text.language import LANGUAGES, language_for
from sunical.web import addresses
from sunical.web.addresses import COORDINATE_KEYS, KEYS, PLACE_KEYS, Query
from sunical.web.controls import CONTROLS, RECIPES, SWITCHES, as_parameter, as_shown, browser_locale
from sunical.web.rows import Row, events_of, main_field, read_rows, sources
from sunical.web.where import Where

_ROW_KEY = re.compile(r"e(\d\d?)-(\w+)")  # Such as e2-minutes.
# `form` marks the form's own fields. `on` is the preview's first day. See `follow` for the rest.
_STATE = ("form", "lang", "on", "town", "was", "our_name", "our_tz")
_ACTIONS = ("add", "remove", "open")  # The buttons that change the list, or keep a row open.
_FIELDS = ("place", "name", *CONTROLS, *_STATE)


class Form(dict[str, str]):
    """The text of each field that is not in a row."""

    def __init__(self, query: Query) -> None:
        self.errors: dict[str, Finding] = {}  # By field. General errors are under "".
        self.rows: list[Row] = []
        self.events: list[list[str]] = []  # By row.
        self.layer: Layer = {}  # The options that are valid, parsed.
        self.open_row: int | None = None
        self.is_pasted = False
        with self.checking("place"):
            if pasted := addresses.calendar_in(query.get("place", [""])[0]):
                query, self.is_pasted = pasted | {"lang": query.get("lang", [""])}, True
        with self.checking(""):
            others = {key: texts for key, texts in query.items() if not _ROW_KEY.fullmatch(key)}
            addresses.check_keys(others, (*KEYS, *_FIELDS, *_ACTIONS))

        given = {key: as_shown(key, _tidied(texts)) for key, texts in query.items()}
        for key in (*_FIELDS, *_ACTIONS):
            self[key] = given.get(key, "")
        self["lang"] = self["lang"] if self["lang"] in LANGUAGES else ""
        if self["form"]:
            self._read_own_rows(given)
        else:
            self._read_address(query)
        for key, texts in self.parameters().items():
            with self.checking(key):
                self.layer |= addresses.parse_options({key: texts})
        self["form"] = "1"
        self._choose_language()
        self._act()
        self._check_rows()

    @property
    def place_key(self) -> str:
        return f"{self['town']} {self['place']}".strip()

    @property
    def has_new_place(self) -> bool:
        """Whether the place was typed or picked since the page was last shown."""
        return self["was"] != self.place_key

    @contextmanager
    def checking(self, field: str) -> Iterator[None]:
        """Save an error of the block to show beside `field`, or with none beside its cause."""
        try:
            yield
        except InputError as error:
            self.errors.setdefault(field or self._field_of(error.finding), error.finding)

    def follow(self, where: Where) -> None:
        """Fill in the place's name and zone. Ours change with the place, and the owner's stay."""
        for key, ours in (("name", where.name), ("tz", where.zone)):
            if self.has_new_place and self[key] == self[f"our_{key}"]:
                self[key] = ""
            if not self[key] and (self.has_new_place or where.is_town):
                self[key] = ours
        town = town_called(self["name"], *where.place.point)
        self["our_name"] = self["name"] if town or self["name"] == where.name else ""
        self["our_tz"] = self["tz"] if self["tz"] in (where.zone, town and town.zone) else ""
        self["was"] = self.place_key

    def parameters(self) -> Query:
        """The feed's parameters, except its place."""
        found = {"name": as_parameter("name", self["name"]), "events": _as_parameter(self.events)}
        found |= {key: as_parameter(key, self[key]) for key in CONTROLS if key in OPTIONS}
        if self["no_description"]:
            found["description"] = [""]
        return {key: texts for key, texts in found.items() if texts}

    def fields(self, **changes: str) -> dict[str, str]:
        """The fields that are not empty, with those of the rows, and with `changes` applied."""
        found = {key: self[key] for key in _FIELDS}
        for number, row in enumerate(self.rows, 1):
            found |= {f"e{number}-{field}": text for field, text in row.items()}
        return {key: text for key, text in (found | changes).items() if text}

    def view(self) -> Query:
        """What the page's address holds besides the feed's parameters."""
        found = {"lang": self["lang"], "on": self["on"]}
        if self["lang"] == self._implied_language:
            del found["lang"]
        return {key: [text] for key, text in found.items() if text}

    def _read_own_rows(self, given: dict[str, str]) -> None:
        rows: dict[int, Row] = {}
        for match in filter(None, map(_ROW_KEY.fullmatch, given)):
            row = rows.setdefault(int(match[1]), {})
            if text := given[match[0]]:
                row[match[2]] = text
        self.rows = [rows[number] for number in sorted(rows)]

    def _read_address(self, query: Query) -> None:
        with self.checking("place"):
            if query.keys() & COORDINATE_KEYS:
                self["place"] = ", ".join(_tidied(list(addresses.place_in(query))))
        self["was"] = self.place_key
        # In an address, no value turns a switch on, or the descriptions off.
        for key in query.keys() & {*SWITCHES, "description"}:
            if not _tidied(query[key]):
                self[key if key in SWITCHES else "no_description"] = "true"
        # A feed keeps its locale, even if it has none. Only a new one takes the browser's.
        if not self["locale"] and not query.keys() & PLACE_KEYS:
            self["locale"] = browser_locale(self["lang"])

        for text in _tidied(query.get("events", ["sunrise,sunset"])):
            with self.checking("events"):
                text = addresses.restore_in_events(text)
            self.rows += read_rows(text)
            del self.rows[limits.EVENTS + 1 :]  # One more than the limit is still refused.

    def _choose_language(self) -> None:
        """The page's language is `lang`, or else the calendar's, or else the browser's."""
        locale = self.layer.get("locale", "")
        code = locale.partition("_")[0]
        self._implied_language = code if code in LANGUAGES else browser_locale()[:2] or "en"
        self["lang"] = self["lang"] or self._implied_language
        if self["lang"] != (code or "en"):  # Otherwise the page has the calendar's own dates too.
            locale = browser_locale(self["lang"])
        self.language = language_for(locale or None, self.layer.get("clock"), MINUTE_S)

    def _act(self) -> None:
        """Do what the button that was pressed asks for."""
        numbers = [str(number) for number in range(1, len(self.rows) + 1)]
        if self["open"] in numbers:
            self.open_row = int(self["open"])
        if self["remove"] in numbers:
            del self.rows[int(self["remove"]) - 1]
        if not self["add"]:
            return
        added: list[Row] = [{}]
        if recipe := RECIPES.get(self["add"]):
            label = f"{self.language.translate(recipe.label)}=" if recipe.label else ""
            added = read_rows(label + recipe.events)
        for row in added:
            # A set that is already in the list is opened, since a second would double its events.
            is_set = row.get("event") in SETS
            same = (each for each in self.rows if is_set and each.get("event") == row["event"])
            row = next(same, row)
            if row not in self.rows:
                self.rows.append(row)
            self.open_row = self.rows.index(row) + 1

    def _field_of(self, found: Finding) -> str:
        """The row whose rule an error quotes, such as one that never ends, or else its option."""
        for number, (row, texts) in enumerate(zip(self.rows, self.events, strict=False), 1):
            if texts and found.fields.get("rule") in [show(e.text) for e in parse_events(texts)]:
                return f"e{number}-{main_field(row)}"
        return found.key if found.key in ("name", "events", *CONTROLS) else ""

    def _check_rows(self) -> None:
        """Find each row's events. A faulty row has none, and its error is saved."""
        for number, row in enumerate(self.rows, 1):
            try:
                events = events_of(row, self.language)
                with located("", key=main_field(row)):
                    if events:  # Check it against the rows above.
                        parse_events(_distinct([*self.events, events]))
            except InputError as error:
                events = []
                self.errors.setdefault(f"e{number}-{error.finding.key}", error.finding)
            self.events.append(events)


def _tidied(texts: list[str]) -> list[str]:
    """The texts that are not empty, as a browser would send them back."""
    return [tidy for text in texts if (tidy := values.text(text, len(text)))]


def _distinct(row_events: list[list[str]]) -> list[str]:
    return list(dict.fromkeys(text for events in row_events for text in events))


def _as_parameter(row_events: list[list[str]]) -> list[str]:
    """The events as one list, unless the end of one would then be read with the next."""
    texts = _distinct(row_events)
    with suppress(InputError):
        if sources(parse_events(joined := ",".join(texts))) == sources(parse_events(texts)):
            return as_parameter("events", joined)
    return texts
