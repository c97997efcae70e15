"""The commands that publish: `feed`, `build`, `init` and `serve`."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from sunical.base import limits, values
from sunical.base.findings import InputError, located
from sunical.base.units import to_date
from sunical.cli import arguments, tell
from sunical.cli.arguments import PLACE, checked, command, counted, deliver, options_but
from sunical.options.dates import FEED_SPAN
from sunical.options.parsers import whole
from sunical.options.requests import Given, calendar_for
from sunical.options.table import parse_layer
from sunical.outputs import Feed, Formats, Output
from sunical.places.published import Record, remembering
from sunical.site.files import check_named_output, may_replace, publish, refuse_to_overwrite
from sunical.text.remarks import summaries

_POPULATION, _MOST_PEOPLE = 15_000, 100_000_000
_HOSTS = click.Choice(["github", "gitlab"], case_sensitive=False)
_PDF = click.Option(["--pdf"], is_flag=True, help="Write each feed's printable sheets as PDF.")
_FORCE = click.Option(["--force"], is_flag=True, help="Overwrite files that sunical did not write.")


def _formats(html: bool, pdf: bool, paper: str | None) -> Formats:
    if pdf:
        from sunical.pages.pdf import require_pdf

        require_pdf()
    elif paper:
        raise InputError("--paper is the size of the PDFs. Add --pdf, or leave it out.")
    return Formats(html, pdf, paper or "")


@command(PLACE, *options_but(), _PDF, arguments.PAPER, _FORCE)
@click.option("-o", "--output", metavar="FILE", help="Or - for stdout.  [default: output/SLUG.ics]")
@click.option("--html", is_flag=True, help="Write the almanac beside the feed.")
def feed(place: str, options: Given, output: str | None, force: bool, **wanted: Any) -> None:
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
    formats = _formats(**wanted)
    if (formats.html or formats.pdf) and output == "-":
        raise InputError("--html and --pdf write beside the feed, so -o needs a file name.")
    named = None if output is None else arguments.output_file(output, "ics")
    folder = named.parent if named else Path("output")
    record = Record(folder, named.name if named else "{slug}.ics")
    with remembering(None if output == "-" else record):
        calendar = calendar_for(place, options, FEED_SPAN, flags=True)
    made = Feed(calendar)
    edition, (first, last) = made.edition, map(to_date, made.edition.calendar.span)
    about = calendar.home.observer.zone if calendar.home else counted(len(calendar.stays), "stop")
    contents = (
        f"{counted(sum(len(each.series.days) for each in edition.columns), 'event')} and "
        f"{counted(len(edition.every_notice), 'notice')} for {calendar.name} ({about}), "
        f"{first} to {last}"
    )
    lines = summaries([each.series for each in edition.columns], calendar.lead)
    if output == "-":
        deliver(made.write())
        tell("\n".join([f"Wrote {contents}.", *lines]))
        return
    path = named or arguments.output_folder("output") / f"{calendar.slug}.ics"
    pages: list[Output] = []
    if formats.html or formats.pdf:
        from sunical.site.pages import beside_feed

        pages = beside_feed(made, path, formats)
    if not force:
        paths = [each.path for each in pages]
        for each in (path, *paths):
            check_named_output(each, place, options)
        unnamed = [path, *paths] if output is None else paths
        refuse_to_overwrite(each for each in unnamed if not may_replace(each))
    deliver(made.write(), path, contents)
    if record.entries and path.is_file() and not path.is_symlink():  # Not beside /dev/stdout.
        publish(record.path, record.data())
    for page, make in pages:
        if data := make():
            deliver(data, page)
        else:
            page.unlink()
            tell(f"Removed {page}, which may show a former position or a private plan.")
    for line in lines:
        tell(line)


@command(*options_but("name"), _PDF, arguments.PAPER, _FORCE)
@click.argument("site_file", default="sunical.toml", metavar="[sunical.toml|places.csv]")
@click.option("-o", "--output", metavar="DIR", default="output", help="[default: output]")
@checked("--jobs", whole(1, limits.JOBS), metavar="N", help="Processes.  [default: one a core]")
@click.option("--slug", metavar="PATTERN", help='Make paths from fields, as in "{name}-{region}".')
@checked(
    "--base-url", lambda url: url and values.base_url(url),  # A host that has none gives "".
    metavar="URL", default="", help="The site's address. It overrides base_url.",
)  # fmt: skip
@click.option("--html/--no-html", default=True, help="Write the pages.  [default: html]")
def build(
    site_file: str,
    options: Given,
    output: str,
    jobs: int | None,
    slug: str | None,
    base_url: str,
    force: bool,
    **wanted: Any,
) -> None:
    """Write every feed and page of a site.

    \b
    Examples:
      sunical build
      sunical build places.csv --year 2027 --no-html -o public
    """
    from sunical.readers.entries import parse_slug_pattern
    from sunical.site.build import build_site
    from sunical.site_file import read_site

    with located("--slug"):
        pattern = "" if slug is None else parse_slug_pattern(slug)
    if site_file == "sunical.toml" and not Path(site_file).exists():
        raise InputError("there is no sunical.toml here. Run 'sunical init PLACE', or name a file.")
    formats, folder = _formats(**wanted), arguments.output_folder(output)
    path, overrides = values.path(Path(site_file)), parse_layer(options, flags=True)
    with remembering(record := Record(folder)):
        site = read_site(path, overrides, pattern, base_url)
    bar = partial(click.progressbar, file=sys.stderr, hidden=not sys.stderr.isatty())
    outcome = build_site(site, folder, formats, jobs, force, bar)
    if record.entries:
        publish(record.path, record.data())
    feeds = counted(sum(len(place.feeds) for place in site.places), "feed")
    tell(f"Built {feeds} for {counted(len(site.places), 'place')} in {folder}. {outcome}")


@command()
@click.argument("places", nargs=-1, metavar="[PLACE]...")
@click.option("--country", metavar="CODE|NAME", help="List this country's towns in places.csv.")
@checked("--min-population", whole(0, _MOST_PEOPLE), metavar="N", help=f"[default: {_POPULATION}]")
@checked(
    "--events",
    lambda typed: list(map(values.text, typed)),
    metavar="LIST",
    multiple=True,
    help="[default: sunrise,sunset]",
)
@click.option("--locale", metavar="LOCALE", help="The site's language, such as de or en-US.")
@checked("--site-title", values.line, metavar="TEXT", help="The heading of the site's front page.")
@checked("--contact", values.line, metavar="TEXT", help="Shown on pages, and if a feed runs out.")
@click.option("--host", type=_HOSTS, default="github", show_default=True)
@click.option("--source", metavar="URL", help="Git URL that the workflow installs sunical from.")
def init(
    country: str | None, min_population: int | None, host: str, source: str | None, **wishes: Any
) -> None:
    """Write a site file, and the workflow that publishes it.

    \b
    Examples:
      sunical init 64.15,-21.94
      sunical init Oslo "Portland, Maine" --host gitlab
      sunical init Birmingham --events "prayers(mwl, seventh)"
      sunical init --country CH --min-population 5000
    """
    from sunical.site.scaffold import Wishes, country_towns, scaffold

    if country is None and min_population is not None:
        raise InputError("--min-population chooses among a country's towns. Add --country.")
    least_population = _POPULATION if min_population is None else min_population
    towns = [] if country is None else country_towns(country, least_population)
    tell(scaffold(Wishes(towns, **wishes), host, source))


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, metavar="HOST",
              help="The address to listen on; 0.0.0.0 for all.")  # fmt: skip
@click.option("--port", default="8000", show_default=True, metavar="PORT",
              help="Or 0 for any free one.")  # fmt: skip
@click.option("--base-url", default="", envvar="SUNICAL_BASE_URL", metavar="URL",
              help="The address that visitors open, behind a proxy.")  # fmt: skip
def serve(host: str, port: str, base_url: str) -> None:
    """Run a web page on which anyone makes a calendar that never runs out.

    \b
    Examples:
      sunical serve
      sunical serve --port 8080 --base-url https://example.org/sun/
    """
    from sunical.web import create_app, server

    with located("--base-url"):
        app = create_app(base_url)
    with server.listen(host, values.integer(port, "the port", 0, 65535)) as listener:
        address, number = listener.getsockname()[:2]
        url = f"http://[{address}]:{number}/" if ":" in address else f"http://{address}:{number}/"
        public = f" as {base_url}" if base_url else ""
        server.run(app, listener, lambda: tell(f"Serving on {url}{public} (Ctrl-C stops it)"))
    tell("Stopped.")
