"""Reading feeds back, without icalendar."""

import csv
import hashlib
import re
import shutil
import sys
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

import pytest

import sunical
from sunical.places.place import find_place, own_zone

ROOT = Path(__file__).parent.parent.parent
NOW = 1799150400  # 2027-01-05 12:00 UTC.
SUNICAL = [sys.executable, "-m", "sunical"]
TROMSO, BERLIN, REYKJAVIK = "69.65,18.96", "52.52,13.41", "64.15,-21.94"


class Item(NamedTuple):
    uid: str
    title: str
    description: str
    start: date | datetime
    end: date | datetime | None
    triggers: list[str]

    @property
    def all_day(self):
        return not isinstance(self.start, datetime)


def read(data):
    text = data.decode().replace("\r\n ", "")
    items = []
    for block in re.findall(r"\r\nBEGIN:VEVENT(\r\n.*?)(?=\r\nEND:VEVENT\r\n)", text, re.S):
        own = block.partition("\r\nBEGIN:VALARM")[0]
        fields = dict(re.findall(r"\r\n([A-Z]+)[^:]*:([^\r]*)", own))
        items.append(
            Item(
                fields["UID"],
                _unescape(fields["SUMMARY"]),
                _unescape(fields.get("DESCRIPTION", "")),
                _when(fields["DTSTART"]),
                _when(fields["DTEND"]) if "DTEND" in fields else None,
                re.findall(r"\r\nTRIGGER:(\S+)", block),
            )
        )
    return items


def feed(place, **options):
    return read(sunical.feed(place, **options))


def timed(place, **options):
    return [item for item in feed(place, **options) if not item.all_day]


def all_day(place, **options):
    return [item for item in feed(place, **options) if item.all_day]


def occurrences(place, **options):
    return [each for day in sunical.table(place, **options) for each in day.events]


def solved(events):
    """A year of Berlin's UIDs and times, which are equal if two rules mean the same."""
    items = feed(BERLIN, year=2027, events=events, seconds=True, no_notices=True)
    assert items
    return [(item.uid, item.start, item.end) for item in items]


def tidied(events):
    """Each rule that occurs in that year, as a table prints it."""
    return {each.event for each in occurrences(BERLIN, year=2027, events=events)}


def uid_of(rule):
    """The end of every UID that Berlin's feeds give to a rule, by its canonical text."""
    return hashlib.sha256(f"52.5200,13.4100 {rule}".encode()).hexdigest()[:16] + "@sunical"


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def program(*names):
    """The first of these on the PATH. Without one the test skips."""
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(
        f"needs {names[0]} on the PATH; .ci/run installs it"
    )


def node_package(name):
    folder = ROOT / ".tools" / "node_modules" / name
    return folder if folder.is_dir() else pytest.skip(f"needs `npm install --prefix .tools {name}`")


def _unescape(text):
    return re.sub(r"\\(.)", lambda match: "\n" if match[1] in "nN" else match[1], text)


def _when(text):
    if "T" in text:
        return datetime.strptime(text, "%Y%m%dT%H%M%SZ").replace(tzinfo=UTC)
    return date.fromisoformat(text)


def shared_rows(name):
    """A table of others' data, from the folder `shared` beside the project."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs {name} in a folder called shared, beside the project")
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def zone_of(position):
    """A zone to give for any position, since one that is in doubt is refused."""
    return own_zone(find_place(position, can_ask=False))
