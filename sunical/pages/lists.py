"""The pages that are lists: a trip's days, and the PDFs of plans and of positions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from sunical.days.place_sky import PlaceSky
from sunical.formats.tables import DARK_MARK
from sunical.model import Calendar, Request
from sunical.outputs import Feed, Formats, Output, edition_of
from sunical.pages.feeds import Ending, Offer, midnight_s
from sunical.pages.pdf import paper_for, pdf_of, sheets_pdf
from sunical.pages.rendering import common_context, render
from sunical.pages.sheets import printed_in
from sunical.pages.tables import Line, date_range, lines_of, listed
from sunical.site_file import Look
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.schedule import Edition, Schedule
from sunical.text.timetable import grouped_by_day, state_cells, timetable


def trip_outputs(
    trip: Calendar, feeds: Mapping[str, Feed], look: Look, path: Path, root: str, formats: Formats
) -> list[Output]:
    """A PDF of each feed, and the trip's page at `path`. They keep the stops that are over."""
    pdfs = {name: path.with_name(name).with_suffix(".pdf") for name in feeds if formats.pdf}

    @cache
    def whole(name: str) -> Edition:
        calendar = feeds[name].calendar
        return feeds[name].edition if calendar.whole() is calendar else edition_of(calendar.whole())

    def pdf(name: str) -> bytes:
        return pdf_of([trip_page(whole(name).calendar, [whole(name)], look)], look)

    def page() -> bytes:
        language = language_of(trip.lead)
        offers = {name: Offer(whole(name).calendar, language, quote(name)) for name in feeds}
        links = [(offers[name].contents, quote(each.name)) for name, each in pdfs.items()]
        editions = list(map(whole, feeds))
        return trip_page(trip, editions, look, root, offers=list(offers.values()), pdfs=links)

    outputs = [Output(each, partial(pdf, name)) for name, each in pdfs.items()]
    return [*outputs, Output(path, page)] if formats.html else outputs


def table_pdf(edition: Edition, paper: str) -> bytes:
    """What `sunical table` prints: a trip's page, or the sheets that cover the span."""
    calendar = edition.calendar
    look = Look(paper=paper or paper_for(calendar.lead))
    if not calendar.home:
        return pdf_of([trip_page(calendar, [edition], look)], look)
    fixed = calendar.home._replace(is_rolling=False)
    spans = {s.shared_with(fixed.span) for y in fixed.span.years for s in printed_in(fixed, y)}
    return sheets_pdf(calendar, sorted(spans), look, PlaceSky(fixed.observer))


def trip_page(
    trip: Calendar, editions: Sequence[Edition], look: Look, root: str = "", **links: object
) -> bytes:
    """`editions` are those of its feeds, and `links` its `offers` and `pdfs`."""
    language, stays = language_of(trip.lead), dict[object, list[Schedule]]()
    for schedule in (each for edition in editions for each in edition.schedules):
        request = schedule.request
        stays.setdefault((request.span, request.observer), []).append(schedule)
    notes = [text for edition in editions for text in edition.caveats]
    notes += [names.conditions(s[0].request.observer, language, True) for s in stays.values()]
    last = max((edition.calendar for edition in editions), key=lambda each: each.span.last_day)
    return render(
        "trip.html",
        **common_context(look, language, root) | {"offers": [], "pdfs": []} | links,
        place=trip.name,
        choices=[],  # It prints as it is.
        ending=Ending(last, language),
        stays=[_stay(schedules, language) for schedules in stays.values()],
        notes=dict.fromkeys(notes),
    )


def _stay(schedules: list[Schedule], language: Language) -> dict[str, object]:
    """One stop, with every feed's events there."""
    request, lines = schedules[0].request, defaultdict[int, list[Line]](list)
    lit = language.say("Direct sun") if request.observer.skyline else language.say("Daylight")
    zone, rows = request.observer.zone, {}
    for schedule in schedules:
        days, solved, polar = schedule.listed_days, schedule.solution.solved, state_cells(schedule)
        lengths = language.lengths(solved.printed_lengths_s(language.step_s)[solved.row_on(days)])
        found = [line for column in timetable(schedule).columns for line in lines_of(column)]
        by_day = zip(days.tolist(), lengths, grouped_by_day(schedule, found), strict=True)
        for day, length, own in by_day:
            state = polar.get(day) or " ".join([lit, length.replace(" ", "\u00a0")])
            date = f"{language.date(day, 'short-weekday')} {language.date(day, 'short')}"
            lasts = f"data-from={midnight_s(day, zone)} data-until={midnight_s(day + 1, zone)}"
            rows[day] = f'<tr {lasts}><th scope="row">{date} <small>{state}</small><td>'
            lines[day] += own
    return {
        "name": names.place_name(request.place, language),
        "about": " · ".join(filter(None, (names.area(request.place, language), zone))),
        "period": date_range(language, request.span, "short"),
        "body": Markup(
            "\n".join(rows[d] + (listed(lines[d]) or names.NOTHING) for d in sorted(rows))
        ),
        "notes": dict.fromkeys(note for each in schedules for note in each.gap_notes),
    }


def list_pdf(
    title: str, cells: list[list[str]], footer: str, request: Request, paper: str, way: str = ""
) -> bytes:
    """A plain table, whose first row is its headings. `way` can be "landscape"."""
    look = Look(paper=f"{paper or paper_for(request)} {way}".strip())
    context = common_context(look, language_of(request), root="") | {"dark_mark": DARK_MARK}
    return pdf_of([render("list.html", **context, title=title, cells=cells, footer=footer)], look)
