import sys
from pathlib import Path
from typing import Any

import click

from sunical.base import values
from sunical.base.errors import InputError
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import report_file, tell, write_out
from sunical.days.place_sky import PlaceSky
from sunical.formats.csv_table import write_csv
from sunical.formats.records import write_json
from sunical.formats.text_table import write_text
from sunical.model.solution import Solution
from sunical.options.dates import TABLE_SPAN
from sunical.options.requests import single_request
from sunical.site.files import publish, sweep
from sunical.site.overwrites import check_named_output
from sunical.solve.request import solve
from sunical.text.remarks import summaries
from sunical.text.schedule import word

_FORMATS = ("text", "csv", "json", "pdf")


@click.command(cls=Command)
@place_argument
@with_options()
@click.option("-o", "--output", metavar="FILE", default="-", help="[default: stdout]")
@click.option(
    "--format", "form", metavar="text|csv|json|pdf", help="[default: text, or by -o's suffix]"
)
@click.option("--paper", metavar="a4|letter", help="For a PDF.  [default: by locale or country]")
@click.option("--force", is_flag=True, help="Overwrite the output even if it is an input.")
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
    """
    suffix = Path(output).suffix[1:].lower()
    form = values.choice(form or (suffix if suffix in _FORMATS else "text"), "format", _FORMATS)
    if paper and form != "pdf":
        raise InputError("--paper is for a PDF. Add -o with a name that ends in .pdf.")
    if form == "pdf" and output == "-" and sys.stdout.isatty():
        raise InputError("a PDF cannot be shown in a terminal. Add -o with a name for it.")
    request = single_request(" ".join(place), given(options), TABLE_SPAN, flags=True)
    path = None if output == "-" else output_file(output, form)
    if path and not force:
        check_named_output(path, options.get("horizon"))
    sky = PlaceSky(request.observer)
    solution = solve(request, sky)
    data = _table_bytes(solution, sky, form, paper)
    if path:
        report_file(path, publish(path, data))
        sweep(path.parent.glob(".*"))
    else:
        write_out(data)
    for line in summaries(solution):
        tell(line)


def _table_bytes(solution: Solution, sky: PlaceSky, form: str, paper: str | None) -> bytes:
    if form == "pdf":
        from sunical.pages.sheets.pdf import PAPERS, paper_for, write_pdf
        from sunical.site_file.look import Look

        paper = values.choice(paper or paper_for(solution.request), "paper", PAPERS)
        return write_pdf(solution.request, Look(paper=paper), sky)

    write = {"text": write_text, "csv": write_csv, "json": write_json}[form]
    return write(word(solution)).encode()
