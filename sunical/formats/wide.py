"""Tables with one row a day and a column for each event."""

import csv
import io

from sunical.base.units import to_date
from sunical.formats.csv_table import inert
from sunical.text.cells import by_day
from sunical.text.dates import second_dates, second_heading
from sunical.text.schedule import Column, Schedule

Cells = tuple[str, dict[int, str]]  # A heading, and a text for each day that has one.


def write_wide_csv(schedule: Schedule) -> str:
    columns = list(map(event_cells, schedule.columns))
    days = row_days(schedule, columns)
    dates = [("second_date", texts) for _, texts in second_date_cells(schedule, days)]
    by_column = [["date", *(to_date(day).isoformat() for day in days)]]
    for heading, texts in dates + columns:
        by_column.append(inert([heading, *(texts.get(day, "") for day in days)]))
    output = io.StringIO()
    csv.writer(output).writerows(zip(*by_column, strict=True))
    return output.getvalue()


def event_cells(column: Column) -> Cells:
    return column.heading, column.stand_ins | by_day(column.days.tolist(), column.cells)


def row_days(schedule: Schedule, columns: list[Cells]) -> list[int]:
    """The listed days, after any on which a period began that runs into them."""
    first_day = schedule.request.span.first_day
    earlier = {day for _, cells in columns for day in cells if day < first_day}
    return [*sorted(earlier), *schedule.listed_days.tolist()]


def second_date_cells(schedule: Schedule, days: list[int]) -> list[Cells]:
    """A column of second dates, if the request asks for them."""
    if not (heading := second_heading(schedule.request)):
        return []
    texts = dict(zip(days, second_dates(schedule.request, days), strict=True))
    return [(heading, texts)]
