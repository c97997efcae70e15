"""Output: data goes to standard output, and messages to standard error."""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

from sunical.base.findings import Finding
from sunical.site.files import Outcome


def show_finding(finding: Finding) -> None:
    tell(str(finding) if finding.is_note else f"warning: {finding}")


def tell(message: str) -> None:
    with suppress(OSError):  # A closed standard error must not stop the work.
        print(message, file=sys.stderr, flush=True)


def report_file(path: Path, outcome: Outcome, contents: str = "") -> None:
    tell(f"{'Left unchanged' if outcome is Outcome.UNCHANGED else 'Wrote'} {path}{contents}")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def write_out(data: bytes) -> None:
    """Write to stdout as bytes, so that the system's encoding and line endings do not apply."""
    try:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Redirect stdout, or Python would flush it again at exit and print an error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # A closed pipe; Windows says EINVAL.
            raise
