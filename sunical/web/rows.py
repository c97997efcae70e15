"""A row of the form is one event or one set. Its controls are written as a rule, and read back."""

import re
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from typing import TypeVar

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located
from sunical.base.units import DAY_S, MINUTE_S
from sunical.days.calendars import GREGORIAN_KEYS, OBSERVANCES, YOM_TOV
from sunical.events.day_filter import DayFilter, Weekday, Yearly, from_to
from sunical.events.day_parser import parse_dates
from sunical.events.facts import Gives
from sunical.events.lists import Event, parse_events
from sunical.events.names import NAMED, Name
from sunical.events.outline import Outline, outline
from sunical.events.sets import MOST_MINUTES, SETS
from sunical.places.folding import fold
from sunical.text.language import Language

Row = dict[str, str]  # Each control's text, by its field. An empty control is left out.
Value = TypeVar("Value")

OWN_RULE = "rule"  # As the `event`, this means that the field `rule` holds it as text.
# The server takes no plans, and the `moonsighting` names are only parts of one prayer method.
NAMES = [key for key in NAMED if not key.startswith(("plans", "moonsighting"))]
_PLAIN_NAMES = [key for key in NAMES if isinstance(NAMED[key], Name)]
# What the menu of events offers.
MENU = {
    text: parse_events(text)[0].node
    for text in (*_PLAIN_NAMES, "dark and moon-down", "milky-way and moon-down")
}
_TEXTS = {node: text for text, node in MENU.items()}
_MOMENTS = [text for text, node in MENU.items() if node.facts.gives is Gives.MOMENTS]
_LONGEST_OFFSET_MINUTES = limits.DURATION_DAYS * DAY_S // MINUTE_S

WEEKDAY_KEYS = [Weekday(number).canonical for number in range(7)]
# What the menus `only` and `except` offer.
NAMED_DAYS = {
    text: parse_dates(text).lists[0]
    for text in ("summer-time", "ramadan", "25 dec", f"eve of {YOM_TOV}", *OBSERVANCES)
}
_NAMES = {listed: text for text, listed in NAMED_DAYS.items()}
# The controls that each give a clause, and its keyword. `to_month` stands for both dates.
_CLAUSES = {"weekdays": "on", "to_month": "in", "only": "on", "days": "on", "except": "except"}
_NO_MONTH = N_("Choose a month too.")

_MOST_SUGGESTIONS = 4
_CONFIDENT = 0.7


def events_of(row: Row, language: Language) -> list[str]:
    """The row's events. An unchanged row keeps its own spelling, which can show in titles."""
    if "source" in row and read_rows(row["source"]) == [row]:
        return [row["source"]]
    with suppress(InputError):
        return _write_row(row)
    typed = {key: with_keys(row[key], language) for key in ("rule", "days") if key in row}
    return _write_row(row | typed)


def _write_row(row: Row) -> list[str]:
    """The row's events as text. An error's key is the control at fault."""
    event, label = row.get("event", ""), _parsed(row, "label", values.line)
    if label and re.search("[,=]", label):
        raise InputError(N_("A label cannot hold a comma or an equals sign."), key="label")
    write = _set if event in SETS else _rule
    text = row.get("rule") if event == OWN_RULE else event and write(row)
    if text and label:  # It replaces any that the first event has.
        text = f"{label}={re.sub('^[^,=]*=', '', text)}"
    with located("", key=main_field(row)):
        rules = sources(parse_events(text)) if text else []
    days = _write_days(row)
    with located("", key="days"):
        return [each for rule in rules for each in sources(parse_events(rule + days))]


def sources(events: tuple[Event, ...]) -> list[str]:
    """A text for each event, and one for each set, which parses back to it."""
    texts = []
    for event in events:
        if member := event.membership:
            texts.append(member.use.text + member.use.days_text)
        else:
            texts.append(f"{event.label}={event.text}" if event.label else event.text)
    return [text.replace(", ", ",") for text in dict.fromkeys(texts)]


def main_field(row: Row) -> str:
    return "rule" if row.get("event") == OWN_RULE else "event"


