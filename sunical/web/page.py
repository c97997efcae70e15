"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

import segno
from flask import Response

from sunical.base.findings import Finding, InputError, Setting, collected
from sunical.base.units import HOUR_S, MINUTE_S, to_date
from sunical.days.observer import Observer
from sunical.events.lists import parse_events
from sunical.events.names import spelling
from sunical.events.sets import CAVEAT, SETS
from sunical.formats.ics import write_feed
from sunical.model.solution import Solution
from sunical.options.dates import parse_day, today
from sunical.options.requests import check_events, make_request
from sunical.pages.rendering import common_context, render
from sunical.places.place import is_position
from sunical.site_file.look import Look
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import LANGUAGES, Language
from sunical.text.phrases import Namer
from sunical.text.schedule import Schedule, word
from sunical.web import controls
from sunical.web.addresses import feed_request, position_in
from sunical.web.controls import CONTROLS, GROUPS, RECIPES
from sunical.web.data import csv_address
from sunical.web.form import Form
from sunical.web.preview import graph_of, missing_notes, week_of
from sunical.web.query import Query, read_query, write_query
from sunical.web.replies import HTML, is_public, reply, root_path, visitors_base_url
from sunical.web.rows import NAMES, close_names, sources, with_keys
from sunical.web.where import (
    Doubt,
    Suggestion,
    Where,
    doubt_about,
    find_where,
    full_name,
    suggestions,
)

_ANYWHERE = Observer(0, 0, "UTC", "precise", 0, None)  # Words the rows until there is a place.
_SHOWN_AS_DATA = ("gap", "early", "idle")  # The topics of warnings that the page words itself.

GOOGLE_CHARACTERS = 256  # Google Calendar is reported to fail silently on a longer URL.
_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.


class Offer(NamedTuple):
    solution: Solution
    schedule: Schedule
    url: str
    is_public: bool
    feed_href: str
    almanac_href: str
    csv_href: str
    qr_code: str  # A data URI of a QR code that opens this page on a phone.


def page(query: Query) -> Response:
    with collected() as findings:
        form = Form(query)
        context = _context(form, findings)
    html = render("web/page.html", **common_context(Look(), form.language, root_path()), **context)
    # Private: the page depends on Accept-Language and, with no base URL, on the Host header.
    return reply(html, HTML, "private, no-cache")


def _context(form: Form, findings: list[Finding]) -> dict[str, object]:
    language = form.language
    where, towns, is_in_doubt = _find_place(form, findings)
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
    return dict(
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
        sentences=[controls.sentence(texts, observer, language) for texts in row_events],
        offer=offer,
        warnings=[
            _sentence(found, language)
            for found in findings
            if not found.is_note
            and not (isinstance(found.topic, tuple) and found.topic[0] in _SHOWN_AS_DATA)
        ],
        address=f"{root_path()}?{write_query(address)}",
        link=lambda **changes: f"{root_path()}?{write_query(form.as_query(**changes))}",
        date=language.date,
        iso_date=to_date,
    )


def _find_place(form: Form, findings: list[Finding]) -> tuple[Where | None, list[Suggestion], bool]:
    """The place, the towns that its name could mean, and whether that name is in doubt."""
    text, where, doubt = position_in(form["place"], form.language), None, Doubt.GREAT
    if not text:
        return None, [], False
    with form.checking("place"):
        where = find_where(text, form["town"])
        # A warning says that the name is also a region's or an airport's, for example.
        doubt = max(
            doubt_about(text, form["town"], where),
            Doubt.REAL if any(not each.is_note for each in findings) else Doubt.NONE,
        )
    # A feed's address keeps the town that the feed has. For a typed name, the visitor chooses.
    if doubt is Doubt.GREAT and form.has_new_place:
        where = None
    towns = suggestions(text) if doubt and not is_position(text) else []
    return where, towns, doubt >= Doubt.REAL


