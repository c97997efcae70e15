"""Builds that are killed, interrupted, out of disk space or run at the same time."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.feeds import SUNICAL, files_in, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")
BUILD = ["build", "places.csv", "--no-html", "--year"]


@pytest.fixture
def versions(cli):
    """The files of an old build, which `output` holds, and of a new one."""
    write("places.csv", "lat,lon,tz\n" + "".join(f"{n / 10},0,UTC\n" for n in range(300)))
    cli(*BUILD, 2027, "--jobs", 1)
    cli(*BUILD, 2028, "--jobs", 1, "-o", "new")
    return files_in("output"), files_in("new")


def start_build(year=2028, **options):
    command = [*SUNICAL, *BUILD, str(year), "--jobs", "2"]
    return subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, **options)


def wait_for(name, data):
    deadline = time.monotonic() + 60
    while Path("output", name).read_bytes() != data:
        assert time.monotonic() < deadline
        time.sleep(0.001)


def assert_whole_and_recoverable(cli, old, new):
    found = files_in("output")
    assert all(found[name] in (old[name], new[name]) for name in old)
    cli(*BUILD, 2028, "--jobs", 1)
    assert files_in("output") == new


def workers_of(process):
    listings = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for listing in listings for pid in listing.read_text().split()]


@posix
@pytest.mark.parametrize("place", ["0n-0e", "2n-0e", "9n-0e"])
@pytest.mark.parametrize("kill", ["kill", "killpg"])
@pytest.mark.slow
def test_a_kill(cli, versions, place, kill):
    name, process = f"{place}/{place}-sun.ics", start_build()
    wait_for(name, versions[1][name])
    getattr(os, kill)(process.pid, signal.SIGKILL)
    process.communicate(timeout=60)  # Ends only when the workers too have let go of the pipe.
    assert_whole_and_recoverable(cli, *versions)


def test_a_kill_between_writing_and_renaming(cli, versions):
    script = "import os, sunical.cli\nos.replace = lambda *_: os._exit(9)\nsunical.cli.main()"
    subprocess.run([sys.executable, "-c", script, *BUILD, "2028", "--jobs", "1"], check=False)
    assert len(files_in("output")) == len(versions[0]) + 1
    assert_whole_and_recoverable(cli, *versions)


@linux
@pytest.mark.slow
def test_a_dead_worker(cli, versions):
    process = start_build()
    wait_for("0n-0e/0n-0e-sun.ics", versions[1]["0n-0e/0n-0e-sun.ics"])
    os.kill(workers_of(process)[-1], signal.SIGKILL)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count(b"\n"), b"worker process died" in err) == (1, 1, True)
    assert_whole_and_recoverable(cli, *versions)


@posix
@pytest.mark.parametrize("presses", [1, 3])
@pytest.mark.slow
def test_ctrl_c(cli, versions, presses):
    process = start_build(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for("0n-0e/0n-0e-sun.ics", versions[1]["0n-0e/0n-0e-sun.ics"])
    for _ in range(presses):
        os.killpg(process.pid, signal.SIGINT)
        time.sleep(0.005)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.strip()) == (130, b"")
    assert files_in("output").keys() == versions[0].keys()
    assert_whole_and_recoverable(cli, *versions)


@posix
@pytest.mark.slow
def test_a_disk_that_takes_no_more(cli, versions):
    import resource

    process = start_build(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
    )
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count(b"\n"), b"cannot write output" in err) == (1, 1, True)
    assert files_in("output") == versions[0]
    assert_whole_and_recoverable(cli, *versions)


@pytest.mark.slow
def test_two_builds_at_once(cli, versions):
    processes = [start_build(2028), start_build(2027), start_build(2028)]
    assert [
        (process.communicate(timeout=120)[1][:5], process.returncode) for process in processes
    ] == [(b"Built", 0)] * 3
    assert files_in("output").keys() == versions[0].keys()
    assert_whole_and_recoverable(cli, *versions)
