"""Estimates of a request's size and work, made before anything is solved."""

from itertools import pairwise
from typing import NamedTuple

from sunical.base import limits
from sunical.base.findings import InputError
from sunical.days.observer import Skyline
from sunical.events.facts import Gives
from sunical.model.placeholders import Pattern
from sunical.model.request import Request

_PLAIN_EVENT_BYTES, _ALARM_BYTES = 260, 90
_PLACEHOLDER_BYTES = 20  # For each placeholder. {event} and {place} add their text's length.
_MARGIN_DAYS = 750  # The most days that are solved outside the span.


class Workload(NamedTuple):
    """Upper estimates."""

    occurrences: int
    megabytes: float  # The feed's size.
    solved_days: int  # Days that may be solved, counted once for each name in the expressions.
    dates: int  # Dates, ranges and festivals that choose days.


def workload(request: Request) -> Workload:
    days, style = len(request.span.days), request.style
    occurrences, size_bytes = 0, 0
    for event in request.events:
        per_day = max(2, len(event.node.terms)) if event.facts.gives is Gives.PERIODS else 1
        if request.observer.skyline and per_day > 1 and event.facts.follows_skyline:
            per_day += _steep_rises(request.observer.skyline)
        # A generated name is up to three times as long as its expression.
        name_bytes = len(event.label.encode()) or 3 * len(event.text)
        text_bytes = {"event": name_bytes, "place": len(request.place.name.encode())}
        title_bytes = _bytes(style.title, text_bytes) if style.title else name_bytes
        description_bytes = _bytes(style.description, text_bytes) if style.description else 0
        alarms_bytes = len(style.alarms_s) * (_ALARM_BYTES + title_bytes)
        each_bytes = _PLAIN_EVENT_BYTES + title_bytes + description_bytes + alarms_bytes
        occurrences += days * per_day
        size_bytes += days * per_day * each_bytes
    names = sum(len(event.node.terms) for event in request.events)
    dates = sum(len(each.named) for each in request.day_filters)
    return Workload(occurrences, size_bytes / 1e6, names * (days + _MARGIN_DAYS), dates)


def check_workload(request: Request) -> None:
    work = workload(request)
    limits.check(work.dates, limits.DATES, "dates")
    if work.megabytes > limits.FEED_MEGABYTES:
        raise InputError(
            f"this could come to {work.occurrences:,} events and {work.megabytes:,.0f} MB, over "
            f"the limit of {limits.FEED_MEGABYTES} MB. Use a shorter span or fewer events."
        )
    if work.solved_days > limits.SOLVED_DAYS:
        raise InputError(
            f"these events need {work.solved_days:,} days solved, over the limit of "
            f"{limits.SOLVED_DAYS:,}. Use a shorter span or simpler events."
        )


def _bytes(pattern: Pattern, text_bytes: dict[str, int]) -> int:
    filled = sum(_PLACEHOLDER_BYTES + text_bytes.get(name, 0) for name in pattern.names)
    return len("".join(pattern.literals).encode()) + filled


def _steep_rises(skyline: Skyline) -> int:
    """Half the number of rises over 45°. Each can hide the Sun once more in a day."""
    steps = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(skyline)]
    return sum(up_degrees > across_degrees for across_degrees, up_degrees in steps) // 2
