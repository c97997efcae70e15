"""The page's form. It is filled from a feed's parameters or from its own fields, and gives both."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sunical.base import limits, values
from sunical.base.findings import Finding, InputError, located, show
from sunical.base.units import MINUTE_S
from sunical.events.lists import parse_events
from sunical.events.sets import SETS
from sunical.options.table import ALIASES, OPTIONS, parse_layer
from sunical.text.language import LANGUAGES, Language, language_for
from sunical.web import addresses, controls
from sunical.web.controls import CONTROLS, RECIPES, as_parameter, as_shown
from sunical.web.query import Query, check_keys, one_value, protect_in_events, restore_in_events
from sunical.web.rows import Row, events_of, main_field, read_rows, sources
from sunical.web.where import Where

_ROW_KEY = re.compile(r"e(\d\d?)-(\w+)")  # Such as e2-minutes.
# `form` marks the form's own fields. `on` is the preview's first day. See `follow` for the rest.
_STATE = ("form", "lang", "on", "town", "was", "our_name", "our_tz")
_ACTIONS = ("add", "remove", "open")  # The buttons that change the list, or keep a row open.
_FIELDS = ("place", "name", *CONTROLS, *_STATE)
_LISTS = [key for key, option in OPTIONS.items() if option.repeatable]


class Form:
    def __init__(self, query: Query) -> None:
        self.errors: dict[str, Finding] = {}  # By field. General errors are under "".
        self.rows: list[Row] = []
        self.events: list[list[str]] = []  # By row.
        self.open_row: int | None = None
        self.is_pasted = False
        with self.checking("place"):
            if pasted := addresses.calendar_in(query.get("place", [""])[0]):
                query, self.is_pasted = pasted | {"lang": query.get("lang", [""])}, True

        given: Query = {}
        for key, texts in query.items():
            given.setdefault(ALIASES.get(key, key), []).extend(texts)
        with self.checking(""):
            others = {key: texts for key, texts in given.items() if not _ROW_KEY.fullmatch(key)}
            check_keys(others, (*addresses.KEYS, *_FIELDS, *_ACTIONS))
            for key in others.keys() - _LISTS:
                one_value(given, key)
        self._values = {key: _tidied(given.get(key, [])) for key in (*_FIELDS, *_ACTIONS)}
        self["lang"] = self["lang"] if self["lang"] in LANGUAGES else ""
        if self["form"]:
            self._read_own_rows(given)
        else:
            self._read_address(given)
        self["lang"] = self["lang"] or controls.page_language(self["locale"])
        self.language = self._reader()
        self["form"] = "1"
        self._act()
        self._check_rows()

    def __getitem__(self, key: str) -> str:
        return ",".join(self._values[key])

    def __setitem__(self, key: str, text: str) -> None:
        self._values[key] = _tidied([text])

    def all(self, key: str) -> list[str]:
        return self._values[key]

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
        town = where.town_called(self["name"])
        self["our_name"] = self["name"] if town or self["name"] == where.name else ""
        self["our_tz"] = self["tz"] if self["tz"] in (where.zone, town and town.zone) else ""
        self["was"] = self.place_key

    def parameters(self) -> Query:
        """The feed's parameters, except its place."""
        found = {"name": self.all("name"), "events": _as_parameter(_distinct(self.events))}
        found |= {key: as_parameter(key, self.all(key)) for key in CONTROLS if key in OPTIONS}
        if self["no_description"]:
            found["description"] = [""]
        found = {key: texts for key, texts in found.items() if texts}
        for key in found:
            with self.checking(key):
                parse_layer({key: addresses.option_value(found, key)})
        return found

    def as_query(self, **changes: str) -> Query:
        """The form's fields that are not empty, with `changes` applied."""
        query = {key: self.all(key) for key in _FIELDS}
        for number, row in enumerate(self.rows, 1):
            query |= {f"e{number}-{field}": [text] for field, text in row.items()}
        query |= {key: _tidied([text]) for key, text in changes.items()}
        return {key: texts for key, texts in query.items() if texts}

    def view(self) -> Query:
        """What the page's address holds besides the feed's parameters."""
        is_implied = self["lang"] == controls.page_language(self["locale"])
        return {"lang": [] if is_implied else self.all("lang"), "on": self.all("on")}

    def _read_own_rows(self, given: Query) -> None:
        rows: dict[int, Row] = {}
        for key, texts in given.items():
            if match := _ROW_KEY.fullmatch(key):
                row = rows.setdefault(int(match[1]), {})
                row.update({match[2]: ",".join(_tidied(texts))} if _tidied(texts) else {})
        self.rows = [rows[number] for number in sorted(rows)]

    def _read_address(self, given: Query) -> None:
        with self.checking("place"):
            if given.keys() & addresses.COORDINATE_KEYS:
                self["place"] = ", ".join(addresses.place_in(given))
        self["was"] = self.place_key
        for key in given.keys() & CONTROLS:
            self._values[key] = _tidied(as_shown(key, given[key]))
        if "description" in given and not self["description"]:
            self["no_description"] = "true"
        # A feed keeps its locale, even if it has none. Only a new one takes the browser's.
        if not self["locale"] and not given.keys() & addresses.PLACE_KEYS:
            self["locale"] = controls.browser_locale(self["lang"])

        for text in _tidied(given.get("events", ["sunrise,sunset"])):
            with self.checking("events"):
                text = restore_in_events(text)
            self.rows += read_rows(text)
            del self.rows[limits.EVENTS + 1 :]  # One more than the limit is still refused.

    def _reader(self) -> Language:
        """The page's language, with the calendar's own dates and clock if it is in that one."""
        locale = self["locale"]
        if controls.code_of(locale) != self["lang"]:
            locale = controls.browser_locale(self["lang"])
        with suppress(InputError):
            layer = parse_layer({"locale": locale or None, "clock": self["clock"] or None})
            return language_for(layer.get("locale"), layer.get("clock"), MINUTE_S)
        return language_for(controls.browser_locale(self["lang"]) or None, None, MINUTE_S)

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


def _as_parameter(events: list[str]) -> list[str]:
    """The events as one list, unless the end of one would then be read with the next."""
    texts = [protect_in_events(text) for text in events]
    with suppress(InputError):
        if sources(parse_events(joined := ",".join(texts))) == sources(parse_events(texts)):
            return as_parameter("events", [joined])
    return texts
