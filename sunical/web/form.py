"""The page's form. It is filled from a feed's parameters or from its own fields, and gives both."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, product

from numpy import format_float_positional

from sunical.base import N_, limits, values
from sunical.base.findings import Finding, InputError, located, show
from sunical.base.units import MINUTE_S
from sunical.events.lists import Event, read_events, written_out
from sunical.events.sets import SETS
from sunical.options.table import OPTIONS, Layer
from sunical.places.coordinates import is_position
from sunical.places.gazetteer import town_called
from sunical.places.place import Place, own_zone, place_at
from sunical.places.ranking import rank
from sunical.text.language import LANGUAGES, language_for
from sunical.web import addresses, controls, rows
from sunical.web.addresses import KEYS, PLACE_KEYS, Query
from sunical.web.controls import CONTROLS, RECIPES, SWITCHES, as_parameter, browser_locale
from sunical.web.rows import Context, Row, events_in, main_field, read_rows, sources
from sunical.web.where import find_where, position_in, suggestions

_ROW_KEY = re.compile(r"e(\d\d?)-(\w+)")  # Such as e2-minutes.
# `form` marks the form's own fields, and `untouched` its first rows. `on` is the preview's first
# day. See `_follow` for the rest.
_STATE = ("form", "untouched", "lang", "on", "town", "was", "our_name", "our_tz")
# The buttons. They change the list, keep a row open, or follow a link. One more, `change`,
# has a query of fields to replace.
_ACTIONS = ("add", "remove", "open", "go")
_FIELDS = ("place", "name", *CONTROLS, *_STATE)
_FIRST_ROWS = [{"event": "sunrise"}, {"event": "sunset"}]
_LONGEST_CHAIN = 8  # Of rows that each use the one below.
_UNFINISHED = "…"  # page.js sends this for half a time or date, which a browser would leave out.


class Form(dict[str, str]):
    """The text of each field that is not in a row."""

    def __init__(self, query: Query) -> None:
        self.errors: dict[str, Finding] = {}  # By field. General errors are under "".
        self.rows: list[Row] = []
        self.events: list[list[str]] = []  # By row. A faulty one has none.
        self.where: Place | None = None
        self.layer: Layer = {}  # The options that are valid, parsed.
        self.is_pasted = False
        query |= addresses.read_query(query.pop("change", [""])[0].encode())
        with self.checking("place"):
            if pasted := addresses.calendar_in(query.get("place", [""])[0]):
                query, self.is_pasted = pasted | {"lang": query.get("lang", [""])}, True
        with self.checking(""):
            others = (key for key in query if key not in _ACTIONS and not _ROW_KEY.fullmatch(key))
            addresses.check_keys({key: query[key] for key in others}, (*KEYS, *_FIELDS))

        given = {key: controls.as_shown(key, _tidied(texts)) for key, texts in query.items()}
        for key in (*_FIELDS, *_ACTIONS):
            self[key] = given.get(key, "")
        self["lang"] = self["lang"] if self["lang"] in LANGUAGES else ""
        for key in (key for key, text in given.items() if text == _UNFINISHED):
            self.errors[key] = Finding(N_("Finish this field, or clear it."))
        if not self["form"]:
            self._read_address(query)
        self._parse("locale", "clock")
        self._choose_language()
        for key in filter(self.get, ("dates", "duration")):
            self[key] = rows.with_keys(self[key], self.language)
        if self["form"]:
            self._read_own_rows(given)
        else:
            self._read_events(query)
        self._parse("name", *CONTROLS)
        self._act()
        self._check_rows()
        self._find_place()
        self["form"] = "1"

    @contextmanager
    def checking(self, field: str) -> Iterator[None]:
        """Save an error of the block to show beside `field`, or with none beside its cause."""
        try:
            yield
        except InputError as error:
            found = error.finding
            option = found.key if found.key in ("name", "events", *CONTROLS) else ""
            self.errors.setdefault(field or self.control_of(found) or option, found)

    def control_of(self, found: Finding) -> str:
        """If a finding quotes a row's rule: the limit at fault, or else the row's main field."""
        for number, (row, texts) in enumerate(zip(self.rows, self.events, strict=False), 1):
            if found.fields.get("rule") in [show(each.text) for each in events_in(texts)]:
                at_fault = (k for k in rows.LIMITS if found.typed and found.typed in row.get(k, ""))
                return f"e{number}-{next(at_fault, main_field(row))}"
        return ""

    def parameters(self) -> Query:
        """The feed's parameters. They hold coordinates: a name could come to mean another town."""
        # Each has a decimal, or 64,21 could be read as the number 64.21.
        point = self.where.point if self.where else ()
        position = ",".join(format_float_positional(each + 0.0, 7, trim="0") for each in point)
        found = {"place": [position], "name": as_parameter("name", self["name"])}
        found["events"] = _as_parameter(self.events)
        found |= {key: as_parameter(key, self[key]) for key in CONTROLS if key in OPTIONS}
        if self["no_description"]:
            found["description"] = [""]
        return {key: texts for key, texts in found.items() if texts}

    def fields(self) -> dict[str, str]:
        """The fields that are not empty, with those of the rows."""
        found = {key: self[key] for key in _FIELDS}
        for number, row in enumerate(self.rows, 1):
            found |= {f"e{number}-{field}": text for field, text in row.items()}
        return {key: text for key, text in found.items() if text}

    def _parse(self, *keys: str) -> None:
        given = self.parameters()
        for key in filter(given.get, keys):
            with self.checking(key):
                self.layer |= addresses.parse_options({key: given[key]})

    def _read_own_rows(self, given: dict[str, str]) -> None:
        found: dict[int, Row] = {}
        for match in filter(None, map(_ROW_KEY.fullmatch, given)):
            found.setdefault(int(match[1]), {})[match[2]] = given[match[0]]
        self.rows = [{key: text for key, text in found[at].items() if text} for at in sorted(found)]

    def _read_address(self, query: Query) -> None:
        with self.checking("place"):
            if query.keys() & {"lat", "lon"}:
                self["place"] = ", ".join(_tidied(list(addresses.place_in(query))))
        # In an address, no value turns a switch on, or the descriptions off.
        for key in query.keys() & {*SWITCHES, "description"}:
            if not _tidied(query[key]):
                self[key if key in SWITCHES else "no_description"] = "true"
        # A feed keeps its locale, even if it has none. Only a new one takes the browser's.
        if not self["locale"] and not query.keys() & PLACE_KEYS:
            self["locale"] = browser_locale(self["lang"])

    def _read_events(self, query: Query) -> None:
        self["untouched"] = "" if "events" in query else "1"
        for text in _tidied(query.get("events", ["sunrise,sunset"])):
            with self.checking("events"):
                text = addresses.restore_in_events(text)
            self.rows += read_rows(text, self.context)
            del self.rows[limits.EVENTS + 1 :]  # One more than the limit is still refused.

    def _choose_language(self) -> None:
        """The page's language is `lang`, or else the calendar's, or else the browser's."""
        locale = self.layer.get("locale", "")
        code = locale.partition("_")[0]
        implied = {"lang": code if code in LANGUAGES else browser_locale()[:2] or "en", "on": ""}
        self["lang"] = self["lang"] or implied["lang"]
        # What the page's address holds besides the feed's parameters.
        self.view = {key: [self[key]] for key, text in implied.items() if self[key] != text}
        clock = self.layer.get("clock")
        self.language = self.feed_language = language_for(locale or None, clock, MINUTE_S)
        if self["lang"] != (code or "en"):  # Otherwise the page has the calendar's own dates too.
            self.language = language_for(browser_locale(self["lang"]) or None, clock, MINUTE_S)
        self.context = Context(self.language, self.feed_language, [])

    def _act(self) -> None:
        """Do what the buttons ask for. On a slow network, several come at once."""
        removed = self["remove"].split(",")
        self.rows = [row for number, row in enumerate(self.rows, 1) if str(number) not in removed]
        for key in filter(None, self["add"].split(",")):
            added: list[Row] = [{}]
            if recipe := RECIPES.get(key):
                label = f"{self.feed_language.translate(recipe.label)}=" if recipe.label else ""
                added = read_rows(label + recipe.events, self.context)
                if self["untouched"] and list(map(_gist, self.rows)) == _FIRST_ROWS:
                    self.rows = []
            self["untouched"] = ""
            for row in added:  # One that is in the list already is only opened.
                if _gist(row) not in map(_gist, self.rows):
                    self.rows.append(row)
                self["open"] = str(list(map(_gist, self.rows)).index(_gist(row)) + 1)

    def _find_place(self) -> None:
        """Find the place, and any other towns that its name could mean."""
        text = position_in(self["place"], self.language)
        with self.checking("place"):
            self.where = find_where(text, self["town"]) if text else None
        is_in_doubt = not self.where or self.where.doubt
        name = self.where.query if self.where else "" if is_position(text) else text
        has_others = name and (is_in_doubt or rank(name).rivals)
        self.towns = suggestions(text, self["lang"]) if has_others else []
        chosen = f"{self['town']} {self['place']}".strip()
        is_new = bool(self["form"]) and self["was"] != chosen  # Since the page was last shown.
        # A feed's address keeps the town that the feed has. For a typed name, the visitor chooses.
        self.where = None if is_in_doubt and is_new else self.where
        if self.where:
            self._follow(self.where, is_new)
            self["was"] = chosen

    def _follow(self, where: Place, is_new: bool) -> None:
        """Fill in the place's name and zone. Ours change with the place, and the owner's stay."""
        # A feed with no zone follows later changes, so it gets one only if the map gives another.
        zone = where.zone if where.zone and where.zone != own_zone(place_at(*where.point)) else ""
        for key, ours in (("name", where.spelling), ("tz", zone)):
            if is_new and self[key] == self[f"our_{key}"]:
                self[key] = ""
            if not self[key] and (is_new or where.zone):
                self[key] = ours
        town = town_called(self["name"], *where.point)
        self["our_name"] = self["name"] if town or self["name"] == where.spelling else ""
        self["our_tz"] = self["tz"] if self["tz"] in (zone, town and town.zone) else ""

    def _check_rows(self) -> None:
        """Find each row's events. A row can use one below it, so repeat until none changes."""
        self.events = [[] for _ in self.rows]
        self.parsed: dict[int, list[Event]] = {}  # With what their labels stand for.
        drafts: dict[int, tuple[Event, ...]] = {}
        for _ in range(_LONGEST_CHAIN):
            before, faults = list(map(sources, drafts.values())), dict[str, Finding]()
            for at, row in enumerate(self.rows):
                others = [e for other in drafts if other != at for e in drafts[other]]
                try:
                    drafts[at] = events_in(texts := self._written(row, others))
                    with located("", key=main_field(row)):
                        self.parsed[at] = [written_out(each, others) for each in drafts[at]]
                        events_in([*chain(*self.events[:at]), *texts])  # Does it repeat one?
                except InputError as error:
                    faults[f"e{at + 1}-{error.finding.key or main_field(row)}"] = error.finding
                    texts, self.parsed[at] = [], []
                self.events[at] = texts
            if list(map(sources, drafts.values())) == before:
                break
        self.errors = faults | self.errors

    def _written(self, row: Row, others: list[Event]) -> list[str]:
        """A row's events. Those that use it follow its name, which then becomes its label."""
        was = row.get("called")
        texts = rows.events_of(_controls(row), self.context._replace(beside=others))
        for first in events_in(texts)[:1]:
            row["called"] = name = first.label or rows.short_name(first, self.feed_language)
            is_gone = was not in (each.get("called") for each in self.rows)
            for other, key in product(self.rows, ("event", "until")):
                if is_gone and other.get(key) == f"[{was}]":
                    other[key] = f"[{name}]"
                if other.get(key) == f"[{name}]" and not first.label:
                    texts[0] = f"{name}={first.text}"
        return texts


def _controls(row: Row) -> Row:
    return {field: text for field, text in row.items() if field != "called"}


def _gist(row: Row) -> Row:
    """A set counts as the same whatever its settings, since a second would double its events."""
    return {"event": row["event"]} if row.get("event") in SETS else _controls(row)


def _tidied(texts: list[str]) -> list[str]:
    """The texts that are not empty, as a browser would send them back."""
    return [tidy for text in texts if (tidy := values.text(text, len(text)))]


def _as_parameter(row_events: list[list[str]]) -> list[str]:
    """The events as one list, unless the end of one would then be read with the next."""
    texts = list(dict.fromkeys(chain(*row_events)))
    with suppress(InputError):
        if sources(read_events(joined := ",".join(texts))) == sources(read_events(texts)):
            return as_parameter("events", joined)
    return texts
