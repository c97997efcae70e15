"""Planets, stars, landmarks, elongations and meteor showers, against DE421."""

import pickle
import re
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
from skyfield.api import Star, wgs84
from skyfield.framelib import ecliptic_frame, ecliptic_J2000_frame
from support import rules
from support.de421 import Sky, crossings, ephemeris, instant, sky_time
from support.feeds import TROMSO, all_day, feed, files_in, occurrences, timed, write
from support.sweeps import slow

import sunical
from sunical.events.lists import parse_events

TUCSON, LONDON = (32.22, -110.93), (51.4987, -0.1512)
TOWER = (51.5045, -0.0865, 300)
BEHIND = "behind({}, 51.5045, -0.0865, 300{})"


def seconds(place, events, key="start", **options):
    return sunical.times([place], events=events, **options)[key].astype(float)


def longitude_degrees(body, at_s, frame=ecliptic_frame):
    seen = ephemeris()["earth"].at(sky_time(at_s)).observe(ephemeris()[body])
    return seen.apparent(deflectors=()).frame_latlon(frame)[1].degrees


@pytest.mark.parametrize(
    ("body", "place", "year", "height"),
    [
        ("mercury", (59.9, 10.7), 2027, 0),
        ("star(5h35m17s, -5d23m)", (-45.9, 170.5), 1903, 400),
        slow("venus", (-59, -26), 1950, 0),
        slow("mars", (59.9, 10.7), 2003, 0),
        slow("jupiter", TUCSON, 2048, 2000),
        slow("saturn", (59.9, 10.7), 2031, 0),
        slow("galaxy", (1.3, 103.8), 2027, 0),
    ],
)
def test_rising_and_setting(body, place, year, height):
    most_s = 15 if body in rules.PLANETS else 2
    assert rules.rise_and_set_errors_s(body, place, year, height).max() < most_s


@pytest.mark.parametrize("body", ["mars", "star(213.915, 19.182)"])
def test_transits_altitudes_and_bearings(body):
    sky, span = Sky(*TUCSON, (rules.PLANETS | rules.STARS)[body]), {"from_": "2027-02-01"}
    span |= {"days": 28, "tz": "UTC"}
    transits_s = sky.noons(instant(2027, 2, 1), instant(2027, 3, 1))
    assert seconds(TUCSON, f"transit({body})", **span) == pytest.approx(transits_s, abs=5)
    for rule, angle, ends in (
        (f"altitude({body}, 30, 90)", 0, (30, 30)),
        (f"bearing({body}, 100, 250)", 2, (100, 250)),
        (f"up({body})", 0, (-34 / 60, -34 / 60)),
    ):
        for key, degrees in zip(("start", "end"), ends, strict=True):
            found_s = seconds(TUCSON, rule, key, **span)
            assert sky.view(found_s)[angle] == pytest.approx([degrees] * 28, abs=0.06)


@pytest.mark.parametrize(("declination", "year"), [(89.2641, 2100), (90, 2000), (-90, 1999)])
def test_a_star_by_a_pole_transits_once_a_day(declination, year):
    found_s = seconds(LONDON, f"transit(star(37.95, {declination}))", year=year)
    assert 364 <= len(found_s) <= 368 and np.diff(found_s).min() > 80_000


@pytest.mark.parametrize(
    ("typed", "released"),
    [
        ("rise(sun),set(sun),transit(sun),up(sun)", "sunrise,sunset,noon,daylight"),
        ("rise(moon),set(moon),transit(moon),up(moon)", "moonrise,moonset,moon-transit,moon-up"),
        ("altitude(sun, -4, 6),bearing(sun, 350, 90)", "golden-hour,sun-bearing(350, 90)"),
        ("altitude(moon, 5, 9),bearing(moon, 0, 90)", "moon-altitude(5, 9),moon-bearing(0, 90)"),
        ("altitude(galaxy, 10, 90) and dark", "milky-way"),
        ("rise(star(5h35m17s, -5d23m))", "Rise( Star(83.82083°, −5°23′00″) )"),
        ("set(star(24h, -0d30m))", "set(star(0, -0.5))"),
    ],
)
def test_two_ways_to_say_one_event_give_one_feed(typed, released):
    options = {"from_": "2027-06-01", "days": 9, "horizon": 5}
    assert feed(TUCSON, events=typed, **options) == feed(TUCSON, events=released, **options) != []


def test_a_planet_goes_by_the_date_and_ignores_a_skyline():
    found = timed(TUCSON, events="rise(jupiter)", year=2027)
    assert found == timed(TUCSON, events="rise(jupiter)", year=2027, horizon=20)
    assert len({each.uid for each in found}) == len(found) == 366  # One date has two.
    assert re.fullmatch(r"Jupiter rising \d\d:\d\d", found[0].title)
    assert re.fullmatch(r"Bearing \d+° ENE", found[0].description)
    days = sunical.table(TUCSON, events="rise(jupiter)", year=2027)
    assert all(each.start.date() == day.date for day in days for each in day.events)


