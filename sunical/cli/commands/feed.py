from functools import partial
from pathlib import Path
from typing import Any

import click

from sunical.base.findings import InputError
from sunical.base.units import to_date
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import counted, report_file, tell, write_out
from sunical.cli.publishing import chosen_formats, publishing_options
from sunical.options.dates import FEED_SPAN
from sunical.options.questions import calendar_for
from sunical.outputs import Feed, Output
from sunical.places.published import Record, remembering
from sunical.site.files import (
    check_named_output,
    may_replace,
    publish,
    refuse_to_overwrite,
    sweep,
    write_output,
)
from sunical.text.remarks import summaries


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

    PLACE is a name, coordinates with the latitude first, or the file of a trip.

    \b
    Examples:
      sunical feed Reykjavik --html
      sunical feed 64.15,-21.94 --year 2027
      sunical feed "Portland, Maine" --events golden-hour --weekdays sat,sun --alarm 45m
      sunical feed trip.csv --html
      sunical feed Hereford --plans fixtures.ics --events "plans and not daylight"
    """
    formats = chosen_formats(html, pdf, paper)
    if (html or pdf) and output == "-":
        flag = "--html" if html else "--pdf"
        raise InputError(f"{flag} writes beside the feed, so -o needs a file name and not '-'.")
    named = None if output in (None, "-") else output_file(output or "", "ics")
    folder = named.parent if named else Path("output")
    record = Record(folder, named.name if named else "{slug}.ics")
    with remembering(None if output == "-" else record):
        calendar = calendar_for(" ".join(place), given(options), FEED_SPAN, flags=True)
    made = Feed(calendar)
    edition, (first, last) = made.edition, map(to_date, made.edition.calendar.span)
    about = calendar.home.observer.zone if calendar.home else counted(len(calendar.stays), "stop")
    contents = (
        f"{counted(sum(len(each.days) for each in edition.columns), 'event')} and "
        f"{counted(len(edition.every_notice), 'notice')} for {calendar.name} ({about}), "
        f"{first} to {last}"
    )
    lines = summaries([each.series for each in edition.columns], calendar.lead)
    if output == "-":
        write_out(made.write())
        tell("\n".join([f"Wrote {contents}.", *lines]))
        return
    path = named or output_file(f"output/{calendar.slug}.ics", "ics")
    pages = []
    if html or pdf:
        from sunical.pages.almanac import place_outputs
        from sunical.pages.feeds import box_name, today_box
        from sunical.site_file.look import Look

        if html and calendar.home:
            pages += [Output(path.with_name(box_name(path.name)), partial(today_box, made, Look()))]
        pages += place_outputs(calendar, {path.name: made}, Look(), path.parent, formats, path.stem)
    if not force:
        paths = [each.path for each in pages]
        for each in (path, *paths):
            check_named_output(each, options["horizon"], options["plans"], " ".join(place))
        unnamed = [path, *paths] if output is None else paths
        refuse_to_overwrite(each for each in unnamed if not may_replace(each))
    report_file(path, publish(path, made.write()), f": {contents}")
    if record.entries and path.is_file() and not path.is_symlink():  # Not beside /dev/stdout.
        publish(record.path, record.data())
    for page in pages:
        report_file(page.path, write_output(page))
    sweep(path.parent.glob(".*"))
    for line in lines:
        tell(line)
