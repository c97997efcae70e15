"""What the person who asked is told about a solution: warnings, and a summary of each rule."""

import re

import numpy as np

from sunical.base.errors import log
from sunical.base.findings import show
from sunical.base.units import DAY_S, to_date
from sunical.days.calendars import UMM_AL_QURA_DAYS
from sunical.days.observer import Observer
from sunical.events.facts import Gives
from sunical.events.lists import Event
from sunical.events.names import row_of
from sunical.model.placeholders import PLACEHOLDERS
from sunical.model.request import Request
from sunical.model.solution import Series, Solution
from sunical.text import names
from sunical.text.language import language_for
from sunical.text.phrases import Namer


def warn(solution: Solution) -> None:
    request, place = solution.request, solution.request.place.name
    for event in request.events:
        _warn_of_placeholders(event)
        runs = [gap.run for gap in solution.gaps if gap.event == event]
        if event.membership and runs:
            log.warning(
                "At %s there is no %s from %s to %s%s. %s",
                place, event.label, to_date(runs[0].first_day), to_date(runs[0].last_day),
                ", nor on some later days" if runs[1:] else "", event.membership.remedy,
                extra={"topic": ("gap", event)},
            )  # fmt: skip
    span, known = request.span, UMM_AL_QURA_DAYS
    if (span.first_day < known.first_day or known.last_day < span.last_day) and request.uses_hijri:
        log.warning(
            "The Umm al-Qura calendar covers %s to %s. Outside it, Hijri dates are from the "
            "arithmetic calendar, which can differ by two days.",
            *map(to_date, known),
        )
    for early in solution.early_starts:
        log.warning(
            "At %s, %s leaves out a period that covers %s, because it began on %s. "
            "Choose that day too, or split the period into days, as in daylight and 00:00..23:59.",
            place, show(early.event.text), to_date(early.first_covered_day),
            language_for(None, None, 1).date(early.start_day),
            extra={"topic": ("early", early.event)},
        )  # fmt: skip
    for idle in solution.idle_choices:
        namer = Namer(request.observer, language_for(None, None, 1))
        advice = "Check the rule."
        if idle.typed_s and idle.meant_s:
            advice = f"Did you mean {namer.clock(idle.meant_s)} for {namer.clock(idle.typed_s)}?"
        log.warning(
            "At %s, %s wins on every day of the year in %s. %s",
            place, namer.part(idle.winner), show(idle.event.text), advice,
            extra={"topic": ("idle", idle.choice)},
        )  # fmt: skip


def warn_of_overlaps_and_grazing(series: Series, observer: Observer) -> None:
    if series.first_trimmed_day is not None:
        log.warning(
            "%s would overlap the one before it, first on %s, so it starts where that one ends. "
            "Shorten it, or keep it to some days.",
            show(series.event.text), to_date(series.first_trimmed_day),
            extra={"topic": ("trimmed", series.event.node)},
        )  # fmt: skip
    if series.first_grazing_day is not None:
        log.warning(
            "At %g,%g the Sun only grazes an angle on some days, first on %s. There '%s' can "
            "be minutes off, or lose or invent an event. Use the method 'precise'.",
            observer.latitude, observer.longitude, to_date(series.first_grazing_day),
            observer.method,
            extra={"topic": ("grazes", observer)},
        )  # fmt: skip


def _warn_of_placeholders(event: Event) -> None:
    """Braces in a label are plain text, but these were probably meant to be filled in."""
    for name in re.findall(r"\{([^{}]+)\}", event.label):
        if name != "plan" if event.facts.needs_plans else name in PLACEHOLDERS:
            log.warning(
                "%s stays as it is in the label %s. A label takes only {plan}, in an event that "
                'uses plans. Put the others in a title, as in --title "{event} at {start}".',
                show(f"{{{name}}}"), show(event.label),
            )  # fmt: skip


def summaries(solved: list[Series], request: Request) -> list[str]:
    """A line for each rule that the user wrote. Sets and bare names such as `sunset` get none."""
    by_event: dict[Event, list[Series]] = {}
    for series in solved:
        if not series.event.membership and (series.event.label or not row_of(series.event.node)):
            by_event.setdefault(series.event, []).append(series)
    return [_summary(by_place, request) for by_place in by_event.values()]


def _summary(by_place: list[Series], request: Request) -> str:
    english, series = language_for(None, None, request.style.step_s), by_place[0]
    count = sum(len(each.days) for each in by_place)
    figures = [{0: "Never occurs", 1: "Occurs once"}.get(count, f"Occurs {count:,} times")]
    if count and series.facts.gives is not Gives.SUMMARY:
        clocks_s = np.concatenate([e.local.wall_s(e.start_s) - e.days * DAY_S for e in by_place])
        noun = "" if series.end_s is None else " start"
        for word, clock_s in (("earliest", clocks_s.min()), ("latest", clocks_s.max())):
            days_later, second = divmod(int(clock_s), DAY_S)
            mark = f" ({days_later:+})" if days_later else ""
            figures.append(f"{word}{noun} {english.clock(second)}{mark}")
    if count and series.end_s is not None:
        lengths_s = np.concatenate([e.end_s - e.start_s for e in by_place if e.end_s is not None])
        days, rest_s = divmod(int(lengths_s.max()), DAY_S)
        figures.append(f"longest {f'{days}d ' if days else ''}{english.length(rest_s)}")
    return f"{names.rule_in_words(series.event, request.observer, english)}. {', '.join(figures)}."
