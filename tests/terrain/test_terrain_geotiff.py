"""Skylines from made-up GeoTIFFs whose answer is known."""

import sys

import numpy as np
import pytest
from support.sweeps import slow
from support.terrain import (
    dip_degrees,
    no_real_host,  # noqa: F401
    skyline_of,
    square,
    walled,
    work_out,
    write_tiles,
)

ALPS = (46.5, 8.5)
HERE = "46.5,8.5"
TOLERANCE = {"abs": 0.05, "rel": 0}


def write_geotiff(path, crs, corner, cell, heights, unit=None, **options):
    rasterio = pytest.importorskip("rasterio")
    heights = np.asarray(heights, options.pop("dtype", "float32"))
    transform = rasterio.Affine(cell, 0, corner[0], 0, -cell, corner[1])
    with rasterio.open(
        path, "w", "GTiff", *heights.shape[::-1], 1, crs, transform, heights.dtype, **options
    ) as file:
        file.write(heights, 1)
        file.units = [unit or ""]
    return path


def surveyed(place, crs, cell, half, wall_cells):
    """A square of `walled` land on a map: its corner, its heights and its skyline."""
    transform = pytest.importorskip("rasterio.warp").transform
    (x,), (y,) = transform("EPSG:4326", crs, [place[1]], [place[0]])
    cells = np.arange(-half, half + 1, dtype=np.int16)
    heights = walled(wall_cells, np.float32(1500), np.float32(700))(cells[:, None], cells)
    xs, ys = square(wall_cells * cell)
    longitudes, latitudes = transform(crs, "EPSG:4326", x + xs, y + ys)
    corner = (x - (half + 0.5) * cell, y + (half + 0.5) * cell)
    return corner, heights, skyline_of(place, 702, latitudes, longitudes, 1500)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "crs", "cell", "unit"),
    [
        slow(ALPS, "EPSG:2056", 50, None),  # Switzerland's.
        slow((69.6, 19.0), "EPSG:25832", 50, "metre"),  # Its north is 9° from true north.
        slow((-16.8, 179.99), "EPSG:4326", 0.0005, None),  # It runs past 180°.
        ((39.6, -106.4), "EPSG:2232", 160, None),  # Colorado's, in feet.
        slow((39.6, -106.4), "EPSG:26913", 50, "ft"),
    ],
)
def test_geotiff_in_any_projection(cli, place, crs, cell, unit):
    corner, heights, expected = surveyed(place, crs, cell, 230, 40)
    in_feet = unit == "ft" or crs == "EPSG:2232"
    write_geotiff("a.tif", crs, corner, cell, heights / (0.3048 if in_feet else 1), unit)
    azimuths, altitudes, err = work_out(cli, place, "--terrain", "a.tif")
    assert altitudes == pytest.approx(expected(azimuths), **TOLERANCE)
    assert "warning: a.tif" not in err
    assert ("read in feet" in err) == (crs == "EPSG:2232")


@pytest.mark.slow
def test_a_large_geotiff_is_read_coarser_far_away(cli):
    corner, heights, expected = surveyed(ALPS, "EPSG:2056", 4, 2700, 2300)
    heights[:400], heights[-400:], heights[:, :400], heights[:, -400:] = (1500,) * 4  # A plateau.
    write_geotiff("a.tif", "EPSG:2056", corner, 4, heights, compress="lzw", tiled=True)
    azimuths, altitudes, _ = work_out(cli, ALPS, "--terrain", "a.tif")
    assert altitudes == pytest.approx(expected(azimuths), **TOLERANCE)


@pytest.mark.slow
def test_lidar_in_pieces_wins_and_tiles_fill_in_round_it(cli, tmp_path):
    (x, y), heights, expected = surveyed(ALPS, "EPSG:2056", 2, 500, 450)
    heights[:10] = -1
    write_geotiff("west.tif", "EPSG:2056", (x, y), 2, heights[:, :505], nodata=-1)
    write_geotiff("east.tif", "EPSG:2056", (x + 1010, y), 2, heights[:, 505:], nodata=-1)
    assert "must reach 10 km" in cli("skyline", HERE, "--terrain", tmp_path, status=2).err
    # Where the lidar has its say, this would hide the sky.
    write_tiles(tmp_path, ALPS, lambda north, east: np.where(np.hypot(north, east) < 5, 4000, 700))
    azimuths, altitudes, err = work_out(cli, ALPS, "--terrain", tmp_path)
    assert altitudes == pytest.approx(expected(azimuths), **TOLERANCE)
    assert "void" not in err


@pytest.mark.slow
def test_a_ray_does_not_cross_a_whole_map_at_the_date_line(cli, tmp_path):
    place = (-16.8, 179.99)
    write_tiles(tmp_path, place, lambda *_: 0)
    island = np.full((40, 40), 500)  # 11 km to the west.
    write_geotiff("a.tif", "EPSG:3857", (20_020_000, -1_895_000), 100, island)
    azimuths, altitudes, _ = work_out(cli, place, "--terrain", tmp_path)
    assert altitudes[azimuths < 180] == pytest.approx(dip_degrees(2), **TOLERANCE)
    assert altitudes[azimuths == 270] > 2


@pytest.mark.slow
@pytest.mark.parametrize(("shore", "is_told"), [(700, True), (20, False)])
def test_an_unmarked_border_of_zeros_is_told_from_a_coast(cli, shore, is_told):
    heights = np.tile([700] * 30 + [shore] + [0] * 9, (40, 1))
    write_geotiff("a.tif", "EPSG:4326", (8.3, 46.7), 0.01, heights)
    assert work_out(cli, ALPS, "--terrain", "a.tif")[2].count("drops sheer") == is_told


@pytest.mark.slow
def test_a_tower_is_kept_with_a_warning(cli):
    heights = np.full((41, 41), 700)
    heights[18, 20:22] = 1200
    write_geotiff("a.tif", "EPSG:4326", (8.295, 46.705), 0.01, heights)
    _, altitudes, err = work_out(cli, ALPS, "--terrain", "a.tif")
    assert max(altitudes) == pytest.approx(12.6, abs=0.1)  # 498 m up, and 2,223 m away.
    assert err.count("warning: a spike or pit") == 1


@pytest.mark.slow
def test_geotiffs_that_cannot_be_used(cli, monkeypatch):
    def refusal(path):
        return cli("skyline", HERE, "--terrain", path, status=2).err

    level = np.ones((9, 9))
    assert "where on Earth" in refusal(write_geotiff("a.tif", None, (8, 47), 0.2, level))
    assert "picture" in refusal(
        write_geotiff("b.tif", "EPSG:4326", (8, 47), 0.2, level, dtype="u1")
    )
    assert "does not cover" in refusal(write_geotiff("c.tif", "EPSG:32755", (5e5, 6e6), 9, level))
    world = write_geotiff("d.tif", "EPSG:4326", (8.6, 90), 10, np.ones((18, 36)))
    assert "edges meet" in refusal(world)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "pip install rasterio" in refusal("c.tif")
