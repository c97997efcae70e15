"""The server's limits on one request, checked before anything is solved.

The limits keep the slowest requests under about two seconds: `tests/benchmark/serve.py` times them.
"""

from collections.abc import Collection
from math import ceil

from sunical.base import N_, limits
from sunical.base.errors import Message, dual
from sunical.base.units import DAY_S, Span
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.options.workload import workload

_DAYS = 3660  # Ten years.
_MEGABYTES = 8
_SOLVED_DAYS = 80_000
_SKYLINE_STEPS = 550_000  # Enough for a rolling feed with a skyline of one point per degree.
_STEPS_A_DAY = 100  # A skyline's fixed cost. Each of its points adds one step.
_ROUNDING_DAYS = 31


def check_work(request: Request, fixed_days: int = 0, given: Collection[str] = ()) -> None:
    """Refuse a request over the limits. `fixed_days`, if set, are solved instead of the span.

    `given` holds the keys of the request's options, so that an error can name its field.
    """
    first_day, days = request.span.first_day, len(request.span.days)
    span_key = next((key for key in ("days", "years", "ahead") if key in given), "to")
    _check(days, _DAYS, "days", span_key)
    # Rounded up, or a rolling feed that passes in a short month could be refused in a long one.
    days = ceil((fixed_days or days) / _ROUNDING_DAYS) * _ROUNDING_DAYS
    request = request._replace(span=Span(first_day, first_day + days - 1))
    work = workload(request)
    _check(work.dates, limits.DATES, "dates")
    _check(ceil(work.megabytes), _MEGABYTES, "MB, by an upper estimate")
    _check(work.solved_days, _SOLVED_DAYS, "days to solve, over all its events")
    skyline_key = "horizon" if "horizon" in given else "obstacle"
    _check(_skyline_steps(request), _SKYLINE_STEPS, "steps along its skyline", skyline_key)


def _skyline_steps(request: Request) -> int:
    """The cost of the skyline: one search, and a second for events offset by a day or more."""
    if not (skyline := request.observer.skyline):
        return 0
    searches = 2 if any(event.facts.shift_s >= DAY_S for event in request.events) else 1
    days = workload(request._replace(events=DEFAULT_EVENTS[:1])).solved_days
    return searches * days * (_STEPS_A_DAY + len(skyline))


def _check(amount: int, limit: int, what: str, field: str = "events") -> None:
    if amount > limit:
        raise dual(
            f"this comes to {amount:,} {what}, and this server's limit is {limit:,}. Ask for less, "
            "split it into several addresses, or run sunical on your own computer.",
            Message(N_("This is too much work for this server. Choose fewer events or dates.")),
            key=field,
        )
