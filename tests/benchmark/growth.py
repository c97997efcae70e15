"""Measure how a repository grows when its site is built and committed monthly for ten years.

Usage: python tests/benchmark/growth.py [3] [1000] [prayers] [moon]
"""

import os
import shlex
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stderr
from datetime import UTC, datetime
from io import StringIO
from pathlib import Path

from sunical.cli import run

SITES = {
    "3": "Berlin Reykjavik Singapore",
    "1000": "--country DE --min-population 16859",
    "prayers": 'Birmingham --events "prayers(mwl, seventh)"',
    "moon": "Berlin --events moon-phases",
}
TOWNS, SAMPLE = 1000, 5
MONTHS = [datetime(2027 + at // 12, at % 12 + 1, 2, 4, 17, tzinfo=UTC) for at in range(120)]


def git(command):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", *identity, *shlex.split(command)], check=True)


def sunical(command, now):
    os.environ["SOURCE_DATE_EPOCH"] = str(int(now.timestamp()))
    with redirect_stderr(StringIO()) as messages:
        assert run(shlex.split(command)) == 0, messages.getvalue()
    return messages.getvalue()


def size_mb(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 1e6


def keep_a_sample():
    """Cut a list of towns down to a few. Return the factor that scales their size up."""
    if not (path := Path("places.csv")).exists():
        return 1
    header, *rows = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([header, *rows[: TOWNS : TOWNS // SAMPLE]]))
    return TOWNS / SAMPLE


def measure(scale):
    git("init -q -b main")
    git("init -q --bare ../host")
    git("-C ../host config receive.unpackLimit 1")  # Keep each push as the pack that was sent.
    git("-C ../host config receive.autogc false")
    for month in MONTHS:
        sunical("build --jobs 1 --base-url https://example.org/sun", month)
        git("add --force output")
        git("commit -qm Renew")
        git("push -q ../host main")
        if month == MONTHS[0]:
            print(f"  site at first: {scale * size_mb('output'):,.1f} MB")
    print(f"  site at last: {scale * size_mb('output'):,.1f} MB")
    print(f"  repository as pushed: {scale * size_mb('../host/objects'):,.1f} MB")
    git("-C ../host gc -q")
    print(f"  repository after git gc: {scale * size_mb('../host/objects'):,.2f} MB", flush=True)


def main():
    for name in sys.argv[1:] or SITES:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "site").mkdir()
            with chdir(Path(folder, "site")):
                said = sunical(f"init {SITES[name]}", MONTHS[0]).splitlines()
                print(name, *(line for line in said if "Picked" in line), sep="\n  ")
                measure(keep_a_sample())


if __name__ == "__main__":
    main()
