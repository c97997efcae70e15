from typing import Any

import click

from sunical.base import values
from sunical.cli.arguments import Command, given, place_argument, with_options
from sunical.cli.messages import write_out
from sunical.formats.now import write_now_json, write_now_text
from sunical.options.dates import SPAN_KEYS
from sunical.options.questions import calendar_for_now
from sunical.solve.request import solve_now


@click.command(cls=Command)
@place_argument
@click.option("--at", metavar="TIME", help="Such as 21:30 or 2027-03-04T21:30.  [default: now]")
@click.option("--format", "form", metavar="text|json", default="text", help="[default: text]")
@with_options(*SPAN_KEYS, "calendar_name", "alarm", "no_notices")
def now(place: tuple[str, ...], at: str | None, form: str, **options: Any) -> None:
    """Say whether it is dark, and what comes next.

    \b
    Examples:
      sunical now Tromso
      sunical now Lisbon --events golden-hour,eclipses --at 19:00 --format json
      sunical now trip.csv
    """
    writers = {"text": write_now_text, "json": write_now_json}
    write = writers[values.choice(form, "format", writers)]
    calendar, at_s = calendar_for_now(" ".join(place), at, given(options), flags=True)
    write_out(write(solve_now(calendar, at_s)).encode())
