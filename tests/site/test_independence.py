"""A place's files do not depend on the other places of its site."""

import pytest
from support.feeds import files_in, write

FEEDS = '[feeds.sun]\n[feeds.night]\nevents = ["moonrise", "eclipses", "blue-hour"]\n'
PLACES = {
    "north": 'place = "78.2,15.6"\ntimezone = "Europe/Oslo"\nlocale = "de"\nyears = 2',
    "south": 'place = "-33.9,151.2"\nclock = 12\nfeeds = ["night"]\naliases = ["old"]',
    "gone": 'place = "0,0"\ntimezone = "UTC"\nretired = true',
    "same": 'place = "-33.9,151.2"\nseconds = true\ndays = 40',
}


def site_of(*slugs):
    tables = (f'[[places]]\nname = "{slug}"\n{PLACES[slug]}\n' for slug in slugs)
    return "[defaults]\nyears = 1\n" + FEEDS + "".join(tables)


@pytest.mark.slow
def test_a_place_gets_the_same_files_alone_as_among_others(cli):
    write("sunical.toml", site_of(*PLACES))
    cli("build", "--jobs", 1, "-o", "together")
    for slug in PLACES:
        write("sunical.toml", site_of(slug))
        cli("build", "-o", "alone", "--force")
        assert files_in(f"alone/{slug}") == files_in(f"together/{slug}") != {}
