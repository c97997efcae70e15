"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

import ipaddress
import json
import re
import shlex
from functools import partial
from typing import NamedTuple
from urllib.parse import quote, urlsplit

import numpy as np
import segno
from flask import request as visit

from sunical.base import limits, values
from sunical.base.findings import Finding, Setting, collected
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, Span, to_date
from sunical.events.lists import events_at, read_events
from sunical.events.outline import outline
from sunical.events.sets import CAVEAT, SETS, label_key
from sunical.model.request import Request
from sunical.model.solution import IdleChoice, Series, Solution
from sunical.options.dates import SPAN_KEYS, TABLE_SPAN, parse_day
from sunical.options.requests import make_request, span_of
from sunical.pages.rendering import common_context, render
from sunical.places.coordinates import is_position
from sunical.places.ranking import rank
from sunical.site_file import Look
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language
from sunical.text.notices import EARLY, GAP, notices
from sunical.text.phrases import Namer, Phraser
from sunical.text.remarks import Part
from sunical.text.schedule import Schedule, Wording, word
from sunical.text.timetable import grouped_by_day, state_cells
from sunical.web import addresses, controls
from sunical.web.addresses import Query, write_query
from sunical.web.controls import CONTROLS
from sunical.web.form import Form
from sunical.web.rows import ANYWHERE, MEMBERS, close_names, sources, with_keys
from sunical.web.where import Suggestion, Where, find_where, full_name, position_in, suggestions

_SHOWN_AS_DATA = ("gap", "early", "idle")  # The topics of warnings that the page words itself.
_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.
_GRAPH_DAYS = 365
_PAUSE_DAYS = 14  # An event that is away for longer begins a new season.
# RFC 6761, 6762 and 8375, and the suffixes that home routers and offices use unofficially.
_PRIVATE_NAME = re.compile(
    r"[^.]*|.*\.(localhost|local|test|invalid|internal|home\.arpa|lan|home|corp|localdomain)"
)


class Problem(NamedTuple):
    text: str
    fixes: dict[str, dict[str, str]]  # By a button's text: the fields that it changes.


class Entry(NamedTuple):
    title: str
    description: str
    clocks: list[str]  # Its start and then its reminders. An all-day entry has none.


def page(query: Query, base_url: str, root: str) -> bytes:
    """`base_url` is the one configured, if any. `root` is the prefix of links between pages."""
    with collected() as findings:
        form = Form(query)
        where, towns, is_in_doubt = _find_place(form)
        feed, observer = None, ANYWHERE
        if where:
            form.follow(where)
            if any(form.events) and not form.errors:
                parameters = {"place": [where.position]} | form.parameters()
                with form.checking(""):
                    feed = _Feed(parameters, form, base_url)
            observer = (feed.schedule.request if feed else make_request(where.place, {})).observer
    language = form.language
    faulty = sorted(form.errors, key=CONTROLS.__contains__)  # The options are last on the page.
    return render(
        "web/page.html",
        **common_context(Look(), language, root),
        form=form,
        language=language,
        offered=controls,
        sets=SETS,
        caveat=CAVEAT,
        menus=controls.menus(Namer(observer, language), language),
        limits=limits,
        duration_s=values.duration_s,
        problems={field: _problem(field, form) for field in faulty},
        where=where,
        towns=towns,
        full_name=full_name,
        is_in_doubt=is_in_doubt,
        at_place=lambda texts: events_at(read_events(texts), observer),
        outline=outline,
        phraser=Phraser(observer, language),
        namer=Namer(observer, language),
        names=names,
        observer=observer,
        feed=feed,
        warnings=[
            _sentence(found, language)
            for found in findings
            if not found.is_note
            and not (isinstance(found.topic, tuple) and found.topic[0] in _SHOWN_AS_DATA)
        ],
        address=f"{root}?{write_query(feed.parameters | form.view() if feed else form.fields())}",
        as_query=write_query,
        as_toml=partial(json.dumps, ensure_ascii=False),  # JSON's texts and lists are TOML's too.
        as_argument=shlex.quote,
        iso_date=to_date,
    )


def _find_place(form: Form) -> tuple[Where | None, list[Suggestion], bool]:
    """The place, the towns that its name could mean, and whether that name is in doubt."""
    text, where = position_in(form["place"], form.language), None
    if not text:
        return None, [], False
    with form.checking("place"):
        where = find_where(text, form["town"])
    is_in_doubt = not where or bool(where.place.doubt)
    name = where.place.query if where else "" if is_position(text) else text
    has_others = name and (is_in_doubt or rank(name).rivals)
    # A feed's address keeps the town that the feed has. For a typed name, the visitor chooses.
    where = None if is_in_doubt and form.has_new_place else where
    return where, suggestions(text) if has_others else [], is_in_doubt


