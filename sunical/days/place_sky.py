"""One observer's solved days, and how far beyond a span to solve them.

A margin of a few days is nearly always enough. But a polar night can begin months before the span.
Code that needs more days calls `SolarDays.look_further`, and is run again with a wider margin.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import TypeVar

from sunical.base.limits import DURATION_DAYS
from sunical.base.units import DAY_S, Span
from sunical.days.observer import Observer
from sunical.days.solar_days import Margin, MarginTooNarrow, SolarDays

Answer = TypeVar("Answer")

_DAILY = Margin(days=5, doubtful_days=2, is_widest=False)
_MONTHLY = Margin(days=50, doubtful_days=32, is_widest=False)
_YEARLY = Margin(days=372, doubtful_days=0, is_widest=True)  # The Sun repeats itself each year.


class PlaceSky:
    """A cache of solved days, so that a place's feeds and pages can share the work."""

    def __init__(self, observer: Observer) -> None:
        self.observer = observer
        self._solved = lru_cache(maxsize=16)(partial(SolarDays, observer))

    def days(self, span: Span) -> SolarDays:
        """The days with the narrowest margin, for results that depend on the span alone."""
        return self._solved(span, _DAILY)

    def with_enough_margin(
        self, solve: Callable[[SolarDays], Answer], span: Span, shift_s: int = 0
    ) -> Answer:
        """Call `solve`, widening the margin as needed. `shift_s` is the event's total offset."""
        # Doubled, because both ends of a period can be moved. The longest allowed offset is used
        # whatever the real one, so that events share their solved days.
        extra_days = 2 * DURATION_DAYS if shift_s >= DAY_S else 0

        def attempt(margin: Margin) -> Answer:
            return solve(self._solved(span, margin._replace(days=margin.days + extra_days)))

        for margin in (_DAILY, _MONTHLY):
            with suppress(MarginTooNarrow):
                return attempt(margin)
        return attempt(_YEARLY)
