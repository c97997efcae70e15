"""sunical inside a program that runs for long: threads, warnings and bounds."""

import gc
import subprocess
import sys

import pytest
from babel import localedata
from support.feeds import BERLIN, TROMSO
from support.sweeps import slow_except

import sunical
from sunical import InputError
from sunical.options.table import OPTIONS
from sunical.text.language import Language

FIRST_CALLS = """
import sys, threading, sunical
from concurrent.futures import ThreadPoolExecutor

sys.setswitchinterval(1e-6)
start = threading.Barrier(8)

def call(number, wait=start.wait):
    wait()
    options = {"days": 90, "events": "day,sunset,moonrise", "locale": [None, "de"][number % 2]}
    return sunical.feed((50, number), tz="UTC", **options)

together = list(ThreadPoolExecutor(8).map(call, range(8)))
assert together == [call(number, wait=int) for number in range(8)]
"""


@pytest.mark.slow
@pytest.mark.parametrize("attempt", slow_except(range(4), 0))
def test_threads_may_make_their_first_calls_at_once(attempt):
    done = subprocess.run([sys.executable, "-c", FIRST_CALLS], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("place", "options", "words"),
    [
        (BERLIN, {"locale": "ja"}, "English words"),
        ("44.98,93.27", {"tz": "America/Chicago"}, "minus sign"),
        (TROMSO, {"method": "almanac", "year": 2027}, "grazes"),
        (BERLIN, {"events": "sunset-14h..sunrise"}, "overlap"),
        ("Perth", {}, "Took"),
    ],
)
def test_each_call_logs_its_own_messages_once(caplog, place, options, words):
    caplog.set_level("INFO", "sunical")
    for call in (sunical.feed, sunical.feed, sunical.table):
        caplog.clear()
        call(place, **options)
        assert caplog.text.count(words) == 1


@pytest.mark.slow
def test_only_the_latest_languages_are_kept(request):
    gc.collect()
    gc.disable()  # They must go at once, not when Python next looks for cycles.
    request.addfinalizer(gc.enable)
    for name in sorted(localedata.locale_identifiers())[1::10]:
        sunical.table(BERLIN, tz="UTC", days=1, locale=name)
    assert sum(issubclass(type(each), Language) for each in gc.get_objects()) < 30
    assert len(localedata._cache) < 100


@pytest.mark.parametrize(
    "options",
    [
        {"events": [f"rising:{angle}" for angle in range(50)]},
        {"description": "{place}" * 200, "name": "x" * 200},
        {"title": "x" * 500, "alarm": [f"{count}m" for count in range(10)]},
    ],
)
def test_too_much_work_is_refused_before_any_is_done(monkeypatch, options):
    monkeypatch.setattr("sunical.days.place_sky.SolarDays", None)
    for call in (sunical.feed, sunical.table):
        with pytest.raises(sunical.InputError, match=r"over the limit .* shorter span"):
            call(BERLIN, year=1900, years=201, **options)


def test_the_api_takes_every_option():
    assert {key.rstrip("_") for key in sunical.Options.__annotations__} == OPTIONS.keys()
    with pytest.raises(InputError, match="Did you mean 'events'"):
        sunical.feed(BERLIN, event="noon")