def test_a_notice_explains_a_planet_that_stays_up():
    notices = all_day(TROMSO, events="set(venus)", from_="2027-05-01", to="2027-09-01")
    assert [each.title for each in notices] == [
        "No Venus setting from 11 June 2027 to 1 August 2027"
    ]
    clearance = Sky(69.65, 18.96, "venus").clearance(None)
    assert clearance(np.arange(instant(2027, 6, 11), instant(2027, 8, 1), 1800)).min() > 0


@pytest.mark.parametrize(
    ("first_year", "years", "gaps"),
    [
        (2023, 1, [("26 May 2023", "31 December 2023", "above")]),
        (2024, 1, [("26 May 2023", "31 December 2024", "above")]),
        (2023, 5, [("26 May 2023", "10 August 2027", "above")]),
        (2027, 4, [
            ("1 January 2027", "10 August 2027", "above"),
            ("19 October 2029", "31 December 2030", "below"),
        ]),
    ],
)  # fmt: skip
def test_a_gap_of_years_names_only_true_dates(first_year, years, gaps):
    found = all_day("Longyearbyen", events="rise(jupiter),noon", year=first_year, years=years)
    found = [each for each in found if each.title.startswith("No ")]
    assert len({each.uid for each in found}) == len(gaps)
    jupiter = Sky(78.22334, 15.64689, "jupiter barycenter").clearance(None)
    for notice, (first, last, side) in zip(found, gaps, strict=True):
        assert notice.title == f"No Jupiter rising from {first} to {last}"
        assert f"stays {side}" in notice.description
        ends_s = (datetime.strptime(f"{e}Z", "%d %B %Y%z").timestamp() for e in (first, last))
        assert set(jupiter(np.arange(*ends_s, 7 * 86400 + 3600)) > 0) == {side == "above"}


def test_a_choice_between_the_sun_and_a_planet_warns(cli):
    assert "by the date" in cli("table", "Tucson", "--events", "latest(sunset, rise(mars))").err


def test_bodies_survive_the_way_to_a_worker():
    events = parse_events("rise(mars),up(star(10, 20)),moonrise,meteor-showers")
    assert pickle.loads(pickle.dumps(events)) == events


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("rise(jupitr)", "jupiter"),
        ("rise", r"write it as rise\(B\)"),
        ("altitude(mars, 30)", r"altitude\(B, LOW, HIGH\)"),
        ("altitude(mars, 30, 10)", "lower than the second"),
        ("up(star(361, 0))", "right ascension"),
        ("up(star(5h, 91))", "declination"),
        ("up(star(5h61m, 0))", "write it as star"),
        ("up(star(25h, 0))", "write it as star"),
        ("jupiter-rise", r"rise\(B\)"),
        ("up(star(5h, 2h))", "write it as star"),
        ("up(star(5:35:17, -5:23))", "write it as star"),
        ("behind(moon, 51.5, -0.1)", r"behind\(B, LAT, LON, METRES\)"),
        ("behind(moon, 95, 0, 10)", "-90 to 90"),
        ("moon-elongation(0, 360)", "two different angles"),
    ],
)
def test_a_faulty_rule_is_refused(rule, cause):
    with pytest.raises(sunical.InputError, match=cause):
        sunical.table(TUCSON, events=rule)


@pytest.mark.parametrize(
    ("locale", "rule", "title"),
    [
        (None, "sunset during up(venus)", "Sunset during Venus up"),
        ("de", "transit(star(83.82, -5.39))", "Stern (83,82°; −5,39°) im Meridian"),
        ("es", "dark and altitude(jupiter, 30, 90)", "Júpiter sobre 30°"),
        ("fr", "set(saturn)", "Saturne à son coucher"),
    ],
)
def test_titles(locale, rule, title):
    assert title in timed(TUCSON, events=rule, year=2026, locale=locale)[0].title


def test_the_altitude_placeholder():
    options = {"events": "transit(jupiter),civil-dusk", "days": 1, "title": "{altitude}"}
    jupiter, dusk = occurrences(TUCSON, **options)
    expected = Sky(*TUCSON, "jupiter barycenter").view(jupiter.start.timestamp())[0]
    assert (jupiter.title, dusk.title) == (f"{expected:.0f}°", "−6°")


