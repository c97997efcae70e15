"""Printable sheets: a year or a season of one feed's events, and the words that explain them."""

from collections.abc import Iterable
from functools import cached_property

from sunical.base.units import to_date, year_days
from sunical.days.observer import MOON_DOWN, MOON_UP
from sunical.days.place_sky import PlaceSky
from sunical.model.request import DEFAULT_EVENTS, Request
from sunical.pages.sheets.layout import (
    MOST_ROWS,
    Grid,
    Listing,
    SheetColumn,
    grids,
    listing,
    month_name,
    one_grid,
)
from sunical.solve.request import solve
from sunical.text import names
from sunical.text.dates import second_dates, second_heading
from sunical.text.notices import Notice
from sunical.text.schedule import Schedule, word

_LONGEST_HEADING = 9  # Letters.
_A_WEEK = range(4, 11)  # From Monday 5 January 1970.


def sheet_of(request: Request, sky: PlaceSky, feeds: Iterable[Schedule] = ()) -> "Sheet":
    """The span must not be longer than a year. A feed's schedule is reused if it is the same."""
    request = request._replace(style=request.style._replace(title=None, notices=True))
    same = next((feed for feed in feeds if feed.request == request), None)
    return Sheet(same or word(solve(request, sky)))


class Sheet:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._request, self._language = (
            schedule,
            schedule.request,
            schedule.language,
        )
        self._columns = [SheetColumn(schedule, column) for column in schedule.columns]
        self.contents = self.title = names.timetable_title(self._request, self._language)
        self.zone, span = self._request.observer.zone, self._request.span
        self.period, self.last_date = str(span.years[0]), ""
        if span != year_days(span.years[0]):
            self.period = self._between(self._language.date(day) for day in span)
            self.last_date = to_date(span.last_day).isoformat()
            self.title += f" ({self.period})"  # A page can offer two seasons.
        self.second_heading = second_heading(self._request)

    @property
    def second_period(self) -> str:
        return self._between(second_dates(self._request, self._request.span))

    @cached_property
    def months(self) -> list[tuple[str, str, int, str]]:
        """The months that can be printed alone: name, title, the 1st's weekday, second dates."""
        request, language = self._request, self._language
        if len(request.span.days) <= MOST_ROWS:
            return []
        shown = {name for part in self.parts for name in part.month_names}
        return [
            (
                name,
                language.date(days[0], "month-year"),
                to_date(days[0]).replace(day=1).weekday(),
                self._between(second_dates(request, (days[0], days[-1]))),
            )
            for days in request.span.months
            if (name := month_name(self._schedule, days[0])) in shown
        ]

    @property
    def weekdays(self) -> str:
        return "|".join(self._language.date(day, "short-weekday") for day in _A_WEEK)

    @staticmethod
    def _between(ends: Iterable[str]) -> str:
        return " – ".join(dict.fromkeys(ends))

    @cached_property
    def parts(self) -> list[Grid | Listing]:
        """The daily events as grids, then the others as a list. Each part starts a new page."""
        shown = [column for column in self._columns if not column.is_void]
        daily = [column for column in shown if column.is_daily]
        if self._request.events == DEFAULT_EVENTS and len(daily) == len(DEFAULT_EVENTS):
            self._shorten_headings()
            return [one_grid(self._schedule, daily, must_fit_a_page=True)]
        tables = grids(self._schedule, daily)
        # Events such as Friday prayers join the daily ones, if there is room.
        wider = [column for column in shown if column.is_daily or column.is_frequent]
        if daily and wider != daily and len(joined := grids(self._schedule, wider)) == 1:
            daily, tables = wider, joined
        rare = [column for column in shown if column not in daily]
        return [*tables, *([listing(self._schedule, rare)] if rare else [])]

    @cached_property
    def notes(self) -> list[str]:
        """Which days the sheet leaves out, and why others have no time."""
        request, language = self._request, self._language
        chosen = names.days_chosen(request, language)
        notes = ([chosen] if chosen else []) + self._schedule.caveats
        if all(len(column.days) == len(request.span.days) for column in self._columns):
            return notes
        for notice in self._schedule.notices:
            state = notice.identity.partition(":")[0]
            if state in ("end", MOON_UP, MOON_DOWN):
                continue  # Paper does not run out, and the Moon's states are in their own cells.
            # A polar notice's title says only when it ends.
            since = language.date(notice.day, "day-month")
            dated = language.say("{label}: {rule}", label=since, rule=notice.title)
            notes.append(dated if state in names.STATES else self._with_heading(notice))
        for event, column in zip(request.events, self._columns, strict=True):
            if column.is_void:
                name = names.contents(request._replace(events=(event,)), language)
                notes.append(language.say("Does not occur in this period: {events}", events=name))
        return list(dict.fromkeys(notes))

    def _with_heading(self, notice: Notice) -> str:
        """The notice's title, naming its event as the column does if that spells the rule out."""
        for event, column in zip(self._request.events, self._columns, strict=True):
            name = names.event_name(event, self._request.observer, self._language)
            if f":{event.identity}:" in notice.identity and not column.heading.startswith(name):
                return notice.title.replace(
                    name, self._language.say("“{text}”", text=column.heading)
                )
        return notice.title

    def _shorten_headings(self) -> None:
        """Use "Rise" and "Set" where words like "Sonnenuntergang" would make the type tiny."""
        words = [word for column in self._columns for word in column.heading.split()]
        if max(map(len, words)) > _LONGEST_HEADING and not self._request.observer.skyline:
            rise, set_ = self._columns
            rise.heading, set_.heading = self._language.say("Rise"), self._language.say("Set")
