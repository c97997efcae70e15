"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

from babel import Locale, localedata
from flask import Response, request

from sunical.base.units import MINUTE_S, to_date
from sunical.events.names import NAMED, spelling
from sunical.events.sets import SETS
from sunical.options import parsers
from sunical.options.requests import make_request
from sunical.pages.brand import common_context
from sunical.pages.rendering import render
from sunical.places.place import is_position
from sunical.places.suggestions import suggest
from sunical.places.towns import Town
from sunical.site_file.look import Look
from sunical.text import names
from sunical.text.catalogues import LANGUAGES
from sunical.text.language import Language, language_for
from sunical.web import choices
from sunical.web.addresses import this_month
from sunical.web.advice import advice
from sunical.web.base_url import root_path
from sunical.web.form import DAYS, Form
from sunical.web.offer import GOOGLE_CHARACTERS, make_offer
from sunical.web.query import Query, write_query
from sunical.web.replies import HTML, reply
from sunical.web.where import Where, find_where
from sunical.web.worker import warnings

_OTHER_TOWNS = 4
_A_MONDAY = 4  # 5 January 1970.


def page(query: Query) -> Response:
    form = Form(query)
    locale = _locale(form)
    language = language_for(locale, None, MINUTE_S)
    form["locale"] = locale or "en"  # A shared link then opens in the same language.
    if form["clock"] == ("12" if language.twelve_hour else "24"):
        form["clock"] = ""  # This is the language's default clock.
    parameters = form.parameters() | ({"locale": [locale]} if locale else {})

    where = offer = None
    if form["place"]:
        with form.checking("place"):
            where = find_where(form["place"], form["town"])
    if where and form.has_events and not form.errors:
        with form.checking(""):
            offer = make_offer(where.parameters() | parameters, form.as_query())

    is_name = bool(form["place"]) and not is_position(form["place"])
    observer = offer.request.observer if offer else where and make_request(where.place, {}).observer

    # Warnings of missing events are left out: the offer lists those in the visitor's language.
    records = [each for each in warnings() if getattr(each, "topic", ("",))[0] != "gap"]
    html = render(
        "web/page.html",
        **common_context(Look(), language, root_path()),
        **_labels(language),
        form=form,
        where=where,
        offer=offer,
        position=observer and names.position(observer, language),
        zone=observer and observer.zone,
        warnings=[advice(record.getMessage()) for record in records],
        is_name=is_name,
        other_towns=_other_towns(form["place"], where) if is_name else [],
        link=lambda **changes: f"{root_path()}?{write_query(form.as_query(**changes))}",
        date=language.date,
        year_of=lambda day: to_date(day).year,
        this_year=this_month().year,
    )
    # Private: the page depends on Accept-Language and, with no base URL, on the Host header.
    return reply(html, HTML, "private, no-cache")


def _locale(form: Form) -> str | None:
    """The locale in the URL, or else the browser's. None means English with a 24-hour clock."""
    with form.checking(""):
        if form["locale"]:
            return None if form["locale"] == "en" else parsers.locale(form["locale"])
    for tag, quality in request.accept_languages:
        language, _, region = tag.lower().replace("_", "-").partition("-")
        if language in LANGUAGES and quality:
            regional = f"{language}_{region.upper()}"
            if region.isalnum() and localedata.exists(regional):
                return regional
            return None if language == "en" else language
    return None


def _other_towns(text: str, where: Where | None) -> list[Town]:
    """Other towns that a typed name might mean. Empty if the visitor picked a suggestion."""
    if where and where.full_name == text:
        return []
    towns = [town for town in suggest(text) if not where or town.id != where.place.town_id]
    if where:  # The name was found, so list only towns of the same name.
        towns = [town for town in towns if town.name == where.place.name]
    return towns[:_OTHER_TOWNS]


def _labels(language: Language) -> dict[str, object]:
    """The options of the form's lists, as labels by value."""
    usual_hours, other_hours = (12, 24) if language.twelve_hour else (24, 12)
    clocks = {
        value: language.say("{hours}-hour", hours=hours)
        for value, hours in (("", usual_hours), (str(other_hours), other_hours))
    }
    alarms = {"": language.say("None"), "0": language.say("At the time")} | {
        f"{minutes}m": language.say("{count} minutes before", count=minutes)
        for minutes in choices.ALARM_MINUTES
    }
    weekdays = {
        key: (language.date(day, "short-weekday"), language.date(day, "weekday"))
        for day, key in enumerate(DAYS, _A_MONDAY)
    }
    return {
        "choices": choices.CHOICES,
        "side": choices.SIDE,
        "examples": choices.EXAMPLES,
        "words": [
            *(spelling(key) for key in NAMED if key != "plans"),
            *(each.usage for each in SETS.values()),
        ],
        "clocks": clocks,
        "alarms": alarms,
        "weekdays": weekdays,
        "languages": {code: str(Locale(code).language_name).capitalize() for code in LANGUAGES},
        "google_characters": GOOGLE_CHARACTERS,
    }
