"""The commands that list times: `table`, `now` and `plans`."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from sunical.base import values
from sunical.base.findings import InputError, note
from sunical.base.units import to_date
from sunical.cli import tell
from sunical.cli.arguments import (
    Command,
    deliver,
    given,
    output_file,
    paper_option,
    place_argument,
    with_options,
    write_out,
)
from sunical.formats.now import write_now_json, write_now_text
from sunical.formats.records import json_text, write_csv, write_json
from sunical.formats.tables import (
    aligned,
    plan_cells,
    wrapped,
    write_plans_csv,
    write_text,
    write_wide_csv,
)
from sunical.options.dates import SPAN_KEYS, TABLE_SPAN
from sunical.options.questions import calendar_for, calendar_for_now, calendar_for_plans
from sunical.outputs import edition_of
from sunical.site.files import check_named_output
from sunical.solve.plans import plan_lights
from sunical.solve.request import solve_now
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.notices import ABSENT
from sunical.text.remarks import summaries
from sunical.text.schedule import Edition

Writers = dict[str, Callable[[Edition], str]]

_WRITERS: Writers = {"text": write_text, "csv": write_csv, "json": write_json}
_WIDE_WRITERS: Writers = {"text": partial(write_text, is_wide=True), "csv": write_wide_csv}
_FORMATS = (*_WRITERS, "pdf")
_ABOUT_EVENTS = ("events", "duration", "title", "description", "alarm", "no_notices")
_output = click.option("-o", "--output", metavar="FILE", default="-", help="[default: stdout]")
_format = click.option(
    "--format", "form", metavar="text|csv|json|pdf", help="[default: text, or by -o's suffix]"
)
_force = click.option("--force", is_flag=True, help="Overwrite the output even if it is an input.")


def _destination(options: dict[str, Any], *inputs: object) -> tuple[Path | None, str, str]:
    """Take the options for a table's output from the rest. Returns its path, format and paper."""
    output, form, paper, force = map(options.pop, ("output", "form", "paper", "force"))
    suffix = Path(output).suffix[1:].lower()
    form = values.choice(form or (suffix if suffix in _FORMATS else "text"), "format", _FORMATS)
    if paper and form != "pdf":
        raise InputError("--paper is for a PDF. Add -o with a name that ends in .pdf.")
    if form == "pdf" and output == "-" and sys.stdout.isatty():
        raise InputError("a PDF cannot be shown in a terminal. Add -o with a name for it.")
    if (path := output_file(output, form)) and not force:
        check_named_output(path, options["horizon"], *inputs)
    return path, form, paper or ""


@click.command(cls=Command)
@place_argument
@with_options()
@click.option("--wide", is_flag=True, help="One row a day, and a column for each event.")
@_output
@_format
@paper_option
@_force
def table(place: tuple[str, ...], wide: bool, **options: Any) -> None:
    """List the times, by default for the next seven days.

    \b
    Examples:
      sunical table Tromso --from 2027-01-10 --days 10
      sunical table -33.87,151.21 --events civil-dawn,noon --seconds
      sunical table Berlin --year 2027 --format csv -o berlin.csv
      sunical table Berlin --year 2027 -o berlin.pdf
      sunical table Berlin --year 2027 --wide -o berlin.csv
      sunical table trip.csv
    """
    where = " ".join(place)
    path, form, paper = _destination(options, options["plans"], where)
    calendar = calendar_for(where, given(options), TABLE_SPAN, flags=True, is_published=False)
    if wide and form not in _WIDE_WRITERS:
        raise InputError(f"--wide is for text and CSV, not {form.upper()}. Leave it out.")
    if wide and form == "csv" and calendar.away:
        raise InputError("a CSV with --wide is for one place. Leave out --wide, or give a place.")
    edition = edition_of(calendar)
    if form == "pdf":
        from sunical.pages.lists import table_pdf

        deliver(path, table_pdf(edition, paper))
    else:
        deliver(path, (_WIDE_WRITERS if wide else _WRITERS)[form](edition).encode())
    for notice in edition.every_notice:
        if notice.kind == ABSENT:
            tell(f"{notice.title}.")
    for line in summaries([each.series for each in edition.columns], calendar.lead):
        tell(line)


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


@click.command(cls=Command)
@click.argument("file", metavar="PLANS.ics|PLANS.csv")
@click.option("--place", metavar="PLACE", help="Where the plans are, unless one says otherwise.")
@with_options("plans", "calendar_name", "second_date", *_ABOUT_EVENTS)
@_output
@_format
@paper_option
@_force
def plans(file: str, place: str | None, **options: Any) -> None:
    """List the light for each of your plans, by default in this year and the next.

    \b
    Examples:
      sunical plans fixtures.ics --place Hereford
      sunical plans shoots.xlsx --place Lisbon --year 2027 -o light.csv
    """
    path, form, paper = _destination(options, file)
    calendar = calendar_for_plans(file, place, given(options))
    request = calendar.lead
    rows = [row for stay in calendar.stays for row in plan_lights(stay)]
    rows.sort(key=lambda row: row.start.timestamp())
    if not rows:
        note("{} has no plan from {} to {}.".format(file, *map(to_date, request.span)))
    language = language_of(request)
    zones = ", ".join(dict.fromkeys(row.timezone for row in rows)) or request.observer.zone
    conditions = names.conditions(request.observer, language)
    footer = f"{language.say('Times in {zone}', zone=zones)}. {conditions}"
    if form == "pdf":
        from sunical.pages.lists import plans_pdf

        deliver(path, plans_pdf(rows, request, footer, paper))
    elif form == "text":
        deliver(path, f"{aligned(plan_cells(rows, language))}\n{wrapped([footer])}".encode())
    elif form == "csv":
        deliver(path, write_plans_csv(rows).encode())
    else:
        deliver(path, json_text({"plans": [row._asdict() for row in rows]}).encode())
