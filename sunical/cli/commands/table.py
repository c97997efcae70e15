from collections.abc import Callable
from typing import Any

import click

from sunical.base.errors import log
from sunical.base.findings import InputError
from sunical.cli.arguments import Command, given, place_argument, with_options
from sunical.cli.messages import tell
from sunical.cli.tables import TableOutput, table_options
from sunical.days.place_sky import PlaceSky
from sunical.formats.csv_table import write_csv
from sunical.formats.records import write_json
from sunical.formats.text_table import write_text
from sunical.formats.wide import write_wide_csv
from sunical.model.solution import Solution
from sunical.options.dates import TABLE_SPAN
from sunical.options.questions import place_or_trip_request
from sunical.solve.request import solve
from sunical.text.remarks import summaries
from sunical.text.schedule import Schedule, word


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
    request = place_or_trip_request(where, given(options), TABLE_SPAN, flags=True)
    if wide and out.form not in ("text", "csv"):
        raise InputError(f"--wide is for text and CSV, not {out.form.upper()}. Leave it out.")
    if wide and out.form == "csv" and request.parts:
        raise InputError("a CSV with --wide is for one place. Leave out --wide, or give a place.")
    sky = PlaceSky(request.observer)
    solution = solve(request, sky)
    out.write(_table_bytes(solution, sky, out, wide))
    for line in summaries(solution):
        tell(line)


def _table_bytes(solution: Solution, sky: PlaceSky, out: TableOutput, is_wide: bool) -> bytes:
    if out.form == "pdf":
        from sunical.pages.lists import trip_page
        from sunical.pages.sheets.pdf import pdf_of, write_pdf
        from sunical.pages.sheets.spans import printed_whole

        request, look = solution.request, out.look(solution.request)
        if request.is_trip:
            return pdf_of([trip_page(request, {"": word(solution)}, look)], look)
        if request.parts:
            log.warning("a sheet leaves out plans at other places. 'sunical plans' lists them all.")
        return write_pdf(printed_whole(request), look, sky)

    schedule = word(solution)
    if is_wide:
        text = write_wide_csv(schedule) if out.form == "csv" else write_text(schedule, is_wide)
        return text.encode()
    write: Callable[[Schedule], str] = {"text": write_text, "csv": write_csv, "json": write_json}[
        out.form
    ]
    return write(schedule).encode()