@pytest.mark.parametrize(("body", "within"), [("moon", None), ("sun", 2)])
def test_a_body_behind_a_landmark(body, within):
    eye, top = wgs84.latlon(*LONDON), wgs84.latlon(*TOWER)
    altitude, azimuth, distance = (top - eye).at(sky_time(0)).altaz()
    top_degrees = altitude.degrees + np.degrees(0.13 * distance.km / 2 / 6371)
    sky = Sky(*LONDON, body)
    expected_s, _ = crossings(
        lambda at_s: np.sin(np.radians(sky.view(at_s)[2] - azimuth.degrees)),
        *(instant(2027, 1, 1), instant(2028, 1, 1), 4 * 3600, False),
    )
    true = sky.view(expected_s)[0]
    refraction = 1.02 / 60 / np.tan(np.radians(true + 10.3 / (true + 5.11)))  # Sæmundsson's.
    misses = true + refraction - top_degrees
    is_near = (np.abs(misses) <= (within or 0.5)) & (true > -1)

    rule = BEHIND.format(body, f", {within}" if within else "")
    found = occurrences(LONDON, events=rule, year=2027, seconds=True)
    assert len(found) > 1
    assert [e.start.timestamp() for e in found] == pytest.approx(expected_s[is_near], abs=2)
    said = [re.search(r"([\d.]+)° (above|below)", each.description) for each in found]
    signed = [float(each[1]) * (1 if each[2] == "above" else -1) for each in said]
    assert signed == pytest.approx(misses[is_near], abs=0.015)
    earlier = occurrences(LONDON, events=f"{rule}-1d", year=2027)
    assert [each.description for each in earlier] == [each.description for each in found]


@pytest.mark.parametrize("landmark", ["-0.0865, 51.5045, 300", "51.4987, -0.1512, 0"])
def test_a_landmark_out_of_sight_is_explained(landmark):
    (notice,) = feed(LONDON, events=f"behind(moon, {landmark})", days=60)
    assert "no sky behind it" in notice.description


def test_nothing_published_says_where_a_landmark_is(cli):
    never = BEHIND.format("star(10, -80)", "")
    write(
        "sunical.toml",
        f'[[places]]\nname = "Home"\nlatitude = {LONDON[0]}\nlongitude = {LONDON[1]}\n'
        f'[feeds.tower]\nevents = "{BEHIND.format("moon", "")},{never}"\n',
    )
    cli("build", "--year", 2027)
    published = b"".join(files_in("output").values()).replace(b"\r\n ", b"").decode(errors="ignore")
    assert "behind(moon, …)" in published and r"behind(star(10\, -80)\, …)" in published
    assert not re.search(r"51\.5045|0\.0865|51\.4987|0\.1512", published)


@pytest.mark.parametrize(("first", "second"), [(120, 132), (348, 12), (100, 90)])
def test_the_moons_elongation(first, second):
    options = {"events": f"moon-elongation({first}, {second})", "from_": "2027-01-10", "days": 118}
    for key, degrees in (("start", first), ("end", second)):
        found_s = seconds(LONDON, key=key, **options)
        east = longitude_degrees("moon", found_s) - longitude_degrees("sun", found_s)
        assert np.abs((east - degrees + 180) % 360 - 180).max() < 0.004  # About 30 s.
        assert len(found_s) >= 4 and all(29 < (b - a) / 86400 < 30.3 for a, b in pairwise(found_s))


def test_an_elongation_does_not_depend_on_the_span():
    events = "moon-elongation(100, 90),not moon-elongation(5, 30),moon-elongation(1, 99) and dark"
    year = {each.uid: each for each in timed(LONDON, events=events, year=2027)}
    for day in range(1, 29, 3):
        found = timed(LONDON, events=events, from_=f"2027-06-{day:02}", days=2)
        assert found and all(year[each.uid] == each for each in found)


def test_the_tithis_leave_no_gap():
    tithis = [f"moon-elongation({degrees}, {degrees + 12})" for degrees in range(0, 360, 12)]
    found = sunical.times([LONDON], events=tithis, from_="2027-12-10", days=40)
    assert len(found["start"]) >= 39 and (found["start"][1:] == found["end"][:-1]).all()


@pytest.mark.parametrize("year", [1901, 2027])
def test_meteor_showers_peak_at_their_longitudes(year):
    found_s = seconds(LONDON, "meteor-showers", year=year)
    expected = [283.15, 32.32, 45.5, 127, 140, 208, 235.27, 262.2, 270.7]
    longitudes = longitude_degrees("sun", found_s, ecliptic_J2000_frame)
    assert longitudes == pytest.approx(expected, abs=1e-4)


def test_meteor_showers_say_how_much_of_the_moon_is_lit():
    north, south = (all_day(e, events="meteor-showers", year=2026) for e in (LONDON, (-33.9, 151)))
    # The Perseids of 2026 come hours after an eclipse of the Sun.
    assert re.fullmatch(r"Perseids 03:\d\d · Moon 0%", north[4].title)
    assert str(north[4].start) == "2026-08-13" and "0% lit" in north[4].description
    left_out = {each.title.split()[0] for each in north} - {e.title.split()[0] for e in south}
    assert left_out == {"Quadrantids", "Perseids", "Ursids"}


def test_a_stars_position():
    sirius, at = Star(ra_hours=101.2872 / 15, dec_degrees=-16.7161), "2040-01-01T06:00"
    found = sunical.positions(TUCSON, np.datetime64(at), body="star(101.2872, -16.7161)")
    altitude, _, azimuth = Sky(*TUCSON, sirius).view(instant(2040, 1, 1, 6))
    assert [each.item() for each in found.values()] == pytest.approx([altitude, azimuth], abs=1e-3)