def _rule(row: Row) -> str:
    rule = _parsed(row, "event", values.choice, "event", MENU) or ""
    gives = MENU[rule].facts.gives
    if gives is Gives.SUMMARY:
        return rule
    if gives is Gives.MOMENTS:
        rule += _offset(row, "")
        if end := _parsed(row, "until", values.choice, "event", _MOMENTS):
            rule, gives = f"{rule}..{end}{_offset(row, 'until_')}", Gives.PERIODS
    first = _time(_parsed(row, "not_before", values.clock_s))
    last = _time(_parsed(row, "not_after", values.clock_s))
    if gives is Gives.PERIODS and (first or last):
        return f"{rule} and {first or '00:00'}..{last or '24:00'}"
    rule = f"latest({rule},{first})" if first else rule
    return f"earliest({rule},{last})" if last else rule


def _parsed(row: Row, field: str, parse: Callable[..., Value], *details: object) -> Value | None:
    """A control's value, unless it is empty. An error is blamed on that control."""
    with located("", key=field):
        return parse(row[field], *details) if field in row else None


def _offset(row: Row, prefix: str) -> str:
    minutes = _parsed(row, f"{prefix}minutes", values.integer, "", 0, _LONGEST_OFFSET_MINUTES)
    return f"{'+' if row.get(f'{prefix}side') else '-'}{minutes}m" if minutes else ""


def _set(row: Row) -> str:
    event_set = SETS[row["event"]]
    chosen = {row.get(setting.key) for setting in event_set.settings}
    words = [
        row[setting.key]
        for setting in event_set.settings
        if setting.key in row and (not setting.only_with or setting.only_with in chosen)
    ]
    for name in event_set.minutes:
        if text := row.get(f"minutes_{name}"):
            with located("", key=f"minutes_{name}"):
                count = values.number(text, "", -MOST_MINUTES if name else 0, MOST_MINUTES)
                values.integer(f"{abs(count):g}", "", 0, MOST_MINUTES)
            words.append(f"{name}{count:+g}m" if name else f"{count:g}m")
    return f"{row['event']}({','.join(words)})" if words else row["event"]


def _write_days(row: Row) -> str:
    """The row's clauses, each after a space."""
    first, last = _date(row, "from"), _date(row, "to")
    if last and not first:
        raise InputError(_NO_MONTH, key="from_month")
    texts, clauses = row | {"to_month": f"{first}..{last}" if last else first}, ""
    for field, keyword in _CLAUSES.items():
        if text := texts.get(field):
            clause = text if re.match(r"(?i)(on|in|except)\b", text) else f"{keyword} {text}"
            with located("", key=field):
                days = parse_dates(clause)
            # Typed text stays, and so does a run of months, whose standard spelling lists them all.
            clauses += f" {clause if field == 'days' or days.has_months else days.canonical}"
    return clauses


def _date(row: Row, end: str) -> str:
    day, month = row.get(f"{end}_day", ""), row.get(f"{end}_month", "")
    if day and not month:
        raise InputError(_NO_MONTH, key=f"{end}_month")
    if day:
        with located("", key=f"{end}_month"):
            parse_dates(f"{day} {month}")
    return f"{day} {month}".strip()


def _read_days(days: DayFilter) -> Row:
    """The controls for a filter. Whatever they cannot show goes into the text field `days`."""
    row: Row = {}
    rest = DayFilter(months=days.months, excepted=days.excepted)
    if days.has_weekdays:
        row["weekdays"] = ",".join(WEEKDAY_KEYS[number] for number in sorted(days.weekdays))
    for first in days.months if days.has_months else ():
        last = (first + len(days.months) - 1) % 12
        if from_to(first, last, 12) == days.months:
            row["from_month"], row["to_month"] = GREGORIAN_KEYS[first], GREGORIAN_KEYS[last]
            rest = DayFilter(excepted=days.excepted)
    for listed in days.lists:
        match listed:
            case _ if listed in _NAMES and "only" not in row:
                row["only"] = _NAMES[listed]
            case [Yearly(start, end)] if "from_month" not in row:
                row["from_day"], row["from_month"] = str(start.day or ""), start.month
                row["to_day"], row["to_month"] = str(end.day or ""), end.month
            case _:
                rest &= DayFilter(lists=(listed,))
    if days.excepted in _NAMES:
        row["except"], rest = _NAMES[days.excepted], rest._replace(excepted=())
    return row | {"days": rest.canonical}


