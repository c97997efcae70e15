"""`sunical feed`."""

from pathlib import Path
from typing import Any

import click

from sunical.base.errors import InputError
from sunical.base.units import to_date
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import counted, report_file, tell, write_out
from sunical.cli.publishing import chosen_formats, publishing_options
from sunical.model.request import Request
from sunical.options.dates import FEED_SPAN, now_s
from sunical.options.requests import single_request
from sunical.site.files import publish, sweep
from sunical.site.formats import Formats
from sunical.site.overwrites import check_named_output, may_replace, refuse_to_overwrite


@click.command(cls=Command)
@place_argument
@with_options()
@click.option("-o", "--output", metavar="FILE", help="Or - for stdout.  [default: output/SLUG.ics]")
@click.option("--html", is_flag=True, help="Write the almanac beside the feed.")
@publishing_options
def feed(
    place: tuple[str, ...],
    output: str | None,
    html: bool,
    pdf: bool,
    paper: str | None,
    force: bool,
    **options: Any,
) -> None:
    """Write a calendar feed, by default for this year and the next.

    PLACE is a name, or coordinates with the latitude first.

    \b
    Examples:
      sunical feed Reykjavik --html
      sunical feed 64.15,-21.94 --year 2027
      sunical feed "Portland, Maine" --events golden-hour --weekdays sat,sun --alarm 45m
    """
    from sunical.formats.ics import same_but_for_stamps, write_feed

    formats = chosen_formats(html, pdf, paper)
    if formats.has_pages and output == "-":
        flag = "--html" if html else "--pdf"
        raise InputError(f"{flag} writes beside the feed, so -o needs a file name and not '-'.")
    request = single_request(" ".join(place), given(options), FEED_SPAN, flags=True)
    written = write_feed(request, now_s())
    contents = (
        f"{counted(written.event_count, 'event')} and {counted(written.notice_count, 'notice')} "
        f"for {request.place_name} ({request.observer.zone}), "
        f"{to_date(request.first_day)} to {to_date(request.last_day)}"
    )
    if output == "-":
        write_out(written.data)
        tell(f"Wrote {contents}.")
        return
    path = output_file(f"output/{request.slug}.ics" if output is None else output, "ics")
    pages = _pages(request, path, formats) if formats.has_pages else {}
    if not force:
        for each in (path, *pages):
            check_named_output(each, options["horizon"])
        unnamed = [path, *pages] if output is None else pages
        refuse_to_overwrite(each for each in unnamed if not may_replace(each))
    report_file(path, publish(path, written.data, same_but_for_stamps), f": {contents}")
    for each, data in pages.items():
        report_file(each, publish(each, data))
    sweep(path.parent.glob(".*"))


def _pages(request: Request, feed_path: Path, formats: Formats) -> dict[Path, bytes]:
    from sunical.pages.almanac.files import beside_feed
    from sunical.pages.sheets.pdf import paper_for

    paper = (formats.paper or paper_for(request)) if formats.pdf else ""
    files = beside_feed(request, feed_path, formats.html, paper)
    return {feed_path.with_name(name): data for name, data in files.items()}
