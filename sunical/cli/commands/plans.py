import textwrap
from typing import Any

import click

from sunical.base.findings import note
from sunical.base.units import to_date
from sunical.cli.arguments import Command, given, with_options
from sunical.cli.tables import TableOutput, table_options
from sunical.formats.records import json_text
from sunical.formats.tables import aligned, plan_cells, write_plans_csv
from sunical.model.plan import PlanLight
from sunical.model.request import Request
from sunical.options.questions import calendar_for_plans
from sunical.solve.light import plan_lights
from sunical.text import names
from sunical.text.language import language_of

_ABOUT_EVENTS = ("events", "duration", "title", "description", "alarm", "no_notices")


@click.command(cls=Command)
@click.argument("file", metavar="PLANS.ics|PLANS.csv")
@click.option("--place", metavar="PLACE", help="Where the plans are, unless one says otherwise.")
@with_options("plans", "calendar_name", "second_date", *_ABOUT_EVENTS)
@table_options
def plans(
    file: str,
    place: str | None,
    output: str,
    form: str | None,
    paper: str | None,
    force: bool,
    **options: Any,
) -> None:
    """List the light for each of your plans, by default in this year and the next.

    \b
    Examples:
      sunical plans fixtures.ics --place Hereford
      sunical plans shoots.xlsx --place Lisbon --year 2027 -o light.csv
    """
    out = TableOutput(output, form, paper, force, inputs=[options["horizon"], file])
    calendar = calendar_for_plans(file, place, given(options))
    request = calendar.lead
    rows = [row for stay in calendar.stays for row in plan_lights(stay)]
    rows.sort(key=lambda row: row.start.timestamp())
    if not rows:
        note("{} has no plan from {} to {}.".format(file, *map(to_date, request.span)))
    out.write(_table_bytes(rows, request, out))


def _table_bytes(rows: list[PlanLight], request: Request, out: TableOutput) -> bytes:
    language = language_of(request)
    zones = ", ".join(dict.fromkeys(row.timezone for row in rows)) or request.observer.zone
    conditions = names.conditions(request.observer, language)
    footer = f"{language.say('Times in {zone}', zone=zones)}. {conditions}"
    if out.form == "pdf":
        from sunical.pages.lists import plans_page
        from sunical.pages.pdf import pdf_of

        look = out.look(request)
        sideways = look._replace(paper=f"{look.paper} landscape")
        return pdf_of([plans_page(rows, language, footer, look)], sideways)
    if out.form == "text":
        table = aligned(plan_cells(rows, language))
        return f"{table}\n{textwrap.fill(footer, 80)}\n".encode()
    if out.form == "csv":
        return write_plans_csv(rows).encode()
    return json_text({"plans": [row._asdict() for row in rows]}).encode()
