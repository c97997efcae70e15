"""Waitress, with a clear word if it cannot listen, and a stop that drops no request."""

import errno
import gc
import logging
import select
import signal
import socket
import time
from collections.abc import Callable
from typing import Any
from wsgiref.types import WSGIApplication

from waitress import wasyncore
from waitress.server import create_server

from sunical.base.errors import InputError, show
from sunical.web.worker import LONGEST_WAIT_S, MOST_WAITING

_LONGEST_STOP_S = LONGEST_WAIT_S + 10
_TICK_S = 0.2
_USUAL_GC_THRESHOLD = 700  # Python 3.11's.


def listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found)  # IPv4 first, for a name that has both.
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            fault = f"port {port} is in use. Stop the program that has it, or choose another"
            raise InputError(f"{fault} with --port.") from None
        if code == errno.EACCES:
            fault = f"this user may not open port {port}. Choose one above 1023"
            raise InputError(f"{fault} with --port.") from None
        raise InputError(
            f"cannot listen on {show(host)}. Give --host one of this machine's addresses, "
            "such as 127.0.0.1, or 0.0.0.0 for all of them."
        ) from None


def run(app: WSGIApplication, listener: socket.socket, when_ready: Callable[[], None]) -> None:
    """Until SIGTERM or Ctrl-C."""
    # The command line seldom looks for cycles, which suits only a short run.
    gc.set_threshold(_USUAL_GC_THRESHOLD)
    gc.freeze()  # What has been imported stays, and need not be searched.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # Being busy is answered by 503.
    sockets: dict[int, Any] = {}
    server: Any = create_server(
        app,
        sockets,
        sockets=[listener],
        ident="sunical",
        threads=MOST_WAITING + 8,  # The spare ones say "busy", and answer /healthz.
        connection_limit=400,
        channel_timeout=30,
        cleanup_interval=5,
        max_request_header_size=32_000,
        max_request_body_size=4_000,
    )

    def turn(timeout_s: float = _TICK_S) -> None:
        wasyncore.loop(timeout_s, map=sockets, count=1)

    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda received, _: signals.append(received))
    when_ready()
    while not signals:
        turn()

    # Waitress's own stop would drop the requests that are waiting, and replies half sent.
    deadline_s = time.monotonic() + _LONGEST_STOP_S
    while select.select([listener], [], [], 0)[0] and time.monotonic() < deadline_s:
        turn(0)  # These have connected already.
    server.del_channel()
    listener.close()
    turn(0)
    while any(map(_is_in_flight, server.active_channels.values())):
        if time.monotonic() > deadline_s or len(signals) > 1:
            break
        turn()
    server.task_dispatcher.shutdown()


def _is_in_flight(connection: Any) -> bool:
    """Whether a request is arriving, being worked on, or being answered."""
    return bool(connection.request or connection.requests or connection.total_outbufs_len)
