"""The hosts that `init` can set up, and where their runners install sunical from."""

import json
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import PurePosixPath
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, show
from sunical.pages.rendering import render

# The name sunical is not ours on PyPI, so installing by name could run a stranger's code.
# `.invalid` can never be a real host (RFC 2606).
PLACEHOLDER = "git+https://REPLACE-ME.invalid/sunical.git"
_URL = re.compile(r"(?:git\+)?((?:https?|ssh|git|file)://[\w.~:/@%+=&#\[\]-]+)", re.ASCII)


class Host(NamedTuple):
    name: str
    templates: dict[str, str]  # By output path. The first is the workflow that builds the site.
    repository: str  # Completes "push them to ...".
    last_steps: tuple[str, ...]
    committing_templates: dict[str, str]  # What a workflow that commits the site needs too.

    @property
    def can_commit(self) -> bool:
        return bool(self.committing_templates)

    @property
    def workflow(self) -> str:
        return next(iter(self.templates))


HOSTS = {
    "github": Host(
        "GitHub",
        {f".github/workflows/{name}": f"init/{name}" for name in ("publish.yml", "monthly.yml")},
        "a new GitHub repository. Free GitHub Pages needs a public one",
        (
            'There, set Settings > Pages > Source to "GitHub Actions", and run the Publish '
            "workflow. Its summary links to the site.",
        ),
        {
            ".github/workflows/deploy.yml": "init/deploy.yml",
            ".gitattributes": "init/gitattributes",
            ".gitignore": "init/gitignore",
        },
    ),
    "gitlab": Host(
        "GitLab",
        {".gitlab-ci.yml": "init/gitlab-ci.yml"},
        "a new GitLab project. GitLab may ask a new account for a phone or a card to run its job",
        (
            "There, under Settings > General > Visibility, open Pages to everyone. "
            "Deploy > Pages shows the site's address.",
            "Under Build > Pipeline schedules, add one with the pattern 17 4 2 * *. "
            "It renews the site each month.",
        ),
        {},
    ),
}


def workflows(source: str, host: Host, commits: bool) -> dict[str, bytes]:
    """A host's files, by path. The source "." gives those of sunical's own repository."""
    is_template = source == "."
    context = {
        "source": quoted(source),
        "is_placeholder": source == PLACEHOLDER,
        "is_template": is_template,
        "output": "output/site" if is_template else "output",
        "commits": commits,
    }
    templates = host.templates | (host.committing_templates if commits else {})
    return {path: render(template, **context) for path, template in templates.items()}


def next_steps(host: Host, paths: Iterable[str]) -> str:
    """The steps to print after `init`. `docs/publishing.md` lists the same ones, in this order."""
    *others, last = dict.fromkeys("".join(path.partition("/")[:2]) for path in paths)
    steps = (
        "Look over sunical.toml, and check that it has your `contact`.",
        "Run `sunical build`, and open output/index.html.",
        f"Commit {', '.join(others)} and {last} (not output/), and push them to {host.repository}.",
        *host.last_steps,
    )
    return "\nNext:" + "".join(f"\n  {number}. {step}" for number, step in enumerate(steps, 1))


def source_advice(source: str | None, host: Host) -> list[str]:
    file = PurePosixPath(host.workflow).name
    if not source:
        return [
            f"\nsunical was not installed from a git URL, so {file} has a placeholder. "
            "Replace REPLACE-ME there with the URL of sunical's repository."
        ]
    if source.startswith(("git+file:", "git+ssh:")):
        return [f"\n{host.name}'s runner cannot reach {source}. Put a public https URL in {file}."]
    return []


def installed_source() -> str | None:
    """The URL and commit that pip recorded (PEP 610), if it installed us from git."""
    try:
        origin = json.loads(metadata.distribution("sunical").read_text("direct_url.json") or "{}")
        if origin["vcs_info"]["vcs"] == "git":
            return git_url(f"{origin['url']}@{origin['vcs_info']['commit_id']}")
    except (metadata.PackageNotFoundError, KeyError, ValueError):
        pass
    return None


def git_url(given: str) -> str:
    url = re.sub(r"^([\w.-]+@[\w.-]+):(?!//)", r"ssh://\1/", values.line(given, 500))
    if not (match := _URL.fullmatch(url)):
        raise InputError(
            f"--source {show(given)} is not a git URL. Write one such as "
            "https://example.org/sunical.git."
        )
    # A token or password in the URL would be committed with the workflow.
    public = re.sub(r"^(https?://)[^/]*@", r"\1", match[1])
    return "git+" + re.sub(r"^(\w+://[^/:]*):[^/]*@", r"\1@", public)


def quoted(text: str) -> str:
    """Quote text for TOML or YAML. A JSON string is valid in both, given no control characters."""
    return json.dumps(text, ensure_ascii=False)
