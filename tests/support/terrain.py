"""Made-up terrain, and the skyline that exact geometry gives for it."""

import math
import socket

import erfa
import numpy as np
import pytest

from sunical.options import skyline
from sunical.terrain import tiles

WGS84 = 1


@pytest.fixture(autouse=True)
def no_real_host(monkeypatch, tmp_path_factory):
    """Replaces the default host with a loopback port that refuses, and the user's cache folder."""
    folders = []

    def folder():
        folders[:] = folders or [tmp_path_factory.mktemp("cache")]
        return folders[0]

    monkeypatch.setattr(tiles, "cache_folder", folder)
    monkeypatch.setattr(tiles, "BACKOFF_S", 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        monkeypatch.setattr(skyline, "OPEN_TILES", address)
        yield


def write_tiles(folder, place, heights_at, side=1201, reach_degrees=0.2):
    """`heights_at` is given whole cells north and east of the cell nearest to the place."""
    folder.mkdir(parents=True, exist_ok=True)
    cells, paths = side - 1, []
    souths, wests = (
        range(math.floor(each - reach_degrees), math.floor(each + reach_degrees) + 1)
        for each in place
    )
    for south in souths:
        for west in wests:
            north = (south + 1) * cells - np.arange(side)[:, None] - round(place[0] * cells)
            east = west * cells + np.arange(side) - round(place[1] * cells)
            named = (west + 180) % 360 - 180
            name = f"{'NS'[south < 0]}{abs(south):02}{'EW'[named < 0]}{abs(named):03}.hgt"
            paths.append(folder / name)
            np.broadcast_to(heights_at(north, east), (side, side)).astype(">i2").tofile(paths[-1])
    return paths


def walled(cells, wall_metres, ground_metres=0):
    """Level ground, with a wall one cell thick in a square round the place."""
    return lambda north, east: np.where(
        np.maximum(abs(north), abs(east)) == cells, wall_metres, ground_metres
    )


def square(half):
    """Points round a square about (0, 0)."""
    side, ones = np.linspace(-half, half, 2001), np.full(2001, half)
    return np.concatenate([side, side, ones, -ones]), np.concatenate([ones, -ones, side, side])


def wall_skyline(place, eye_metres, cells, wall_metres, side=1201):
    """Of `walled`, as a function of azimuth."""
    centre = [round(each * (side - 1)) for each in place]
    crest = [(at + offsets) / (side - 1) for at, offsets in zip(centre, square(cells), strict=True)]
    return skyline_of(place, eye_metres, *crest, wall_metres)


def skyline_of(place, eye_metres, latitudes, longitudes, crest_metres):
    """By ERFA's ellipsoid. Refraction lifts a sight by 0.13 of half its arc (Gauss)."""
    latitude, longitude = np.radians(place)
    eye = erfa.gd2gc(WGS84, longitude, latitude, eye_metres)
    sights = erfa.gd2gc(WGS84, np.radians(longitudes), np.radians(latitudes), crest_metres) - eye
    up = erfa.s2c(longitude, latitude)
    east = erfa.s2c(longitude + np.pi / 2, 0)
    x, y, z = sights @ east, sights @ np.cross(up, east), sights @ up
    altitudes = np.arctan2(z, np.hypot(x, y)) + 0.13 * np.hypot(x, y) / (2 * 6_371_000)
    azimuths = np.degrees(np.arctan2(x, y))
    return lambda at: np.interp(at, azimuths, np.degrees(altitudes), period=360)


def dip_degrees(above_metres):
    """The apparent horizon of a plain, on an Earth enlarged for refraction."""
    radius_metres = 6_371_000 / 0.87
    return -math.degrees(math.acos(radius_metres / (radius_metres + above_metres)))


def work_out(cli, place, *arguments):
    """Runs `sunical skyline`, and gives the azimuths, the altitudes and the messages."""
    result = cli("skyline", "{},{}".format(*place), "--tz", "UTC", "-o", "-", *arguments)
    header, *rows = (line for line in result.out.splitlines() if not line.startswith("#"))
    assert header == "azimuth,altitude"
    return *np.loadtxt(rows, delimiter=",").T, result.err
