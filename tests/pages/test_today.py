"""What Today says of the Sun and Moon round midnight, at the turn of a season, and in shadow."""

# ruff: noqa: F811 (fixtures are imported)

import re
from datetime import datetime

import pytest
from playwright.sync_api import expect
from support.almanacs import PLACES, base, folder, visit  # noqa: F401
from support.feeds import write

import sunical

pytestmark = pytest.mark.slow


def today(page, field):
    return page.inner_text(f"#today [data-field={field}]").replace("\xa0", " ")


def open_lone(visit, tmp_path, place, now, **options):
    (tmp_path / "page.html").write_bytes(sunical.almanac(place, year=int(now[:4]), **options))
    return visit((tmp_path / "page.html").as_uri(), now=now)


def test_tonights_moon_is_that_of_the_night_in_progress(visit, tmp_path):
    page = open_lone(visit, tmp_path, "Auckland", "2026-12-30T00:02:00+13:00")
    assert "Moonrise 00:18" in today(page, "moon").splitlines()
    page.clock.set_fixed_time("2026-12-30T09:00:00+13:00")
    expect(page.locator("[data-field=moon]")).to_contain_text(re.compile(r"rise 00:.. \(tomorrow"))


def test_by_mid_morning_in_polar_night_tonight_is_the_coming_night(visit):
    morning, evening = (visit("tromso/", now=f"2027-12-20T{at}:00+01:00") for at in (10, 18))
    assert [today(morning, key) for key in ("phase", "moon")] == [
        today(evening, key) for key in ("phase", "moon")
    ]


@pytest.mark.parametrize(
    ("slug", "now"), [("berlin", "2027-04-14T08:20:00Z"), ("auckland", "2027-12-01T05:00:00Z")]
)
def test_today_gives_the_suns_bearings_and_its_place_now(visit, slug, now):
    page, at = visit(f"{slug}/", now=now), datetime.fromisoformat(now)
    shown = map(int, re.findall(r"\d+", page.inner_text(".sun-path")))
    sun = sunical.positions(PLACES[slug], [at])
    expected = [sun[key][0] for key in ("altitude_degrees", "azimuth_degrees")]
    assert list(shown) == pytest.approx(expected, abs=0.6)
    sunrise = sunical.table(PLACES[slug], from_=now[:10], days=1)[0].events[0]
    assert today(page, "sunriseWay") == f"Bearing {sunrise.azimuth_degrees:.0f}°"
    dot, horizon = (page.locator(f".sun-path {e}").bounding_box() for e in ("circle", ".horizon"))
    assert dot["y"] < horizon["y"]
    assert (dot["x"] < horizon["x"] + horizon["width"] / 2) == (slug == "berlin")  # Before noon.


# DE421: the Moon is full on 22 January 2027 at 12:17 UT, and next on 20 February at 23:24 UT.
@pytest.mark.parametrize(
    ("slug", "now", "said"),
    [
        ("auckland", "01-22T20:00+13:00", ["23 January", "Tonight at 01:17"]),
        ("auckland", "01-23T00:30+13:00", ["23 January", "Tonight at 01:17"]),
        ("auckland", "01-23T20:00+13:00", ["21 February", "in 29 days"]),
        ("berlin", "01-22T09:00+01:00", ["22 January", "Today at 13:17"]),
    ],
)
def test_the_next_full_moon_is_still_to_come(visit, slug, now, said):
    page = visit(f"{slug}/", now=f"2027-{now}")
    assert [today(page, "fullMoon"), today(page, "fullMoonWhy")] == said


@pytest.mark.parametrize(
    ("now", "phase"),
    [
        ("22T20:00", "Full moon 01:17"),
        ("23T03:00", "Full moon 01:17"),
        ("23T20:00", r"9\d%"),
        ("22T03:00", r"9\d%"),
    ],
)
def test_a_quarter_is_shown_only_in_its_night(visit, now, phase):
    assert re.fullmatch(phase, today(visit("auckland/", now=f"2027-01-{now}+13:00"), "phase"))


@pytest.mark.parametrize(
    ("place", "now", "field", "name"),
    [
        ("Tromso", "05-18T00:05+02:00", "sunset", "Sunset"),
        ("Tromso", "07-28T00:01+02:00", "sunset", "Sunset"),
        ("Reykjavik", "05-19T00:05+00:00", "dusk", "Civil dusk"),
        ("Tromso", "07-26T23:00Z", "sunrise", "Sunrise"),  # On a UTC clock.
    ],
)
def test_a_time_near_midnight_has_one_answer(visit, tmp_path, place, now, field, name):
    page = open_lone(visit, tmp_path, place, f"2027-{now}", tz="UTC" if "Z" in now else None)
    assert today(page, "next").startswith(f"{name} at {today(page, field)}, in ")
    assert today(page, f"{field}Why") == ""


