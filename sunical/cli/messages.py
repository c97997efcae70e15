"""Data to standard output, and everything else to standard error."""

import errno
import logging
import os
import sys
from contextlib import suppress

from sunical.errors import log


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def show_messages() -> None:
    log.handlers = [_Handler()]
    log.setLevel(logging.INFO)


def tell(message: str) -> None:
    with suppress(OSError):  # With no one listening, the work still gets done.
        print(message, file=sys.stderr, flush=True)


def write_out(data: bytes) -> None:
    """As bytes, so that neither the machine's encoding nor its line endings touch them."""
    try:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Or Python would try to flush again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # A closed pipe; Windows says EINVAL.
            raise
