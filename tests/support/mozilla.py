"""Real Thunderbird and Firefox, in a network namespace that has only loopback.

Both call their makers' servers as they start. They are driven through Marionette, Mozilla's own
protocol, in which each message is its length, a colon and JSON.
"""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from support.feeds import ROOT, program

_PORT = 2828  # Marionette's. It is always free, since the namespace is new.
_INSIDE = "SUNICAL_TEST_IS_IN_NAMESPACE"


def _has_only_loopback():
    return [name for _, name in socket.if_nameindex()] == ["lo"]


def with_only_loopback(*names):
    """Runs a test, with its servers, in a pytest of its own in a new namespace.

    It skips without a namespace, or without one of these programs.
    """

    def decorate(test):
        if _INSIDE in os.environ:
            return test

        def outside(request):
            program(*names)
            script = f'{program("ip")} link set lo up && exec "$@"'
            enter = [program("unshare"), "--map-root-user", "--net", "sh", "-c", script, "-"]
            tried = subprocess.run([*enter, "true"], capture_output=True, text=True)
            if tried.returncode:
                pytest.skip(f"needs a network namespace: {tried.stderr.strip()}")
            options = ["-n0", "-q", "-m", "", "-p", "no:cacheprovider", request.node.nodeid]
            done = subprocess.run(
                [*enter, sys.executable, "-m", "pytest", *options],
                cwd=ROOT,
                env=os.environ | {_INSIDE: "1"},
                capture_output=True,
                text=True,
            )
            if " skipped" in done.stdout.rstrip().rpartition("\n")[2]:
                pytest.skip(done.stdout)
            assert done.returncode == 0, done.stdout + done.stderr

        return outside

    return decorate


class Marionette:
    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self._receive()  # Its greeting.
        self.call("WebDriver:NewSession", capabilities={})
        self.call("WebDriver:SetTimeouts", script=120_000)

    def _receive(self):
        length = b"".join(iter(lambda: self.stream.read(1).strip(b":"), b""))
        return json.loads(self.stream.read(int(length)))

    def call(self, command, **parameters):
        data = json.dumps([0, 1, command, parameters]).encode()
        self.stream.write(b"%d:%b" % (len(data), data))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result

    def run(self, context, body, *arguments):
        """Runs an async function's body in the program ("chrome") or its page ("content")."""
        self.call("Marionette:SetContext", value=context)
        script = f"return (async (...args) => {{ {body} }})(...arguments)"
        return self.call("WebDriver:ExecuteScript", script=script, args=arguments)["value"]

    def open(self, url):
        self.call("Marionette:SetContext", value="content")
        self.call("WebDriver:Navigate", url=url)


@contextmanager
def started(executable, home):
    if not _has_only_loopback():
        pytest.skip(f"needs a namespace with only loopback, not {socket.if_nameindex()}")
    (profile := home / "profile").mkdir()
    # Loopback alone would otherwise count as being offline.
    (profile / "user.js").write_text('user_pref("network.manage-offline-status", false);\n')
    flags = ["--headless", "--no-remote", "--marionette", "--remote-allow-system-access"]
    # Nothing of the user's: no display, no session bus, no proxy and no profile.
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    command = [executable, *flags, "--profile", profile]
    with subprocess.Popen(command, env=environment, start_new_session=True) as process:
        try:
            with _connection(process) as connection:
                yield Marionette(connection)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def _connection(process):
    for _ in range(600):
        assert process.poll() is None
        try:
            return socket.create_connection(("127.0.0.1", _PORT), timeout=180)
        except ConnectionRefusedError:
            time.sleep(0.2)
    pytest.fail("Marionette did not start.")
