import sys
from pathlib import Path
from typing import Any

import click

from sunical.base import limits, values
from sunical.base.findings import InputError, located
from sunical.cli.arguments import Command, given, output_folder, with_options
from sunical.cli.messages import counted, tell
from sunical.cli.publishing import chosen_formats, publishing_options
from sunical.options.layers import parse_layer
from sunical.places.published import Record, remembering
from sunical.site.files import Outcome, publish


@click.command(cls=Command)
@click.argument("site_file", default="sunical.toml", metavar="[sunical.toml|places.csv]")
@with_options("name")
@click.option("-o", "--output", metavar="DIR", default="output", help="[default: output]")
@click.option("--jobs", metavar="N", help="Processes to use.  [default: one for each core]")
@click.option("--slug", metavar="PATTERN", help='Make paths from fields, as in "{name}-{region}".')
@click.option("--base-url", metavar="URL", help="The site's address. It overrides base_url.")
@click.option("--html/--no-html", default=True, help="Write the pages.  [default: html]")
@publishing_options
def build(
    site_file: str,
    output: str,
    jobs: str | None,
    slug: str | None,
    base_url: str | None,
    html: bool,
    pdf: bool,
    paper: str | None,
    force: bool,
    **options: Any,
) -> None:
    """Write every feed and page of a site.

    \b
    Examples:
      sunical build
      sunical build places.csv --year 2027 --no-html -o public
    """
    from sunical.readers.entries import parse_slug_pattern
    from sunical.site.build import build_site, describe_size
    from sunical.site_file.reader import read_site

    with located("--jobs"):
        processes = None if jobs is None else values.integer(jobs, "the count", 1, limits.JOBS)
    with located("--slug"):
        pattern = "" if slug is None else parse_slug_pattern(slug)
    with located("--base-url"):
        url = values.base_url(base_url) if base_url else ""  # A host that has none gives "".
    if site_file == "sunical.toml" and not Path(site_file).exists():
        raise InputError("there is no sunical.toml here. Run 'sunical init PLACE', or name a file.")
    formats = chosen_formats(html, pdf, paper)
    folder = output_folder(output)
    path, overrides = values.path(Path(site_file)), parse_layer(given(options), flags=True)
    with remembering(record := Record(folder)):
        site = read_site(path, overrides, pattern, url)
    with click.progressbar(
        length=len(site.places), label="Building", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        outcomes, size_bytes = build_site(site, folder, formats, processes, force, bar.update)
    if record.entries:
        publish(record.path, record.data())
    changes = ", ".join(f"{outcomes[each]:,} {each.value}" for each in Outcome)
    feeds = sum(len(place.feeds) for place in site.places)
    tell(
        f"Built {counted(feeds, 'feed')} for {counted(len(site.places), 'place')} in {folder}. "
        f"Files: {changes}. Size: {describe_size(size_bytes)}."
    )