@pytest.mark.parametrize(
    ("slug", "now", "said"),
    [
        ("tromso", "11-27T13:00+01:00", "Polar night begins. The Sun next rises on 15 January .*"),
        (
            "tromso",
            "11-27T09:00+01:00",
            "Polar night begins. The last such day is 14 January 2028.",
        ),
        ("tromso", "07-26T12:00+02:00", "Midnight sun ends. The Sun next sets on 27 July .*"),
        ("tromso", "01-15T15:00+01:00", r"Polar night ends\."),
        ("pole", "03-23T23:00+13:00", ".* Polar night begins. The Sun next rises on .. Sept.*"),
    ],
)
def test_today_says_what_begins_or_ends(visit, slug, now, said):
    assert re.fullmatch(said, today(visit(f"{slug}/", now=f"2027-{now}"), "run"))


def test_january_after_the_last_year_leads_to_that_years_page(visit, base):
    page = visit("tromso/", now="2029-01-05T12:00:00Z")
    expect(page).to_have_url(f"{base}tromso/2028.html")
    assert today(page, "state") == "Polar night"
    page.get_by_role("link", name="2027", exact=True).click()
    page.get_by_role("link", name="Open the page that has today").click()
    expect(page).to_have_url(f"{base}tromso/2028.html")


def minutes(clock):
    return int(clock[:2]) * 60 + int(clock[3:])


def test_a_shadow_accounts_for_the_days_length(visit, tmp_path):
    options = {"horizon": "90:12,180:30,270:8"}
    page = open_lone(visit, tmp_path, "46.6243,8.0414", "2027-02-07T09:00:00Z", **options)
    shadow = page.inner_text("#d2027-02-07 + tr").replace("\xa0", " ").strip()
    assert shadow.endswith(f"Shadow {today(page, 'shadows')}")
    assert shadow[2:] in page.inner_text("#readout").replace("\xa0", " ")
    start, end = map(minutes, re.findall(r"\d\d:\d\d", shadow))
    assert minutes("14:56") - minutes("11:15") - (end - start) == minutes("02:26")
    assert "less any shadows between them" in page.inner_text("#months")
    page.clock.set_fixed_time(f"2027-02-07T{shadow[-13:-8]}:30+01:00")
    expect(page.locator("#today .next")).to_contain_text(f"Direct sun at {shadow[-5:]}")
    extremes = page.text_content("#extremes")
    assert "Earliest first direct sun" in extremes
    assert not re.search("sunrise|sunset", extremes)


def test_shadows_that_are_not_listed_are_counted(visit, tmp_path):
    posts = (f"{at - 2},0\n{at - 1},60\n{at + 1},60\n{at + 2},0" for at in range(135, 230, 15))
    sky = write(tmp_path / "sky.csv", "0,0\n90,0\n" + "\n".join(posts) + "\n270,0")
    page = open_lone(visit, tmp_path, "46.6,8", "2027-03-01T09:00:00Z", horizon=sky)
    assert re.fullmatch(r"[^,]+, [^,]+, [^,]+ and 4 shorter ones", today(page, "shadows"))
    assert page.inner_text("#d2027-03-01 + tr").strip().endswith("and 4 shorter ones")


def test_a_second_date_is_in_today_and_the_tables(visit, tmp_path):
    # Rosh Hashanah 5788 is on 2 October 2027.
    page = open_lone(visit, tmp_path, "51.2,4.4", "2027-10-02T09:00:00Z", second_date="hebrew")
    assert re.fullmatch(r"1 Tishr\w+ 5788", today(page, "secondDate"))
    assert "1 Tishr" in page.inner_text("#d2027-10-02 th")


@pytest.mark.parametrize("now", ["2027-06-21T00:01:00Z", "2027-06-21T15:00:00Z"])
def test_a_sunset_after_midnight_has_its_bearing(visit, tmp_path, now):
    page = open_lone(visit, tmp_path, "Reykjavik", now)
    # cos A = (sin 23.44° + sin 64.14° sin 0.83°) / (cos 64.14° cos 0.83°), so A is 360° - 19.6°.
    assert today(page, "sunsetWay") == "Bearing 340°"