def _problem(field: str, form: Form) -> Problem:
    found, language = form.errors[field], form.language
    text = form.fields().get(field, "")
    suggestions = {each: each for each in found.suggestions}
    # A set's member, such as Isha, needs its set in the list, and not in the rule.
    member = label_key(found.typed.strip("[]"))
    needed = [key for label, key in MEMBERS.items() if label_key(label) == member]
    if needed and "-" in field and text.lower() != member:
        fixes = {f"+ {language.say(SETS[key].title)}": {"add": key} for key in needed}
        return Problem(_sentence(found, language), fixes)
    if field.endswith(("-event", "-until")):  # A menu's choices are in view.
        suggestions = {}
    if field.endswith(("-rule", "-days", "dates")) and found.typed:
        text = with_keys(text, language)  # The error is about the text as it was read.
        titles = {title: with_keys(title, language) for title in close_names(found.typed, language)}
        is_english = suggestions and language.tag.startswith("en")
        # Among the few names of days, the nearest is seldom the one that was meant.
        if not field.endswith("-rule") or (titles and not is_english):
            suggestions = titles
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

    def worded(field: object) -> object:
        match field:
            case Setting(key, value) if key in CONTROLS:
                return f"“{language.translate(CONTROLS[key].label)}” {value}".strip()
            case Finding():
                return _sentence(field, language)
            case Part():
                return field.name(language)
        return field

    fields = {name: worded(field) for name, field in found.fields.items()}
    text = found._replace(fields=fields).sentence(language.translate, lambda option: option.key)
    return text[:1].upper() + text[1:]


class _Feed:
    """The feed that the form makes: its preview, its cautions, and the ways to get it."""

    def __init__(self, parameters: Query, form: Form, base_url: str) -> None:
        self.parameters, self.query = parameters, write_query(parameters)
        # Read the feed's own address, so that the preview matches the feed.
        made = addresses.feed_for(addresses.read_query(self.query.encode()), base_url)
        self.name, (self.schedule,) = made.edition.name, made.edition.schedules
        self.heading = names.calendar_name(made.calendar, as_typed=False)
        request = self.schedule.request
        solution = solve(request, made.sky, every_gap=True)

        self.week = _Week(self.schedule, form)
        # The graph's year is from the week's month on, or as near as the feed's dates allow.
        day = min(self.week.first, request.span.last_day + 1 - _GRAPH_DAYS)
        first_day = max(day - to_date(day).day + 1, request.span.first_day)
        self.days = range(first_day, first_day + _GRAPH_DAYS)
        self.paths = [_graph_path(series, self.days) for series in solution.series]
        self.seasons = _seasons(solution, self.week.home)
        self.missing = _missing_notes(solution, form.language)
        self.cautions = dict(_idle_limit(idle, request, form) for idle in solution.idle_choices)
        # By row: whether it adds nothing, as `sunset` adds nothing to `Hens=sunset`.
        kept = set(sources(request.events))
        self.covered = [row and kept.isdisjoint(row) for row in form.events]

        # With no base URL, take the visitor's own. Forwarding headers are never trusted.
        as_asked = f"{visit.scheme}://{visit.host}{quote(visit.root_path)}"
        base_url = base_url or values.base_url(as_asked)
        self.url = f"{base_url}feed/{addresses.file_stem(request)}.ics?{self.query}"
        self.is_public = _is_public(base_url)
        self.with_span = parameters | ({} if parameters.keys() & SPAN_KEYS else {"ahead": ["auto"]})
        self.csv_address, self.qr_code = addresses.csv_address(parameters), ""
        if len(url := f"{base_url}?{self.query}#subscribe") <= _QR_CHARACTERS:
            self.qr_code = segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True)


def _seasons(solution: Solution, first_day: int) -> list[int]:
    """The coming year's days to look at: where an event begins again, and the solstices."""
    found, year = set[int](), range(first_day, first_day + _GRAPH_DAYS)
    solstices = [day for day in year if f"{to_date(day):%m%d}" in ("0621", "1221")]
    for series in solution.series:
        days = np.intersect1d(series.days, year)
        found.update(days[np.diff(days, prepend=-np.inf) > _PAUSE_DAYS].tolist())
        found.update(day for day in solstices if np.isin(days, range(day, day + 7)).any())
    # One link serves for a week.
    return [day for day in sorted(found) if found.isdisjoint(range(day - 6, day))]


