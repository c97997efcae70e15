"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

import re
from typing import NamedTuple

import segno
from flask import Response

from sunical.base.findings import Finding, Setting, collected
from sunical.base.units import HOUR_S, MINUTE_S, to_date
from sunical.days.observer import Observer
from sunical.events.lists import parse_events
from sunical.events.sets import CAVEAT, SETS
from sunical.model.request import Request
from sunical.model.solution import IdleChoice
from sunical.options.dates import parse_day
from sunical.options.requests import make_request
from sunical.pages.rendering import common_context, render
from sunical.places.place import is_position
from sunical.site_file.look import Look
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language
from sunical.text.phrases import Namer
from sunical.web import controls, preview
from sunical.web.addresses import feed_for, position_in
from sunical.web.controls import CONTROLS
from sunical.web.data import csv_address
from sunical.web.form import Form
from sunical.web.query import Query, read_query, write_query
from sunical.web.replies import HTML, given_base_url, is_public, reply, root_path, visitors_base_url
from sunical.web.rows import close_names, sources, with_keys
from sunical.web.where import Suggestion, Where, find_where, full_name, suggestions

_ANYWHERE = Observer(0, 0, "UTC", "precise", 0, None)  # Words the rows until there is a place.
_SHOWN_AS_DATA = ("gap", "early", "idle")  # The topics of warnings that the page words itself.
_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.


class Problem(NamedTuple):
    text: str
    fixes: dict[str, dict[str, str]]  # By a link's text: the fields that it changes.


def page(query: Query) -> Response:
    with collected() as findings:
        form = Form(query)
        where, towns, is_in_doubt = _find_place(form)
        if where:
            form.follow(where)
        parameters, feed, observer = form.parameters(), None, _ANYWHERE
        if where and any(form.events) and not form.errors:
            with form.checking(""):
                feed = _Feed({"place": [where.position]} | parameters, form)
        if where:
            observer = (feed.schedule.request if feed else make_request(where.place, {})).observer
    language, root = form.language, root_path()
    html = render(
        "web/page.html",
        **common_context(Look(), language, root),
        form=form,
        language=language,
        offered=controls,
        sets=SETS,
        caveat=CAVEAT,
        menus=controls.menus(observer, language, form["alarm"], form["locale"]),
        problems={field: _problem(field, found, form) for field, found in form.errors.items()},
        where=where,
        towns=towns,
        full_name=full_name,
        is_in_doubt=is_in_doubt,
        position=names.position(observer, language),
        zone=observer.zone,
        sentences=[controls.sentence(texts, observer, language) for texts in form.events],
        feed=feed,
        warnings=[
            _sentence(found, language)
            for found in findings
            if not found.is_note
            and not (isinstance(found.topic, tuple) and found.topic[0] in _SHOWN_AS_DATA)
        ],
        address=f"{root}?{write_query(feed.parameters | form.view() if feed else form.as_query())}",
        link=lambda **changes: f"{root}?{write_query(form.as_query(**changes))}",
        iso_date=to_date,
    )
    # Private: the page depends on Accept-Language and, with no base URL, on the Host header.
    return reply(html, HTML, "private, no-cache")


class _Feed:
    """The feed that the form makes: its preview, its cautions, and the ways to get it."""

    def __init__(self, parameters: Query, form: Form) -> None:
        self.parameters, self.query = parameters, write_query(parameters)
        # Read the feed's own address, so that the preview matches the feed.
        made = feed_for(read_query(self.query.encode()), given_base_url())
        self.name, (self.schedule,) = made.edition.name, made.edition.schedules
        self.heading = names.calendar_name(made.calendar, as_typed=False)
        request = self.schedule.request
        solution = solve(request, made.sky)

        asked = None
        with form.checking("on"):
            asked = parse_day(form["on"]) if form["on"] else None
        self.week = preview.Week(self.schedule, asked)
        self.days = preview.graph_days(request.span, self.week.first)
        self.paths = [preview.graph_path(series, self.days) for series in solution.series]
        self.missing = preview.missing_notes(solution, form.language)
        self.cautions = dict(_idle_limit(idle, request, form) for idle in solution.idle_choices)
        # By row: whether it adds nothing, as `sunset` adds nothing to `Hens=sunset`.
        kept = set(sources(request.events))
        self.covered = [row and kept.isdisjoint(sources(parse_events(row))) for row in form.events]

        base_url = visitors_base_url()
        self.url, self.is_public = f"{base_url}feed.ics?{self.query}", is_public(base_url)
        self.csv_address, self.qr_code = csv_address(parameters), ""
        if len(url := f"{base_url}?{self.query}#subscribe") <= _QR_CHARACTERS:
            self.qr_code = segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True)


def _find_place(form: Form) -> tuple[Where | None, list[Suggestion], bool]:
    """The place, the towns that its name could mean, and whether that name is in doubt."""
    text, where = position_in(form["place"], form.language), None
    if not text:
        return None, [], False
    with form.checking("place"):
        where = find_where(text, form["town"])
    is_in_doubt = not where or bool(where.place.doubt)
    has_others = where.has_namesakes if where else not is_position(text)
    # A feed's address keeps the town that the feed has. For a typed name, the visitor chooses.
    where = None if is_in_doubt and form.has_new_place else where
    return where, suggestions(text) if has_others else [], is_in_doubt


def _problem(field: str, found: Finding, form: Form) -> Problem:
    language, text = form.language, ",".join(form.as_query().get(field, []))
    suggestions = {each: each for each in found.suggestions}
    if field.endswith(("-rule", "-days")) and found.typed:
        text = with_keys(text, language)  # The error is about the text as it was read.
        titles = close_names(found.typed, language)
        if titles and not (suggestions and language.tag.startswith("en")):
            suggestions = {title: with_keys(title, language) for title in titles}
    # The last occurrence, since the word may also be in a label.
    typed = list(re.finditer(re.escape(found.typed), text, re.IGNORECASE))[-1:]
    fixes = {
        title: {field: text[: match.start()] + meant + text[match.end() :]}
        for title, meant in suggestions.items()
        for match in typed
    }
    return Problem(_sentence(found, language), fixes)


def _sentence(found: Finding, language: Language) -> str:
    """A finding for a visitor, to whom an option is a control with a label."""

    def spell(option: Setting) -> str:
        label = CONTROLS[option.key].label if option.key in CONTROLS else option.key
        return f"“{language.translate(label)}” {option.value}".strip()

    text = found.sentence(language.translate, spell)
    return text[:1].upper() + text[1:]


def _idle_limit(idle: IdleChoice, request: Request, form: Form) -> tuple[int, Problem]:
    """The number of a row in which one choice wins all year, and its warning."""
    namer, (source,), fixes = Namer(request.observer, form.language), sources((idle.event,)), {}
    number = next((at for at, events in enumerate(form.events, 1) if source in events), 1)
    if idle.typed_s and idle.meant_s:
        hours, minutes = divmod(idle.typed_s // MINUTE_S, 60)
        typed = rf"(?<![\d:])0?{hours}(:{minutes:02}(?!\s*p)(\s*am)?|\s*am)"
        meant = f"{idle.meant_s // HOUR_S}:{minutes:02}"
        fixes[namer.clock(idle.meant_s)] = {
            f"e{number}-{field}": re.sub(typed, meant, text, flags=re.IGNORECASE)
            for field, text in form.rows[number - 1].items()
            if field in ("rule", "not_before", "not_after")
        }
    winner = namer.part(idle.winner)
    text = namer.say("One choice wins on every day of the year: {winner}.", winner=winner)
    return number, Problem(text, fixes)
