"""A row of the form is one event or one set. Its controls are written as a rule, and read back."""

import re
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.calendars import GREGORIAN_KEYS, MONTHS, OBSERVANCES, YOM_TOV
from sunical.days.observer import Observer
from sunical.events.day_filter import DayFilter, MonthDay, Weekday, Yearly, from_to
from sunical.events.day_parser import parse_dates
from sunical.events.facts import NOON_S, Gives
from sunical.events.lists import Event, read_events, written_out
from sunical.events.names import NAMED, Name, spelling
from sunical.events.node import Label, Node
from sunical.events.outline import Outline, day_begins_s, outline
from sunical.events.sets import MOST_MINUTES, SETS
from sunical.places.folding import fold
from sunical.sky.ephemeris import BODIES
from sunical.text.language import Language
from sunical.text.phrases import Namer

Row = dict[str, str]  # Each control's text, by its field. An empty control is left out.
Value = TypeVar("Value")

LIMITS = ("not_before", "not_after")
OWN_RULE = "rule"  # As the `event`, this means that the field `rule` holds it as text.
# The server takes no plans, and the `moonsighting` names are only parts of one prayer method.
NAMES = [key for key in NAMED if not key.startswith(("plans", "moonsighting"))]
_OFFERED = [key for key in NAMES if isinstance(NAMED[key], Name)]
_OFFERED += ["dark and moon-down", "milky-way and moon-down"]
_OF_A_BODY = [key for key in NAMES if spelling(key) == f"{key}(B)"]
_OFFERED += [f"{k}({body})" for body in BODIES if body not in ("sun", "moon") for k in _OF_A_BODY]
MENU = {text: read_events(text)[0].node for text in _OFFERED}  # Of events.
_TEXTS = {node: text for text, node in MENU.items()}
_PHASES = (MENU["new-moon"], MENU["full-moon"])
WHOLE_SETS = {key: each.usage.replace("METHOD", "mwl") for key, each in SETS.items()}
MEMBERS = {each.label: key for key, text in WHOLE_SETS.items() for each in read_events(text)}
_LONGEST_OFFSET_MINUTES = limits.DURATION_DAYS * DAY_S // MINUTE_S
_UNIT = re.compile(r"(?i)(?<=\d) ?(m|min\w*\.?)$")  # As in `15 Minuten`.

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
_NO_END = N_("Choose an end too. For one day, choose the same again.")
_ONE_LIMIT = N_("Give both times, since this period can fall at any hour.")
_SMALL_HOURS_S = 3 * HOUR_S  # Until then, a time can end a day's evening or begin its morning.
_CROSSED = N_("This should be later than “Not before”.")
_NO_LIMIT = N_("A limit would make this a daily event. Clear it.")
_ITS_DAYS = N_("A limit would add days, since this occurs only {days}. Choose among those days.")
_SAMPLE_DAYS = np.arange(20_000, 27_000)  # 19 years from 2024: the Hebrew calendar's cycle.

_MOST_SUGGESTIONS = 4
_CONFIDENT = 0.7
ANYWHERE = Observer(0, 0, "UTC", "precise", 0, None)  # For wording that must not need a place.


class Context(NamedTuple):
    """What a row is read and written in."""

    language: Language  # The page's, in which a rule may be typed.
    feed_language: Language  # For labels.
    beside: list[Event]  # The list's events, whose labels a rule may use.


def events_of(row: Row, context: Context) -> list[str]:
    """The row's events. An unchanged row keeps its own spelling, which can show in titles."""
    if "source" in row and read_rows(row["source"], context) == [row]:
        return [row["source"]]
    with suppress(InputError):
        texts = _write_row(row, context)
        if not any(each.reread for each in events_in(texts)):  # A foreign name reads as a label.
            return texts
    typed = {key: with_keys(row[key], context.language) for key in ("rule", "days") if key in row}
    return _write_row(row | typed, context)


