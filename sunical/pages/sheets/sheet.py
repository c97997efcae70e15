"""Printable sheets: a year of one feed's events, and the words that explain them."""

from functools import cached_property

from sunical.base.units import to_date, year_days
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.pages.sheets.blocks import Block
from sunical.pages.sheets.layout import Column, Grid, Listing, grids, listing, one_grid
from sunical.solve.runs import MOON_DOWN, MOON_UP
from sunical.text import names
from sunical.text.language import language_of
from sunical.text.notices import notices

_LONGEST_HEADING = 9  # Letters.


def years_of(request: Request) -> range:
    return range(to_date(request.first_day).year, to_date(request.last_day).year + 1)


def part_in(year: int, request: Request) -> Request:
    first_day, last_day = year_days(year)
    return request._replace(
        first_day=max(request.first_day, first_day), last_day=min(request.last_day, last_day)
    )


class Sheet:
    """For a request whose span lies within one year. It solves nothing until it is printed."""

    def __init__(self, request: Request) -> None:
        self._request, self._language = request._replace(title=None), language_of(request)
        self.title = names.contents(request, self._language)
        self.zone = request.observer.zone

    @cached_property
    def parts(self) -> list[Grid | Listing]:
        """Each starts a new page: the daily events as grids, then the others as a list."""
        daily = [column for column in self._columns if column.is_daily and not column.is_void]
        rare = [column for column in self._columns if not column.is_daily]
        if self._request.events == DEFAULT_EVENTS and len(daily) == len(DEFAULT_EVENTS):
            self._shorten_headings()
            return [one_grid(self._request, daily, must_fit_a_page=True)]
        return [*grids(self._request, daily), *([listing(self._request, rare)] if rare else [])]

    @cached_property
    def notes(self) -> list[str]:
        """Which days the sheet leaves out, and why others have no time."""
        request, language = self._request, self._language
        chosen = names.days_chosen(request, language)
        notes = ([chosen] if chosen else []) + names.caveats(request, language)
        day_count = request.last_day - request.first_day + 1
        if all(len(column.days) == day_count for column in self._columns):
            return notes
        columns = zip(request.events, self._columns, strict=True)
        absent = [event for event, column in columns if not column.days]
        has_events = len(absent) < len(request.events)
        for notice in notices(request._replace(notices=True, runs_out=False), has_events, absent):
            state = notice.identity.partition(":")[0]
            if state in (MOON_UP, MOON_DOWN):
                continue  # There are dozens, and each is named in its own cells.
            # A polar notice's title says only when it ends.
            since = f"{language.date(notice.day, 'day-month')}: " if state in names.STATES else ""
            notes.append(since + notice.title)
        for event, column in zip(request.events, self._columns, strict=True):
            if column.is_void:
                name = names.contents(request._replace(events=(event,)), language)
                notes.append(language.say("Does not occur in this period: {events}", events=name))
        return list(dict.fromkeys(notes))

    @cached_property
    def _columns(self) -> list[Column]:
        return [Column(self._request, event) for event in self._request.events]

    def _shorten_headings(self) -> None:
        """A word as long as "Sonnenuntergang", twelve times across, would leave the times tiny."""
        words = [word for column in self._columns for word in column.heading.split()]
        if max(map(len, words)) > _LONGEST_HEADING and not self._request.observer.skyline:
            rise, set_ = self._columns
            rise.heading, set_.heading = self._language.say("Rise"), self._language.say("Set")

    # A user's copy of version 0.1.0's sheet.html prints every event in one grid, from these four.

    @property
    def definitions(self) -> list[str]:
        return self._whole.definitions + self.notes

    @property
    def headings(self) -> list[str]:
        return self._whole.headings

    @property
    def blocks(self) -> list[Block]:
        return self._whole.blocks

    @property
    def font_points(self) -> float:
        return min(self._whole.points, 7.5)

    @cached_property
    def _whole(self) -> Grid:
        return one_grid(self._request, self._columns, self._request.events == DEFAULT_EVENTS)
