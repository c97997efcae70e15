import textwrap

import click

from sunical.base.errors import log
from sunical.base.findings import InputError, show
from sunical.cli.arguments import Command
from sunical.cli.messages import tell, write_out
from sunical.events.lists import events_at, parse_events
from sunical.events.names import NAMED, spelling
from sunical.events.sets import CAVEAT, METHODS, SETS, Method
from sunical.options.dates import TABLE_SPAN
from sunical.options.questions import calendar_for

_FORMS = {
    "21:30, 9:30pm": "A time on the local clock",
    "sunset-18m": "An offset from a moment",
    "sunset+1/7 of night": "An offset by a share of a period, such as 3/12 or 25%",
    "earliest(A, B), latest(A, B)": "For each day, among the moments that occur on it",
    "round-down(A), round-up(A, 15m)": "To the minute, or to a step on the clock",
    "weekly-latest(fri, A)": "The week's latest clock time, each day; also weekly-earliest",
    "sunset..sunrise": "The period from one moment to another",
    "not A, A and B, A or B": "Logic on periods",
    "A longer than 2h": "A period, if it lasts that long; also shorter than",
    "moonrise during dark": "A moment, when it falls within a period",
    "A else B": "The second on days without the first",
    "A on sat,sun, A in oct-mar": "Only on those days",
    "A on 25 dec, A on 2027-06-21": "Each year; once",
    "A in 1 oct..15 jan except sun": "From one date to another, less some days",
    "A in ramadan, A on 15 nisan": "By the Hijri or the Hebrew calendar",
    "A on eve of yom-tov": "The day before; also on yom-tov, minor-fast or tisha-bav",
    "A in summer-time": "While the clocks are forward",
    "Walk the dog=sunset-45m": "Your own label",
}


@click.command(cls=Command)
@click.argument("chosen", nargs=-1, metavar="[SET]")
@click.option("--place", metavar="PLACE", help="Print the set's rules for this place.")
def events(chosen: tuple[str, ...], place: str | None) -> None:
    """List the names that --events knows, or print a set's rules to copy and adjust.

    \b
    Examples:
      sunical events
      sunical events shabbat --place Haifa
      sunical events "prayers(mwl, hanafi, seventh)"
    """
    if not chosen:
        if place is not None:
            raise InputError("--place needs a set, as in: sunical events shabbat --place Haifa")
        write_out(_listing().encode())
        return
    parsed = parse_events(" ".join(chosen))
    if others := [event.text for event in parsed if not event.membership]:
        raise InputError(f"{show(others[0])} is no set. The sets are {', '.join(SETS)}.")
    observer = None if place is None else calendar_for(place, {}, TABLE_SPAN).lead.observer
    rules = [rule for event in events_at(parsed, observer) for rule in event.rules]
    members = [(rule.label, rule.membership) for rule in rules if rule.membership]
    write_out("".join(f"{rule.label}={rule.text}\n" for rule in rules).encode())
    for note in dict.fromkeys(note for _, each in members for note in each.notes):
        log.info(note.message.format(minutes=note.minutes))
    if observer is None:
        tell("Some rules depend on the place: for yours, add --place.")
    tell(CAVEAT)


def _method_in_words(method: Method) -> str:
    isha = f"{method.isha_minutes} minutes" if method.isha_minutes else f"{method.isha_degrees:g}°"
    return f"{method.authority}: Fajr {method.fajr_degrees:g}°, Isha {isha}"


def _listing() -> str:
    words = {
        word: f"For {setting.only_with or key}. {setting.label}: {title}"
        for key, each in SETS.items()
        for setting in each.settings
        for word, title in setting.options.items()
        if word and not setting.is_required
    }
    sections = {
        "Names": {spelling(key): row.about for key, row in NAMED.items()},
        "Forms": _FORMS,
        f"Sets. {CAVEAT}": {each.usage: each.about for each in SETS.values()},
        "Prayer methods": {key: _method_in_words(each) for key, each in METHODS.items()},
        "Words for a set, as in prayers(mwl, hanafi, seventh)": words,
    }
    lines = []
    for title, rows in sections.items():
        lines.append(title)
        for name, about in rows.items():
            lines.append(textwrap.fill(f"  {name:<32} {about}", 100, subsequent_indent=" " * 35))
        lines.append("")
    return "\n".join(lines)
