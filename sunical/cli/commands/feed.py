from pathlib import Path
from typing import Any

import click

from sunical.base.findings import InputError
from sunical.base.units import to_date
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import counted, report_file, tell, write_out
from sunical.cli.publishing import chosen_formats, publishing_options
from sunical.days.place_sky import PlaceSky
from sunical.formats.ics import same_but_for_stamps, write_feed
from sunical.options.dates import FEED_SPAN, now_s
from sunical.options.questions import place_or_trip_request
from sunical.site.files import publish, sweep
from sunical.site.formats import Formats
from sunical.site.overwrites import check_named_output, may_replace, refuse_to_overwrite
from sunical.solve.request import solve
from sunical.text.remarks import summaries
from sunical.text.schedule import Schedule, word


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
    if formats.has_pages and output == "-":
        flag = "--html" if html else "--pdf"
        raise InputError(f"{flag} writes beside the feed, so -o needs a file name and not '-'.")
    request = place_or_trip_request(" ".join(place), given(options), FEED_SPAN, flags=True)
    sky = PlaceSky(request.observer)
    solution = solve(request, sky)
    schedule = word(solution)
    calendar = write_feed(schedule, now_s())
    about = counted(len(request.parts), "stop") if request.is_trip else request.observer.zone
    contents = (
        f"{counted(schedule.event_count, 'event')} and {counted(schedule.notice_count, 'notice')} "
        f"for {request.place.name} ({about}), "
        f"{to_date(request.span.first_day)} to {to_date(request.span.last_day)}"
    )
    if output == "-":
        write_out(calendar)
        tell("\n".join([f"Wrote {contents}.", *summaries(solution)]))
        return
    path = output_file(f"output/{request.place.slug}.ics" if output is None else output, "ics")
    pages = _pages(schedule, sky, path, formats) if formats.has_pages else {}
    if not force:
        for each in (path, *pages):
            check_named_output(each, options["horizon"], options["plans"], " ".join(place))
        unnamed = [path, *pages] if output is None else pages
        refuse_to_overwrite(each for each in unnamed if not may_replace(each))
    report_file(path, publish(path, calendar, same_but_for_stamps), f": {contents}")
    for each, data in pages.items():
        report_file(each, publish(each, data))
    sweep(path.parent.glob(".*"))
    for line in summaries(solution):
        tell(line)


def _pages(
    schedule: Schedule, sky: PlaceSky, feed_path: Path, formats: Formats
) -> dict[Path, bytes]:
    from sunical.pages.almanac.box import box_name, today_box
    from sunical.pages.almanac.files import Layout, almanac_files
    from sunical.pages.sheets.pdf import paper_for
    from sunical.site.trip_pages import trip_files
    from sunical.site_file.look import Look

    if (trip := schedule.request).is_trip:
        files = trip_files(trip, {feed_path.name: schedule}, Look(), formats, feed_path.stem)
        return {feed_path.with_name(name): data for name, data in files.items()}
    look = Look(paper=(formats.paper or paper_for(schedule.request)) if formats.pdf else "")
    layout = Layout(feed_path.stem, formats.html)
    files = almanac_files(schedule.request, {feed_path.name: schedule}, sky, look, layout)
    if formats.html:
        files = {box_name(feed_path.name): today_box(schedule.request, schedule, sky, look)} | files
    return {feed_path.with_name(name): data for name, data in files.items()}
