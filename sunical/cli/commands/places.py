import click

from sunical.base import values
from sunical.cli.arguments import Command
from sunical.cli.messages import tell, write_out
from sunical.formats.tables import aligned
from sunical.places.gazetteer import CREDIT
from sunical.places.ranking import rank
from sunical.places.suggestions import no_match


@click.command(cls=Command)
@click.argument("query", nargs=-1, required=True, metavar="QUERY")
def places(query: tuple[str, ...]) -> None:
    """List what a name or an airport's code matches, best first.

    \b
    Examples:
      sunical places Springfield
      sunical places "London, Ontario"
    """
    text = values.line(" ".join(query))
    found = rank(text)
    if not found.matches:
        raise no_match(text)
    rows = [
        [
            town.name, town.region, town.country, f"{town.population:,}" if town.id else "airport",
            town.position, town.zone,
        ]
        for town in (match.town for match in found.matches)
    ]  # fmt: skip
    header = ["Name", "Region", "Country", "Population", "Coordinates", "Zone"]
    write_out(aligned([header, *rows]).encode())
    if found.doubt:
        tell(f"As a place, this name is in doubt: {found.doubt.reason}.")
    tell(CREDIT)
