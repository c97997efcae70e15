"""A folder that an earlier release built is built over, and loses nothing.

Each archive in `stored` holds a site file and the `output` that release 0.1.0, 0.2.0 or 0.3.0
made from it, with the clock set to December 2025.
"""

import tarfile
from pathlib import Path

import pytest
from support.feeds import files_in, read, write

STORED = Path(__file__).with_name("stored")


def events(feed):
    """Titles are left out, since they follow the zone's rules, which may yet change."""
    return {(item.uid, item.start, item.end) for item in read(feed) if not item.all_day}


@pytest.mark.parametrize(
    ("version", "options"),
    [(1, ["--force"]), pytest.param(2, [], marks=pytest.mark.slow), (3, [])],
)
def test_a_built_site_loses_nothing(cli, version, options):
    with tarfile.open(STORED / f"built-{version}.tar.xz") as archive:
        archive.extractall(**({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    write("output/cabin/photo.jpg", "The owner's")
    before = files_in("output")
    if options:  # 0.1.0 did not mark its pages, so they could be anyone's.
        assert "--force" in cli("build", status=2).err
        assert files_in("output") == before
    cli("build", *options)
    after = files_in("output")
    assert before.keys() <= after.keys()
    assert after["cabin/photo.jpg"] == b"The owner's"
    # Last year's almanac is not made again, so it must be kept.
    assert after["cabin/2026.html"].count(b"<td") == before["cabin/2026.html"].count(b"<td") > 365
    for path in ("cabin/cabin-sun.ics", "reykjavik/reykjavik-sun.ics"):
        kept = {event for event in events(before[path]) if event[0].startswith("2027")}
        assert len(kept) == 4
        assert kept == events(after[path])
    cli("build")
    assert files_in("output") == after
