"""Days and their events as CSV, safe to open in a spreadsheet."""

import csv
import io
import re

from sunical.formats.records import DAY_FIELDS, EVENT_FIELDS, plain_days
from sunical.text.schedule import Column, Schedule

# A reader that expects semicolons does not see our quotes as quotes, so for it a cell can also
# start after a `;` or a line break, and behind any spaces and quotation marks there.
_FORMULA = re.compile(r'(?:^|[;\n])[ "]*+(?=[-=+@])')
_SUSPECT_LINE = re.compile(r'\n[-=+@ "]')
_NO_EVENT = (None,) * len(EVENT_FIELDS)


def write_csv(schedule: Schedule) -> str:
    """One row for each occurrence, and one for a day that has none."""
    schedule = schedule._replace(columns=list(map(_without_formulas, schedule.columns)))
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(["date", *EVENT_FIELDS, *DAY_FIELDS])
    writer.writerows(
        (date, *event, *about_day)
        for date, about_day, events in plain_days(schedule)
        for event in events or [_NO_EVENT]
    )
    return output.getvalue()


def _without_formulas(column: Column) -> Column:
    names, titles, descriptions = map(_inert, (column.names, column.titles, column.descriptions))
    return column._replace(names=names, titles=titles, descriptions=descriptions)


def _inert(texts: list[str]) -> list[str]:
    """Put a `'` before anything that a spreadsheet could take for the start of a formula."""
    if not _SUSPECT_LINE.search("\n".join(["", *texts]).replace(";", "\n")):  # A quick first test.
        return texts
    return [_FORMULA.sub(r"\g<0>'", text) for text in texts]
