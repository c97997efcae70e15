"""Fetching tiles, from a server on loopback."""

import base64
import gzip
import http.server
import os
import socket
import struct
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from support.terrain import no_real_host, work_out  # noqa: F401

from sunical.options import skyline
from sunical.terrain import tiles

PLACE, HERE = (0.5, 10.05), "0.5,10.05"
TILE = gzip.compress(np.full((1201, 1201), 700, ">i2").tobytes())
HOME = "/tiles/N00/N00E010.hgt.gz"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.answers.get(self.path, sends(TILE))(self)

    def log_message(self, *_):
        pass


def sends(data, status=200, length=None, pause_s=0):
    def answer(handler):
        handler.send_response(status)
        handler.send_header("Content-Length", length or len(data))
        handler.end_headers()
        step = 200 if pause_s else len(data) + 1
        for start in range(0, len(data), step):
            time.sleep(pause_s)
            handler.wfile.write(data[start : start + step])

    return answer


@pytest.fixture
def host():
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.answers = [], {}
    server.url = f"http://127.0.0.1:{server.server_port}/tiles"
    server.handle_error = lambda *_: None  # We hang up on it on purpose.
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.mark.slow
def test_only_tiles_in_reach_are_fetched_and_only_once(cli, host, monkeypatch):
    monkeypatch.setattr(skyline, "OPEN_TILES", f"{host.url}/")
    err = work_out(cli, PLACE)[2]
    # 100 km is 0.9°, so E011 is out of reach.
    names = [f"{row}/{row}{column}" for row in ("N00", "N01", "S01") for column in ("E009", "E010")]
    assert sorted(host.asked) == [f"/tiles/{tile}.hgt.gz" for tile in names]
    for words in (
        host.url,
        str(tiles.cache_folder()),
        "1 of 6, N00E010",
        "Kartverket",
        "Ground: 700 m",
    ):
        assert words in err
    assert "Fetching" not in work_out(cli, PLACE, "--terrain", "open")[2]
    assert len(host.asked) == 6


@pytest.mark.slow
def test_the_credit_goes_with_the_file_to_the_page(cli, host):
    cli("skyline", HERE, "--terrain", host.url, "-o", "sky.csv")
    for options in (["sky.csv"], ["auto", "--terrain", host.url]):
        cli("feed", HERE, "--days", 1, "--html", "-o", "a.ics", "--horizon", *options)
        assert " ".join(tiles.CREDITS) in Path("a.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_tile_that_the_host_lacks(cli, host):
    host.answers["/tiles/N00/N00E009.hgt.gz"] = sends(b"", 404)
    assert "Missing: N00E009." in cli("skyline", HERE, "--terrain", host.url, status=2).err
    elsewhere = f"{host.url}/copy"  # With a cache of its own.
    host.answers = {"/tiles/copy/N01/N01E010.hgt.gz": sends(b"", 404)}
    assert "Missing" not in work_out(cli, PLACE, "--terrain", host.url)[2]
    assert "Missing: N01E010." in work_out(cli, PLACE, "--terrain", elsewhere)[2]
    # The cache is enough to go on with when the host is down.
    host.answers = dict.fromkeys(host.answers, sends(b"", 503))
    assert "Missing: N01E010." in work_out(cli, PLACE, "--terrain", elsewhere)[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (sends(TILE[:-100], length=len(TILE)), "connection broke"),
        (sends(TILE[:-8] + bytes(8)), "not a whole tile"),  # Only its checksum is wrong.
        (sends(b"<html>Sign in to the Wi-Fi"), "not a whole tile"),
        (sends(TILE[:20] + bytes(50) + TILE[70:]), "not a whole tile"),
        (lambda handler: handler.wfile.write(b"\x1b[31mnot HTTP\r\n"), "connection broke"),
        (sends(b""), "not a whole tile"),
        (sends(gzip.compress(bytes(40_000_000), 1)), "not a whole tile"),
        (sends(bytes(1_000_001)), "over 1 MB"),
        (sends(b"", 403), "HTTP status 403"),
        (lambda handler: None, "connection broke"),
        (lambda handler: handler.rfile.read(), "timed out"),  # Silent until the client hangs up.
        (sends(TILE * 9, pause_s=0.02), "or 1 s"),
    ],
    ids=range(12),
)
def test_a_broken_download_is_never_used(cli, host, monkeypatch, answer, reason):
    for name, value in {"SILENCE_S": 1, "TILE_S": 1, "TILE_BYTES": 1_000_000}.items():
        monkeypatch.setattr(tiles, name, value)
    host.answers[HOME] = answer
    err = cli("skyline", HERE, "--terrain", host.url, status=1).err
    assert f"could not fetch {host.url}/N00/N00E010.hgt.gz" in err
    assert reason in err
    assert not list(tiles.cache_folder().rglob("*.*"))


