"""init, its workflows, the installed package, and a real client."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support.feeds import NOW, REYKJAVIK, ROOT, files_in, node_package, program, read, write

from sunical.site.scaffold import workflows

PUBLISH = ".github/workflows/publish.yml"


def source_in(folder="."):
    return yaml.safe_load(Path(folder, PUBLISH).read_bytes())["env"]["SUNICAL_SOURCE"]


def test_init_then_build(cli):
    err = cli("init", REYKJAVIK, "-33.9,151.2", "Tromso").err
    assert ("warning" in err, "REPLACE-ME" in err, "Next:" in err) == (False, True, True)
    assert "REPLACE-ME.invalid" in source_in()
    site = tomllib.loads(Path("sunical.toml").read_text(encoding="utf-8"))
    assert site["places"][2] == {
        "name": "Tromsø", "slug": "tromso", "timezone": "Europe/Oslo",
        "region": "Troms", "country": "Norway",
        "latitude": pytest.approx(69.65, abs=0.01), "longitude": pytest.approx(18.96, abs=0.01),
    }  # fmt: skip
    cli("build")
    items = read(files_in("output")["33-9s-151-2e/33-9s-151-2e-sun.ics"])
    assert len(items) == 2 * (31 + 1461 + 31) + 1  # December 2026 to January 2031, and the notice.


def test_init_for_gitlab_then_its_job(cli):
    cli("init", "1,2", "--host", "GitLab", "--source", "https://example.org/s.git")
    assert sorted(files_in(".")) == [".gitlab-ci.yml", "sunical.toml"]
    (job,) = yaml.safe_load(Path(".gitlab-ci.yml").read_bytes()).values()
    assert job["pages"] is True
    assert job["variables"] == {"SUNICAL_SOURCE": "git+https://example.org/s.git"}
    install, build = job["script"]
    (github,) = yaml.safe_load(workflows(".", "github", True)[Path(PUBLISH)])["jobs"].values()
    (same,) = (step["run"] for step in github["steps"] if step.get("name") == "Install")
    assert install == re.sub(r" \|\s+tee .*", "", same)  # GitLab has no summary.
    words = shlex.split(build.replace("$CI_PAGES_URL", "https://me.example.org/sun"))
    assert words[:4] == ["python", "-P", "-m", "sunical"]
    cli(*words[4:])
    assert {"index.html", "404.html"} < files_in(*job["artifacts"]["paths"]).keys()
    assert (
        b"https://me.example.org/sun/1n-2e/1n-2e-sun.ics" in files_in("public")["1n-2e/index.html"]
    )


@pytest.mark.parametrize(
    ("host", "steps_in_order"),
    [
        ("github", ["Commit", "public", "Pages > Source", "summary"]),
        ("gitlab", ["Commit", "phone", "Visibility", "Pipeline schedules"]),
    ],
)
def test_the_guide_gives_inits_steps_in_its_order(cli, host, steps_in_order):
    guide = (ROOT / "docs" / "publishing.md").read_text(encoding="utf-8")
    common, *routes = guide.partition("## Make the site")[2].split("### ")
    (route,) = (route for route in routes if route.lower().startswith(host))
    pattern = ".*".join(["Look over", "sunical build", *steps_in_order])
    for text in (cli("init", "1,2", "--host", host).err, common + route):
        assert re.search(pattern, text, re.DOTALL)


def test_init_overwrites_nothing(cli):
    mine = write("sunical.toml", '[[places]]\nplace = "1,2"').read_bytes()
    write(PUBLISH, "mine too")
    for wish in ("1,2", "--events=sunset", "--locale=de", "--site-title=A", "--contact=B"):
        assert "overwrites nothing" in cli("init", wish, status=2).err
    assert "--source was not used" in cli("init", "--source", "https://example.org/s.git").err
    files = files_in(".")
    assert (files["sunical.toml"], files[PUBLISH], len(files)) == (mine, b"mine too", 6)


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("https://example.org/a/sunical.git", "git+https://example.org/a/sunical.git"),
        (
            "git+https://me:secret@example.org/s.git@v1#egg=x",
            "git+https://example.org/s.git@v1#egg=x",
        ),
        ("git@example.org:a/s.git", "git+ssh://git@example.org/a/s.git"),
        ("ssh://me:secret@example.org/s.git", "git+ssh://me@example.org/s.git"),
        ("sunical", None),
        ("https://example.org/${{ secrets.X }}", None),
        ('https://example.org/"\nrun: x', None),
    ],
)
def test_the_source_is_a_git_url_and_nothing_else(cli, given, written):
    cli("init", "--source", given, status=0 if written else 2)
    assert source_in() == written if written else not files_in(".")


@pytest.mark.parametrize(
    ("source", "room_bytes"), [([], 1e9), (["--source", "https://example.org/sunical.git"], 0)]
)
def test_the_workflows_pass_actionlint(cli, monkeypatch, source, room_bytes):
    monkeypatch.setattr("sunical.site.scaffold.REPOSITORY_BYTES", room_bytes)
    actionlint = program("actionlint")
    cli("init", "1,2", *source)
    subprocess.run([program("git"), "init", "-q"], check=True)
    for folder in (".", ROOT):
        done = subprocess.run([actionlint], cwd=folder, capture_output=True, check=False)
        assert (done.returncode, done.stdout) == (0, b"")


def test_this_repository_publishes_its_site_in_the_same_way(cli):
    for name, data in workflows(".", "github", commits=True).items():
        assert (ROOT / name).read_bytes() == data or name.parts[0] != ".github"


def test_checks_runs_only_in_the_template():
    jobs = yaml.safe_load((ROOT / ".github/workflows/checks.yml").read_bytes())["jobs"]
    assert {job["if"] for job in jobs.values()} == {"github.event.repository.is_template"}


def test_every_library_that_a_site_installs_has_its_tested_version():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [re.fullmatch(r"([\w.-]+)==([\w.]+)", line) for line in lines if line[0] != "#"]
    pinned = {canonicalize_name(pin[1]): pin[2] for pin in pins}  # No line may be an address.
    assert "pytz" not in pinned
    installed = {canonicalize_name(each.name): each for each in metadata.distributions()}
    file = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    extras = file["project"]["optional-dependencies"]
    needed = [
        *file["project"]["dependencies"],
        *(each for name in extras.keys() - {"test"} for each in extras[name]),
        *file["build-system"]["requires"],
        *file["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]["dependencies"],
    ]
    runner = {"python_version": "3.13", "python_full_version": "3.13.0", "sys_platform": "linux"}
    runner |= {"platform_system": "Linux", "os_name": "posix"}
    wanted = list(map(Requirement, needed))
    for each in wanted:  # It grows as it is read.
        if (name := canonicalize_name(each.name)) == "pytz":
            continue
        assert name in pinned and pinned[name] in each.specifier, f"Run .ci/freeze, for {each}."
        # Another version may need other libraries. Under .ci/run, each is the pinned one.
        if name in installed and installed[name].version == pinned[name]:
            for inner in map(Requirement, installed[name].requires or ()):
                cases = (runner | {"extra": extra} for extra in ("", *each.extras))
                applies = not inner.marker or any(map(inner.marker.evaluate, cases))
                wanted += [inner] * (applies and inner not in wanted)


@pytest.mark.slow
def test_an_install_from_git_finds_its_templates_and_its_url(tmp_path):
    """pip builds a wheel on the way, so this covers that too."""
    source, target, work = (tmp_path / name for name in ("source", "target", "work"))
    for name in ("sunical", "templates"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        subprocess.run([*git, *command], cwd=source, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, f"git+{source.as_uri()}"], check=True)

    work.mkdir()
    script = f"import sunical.cli as c; assert c.__file__.startswith({str(target)!r}); c.main()"
    for command in (["init", "1,2"], ["build", "--years", "1", "--locale", "de"]):
        environment = os.environ | {"PYTHONPATH": str(target)}
        subprocess.run(
            [sys.executable, "-c", script, *command], cwd=work, env=environment, check=True
        )
    assert source_in(work).startswith(f"git+{source.as_uri()}@")
    assert b"Sonnenaufgang" in files_in(work)["output/1n-2e/index.html"]


@pytest.mark.slow
def test_a_subscriber_sees_nothing_doubled_or_moved(cli, serve, tmp_path, monkeypatch):
    script = """
        const ICAL = require(process.argv[1]);
        fetch(process.argv[2]).then((reply) => reply.text()).then((text) => {
          const parts = new ICAL.Component(ICAL.parse(text)).getAllSubcomponents("vevent");
          const events = parts.map((p) => new ICAL.Event(p)).filter((e) => !e.startDate.isDate);
          console.log(JSON.stringify(events.map((e) => [e.uid, e.summary, `${e.startDate}`])));
        });
    """
    library = node_package("ical.js") / "dist" / "ical.es5.cjs"
    command = [
        program("node"),
        "-e",
        script,
        library,
        f"{serve(tmp_path)}/output/64-15n-21-94w/64-15n-21-94w-sun.ics",
    ]
    cli("init", REYKJAVIK)
    fetches = []
    for years_on in (0, 1):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(NOW + years_on * 365 * 86400))
        cli("build", "--no-html")
        fetches.append(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))
    # A client that never drops an event ends up with each day from December 2026 to January 2032.
    held = {tuple(event) for events in fetches for event in events}
    assert len(held) == len({uid for uid, _, _ in held}) == 2 * (31 + 1461 + 365 + 31)
    assert len({(title[:6], start) for _, title, start in held}) == len(held)
