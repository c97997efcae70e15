"""Runs Waitress, with clear errors if it cannot listen and a shutdown that drops no request."""

import errno
import gc
import logging
import select
import signal
import socket
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from wsgiref.types import WSGIApplication

from waitress import wasyncore
from waitress.server import create_server

from sunical.base.findings import InputError, show
from sunical.web.application import LONGEST_WAIT_S, MOST_WAITING

_LONGEST_STOP_S = LONGEST_WAIT_S + 10
_TICK_S = 0.2
_USUAL_GC_THRESHOLD = 700  # Python 3.11's.
_PORT_FAULTS = {
    errno.EADDRINUSE: "port {port} is in use. Stop its program, or give another --port.",
    errno.EACCES: "this user may not open port {port}. Give a --port above 1023.",
}
_HOST_FAULT = "cannot listen on {host}. Give --host an address of this machine, or 0.0.0.0 for all."


def listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found)  # IPv4 first, for a name that has both.
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        fault = _PORT_FAULTS.get(getattr(error, "errno", 0), _HOST_FAULT)
        raise InputError(fault, host=show(host), port=port) from None


def run(app: WSGIApplication, listener: socket.socket, when_ready: Callable[[], None]) -> None:
    """Serve until SIGTERM or Ctrl-C, and then finish the requests in progress."""
    # Undo the command line's high garbage collection threshold, which suits only short runs.
    gc.set_threshold(_USUAL_GC_THRESHOLD)
    gc.freeze()  # Imported objects live until exit, so the collector can skip them.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A 503 reports a full queue.
    sockets: dict[int, Any] = {}
    server: Any = create_server(
        app,
        sockets,
        sockets=[listener],
        ident="sunical",
        threads=MOST_WAITING + 8,  # The spare threads send 503s and answer /healthz.
        connection_limit=400,
        channel_timeout=30,
        cleanup_interval=5,
        max_request_header_size=32_000,
        max_request_body_size=4_000,
    )
    poll = partial(wasyncore.loop, map=sockets, count=1)

    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda received, _: signals.append(received))
    when_ready()
    while not signals:
        poll(_TICK_S)

    # Waitress's shutdown would drop waiting requests and half-sent replies, so finish them first.
    deadline_s = time.monotonic() + _LONGEST_STOP_S
    while select.select([listener], [], [], 0)[0] and time.monotonic() < deadline_s:
        poll(0)  # Accept the clients that have already connected.
    server.del_channel()
    listener.close()
    poll(0)
    while _is_busy(server) and time.monotonic() < deadline_s and len(signals) < 2:
        poll(_TICK_S)
    server.task_dispatcher.shutdown()


def _is_busy(server: Any) -> bool:
    """Whether a request is arriving, being worked on, or being answered."""
    connections = server.active_channels.values()
    return any(each.request or each.requests or each.total_outbufs_len for each in connections)
