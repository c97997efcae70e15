"""Reads a feed's events into the rows that would have made them."""

import re
from contextlib import suppress

from sunical.base.findings import InputError
from sunical.base.units import HOUR_S, MINUTE_S
from sunical.events.lists import Event, parse_events
from sunical.events.outline import Outline, outline
from sunical.web.day_controls import read_days
from sunical.web.rows import MENU, OWN_RULE, Row, sources, write_row

_TEXTS = {node: text for text, node in MENU.items()}


def read_rows(text: str) -> list[Row]:
    """A row for each event and each set. A text that cannot be read is one row, to correct."""
    try:
        return [_row(source) for source in sources(parse_events(text))]
    except InputError:
        return [{"event": OWN_RULE, "rule": text}]


def events_of(row: Row) -> list[str]:
    """The row's events. An unchanged row keeps its own spelling, which can show in titles."""
    source = row.get("source")
    return [source] if source and read_rows(source) == [row] else write_row(row)


def _row(source: str) -> Row:
    """The row that makes the most use of the controls, and is checked to mean the same."""
    events = parse_events(source)
    for guess in _guesses(events[0]):
        row = {field: text for field, text in guess.items() if text}
        with suppress(InputError):
            written = write_row(row)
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
        minutes = {f"minutes_{name}": str(n) for name, n in use.arguments.minutes.items()}
        return [{"event": use.key, **use.arguments.words, **minutes, **read_days(use.days)}]
    pieces = outline(event.node)
    as_text = {"label": event.label, "event": OWN_RULE}
    days = read_days(pieces.days)
    limits = {"not_before": _time(pieces.not_before_s), "not_after": _time(pieces.not_after_s)}
    end = _moment(pieces.end, "until", "until_") if pieces.end else {}
    return [
        as_text | _moment(pieces, "event", "") | end | limits | days,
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
    return "" if clock_s is None else f"{clock_s // HOUR_S:02}:{clock_s % HOUR_S // MINUTE_S:02}"


def _before_days(text: str) -> str:
    """A rule without the `on`, `in` and `except` that apply to all of it."""
    starts = (text[: keyword.start()] for keyword in re.finditer(" (on|in|except) ", text))
    return next((start for start in starts if start.count("(") == start.count(")")), text)