def events_in(texts: list[str]) -> tuple[Event, ...]:
    return read_events(list(dict.fromkeys(texts))) if texts else ()


def _write_row(row: Row, context: Context) -> list[str]:
    """The row's events as text. An error's key is the control at fault."""
    row = {key: _UNIT.sub("", text) if "minutes" in key else text for key, text in row.items()}
    event, label = row.get("event", ""), _parsed(row, "label", values.line)
    if label and re.search("[,=]", label):
        raise InputError(N_("A label cannot hold a comma or an equals sign."), key="label")
    text, days = row.get("rule") if event == OWN_RULE else "", _write_days(row)
    if event in SETS:
        text = _set(row)
    elif event and event != OWN_RULE:
        text = _rule(row, context)
        label = label or _short_label(read_events(text + days)[0], context)
    if text and label:  # It replaces any that the first event has.
        text = f"{label}={re.sub('^[^,=]*=', '', text)}"
    rules = sources(read_events(text)) if text else []
    with located("", key="days"):
        return [each for rule in rules for each in sources(read_events(rule + days))]


def short_name(event: Event, language: Language) -> str:
    """Its name without limits or days. A time that is moved does not pass for the plain one."""
    pieces = outline(event.node)
    name = Namer(ANYWHERE, language).name(pieces.plain)
    for label in (each.label for each in pieces.plain.terms if isinstance(each, Label)):
        name = name.replace(label, language.translate(label))  # It may be a set's member.
    if pieces.plain == pieces.core and (pieces.is_moved or event.reread):
        name = language.say("{event} (adjusted)", event=name)
    return re.sub("[,=]", "", name)


def _short_label(event: Event, context: Context) -> str:
    """Empty if its own names are short, or if this one would replace a set's member."""
    plain, name = outline(event.node).plain, short_name(event, context.feed_language)
    is_short = plain == event.node or any(e.variants or e.facts.all_day for e in plain.walk())
    return "" if is_short or any(e.membership and e.label == name for e in context.beside) else name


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


def _rule(row: Row, context: Context) -> str:
    rule = row["event"]
    gives = _node(rule, context).facts.gives
    if gives is Gives.MOMENTS:
        rule += _offset(row, "")
        if end := row.get("until"):
            rule += f"..{end}{_offset(row, 'until_')}"
        elif rounding := row.get("round"):
            rule = rounding.replace("(", f"({rule},")
    is_limited = row.keys() & LIMITS and gives is not Gives.SUMMARY
    return _limited(rule, _node(rule, context), row, context.language) if is_limited else rule


def _node(rule: str, context: Context) -> Node:
    """A label that is not known yet stays open."""
    event = read_events(rule)[0]
    with suppress(InputError):
        event = written_out(event, context.beside)
    return event.node


