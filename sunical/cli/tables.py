"""The options that `table` and `plans` share, for a table's format and where it goes."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sunical.base import values
from sunical.base.findings import InputError
from sunical.cli.arguments import Function, output_file
from sunical.cli.messages import report_file, write_out
from sunical.model.request import Request
from sunical.site.files import check_named_output, publish, sweep

if TYPE_CHECKING:
    from sunical.site_file.look import Look

_FORMATS = ("text", "csv", "json", "pdf")
_OPTIONS = (
    click.option("-o", "--output", metavar="FILE", default="-", help="[default: stdout]"),
    click.option(
        "--format", "form", metavar="text|csv|json|pdf", help="[default: text, or by -o's suffix]"
    ),
    click.option(
        "--paper", metavar="a4|letter", help="For a PDF.  [default: by locale or country]"
    ),
    click.option("--force", is_flag=True, help="Overwrite the output even if it is an input."),
)


def table_options(function: Function) -> Function:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


class TableOutput:
    def __init__(
        self, output: str, form: str | None, paper: str | None, force: bool, inputs: list[object]
    ) -> None:
        suffix = Path(output).suffix[1:].lower()
        form = values.choice(form or (suffix if suffix in _FORMATS else "text"), "format", _FORMATS)
        if paper and form != "pdf":
            raise InputError("--paper is for a PDF. Add -o with a name that ends in .pdf.")
        if form == "pdf" and output == "-" and sys.stdout.isatty():
            raise InputError("a PDF cannot be shown in a terminal. Add -o with a name for it.")
        self.form, self._paper = form, paper
        self._path = None if output == "-" else output_file(output, form)
        if self._path and not force:
            check_named_output(self._path, *inputs)

    def look(self, request: Request) -> "Look":
        """The look of a PDF."""
        from sunical.pages.pdf import PAPERS, paper_for
        from sunical.site_file.look import Look

        return Look(paper=values.choice(self._paper or paper_for(request), "paper", PAPERS))

    def write(self, data: bytes) -> None:
        if self._path:
            report_file(self._path, publish(self._path, data))
            sweep(self._path.parent.glob(".*"))
        else:
            write_out(data)
