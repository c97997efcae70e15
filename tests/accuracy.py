"""Print the tables of docs/accuracy.md. Usage: python tests/accuracy.py"""

import logging
import random
from datetime import UTC, datetime, timedelta

import numpy as np
from events import test_prayer_methods, test_sets, test_shabbat
from sky import test_eclipses
from support import compare, rules
from support.feeds import ROOT

from sunical.events.sets import METHODS

BANDS = ((0, 30), (30, 50), (50, 60), (60, 66), (66, 75), (75, 85), (85, 90), (90, 90))
PLACES_PER_BAND = 8


def places(low, high, years=(1900, 2050)):
    chance = random.Random(low)
    for _ in range(PLACES_PER_BAND):
        latitude = chance.uniform(low, high) * chance.choice((-1, 1))
        yield latitude, chance.uniform(-180, 180), chance.randint(*years)


def summary(results):
    seconds = np.concatenate([errors.seconds for errors in results])
    missing, extra = (
        sum(getattr(errors, name) for errors in results) for name in ("missing", "extra")
    )
    times = f"{np.median(seconds):.2f} / {seconds.max():.2f}" if seconds.size else "none found"
    return times + (f"; {missing} lost, {extra} invented" if missing or extra else "")


def print_bodies():
    for body in (*rules.PLANETS, *rules.STARS):
        places = ((1911, 59.9), (1941, 59.9), (1956, -59.9), (1995, 0), (2027, 45), (2048, -35))
        runs = [rules.rise_and_set_errors_s(body, (north, 10), year) for year, north in places]
        print(f"{body}: {sum(map(len, runs)):,} times, worst {max(map(max, runs)):.1f} s")


def print_rules():
    for group in (rules.SUN_RULES, rules.MOON_RULES, rules.PHASE_RULES):
        for rule in group:
            where = [(0, 0)] if group is rules.PHASE_RULES else rules.PLACES
            results = [rules.against_de421(rule, place, 2027) for place in where]
            count = sum(each.seconds.size for each in results)
            worst = max(each.degrees.max(initial=0) for each in results) * 3600
            print(f"{rule}: {count:,} times, {summary(results)}, at most {worst:.1f}″")
    if (ROOT.parent / "shared").is_dir():
        tables = {"singapore": test_sets.singapore_errors_minutes()}
        for name in test_prayer_methods.TIMETABLES:
            tables[name] = test_prayer_methods.timetable_errors_minutes(name)
        tables |= {city: test_shabbat.hebcal_errors_minutes(city) for city in test_shabbat.HEBCAL}
        for name, errors in tables.items():
            print(f"{name}: {errors.count(0):,} of {len(errors):,} exact, worst {max(errors)} min")
        print(f"Solar eclipses: worst {max(test_eclipses.solar_errors_s()):.0f} s")
        print(f"Lunar eclipses: worst {max(test_eclipses.lunar_errors_s()):.0f} s")


def main():
    logging.disable()
    print("| Latitude | Events |", " | ".join(f"`{name}`" for name in METHODS), "|")
    print("|---" * 5 + "|")
    worst = 0
    for low, high in BANDS:
        runs = [compare.against_de421(*place, methods=METHODS) for place in places(low, high)]
        count = sum(len(run[0].seconds) + run[0].missing for run in runs)
        cells = [summary(results) for results in zip(*runs, strict=True)]
        band = f"{low}–{high}°" if low < high else "The poles"
        print(f"| {band} | {count:,} |", " | ".join(cells), "|")
        worst = max(worst, *(run[0].arcseconds.max() for run in runs))
    print(f"precise: at most {worst:.2f}″ of altitude")
    for low, high in ((0, 60), (60, 80)):
        results = [compare.against_de421(*place, body="moon")[0] for place in places(low, high)]
        worst = max(errors.arcseconds.max() for errors in results)
        print(f"Moon, {low}–{high}°: {summary(results)} s, at most {worst:.1f}″")
    print_bodies()
    print_rules()
    if compare.usno_folder():
        for kind in ("sunrise/set", "twilight", "moonrise/set"):
            total, same, odd = compare.against_usno_tables(kind)
            print(f"USNO {kind}: {same / total:.1%} of {total:,} to the printed minute")
            for name, _, event, who, at_s in odd:
                when = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=at_s)
                print(f"  only {who}: {event} {when:%Y-%m-%d %H:%M} UT in {name}")
        for event in ("seasons", "moon-phases"):
            seconds, _ = compare.against_usno_list(event)
            print(f"USNO {event}: {len(seconds)} within {seconds.max():.0f} s")


if __name__ == "__main__":
    main()
