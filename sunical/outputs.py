"""What a run can write. An `Output` is a path and a way to make it, so nothing is listed twice."""

from collections.abc import Callable
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from sunical.base import N_
from sunical.base.findings import note, warn
from sunical.base.units import Span, to_date, to_day
from sunical.days.place_sky import PlaceSky
from sunical.formats.ics import write_feed, write_retired_feed
from sunical.model import Calendar
from sunical.options.dates import month_start, now_s, today
from sunical.solve.calendar import solve_stays
from sunical.text.schedule import Edition, word_stays

LARGE_BYTES = 1_000_000  # Google's limit for an import, and reportedly for a subscription.
_FEWEST_MONTHS_AHEAD = 13  # So that a feed which is rebuilt once a year does not run out.
_TOO_LARGE = N_(
    "The feed for {name} is {megabytes} MB, and Google Calendar may refuse one over 1 MB. "
    "Use a shorter span or fewer events."
)


class Output(NamedTuple):
    path: Path
    make: Callable[[], bytes]  # If it makes nothing, the file is removed.


class Formats(NamedTuple):
    """What a run writes beside its feeds."""

    html: bool = True
    pdf: bool = False
    paper: str = ""  # Empty means the size that is usual at each place.


def edition_of(calendar: Calendar, sky: PlaceSky | None = None) -> Edition:
    return word_stays(calendar, solve_stays(calendar, sky))


class Feed:
    """A calendar as it is published. It is solved and written once, when first asked for."""

    def __init__(
        self, calendar: Calendar, sky: PlaceSky | None = None, stamp_s: int | None = None
    ) -> None:
        self.calendar = calendar  # As it was asked for. The edition's span can be shorter.
        self.sky = sky or PlaceSky(calendar.lead.observer)
        self._stamp_s = now_s() if stamp_s is None else stamp_s

    @property
    def edition(self) -> Edition:
        return self._fitted[0]

    def write(self) -> bytes:
        return self._fitted[1]

    def retired(self) -> bytes:
        this_year = today(self.calendar.lead.observer.zone).year
        return write_retired_feed(self.calendar, this_year, self._stamp_s)

    @cached_property
    def _fitted(self) -> tuple[Edition, bytes]:
        edition = edition_of(self.calendar, self.sky)
        data = write_feed(edition, self._stamp_s)
        spans = self._shorter_spans() if len(data) > LARGE_BYTES else []
        for span in spans:
            expected_bytes = len(data) * len(span.days) / len(edition.calendar.span.days)
            if len(data) > LARGE_BYTES and (expected_bytes <= LARGE_BYTES or span == spans[-1]):
                # Rolling, so that pages and sheets still have whole years.
                edition = edition_of(self.calendar.each(is_rolling=True).over(span), self.sky)
                data = write_feed(edition, self._stamp_s)
        if spans:
            first, last = map(to_date, edition.calendar.span)
            note(
                f"The feed for {edition.name} covers {first} to {last}, since Google Calendar may "
                "refuse one over 1 MB. A span that you give is never shortened."
            )
        if len(data) > LARGE_BYTES:
            warn(_TOO_LARGE, name=edition.name, megabytes=f"{len(data) / 1e6:.1f}")
        return edition, data

    def _shorter_spans(self) -> list[Span]:
        """A default span less one month after another: the past ones, and then the far ones."""
        span, current = self.calendar.span, today(self.calendar.lead.observer.zone)
        if not self.calendar.is_default_span:
            return []
        this_month = to_day(month_start(current))
        nearest_end = to_day(month_start(current, _FEWEST_MONTHS_AHEAD + 1) - timedelta(1))
        starts = [days[0] for days in span.months[1:] if days[0] <= this_month]
        ends = [days[-1] for days in span.months[-2::-1] if days[-1] >= nearest_end]
        return [Span(day, span.last_day) for day in starts] + [Span(this_month, e) for e in ends]
