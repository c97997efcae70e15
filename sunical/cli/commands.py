"""The commands. Each imports what it needs when it runs, to keep the others' start quick."""

import sys
from pathlib import Path
from typing import Any

import click

from sunical.cli.arguments import Command, given, output_file, output_folder, with_options
from sunical.cli.messages import show_messages, tell, write_out
from sunical.errors import InputError, located
from sunical.inputs import limits, values
from sunical.inputs.dates import FEED_SPAN, TABLE_SPAN, now_s
from sunical.inputs.options import parse_layer
from sunical.inputs.request import single_request
from sunical.site.files import Outcome, publish, sweep
from sunical.units import to_date

_PLACE = click.argument("place", nargs=-1, required=True, metavar="PLACE")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="sunical", prog_name="sunical")
def sunical() -> None:
    """Sunrise and sunset calendar feeds and almanacs for any point on Earth.

    \b
    Examples:
      sunical feed Reykjavik --html
      sunical table -33.87,151.21
      sunical init 64.15,-21.94 && sunical build
    """


sunical.command_class = Command


@sunical.command()
@_PLACE
@with_options()
@click.option("-o", "--output", metavar="FILE", help="Or - for stdout.  [default: output/SLUG.ics]")
@click.option("--html", is_flag=True, help="Write the almanac beside the feed.")
def feed(place: tuple[str, ...], output: str | None, html: bool, **options: Any) -> None:
    """Write a calendar feed, by default for this year and the next.

    PLACE is a name, or coordinates with the latitude first.

    \b
    Examples:
      sunical feed Reykjavik --html
      sunical feed 64.15,-21.94 --year 2027
      sunical feed "Portland, Maine" --events golden-hour --weekdays sat,sun --alarm 45m
    """
    from sunical.writers.ics import same_but_for_stamps, write_feed

    if html and output == "-":
        raise InputError("--html writes beside the feed, so -o needs a file name and not '-'.")
    request = single_request(" ".join(place), given(options), FEED_SPAN, flags=True)
    written = write_feed(request, now_s())
    contents = (
        f"{_count(written.event_count, 'event')} and {_count(written.notice_count, 'notice')} for "
        f"{request.place_name} ({request.observer.zone}), "
        f"{to_date(request.first_day)} to {to_date(request.last_day)}"
    )
    if output == "-":
        write_out(written.data)
        tell(f"Wrote {contents}.")
        return
    path = output_file(f"output/{request.slug}.ics" if output is None else output)
    pages = {}
    if html:
        from sunical.writers.almanac import beside_feed

        pages = beside_feed(request, path)
    _report(path, publish(path, written.data, same_but_for_stamps), f": {contents}")
    for name, data in pages.items():
        _report(path.with_name(name), publish(path.with_name(name), data))
    sweep(path.parent.glob(".*"))


@sunical.command()
@_PLACE
@with_options()
@click.option("-o", "--output", metavar="FILE", default="-", help="[default: stdout]")
@click.option(
    "--format", "form", metavar="text|csv|json", help="[default: text, or by -o's suffix]"
)
def table(place: tuple[str, ...], output: str, form: str | None, **options: Any) -> None:
    """List the times, by default for the next seven days.

    \b
    Examples:
      sunical table Tromso --from 2027-01-10 --days 10
      sunical table -33.87,151.21 --events civil-dawn,noon --seconds
      sunical table Berlin --year 2027 --format csv -o berlin.csv
    """
    from sunical.writers.records import write_csv, write_json
    from sunical.writers.text_table import write_text

    writers = {"text": write_text, "csv": write_csv, "json": write_json}
    suffix = Path(output).suffix[1:].lower()
    form = values.choice(form or (suffix if suffix in writers else "text"), "format", writers)
    request = single_request(" ".join(place), given(options), TABLE_SPAN, flags=True)
    data = writers[form](request).encode()
    if output == "-":
        write_out(data)
    else:
        path = output_file(output)
        _report(path, publish(path, data))
        sweep(path.parent.glob(".*"))


@sunical.command()
@click.argument("query", nargs=-1, required=True, metavar="QUERY")
def places(query: tuple[str, ...]) -> None:
    """List what a name matches, best first.

    \b
    Examples:
      sunical places Springfield
      sunical places "London, Canada"
    """
    from sunical.inputs.gazetteer import no_match, search
    from sunical.inputs.geonames import CREDIT
    from sunical.writers.text_table import aligned

    text = values.line(" ".join(query))
    matches, elsewhere, unchecked, *_ = search(text, with_villages=True)
    if not matches:
        raise no_match(text, elsewhere)
    rows = [
        [
            town.name, town.region or town.region_code, town.country, f"{town.population:,}",
            f"{town.latitude},{town.longitude}", town.zone,
        ]
        for town in (match.town for match in matches)
    ]  # fmt: skip
    header = ["Name", "Region", "Country", "Population", "Coordinates", "Zone"]
    write_out(aligned([header, *rows]).encode())
    if unchecked:
        tell(f"warning: could not check {', '.join(unchecked)}; these match the rest.")
    tell(CREDIT)


@sunical.command()
@click.argument("place", nargs=-1, metavar="[PLACE]...")
@click.option("--source", metavar="URL", help="Git URL that the workflow installs sunical from.")
def init(place: tuple[str, ...], source: str | None) -> None:
    """Write a site file, and workflows that publish it on GitHub Pages.

    \b
    Examples:
      sunical init 64.15,-21.94
      sunical init Oslo "Portland, Maine" --source https://example.org/sunical.git
    """
    from sunical.site.scaffold import scaffold

    tell(scaffold(Path(), place, source))


@sunical.command()
@click.argument("site_file", default="sunical.toml", metavar="[sunical.toml|places.csv]")
@with_options("name")
@click.option("-o", "--output", metavar="DIR", default="output", help="[default: output]")
@click.option("--jobs", metavar="N", help="Processes to use.  [default: one for each core]")
@click.option("--html/--no-html", default=True, help="Write the pages.  [default: html]")
def build(site_file: str, output: str, jobs: str | None, html: bool, **options: Any) -> None:
    """Write every feed and page of a site.

    \b
    Examples:
      sunical build
      sunical build places.csv --year 2027 --no-html -o public
    """
    from sunical.inputs.site_file import read_site
    from sunical.site.build import build_site

    with located("--jobs"):
        processes = None if jobs is None else values.integer(jobs, "the count", 1, limits.JOBS)
    if site_file == "sunical.toml" and not Path(site_file).exists():
        raise InputError("there is no sunical.toml here. Run 'sunical init PLACE', or name a file.")
    folder = output_folder(output)
    site = read_site(Path(site_file), parse_layer(given(options), flags=True))
    with click.progressbar(
        length=len(site.places), label="Building", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        report = build_site(site, folder, html, processes, bar.update, show_messages)
    changes = ", ".join(f"{report.outcomes[each]:,} {each.value}" for each in Outcome)
    if report.orphans:
        listing = "".join(f"\n  {path}" for path in report.orphans)
        tell(f"warning: no longer built, but kept since people may subscribe to them:{listing}")
    feeds = sum(len(place.feeds) for place in site.places)
    tell(
        f"Built {_count(feeds, 'feed')} for {_count(len(site.places), 'place')} in {folder}. "
        f"Files: {changes}."
    )


def _report(path: Path, outcome: Outcome, contents: str = "") -> None:
    tell(f"{'Left unchanged' if outcome is Outcome.UNCHANGED else 'Wrote'} {path}{contents}")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