def _limited(rule: str, node: Node, row: Row, language: Language) -> str:
    is_period, pieces = node.facts.gives is Gives.PERIODS, outline(node)
    # Another row's period turns as it would without its limits. A typed one may turn at any hour.
    is_known = not is_period or pieces.end or pieces.plain in _TEXTS
    begins_s = day_begins_s(pieces.plain) if is_known else None
    first_s, last_s = (_parsed(row, key, values.clock_s) for key in LIMITS)
    if first_s is not None and last_s is not None:
        # They may lie either side of midnight, for a period or a moment of the evening before.
        can_wrap = is_period or not node.facts.follows or (node.facts.nominal_s or 0) < 0
        turn_s = NOON_S if begins_s or first_s >= NOON_S else _SMALL_HOURS_S
        begins_s = turn_s if can_wrap and first_s >= turn_s > last_s else begins_s or 0
        if (first_s - begins_s) % DAY_S >= ((last_s - begins_s) % DAY_S or DAY_S):
            raise InputError(_CROSSED, key="not_after")
    elif begins_s is None or (is_period and not begins_s and 0 < (last_s or 0) < _SMALL_HOURS_S):
        raise InputError(_ONE_LIMIT, key="not_before" if first_s is None else "not_after")
    elif is_period:
        # The day turns with the Sun, and not the clock: a northern dusk lasts past 00:00. A span
        # cannot last most of a day, so a long stretch is written as all but a short one.
        turn, limit_s = "noon" if begins_s else "solar-midnight", first_s or last_s or 0
        is_early = (limit_s - begins_s - (first_s is None)) % DAY_S < NOON_S
        span = f"{turn}..{_time(limit_s)}" if is_early else f"{_time(limit_s)}..{turn}"
        return f"{rule} and {span if is_early == (first_s is None) else f'not {span}'}"
    first, last = _time(first_s), _time(last_s)
    if is_period:
        return f"{rule} and {first}..{last}"
    # A limit stands in for a moment on every day without it, as at a summer's missing dusk.
    key, its = max(row.keys() & LIMITS), node.facts.days
    if any(each in _PHASES or each.facts.all_day for each in node.walk()):
        raise InputError(_NO_LIMIT, key=key)
    chosen = read_events(f"noon{_write_days(row)}")[0].facts.days
    if chosen.allows(_SAMPLE_DAYS[~its.allows(_SAMPLE_DAYS, ANYWHERE)], ANYWHERE).any():
        raise InputError(_ITS_DAYS, key=key, days=Namer(ANYWHERE, language).days(its))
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
        least = -MOST_MINUTES if name else 0
        count = _parsed(row, f"minutes_{name}", values.integer, "", least, MOST_MINUTES)
        if count is not None:
            words.append(f"{name}{count:+}m" if name else f"{count}m")
    return f"{row['event']}({','.join(words)})" if words else row["event"]


def _write_days(row: Row) -> str:
    """The row's clauses, each after a space."""
    first, last = _date(row, "from"), _date(row, "to")
    if bool(first) != bool(last):
        raise InputError(_NO_END if first else _NO_MONTH, key="to_month" if first else "from_month")
    texts, clauses = row | {"to_month": first if first == last else f"{first}..{last}"}, ""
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
    with located("", key=f"{end}_month"):
        if day and not (month and parse_dates(f"{day} {month}")):
            raise InputError(_NO_MONTH)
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
            case [Yearly(MonthDay(weekday=None) as start, MonthDay(weekday=None) as end)] if (
                "from_month" not in row
            ):
                row["from_day"], row["from_month"] = str(start.day or ""), start.month
                row["to_day"], row["to_month"] = str(end.day or ""), end.month
            case _:
                rest &= DayFilter(lists=(listed,))
    if days.excepted in _NAMES:
        row["except"], rest = _NAMES[days.excepted], rest._replace(excepted=())
    return row | {"days": rest.canonical}


def read_rows(text: str, context: Context) -> list[Row]:
    """A row for each event and each set. A text that cannot be read is one row, to correct."""
    try:
        events = read_events(text)
        context = context._replace(beside=[*context.beside, *events])
        return [_row(source, context) for source in sources(events)]
    except InputError:
        return [{"event": OWN_RULE, "rule": text}]


def _row(source: str, context: Context) -> Row:
    """Its controls, if they are found to mean the same, or else its text."""
    events = read_events(source)
    row = {field: text for field, text in _controls(events[0], context).items() if text}
    with suppress(InputError):
        written = _write_row(row, context)
        # A label without brackets may be a misspelt name, so it stays as it was typed.
        is_alike = source.count("[") == written[0].count("[") if written else False
        if is_alike and _meaning(read_events(written)) == _meaning(events):
            return row if written == [source] else row | {"source": source}
    return {"event": OWN_RULE, "rule": source}


def _meaning(events: tuple[Event, ...]) -> list[object]:
    return [(e.node.canonical, [set(days.excepted) for days in e.node.day_filters]) for e in events]


