"""Read a file of plans in either format."""

from pathlib import Path

from sunical.base.errors import located
from sunical.base.units import Span
from sunical.readers.plans.entry import PlanEntry
from sunical.readers.textfiles import decode, read_bytes
from sunical.readers.workbooks import is_workbook, sheet_text


def read_plans(path: Path, span: Span, locale: str | None) -> list[PlanEntry]:
    """Return every plan, but repeat a calendar's rules only over the span and a little more."""
    with located(str(path)):
        data = read_bytes(path)
        # A calendar's line can be folded in the middle of a character (RFC 5545, 3.1).
        if data.lstrip(b"\xef\xbb\xbf \r\n").upper().startswith(b"BEGIN:VCALENDAR"):
            data = data.replace(b"\r\n ", b"").replace(b"\r\n\t", b"")
        text = "" if is_workbook(data) else decode(data, path)
        if "BEGIN:VCALENDAR" in text[:1000].upper() or path.suffix.lower() == ".ics":
            from sunical.readers.plans.calendars import read_calendar

            return read_calendar(text, span)

        from sunical.readers.plans.spreadsheet import header_score, read_rows

        text = sheet_text(data, path, header_score) if is_workbook(data) else text
        return read_rows(text, path, locale)
