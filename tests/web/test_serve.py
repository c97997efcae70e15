"""`sunical serve` as a process, and how it copes with a crowd."""

import re
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from babel import localedata
from support.feeds import BERLIN, read
from support.server import fetch, running

from sunical.web import application, create_app

FEED = f"/feed.ics?place={BERLIN}"


@pytest.mark.slow
def test_32_clients_get_the_same_bytes_as_one_and_the_log_stays_empty():
    locales = ["de", "fr", "ja", "en-US"] * 8
    paths = [
        f"/feed.ics?place={20 + at}.5,13.41&locale={locale}&tz=Asia/Tokyo"
        for at, locale in enumerate(locales)
    ]
    with running() as server:
        with ThreadPoolExecutor(32) as pool:
            together = list(pool.map(server.get, paths))
        assert {reply.status for reply in together} == {200}
        assert [reply.data for reply in together] == [server.get(path).data for path in paths]
        assert server.get("/feed.ics?place=Springfield&events=oops").status == 400
        assert server.stop() == "Stopped.\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
@pytest.mark.slow
def test_sigterm_lets_requests_finish():
    with running() as server, ExitStack() as stack:
        idle, *busy = (stack.enter_context(closing(server.connect())) for _ in range(7))
        fetch(idle, "/healthz")
        for at, connection in enumerate(busy):
            # Over a megabyte each, which is more than a socket takes at once.
            connection.request("GET", f"/feed.ics?place={at}.5,9.5&year=2027&years=10")
        server.process.terminate()
        for connection in busy:
            assert len(read(connection.getresponse().read())) > 7300
        assert server.process.wait(10) == 0


def test_what_cannot_be_served_gets_a_clear_word(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} is in use" in cli("serve", "--port", port, status=2).err
    assert "0 to 65535" in cli("serve", "--port", 70000, status=2).err
    for url in ("example.org", "https://example.org/?a=1", "ftp://example.org", "http://a:99999"):
        assert "https://example.org/sun/" in cli("serve", "--base-url", url, status=2).err


@pytest.mark.slow
def test_only_serving_imports_the_servers_libraries():
    code = (
        "import sys, sunical.cli as cli; cli.run(['--help']); cli.run(['table', '1.5,2.5']); "
        "sys.exit(any(name in sys.modules for name in ('flask', 'waitress', 'segno')))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize(("limit", "value"), [("MOST_WAITING", 1), ("LONGEST_WAIT_S", 0.05)])
def test_when_busy_it_says_so_and_recovers(monkeypatch, limit, value):
    has_started, may_finish = threading.Event(), threading.Event()

    def slow(request):
        has_started.set()
        may_finish.wait(30)
        return "{}"

    monkeypatch.setattr(application, limit, value)
    monkeypatch.setattr(application, "write_json", slow)
    app = create_app()
    with ThreadPoolExecutor() as pool:
        first = pool.submit(app.test_client().get, f"/table.json?place={BERLIN}")
        assert has_started.wait(30)
        turned_away, health = app.test_client().get(FEED), app.test_client().get("/healthz")
        may_finish.set()
    assert (turned_away.status_code, turned_away.mimetype) == (503, "text/plain")
    assert int(turned_away.headers["Retry-After"]) > 0
    statuses = [each.status_code for each in (health, first.result(), app.test_client().get(FEED))]
    assert statuses == [200, 200, 200]


@pytest.mark.slow
def test_locales_do_not_leak_into_each_other():
    client = create_app().test_client()
    address = f"/table.json?place={BERLIN}&days=1&title={{weekday}}+{{date}}&locale="
    assert "Dienstag 5. Januar 2027" in client.get(address + "de").text
    for locale in sorted(localedata.locale_identifiers())[::12]:
        assert client.get(address + locale).status_code == 200
    assert "Dienstag 5. Januar 2027" in client.get(address + "de").text


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The peak is read from /proc")
def test_locales_do_not_pile_up():
    with running() as server:
        for locale in sorted(localedata.locale_identifiers())[::5]:
            assert server.get(f"{FEED}&events=day&locale={locale}").status == 200
        status = Path(f"/proc/{server.process.pid}/status").read_text()
    assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) * 1024 < 300e6
