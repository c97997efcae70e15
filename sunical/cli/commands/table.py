from typing import Any

import click

from sunical.base.findings import InputError
from sunical.cli.arguments import Command, given, place_argument, with_options
from sunical.cli.messages import tell
from sunical.cli.tables import TableOutput, table_options
from sunical.days.place_sky import PlaceSky
from sunical.formats.records import write_csv, write_json
from sunical.formats.tables import write_text, write_wide_csv
from sunical.options.dates import TABLE_SPAN
from sunical.options.questions import calendar_for
from sunical.outputs import edition_of
from sunical.text.notices import ABSENT
from sunical.text.remarks import summaries
from sunical.text.schedule import Edition


@click.command(cls=Command)
@place_argument
@with_options()
@click.option("--wide", is_flag=True, help="One row a day, and a column for each event.")
@table_options
def table(
    place: tuple[str, ...],
    wide: bool,
    output: str,
    form: str | None,
    paper: str | None,
    force: bool,
    **options: Any,
) -> None:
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
    out = TableOutput(output, form, paper, force, [options["horizon"], options["plans"], where])
    calendar = calendar_for(where, given(options), TABLE_SPAN, flags=True, is_published=False)
    if wide and out.form not in ("text", "csv"):
        raise InputError(f"--wide is for text and CSV, not {out.form.upper()}. Leave it out.")
    if wide and out.form == "csv" and calendar.away:
        raise InputError("a CSV with --wide is for one place. Leave out --wide, or give a place.")
    edition = edition_of(calendar)
    out.write(_table_bytes(edition, out, wide))
    for notice in edition.every_notice:
        if notice.kind == ABSENT:
            tell(f"{notice.title}.")
    for line in summaries([each.series for each in edition.columns], calendar.lead):
        tell(line)


def _table_bytes(edition: Edition, out: TableOutput, is_wide: bool) -> bytes:
    if out.form == "pdf":
        from sunical.pages.lists import trip_pdf
        from sunical.pages.pdf import sheets_pdf
        from sunical.pages.sheets import printed_whole

        home, look = edition.calendar.home, out.look(edition.calendar.lead)
        if not home:
            return trip_pdf(edition, look)
        return sheets_pdf(printed_whole(edition.calendar), look, PlaceSky(home.observer))
    if out.form == "text":
        return write_text(edition, is_wide).encode()
    write = write_json if out.form == "json" else write_wide_csv if is_wide else write_csv
    return write(edition).encode()
