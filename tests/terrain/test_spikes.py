"""Wrong heights in a tile, against real peaks."""

import gzip

import numpy as np
import pytest
from support.feeds import ROOT
from support.terrain import (
    no_real_host,  # noqa: F401
    wall_skyline,
    walled,
    work_out,
    write_tiles,
)

from sunical.terrain.rays import spikes_metres

ALPS = (46.5, 8.5)
WHITE_MOUNTAINS = ROOT.parent / "shared" / "terrain" / "N44W072.hgt.gz"


def spikes_in(heights):
    found = np.logical_or(
        *(spikes_metres(heights, np.arange(heights.size), lone) for lone in (0, 1))
    )
    return np.argwhere(found.reshape(heights.shape)).tolist()


@pytest.mark.slow
@pytest.mark.parametrize(("cells_north", "metres"), [(20, 8000), (0, -900)])
def test_a_lone_spike_or_pit_is_levelled(cli, tmp_path, cells_north, metres):
    def heights_at(north, east):
        is_wrong = (north == cells_north) & (east == 0)
        return np.where(is_wrong, metres, walled(40, 1500, 700)(north, east))

    write_tiles(tmp_path, ALPS, heights_at)
    azimuths, altitudes, err = work_out(cli, ALPS, "--terrain", tmp_path)
    assert altitudes == pytest.approx(wall_skyline(ALPS, 702, 40, 1500)(azimuths), abs=0.05)
    assert "spike" not in err


@pytest.mark.slow
def test_a_spike_of_two_cells_is_kept_with_a_warning(cli, tmp_path):
    write_tiles(tmp_path, ALPS, lambda north, east: 700 + 900 * (north == 20) * (east // 2 == 0))
    _, altitudes, err = work_out(cli, ALPS, "--terrain", tmp_path)
    assert max(altitudes) == pytest.approx(25.8, abs=0.1)  # 898 m up, and 20 cells of 92.6 m away.
    assert err.count("warning: a spike or pit") == 1


@pytest.mark.slow
@pytest.mark.parametrize(("north", "metres", "is_told"), [(60, 300, False), (0, -500, True)])
def test_a_spike_is_told_only_if_it_moves_the_skyline(cli, tmp_path, north, metres, is_told):
    def heights_at(n, e):
        return walled(40, 1500, 700)(n, e) + metres * (n == north) * (e // 2 == 0)

    write_tiles(tmp_path, ALPS, heights_at)
    assert ("a spike or pit" in work_out(cli, ALPS, "--terrain", tmp_path)[2]) == is_told


@pytest.mark.parametrize(
    "cells", [[[4, 4], [5, 5]], [[4, 3], [4, 4], [5, 4]], [[3, 4], [4, 4], [5, 4]],
              [[4, 4], [4, 5], [5, 4], [5, 5]]]
)  # fmt: skip
@pytest.mark.parametrize("metres", [-500, 300, 5000])
def test_a_spike_of_a_few_cells_on_a_slope(cells, metres):
    heights = 1000 + 20 * np.mgrid[:9, :9][0]
    heights[*np.transpose(cells)] += metres
    assert spikes_in(heights) == cells


@pytest.mark.parametrize("cell", [[0, 0], [0, 4], [4, 8], [8, 8], [4, 4]])
def test_a_spike_at_an_edge_or_beside_a_void(cell):
    heights = np.full((9, 9), 700.0)
    heights[4, 3], heights[*cell] = -32768, 900
    assert spikes_in(heights) == [cell]


@pytest.mark.parametrize("metres_per_cell", [50, 200, 600])
def test_a_peak_of_any_steepness_stays(metres_per_cell):
    assert spikes_in(8000 - metres_per_cell * np.hypot(*np.mgrid[-6:7, -6:7])) == []


def test_real_peaks_stay_and_a_spike_on_the_highest_goes():
    if not WHITE_MOUNTAINS.is_file():
        pytest.skip(f"needs the SRTM tile {WHITE_MOUNTAINS}")
    heights = np.frombuffer(gzip.decompress(WHITE_MOUNTAINS.read_bytes()), ">i2").reshape(1201, -1)
    assert spikes_in(heights) == []
    assert spikes_in(2 * heights) == []  # Twice as steep.
    summit = np.argwhere(heights == heights.max())[0].tolist()
    spiked = heights.copy()
    spiked[*summit] += 200
    assert spikes_in(spiked) == [summit]
