"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

from datetime import timedelta

from flask import Response

from sunical.base.units import to_date
from sunical.days.observer import Observer
from sunical.events.lists import parse_events
from sunical.events.names import spelling
from sunical.events.sets import CAVEAT, SETS
from sunical.options.dates import parse_day, today
from sunical.options.requests import make_request
from sunical.pages.rendering import common_context, render
from sunical.places.place import is_position
from sunical.site_file.look import Look
from sunical.text import names
from sunical.text.language import LANGUAGES
from sunical.web import locales, menus
from sunical.web.base_url import root_path
from sunical.web.form import Form
from sunical.web.graph import graph_of
from sunical.web.missing import missing_notes
from sunical.web.offer import GOOGLE_CHARACTERS, Offer, make_offer
from sunical.web.pasted import position_in
from sunical.web.preview import week_of
from sunical.web.problems import idle_limits, problem
from sunical.web.query import Query, write_query
from sunical.web.recipes import RECIPES
from sunical.web.replies import HTML, reply
from sunical.web.rows import NAMES, sources
from sunical.web.settings import GROUPS
from sunical.web.where import (
    Doubt,
    Suggestion,
    Where,
    doubt_about,
    find_where,
    full_name,
    suggestions,
)
from sunical.web.worker import warnings

_ANYWHERE = Observer(0, 0, "UTC", "precise", 0, None)  # Words the rows until there is a place.
_SHOWN_AS_DATA = ("gap", "early", "idle")  # The topics of warnings that the page words itself.


def page(query: Query) -> Response:
    form = Form(query)
    language = form.language
    where, towns, is_in_doubt = _find_place(form)
    if where:
        form.follow(where)
    row_events = form.row_events()
    parameters = form.parameters(row_events)

    offer, observer, address = None, _ANYWHERE, form.as_query()
    if where and any(row_events) and not form.errors:
        with form.checking(""):
            parameters = {"place": [where.position]} | parameters
            offer = make_offer(parameters)
            observer, address = offer.schedule.request.observer, parameters | _view(form)
        form.blame_row(row_events)
    if where and not offer:
        observer = make_request(where.place, {}).observer

    preview = _preview(offer, form, row_events) if offer else {"cautions": {}, "covered": []}
    html = render(
        "web/page.html",
        **common_context(Look(), language, root_path()),
        **_lists(form, observer),
        **preview,
        form=form,
        problems={field: problem(field, error, form) for field, error in form.errors.items()},
        where=where,
        towns=towns,
        full_name=full_name,
        is_in_doubt=is_in_doubt,
        position=names.position(observer, language),
        zone=observer.zone,
        sentences=[menus.sentence(texts, observer, language) for texts in row_events],
        offer=offer,
        warnings=[
            str(record)
            for record in warnings()
            if not (isinstance(record.topic, tuple) and record.topic[0] in _SHOWN_AS_DATA)
        ],
        address=f"{root_path()}?{write_query(address)}",
        link=lambda **changes: f"{root_path()}?{write_query(form.as_query(**changes))}",
        date=language.date,
        iso_date=to_date,
    )
    # Private: the page depends on Accept-Language and, with no base URL, on the Host header.
    return reply(html, HTML, "private, no-cache")


def _find_place(form: Form) -> tuple[Where | None, list[Suggestion], bool]:
    """The place, the towns that its name could mean, and whether that name is in doubt."""
    text, where, doubt = position_in(form["place"], form.language), None, Doubt.GREAT
    if not text:
        return None, [], False
    with form.checking("place"):
        where = find_where(text, form["town"])
        # A warning says that the name is also a region's or an airport's, for example.
        doubt = max(
            doubt_about(text, form["town"], where), Doubt.REAL if warnings() else Doubt.NONE
        )
    # A feed's address keeps the town that the feed has. For a typed name, the visitor chooses.
    if doubt is Doubt.GREAT and form.has_new_place:
        where = None
    towns = suggestions(text) if doubt and not is_position(text) else []
    return where, towns, doubt >= Doubt.REAL


def _view(form: Form) -> Query:
    """What the page's address holds besides the feed's parameters."""
    is_implied = form["lang"] == locales.page_language(form["locale"])
    return {"lang": [] if is_implied else form.all("lang"), "on": form.all("on")}


def _preview(offer: Offer, form: Form, row_events: list[list[str]]) -> dict[str, object]:
    schedule, asked = offer.schedule, None
    with form.checking("on"):
        day = parse_day(form["on"]) if form["on"] else None
        asked = today(schedule.request.observer.zone) + day if isinstance(day, timedelta) else day
    week, kept = week_of(schedule, asked), sources(schedule.request.events)
    return {
        "heading": names.calendar_name(schedule.request, schedule.language, as_typed=False),
        "week": week,
        "graph": graph_of(schedule, min(week.entries), form.language),
        "missing": missing_notes(offer.solution, form.language),
        "reminders": menus.reminders(form["alarm"], form.language),
        "cautions": dict(idle_limits(offer.solution, form, row_events)),
        # The rows that add nothing, as `sunset` adds nothing to `Hens=sunset`.
        "covered": [
            number
            for number, texts in enumerate(row_events, 1)
            if texts and set(sources(parse_events(texts))).isdisjoint(kept)
        ],
    }


def _lists(form: Form, observer: Observer) -> dict[str, object]:
    return {
        "recipes": RECIPES,
        "sets": SETS,
        "caveat": CAVEAT,
        "groups": GROUPS,
        "menus": menus.setting_menus(form),
        "row_menus": menus.row_menus(observer, form.language),
        "minutes_label": lambda name: menus.minutes_label(name, form.language),
        "translate": form.language.translate,
        "words": list(map(spelling, NAMES)),
        "languages": {
            code: (menus.locale_name(code), locales.browser_locale(code)) for code in LANGUAGES
        },
        "google_characters": GOOGLE_CHARACTERS,
    }
