"""All-day notices that explain why a feed has no events on some days."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.units import DAY_S, Span, year_days
from sunical.days import observer as terms
from sunical.events.facts import Gives
from sunical.events.lists import Event
from sunical.model import Calendar, EarlyStart, Gap, Request, Run, Solution
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.phrases import Namer

GAP, EARLY, ABSENT, END = "gap", "early", "absent", "end"
_YEAR_DAYS = 365
_WARNING_DAYS = 30

# For each state: the notice's title, and then a description of how the state ends.
_TITLES = {
    terms.MIDNIGHT_SUN: N_("Midnight sun until {last}"),
    terms.POLAR_NIGHT: N_("Polar night until {last}"),
    terms.NO_DIRECT_SUN: N_("No direct sun: it returns on {date}"),
    terms.MOON_UP: N_("Moon up all day until {last}"),
    terms.MOON_DOWN: N_("Moon down all day until {last}"),
}
_ENDINGS = {
    terms.MIDNIGHT_SUN: N_("The Sun next sets on {date} at {time}."),
    terms.POLAR_NIGHT: N_("The Sun next rises on {date} at {time}."),
    terms.NO_DIRECT_SUN: N_("The Sun next clears the skyline on {date} at {time}."),
    terms.MOON_UP: N_("The Moon next sets on {date} at {time}."),
    terms.MOON_DOWN: N_("The Moon next rises on {date} at {time}."),
}


class Notice(NamedTuple):
    identity: str  # Holds no date, so that a notice keeps its UID when it moves.
    day: int
    title: str
    description: str
    kind: str  # A run's state, such as `POLAR_NIGHT`, or else GAP, EARLY, ABSENT or END.
    event: Event | None = None  # The one that it is about, if any.
    day_count: int = 1

    def in_one_line(self) -> str:
        return f"{self.title}. {self.description}"


def notices(solution: Solution, is_alone: bool) -> list[Notice]:
    """A stay's notices. It `is_alone` if no other stay has put anything in the calendar."""
    request, absent = solution.request, solution.absent
    has_events = len(absent) < len(solution.series) or not is_alone or request.is_away
    if not request.style.notices or (request.is_away and request.plans):
        # RFC 5545 forbids a calendar with nothing in it.
        return [] if has_events else [empty_notice(Calendar.of(request))]

    is_long = len(request.span.days) >= _YEAR_DAYS and not request.is_away
    found, gaps, unexplained = [], solution.gaps, []
    if is_long:
        # A summer's gap does not explain a whole year without the event.
        explained = [gap.event for gap in gaps if gap.run.next_change_s is None]
        unexplained = [
            e for e in absent if e not in explained and not (e.facts.needs_plans or e.facts.notes)
        ]
        gaps = [gap for gap in gaps if gap.event not in unexplained]
    for run in solution.sun_runs:
        lost = [gap for gap in gaps if _replaces(request.span, run, gap)]
        found.append(run_notice(request, run, lost))
        gaps = [gap for gap in gaps if gap not in lost]
    found += [run_notice(request, run) for run in solution.moon_runs or ()]
    found += [early_start_notice(request, each) for each in solution.early_starts]
    if has_events or found:
        found += [gap_notice(request, gap) for gap in gaps]
        found += [_absence_notice(request, event) for event in unexplained if has_events]
    else:
        found.append(empty_notice(Calendar.of(request), gaps))
    if not request.is_away:
        return found + _end_notices(request, is_long)
    # Two stays under one midnight sun have a notice each. With no date in its key, a stay can move.
    key, ending = f":stay:{request.visit}", names.stay_ending(request.place)
    return [n._replace(identity=n.identity + key, title=n.title + ending) for n in found]


def _end_notices(request: Request, is_long: bool) -> list[Notice]:
    found = []
    # One month ahead, the notice would fall due before the next monthly rebuild.
    rolls_far = request.is_rolling and len(request.span.months) > 3
    # One column of a timetable can end early, as Ramadan's does. It runs out with the last.
    timed = (event for event in request.events if not event.facts.notes)
    ends = [None if event.replaces else event.facts.last_day for event in timed]
    table_end = max(filter(None, ends), default=None)
    if table_end and table_end <= request.span.last_day:
        found.append(_end_notice(request, table_end)._replace(identity="end:timetable"))
        if all(ends) or table_end == request.span.last_day:
            return found
    if request.publication.runs_out and (is_long or rolls_far):
        found.append(_end_notice(request, request.span.last_day))
    return found


def retirement_notice(calendar: Calendar, this_year: int) -> Notice:
    """All that a retired feed holds. It lasts for years, so that it shows on any day."""
    language, publication = language_of(calendar.lead), calendar.lead.publication
    name = names.calendar_name(calendar)
    title = language.say("This calendar has been retired: {name}", name=name)
    advice = language.say("No more times will come. You can unsubscribe.")
    if publication.contact:
        advice += f"\n{language.say('Contact:')} {publication.contact}"
    first_day = year_days(this_year).first_day
    last_day = max(calendar.span.last_day, year_days(this_year + 1).last_day)
    identity = f"retired:{calendar.slug}:{publication.feed_name}"
    return Notice(identity, first_day, title, advice, END, day_count=last_day - first_day + 1)


