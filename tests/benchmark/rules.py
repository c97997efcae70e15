"""Time a year of the costlier events against a plain feed, each from a cold start.

Usage: python tests/benchmark/rules.py
"""

import tempfile
from collections import defaultdict
from pathlib import Path

from run import SUNICAL, YEAR, measure

EVENTS = (
    "sunrise,sunset", "prayers(mwl)", "prayers(umm-al-qura)", "shabbat(fasts)",
    "dark and moon-down", "eclipses",
)  # fmt: skip
BIRMINGHAM = ("52.48,-1.9", "--tz", "Europe/London")  # Its summer needs the widest margin.
ROUNDS = 15

if __name__ == "__main__":
    seconds = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for number in range(ROUNDS):
            for at, events in enumerate(EVENTS):
                output = Path(folder, f"{number}-{at}.ics")
                command = [*SUNICAL, "feed", *BIRMINGHAM, "--year", YEAR, "--events", events]
                seconds[events].append(measure([*command, "-o", output])[0])
    # The fastest round is the one least disturbed by other programs.
    fastest = {events: min(times) for events, times in seconds.items()}
    for events, time_s in fastest.items():
        print(f"| `{events}` | {time_s:.2f} s | {time_s / fastest[EVENTS[0]]:.2f}× |")
