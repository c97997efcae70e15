"""Skylines from terrain, against GRASS and against made-up land whose answer is known."""

import csv
import gzip
import re
import shutil
import zipfile
from datetime import date

import numpy as np
import pytest
from support.de421 import Sky, instant
from support.feeds import ROOT, files_in, write
from support.sweeps import slow
from support.terrain import (
    dip_degrees,
    no_real_host,  # noqa: F401
    skyline_of,
    wall_skyline,
    walled,
    work_out,
    write_tiles,
)

import sunical
from sunical.terrain import survey, tiles

SHARED = ROOT.parent / "shared" / "terrain"
ALPS = (46.5, 8.5)
HERE = "46.5,8.5"
VOID = -32768
TOLERANCE = {"abs": 0.05, "rel": 0}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gorham", slow("crawford"), slow("franconia"), slow("errol")])
def test_against_grass(cli, name):
    if not SHARED.is_dir():
        pytest.skip(f"needs an SRTM tile and GRASS's skylines in {SHARED}")
    with (SHARED / "grass-horizons.csv").open() as file:
        rows = np.array([row[1:] for row in csv.reader(file) if row[0] == name], dtype=float)
    azimuths, altitudes, err = work_out(cli, rows[0, :2], "--terrain", SHARED)
    errors = abs(np.interp(rows[:, 2], azimuths, altitudes) - rows[:, 3])
    print(f"{name}: median {np.median(errors):.3f}, 90th {np.percentile(errors, 90):.3f}")
    assert np.median(errors) <= 0.25
    assert np.percentile(errors, 90) <= 1
    assert "N44W071" in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "cells", "side"),
    [
        ((46.50031, 8.50022), 9, 1201),  # Steep, and off the grid.
        slow((46.5, 8.5), 40, 3601),
        slow((47, 9), 60, 1201),  # Where four tiles meet.
        slow((0.01, -0.01), 60, 1201),
        slow((-32.99, -70.02), 60, 1201),
        ((-16.8, 179.99), 60, 1201),
        slow((65.5, -180), 60, 1201),
        slow((78.2, 15.6), 60, 1201),
        slow((-45.4, 168.3), 800, 1201),  # So far that the Earth's curve takes 0.3°.
    ],
)
def test_a_thin_wall_anywhere(cli, tmp_path, place, cells, side):
    reach = max(cells / 1200 + 0.01, 0.1 / np.cos(np.radians(place[0])))
    write_tiles(tmp_path, place, walled(cells, 1500, 700), side, reach)
    azimuths, altitudes, err = work_out(cli, place, "--terrain", tmp_path)
    assert list(azimuths) == [half / 2 for half in range(720)]
    expected = np.maximum(wall_skyline(place, 702, cells, 1500, side)(azimuths), dip_degrees(2))
    assert altitudes == pytest.approx(expected, **TOLERANCE)
    assert "Ground: 700 m" in err


@pytest.mark.slow
def test_rays_reach_100_km_with_curve_and_refraction(cli, tmp_path):
    write_tiles(tmp_path, (0.5, 0.5), lambda north, _: 4000 * (north == 1080), reach_degrees=1)
    _, altitudes, err = work_out(cli, (0.5, 0.5), "--terrain", tmp_path)
    expected = skyline_of((0.5, 0.5), 2, np.array([1.4]), np.array([0.5]), 4000)(0)
    assert altitudes[0] == pytest.approx(expected, abs=0.01)
    assert "Missing" not in err


@pytest.mark.slow
def test_the_eye_can_be_on_a_roof(cli, tmp_path):
    write_tiles(tmp_path, ALPS, walled(12, 300))
    azimuths, altitudes, _ = work_out(cli, ALPS, "--terrain", tmp_path, "--eye", "30,5")
    assert altitudes == pytest.approx(wall_skyline(ALPS, 30.5, 12, 300)(azimuths), **TOLERANCE)


@pytest.mark.slow
@pytest.mark.parametrize(("plain", "surface"), [(1000, 1000), (-4000, 0)])
def test_a_summits_horizon_is_below_level(cli, tmp_path, plain, surface):
    write_tiles(tmp_path, ALPS, lambda n, e: np.maximum(3000 - 50 * np.hypot(n, e), plain))
    _, altitudes, _ = work_out(cli, ALPS, "--terrain", tmp_path, "--eye", 0)
    assert altitudes == pytest.approx(dip_degrees(3000 - surface), **TOLERANCE)


