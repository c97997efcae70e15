"""A row of the form is one event or one set. This file writes a row's controls as a rule."""

import re

from sunical.base import N_, values
from sunical.base.findings import InputError, located
from sunical.events.facts import Gives
from sunical.events.lists import Event, parse_events
from sunical.events.names import NAMED, Name
from sunical.events.sets import MOST_MINUTES, SETS
from sunical.web.day_controls import write_days
from sunical.web.ticks import LONGEST_OFFSET_MINUTES

Row = dict[str, str]  # Each control's text, by its field. An empty control is left out.

OWN_RULE = "rule"  # As the `event`, this means that the field `rule` holds it as text.
# The server takes no plans, and the `moonsighting` names are only parts of one prayer method.
NAMES = [key for key in NAMED if not key.startswith(("plans", "moonsighting"))]
_PLAIN_NAMES = [key for key in NAMES if isinstance(NAMED[key], Name)]
# What the menu of events offers.
MENU = {
    text: parse_events(text)[0].node
    for text in (*_PLAIN_NAMES, "dark and moon-down", "milky-way and moon-down")
}
MOMENTS = [text for text, node in MENU.items() if node.facts.gives is Gives.MOMENTS]


def write_row(row: Row) -> list[str]:
    """The row's events as text. An error's field is the control at fault."""
    event, label = row.get("event", ""), row.get("label", "")
    if re.search("[,=]", label):
        raise InputError(N_("A label cannot hold a comma or an equals sign."), key="label")
    if event in SETS:
        text = _set(row)
        with located("event", key="event"):
            rules = sources(parse_events(text))
    elif event == OWN_RULE:
        with located("rule", key="rule"):
            rules = sources(parse_events(row["rule"])) if "rule" in row else []
    else:
        rules = [_rule(row)] if event else []
    if label and rules:
        with located("label", key="label"):
            rules[0] = f"{values.line(label)}={rules[0].rpartition('=')[2]}"
            parse_events(rules[0])
    days = write_days(row)
    with located("days", key="days"):
        return [each for rule in rules for each in sources(parse_events(rule + days))]


def sources(events: tuple[Event, ...]) -> list[str]:
    """A text for each event, and one for each set, which parses back to it."""
    texts = []
    for event in events:
        if member := event.membership:
            texts.append(member.text + member.use.days_text)
        else:
            texts.append(f"{event.label}={event.text}" if event.label else event.text)
    return [text.replace(", ", ",") for text in dict.fromkeys(texts)]


def _rule(row: Row) -> str:
    with located("event", key="event"):
        rule = values.choice(row["event"], "event", MENU)
    gives = MENU[rule].facts.gives
    if gives is Gives.MOMENTS:
        rule += _offset(row, "")
        if "until" in row:
            with located("until", key="until"):
                end = values.choice(row["until"], "event", MOMENTS)
            rule, gives = f"{rule}..{end}{_offset(row, 'until_')}", Gives.PERIODS
    if gives is Gives.SUMMARY:
        return rule
    first, last = _clock(row, "not_before"), _clock(row, "not_after")
    if gives is Gives.PERIODS and (first or last):
        return f"{rule} and {first or '00:00'}..{last or '24:00'}"
    rule = f"latest({rule},{first})" if first else rule
    return f"earliest({rule},{last})" if last else rule


def _offset(row: Row, prefix: str) -> str:
    with located(f"{prefix}minutes", key=f"{prefix}minutes"):
        given = row.get(f"{prefix}minutes", 0)
        minutes = values.integer(given, "the offset", 0, LONGEST_OFFSET_MINUTES)
    return f"{'+' if row.get(f'{prefix}side') else '-'}{minutes}m" if minutes else ""


def _clock(row: Row, field: str) -> str:
    text = row.get(field, "")
    if text and not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", text, re.ASCII):
        raise InputError(N_("Give a time of day, such as 21:30."), key=field)
    return text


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
            with located(f"minutes_{name}", key=f"minutes_{name}"):
                count = values.number(
                    text, "the minutes", -MOST_MINUTES if name else 0, MOST_MINUTES
                )
                values.integer(f"{abs(count):g}", "the minutes", 0, MOST_MINUTES)
            words.append(f"{name}{count:+g}m" if name else f"{count:g}m")
    return f"{row['event']}({','.join(words)})" if words else row["event"]
