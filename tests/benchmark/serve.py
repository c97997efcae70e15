"""Time `sunical serve` on loopback beside `sunical.feed` in a loop, and watch its memory.

Usage: python tests/benchmark/serve.py [REQUESTS]    (20,000 by default: about five minutes)
"""

import logging
import random
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import product
from pathlib import Path
from urllib.parse import urlencode

from babel.localedata import locale_identifiers

import sunical

sys.path.append(str(Path(__file__).parent.parent))
from support.server import fetch, running

ROUNDS, FEEDS_A_ROUND = 4, 150
EVENTS = ("sunrise,sunset", "sunset-30m", "day", "golden-hour,blue-hour", "moonrise")
PATHS = ("/feed.ics",) * 16 + ("/table.json", "/table.csv", "/")
HEAVY_PATHS = ("/feed.ics", "/table.json", "/now.json", "/almanac")

chance = random.Random(1)


def somewhere():
    """West of the countries where time zones overlap."""
    return f"{chance.uniform(-55, 70):.4f},{chance.uniform(-180, 20):.4f}"


def get_all(server, paths, clients):
    """The bodies, in order. Each client keeps its connection, as a proxy would."""

    def client(first):
        with closing(server.connect()) as connection:
            return [get(connection, path) for path in paths[first::clients]]

    def get(connection, path):
        reply = fetch(connection, path, Accept_Encoding="gzip")
        if reply.status != 200:
            sys.exit(f"{reply.status} for {path}")
        return hash(reply.data)

    with ThreadPoolExecutor(clients) as pool:
        shares = list(pool.map(client, range(clients)))
    return [shares[at % clients][at // clients] for at in range(len(paths))]


def peak_megabytes(server):
    status = Path(f"/proc/{server.process.pid}/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return f"{int(found[1]) * 1024 / 1e6:.0f} MB" if found else "not known on this system"


def speed(server):
    """The contenders take turns, so that a busy spell falls on all of them."""
    span = {"ahead": "auto"}

    def served(clients):
        return lambda places: get_all(server, [f"/feed.ics?place={p}" for p in places], clients)

    contenders = {
        "sunical.feed in a loop": lambda places: [sunical.feed(p, **span) for p in places],
        "served to 1 client": served(1),
        "served to 8 clients": served(8),
        "served to 32 clients": served(32),
    }
    seconds = dict.fromkeys(contenders, 0.0)
    for round_number in range(ROUNDS + 1):
        for name, run in contenders.items():
            places, start = [somewhere() for _ in range(FEEDS_A_ROUND)], time.perf_counter()
            run(places)
            if round_number:  # The first only warms up.
                seconds[name] += time.perf_counter() - start
    for name, total in seconds.items():
        print(f"{name}: {ROUNDS * FEEDS_A_ROUND / total:.0f} distinct feeds a second")


def heavy_queries():
    """Kinds of costly request, each of which grows with a count."""

    def listed(form):
        return lambda count: {"events": ",".join(form(n) for n in range(count))}

    def skyline(points):
        return ",".join(f"{n * 360 // points}:{n % 2 * 30 + 1}" for n in range(points))

    shifted = listed(lambda n: f"sunset+{n % 7}d+{n}m..sunrise+{n % 7}d+{n}m")
    angles = listed(lambda n: f"moon-altitude({n},{n + 1})")
    slots = " or ".join(f"{hour}:00..{hour}:30" for hour in range(3))
    return {
        "angles": listed(lambda n: f"rising:{-n}"),
        "the Moon": angles,
        "the Moon for years": lambda count: angles(count) | {"years": 10},
        "never occurring": listed(lambda n: f"moonrise+{n % 8}d during sun-altitude({n + 39},90)"),
        "eclipses for years": lambda count: {
            **listed(lambda n: f"(moonset+{n % 8}d+{n}m) during eclipses")(count), "years": 10},
        "offsets": shifted,
        "a skyline": lambda count: {"horizon": skyline(7 * count), "events": "daylight"},
        "a skyline for years": lambda count: {"horizon": skyline(count + 3), "years": 10},
        "a skyline and offsets": lambda count: shifted(count) | {"horizon": skyline(40)},
        "a skyline and angles": lambda count: {
            **listed(lambda n: f"daylight and sun-bearing({n},{n + 300})")(count),
            "horizon": skyline(24)},
        "long titles": lambda count: {
            "events": slots, "title": "{event}{date}" * count, "alarm": "1m,2m,3m", "locale": "my"},
    }  # fmt: skip


def slowest(server):
    """For each kind and path, the largest that is accepted: counts fall until one is."""
    timings = []
    for (kind, query), path in product(heavy_queries().items(), HEAVY_PATHS):
        for count in range(50, 0, -1):
            place = f"{chance.uniform(70, 80):.4f},15.5"  # Polar days need the widest margins.
            start = time.perf_counter()
            reply = server.get(f"{path}?place={place}&{urlencode(query(count), safe=',:')}")
            timings.append((time.perf_counter() - start, reply.status, path, kind, count))
            if reply.status == 200:
                break
    for seconds, status, path, kind, count in sorted(timings, reverse=True)[:5]:
        print(f"Slow: {seconds:.2f} s for {status} from {path}, {kind} ({count})")


def varied_paths(count):
    locales = sorted(locale_identifiers())
    for number in range(count):
        locale = locales[number * len(locales) // count]
        query = {"place": somewhere(), "events": chance.choice(EVENTS), "locale": locale}
        path = "/almanac" if number % 200 == 0 else chance.choice(PATHS)
        yield f"{path}?{urlencode(query)}"


def main(count):
    logging.getLogger("sunical").disabled = True
    with running() as server:
        speed(server)

        paths = list(varied_paths(320))
        is_same = get_all(server, paths, 32) == get_all(server, paths, 1)
        print(f"32 clients at once get the same bytes as one: {is_same}")

        get_all(server, list(varied_paths(count)), 8)
        locales = min(count, len(locale_identifiers()))
        print(f"Peak memory, {count:,} requests in {locales:,} locales: {peak_megabytes(server)}")

        slowest(server)
        print(f"Peak memory after the largest requests: {peak_megabytes(server)}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20_000)
