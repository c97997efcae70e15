"""Time place lookups, from a cold start and once open, and the refusal of oversized files.

Usage: python tests/benchmark/places.py    (about a minute)
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROUNDS = 7
BY_COORDINATES = "64.15,-21.94 --tz Atlantic/Reykjavik"
LOOKUPS = ("Reykjavik", "Hallstatt", "BOS", "Reykjavick", "Qqzzxx")
OVERSIZED = {
    "19.6 MB of `1,1` rows": ("csv", "lat,lon\n", "1,1\n", 4_900_000, ""),
    "400,000 bare carriage returns": ("csv", "lat,lon", "\r", 400_000, ""),
    "A TOML key of 60 kB": ("toml", '"="', ".a", 30_000, " = 1"),
    "19 MB of empty GPX waypoints": ("gpx", "<gpx>", "<wpt/>", 2_900_000, "</gpx>"),
    "19 MB of empty GeoJSON lists": ("geojson", "[", "[],", 6_300_000, "[]]"),
}


def measure(*arguments):
    """CPU seconds and megabytes of one command. Needs Linux or macOS."""
    command = [sys.executable, "-m", "sunical", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 2):
        sys.exit(f"failed: {command}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return usage.ru_utime + usage.ru_stime, megabytes


def cold_starts():
    runs = defaultdict(list)
    for _ in range(ROUNDS):  # In turns, since a shared machine's speed drifts.
        for place in (BY_COORDINATES, *LOOKUPS):
            runs[place].append(measure("feed", *place.split(), "-o", "-"))
    seconds = {place: statistics.median(each for each, _ in done) for place, done in runs.items()}
    print("| `feed` from a cold start | CPU time | Memory | Ratio |\n|---|---|---|---|")
    for place, done in runs.items():
        megabytes, ratio = max(size for _, size in done), seconds[place] / seconds[BY_COORDINATES]
        print(f"| `{place}` | {seconds[place]:.2f} s | {megabytes:.0f} MB | {ratio:.2f}× |")


def oversized_files():
    print("\n| `build` refuses | CPU time | Memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (suffix, start, piece, count, end) in OVERSIZED.items():
            path = Path(folder) / f"big.{suffix}"
            path.write_bytes((start + piece * count + end).encode())
            seconds, megabytes = measure("build", path, "-o", folder)
            print(f"| {name} | {seconds:.2f} s | {megabytes:.0f} MB |")


def once_open():
    from sunical.places.gazetteer import nearest_town
    from sunical.places.ranking import search, suggest

    rng = random.Random(1)
    points = [(rng.uniform(-90, 90), rng.uniform(-180, 180)) for _ in range(1000)]
    towns = [nearest_town(*point)[0] for point in points]
    names = [town.full_name for town in towns]
    work = {
        "A name with its region": (search, names),
        "A prefix": (suggest, [name[: rng.randint(1, 6)] for name in names]),
        "A misspelling's near names": (suggest, [f"{town.name}qz" for town in towns]),
        "The nearest town": (lambda point: nearest_town(*point), points),
    }
    print("\n| Once open | Mean CPU time | From 8 threads |\n|---|---|---|")
    for name, (function, inputs) in work.items():
        milliseconds = []
        for threads in (1, 8):
            start = time.process_time()
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(function, inputs))
            milliseconds.append((time.process_time() - start) / len(inputs) * 1000)
        print("| {} | {:.2f} ms | {:.2f} ms |".format(name, *milliseconds))


if __name__ == "__main__":
    cold_starts()
    oversized_files()
    once_open()  # Last, since a child's peak memory starts from its parent's.