def _view(form: Form) -> Query:
    """What the page's address holds besides the feed's parameters."""
    is_implied = form["lang"] == controls.page_language(form["locale"])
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
        "reminders": controls.reminders(form["alarm"], form.language),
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
        "menus": controls.setting_menus(form.language, form["alarm"], form["locale"]),
        "row_menus": controls.row_menus(observer, form.language),
        "minutes_label": lambda name: controls.minutes_label(name, form.language),
        "language": form.language,
        "words": list(map(spelling, NAMES)),
        "languages": {
            code: (controls.locale_name(code), controls.browser_locale(code)) for code in LANGUAGES
        },
        "google_characters": GOOGLE_CHARACTERS,
    }


def make_offer(parameters: Query) -> Offer:
    """Build the offer by parsing the feed's own URL, so that the preview matches the feed."""
    query, base_url, root = write_query(parameters), visitors_base_url(), root_path()
    request = feed_request(read_query(query.encode()))
    check_events(request)
    solution = solve(request)
    schedule = word(solution)
    write_feed(schedule, stamp_s=0)  # This warns if the feed is too large for Google.
    return Offer(
        solution=solution,
        schedule=schedule,
        url=f"{base_url}feed.ics?{query}",
        is_public=is_public(base_url),
        feed_href=f"{root}feed.ics?{query}",
        almanac_href=f"{root}almanac?{query}",
        csv_href=root + csv_address(parameters),
        qr_code=_qr_code(f"{base_url}?{query}#subscribe"),
    )


def _qr_code(url: str) -> str:
    if len(url) > _QR_CHARACTERS:
        return ""
    return str(segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True))


class Problem(NamedTuple):
    text: str
    fixes: dict[str, dict[str, str]]  # By a link's text: the fields that it changes.


def problem(field: str, error: InputError, form: Form) -> Problem:
    language, text = form.language, ",".join(form.as_query().get(field, []))
    suggestions = {each: each for each in error.finding.suggestions}
    if field.endswith(("-rule", "-days")) and error.finding.typed:
        text = with_keys(text, language)  # The error is about the text as it was read.
        titles = close_names(error.finding.typed, language)
        if titles and not (suggestions and language.tag.startswith("en")):
            suggestions = {title: with_keys(title, language) for title in titles}
    # The last occurrence, since the word may also be in a label.
    typed = list(re.finditer(re.escape(error.finding.typed), text, re.IGNORECASE))[-1:]
    fixes = {
        title: {field: text[: match.start()] + meant + text[match.end() :]}
        for title, meant in suggestions.items()
        for match in typed
    }
    return Problem(_sentence(error.finding, language), fixes)


def _sentence(found: Finding, language: Language) -> str:
    """A finding for a visitor, to whom an option is a control with a label."""

    def spell(option: Setting) -> str:
        label = CONTROLS[option.key].label if option.key in CONTROLS else option.key
        return f"“{language.translate(label)}” {option.value}".strip()

    text = found.sentence(language.translate, spell)
    return text[:1].upper() + text[1:]


def idle_limits(
    solution: Solution, form: Form, row_events: list[list[str]]
) -> Iterator[tuple[int, Problem]]:
    """A warning for each row, by its number, in which one choice wins all year."""
    language = form.language
    namer = Namer(solution.request.observer, language)
    for idle in solution.idle_choices:
        (source,) = sources((idle.event,))
        number = next((at for at, events in enumerate(row_events, 1) if source in events), 1)
        fixes = {}
        if idle.typed_s and idle.meant_s:
            hours, minutes = divmod(idle.typed_s // MINUTE_S, 60)
            typed = rf"(?<![\d:])0?{hours}(:{minutes:02}(?!\s*p)(\s*am)?|\s*am)"
            meant = f"{idle.meant_s // HOUR_S}:{minutes:02}"
            fixes[namer.clock(idle.meant_s)] = {
                f"e{number}-{field}": re.sub(typed, meant, text, flags=re.IGNORECASE)
                for field, text in form.rows[number - 1].items()
                if field in ("rule", "not_before", "not_after")
            }
        text = language.say(
            "One choice wins on every day of the year: {winner}.", winner=namer.part(idle.winner)
        )
        yield number, Problem(text, fixes)
