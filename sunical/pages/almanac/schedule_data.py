"""A feed's worded events as data, from which timetables.js shows Today and Day by day."""

import numpy as np

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, Span
from sunical.days.observer import local_time
from sunical.events.facts import Gives
from sunical.model.request import Request
from sunical.text.cells import NOTHING
from sunical.text.dates import second_dates, short_second_dates
from sunical.text.schedule import Column, Schedule
from sunical.text.wording import Wording

Data = dict[str, object]

_LATER_OCCURRENCES = 3  # Kept from beyond the span, so that a rare event still has its next dates.
_DAILY_SHARE = 0.75  # An event is daily if this share of its occurrences follow one the day before.


def schedule_data(schedule: Schedule, span: Span, opens: bool, ends: bool) -> Data:
    """The span's events. `opens` and `ends` say whether the calendar begins and ends with it."""
    request, language = schedule.request, schedule.language
    local = local_time(request.observer.zone, span.first_day - 1, span.last_day + 1)
    ending = language.say("This calendar ended on {date}.", date=language.date(span.last_day))
    return {
        "first": span.first_day,
        "last": span.last_day,
        "opens": opens,
        "ending": ending if ends else "",
        "locale": (request.style.locale or "en_GB").replace("_", "-"),
        # The browser's own idea of the zone may be older than ours.
        "changes": local.changes_s.tolist(),
        "offsets": local.offsets_s.tolist(),
        "columns": [_column_data(request, column, span) for column in schedule.columns],
        "secondDates": request.style.second_date and second_dates(request, span.days),
        "shortSecondDates": short_second_dates(request, span.days),
    }


def _column_data(request: Request, column: Column, span: Span) -> Data:
    series = column.series
    # A period that began before the span is kept if it lasts into it.
    last_s = series.start_s if series.end_s is None else series.end_s
    kept = np.flatnonzero((series.days >= span.first_day) | (last_s >= span.first_day * DAY_S))
    kept = kept[: np.count_nonzero(series.days[kept] <= span.last_day) + _LATER_OCCURRENCES]
    days = series.days[kept]

    texts = _texts(request, column)
    numbers = {"days": series.days, "starts": series.start_s}
    if series.end_s is not None:
        numbers["ends"] = series.end_s
    words = dict.fromkeys(column.gap_reasons, NOTHING) | column.stand_ins
    stand_ins = [words.get(day, "") for day in span.days] if words else []
    place = f" · {request.place.name}" if request.is_away else ""  # A plan can be elsewhere.
    return {
        "heading": column.heading + place,
        "isSummary": series.facts.gives is Gives.SUMMARY,
        "isDaily": bool(np.count_nonzero(days[1:] - days[:-1] <= 1) > _DAILY_SHARE * len(days)),
        "standIns": stand_ins,
        "groups": [_rows(texts, numbers, kept)],
    }


def _texts(request: Request, column: Column) -> dict[str, list[str]]:
    """Each occurrence's time and, if they say more than the heading, its name and title."""
    texts, facts = {"times": column.cells}, column.series.facts
    if request.style.title or facts.all_day:  # Then the cells are whole titles.
        untitled = request._replace(style=request.style._replace(title=None))
        wording = Wording(column.series, untitled)
        texts["times"] = wording.time if facts.all_day else wording.cells()
        if request.style.title or facts.is_day_line:
            texts["titles"] = list(map(_rest_of_title, column.titles, column.names, wording.time))
    if request.is_away:
        texts["names"] = [f"{name} · {request.place.name}" for name in column.names]
    elif not all(map(column.heading.startswith, set(column.names))):
        texts["names"] = column.names
    return texts


def _rest_of_title(title: str, name: str, time: str) -> str:
    """A title is shown under its name and time, so leave those out if it begins with them."""
    for start in (f"{name} {time}", time):
        if title.startswith(start):
            return title.removeprefix(start).lstrip(" ,·")
    return title


def _rows(texts: dict[str, list[str]], numbers: dict[str, Ints], rows: Ints) -> Data:
    chosen = rows.tolist()
    return {
        **{key: list(map(each.__getitem__, chosen)) for key, each in texts.items()},
        **{key: each[rows].tolist() for key, each in numbers.items()},
    }
