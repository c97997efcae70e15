import textwrap

import click

from sunical.base.errors import InputError, show
from sunical.cli.arguments import Command
from sunical.cli.messages import tell, write_out
from sunical.events.lists import parse_events
from sunical.events.names import NAMED, spelling
from sunical.events.sets import HANAFI, HIGH_LATITUDE_RULES, PRAYER_METHODS, SETS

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
def events(chosen: tuple[str, ...]) -> None:
    """List the names that --events knows, or print a set's rules to copy and adjust.

    \b
    Examples:
      sunical events
      sunical events shabbat
      sunical events "prayers(mwl, hanafi, seventh)"
    """
    if not chosen:
        write_out(_listing().encode())
        return
    members = parse_events(" ".join(chosen))
    if others := [event.text for event in members if not event.membership]:
        raise InputError(f"{show(others[0])} is no set. The sets are {' and '.join(SETS)}.")
    write_out("".join(f"{event.label}={event.text}\n" for event in members).encode())
    for key in dict.fromkeys(event.membership.key for event in members if event.membership):
        tell(SETS[key].caveat)


def _listing() -> str:
    methods = {
        key: f"{method.authority}: Fajr {method.fajr_degrees:g}°, Isha {method.isha_degrees:g}°"
        + (", all rounded up" if method.rounds_up else "")
        for key, method in PRAYER_METHODS.items()
    }
    words = {HANAFI: "Asr at two shadow lengths"}
    for key, rule in HIGH_LATITUDE_RULES.items():
        share = rule.replace("{degrees:g}", "angle")
        words[key] = f"Fajr and Isha within {share} of the night from sunrise and sunset"
    sections = {
        "Names": {spelling(key): row.about for key, row in NAMED.items()},
        "Forms": _FORMS,
        "Sets": {each.usage: f"{each.about}. {each.caveat}" for each in SETS.values()},
        "Prayer methods": methods,
        "Words after the method, as in prayers(mwl, hanafi, seventh)": words,
    }
    lines = []
    for title, rows in sections.items():
        lines.append(title)
        for name, about in rows.items():
            lines.append(textwrap.fill(f"  {name:<32} {about}", 100, subsequent_indent=" " * 35))
        lines.append("")
    return "\n".join(lines)
