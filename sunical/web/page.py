"""The page at `/`. It works without JavaScript; its script only refetches it after a change."""

import ipaddress
import json
import re
import shlex
from collections.abc import Iterator
from functools import partial
from urllib.parse import quote, urlsplit

import numpy as np
import segno
from flask import request as visit

from sunical.base import limits, values
from sunical.base.findings import Finding, Setting, collected
from sunical.base.units import DAY_S, MINUTE_S, Span, to_date, to_day
from sunical.events.lists import events_at
from sunical.events.outline import outline
from sunical.events.sets import CAVEAT, SETS, label_key
from sunical.model import Series, Solution
from sunical.options.dates import TABLE_SPAN, parse_day, today
from sunical.options.requests import make_request, span_of
from sunical.pages.rendering import common_context, render
from sunical.site_file import Look
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.language import Language
from sunical.text.notices import EARLY, GAP, notices
from sunical.text.phrases import Namer, Phraser
from sunical.text.remarks import NOTICED, Part
from sunical.text.schedule import Schedule, word
from sunical.text.timetable import grouped_by_day, timetable
from sunical.web import addresses, controls, rows
from sunical.web.addresses import Query, write_query
from sunical.web.form import Form

_QR_CHARACTERS = 800  # A denser code is too fine for a camera at this size.
_GRAPH_DAYS = 365
_PAUSE_DAYS = 14  # An event that is away for longer begins a new season.
# RFC 6761, 6762 and 8375, and the suffixes that home routers and offices use unofficially.
_PRIVATE_NAME = re.compile(
    r"[^.]*|.*\.(localhost|local|test|invalid|internal|home\.arpa|lan|home|corp|localdomain)"
)


def page(query: Query, base_url: str, root: str) -> bytes:
    """`base_url` is the one configured, if any. `root` is the prefix of links between pages."""
    with collected() as findings:
        form, feed = Form(query), None
        if form.where and any(form.events) and not form.errors:
            with form.checking(""):
                feed = _Feed(form, base_url)
    request = feed.schedule.request if feed else form.where and make_request(form.where, {})
    # Missing events are left to the feed's notices, which name them all.
    warnings = [found for found in findings if not found.is_note and found.key != NOTICED]
    language, observer = form.language, request.observer if request else rows.ANYWHERE
    return render(
        "web/page.html",
        **common_context(Look(), language, root),
        form=form,
        feed=feed,
        address=f"{root}?{write_query(form.parameters() | form.view if feed else form.fields())}",
        faulty=sorted(form.errors, key=controls.CONTROLS.__contains__),  # Options are last.
        warnings=[(key, found) for found in warnings if (key := form.control_of(found))],
        cautions=[_sentence(language, found) for found in warnings if not form.control_of(found)],
        sentence=partial(_sentence, language),
        fixes=partial(_fixes, form),
        language=language,
        observer=observer,
        offered=controls,
        menus=controls.menus(Namer(observer, language), language),
        sets=SETS,
        caveat=CAVEAT,
        limits=limits,
        duration_s=values.duration_s,
        at_place=partial(events_at, observer=observer),
        outline=outline,
        phraser=Phraser(observer, language),
        namer=Namer(observer, language),
        names=names,
        addresses=addresses,
        as_toml=partial(json.dumps, ensure_ascii=False),  # JSON's texts and lists are TOML's too.
        as_argument=shlex.quote,
        iso_date=to_date,
    )


def _sentence(language: Language, found: Finding) -> str:
    """A finding for a visitor, to whom an option is a control with a label."""

    def worded(field: object) -> object:
        match field:
            case Setting(key, value):
                label = controls.CONTROLS[key].label if key in controls.CONTROLS else key
                return f"“{language.translate(label)}” {value}".strip()
            case Finding():
                return _sentence(language, field)
        return field.name(language) if isinstance(field, Part) else field

    fields = {name: worded(field) for name, field in found.fields.items()}
    text = found._replace(fields=fields).sentence(language.translate)
    return text[:1].upper() + text[1:]


def _fixes(form: Form, found: Finding, field: str) -> dict[str, dict[str, str]]:
    """The buttons that mend a field. By each one's text: the fields that it changes."""
    language, text = form.language, form.fields().get(field, "")
    # A set's member, such as Isha, needs its set in the list, and not in the rule.
    member = label_key(found.typed.strip("[]"))
    needed = [key for label, key in rows.MEMBERS.items() if label_key(label) == member]
    if needed and "-" in field and text.lower() != member:
        return {f"+ {language.say(SETS[key].title)}": {"add": key} for key in needed}
    if not found.typed or field.endswith(("-event", "-until")):  # A menu's choices are in view.
        return {}
    meant = {each: each for each in found.suggestions}
    if field.endswith(("-rule", "-days", "dates")):
        text = rows.with_keys(text, language)  # The error is about the text as it was read.
        close, is_english = rows.close_names(found.typed, language), language.tag.startswith("en")
        # Among the few names of days, the nearest is seldom the one that was meant.
        if not field.endswith("-rule") or (close and not (meant and is_english)):
            meant = close
    # Its last occurrence, since the word may also be in a label. A time field pads 9:30 with a 0.
    around = re.fullmatch(rf"(?is)(.*){re.escape(found.typed)}(.*)", text)
    start = re.sub(r"\b0$", "", around[1]) if around else ""
    return {title: {field: start + each + around[2]} for title, each in meant.items() if around}


