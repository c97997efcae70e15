"""The options that `feed` and `build` share, for what is written beside a feed."""

import click

from sunical.base import values
from sunical.base.findings import InputError, located
from sunical.cli.arguments import Function
from sunical.outputs import Formats

_OPTIONS = (
    click.option("--pdf", is_flag=True, help="Write each feed's printable sheets as PDF."),
    click.option("--paper", metavar="a4|letter", help="For --pdf.  [default: as usual there]"),
    click.option("--force", is_flag=True, help="Overwrite files that sunical did not write."),
)


def publishing_options(function: Function) -> Function:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def chosen_formats(html: bool, pdf: bool, paper: str | None) -> Formats:
    if not pdf:
        if paper is not None:
            raise InputError("--paper is the size of the PDFs. Add --pdf, or leave it out.")
        return Formats(html)

    from sunical.pages.pdf import PAPERS, require_pdf

    with located("--paper"):
        size = "" if paper is None else values.choice(paper, "paper", PAPERS)
    require_pdf()
    return Formats(html, pdf, size)
