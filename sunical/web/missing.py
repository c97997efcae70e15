"""Every event that a feed will lack, and when, in the language of the page."""

import numpy as np

from sunical.base.units import Span
from sunical.events.facts import Follows
from sunical.model.solution import Run, Series, Solution
from sunical.text import names
from sunical.text.language import Language, language_of
from sunical.text.notices import early_start_notice, gap_notice


def missing_notes(solution: Solution, reader: Language) -> list[str]:
    style = solution.request.style._replace(locale=reader.locale_name)
    request = solution.request._replace(style=style)
    language, observer = language_of(request), request.observer

    notes = [(gap.run.first_day, gap_notice(request, gap).in_one_line()) for gap in solution.gaps]
    for early in solution.early_starts:
        notes.append((early.start_day, early_start_notice(request, early).in_one_line()))
    polar = [(run, Follows.SUN_ALTITUDE) for run in solution.sun_runs]
    polar += [(run, Follows.MOON_HORIZON) for run in solution.moon_runs or ()]
    for run, follows in polar:
        lost = [
            names.event_name(series.event, observer, language)
            for series in solution.series
            if follows in series.facts.follows and _is_lost(series, run, solution)
        ]
        if lost:
            first, last = language.date(run.first_day), language.date(run.last_day)
            when = language.say(
                "No {event} from {first} to {last}", event=", ".join(lost), first=first, last=last
            )
            notes.append((run.first_day, f"{when}. {language.say(names.STATES[run.state])}."))
    never = [
        language.say(
            "Does not occur in this period: {events}",
            events=names.event_name(series.event, observer, language),
        )
        for series in solution.series
        if not series.days.size
    ]
    return never + [note for _, note in sorted(notes)]


def _is_lost(series: Series, run: Run, solution: Solution) -> bool:
    """Whether a polar run takes an event away, and no gap of the event's own says so."""
    request = solution.request
    span = Span(
        max(run.first_day, request.span.first_day), min(run.last_day, request.span.last_day)
    )
    # On a long run's first and last days, an event can still occur.
    days = np.array(span.days[1:-1] or span.days)
    last_days = series.days if series.end_s is None else series.local.clock_day(series.end_s)
    return bool(
        (series.facts.days & request.days).allows(days, request.observer).any()
        and not ((series.days <= days[-1]) & (last_days >= days[0])).any()
        and not any(
            gap.event == series.event and gap.run.first_day <= days[0] <= gap.run.last_day
            for gap in solution.gaps
        )
    )
