"""A build's places take turns, and none may notice the others."""

from pathlib import Path

from support.feeds import files_in, write

from sunical.base.recent import Recent, places_in_hand
from sunical.base.stages import by_turns, finish
from sunical.site.build import _batches
from sunical.site_file.reader import read_site
from sunical.text.language import language_for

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


def test_a_place_gets_the_same_files_alone_as_among_others(cli):
    write("sunical.toml", site_of(*PLACES))
    assert len(_batches(read_site(Path("sunical.toml"), {}, "").places)) == 1
    cli("build", "--jobs", 1, "-o", "together")
    for slug in PLACES:
        write("sunical.toml", site_of(slug))
        cli("build", "-o", "alone", "--force")
        assert files_in(f"alone/{slug}") == files_in(f"together/{slug}") != {}


def test_places_with_long_feeds_are_not_held_together(cli):
    spans = [1] * 12 + [100, 100, 1, 1]
    tables = (
        f'[[places]]\nplace = "{n},0"\nyear = 1950\nyears = {years}\n'
        for n, years in enumerate(spans)
    )
    write("sunical.toml", '[defaults]\ntimezone = "UTC"\n' + "".join(tables))
    places = read_site(Path("sunical.toml"), {}, "").places
    batches = _batches(places)
    assert list(map(len, batches)) == [10, 2, 1, 1, 2]
    assert [place for batch in batches for place in batch] == places


def test_a_language_that_is_in_use_is_never_made_twice():
    """A batch can have more languages than the memo keeps, and each copy takes megabytes."""
    locales = ["de", "fr", "es", "it", "nl", "pl", "pt", "sv", "fi", "cs", "ja", "tr"]
    in_use = [language_for(locale, None, 60) for locale in locales]
    assert [language_for(locale, None, 60) for locale in locales] == in_use


def test_works_of_different_lengths_take_turns_to_their_ends():
    done = []

    def spell(word):
        for letter in word:
            done.append(letter)
            yield
        return word.upper()

    by_turns(map(spell, ["abc", "", "d", "ef"]))
    assert "".join(done) == "adebfc"
    assert finish(spell("gh")) == "GH"


def test_a_memo_has_more_room_only_while_more_places_are_in_hand():
    asked = []
    memo = Recent(asked.append)

    def computed_in_two_passes():
        asked.clear()
        for number in [*range(20)] * 2:
            memo(number)
        return len(asked)

    with places_in_hand(3):
        assert computed_in_two_passes() == 20
    assert computed_in_two_passes() == 40
