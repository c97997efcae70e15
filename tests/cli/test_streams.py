"""Standard output and standard error, when closed or full."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.feeds import BERLIN, SUNICAL
from support.sweeps import slow

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")


@pytest.mark.slow
@pytest.mark.parametrize("command", [["table"], slow(["feed", "-o", "-"])])
def test_a_closed_pipe(command):
    with subprocess.Popen(
        [*SUNICAL, *command, BERLIN, "--years", "4"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        err = process.stderr.read()
    assert (process.returncode, b"rror" in err) == (0, False)


@pytest.mark.slow
@linux
def test_a_full_disk_behind_standard_output():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [*SUNICAL, "table", BERLIN], stdout=full, stderr=subprocess.PIPE, check=False
        )
    assert (done.returncode, done.stderr) == (1, b"error: No space left on device.\n")


@pytest.mark.slow
@posix
@pytest.mark.parametrize("closed", [1, 2])
def test_a_closed_standard_stream(closed):
    command = [*SUNICAL, "feed", BERLIN, "--days", "1", "-o", "-"]
    done = subprocess.run(
        command, capture_output=True, preexec_fn=lambda: os.close(closed), check=True
    )
    assert done.stdout.endswith(b"END:VCALENDAR\r\n") or done.stderr.startswith(b"Wrote")
