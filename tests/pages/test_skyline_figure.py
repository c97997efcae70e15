"""The almanac's drawing of the skyline."""

import re
from datetime import datetime
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from support.de421 import Sky
from support.sweeps import slow

from sunical.places.zones import load_zone

CLIFF = [(0, 5), (120, 5), (120.1, 35), (240, 35), (240.1, 5)]
JAGGED = [(at / 4, round(20 + 9 * np.sin(at / 50) + (at % 97 == 0) * 7, 2)) for at in range(1440)]


def figure(cli, place, points, *options):
    profile = ",".join(f"{azimuth}:{altitude}" for azimuth, altitude in points)
    cli("feed", place, "--horizon", profile, "--year", 2027, "--html", "-o", "a.ics", *options)
    return Path("a.html").read_text(encoding="utf-8").partition('id="skyline"')[2]


@pytest.mark.slow
@pytest.mark.parametrize("points", [CLIFF, slow(JAGGED)], ids=["cliff", "jagged"])
@pytest.mark.parametrize(("place", "left"), [("46.6,8", 0), ("-45,169", 180)])
def test_the_ridge_is_drawn_within_a_tenth_of_a_degree(cli, place, left, points):
    outline = re.search(r'class="ridge" d="M([^V]+)', figure(cli, place, points))[1]
    xs, ys = np.array(outline.split(), dtype=float).reshape(-1, 2).T
    everywhere = np.arange(0, 360, 0.05)
    given = np.interp(everywhere + left, *np.transpose(points), period=360)
    assert np.interp(everywhere, xs, -ys) == pytest.approx(given, abs=0.1)


@pytest.mark.slow
def test_an_hours_label_is_where_the_sun_then_stands(cli):
    html = figure(cli, "46.6,8", CLIFF)
    top, height = map(int, re.search(r'viewBox="0 -(\d+) 360 (\d+)"', html).groups())
    labels = re.findall(r'class="way(\d)" x="([\d.]+)%" y="([\d.]+)%"[^>]*>(\d+)<', html)
    assert {way for way, *_ in labels} == set("123")
    for way, x, y, hour in labels:
        date = {"1": (6, 21), "2": (3, 20), "3": (12, 22)}[way]
        when = datetime(2027, *date, int(hour), tzinfo=load_zone("Europe/Zurich"))
        _, limb, azimuth = Sky(46.6, 8).view(np.array([when.timestamp()]))
        drawn = (float(x) * 3.6, top - float(y) / 100 * height)
        assert drawn == pytest.approx((azimuth[0], limb[0]), abs=0.6)  # Refraction is left out.


@pytest.mark.parametrize(
    ("place", "locale"),
    [("46.6,8", "en-US"), ("-15,30", "es"), ("78.2,15.6", "de"), ("0.3,32.6", "fr")],
)
@pytest.mark.slow
def test_labels_are_legible_and_apart(cli, browser, place, locale):
    figure(cli, place, [*CLIFF, (300, 90)], "--locale", locale)
    page = browser.new_page()
    page.goto(Path("a.html").resolve().as_uri())
    for width in (320, 360, 767, 768, 1400):
        page.set_viewport_size({"width": width, "height": 800})
        boxes = page.locator("#skyline :is(text:visible, .chart span:not(:empty))").evaluate_all(
            """texts => texts.map(text => {
               const range = document.createRange();
               range.selectNodeContents(text);
               const size = parseFloat(getComputedStyle(text).fontSize);
               return {...range.getBoundingClientRect().toJSON(), size};
            })"""
        )
        assert len(boxes) > 28  # Nine compass points, at most ten altitudes, and the hours.
        assert all(box["size"] >= 12 and 0 <= box["left"] < box["right"] <= width for box in boxes)
        assert not any(
            min(a["right"], b["right"]) > max(a["left"], b["left"])
            and min(a["bottom"], b["bottom"]) > max(a["top"], b["top"])
            for a, b in combinations(boxes, 2)
        )
    page.close()
