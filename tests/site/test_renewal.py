"""The GitHub workflows' own shell steps, run against a local repository."""

import os
import posixpath
import re
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
import yaml
from support.feeds import ROOT, files_in, read, write
from support.github import URL, GitHub, git, release

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs bash")]
SITE = '[defaults]\nahead = 12\n[[places]]\nplace = "1,2"\n'
PUBLISH = ".github/workflows/publish.yml"
FEED = "1n-2e/1n-2e-sun.ics"


@pytest.fixture
def publish(cli, tmp_path, tmp_path_factory):
    """Pushes the current folder to a new repository."""
    return lambda: GitHub(tmp_path_factory.mktemp("github"), tmp_path)


@pytest.fixture
def releases(tmp_path_factory):
    """The folder of sunical's own repository."""
    return tmp_path_factory.mktemp("releases")


@pytest.fixture
def source(releases):
    return release(releases, "numpy==1\n")


@pytest.fixture
def host(cli, publish, source):
    write("sunical.toml", SITE)
    cli("init", "--source", source)
    return publish()


def links_in(site):
    for name in (name for name in site if name.endswith(".html")):
        for link in re.findall(r' (?:href|src|value)="([^"#]+)', site[name].decode()):
            if link.startswith(URL):
                yield link.removeprefix(f"{URL}/")
            elif ":" not in link and "." in link:
                yield posixpath.normpath(posixpath.join(posixpath.dirname(name), link))


def upgrade(host, source):
    """The owner changes one line."""
    text = Path(PUBLISH).read_text(encoding="utf-8")
    text, count = re.subn(r'(?<=SUNICAL_SOURCE: ").*(?=")', source, text)
    assert count == 1
    host.push(PUBLISH, text)


def test_26_months_with_mishaps(cli, publish, releases, source, monkeypatch):
    def run_on(month, day):
        now = datetime(2027 + month // 12, month % 12 + 1, day, 4, 17, tzinfo=UTC)
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(now.timestamp())))
        return now, host.run("monthly.yml")

    cli("init", "Tromso", "--events", "sunrise,noon,seasons", "--source", source)
    text = re.sub(r"ahead = \d+", "ahead = 12", Path("sunical.toml").read_text(encoding="utf-8"))
    write("sunical.toml", text)
    schedule = yaml.safe_load(Path(".github/workflows/monthly.yml").read_bytes())[True]["schedule"]
    ((_, _, listed, *_),) = (each["cron"].split() for each in schedule)
    days = list(map(int, listed.split(",")))
    assert len(days) == 4
    host, links, held, renewed = publish(), set(), {}, None
    dropped = {3: 1, 6: 3}  # By month: how many runs GitHub drops before it makes one.
    newer = release(releases, "numpy==2\n")
    for month in range(26):
        if month == 14:
            upgrade(host, newer)
        before, site = len(host.commits()), host.site
        day = days[dropped.get(month, 0)]
        host.stale_starts, host.failures = month == 8, {10: 1, 12: 3}.get(month, 0)
        now, succeeded = run_on(month, day)
        if month == 12:  # Every try failed. The owner is told, and the next run mends it.
            assert (succeeded, host.site, "Actions > Deploy" in host.summary) == (False, site, True)
            _, succeeded = run_on(month, days[1])
        assert succeeded
        if month in (0, 11):
            assert all(run_on(month, day)[1] for day in days[1:])
        assert len(host.commits()) == before + 1
        assert now - (renewed or now) < timedelta(60)
        renewed = now
        assert host.deployed[-1] == host.commits()[0]
        assert host.versions == f"numpy=={1 + (month >= 14)}\n" * 2  # The build hook's too.

        data = host.site["tromso/tromso-sun.ics"]
        assert data.count(b"\n") == data.count(b"\r\n")
        items = read(data)
        assert len({item.uid for item in items}) == len(items)
        (end,) = (item for item in items if "runs out" in item.title)
        assert end.start > (now + timedelta(31)).date()
        # Eleven months ahead, even just before next month's run.
        assert max(item.start for item in items if not item.all_day) > now + timedelta(368 - day)
        for item in items:
            if not item.all_day:
                assert held.setdefault(item.uid, item) == item
        links |= {*host.site, *links_in(host.site)}
        assert links <= host.site.keys()
    # A client that never drops an event has each one once.
    assert len({(item.title, item.start) for item in held.values()}) == len(held) > 1400
    assert all(b"Day by day" in host.site[f"tromso/{year}.html"] for year in range(2026, 2031))
    assert f"<{URL}/>" in host.summary


def test_nothing_is_committed_if_nothing_changed(host, monkeypatch):
    assert host.run("publish.yml")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(os.environ["SOURCE_DATE_EPOCH"]) + 86400))
    assert host.run("publish.yml")
    assert len(host.commits()) == 2


def test_deploy_takes_only_the_commit_that_it_was_given(host):
    host.stale_starts = 3
    assert not host.run("publish.yml")
    assert (host.deployed, "Not published" in host.summary) == ([], True)


