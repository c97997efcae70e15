"""Days and their events as CSV, safe to open in a spreadsheet."""

import re

from sunical.formats.records import DAY_FIELDS, EVENT_FIELDS, plain_days
from sunical.text.schedule import Column, Schedule

# A reader that expects semicolons does not see our quotes as quotes, so for it a cell can also
# start after a `;` or a line break, and behind any spaces and quotation marks there.
_FORMULA = re.compile(r'(?:^|[;\n])[ "]*+(?=[-=+@])')
_SUSPECT_LINE = re.compile(r'\n[-=+@ "]')
_NO_EVENT = ("",) * len(EVENT_FIELDS)


def write_csv(schedule: Schedule) -> str:
    """One row for each occurrence, and one for a day that has none.

    The csv module would add a sixth to the time of a site's build. A test compares the two.
    """
    schedule = schedule._replace(columns=list(map(_as_cells, schedule.columns)))
    lines = [",".join(["date", *EVENT_FIELDS, *DAY_FIELDS])]
    for date, (sun, moon, length_s, change_s), events in plain_days(schedule):
        about_day = f"{sun},{moon or ''},{length_s},{change_s}"
        for event, name, start, end, azimuth, title, description in events or [_NO_EVENT]:
            when = f"{start or ''},{end or ''},{'' if azimuth is None else azimuth}"
            lines.append(f"{date},{event},{name},{when},{title},{description},{about_day}")
    return "\r\n".join(lines) + "\r\n"


def _as_cells(column: Column) -> Column:
    return column._replace(
        expression=_quoted([column.expression])[0],
        names=_quoted(_inert(column.names)),
        titles=_quoted(_inert(column.titles)),
        descriptions=_quoted(_inert(column.descriptions)),
    )


def _quoted(texts: list[str]) -> list[str]:
    """Quote only the cells that need it (RFC 4180, section 2)."""
    return [
        '"' + text.replace('"', '""') + '"' if "\n" in text or "," in text or '"' in text else text
        for text in texts
    ]


def _inert(texts: list[str]) -> list[str]:
    """Put a `'` before anything that a spreadsheet could take for the start of a formula."""
    if not _SUSPECT_LINE.search("\n".join(["", *texts]).replace(";", "\n")):  # A quick first test.
        return texts
    return [_FORMULA.sub(r"\g<0>'", text) for text in texts]