class _Feed:
    """The feed that the form makes: its preview, what it lacks, and the ways to get it."""

    def __init__(self, form: Form, base_url: str) -> None:
        self.query = write_query(form.parameters())
        # Read the feed's own address, so that the preview matches the feed.
        made = addresses.feed_for(addresses.read_query(self.query.encode()), base_url)
        self.name, (self.schedule,) = made.edition.name, made.edition.schedules
        self.heading = names.calendar_name(made.calendar, as_typed=False)
        self.preview, request = _Preview(self.schedule, form), self.schedule.request
        style = request.style._replace(locale=form.language.locale_name, notices=True)
        for_reader = solve(request._replace(style=style), made.sky, every_gap=True)
        self.missing = list(_missing(for_reader, form.language))
        # By row: whether it adds nothing, as `sunset` adds nothing to `Hens=sunset`.
        kept = set(rows.sources(request.events))
        self.covered = [row and kept.isdisjoint(row) for row in form.events]

        # With no base URL, take the visitor's own. Forwarding headers are never trusted.
        as_asked = f"{visit.scheme}://{visit.host}{quote(visit.root_path)}"
        base_url = base_url or values.base_url(as_asked)
        self.url = f"{base_url}feed/{addresses.file_stem(request)}.ics?{self.query}"
        self.is_public = _is_public(base_url)
        self.qr_code = ""
        if len(url := f"{base_url}?{self.query}#subscribe") <= _QR_CHARACTERS:
            self.qr_code = segno.make_qr(url, error="L").svg_data_uri(light="#fff", omitsize=True)


def _missing(solution: Solution, reader: Language) -> Iterator[str]:
    """Every event that the feed will lack, and when."""
    observer = solution.request.observer
    for name in dict.fromkeys(names.event_name(e, observer, reader) for e in solution.absent):
        yield reader.say("Does not occur in this period: {events}", events=name)
    for notice in sorted(notices(solution, is_alone=False), key=lambda notice: notice.day):
        if notice.kind in names.STATES:  # A polar run, whose title gives only its last day.
            yield f"{reader.date(notice.day)} · {notice.title}"
        elif notice.kind in (GAP, EARLY):
            yield notice.in_one_line()


def _is_public(url: str) -> bool:
    """Whether Google's and Outlook's servers could reach the URL, judged by its host alone."""
    host = (urlsplit(url).hostname or "").removesuffix(".")
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return not _PRIVATE_NAME.fullmatch(host)


class _Preview:
    """A week of a feed's timetable, from today or else its first day, and a graph of its year."""

    def __init__(self, feed: Schedule, form: Form) -> None:
        request, span, zone = feed.request, feed.request.span, feed.request.observer.zone
        current = to_day(today(zone))
        home = current if current in span.days else span.first_day
        week, self.seasons = Span(home, home + 6), _seasons(feed.solution, home)
        if form["on"]:
            with form.checking("on"):
                week = span_of({"from": parse_day(form["on"])}, zone, TABLE_SPAN)
        self.table = timetable(feed, week.days, blank="")

        # The graph's year is from the week's month on, or as near as the feed's dates allow.
        day = min(week.first_day, span.last_day + 1 - _GRAPH_DAYS)
        first_day = max(day - to_date(day).day + 1, span.first_day)
        self.year = range(first_day, first_day + _GRAPH_DAYS)
        columns = (each.source for each in self.table.columns if each.source)
        self.traces = [(column, _graph_path(column.series, self.year)) for column in columns]

        is_fixed, shared = request.publication.runs_out, week.shared_with(span)
        self.is_outside = is_fixed and not shared.days
        if not is_fixed and shared != week:  # The feed will roll there.
            self.table = timetable(word(solve(request._replace(span=week))), week.days, blank="")
        # By day, in order of time: each occurrence's column, and its place in that.
        shown = self.table.schedule
        cells = [(column, at) for column in shown.columns for at in range(len(column.titles))]
        by_day = zip(shown.listed_days.tolist(), grouped_by_day(shown, cells), strict=True)
        self.rows = {day: row for day, row in by_day if row and day in week.days}

    def clocks(self, series: Series, at: int, day: int) -> list[str]:
        """An occurrence's start and then its reminders. A time on another date says which."""
        request, language = self.table.schedule.request, self.table.schedule.language
        walls_s = series.local.wall_s(series.start_s[at] - np.array([0, *request.style.alarms_s]))
        return [
            f"{language.date(on, 'short')} " * (on != day) + language.clock(second)
            for on, second in (divmod(each, DAY_S) for each in walls_s.tolist())
            if not series.facts.all_day
        ]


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


def _graph_path(series: Series, days: range) -> str:
    """An SVG path, with days across and minutes down. Each occurrence is a stroke on each day."""
    spells_s, shown = [series.start_s, series.end_s], set(days)
    if series.facts.is_day_line:  # Draw its daylight. A polar day's can lack a start or an end.
        sunlit, bounds_s = series.solved.sun.above, ((days[0] - 1) * DAY_S, (days[-1] + 2) * DAY_S)
        spells_s = [each.clip(*bounds_s).astype(int) for each in (sunlit.start_s, sunlit.end_s)]
        shown &= set(series.days.tolist())
    walls_s = [series.local.wall_s(each).tolist() for each in spells_s if each is not None]
    strokes = []
    for start_s, end_s in zip(walls_s[0], walls_s[-1], strict=True):
        for day in sorted(shown.intersection(range(start_s // DAY_S, end_s // DAY_S + 1))):
            top_s, foot_s = max(start_s - day * DAY_S, 0), min(end_s - day * DAY_S, DAY_S)
            strokes.append(f"M{day - days[0]} {top_s // MINUTE_S}v{(foot_s - top_s) // MINUTE_S}")
    return "".join(strokes)
