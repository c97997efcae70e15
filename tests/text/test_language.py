import io
import re
from itertools import product

import pytest
from babel import localedata
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from support.feeds import BERLIN, ROOT, TROMSO, feed, files_in

from sunical.text.language import FEED_LANGUAGES, LANGUAGES, language_for

DAY = {"from_": "2022-07-10", "days": 1}  # From hard-days.csv: 05:52:31 and 20:10:00.


@pytest.mark.parametrize(
    ("options", "titles"),
    [
        ({"clock": 12}, ["Sunrise 5:53 AM", "Sunset 8:10 PM"]),
        ({"locale": "en-US"}, ["Sunrise 5:53 AM", "Sunset 8:10 PM"]),
        (
            {"locale": "en_us", "clock": 24, "seconds": True},
            ["Sunrise 05:52:31", "Sunset 20:10:00"],
        ),
        ({"locale": "de-AT"}, ["Sonnenaufgang 05:53", "Sonnenuntergang 20:10"]),
        ({"locale": "fr"}, ["Lever du soleil 05:53", "Coucher du soleil 20:10"]),
        ({"locale": "es"}, ["Salida del sol 5:53", "Puesta del sol 20:10"]),
        (
            {"locale": "fr-CM", "clock": 12},
            ["Lever du soleil 5:53 mat.", "Coucher du soleil 8:10 soir"],
        ),
        ({"locale": "ar"}, ["الشروق 5:53 ص", "الغروب 8:10 م"]),
        ({"locale": "he"}, ["זריחה 5:53", "שקיעה 20:10"]),
        ({"locale": "fi"}, ["Sunrise 5.53", "Sunset 20.10"]),
    ],
)
def test_titles(options, titles):
    assert [item.title for item in feed("34.18,-118.98", **DAY, **options)] == titles


@pytest.mark.slow
def test_dates_and_numbers_in_tables_and_pages(cli):
    table = cli("table", TROMSO, "--locale", "de", "--events", "rising:-16.1").out
    assert all(text in table for text in ("69,65° N", "−16,1°", "Di., 5. Jan. 2027", "Polarnacht"))
    cli("feed", TROMSO, "--locale", "fr", "--html", "-o", "t.ics")
    page = files_in(".")["t.html"].decode()
    assert all(text in page for text in ('lang="fr"', "janvier", "Nuit polaire", "S’abonner"))


def test_another_locale_gets_its_dates_and_a_note(cli):
    result = cli("table", BERLIN, "--locale", "ja")
    assert "2027年1月5日" in result.out
    assert "Sunrise" in result.out
    assert "English words" in result.err
    assert not cli("table", BERLIN, "--locale", "de").err


# The files whose messages subscribers and visitors read.
READ = (
    "events/names.py", "events/sets.py", "events/kinds/", "events/tabled.py", "days/", "text/",
    "formats/", "pages/", "site/", "cli/",
    "almanac/", "sheets/", "shared/", "index/", "trips/", "signposts/",
)  # fmt: skip


@pytest.fixture(scope="module")
def used():
    """Every message that the source and the templates mark for translation, with its file."""
    sources = {"sunical": ("**.py", "python"), "templates": ("**.html", "jinja2.ext:babel_extract")}
    marks = dict.fromkeys(["_", "N_", "say"]) | {"say_of": ((1, "c"), 2), "counted": (1, 2)}
    return {
        (context, message, file)
        for folder, method in sources.items()
        for file, _, message, _, context in extract_from_dir(
            ROOT / folder, [method], keywords=marks
        )
    }


@pytest.mark.parametrize("language", FEED_LANGUAGES[1:])
def test_a_catalogue_has_every_message_with_its_fields(language, used, cli):
    with (ROOT / "sunical" / "locale" / f"{language}.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    needed = {each[:2] for each in used}
    if language not in LANGUAGES:  # The server's form and its errors stay in English.
        needed = {e[:2] for e in used if e[2].startswith(READ) and e[2] != "text/remarks.py"}
        needed.add((None, "{event} (adjusted)"))  # A label that the form gives to an event.
        listed = read_po(io.BytesIO(cli("translations", language, "-o", "-").data))
        assert {(entry.context, entry.id) for entry in listed if entry.id} == needed
    assert {(entry.context, entry.id) for entry in entries} == needed
    for entry in entries:
        english = entry.id[-1] if entry.pluralizable else entry.id
        forms = entry.string if entry.pluralizable else [entry.string]
        assert all(forms), english
        assert not set("<>&") & set("".join(forms))  # Pages do not escape our own words.
        # The form for one may spell its number out.
        assert sorted(re.findall("{.*?}", english)) == sorted(re.findall("{.*?}", forms[-1]))


def test_a_second_date_has_one_form(cli):
    # The Umm al-Qura calendar has 1 Ramadan 1448 on 8 February 2027.
    options = ("--locale", "de", "--second-date", "hijri", "--year", 2027, "--events", "noon")
    cli("feed", BERLIN, *options, "--html", "-o", "t.ics")
    page = files_in(".")["t.html"].decode()
    assert "9. Ramadan" in page
    assert "9 Ramadan" not in page


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_in_every_locale_each_hour_reads_differently(part):
    for name in sorted(localedata.locale_identifiers())[part::4]:
        for clock, step_s in product((None, 12, 24), (1, 60)):
            language = language_for(name, clock, step_s)
            texts = {language.clock(hour * 3600 + 1805) for hour in range(24)}
            assert len(texts) == 24, (name, clock, step_s)
            shows_seconds = language.clock(1805) != language.clock(1806)
            assert shows_seconds == (step_s == 1), (name, clock, step_s)