def read_rows(text: str) -> list[Row]:
    """A row for each event and each set. A text that cannot be read is one row, to correct."""
    try:
        return [_row(source) for source in sources(parse_events(text))]
    except InputError:
        return [{"event": OWN_RULE, "rule": text}]


def _row(source: str) -> Row:
    """The row that makes the most use of the controls, and is checked to mean the same."""
    events = parse_events(source)
    for guess in _guesses(events[0]):
        row = {field: text for field, text in guess.items() if text}
        with suppress(InputError):
            written = _write_row(row)
            if _meaning(parse_events(written)) == _meaning(events):
                return row if written == [source] else row | {"source": source}
    return {"event": OWN_RULE, "rule": source}


def _meaning(events: tuple[Event, ...]) -> list[object]:
    return [
        (event.label, event.node.canonical, [set(days.excepted) for days in event.node.day_filters])
        for event in events
    ]


def _guesses(event: Event) -> list[Row]:
    if event.membership:
        use = event.membership.use
        minutes = {f"minutes_{name}": str(n) for name, n in use.minutes.items()}
        return [{"event": use.key, **use.words, **minutes, **_read_days(use.days)}]
    pieces = outline(event.node)
    as_text = {"label": event.label, "event": OWN_RULE}
    days = _read_days(pieces.days)
    bounds = {"not_before": _time(pieces.not_before_s), "not_after": _time(pieces.not_after_s)}
    end = _moment(pieces.end, "until", "until_") if pieces.end else {}
    return [
        as_text | _moment(pieces, "event", "") | end | bounds | days,
        as_text | {"rule": _before_days(event.text)} | days,
        as_text | {"rule": event.text},
    ]


def _moment(pieces: Outline, field: str, prefix: str) -> Row:
    return {
        field: _TEXTS.get(pieces.core, ""),
        f"{prefix}minutes": str(abs(pieces.offset_s) // MINUTE_S or ""),
        f"{prefix}side": "after" if pieces.offset_s > 0 else "",
    }


def _time(clock_s: int | None) -> str:
    if clock_s is None:
        return ""
    minutes, seconds = divmod(clock_s, MINUTE_S)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")


def _before_days(text: str) -> str:
    """A rule without the `on`, `in` and `except` that apply to all of it."""
    starts = (text[: keyword.start()] for keyword in re.finditer(" (on|in|except) ", text))
    return next((start for start in starts if start.count("(") == start.count(")")), text)


def with_keys(text: str, language: Language) -> str:
    """Replace each translated name by its key: `Sonnenuntergang-30m` gives `sunset-30m`."""
    titles = _titles(language)
    keys = {fold(title): key for title, key in titles.items()}
    # With accents or without, and the longest first, since one name can begin another.
    spellings = sorted([*titles, *keys], key=len, reverse=True)
    names = "|".join("[ '’-]+".join(re.findall(r"\w+", each)) for each in spellings)
    # A name is whole words. It is not the end of a key, nor in a label, before an equals sign.
    name = rf"(?i)(?<![^\W\d])(?<![a-z]-)({names})(?![^\W\d]|[^,]*=)"
    return re.sub(name, lambda found: keys.get(fold(found[0]), found[0]), text)


def close_names(typed: str, language: Language) -> list[str]:
    """The names that hold a typed word, as `Civil dusk` holds `dusk`, or else are spelt like it."""
    titles, word = {fold(title): title for title in _titles(language)}, fold(typed)
    found = [name for name in titles if word in name.split()]
    found = found or get_close_matches(word[:100], titles, cutoff=_CONFIDENT)
    return [titles[name] for name in found[:_MOST_SUGGESTIONS]]


def _titles(language: Language) -> dict[str, str]:
    events = {key: row.title for key in NAMES if isinstance(row := NAMED[key], Name)}
    events |= {key: each.title for key, each in SETS.items()}
    return {
        **{language.translate(title): key for key, title in events.items()},
        **{language.weekday(number): key for number, key in enumerate(WEEKDAY_KEYS)},
        **{language.month(at): key for at, key in enumerate(GREGORIAN_KEYS)},
    }
