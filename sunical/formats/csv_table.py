"""Days and their events as CSV, safe to open in a spreadsheet."""

import re
from collections.abc import Iterator

from sunical.formats.records import (
    DAY_FIELDS,
    EVENT_FIELDS,
    day_columns,
    event_columns,
    grouped_by_day,
    stop_fields,
)
from sunical.text.dates import second_dates
from sunical.text.schedule import Column, Schedule

# A reader that expects semicolons does not see our quotes as quotes, so for it a cell can also
# start after a `;` or a line break, and behind any spaces and quotation marks there.
_FORMULA = re.compile(r'(?:^|[;\n])[ "]*+(?=[-=+@])')
_SUSPECT_LINE = re.compile(r'\n[-=+@ "]')
_NO_EVENT = "," * (len(EVENT_FIELDS) - 1)


def write_csv(schedule: Schedule) -> str:
    """One row for each occurrence, and one for a day that has none.

    The csv module would add a sixth to the time of a site's build. A test compares the two.
    """
    header = ["date", *EVENT_FIELDS, *DAY_FIELDS]
    header += ["second_date"] if schedule.request.style.second_date else []
    if not schedule.parts:
        lines = [line for each in schedule.by_place for line in _lines(each, "")]
    else:
        header += stop_fields(schedule)
        lines = []
        for part in schedule.by_place:
            lines += _lines(part, ",".join(["", *_quoted(inert([*stop_fields(part).values()]))]))
        lines.sort(key=lambda line: line[: len("2027-06-10")])
    return "".join([",".join(header), "\r\n", *lines])


def _lines(schedule: Schedule, ending: str) -> list[str]:
    found = [row for column in schedule.columns for row in _event_rows(column)]
    seconds = [text and f",{text}" for text in second_dates(schedule.request, schedule.listed_days)]
    days = zip(*day_columns(schedule), seconds, grouped_by_day(schedule, found), strict=True)
    return [
        f"{date},{event},{sun},{moon or ''},{length_s},{change_s}{second}{ending}\r\n"
        for date, sun, moon, length_s, change_s, second, events in days
        for event in events or [_NO_EVENT]
    ]


def _event_rows(column: Column) -> Iterator[str]:
    events, names, starts, ends, azimuths, titles, descriptions = event_columns(column, missing="")
    names, titles, descriptions = (_quoted(inert(each)) for each in (names, titles, descriptions))
    cells = (_quoted(events), names, starts, ends, map(str, azimuths), titles, descriptions)
    return map(",".join, zip(*cells, strict=True))


def _quoted(texts: list[str]) -> list[str]:
    """Quote only the cells that need it (RFC 4180, section 2)."""
    together = "".join(texts)
    if '"' in together:
        texts = [text.replace('"', '""') for text in texts]
    elif "," not in together and "\n" not in together:
        return texts
    return [f'"{text}"' if "\n" in text or "," in text or '"' in text else text for text in texts]


def inert(texts: list[str]) -> list[str]:
    """Put a `'` before anything that a spreadsheet could take for the start of a formula."""
    if not _SUSPECT_LINE.search("\n".join(["", *texts]).replace(";", "\n")):  # A quick first test.
        return texts
    return [_FORMULA.sub(r"\g<0>'", text) for text in texts]
