"""The answer of `sunical plans`, as text, CSV or JSON. `docs/plans.md` lists the fields."""

import csv
import io
import json
from datetime import datetime

from sunical.base.units import MINUTE_S, to_day
from sunical.events.names import NAMED, Name
from sunical.formats.csv_table import inert
from sunical.model.plan import PlanLight
from sunical.text.cells import NOTHING
from sunical.text.language import Language


def write_plans_json(rows: list[PlanLight]) -> str:
    document = {"plans": [row._asdict() for row in rows]}
    return json.dumps(document, indent=2, ensure_ascii=False, default=datetime.isoformat) + "\n"


def write_plans_csv(rows: list[PlanLight]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(PlanLight._fields)
    for title, place, *rest in rows:
        cells = (each.isoformat() if isinstance(each, datetime) else each for each in rest)
        writer.writerow([*inert([str(title), str(place)]), *cells])
    return text.getvalue()


def plan_cells(rows: list[PlanLight], language: Language) -> list[list[str]]:
    """The headings, and then each plan, in words."""
    say = language.say
    headings = [say("Date"), say("Time"), say("Plan"), say("Place"), say("At the start")]
    headings += [say("At the end"), say("Sunset"), say("Civil dusk"), say("Daylight")]
    return [headings, *(_cells(row, language) for row in rows)]


def _cells(row: PlanLight, language: Language) -> list[str]:
    def clock(moment: datetime | None) -> str:
        if moment is None:
            return NOTHING
        text = language.clock(moment.hour * 3600 + moment.minute * 60 + moment.second)
        days_later = to_day(moment) - to_day(row.start)
        return f"{text} ({days_later:+})" if days_later else text

    def light(key: str) -> str:
        name = NAMED[key]
        assert isinstance(name, Name)
        return language.say(name.title)

    def length(minutes: int) -> str:
        return language.length(minutes * MINUTE_S)

    if row.daylight_missing_minutes:
        daylight = language.say("{length} missing", length=length(row.daylight_missing_minutes))
    elif row.daylight_left_minutes is None:
        daylight = language.say("Midnight sun")
    else:
        daylight = language.say("{length} left", length=length(row.daylight_left_minutes))
    return [
        language.date(to_day(row.start), "row"),
        f"{clock(row.start)} – {clock(row.end)}",
        *(row.title, row.place, light(row.light_at_start), light(row.light_at_end)),
        *(clock(row.sunset), clock(row.dusk), daylight),
    ]
