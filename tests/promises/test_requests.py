"""What was released stays: UIDs, paths, times, titles and tables' fields, for stored files too.

`pinned.json` holds what release 0.3.0 gave. It shows what moved, not what is right. Descriptions,
pages and notices' words are free, and so is anything added. To pin a new request, list it in
`requests.toml` and run this file with `SUNICAL_PIN=1 pytest -n0 -m ""`. That changes no old pin.
"""

import csv
import dataclasses
import hashlib
import json
import os
import shlex
import shutil
import tomllib
from collections import defaultdict
from datetime import date
from pathlib import Path

import pytest
from support.feeds import files_in, read

import sunical
import sunical.web

HERE = Path(__file__).parent
PINS = HERE / "pinned.json"
# 2023-01-15. Every span is past, so new zone rules in pytz cannot move a time.
THEN = 1673784000


def requests():
    for version, lines in tomllib.loads((HERE / "requests.toml").read_text("utf-8")).items():
        for line in lines.splitlines():
            makes_pages = line == "build" or "--html" in line or line.startswith("/almanac")
            marks = [pytest.mark.slow] if makes_pages else []
            yield pytest.param(version, line, marks=marks, id=f"{version}: {line[:60]}")


@pytest.fixture(autouse=True)
def past_clock(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(THEN))


@pytest.mark.parametrize(("version", "line"), list(requests()))
def test_a_request_gives_what_it_gave(cli, version, line):
    if line.startswith("/"):
        reply = sunical.web.app.test_client().get(line)
        assert reply.status_code == 200
        results = {line.partition("?")[0]: reply.data}
    else:
        shutil.copytree(HERE / "stored" / version, ".", dirs_exist_ok=True)
        given = files_in(".")
        printed = cli(*shlex.split(line)).data
        results = {path: data for path, data in files_in(".").items() if path not in given}
        if "--format json" in line:
            results["printed.json"] = printed
    check(f"{version}: {line}", {path: content(path, data) for path, data in results.items()})


def test_the_library_gives_what_it_gave():
    days = sunical.table((69.65, 18.96), from_=date(2023, 1, 14), days=3, events=["sunrise", "day"])
    now = sunical.now("Tromso", at="2023-01-14T12:00", events="sunrise,moonrise")
    feed = sunical.feed("Oslo", year=2023, alarm=["5m"], no_notices=True)
    names = {"sunical": sunical.__all__, "Options": sunical.Options.__annotations__}
    results = {f"{owner}.{name}": [] for owner in names for name in names[owner]}
    results["table"] = [dataclasses.asdict(day) for day in days]
    results["now"] = dataclasses.asdict(now)
    check("Python", results | {"feed": content("feed.ics", feed)})


def content(path, data):
    """What a program or a subscriber relies on in a file."""
    if path.endswith(".json"):
        return json.loads(data)
    if path.endswith(".csv"):
        return list(csv.DictReader(data.decode("utf-8-sig").splitlines(keepends=True)))
    if not path.endswith(".ics"):
        return []
    events, notices = [], {}
    for item in read(data):
        if item.uid[8] == "-":  # It starts with its day.
            alarms = " ".join(item.triggers)
            events.append(
                {
                    "uid": item.uid,
                    "start": item.start,
                    "end": item.end,
                    "title": item.title,
                    "alarms": alarms,
                }
            )
        else:
            notices[item.uid] = f"{item.start} {item.end}"
    return [*events, notices]


def summary(value):
    """For each field, however deep: its values' number and digest, and the first and the last."""
    columns = defaultdict(list)

    def gather(value, field):
        if isinstance(value, dict):
            for key in value.keys() - {"description"}:
                gather(value[key], f"{field}.{key}".lstrip("."))
        elif isinstance(value, list | tuple):
            for each in value:
                gather(each, field)
        else:
            columns[field].append(str(value))

    def brief(values):
        digest = hashlib.sha256("\n".join(values).encode()).hexdigest()[:8]
        return (
            values[0]
            if len(values) == 1
            else (f"{len(values)} #{digest}: {values[0]} … {values[-1]}")
        )

    gather(value, "")
    return {field: brief(values) for field, values in sorted(columns.items())}


def check(request, results):
    got = {name: summary(value) for name, value in sorted(results.items())}
    pins = json.loads(PINS.read_text("utf-8"))
    if request not in pins and os.environ.get("SUNICAL_PIN"):
        pins[request] = got
        PINS.write_text(json.dumps(pins, indent=1, ensure_ascii=False) + "\n", "utf-8")
    assert pins[request].keys() - got.keys() == set(), "These are gone"
    for name, pinned in pins[request].items():
        assert {field: got[name].get(field) for field in pinned} == pinned, name
