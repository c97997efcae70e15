"""All-day notices, which keep a feed from ever falling silent without a word."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sunical.base.marking import N_
from sunical.base.units import DAY_S
from sunical.days.solar_days import MIDNIGHT_SUN, NO_DIRECT_SUN, POLAR_NIGHT
from sunical.events.facts import Follows
from sunical.events.lists import Event
from sunical.model.request import Request, days_of, gaps_of
from sunical.solve.gaps import Gap
from sunical.solve.runs import MOON_DOWN, MOON_UP, Run, moon_runs, sun_runs
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.namer import Namer

_YEAR_DAYS = 365
_WARNING_DAYS = 30

# The title, and how the run ends.
_RUNS = {
    MIDNIGHT_SUN: (N_("Midnight sun until {last}"), N_("The Sun next sets on {date} at {time}.")),
    POLAR_NIGHT: (N_("Polar night until {last}"), N_("The Sun next rises on {date} at {time}.")),
    NO_DIRECT_SUN: (
        N_("No direct sun: it returns on {date}"),
        N_("The Sun next clears the skyline on {date} at {time}."),
    ),
    MOON_UP: (N_("Moon up all day until {last}"), N_("The Moon next sets on {date} at {time}.")),
    MOON_DOWN: (
        N_("Moon down all day until {last}"),
        N_("The Moon next rises on {date} at {time}."),
    ),
}


class Notice(NamedTuple):
    identity: str  # Holds no date, so that a notice keeps its UID when it moves.
    day: int
    title: str
    description: str


def notices(request: Request, has_events: bool, absent: Collection[Event] = ()) -> list[Notice]:
    """`absent` are the events that have no occurrence in the span."""
    is_long = request.last_day - request.first_day + 1 >= _YEAR_DAYS
    found, gaps, unexplained = [], [], []
    if request.notices:
        solved = days_of(request)
        polar = sun_runs(solved) if _follows(request, Follows.SUN_ALTITUDE) else []
        lunar = moon_runs(solved) if uses_the_moon(request) else []
        gaps = gaps_of(request)
        if is_long:
            # A summer's gap does not explain a whole year without the event.
            explained = [gap.event for gap in gaps if gap.run.next_change_s is None]
            unexplained = [event for event in absent if event not in explained]
            gaps = [gap for gap in gaps if gap.event not in unexplained]
        for run in polar:
            found.append(_polar_notice(request, run, gaps))
            gaps = [gap for gap in gaps if not _coincide(request, gap.run, run)]
        found += [_run_notice(request, run) for run in lunar]
    if has_events or found:
        found += [_gap_notice(request, gap) for gap in gaps]
        found += [_absence_notice(request, event) for event in unexplained if has_events]
    else:  # RFC 5545 forbids a calendar with nothing in it.
        found.append(_empty_notice(request, gaps))
    if request.notices and request.runs_out and is_long:
        found.append(_end_notice(request))
    return found


def gap_notes(request: Request) -> list[str]:
    """For a sheet or a table: when each event is missing, and what a set cannot know."""
    gaps = [_in_one_line(_gap_notice(request, gap)) for gap in gaps_of(request)]
    return gaps + names.caveats(request, language_of(request))


def uses_the_moon(request: Request) -> bool:
    return _follows(request, Follows.MOON_HORIZON)


def _follows(request: Request, what: Follows) -> bool:
    return any(what in event.facts.follows for event in request.events)


def _run_notice(request: Request, run: Run) -> Notice:
    language = language_of(request)
    day = max(run.first_day, request.first_day)
    if run.next_change_s is None:
        never = language.say("This lasts all year.")
        return Notice(run.identity, day, language.say(names.STATES[run.state]), never)
    local = run.solved.local
    wall_s = int(local.wall_s(local.rounded_s(np.array([run.next_change_s]), request.step_s))[0])
    fields = {
        "last": language.date(run.last_day),
        "date": language.date(wall_s // DAY_S),
        "time": language.clock(wall_s % DAY_S),
    }
    title, description = (language.say(message, **fields) for message in _RUNS[run.state])
    return Notice(run.identity, day, title, description)


def _polar_notice(request: Request, run: Run, gaps: list[Gap]) -> Notice:
    """It serves for the gaps that coincide with it, and so names any set's members among them."""
    language, notice = language_of(request), _run_notice(request, run)
    events = [gap.event for gap in gaps if _coincide(request, gap.run, run)]
    if labels := ", ".join(names.label(event, language) for event in events if event.membership):
        title = language.say("{state}: no {events}", state=notice.title, events=labels)
        return notice._replace(title=title)
    return notice


def _coincide(request: Request, first: Run, second: Run) -> bool:
    """Within the span, and to a day: the last dusk of a summer comes a day before its last dawn."""
    starts = [max(run.first_day, request.first_day) for run in (first, second)]
    ends = [min(run.last_day, request.last_day) for run in (first, second)]
    return abs(starts[0] - starts[1]) <= 1 and abs(ends[0] - ends[1]) <= 1


def _gap_notice(request: Request, gap: Gap) -> Notice:
    language, run = language_of(request), gap.run
    event = names.event_name(gap.event, request.observer, language)
    first, last = language.date(run.first_day), language.date(run.last_day)
    if run.next_change_s is None:
        title = language.say("No {event} all year", event=event)
    elif first == last:
        title = language.say("No {event} on {date}", event=event, date=first)
    else:
        title = language.say(
            "No {event} from {first} to {last}", event=event, first=first, last=last
        )
    reason = language.say(
        gap.cause.reason, angle=Namer(request.observer, language).angle(gap.cause.altitude)
    )
    return Notice(run.identity, max(run.first_day, request.first_day), title, reason)


def _in_one_line(notice: Notice) -> str:
    return f"{notice.title}. {notice.description}"


def _empty_notice(request: Request, gaps: list[Gap]) -> Notice:
    language = language_of(request)
    description = language.say(
        "From {first} to {last}, none of these occurs at {place} on the days chosen: {events}.",
        first=language.date(request.first_day),
        last=language.date(request.last_day),
        place=request.place_name,
        events=", ".join(event.text for event in request.events),
    )
    title = language.say(
        "Does not occur in this period: {events}", events=names.contents(request, language)
    )
    reasons = [_in_one_line(_gap_notice(request, gap)) for gap in gaps]
    return Notice("empty", request.first_day, title, "\n".join([description, *reasons]))


def _absence_notice(request: Request, event: Event) -> Notice:
    label = names.label(event, language_of(request))  # A set's member is named for itself.
    alone = event._replace(label=label, membership=None)
    notice = _empty_notice(request._replace(events=(alone,)), gaps=[])
    return notice._replace(identity=f"absent:{event.node.canonical}")


def _end_notice(request: Request) -> Notice:
    language = language_of(request)
    title = language.say("This calendar runs out on {date}", date=language.date(request.last_day))
    if request.contact:
        advice = language.say("Ask {contact} to renew it.", contact=request.contact)
    else:
        advice = language.say("Whoever publishes it needs to build it again.")
    description = f"{names.calendar_name(request, language)}\n{advice}"
    return Notice("end", request.last_day - _WARNING_DAYS, title, description)
