import json
from datetime import date
from unittest.mock import Mock

import numpy as np
import pytest
from support.de421 import Sky, crossings, instant
from support.feeds import all_day, feed, timed, write
from support.skylines import read_skyline
from support.sweeps import slow

import sunical
from sunical.days import place_sky

PLACE = (46.6, 8.0)
# The notch at 165° is 2° wide.
VALLEY = [
    (0, 18),
    (70, 9),
    (120, 27),
    (164, 31),
    (165, 14),
    (166, 31),
    (190, 33),
    (215, 21),
    (240, 25),
    (270, 8),
    (300, -2),
]


def profile(folder, points):
    return write(
        folder / "sky.csv", "azimuth,altitude\n" + "".join(f"{a},{h}\n" for a, h in points)
    )


@pytest.mark.slow
@pytest.mark.parametrize("place", [PLACE, slow((-15.0, 30.0)), slow((78.0, 15.0))])
@pytest.mark.parametrize("month", [2, slow(4), 6, slow(10), slow(12)])
def test_direct_sun_agrees_with_a_scan_of_de421(tmp_path, place, month):
    sky = Sky(*place)

    def clearance(at_s):
        _, limb, azimuth = sky.view(at_s)
        ridge = np.interp(azimuth, *np.transpose(VALLEY), period=360)
        h = np.maximum(ridge, -1)
        bennett = np.tan(np.radians(7.31 / 4.4)) / np.tan(np.radians(h + 7.31 / (h + 4.4)))
        return limb + 34 / 60 * bennett - ridge

    first_s, last_s = instant(2027, month, 10), instant(2027, month, 12)
    options = {
        "horizon": profile(tmp_path, VALLEY),
        "from_": date(2027, month, 8),
        "days": 6,
        "seconds": True,
    }
    stretches = timed(place, events="daylight", **options)
    for side, expected_s in zip(
        ("start", "end"), crossings(clearance, first_s, last_s, 5, False), strict=True
    ):
        found_s = [
            at_s
            for item in stretches
            if first_s <= (at_s := getattr(item, side).timestamp()) < last_s
        ]
        assert found_s == pytest.approx(list(expected_s), abs=10, rel=0)


def test_sunrise_and_sunset_are_the_first_and_last_direct_sun(tmp_path):
    options = {"horizon": profile(tmp_path, VALLEY), "from_": "2027-02-01", "days": 1}
    notch = timed(PLACE, events="daylight", **options | {"from_": "2027-12-21"})
    assert [(item.end - item.start).seconds < 480 for item in notch] == [True]
    options["from_"] = "2027-02-20"
    stretches, (first, last) = timed(PLACE, events="daylight", **options), timed(PLACE, **options)
    assert len(stretches) > 1
    assert (first.start, last.start) == (stretches[0].start, stretches[-1].end)


@pytest.mark.parametrize("place", [PLACE, (69.65, 18.96), (0.0, -179.0)])
def test_a_level_profile_gives_the_ordinary_times(tmp_path, place):
    level = profile(tmp_path, [(0, 0), (120, 0), (240, 0)])
    with_it, without = (timed(place, year=2027, **options) for options in ({"horizon": level}, {}))
    assert [(item.uid, item.start) for item in with_it] == [
        (item.uid, item.start) for item in without
    ]


def test_every_title_that_moves_says_so_and_the_rest_stay(tmp_path):
    options = {"from_": "2027-06-01", "days": 30, "horizon": profile(tmp_path, VALLEY)}
    moved = "sunrise,Candles=sunset-18m,daylight,day,extremes,noon..sunset"
    for title in ({}, {"title": "{time}"}):
        assert all(
            "direct sun" in item.title.lower()
            for item in feed(PLACE, events=moved, **options, **title)
        )
    assert "direct sun" in timed(PLACE, events="noon", title="{event} {sunset}", **options)[0].title
    unmoved = "night,civil-twilight,golden-hour,civil-dusk,moonrise"
    assert [
        item[:5] for item in timed(PLACE, events=unmoved, title="{time}", description="", **options)
    ] == [
        item[:5]
        for item in timed(
            PLACE, events=unmoved, title="{time}", description="", from_="2027-06-01", days=30
        )
    ]


@pytest.mark.slow
def test_a_sunless_winter_says_when_the_sun_returns(tmp_path):
    options = {
        "horizon": profile(tmp_path, [(0, 30), (120, 30), (240, 30)]),
        "from_": "2027-01-01",
        "days": 99,
    }
    (notice,), back = all_day(PLACE, **options), timed(PLACE, **options)[0].start
    assert notice.title == f"No direct sun: it returns on {back.day} February 2027"
    assert sunical.table(PLACE, **options)[0].sun == "no-direct-sun"
    options["horizon"] = profile(tmp_path, [(0, 80), (120, 80), (240, 80)])
    assert [item[1:3] for item in feed(PLACE, **options)] == [
        ("No direct sun", "This lasts all year.")
    ]