class _Week:
    """Seven days of a feed's timetable, with its entries: from today, or else its first day."""

    def __init__(self, feed: Schedule, form: Form) -> None:
        request, span = feed.request, feed.request.span
        week_from = partial(span_of, zone=request.observer.zone, default=TABLE_SPAN)
        today = week_from({}).first_day
        self.home = today if today in span.days else span.first_day
        week = Span(self.home, self.home + 6)
        with form.checking("on"):
            week = week_from({"from": parse_day(form["on"])}) if form["on"] else week
        is_fixed = request.publication.runs_out
        will_roll_there = not is_fixed and week.shared_with(span) != week
        shown = word(solve(request._replace(span=week))) if will_roll_there else feed

        self.entries: dict[int, list[Entry]] = {day: [] for day in week.days}
        for notice in feed.notices:
            if notice.day in week.days:
                self.entries[notice.day].append(Entry(notice.title, notice.description, []))
        cells = [(column, at) for column in shown.columns for at in range(len(column.titles))]
        for day, row in zip(shown.listed_days.tolist(), grouped_by_day(shown, cells), strict=True):
            if day in week.days:
                self.entries[day] += [_entry(shown, day, *cell) for cell in row]
        self.first = week.first_day
        self.states = state_cells(shown)
        self.is_outside = is_fixed and not any(day in span.days for day in week.days)


def _entry(schedule: Schedule, day: int, column: Wording, at: int) -> Entry:
    """One occurrence in a day's row. A time that is on another date says which."""
    series, language, clocks = column.series, schedule.language, []
    leads_s = np.array([0, *schedule.request.style.alarms_s])
    if not series.facts.all_day:
        for wall_s in series.local.wall_s(series.start_s[at] - leads_s).tolist():
            clock_day, second = divmod(wall_s, DAY_S)
            other_date = "" if clock_day == day else f"{language.date(clock_day, 'short')} "
            clocks.append(other_date + language.clock(second))
    return Entry(column.titles[at], column.descriptions[at], clocks)


def _graph_path(series: Series, days: range) -> str:
    """An SVG path, with days across and minutes down. Each occurrence is a stroke on each day."""
    starts_s, ends_s, shown = series.start_s, series.end_s, set(days)
    if series.facts.is_day_line:
        sunlit = series.solved.sun.above
        bounds_s = (days[0] - 1) * DAY_S, (days[-1] + 2) * DAY_S
        starts_s, ends_s = (s.clip(*bounds_s).astype(int) for s in (sunlit.start_s, sunlit.end_s))
        shown &= set(series.days.tolist())
    walls_s = [
        series.local.wall_s(starts_s if s is None else s).tolist() for s in (starts_s, ends_s)
    ]
    strokes = []
    for start_s, end_s in zip(*walls_s, strict=True):
        for day in sorted(shown.intersection(range(start_s // DAY_S, end_s // DAY_S + 1))):
            top_s, foot_s = max(start_s - day * DAY_S, 0), min(end_s - day * DAY_S, DAY_S)
            strokes.append(f"M{day - days[0]} {top_s // MINUTE_S}v{(foot_s - top_s) // MINUTE_S}")
    return "".join(strokes)


def _missing_notes(solution: Solution, reader: Language) -> list[str]:
    """Every event that the feed will lack, and when, in the language of the page."""
    style = solution.request.style._replace(locale=reader.locale_name, notices=True)
    request = solution.request._replace(style=style)
    absent = dict.fromkeys(names.event_name(e, request.observer, reader) for e in solution.absent)
    notes = [reader.say("Does not occur in this period: {events}", events=name) for name in absent]
    found = notices(solution._replace(request=request), is_alone=False)
    for notice in sorted(found, key=lambda notice: notice.day):
        if notice.kind in names.STATES:  # A polar run, whose title gives only its last day.
            notes.append(f"{reader.date(notice.day)} · {notice.title}")
        elif notice.kind in (GAP, EARLY):
            notes.append(notice.in_one_line())
    return notes


def _idle_limit(idle: IdleChoice, request: Request, form: Form) -> tuple[int, Problem]:
    """The number of a row in which one choice wins all year, and its warning."""
    namer, fixes = Namer(request.observer, form.language), {}
    (source,) = sources((idle.event,))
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


def _is_public(url: str) -> bool:
    """Whether Google's and Outlook's servers could reach the URL, judged by its host alone."""
    host = (urlsplit(url).hostname or "").removesuffix(".")
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return not _PRIVATE_NAME.fullmatch(host)
