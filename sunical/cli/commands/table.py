from typing import Any

import click

from sunical.base.errors import log
from sunical.cli.arguments import Command, given, place_argument, with_options
from sunical.cli.messages import tell
from sunical.cli.tables import TableOutput, table_options
from sunical.days.place_sky import PlaceSky
from sunical.formats.csv_table import write_csv
from sunical.formats.records import write_json
from sunical.formats.text_table import write_text
from sunical.model.solution import Solution
from sunical.options.dates import TABLE_SPAN
from sunical.options.questions import place_or_trip_request
from sunical.solve.request import solve
from sunical.text.remarks import summaries
from sunical.text.schedule import word


@click.command(cls=Command)
@place_argument
@with_options()
@table_options
def table(
    place: tuple[str, ...],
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
      sunical table trip.csv
    """
    where = " ".join(place)
    out = TableOutput(output, form, paper, force, [options["horizon"], options["plans"], where])
    request = place_or_trip_request(where, given(options), TABLE_SPAN, flags=True)
    sky = PlaceSky(request.observer)
    solution = solve(request, sky)
    out.write(_table_bytes(solution, sky, out))
    for line in summaries(solution):
        tell(line)


def _table_bytes(solution: Solution, sky: PlaceSky, out: TableOutput) -> bytes:
    if out.form == "pdf":
        from sunical.pages.lists import trip_page
        from sunical.pages.sheets.pdf import pdf_of, write_pdf

        request, look = solution.request, out.look(solution.request)
        if request.is_trip:
            return pdf_of([trip_page(request, {"": word(solution)}, look)], look)
        if request.parts:
            log.warning("a sheet leaves out plans at other places. 'sunical plans' lists them all.")
        return write_pdf(request, look, sky)

    write = {"text": write_text, "csv": write_csv, "json": write_json}[out.form]
    return write(word(solution)).encode()
