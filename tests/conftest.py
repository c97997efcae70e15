import functools
import http.server
import os
import threading
from typing import NamedTuple

from sunical.hatch_build import compile_catalogues

# Before numpy is imported: its idle threads would take CPU time from the other test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings
from support.feeds import NOW, program
from support.terrain import no_real_host  # noqa: F401

from sunical.api import log_finding
from sunical.base.findings import listening
from sunical.cli import run

compile_catalogues()  # In case one was edited.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Result(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()


@pytest.fixture(autouse=True, scope="session")
def fixed_clock():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOURCE_DATE_EPOCH", str(NOW))
        yield


@pytest.fixture
def cli(tmp_path, monkeypatch, capsysbinary):
    """Runs the command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        code = run(list(map(str, arguments)))
        out, err = capsysbinary.readouterr()
        assert code == status, err.decode()
        return Result(code, out, err.decode())

    return call


@pytest.fixture
def caplog(caplog):
    """Also holds the findings of a step that a test calls directly."""
    with listening(log_finding):
        yield caplog


@pytest.fixture(scope="session")
def serve():
    """Serves a folder on loopback, and gives its address."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    servers = []

    def start(folder):
        handler = functools.partial(Quiet, directory=folder)
        servers.append(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=servers[-1].serve_forever, daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = program("chromium", "chromium-browser", "google-chrome")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)
