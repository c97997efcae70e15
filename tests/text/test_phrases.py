"""Rules in whole words, and places as readers see them."""

import json
import re

import pytest

import sunical
from sunical.events.names import NAMED, Name
from sunical.model import Calendar
from sunical.options.dates import TABLE_SPAN
from sunical.options.requests import calendar_for
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.phrases import Phraser


def asked(place="52.5,13.4", **options):
    request = calendar_for(place, options, TABLE_SPAN).lead
    return request, language_of(request)


@pytest.mark.parametrize(
    ("locale", "events", "expected"),
    [
        (None, "Isha=sunset+1h30m", "Isha: 90 minutes after sunset"),
        (None, "Asr=shadow:1",
         "Asr: when an object’s shadow has grown since noon by the object’s height"),
        (None, "night and moon-down", "Night, only while the Moon is down"),
        (None, "(sunrise else noon)+5m", "Sunrise, or else solar noon, plus 5 minutes"),
        (None, "A=round-down(noon, 24h)", "A: the midnight before solar noon"),
        (None, "A=sunset on fri,sat", "A: sunset, on Friday and Saturday"),
        ("fr", "sunset+1h", "Une heure après le coucher du soleil"),
        ("fr", "sunrise-30m", "30 minutes avant le lever du soleil"),
        ("fr", "A=sunset..sunrise in oct-mar",
         "A : du coucher du soleil au lever du soleil, d’octobre à mars"),
        ("de", "sunrise-1/7 of night", "Ein Siebtel der Nacht vor Sonnenaufgang"),
        ("de", "noon+1m in jun", "1 Minute nach dem Sonnenhöchststand, im Juni"),
        (None, "moonsighting-fajr", "Seasonal dawn"),
        ("es", "noon+2h", "2 horas después del mediodía solar"),
    ],
)  # fmt: skip
def test_a_rule_is_a_whole_phrase(locale, events, expected):
    request, language = asked(events=events, locale=locale)
    assert names.definition(request.events[0], request.observer, language) == expected


def test_every_name_can_follow_a_preposition():
    request, language = asked(locale="fr")
    phraser = Phraser(request.observer, language)
    bare = {
        row.title
        for row in NAMED.values()
        if isinstance(row, Name) and not re.match("l[ea’]|une? ", phraser.noun(row.node))
    }
    assert bare <= {"Day", "Extremes", "Plan", "Plans"}


def test_a_method_is_named_by_its_authority_except_in_the_feed():
    request, language = asked("Leeds", events="prayers(isna, seventh)")
    assert names.contents(request, language) == "Prayer times (Islamic Society of North America)"
    assert names.calendar_name(Calendar.of(request)) == "Leeds: Prayer times (isna, seventh)"


@pytest.mark.parametrize(
    ("typed", "locale", "name", "area"),
    [
        ("München", None, "München", "Bavaria, Germany"),
        ("münchen germany", "fr", "München", "Bavière, Allemagne"),
        ("München", "de", "München", "Bayern, Deutschland"),
        ("MUC", "es", "Munich", "Bavaria, Alemania"),  # The data has no Spanish name for it.
        ("Hatta, Dubai", "es", "Ḩattā", "Dubái, Emiratos Árabes Unidos"),
        ("tromso", None, "Tromsø", "Troms, Norway"),
        ("Vienna", None, "Vienna", "Austria"),
        ("Wien", "de", "Wien", "Österreich"),
        ("Sankt Petersburg", "de", "Sankt Petersburg", "Russland"),
        ("St. Gallen", "de", "St. Gallen", "Schweiz"),
        ("st louis, mo", None, "St. Louis", "Missouri, United States"),
        ("Kyiv", None, "Kyiv", "Ukraine"),
        ("46.5,8.25", "de", "46,5° N, 8,25° O", ""),
    ],
)
def test_a_place_is_shown_in_the_readers_words(typed, locale, name, area):
    request, language = asked(typed, locale=locale)
    assert names.place_name(request.place, language) == name
    assert names.area(request.place, language) == area


def test_only_pages_and_calendar_names_take_the_typed_spelling(cli):
    options = {"locale": "de", "year": 2027, "title": "{place}"}
    feed = sunical.feed("München", **options).decode()
    assert "X-WR-CALNAME:München: " in feed
    assert "SUMMARY:Munich" in feed
    assert "<h1><bdi>München<" in sunical.almanac("München", **options).decode()
    assert json.loads(cli("table", "München", "--format", "json").out)["name"] == "Munich"