def run_notice(request: Request, run: Run, lost: Iterable[Gap] = ()) -> Notice:
    """It stands for any gaps that coincide with the run, so it names what they lose."""
    language = language_of(request)
    title, description = language.say(names.STATES[run.state]), language.say("This lasts all year.")
    if run.next_change_s is not None:
        change_s = run.local.rounded_s(np.array([run.next_change_s]), request.style.step_s)
        day, second = divmod(int(run.local.wall_s(change_s)[0]), DAY_S)
        dates = {"last": language.date(run.last_day), "date": language.date(day)}
        description = language.say(_ENDINGS[run.state], **dates, time=language.clock(second))
        if not request.is_away:  # A stay's titles name no day outside it.
            title = language.say(_TITLES[run.state], **dates)
    events = [e.event for e in lost if e.event.membership or e.cause.altitude is terms.HORIZON]
    if labels := [names.event_name(event, request.observer, language) for event in events]:
        listed = language.comma.join(labels)
        title = language.say("{state}: no {events}", state=title, events=listed)
    return _on_its_days(request, run, title, description, run.state)


def _on_its_days(request: Request, run: Run, *about: Any) -> Notice:
    """A notice on a run's first day in the span. Away from home, it lasts for all of them."""
    days = request.span.shared_with(Span(run.first_day, run.last_day)).days
    notice = Notice(run.identity, days.start, *about)
    return notice._replace(day_count=len(days)) if request.is_away else notice


def _replaces(span: Span, polar: Run, gap: Gap) -> bool:
    """Whether the two match within the span, ±1 day: dusks stop a day before dawns in summer."""
    starts = [max(run.first_day, span.first_day) for run in (polar, gap.run)]
    ends = [min(run.last_day, span.last_day) for run in (polar, gap.run)]
    if gap.event.facts.gives is Gives.PERIODS and starts[1] < starts[0]:
        return False  # Nothing else would explain the day on which a period starts but cannot end.
    return abs(starts[0] - starts[1]) <= 1 and abs(ends[0] - ends[1]) <= 1


def gap_notice(request: Request, gap: Gap) -> Notice:
    language, run = language_of(request), gap.run
    event = names.event_name(gap.event, request.observer, language)
    days = Span(run.first_day, run.last_day)
    days = days.shared_with(request.span) if request.is_away else days
    first, last = map(language.date, days)
    message = N_("No {event} from {first} to {last}")
    if run.next_change_s is None and days.first_day == request.span.first_day:
        message = N_("No {event} all year")
    elif first == last:
        message = N_("No {event} on {date}")
    title = language.say(message, event=event, date=first, first=first, last=last)
    angle = Namer(request.observer, language).angle(gap.cause.altitude)
    reason = language.say(gap.cause.reason, angle=angle)
    return _on_its_days(request, run, title, reason, GAP, gap.event)


def early_start_notice(request: Request, early: EarlyStart) -> Notice:
    language = language_of(request)
    title = language.say(
        "{event}: the period began on {date}",
        event=names.event_name(early.event, request.observer, language),
        date=language.date(early.start_day),
    )
    reason = language.say("It is left out, because a period counts on the day when it begins.")
    identity = f"early:{early.event.identity}:{early.start_day}"
    return Notice(identity, early.first_covered_day, title, reason, EARLY, early.event)


def empty_notice(calendar: Calendar, gaps: Iterable[Gap] = ()) -> Notice:
    lead, language = calendar.lead, language_of(calendar.lead)
    description = language.say(
        "From {first} to {last}, none of these occurs at {place} on the days chosen: {events}.",
        first=language.date(calendar.span.first_day),
        last=language.date(calendar.span.last_day),
        place=names.public_name(lead.place) if calendar.home else calendar.name,
        events=", ".join(event.public_text for event in lead.events),
    )
    events = names.contents(lead, language, as_typed=True)
    title = language.say("Does not occur in this period: {events}", events=events)
    lines = [description, *(gap_notice(lead, gap).in_one_line() for gap in gaps)]
    return Notice("empty", calendar.span.first_day, title, "\n".join(lines), ABSENT)


def _absence_notice(request: Request, event: Event) -> Notice:
    label = names.label(event, language_of(request))  # Name the member, not its whole set.
    alone = event._replace(label=label, membership=None)
    notice = empty_notice(Calendar.of(request._replace(events=(alone,))))
    return notice._replace(identity=f"absent:{event.identity}", event=event)


def _end_notice(request: Request, last_day: int) -> Notice:
    language = language_of(request)
    title = language.say("This calendar runs out on {date}", date=language.date(last_day))
    if contact := request.publication.contact:
        advice = language.say("Ask {contact} to renew it.", contact=contact)
    else:
        advice = language.say("Whoever publishes it needs to renew it.")
    description = f"{names.calendar_name(Calendar.of(request))}\n{advice}"
    day = max(last_day - _WARNING_DAYS, request.span.first_day)
    return Notice("end", day, title, description, END)
