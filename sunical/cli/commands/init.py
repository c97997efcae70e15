import click

from sunical.base import values
from sunical.base.findings import InputError, located
from sunical.cli.arguments import Command
from sunical.cli.messages import tell

_POPULATION, _MOST_PEOPLE = 15_000, 100_000_000


@click.command(cls=Command)
@click.argument("place", nargs=-1, metavar="[PLACE]...")
@click.option("--country", metavar="CODE|NAME", help="List this country's towns in places.csv.")
@click.option("--min-population", metavar="N", help=f"Of those towns.  [default: {_POPULATION}]")
@click.option("--events", metavar="LIST", multiple=True, help="[default: sunrise,sunset]")
@click.option("--locale", metavar="LOCALE", help="The site's language, such as de or en-US.")
@click.option("--site-title", metavar="TEXT", help="The heading of the site's front page.")
@click.option("--contact", metavar="TEXT", help="Shown on the pages, and if a feed runs out.")
@click.option("--host", metavar="github|gitlab", default="github", help="[default: github]")
@click.option("--source", metavar="URL", help="Git URL that the workflow installs sunical from.")
def init(
    place: tuple[str, ...],
    country: str | None,
    min_population: str | None,
    events: tuple[str, ...],
    locale: str | None,
    site_title: str | None,
    contact: str | None,
    host: str,
    source: str | None,
) -> None:
    """Write a site file, and the workflow that publishes it.

    \b
    Examples:
      sunical init 64.15,-21.94
      sunical init Oslo "Portland, Maine" --host gitlab
      sunical init Birmingham --events "prayers(mwl, seventh)"
      sunical init --country CH --min-population 5000
    """
    from sunical.site.hosts import HOSTS
    from sunical.site.scaffold import Wishes, country_towns, scaffold

    with located("--host"):
        chosen_host = HOSTS[values.choice(host, "host", HOSTS)]
    if country is None and min_population is not None:
        raise InputError("--min-population chooses among a country's towns. Add --country.")
    with located("--min-population"):
        given = _POPULATION if min_population is None else min_population
        least_population = values.integer(given, "the population", 0, _MOST_PEOPLE)
    towns = [] if country is None else country_towns(country, least_population)
    with located("--events"):
        expressions = [values.text(each) for each in events]
    with located("--site-title"):
        site_title = "" if site_title is None else values.line(site_title)
    with located("--contact"):
        contact = "" if contact is None else values.line(contact)
    wishes = Wishes(place, towns, expressions, locale, site_title, contact)
    tell(scaffold(wishes, chosen_host, source))
