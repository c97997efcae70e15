"""The script that a Python user would write instead: astral with icalendar.

Usage: baseline.py PLACES.csv YEAR FOLDER
"""

import csv
import sys
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from astral import Observer
from astral.sun import sunrise, sunset
from icalendar import Calendar, Event


def write_feed(place, year, folder):
    observer = Observer(float(place["latitude"]), float(place["longitude"]))
    zone, now = ZoneInfo(place["timezone"]), datetime.now(UTC)
    calendar = Calendar()
    calendar.add("prodid", "-//baseline//EN")
    calendar.add("version", "2.0")
    day = date(year, 1, 1)
    while day.year == year:
        for name, solve in (("Sunrise", sunrise), ("Sunset", sunset)):
            try:
                moment = solve(observer, day, zone).replace(microsecond=0)
            except ValueError:
                continue
            event = Event()
            event.add("uid", f"{day}-{name}-{place['name']}@baseline")
            event.add("dtstamp", now)
            event.add("dtstart", moment.astimezone(UTC))
            event.add("dtend", moment.astimezone(UTC) + timedelta(minutes=1))
            event.add("summary", f"{name} {moment:%H:%M}")
            event.add("description", f"{name} at {place['name']}")
            event.add("transp", "TRANSPARENT")
            calendar.add_component(event)
        day += timedelta(days=1)
    (folder / f"{place['name']}.ics").write_bytes(calendar.to_ical())


if __name__ == "__main__":
    places, year, folder = Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3])
    folder.mkdir(parents=True)
    with places.open(encoding="utf-8", newline="") as file:
        for place in csv.DictReader(file):
            write_feed(place, year, folder)
