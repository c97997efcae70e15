import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from support.de421 import Sky
from support.feeds import feed, occurrences, shared_rows

import sunical

EXACT = {"tz": "UTC", "seconds": True}


def central_phase(eclipse):
    """Its start and end, from the description."""
    match = re.search(r"(?:Total|Annular) from (\S+) to (\S+)", eclipse.description)
    return [on_the_date_of(eclipse.start, clock) for clock in match.groups()] if match else []


def on_the_date_of(start, clock):
    found = datetime.fromisoformat(f"{start.date()}T{clock}Z")
    return found + timedelta(found < start)


def solar_errors_s():
    errors_s = []
    for row in shared_rows("eclipses/solar.csv"):
        place = (row["latitude"], row["longitude"])
        found = occurrences(place, events="solar-eclipse", from_=row["date"], days=1, **EXACT)
        ours = [time for each in found for time in (each.start, each.end, *central_phase(each))]
        columns = ("start", "end", "central_start", "central_end")
        theirs = [datetime.fromisoformat(row[column]) for column in columns if row[column]]
        errors_s += [abs(a - b).total_seconds() for a, b in zip(ours, theirs, strict=True)]
    return errors_s


def lunar_errors_s():
    """Each is watched from under the Moon, where all of it is seen."""
    errors_s = []
    for row in shared_rows("eclipses/lunar.csv"):
        greatest = datetime.fromisoformat(row["greatest_ut"])
        longitude = (360 - 15 * greatest.hour) % 360
        place = (0, longitude - 360 * (longitude > 180))
        span = {"from_": greatest.date() - timedelta(2), "days": 5}
        found = occurrences(place, events="lunar-eclipse", **span, **EXACT)
        kinds = [] if row["kind"] == "penumbral" else [row["kind"]]
        assert [each.name.split()[0].lower() for each in found] == kinds, row
        for eclipse in found:
            ours = [eclipse.start, eclipse.end, *central_phase(eclipse)]
            halves = filter(None, (row["half_partial_minutes"], row["half_total_minutes"]))
            theirs = [greatest + timedelta(minutes=int(h) * way) for h in halves for way in (-1, 1)]
            worst_s = max(abs(a - b).total_seconds() for a, b in zip(ours, theirs, strict=True))
            errors_s.append(worst_s)
    return errors_s


def test_solar_contacts_agree_with_de421():
    errors_s = solar_errors_s()
    assert len(errors_s) == 28
    assert max(errors_s) <= 30


@pytest.mark.slow
def test_lunar_eclipses_agree_with_nasas():
    errors_s = lunar_errors_s()
    assert len(errors_s) > 50
    assert max(errors_s) <= 120  # The table is in whole minutes, with an older forecast of ΔT.


@pytest.mark.parametrize(
    ("place", "day", "name", "words"),
    [
        ((25.69, 32.64), "2027-08-02", "Total solar eclipse", "100% of the Sun"),
        ((51.51, -0.13), "2027-08-02", "Partial solar eclipse", "of the Sun"),
        ((37.39, -5.98), "2028-01-26", "Annular solar eclipse", "Annular from"),
    ],
)
def test_the_kind_as_seen_there(place, day, name, words):
    (eclipse,) = occurrences(place, events="eclipses", from_=day, days=1, **EXACT)
    assert eclipse.name == name
    assert words in eclipse.description
    assert "eclipse glasses" in eclipse.description
    clock, altitude = re.search(r"at (\S+): .* of (\d+)°", eclipse.description).groups()
    expected = Sky(*place).view(on_the_date_of(eclipse.start, clock).timestamp())[0]
    assert int(altitude) == round(expected)
    azimuth = Sky(*place).view(eclipse.start.timestamp())[2]
    assert eclipse.azimuth_degrees == pytest.approx(azimuth, abs=0.02)


def test_a_total_eclipse_is_partial_where_the_moon_sets_first():
    # Totality on 14 March 2025 began at 06:26 UT, after the Moon had set in Berlin.
    options = {"from_": "2025-03-14", "days": 1, **EXACT}
    eclipse, moonset = occurrences("52.52,13.41", events="eclipses,moonset", **options)
    assert (eclipse.name, eclipse.end) == ("Partial lunar eclipse", moonset.start)
    assert f"Maximum at {moonset.start:%H:%M:%S}" in eclipse.description
    assert "glasses" not in eclipse.description
    assert not occurrences("28.6,77.2", events="eclipses", **options)


def test_eclipses_take_labels_and_days_but_do_not_appear_twice():
    (item,) = feed("25.69,32.64", events="Look=eclipses in aug", year=2027, no_notices=True)
    assert item.title.startswith("Look: Total solar eclipse 11:40")
    assert "Total from" in item.description
    with pytest.raises(sunical.InputError, match="same event"):
        sunical.feed("0,0", events="eclipses,lunar-eclipse")


@pytest.mark.parametrize("place", [(51.51, -0.13), (41.9, 12.5)])
def test_the_share_covered_agrees_with_a_count_of_points_by_de421(place):
    (eclipse,) = occurrences(place, events="eclipses", from_="2027-08-02", days=1, **EXACT)
    clock, percent = re.search(r"at (\S+): (\d+)%", eclipse.description).groups()
    times_s = on_the_date_of(eclipse.start, clock).timestamp() + np.array([-60, 0, 60])
    skies = [Sky(*place, body) for body in ("sun", "moon")]
    apart = skies[0].apparent(times_s).separation_from(skies[1].apparent(times_s)).degrees
    assert apart.argmin() == 1
    sun, moon = (np.subtract(*sky.view(times_s[1])[1::-1]) for sky in skies)
    x, y = np.meshgrid(*[np.linspace(-sun, sun, 800)] * 2)
    is_covered = np.hypot(x - apart[1], y)[np.hypot(x, y) < sun] < moon
    assert int(percent) == pytest.approx(100 * is_covered.mean(), abs=0.6)


def test_an_eclipse_within_other_limits_keeps_its_kind_and_its_warning():
    (item,) = feed("25.69,32.64", events="12:00..13:30 and eclipses", from_="2027-08-02", days=1)
    assert item.title == "Total solar eclipse · 12:00 – 13:30"
    assert "eclipse glasses" in item.description
