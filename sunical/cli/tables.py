"""The commands that list times: `table`, `now`, `positions` and `plans`."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, note
from sunical.base.units import to_date
from sunical.cli import tell
from sunical.cli.arguments import PAPER, PLACE, checked, command, deliver, options_but, output_file
from sunical.events.parser import parse_body
from sunical.formats.now import write_now_json, write_now_text
from sunical.formats.records import json_text, place_fields, write_csv, write_json
from sunical.formats.tables import (
    dark_key,
    list_csv,
    list_text,
    plan_cells,
    position_cells,
    write_text,
    write_wide_csv,
)
from sunical.model import BodyAt, PlanLight
from sunical.options import requests
from sunical.options.dates import SPAN_KEYS, TABLE_SPAN
from sunical.options.requests import Given
from sunical.outputs import edition_of
from sunical.site.files import check_named_output
from sunical.sky.ephemeris import Body
from sunical.solve.arrays import path_while_up
from sunical.solve.calendar import solve_now
from sunical.solve.plans import plan_lights
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.notices import ABSENT
from sunical.text.phrases import Namer
from sunical.text.remarks import summaries
from sunical.text.schedule import Edition
from sunical.text.timetable import tabled

Writers = dict[str, Callable[[Edition], str]]

_WRITERS: Writers = {"text": write_text, "csv": write_csv, "json": write_json}
_WIDE_WRITERS: Writers = {"text": partial(write_text, is_wide=True), "csv": write_wide_csv}
_FORMATS = (*_WRITERS, "pdf")
_NOW_FORMATS = click.Choice(["text", "json"], case_sensitive=False)
_ABOUT_EVENTS = ("events", "timetable", "duration", "title", "description", "alarm", "no_notices")
_NOT_FOR_LISTS = ("calendar_name", "second_date", *_ABOUT_EVENTS)
_BODY_TITLE = "{traits.title}"  # Of a node that has a body.
_POSITIONS_KEY = N_("Altitudes are without refraction. A shadow is in heights of its object.")
_DESTINATION = [
    click.Option(["-o", "--output"], metavar="FILE", default="-", help="[default: stdout]"),
    click.Option(
        ["--format", "form"],
        type=click.Choice(_FORMATS, case_sensitive=False),
        help="[default: text, or by -o's suffix]",
    ),
    PAPER,
    click.Option(["--force"], is_flag=True, help="Overwrite the output even if it is an input."),
]


def _destination(
    source: str, options: Given, output: str, form: str | None, paper: str | None, force: bool
) -> tuple[Path | None, str, str]:
    """Check the options for a table's output. Returns its path, format and paper."""
    suffix = Path(output).suffix[1:].lower()
    form = form or (suffix if suffix in _FORMATS else "text")
    if paper and form != "pdf":
        raise InputError("--paper is for a PDF. Add -o with a name that ends in .pdf.")
    if form == "pdf" and output == "-" and sys.stdout.isatty():
        raise InputError("a PDF cannot be shown in a terminal. Add -o with a name for it.")
    if (path := output_file(output, form)) and not force:
        check_named_output(path, source, options)
    return path, form, paper or ""


@command(PLACE, *options_but(), *_DESTINATION)
@click.option("--wide", is_flag=True, help="One row a day, and a column for each event.")
def table(place: str, options: Given, wide: bool, **output: Any) -> None:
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
    path, form, paper = _destination(place, options, **output)
    calendar = requests.calendar_for(place, options, TABLE_SPAN, flags=True, is_published=False)
    if wide and form not in _WIDE_WRITERS:
        raise InputError(f"--wide is for text and CSV, not {form.upper()}. Leave it out.")
    if wide and form == "csv" and calendar.away:
        raise InputError("a CSV with --wide is for one place. Leave out --wide, or give a place.")
    edition = edition_of(calendar)
    if form == "pdf":
        from sunical.pages.lists import table_pdf

        deliver(table_pdf(edition, paper), path)
    else:
        deliver((_WIDE_WRITERS if wide else _WRITERS)[form](edition).encode(), path)
    for notice in edition.every_notice:
        if notice.kind == ABSENT:
            tell(f"{notice.title}.")
    listed = [series for schedule in edition.schedules for series in tabled(schedule)]
    for line in summaries(listed, calendar.lead):
        tell(line)