def resets(handler):
    handler.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    os.close(handler.connection.detach())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "count"),
    [
        (resets, 3),
        (sends(b"", 500), 1),
        (sends(b"", 503), 3),
        (sends(TILE[:-100], length=len(TILE)), 2),
        (lambda handler: handler.rfile.read(), 1),  # Silent until the client hangs up.
    ],
    ids=range(5),
)
def test_an_interrupted_download_is_tried_again(host, monkeypatch, fault, count):
    monkeypatch.setattr(tiles, "SILENCE_S", 1)
    answers = iter([*[fault] * count, sends(TILE)])
    host.answers[HOME] = lambda handler: next(answers)(handler)
    (path,) = tiles.fetch_tiles(f"{host.url}/", ["N00E010"])
    assert path.read_bytes() == gzip.decompress(TILE)
    assert host.asked == [HOME] * (count + 1)


@pytest.mark.parametrize(("status", "tries"), [(502, 4), (403, 1), (200, 1)])
def test_only_a_transient_fault_is_tried_again_and_only_three_times(host, status, tries):
    host.answers[HOME] = sends(b"not a tile", status)
    with pytest.raises(ConnectionError, match="could not fetch"):
        tiles.fetch_tiles(f"{host.url}/", ["N00E010"])
    assert len(host.asked) == tries


@pytest.mark.slow
def test_a_doubt_stops_the_default_terrain_until_it_is_named(cli, host, monkeypatch):
    monkeypatch.setattr(skyline, "OPEN_TILES", f"{host.url}/")
    host.answers["/tiles/N01/N01E010.hgt.gz"] = sends(b"", 404)
    command = ("table", HERE, "--horizon", "auto")
    err = cli(*command, status=2).err
    assert "Missing: N01E010." in err
    assert "'--terrain open'" in err
    assert "warning: the terrain ends" in cli(*command, "--terrain", "open").err


@pytest.mark.parametrize(
    "fault", [("--events", "prayers(mwl)"), ("--events", "plans"), ("--height", 9)]
)
def test_faulty_input_fetches_nothing(cli, host, fault):
    cli("feed", HERE, "--horizon", "auto", "--terrain", host.url, *fault, status=2)
    assert host.asked == []


def test_a_fault_in_a_sites_last_place_fetches_nothing_for_its_first(cli, host):
    first = f'[[places]]\nplace = "{HERE}"\nhorizon = "auto"\nterrain = "{host.url}"\n'
    Path("sunical.toml").write_text(first + '[[places]]\nplace = "1,1"\nevents = "sunrize"')
    assert "sunrize" in cli("build", status=2).err
    assert host.asked == []


def test_the_users_proxy_is_used(host, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://ann:p%40ss@127.0.0.1:{host.server_port}")
    monkeypatch.setenv("no_proxy", "")
    address, logins = f"{host.url}/N00/N00E010.hgt.gz", []

    def answer(handler):
        logins.append(handler.headers["Proxy-Authorization"])
        sends(TILE)(handler)

    host.answers[address] = answer  # Only a proxy is asked for a whole address.
    assert len(tiles.fetch_tiles(f"{host.url}/", ["N00E010"])) == 1
    assert logins == ["Basic " + base64.b64encode(b"ann:p@ss").decode()]


def test_a_host_that_is_down(cli):
    assert "refused" in cli("table", HERE, "--horizon", "auto", status=1).err


def test_a_damaged_cache_is_mended_and_a_full_one_trimmed(host, monkeypatch):
    url = f"{host.url}/"
    (path,) = tiles.fetch_tiles(url, ["N00E010"])
    path.write_bytes(b"cut short")
    assert tiles.fetch_tiles(url, ["N00E010"])[0].read_bytes() == gzip.decompress(TILE)
    monkeypatch.setattr(tiles, "CACHE_BYTES", 6_000_000)
    for tile in ("N01E010", "N00E010", "N02E010"):
        for kept in tiles.cache_folder().rglob("*.hgt"):  # A minute passes between uses.
            earlier_s = kept.stat().st_mtime - 60
            os.utime(kept, (earlier_s, earlier_s))
        tiles.fetch_tiles(url, [tile])
    assert sorted(path.stem for path in tiles.cache_folder().rglob("*.hgt")) == [
        "N00E010",
        "N02E010",
    ]


def test_a_pole_does_not_fetch_a_whole_ring_of_tiles(cli, host):
    assert (
        "over the limit"
        in cli("skyline", "-89.9,0", "--tz", "UTC", "--terrain", host.url, status=2).err
    )
    assert host.asked == []
