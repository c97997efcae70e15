"""Comparisons with DE421 and the USNO. The tests assert on them, and accuracy.py prints them."""

import csv
import os
import re
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

import sunical
from sunical.base.units import year_days
from sunical.days.observer import Observer
from sunical.days.place_sky import PlaceSky
from sunical.sky.ephemeris import MOON
from support.de421 import Sky, instant

USNO_VARIABLE = "SUNICAL_USNO"
USNO_EVENTS = {
    "sunrise/set": ("sunrise", "sunset"),
    "moonrise/set": ("moonrise", "moonset"),
    **{
        f"{kind} twilight": (f"{kind}-dawn", f"{kind}-dusk")
        for kind in ("civil", "nautical", "astronomical")
    },
}


class Errors(NamedTuple):
    seconds: np.ndarray
    arcseconds: np.ndarray  # How far the reference's body is from the level at our instant.
    missing: int
    extra: int

    def beyond(self, seconds, arcseconds):
        return int(np.count_nonzero((self.seconds > seconds) & (self.arcseconds > arcseconds)))


def pair_up(ours, theirs, window):
    """Indexes of the instants that are each other's nearest, within a window."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if not (ours.size and theirs.size):
        return np.empty(0, int), np.empty(0, int)
    gaps = np.abs(ours[:, None] - theirs)
    mine, nearest = np.arange(len(ours)), gaps.argmin(axis=1)
    mutual = (gaps.argmin(axis=0)[nearest] == mine) & (gaps[mine, nearest] <= window)
    return mine[mutual], nearest[mutual]


def against_de421(latitude, longitude, year, angle=None, methods=("precise",), body="sun"):
    """A year of risings and settings, unrounded, by each method."""
    sky = Sky(latitude, longitude, body)
    first_s, last_s = instant(year, 1, 1), instant(year + 1, 1, 1)
    reference = sky.crossings(angle, first_s, last_s)
    results = []
    for method in methods:
        observer = Observer(latitude, longitude, "UTC", method, 0.0, None)
        solved = PlaceSky(observer).days(year_days(year))
        found = solved.crossings(None, MOON) if body == "moon" else solved.crossings(angle)
        seconds, matched, missing, extra = [], [], 0, 0
        for ours, theirs in zip((found.rises_s, found.sets_s), reference, strict=True):
            mine, their = pair_up(ours, theirs, window=6 * 3600)
            unmatched = np.delete(ours, mine)
            extra += np.count_nonzero((first_s <= unmatched) & (unmatched < last_s))
            missing += len(theirs) - len(their)
            seconds += [*np.abs(ours[mine] - theirs[their])]
            matched += [*ours[mine]]
        arcseconds = np.abs(sky.clearance(angle)(matched)) * 3600 if matched else np.empty(0)
        results.append(Errors(np.array(seconds), arcseconds, missing, int(extra)))
    return results


def usno_folder():
    return Path(folder) if (folder := os.environ.get(USNO_VARIABLE)) else None


class Agreement(NamedTuple):
    total: int
    same_minute: int
    odd: list  # More than a minute off, or in only one of the two.


def against_usno_tables(kind):
    """For the tables whose event ends in `kind`."""
    total, same, odd = 0, 0, []
    with (usno_folder() / "index.csv").open(encoding="utf-8") as file:
        tables = [table for table in csv.DictReader(file) if table["event"].endswith(kind)]
    for table in tables:
        year, offset = int(table["year"]), timedelta(hours=int(table["utc_offset_h"]))
        place = (float(table["latitude"]), float(table["longitude"]))
        first_s = instant(year, 1, 1) - offset.total_seconds()
        last_s = instant(year + 1, 1, 1) - offset.total_seconds()
        for column, event in enumerate(USNO_EVENTS[table["event"]]):
            theirs = np.array(_printed(usno_folder() / table["file"], year, offset, column))
            span = {"from_": date(year - 1, 12, 30), "to": date(year + 1, 1, 2)}
            days = sunical.table(place, tz="UTC", events=event, **span)
            ours = np.array([each.start.timestamp() for day in days for each in day.events])
            mine, their = pair_up(ours, theirs, window=60)
            total += len(theirs)
            same += np.count_nonzero(ours[mine] == theirs[their])
            only_ours = [at_s for at_s in np.delete(ours, mine) if first_s <= at_s < last_s]
            for who, instants_s in (("usno", np.delete(theirs, their)), ("sunical", only_ours)):
                odd += [(table["file"], place, event, who, at_s) for at_s in instants_s]
    return Agreement(total, int(same), odd)


def _printed(path, year, offset, column):
    found = []
    for line in path.read_text(encoding="utf-8").splitlines():
        for month in range(12) if re.match(r"\d\d ", line) else ():
            cell = line[4 + 11 * month + 5 * column :][:4]
            if cell.isdigit():
                midnight = datetime(year, month + 1, int(line[:2]), tzinfo=UTC) - offset
                found.append(midnight.timestamp() + int(cell[:2]) * 3600 + int(cell[2:]) * 60)
    return sorted(found)


def against_usno_list(event):
    """Seconds of error for each season or phase from 1900 to 2050, and the names that differ."""
    if event == "seasons":
        text = (usno_folder() / "seasons.txt").read_text(encoding="utf-8")
        names = {
            3: "Spring equinox",
            6: "Summer solstice",
            9: "Autumn equinox",
            12: "Winter solstice",
        }
        listed = [
            (iso, names[int(iso[5:7])]) for iso in re.findall(r"(\S+) (?:Equinox|Solstice)", text)
        ]
    else:
        text = (usno_folder() / "moonphases.txt").read_text(encoding="utf-8")
        names = ("New moon", "First quarter", "Full moon", "Last quarter")
        listed = [(iso, names[int(number)]) for number, iso in re.findall(r"(\d) (\S+Z)", text)]
    seconds, wrong = [], []
    for year in sorted({int(iso[:4]) for iso, _ in listed} & set(range(1900, 2051))):
        theirs = [
            (datetime.fromisoformat(iso), name) for iso, name in listed if iso[:4] == str(year)
        ]
        days = sunical.table("50,0", tz="UTC", year=year, events=event, seconds=True)
        ours = [each for day in days for each in day.events]
        for mine, (when, name) in zip(ours, theirs, strict=True):
            seconds.append(abs((mine.start - when).total_seconds()))
            wrong += [when] if mine.name != name else []
    return np.array(seconds), wrong
