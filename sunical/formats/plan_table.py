"""The answer of `sunical plans`, as text, CSV or JSON. `docs/plans.md` lists the fields."""

import csv
import io
import json
from datetime import datetime
from typing import NamedTuple

from sunical.base.units import MINUTE_S, to_datetime, to_day
from sunical.events.names import NAMED, Name
from sunical.formats.csv_table import inert
from sunical.formats.text_table import aligned
from sunical.model.plan import PlanLight
from sunical.model.request import Request
from sunical.places.zones import load_zone
from sunical.text.cells import NOTHING
from sunical.text.language import Language


class PlanRow(NamedTuple):
    title: str
    place: str
    timezone: str
    start: datetime
    end: datetime
    light_at_start: str
    light_at_end: str
    sunset: datetime | None
    dusk: datetime | None
    daylight_left_minutes: int | None
    daylight_missing_minutes: int


def plan_row(request: Request, light: PlanLight) -> PlanRow:
    plan, zone = light.plan, load_zone(request.observer.zone)
    sunset, dusk = (
        None if s is None else to_datetime(s, zone) for s in (light.sunset_s, light.dusk_s)
    )
    return PlanRow(
        title=plan.title,
        place=request.place.name,
        timezone=request.observer.zone,
        start=to_datetime(plan.start_s, zone),
        end=to_datetime(plan.end_s, zone),
        light_at_start=light.light_at_start,
        light_at_end=light.light_at_end,
        sunset=sunset,
        dusk=dusk,
        daylight_left_minutes=None if light.left_s is None else round(light.left_s / MINUTE_S),
        daylight_missing_minutes=round(light.missing_s / MINUTE_S),
    )


def write_plans_json(rows: list[PlanRow]) -> str:
    document = {"plans": [row._asdict() for row in rows]}
    return json.dumps(document, indent=2, ensure_ascii=False, default=datetime.isoformat) + "\n"


def write_plans_csv(rows: list[PlanRow]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(PlanRow._fields)
    for title, place, *rest in rows:
        cells = (each.isoformat() if isinstance(each, datetime) else each for each in rest)
        writer.writerow([*inert([str(title), str(place)]), *cells])
    return text.getvalue()


def write_plans_text(rows: list[PlanRow], language: Language, footer: str) -> str:
    return f"{aligned(plan_cells(rows, language))}\n{footer}\n"


def plan_cells(rows: list[PlanRow], language: Language) -> list[list[str]]:
    """The headings, and then each plan, in words."""
    say = language.say
    headings = [say("Date"), say("Time"), say("Plan"), say("Place"), say("At the start")]
    headings += [say("At the end"), say("Sunset"), say("Civil dusk"), say("Daylight")]
    return [headings, *(_cells(row, language) for row in rows)]


def _cells(row: PlanRow, language: Language) -> list[str]:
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