@pytest.mark.slow
def test_a_coast_looks_over_the_sea_and_not_its_floor(cli, tmp_path):
    write_tiles(tmp_path, ALPS, lambda _, east: np.where(east > 0, -3000, 200))
    # A tenth of a cell past the cliff's edge, the ground is 180 m and not −120.
    azimuths, altitudes, err = work_out(cli, (46.5, 8.5 + 0.1 / 1200), "--terrain", tmp_path)
    assert altitudes[azimuths == 90] == pytest.approx(dip_degrees(182), **TOLERANCE)
    assert "sea" not in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "is_open", "ground", "said"),
    [
        (ALPS, True, 0, "taken as sea floor"),
        (ALPS, False, -400, "taken as dry land"),
        ((31.5, 35.5), True, -400, "Ground: -400 m"),  # The Dead Sea.
    ],
)
def test_below_sea_level(cli, tmp_path, place, is_open, ground, said):
    def heights_at(north, east):
        # The way out is not straight: north through one wall, then south through another.
        ring, is_gate = np.maximum(abs(north), abs(east)), is_open & (abs(east) < 5)
        is_inner = (ring // 10 == 3) & ~(is_gate & (north > 0))
        is_outer = (ring // 10 == 6) & ~(is_gate & (north < 0))
        return np.select([is_inner, is_outer], [600, 10], -400)

    write_tiles(tmp_path, place, heights_at)
    azimuths, altitudes, err = work_out(cli, place, "--terrain", tmp_path)
    expected = wall_skyline(place, ground + 2, 30, 600)(azimuths)
    assert altitudes[60:660] == pytest.approx(expected[60:660], **TOLERANCE)
    assert said in err


@pytest.mark.slow
@pytest.mark.parametrize(("deep_from", "ground"), [(100, -5), (8, 0)])
def test_a_polder_is_dry_but_a_harbour_is_not(cli, tmp_path, deep_from, ground):
    def heights_at(north, east):
        return np.select([north == -2, north >= deep_from], [15, -60], -5)

    write_tiles(tmp_path, ALPS, heights_at)
    azimuths, altitudes, err = work_out(cli, ALPS, "--terrain", tmp_path)
    expected = [dip_degrees(2), wall_skyline(ALPS, ground + 2, 2, 15)(180)]
    assert altitudes[azimuths % 180 == 0] == pytest.approx(expected, **TOLERANCE)
    assert ("behind a dike" if ground else "sea floor") in err


@pytest.mark.slow
@pytest.mark.parametrize(("second", "clashes"), [(2297, True), (730, False)])
def test_files_that_disagree_are_told(cli, tmp_path, second, clashes):
    write_tiles(tmp_path / "a", ALPS, lambda *_: 700)
    write_tiles(tmp_path / "b", ALPS, lambda *_: second)
    err = work_out(cli, ALPS, "--terrain", "a", "--terrain", "b")[2]
    assert ("files differ by over 100 m" in err) == clashes
    assert "Ground: 700 m" in err


@pytest.mark.slow
@pytest.mark.parametrize(("cells_away", "is_told"), [(3, True), (60, False)])
def test_a_void_filled_from_higher_terrain_is_told_if_near(cli, tmp_path, cells_away, is_told):
    write_tiles(
        tmp_path / "a", ALPS, lambda n, e: np.where((n == cells_away) & (e == 0), VOID, 700)
    )
    write_tiles(tmp_path / "b", ALPS, lambda *_: 715)
    err = work_out(cli, ALPS, "--terrain", "a", "--terrain", "b")[2]
    assert ("may be out by" in err) == is_told


def test_a_zipped_geotiff_is_not_passed_over(cli, tmp_path):
    write_tiles(tmp_path, ALPS, walled(40, 900))
    with zipfile.ZipFile("lidar.zip", "w") as zipped:
        zipped.writestr("valley.TIF", "")
    assert "Unpack or remove" in cli("skyline", HERE, "--terrain", ".", status=2).err


@pytest.mark.slow
@pytest.mark.parametrize("void", [VOID, slow(-9999), slow(32767)])
def test_small_voids_are_bridged_with_a_warning(cli, tmp_path, void):
    def heights_at(north, east):
        is_void = (np.hypot(north, east) < 2) | (np.hypot(north - 20, east) < 5)
        return np.where(is_void, void, walled(40, 1500, 700)(north, east))

    write_tiles(tmp_path, ALPS, heights_at)
    azimuths, altitudes, err = work_out(cli, ALPS, "--terrain", tmp_path)
    assert altitudes == pytest.approx(wall_skyline(ALPS, 702, 40, 1500)(azimuths), **TOLERANCE)
    assert "voids" in err


def test_one_void_on_a_crest_is_told(cli, tmp_path):
    write_tiles(tmp_path, ALPS, lambda north, east: np.where((north == 70) & (east == 0), VOID, 9))
    err = work_out(cli, ALPS, "--terrain", tmp_path)[2]
    assert "voids" in err
    assert "Highest ridge: 0.0°" in err  # Not -0.0°.


@pytest.mark.slow
@pytest.mark.parametrize(
    "is_void",
    [lambda n, e: np.hypot(n, e) < 10, slow(lambda n, e: e > 20), slow(lambda n, e: True)],
)
def test_a_large_void_nearby_stops(cli, tmp_path, is_void):
    write_tiles(tmp_path, ALPS, lambda north, east: np.where(is_void(north, east), VOID, 700))
    assert "too large" in cli("skyline", HERE, "--terrain", tmp_path, status=2).err


@pytest.mark.slow
def test_missing_tiles_are_named_and_stop_it_within_10_km(cli, tmp_path):
    (tile,) = write_tiles(tmp_path, ALPS, walled(40, 900))
    err = work_out(cli, (46.09, 8.5), "--terrain", tile)[2]
    assert "warning: the terrain ends 10.2 km from 46.09,8.5. Missing: N45E008, " in err
    for place, tile_name in (("46.08,8.5", "N45E008"), ("-33.5,-70.5", "S34W071")):
        assert f"Missing: {tile_name}" in cli("skyline", place, "--terrain", tile, status=2).err
    assert not (tmp_path / "output").exists()


@pytest.mark.slow
def test_tiles_bare_and_packed(cli, tmp_path, monkeypatch):
    (tile,) = write_tiles(tmp_path / "bare", ALPS, walled(40, 900))
    write("deep/N46/n46e008.HGT.gz", gzip.compress(tile.read_bytes(), 1, mtime=0))
    write("deep/N46/._N46E008.hgt", "left by a Mac")
    for archive, member in (
        ("N46E008.SRTMGL3.hgt.zip", "N46E008.hgt"),
        ("L32.zip", "L/N46E008.hgt"),
    ):
        with zipfile.ZipFile(archive, "w") as zipped:
            zipped.writestr("N10E010.hgt", "out of reach")
            zipped.write(tile, member)
    expected = list(work_out(cli, ALPS, "--terrain", tile)[1])
    for source in ("deep", "N46E008.SRTMGL3.hgt.zip", "L32.zip"):
        assert list(work_out(cli, ALPS, "--terrain", source)[1]) == expected
    monkeypatch.setattr(tiles, "cache_folder", lambda: tile / "cannot be made")
    assert list(work_out(cli, ALPS, "--terrain", "deep")[1]) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("N46E008.hgt", b"\0" * 1000, "not a whole .hgt tile"),
        ("N46E008.hgt.gz", gzip.compress(bytes(2 * 1201**2), mtime=0)[:-9], "cannot be read"),
        ("N46E008.hgt.gz", gzip.compress(b"<html>", mtime=0), "not a whole .hgt tile"),
        ("N46E008.zip", b"<html>", "cannot be read"),
        ("valley.hgt", b"", "named like N46E008.hgt"),
        ("valley.tif", b"<VRTDataset/>", "cannot be read as GeoTIFF"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_faulty_file_is_refused(cli, name, data, message):
    err = cli("skyline", HERE, "--terrain", write(name, data), status=2).err
    assert name in err
    assert message in err


@pytest.mark.slow
def test_the_report(cli, tmp_path):
    write_tiles(tmp_path, ALPS, lambda north, east: np.where(north == -20, 1702, 700))
    err = cli("skyline", HERE, "--terrain", tmp_path, "--year", 2027).err
    assert len(list(tmp_path.glob("output/*-skyline.csv"))) == 1
    # 1,000 m up at 1,853 m is 28.35°.
    assert re.search(
        r"Highest ridge: 28\.[34]° at azimuth (179|180)\S*° \(S\), about 1\.[89] km", err
    )
    # Before and after noon the wall looks lower, but in winter the Sun is lower still.
    about_noon_s = 86400 * np.arange(365)[:, None] + np.arange(11 * 3600, 11.8 * 3600, 300)
    limb = Sky(*ALPS).view(instant(2027, 1, 1) + about_noon_s.ravel())[1].reshape(365, -1)
    hidden = np.flatnonzero(limb.max(axis=1) + 0.03 < 28.35)  # Refraction is 0.03° there.
    last, first = (
        date.fromordinal(date(2027, 1, 1).toordinal() + int(day))
        for day in (hidden[hidden < 180][-1], hidden[hidden > 180][0])
    )
    spans = f"1 January to {last.day} {last:%B}, {first.day} {first:%B} to 31 December"
    assert f"Days without sun in 2027: {len(hidden)} days, {spans}." in err


@pytest.mark.slow
def test_a_name_is_only_a_towns_centre(cli, tmp_path):
    write_tiles(tmp_path, (47.26, 11.39), walled(40, 900))
    said = "200 m can move the Sun by many minutes"
    assert said in cli("skyline", "Innsbruck", "--terrain", tmp_path).err
    assert said not in cli("skyline", "47.26,11.39", "--terrain", tmp_path).err


def test_the_file_gives_its_place_to_a_hundredth_of_a_degree(cli, tmp_path):
    write_tiles(tmp_path, ALPS, walled(40, 900))
    cli("skyline", "46.51499,8.50501", "--terrain", tmp_path, "-o", "sky.csv")
    assert b"# Latitude 46.51, longitude 8.51\n" in (tmp_path / "sky.csv").read_bytes()
    assert "warning" not in cli("table", "46.51499,8.50501", "--horizon", "sky.csv").err


def test_auto_gives_the_times_of_the_kept_file(cli, tmp_path):
    write_tiles(tmp_path, ALPS, walled(40, 900))
    cli("skyline", HERE, "--terrain", tmp_path, "--eye", 40, "-o", "sky.csv")
    auto = sunical.table(ALPS, horizon="auto", terrain=tmp_path, eye=40, seconds=True)
    assert auto == sunical.table(ALPS, horizon="sky.csv", seconds=True)
    assert auto != sunical.table(ALPS, seconds=True)
    assert "another place" in cli("table", "46.6,8.5", "--horizon", "sky.csv", status=2).err


@pytest.mark.slow
def test_every_output_is_behind_the_measured_skyline(cli, tmp_path):
    write_tiles(tmp_path / "tiles", ALPS, walled(40, 900))
    cli("skyline", HERE, "--terrain", "tiles", "-o", "sky.csv")
    write("sunical.toml", f'[[places]]\nplace = "{HERE}"')
    results = []
    for horizon in (["auto", "--terrain", "tiles"], ["sky.csv"]):
        given = ("--horizon", *horizon)
        cli("feed", HERE, "--days", 2, "--html", *given)
        cli("build", "--days", 2, *given)
        results.append((files_in("output"), cli("now", HERE, *given).out))
        shutil.rmtree("output")
    assert results[0] == results[1]
    auto = sunical.almanac(ALPS, horizon="auto", terrain="tiles")
    assert auto == sunical.almanac(ALPS, horizon="sky.csv")


@pytest.mark.slow
def test_a_site_works_each_skyline_out_once(cli, tmp_path, monkeypatch):
    write_tiles(tmp_path / "site" / "tiles", ALPS, walled(40, 900))
    places = "".join(f'[[places]]\nslug = "p{at}"\nplace = "46.5{at},8.5"\n' for at in (0, 1))
    feeds = '[feeds.sun]\n[feeds.day]\nevents = "daylight"\n'
    options = '[defaults]\nhorizon = "auto"\nterrain = "tiles"\neye = 9\ndays = 2\n'
    write("site/sunical.toml", options + feeds + places)
    asked, work = [], survey.survey
    monkeypatch.setattr(survey, "survey", lambda *given: asked.append(given[:3]) or work(*given))
    cli("build", "site/sunical.toml", "--no-html", "--jobs", 1)
    assert asked == [(46.5, 8.5, 9), (46.51, 8.5, 9)]
    assert b"direct sun" in files_in("output")["p1/p1-sun.ics"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--terrain", "nowhere"], "there is no folder or file 'nowhere'"),
        (["--terrain", "."], "holds no terrain"),
        (["--terrain", ""], "is empty"),
        (["--terrain", "ftp://127.0.0.1/tiles"], "should be a folder's address"),
        (["--terrain", "http://127.0.0.1/N46E008.hgt.gz"], "Download the file"),
        (["--terrain", "http://127.0.0.1:port/"], "should be a folder's address"),
        (["--terrain", "http://127.0.0.1:99999/"], "should be a folder's address"),
        (["--terrain", ".", "--eye", "-1"], "from 0 to 1000"),
        (["--terrain", ".", "-o", "N46E008.hgt"], "End it with .csv"),
    ],
)
def test_faulty_options(cli, arguments, message):
    assert message in cli("skyline", HERE, *arguments, status=2).err


@pytest.mark.parametrize("option", [("--eye", 9), ("--terrain", ".")])
def test_an_option_for_auto_alone_is_not_ignored_in_silence(cli, option):
    assert "no effect except with --horizon auto" in cli("table", HERE, *option).err
