"""What the person who asked is told about a solution: findings, and a summary of each rule."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.findings import Finding, finding, show
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, to_date
from sunical.days.observer import Observer
from sunical.events.facts import Gives
from sunical.events.lists import Event
from sunical.events.names import row_of
from sunical.events.node import Node
from sunical.events.sets import label_key
from sunical.model import PLACEHOLDERS, IdleChoice, Request, Series, Solution
from sunical.text import names
from sunical.text.language import Language, language_for
from sunical.text.phrases import Namer

NOTICED = "notices"  # The key of a warning whose subject also has a notice in the feed.
_CONGREGATION = re.compile(r"(?:jumuah(?: jamaah| iqamah)?|(\w+) (?:jamaah|iqamah))(?: \d)?")
_RUNS_LISTED = 12
_IDLE = N_("One choice wins on every day of the year: {winner}.")
_BEFORE_PRAYER = N_("At {place}, {event} is before {prayer} on {dates}. Check that this is meant.")
_MOON_BY_DATE = N_(
    "In {choice}(), the Moon goes by the date, as planets and stars do: a moonset at 02:00 is "
    "compared with the evening after it. For a night's moonless hours, write dark and moon-down."
)
_BRACES = N_(
    "{word} stays as it is in the label {label}. "
    "A label takes only {{plan}}, in an event that uses plans."
)
_TRIMMED = N_(
    "{text} would overlap the one before it, first on {date}, so it starts where that one ends. "
    "Shorten it, or keep it to some days."
)
_GRAZES = N_(
    "At {place} the Sun only grazes an angle on some days, first on {date}. There '{method}' can "
    "be minutes off, or lose or invent an event. Use the method 'precise'."
)


class Part(NamedTuple):
    """A part of a rule, as a field of a message. The server names it in the reader's language."""

    node: Node
    observer: Observer

    def name(self, language: Language) -> str:
        return Namer(self.observer, language).part(self.node)

    def __str__(self) -> str:
        return self.name(language_for(None, None, 1))


def remarks(solution: Solution) -> Iterator[Finding]:
    """What a set took from the place, and what the rules give that may not have been meant."""
    request, english = solution.request, language_for(None, None, 1)
    place = request.place.name
    for series in solution.series:
        yield from _about_rule(series.event)
        yield from _about_times(series, request)
    for event in request.events:
        if event.membership and (runs := [gap.run for gap in solution.gaps if gap.event == event]):
            yield finding(
                f"At {place} there is no {event.label} from {to_date(runs[0].first_day)} to "
                f"{to_date(runs[0].last_day)}{', nor on some later days' if runs[1:] else ''}.",
                hint=event.membership.remedy,
                key=NOTICED,
                topic=("gap", event),
            )
    yield from _early_congregations(solution)
    for early in solution.early_starts:
        covered, began = to_date(early.first_covered_day), english.date(early.start_day)
        yield finding(
            f"At {place}, {show(early.event.text)} leaves out a period that covers {covered}, "
            f"because it began on {began}. Choose that day too, or split the period into days, "
            "as in daylight and 00:00..23:59.",
            key=NOTICED,
            topic=("early", early.event),
        )
    yield from (_about_choice(idle, request) for idle in solution.idle_choices)


def _about_choice(idle: IdleChoice, request: Request) -> Finding:
    winner, rule = Part(idle.winner, request.observer), show(idle.event.text)
    where, topic = (request.place.name, rule), ("idle", idle.choice)
    found = finding(_IDLE, winner=winner, rule=rule, where=where, topic=topic)
    if not (idle.typed_s and idle.meant_s):
        return found
    hour, minute = divmod(idle.typed_s // MINUTE_S, 60)
    morning = rf"(?i)(?<![\d:])0?{hour}(:{minute:02}(?!\s*p)(\s*am)?|\s*am)"
    typed, meant = re.search(morning, idle.event.text), f"{idle.meant_s // HOUR_S}:{minute:02}"
    return found._replace(typed=typed[0] if typed else "", suggestions=(meant,))


def _early_congregations(solution: Solution) -> Iterator[Finding]:
    """These may be slips, or two prayers may be combined."""
    by_key: dict[str, list[Series]] = {}
    for each in sorted(solution.series, key=lambda each: -each.event.rank):
        by_key.setdefault(label_key(each.event.label), []).append(each)
    for key, parts in by_key.items():
        found = _CONGREGATION.fullmatch(key)
        if found and (prayers := by_key.get(found[1] or "dhuhr")):
            series, prayer = Series.joined(*parts), Series.joined(*prayers)
            days, ours, its = np.intersect1d(series.days, prayer.days, return_indices=True)
            early = days[series.start_s[ours] < prayer.start_s[its]]
            runs = np.split(early, np.flatnonzero(np.diff(early) > 1) + 1) if early.size else []
            ends = (dict.fromkeys(map(to_date, run[[0, -1]].tolist())) for run in runs)
            if dates := ["..".join(map(str, each)) for each in ends]:
                yield finding(
                    _BEFORE_PRAYER,
                    place=solution.request.place.name,
                    event=series.event.label,
                    prayer=prayer.event.label,
                    dates=", ".join(dates[:_RUNS_LISTED] + ["…"] * (len(dates) > _RUNS_LISTED)),
                    topic=("congregation", solution.request.observer, key),
                )


def _about_rule(event: Event) -> Iterator[Finding]:
    if event.membership:
        told = (note for note in event.membership.notes if note.is_logged)
        yield from (finding(note.message, minutes=note.minutes, is_note=True) for note in told)
    for choice in (each for each in event.choices if each.mixes_sun_and_moon):
        yield finding(_MOON_BY_DATE, choice=choice.which)
    # Braces in a label are plain text, but these were probably meant to be filled in.
    for name in re.findall(r"\{([^{}]+)\}", event.label):
        if name != "plan" if event.facts.needs_plans else name in PLACEHOLDERS:
            hint = 'Put the others in a title, as in --title "{event} at {start}".'
            yield finding(_BRACES, word=show(f"{{{name}}}"), label=show(event.label), hint=hint)


def _about_times(series: Series, request: Request) -> Iterator[Finding]:
    if (day := series.first_trimmed_day) is not None:
        topic: object = ("trimmed", series.event.node)
        yield finding(_TRIMMED, text=show(series.event.text), date=to_date(day), topic=topic)
    if (day := series.first_grazing_day) is not None:
        place, method = request.place.name, request.observer.method
        topic = ("grazes", request.observer)
        yield finding(_GRAZES, place=place, date=to_date(day), method=method, topic=topic)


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