def test_pvgis_counts_from_the_south(tmp_path):
    rows = [(a / 2, {-90: 20.5, 0: 7.0}.get(a / 2, 1.0)) for a in range(-360, 361, 15)]
    text = (
        "Latitude (deg.): 46.620\r\nLongitude (deg.): 8.040\r\n\r\n"
        "A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\t\tA_sun(s)\t\tH_sun(s)\r\n"
        + "".join(f"{a}\t\t{h}\t\t-180.0\t\t0.0\t\t-180.0\t\t0.0\r\n" for a, h in rows)
        + "\r\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\r\nH_hor: Horizon height (degree)\r\n"
        "A_sun(w): Sun azimuth (0 = S, 90 = W, -90 = E) (degree)\r\n"
        "\r\nPVGIS (c) European Union, 2001-2025"
    )
    points = read_skyline(write(tmp_path / "h.csv", text))
    assert (len(points), dict(points)[90], dict(points)[180], dict(points)[270]) == (48, 20.5, 7, 1)
    document = {"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in rows]}}
    assert read_skyline(write(tmp_path / "h.json", json.dumps(document))) == points
    assert (
        read_skyline(write(tmp_path / "h.csv", text.replace("\t\t", ";;").replace(".", ",")))
        == points
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("azimuth,altitude\n0,1\n360,1\n90,2\n", "at least 3 points"),
        ("azimuth,altitude\n0,1\n\n400,1\n90,2\n", "line 4: the azimuth: '400'"),
        ("azimuth,altitude\n0,1\n-90,1\n90,2\n", "line 3: Some bearings are negative"),
        ("0,1\n10,95\n90,2\n", "line 2: the altitude: '95'"),
        ("0,1\n10,nan\n90,2\n", "line 2: the altitude: 'nan'"),
        ("0,1\n10,2\n90,2\n360,3\n", "line 4: The bearing '360' has two heights"),
        ("azimuth,altitude\n0,1\n10,2,5\n90,2\n", "line 3: its cells do not match"),
        ("azimuth,altitude,\n0,1\n10,2,5\n90,2\n", "line 3: its cells do not match"),
        ("Höhe;Azimut\n10;30\n20;60\n15;85\n", "line 1: cannot read"),
        ("Azimuth (deg),Height (m)\n10,30\n20,60\n15,85\n", "line 1: cannot read"),
        ("N,25\n90,20\n180,15\n270,5\n", "line 1: cannot read"),
        ("", "no points"),
        ("{" + '"a":[' * 9999, "not a whole PVGIS"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_profile_is_refused(cli, text, message):
    assert message in cli("feed", "46,8", "--horizon", write("sky.csv", text), status=2).err


@pytest.mark.parametrize(
    "option", [("--height", 5), ("--method", "almanac"), ("--method", "tomezzoli")]
)
def test_a_skyline_excludes_a_height_and_the_published_methods(cli, tmp_path, option):
    result = cli("feed", "46,8", "--horizon", profile(tmp_path, VALLEY), *option, status=2)
    assert "cannot be combined" in result.err


@pytest.mark.parametrize(
    "text",
    ["My valley\n30,10\n60,20\n85,15", "Altitude angle,Azimuth (degrees)\n10,30\n20,60\n15,85"],
)
def test_a_title_alone_or_a_wordy_header(tmp_path, text):
    assert read_skyline(write(tmp_path / "a.csv", text)) == ((30, 10), (60, 20), (85, 15))


@pytest.mark.slow
def test_offsets_of_several_days_cost_no_more_searches_than_one(monkeypatch):
    """The server's limit on work counts on this."""
    search = Mock(wraps=place_sky.skyline_crossings)
    monkeypatch.setattr(place_sky, "skyline_crossings", search)

    def searches(place, most_days):
        search.reset_mock()
        events = ",".join(f"sunset+{days}d" for days in range(most_days + 1))
        sunical.almanac(place, year=2027, events=events, horizon="0:2,120:9,240:4")
        return search.call_count

    assert 0 < searches("76.1,15.5", 5) <= searches("76.2,15.5", 1)


def test_a_years_feed_csv_and_sheet_share_one_search(cli, monkeypatch):
    search = Mock(wraps=place_sky.skyline_crossings)
    monkeypatch.setattr(place_sky, "skyline_crossings", search)
    # The Today box is left out, because it reaches past the feed's year.
    write("sunical.toml", '[site]\ntoday_box = false\n[[places]]\nplace = "31.3,15.5"')
    cli("build", "--year", 2027, "--horizon", "0:2,120:9,240:4")
    assert search.call_count == 1  # The almanac shares it too, though its tables run into January.