def _controls(event: Event, context: Context) -> Row:
    if event.membership:
        use = event.membership.use
        minutes = {f"minutes_{name}": str(n) for name, n in use.minutes.items()}
        return {"event": use.key, **use.words, **minutes, **_read_days(use.days)}
    pieces = outline(event.node)
    controls = _moment(pieces, "event", "") | {
        # A label of ours is not kept, so that it follows the controls.
        "label": "" if event.label == short_name(event, context.feed_language) else event.label,
        "round": pieces.rounding,
        "not_before": _time(pieces.not_before_s),
        "not_after": _time(pieces.not_after_s),
    }
    end = _moment(pieces.end, "until", "until_") if pieces.end else {}
    return controls | end | _read_days(pieces.days)


def _moment(pieces: Outline, field: str, prefix: str) -> Row:
    core = pieces.core
    return {
        field: core.canonical if isinstance(core, Label) else _TEXTS.get(core, ""),
        f"{prefix}minutes": str(abs(pieces.offset_s) // MINUTE_S or ""),
        f"{prefix}side": "after" if pieces.offset_s > 0 else "",
    }


def _time(clock_s: int | None) -> str:
    if clock_s is None:
        return ""
    minutes, seconds = divmod(clock_s, MINUTE_S)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")


def with_keys(text: str, language: Language) -> str:
    """Put typed text into English: `Sonnenuntergang-30 Minuten` gives `sunset-30 m`."""

    def iso_date(found: re.Match[str]) -> str:
        with suppress(InputError):
            return str(values.Dates([found[0]], language.locale_name).read(found[0]))
        return found[0]

    titles = _titles(language) | _small_words(language)
    keys = {fold(title): key for title, key in titles.items()}
    # With accents or without, and the longest first, since one name can begin another.
    spellings = sorted([*titles, *keys], key=len, reverse=True)
    names = "|".join("[ '’-]+".join(re.findall(r"\w+", each)) for each in spellings)
    # A name is whole words, perhaps plural. It is not the end of a key, nor in a label.
    name = rf"(?i)(?<![^\W\d])(?<![a-z]-)({names})s?(?![^\W\d]|[^,]*=|[^[]*])"
    text = re.sub(r"\b\d\d?[./]\d\d?[./]\d{4}\b", iso_date, text)
    text = re.sub(r"(?<=\d)\.(?= [^\W\d])", "", text)  # As in 24. Dezember.
    return re.sub(name, lambda found: keys.get(fold(found[1]), found[0]), text)


def close_names(typed: str, language: Language) -> dict[str, str]:
    """The names that hold a typed word, as `Civil dusk` holds `dusk`, or else are spelt like it."""
    titles, word = {fold(title): title for title in _titles(language)}, fold(typed)
    found = [name for name in titles if word[3:] and word in name.split()]
    found = found or get_close_matches(word[:100], titles, cutoff=_CONFIDENT)
    return {titles[name]: with_keys(titles[name], language) for name in found[:_MOST_SUGGESTIONS]}


def _titles(language: Language) -> dict[str, str]:
    events = {key: row.title for key in NAMES if isinstance(row := NAMED[key], Name)}
    events |= {key: each.title for key, each in SETS.items()}
    return {
        **{said: f"[{each}]" for each in MEMBERS if (said := language.translate(each)) != each},
        **{language.translate(title): key for key, title in events.items()},
        **{language.weekday(number): key for number, key in enumerate(WEEKDAY_KEYS)},
        **{language.translate(each.title): key for key, each in (MONTHS | OBSERVANCES).items()},
        **{language.month(at): key for at, key in enumerate(GREGORIAN_KEYS)},
    }


def _small_words(language: Language) -> dict[str, str]:
    """Keywords and units, as the catalogue's own phrases have them."""
    found = {language.translate(each): each for each in ("except {days}", "on {day}", "in {month}")}
    for unit, count in product(("hour", "minute", "second"), (1, 2)):
        one = "{count} " + unit
        found[language.counted(one, one + "s", count)] = unit[0]
    return {re.sub(r" ?({\w+}|\d) ?", "", said): key.split()[0] for said, key in found.items()}