def test_a_push_just_before_the_deployment_is_deployed_too(host):
    def push(step):
        if step.get("name") == "Deploy":
            host.push("output/mine.txt", "Mine")

    assert host.run("publish.yml", push)
    assert ({FEED, "mine.txt"} < host.site.keys(), host.deployed) == (True, host.commits()[:1])


def test_the_owners_gitattributes_cannot_change_a_feeds_line_endings(host):
    host.push(".gitattributes", "* text=auto eol=lf\n")
    assert host.run("publish.yml")
    assert host.site[FEED].count(b"\n") == host.site[FEED].count(b"\r\n") > 0


def test_a_push_during_a_run_loses_nothing(host):
    def push(step):
        if step.get("name") == "Commit":
            host.push("sunical.toml", SITE.replace("1,2", "3,4"))

    assert host.run("monthly.yml", push)
    assert (FEED in host.site, host.deployed) == (True, host.commits()[:1])
    assert host.run("publish.yml")  # The run that the push started.
    assert {FEED, "3n-4e/3n-4e-sun.ics"} < host.site.keys()
    assert "no longer built" in host.summary


def test_a_push_that_conflicts_is_kept(host):
    def push(step):
        if step.get("name") == "Commit":
            host.push("output/404.html", "Mine")

    assert not host.run("monthly.yml", push)
    assert host.run("publish.yml")
    assert host.site["404.html"] == b"Mine"


def test_a_refused_push_deploys_nothing(host):
    write(host.bare / "hooks" / "pre-receive", "#!/bin/sh\nexit 1\n").chmod(0o755)
    assert not host.run("publish.yml")
    assert (host.site, "push was refused" in host.summary) == ({}, True)


def test_a_mistake_shows_in_the_summary_as_text_and_the_site_stays(host):
    assert host.run("publish.yml")
    before = host.site
    host.push("sunical.toml", f'{SITE}"<b>```$(touch x)\\n# a" = 1\n')
    assert not host.run("publish.yml")
    assert (host.site, len(host.commits())) == (before, 3)
    (line,) = (line for line in host.summary.splitlines() if "<b>```$(touch x)" in line)
    assert line.startswith("    error: sunical.toml: line 5: ")
    assert "latitude, longitude" in line


@pytest.fixture
def copy(publish):
    """A new copy of the template."""
    shutil.copytree(ROOT / ".github", ".github")
    for name in (".gitattributes", ".gitignore", "constraints.txt"):
        shutil.copy(ROOT / name, name)
    write("sunical.toml", (ROOT / "sunical.toml").read_bytes())
    write("output/site/theirs/theirs-sun.ics", "From the template's own run")
    return publish()


def test_a_file_added_to_a_copy_before_its_first_run_is_kept(copy):
    copy.push("output/site/404.html", "Mine")
    assert copy.run("publish.yml")
    assert copy.site["404.html"] == b"Mine"


def test_a_copy_takes_a_newer_release_by_one_line(copy, releases, source):
    copy.push("sunical/__init__.py", "raise SystemExit('A fault in the copy.')")
    assert not copy.run("publish.yml")
    assert "A fault in the copy." in copy.summary
    assert copy.versions == (ROOT / "constraints.txt").read_text() * 2
    release(releases, "numpy==2\n")
    plain, commit = source.removeprefix("git+").rpartition("@")[0], git(releases, "rev-parse", "v1")
    for typed, version in ((source, 1), (f"{plain}@{commit[:8]}", 1), (plain, 2)):
        upgrade(copy, typed)
        assert copy.run("publish.yml")
        assert copy.versions == f"numpy=={version}\n" * 2
    upgrade(copy, "sunical")  # A stranger's package, if it is on PyPI.
    assert not copy.run("publish.yml")
    assert "SUNICAL_SOURCE should be" in copy.summary


def test_a_copy_of_the_template(copy):
    host = copy
    assert "theirs" in git(".", "ls-files", "output")
    host.pages_on = False
    assert not host.run("publish.yml")
    assert ("Pages is off" in host.summary, len(host.commits())) == (True, 1)

    host.pages_on = True
    for site in (SITE, SITE.replace("1,2", "3,4")):
        host.push("sunical.toml", site)
        assert host.run("publish.yml")
    assert {name.partition("/")[0] for name in host.site if "/" in name} == {"1n-2e", "3n-4e"}
    assert b"\r\n" in host.site[FEED]
    assert b"\r\n" in host.site["1n-2e/1n-2e-sun-times.csv"]


def test_a_site_too_large_to_commit(cli, publish, source, monkeypatch):
    monkeypatch.setattr("sunical.site.scaffold.REPOSITORY_BYTES", 1e6)
    assert "will not renew itself" in cli("init", "1,2", "--source", source).err
    assert "git commit" not in Path(".github/workflows/publish.yml").read_text(encoding="utf-8")
    assert len(files_in(".")) == 3
    host = publish()
    assert host.run("publish.yml")
    assert (FEED in host.site, len(host.commits()), URL in host.summary) == (True, 1, True)
