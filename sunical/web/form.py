"""The page's form: its fields are read from the URL, and turned into a feed's parameters."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sunical.base import limits, values
from sunical.base.errors import InputError
from sunical.base.units import DAY_S, MINUTE_S, WEEKDAYS
from sunical.events.day_filter import parse_weekdays
from sunical.events.day_parser import parse_dates
from sunical.events.lists import parse_events
from sunical.options.layers import ALIASES
from sunical.options.table import OPTIONS
from sunical.web import plus_signs
from sunical.web.addresses import COORDINATE_KEYS, KEYS, OPTION_KEYS, place_in
from sunical.web.advice import advice
from sunical.web.choices import CHOICES, DEFAULT_CHOICE, PICKERS, SIDE, Choice, Picker
from sunical.web.query import Query, check_keys, one_value

DAYS = [name[:3].lower() for name in WEEKDAYS]

_FORM_ONLY_KEYS = ("town", "what", *PICKERS, "offset", SIDE.key)
# Options that have a field each, and go into the feed's URL unchanged.
_PLAIN_FIELDS = ("alarm", "clock", "title", "calendar_name", "tz")
_LISTS = ("what", *(key for key in OPTION_KEYS if OPTIONS[key].repeatable))
_LONGEST_OFFSET_MINUTES = limits.DURATION_DAYS * DAY_S // MINUTE_S


class Form:
    """The form's values and errors. A feed's parameters are accepted too, to edit its URL."""

    def __init__(self, query: Query) -> None:
        self.errors: dict[str, str] = {}  # By field. General errors are under "".
        self._query: Query = {}
        for key, given in query.items():
            self._query.setdefault(ALIASES.get(key, key), []).extend(given)
        with self.checking(""):
            check_keys(query, (*KEYS, *_FORM_ONLY_KEYS))
            for key in self._query:
                if key not in _LISTS:
                    one_value(self._query, key)
        with self.checking("place"):
            if query.keys() & COORDINATE_KEYS:
                self["place"] = ", ".join(place_in(query))
        if "what" not in query:  # The form always sends `what`, so this URL was typed by hand.
            self._read_as_feed_url()
        self.ticked = [key for key in self["what"].split(",") if key]
        self.days: list[str] = []
        with self.checking("weekdays"):
            if self["weekdays"]:
                self.days = [DAYS[day] for day in sorted(parse_weekdays(self["weekdays"]))]
        with self.checking("dates"):
            if len(dates := self._query.get("dates", [])) > 1:
                # Joined by commas, the later texts would be read as part of an `except`.
                self["dates"] = parse_dates(dates).canonical
        # The other options get a field only if the URL sets them.
        laid_out = (*_PLAIN_FIELDS, "events", "weekdays", "locale")
        self.extras = [key for key in OPTION_KEYS if key in self._query and key not in laid_out]

    def __getitem__(self, key: str) -> str:
        """A field's text. A list's items are joined."""
        given = self._query.get(key, [])
        return ",".join(given if key in _LISTS else given[:1]).strip()

    def __setitem__(self, key: str, text: str) -> None:
        self._query[key] = [text]

    @property
    def has_events(self) -> bool:
        return bool(self.ticked or self["events"])

    @property
    def is_adjusted(self) -> bool:
        return any(self[key] for key in ("offset", "weekdays", *_PLAIN_FIELDS, *self.extras))

    @property
    def has_idle_offset(self) -> bool:
        is_taken = any(CHOICES[key].takes_offset for key in self.ticked if key in CHOICES)
        return bool(self["offset"].strip("0")) and not is_taken

    def as_query(self, **changes: object) -> Query:
        """The page's query with `changes` applied, without empty fields and defaults."""
        texts = {key: self[key] for key in ("place", *_FORM_ONLY_KEYS, *OPTION_KEYS)}
        texts |= {key: str(value) for key, value in changes.items()}
        for picker in (*PICKERS.values(), SIDE):
            if texts[picker.key] == picker.default:
                del texts[picker.key]
        texts["what"] = ",".join(self.ticked)
        return {key: [text] for key, text in texts.items() if text or key == "what"}

    @contextmanager
    def checking(self, field: str) -> Iterator[None]:
        """Catch an InputError raised in the block, and save it to show beside `field`."""
        try:
            yield
        except InputError as error:
            self.errors.setdefault(field, advice(error))

    def parameters(self) -> Query:
        """The feed's parameters, except place and locale. Defaults are omitted for a short URL."""
        found = {
            "events": self._events(),
            "weekdays": ",".join(self.days if self.days != DAYS else ()),
        }
        found |= {key: self[key] for key in (*_PLAIN_FIELDS, *self.extras)}
        for key in _PLAIN_FIELDS:
            with self.checking(key):
                if found[key]:
                    OPTIONS[key].parse(found[key])
        return {key: [text] for key, text in found.items() if text and text != OPTIONS[key].default}

    def _read_as_feed_url(self) -> None:
        query = self._query
        query["what"] = [] if "events" in query else [DEFAULT_CHOICE]
        self["tz"] = plus_signs.restore_in_zone(query.get("tz", [""])[0])
        with self.checking("events"):
            self["events"] = plus_signs.restore_in_events(self["events"])
        for key in OPTION_KEYS:
            if query.get(key) == [""] and not OPTIONS[key].metavar:
                query[key] = ["true"]  # A bare switch is on in a feed's URL, but off in the form.

    def _events(self) -> str:
        parts = []
        with self.checking("what"):
            keys = {values.choice(key, "choice", CHOICES) for key in self.ticked}
            parts = [self._events_of(choice) for key, choice in CHOICES.items() if key in keys]
        if typed := self["events"]:
            with self.checking("events"):
                parse_events(typed)  # Parsed alone first, so that error columns match the field.
                parts.append(plus_signs.protect_in_events(typed))
                parse_events(parts)
        return ",".join(parts)

    def _events_of(self, choice: Choice) -> str:
        picked = {picker.key: self._picked(picker) for picker in choice.pickers}
        events = re.sub(r",+(?=[,)])|(?<=\(),+", "", choice.events.format(**picked))
        events = events.removesuffix("()")
        if choice.takes_offset and (offset := self._offset()):
            return ",".join(event + offset for event in events.split(","))
        return events

    def _offset(self) -> str:
        minutes = 0
        with self.checking("offset"):
            minutes = values.integer(self["offset"] or 0, "the offset", 0, _LONGEST_OFFSET_MINUTES)
        return f"{'+' if self._picked(SIDE) == 'after' else '-'}{minutes}m" if minutes else ""

    def _picked(self, picker: Picker) -> str:
        given = self[picker.key]
        return values.choice(given, picker.key, picker.options) if given else picker.default