@command(PLACE, *options_but(*SPAN_KEYS, "calendar_name", "alarm", "no_notices"))
@click.option("--at", metavar="TIME", help="Such as 21:30 or 2027-03-04T21:30.  [default: now]")
@click.option("--format", "form", type=_NOW_FORMATS, default="text", show_default=True)
def now(place: str, options: Given, at: str | None, form: str) -> None:
    """Say whether it is dark, and what comes next.

    \b
    Examples:
      sunical now Tromso
      sunical now Lisbon --events golden-hour,eclipses --at 19:00 --format json
      sunical now trip.csv
    """
    snapshot = solve_now(*requests.calendar_for_now(place, at, options, flags=True))
    deliver((write_now_json if form == "json" else write_now_text)(snapshot).encode())


@command(PLACE, *options_but("plans", "length", "method", *_NOT_FOR_LISTS), *_DESTINATION)
@checked("--every", values.duration_s, metavar="D", default="1h", show_default=True)
@checked("--body", parse_body, metavar="B", default="sun", help="As in a rule.  [default: sun]")
def positions(place: str, options: Given, every: int, body: Body, **output: Any) -> None:
    """List where the Sun or another body is while it is up, by default today.

    \b
    Examples:
      sunical positions Whitby,GB --from 2027-06-21 --days 1 --every 30m
      sunical positions Tucson --body jupiter --days 7 -o jupiter.csv
    """
    path, form, paper = _destination(place, options, **output)
    limit = limits.PDF_POSITIONS if form == "pdf" else limits.POSITIONS
    request = requests.request_for_positions(place, body, every, options, limit)
    rows, language = path_while_up(request, body, every), language_of(request)
    if not rows:
        note("It is not up at any of these times.")
    title = Namer(request.observer, language).say(_BODY_TITLE, request.events[0].node)
    title += f" · {names.shown_place(request, language)}, {request.observer.zone}"
    footer = language.say(_POSITIONS_KEY)
    if form == "pdf":
        from sunical.pages.lists import list_pdf

        deliver(list_pdf(title, position_cells(rows, language), footer, request, paper), path)
    elif form == "text":
        deliver(f"{title}\n\n{list_text(position_cells(rows, language), footer)}".encode(), path)
    elif form == "csv":
        deliver(list_csv(BodyAt._fields, rows).encode(), path)
    else:
        listed = {"body": body.name, "positions": [row._asdict() for row in rows]}
        deliver(json_text(place_fields(request) | listed).encode(), path)


@command(*options_but("plans", *_NOT_FOR_LISTS), *_DESTINATION)
@click.argument("file", metavar="PLANS.ics|PLANS.csv")
@click.option("--place", metavar="PLACE", help="Where the plans are, unless one says otherwise.")
def plans(file: str, place: str | None, options: Given, **output: Any) -> None:
    """List the light for each of your plans, by default in this year and the next.

    \b
    Examples:
      sunical plans fixtures.ics --place Hereford
      sunical plans shoots.xlsx --place Lisbon --year 2027 -o light.csv
    """
    path, form, paper = _destination(file, options, **output)
    calendar = requests.calendar_for_plans(file, place, options)
    request = calendar.lead
    rows = [row for stay in calendar.stays for row in plan_lights(stay)]
    rows.sort(key=lambda row: row.start.timestamp())
    if not rows:
        note("{} has no plan from {} to {}.".format(file, *map(to_date, request.span)))
    language = language_of(request)
    zones = ", ".join(dict.fromkeys(row.timezone for row in rows)) or request.observer.zone
    conditions = names.conditions(request.observer, language, on_a_page=form == "pdf")
    footer = f"{language.say('Times in {zone}', zone=zones)}. {conditions}"
    footer = dark_key(rows, language) + footer
    if form == "pdf":
        from sunical.pages.lists import list_pdf

        cells = plan_cells(rows, language)
        deliver(list_pdf(language.say("Plans"), cells, footer, request, paper, "landscape"), path)
    elif form == "text":
        deliver(list_text(plan_cells(rows, language), footer).encode(), path)
    elif form == "csv":
        deliver(list_csv(PlanLight._fields, rows).encode(), path)
    else:
        deliver(json_text({"plans": [row._asdict() for row in rows]}).encode(), path)
