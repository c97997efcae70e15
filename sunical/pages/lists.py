"""The two pages that are lists: a trip's days, and the light for each of the user's plans."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote

from sunical.formats.tables import plan_cells
from sunical.model.plan import PlanLight
from sunical.model.request import Calendar
from sunical.pages.rendering import common_context, render
from sunical.site_file.look import Look
from sunical.text import names, whereabouts
from sunical.text.language import Language, language_of
from sunical.text.schedule import Edition, Schedule
from sunical.text.timetable import grouped_by_day


class _Time(NamedTuple):
    start_s: int
    name: str
    text: str


class _Day(NamedTuple):
    date: str
    state: str  # "Polar night" and the like, or else the day's length.
    times: list[_Time]


class _Stay(NamedTuple):
    name: str
    about: str
    days: dict[int, _Day]
    notes: dict[str, None]


def trip_page(trip: Calendar, feeds: Mapping[str, Edition], look: Look, root: str = "") -> bytes:
    """`feeds` are by file name. One whose name is empty gets no link."""
    language, stays = language_of(trip.lead), dict[object, _Stay]()
    for part in (part for feed in feeds.values() for part in feed.schedules):
        place = part.request.place
        about = " · ".join(filter(None, (whereabouts.area(place, language), place.observer.zone)))
        name = whereabouts.place_name(place, language)
        key = part.request.span, place.observer
        _add_days(stays.setdefault(key, _Stay(name, about, {}, {})), part, language)
    parts = [part for feed in feeds.values() for part in feed.schedules]
    notes = [text for feed in feeds.values() for text in feed.caveats]
    return render(
        "trip.html",
        look.templates,
        **common_context(look, language, root),
        place=trip.name,
        period=" – ".join(dict.fromkeys(map(language.date, trip.span))),
        stays=list(stays.values()),
        feeds=[
            (
                feed.name,
                names.contents(feed.calendar.lead, language),
                quote(name),
                feed.calendar.lead.publication.url,
            )
            for name, feed in feeds.items()
            if name
        ],
        notes=dict.fromkeys([*notes, *(part.conditions for part in parts)]),
    )


def _add_days(stay: _Stay, part: Schedule, language: Language) -> None:
    times: list[_Time] = []
    for column in part.columns:
        # An all-day event's cell is its whole title.
        labels = [""] * len(column.names) if column.series.facts.all_day else column.names
        times += map(_Time, column.series.start_s.tolist(), labels, column.cells)
    lit = language.say("Direct sun") if part.request.observer.skyline else language.say("Daylight")
    days, daylight = part.listed_days, part.daylight
    lengths = language.lengths(daylight.printed_lengths_s[daylight.row_on(days)])
    for day, length, found in zip(days.tolist(), lengths, grouped_by_day(part, times), strict=True):
        state = part.polar_cells.get(day) or " ".join([lit, length.replace(" ", "\u00a0")])
        date = f"{language.date(day, 'short-weekday')} {language.date(day, 'short')}"
        listed = stay.days.setdefault(day, _Day(date, state, [])).times
        listed[:] = sorted({*listed, *found})
    stay.notes.update(dict.fromkeys(part.gap_notes))


def plans_page(rows: list[PlanLight], language: Language, footer: str, look: Look) -> bytes:
    headings, *cells = plan_cells(rows, language)
    context = common_context(look, language, root="")
    return render("plans.html", **context, headings=headings, rows=cells, notes=[footer])
